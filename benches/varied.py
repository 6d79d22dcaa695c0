"""Days that vary as real ones do, around a cascade with units: their median time, and their worst."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from statistics import median, quantiles

from benches import forebay
from benches.generate import generate
from benches.model import Json
from benches.scale import OVERRUN_S, linprog_unit
from benches.tables import print_table, ratio


def run(count: int, time_limit_s: float) -> None:
    print_days(f"{count} varied days of 13 units", map(varied, range(count)), time_limit_s)


def print_days(title: str, requests: Iterable[Json], time_limit_s: float) -> None:
    """Each day takes turns with `linprog`, and is counted in the units of its own turn."""
    times, endings = [], Counter[str]()
    for request in requests:
        options = {"allow_shortfall": True, "best_effort": True, "time_limit_s": time_limit_s}
        runs = forebay.in_process("dispatch", request | {"options": options}, 1, time_limit_s + OVERRUN_S)
        times.append(runs.seconds[0] / linprog_unit())
        endings[f"{runs.result['outcome']} ({runs.result['solver']['termination']})"] += 1
    figures = [median(times), quantiles(times, n=20, method="inclusive")[-1], max(times)]
    outcomes = ", ".join(f"{count} {ending}" for ending, count in endings.most_common())
    print_table(
        f"{title}, ÷ `linprog`", ["median", "95th percentile", "worst", "outcomes"], [[*map(ratio, figures), outcomes]]
    )


def varied(seed: int) -> Json:
    """Other loads, inflows and levels; at times reserves, an outage, shorter steps or a lookahead."""
    rng, request = random.Random(seed), generate(5, 24, 1 + seed % 4, with_units=True)[0]
    plants, forecast = request["cascade"]["plants"], request["forecast"]
    forecast["load_mw"] = scaled(forecast["load_mw"], rng.uniform(0.6, 1.3))
    wetness = rng.uniform(2, 5) if rng.random() < 0.25 else rng.uniform(0.3, 1.5)
    forecast["inflow_m3s"] = {name: scaled(series, wetness) for name, series in forecast["inflow_m3s"].items()}
    for plant in plants if rng.random() < 0.6 else []:
        fill = rng.uniform(*rng.choice([(0.02, 0.12), (0.2, 0.8), (0.93, 1)]))
        request["initial"][plant["id"]]["volume_hm3"] = round(fill * plant["max_volume_hm3"], 3)
    if rng.random() < 0.3:
        forecast["reserve_up_mw"] = scaled(forecast["load_mw"], 0.1)
    if rng.random() < 0.4:
        begins = datetime.fromisoformat(request["start"]) + timedelta(hours=rng.randrange(40) / 2)
        period = {"from": begins.isoformat(), "until": (begins + timedelta(hours=rng.choice([2, 8, 24]))).isoformat()}
        request["outages"] = [{"id": rng.choice(rng.choice(plants)["units"])["id"], **period}]
    parts = rng.choices([1, 2, 4], [7, 2, 1])[0]
    for holder in [forecast, forecast["inflow_m3s"]]:
        holder.update(
            {name: list(repeated(series, parts)) for name, series in holder.items() if isinstance(series, list)}
        )
    lookahead_steps = 24 * parts if parts < 4 and rng.random() < 0.25 else 0
    return request | {"step_minutes": 60 // parts, "lookahead_steps": lookahead_steps}


def scaled(series: list[float], factor: float) -> list[float]:
    return [round(value * factor, 2) for value in series]


def repeated(series: list[float], times: int) -> Iterator[float]:
    return (value for value in series for _ in range(times))
