"""Nothing that was typed, dropped or saved is lost without a question."""

from playwright.sync_api import expect

from tests.dashboard.reading import answering, as_json, drop, enter, group, panel, press, solve, unfold


def test_the_second_to_save_is_told_what_changed_and_keeps_both(visit, api, stored, river):
    page, path = visit(f"cascade/{stored}"), f"/v1/cascades/{stored}"
    enter(page, {"Max export (MW)": 70})
    river["plants"][0]["max_power_mw"] = 43
    api.put(path, json=river).raise_for_status()
    page.reload()
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("dam: max_power_mw is now 43, and was 44.")
    assert api.get(path).json() == river
    press(page, "Keep their changes and mine")
    press(page, "Save")
    expect(page.get_by_text("is saved.")).to_be_visible()
    assert api.get(path).json() == river | {"max_export_mw": 70}

    page.get_by_role("link", name="Edit the cascade").click()
    enter(page, {"Max export (MW)": 60})
    api.delete(path).raise_for_status()
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("Someone has deleted this cascade")
    assert api.get(path).status_code == 404


def test_what_is_typed_during_a_slow_save_stays_and_a_failure_shows(visit, api, stored):
    page, held = visit(f"cascade/{stored}"), []
    page.route(
        "**/v1/cascades/*", lambda route: held.append(route) if route.request.method == "PUT" else route.fallback()
    )
    for typed, ending, words in [
        (71, "abort", "was not saved."),
        (72, "fallback", "without what you have typed since"),
    ]:
        with page.expect_request(lambda request: request.method == "PUT"):
            press(page, "Save")
        expect(page.get_by_text("Saving…")).to_be_visible()
        enter(page, {"Max export (MW)": typed})
        getattr(held.pop(), ending)()
        expect(page.get_by_text("The cascade is valid.")).to_be_visible()
        expect(page.get_by_text(words)).to_be_visible()
    assert (api.get(f"/v1/cascades/{stored}").json()["max_export_mw"], as_json(page)["max_export_mw"]) == (71, 72)


def test_a_draft_is_not_replaced_without_a_question(planning, stored, day):
    page = planning(day)
    asked = answering(page, accept=False)
    page.goto(page.url.replace("#/plan", "#/cascade"))
    enter(page, {"Id": "half-done"})
    page.get_by_role("link", name="Forebay").click()
    press(page, f"Plan a day of {stored}")
    page.get_by_role("link", name="Plan a day").click()
    press(page, "Edit and store it")
    assert [question.split(",")[0] for question in asked] == ["You have begun a plan", "You have begun a cascade"]
    assert as_json(page) == day


def test_previews_wait_while_the_cascade_is_edited_and_entries_follow_its_ids(planning, api, stored, day):
    day["forecast"]["inflow_m3s"] = {"dam": [5] * 24}
    day["limits"] = {"g2": {"max_power_mw": 20}}
    day["outages"] = [
        {"id": unit, "from": day["start"], "until": "2026-03-02T02:00:00+01:00"} for unit in ("dam", "g2")
    ]
    page = planning(day | {"cascade": stored})
    answering(page, accept=True)
    drop(page, {"load.csv": "\n".join(["Load", *["15"] * 24]).encode()})
    page.get_by_role("link", name="Edit the cascade").click()
    expect(panel(page, "Plants")).to_be_visible()
    unfold(page)
    enter(group(page, "dam"), {"Id": "lake"})
    press(group(page, "g2"), "Remove this unit")
    press(page, "Save")
    expect(page.get_by_text("The cascade no longer has g2")).to_be_visible()
    press(group(page, "load.csv"), "Use")
    request, _ = solve(page, api)
    assert request["forecast"] == {"load_mw": [15] * 24, "inflow_m3s": {"lake": [5] * 24}}
    assert (request["initial"]["lake"], request["limits"]) == ({"level_m": 1046}, {})
    assert [outage["id"] for outage in request["outages"]] == ["lake"]


def test_another_name_renames_or_copies_by_choice_and_the_next_day_follows(planning, api, stored, day):
    day["cascade"]["plants"][1]["id"] = day["cascade"]["plants"][0]["downstream"] = "only-here"
    day["cascade"]["plants"][1]["max_volume_hm3"] = 19
    day["initial"]["only-here"] = day["initial"].pop("weir")
    api.put(f"/v1/cascades/{stored}", json=day["cascade"]).raise_for_status()
    page = planning(day | {"cascade": stored})
    solve(page, api)
    job = page.url
    page.goto(f"{job.split('#')[0]}#/cascade/{stored}")
    enter(page, {"Store it as": "Renamed"})
    press(page, "Save and rename")
    expect(page.get_by_role("combobox", name="Cascade", exact=True)).to_have_value("Renamed")
    assert api.get(f"/v1/cascades/{stored}").status_code == 404
    page.goto(job)
    press(page, "Next day")
    expect(page.get_by_text("This plan takes “Renamed”")).to_be_visible()

    page.get_by_role("link", name="Edit the cascade").click()
    enter(page, {"Store it as": "Copied"})
    press(page, "Save a copy")
    expect(page.get_by_text("“Copied” is saved.")).to_be_visible()
    assert [api.delete(f"/v1/cascades/{name}").status_code for name in ("Renamed", "Copied")] == [204, 204]
