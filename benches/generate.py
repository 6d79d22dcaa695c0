"""Seeded river systems of any size: python -m benches.generate PLANTS STEPS [--units] > request.json

Each is feasible by construction. A plain operating rule is run through the physics, and its power becomes the load.
"""

import argparse
import json
import math
import random
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from benches.model import HM3_PER_M3S_H, Array, Case, Curve, Json, Plant, Schedule

PLANTS_PER_BASIN = 25
SOLAR_SHARE_OF_MEAN_HYDRO = 0.3
#: The operating rule steers each reservoir back to its starting volume over this time.
SETTLING_TIME_H = 48

#: Plant after plant, and round again: five plants have 13 units.
UNITS_PER_PLANT = [2, 3, 3, 3, 2]
#: A unit's efficiency as a share of its best, over its loading: its discharge as a share of its most.
UNIT_CURVE = Curve(np.array([0.15, 0.4, 0.6, 0.8, 1]), np.array([0.7, 0.89, 0.965, 1, 0.975]))
#: As shares of a unit's rating. The operating rule runs no unit below the zone's upper edge.
MIN_RUNNING, ROUGH_ZONE = 0.12, (0.17, 0.28)
#: The operating rule starts one more unit above this loading.
MOST_LOADING = 0.9


@dataclass
class Site:
    downstream: int | None
    local_inflow_m3s: float
    mean_flow_m3s: float = 0.0


def draw_rivers(rng: random.Random, count: int) -> list[Site]:
    """Basins of chains with tributaries. A site's downstream neighbour always comes before it."""
    sites: list[Site] = []
    for i in range(count):
        mouth = i - i % PLANTS_PER_BASIN
        downstream = None if i == mouth else i - 1 if rng.random() < 0.7 else rng.randrange(mouth, i)
        sites.append(Site(downstream, rng.uniform(2, 25)))
    fed = {site.downstream for site in sites}
    for i, site in reversed(list(enumerate(sites))):
        if i not in fed:
            site.local_inflow_m3s = rng.uniform(40, 200)
        site.mean_flow_m3s += site.local_inflow_m3s
        if site.downstream is not None:
            sites[site.downstream].mean_flow_m3s += site.mean_flow_m3s
    return sites


def draw_plant(rng: random.Random, index: int, site: Site, headwater: bool) -> Json:
    seasonal = headwater or rng.random() < 0.2
    storage_h = 24 * rng.uniform(40, 250) if seasonal else rng.uniform(14, 100)
    volume_hm3 = round(site.mean_flow_m3s * storage_h * HM3_PER_M3S_H, 2)
    full_head_m = rng.uniform(25, 160)
    drawdown_m = full_head_m * (rng.uniform(0.15, 0.35) if seasonal else rng.uniform(0.03, 0.1))
    discharge_m3s = round(site.mean_flow_m3s * rng.uniform(1.9, 2.6), 1)
    efficiency, valley_shape = round(rng.uniform(0.87, 0.93), 3), rng.uniform(0.55, 0.85)
    plant: Json = {
        "id": plant_id(index),
        "max_volume_hm3": volume_hm3,
        "head_curve": [
            {"volume_hm3": round(fill * volume_hm3, 4), "head_m": round(full_head_m - drawdown_m * drop, 3)}
            for fill, drop in ((fill, 1 - fill**valley_shape) for fill in (0, 0.25, 0.6, 1))
        ],
        "max_discharge_m3s": discharge_m3s,
        "efficiency": efficiency,
        "spillway": rng.choice(["gated", "overflow"]),
    }
    if site.downstream is not None:
        plant |= {"downstream": plant_id(site.downstream), "travel_time_h": rng.choice([0, 0.5, 1, 2, 3.5, 6, 12])}
    if rng.random() < 0.5:
        rise_m = rng.uniform(0.5, 2)
        plant["head_loss_s2_per_m5"] = float(f"{0.015 * full_head_m / discharge_m3s**2:.3g}")
        plant["tailwater_curve"] = [
            {"release_m3s": round(share * discharge_m3s, 1), "rise_m": round(rise_m * share**0.7, 3)}
            for share in (0, 0.5, 1, 3)
        ]
    if rng.random() < 0.3:
        plant["min_release_m3s"] = round(0.1 * site.mean_flow_m3s, 1)
    rating_mw = 0.95 * Plant.read(plant | {"max_power_mw": 0}).true_power_mw(volume_hm3, discharge_m3s, 0)
    return plant | {"max_power_mw": round(rating_mw, 1), "ramp_mw_per_h": round(rating_mw * rng.uniform(0.5, 0.9), 1)}


def split_into_units(plant: Json, count: int) -> Json:
    own = ("efficiency", "max_discharge_m3s", "max_power_mw")
    best, discharge_m3s, rating_mw = plant[own[0]], plant[own[1]] / count, plant[own[2]] / count
    unit = {
        "max_discharge_m3s": discharge_m3s,
        "max_power_mw": rating_mw,
        "min_running_mw": MIN_RUNNING * rating_mw,
        "forbidden_mw": [[edge * rating_mw for edge in ROUGH_ZONE]],
        "efficiency": [
            {"discharge_m3s": loading * discharge_m3s, "efficiency": share * best}
            for loading, share in zip(UNIT_CURVE.x.tolist(), UNIT_CURVE.y.tolist(), strict=True)
        ],
    }
    units = [{"id": f"{plant['id']}-unit-{number + 1}"} | unit for number in range(count)]
    return {field: value for field, value in plant.items() if field not in own} | {"units": units}


def share_of_best_efficiency(plant: Json, discharge_m3s: Array) -> Array:
    """Under the operating rule, which runs as few of the plant's units as it can, and loads them alike."""
    full_units = discharge_m3s / plant["units"][0]["max_discharge_m3s"]
    running = np.clip(np.ceil(full_units / MOST_LOADING), 1, len(plant["units"]))
    share: Array = UNIT_CURVE.at(full_units / running)
    return share


def plant_id(index: int) -> str:
    return f"plant-{index + 1}"


def draw_days(rng: random.Random, steps: int) -> tuple[Array, Array]:
    """Hourly demand with an evening peak and quieter weekends, and sun under each day's cloud; both around 1."""
    day, hour = np.divmod(np.arange(steps), 24)
    demand = 0.85 + 0.22 * np.exp(-(((hour - 11) / 4.5) ** 2)) + 0.35 * np.exp(-(((hour - 19.5) / 2.2) ** 2))
    demand *= np.where(day % 7 >= 5, 0.92, 1.02)
    clearness = np.array([rng.uniform(0.5, 1) for _ in range(day[-1] + 1)])
    return demand, np.maximum(np.sin(math.pi * (hour - 6) / 12), 0) * clearness[day]


def follow_demand(case: Case, sites: list[Site], shape: Array) -> Array:
    """Discharges under the operating rule: every plant passes its river's mean flow, in the shape of the demand."""
    discharge_m3s = np.zeros((len(sites), case.steps))
    no_spill = np.zeros_like(discharge_m3s)
    for i, site in reversed(list(enumerate(sites))):
        inflow_m3s = case.inflow_m3s[i] + case.arrivals_m3s(discharge_m3s, no_spill)[i]
        surplus_m3s_h = 0.0
        for step in range(case.steps):
            discharge_m3s[i, step] = site.mean_flow_m3s * shape[step] + surplus_m3s_h / SETTLING_TIME_H
            surplus_m3s_h += inflow_m3s[step] - discharge_m3s[i, step]
    return discharge_m3s


def generate(plant_count: int, steps: int, seed: int = 1, *, with_units: bool = False) -> tuple[Json, Schedule]:
    """An hourly request, and one schedule that serves it. The cascade does not depend on `steps`."""
    rng = random.Random(seed)
    sites = draw_rivers(rng, plant_count)
    fed = {site.downstream for site in sites}
    plants = [draw_plant(rng, i, site, headwater=i not in fed) for i, site in enumerate(sites)]
    initial, inflow_m3s = {}, {}
    for plant, site in zip(plants, sites, strict=True):
        volume_hm3 = round(plant["max_volume_hm3"] * rng.uniform(0.4, 0.7), 3)
        initial[plant["id"]] = {"volume_hm3": volume_hm3, "past_discharge_m3s": round(site.mean_flow_m3s, 1)}
        weather = 1 + 0.12 * np.sin(2 * math.pi * (np.arange(steps) / rng.uniform(150, 400) + rng.random()))
        inflow_m3s[plant["id"]] = (site.local_inflow_m3s * weather).round(2).tolist()
    request: Json = {
        "cascade": {"name": f"Generated, {plant_count} plants", "plants": plants},
        "start": "2026-03-02T00:00:00Z",
        "initial": initial,
        "forecast": {"inflow_m3s": inflow_m3s},
    }

    case = Case.read(request)
    demand, sun = draw_days(rng, steps)
    solar = SOLAR_SHARE_OF_MEAN_HYDRO * sun
    discharge_m3s = follow_demand(case, sites, (demand - solar) / (demand - solar).mean())
    no_spill = np.zeros_like(discharge_m3s)
    _, power_mw = case.replay(discharge_m3s, no_spill)
    if with_units:
        plants[:] = map(split_into_units, plants, cycle(UNITS_PER_PLANT))
        power_mw *= np.array(list(map(share_of_best_efficiency, plants, discharge_m3s)))
        request["objective"] = {"kind": "max_energy"}
    hydro_mw = power_mw.sum(axis=0)
    solar_mw = (solar * hydro_mw.mean()).round(3)
    request["forecast"] |= {"load_mw": (hydro_mw + solar_mw).round(3).tolist(), "solar_mw": solar_mw.tolist()}
    return request, Schedule(power_mw, discharge_m3s, no_spill)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benches.generate", description=__doc__)
    parser.add_argument("plants", type=int)
    parser.add_argument("steps", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--units", action="store_true", help="give each plant two or three units, under max_energy")
    arguments = parser.parse_args()
    print(json.dumps(generate(arguments.plants, arguments.steps, arguments.seed, with_units=arguments.units)[0]))
