//! The calls into HiGHS, and all of the crate's `unsafe`.
//!
//! Every call passes the pointer that `self.model` owns, and arrays whose lengths are asserted or are read from HiGHS
//! just before. HiGHS copies what it is given, and keeps no pointer but the interrupt's, which `run` takes back.
#![allow(unsafe_code)]

mod mixed_integer;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use highs_sys as sys;
use highs_sys::HighsInt;

use super::engine::{Basis, Engine, Halt, Interrupt, Run, Status, dual_tolerance, simplex_work};
use super::rows::Rows;
use crate::range::Range;
pub use mixed_integer::{MixedInteger, Searched};

// Starts and indices are passed as they are.
const _: () = assert!(size_of::<HighsInt>() == size_of::<u32>());

const SIMPLEX_INTERRUPT: HighsInt = 1;
const DEVEX: i32 = 1;
const PRIMAL_OR_DUAL: i32 = 0;
/// A simplex that needs more pivots than this for each row and column is going in circles.
const MOST_PIVOTS_EACH: usize = 10;

pub struct Highs {
    model: highs::Model,
}

pub fn version() -> String {
    // SAFETY: HiGHS returns a static, terminated string.
    unsafe { CStr::from_ptr(sys::Highs_version()) }.to_string_lossy().into_owned()
}

impl Highs {
    /// The costs start at zero.
    pub fn new(columns: &[Range], rows: &Rows) -> Result<Self, Halt> {
        let mut highs = Self::with_defaults(columns, rows)?;
        let model = &mut highs.model;
        // Exact steepest-edge weights cost a solve for each row at every warm start; Devex starts free.
        model.set_option("simplex_dual_edge_weight_strategy", DEVEX);
        // A change of costs leaves the basis primal feasible, and a change of bounds dual feasible.
        model.set_option("simplex_strategy", PRIMAL_OR_DUAL);
        let most_pivots = MOST_PIVOTS_EACH * (columns.len() + rows.len()).max(100);
        model.set_option("simplex_iteration_limit", i32::try_from(most_pivots).unwrap_or(i32::MAX));
        highs.play_safe(false);
        Ok(highs)
    }

    fn with_defaults(columns: &[Range], rows: &Rows) -> Result<Self, Halt> {
        let mut highs = Self { model: highs::Model::new(highs::ColProblem::default()) };
        highs.model.set_option("threads", 1);
        highs.model.set_option("small_matrix_value", 1e-12);
        highs.load(columns, rows).map(|()| highs)
    }

    fn column_count(&self) -> usize {
        self.model.num_cols()
    }

    fn row_count(&self) -> usize {
        self.model.num_rows()
    }

    fn load(&mut self, columns: &[Range], rows: &Rows) -> Result<(), Halt> {
        let ((lower, upper), (row_lower, row_upper)) = (ends_of(columns), ends_of(&rows.ranges));
        let costs = vec![0.0; columns.len()];
        // SAFETY: see the module.
        checked("load", unsafe {
            sys::Highs_passLp(
                self.model.as_mut_ptr(),
                columns.len() as HighsInt,
                rows.len() as HighsInt,
                rows.matrix.indices.len() as HighsInt,
                sys::MATRIX_FORMAT_ROW_WISE,
                sys::OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                row_lower.as_ptr(),
                row_upper.as_ptr(),
                rows.matrix.starts.as_ptr().cast(),
                rows.matrix.indices.as_ptr().cast(),
                rows.matrix.values.as_ptr(),
            )
        })
    }

    /// Whether a basis counts as singular where it rests on a tiny coefficient.
    /// HiGHS reads that only when it sets up its factorisation, so the one that it has is dropped, with its basis.
    pub fn refuse_weak_pivots(&mut self, refuse: bool) -> Result<(), Halt> {
        self.model.set_option("factor_pivot_tolerance", if refuse { 1e-4 } else { 1e-10 });
        // SAFETY: see the module.
        checked("drop its factors", unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) })
    }

    /// Scaling and cost perturbation, which a simplex from a good basis is better without: the callers' units are near
    /// one already, and a perturbation of the priorities' weights would drown the cost.
    fn play_safe(&mut self, safe: bool) {
        self.model.set_option("simplex_scale_strategy", if safe { 2 } else { 0 });
        self.model.set_option("dual_simplex_cost_perturbation_multiplier", f64::from(safe));
    }

    /// Drops the basis, so that the next run is presolved and scaled: slow, but sure-footed.
    pub fn start_afresh(&mut self) {
        self.play_safe(true);
        // SAFETY: see the module.
        unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) };
    }

    fn pivots(&self) -> usize {
        let mut pivots = 0;
        // SAFETY: see the module.
        unsafe {
            sys::Highs_getIntInfoValue(self.model.as_ptr(), c"simplex_iteration_count".as_ptr(), &raw mut pivots)
        };
        pivots.max(0) as usize
    }

    fn solution(&mut self) -> Run {
        let (mut values, mut row_duals) = (vec![0.0; self.column_count()], vec![0.0; self.row_count()]);
        let highs = self.model.as_ptr();
        // SAFETY: see the module.
        unsafe { sys::Highs_getSolution(highs, values.as_mut_ptr(), null_mut(), null_mut(), row_duals.as_mut_ptr()) };
        Run { values, row_duals, stood_still: self.pivots() == 0 }
    }
}

impl Engine for Highs {
    fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt> {
        let (lower, upper) = ends_of(&rows.ranges);
        // SAFETY: see the module.
        checked("add rows", unsafe {
            sys::Highs_addRows(
                self.model.as_mut_ptr(),
                rows.len() as HighsInt,
                lower.as_ptr(),
                upper.as_ptr(),
                rows.matrix.indices.len() as HighsInt,
                rows.matrix.starts.as_ptr().cast(),
                rows.matrix.indices.as_ptr().cast(),
                rows.matrix.values.as_ptr(),
            )
        })
    }

    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Halt> {
        assert_eq!(costs.len(), self.column_count());
        let last = costs.len() as HighsInt - 1;
        self.model.set_option("dual_feasibility_tolerance", dual_tolerance(costs));
        // SAFETY: see the module.
        checked("set costs", unsafe {
            sys::Highs_changeColsCostByRange(self.model.as_mut_ptr(), 0, last, costs.as_ptr())
        })
    }

    fn set_column_ranges(&mut self, ranges: &[(usize, Range)]) -> Result<(), Halt> {
        let columns: Vec<HighsInt> = ranges.iter().map(|&(column, _)| column as HighsInt).collect();
        let (lower, upper): (Vec<f64>, Vec<f64>) = ranges.iter().map(|(_, range)| (range.min, range.max)).unzip();
        let (highs, count) = (self.model.as_mut_ptr(), columns.len() as HighsInt);
        // SAFETY: see the module.
        checked("bound columns", unsafe {
            sys::Highs_changeColsBoundsBySet(highs, count, columns.as_ptr(), lower.as_ptr(), upper.as_ptr())
        })
    }

    fn set_row_range(&mut self, row: usize, range: Range) -> Result<(), Halt> {
        // SAFETY: see the module.
        checked("bound a row", unsafe {
            sys::Highs_changeRowBounds(self.model.as_mut_ptr(), row as HighsInt, range.min, range.max)
        })
    }

    fn basis(&mut self) -> Option<Basis> {
        let (mut columns, mut rows) = (vec![0; self.column_count()], vec![0; self.row_count()]);
        // SAFETY: see the module.
        let status = unsafe { sys::Highs_getBasis(self.model.as_mut_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
        checked("give its basis", status).ok()?;
        let status = |code| match code {
            1 => Status::Basic,
            2 => Status::Upper,
            _ => Status::Lower,
        };
        let [columns, rows] = [columns, rows].map(|codes| codes.into_iter().map(status).collect());
        Some(Basis { columns, rows })
    }

    fn set_basis(&mut self, Basis { columns, rows }: &Basis) -> Result<(), Halt> {
        assert_eq!((columns.len(), rows.len()), (self.column_count(), self.row_count()));
        let [columns, rows] = [columns, rows].map(|all| all.iter().map(|&one| one as HighsInt).collect::<Vec<_>>());
        // SAFETY: see the module.
        checked("set basis", unsafe { sys::Highs_setBasis(self.model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) })
    }

    fn run(&mut self, cutoff: f64, interrupt: &dyn Interrupt) -> (Result<Run, Halt>, f64) {
        self.model.set_option("objective_bound", cutoff);
        let highs = self.model.as_mut_ptr();
        // SAFETY: see the module. `interrupt` outlives the run, and the callback is stopped before it goes.
        let status = unsafe {
            sys::Highs_setCallback(highs, Some(ask_interrupt), (&raw const interrupt).cast_mut().cast());
            sys::Highs_startCallback(highs, SIMPLEX_INTERRUPT);
            sys::Highs_run(highs);
            sys::Highs_stopCallback(highs, SIMPLEX_INTERRUPT);
            sys::Highs_getModelStatus(highs)
        };
        self.play_safe(false);
        let (pivots, rows, columns) = (self.pivots(), self.row_count(), self.column_count());
        tracing::trace!(pivots, rows, columns, status, "HiGHS");
        let run = match status {
            sys::MODEL_STATUS_OPTIMAL => Ok(self.solution()),
            sys::MODEL_STATUS_INFEASIBLE | sys::MODEL_STATUS_OBJECTIVE_BOUND => Err(Halt::Infeasible),
            sys::MODEL_STATUS_REACHED_INTERRUPT => Err(Halt::Interrupted),
            _ => Err(Halt::Inconclusive(format!("HiGHS ended with model status {status}"))),
        };
        (run, simplex_work(pivots, rows + columns))
    }

    /// The row duals that the last basis would have under other costs: y in Bᵀy = c.
    fn duals_under(&mut self, costs: &[f64]) -> Option<Vec<f64>> {
        let (highs, rows) = (self.model.as_mut_ptr(), self.row_count());
        let (mut basic, mut duals) = (vec![0; rows], vec![0.0; rows]);
        // SAFETY: see the module.
        checked("read basis", unsafe { sys::Highs_getBasicVariables(highs, basic.as_mut_ptr()) }).ok()?;
        let basic_costs: Vec<f64> = basic.iter().map(|&at| usize::try_from(at).map_or(0.0, |at| costs[at])).collect();
        // SAFETY: see the module.
        let status = unsafe {
            sys::Highs_getBasisTransposeSolve(highs, basic_costs.as_ptr(), duals.as_mut_ptr(), null_mut(), null_mut())
        };
        checked("solve with basis", status).ok().map(|()| duals)
    }
}

fn ends_of(ranges: &[Range]) -> (Vec<f64>, Vec<f64>) {
    ranges.iter().map(|range| (range.min, range.max)).unzip()
}

fn checked(action: &str, status: HighsInt) -> Result<(), Halt> {
    if status == sys::STATUS_ERROR { Err(Halt::Inconclusive(format!("HiGHS refused to {action}"))) } else { Ok(()) }
}

unsafe extern "C" fn ask_interrupt(
    _kind: c_int,
    _message: *const c_char,
    _output: *const sys::HighsCallbackDataOut,
    input: *mut sys::HighsCallbackDataIn,
    interrupt: *mut c_void,
) {
    // SAFETY: `run` passed a pointer to a live `&dyn Interrupt`, and HiGHS gives valid input or null.
    unsafe {
        if let Some(input) = input.as_mut() {
            input.user_interrupt = (*interrupt.cast::<&dyn Interrupt>()).is_due().into();
        }
    }
}
