//! P = P̄ + ∂P/∂q·(q − q̄) + ∂P/∂net·(net − n̄et): each machine's true power law to first order at a schedule.

use smallvec::SmallVec;

use crate::case::{Case, Range};
use crate::dispatch::model::PowerLaw;
use crate::dispatch::model::builder::Builder;
use crate::dispatch::model::keys::Name;
use crate::dispatch::model::variables::{MachineStep, Variables};
use crate::lp::{Expr, Optimum};
use crate::physics::Schedule;

/// Just beside a kink.
const BESIDE_M3S: f64 = 1e-7;

/// A kink in a machine's tangent. The program is right where `beyond_m3s` is no more than it has to be.
pub struct Kink {
    /// The plant, its machine and the step.
    pub place: (usize, usize, usize),
    past_m3s: Expr,
    beyond_m3s: Expr,
    /// How far the slope falls.
    mw_per_m3s: f64,
}

impl Kink {
    pub fn needless_loss_mw(&self, optimum: &Optimum) -> f64 {
        self.mw_per_m3s * (optimum.value(&self.beyond_m3s) - optimum.value(&self.past_m3s).max(0.0))
    }
}

/// Without `machines`, the plant is the one machine.
pub fn add_tangents(
    builder: &mut Builder,
    vars: &Variables,
    point: &Schedule,
    (plant, step): (usize, usize),
    machines: &[MachineStep],
) {
    let case = builder.case;
    let (data, now, row) = (&case.plants[plant], &vars.plants[plant][step], &point.plants[plant]);
    let columns = |number: usize| {
        machines.get(number).map_or((&now.discharge_m3s, &now.power_mw), |it| (&it.flow_m3s, &it.power_mw))
    };
    // The tangent is taken at the nearest flow that the program allows.
    let at_m3s: SmallVec<[f64; 8]> = (0..data.machines.len())
        .map(|number| builder.lp.range_of(columns(number).0).clamp(row.machine_discharge_m3s(number)[step]))
        .collect();
    let total_m3s: f64 = at_m3s.iter().sum();
    let mut shared_net_m = level_change_m(case, vars, point, (plant, step), total_m3s);
    let m_per_m3s = tailwater_slope(case, point, (plant, step), total_m3s) + 2.0 * data.head_loss_s2_per_m5 * total_m3s;
    shared_net_m.add_scaled(&(&now.discharge_m3s - total_m3s), -m_per_m3s);
    let at_shared_m = data.shared_net_head_m(point.conditions(case, plant, step), total_m3s);

    for (number, machine) in data.machines.iter().enumerate() {
        let (flow_m3s, power_mw) = columns(number);
        let (mut at_net_m, mut net_change_m) = (at_shared_m, shared_net_m.clone());
        for penstock in data.penstocks.iter().filter(|penstock| penstock.machines.contains(&number)) {
            let (k, fed_m3s) =
                (penstock.head_loss_s2_per_m5, penstock.machines.iter().map(|&fed| at_m3s[fed]).sum::<f64>());
            at_net_m -= k * fed_m3s.powi(2);
            for &fed in &penstock.machines {
                net_change_m.add_scaled(&(columns(fed).0 - at_m3s[fed]), -2.0 * k * fed_m3s);
            }
        }
        // At the most that it can pass, only the slope below is of any use.
        let possible_m3s = builder.lp.range_of(flow_m3s);
        let sloping_m3s = at_m3s[number].min(possible_m3s.max - BESIDE_M3S).max(possible_m3s.min);
        let slopes = machine.power_slopes(at_net_m, sloping_m3s);
        let slot = builder.machine_slot(plant, number, step);
        let mut error_mw = power_mw + (slopes.mw_per_m3s * at_m3s[number] - machine.power_mw(at_net_m, at_m3s[number]));
        error_mw.add_scaled(flow_m3s, -slopes.mw_per_m3s);
        error_mw.add_scaled(&net_change_m, -slopes.mw_per_net_head_m);
        if matches!(builder.spec.power, PowerLaw::Near(_, region) if region.has_kinks(plant, number, step)) {
            error_mw += &add_kinks(builder, (plant, number, step), (at_net_m, sloping_m3s), flow_m3s);
        }
        builder.equate_near((Name::Tangent, 0, slot), &error_mw);
    }
}

/// What the power falls short of the tangent beyond the kinks of the efficiency curve, where its slope falls. A best
/// point is such a kink, and a plain tangent would overshoot it from either side.
fn add_kinks(
    builder: &mut Builder,
    place @ (plant, number, step): (usize, usize, usize),
    (net_m, at_m3s): (f64, f64),
    flow_m3s: &Expr,
) -> Expr {
    let (machine, slot) = (&builder.case.plants[plant].machines[number], builder.machine_slot(plant, number, step));
    let (possible_m3s, mut short_mw) = (builder.lp.range_of(flow_m3s), Expr::default());
    for (part, kink_m3s) in machine.efficiency.discharge_breakpoints_m3s().into_iter().enumerate() {
        let slope = |m3s: f64| machine.power_slopes(net_m, m3s).mw_per_m3s;
        if kink_m3s <= possible_m3s.min
            || possible_m3s.max <= kink_m3s
            || slope(kink_m3s - BESIDE_M3S) <= slope(kink_m3s)
        {
            continue;
        }
        let (key, past_m3s) =
            (Name::Kink.part(part, slot), (flow_m3s - kink_m3s) * if kink_m3s > at_m3s { 1.0 } else { -1.0 });
        let beyond_m3s = builder.lp.column(key, Range::new(0.0, builder.lp.range_of(&past_m3s).max));
        builder.require(key, &(&beyond_m3s - &past_m3s), Range::at_least(0.0));
        let mw_per_m3s = slope(kink_m3s - BESIDE_M3S) - slope(kink_m3s);
        short_mw.add_scaled(&beyond_m3s, mw_per_m3s);
        builder.kinks.push(Kink { place, past_m3s, beyond_m3s, mw_per_m3s });
    }
    short_mw
}

/// How the net head differs from the point's through the reservoir's level, the spill and the backwater.
pub fn level_change_m(
    case: &Case,
    vars: &Variables,
    point: &Schedule,
    (plant, step): (usize, usize),
    discharge_m3s: f64,
) -> Expr {
    let (now, row) = (&vars.plants[plant][step], &point.plants[plant]);
    let mut change_m = &now.head_m - row.head_m[step];
    if is_drowned(case, point, (plant, step), discharge_m3s) {
        return change_m - backwater_change_m(case, vars, point, (plant, step));
    }
    change_m.add_scaled(
        &(&now.spill_m3s - row.spill_m3s[step]),
        -tailwater_slope(case, point, (plant, step), discharge_m3s),
    );
    change_m
}

pub fn backwater_change_m(case: &Case, vars: &Variables, point: &Schedule, (plant, step): (usize, usize)) -> Expr {
    let backwater = case.plants[plant].backwater.filter(|_| point.backwater_m(case, plant, step) > 0.0);
    backwater.map_or_else(Expr::default, |it| &vars.plants[it.below][step].head_m - point.plants[it.below].head_m[step])
}

/// Whether the reservoir below, and not the release, sets the tailwater.
fn is_drowned(case: &Case, point: &Schedule, (plant, step): (usize, usize), discharge_m3s: f64) -> bool {
    let (data, release_m3s) = (&case.plants[plant], discharge_m3s + point.plants[plant].spill_m3s[step]);
    data.backwater.is_some() && point.backwater_m(case, plant, step) > data.tailwater.at(release_m3s)
}

/// In m for each m³/s of release.
fn tailwater_slope(case: &Case, point: &Schedule, (plant, step): (usize, usize), discharge_m3s: f64) -> f64 {
    let release_m3s = discharge_m3s + point.plants[plant].spill_m3s[step];
    if is_drowned(case, point, (plant, step), discharge_m3s) {
        0.0
    } else {
        case.plants[plant].tailwater.slope_at(release_m3s)
    }
}
