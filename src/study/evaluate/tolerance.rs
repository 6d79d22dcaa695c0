//! How far a measured plan may pass a limit before it counts.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::physics::Constraint;

/// By the unit of the limit. None is ever below the 0.001, or 0.0001 hm³, to which a schedule is exact.
#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"power_mw": 0.2}))]
pub struct Tolerance {
    /// In MW. A machine's or a pump's power within this of zero is read as zero.
    #[schema(example = 0.2, minimum = 0, maximum = 10_000_000)]
    pub power_mw: Option<f64>,
    /// In m³/s. A discharge or a pumped flow within this of zero is read as zero.
    #[schema(example = 0.5, minimum = 0, maximum = 10_000_000)]
    pub flow_m3s: Option<f64>,
    /// In m, for levels and heads.
    #[schema(example = 0.02, minimum = 0, maximum = 10_000)]
    level_m: Option<f64>,
    /// In hm³.
    #[schema(example = 0.01, minimum = 0, maximum = 1_000_000)]
    volume_hm3: Option<f64>,
    /// In MWh, for batteries.
    #[schema(example = 0.5, minimum = 0, maximum = 100_000_000)]
    energy_mwh: Option<f64>,
}

impl Tolerance {
    pub fn of(self, constraint: Constraint) -> f64 {
        let own = match constraint.unit() {
            "MW" => self.power_mw,
            "m3/s" => self.flow_m3s,
            "m" => self.level_m,
            "hm3" => self.volume_hm3,
            "MWh" => self.energy_mwh,
            _ => None,
        };
        own.unwrap_or(0.0).max(constraint.tolerance())
    }
}
