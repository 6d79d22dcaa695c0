"""From an empty database to a second day's schedule, by the forms alone."""

import httpx
import pytest
from playwright.sync_api import expect

from benches.service import serving
from tests.dashboard.reading import PHONE, chart, drop, enter, group, legend, overflows, panel, press, row, solve

# The clocks go forward in the night to the second day, which has 23 hours.
FIRST_DAY_MW = [30] * 7 + [70] * 14 + [40] * 3
SECOND_DAY_MW = [35] * 6 + [75] * 14 + [45] * 3


def grid_operators_file():
    """Two days of two areas, in kW, under headers that say nothing to Forebay."""
    times = [f"2026-03-28 {hour:02}:00" for hour in range(24)]
    times += [f"2026-03-29 {hour:02}:00" for hour in range(24) if hour != 2]
    rows = [
        f"{time};{area};{factor * mw}"
        for time, mw in zip(times, FIRST_DAY_MW + SECOND_DAY_MW, strict=True)
        for area, factor in [("Nord", 1000), ("Vest", 3000)]
    ]
    return "\n".join(["Time;Area;Forbruk", *rows]).encode()


def describe_cascade(page):
    page.get_by_role("link", name="Describe a cascade").click()
    enter(page, {"Store it as": "Blåelva"})
    plants = panel(page, "Plants")
    enter(plants, {"Id": "lake", "Travel time (h)": 2, "Tailwater level (m)": 400, "Volume when full (hm³)": 100})
    enter(
        plants,
        {"Volume (hm³) · Level (m)": "hm3\tmoh\n0\t480\n40\t492,5\n100\t500\n", "Efficiency (fraction or %)": "90%"},
    )
    enter(plants, {"Rated power (MW)": 85, "Max discharge (m³/s)": 100})
    expect(page.get_by_role("img", name="Storage curve, drawn").locator("circle")).to_have_count(3)
    press(page, "Add a plant")
    page.keyboard.type("gorge")
    gorge = group(page, "gorge")
    enter(
        gorge, {"Tailwater level (m)": 340, "Volume when full (hm³)": 10, "Volume (hm³) · Level (m)": "0 395\n10 400"}
    )
    enter(gorge, {"Rated power (MW)": 55, "Max discharge (m³/s)": 110, "Efficiency (fraction or %)": "0.88"})
    group(page, "lake").get_by_label("Flows into").select_option("gorge")
    expect(page.get_by_text("The cascade is valid.")).to_be_visible()
    assert not overflows(page)
    press(page, "Save")


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["desktop", "phone"])
def test_an_operator_plans_two_days_without_json(visit, screen):
    with serving() as empty, httpx.Client(base_url=empty.url, trust_env=False) as api:
        page = visit(at=empty, **screen)
        describe_cascade(page)

        enter(page, {"Time zone": "Europe/Oslo", "From": "2026-03-20T00:00"})
        drop(page, {"grid.csv": grid_operators_file()})
        preview = group(page, "grid.csv")
        preview.get_by_label("Area").select_option("Nord")
        preview.get_by_label("Use Forbruk as").select_option("load_mw")
        preview.get_by_label("Unit of Forbruk").select_option("kW")
        expect(preview.get_by_role("listitem").first).to_contain_text("30.00 to 70.00")
        assert not overflows(page)
        press(preview, "Use, and move the plan to Sat 28 Mar 2026")
        enter(page, {"Inflow to lake (m³/s)": 20, "lake level (m)": "496,25", "gorge level (m)": 399})
        press(page, "Add an outage")
        page.get_by_label("Plant or unit").select_option("gorge")
        enter(page, {"Out from": "2026-03-28T02:00", "Back at": "2026-03-28T05:00"})
        _, first = solve(page, api)
        assert first["time"][0] == "2026-03-28T00:00:00+01:00"
        assert first["system"]["hydro_mw"] == pytest.approx(FIRST_DAY_MW, abs=0.001)
        lake, gorge = first["plants"]
        assert gorge["power_mw"][2:5] == [0, 0, 0]
        # 496.25 m is halfway between the curve's 40 and 100 hm³.
        assert lake["volume_hm3"][0] == pytest.approx(70 + 0.0036 * (20 - lake["discharge_m3s"][0]), abs=0.0001)
        assert legend(panel(page, "lake"), "Level")["Level"] == pytest.approx(lake["level_m"][-1], abs=0.006)

        press(page, "Next day")
        expect(page.get_by_label("Until")).to_have_value("2026-03-30T00:00")
        expect(page.get_by_label("lake level (m)")).to_have_attribute(
            "placeholder", f"{lake['level_m'][-1]:.2f} planned"
        )
        expect(group(page, "outage 1")).to_have_count(0)
        # The choices of the day before are remembered.
        drop(page, {"grid.csv": grid_operators_file()})
        press(group(page, "grid.csv"), "Use")
        enter(page, {"gorge level (m)": 398})
        request, second = solve(page, api)
        assert second["time"][0] == "2026-03-29T00:00:00+01:00"
        assert second["system"]["hydro_mw"] == pytest.approx(SECOND_DAY_MW, abs=0.001)
        assert request["initial"]["lake"]["volume_hm3"] == pytest.approx(lake["volume_hm3"][-1])
        arriving_m3s = lake["discharge_m3s"][-2] - second["plants"][1]["discharge_m3s"][0]
        assert second["plants"][1]["volume_hm3"][0] == pytest.approx(6 + 0.0036 * arriving_m3s, abs=0.0001)
        expect(page.get_by_role("complementary").get_by_role("listitem")).to_contain_text(
            ["Sun 29 Mar 2026 from 00:00", "Sat 28 Mar 2026 from 00:00"]
        )


def test_a_day_is_planned_again_from_a_click_and_drawn_over_the_old(solved, api, tana):
    tana["limits"] = {"gitaru": {"max_power_mw": [225] * 23 + [200]}}
    page, old = solved(tana)
    plot = chart(page, "Power").locator(".u-over")
    plot.click(position={"x": plot.bounding_box()["width"] * 14.5 / 24, "y": 40})
    press(page, "Plan again from here")
    expect(page.get_by_label("From", exact=True)).to_have_value("2026-03-02T14:00")
    press(page, "Add an outage")
    page.get_by_label("Plant or unit").select_option("kamburu")
    request, new = solve(page, api)
    assert new["system"]["load_mw"] == tana["forecast"]["load_mw"][14:]
    assert request["limits"] == {"gitaru": {"max_power_mw": [225] * 9 + [200]}}

    chart(page, "Power").get_by_role("application").press("ArrowRight")
    old_kamburu = old["plants"][1]
    assert old_kamburu["power_mw"][14] > 1
    kamburu = panel(page, "kamburu")
    expected = {"Generation": 0, "Earlier plan": old_kamburu["power_mw"][14]}
    assert legend(kamburu, "Output") == pytest.approx(expected, abs=0.06)
    assert legend(kamburu, "Volume")["Earlier plan"] == pytest.approx(old_kamburu["volume_hm3"][14], abs=0.06)
    page.get_by_text("Set points").click()
    expect(group(page, "Set points")).to_be_visible()
    assert row(group(page, "Set points"), "2 Mar 2026 14:00")[1] == f"{old_kamburu['power_mw'][14]:.1f} 0.0"


def test_the_next_day_is_not_solved_on_the_last_days_load_unless_asked(solved, api, tana):
    page, _ = solved(tana)
    press(page, "Next day")
    expect(panel(page, "Forecasts")).to_contain_text("0 of 24 steps")
    press(page, "Solve")
    expect(page.get_by_label("Load (MW)", exact=True)).to_have_attribute("aria-invalid", "true")
    press(page, "Repeat the last day")
    _, result = solve(page, api)
    assert (result["time"][0], result["system"]["load_mw"]) == (
        "2026-03-03T00:00:00+03:00",
        tana["forecast"]["load_mw"],
    )
    assert "Earlier plan" not in legend(panel(page, "masinga"), "Volume")
