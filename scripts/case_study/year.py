"""A synthetic year for the Tana cascade. From the paper: the plants, the start, 10,068 MWh a day and a 500 MW peak.

All else is assumed here, once, and was not adjusted to the results. `python -m scripts.case_study.year` writes
examples/tana-year.json.
"""

import json
import math
import re
from datetime import date, timedelta
from random import Random
from typing import Any

from benches.service import ROOT

Json = dict[str, Any]

SEED = 2019
FIRST_DAY = date(2025, 7, 1)
DAYS = [FIRST_DAY + timedelta(days) for days in range(365)]
PATH = ROOT / "examples/tana-year.json"

DAILY_LOAD_MWH = 10_068
PEAK_LOAD_MW = 500
# The water that would make a few percent more energy than the load takes, if none were spilt.
MEAN_INFLOW_M3S = 120
INFLOW_SHARES = {"masinga": 0.70, "kamburu": 0.25, "kiambere": 0.05}
# The long and the short rains: the wettest day, the spread in days, and the chance of rain on that day.
RAINY_SEASONS = [(date(2026, 4, 22), 24, 0.85), (date(2025, 11, 12), 20, 0.7)]


def bell(distance: float, spread: float) -> float:
    return math.exp(-0.5 * (distance / spread) ** 2)


def daily_rain(random: Random) -> list[float]:
    """In units of an average rainy day."""
    chances = [0.08 + sum(top * bell((day - peak).days, wide) for peak, wide, top in RAINY_SEASONS) for day in DAYS]
    return [random.expovariate(1) if random.random() < chance else 0.0 for chance in chances]


def inflow_m3s(rain: list[float]) -> list[float]:
    """The rain drains hour by hour through two stores: run-off within days, and groundwater over months."""
    quick, slow, flows = 0.1, 0.4, []
    for today in (today for today in rain for _ in range(24)):
        quick += (today - quick) / (6 * 24)
        slow += (today - slow) / (120 * 24)
        flows.append(quick + slow)
    scale = MEAN_INFLOW_M3S * len(flows) / sum(flows)
    return [scale * flow for flow in flows]


def solar_capacity_factor(rain: list[float], random: Random) -> list[float]:
    """Twelve hours of sun all year, as at the equator, dimmed by the day's rain and by passing cloud."""
    factors = []
    for today in rain:
        clearness = random.uniform(0.85, 1) * (0.75 * math.exp(-0.25 * today) if today else 1)
        sun = (max(math.sin(math.pi * (hour - 6) / 12), 0) for hour in range(24))
        factors += [0.85 * height * clearness * random.uniform(0.9, 1) for height in sun]
    return factors


def load_mw(random: Random) -> list[float]:
    """A working day with an evening peak, lower at weekends, stretched to the paper's mean and peak."""
    shape, drift = [], 0.0
    for day, hour in ((day, hour) for day in DAYS for hour in range(24)):
        drift = 0.9 * drift + random.gauss(0, 0.006)
        work = (0.24, 0.24, 0.24, 0.24, 0.24, 0.19, 0.12)[day.weekday()] * math.exp(-(((hour - 13) / 7.5) ** 6))
        shape.append(work + 0.3 * bell(hour - 20, 1.5) + drift)
    mean_mw, mean, peak = DAILY_LOAD_MWH / 24, sum(shape) / len(shape), max(shape)
    return [mean_mw + (PEAK_LOAD_MW - mean_mw) * (value - mean) / (peak - mean) for value in shape]


def tana_day() -> Json:
    day: Json = json.loads((ROOT / "examples/tana-day.json").read_text())
    return day


def tana_year() -> Json:
    random, day = Random(SEED), tana_day()
    rain = daily_rain(random)
    inflow = inflow_m3s(rain)
    flowing = {name: state | {"past_discharge_m3s": 90} for name, state in day["initial"].items() if len(state) > 1}
    return {
        "cascade": {"name": "Tana, a synthetic year", "solar_capacity_mw": 0, "plants": day["cascade"]["plants"]},
        "start": f"{FIRST_DAY}T00:00:00+03:00",
        "initial": day["initial"] | flowing,
        "forecast": {
            "load_mw": [round(mw, 1) for mw in load_mw(random)],
            "solar_capacity_factor": [round(factor, 3) or 0 for factor in solar_capacity_factor(rain, random)],
            "inflow_m3s": {name: [round(share * flow, 1) for flow in inflow] for name, share in INFLOW_SHARES.items()},
        },
    }


def as_text(request: Json) -> str:
    """Indented, but with each series on one line."""
    text = json.dumps(request, indent=1)
    return re.sub(r"\[[\d\s.,]+\]", lambda series: "".join(series[0].split()), text) + "\n"


if __name__ == "__main__":
    PATH.write_text(as_text(tana_year()))
