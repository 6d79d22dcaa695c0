"""The day's form: its period, its series and its files, against the request that it writes."""

import json

import pytest
from playwright.sync_api import expect

from benches.forebay import example
from benches.service import ROOT
from tests.dashboard.reading import as_json, drop, enter, from_json, group, panel, plan_again, press, solve, tile

DISPATCHES = [path.stem for path in sorted((ROOT / "examples").glob("*.json")) if "year" not in path.stem]


@pytest.fixture
def form(planning, tana):
    return planning(tana)


def table(header, days, value):
    rows = [f"2026-03-{day:02} {hour:02}:00,{value(day, hour)}" for day in days for hour in range(24)]
    return "\n".join([f"time,{header}", *rows]).encode()


def test_the_form_keeps_all_of_a_request(visit):
    page = visit("new")
    for request in [example(name) for name in DISPATCHES]:
        if "cascade" not in request or "window_steps" in request or "variants" in request:
            continue
        from_json(page, request)
        for fold in page.locator("summary").all():
            fold.click()
        assert as_json(page) == request
        page.get_by_role("link", name="JSON").click()


def test_series_keep_their_times_as_the_period_changes(form, tana):
    load_mw = tana["forecast"]["load_mw"]
    enter(form, {"From": "2026-03-02T06:00"})
    expect(panel(form, "Forecasts")).to_contain_text("2 Mar 2026 06:00 – 00:00")
    enter(form, {"From": "2026-03-02T00:00"})
    assert as_json(form)["forecast"]["load_mw"] == load_mw

    form.get_by_label("Add a limit").select_option(label="gitaru: Max power (MW)")
    form.keyboard.type("100 " + "200 " * 23)
    form.get_by_role("combobox", name="Step").select_option("120")
    request = as_json(form)
    assert request["forecast"]["load_mw"] == [(a + b) / 2 for a, b in zip(load_mw[::2], load_mw[1::2], strict=True)]
    assert request["limits"]["gitaru"]["max_power_mw"] == [100] + [200] * 11
    assert (request["steps"], request["step_minutes"]) == (12, 120)


def test_a_day_on_which_the_clocks_go_back_has_25_hours(form):
    enter(form, {"Time zone": "America/New_York", "From": "2026-11-01T00:00"})
    expect(form.get_by_label("Until")).to_have_value("2026-11-02T00:00")
    request = as_json(form)
    assert (request["start"], request["steps"]) == ("2026-11-01T00:00:00-04:00", 25)


def test_a_gauge_that_cannot_be_read_is_refused_at_its_field(form):
    enter(form, {"masinga volume (hm³)": "1,173"})
    expect(panel(form, "Gauges at the start")).to_contain_text("could be 1173 or 1.173")
    form.locator(".faults").get_by_role("button").click()
    expect(form.get_by_label("masinga volume (hm³)")).to_be_focused()


def test_a_day_is_chosen_from_a_longer_file_with_its_lookahead(form):
    enter(form, {"Look ahead (h)": 6})
    drop(form, {"week.csv": table("Load", range(1, 8), lambda day, hour: 300 + day + hour / 100)})
    preview = group(form, "week.csv")
    expect(preview.get_by_label("Day", exact=True)).to_have_value("2026-03-02")
    press(form, "Solve")
    expect(form.get_by_role("alert")).to_contain_text("week.csv is not in the plan yet")

    enter(preview, {"Day": "2026-03-09"})
    expect(preview.get_by_role("alert")).to_contain_text("does not cover all of 2026-03-09")
    enter(preview, {"Day": "2026-03-05"})
    press(preview, "Use, and move the plan to Thu 5 Mar 2026")
    request = as_json(form)
    assert (request["start"], request["steps"]) == ("2026-03-05T00:00:00+03:00", 24)
    assert request["forecast"]["load_mw"] == pytest.approx(
        [305 + h / 100 for h in range(24)] + [306 + h / 100 for h in range(6)]
    )


def test_daily_values_json_and_bare_rows_are_joined_on_the_plans_steps(form):
    solar = [{"time": f"2026-03-01T{hour}:00:00Z", "pv": hour} for hour in (21, 22, 23)]
    solar += [{"time": f"2026-03-02T{hour:02}:00:00Z", "pv": hour} for hour in range(21)]
    files = {
        "daily.csv": b"date,Inflow Kamburu\n2026-03-01,5\n2026-03-02,7\n2026-03-03,9\n",
        "solar.json": json.dumps(solar).encode(),
        "bare.csv": "\n".join(["Load", *map(str, range(300, 324))]).encode(),
    }
    drop(form, files)
    for name in files:
        press(group(form, name), "Use")
    assert as_json(form)["forecast"] == {
        "load_mw": list(range(300, 324)),
        "solar_mw": [21, 22, 23, *range(21)],
        "inflow_m3s": {"masinga": 42, "kamburu": [7] * 24},
    }


def test_a_file_with_a_gap_cannot_be_used(form):
    drop(form, {"<b>.csv": table("Load", [2], lambda _, hour: "" if hour == 5 else 300)})
    preview = group(form, "<b>.csv")
    expect(preview.get_by_role("alert")).to_contain_text("row 7")
    expect(preview.get_by_role("button")).to_have_text(["Remove"])


def test_a_file_that_was_read_in_another_zone_is_not_shifted(form):
    drop(form, {"day.csv": table("Load", [1, 2, 3], lambda day, hour: 100 * day + hour)})
    press(group(form, "day.csv"), "Use")
    enter(form, {"Time zone": "+01:00"})
    assert as_json(form)["forecast"]["load_mw"] == []
    enter(form, {"Time zone": "Africa/Nairobi"})
    assert as_json(form)["forecast"]["load_mw"] == list(range(200, 224))


def test_a_list_that_does_not_fit_the_plan_waits_for_its_times(planning, day):
    page = planning(day | {"lookahead_steps": 24})
    load = page.get_by_label("Load (MW)", exact=True)
    enter(page, {"From": "2026-03-02T14:00", "Load (MW)": " ".join(map(str, range(100, 124)))})
    press(page, "Solve")
    expect(page.locator(".fault")).to_contain_text("10 steps. Which times are they for?")
    press(page, "2 Mar 2026 00:00 – 3 Mar 2026 00:00, every 1 h")
    assert as_json(page)["forecast"]["load_mw"] == list(range(114, 124))

    enter(page, {"From": "2026-03-02T00:00", "Load (MW)": "\n".join(map(str, range(96)))})
    page.get_by_role("combobox", name="Step").select_option("15")
    assert as_json(page)["forecast"]["load_mw"] == list(range(96))

    page.get_by_role("combobox", name="Step").select_option("60")
    drop(page, {"bare.csv": "\n".join(["Load", *map(str, range(200, 296))]).encode()})
    press(group(page, "bare.csv"), "2 Mar 2026 00:00 – 3 Mar 2026 00:00, every 15 min")
    means = [201.5 + 4 * hour for hour in range(24)]
    assert as_json(page)["forecast"]["load_mw"] == means

    load.fill(" ".join(["30"] * 48))
    press(page, "2 Mar 2026 00:00 – 4 Mar 2026 00:00, every 1 h")
    load.fill(" ".join(["31"] + ["30"] * 47))
    assert as_json(page)["forecast"]["load_mw"] == [31] + [30] * 47


def test_files_with_the_same_headers_are_told_apart_by_name(planning, day):
    page = planning(day)

    def drop_both(date):
        drop(
            page,
            {
                f"{name}_2026-03-0{date}.csv": table("Flow", [date], lambda *_, m3s=m3s: m3s + date)
                for name, m3s in flows.items()
            },
        )
        return [group(page, f"{name}_2026-03-0{date}.csv") for name in flows]

    flows = {"gauge1": 10, "gauge2": 20}
    for preview, plant in zip(drop_both(2), ["dam", "weir"], strict=True):
        preview.get_by_label("Use Flow as").select_option(f"inflow_m3s.{plant}")
        expect(preview.get_by_role("listitem").first).to_contain_text(f"Inflow to {plant}")
        press(preview, "Use")
    enter(page, {"From": "2026-03-03T00:00"})
    for preview in drop_both(3):
        press(preview, "Use")
    assert as_json(page)["forecast"]["inflow_m3s"] == {"dam": [13] * 24, "weir": [23] * 24}
    expect(drop_both(3)[0]).to_contain_text("It replaces what the plan had for Inflow to dam")


def test_the_lookahead_does_without_a_day_that_a_file_lacks(planning, day):
    page = planning(day | {"lookahead_steps": 24})
    drop(page, {"daily.csv": b"date,Inflow dam\n2026-03-02,14.6\n2026-03-03,\n2026-03-04,15.9\n"})
    expect(group(page, "daily.csv")).to_contain_text("The lookahead does without")
    press(group(page, "daily.csv"), "Use")
    assert as_json(page)["forecast"]["inflow_m3s"] == {"dam": [14.6] * 24}


def test_a_percentage_or_a_zone_is_taken_as_meant_or_refused(planning, day):
    page = planning(day)
    press(page, "Add an outage")
    page.get_by_label("Plant or unit").select_option("dam")
    enter(page, {"Power left (MW)": "50%"})
    expect(page.locator(".fault")).to_contain_text(["“50%” is a percentage"])
    enter(page, {"Power left (MW)": "", "Time zone": "BST"})
    expect(page.locator(".fault")).to_contain_text(["“BST” is no time zone"])
    page.get_by_label("Time zone").clear()
    page.keyboard.type("UTC+5:30")
    request = as_json(page)
    assert (request["start"], request.get("zone")) == ("2026-03-02T00:00:00+05:30", None)

    enter(page, {"From": "2026-03-03T00:00", "Load (MW)": 30})
    expect(group(page, "outage 1")).to_contain_text("It ends before this plan")
    expect(page.locator(".verdict")).to_contain_text("dam: its outage ended at")


def test_an_entry_without_a_field_can_be_removed(planning, day):
    page = planning(day | {"final": {"mill": {"volume_hm3": 3}}})
    press(page, "Remove it")
    expect(page.get_by_text("Ready to solve.")).to_be_visible()


def test_a_unit_is_held_on_and_off_at_least_cost(planning, api, day):
    day["cascade"]["plants"][1]["units"][0] |= {"min_running_mw": 5, "start_cost": 100, "stop_cost": 30}
    page = planning(day | {"steps": 4, "forecast": {"load_mw": 30}})
    page.get_by_role("combobox", name="Aim").select_option("min_cost")
    enter(page, {"Water value (per MWh)": 40})
    page.get_by_label("Add a limit").select_option(label="g1: Held on, off or free")
    page.keyboard.type("on on off off")
    request, _ = solve(page, api)
    assert request["limits"] == {"g1": {"running": [True, True, False, False]}}
    expect(tile(page, "Starts and wear").locator(".value")).to_have_text("130")
    plan_again(page, "2026-03-02T01:00")
    expect(page.get_by_label("g1: Held on, off or free", exact=True)).to_have_value("on  off  off")
