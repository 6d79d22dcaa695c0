"""The estimate of a job's memory against its measured peak, on Linux: python -m benches.memory [SECONDS]

Each request stretches one thing that multiplies the model. The exit status is 1 if a peak is above its estimate.
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

from benches.forebay import over_http
from benches.generate import generate
from benches.model import Json
from benches.service import BINARY, serving


def with_long_curves(request: Json, points: int) -> Json:
    for plant in request["cascade"]["plants"]:
        volumes, heads = ([point[name] for point in plant["head_curve"]] for name in ("volume_hm3", "head_m"))
        plant["head_curve"] = [
            {"volume_hm3": hm3, "head_m": np.interp(hm3, volumes, heads) + 0.1 * np.sqrt(number / points)}
            for number, hm3 in enumerate(np.linspace(volumes[0], volumes[-1], points))
        ]
    return request


def with_units(request: Json, count: int, points: int) -> Json:
    for plant in request["cascade"]["plants"]:
        power_mw, flow_m3s = plant["max_power_mw"] / count, plant["max_discharge_m3s"] / count
        del plant["efficiency"]
        unit = {
            "max_power_mw": power_mw,
            "max_discharge_m3s": flow_m3s,
            "min_running_mw": 0.2 * power_mw,
            "forbidden_mw": [[0.4 * power_mw, 0.5 * power_mw]],
            "min_up_h": 4,
            "efficiency": [
                {"discharge_m3s": share * flow_m3s, "efficiency": 0.93 - 0.3 * (share - 0.8) ** 2}
                for share in np.linspace(0.1, 1, points)
            ],
        }
        plant["units"] = [unit | {"id": f"{plant['id']}-{number}"} for number in range(count)]
    return request


def with_batteries(request: Json, count: int) -> Json:
    battery = {"max_power_mw": 5, "capacity_mwh": 20, "round_trip_efficiency": 0.85}
    request["cascade"]["batteries"] = [battery | {"id": f"battery-{number}"} for number in range(count)]
    request["initial"] |= {f"battery-{number}": {"energy_mwh": 10} for number in range(count)}
    return request


def overloaded(request: Json) -> Json:
    request["forecast"]["load_mw"][-1] *= 10
    return request


def requests() -> Iterator[tuple[str, Json]]:
    yield "1 plant × 10,000 steps", generate(1, 10_000)[0]
    yield "50 plants × 168 steps", generate(50, 168)[0]
    yield "50 × 168, to be diagnosed", overloaded(generate(50, 168)[0])
    yield "2 × 168, head curves of 500 points", with_long_curves(generate(2, 168)[0], 500)
    yield "10 × 96, 4 units each", with_units(generate(10, 96)[0], 4, 5)
    yield "3 × 96, 4 units with curves of 100 points", with_units(generate(3, 96)[0], 4, 100)
    yield "2 × 168, 100 batteries", with_batteries(generate(2, 168)[0], 100)


def estimate_mb(request: Json) -> int:
    """From the refusal under a limit of zero."""
    environment = os.environ | {"FOREBAY_MAX_MODEL_MB": "0"}
    done = subprocess.run(
        [BINARY, "validate", "-"], input=json.dumps(request), env=environment, capture_output=True, text=True
    )
    if found := re.search(r"about (\d+) MB", done.stderr):
        return int(found[1])
    raise RuntimeError(done.stderr)


def peak_mb(request: Json, seconds: float) -> float:
    """What a new node grows by, whatever the outcome."""
    with serving(workers=1) as service:
        idle_mb = service.peak_memory_mb()
        busy_mb = over_http(service, "dispatch", request | {"options": {"time_limit_s": seconds}}, 1).peak_memory_mb
    if idle_mb is None or busy_mb is None:
        raise RuntimeError("This needs Linux's /proc.")
    return busy_mb - idle_mb


def main() -> int:
    seconds, is_short = float(sys.argv[1]) if len(sys.argv) > 1 else 60, False
    print("| request | estimate, MB | peak, MB |\n| --- | ---: | ---: |")
    for name, request in requests():
        estimate, peak = estimate_mb(request), peak_mb(request, seconds)
        print(f"| {name} | {estimate} | {peak:.0f} |", flush=True)
        is_short |= peak > estimate
    return int(is_short)


if __name__ == "__main__":
    sys.exit(main())
