"""The wall clock, on the days when it changes too. The browser's own zone is another."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.reading import as_json, chart, enter, group, period, plan_again, press, row, solve


def test_times_are_on_the_wall_clock_after_it_has_changed(solved, day):
    outage = {"id": "dam", "from": "2027-03-28T14:00:00+02:00", "until": "2027-03-28T16:00:00+02:00"}
    fields = {
        "start": "2027-03-28T00:00:00+01:00",
        "steps": 23,
        "outages": [outage],
        "options": {"allow_shortfall": True},
    }
    page, _ = solved(day | fields | {"forecast": {"load_mw": 50}})
    expect(page.get_by_label("Period in view")).to_have_text("28 Mar 2027 00:00 – 29 Mar 2027 00:00 · Europe/Oslo")
    expect(page.get_by_role("alert").first).to_contain_text("28 Mar 2027 14:00 – 16:00")
    page.get_by_text("Set points").click()
    expect(group(page, "Set points")).to_be_visible()
    is_out = [row(group(page, "Set points"), f"28 Mar 2027 {hour}:00")[0] == "0.0" for hour in range(13, 17)]
    assert is_out == [False, True, True, False]

    plot = chart(page, "Power").locator(".u-over")
    plot.click(position={"x": plot.bounding_box()["width"] * 13 / 23 - 1, "y": 40})
    press(page, "Plan again from here")
    assert period(page) == ["2027-03-28T14:00", "2027-03-29T00:00"]
    enter(page, {"From": "2027-03-28T13:00"})
    assert period(page) == ["2027-03-28T13:00", "2027-03-29T00:00"]
    assert as_json(page)["zone"] == "Europe/Oslo"


@pytest.mark.parametrize(
    ("start", "hours"),
    [("2027-03-27T00:00:00+01:00", [0, 1, *range(3, 24)]), ("2027-10-30T00:00:00+02:00", [0, 1, 2, *range(2, 24)])],
)
def test_the_last_day_is_repeated_by_the_clock(solved, day, start, hours):
    page, _ = solved(day | {"start": start})
    press(page, "Next day")
    press(page, "Repeat the last day")
    assert as_json(page)["forecast"]["load_mw"] == [20 + hour for hour in hours]


@pytest.mark.parametrize(
    ("zone", "start", "minutes", "edges"),
    [
        (
            "America/Santiago",
            "2027-09-04T00:00:00-04:00",
            60,
            ["2027-09-05T01:00", "2027-09-06T00:00", "2027-09-07T00:00"],
        ),
        ("Europe/Oslo", "2027-03-27T00:00:00+01:00", 120, ["2027-03-28T00:00", "2027-03-29T00:00", "2027-03-30T00:00"]),
    ],
)
def test_days_end_at_local_midnight(solved, api, day, zone, start, minutes, edges):
    del day["steps"]
    page, _ = solved(
        day | {"zone": zone, "start": start, "step_minutes": minutes, "days": 1, "forecast": {"load_mw": 30}}
    )
    for next_day in (edges[:2], edges[1:]):
        press(page, "Next day")
        assert period(page) == next_day
        solve(page, api)


def test_three_days_that_were_planned_again_move_on_by_one(solved, api, day):
    page, _ = solved(day | {"steps": 36, "step_minutes": 120, "forecast": {"load_mw": 30}})
    plan_again(page, "2026-03-02T14:00")
    solve(page, api)
    press(page, "Next day")
    assert period(page) == ["2026-03-03T00:00", "2026-03-06T00:00"]


def test_a_market_day_that_is_planned_again_untouched_stays_the_same(solved, api, day):
    """There is water for a few hours only, and the mornings pay four times what the afternoon does."""
    prices = [10] * 6 + [200] * 4 + [10] * 4 + [50] * 9 + [10]
    day["cascade"]["plants"] = [day["cascade"]["plants"][0] | {"downstream": None}]
    fields = {"initial": {"dam": {"volume_hm3": 2}}, "forecast": {"price_per_mwh": prices}, "lookahead_steps": 24}
    page, old = solved(day | fields | {"objective": {"kind": "revenue", "water_value_per_mwh": 20}})
    plan_again(page, "2026-03-02T14:00")
    _, new = solve(page, api)
    assert old["plants"][0]["volume_hm3"][-1] > 0.5
    assert new["system"]["hydro_mw"] == old["system"]["hydro_mw"][14:] == [0] * 10
