"""The day's form: its period, its series and its files, against the request that it writes."""

import json

import pytest
from playwright.sync_api import expect

from benches.forebay import example
from benches.service import ROOT
from tests.dashboard.reading import as_json, drop, enter, from_json, group, panel, press

DISPATCHES = [path.stem for path in sorted((ROOT / "examples").glob("*.json")) if "year" not in path.stem]


@pytest.fixture
def form(visit, tana):
    page = visit("new")
    from_json(page, tana)
    return page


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
    expect(panel(form, "Forecasts")).to_contain_text("18 of 24 steps")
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
    press(preview, "Use, and move the plan to 5 Mar 2026")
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
