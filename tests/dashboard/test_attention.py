"""Trouble is marked as trouble, is in view, and can be found."""

import httpx
import pytest
from playwright.sync_api import expect

from benches.service import serving
from tests.dashboard.reading import PHONE, group, panel, press

LAPTOP = {"viewport": {"width": 1280, "height": 720}}


def test_trouble_is_red_in_the_list_the_heading_and_the_row_and_is_found(visit, day):
    day |= {"steps": 2, "forecast": {"load_mw": 30}, "options": {"allow_shortfall": True}}
    variants = [{"name": "As it is today"}, {"name": "Four times the load", "load_scale": 4}]
    with serving() as own, httpx.Client(base_url=own.url, trust_env=False, timeout=60) as api:
        for route, fields in [
            ("dispatch?label=day=2026-03-02", {}),
            ("dispatch?label=day=2026-03-03", {"forecast": {"load_mw": 30, "reserve_up_mw": 100}}),
            ("dispatch?label=cascade=brook", {"options": {"method": "relaxed", "envelope": "limits"}}),
            ("compare?label=purpose=growth", {"variants": variants}),
        ]:
            job = api.post(f"/v1/{route}&wait=50", json=day | fields).json()
        page = visit(f"jobs/{job['id']}", at=own, **LAPTOP)
        listed = page.get_by_role("complementary").locator(".badge")
        expect(listed).to_have_text(["unserved", "not physical", "reserve short", "optimal"])
        expect(page.locator(".heading .badge.bad")).to_have_text("unserved")
        expect(panel(page, "Variants").locator(".badge")).to_have_text(["optimal", "unserved"])
        expect(page.get_by_role("columnheader", name="Unserved")).to_be_in_viewport(ratio=1)

        page.get_by_label("Status").select_option("Needs attention")
        expect(listed).to_have_count(3)
        page.get_by_label("Type").select_option("Dispatch")
        page.get_by_label("Of cascade").fill("brook")
        expect(listed).to_have_text(["not physical"])
        page.get_by_label("Of cascade").fill("River")
        page.get_by_label("Planned day").fill("2026-03-03")
        page.reload()
        expect(listed).to_have_text(["reserve short"])
        listed.click()
        expect(page.locator(".heading .badge")).to_have_text("reserve short")


def test_a_week_leads_to_its_worst_period_and_shows_every_set_point(solved, day):
    day["cascade"]["plants"][0]["name"] = "W" * 30
    load_mw = [30] * 168
    for date, mw in enumerate([90, 91, 92, 93, 94, 95, 200]):
        load_mw[24 * date + 19] = mw
    fields = {"steps": 168, "forecast": {"load_mw": load_mw}, "options": {"allow_shortfall": True}}
    page, _ = solved(day | fields, "simulate", **PHONE)
    page.get_by_text("Set points").click()
    table = group(page, "Set points")
    expect(table.get_by_role("rowheader")).to_have_count(168)
    assert table.evaluate("table => (table.scrollLeft = 1000, table.scrollLeft)") > 0
    assert table.get_by_role("rowheader").first.bounding_box()["x"] == pytest.approx(table.bounding_box()["x"], abs=1)

    page.get_by_role("alert").get_by_role("button").first.click()
    expect(page.get_by_label("Period in view")).to_contain_text("8 Mar 2026 00:00 – 9 Mar 2026 00:00")


def test_an_outage_in_limits_is_hatched(solved, day):
    page, _ = solved(day | {"limits": {"g2": {"max_power_mw": [22] * 6 + [0] * 12 + [22] * 6}}})
    strip, outage = (panel(page, "Units").locator(each).last.bounding_box() for each in (".strip", ".strip .outage"))
    assert (outage["x"], outage["width"]) == pytest.approx((strip["x"] + strip["width"] / 4, strip["width"] / 2), abs=1)


def test_an_error_is_seen_where_it_happens_and_only_while_it_holds(solved, day):
    page, _ = solved(day, **PHONE)
    page.route("**/v1/**", lambda route: route.abort())
    press(page, "Download CSV")
    error = page.get_by_role("main").get_by_text("does not answer")
    expect(error).to_be_in_viewport()
    expect(page.get_by_role("button", name="Download CSV")).to_be_in_viewport()
    page.unroute_all()
    expect(error).to_have_count(0)
    with page.expect_download() as started:
        press(page, "Download CSV")
    assert started.value.suggested_filename == "River-2026-03-02-result.csv"

    page.route("**/v1/**", lambda route: route.abort())
    page.get_by_role("link", name="Forebay").click()
    expect(error).to_be_visible()
    page.unroute_all()
    expect(panel(page, "Examples")).to_be_visible()
