"""The cascade as a PyPSA network, with each plant at its initial head. Water is a carrier measured in m³/s."""

import logging
import time

import numpy as np
import pypsa

from benches.model import HM3_PER_M3S_H, Case, Schedule
from benches.peers import SPILL_PENALTY

#: Far above any flow here. PyPSA's links and generators need a capacity.
AMPLE_M3S = 1e5


def build(case: Case) -> pypsa.Network:
    network = pypsa.Network()
    network.set_snapshots(range(case.steps))
    network.snapshot_weightings.loc[:, :] = case.step_h
    network.add("Bus", ["grid", "outlet", *(plant.id for plant in case.plants)])
    network.add("Load", "load", bus="grid", p_set=case.net_load_mw)
    network.add("Generator", "sea", bus="outlet", p_nom=AMPLE_M3S, p_min_pu=-1, p_max_pu=0)
    for plant, volume_hm3, inflow_m3s in zip(case.plants, case.initial_volume_hm3, case.inflow_m3s, strict=True):
        least, most = (hm3 / HM3_PER_M3S_H for hm3 in plant.volume_hm3)
        # The sum of heads as a linear reward for storage, at the slope of the curve at the initial volume.
        slope = plant.head_m.slopes()[np.searchsorted(plant.head_m.x[1:-1], volume_hm3)]
        network.add(
            "Store",
            plant.id,
            bus=plant.id,
            e_nom=most,
            e_min_pu=least / most,
            e_initial=volume_hm3 / HM3_PER_M3S_H,
            marginal_cost_storage=-slope * HM3_PER_M3S_H,
        )
        network.add("Load", f"{plant.id} inflow", bus=plant.id, p_set=-inflow_m3s)
        mw_per_m3s = plant.true_power_mw(volume_hm3, 1, 0)
        capacity_m3s = min(plant.discharge_m3s[1], plant.power_mw[1] / mw_per_m3s)
        ramp = plant.ramp_mw_per_h * case.step_h / mw_per_m3s / capacity_m3s
        network.add(
            "Link",
            f"{plant.id} turbines",
            bus0=plant.id,
            bus1=plant.downstream or "outlet",
            delay=round(plant.travel_time_h),
            cyclic_delay=False,
            bus2="grid",
            efficiency2=mw_per_m3s,
            p_nom=capacity_m3s,
            ramp_limit_up=ramp,
            ramp_limit_down=ramp,
        )
        network.add(
            "Link",
            f"{plant.id} spillway",
            bus0=plant.id,
            bus1=plant.spill_to or "outlet",
            delay=round(plant.spill_travel_time_h),
            cyclic_delay=False,
            p_nom=AMPLE_M3S,
            marginal_cost=SPILL_PENALTY,
        )
    return network


def solve(case: Case) -> tuple[float, Schedule]:
    """The seconds spent in `optimize`, which builds the LP, solves it in HiGHS and reads it back; and its schedule."""
    logging.disable(logging.WARNING)
    pypsa.options.api.legacy_string_dtype = False
    network = build(case)
    start = time.perf_counter()
    _, condition = network.optimize(include_objective_constant=False, log_to_console=False, progress=False)
    seconds = time.perf_counter() - start
    if condition != "optimal":
        raise RuntimeError(f"PyPSA found no schedule: {condition}")
    turbines, spillways = ([f"{plant.id} {way}" for plant in case.plants] for way in ("turbines", "spillway"))
    flows = network.links_t
    return seconds, Schedule(*(f.to_numpy().T for f in (-flows.p2[turbines], flows.p0[turbines], flows.p0[spillways])))
