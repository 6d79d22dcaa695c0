"""The nonlinear model, with power bilinear in head and discharge, in Ipopt through CasADi."""

import math
import time
from typing import Any

import casadi
import numpy as np

from benches.model import Case, Plant, Schedule
from benches.peers import SPILL_PENALTY

QUIET = {"print_time": False, "ipopt.print_level": 0, "ipopt.sb": "yes"}


class NonlinearModel:
    """Head lies under every segment of its curve. That is smooth, and exact where the curve is concave."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.rows: list[tuple[Any, float, float]] = []
        shape = len(case.plants), case.steps
        self.discharge, self.spill, self.volume, self.head = (casadi.SX.sym(name, *shape) for name in "qsVh")
        power = casadi.vertcat(*(self.add_plant(i, plant) for i, plant in enumerate(case.plants)))
        self.require(casadi.sum1(power) - case.net_load_mw[None, :], 0, 0)

        variables = casadi.veccat(self.discharge, self.spill, self.volume, self.head)
        cost = casadi.sum1(casadi.vec(SPILL_PENALTY * self.spill - self.head))
        problem = {"x": variables, "f": cost, "g": casadi.veccat(*(row for row, _, _ in self.rows))}
        self.solver = casadi.nlpsol("dispatch", "ipopt", problem, QUIET)
        self.read = casadi.Function("read", [variables], [power, self.discharge, self.spill])

    def require(self, row: Any, least: float, most: float) -> None:
        self.rows.append((row, least, most))

    def add_plant(self, i: int, plant: Plant) -> Any:
        """Returns its power."""
        case, volume, head = self.case, self.volume[i, :], self.head[i, :]
        gain = case.inflow_m3s[i][None, :] - self.discharge[i, :] - self.spill[i, :]
        for reach in case.reaches:
            if reach.target == i and reach.lag < case.steps:
                released = (self.spill if reach.spilled else self.discharge)[reach.source, : case.steps - reach.lag]
                gain += reach.share * casadi.horzcat(casadi.SX(1, reach.lag), released)
        before = casadi.horzcat(case.initial_volume_hm3[i], volume[:-1])
        self.require(volume - before - case.hm3_per_m3s * gain, 0, 0)

        curve = plant.head_m
        for knot_hm3, knot_m, slope in zip(curve.x, curve.y, curve.slopes(), strict=False):
            self.require(head - slope * (volume - knot_hm3), -math.inf, knot_m)
        power = plant.mw_per_m_m3s(case.initial_volume_hm3[i]) * head * self.discharge[i, :]
        self.require(power, *plant.power_mw)
        ramp_mw = plant.ramp_mw_per_h * case.step_h
        self.require(power[1:] - power[:-1], -ramp_mw, ramp_mw)
        return power

    def columns(self) -> Any:
        """The least, first and greatest value of each variable. The search starts from the load shared by rating."""
        case = self.case
        load_share = case.net_load_mw.mean() / sum(plant.power_mw[1] for plant in case.plants)
        by_plant = [
            [
                (plant.discharge_m3s[0], load_share * plant.discharge_m3s[1], plant.discharge_m3s[1]),
                (0, 0, math.inf),
                (plant.volume_hm3[0], volume_hm3, plant.volume_hm3[1]),
                (plant.head_m.y[0], plant.head_m.at(volume_hm3), plant.head_m.y[-1]),
            ]
            for plant, volume_hm3 in zip(case.plants, case.initial_volume_hm3, strict=True)
        ]
        return np.tile(np.array(by_plant).transpose(2, 1, 0), case.steps).reshape(3, -1)

    def solve(self) -> tuple[float, Schedule]:
        """The seconds spent inside Ipopt, and its schedule. Building the model and its derivatives is not counted."""
        least, first, most = self.columns()
        row_limits = np.concatenate([np.tile(limits, (row.numel(), 1)) for row, *limits in self.rows])
        start = time.perf_counter()
        answer = self.solver(x0=first, lbx=least, ubx=most, lbg=row_limits[:, 0], ubg=row_limits[:, 1])
        seconds = time.perf_counter() - start
        if not self.solver.stats()["success"]:
            raise RuntimeError(f"Ipopt found no schedule: {self.solver.stats()['return_status']}")
        return seconds, Schedule(*(np.array(values) for values in self.read(answer["x"])))
