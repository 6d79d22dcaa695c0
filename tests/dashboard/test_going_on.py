"""From a schedule to the next plan, when the cascade, the earlier job or the day is not what it was."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.reading import answering, as_json, enter, job_path, plan_again, press, solve


@pytest.fixture
def first(planning, api, stored, day):
    """The page of a solved day of the stored cascade, and its result."""
    day["forecast"] = {"load_mw": 30, "inflow_m3s": {"dam": 7}}
    page = planning(day | {"cascade": stored})
    return page, solve(page, api)[1]


def test_a_plan_goes_on_from_what_fits_a_cascade_with_another_title_and_id(first, api, stored, river):
    page, result = first
    river["name"], river["plants"][0]["id"] = "Stream", "lake"
    api.put(f"/v1/cascades/{stored}", json=river).raise_for_status()
    plan_again(page, "2026-03-02T14:00")
    expect(page.get_by_text("The gauges hold what still fits")).to_be_visible()
    request, _ = solve(page, api)
    dam, weir = result["plants"]
    assert request["initial"]["lake"]["level_m"] == pytest.approx(dam["level_m"][13], abs=0.0002)
    assert request["initial"]["g1"]["power_mw"] == pytest.approx(weir["units"][0]["power_mw"][13], abs=0.001)
    assert request["forecast"]["inflow_m3s"] == {"lake": 7}


def test_a_skipped_day_or_a_deleted_job_leaves_the_gauges_to_go_on_from(first, api):
    page, _ = first
    earlier = job_path(page)
    press(page, "Next day")
    enter(page, {"Until": "2026-03-04T00:00", "From": "2026-03-04T00:00"})
    expect(page.get_by_text("This plan starts outside the earlier schedule")).to_be_visible()
    assert "after" not in as_json(page)
    enter(page, {"From": "2026-03-03T00:00"})
    assert as_json(page)["after"] in earlier

    api.delete(earlier).raise_for_status()
    enter(page, {"dam level (m)": 1045})
    expect(page.get_by_text("The earlier schedule is gone")).to_be_visible()
    expect(page.locator(".faults")).to_contain_text("Type the level of weir.")
    enter(page, {"weir level (m)": 997})
    request, _ = solve(page, api)
    assert request["initial"] == {"dam": {"level_m": 1045}, "weir": {"level_m": 997}}
    assert request["forecast"] == {"load_mw": 30, "inflow_m3s": {"dam": 7}}


def test_a_copy_of_a_next_day_is_the_form_as_it_was(first, api):
    page, _ = first
    press(page, "Next day")
    enter(page, {"weir level (m)": 997})
    written = as_json(page)
    job = api.post("/v1/dispatch?wait=60&label=purpose=day-ahead&label=cascade=" + written["cascade"], json=written)
    answering(page, accept=True)
    page.goto(page.url.replace("plan", f"jobs/{job.json()['id']}"))
    press(page, "Edit a copy")
    expect(page.get_by_label("weir level (m)")).to_have_value("997")
    assert as_json(page) == written
    solve(page, api)
    assert api.get(job_path(page)).json()["labels"] == job.json()["labels"] | {"day": "2026-03-03", "from": "00:00"}


def test_a_plan_that_was_made_again_leads_to_the_newer(first, api):
    page, _ = first
    older = page.url
    plan_again(page, "2026-03-02T14:00")
    solve(page, api)
    newer = page.url
    press(page, "Next day")
    solve(page, api)
    page.goto(older)
    expect(page.get_by_text("A newer plan has replaced this one from 2 Mar 2026 14:00.")).to_be_visible()
    asked = answering(page, accept=False)
    press(page, "Next day")
    expect(page.get_by_role("link", name="Open the newer plan")).to_have_count(2)
    page.get_by_role("link", name="Open the newer plan").last.click()
    expect(page.get_by_label("Period in view")).to_contain_text("2 Mar 2026 14:00")
    assert (page.url, len(asked)) == (newer, 1)
    expect(page.get_by_text("A newer plan")).to_have_count(0)
