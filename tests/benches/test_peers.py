"""The benchmarks' own model against Forebay. They share no code, so each checks the other."""

import pytest

from benches.forebay import example, over_http
from benches.generate import generate
from benches.model import Case, Schedule
from benches.peers.paper_lp import PaperLp, solve_rolling
from benches.service import serving

AS_IN_THE_PAPER = {"options": {"method": "relaxed", "envelope": "limits"}}


@pytest.fixture(scope="module")
def solve():
    with serving() as service:
        yield lambda request, kind="dispatch": over_http(service, kind, request, 1).result


@pytest.mark.parametrize("delay_h", [2, 3.2])
def test_linprog_and_the_relaxed_method_solve_one_lp(solve, delay_h):
    request = example("tana-day")
    request["cascade"]["plants"][0]["travel_time_h"] = delay_h
    request["initial"]["masinga"] |= {"past_discharge_m3s": [10, 20, 30, 40], "power_mw": 0}
    case, result = Case.read(request), solve(request | AS_IN_THE_PAPER)
    _, schedule = PaperLp(case).solve()
    assert result["objective"]["value"] == pytest.approx(case.sum_of_heads_m(schedule), abs=1e-3)
    error_mw = case.power_error_mw(Schedule.read(result))
    assert result["schedule_error"]["max_total_mw"] == pytest.approx(error_mw, abs=1e-3)


@pytest.mark.parametrize("past_step_minutes", [15, 90])
def test_both_resample_past_flows_alike(solve, past_step_minutes):
    request = example("tana-day")
    request["initial"]["kindaruma"] |= {"past_discharge_m3s": list(range(0, 240, 15))}
    request["initial"]["kindaruma"] |= {"past_step_minutes": past_step_minutes}
    result = solve(request)
    schedule = Schedule.read(result)
    volume_hm3, _ = Case.read(request).replay(schedule.discharge_m3s, schedule.spill_m3s)
    assert result["plants"][-1]["volume_hm3"] == pytest.approx(volume_hm3[-1], abs=1e-4)


def test_both_roll_alike_from_day_to_day(solve):
    request = example("tana-day")
    request["forecast"]["load_mw"] *= 3
    case = Case.read(request)
    _, schedule = solve_rolling(case, 24)
    value = solve(request | AS_IN_THE_PAPER, "simulate")["objective"]["value"]
    assert value == pytest.approx(case.sum_of_heads_m(schedule), abs=0.01)


@pytest.mark.parametrize(("plants", "steps", "seed"), [(5, 24, 1), (5, 48, 2), (12, 24, 3)])
def test_a_generated_cascade_is_solved_at_least_as_well_as_it_was_made(solve, plants, steps, seed):
    request, known = generate(plants, steps, seed)
    case, result = Case.read(request), solve(request)
    assert result["outcome"] == "optimal"
    assert case.power_error_mw(Schedule.read(result)) < 0.001 * plants
    assert result["objective"]["value"] >= case.sum_of_heads_m(known)
