"""Our figures beside the paper's, as Markdown."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from statistics import fmean

from scripts.case_study.runs import HYDRO_RATING_MW, Runs
from scripts.case_study.year import PEAK_LOAD_MW, Json

Rows = list[list[str]]

PLANTS = ["Masinga", "Kamburu", "Gitaru", "Kindaruma", "Kiambere"]
NOT_GIVEN = "–"
RUNNING_MW = 0.001


def each(values: Iterable[float], style: str) -> list[str]:
    return [format(value, style) for value in values]


def shares(row: Json) -> list[str]:
    return each((plant["share_percent"] for plant in row["figures"]["plants"]), ".1f")


def gwh(row: Json, figure: str) -> str:
    return f"{row['figures'][figure] / 1000:,.1f}"


def gain(row: Json) -> str:
    return f"{row['change']['potential_cascade_percent']:+.1f}%"


def data(runs: Runs) -> Rows:
    forecast = runs.year["forecast"]
    return [
        ["", "paper", "synthetic year"],
        ["Load, MWh a day", "10,068", f"{24 * fmean(forecast['load_mw']):,.0f}"],
        ["Peak load, MW", "500", f"{max(forecast['load_mw']):.0f}"],
        ["Mean inflow, m³/s", NOT_GIVEN, f"{sum(map(fmean, forecast['inflow_m3s'].values())):.0f}"],
        ["Mean solar capacity factor", NOT_GIVEN, f"{fmean(forecast['solar_capacity_factor']):.2f}"],
        ["Correlation of daily inflow with solar", "negative", f"{runs.solar['inflow_solar_correlation']:.2f}"],
    ]


def surface(runs: Runs) -> Rows:
    fit = runs.surface
    plane = [fit["plane"][name] for name in ("intercept_mw", "mw_per_m", "mw_per_m3s")]
    errors = {
        "The plane": fit["plane_error"],
        "The envelope's nearer side": fit["envelope_error"],
        "The envelope's farther side": fit["envelope_worst_error"],
    }
    return [
        ["", "paper", "Forebay"],
        ["β₀, MW", "-112.08", f"{plane[0]:.2f}"],
        ["β₁, MW per m", "0.8277", f"{plane[1]:.4f}"],
        ["β₂, MW per m³/s", "1.2216", f"{plane[2]:.4f}"],
        *(
            [f"{name}: mean and largest error, MW", NOT_GIVEN, f"{error['mean_mw']:.2f}, {error['max_mw']:.2f}"]
            for name, error in errors.items()
        ),
        ["Part of the box where the plane is nearer", "the centre", f"{fit['plane_nearer_percent']:.0f}%"],
    ]


def power_error(runs: Runs) -> Rows:
    def row(name: str, error: Json) -> list[str]:
        cells = [f"{plant['mean_mw']:.2f} ({plant['std_mw']:.2f})" for plant in error["plants"]]
        return [name, *cells, f"{error['max_total_mw']:.2f}"]

    limits, reachable = (variant["relaxation_error"] for variant in runs.methods["variants"][2:])
    return [
        ["", *PLANTS, "worst total"],
        ["Paper, whole head range", "0.22 (0.63)", "0.01 (0.06)", "0.01 (0.04)", "0.09 (0.25)", "0.01 (0.11)", "3.82"],
        row("`relaxed`, `limits`", limits),
        ["Paper, reachable heads", *[NOT_GIVEN] * len(PLANTS), "1.41"],
        row("`relaxed`, `reachable`", reachable),
        row("`exact`", runs.exact["schedule_error"]),
    ]


def travel_times(runs: Runs) -> Rows:
    def row(pair: tuple[str, str], paper: str, found: Json) -> list[str]:
        hours = f"{found['travel_time_h']:g}" if found["clear"] else "not clear"
        return [" to ".join(pair), paper, hours, *each([found["peak_correlation"], found["threshold"]], ".2f")]

    return [
        ["", "paper, h", "found, h", "correlation", "needed"],
        *map(row, pairwise(PLANTS), ["2", "0", "0", "4"], runs.travel_times),
    ]


def methods(runs: Runs) -> Rows:
    def column(name: str, row: Json) -> list[str]:
        volume, spill = each((row["figures"][name] for name in ("mean_live_volume_hm3", "spill_hm3")), ",.0f")
        return [name, volume, *shares(row), gain(row), spill, gwh(row, "unserved_mwh")]

    rule, exact, relaxed, _ = runs.methods["variants"]
    labels = ["Mean live volume, hm³", *(f"{plant}, %" for plant in PLANTS), "Potential energy over the rule's"]
    columns = [
        ["", *labels, "Spill, hm³", "Unserved load, GWh"],
        ["paper, B-i", "2,006", "6.7", "15.6", "37.8", "12.2", "27.7", "+0%", NOT_GIVEN, NOT_GIVEN],
        column("`proportional`", rule),
        ["paper, B-ii", "2,070", "6.9", "16.1", "31.7", "8.5", "36.8", "+5%", NOT_GIVEN, NOT_GIVEN],
        column("the paper's LP", relaxed),
        column("`exact`", exact),
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def foresight(runs: Runs) -> Rows:
    def row(kind: str, hours: int, result: Json) -> list[str]:
        total = result["energy"]["total"]
        stored = each((total[name]["cascade_mwh"] / 1000 for name in ("potential_mean", "potential_end")), ",.1f")
        nights_off = sum(mw <= RUNNING_MW for mw in result["plants"][0]["power_mw"][23::24])
        lost = [f"{total['spill_hm3']:,.0f}", f"{total['unserved_mwh'] / 1000:.1f}"]
        return [f"`{kind}`", str(hours), *stored, *lost, str(nights_off)]

    stored = ["mean potential energy, GWh", "at the end, GWh"]
    return [
        ["objective", "lookahead, h", *stored, "spill, hm³", "unserved, GWh", "days that end with Masinga off"],
        *(row(kind, hours, result) for (kind, hours), result in runs.foresight.items()),
    ]


def objectives(runs: Runs) -> Rows:
    def row(variant: Json) -> list[str]:
        figures = variant["figures"]
        left = [figures["potential_trace_mwh"][-1] / 1000, figures["spill_hm3"]]
        return [variant["name"], *shares(variant), *each(left, ",.2f")]

    columns = ["", *(f"{plant}, %" for plant in PLANTS), "potential energy at the end, GWh", "spill, hm³"]
    return [columns, *map(row, runs.objectives["variants"])]


def solar(runs: Runs) -> Rows:
    paper = {(PEAK_LOAD_MW, 100): "+4%", (HYDRO_RATING_MW, 714): "+6%"}

    def row(variant: Json) -> list[str]:
        size = round(PEAK_LOAD_MW * variant["load_scale"]), round(variant["solar_capacity_mw"])
        potential = [gwh(variant, "mean_potential_cascade_mwh"), gain(variant), paper.get(size, NOT_GIVEN)]
        lost = [f"{variant['figures']['spill_hm3']:,.0f}", gwh(variant, "curtailed_mwh"), gwh(variant, "unserved_mwh")]
        return [*map(str, size), *potential, *lost]

    sizes, gains = ["peak load, MW", "solar, MW"], ["mean potential energy, GWh", "over no solar", "paper"]
    return [
        [*sizes, *gains, "spill, hm³", "curtailed, GWh", "unserved, GWh"],
        *map(row, runs.solar["variants"] + runs.raised["variants"]),
    ]


def hosting(runs: Runs) -> Rows:
    def row(question: str, paper: str, found: Json, size: str) -> list[str]:
        return [question, paper, f"{found[size]:,.0f}", found["limited_by"]]

    return [
        ["", "paper, MW", "Forebay, MW", "why no more"],
        row("Peak load, without solar", NOT_GIVEN, runs.hosting["load"], "peak_mw"),
        row("Peak load, with 714 MW of solar", "595", runs.hosting_with_solar["load"], "peak_mw"),
        row("Solar, at a peak load of 500 MW", "714, by its rule of thumb", runs.hosting["solar"], "capacity_mw"),
    ]


TABLES: list[Callable[[Runs], Rows]] = [
    data,
    surface,
    power_error,
    travel_times,
    methods,
    foresight,
    objectives,
    solar,
    hosting,
]


def markdown(rows: Rows) -> str:
    """A column of figures is set flush right."""
    header, *body = rows
    is_text = [any(re.search("[a-z]{3}", cell) for cell in column) for column in zip(*body, strict=True)]
    lines = [header, ["---" if text else "---:" for text in is_text], *body]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def filled_in(page: str, runs: Runs) -> str:
    """Each table goes between `<!-- table: its name -->` and the next `<!-- end -->`."""
    for table in TABLES:
        before, opening, rest = page.partition(f"<!-- table: {table.__name__} -->\n")
        _, closing, after = rest.partition("<!-- end -->")
        if not closing:
            raise ValueError(f"The page has no place for the table {table.__name__}.")
        page = f"{before}{opening}\n{markdown(table(runs))}\n{closing}{after}"
    return page
