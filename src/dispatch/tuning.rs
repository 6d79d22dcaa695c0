//! Every constant that sets how hard the solver tries, with its reason. Effort is counted in programs and in work,
//! never in seconds, so that one request gives one schedule.

use super::model::has_machine_choices;
use super::programs::Precision;
use crate::case::{Case, Objective, Plant};
use crate::lp::Start;
use crate::physics::TOLERANCE;

/// The least gain in value that an operator would notice: 1 mm of mean head, or 0.01% of the most that could be sold or
/// generated. Every tolerance on the value is a share of it.
pub fn value_worth_having(case: &Case) -> f64 {
    let capacity_mw = || case.plants.iter().map(|plant| plant.rating.max_power_mw).sum::<f64>();
    let hours = match case.objective {
        Objective::Revenue => case.step_hours() * case.price_per_mwh.iter().map(|price| price.abs()).sum::<f64>(),
        Objective::MinCost => case.step_hours() * case.steps as f64 * case.water_cost_per_mwh(),
        Objective::MaxEnergy => case.step_hours() * case.steps as f64,
        Objective::MaxHead | Objective::Proportional => return sum_of_heads_per_mm(case),
    };
    (1e-4 * capacity_mw() * hours).max(0.01)
}

/// What a millimetre of mean head adds to Σ ξ·head.
pub fn sum_of_heads_per_mm(case: &Case) -> f64 {
    1e-3 * case.steps as f64 * case.plants.iter().map(|plant| plant.head_weight.abs()).sum::<f64>()
}

/// From here every program is dear, and the trust region shrinks fast.
pub fn is_large(case: &Case) -> bool {
    case.plants.len() * case.steps >= 700
}

/// The simplex's time grows as the square of the model, and most with its steps.
pub fn is_too_large_for_simplex(case: &Case) -> bool {
    (is_large(case) && case.steps >= 100) || case.plants.len() * case.steps >= 10_000
}

/// From here the interior-point method is the quicker too, as long as there is nothing to decide and no load falls short.
pub fn suits_interior_point(case: &Case) -> bool {
    case.plants.len() * case.steps >= 2000
}

// The model

/// Flows at which a curve is sampled, beside its kinks. A cubic loss is then right to a thousandth of the power.
pub const CURVE_SAMPLES: usize = 8;
/// A dip in a flow-power curve deeper than this share of the top power is a choice between its two sides.
pub const PIECE_TOLERANCE: f64 = 0.005;
/// The share of their most that machines are taken to pass before anything is known.
pub const TYPICAL_LOADING: f64 = 0.8;
/// A flow or a head this small beside the whole is not worth a row.
pub const NEGLIGIBLE_SHARE: f64 = 1e-3;
/// Cells of flow in which a machine's hull is bounded. It is then at most about 0.2% too high.
pub const HULL_CELLS: usize = 48;
/// Costs that break ties, as shares of the largest cost. The least is ten times the simplex's tolerance.
pub const MOVEMENT_TIE: f64 = 1e-6;
pub const BATTERY_TIE: f64 = 3e-6;
pub const WASTE_TIE: f64 = 1e-5;

// Deciding

/// Choices are good enough once no others can gain this share of the value worth having.
pub const CHOICE_GAP: f64 = 0.1;
/// With no more combinations than this, the branch-and-bound always runs to its end.
pub const FEW_COMBINATIONS: f64 = 20_000.0;
/// Up to this many spillways' and batteries' choices are searched through even for a little head.
pub const MOST_CHOICES_FOR_THE_VALUE: usize = 40;
/// With more choices than this, only a neighbourhood is small enough to search through.
pub const MOST_CHOICES_IN_A_TREE: usize = 150;
/// The work that a dive aims for, and that improving on it may take: each about half a second.
pub const DIVE_WORK: f64 = 3e7;
pub const IMPROVING_WORK: f64 = 3e7;
/// A dive that takes more than this is lost. It ends if there is an incumbent, or if windows can take over.
pub const MOST_DIVE_WORK: f64 = 4.0 * DIVE_WORK;
/// What is left of that work for the next search, after one that gained something or nothing.
pub const EFFORT_AFTER_A_GAIN: f64 = 0.7;
pub const EFFORT_AFTER_NONE: f64 = 0.3;
/// A second start gets no more either: it only has to show whether another local optimum is better.
pub const LEAST_EFFORT: f64 = 0.05;
/// How many dead ends a dive backs out of.
pub const MOST_REPAIRS: usize = 12;
/// A window of steps has about this many choices, and each neighbourhood may take this many programs.
pub const CHOICES_IN_A_WINDOW: usize = 40;
pub const NODES_IN_A_NEIGHBOURHOOD: usize = 30;
/// How often the choices are made anew, each time at the schedule that the last ones gave.
pub const MOST_ROUNDS: usize = 6;
/// A round that gains less than this many times the value worth having is the last.
pub const GAIN_FOR_A_ROUND: f64 = 10.0;
/// The share of their most within which flows are trusted, once choices have twice failed in the physics.
pub const RADIUS_AFTER_FAILURE: f64 = 0.3;

/// A dive's time grows as the square of its program. From this many steps of machines, it goes window by window.
const LEAST_MACHINE_STEPS_FOR_WINDOWS: usize = 600;
/// Up to this many, the whole horizon is searched after all where the windows give up some of a priority.
const MOST_MACHINE_STEPS_AT_ONCE: usize = 1300;
/// Larger windows take longer and do no better.
const MACHINE_STEPS_IN_A_WINDOW: usize = 50;
/// The least work of a window's dive, and the share of the usual work that goes into improving on it.
const LEAST_WINDOW_DIVE_WORK: f64 = 0.02 * DIVE_WORK;
pub const WINDOW_EFFORT: f64 = 0.1;
/// A window that has no solution, or gives up a priority, is doubled backwards, up to this many times its length.
pub const MOST_WINDOWS_REOPENED: usize = 4;

#[derive(Clone, Copy)]
pub struct Windows {
    pub horizon_steps: usize,
    pub steps: usize,
    /// These follow each window, with their choices left open.
    pub lookahead_steps: usize,
    /// Before a dive through the whole horizon, and not after it.
    pub come_first: bool,
    pub are_the_only_way: bool,
}

impl Windows {
    /// None without machines to choose, or where one window would hold all steps.
    pub fn of(case: &Case) -> Option<Self> {
        let machines: usize = case.plants.iter().map(Plant::machines_with_pump).sum();
        // What a machine holds in reserve takes as many rows as what it generates.
        let size = machines * case.steps * (1 + usize::from(case.has_reserves()));
        let steps = (MACHINE_STEPS_IN_A_WINDOW / machines).max(1);
        let are_the_only_way = size > MOST_MACHINE_STEPS_AT_ONCE;
        // Machines that share no load hardly upset each other's choices, and their dive stays quick for longer.
        let come_first = are_the_only_way || (size >= LEAST_MACHINE_STEPS_FOR_WINDOWS && case.load_mw.is_some());
        let (horizon_steps, lookahead_steps) = (case.steps, steps.div_ceil(3));
        let windows = Self { horizon_steps, steps, lookahead_steps, come_first, are_the_only_way };
        (steps < case.steps && has_machine_choices(case)).then_some(windows)
    }

    /// For each. Together they get at least as much as one dive through the whole horizon.
    pub fn dive_work(self) -> f64 {
        (DIVE_WORK * self.steps as f64 / self.horizon_steps as f64).max(LEAST_WINDOW_DIVE_WORK)
    }
}

/// From here every round of deciding is dear.
pub fn has_many_machines(case: &Case) -> bool {
    Windows::of(case).is_some_and(|windows| windows.come_first)
}

// Refining

/// A program and the physics agree when no step's power errors add up to more than this.
pub const AGREED_MW: f64 = 0.3 * TOLERANCE;

/// After its free programs a refinement caps every radius, at first at a share of the flow's most and then ever lower.
/// It settles after some calm programs in a row, each of which gains less than `at_rest` of the value worth having.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub free_programs: usize,
    pub first_share: f64,
    pub decay: f64,
    pub at_rest: f64,
    pub calm_programs: usize,
}

impl Cooling {
    pub const SLOW: Self = Self { free_programs: 15, first_share: 0.25, decay: 0.7, at_rest: 0.02, calm_programs: 2 };
    /// Among thousands of flows some always swing, each for next to no gain, and every program is dear.
    pub const FAST: Self = Self { free_programs: 1, first_share: 0.1, decay: 0.3, at_rest: 0.1, calm_programs: 1 };
}

/// Of the interior-point method. Each tenth of the tolerance costs two or three steps of about fifteen. It shrinks by
/// `SHARPENING` with each of a refinement's first programs.
pub const FIRST_PRECISION: Precision = Precision { tolerance: 0.03, start: Start::Cold };
pub const SHARPENING: f64 = 0.2;
/// In a flood, flows keep crossing kinks for ever less spill. With the interior-point method a refinement settles once it
/// has had these programs, and its errors stand for less than this share of the spill. That costs a tenth as much.
pub const PROGRAMS_FOR_A_FLOOD: usize = 3;
pub const ERROR_SHARE_OF_SPILL: f64 = 0.005;
pub const MOST_PROGRAMS: usize = 120;
/// Sampled curves place a flow this close to its best, as a share of the machine's most.
pub const RADIUS_AFTER_CURVES: f64 = 0.08;
