"""The cascades with units, and the cells of the benchmarks' tables."""

import numpy as np
import pytest

from benches.forebay import example, over_http
from benches.generate import MOST_LOADING, generate
from benches.scale import gap, power_error
from benches.service import serving


@pytest.fixture(scope="module")
def solve():
    with serving() as service:
        yield lambda request: over_http(service, "dispatch", request, 1).result


@pytest.mark.parametrize(("plants", "steps"), [(5, 24), (5, 168), (50, 24), (50, 168)])
def test_the_rule_that_makes_the_load_runs_each_unit_above_its_rough_zone(plants, steps):
    request, known = generate(plants, steps, with_units=True)
    specs = request["cascade"]["plants"]
    assert sum(len(plant["units"]) for plant in specs) == 13 * plants // 5
    for plant, power_mw, discharge_m3s in zip(specs, known.power_mw, known.discharge_m3s, strict=True):
        unit = plant["units"][0]
        running = np.ceil(discharge_m3s / (MOST_LOADING * unit["max_discharge_m3s"]))
        assert running.max() <= len(plant["units"])
        assert unit["forbidden_mw"][0][1] <= (power_mw / running).min()
        assert (power_mw / running).max() <= unit["max_power_mw"]


def test_a_cascade_with_units_has_a_gap_but_no_power_error(solve):
    request, _ = generate(2, 6, with_units=True)
    result = solve(request)
    assert result["outcome"] == "optimal"
    share = (result["objective"]["bound"] - result["objective"]["value"]) / sum(result["system"]["hydro_mw"])
    assert gap(request, result) == f"{share:.3%} of energy"
    assert power_error(request, result) == "not replayed: units"


def test_a_day_with_a_lookahead_is_replayed_over_the_steps_that_it_keeps(solve):
    request = example("tana-day") | {"steps": 20, "lookahead_steps": 4}
    result = solve(request)
    assert float(power_error(request, result).removesuffix(" MW")) < 0.005
    assert gap(request, result).endswith(" mm")


def test_a_gap_in_revenue_is_a_share_of_the_sales_and_not_of_the_water_left():
    request = {"step_minutes": 30, "forecast": {"price_per_mwh": [10, 30]}}
    result = {"objective": {"kind": "revenue", "value": 1e9, "bound": 1e9 + 20}, "system": {"hydro_mw": [100, 100]}}
    assert gap(request, result) == "1.000% of sales"
