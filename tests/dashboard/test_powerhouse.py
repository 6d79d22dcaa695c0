"""Units, pumps, reserves and waterways on a schedule's page, in cases whose answers are known by hand."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.reading import PHONE, chart, legend, overflows, painted_heights, panel, tile

# At 100 m, a unit at its best point of 50 m³/s gives 9.81e-3 × 100 × 50 × 0.9 MW.
BEST_MW = 44.145
UNIT = {
    "max_power_mw": 50,
    "max_discharge_m3s": 60,
    "min_running_mw": 20,
    "forbidden_mw": [[25, 35]],
    "efficiency": [{"discharge_m3s": q, "efficiency": e} for q, e in [(20, 0.7), (50, 0.9), (60, 0.87)]],
}


def lake(name, **fields):
    return {"id": name, "head_curve": [{"volume_hm3": 0, "head_m": 100}], "max_volume_hm3": 100} | fields


def plant(name, **fields):
    return lake(name, max_power_mw=80, max_discharge_m3s=100, efficiency=0.9) | fields


def request(plants, forecast, waterways=(), **fields):
    cascade = {"plants": plants} | ({"waterways": list(waterways)} if waterways else {})
    initial = {each["id"]: {"volume_hm3": 50} for each in plants}
    return {"cascade": cascade, "start": "2026-03-02T00:00:00Z", "initial": initial, "forecast": forecast} | fields


def read_step(page, step):
    plot = chart(page, "Power").get_by_role("application")
    plot.press("Escape")
    for _ in range(step + 1):
        plot.press("ArrowRight")


def two_units(**forecast):
    outage = {"id": "b", "from": "2026-03-02T00:00:00Z", "until": "2026-03-02T02:00:00Z"}
    dam = lake("dam", units=[{"id": "a"} | UNIT, {"id": "b"} | UNIT])
    return request([dam], {"load_mw": [BEST_MW, 22, 2 * BEST_MW, 0]} | forecast, outages=[outage])


def test_which_unit_runs_when(solved):
    page, _ = solved(two_units() | {"objective": {"kind": "max_energy"}})
    units = panel(page, "Units")
    filled = "path => [0.5, 1.5, 2.5, 3.5].map((x) => path.isPointInFill(new DOMPoint(x, 0.95)))"
    assert [path.evaluate(filled) for path in units.locator("path").all()] == [
        [True, True, True, False],
        [False, False, True, False],
    ]
    strip, outage = (units.locator(each).last.bounding_box() for each in (".strip", ".strip .outage"))
    assert (outage["x"], outage["width"]) == pytest.approx((strip["x"], strip["width"] / 2), abs=1)
    read_step(page, 1)
    expect(units.get_by_role("listitem")).to_contain_text(["a", "b", "22.0", "off"])


def test_operating_points_lie_on_the_curve_and_outside_the_zones(solved):
    day = two_units()
    day["cascade"]["plants"][0]["units"][0]["generator_efficiency"] = [
        {"power_mw": 20, "efficiency": 0.95},
        {"power_mw": 50, "efficiency": 0.99},
    ]
    day["cascade"]["plants"][0]["penstocks"] = [{"units": ["a", "b"], "head_loss_s2_per_m5": 0.0002}]
    page, _ = solved(day)
    script = """(sketch) => [...sketch.querySelectorAll(".mark")].map((mark) => {
        const at = new DOMPoint(mark.cx.baseVal.value, mark.cy.baseVal.value);
        const inZone = [...sketch.querySelectorAll(".zone")].some((zone) => zone.isPointInFill(at));
        const curve = sketch.querySelector("polyline");
        curve.style.strokeWidth = 6;
        return { onCurve: curve.isPointInStroke(at), inZone };
    })"""
    sketch = page.get_by_role("img", name="Efficiency of a")
    marks = sketch.evaluate(script)
    assert len(marks) >= 2
    assert marks == [{"onCurve": True, "inZone": False}] * len(marks)
    expect(sketch.locator(".zone")).to_have_text(["Least power 20 MW", "Rough from 25 to 35 MW"])


def test_reserves_stand_against_those_required(solved):
    day = request([plant("dam")], {"load_mw": [30, 70], "reserve_up_mw": 25}, options={"allow_shortfall": True})
    page, _ = solved(day)
    expect(page.get_by_role("alert")).to_contain_text("2 Mar 2026 01:00 – 02:00, short by up to 15.00 MW")
    read_step(page, 1)
    assert legend(page, "Reserve up") == {"dam": 10, "Short": 15, "Required": 25}
    expect(chart(page, "Reserve down")).to_have_count(0)


def test_pumping_is_drawn_below_the_axis(solved):
    dam = plant("dam", pump={"max_power_mw": 40, "efficiency": 0.9})
    objective = {"kind": "revenue", "water_value_per_mwh": 50}
    day = request([dam], {"price_per_mwh": [5, 100]}, objective=objective)
    day["cascade"]["max_import_mw"] = 100
    page, _ = solved(day)
    expect(tile(page, "Pumping")).to_contain_text("40.00 MWh")
    expect(tile(page, "Sales")).to_contain_text(f"{80 * 100 - 40 * 5:,}")
    pumping, generating = (painted_heights(chart(page, "Power"), across) for across in (0.25, 0.75))
    assert (pumping["dam"], generating["Pumping"]) == (0, 0)
    assert pumping["Pumping"] == pytest.approx(generating["dam"] / 2, abs=3)
    read_step(page, 0)
    assert legend(page, "Power")["Export"] == -40
    expect(panel(page, "River")).to_contain_text("Pumps 40.0 MW")
    assert legend(page, "Water values")["dam"] == pytest.approx(50 * 2.725 * 0.9 * 100, abs=1)


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["desktop", "phone"])
def test_waterways_reach_their_ends_and_cross_no_plant(solved, screen):
    plants = [plant("top", downstream="middle"), plant("middle", downstream="foot"), plant("foot")]
    ways = [
        {"id": "tunnel", "from": "top", "to": "foot", "min_flow_m3s": 7, "max_flow_m3s": 7},
        {"id": "farms", "from": "top", "to": "outlet", "min_flow_m3s": 3},
    ]
    page, _ = solved(request(plants, {"load_mw": [50, 50]}, ways), **screen)
    river = panel(page, "River")
    expect(river.locator(".waterway text")).to_have_text(["tunnel 7.0 m³/s", "farms 3.0 m³/s"])
    script = """(path) => {
        const boxes = [...path.ownerSVGElement.querySelectorAll(".box")].map((box) => box.getBoundingClientRect());
        const boxAt = (length, near) => {
            const { x, y } = path.getPointAtLength(length).matrixTransform(path.getScreenCTM());
            return boxes.findIndex((b) => Math.max(b.left - x, x - b.right, b.top - y, y - b.bottom) < near);
        };
        const total = path.getTotalLength();
        const crossed = Array.from({ length: total }, (_, length) => boxAt(length, -2)).filter((box) => box >= 0);
        return [boxAt(0, 2), boxAt(total, 10), crossed];
    }"""
    assert [path.evaluate(script) for path in river.locator(".waterway path").all()] == [[0, 2, []], [0, -1, []]]
    assert legend(panel(page, "tunnel"), "Flow") == {"Flow": 7, "Min": 7, "Max": 7}
    assert not overflows(page)


def test_a_best_effort_schedule_is_shown_with_what_it_breaks(solved):
    limits = {"dam": {"min_volume_hm3": [0, 60]}}
    page, result = solved(request([plant("dam")], {"load_mw": [0, 0]}, limits=limits, options={"best_effort": True}))
    expect(page.get_by_role("main").get_by_text("best effort")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text("This one breaks the least.")
    broken = [result["violations"][0]["detail"], "min_volume_hm3", "dam", "2 Mar 2026 01:00", "10.00 hm³"]
    expect(panel(page, "Violations").locator("tbody tr > *")).to_have_text(broken)
    expect(tile(page, "Hydro generation")).to_be_visible()
    expect(page.get_by_role("button", name="Download CSV")).to_be_visible()


def test_a_unit_that_trips_is_drawn_over_its_earlier_plan(solved, api):
    day = two_units(load_mw=[BEST_MW] * 4) | {"objective": {"kind": "max_energy"}}
    day["outages"][0]["until"] = "2026-03-02T04:00:00Z"
    first = api.post("/v1/dispatch?wait=100", json=day).json()
    trip = {"id": "a", "from": "2026-03-02T02:00:00Z", "until": "2026-03-02T03:00:00Z"}
    rest = {"after": first["id"], "start": trip["from"], "initial": {}, "forecast": {"load_mw": [BEST_MW]}}
    page, _ = solved(day | rest | {"outages": [trip]})
    filled = "paths => paths.map((path) => path.isPointInFill(new DOMPoint(0.5, 0.5)))"
    strips = panel(page, "Units").locator(".strip").all()
    assert [strip.locator("path").evaluate_all(filled) for strip in strips] == [[False, True], [True, False]]
