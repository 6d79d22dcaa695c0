//! HiGHS's mixed-integer solver, ended by the work that it has done and not by the clock, so that it is repeatable.

use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use highs_sys as sys;
use highs_sys::HighsInt;

use super::{Highs, checked};
use crate::lp::Extent;
use crate::lp::engine::{Engine, Halt, Interrupt, simplex_work};
use crate::lp::rows::Rows;
use crate::range::Range;

const MIP_INTERRUPT: HighsInt = 6;
/// What presolve and the first cuts take, and what each node takes beside its pivots, in pivots.
const PIVOTS_TO_PRESOLVE: usize = 300;
const PIVOTS_A_NODE: usize = 10;
/// With its cuts, its propagation and its heuristics, a pivot takes this many times as long as the simplex's.
const UPKEEP: f64 = 25.0;

pub struct MixedInteger {
    pub columns: Vec<Range>,
    pub rows: Rows,
    pub costs: Vec<f64>,
    /// The columns that must be whole numbers.
    pub whole: Vec<usize>,
    pub known: Option<Vec<f64>>,
}

pub struct Searched {
    /// The best that was found.
    pub solution: Option<Vec<f64>>,
    /// No solution costs less. Infinite if there is none.
    pub least_cost: f64,
    pub is_complete: bool,
    pub work: f64,
}

struct Meter<'a> {
    size: usize,
    most_work: f64,
    work: Cell<f64>,
    interrupt: &'a dyn Interrupt,
}

fn work_of(pivots: usize, rows: usize) -> f64 {
    UPKEEP * simplex_work(PIVOTS_TO_PRESOLVE + pivots, rows)
}

impl MixedInteger {
    pub fn search(&self, extent: Extent, interrupt: &dyn Interrupt) -> Result<Searched, Halt> {
        let size = self.rows.len();
        // Its first program takes about a pivot a row, and cannot be stopped.
        if work_of(self.rows.len(), size) > extent.work {
            return Ok(Searched { solution: None, least_cost: f64::NEG_INFINITY, is_complete: false, work: 0.0 });
        }
        let mut highs = self.loaded(extent.gap)?;
        let meter = Meter { size, most_work: extent.work, work: Cell::new(0.0), interrupt };
        let (model, mut least_cost) = (highs.model.as_mut_ptr(), f64::NEG_INFINITY);
        let (mut values, mut solution_status) = (vec![0.0; self.columns.len()], 0);
        // SAFETY: see the parent module. `meter` outlives the run, and the model is not run again.
        let status = unsafe {
            sys::Highs_setCallback(model, Some(read_meter), (&raw const meter).cast_mut().cast());
            sys::Highs_startCallback(model, MIP_INTERRUPT);
            sys::Highs_run(model);
            sys::Highs_getIntInfoValue(model, c"primal_solution_status".as_ptr(), &raw mut solution_status);
            let bound = if self.whole.is_empty() { c"objective_function_value" } else { c"mip_dual_bound" };
            sys::Highs_getDoubleInfoValue(model, bound.as_ptr(), &raw mut least_cost);
            sys::Highs_getSolution(model, values.as_mut_ptr(), null_mut(), null_mut(), null_mut());
            sys::Highs_getModelStatus(model)
        };
        let work = meter.work.get().max(work_of(0, size));
        tracing::trace!(rows = self.rows.len(), status, least_cost, work, allowed = extent.work, "HiGHS, complete");
        let (least_cost, is_complete) = match status {
            sys::MODEL_STATUS_OPTIMAL => (least_cost, true),
            sys::MODEL_STATUS_INFEASIBLE => (f64::INFINITY, true),
            sys::MODEL_STATUS_REACHED_INTERRUPT => (least_cost, false),
            _ => (f64::NEG_INFINITY, false),
        };
        let solution = (solution_status == sys::SOLUTION_STATUS_FEASIBLE).then_some(values);
        Ok(Searched { solution, least_cost, is_complete, work })
    }

    fn loaded(&self, gap: f64) -> Result<Highs, Halt> {
        let mut highs = Highs::with_defaults(&self.columns, &self.rows)?;
        highs.set_costs(&self.costs)?;
        highs.model.set_option("mip_rel_gap", 0.0);
        highs.model.set_option("mip_abs_gap", gap);
        let mut kinds = vec![sys::VAR_TYPE_CONTINUOUS; self.columns.len()];
        self.whole.iter().for_each(|&column| kinds[column] = sys::VAR_TYPE_INTEGER);
        let (model, last) = (highs.model.as_mut_ptr(), kinds.len() as HighsInt - 1);
        // SAFETY: see the parent module.
        checked("take whole numbers", unsafe {
            sys::Highs_changeColsIntegralityByRange(model, 0, last, kinds.as_ptr())
        })?;
        if let Some(known) = &self.known {
            assert_eq!(known.len(), kinds.len());
            // SAFETY: see the parent module.
            checked("take a start", unsafe { sys::Highs_setSolution(model, known.as_ptr(), null(), null(), null()) })?;
        }
        Ok(highs)
    }
}

unsafe extern "C" fn read_meter(
    _kind: c_int,
    _message: *const c_char,
    output: *const sys::HighsCallbackDataOut,
    input: *mut sys::HighsCallbackDataIn,
    meter: *mut c_void,
) {
    // SAFETY: `search` passed a pointer to a live `Meter`, and HiGHS gives valid data or null.
    let (meter, Some(output), Some(input)) = (unsafe { (&*meter.cast::<Meter>(), output.as_ref(), input.as_mut()) })
    else {
        return;
    };
    let pivots = output.mip_total_lp_iterations.max(0) as usize + PIVOTS_A_NODE * output.mip_node_count.max(0) as usize;
    meter.work.set(work_of(pivots, meter.size));
    input.user_interrupt = (meter.work.get() > meter.most_work || meter.interrupt.is_due()).into();
}
