"""A rolling year in Forebay and in `linprog`, and ten years against one."""

from dataclasses import replace
from statistics import median
from typing import Any

from benches import forebay
from benches.model import Case, Json, Schedule
from benches.peers.paper_lp import solve_rolling
from benches.service import serving
from benches.tables import duration, megabytes, print_table, ratio

TURNS = 3


def run(request: Json) -> None:
    case = Case.read(request)
    decade_request = request | {"forecast": repeat_series(request["forecast"], 10)}
    with serving() as service:
        # The three take turns, so that a slow spell of the machine falls on all of them.
        turns = [
            (
                forebay.over_http(service, "simulate", request, 1),
                forebay.in_process("simulate", request, 1),
                solve_rolling(case, window_steps=round(24 / case.step_h)),
            )
            for _ in range(TURNS)
        ]
    served, year, (_, relaxed) = turns[-1]
    served = replace(served, seconds=[turn[0].seconds[0] for turn in turns])
    year = replace(year, seconds=[turn[1].seconds[0] for turn in turns])
    linprog_s = median(turn[2][0] for turn in turns)
    decade = forebay.in_process("simulate", decade_request, 1)

    def row(name: str, seconds: float, memory_mb: float | None, schedule: Schedule) -> list[str]:
        mean_head_m = case.sum_of_heads_m(schedule) / schedule.power_mw.size
        quality = [f"{mean_head_m:.3f} m", f"{case.power_error_mw(schedule):.4f} MW"]
        return [name, duration(seconds), ratio(linprog_s / seconds), megabytes(memory_mb), *quality]

    ours = {"Forebay, over HTTP and stored": served, "Forebay, in process": year}
    rows = [row(name, median(r.seconds), r.peak_memory_mb, Schedule.read(r.result)) for name, r in ours.items()]
    rows.append(row("The paper's LP, inside `linprog`", linprog_s, None, relaxed))
    print_table("The Tana year", ["tool", "time", "times faster", "peak memory", "mean head", "power error"], rows)

    def growth(runs: forebay.Runs) -> list[str]:
        seconds = median(runs.seconds)
        effort = [duration(seconds), ratio(seconds / median(year.seconds)), megabytes(runs.peak_memory_mb)]
        return [
            f"{len(runs.result['windows'])}",
            runs.result["outcome"],
            f"{runs.result['solver']['lp_count']}",
            *effort,
        ]

    columns = ["days", "outcome", "LPs", "time", "÷ one year", "peak memory"]
    print_table("Ten years against one, in process", columns, [growth(year), growth(decade)])


def repeat_series(value: Any, times: int) -> Any:
    if isinstance(value, dict):
        return {name: repeat_series(series, times) for name, series in value.items()}
    return value * times if isinstance(value, list) else value
