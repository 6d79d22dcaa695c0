//! Where the path begins: near a guess, and far enough inside the bounds that the first steps are long.

use super::iterate::{Costs, Iterate};
use super::matrix::Matrix;
use crate::lp::engine::largest;

/// Of a cold start: each slack times its dual for each unit of the largest cost, and how far a column is moved off its
/// guess. A column with a range of millions would otherwise begin in the middle of it.
const COLD_MU: f64 = 1000.0;
const COLD_ROOM: f64 = 1e4;
/// Of a warm start: its gap for each unit of its estimated distance from the optimum, and its room for each unit of the
/// guess's misfit. A start that is nearer jams, and each factor of ten costs only a step or two.
const WARM_GAP: f64 = 200.0;
const WARM_ROOM: f64 = 10.0;
/// A cold start has far to move, and a warm one needs its digits.
const COLD_DAMPING: f64 = 1e-11;
const WARM_DAMPING: f64 = 1e-9;
/// A guess that fits its rows better than this is still given this much room.
const LEAST_MISFIT: f64 = 1e-3;
/// In a projection, a column that rests on a bound stays there unless it is pulled by its reduced cost times the
/// guess's misfit, with that cost clipped to this range. The clipping keeps the program at one scale.
const STICKINESS: (f64, f64) = (0.1, 1000.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    Cold,
    /// From the solution and the duals of a program that differs little.
    Warm,
    /// The same, but it goes only to the nearest feasible point, and leaves dear columns at their bounds. That takes a
    /// few steps where the costs span many powers of ten, and the optimum would take thirty.
    Projection,
}

pub struct Outset {
    costs: Costs,
    x: Vec<f64>,
    y: Vec<f64>,
    /// c − Aᵀ·y
    reduced_costs: Vec<f64>,
    mu: f64,
    room: f64,
    /// The duality gap at which to stop.
    pub tolerance: f64,
}

impl Outset {
    /// From a guess at x and y. The gap may stay at `tolerance`.
    pub fn new(matrix: &Matrix, start: Start, costs: Vec<f64>, (x, y): (Vec<f64>, Vec<f64>), tolerance: f64) -> Self {
        let cold = Self {
            mu: COLD_MU * largest(&costs).max(1.0),
            reduced_costs: costs.clone(),
            costs: Costs { linear: costs, curvature: 0.0, damping: COLD_DAMPING },
            x,
            y: vec![0.0; y.len()],
            room: COLD_ROOM,
            tolerance,
        };
        match start {
            Start::Cold => cold,
            Start::Warm => cold.priced_by(matrix, y).warm(matrix),
            Start::Projection => cold.priced_by(matrix, y).projection(matrix),
        }
    }

    fn priced_by(mut self, matrix: &Matrix, y: Vec<f64>) -> Self {
        matrix.add_transposed_product(&y.iter().map(|y| -y).collect::<Vec<_>>(), &mut self.reduced_costs);
        Self { y, ..self }
    }

    /// The optimum is about as far off as it costs to mend the rows, and as the columns could gain within their room.
    fn warm(self, matrix: &Matrix) -> Self {
        let residual = matrix.residual(&self.x);
        let room = WARM_ROOM * largest(&residual).max(LEAST_MISFIT);
        let mending = residual.iter().zip(&self.y).map(|(residual, y)| (residual * y).abs());
        let gains = (self.reduced_costs.iter().zip(&self.x).zip(&matrix.widths))
            .map(|((&cost, &x), width)| cost.abs() * room.min(if cost >= 0.0 { x } else { width - x }));
        let distance = mending.chain(gains).sum::<f64>().max(0.1 * self.tolerance);
        let mu = WARM_GAP * distance / (2 * self.x.len()) as f64;
        Self { costs: Costs { damping: WARM_DAMPING, ..self.costs }, mu, room, ..self }
    }

    /// Minimises |x − guess|²/2, plus what it costs to leave the bounds.
    fn projection(mut self, matrix: &Matrix) -> Self {
        let misfit = largest(&matrix.residual(&self.x)).max(LEAST_MISFIT);
        for ((cost, &x), &width) in self.reduced_costs.iter_mut().zip(&self.x).zip(&matrix.widths) {
            let rests = x.min(width - x) < 0.01 * misfit.max(0.1).min(width);
            let side = if rests { (width - 2.0 * x).signum() } else { 0.0 };
            *cost = side * misfit * (side * *cost).clamp(STICKINESS.0, STICKINESS.1);
        }
        Self {
            costs: Costs {
                linear: self.reduced_costs.iter().zip(&self.x).map(|(cost, x)| cost - x).collect(),
                curvature: 1.0,
                damping: 0.0,
            },
            y: vec![0.0; self.y.len()],
            mu: 0.03 * misfit.powi(2),
            room: 0.3 * misfit,
            // Which brings a column that rests back to within a millionth of its bound.
            tolerance: 1e-6 * STICKINESS.0 * misfit * self.x.len() as f64,
            ..self
        }
    }

    pub fn move_further_in(&mut self) {
        (self.mu, self.room) = (30.0 * self.mu, 10.0 * self.room);
    }

    /// Every slack times its dual is `mu`. Each column is where that balances its reduced cost, if that is within its room.
    pub fn iterate(&self, matrix: &Matrix) -> Iterate {
        let slacks = self.reduced_costs.iter().zip(&self.x).zip(&matrix.widths).map(|((&cost, &x), &width)| {
            let pull = cost.abs() * width;
            let balanced = 2.0 * self.mu * width / (pull + 2.0 * self.mu + pull.hypot(2.0 * self.mu));
            let guessed = if cost >= 0.0 { x } else { width - x };
            let near = balanced.clamp(guessed - self.room, guessed + self.room);
            if cost >= 0.0 { [near, width - near] } else { [width - near, near] }
        });
        Iterate::centred(matrix, self.costs.clone(), slacks.collect(), self.y.clone(), self.mu)
    }
}
