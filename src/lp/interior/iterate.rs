//! A point inside the bounds, and Mehrotra's predictor-corrector step from it, with Gondzio's correctors.
//!
//! Minimise cᵀx with A·x = b and 0 ≤ x ≤ w. The duals are y, and z for each of the two bounds.

use super::matrix::Matrix;
use super::normal::NormalEquations;
use crate::lp::Halt;

/// The share of the way to the nearest bound that a step goes.
const STEP_SHARE: f64 = 0.995;
/// A corrector costs one more solve with the same factor, and is kept while it lengthens the step.
const MOST_CORRECTORS: usize = 2;

/// The distance to one bound, and that bound's dual.
#[derive(Clone, Copy)]
struct Side {
    slack: f64,
    dual: f64,
}

pub struct Iterate {
    /// For each column, its lower and its upper side.
    sides: Vec<[Side; 2]>,
    pub y: Vec<f64>,
    /// Aᵀ·y
    priced: Vec<f64>,
    /// b − A·x
    residual: Vec<f64>,
    pub theta: Vec<f64>,
    /// Bounds Θ for a column far from both its bounds, which keeps digits in the equations and damps long moves.
    least_curvature: f64,
}

#[derive(Default)]
struct Direction {
    /// For each column, the change of x and of its two duals.
    columns: Vec<(f64, [f64; 2])>,
    y: Vec<f64>,
    /// How far the primal and the dual part can go, at most 1.
    lengths: [f64; 2],
}

impl Iterate {
    /// The point at which `y` is dual feasible and every slack times its dual is `mu`. Only A·x = b is left to reach.
    pub fn centred(matrix: &Matrix, costs: &[f64], y: Vec<f64>, mu: f64, least_curvature: f64) -> Self {
        let priced: Vec<f64> = matrix.transposed_product(&y).collect();
        let sides = costs.iter().zip(&priced).zip(&matrix.widths).map(|((cost, priced), &width)| {
            let pull = (cost - priced).abs() * width;
            let near = 2.0 * mu * width / (pull + 2.0 * mu + pull.hypot(2.0 * mu));
            let [near, far] = [near, width - near].map(|slack| Side { slack, dual: mu / slack });
            if cost >= priced { [near, far] } else { [far, near] }
        });
        let mut iterate =
            Self { sides: sides.collect(), y, priced, residual: Vec::new(), theta: Vec::new(), least_curvature };
        iterate.measure(matrix);
        iterate
    }

    fn measure(&mut self, matrix: &Matrix) {
        self.residual.clone_from(&matrix.right_side);
        matrix.add_product(self.sides.iter().map(|[lower, _]| -lower.slack), &mut self.residual);
        self.priced.clear();
        self.priced.extend(matrix.transposed_product(&self.y));
    }

    /// Each x, put on a bound that is within `snap`.
    pub fn x(&self, snap: f64) -> impl Iterator<Item = f64> {
        self.sides.iter().map(move |[lower, upper]| match lower.slack.min(upper.slack) {
            slack if slack > snap => lower.slack,
            slack if slack == lower.slack => 0.0,
            _ => lower.slack + upper.slack,
        })
    }

    pub fn largest_residual(&self) -> f64 {
        self.residual.iter().fold(0.0, |largest, residual| residual.abs().max(largest))
    }

    /// The duality gap of a feasible point.
    pub fn gap(&self) -> f64 {
        self.sides.iter().flatten().map(|side| side.slack * side.dual).sum()
    }

    /// What y proves: that no solution costs less than this.
    pub fn least_cost(&self, matrix: &Matrix, costs: impl Iterator<Item = f64>) -> f64 {
        let columns = costs.zip(&self.priced).zip(&matrix.widths);
        columns.map(|((cost, priced), width)| (cost - priced).min(0.0) * width).sum::<f64>()
            + matrix.right_side.iter().zip(&self.y).map(|(b, y)| b * y).sum::<f64>()
    }

    /// Returns the length of the primal step. It aims at no gap below `least_gap`, where the equations lose their digits.
    pub fn step(
        &mut self,
        matrix: &Matrix,
        costs: &[f64],
        equations: &mut NormalEquations,
        least_gap: f64,
    ) -> Result<f64, Halt> {
        let curvature = |[lower, upper]: &[Side; 2]| lower.dual / lower.slack + upper.dual / upper.slack;
        self.theta.clear();
        self.theta.extend(self.sides.iter().map(|sides| (curvature(sides) + self.least_curvature).recip()));
        equations.factorise(matrix, &self.theta)?;

        let mut targets = vec![[0.0; 2]; self.sides.len()];
        let predictor = self.direction(matrix, costs, equations, &targets);
        let gap_after: f64 = self.products(&predictor, predictor.lengths).flatten().sum();
        let gap = self.gap();
        let mu = ((gap_after / gap).min(1.0).powi(3) * gap).max(least_gap) / (2 * self.sides.len()) as f64;
        // Far from the path the predictor's second-order term is wild, and counts only as far as the step can go.
        let trust = predictor.lengths[0].min(predictor.lengths[1]).sqrt();
        for (target, (dx, dz)) in targets.iter_mut().zip(&predictor.columns) {
            *target = [mu - trust * dx * dz[0], mu + trust * dx * dz[1]];
        }
        let mut best = self.direction(matrix, costs, equations, &targets);
        for _ in 0..MOST_CORRECTORS {
            let length = best.lengths[0] + best.lengths[1];
            if length > 1.6 {
                break;
            }
            let products = self.products(&best, best.lengths.map(|length| (length + 0.3).min(1.0)));
            for (target, product) in targets.iter_mut().flatten().zip(products.flatten()) {
                *target += (product.clamp(0.1 * mu, 10.0 * mu) - product).max(-10.0 * mu);
            }
            let corrected = self.direction(matrix, costs, equations, &targets);
            if corrected.lengths[0] + corrected.lengths[1] < length + 0.02 {
                break;
            }
            best = corrected;
        }
        self.advance(&best);
        self.measure(matrix);
        Ok(best.lengths[0])
    }

    /// Newton's direction towards feasibility, and towards a target for each slack times its dual.
    fn direction(
        &self,
        matrix: &Matrix,
        costs: &[f64],
        equations: &mut NormalEquations,
        targets: &[[f64; 2]],
    ) -> Direction {
        let gradients = self.sides.iter().zip(targets).zip(costs.iter().zip(&self.priced)).zip(&self.theta);
        let pulls: Vec<f64> = gradients
            .map(|((([lower, upper], target), (cost, priced)), theta)| {
                theta * (cost - priced - target[0] / lower.slack + target[1] / upper.slack)
            })
            .collect();
        let mut y = self.residual.clone();
        matrix.add_product(pulls.iter().copied(), &mut y);
        equations.solve(&mut y);

        // The greatest share of a slack or a dual that the whole step would take away.
        let (mut primal, mut dual) = (STEP_SHARE, STEP_SHARE);
        let moves = matrix.transposed_product(&y).zip(&self.theta).zip(&pulls).zip(self.sides.iter().zip(targets));
        let columns = moves
            .map(|(((priced, theta), pull), ([lower, upper], target))| {
                let dx = theta * priced - pull;
                let dz = [
                    (target[0] - lower.dual * dx) / lower.slack - lower.dual,
                    (target[1] + upper.dual * dx) / upper.slack - upper.dual,
                ];
                primal = primal.max(-dx / lower.slack).max(dx / upper.slack);
                dual = dual.max(-dz[0] / lower.dual).max(-dz[1] / upper.dual);
                (dx, dz)
            })
            .collect();
        Direction { columns, y, lengths: [STEP_SHARE / primal, STEP_SHARE / dual] }
    }

    /// Each slack times its dual, after a step of these lengths.
    fn products(&self, direction: &Direction, [primal, dual]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        self.sides.iter().zip(&direction.columns).map(move |([lower, upper], (dx, dz))| {
            [
                (lower.slack + primal * dx) * (lower.dual + dual * dz[0]),
                (upper.slack - primal * dx) * (upper.dual + dual * dz[1]),
            ]
        })
    }

    fn advance(&mut self, direction: &Direction) {
        let [primal, dual] = direction.lengths;
        for ([lower, upper], (dx, dz)) in self.sides.iter_mut().zip(&direction.columns) {
            *lower = Side { slack: lower.slack + primal * dx, dual: lower.dual + dual * dz[0] };
            *upper = Side { slack: upper.slack - primal * dx, dual: upper.dual + dual * dz[1] };
        }
        self.y.iter_mut().zip(&direction.y).for_each(|(y, dy)| *y += dual * dy);
    }
}
