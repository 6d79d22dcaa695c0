"""Times Forebay beside other solvers, and prints Markdown tables. docs/performance.md gives the method."""

import argparse
import json
import os
import platform
from importlib.metadata import version
from pathlib import Path

from benches import day, reading, replan, scale, stopping, varied, year
from benches.service import ROOT

SECTIONS = ["day", "year", "scale", "horizon", "units", "varied", "replan", "stopping", "reading"]


def counts(text: str) -> list[int]:
    return [int(count) for count in text.split(",")]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benches", description=__doc__)
    parser.add_argument("what", nargs="*", default=SECTIONS, help=f"{', '.join(SECTIONS)}, or request files")
    parser.add_argument("--year", type=Path, default=ROOT / "examples/tana-year.json", help="the year's request")
    parser.add_argument("--plants", type=counts, default="5,50,500", help="of the generated cascades (%(default)s)")
    parser.add_argument("--steps", type=counts, default="24,168,672", help="of the generated cascades (%(default)s)")
    parser.add_argument("--horizons", type=counts, default="168,672", help="the steps of `horizon` (%(default)s)")
    parser.add_argument("--units", type=counts, default="13,130", help="of the cascades with units (%(default)s)")
    parser.add_argument("--unit-steps", type=counts, default="24,168", help="of the cascades with units (%(default)s)")
    parser.add_argument("--days", type=int, default=60, help="of `varied` (%(default)s)")
    parser.add_argument("--together", action="store_true", help="sum up the request files as `varied` does")
    parser.add_argument("--time-limit", type=float, default=30, help="for each cascade or file, in seconds (30)")
    arguments = parser.parse_intermixed_args()
    files = [Path(name) for name in arguments.what if name not in SECTIONS]
    for path in files:
        if not path.is_file():
            parser.error(f"{path} is not a file, nor one of {', '.join(SECTIONS)}")

    peers = ", ".join(f"{name} {version(name)}" for name in ("SciPy", "CasADi", "PyPSA"))
    print(f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores; {peers}.")
    if "day" in arguments.what:
        day.run()
    if "year" in arguments.what:
        year.run(json.loads(arguments.year.read_bytes()))
    if "scale" in arguments.what:
        scale.run_generated(arguments.plants, arguments.steps, arguments.time_limit)
    if "horizon" in arguments.what:
        scale.run_horizons(arguments.horizons, arguments.time_limit)
    if "units" in arguments.what:
        scale.run_units(arguments.units, arguments.unit_steps, arguments.time_limit)
    if "varied" in arguments.what:
        varied.run(arguments.days, arguments.time_limit)
    if "replan" in arguments.what:
        replan.run()
    if "stopping" in arguments.what:
        stopping.run()
    if "reading" in arguments.what:
        reading.run()
    if files and arguments.together:
        requests = (json.loads(path.read_bytes()) for path in files)
        varied.print_days(f"{len(files)} requests", requests, arguments.time_limit)
    elif files:
        scale.run_files(files, arguments.time_limit)


if __name__ == "__main__":
    main()
