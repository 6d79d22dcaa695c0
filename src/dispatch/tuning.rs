//! What sets how hard the solver tries, each with its reason. Effort is counted in work and never in seconds.

use super::model::has_machine_choices;
use crate::case::{Case, Objective, Plant};

/// A unit of work is one row or column passed over in one simplex pivot. A second is about 2e8.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A search stops improving on the value after this much.
    pub value_work: f64,
    /// The same where only spillways and batteries have choices, which bear little on the value.
    pub value_work_without_machines: f64,
    /// What it may take beside that, while a limit, the load or a reserve falls short.
    pub duties_work: f64,
    /// What each window of steps may take.
    pub window_work: f64,
    /// Larger windows take longer and do no better.
    pub machine_steps_in_a_window: usize,
    /// A dive's time grows as the square of its program. Above this size, only windows are used.
    pub most_machine_steps_at_once: usize,
    /// With more choices than this, only a neighbourhood is small enough to search through.
    pub most_choices_in_a_tree: usize,
    /// Up to this many spillways' and batteries' choices are searched through even for a little head.
    pub most_choices_for_the_value: usize,
    /// From here every program is dear, and the trust region shrinks fast.
    pub large_plant_steps: usize,
    /// The simplex's time grows as the square of the model, and most with its steps.
    pub long_horizon_steps: usize,
    pub most_plant_steps_for_simplex: usize,
    /// From here the interior-point method is the quicker too, as long as there is nothing to decide or to mend.
    pub plant_steps_to_prefer_interior: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            value_work: 1.5e8,
            value_work_without_machines: 5e7,
            duties_work: 8e8,
            window_work: 1.2e7,
            machine_steps_in_a_window: 50,
            most_machine_steps_at_once: 150,
            most_choices_in_a_tree: 150,
            most_choices_for_the_value: 40,
            large_plant_steps: 700,
            long_horizon_steps: 100,
            most_plant_steps_for_simplex: 10_000,
            plant_steps_to_prefer_interior: 2000,
        }
    }
}

impl Tuning {
    pub fn is_large(&self, case: &Case) -> bool {
        case.plants.len() * case.steps >= self.large_plant_steps
    }

    pub fn is_too_large_for_simplex(&self, case: &Case) -> bool {
        (self.is_large(case) && case.steps >= self.long_horizon_steps)
            || case.plants.len() * case.steps >= self.most_plant_steps_for_simplex
    }

    pub fn suits_interior_point(&self, case: &Case) -> bool {
        case.plants.len() * case.steps >= self.plant_steps_to_prefer_interior
    }

    pub fn has_many_machines(&self, case: &Case) -> bool {
        let machines: usize = case.plants.iter().map(Plant::machines_with_pump).sum();
        // What a machine holds in reserve takes as many rows as what it generates.
        let size = machines * case.steps * (1 + usize::from(case.has_reserves()));
        size > self.most_machine_steps_at_once && has_machine_choices(case)
    }
}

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

// The search

/// Choices are good enough once no others can gain this share of the value worth having.
pub const CHOICE_GAP: f64 = 0.1;
/// A program and the physics agree when no step's power errors add up to more than this.
pub const AGREED_MW: f64 = 0.3 * crate::physics::TOLERANCE;
/// Two shortfalls differ markedly if they do by this share, which is more than the error of sampled curves explains.
pub const MARKED_SHARE: f64 = 0.02;
