"""The requests of the case study, and their results."""

import json
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection
from itertools import pairwise
from random import Random
from urllib.parse import urlsplit

from scripts.case_study.year import PEAK_LOAD_MW, SEED, Json, tana_day

SOLAR_SIZES_MW = [0, 3, 10, 30, 100, 714]
HYDRO_RATING_MW = 595
PRICE_PER_MWH = 35
# The paper says only that it is the same at every plant.
START_COST = 100
POWER_NOISE_MW, HEAD_NOISE_M, GAP_SHARE = 0.3, 0.002, 0.05


@dataclass(frozen=True)
class Client:
    url: str

    def call(self, path: str, body: Json | None = None) -> Json:
        with closing(HTTPConnection(urlsplit(self.url).netloc)) as connection:
            method, text = ("GET", None) if body is None else ("POST", json.dumps(body))
            connection.request(method, f"/v1/{path}", text)
            response = connection.getresponse()
            answer: Json = json.load(response)
        if response.status >= 300:
            raise RuntimeError(f"/v1/{path} answered {response.status}: {answer}")
        return answer

    def solve(self, route: str, body: Json) -> Json:
        """A figure from a search that did not finish would not be the same on the next run."""
        print(f"POST /v1/{route}", flush=True)
        job = self.call(route, body)
        while job["status"] in ("queued", "running"):
            job = self.call(f"jobs/{job['id']}?wait=20")
        if job["outcome"] != "optimal":
            raise RuntimeError(f"/v1/{route} did not end as optimal: {job}")
        return self.call(f"jobs/{job['id']}/result")


@dataclass(frozen=True)
class Runs:
    year: Json
    exact: Json
    # By objective and hours of lookahead. The first is `exact`.
    foresight: dict[tuple[str, int], Json]
    # Proportional, exact, and the paper's LP under each envelope.
    methods: Json
    objectives: Json
    solar: Json
    # With the load raised to the hydro rating: no solar, and the most.
    raised: Json
    raised_first_day: Json
    hosting: Json
    hosting_with_solar: Json
    travel_times: list[Json]
    surface: Json


def run_all(client: Client, year: Json) -> Runs:
    def compare(request: Json, variants: dict[str, Json]) -> Json:
        named = [{"name": name} | changes for name, changes in variants.items()]
        return client.solve("compare", request | {"variants": named})

    rule = {"objective": {"kind": "proportional"}}
    relaxed = {f"relaxed, {box}": {"method": "relaxed", "envelope": box} for box in ("limits", "reachable")}
    solar = {f"{mw} MW": {"solar_capacity_mw": mw} for mw in SOLAR_SIZES_MW}
    raised = {name: solar[name] | {"load_scale": HYDRO_RATING_MW / PEAK_LOAD_MW} for name in ("0 MW", "714 MW")}
    plants = year["cascade"]["plants"]
    records = gauged(plants, client.solve("simulate", year | rule))
    foresight = {
        (kind, hours): client.solve("simulate", year | {"objective": {"kind": kind}, "lookahead_steps": hours})
        for kind in ("max_head", "max_energy")
        for hours in (0, 24)
    }
    return Runs(
        year=year,
        exact=foresight["max_head", 0],
        foresight=foresight,
        methods=compare(year, {"proportional": rule, "exact": {}} | relaxed),
        objectives=compare(priced_day(), objectives(plants)),
        solar=compare(year, solar),
        raised=compare(year, raised),
        raised_first_day=client.solve("dispatch", raised_first_day(year)),
        hosting=client.solve("hosting-capacity", year),
        hosting_with_solar=client.solve("hosting-capacity", with_most_solar(year)),
        travel_times=[
            client.call("calibrate/travel-time", {"upstream": upper, "downstream": lower})
            for upper, lower in pairwise(records)
        ],
        surface=client.call("calibrate/power-surface", {"plant": plants[2]}),
    )


def priced_day() -> Json:
    day = tana_day()
    day["forecast"]["price_per_mwh"] = PRICE_PER_MWH
    for plant in day["cascade"]["plants"]:
        plant["start_cost"] = START_COST
    return day


def objectives(plants: list[Json]) -> dict[str, Json]:
    def revenue(per_hm3: float) -> Json:
        return {"objective": {"kind": "revenue", "water_value_per_hm3": {plant["id"]: per_hm3 for plant in plants}}}

    return {
        "C-i: revenue": revenue(0),
        "C-ii: water at 0.004 per hm³": revenue(0.004),
        "C-ii: water at 0.004 per m³": revenue(4000),
        "C-iii: highest heads": {},
    }


def raised_first_day(year: Json) -> Json:
    day = first_steps(year, 24)
    day["forecast"]["load_mw"] = [mw * HYDRO_RATING_MW / PEAK_LOAD_MW for mw in day["forecast"]["load_mw"]]
    return with_most_solar(day)


def with_most_solar(request: Json) -> Json:
    return request | {"cascade": request["cascade"] | {"solar_capacity_mw": max(SOLAR_SIZES_MW)}}


def first_steps(request: Json, steps: int) -> Json:
    def cut(series: Json) -> Json:
        return {name: cut(value) if isinstance(value, dict) else value[:steps] for name, value in series.items()}

    return request | {"forecast": cut(request["forecast"])}


def gauged(plants: list[Json], result: Json) -> list[Json]:
    """What each plant's meters would have recorded of a schedule."""
    random = Random(SEED)

    def read(values: list[float], noise: float) -> list[float | None]:
        return [None if random.random() < GAP_SHARE else random.gauss(value, noise) for value in values]

    return [
        {
            "power_mw": read(row["power_mw"], POWER_NOISE_MW),
            "head_m": read(row["head_m"], HEAD_NOISE_M),
            "spill_m3s": row["spill_m3s"],
            "efficiency": plant["efficiency"],
            "head_curve": plant["head_curve"],
        }
        for plant, row in zip(plants, result["plants"], strict=True)
    ]
