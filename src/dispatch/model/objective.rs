//! `max_head`: Σ ξ·head, (14). `revenue`: Σ price·export·Δt − start costs + Σ water value·water kept, (27).

use super::keys::Name;
use super::variables::{Builder, Variables};
use super::{Goal, balance, commitment};
use crate::case::{Case, Objective, Range};
use crate::lp::{Expr, RowStart};
use crate::physics::Score;

/// Under `revenue`, spill and curtailment cost this share of the highest price, so that neither is chosen for nothing.
const TIE_BREAK: f64 = 1e-5;

/// Sets the program's cost, and returns the objective's value.
pub(super) fn add_objective(builder: &mut Builder, vars: &Variables) -> Expr {
    let case = builder.case;
    let value = match case.objective {
        Objective::Revenue => sales(case, vars) - commitment::add_start_costs(builder, vars) + water_kept(case, vars),
        _ => case
            .plant_steps()
            .map(|(plant, step)| &vars.plants[plant][step].head_m * case.plants[plant].head_weight)
            .sum(),
    };
    let waste = || total_spill_m3s(vars) + vars.curtailed_mw.iter().sum::<Expr>();
    builder.lp.cost = match builder.spec.goal {
        Goal::Any => Expr::default(),
        // Without waste, the either-or rules mostly hold by themselves.
        Goal::LeastViolation => waste() + vars.batteries.iter().flatten().map(|now| &now.discharge_mw).sum::<Expr>(),
        Goal::Bound(score) => {
            add_budgets(builder, vars, score);
            &value * -1.0
        }
        _ if case.objective == Objective::Revenue => {
            let highest_price = case.price_per_mwh.iter().fold(1.0, |highest: f64, price| highest.max(price.abs()));
            waste() * (TIE_BREAK * highest_price * case.step_hours()) - &value
        }
        _ => &value * -1.0,
    };
    value
}

fn total_spill_m3s(vars: &Variables) -> Expr {
    vars.plants.iter().flatten().map(|now| &now.spill_m3s).sum()
}

fn sales(case: &Case, vars: &Variables) -> Expr {
    (0..case.steps)
        .map(|step| balance::export_mw(case, vars, step) * (case.price_per_mwh[step] * case.step_hours()))
        .sum()
}

/// The value of the final volumes, and of the water on its way to each reservoir.
fn water_kept(case: &Case, vars: &Variables) -> Expr {
    let mut value = Expr::default();
    for (plant, steps) in case.plants.iter().zip(&vars.plants) {
        let final_hm3 = &steps[case.steps - 1].stored * case.hm3_per_m3s() + plant.initial_volume_hm3;
        value.add_scaled(&final_hm3, plant.water_value.slopes()[0].1);
        for (way, route) in plant.routes() {
            let mut in_transit_m3s = Expr::constant(route.in_transit_m3s(&vec![0.0; case.steps]));
            for (step, now) in steps.iter().enumerate() {
                in_transit_m3s.add_scaled(now.flow_m3s(way), route.delay.share_in_transit(step, case.steps));
            }
            value.add_scaled(&in_transit_m3s, case.plants[route.to].water_value.slopes()[0].1 * case.hm3_per_m3s());
        }
    }
    value
}

/// No worse than the score on any earlier priority, a tie allowed.
fn add_budgets(builder: &mut Builder, vars: &Variables, score: Score) {
    let case = builder.case;
    let budgets = [
        (vars.unserved_mw.iter().sum(), (score.unserved_mwh + Score::TIE_MWH) / case.step_hours()),
        (vars.curtailed_mw.iter().sum(), (score.curtailed_mwh + Score::TIE_MWH) / case.step_hours()),
        (total_spill_m3s(vars), (score.spill_hm3 + Score::TIE_HM3) / case.hm3_per_m3s()),
    ];
    let earlier = if case.objective == Objective::Revenue { 1 } else { budgets.len() };
    for (index, (total, budget)) in budgets.iter().take(earlier).enumerate() {
        builder.lp.require(Name::Budget.at(index), RowStart::Loose, total, Range::at_most(*budget));
    }
}
