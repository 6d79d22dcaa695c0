//! The one builder of programs. Each constraint family has a file, with its equation above it.
//!
//! Stored water is measured in m³/s held for one step, from the initial volume. That keeps the water balance at
//! coefficients of one, even for the largest reservoir.

mod balance;
mod battery;
mod commitment;
mod either;
mod envelope;
mod head;
mod keys;
mod limits;
mod losses;
mod objective;
mod overflow;
mod ramp;
mod reading;
mod spec;
mod tangent;
mod variables;
mod water;

pub use commitment::{commitment_count, keeping_clear_commitments};
pub use either::{Choices, Either, Rule};
pub use spec::{Decided, Goal, PowerLaw, Priority, Spec};

use crate::case::Case;
use crate::lp::{Expr, Lp, RowId};
use variables::{Builder, Variables};

pub struct Model {
    pub lp: Lp,
    vars: Variables,
    /// The objective's value.
    pub value: Expr,
    /// The balance with the load in each step.
    pub load_rows: Vec<Option<RowId>>,
    pub eithers: Vec<Either>,
}

impl Model {
    /// Priorities before `first_open` are held at their best possible value, and need no columns. If the program is
    /// still feasible, nothing was lost.
    pub fn build(case: &Case, spec: Spec, first_open: Priority) -> Self {
        let builder = &mut Builder::new(case, spec, first_open);
        let vars = Variables::add(builder);
        water::add_water_balance(builder, &vars);
        limits::add_limits(builder, &vars);
        commitment::add_running_range(builder, &vars);
        ramp::add_ramps(builder, &vars);
        battery::add_batteries(builder, &vars);
        match spec.power {
            PowerLaw::PaperEnvelope | PowerLaw::ValidEnvelope => envelope::add_envelopes(builder, &vars),
            PowerLaw::Tangent(point, _) => tangent::add_tangents(builder, &vars, point),
        }
        let load_rows = balance::add_balance(builder, &vars);
        let mut eithers = overflow::add_overflow_rules(builder, &vars);
        eithers.extend(battery::add_one_way_rules(builder, &vars));
        let value = objective::add_objective(builder, &vars);
        Self { lp: std::mem::take(&mut builder.lp), vars, value, load_rows, eithers }
    }
}
