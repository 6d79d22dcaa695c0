"""The Tana day in Forebay and in three other tools."""

from collections.abc import Callable
from statistics import median

from benches import forebay
from benches.model import Case, Schedule
from benches.peers import fixed_head
from benches.peers.ipopt import NonlinearModel
from benches.peers.paper_lp import PaperLp
from benches.service import serving
from benches.tables import duration, print_table, ratio

#: The tools take turns, so that a slow spell of the machine falls on all of them.
ROUNDS = 5
RUNS = 10

Timed = tuple[list[float], Schedule]


def run() -> None:
    request = forebay.example("tana-day")
    case = Case.read(request)
    ahead = request | {"lookahead_steps": case.steps}
    paper_lp, nonlinear = PaperLp(case), NonlinearModel(case)
    with serving() as service:
        tools: dict[str, Callable[[], Timed]] = {
            "Forebay, in process": lambda: ours(forebay.in_process("dispatch", request, 1 + RUNS)),
            "Forebay, with a day of lookahead": lambda: ours(forebay.in_process("dispatch", ahead, 1 + RUNS)),
            "Forebay, over HTTP and stored": lambda: ours(forebay.over_http(service, "dispatch", request, 1 + RUNS)),
            "The paper's LP, inside `linprog`": lambda: repeated(paper_lp.solve, 1 + RUNS),
            "The nonlinear model, inside Ipopt": lambda: repeated(nonlinear.solve, 1 + RUNS),
            "PyPSA at fixed head, in `optimize`": lambda: repeated(lambda: fixed_head.solve(case), 2),
        }
        rounds = [[solve() for solve in tools.values()] for _ in range(ROUNDS)]

    # The first run of each turn warms the caches, and is left out.
    times_s = [median(s for seconds, _ in turns for s in seconds[1:]) for turns in zip(*rounds, strict=True)]
    forebay_s, _, _, linprog_s, _, _ = times_s
    rows = [
        [name, duration(s), ratio(s / linprog_s), ratio(s / forebay_s), *quality(case, schedule)]
        for name, s, (_, schedule) in zip(tools, times_s, rounds[-1], strict=True)
    ]
    print_table("The Tana day", ["tool", "time", "÷ `linprog`", "÷ Forebay", "sum of heads", "power error"], rows)


def quality(case: Case, schedule: Schedule) -> list[str]:
    return [f"{case.sum_of_heads_m(schedule):.3f} m", f"{case.power_error_mw(schedule):.4f} MW"]


def ours(runs: forebay.Runs) -> Timed:
    return runs.seconds, Schedule.read(runs.result)


def repeated(solve: Callable[[], tuple[float, Schedule]], runs: int) -> Timed:
    answers = [solve() for _ in range(runs)]
    return [seconds for seconds, _ in answers], answers[-1][1]
