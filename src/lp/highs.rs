//! The calls into HiGHS, and all of the crate's `unsafe`.
//!
//! Every call passes the pointer that `self.model` owns, and arrays whose lengths are asserted or are read from HiGHS
//! just before. HiGHS copies what it is given, and keeps no pointer but the interrupt's, which `run` takes back.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::Once;
use std::time::Duration;

use highs_sys as sys;
use highs_sys::HighsInt;

use super::basis::Status;
use crate::range::Range;

const SIMPLEX_INTERRUPT: HighsInt = 1;
const MIP_INTERRUPT: HighsInt = 6;
const DEVEX: i32 = 1;
const PRIMAL_OR_DUAL: i32 = 0;
/// A simplex that needs more pivots than this for each row and column is going in circles.
const MOST_PIVOTS_EACH: usize = 10;

/// Why a solve gave no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Infeasible,
    Interrupted,
    /// Numerical trouble, or a run that used up its pivots or nodes: nothing is known.
    Inconclusive(String),
}

/// Asked during a solve whether to give up.
pub trait Interrupt {
    fn is_due(&self) -> bool;
    fn time_left(&self) -> Option<Duration>;
}

/// Where a branch-and-bound ends. Counted in nodes, not seconds, so that one program gives one answer.
#[derive(Clone, Copy, Debug)]
pub struct MipEffort {
    /// In units of the cost.
    pub gap: f64,
    pub nodes: i32,
}

pub struct Highs {
    model: highs::Model,
    runs: usize,
}

/// Rows in compressed form, as HiGHS takes them.
#[derive(Default)]
pub(super) struct Rows {
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<HighsInt>,
    columns: Vec<HighsInt>,
    coefficients: Vec<f64>,
}

impl Rows {
    pub fn push(&mut self, terms: &[(usize, f64)], range: Range) {
        self.lower.push(range.min);
        self.upper.push(range.max);
        self.starts.push(self.columns.len() as HighsInt);
        self.columns.extend(terms.iter().map(|term| term.0 as HighsInt));
        self.coefficients.extend(terms.iter().map(|term| term.1));
    }
}

pub(super) struct Run {
    pub values: Vec<f64>,
    pub row_duals: Vec<f64>,
    pub pivots: usize,
    /// The interrupt ended a branch-and-bound that had a solution.
    pub was_cut_short: bool,
}

pub fn version() -> String {
    // SAFETY: HiGHS returns a static, terminated string.
    unsafe { CStr::from_ptr(sys::Highs_version()) }.to_string_lossy().into_owned()
}

/// Each run allocates and frees its work space, and glibc would hand it back to the system and fault it in again. Once
/// a large block has been freed, it keeps up to twice as much (the dynamic threshold of mallopt(3)).
fn keep_the_heap() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20))));
}

impl Default for Highs {
    fn default() -> Self {
        keep_the_heap();
        let mut model = highs::Model::new(highs::ColProblem::default());
        model.set_option("threads", 1);
        model.set_option("small_matrix_value", 1e-12);
        // Exact steepest-edge weights cost a solve for each row at every warm start; Devex starts free.
        model.set_option("simplex_dual_edge_weight_strategy", DEVEX);
        // A change of costs leaves the basis primal feasible, and a change of bounds dual feasible.
        model.set_option("simplex_strategy", PRIMAL_OR_DUAL);
        model.set_option("mip_rel_gap", 1e-7);
        // On programs this small these cost more than the nodes that they save.
        for search in ["mip_allow_restart", "mip_heuristic_run_rins", "mip_heuristic_run_root_reduced_cost"] {
            model.set_option(search, false);
        }
        Self { model, runs: 0 }
    }
}

impl Highs {
    /// How many times HiGHS has run.
    pub fn runs(&self) -> usize {
        self.runs
    }

    fn column_count(&self) -> usize {
        self.model.num_cols()
    }

    fn row_count(&self) -> usize {
        self.model.num_rows()
    }

    /// Replaces the model. The costs start at zero.
    pub(super) fn load(&mut self, columns: &[Range], integers: Option<&[bool]>, rows: &Rows) -> Result<(), Halt> {
        let (lower, upper): (Vec<f64>, Vec<f64>) = columns.iter().map(|range| (range.min, range.max)).unzip();
        let costs = vec![0.0; columns.len()];
        let integrality: Option<Vec<HighsInt>> = integers.map(|flags| flags.iter().map(|&flag| flag.into()).collect());
        assert!(integers.is_none_or(|flags| flags.len() == columns.len()));
        self.play_safe(integers.is_some());
        self.refuse_weak_pivots(false);
        let size = (columns.len() + rows.lower.len()).max(100);
        let most_pivots = integers.is_none().then(|| i32::try_from(MOST_PIVOTS_EACH * size).ok()).flatten();
        self.model.set_option("simplex_iteration_limit", most_pivots.unwrap_or(i32::MAX));
        // SAFETY: see the module.
        checked("load", unsafe {
            sys::Highs_passMip(
                self.model.as_mut_ptr(),
                columns.len() as HighsInt,
                rows.lower.len() as HighsInt,
                rows.columns.len() as HighsInt,
                sys::MATRIX_FORMAT_ROW_WISE,
                sys::OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.starts.as_ptr(),
                rows.columns.as_ptr(),
                rows.coefficients.as_ptr(),
                integrality.as_ref().map_or(null(), Vec::as_ptr),
            )
        })
    }

    pub(super) fn add_rows(&mut self, rows: &Rows) -> Result<(), Halt> {
        // SAFETY: see the module.
        checked("add rows", unsafe {
            sys::Highs_addRows(
                self.model.as_mut_ptr(),
                rows.lower.len() as HighsInt,
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.columns.len() as HighsInt,
                rows.starts.as_ptr(),
                rows.columns.as_ptr(),
                rows.coefficients.as_ptr(),
            )
        })
    }

    pub(super) fn set_costs(&mut self, costs: &[f64]) -> Result<(), Halt> {
        assert_eq!(costs.len(), self.column_count());
        let last = costs.len() as HighsInt - 1;
        // SAFETY: see the module.
        checked("set costs", unsafe {
            sys::Highs_changeColsCostByRange(self.model.as_mut_ptr(), 0, last, costs.as_ptr())
        })
    }

    /// Fixes each column, which must come once, at its value.
    pub(super) fn fix_columns(&mut self, fixed: impl Iterator<Item = (usize, f64)>) -> Result<(), Halt> {
        let (columns, values): (Vec<HighsInt>, Vec<f64>) = fixed.map(|(column, at)| (column as HighsInt, at)).unzip();
        let (count, at) = (columns.len() as HighsInt, values.as_ptr());
        // SAFETY: see the module.
        checked("fix columns", unsafe {
            sys::Highs_changeColsBoundsBySet(self.model.as_mut_ptr(), count, columns.as_ptr(), at, at)
        })
    }

    /// HiGHS repairs a basis that is singular or of the wrong size.
    pub(super) fn set_basis(&mut self, columns: &[Status], rows: &[Status]) -> Result<(), Halt> {
        assert_eq!((columns.len(), rows.len()), (self.column_count(), self.row_count()));
        let [columns, rows] = [columns, rows].map(|all| all.iter().map(|&one| one as HighsInt).collect::<Vec<_>>());
        // SAFETY: see the module.
        checked("set basis", unsafe { sys::Highs_setBasis(self.model.as_mut_ptr(), columns.as_ptr(), rows.as_ptr()) })
    }

    /// The statuses of the columns and of the rows.
    pub(super) fn basis(&mut self) -> [Vec<Status>; 2] {
        let (mut columns, mut rows) = (vec![0; self.column_count()], vec![0; self.row_count()]);
        // SAFETY: see the module.
        unsafe { sys::Highs_getBasis(self.model.as_mut_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
        let status = |code| match code {
            1 => Status::Basic,
            2 => Status::Upper,
            _ => Status::Lower,
        };
        [columns, rows].map(|codes| codes.into_iter().map(status).collect())
    }

    pub(super) fn set_effort(&mut self, effort: MipEffort) {
        self.model.set_option("mip_abs_gap", effort.gap);
        self.model.set_option("mip_max_nodes", effort.nodes);
    }

    /// Offers branch-and-bound a solution to beat.
    pub(super) fn suggest(&mut self, values: &[f64]) -> Result<(), Halt> {
        assert_eq!(values.len(), self.column_count());
        // SAFETY: see the module.
        checked("suggest", unsafe {
            sys::Highs_setSolution(self.model.as_mut_ptr(), values.as_ptr(), null(), null(), null())
        })
    }

    /// Whether a basis counts as singular where it rests on a tiny coefficient. Off again after `load`.
    pub(super) fn refuse_weak_pivots(&mut self, refuse: bool) {
        self.model.set_option("factor_pivot_tolerance", if refuse { 1e-4 } else { 1e-10 });
    }

    /// Scaling and cost perturbation, which a simplex from a good basis is better without: the callers' units are near
    /// one already, and a perturbation of the priorities' weights would drown the cost.
    fn play_safe(&mut self, safe: bool) {
        self.model.set_option("simplex_scale_strategy", if safe { 2 } else { 0 });
        self.model.set_option("dual_simplex_cost_perturbation_multiplier", f64::from(safe));
    }

    /// Drops the basis, so that the next run is presolved and scaled: slow, but sure-footed.
    pub(super) fn start_afresh(&mut self) {
        self.play_safe(true);
        // SAFETY: see the module.
        unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) };
    }

    pub(super) fn run(&mut self, interrupt: &dyn Interrupt) -> Result<Run, Halt> {
        if interrupt.is_due() {
            return Err(Halt::Interrupted);
        }
        self.runs += 1;
        // The LPs inside a branch-and-bound heed only the time limit, not the callback.
        self.model.set_option("time_limit", interrupt.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64()));
        let highs = self.model.as_mut_ptr();
        // SAFETY: see the module. `interrupt` outlives the run, and the callbacks are stopped before it goes.
        let status = unsafe {
            sys::Highs_zeroAllClocks(highs);
            sys::Highs_setCallback(highs, Some(ask_interrupt), (&raw const interrupt).cast_mut().cast());
            sys::Highs_startCallback(highs, SIMPLEX_INTERRUPT);
            sys::Highs_startCallback(highs, MIP_INTERRUPT);
            sys::Highs_run(highs);
            sys::Highs_stopCallback(highs, SIMPLEX_INTERRUPT);
            sys::Highs_stopCallback(highs, MIP_INTERRUPT);
            sys::Highs_getModelStatus(highs)
        };
        let has_incumbent = self.info(c"mip_node_count") >= 0
            && self.info(c"primal_solution_status") == i64::from(sys::SOLUTION_STATUS_FEASIBLE);
        match status {
            sys::MODEL_STATUS_OPTIMAL => Ok(self.solution(false)),
            sys::MODEL_STATUS_INFEASIBLE => Err(Halt::Infeasible),
            sys::MODEL_STATUS_REACHED_SOLUTION_LIMIT if has_incumbent => Ok(self.solution(false)),
            sys::MODEL_STATUS_REACHED_INTERRUPT | sys::MODEL_STATUS_REACHED_TIME_LIMIT => {
                if has_incumbent {
                    Ok(self.solution(true))
                } else {
                    Err(Halt::Interrupted)
                }
            }
            _ => Err(Halt::Inconclusive(format!("HiGHS ended with model status {status}"))),
        }
    }

    fn solution(&mut self, was_cut_short: bool) -> Run {
        let (mut values, mut row_duals) = (vec![0.0; self.column_count()], vec![0.0; self.row_count()]);
        // SAFETY: see the module.
        unsafe {
            sys::Highs_getSolution(
                self.model.as_ptr(),
                values.as_mut_ptr(),
                null_mut(),
                null_mut(),
                row_duals.as_mut_ptr(),
            );
        }
        Run { values, row_duals, pivots: self.info(c"simplex_iteration_count").max(0) as usize, was_cut_short }
    }

    /// An integer figure of the last run; -1 if there is none.
    fn info(&self, name: &CStr) -> i64 {
        let (mut narrow, mut wide) = (-1, -1);
        // SAFETY: see the module. A call for the wrong width fails and writes nothing.
        unsafe {
            if sys::Highs_getIntInfoValue(self.model.as_ptr(), name.as_ptr(), &raw mut narrow) == sys::STATUS_OK {
                return narrow.into();
            }
            sys::Highs_getInt64InfoValue(self.model.as_ptr(), name.as_ptr(), &raw mut wide);
        }
        wide
    }

    /// The row duals that the last basis would have under other costs: y in Bᵀy = c.
    pub(super) fn duals_under(&mut self, costs: &[f64]) -> Option<Vec<f64>> {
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
