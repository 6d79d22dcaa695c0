"""Every study over HTTP, by the very commands that docs/studies.md shows."""

import json
import os
import re
import subprocess

import pytest

from benches.service import ROOT, serving
from scripts.case_study.runs import first_steps
from scripts.case_study.year import tana_year

SECTIONS = (ROOT / "docs/studies.md").read_text(encoding="utf-8").split("\n## ")
COMMANDS = {text.split("\n")[0]: found[1] for text in SECTIONS if (found := re.search(r"```sh\n(.*?)```", text, re.S))}
DAYS = 10


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a section's command, on a year that is cut short."""
    examples = tmp_path_factory.mktemp("manual") / "examples"
    examples.mkdir()
    for name in ("tana-day.json", "fortnight.json"):
        (examples / name).write_bytes((ROOT / "examples" / name).read_bytes())
    (examples / "tana-year.json").write_text(json.dumps(first_steps(tana_year(), 24 * DAYS)))

    def run(section):
        command = ["bash", "-o", "pipefail", "-c", COMMANDS[section].replace("http://127.0.0.1:8080", service.url)]
        environment = os.environ | {"no_proxy": "127.0.0.1"}
        return subprocess.check_output(command, cwd=examples.parent, env=environment, encoding="utf-8")

    with serving() as service:
        yield run


def test_simulate_serves_the_load(run):
    total = json.loads(run("Simulate"))
    assert total["generation_mwh"] == pytest.approx(sum(tana_year()["forecast"]["load_mw"][: 24 * DAYS]), abs=0.1)


def test_water_values_bring_a_daily_run_close_to_foresight(run):
    heading = "Steering a rolling run with water values"
    foresight, myopic, steered = map(int, run(heading).split())
    assert myopic < 0.95 * foresight < steered <= foresight
    section = next(text for text in SECTIONS if text.startswith(heading))
    printed = [int(figure.replace(",", "")) for figure in re.findall(r"\| ([\d,]+) \|", section)]
    assert printed == pytest.approx([foresight, myopic, steered], rel=0.005)


def test_compare_finds_that_solar_saves_water(run):
    today, _, solar = json.loads("[" + run("Compare").replace("}\n{", "},{") + "]")
    assert today["change"]["potential_cascade_percent"] == 0
    assert solar["change"]["potential_cascade_percent"] > 0


def test_hosting_capacity_answers_in_sentences(run):
    load, solar, rule_of_thumb = json.loads(run("Hosting capacity"))
    assert "serves a load with a peak of" in load
    assert "at most 5% curtailed" in solar
    assert "714 MW" in rule_of_thumb


def test_evaluate_says_when_kindaruma_runs_dry(run):
    # It starts with 4 hm³ and loses 60 m³/s, which is 4.104 hm³ by the end of the 19th hour.
    assert run("Evaluate").startswith("kindaruma falls below its minimum volume by 0.104 hm³ at 18:00")


def test_after_the_day_explains_the_gauge_by_inflow(run):
    (reading,) = json.loads(run("After the day"))
    # 1 m³/s carries 0.0864 hm³ in a day, and Masinga is too large for its head to move.
    assert reading["inflow_m3s"] == pytest.approx(50 + reading["above_replay_hm3"] / 0.0864, abs=0.05)


def test_travel_time_finds_the_four_hours_to_kiambere(run):
    assert json.loads(run("Travel time")) == {"travel_time_h": 4, "clear": True}


def test_head_curve_cuts_a_parabola_into_near_equal_segments(run):
    volumes_hm3 = [point["volume_hm3"] for point in json.loads(run("Head curve"))["head_curve"]]
    assert volumes_hm3 == pytest.approx([0, 7, 14, 21], abs=0.5)


def test_power_surface_has_the_slope_at_the_middle_head(run):
    plane = json.loads(run("Power surface"))["plane"]
    assert plane["mw_per_m3s"] == pytest.approx(0.92 * 0.00981 * 135.5, abs=1e-5)
