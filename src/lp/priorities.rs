//! Minimising a program's priorities one after the other, and then its cost.

use super::optimum::AT_BOUND;
use super::{Algorithm, Expr, Halt, Session, Start};
use crate::range::Range;

/// What a unit of the last priority costs, where the largest coefficient of the cost is 1. With
/// that weight, no gain in the cost is worth any of it.
pub const PRIORITY_WEIGHT: f64 = 1e5;
/// Several priorities are spread over this range, at most tenfold apart. Their weights need only find out which of them
/// can be met.
const WEIGHTS: Range = Range::new(1e2, 10.0 * PRIORITY_WEIGHT);

impl Session<'_> {
    /// One minimisation, with each priority weighed well above the next, settles every priority that can be met in
    /// full. One that falls short is minimised alone, and may then not get worse. The last needs no such turn if it
    /// weighs enough, unless it is among the first `always_alone`.
    ///
    /// `minimise` leaves the best solution that it finds under the session's present costs.
    pub fn minimise_in_turn(
        &mut self,
        always_alone: usize,
        mut minimise: impl FnMut(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (lp, weights) = (self.lp, weights_of(&self.lp.priorities));
        let last = weights.iter().rposition(|&weight| weight > 0.0);
        self.last_weight = last.map_or(PRIORITY_WEIGHT, |last| weights[last]);
        let is_a_projection = matches!(lp.algorithm, Algorithm::InteriorPoint { start: Start::Projection, .. });
        let mut first_open = 0;
        loop {
            self.priority_alone = None;
            self.aim_at(self.weighed(self.scaled_costs.clone(), weights.iter().copied()))?;
            let result = minimise(self);
            self.keep_solution_unless_interrupted(result)?;
            let short = (first_open..weights.len()).find(|&rank| !self.is_met(&lp.priorities[rank]));
            let needs_a_turn =
                |&rank: &usize| Some(rank) != last || rank < always_alone || weights[rank] < PRIORITY_WEIGHT;
            let Some(rank) = short.filter(|rank| !is_a_projection && needs_a_turn(rank)) else { break };
            (first_open..rank).try_for_each(|met| self.hold(met))?;
            let (when_weighed, basis) = (self.value(&lp.priorities[rank]), self.bookmark());

            // The earlier ones are held, but without their costs the basis would be far from optimal.
            let alone = weights[..=rank].iter().map(|weight| self.weight_alone * (weight / weights[rank]).min(100.0));
            self.aim_at(self.weighed(vec![0.0; lp.columns.len()], alone))?;
            self.priority_alone = Some(rank);
            let result = minimise(self);
            self.keep_solution_unless_interrupted(result)?;
            let weights_will_do =
                when_weighed <= self.value(&lp.priorities[rank]) + self.room_to_hold(rank, when_weighed);
            // A row that holds a priority at its least leaves no interior to go through.
            if !(weights_will_do && self.is_interior()) {
                self.hold(rank)?;
            }
            if weights_will_do {
                self.rewind(&basis)?;
            }
            first_open = rank + 1;
        }
        self.optimum.priorities_met = lp.priorities.iter().take_while(|priority| self.is_met(priority)).count();
        Ok(())
    }

    /// An amount of the program's cost, or of a priority while that is minimised alone, in the units that `minimise` gives.
    pub fn in_present_costs(&self, of_cost: f64, of_priority: f64) -> f64 {
        if self.priority_alone.is_some() { of_priority * self.weight_alone } else { of_cost * self.cost_scale }
    }

    /// A solution in hand obeys every row, so whatever an engine says later, it stands.
    fn keep_solution_unless_interrupted(&self, result: Result<(), Halt>) -> Result<(), Halt> {
        result.or_else(|halt| if self.has_solution && halt != Halt::Interrupted { Ok(()) } else { Err(halt) })
    }

    /// Adds the first priorities to some costs.
    fn weighed(&self, mut costs: Vec<f64>, weights: impl Iterator<Item = f64>) -> Vec<f64> {
        for (priority, weight) in self.lp.priorities.iter().zip(weights) {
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

/// Zero for a priority without a column.
fn weights_of(priorities: &[Expr]) -> Vec<f64> {
    let is_open = |priority: &Expr| !priority.terms.is_empty();
    let steps = priorities.iter().filter(|priority| is_open(priority)).count().saturating_sub(1) as i32;
    let ratio = (WEIGHTS.max / WEIGHTS.min).powf(f64::from(steps.max(1)).recip()).min(10.0);
    let mut falling =
        std::iter::successors(Some(if steps == 0 { PRIORITY_WEIGHT } else { WEIGHTS.max }), |it| Some(it / ratio));
    priorities.iter().map(|priority| if is_open(priority) { falling.next().unwrap_or(0.0) } else { 0.0 }).collect()
}
