//! Every limit that a replayed schedule breaks, in an operator's words.

mod check;
mod powerhouse;
mod wording;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use check::{first_violations, first_violations_beyond, powerhouse_violations, violations};
pub use wording::{Constraint, when};

/// A limit that is broken, or that would have to give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Violation {
    /// Which limit, and how, for a program to switch on. Absent only in a result that version 1.0 stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub code: Option<Constraint>,
    /// The name of the request field that sets the limit.
    #[schema(example = "load_mw")]
    pub constraint: String,
    /// The plant, unit, battery or waterway. Null for a limit of the whole system.
    #[schema(example = "masinga")]
    pub plant: Option<String>,
    /// The step, counted from 0.
    #[schema(example = 19)]
    pub step: usize,
    /// How far the limit is passed, in `unit`.
    #[schema(example = 45.0)]
    pub amount: f64,
    /// The unit of `amount`: MW, MWh, m3/s, hm3, m or h.
    #[schema(example = "MW")]
    pub unit: String,
    /// The same, as a sentence.
    #[schema(example = "load exceeds what the cascade can give by 45 MW at 19:00")]
    pub detail: String,
}
