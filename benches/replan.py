"""A day with units, planned and then planned again from 10:00, as a control room does it."""

import json
import time
from contextlib import closing
from http.client import HTTPConnection
from statistics import median

from benches import forebay
from benches.generate import generate
from benches.model import Json
from benches.service import serving
from benches.tables import duration, print_table, ratio

PLANTS = 5
AGAIN_FROM_STEP = 10
#: The plans take turns, so that a slow spell of the machine falls on all of them.
ROUNDS = 5


def run() -> None:
    day, _ = generate(PLANTS, 24, with_units=True)
    with serving() as service, closing(forebay.connect(service)) as connection:
        _, first = planned(connection, day)
        again = {key: day[key] for key in ("cascade", "objective")} | {
            "after": first["id"],
            "start": first["result"]["time"][AGAIN_FROM_STEP],
            "forecast": rest_of(day["forecast"]),
        }
        requests = {
            "The first plan": day,
            "Again from 10:00": again,
            "Afresh from 10:00": again | {"planned_running": {}},
        }
        rounds = [[planned(connection, request) for request in requests.values()] for _ in range(ROUNDS)]

    times_s = [median(seconds for seconds, _ in turns) for turns in zip(*rounds, strict=True)]
    rows = [
        [name, duration(seconds), ratio(times_s[0] / seconds), str(flips(first["result"], job["result"]))]
        for name, seconds, (_, job) in zip(requests, times_s, rounds[-1], strict=True)
    ]
    title = f"Planning again, with {len(powers_mw(first['result']))} units, over HTTP"
    print_table(title, ["plan", "time", "times as quick", "unit-hours flipped"], rows)


def planned(connection: HTTPConnection, request: Json) -> tuple[float, Json]:
    """The seconds that a job took, and the job."""
    body, start = json.dumps(request).encode(), time.perf_counter()
    answer = forebay.call(connection, f"/v1/dispatch?wait={forebay.LONGEST_WAIT_S}", body)
    seconds, job = time.perf_counter() - start, json.loads(answer)
    if job["status"] != "succeeded" or not job["result"]["physical"]:
        raise forebay.RefusedError(f"The job has no schedule: {answer[:500]!r}")
    return seconds, job


def rest_of(series: Json) -> Json:
    return {key: rest_of(each) if isinstance(each, dict) else each[AGAIN_FROM_STEP:] for key, each in series.items()}


def powers_mw(result: Json) -> list[list[float]]:
    return [unit["power_mw"] for plant in result["plants"] for unit in plant["units"]]


def flips(first: Json, later: Json) -> int:
    """The unit-hours in which one plan runs a unit and the other does not. Both end together."""
    units = zip(powers_mw(first), powers_mw(later), strict=True)
    return sum((a > 0) != (b > 0) for old, new in units for a, b in zip(old[-len(new) :], new, strict=True))
