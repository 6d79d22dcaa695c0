"""The paper's LP (25) in SciPy's linprog, with McCormick envelopes over each plant's whole range."""

import math
import time
from dataclasses import astuple, dataclass, replace
from itertools import product

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from benches.model import Array, Case, Plant, Schedule
from benches.peers import SPILL_PENALTY

UNSERVED_PENALTY = 100 * SPILL_PENALTY

Terms = list[tuple[int, float]]


class Rows:
    def __init__(self) -> None:
        self.entries: list[tuple[int, int, float]] = []
        self.right: list[float] = []

    def add(self, terms: Terms, right: float) -> None:
        self.entries += [(len(self.right), column, factor) for column, factor in terms if factor != 0]
        self.right.append(right)

    def matrix(self, columns: int) -> csr_array:
        row, column, factor = zip(*self.entries, strict=True)
        return csr_array((factor, (row, column)), shape=(len(self.right), columns))


@dataclass(frozen=True)
class Columns:
    """One plant's variables in one step. Its volume is the curve's first volume plus the segments."""

    power: int
    discharge: int
    spill: int
    head: int
    segments: list[int]


class PaperLp:
    def __init__(self, case: Case, allow_shortfall: bool = False) -> None:
        self.case = case
        self.costs: list[float] = []
        self.bounds: list[tuple[float, float]] = []
        self.equal, self.at_most = Rows(), Rows()
        self.columns = [[self.add_columns(plant) for _ in range(case.steps)] for plant in case.plants]
        for i, step in product(range(len(case.plants)), range(case.steps)):
            self.add_water_balance(i, step)
            self.add_head_curve(i, step)
            self.add_envelope(i, step)
            self.add_ramp(i, step)
        for step, load_mw in enumerate(case.net_load_mw):
            unserved = [self.add_column((0, load_mw), UNSERVED_PENALTY)] if allow_shortfall else []
            self.equal.add([(c, 1) for c in [*(row[step].power for row in self.columns), *unserved]], load_mw)

    def add_column(self, bounds: tuple[float, float], cost: float = 0) -> int:
        self.costs.append(cost)
        self.bounds.append(bounds)
        return len(self.costs) - 1

    def add_columns(self, plant: Plant) -> Columns:
        knots = plant.head_m.x
        least, most = (np.clip(volume - knots[:-1], 0, np.diff(knots)) for volume in plant.volume_hm3)
        return Columns(
            power=self.add_column(plant.power_mw),
            discharge=self.add_column(plant.discharge_m3s),
            spill=self.add_column((0, math.inf), SPILL_PENALTY),
            head=self.add_column(head_range_m(plant), -1),
            segments=[self.add_column(bounds) for bounds in zip(least, most, strict=True)],
        )

    def add_water_balance(self, i: int, step: int) -> None:
        """(6) to (8)"""
        case, now = self.case, self.columns[i][step]
        terms: Terms = [(c, 1) for c in now.segments]
        terms += [(now.discharge, case.hm3_per_m3s), (now.spill, case.hm3_per_m3s)]
        right = case.hm3_per_m3s * case.inflow_m3s[i, step]
        if step == 0:
            right += case.initial_volume_hm3[i] - case.plants[i].head_m.x[0]
        else:
            terms += [(c, -1) for c in self.columns[i][step - 1].segments]
        for reach in case.reaches:
            if reach.target == i and reach.lag <= step:
                source = self.columns[reach.source][step - reach.lag]
                terms.append((source.spill if reach.spilled else source.discharge, -reach.share * case.hm3_per_m3s))
        self.equal.add(terms, right)

    def add_head_curve(self, i: int, step: int) -> None:
        """(24)"""
        curve, now = self.case.plants[i].head_m, self.columns[i][step]
        self.equal.add([(now.head, 1), *zip(now.segments, -curve.slopes(), strict=True)], curve.y[0])

    def add_envelope(self, i: int, step: int) -> None:
        """(19) to (22): the tangent plane at each corner of the box lies below, or above, a·h·q."""
        plant, now = self.case.plants[i], self.columns[i][step]
        a = plant.mw_per_m_m3s(self.case.initial_volume_hm3[i])
        (q_min, q_max), (h_min, h_max) = plant.discharge_m3s, head_range_m(plant)
        for q, h, sign in [(q_min, h_min, 1), (q_max, h_max, 1), (q_min, h_max, -1), (q_max, h_min, -1)]:
            terms = [(now.head, sign * a * q), (now.discharge, sign * a * h), (now.power, -sign)]
            self.at_most.add(terms, sign * a * h * q)

    def add_ramp(self, i: int, step: int) -> None:
        most_mw = self.case.plants[i].ramp_mw_per_h * self.case.step_h
        before_mw = self.case.initial_power_mw[i] if step == 0 else 0
        if math.isfinite(most_mw + before_mw):
            for sign in (1, -1):
                before: Terms = [(self.columns[i][step - 1].power, -sign)] if step else []
                self.at_most.add([(self.columns[i][step].power, sign), *before], most_mw + sign * before_mw)

    def solve(self) -> tuple[float, Schedule]:
        """The seconds spent inside linprog, and its schedule."""
        count = len(self.costs)
        inequalities = self.at_most.matrix(count), np.array(self.at_most.right)
        equalities = self.equal.matrix(count), np.array(self.equal.right)
        costs, bounds = np.array(self.costs), np.array(self.bounds)
        start = time.perf_counter()
        answer = linprog(costs, *inequalities, *equalities, bounds, method="highs")
        seconds = time.perf_counter() - start
        if not answer.success:
            raise RuntimeError(f"linprog found no schedule: {answer.message}")
        values = np.array([[answer.x[[c.power, c.discharge, c.spill]] for c in row] for row in self.columns])
        return seconds, Schedule(*values.transpose(2, 0, 1))


def head_range_m(plant: Plant) -> tuple[float, float]:
    return plant.head_m.at(plant.volume_hm3[0]), plant.head_m.at(plant.volume_hm3[1])


def solve_rolling(case: Case, window_steps: int) -> tuple[float, Schedule]:
    """One LP a window, each from the last one's volumes, power and water in transit."""
    power_mw, discharge_m3s, spill_m3s = whole = np.zeros((3, len(case.plants), case.steps))
    volume_hm3, seconds = case.initial_volume_hm3, 0.0
    for start in range(0, case.steps, window_steps):
        steps = slice(start, start + window_steps)
        in_transit_m3s: Array = case.arrivals_m3s(discharge_m3s, spill_m3s)[:, steps]
        window = replace(
            case,
            initial_volume_hm3=volume_hm3,
            initial_power_mw=power_mw[:, start - 1] if start else case.initial_power_mw,
            inflow_m3s=case.inflow_m3s[:, steps] + in_transit_m3s,
            net_load_mw=case.net_load_mw[steps],
        )
        spent, schedule = PaperLp(window, allow_shortfall=True).solve()
        seconds += spent
        whole[:, :, steps] = astuple(schedule)
        volume_hm3 = window.replay(schedule.discharge_m3s, schedule.spill_m3s)[0][:, -1]
    return seconds, Schedule(power_mw, discharge_m3s, spill_m3s)
