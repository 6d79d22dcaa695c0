"""How soon a job ends after its time limit or a cancel, up to the largest sizes that the default limits admit."""

import json
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime

from benches import forebay
from benches.generate import generate
from benches.model import Json
from benches.service import Service, serving
from benches.tables import duration, print_table

#: Plants, steps, and whether the plants have units, which make the solver branch.
SIZES = [
    (5, 168, True),
    (50, 168, True),
    (50, 1_000, True),
    (500, 672, False),
    (2_000, 250, False),
    (1, 500_000, False),
]
#: Early in the solve, and well into it.
MOMENTS_S = [2, 10]


def call(service: Service, path: str, body: Json | None = None) -> Json:
    with closing(forebay.connect(service)) as connection:
        answer: Json = json.loads(forebay.call(connection, path, None if body is None else json.dumps(body).encode()))
    return answer


def after_the_limit(service: Service, request: Json, limit_s: float) -> str:
    """From the job's own times, so it includes reading the request and storing the result."""
    job = call(service, "/v1/dispatch?wait=120", request | {"options": {"time_limit_s": limit_s}})
    taken = datetime.fromisoformat(job["finished_at"]) - datetime.fromisoformat(job["started_at"])
    late_s = taken.total_seconds() - limit_s
    return f"{duration(late_s) if late_s > 0 else 'in time'}, {job['outcome']}"


def after_a_cancel(service: Service, request: Json, moment_s: float) -> str:
    """Until the only worker has finished a Tana day."""
    job = call(service, "/v1/dispatch", request)
    time.sleep(moment_s)
    if call(service, f"/v1/jobs/{job['id']}")["status"] == "succeeded":
        return "ended before"
    start = time.perf_counter()
    call(service, f"/v1/jobs/{job['id']}/cancel", {})
    call(service, "/v1/dispatch?wait=120", forebay.example("tana-day"))
    return duration(time.perf_counter() - start)


def run() -> None:
    def rows() -> Iterator[list[str]]:
        for plants, steps, with_units in SIZES:
            request, _ = generate(plants, steps, with_units=with_units)
            with serving(workers=1) as service:
                late = [
                    measure(service, request, at) for measure in (after_the_limit, after_a_cancel) for at in MOMENTS_S
                ]
            yield [f"{plants:,} × {steps:,}{', with units' if with_units else ''}", *late]

    columns = [f"{event} {moment_s} s" for event in ("a limit of", "a cancel after") for moment_s in MOMENTS_S]
    print_table("How late a job ends, over HTTP", ["plants × steps", *columns], rows())
