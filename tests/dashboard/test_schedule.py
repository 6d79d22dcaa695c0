"""What the page of a dispatch shows, against the result that the API gives."""

import json
from statistics import fmean

import pytest
from playwright.sync_api import expect

from benches.forebay import example
from benches.generate import generate
from tests.dashboard.reading import (
    PHONE,
    chart,
    figure,
    legend,
    overflows,
    painted_heights,
    painted_span,
    panel,
    row,
    tab_to,
    tile,
)

MARKUP = '<img src=x onerror="document.title=1"><b>&amp;'
NOON = [0] * 10 + [300, 600, 600, 300] + [0] * 10


def test_one_click_solves_the_tana_day(visit, tana):
    page = visit()
    page.get_by_role("button", name="Solve the Tana day").click()
    expect(page.get_by_role("main").get_by_text("optimal")).to_be_visible()
    expect(tile(page, "Hydro generation")).to_contain_text(f"{sum(tana['forecast']['load_mw']):,.0f} MWh")
    expect(tile(page, "Sum of heads")).to_contain_text("10,660.6")
    expect(tile(page, "Sum of heads")).to_contain_text("bound 10,660.")
    expect(page.get_by_label("Period in view")).to_have_text("2 Mar 2026 00:00 – 3 Mar 2026 00:00 · UTC+03:00")
    expect(page.locator("canvas").nth(10)).to_be_attached()


def test_the_stack_is_drawn_to_scale(solved, tana):
    tana["forecast"]["solar_mw"] = NOON
    page, result = solved(tana)
    for step in (11, 19):
        curtailed_mw = result["system"]["curtailed_mw"][step]
        expected = {plant["id"]: plant["power_mw"][step] for plant in result["plants"]}
        expected |= {"Solar": NOON[step] - curtailed_mw, "Curtailed solar": curtailed_mw, "Load": 0}
        pixels = painted_heights(chart(page, "Power"), (step + 0.5) / 24)
        scale = sum(expected.values()) / sum(pixels.values())
        assert {name: count * scale for name, count in pixels.items()} == pytest.approx(expected, abs=4 * scale)


def test_the_keyboard_alone_solves_and_reads_a_day(visit, api):
    page = visit()
    tab_to(page, page.get_by_role("button", name="Solve the Tana day"))
    page.keyboard.press("Enter")
    tab_to(page, chart(page, "Power").get_by_role("application"))
    result = api.get(f"/v1/jobs/{page.url.split('/')[-1]}/result").json()
    for _ in range(20):
        page.keyboard.press("ArrowRight")
    expect(chart(page, "Power")).to_contain_text("2 Mar 2026 19:00 – 20:00")
    expected = {plant["id"]: plant["power_mw"][19] for plant in result["plants"]} | {"Load": 500}
    assert legend(page, "Power") == pytest.approx(expected, abs=0.06)
    gitaru = result["plants"][2]
    volumes = {"Volume": gitaru["volume_hm3"][19], "Min": 0, "Max": 21}
    assert legend(panel(page, "gitaru"), "Volume") == pytest.approx(volumes, abs=0.006)
    assert legend(panel(page, "gitaru"), "Release")["Discharge"] == pytest.approx(gitaru["discharge_m3s"][19], abs=0.06)

    in_diagram = panel(page, "River").get_by_role("link", name="gitaru")
    expect(in_diagram).to_contain_text(f"{gitaru['volume_hm3'][19] / 21:.0%} full")
    tab_to(page, in_diagram)
    page.keyboard.press("Enter")
    expect(panel(page, "gitaru")).to_be_focused()


def test_a_market_day_shows_prices_export_and_set_points(solved):
    request = example("market")
    page, result = solved(request)
    prices = request["forecast"]["price_per_mwh"]
    assert legend(page, "Price")["Price"] == pytest.approx(fmean(prices), abs=0.06)
    assert legend(page, "Power")["Export"] == pytest.approx(fmean(result["system"]["export_mw"]), abs=0.06)
    page.get_by_text("Set points").click()
    last_row = page.get_by_role("group", name="Set points").get_by_role("row").nth(len(prices))
    expect(last_row.get_by_role("cell")).to_have_text([f"{plant['power_mw'][-1]:.1f}" for plant in result["plants"]])


def test_a_reservoirs_limits_follow_series_and_head_limits(solved, tana):
    tana["limits"] = {"kamburu": {"max_volume_hm3": [133] * 23 + [125]}}
    tana["cascade"]["plants"][1]["min_head_m"] = (65.2549 + 70.1922) / 2
    page, _ = solved(tana)
    limits = legend(panel(page, "kamburu"), "Volume")
    assert (limits["Min"], limits["Max"]) == ((14 + 51) / 2, 125)


def test_the_relaxations_error_stands_beside_the_schedules(solved, tana):
    page, _ = solved(tana | {"options": {"envelope": "limits"}})
    relaxed_mean, _, exact_mean, exact_worst = row(panel(page, "Stated power against the physics"), "masinga")
    assert figure(relaxed_mean) == pytest.approx(3.76, abs=0.01)
    assert max(figure(exact_mean), figure(exact_worst)) <= 0.001

    page, _ = solved(tana | {"options": {"envelope": "limits", "method": "relaxed"}})
    expect(page.get_by_text("the turbines will not give quite this power")).to_be_visible()


def test_an_infeasible_day_shows_its_violations_and_warnings(solved, tana):
    tana["forecast"]["load_mw"][19] = 900
    del tana["initial"]["masinga"]["past_discharge_m3s"]
    page, result = solved(tana)
    expect(page.get_by_role("alert")).to_contain_text("No schedule keeps every limit")
    expect(panel(page, "Violations")).to_contain_text(result["violations"][0]["detail"])
    expect(page.get_by_text(result["warnings"][0])).to_be_visible()


def test_unserved_load_and_batteries_show(solved, tana):
    tana["forecast"] |= {"solar_mw": NOON}
    tana["forecast"]["load_mw"][19] = 900
    tana["cascade"]["batteries"] = [
        {"id": "bess", "max_power_mw": 50, "capacity_mwh": 80, "round_trip_efficiency": 0.9}
    ]
    tana["initial"]["bess"] = {"energy_mwh": 0}
    page, result = solved(tana | {"options": {"allow_shortfall": True}})
    expect(tile(page, "Unserved load")).to_contain_class("bad")
    assert legend(page, "Power")["Unserved"] == pytest.approx(sum(result["system"]["unserved_mw"]) / 24, abs=0.01)
    assert painted_heights(chart(page, "Power"), 19.5 / 24)["Battery discharge"] > 0
    assert legend(panel(page, "bess"), "Stored energy")["Capacity"] == 80


def test_markup_in_names_stays_text(solved, tana):
    tana["cascade"]["name"] = MARKUP
    tana["cascade"]["plants"][0]["name"] = MARKUP
    tana = json.loads(json.dumps(tana).replace('"gitaru"', '"__proto__"'))
    page, _ = solved(tana)
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.get_by_role("complementary").get_by_text(MARKUP)).to_be_visible()
    expect(panel(page, "River").locator("title").first).to_have_text(MARKUP)
    expect(panel(page, MARKUP)).to_be_visible()
    assert {MARKUP, "__proto__"} < legend(page, "Power").keys()
    assert row(panel(page, "Energy"), MARKUP)
    expect(page).to_have_title(f"{MARKUP} · Forebay")
    assert page.locator("main img, aside img").count() == 0


def test_a_branching_river_runs_to_the_right_without_overlaps(solved):
    request, _ = generate(30, 6)
    del request["start"]
    page, _ = solved(request)
    boxes = panel(page, "River").get_by_role("link").evaluate_all("all => all.map((g) => g.getBoundingClientRect())")
    plants = request["cascade"]["plants"]
    box_of = {plant["id"]: box for plant, box in zip(plants, boxes, strict=True)}
    assert len({(box["x"], box["y"]) for box in boxes}) == 30
    assert all(box_of[p["id"]]["right"] < box_of[p["downstream"]]["left"] for p in plants if "downstream" in p)
    expect(page.get_by_label("Period in view")).to_have_text("Day 1 00:00 – 06:00")

    power = legend(page, "Power")
    assert power["22 other plants"] > 0
    assert sum(power.values()) == pytest.approx(2 * power["Load"], rel=1e-3)
    expect(panel(page, "plant-30")).to_have_count(0)
    panel(page, "River").get_by_role("link", name="plant-30").click()
    expect(panel(page, "plant-30")).to_be_in_viewport()


def test_every_page_fits_a_phone(solved, tana):
    tana["cascade"]["name"] = tana["cascade"]["plants"][0]["name"] = "W" * 100
    page, _ = solved(tana, **PHONE)
    chart(page, "Power").locator(".u-over").tap(position={"x": 2, "y": 50})
    assert legend(page, "Power")["Load"] == 350
    assert not overflows(page)
    page.get_by_role("button", name="Jobs").tap()
    expect(page.get_by_role("heading", name="Jobs")).to_be_in_viewport()
    for link, arrived in [("New request", page.get_by_text("is valid")), ("Forebay", panel(page, "Examples"))]:
        page.get_by_role("link", name=link, exact=True).click()
        expect(arrived).to_be_visible()
        assert not overflows(page)


def test_sales_stand_apart_from_the_water_left(solved):
    request = example("market")
    page, result = solved(request)
    prices, values = request["forecast"]["price_per_mwh"], request["objective"]["water_value_per_hm3"]
    sales = sum(price * mw for price, mw in zip(prices, result["system"]["export_mw"], strict=True))
    lake, gorge = result["plants"]
    on_its_way_hm3 = 0.0036 * (lake["discharge_m3s"][-1] + lake["spill_m3s"][-1])
    water = values["lake"] * lake["volume_hm3"][-1] + values["gorge"] * (gorge["volume_hm3"][-1] + on_its_way_hm3)
    expected = {
        "Sales": sales,
        "Value of water left": water,
        "Starts and wear": sales + water - result["objective"]["value"],
    }
    shown = {label: figure(tile(page, label).locator(".value").text_content()) for label in expected}
    assert shown == pytest.approx(expected, abs=1)


def test_a_days_change_of_a_large_reservoir_fills_its_chart(solved, tana):
    page, result = solved(tana)
    assert 0 < 1173 - result["plants"][0]["volume_hm3"][-1] < 0.01 * 1173
    volume = chart(panel(page, "masinga"), "Volume")
    volume.scroll_into_view_if_needed()
    assert painted_span(volume) > 0.5


def test_unserved_load_is_the_first_thing_on_a_phone(solved, tana):
    tana["forecast"]["load_mw"][19:21] = [700, 650]
    page, result = solved(tana | {"options": {"allow_shortfall": True}}, **PHONE)
    unserved_mw = result["system"]["unserved_mw"]
    alarm = page.get_by_role("alert").first
    expect(alarm).to_be_in_viewport(ratio=1)
    expect(alarm).to_contain_text(f"{sum(unserved_mw):.1f} MWh of load is not served")
    expect(alarm).to_contain_text(f"2 Mar 2026 19:00 – 21:00, short by up to {max(unserved_mw):.1f} MW")
    expect(page.get_by_role("complementary").get_by_role("listitem").first).to_contain_text("unserved")
    expect(page).to_have_title("Load not served · Tana · Forebay")
    assert panel(page, "River").get_by_role("group").evaluate("map => map.scrollWidth <= map.clientWidth")
