"""The usual slips in a cascade's form: each is taken as it was meant, or gets a word at its place."""

import pytest
from playwright.sync_api import expect

from tests.dashboard.reading import answering, as_json, group, press, unfold


@pytest.fixture
def form(visit, stored):
    page = visit(f"cascade/{stored}")
    answering(page, accept=True)
    unfold(page)
    return page


def curve(page, label):
    return group(group(page, "dam"), label)


def paste(page, label, text, kind=None):
    if kind:
        curve(page, label).get_by_role("combobox").select_option(kind)
    curve(page, label).get_by_role("textbox").fill(text)


def dam(page):
    return as_json(page)["plants"][0]


def test_a_pasted_header_says_which_column_is_which(form):
    paste(form, "Tailwater curve", "Level (m)\tRelease (m³/s)\n1000\t0\n1002\t100")
    assert dam(form)["tailwater_curve"] == [{"release_m3s": 0, "level_m": 1000}, {"release_m3s": 100, "level_m": 1002}]
    paste(form, "Tailwater curve", "Flow    Rise (m)\n0    0\n100    2")
    assert dam(form)["tailwater_curve"] == [{"release_m3s": 0, "rise_m": 0}, {"release_m3s": 100, "rise_m": 2}]
    for header in ["Discharge, Net head, Efficiency (%)", "Discharge (m³/s) Net head (m) Efficiency (%)"]:
        paste(form, "Efficiency", f"{header}\n20 45 80\n100 45 90", "A hill chart")
        assert dam(form)["efficiency"][1] == {"head_m": 45, "discharge_m3s": 100, "efficiency": 0.9}


def test_what_is_allowed_but_unlikely_gets_the_services_warning(form):
    paste(form, "Tailwater curve", "1000 0\n1002 100")
    paste(form, "Efficiency", "0.9%")
    verdict = form.locator(".verdict")
    expect(verdict).to_contain_text("a net head of 1050.0 m from a gross head of 50.0 m")
    expect(verdict).to_contain_text("its efficiency is 0.9% at best")
    expect(verdict).not_to_contain_text("valid")


def test_a_fault_is_one_sentence_in_the_forms_words_at_its_field(form):
    in_percent = "\n".join(f"{m3s} {80 + m3s / 10}" for m3s in range(40, 80))
    for label, text, kind, sentence in [
        ("Rough zones", "45% 60%", None, "“45%” is a percentage. Give the figure in the unit of its label."),
        ("Rough zones", "12 8", None, "dam: no. 1 of “Rough zones” should be two powers, the lower first."),
        ("Efficiency", "5B 20 0.8\n50 100 0.9", "A hill chart", "“5B” is not a number."),
        ("Efficiency", in_percent, "A curve over discharge", "0.84 for 84%. It has 39 more faults."),
        ("Tailwater curve", "Flow (cfs)\tLevel\n0\t1000", None, "The header says “cfs”."),
        ("Storage curve", "", None, "dam: “Storage curve” is missing."),
    ]:
        paste(form, label, text, kind)
        press(form, "Save")
        expect(curve(form, label).locator(".fault")).to_contain_text([sentence])
        expect(curve(form, label).locator(".fault")).to_have_count(1)
    press(form, "Add a penstock")
    press(form, "Save")
    expect(group(form, "penstock 1")).to_contain_text("Tick the units that this penstock feeds.")


def test_a_curve_keeps_its_kind_and_its_text(form):
    paste(form, "Tailwater curve", "0 0\n100 2x", "Rises")
    paste(form, "Efficiency", "45 20 0.8\n45 100 0.9", "A hill chart")
    curve(form, "Efficiency").get_by_role("combobox").select_option("One number")
    expect(curve(form, "Efficiency").get_by_role("textbox")).to_have_value("0.9")
    press(form, "Add a battery")
    curve(form, "Efficiency").get_by_role("combobox").select_option("A hill chart")
    form.reload()
    unfold(form)
    expect(curve(form, "Tailwater curve").get_by_role("textbox")).to_have_value("0 0\n100 2x")
    paste(form, "Tailwater curve", "0 0\n100 2")
    assert dam(form)["tailwater_curve"][1] == {"release_m3s": 100, "rise_m": 2}
    assert dam(form)["efficiency"][1] == {"head_m": 45, "discharge_m3s": 100, "efficiency": 0.9}


def test_a_name_that_is_given_twice_is_a_fault(form):
    press(form, "JSON")
    area = form.locator(".code textarea")
    area.fill(area.input_value().replace('"efficiency": 0.9', '"efficiency": 0.9, "efficiency": 0.8', 1))
    expect(form.get_by_role("button", name="Form", exact=True)).to_be_disabled()
    press(form, "Save")
    expect(form.locator(".faults")).to_contain_text('"efficiency" is given twice')


def test_links_follow_what_they_lead_to_and_not_its_id(form):
    press(form, "Add a waterway")
    group(form, "waterway 1").get_by_label("From").select_option("dam")
    group(form, "waterway 1").get_by_role("combobox").last.select_option("outlet")
    press(form, "Add a plant")
    new_id = form.locator('[data-pointer="/plants/2/id"] input')
    for text in ["weir", "outlet", "mill"]:
        new_id.fill(text)
        new_id.blur()
    press(form, "Add a penstock")
    for unit in ["g1", "g2"]:
        group(form, "penstock 1").get_by_label(unit).check()
    form.locator('[data-pointer="/plants/1/units/0/id"] input').fill("first")
    press(group(form, "g2"), "Remove this unit")
    cascade = as_json(form)
    assert cascade["plants"][0]["downstream"] == "weir"
    assert cascade["waterways"] == [{"from": "dam", "to": "outlet"}]
    assert cascade["plants"][1]["penstocks"] == [{"units": ["first"]}]

    press(group(form, "weir"), "Remove this plant")
    assert "downstream" not in dam(form)


def test_a_double_click_removes_one_row_and_can_be_undone(form):
    for name in ["canal", "tunnel"]:
        press(form, "Add a waterway")
        form.keyboard.type(name)
    form.get_by_role("button", name="Remove waterway 1").dblclick()
    expect(form.locator(".item").get_by_label("Id")).to_have_value("tunnel")
    press(form, "Undo")
    assert as_json(form)["waterways"] == [{"id": "canal"}, {"id": "tunnel"}]


def test_a_loop_is_marked_at_the_link_that_closed_it(form):
    link = group(form, "weir").get_by_label("Flows into")
    link.select_option("dam")
    expect(form.locator('[data-pointer="/plants/1/downstream"] .fault')).to_contain_text("runs in a loop")
    link.select_option("")
    press(form, "Add a waterway")
    form.keyboard.type("canal")
    group(form, "waterway 1").get_by_role("combobox").last.select_option("dam")
    group(form, "waterway 1").get_by_label("From").select_option("weir")
    expect(form.locator('[data-pointer="/waterways/0/from"] .fault')).to_contain_text("runs in a loop")
    expect(form.locator(".fault")).to_have_count(1)
