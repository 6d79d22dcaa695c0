"""How the time to read a forecast file grows, from one year of hours to ten."""

import json
import random
import resource
import subprocess
import tempfile
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benches.service import BINARY
from benches.tables import duration, print_table, ratio

YEARS = 10
RUNS = 5
FIRST_HOUR = datetime(2016, 1, 1, tzinfo=UTC)
ONE_DAY = ["--date", "2016-07-01", "--days", "1", "--zone", "UTC"]

Series = list[tuple[datetime, float]]


def by_day(series: Series) -> list[Series]:
    return [series[hour : hour + 24] for hour in range(0, len(series), 24)]


def plain(series: Series) -> str:
    return "time,price\n" + "".join(f"{time:%FT%RZ},{value}\n" for time, value in series)


def long_and_shuffled(series: Series) -> str:
    rows = [
        f"{time:%FT%RZ},{area},{value + (area != 'north')}\n" for time, value in series for area in ("north", "south")
    ]
    random.Random(1).shuffle(rows)
    return "time,area,price\n" + "".join(rows)


def hours_across(series: Series) -> str:
    days = (f"{day[0][0]:%F},{','.join(str(value) for _, value in day)}\n" for day in by_day(series))
    return f"Price\ndate,{','.join(map(str, range(1, 25)))}\n" + "".join(days)


def json_records(series: Series) -> str:
    return json.dumps([{"time": f"{time:%FT%RZ}", "price": value} for time, value in series])


def xml_points(series: Series) -> str:
    def period(day: Series) -> str:
        start, end = day[0][0], day[0][0] + timedelta(days=1)
        points = (
            f"<Point><position>{position}</position><price.amount>{value}</price.amount></Point>"
            for position, (_, value) in enumerate(day, 1)
        )
        return (
            f"<TimeSeries><Period><timeInterval><start>{start:%FT%RZ}</start><end>{end:%FT%RZ}</end></timeInterval>"
            f"<resolution>PT60M</resolution>{''.join(points)}</Period></TimeSeries>\n"
        )

    return f"<Document>{''.join(map(period, by_day(series)))}</Document>"


LAYOUTS: dict[str, tuple[Callable[[Series], str], list[str]]] = {
    "CSV": (plain, []),
    "CSV, one day picked": (plain, ONE_DAY),
    "CSV, two series in no order": (long_and_shuffled, ["--where", "area=north"]),
    "CSV, hours across": (hours_across, []),
    "JSON records": (json_records, []),
    "XML points": (xml_points, []),
}


def processor_seconds(path: Path, flags: list[str], expected: list[float]) -> float:
    """Of one run of the command, whose numbers are checked."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([BINARY, "forecast", path, *flags], capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if json.loads(done.stdout)["forecast"]["price_per_mwh"] != expected:
        raise ValueError(f"The file was misread with the flags {flags}.")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def least_seconds(write: Callable[[Series], str], flags: list[str], years: int) -> float:
    series = [(FIRST_HOUR + timedelta(hours=hour), hour * 37 % 9_000 / 4) for hour in range(8760 * years)]
    expected = [value for time, value in series if flags != ONE_DAY or f"{time:%F}" == ONE_DAY[1]]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "prices")
        path.write_text(write(series))
        return min(processor_seconds(path, flags, expected) for _ in range(RUNS))


def run() -> None:
    def row(name: str) -> list[str]:
        one, many = (least_seconds(*LAYOUTS[name], years) for years in (1, YEARS))
        return [name, duration(one), duration(many), ratio(many / one)]

    print_table("Reading hourly prices", ["layout", "1 year", f"{YEARS} years", "ratio"], map(row, LAYOUTS))


if __name__ == "__main__":
    run()
