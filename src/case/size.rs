//! How large a request may be.

use serde::{Deserialize, Serialize};

/// Each is well above real use. A refusal names the limit by its field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[expect(clippy::struct_field_names, reason = "the fields are the names of settings")]
pub struct SizeLimits {
    /// Lists and objects within each other.
    pub max_nesting: usize,
    /// Numbers, strings, lists and objects in one body.
    pub max_json_values: usize,
    /// Plants, units, penstocks, batteries and waterways together.
    pub max_plants: usize,
    pub max_steps: usize,
    /// Plants × steps of a whole request.
    pub max_plant_steps: usize,
    /// Plants × steps that are solved at once: a dispatch, or one window of a simulation.
    pub max_horizon_plant_steps: usize,
    /// The memory that solving is estimated to take.
    pub max_model_mb: u64,
    pub max_curve_points: usize,
    pub max_travel_time_h: f64,
    pub max_variants: usize,
    /// The most that `time_limit_s` may be, and its default.
    pub max_solve_time_s: f64,
    /// A table file's bytes; those of an xlsx once unpacked.
    pub max_table_bytes: usize,
}

impl Default for SizeLimits {
    fn default() -> Self {
        Self {
            max_nesting: 32,
            max_json_values: 2_000_000,
            max_plants: 2_000,
            max_steps: 500_000,
            max_plant_steps: 2_000_000,
            max_horizon_plant_steps: 500_000,
            max_model_mb: 16_000,
            max_curve_points: 1_000,
            max_travel_time_h: 2_400.0,
            max_variants: 32,
            max_solve_time_s: 3_600.0,
            max_table_bytes: 64 << 20,
        }
    }
}

impl SizeLimits {
    /// Why a horizon is too large to solve at once, if it is.
    pub fn horizon_excess(&self, plants: usize, steps: usize) -> Option<String> {
        let limit = self.max_horizon_plant_steps;
        (plants.saturating_mul(steps) > limit).then(|| {
            format!(
                "{plants} plants × {steps} steps are too many to solve at once: the limit max_horizon_plant_steps \
                 is {limit}. Simulate the period in shorter windows."
            )
        })
    }
}
