"""The served OpenAPI spec, held against the service by tools that know nothing else of it."""

import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from benches.service import ROOT, serving

KEY = "test-key-0123456789"
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "use_after_free",
    "ensure_resource_availability",
]


@pytest.fixture
def service():
    # Short limits, because the fuzzer asks for long waits and long horizons.
    with serving(workers=1, write_keys=KEY, max_wait_s=0.5, max_solve_time_s=1, max_steps=2000) as running:
        yield running


def run_tool(name, *arguments, folder):
    tools = Path(sys.executable).parent
    environment = os.environ | {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}", "NO_PROXY": "127.0.0.1"}
    done = subprocess.run(
        [tools / name, *arguments], cwd=folder, env=environment, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_schemathesis_finds_no_5xx_and_no_answer_that_breaks_the_spec(service, tmp_path):
    run_tool(
        "schemathesis",
        "run",
        f"{service.url}/openapi.json",
        f"--header=Authorization: Bearer {KEY}",
        f"--checks={','.join(CHECKS)}",
        f"--seed={os.environ.get('FUZZ_SEED', '1')}",
        f"--max-examples={os.environ.get('FUZZ_EXAMPLES', '5')}",
        f"--phases={os.environ.get('FUZZ_PHASES', 'examples,coverage,fuzzing')}",
        "--suppress-health-check=all",
        folder=tmp_path,
    )


def test_a_generated_client_solves_the_tana_day(service, tmp_path, monkeypatch):
    source = f"--url={service.url}/openapi.json"
    run_tool("openapi-python-client", "generate", source, "--meta=none", "--output-path=forebay", folder=tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    forebay, models = importlib.import_module("forebay"), importlib.import_module("forebay.models")
    dispatch = importlib.import_module("forebay.api.dispatch.dispatch")

    day = json.loads((ROOT / "examples/tana-day.json").read_text())
    client = forebay.AuthenticatedClient(service.url, token=KEY, httpx_args={"trust_env": False})
    job = dispatch.sync(client=client, body=models.DispatchRequest.from_dict(day))
    result = importlib.import_module("forebay.api.jobs.get_result").sync(job.id, client=client, wait=0.5)

    assert result.outcome == models.Outcome.OPTIMAL
    total_mw = [sum(powers) for powers in zip(*(plant.power_mw for plant in result.plants), strict=True)]
    assert total_mw == pytest.approx(day["forecast"]["load_mw"], abs=0.005)
