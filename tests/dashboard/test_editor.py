"""Writing a request: faults at their fields, and dropped files."""

import json

import pytest
from playwright.sync_api import expect

from tests.dashboard.reading import chart, drop, panel, tile


@pytest.fixture
def editor(visit):
    page = visit("new")
    expect(page.get_by_text("The request is valid.")).to_be_visible()
    return page


def text_of(page):
    return page.get_by_role("textbox", name="Request")


def table(header, value, hours=range(24), day="2026-05-04", zone="+03:00"):
    return "\n".join([f"time,{header}", *(f"{day}T{hour:02}:00{zone},{value}" for hour in hours)]).encode()


def test_each_fault_is_marked_at_its_field(editor, tana):
    plants = tana["cascade"]["plants"]
    plants[0]["name"] = 'a "quoted" [name], {with: tokens}\\'
    plants[1]["efficiency"] = 90
    del plants[3]["max_power_mw"]
    tana["forecast"]["load_mw"][7] = None
    tana["forecast"]["inflow_m3s"]["a/b~<i>"] = 1
    text = json.dumps(tana, indent=1)
    text_of(editor).fill(text)
    expect(editor.locator("mark")).to_have_text(['"efficiency": 90', "{", "null", '"a/b~<i>": 1'])
    faults = editor.locator(".faults").get_by_role("button")
    expect(faults.first).to_contain_text("/cascade/plants/1/efficiency")

    faults.nth(2).click()
    expect(text_of(editor)).to_be_focused()
    expect(editor.locator("mark").nth(2)).to_be_in_viewport()
    assert text_of(editor).evaluate("area => area.selectionStart") == text.index("null")
    editor.keyboard.type("430")
    expect(faults).to_have_count(3)


def test_broken_json_is_marked_at_its_character(editor):
    text_of(editor).fill('{\n  "cascade": {"name": "Río Paraná" ; }\n}')
    expect(editor.locator("mark")).to_have_text(";")


def test_a_studys_faults_show_when_it_is_solved(editor, tana):
    editor.get_by_label("Kind").select_option("compare")
    text_of(editor).fill(json.dumps(tana | {"variants": [{"name": "a"}, {"name": "b", "load_scale": -1}]}))
    text_of(editor).press("Control+Enter")
    expect(editor.locator("mark")).to_have_text('"load_scale": -1')


def test_a_draft_outlives_a_reload(editor):
    text_of(editor).fill('{"half": ')
    editor.reload()
    expect(text_of(editor)).to_have_value('{"half": ')


def test_a_dropped_request_and_tables_are_solved(editor, tana):
    tana["cascade"]["name"] = "Dropped on the Río"
    request = json.dumps(tana, ensure_ascii=False).encode("utf-16")
    drop(editor, {"day.json": request, "load.csv": table("Load (kW)", 300_000), "in.csv": table("inflow Kamburu", 7)})
    expect(panel(editor, "Files")).to_contain_text("Kept from the request: inflow_m3s.masinga.")
    merged = json.loads(text_of(editor).input_value())
    assert merged["forecast"] == {"load_mw": [300] * 24, "inflow_m3s": {"masinga": 42, "kamburu": [7] * 24}}

    editor.get_by_role("button", name="Solve", exact=True).click()
    expect(editor.get_by_role("heading", level=1)).to_have_text("Dropped on the Río")
    expect(tile(editor, "Hydro generation")).to_contain_text("7,200 MWh")
    expect(chart(editor, "Volume").first).to_contain_text("at 5 May 2026 00:00")


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"lookahead_steps": 6}, "dispatch"),
        ({"window_steps": 12}, "simulate"),
        ({"window_steps": 12, "variants": [{"name": "as it is"}]}, "compare"),
        ({"window_steps": 12, "max_curtailed_share": 0.1}, "hosting_capacity"),
        ({"tolerance_mw": 5}, "hosting_capacity"),
    ],
)
def test_a_dropped_study_is_known_by_its_fields(editor, tana, fields, kind):
    editor.get_by_label("Kind").select_option("compare" if kind == "dispatch" else "dispatch")
    drop(editor, {"study.json": json.dumps(tana | fields).encode()})
    expect(editor.get_by_label("Kind")).to_have_value(kind)


def test_a_chosen_kind_stays_when_a_file_does_not_say_otherwise(editor, tana):
    editor.get_by_label("Kind").select_option("simulate")
    drop(editor, {"year.json": json.dumps(tana).encode()})
    expect(panel(editor, "Files")).to_contain_text("Its kind is Simulation.")
    expect(editor.get_by_label("Kind")).to_have_value("simulate")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"gap.csv": table("load_mw", 1, [0, 1, 2, 4, 5])}, "gap.csv, row 5"),
        ({"a.csv": table("load_mw", 1), "b.csv": table("solar_mw", 1, day="2026-05-05")}, "differ in start"),
        ({"a.csv": table("load_mw", 1), "b.csv": table("load_mw", 2)}, "load_mw is given more than once"),
        ({"a.json": b'{"cascade": "a"}', "b.json": b'{"cascade": "b"}'}, "one request at a time"),
        ({"a.json": '{"é": 1}'.encode("latin-1")}, "Save it as UTF-8"),
    ],
)
def test_faulty_files_leave_the_request_alone(editor, files, message):
    before = text_of(editor).input_value()
    drop(editor, files)
    expect(panel(editor, "Files").get_by_role("alert")).to_contain_text(message)
    expect(text_of(editor)).to_have_value(before)


def test_a_chosen_table_is_read_again_with_options(editor):
    with editor.expect_file_chooser() as chooser:
        editor.get_by_role("button", name="Choose files").click()
    chooser.value.set_files({"name": "x.csv", "mimeType": "text/csv", "buffer": table("Quux", 310, zone="")})
    expect(panel(editor, "Files").get_by_role("alert")).to_be_visible()
    editor.get_by_label("Columns").fill("load_mw=Quux")
    editor.get_by_label("Time zone").fill("Europe/Helsinki")
    editor.get_by_role("button", name="Read the files again").click()
    expect(panel(editor, "Files")).to_contain_text("start is now 2026-05-04T00:00:00+03:00")
    assert json.loads(text_of(editor).input_value())["forecast"]["load_mw"] == [310] * 24
