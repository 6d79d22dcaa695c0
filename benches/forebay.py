"""Forebay's side of each benchmark: in process, and over HTTP."""

import json
import subprocess
import time
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection
from urllib.parse import urlsplit

from benches.model import Json
from benches.service import BINARY, ROOT, Service

LONGEST_WAIT_S = 120


class RefusedError(Exception):
    """Forebay gave no result, and says why."""


@dataclass(frozen=True)
class Runs:
    seconds: list[float]
    result: Json
    peak_memory_mb: float | None


def example(name: str) -> Json:
    request: Json = json.loads((ROOT / "examples" / f"{name}.json").read_bytes())
    return request


def in_process(kind: str, request: Json, runs: int, timeout_s: float = LONGEST_WAIT_S) -> Runs:
    """In a new process, so that the peak memory is this request's. Each run parses, checks, solves and serialises."""
    command = [str(BINARY.parent / "examples/in_process"), kind, str(runs)]
    done = subprocess.run(command, input=json.dumps(request), capture_output=True, text=True, timeout=timeout_s)
    if done.returncode != 0:
        raise RefusedError(done.stderr.strip() or f"The process ended with status {done.returncode}.")
    figures, result = done.stdout.split("\n", 1)
    return Runs(result=json.loads(result), **json.loads(figures))


def connect(service: Service) -> HTTPConnection:
    return HTTPConnection(urlsplit(service.url).netloc, timeout=2 * LONGEST_WAIT_S)


def call(connection: HTTPConnection, path: str, body: bytes | None = None) -> bytes:
    """A POST of the body, or a GET without one."""
    connection.request("GET" if body is None else "POST", path, body)
    response = connection.getresponse()
    answer = response.read()
    if response.status >= 300:
        raise RefusedError(f"The service answered {response.status}: {answer[:500]!r}")
    return answer


def over_http(service: Service, kind: str, request: Json, runs: int) -> Runs:
    """From the first byte sent to the last received, on one connection. Job and result are stored in between."""
    body, seconds = json.dumps(request).encode(), []
    with closing(connect(service)) as connection:
        for _ in range(runs):
            start = time.perf_counter()
            answer = call(connection, f"/v1/{kind}?wait={LONGEST_WAIT_S}", body)
            seconds.append(time.perf_counter() - start)
    job = json.loads(answer)
    if job["status"] != "succeeded":
        raise RefusedError(f"The job has no result: {answer[:500]!r}")
    return Runs(seconds, job["result"], service.peak_memory_mb())
