//! What one more MWh of load costs, read from the basis of the last program.

use super::MarginalValues;
use super::track::{Bench, Solved};
use crate::case::Objective;
use crate::lp::Expr;
use crate::physics::{Schedule, TOLERANCE};

/// Call straight after the solve, while HiGHS holds its basis. None without a load, or where some of it is unserved.
pub fn values(bench: &mut Bench, solved: &Solved, schedule: &Schedule) -> Option<MarginalValues> {
    let (case, Solved { model, optimum }) = (bench.case, solved);
    if case.load_mw.is_none() || schedule.unserved_mw.iter().any(|&mw| mw > TOLERANCE) {
        return None;
    }
    // Curtailed solar serves the extra load for nothing. Under `revenue` it is sold too, and the basis says so.
    let is_free = |step: usize| schedule.curtailed_mw[step] > TOLERANCE && case.objective != Objective::Revenue;
    let mut per_mwh = |quantity: Expr| {
        let per_mw = bench.highs.sensitivities(&model.lp, optimum, &quantity, &model.load_rows)?;
        let figure = |step: usize| if is_free(step) { Some(0.0) } else { Some(per_mw[step]? / case.step_hours()) };
        Some((0..case.steps).map(figure).collect())
    };
    Some(MarginalValues {
        water_m3_per_mwh: per_mwh(model.total_discharge() * (1e6 * case.hm3_per_m3s()))?,
        objective_per_mwh: per_mwh(&model.value * -1.0)?,
    })
}
