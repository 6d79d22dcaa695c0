//! The calls into HiGHS, and all of the crate's `unsafe`.
//!
//! Every call passes the pointer that `self.model` owns, and arrays whose lengths are asserted or are read from HiGHS
//! just before. HiGHS copies what it is given, and keeps no pointer but the interrupt's, which `run` takes back.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::time::Duration;

use highs_sys as sys;
use highs_sys::HighsInt;

use super::basis::Status;
use crate::range::Range;

const SIMPLEX_INTERRUPT: HighsInt = 1;
const MIP_INTERRUPT: HighsInt = 6;

/// Why a solve gave no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Infeasible,
    Interrupted,
    /// Numerical trouble, or a branch-and-bound that ran out of nodes: nothing is known.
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

fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

impl Default for Highs {
    fn default() -> Self {
        let mut model = highs::Model::new(highs::ColProblem::default());
        model.set_option("threads", 1);
        model.set_option("small_matrix_value", 1e-12);
        // Exact steepest-edge weights cost a solve for each row at every warm start; Devex starts free.
        model.set_option("simplex_dual_edge_weight_strategy", tune("EDGE", 1.0) as i32);
        model.set_option("dual_simplex_cost_perturbation_multiplier", tune("PERT", 1.0));
        model.set_option("mip_rel_gap", 1e-7);
        model.set_option("mip_allow_restart", tune("RESTART", 0.0) > 0.0);
        model.set_option("mip_heuristic_run_rins", tune("RINS", 1.0) > 0.0);
        model.set_option("mip_heuristic_run_rens", tune("RENS", 1.0) > 0.0);
        model.set_option("mip_heuristic_run_root_reduced_cost", tune("RRC", 1.0) > 0.0);
        model.set_option("mip_heuristic_run_feasibility_jump", tune("FJ", 1.0) > 0.0);
        model.set_option("mip_pscost_minreliable", tune("REL", 8.0) as i32);
        if tune("LOG", 0.0) > 0.0 {
            model.set_option("output_flag", true);
            model.set_option("log_to_console", true);
            model.set_option("log_dev_level", tune("LOG", 0.0) as i32 - 1);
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

    pub(super) fn row_count(&self) -> usize {
        self.model.num_rows()
    }

    /// Replaces the model. The costs start at zero.
    pub(super) fn load(&mut self, columns: &[Range], integers: Option<&[bool]>, rows: &Rows) -> Result<(), Halt> {
        let (lower, upper): (Vec<f64>, Vec<f64>) = columns.iter().map(|range| (range.min, range.max)).unzip();
        let costs = vec![0.0; columns.len()];
        let integrality: Option<Vec<HighsInt>> = integers.map(|flags| flags.iter().map(|&flag| flag.into()).collect());
        assert!(integers.is_none_or(|flags| flags.len() == columns.len()));
        // The callers' units are already near one, so scaling is left for programs that cause trouble.
        self.model.set_option("simplex_scale_strategy", if integers.is_some() { 2 } else { tune("SCALE", 0.0) as i32 });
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

    /// Runs; after numerical trouble, runs once more from scratch, scaled and presolved.
    pub(super) fn run(&mut self, interrupt: &dyn Interrupt) -> Result<Run, Halt> {
        match self.run_once(interrupt) {
            Err(Halt::Inconclusive(why)) if self.info(c"mip_node_count") <= 0 => {
                if tune("TRACE", 0.0) > 0.0 {
                    eprintln!("   TROUBLE {why}");
                }
                self.model.set_option("simplex_scale_strategy", 2);
                // SAFETY: see the module.
                unsafe { sys::Highs_clearSolver(self.model.as_mut_ptr()) };
                self.run_once(interrupt)
            }
            result => result,
        }
    }

    fn run_once(&mut self, interrupt: &dyn Interrupt) -> Result<Run, Halt> {
        if interrupt.is_due() {
            return Err(Halt::Interrupted);
        }
        self.runs += 1;
        let t0 = std::time::Instant::now();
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
        if *TRACE {
            eprintln!(
                "   run {}x{} status {status} pivots {} nodes {} {:?}",
                self.row_count(),
                self.column_count(),
                self.info(c"simplex_iteration_count"),
                self.info(c"mip_node_count"),
                t0.elapsed()
            );
        }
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
pub static TRACE: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| tune("TRACE", 0.0) > 1.0);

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
    // SAFETY: `run_once` passed a pointer to a live `&dyn Interrupt`, and HiGHS gives valid input or null.
    unsafe {
        if let Some(input) = input.as_mut() {
            input.user_interrupt = (*interrupt.cast::<&dyn Interrupt>()).is_due().into();
        }
    }
}
