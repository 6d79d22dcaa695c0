"""How time and memory grow with a dispatch's size: generated cascades, or any request files."""

import json
import math
import subprocess
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from pathlib import Path
from statistics import median

from benches import forebay
from benches.generate import UNITS_PER_PLANT, generate
from benches.model import Case, Json, Schedule, fields_not_replayed, read_series, step_count, without_nulls
from benches.peers.paper_lp import PaperLp
from benches.tables import duration, megabytes, print_table, ratio

#: A request faster than this is run again, for a median.
BRIEF_S = 1.0
#: What a run may take beyond its time limit before it is ended.
OVERRUN_S = 15
#: One cascade's time is too much a matter of luck for a ratio.
SEEDS = [1, 2, 3, 4]


def run_generated(plant_counts: list[int], step_counts: list[int], time_limit_s: float) -> None:
    sizes = product(plant_counts, step_counts)
    requests = ((f"{plants} × {steps}", generate(plants, steps)[0]) for plants, steps in sizes)
    print_requests("Generated cascades, in process", "plants × steps", requests, time_limit_s)


def run_units(unit_counts: list[int], step_counts: list[int], time_limit_s: float) -> None:
    def sized(units: int, steps: int) -> tuple[str, Json]:
        plant_count = math.ceil(units * len(UNITS_PER_PLANT) / sum(UNITS_PER_PLANT))
        request, _ = generate(plant_count, steps, with_units=True)
        return f"{sum(len(plant['units']) for plant in request['cascade']['plants'])} × {steps}", request

    requests = (sized(units, steps) for units, steps in product(unit_counts, step_counts))
    print_requests("Generated cascades with units, in process", "units × steps", requests, time_limit_s)


def run_horizons(step_counts: list[int], time_limit_s: float) -> None:
    """The horizons take turns, seed by seed, so that a slow spell of the machine falls on all of them."""
    try:
        turns = [[timed(generate(5, steps, seed)[0], time_limit_s) for steps in step_counts] for seed in SEEDS]
    except (subprocess.TimeoutExpired, forebay.RefusedError) as failure:
        print(f"Longer horizons: {failure}", file=sys.stderr)
        return
    sums_s = [sum(seconds for seconds, _ in runs) for runs in zip(*turns, strict=True)]
    outcomes = [", ".join(sorted({first.result["outcome"] for _, first in runs})) for runs in zip(*turns, strict=True)]
    rows = [
        [f"5 × {steps}", outcome, duration(sum_s), ratio(sum_s / sums_s[0])]
        for steps, outcome, sum_s in zip(step_counts, outcomes, sums_s, strict=True)
    ]
    columns = ["plants × steps", "outcomes", "time", "÷ the first row"]
    print_table(f"Longer horizons, summed over {len(SEEDS)} generated cascades", columns, rows)


def run_files(paths: list[Path], time_limit_s: float) -> None:
    requests = ((path.stem, without_nulls(json.loads(path.read_bytes()))) for path in paths)
    print_requests("Requests, in process", "request", requests, time_limit_s)


@cache
def tana_day() -> PaperLp:
    return PaperLp(Case.read(forebay.example("tana-day")))


def linprog_unit() -> float:
    """The seconds that `linprog` takes for the Tana day just now. Each request takes turns with it."""
    return median(tana_day().solve()[0] for _ in range(7))


def print_requests(title: str, heading: str, requests: Iterable[tuple[str, Json]], time_limit_s: float) -> None:
    def rows() -> Iterator[list[str]]:
        for name, request in requests:
            try:
                yield [name, *figures(request, time_limit_s)]
            except subprocess.TimeoutExpired as late:
                yield [name, "no answer", f"over {late.timeout:.0f} s"]
            except forebay.RefusedError as refusal:
                print(f"{name}: {refusal}", file=sys.stderr)
                yield [name, "refused"]

    columns = [heading, "outcome", "time", "÷ `linprog`", "a plant-step", "LPs", "peak memory", "gap", "power error"]
    print_table(title, columns, rows())


def timed(request: Json, time_limit_s: float) -> tuple[float, forebay.Runs]:
    """The seconds that a dispatch takes, and its first run."""
    request = request | {"options": {"time_limit_s": time_limit_s} | request.get("options", {})}
    first = forebay.in_process("dispatch", request, 1, request["options"]["time_limit_s"] + OVERRUN_S)
    runs = forebay.in_process("dispatch", request, 5) if first.seconds[0] < BRIEF_S else first
    return median(runs.seconds), first


def figures(request: Json, time_limit_s: float) -> list[str]:
    seconds, first = timed(request, time_limit_s)
    result = first.result
    plant_steps = len(request["cascade"]["plants"]) * (step_count(request) + request.get("lookahead_steps", 0))
    return [
        result["outcome"],
        duration(seconds),
        ratio(seconds / linprog_unit()),
        f"{1e6 * seconds / plant_steps:.0f} µs",
        f"{result['solver']['lp_count']}",
        megabytes(first.peak_memory_mb),
        gap(request, result),
        power_error(request, result),
    ]


def gap(request: Json, result: Json) -> str:
    """From the value to its proven bound: in mean head, or as a share of what the plants generate or sell."""
    plan, kind = result.get("lookahead") or result["objective"], result["objective"]["kind"]
    if plan["value"] is None or plan["bound"] is None:
        return "–"
    steps = step_count(request)
    left_a_step = (plan["bound"] - plan["value"]) / (steps + request.get("lookahead_steps", 0))
    if kind not in ("revenue", "max_energy"):
        return f"{1000 * left_a_step / len(result['plants']):.1f} mm"
    made_mwh = read_series(result["system"]["hydro_mw"], steps) * request.get("step_minutes", 60) / 60
    whole, name = made_mwh, "energy"
    if kind == "revenue":
        whole, name = made_mwh * read_series(request["forecast"]["price_per_mwh"], steps), "sales"
    return f"{left_a_step / whole.mean():.3%} of {name}" if whole.mean() > 0 else f"no {name}"


def power_error(request: Json, result: Json) -> str:
    if not result["plants"]:
        return "–"
    if unknown := fields_not_replayed(request):
        return f"not replayed: {', '.join(unknown)}"
    return f"{Case.read(request).power_error_mw(Schedule.read(result)):.4f} MW"
