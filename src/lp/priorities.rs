//! Minimising a program's priorities one after the other, and then its cost.

use super::optimum::AT_BOUND;
use super::{Algorithm, Expr, Halt, Session, Start};
use crate::range::Range;

/// What a unit of the last priority costs, where the largest coefficient of the cost is 1. Only one priority at a
/// time is weighed against the cost, which keeps the range of coefficients within what the engines resolve.
pub const PRIORITY_WEIGHT: f64 = 1e5;

impl Session<'_> {
    /// One minimisation, with each priority weighed well above the next, settles every priority that can be met in
    /// full, and the last one. An earlier one that falls short is minimised alone, and may then not get worse.
    ///
    /// `minimise` leaves the best solution that it finds under the session's present costs.
    pub fn minimise_in_turn(&mut self, mut minimise: impl FnMut(&mut Self) -> Result<(), Halt>) -> Result<(), Halt> {
        let lp = self.lp;
        let mut first_open = 0;
        let mut weights_will_do = matches!(lp.algorithm, Algorithm::InteriorPoint { start: Start::Projection, .. });
        loop {
            let open = &lp.priorities[first_open..];
            self.aims_at_a_priority_alone = false;
            self.aim_at(self.weighed_with(open))?;
            let result = minimise(self);
            self.keep_solution_unless_interrupted(result)?;
            let met = open.iter().take_while(|priority| self.is_met(priority)).count();
            let before_last = open.iter().rposition(|priority| !priority.terms.is_empty()).unwrap_or(0);
            if weights_will_do || met >= before_last {
                break;
            }
            let is_the_only_one = open[met + 1..before_last].iter().all(|priority| self.is_met(priority));
            (first_open..first_open + met).try_for_each(|rank| self.hold(rank))?;
            first_open += met;
            let (short, when_weighed) = (&open[met], self.value(&open[met]));
            self.aims_at_a_priority_alone = true;
            self.aim_at(lp.dense(&(short * self.weight_alone)))?;
            let result = minimise(self);
            self.keep_solution_unless_interrupted(result)?;
            // A row that holds a priority at its least leaves no interior to go through.
            let is_as_low = when_weighed <= self.value(short) + self.room_to_hold(first_open, when_weighed);
            weights_will_do = self.is_interior() && is_the_only_one && is_as_low;
            if !weights_will_do {
                self.hold(first_open)?;
                first_open += 1;
            }
        }
        self.optimum.priorities_met = lp.priorities.iter().take_while(|priority| self.is_met(priority)).count();
        Ok(())
    }

    /// An amount of the program's cost, or of a priority while that is minimised alone, in the units that `minimise` gives.
    pub fn in_present_costs(&self, of_cost: f64, of_priority: f64) -> f64 {
        if self.aims_at_a_priority_alone { of_priority * self.weight_alone } else { of_cost * self.cost_scale }
    }

    /// A solution in hand obeys every row, so whatever an engine says later, it stands.
    fn keep_solution_unless_interrupted(&self, result: Result<(), Halt>) -> Result<(), Halt> {
        result.or_else(|halt| if self.has_solution && halt != Halt::Interrupted { Ok(()) } else { Err(halt) })
    }

    fn weighed_with(&self, priorities: &[Expr]) -> Vec<f64> {
        let mut costs = self.scaled_costs.clone();
        for (rank, priority) in priorities.iter().filter(|priority| !priority.terms.is_empty()).rev().enumerate() {
            let weight = PRIORITY_WEIGHT * 10f64.powi(rank.min(3) as i32);
            priority.terms.iter().for_each(|&(column, coefficient)| costs[column] += weight * coefficient);
        }
        costs
    }

    fn is_met(&self, priority: &Expr) -> bool {
        self.optimum.value(priority) <= self.lp.range_of(priority).min + AT_BOUND
    }

    /// Keeps a priority from getting worse than it is.
    fn hold(&mut self, rank: usize) -> Result<(), Halt> {
        let priority = &self.lp.priorities[rank];
        if self.is_met(priority) {
            return self.fix_columns(priority);
        }
        let reached = self.optimum.value(priority) - priority.constant;
        self.add_row(priority, Range::at_most(reached + self.room_to_hold(rank, reached))).map(drop)
    }

    /// How far a priority may stay above its least.
    fn room_to_hold(&self, rank: usize, amount: f64) -> f64 {
        let (room, share) = match (self.is_interior(), rank) {
            (false, _) => (AT_BOUND, 1e-9),
            (true, 0) => (1e-2, 2e-2),
            (true, _) => (1e-4, 1e-7),
        };
        room + share * amount.abs()
    }
}
