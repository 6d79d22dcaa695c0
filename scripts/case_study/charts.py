"""The case study's charts."""

from datetime import date
from pathlib import Path
from statistics import fmean
from typing import Any

from matplotlib import dates, rcParams
from matplotlib.figure import Figure

from scripts.case_study.runs import Runs
from scripts.case_study.tables import PLANTS
from scripts.case_study.year import Json

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, SKY, GREEN, PINK, RED, ORANGE, GREY = "#0072b2", "#56b4e9", "#009e73", "#cc79a7", "#d55e00", "#e69f00", "#777777"
PLANT_COLOURS = [BLUE, SKY, GREEN, PINK, RED]
STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0,
    "legend.frameon": False,
}


def days_of(comparison: Json) -> list[date]:
    return [date.fromisoformat(time[:10]) for time in comparison["trace_time"]]


def by_month(axes: Any) -> None:
    axes.xaxis.set_major_locator(dates.MonthLocator())
    axes.xaxis.set_major_formatter(dates.DateFormatter("%b"))
    axes.grid(axis="y", alpha=0.3)


def stack_hours(axes: Any, series: list[list[float]], labels: list[str], colours: list[str]) -> None:
    axes.stackplot(range(25), [[*hours, hours[-1]] for hours in series], labels=labels, colors=colours, step="post")
    axes.set(xticks=range(0, 25, 6), xlabel="hour")


def weather(figure: Any, runs: Runs) -> None:
    def daily(hours: list[float]) -> list[float]:
        return [fmean(hours[start : start + 24]) for start in range(0, len(hours), 24)]

    forecast, days = runs.year["forecast"], days_of(runs.solar)
    water, sun = figure.subplots(2, sharex=True)
    water.fill_between(days, daily(list(map(sum, zip(*forecast["inflow_m3s"].values(), strict=True)))), color=BLUE)
    water.set(title="Inflow to the cascade, daily mean (synthetic)", ylabel="m³/s", ylim=0)
    sun.fill_between(days, daily(forecast["solar_capacity_factor"]), color=ORANGE)
    sun.set(title="Solar capacity factor, daily mean (synthetic)", ylim=0)
    by_month(sun)
    by_month(water)


def correlogram(figure: Any, runs: Runs) -> None:
    found, axes = runs.travel_times[-1], figure.subplots()
    lags = found["correlogram"]
    axes.plot(lags["lag_h"], lags["raw_correlation"], color=ORANGE, label="as recorded")
    axes.bar(lags["lag_h"], lags["correlation"], color=BLUE, label="without the daily cycle and slow changes")
    axes.axhline(found["threshold"], color=GREY, linestyle="--", linewidth=1, label="needed to rule out chance")
    axes.set(title="Kindaruma's release against Kiambere's net inflow", xlabel="lag, h", ylabel="correlation")
    axes.set_xticks(range(0, 49, 4))
    figure.legend(loc="outside lower center", ncols=3)


def potential_energy(figure: Any, runs: Runs) -> None:
    by_method, by_solar = figure.subplots(1, 2, sharey=True)
    rule, exact = runs.methods["variants"][:2]
    none, _, _, some, more, most = runs.solar["variants"]
    panels = [
        (by_method, "By dispatch, without solar", [(exact, "highest heads", BLUE), (rule, "proportional", GREY)]),
        (
            by_solar,
            "By installed solar, at highest heads",
            [(row, row["name"], colour) for row, colour in [(most, RED), (more, ORANGE), (some, GREEN), (none, BLUE)]],
        ),
    ]
    for axes, title, lines in panels:
        for row, label, colour in lines:
            gwh = [mwh / 1000 for mwh in row["figures"]["potential_trace_mwh"]]
            axes.plot(days_of(runs.solar), gwh, label=label, color=colour)
        axes.set_title(title)
        axes.legend(loc="lower right")
        by_month(axes)
    by_method.set(ylabel="potential energy in store, GWh", ylim=0)


def objectives(figure: Any, runs: Runs) -> None:
    variants = runs.objectives["variants"]
    panels = figure.subplots(1, len(variants), sharey=True)
    for axes, row in zip(panels, variants, strict=True):
        stack_hours(axes, [plant["power_trace_mw"] for plant in row["figures"]["plants"]], PLANTS, PLANT_COLOURS)
        axes.set_title(row["name"], fontsize=9)
    panels[0].set_ylabel("MW")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(PLANTS))


def solar_day(figure: Any, runs: Runs) -> None:
    system, axes = runs.raised_first_day["system"], figure.subplots()
    used_mw = [solar - curtailed for solar, curtailed in zip(system["solar_mw"], system["curtailed_mw"], strict=True)]
    series = [*(plant["power_mw"] for plant in runs.raised_first_day["plants"]), used_mw, system["curtailed_mw"]]
    stack_hours(axes, series, [*PLANTS, "solar", "curtailed"], [*PLANT_COLOURS, ORANGE, "#f6dfa8"])
    axes.stairs(system["load_mw"], range(25), baseline=None, color="black", linewidth=1.5, label="load")
    axes.set(title="The first day, with 714 MW of solar and the load raised to a yearly peak of 595 MW", ylabel="MW")
    figure.legend(loc="outside right center", reverse=True)


def draw_all(runs: Runs, folder: Path) -> None:
    rcParams.update(STYLE)
    folder.mkdir(exist_ok=True)
    for draw in (weather, correlogram, potential_energy, objectives, solar_day):
        figure = Figure(figsize=(9, 3.4), layout="constrained")
        draw(figure, runs)
        figure.savefig(folder / f"{draw.__name__.replace('_', '-')}.png", dpi=120, metadata={"Software": None})
