"""A request as arrays, and its physics. Shares nothing with the Rust code, so each checks the other."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
Array = NDArray[np.float64]

MW_PER_M_M3S = 1000 * 9.81 / 1e6
HM3_PER_M3S_H = 0.0036


@dataclass(frozen=True)
class Curve:
    """Piecewise linear, and level beyond its ends."""

    x: Array
    y: Array

    @staticmethod
    def read(points: float | list[Json], x_name: str, y_name: str) -> "Curve":
        if not isinstance(points, list):
            return Curve(np.zeros(1), np.array([float(points)]))
        return Curve(np.array([p[x_name] for p in points], float), np.array([p[y_name] for p in points], float))

    def at(self, x: float | Array) -> Any:
        return np.interp(x, self.x, self.y)

    def slopes(self) -> Array:
        return np.diff(self.y) / np.diff(self.x)


@dataclass(frozen=True)
class Plant:
    id: str
    downstream: str | None
    spill_to: str | None
    travel_time_h: float
    spill_travel_time_h: float
    head_m: Curve
    efficiency: Curve
    tailwater_rise_m: Curve
    head_loss_s2_per_m5: float
    volume_hm3: tuple[float, float]
    discharge_m3s: tuple[float, float]
    power_mw: tuple[float, float]
    ramp_mw_per_h: float

    @staticmethod
    def read(plant: Json) -> "Plant":
        def limits(name: str) -> tuple[float, float]:
            return plant.get(f"min_{name}", 0.0), plant[f"max_{name}"]

        travel_time_h: float = plant.get("travel_time_h", 0.0)
        return Plant(
            id=plant["id"],
            downstream=plant.get("downstream"),
            spill_to=plant.get("spill_to", plant.get("downstream")),
            travel_time_h=travel_time_h,
            spill_travel_time_h=plant.get("spill_travel_time_h", travel_time_h),
            head_m=Curve.read(plant["head_curve"], "volume_hm3", "head_m"),
            efficiency=Curve.read(plant["efficiency"], "head_m", "efficiency"),
            tailwater_rise_m=Curve.read(plant.get("tailwater_curve", 0.0), "release_m3s", "rise_m"),
            head_loss_s2_per_m5=plant.get("head_loss_s2_per_m5", 0.0),
            volume_hm3=limits("volume_hm3"),
            discharge_m3s=limits("discharge_m3s"),
            power_mw=limits("power_mw"),
            ramp_mw_per_h=plant.get("ramp_mw_per_h", math.inf),
        )

    def true_power_mw(self, volume_hm3: float | Array, discharge_m3s: float | Array, spill_m3s: float | Array) -> Any:
        losses_m = self.tailwater_rise_m.at(discharge_m3s + spill_m3s) + self.head_loss_s2_per_m5 * discharge_m3s**2
        net_m = np.maximum(self.head_m.at(volume_hm3) - losses_m, 0)
        return MW_PER_M_M3S * self.efficiency.at(net_m) * net_m * discharge_m3s

    def mw_per_m_m3s(self, volume_hm3: float) -> float:
        """The paper's constant a = η ρ g, with the efficiency taken at this volume's head."""
        return MW_PER_M_M3S * float(self.efficiency.at(self.head_m.at(volume_hm3)))


@dataclass(frozen=True)
class Reach:
    """A `share` of what plant `source` releases reaches plant `target` `lag` steps later."""

    source: int
    target: int
    spilled: bool
    lag: int
    share: float


@dataclass(frozen=True)
class Schedule:
    """A row for each plant and a column for each step, as a solver reports them."""

    power_mw: Array
    discharge_m3s: Array
    spill_m3s: Array

    @staticmethod
    def read(result: Json) -> "Schedule":
        names = ("power_mw", "discharge_m3s", "spill_m3s")
        return Schedule(*(np.array([plant[name] for plant in result["plants"]]) for name in names))


@dataclass(frozen=True)
class Case:
    plants: list[Plant]
    reaches: list[Reach]
    step_h: float
    initial_volume_hm3: Array
    #: NaN where none is given.
    initial_power_mw: Array
    #: By plant and step: local inflow, and water released before the start.
    inflow_m3s: Array
    net_load_mw: Array

    @staticmethod
    def read(request: Json) -> "Case":
        request = without_nulls(request)
        plants = [Plant.read(plant) for plant in request["cascade"]["plants"]]
        forecast, steps = request["forecast"], step_count(request)
        step_h = request.get("step_minutes", 60) / 60
        initial = [request["initial"][plant.id] for plant in plants]

        def series(value: float | list[float]) -> Array:
            return read_series(value, steps)

        reaches = find_reaches(plants, step_h)
        inflow_m3s = np.array([series(forecast.get("inflow_m3s", {}).get(plant.id, 0)) for plant in plants])
        for reach in reaches:
            released_m3s = released_before_m3s(initial[reach.source], reach, step_h)
            inflow_m3s[reach.target, : reach.lag] += reach.share * released_m3s[:steps]
        solar_mw = series(forecast.get("solar_mw", 0))
        solar_mw += series(forecast.get("solar_capacity_factor", 0)) * request["cascade"].get("solar_capacity_mw", 0)
        return Case(
            plants=plants,
            reaches=reaches,
            step_h=step_h,
            initial_volume_hm3=np.array([state["volume_hm3"] for state in initial], float),
            initial_power_mw=np.array([state.get("power_mw", math.nan) for state in initial], float),
            inflow_m3s=inflow_m3s,
            net_load_mw=np.maximum(series(forecast.get("load_mw", 0)) - solar_mw, 0),
        )

    @property
    def steps(self) -> int:
        return len(self.net_load_mw)

    @property
    def hm3_per_m3s(self) -> float:
        return HM3_PER_M3S_H * self.step_h

    def arrivals_m3s(self, discharge_m3s: Array, spill_m3s: Array) -> Array:
        arriving = np.zeros_like(discharge_m3s)
        for reach in self.reaches:
            released = (spill_m3s if reach.spilled else discharge_m3s)[reach.source]
            arriving[reach.target, reach.lag :] += reach.share * released[: max(len(released) - reach.lag, 0)]
        return arriving

    def replay(self, discharge_m3s: Array, spill_m3s: Array) -> tuple[Array, Array]:
        """The volumes and the power that these flows really give."""
        gain_m3s = self.inflow_m3s + self.arrivals_m3s(discharge_m3s, spill_m3s) - discharge_m3s - spill_m3s
        volume_hm3 = self.initial_volume_hm3[:, None] + self.hm3_per_m3s * gain_m3s.cumsum(axis=1)
        rows = zip(self.plants, volume_hm3, discharge_m3s, spill_m3s, strict=True)
        return volume_hm3, np.array([plant.true_power_mw(*row) for plant, *row in rows])

    def sum_of_heads_m(self, schedule: Schedule) -> float:
        """The paper's objective with unit weights, at the volumes that the schedule's flows really give."""
        volume_hm3, _ = self.replay(schedule.discharge_m3s, schedule.spill_m3s)
        return float(sum(plant.head_m.at(row).sum() for plant, row in zip(self.plants, volume_hm3, strict=True)))

    def power_error_mw(self, schedule: Schedule) -> float:
        """In the worst step, how far the total power promised is from what the turbines would give."""
        _, power_mw = self.replay(schedule.discharge_m3s, schedule.spill_m3s)
        return float(np.abs((schedule.power_mw - power_mw).sum(axis=0)).max())


def fields_not_replayed(request: Json) -> list[str]:
    """Those of a request without nulls that change its volumes or its power, and that `Case` does not know."""
    plants = request["cascade"]["plants"]
    unknown = ("units", "pump", "level_curve", "backwater", "generator_efficiency")
    found = [field for field in unknown if any(plant.get(field) for plant in plants)]
    for curve, field in (("efficiency", "discharge_m3s"), ("tailwater_curve", "level_m")):
        if any(field in point for plant in plants if isinstance(plant.get(curve), list) for point in plant[curve]):
            found.append(f"{curve}.{field}")
    if any("level_m" in state for state in request["initial"].values()):
        found.append("initial.level_m")
    return found + (["waterways"] if request["cascade"].get("waterways") else [])


def read_series(value: float | list[float], steps: int) -> Array:
    """Without the values that are given for a lookahead."""
    return np.full(steps, value[:steps] if isinstance(value, list) else value, float)


def find_reaches(plants: list[Plant], step_h: float) -> list[Reach]:
    index = {plant.id: i for i, plant in enumerate(plants)}
    reaches = []
    for source, plant in enumerate(plants):
        ways = [(False, plant.downstream, plant.travel_time_h), (True, plant.spill_to, plant.spill_travel_time_h)]
        for spilled, target, hours in ways:
            if target in index:
                whole, part = divmod(round(hours / step_h, 9), 1)
                shares = [(int(whole), 1 - part), (int(whole) + 1, part)]
                reaches += [Reach(source, index[target], spilled, lag, share) for lag, share in shares if share > 0]
    return reaches


def released_before_m3s(state: Json, reach: Reach, step_h: float) -> Array:
    """The mean flow into a reach in each of the `lag` steps before the start."""
    past = state.get("past_spill_m3s" if reach.spilled else "past_discharge_m3s", 0)
    if not isinstance(past, list):
        return np.full(reach.lag, past, float)
    past_step_h = state.get("past_step_minutes", 60 * step_h) / 60
    total = Curve(past_step_h * np.arange(-len(past), 1.0), past_step_h * np.cumsum([0.0, *past]))
    totals: Array = total.at(step_h * np.arange(-reach.lag, 1.0))
    return np.diff(totals) / step_h


def step_count(request: Json) -> int:
    forecast = request["forecast"]
    limits = [series for plant in request.get("limits", {}).values() for series in plant.values()]
    series = [*forecast.values(), *forecast.get("inflow_m3s", {}).values(), *limits]
    return int(request.get("steps") or max(len(values) for values in series if isinstance(values, list)))


def without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_nulls(item) for key, item in value.items() if item is not None}
    return [without_nulls(item) for item in value] if isinstance(value, list) else value
