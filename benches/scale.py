"""How time and memory grow with a dispatch's size: generated cascades, or any request files."""

import json
import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from statistics import median

from benches import forebay
from benches.generate import generate
from benches.model import Case, Json, Schedule, without_nulls
from benches.peers.paper_lp import PaperLp
from benches.tables import duration, megabytes, print_table, ratio

#: A request faster than this is run again, for a median.
BRIEF_S = 1.0
#: What a run may take beyond its time limit before it is ended.
OVERRUN_S = 15


def run_generated(plant_counts: list[int], step_counts: list[int], time_limit_s: float) -> None:
    sizes = product(plant_counts, step_counts)
    requests = ((f"{plants} × {steps}", generate(plants, steps)[0]) for plants, steps in sizes)
    print_requests("Generated cascades, in process", "plants × steps", requests, time_limit_s)


def run_files(paths: list[Path], time_limit_s: float) -> None:
    requests = ((path.stem, without_nulls(json.loads(path.read_bytes()))) for path in paths)
    print_requests("Requests, in process", "request", requests, time_limit_s)


def print_requests(title: str, heading: str, requests: Iterable[tuple[str, Json]], time_limit_s: float) -> None:
    tana_day = PaperLp(Case.read(forebay.example("tana-day")))
    linprog_s = median(tana_day.solve()[0] for _ in range(21))

    def rows() -> Iterator[list[str]]:
        for name, request in requests:
            try:
                yield [name, *figures(request, time_limit_s, linprog_s)]
            except subprocess.TimeoutExpired as late:
                yield [name, "no answer", f"over {late.timeout:.0f} s"]
            except forebay.RefusedError as refusal:
                print(f"{name}: {refusal}", file=sys.stderr)
                yield [name, "refused"]

    columns = [heading, "outcome", "time", "÷ `linprog`", "a plant-step", "LPs", "peak memory", "gap", "power error"]
    print_table(f"{title} (`linprog` takes {duration(linprog_s)} for the Tana day)", columns, rows())


def figures(request: Json, time_limit_s: float, linprog_s: float) -> list[str]:
    request = request | {"options": {"time_limit_s": time_limit_s} | request.get("options", {})}
    first = forebay.in_process("dispatch", request, 1, request["options"]["time_limit_s"] + OVERRUN_S)
    seconds = median(
        forebay.in_process("dispatch", request, 5).seconds if first.seconds[0] < BRIEF_S else first.seconds
    )
    case, result = Case.read(request), first.result
    plant_steps = len(case.plants) * case.steps
    return [
        result["outcome"],
        duration(seconds),
        ratio(seconds / linprog_s),
        f"{1e6 * seconds / plant_steps:.0f} µs",
        f"{result['solver']['lp_count']}",
        megabytes(first.peak_memory_mb),
        gap(result["objective"], plant_steps),
        f"{case.power_error_mw(Schedule.read(result)):.4f} MW" if result["plants"] else "–",
    ]


def gap(objective: Json, plant_steps: int) -> str:
    """From the value to its proven bound: in mean head, or as a share of revenue."""
    if objective["value"] is None or objective["bound"] is None:
        return "–"
    left = objective["bound"] - objective["value"]
    if objective["kind"] == "revenue":
        return f"{left / max(abs(objective['bound']), 1):.4%}"
    return f"{1000 * left / plant_steps:.1f} mm"
