"""The form of a cascade, against the JSON that it writes."""

import pytest
from playwright.sync_api import expect

from benches.forebay import example
from benches.service import ROOT
from tests.dashboard.reading import as_json, enter, from_json, group, panel, press, unfold

STORAGE = "Volume (hm³) · Level (m)"


@pytest.fixture
def form(visit):
    page = visit("cascade")
    page.on("dialog", lambda dialog: dialog.accept())
    return page


def load(page, cascade):
    press(page, "JSON")
    from_json(page, cascade)


def pointers(page):
    return set(page.locator("[data-pointer]").evaluate_all("all => all.map((each) => each.dataset.pointer)"))


def test_every_field_of_the_spec_has_a_control(form, api):
    schemas = api.get("/openapi.json").json()["components"]["schemas"]
    plants = [{"id": "a", "head_curve": []}, {"id": "b", "units": [{"id": "u"}], "penstocks": [{}]}]
    load(form, {"plants": plants, "batteries": [{}], "waterways": [{}]})
    unfold(form)
    places = {
        "Cascade": [""],
        "PlantSpec": ["/plants/0", "/plants/1"],
        "UnitSpec": ["/plants/1/units/0"],
        "PenstockSpec": ["/plants/1/penstocks/0"],
        "PumpSpec": ["/plants/0/pump"],
        "BatterySpec": ["/batteries/0"],
        "WaterwaySpec": ["/waterways/0"],
    }
    shown = pointers(form)
    missing = [
        (schema, name)
        for schema, owners in places.items()
        for name in schemas[schema]["properties"]
        if not any(f"{pointer}/".startswith(f"{owner}/{name}/") for owner in owners for pointer in shown)
    ]
    assert missing == []


def test_typing_each_field_again_changes_no_example(form):
    retype = """() => document.querySelectorAll(".form :is(input:not([type=checkbox]), textarea)").forEach((each) => {
        each.dispatchEvent(new Event("input"));
    })"""
    requests = [example(path.stem) for path in sorted((ROOT / "examples").glob("*.json"))]
    for cascade in [request["cascade"] for request in requests if "cascade" in request]:
        load(form, cascade)
        unfold(form)
        expect(form.get_by_text("As in the JSON")).to_have_count(0)
        form.evaluate(retype)
        assert as_json(form) == cascade


@pytest.mark.parametrize(
    ("pasted", "points"),
    [
        ("Volume\tLevel\r\nhm³\tm\r\n0\t1030.5\r\n1,753\t1,056.50\r\n", [(0, 1030.5), (1753, 1056.5)]),
        ("0;1.030,5\n1.753;1.056,5", [(0, 1030.5), (1753, 1056.5)]),
        ("0\t1\u00a0030,5\n1\u00a0753\t1\u00a0056", [(0, 1030.5), (1753, 1056)]),
        ("0,30.5\n1e3,56", [(0, 30.5), (1000, 56)]),
        ("0, −3.5\n  0,125   4", None),
        ("90 12\n40 8\n0 -2", [(0, -2), (40, 8), (90, 12)]),
        ("0\t25\n1,753\t51", None),
        ("0\t25\n10", None),
        ("0\t25\n10\tn/a", None),
    ],
)
def test_a_pasted_curve_is_read_or_refused(form, pasted, points):
    enter(form, {STORAGE: pasted})
    drawing = form.get_by_role("img", name="Storage curve, drawn")
    expect(drawing.locator("circle")).to_have_count(len(points or []))
    if points is None:
        expect(form.get_by_label(STORAGE)).to_have_attribute("aria-invalid", "true")
    expected = [{"volume_hm3": volume, "level_m": level} for volume, level in points] if points else pasted
    assert as_json(form)["plants"][0]["level_curve"] == expected


def test_units_a_penstock_a_pump_and_a_waterway_are_described(form):
    enter(form, {"Id": "dam", STORAGE: "100 0\n120 50", "Rated power (MW)": 20})
    press(group(form, "Storage curve"), "Swap the columns")
    press(form, "List its units")
    unit = group(form, "dam-1")
    unit.get_by_label("Efficiency is given as", exact=True).select_option("A hill chart")
    chart = "m\tm3/s\t%\n90\t10\t85\n90\t25\t92\n110\t10\t86\n110\t25\t93.1"
    enter(unit, {"Net head (m) · Discharge (m³/s) · Efficiency": chart})
    expect(unit.get_by_role("img", name="Efficiency, drawn").locator("polyline")).to_have_count(2)
    unit.get_by_text("Starts, rough zones and generator").click()
    enter(unit, {"From (MW) · To (MW)": "8 12"})
    press(form, "Add a unit")
    form.get_by_text("Shared penstocks").click()
    press(form, "Add a penstock")
    form.keyboard.type("0.001")
    group(form, "penstock 1").get_by_label("dam-2").check()
    enter(group(form, "dam-2"), {"Id": "g2"})
    form.locator("summary", has_text="Pump").click()
    enter(form, {"Pump power (MW)": 15})
    press(form, "Add a waterway")
    group(form, "waterway 1").get_by_label("From").select_option("dam")

    hill = [(90, 10, 0.85), (90, 25, 0.92), (110, 10, 0.86), (110, 25, 0.931)]
    efficiency = [dict(zip(["head_m", "discharge_m3s", "efficiency"], point, strict=True)) for point in hill]
    machine = {"max_power_mw": 20, "efficiency": efficiency, "forbidden_mw": [[8, 12]]}
    plant = {
        "id": "dam",
        "level_curve": [{"volume_hm3": 0, "level_m": 100}, {"volume_hm3": 50, "level_m": 120}],
        "units": [{"id": "dam-1"} | machine, {"id": "g2"} | machine],
        "penstocks": [{"head_loss_s2_per_m5": 0.001, "units": ["g2"]}],
        "pump": {"max_power_mw": 15},
    }
    assert as_json(form) == {"plants": [plant], "waterways": [{"from": "dam"}]}


def test_references_follow_an_id_that_passes_through_another(form, tana):
    load(form, tana["cascade"])
    group(form, "kamburu").locator("summary").click()
    group(form, "kamburu").get_by_label("Id", exact=True).select_text()
    form.keyboard.type("gitaru-upper")
    assert [plant.get("downstream") for plant in as_json(form)["plants"]][:2] == ["gitaru-upper", "gitaru"]


def test_a_stored_cascade_is_mended_at_its_fault_saved_and_deleted(visit, api, tana):
    name, path = "Río / <b>", "/v1/cascades/R%C3%ADo%20%2F%20%3Cb%3E"
    api.put(path, json=tana["cascade"]).raise_for_status()
    page = visit()
    page.get_by_role("link", name=f"Edit {name}").click()
    tana["cascade"]["plants"][3]["efficiency"] = 89
    load(page, tana["cascade"])
    page.reload()
    press(page, "Save")
    expect(group(page, "kindaruma").get_by_label("Efficiency (fraction or %)", exact=True)).to_be_focused()
    page.keyboard.press("End")
    page.keyboard.type(".5%")
    press(page, "Save")
    expect(panel(page, "Gauges at the start")).to_be_visible()
    tana["cascade"]["plants"][3]["efficiency"] = 0.895
    assert api.get(path).json() == tana["cascade"]

    page.get_by_role("link", name="Edit the cascade").click()
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Delete")
    expect(panel(page, "Examples")).to_be_visible()
    assert api.get(path).status_code == 404
