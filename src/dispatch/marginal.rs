//! What one more MWh of load costs and one more hm³ of water gives, read from a program's optimum.

use super::MarginalValues;
use super::model::Model;
use super::programs::Solved;
use crate::case::Case;
use crate::physics::{Schedule, TOLERANCE};

const VALUE: usize = 0;
const TURBINED: usize = 1;

/// Has the solve work out what the functions below need.
pub fn ask_for(model: &mut Model) {
    model.lp.probes = vec![model.value.clone(), model.total_discharge()];
}

#[derive(Clone, Default)]
pub struct Margins {
    pub of_load: Option<MarginalValues>,
    pub of_water: Option<Vec<Vec<f64>>>,
}

impl Margins {
    /// None if they were not asked for, or if the program was not solved to its optimum.
    pub fn of(case: &Case, solved: &Solved, schedule: &Schedule) -> Option<Self> {
        let margins = || Self { of_load: of_load(case, solved, schedule), of_water: Some(of_water(case, solved)) };
        solved.optimum.has_sensitivities().then(margins)
    }
}

/// None without a load, or where some of it is unserved.
fn of_load(case: &Case, Solved { model, optimum }: &Solved, schedule: &Schedule) -> Option<MarginalValues> {
    if case.load_mw.is_none() || schedule.unserved_mw.iter().any(|&mw| mw > TOLERANCE) {
        return None;
    }
    // Curtailed solar serves the extra load for nothing. Where money counts, the basis says what that is worth.
    let is_free = |step: usize| schedule.curtailed_mw[step] > TOLERANCE && !case.objective.counts_money();
    let per_mwh = |probe: usize, factor: f64| {
        let per_mw =
            |step: usize| if is_free(step) { Some(0.0) } else { optimum.sensitivity(probe, model.load_rows[step]?) };
        (0..case.steps).map(|step| Some(factor * per_mw(step)? / case.step_hours())).collect()
    };
    Some(MarginalValues {
        water_m3_per_mwh: per_mwh(TURBINED, 1e6 * case.hm3_per_m3s()),
        objective_per_mwh: per_mwh(VALUE, -1.0),
    })
}

/// By plant, then by step. Water that has nowhere to go with the same machines running is worth nothing.
fn of_water(case: &Case, Solved { model, optimum }: &Solved) -> Vec<Vec<f64>> {
    // The balance has the inflow on its left side, so more of it lowers the bound.
    let per_hm3 = |row: &Option<_>| {
        row.and_then(|row| optimum.sensitivity(VALUE, row)).map_or(0.0, |it| -it / case.hm3_per_m3s())
    };
    model.water_rows.iter().map(|rows| rows.iter().map(per_hm3).collect()).collect()
}
