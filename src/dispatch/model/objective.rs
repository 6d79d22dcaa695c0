//! `max_head`: Σ ξ·head, (14). `max_energy`: Σ worth·(water left − initial volume).
//! `revenue`: Σ price·export·Δt − start and stop costs − wear + the value of the water and the energy left, (27).
//! `min_cost`: the same at a price of zero.

use super::builder::Builder;
use super::commitment::Starts;
use super::keys::Name;
use super::variables::Variables;
use super::water_value::add_value_of_water;
use super::{Goal, balance};
use crate::case::{Case, Objective, Range};
use crate::dispatch::tuning::{BATTERY_TIE, MOVEMENT_TIE, WASTE_TIE};
use crate::lp::{Expr, Slot};
use crate::physics::{Priority, Score};

/// Sets the program's cost, and returns the objective's value.
pub(super) fn add_objective(
    builder: &mut Builder,
    vars: &Variables,
    starts: &Starts,
    movement_mw: &Expr,
    reserve_short_mw: &[Expr],
) -> Expr {
    let case = builder.case;
    let value = match case.objective {
        Objective::Revenue | Objective::MinCost => {
            sales(case, vars) - &starts.cost + batteries(case, vars) + add_value_of_water(builder, vars)
        }
        Objective::MaxEnergy => add_value_of_water(builder, vars) - case.initial_energy_mwh(),
        Objective::MaxHead | Objective::Proportional => case
            .plant_steps()
            .map(|(plant, step)| &vars.plants[plant][step].head_m * case.plants[plant].head_weight)
            .sum(),
    };
    builder.lp.cost = match builder.spec.goal {
        Goal::Least(priority) => {
            std::mem::take(&mut builder.lp.priorities[priority as usize]) * priority.per_step(case)
        }
        Goal::AnyAllowed => Expr::default(),
        Goal::Bound(score) => {
            builder.lp.cost_to_bound = Some(-score.value);
            add_budgets(builder, vars, reserve_short_mw, score);
            &value * -1.0
        }
        Goal::Best | Goal::BestAllowed | Goal::LeastViolation => {
            preferences(builder, vars, &value, movement_mw, starts) - &value
        }
    };
    value
}

/// What steadiness is worth, and costs far too small to matter but in a tie: spill nothing for nothing, charge before
/// curtailing, leave a battery idle, and leave the power where it is. A start counts as a move by the machine's rating.
fn preferences(builder: &Builder, vars: &Variables, value: &Expr, movement_mw: &Expr, starts: &Starts) -> Expr {
    let case = builder.case;
    let counts_money = case.objective.counts_money();
    if !builder.spec.is_for_operators() && !counts_money {
        return Expr::default();
    }
    let per_step = |per_mwh: f64| per_mwh.max(1.0) * case.step_hours();
    let scale = match case.objective {
        Objective::Revenue => per_step(case.price_per_mwh.iter().fold(0.0, |most: f64, price| most.max(price.abs()))),
        Objective::MinCost => per_step(case.water_cost_per_mwh()),
        _ => value.largest_coefficient().unwrap_or(1.0),
    };
    let mut cost = if counts_money { spill_m3s(case, vars) * (WASTE_TIE * scale) } else { Expr::default() };
    for (step, curtailed_mw) in vars.curtailed_mw.iter().enumerate() {
        cost.add_scaled(curtailed_mw, WASTE_TIE * scale * (2.0 - step as f64 / case.steps as f64));
    }
    if builder.spec.is_for_operators() {
        cost.add_scaled(&battery_use_mw(vars), BATTERY_TIE * scale);
        let steadiness = builder.spec.steadiness;
        cost.add_scaled(movement_mw, steadiness.movement_cost_per_mw.max(MOVEMENT_TIE * scale));
        cost.add_scaled(&starts.rated_mw, steadiness.start_cost_per_mw.max(MOVEMENT_TIE * scale));
        cost.add_scaled(&starts.departures, steadiness.departure_cost);
    }
    cost
}

/// With what waterways take to the outlet above their minimum.
fn spill_m3s(case: &Case, vars: &Variables) -> Expr {
    let to_outlet = case.waterways.iter().zip(&vars.waterways_m3s).filter(|(waterway, _)| waterway.route.is_none());
    let above_minimum = to_outlet
        .flat_map(|(waterway, flows)| flows.iter().zip(&waterway.flow_m3s).map(|(flow, allowed)| flow - allowed.min));
    vars.plants.iter().flatten().map(|now| &now.spill_m3s).sum::<Expr>() + above_minimum.sum::<Expr>()
}

fn battery_use_mw(vars: &Variables) -> Expr {
    vars.batteries.iter().flatten().flat_map(|now| [&now.charge_mw, &now.discharge_mw]).sum()
}

fn sales(case: &Case, vars: &Variables) -> Expr {
    (0..case.steps)
        .map(|step| balance::export_mw(case, vars, step) * (case.sale_price_per_mwh(step) * case.step_hours()))
        .sum()
}

/// The value of the energy left, less the wear.
fn batteries(case: &Case, vars: &Variables) -> Expr {
    let mut value = Expr::default();
    for (battery, steps) in case.batteries.iter().zip(&vars.batteries) {
        value.add_scaled(&steps[case.steps - 1].energy_mwh, battery.value_per_mwh);
        for now in steps {
            value.add_scaled(&now.discharge_mw, -battery.wear_cost_per_mwh * case.step_hours());
        }
    }
    value
}

/// No worse than the score on any earlier priority, a tie allowed.
fn add_budgets(builder: &mut Builder, vars: &Variables, reserve_short_mw: &[Expr], score: Score) {
    let case = builder.case;
    for (priority, amount) in score.earlier_priorities(case.objective) {
        let total: Expr = match priority {
            Priority::Load => vars.unserved_mw.iter().sum(),
            Priority::Reserve => reserve_short_mw.iter().sum(),
            Priority::Curtailment => vars.curtailed_mw.iter().sum(),
            Priority::Spill => spill_m3s(case, vars),
            _ => vars.plants.iter().flatten().filter_map(|now| now.pump()).map(|pump| &pump.power_mw).sum(),
        };
        let key = Name::Budget.at(Slot::at_the_end(priority as usize));
        builder.require(key, &total, Range::at_most((amount + priority.tie()) / priority.per_step(case)));
    }
}
