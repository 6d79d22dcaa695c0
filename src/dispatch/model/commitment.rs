//! on·min_running ≤ P ≤ on·max_power, and start[t] ≥ on[t] − on[t−1].
//!
//! Only a plant with a minimum running power, or with a start cost under `revenue`, has these columns.

use super::keys::Name;
use super::variables::{Builder, Variables};
use super::{Decided, PowerLaw};
use crate::case::{Case, Objective, Plant, Range};
use crate::dispatch::reach::Reach;
use crate::lp::{Expr, RowStart};
use crate::physics::{Schedule, TOLERANCE};

/// The least power at which a plant surely counts as running, so that it needs no new start.
const IDLING_MW: f64 = 3.0 * TOLERANCE;

/// How many on/off decisions a case has.
pub fn commitment_count(case: &Case) -> usize {
    case.plant_steps().filter(|&(plant, step)| is_committed(case, &case.plants[plant], step)).count()
}

/// Leaves a plant's step undecided only where `schedule` is, in that step or next to it, neither clearly on nor off.
pub fn keeping_clear_commitments(case: &Case, reach: &Reach, schedule: &Schedule) -> Reach {
    let mut narrowed = reach.clone();
    for (plant, step) in case.plant_steps().filter(|&(plant, step)| is_committed(case, &case.plants[plant], step)) {
        let around_mw = &schedule.plants[plant].power_mw[step.saturating_sub(1)..case.steps.min(step + 2)];
        let (power_mw, least_mw) = (&mut narrowed.0[plant][step].power_mw, least_running_mw(&case.plants[plant], step));
        if around_mw.iter().all(|&mw| mw <= TOLERANCE) {
            *power_mw = power_mw.narrowed_to(Range::at_most(0.0));
        } else if around_mw.iter().all(|&mw| mw >= least_mw - TOLERANCE) {
            *power_mw = power_mw.narrowed_to(Range::at_least(least_mw));
        }
    }
    narrowed
}

fn least_running_mw(plant: &Plant, step: usize) -> f64 {
    plant.limits[step].min_running_mw.max(IDLING_MW)
}

fn pays_for_starts(case: &Case, plant: &Plant) -> bool {
    case.objective == Objective::Revenue && plant.machines[0].start_cost > 0.0
}

/// A step before one with a minimum running power needs the decision too, for the ramp of a start.
fn is_committed(case: &Case, plant: &Plant, step: usize) -> bool {
    pays_for_starts(case, plant) || plant.limits[step..].iter().take(2).any(|limits| limits.min_running_mw > 0.0)
}

pub(super) fn add_on(builder: &mut Builder, plant: usize, step: usize) -> Option<Expr> {
    let (data, key) = (&builder.case.plants[plant], Name::On.at(builder.index(plant, step)));
    let power_mw = builder.spec.reach.0[plant][step].power_mw;
    is_committed(builder.case, data, step).then(|| match builder.spec.commitment {
        _ if power_mw.min > TOLERANCE => Expr::constant(1.0),
        _ if power_mw.max < least_running_mw(data, step) => Expr::constant(0.0),
        Decided::Not => builder.lp.column(key, Range::new(0.0, 1.0)),
        Decided::BySolver => builder.lp.binary(key),
        Decided::Already(choices) => Expr::constant(f64::from(choices.on[plant][step])),
    })
}

pub(super) fn add_running_range(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    for (plant, step) in case.plant_steps() {
        let (now, index) = (&vars.plants[plant][step], builder.index(plant, step));
        let Some(on) = &now.on else { continue };
        let is_tangent = matches!(builder.spec.power, PowerLaw::Tangent(..));
        let least_mw = case.plants[plant].limits[step].min_running_mw.max(if is_tangent { IDLING_MW } else { 0.0 });
        let lp = &mut builder.lp;
        lp.require(Name::Running.at(index), RowStart::Loose, &(&now.power_mw - on * least_mw), Range::at_least(0.0));
        // An envelope ties the discharge to the power by itself; a tangent does not.
        let stopped = [&now.power_mw, &now.discharge_m3s].into_iter().take(if is_tangent { 2 } else { 1 });
        for (part, quantity) in stopped.enumerate() {
            let beyond_most = quantity - on * lp.range_of(quantity).max;
            lp.require(Name::Running.part(part + 1, index), RowStart::Loose, &beyond_most, Range::at_most(0.0));
        }
    }
}

/// Σ start cost·start
pub(super) fn add_start_costs(builder: &mut Builder, vars: &Variables) -> Expr {
    let case = builder.case;
    let mut costs = Expr::default();
    for (plant, data) in case.plants.iter().enumerate().filter(|(_, data)| pays_for_starts(case, data)) {
        let mut was_on = &Expr::constant(f64::from(data.initial_power_mw.is_some_and(|mw| mw > TOLERANCE)));
        for (step, on) in vars.plants[plant].iter().filter_map(|now| now.on.as_ref()).enumerate() {
            let key = Name::Start.at(builder.index(plant, step));
            let switching_on = on - was_on;
            let start = builder.lp.column(key, builder.lp.range_of(&switching_on).map(|end| end.max(0.0)));
            builder.lp.require(key, RowStart::Loose, &(&start - switching_on), Range::at_least(0.0));
            costs.add_scaled(&start, data.machines[0].start_cost);
            was_on = on;
        }
    }
    costs
}
