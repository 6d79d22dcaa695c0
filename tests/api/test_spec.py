"""The served OpenAPI spec, held against the service by tools that know nothing else of it."""

import importlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import httpx
import jsonschema_rs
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


class GeneratedClient:
    """Calls operations by their ids, and checks each answer against the spec and against the client's reading of it."""

    def __init__(self, url):
        self.spec = httpx.get(f"{url}/openapi.json", trust_env=False).json()
        self.operations = {it["operationId"]: it for path in self.spec["paths"].values() for it in path.values()}
        self.uncalled = set(self.operations)
        self.models = importlib.import_module("forebay.models")
        package = importlib.import_module("forebay")
        self.client = package.AuthenticatedClient(url, token=KEY, httpx_args={"trust_env": False})

    def __call__(self, name, *arguments, **options):
        operation = self.operations[name]
        module = importlib.import_module(f"forebay.api.{operation['tags'][0]}.{name}")
        answer = module.sync_detailed(*arguments, client=self.client, **options)
        assert answer.status_code < 300, answer.content
        self.uncalled.discard(name)
        if answer.headers.get("content-type") == "application/json":
            schema = operation["responses"][str(answer.status_code.value)]["content"]["application/json"]["schema"]
            jsonschema_rs.validate(schema | {"components": self.spec["components"]}, json.loads(answer.content))
        return answer.parsed

    def post(self, name, body, *arguments, **options):
        schema = self.operations[name]["requestBody"]["content"]["application/json"]["schema"]
        model = getattr(self.models, schema["$ref"].rsplit("/", 1)[1])
        return self(name, *arguments, body=model.from_dict(body), **options)


def test_a_generated_client_reaches_every_route_and_reads_every_result(day, tmp_path, monkeypatch):
    with serving(workers=1, write_keys=KEY) as service:
        source = f"--url={service.url}/openapi.json"
        run_tool("openapi-python-client", "generate", source, "--meta=none", "--output-path=forebay", folder=tmp_path)
        monkeypatch.syspath_prepend(tmp_path)
        call = GeneratedClient(service.url)
        use_jobs(call, day)
        use_analyses(call, day)
        use_the_rest(call, day)
        assert call.uncalled == set()


def use_jobs(call, day):
    sunny = day | {
        "forecast": day["forecast"] | {"solar_capacity_factor": [0] * 6 + [0.5] * 12 + [0] * 6},
        "cascade": day["cascade"] | {"solar_capacity_mw": 50},
    }
    for name, body, kind in [
        ("simulate", day, "SimulateResult"),
        ("compare", day | {"variants": [{"name": "today"}]}, "CompareResult"),
        ("hosting_capacity", sunny, "HostingResult"),
        ("dispatch", day, "DispatchResult"),
    ]:
        job = call.post(name, body, wait=120, label=[f"route={name}", "day=02"])
        result = call("get_result", job.id)
        assert type(job.result).__name__ == type(result).__name__ == kind
        assert result.additional_properties == {}
    total_mw = [sum(powers) for powers in zip(*(plant.power_mw for plant in result.plants), strict=True)]
    assert total_mw == pytest.approx(day["forecast"]["load_mw"], abs=0.005)

    (listed,) = call("list_jobs", label=["route=dispatch", "day=02"], created_from=job.created_at).jobs
    assert listed == call("get_job", job.id)
    assert call("get_request", job.id).to_dict() == day
    call("delete_job", job.id)
    endless = day | {"steps": 100_000, "window_steps": 1, "forecast": {"load_mw": 250}}
    assert call("cancel_job", call.post("simulate", endless).id).status == "cancelled"


def use_analyses(call, day):
    plants = day["cascade"]["plants"]
    assert call.post("validate", day).valid
    assert call.post("evaluate", day | {"plan": {it["id"]: {"discharge_m3s": 0} for it in plants}}).violations
    call.post("head_curve", {"points": plants[0]["head_curve"]})
    call.post("power_surface", {"plant": plants[0]})
    flows = [step * step % 97 for step in range(203)]
    histories = {"upstream": {"discharge_m3s": flows[3:]}, "downstream": {"discharge_m3s": flows[:-3]}}
    assert call.post("travel_time", histories | {"max_travel_time_h": 12}).travel_time_h == pytest.approx(3, abs=0.2)


def use_the_rest(call, day):
    assert call.post("validate_cascade", day["cascade"]).valid
    assert not call("get_access").read_only
    call.post("put_cascade", day["cascade"], "tana")
    assert call("get_cascade", "tana").to_dict() == day["cascade"]
    assert [it.name for it in call("list_cascades").cascades] == ["tana"]
    call("delete_cascade", "tana")
    assert call("get_example", call("list_examples").examples[0].name).to_dict() == day
    table = (ROOT / "examples/tana-forecast.csv").read_bytes()
    for name in [name for name in call.operations if name.endswith("_table")]:
        file = importlib.import_module("forebay.types").File(io.BytesIO(table))
        assert "load_mw" in json.dumps(call(name, body=file).to_dict())
    for name in ("healthz", "readyz", "metrics"):
        call(name)
