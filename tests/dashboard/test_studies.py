"""The pages of a simulated year, a comparison and a hosting capacity."""

import re

import pytest
from playwright.sync_api import expect

from benches.forebay import example
from tests.dashboard.reading import chart, figure, legend, panel, row, tile


def test_a_year_zooms_from_daily_means_to_single_steps(solved):
    request = example("tana-year") | {"start": "2026-01-01T00:00:00+03:00"}
    load_mw = request["forecast"]["load_mw"]
    page, _ = solved(request, "simulate")
    period, plot = page.get_by_label("Period in view"), chart(page, "Power").locator(".u-over")
    whole_year = "1 Jan 2026 00:00 – 1 Jan 2027 00:00 · UTC+03:00 · daily means"
    expect(period).to_have_text(whole_year)
    assert legend(page, "Power")["Load"] == pytest.approx(sum(load_mw) / 8760, abs=0.06)

    box = plot.bounding_box()
    page.mouse.move(box["x"] + box["width"] * 181.5 / 365, box["y"] + 50)
    expect(chart(page, "Power")).to_contain_text("1 Jul 2026 00:00 – 2 Jul 2026 00:00")
    assert legend(page, "Power")["Load"] == pytest.approx(sum(load_mw[181 * 24 : 182 * 24]) / 24, abs=0.06)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 200.5 / 365, box["y"] + 50, steps=4)
    page.mouse.up()
    expect(period).to_have_text(re.compile(r"^1 Jul 2026 \S+ – 20 Jul 2026 \S+ · UTC\+03:00$"))

    page.get_by_role("button", name="Day", exact=True).click()
    expect(period).to_contain_text("1 Jul 2026 00:00 – 2 Jul 2026 00:00")
    page.get_by_label("Position in time").press("End")
    expect(period).to_contain_text("31 Dec 2026 00:00 – 1 Jan 2027 00:00")
    chart(page, "Power").get_by_role("application").press("ArrowRight")
    assert legend(page, "Power")["Load"] == pytest.approx(load_mw[-24], abs=0.06)

    plot.dblclick()
    expect(period).to_have_text(whole_year)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -900)
    expect(period).not_to_contain_text("daily means")


def test_a_comparison_shows_its_table_and_charts(solved, tana):
    variants = [{"name": "Optimal"}, {"name": "<i>Lighter</i>", "load_scale": 0.8}]
    page, result = solved(tana | {"variants": variants}, "compare")
    first, lighter = (variant["figures"] for variant in result["variants"])
    _, _, volume, _, potential, change, *_ = row(panel(page, "Variants"), "<i>Lighter</i>")
    assert figure(volume) == pytest.approx(lighter["mean_live_volume_hm3"], abs=0.06)
    assert figure(potential) == pytest.approx(lighter["mean_potential_cascade_mwh"], abs=0.6)
    gain_mwh = lighter["mean_potential_cascade_mwh"] - first["mean_potential_cascade_mwh"]
    assert figure(change) == pytest.approx(100 * gain_mwh / first["mean_potential_cascade_mwh"], abs=0.006)
    assert legend(page, "Gain over Optimal") == pytest.approx({"<i>Lighter</i>": gain_mwh}, abs=0.6)
    expect(chart(page, "Potential energy").locator("canvas")).to_be_visible()
    _, *shares = row(panel(page, "Share of hydro generation"), "Optimal")
    assert list(map(figure, shares)) == pytest.approx([plant["share_percent"] for plant in first["plants"]], abs=0.06)


def test_a_hosting_capacity_shows_its_answer(solved, tana):
    tana["cascade"]["solar_capacity_mw"] = 0
    tana["forecast"]["solar_capacity_factor"] = [0] * 8 + [0.7] * 8 + [0] * 8
    page, result = solved(tana | {"tolerance_mw": 20}, "hosting-capacity")
    expect(tile(page, "Rule of thumb for solar")).to_contain_text("714.0 MW")
    expect(tile(page, "Most solar")).to_contain_text(f"{result['solar']['capacity_mw']:.1f} MW")
    expect(page.get_by_text(result["summary"][0])).to_be_visible()
