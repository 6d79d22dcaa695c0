//! The one builder of programs. Each constraint family has a file, with its equation above it. A family states its
//! discrete choices, and knows nothing of how they are made.
//!
//! Stored water is measured in m³/s held for one step, from the initial volume. That keeps the water balance at
//! coefficients of one, even for the largest reservoir.

mod balance;
mod battery;
mod builder;
mod choice;
mod commitment;
mod head;
mod hull;
mod keys;
mod level_limits;
mod limits;
mod objective;
mod overflow;
#[cfg(test)]
mod pinned;
mod power;
mod products;
mod pump;
mod ramp;
mod reading;
mod reserve;
mod spec;
mod stored_energy;
mod variables;
mod water;
mod water_value;
mod zones;

pub use choice::{Choice, DeadEnd, Decisions};
pub use spec::{Choices, Goal, PowerLaw, Spec};
pub use zones::{has_machine_choices, zone_key};

use crate::case::Case;
use crate::lp::{Alternatives, Expr, Halt, Interrupt, Lp, RowId};
pub use crate::physics::Priority;
use builder::Builder;
use variables::Variables;

pub struct Model {
    pub lp: Lp,
    vars: Variables,
    kinks: Vec<power::Kink>,
    /// The objective's value.
    pub value: Expr,
    /// Those that are not made yet.
    pub choices: Vec<Choice>,
    /// In a valid envelope, the weights of each plant's ways to run in a step. A physical schedule takes only one.
    pub modes: Vec<Alternatives>,
    /// A curve does not reach one of its machine's zones at the point's head.
    pub has_dropped_a_zone: bool,
    /// The balance with the load in each step.
    pub load_rows: Vec<Option<RowId>>,
    /// The water balance, by plant and then by step.
    pub water_rows: Vec<Vec<Option<RowId>>>,
    /// In each step of a case with reserves, both directions together.
    pub reserve_short_mw: Vec<Expr>,
}

impl Model {
    /// Priorities before `first_open` are held at their best possible value, and need no columns. If the program is
    /// still feasible, nothing was lost.
    pub fn build(case: &Case, spec: Spec, first_open: Priority, interrupt: &dyn Interrupt) -> Result<Self, Halt> {
        let go_on = || if interrupt.is_due() { Err(Halt::Interrupted) } else { Ok(()) };
        go_on()?;
        let mut builder = Builder::new(case, spec, first_open);
        let program = &mut builder;
        let mut vars = Variables::add(program);
        power::add_power_law(program, &mut vars, go_on)?;
        pump::add_pumps(program, &mut vars);
        stored_energy::add_energy_balances(program, &vars);
        let water_rows = water::add_water_balance(program, &vars);
        go_on()?;
        limits::add_limits(program, &vars);
        level_limits::add_level_limits(program, &vars);
        overflow::add_overflow_rules(program, &vars);
        let starts = commitment::add_starts(program, &vars);
        let movement_mw = ramp::add_ramps(program, &vars);
        go_on()?;
        battery::add_batteries(program, &vars);
        let reserve_short_mw = reserve::add_reserves(program, &vars);
        go_on()?;
        let load_rows = balance::add_balance(program, &vars);
        let value = objective::add_objective(program, &vars, &starts, &movement_mw, &reserve_short_mw);
        let Builder { lp, choices, has_dropped_a_zone, kinks, modes, .. } = builder;
        Ok(Self { lp, vars, kinks, value, choices, modes, has_dropped_a_zone, load_rows, water_rows, reserve_short_mw })
    }
}
