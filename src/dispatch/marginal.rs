//! What one more MWh of load costs, read from the basis of the last program.

use super::MarginalValues;
use super::track::{Bench, Solved};
use crate::physics::{Schedule, TOLERANCE};

/// Call straight after the solve, while HiGHS holds its basis. None without a load, or where some of it is unserved.
pub fn values(bench: &mut Bench, solved: &Solved, schedule: &Schedule) -> Option<MarginalValues> {
    let (case, Solved { model, optimum }) = (bench.case, solved);
    if case.load_mw.is_none() || schedule.unserved_mw.iter().any(|&mw| mw > TOLERANCE) {
        return None;
    }
    let mut per_mwh = |quantity| {
        let per_mw = bench.highs.sensitivities(&model.lp, optimum, &quantity, &model.load_rows)?;
        // Solar that would be curtailed serves the extra load for nothing.
        let figure = |(per_mw, &curtailed_mw): (Option<f64>, &f64)| {
            per_mw
                .filter(|_| curtailed_mw <= TOLERANCE || case.objective == crate::case::Objective::Revenue)
                .map(|per_mw| per_mw / case.step_hours())
                .or((curtailed_mw > TOLERANCE).then_some(0.0))
        };
        Some(per_mw.into_iter().zip(&schedule.curtailed_mw).map(figure).collect())
    };
    Some(MarginalValues {
        water_m3_per_mwh: per_mwh(model.total_discharge() * (1e6 * case.hm3_per_m3s()))?,
        objective_per_mwh: per_mwh(&model.value * -1.0)?,
    })
}
