"""Loads a throwaway service on loopback with Tana days, and prints a Markdown table. It stops by itself."""

import argparse
import asyncio
import json
import os
import random
import re
import statistics
import time
from collections.abc import Awaitable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from benches.forebay import example, in_process
from benches.model import Json
from benches.service import Service, serving
from benches.tables import duration, megabytes, print_table

LONGEST_S = 1800
POLL_EVERY_S = 0.02
# The loaded and the bare rate take turns, because a machine's speed drifts.
ROUNDS = 10
BARE_RUNS = 300
# One plant for one step, so that the queue is all that such a job costs.
TRIVIAL: Json = {
    "cascade": {
        "plants": [
            {
                "id": "weir",
                "head_curve": [{"volume_hm3": 0, "head_m": 10}],
                "efficiency": 0.9,
                "max_volume_hm3": 1,
                "max_discharge_m3s": 20,
                "max_power_mw": 2,
            }
        ]
    },
    "initial": {"weir": {"volume_hm3": 0.5}},
    "forecast": {"load_mw": [1]},
    "objective": {"kind": "proportional"},
}


@dataclass
class Connection:
    """Bare HTTP/1.1, because the clients share the cores with the workers and must take little from them."""

    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    @classmethod
    async def to(cls, service: Service) -> "Connection":
        address = urlsplit(service.url)
        return cls(*await asyncio.open_connection(address.hostname, address.port))

    async def call(self, method: str, path: str, body: bytes = b"") -> bytes:
        self.writer.write(
            f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body
        )
        head = await self.reader.readuntil(b"\r\n\r\n")
        length = re.search(rb"content-length: (\d+)", head)
        if length is None or not head.startswith(b"HTTP/1.1 200"):
            raise RuntimeError(f"{method} {path} was answered with {head!r}")
        return await self.reader.readexactly(int(length[1]))


@dataclass
class Load:
    ids: list[str] = field(default_factory=list)
    job_seconds: list[float] = field(default_factory=list)
    seconds: float = 0

    @property
    def rate(self) -> float:
        return len(self.ids) / self.seconds


async def submit(service: Service, request: Json, jobs: int, clients: int, load: Load) -> None:
    """Each client posts a job, waits for its result, and posts the next."""
    body, turns, start = json.dumps(request).encode(), iter(range(jobs)), time.perf_counter()

    async def client() -> None:
        connection = await Connection.to(service)
        for _ in turns:
            posted = time.perf_counter()
            job = json.loads(
                (await connection.call("POST", "/v1/dispatch?wait=120", body)).split(b',"result":')[0] + b"}"
            )
            if job["outcome"] not in ("optimal", "feasible"):
                raise RuntimeError(f"A job has no schedule: {job}")
            load.job_seconds.append(time.perf_counter() - posted)
            load.ids.append(job["id"])
        connection.writer.close()

    await asyncio.gather(*(client() for _ in range(clients)))
    load.seconds += time.perf_counter() - start


async def poll_during(work: Awaitable[None], service: Service, stored: list[str], dice: random.Random) -> list[float]:
    """The seconds that polls of random stored jobs take while the work goes on."""
    connection, task, polls = await Connection.to(service), asyncio.ensure_future(work), []
    while not task.done():
        start = time.perf_counter()
        await connection.call("GET", f"/v1/jobs/{dice.choice(stored)}")
        polls.append(time.perf_counter() - start)
        await asyncio.sleep(POLL_EVERY_S)
    await task
    connection.writer.close()
    return polls


def resident_mb(service: Service) -> float:
    return int(Path(f"/proc/{service.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


async def succeeded(service: Service) -> set[str]:
    connection, ids, cursor = await Connection.to(service), set[str](), ""
    while True:
        page = json.loads(await connection.call("GET", f"/v1/jobs?status=succeeded&limit=1000{cursor}"))
        ids.update(job["id"] for job in page["jobs"])
        if page["next_cursor"] is None:
            return ids
        cursor = f"&cursor={page['next_cursor']}"


def bare_rate(request: Json, workers: int) -> float:
    """Days a second from as many processes as there are workers, with no HTTP and no database."""
    with ThreadPoolExecutor(workers) as pool:
        runs = pool.map(lambda _: in_process("dispatch", request, BARE_RUNS), range(workers))
        return sum(len(run.seconds) / sum(run.seconds) for run in runs)


def spread(seconds: list[float]) -> str:
    percentiles = statistics.quantiles(seconds, n=100, method="inclusive")
    return ", ".join(duration(value) for value in (percentiles[49], percentiles[98], max(seconds)))


async def measure(service: Service, arguments: argparse.Namespace) -> list[list[str]]:
    day, fill, load = example("tana-day"), Load(), Load()
    await submit(service, TRIVIAL, arguments.stored, arguments.clients, fill)
    dice, bare_rates, polls, memory = random.Random(1), [bare_rate(day, arguments.workers)], [], []
    for turn in range(ROUNDS):
        days = len(range(turn, arguments.days, ROUNDS))
        polls += await poll_during(submit(service, day, days, arguments.clients, load), service, fill.ids, dice)
        memory.append(resident_mb(service))
        bare_rates.append(bare_rate(day, arguments.workers))
    bare = statistics.harmonic_mean(bare_rates)
    lost = arguments.stored + arguments.days - len(set(fill.ids + load.ids) & await succeeded(service))
    if lost:
        raise RuntimeError(f"{lost} jobs are lost")
    return [
        ["Jobs lost", str(lost)],
        ["Tana days a second", f"{load.rate:.0f}"],
        ["The same without the service", f"{bare:.0f}"],
        ["Share of that bare rate", f"{load.rate / bare:.0%}"],
        ["From post to result: median, 99th percentile, longest", spread(load.job_seconds)],
        ["Status poll: median, 99th percentile, longest", spread(polls)],
        [
            "Memory after a tenth, half and all of the run",
            ", ".join(megabytes(memory[ROUNDS // n - 1]) for n in (10, 2, 1)),
        ],
        ["Trivial jobs a second", f"{fill.rate:.0f}"],
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benches.load", description=__doc__)
    parser.add_argument("--days", type=int, default=10_000, help="Tana days to solve (10000)")
    parser.add_argument("--clients", type=int, default=32, help="clients at once (32)")
    parser.add_argument("--stored", type=int, default=100_000, help="trivial jobs to run and store first (100000)")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="the service's workers (the cores)")
    parser.add_argument("--database", help="the URL of a throwaway PostgreSQL (a new SQLite file)")
    arguments = parser.parse_args()
    with serving(
        workers=arguments.workers, **({"database": arguments.database} if arguments.database else {})
    ) as service:
        rows = asyncio.run(asyncio.wait_for(measure(service, arguments), LONGEST_S))
    title = f"{arguments.days:,} Tana days from {arguments.clients} clients, with {arguments.stored:,} jobs stored"
    print_table(title, [f"`--workers {arguments.workers}`", "PostgreSQL" if arguments.database else "SQLite"], rows)


if __name__ == "__main__":
    main()
