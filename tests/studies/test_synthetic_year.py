import json
from statistics import correlation, fmean

import pytest

from scripts.case_study.year import DAYS, PATH, tana_year

YEAR = tana_year()
FORECAST = YEAR["forecast"]


def daily(hours):
    return [fmean(hours[start : start + 24]) for start in range(0, len(hours), 24)]


def test_the_example_is_what_the_generator_makes():
    assert json.loads(PATH.read_text()) == YEAR, "Run: python -m scripts.case_study.year"


def test_the_load_has_the_papers_energy_and_peak_and_peaks_in_the_evening():
    load_mw = FORECAST["load_mw"]
    assert (24 * fmean(load_mw), max(load_mw)) == pytest.approx((10_068, 500), abs=0.1)
    assert 19 <= max(range(24), key=lambda hour: sum(load_mw[hour::24])) <= 21


def test_there_are_two_rainy_seasons_with_less_sun():
    inflow_m3s = daily(FORECAST["inflow_m3s"]["masinga"])
    july, november, february, may = (
        fmean(flow for day, flow in zip(DAYS, inflow_m3s, strict=True) if day.month == month) for month in (7, 11, 2, 5)
    )
    assert min(november, may) > 1.5 * max(july, february)
    assert correlation(inflow_m3s, daily(FORECAST["solar_capacity_factor"])) < -0.2
