//! A point inside the bounds, and Mehrotra's predictor-corrector step from it, with Gondzio's correctors.
//!
//! Minimise cᵀx with A·x = b and 0 ≤ x ≤ w. The duals are y, and z for each of the two bounds.

use std::iter::repeat_n;

use super::matrix::Matrix;
use super::normal::NormalEquations;
use crate::lp::engine::largest;

/// The share of the way to the nearest bound that a step goes.
const STEP_SHARE: f64 = 0.95;
/// A corrector costs one more solve with the same factor, and is kept while it lengthens the step.
const MOST_CORRECTORS: usize = 2;
/// For duals of about one. Where a row pins a column to its bound, rounding would otherwise push the column through it,
/// and every step would be cut to nothing.
const ROW_REGULARIZATION: f64 = 1e-10;

/// Of a column's lower and upper bound.
type Sides = [f64; 2];

/// Σ linear·x + curvature·x²/2
#[derive(Clone)]
pub struct Costs {
    pub linear: Vec<f64>,
    pub curvature: f64,
    /// A curvature that only the steps feel. It bounds Θ for a column far from both its bounds, which keeps digits in the
    /// equations.
    pub damping: f64,
}

pub struct Iterate {
    costs: Costs,
    /// The distances to the bounds, and their duals.
    slacks: Vec<Sides>,
    duals: Vec<Sides>,
    pub y: Vec<f64>,
    /// Aᵀ·y
    priced: Vec<f64>,
    /// The gradient of the costs, less Aᵀ·y.
    reduced_costs: Vec<f64>,
    /// b − A·x
    residual: Vec<f64>,
    /// The duality gap, if the point were feasible.
    pub gap: f64,
    pub theta: Vec<f64>,
    row_regularization: f64,
    /// Kept between steps for their memory.
    inverse_slacks: Vec<Sides>,
    targets: Vec<Sides>,
    directions: [Direction; 2],
}

/// What y proves of every x within its bounds.
pub struct Proof {
    /// If it keeps the rows.
    pub least_cost: f64,
    /// The sum of the rows' residuals.
    pub least_misfit: f64,
}

#[derive(Default)]
struct Direction {
    x: Vec<f64>,
    pulls: Vec<f64>,
    duals: Vec<Sides>,
    y: Vec<f64>,
    /// How far the primal and the dual part can go, at most 1.
    lengths: [f64; 2],
}

impl Iterate {
    /// Every slack times its dual is `mu`.
    pub fn centred(matrix: &Matrix, costs: Costs, slacks: Vec<Sides>, y: Vec<f64>, mu: f64) -> Self {
        let largest_cost = if costs.curvature > 0.0 { 1.0 } else { largest(&costs.linear).max(1.0) };
        let mut iterate = Self {
            row_regularization: ROW_REGULARIZATION / largest_cost,
            costs,
            duals: slacks.iter().map(|slack| slack.map(|slack| mu / slack)).collect(),
            slacks,
            y,
            priced: Vec::new(),
            residual: Vec::new(),
            gap: 0.0,
            theta: Vec::new(),
            reduced_costs: Vec::new(),
            inverse_slacks: Vec::new(),
            targets: Vec::new(),
            directions: Default::default(),
        };
        iterate.measure(matrix);
        iterate
    }

    fn measure(&mut self, matrix: &Matrix) {
        refill(&mut self.residual, matrix.right_side.iter().copied());
        refill(&mut self.priced, repeat_n(0.0, self.slacks.len()));
        for (row, column, value) in matrix.entries() {
            self.residual[row] -= value * self.slacks[column][0];
            self.priced[column] += value * self.y[row];
        }
        let columns = self.costs.linear.iter().zip(&self.slacks).zip(&self.priced);
        let curvature = self.costs.curvature;
        refill(&mut self.reduced_costs, columns.map(|((cost, [x, _]), priced)| cost + curvature * x - priced));
        self.gap = self.slacks.iter().zip(&self.duals).map(|(slack, z)| slack[0] * z[0] + slack[1] * z[1]).sum();
    }

    /// Each x, put on a bound that is within `snap`.
    pub fn x(&self, snap: f64) -> impl Iterator<Item = f64> {
        self.slacks.iter().map(move |&[lower, upper]| match lower.min(upper) {
            slack if slack > snap => lower,
            slack if slack == lower => 0.0,
            _ => lower + upper,
        })
    }

    /// What the columns could gain by the part of their reduced costs that the bounds' duals do not balance.
    pub fn imbalance(&self) -> f64 {
        let gain = |((slack, dual), cost): ((&Sides, &Sides), &f64)| {
            let excess = cost - dual[0] + dual[1];
            let way = slack[usize::from(excess < 0.0)].min(excess.abs() / (self.costs.curvature + self.costs.damping));
            excess.abs() * way
        };
        self.slacks.iter().zip(&self.duals).zip(&self.reduced_costs).map(gain).sum()
    }

    pub fn largest_residual(&self) -> f64 {
        largest(&self.residual)
    }

    pub fn proof(&self, matrix: &Matrix, costs: &[f64]) -> Proof {
        let of_rows: f64 = matrix.right_side.iter().zip(&self.y).map(|(b, y)| b * y).sum();
        let (mut least_cost, mut at_no_cost) = (of_rows, of_rows);
        for ((cost, priced), width) in costs.iter().zip(&self.priced).zip(&matrix.widths) {
            least_cost += (cost - priced).min(0.0) * width;
            at_no_cost -= priced.max(0.0) * width;
        }
        Proof { least_cost, least_misfit: at_no_cost / largest(&self.y).max(1.0) }
    }

    /// Returns the length of the primal step. It aims at no gap below `least_gap`, where the equations lose their digits.
    pub fn step(&mut self, matrix: &Matrix, equations: &mut NormalEquations, least_gap: f64) -> f64 {
        refill(&mut self.inverse_slacks, self.slacks.iter().map(|slack| [slack[0].recip(), slack[1].recip()]));
        let curvatures = self.duals.iter().zip(&self.inverse_slacks).map(|(z, by)| z[0] * by[0] + z[1] * by[1]);
        let least_curvature = self.costs.curvature + self.costs.damping;
        refill(&mut self.theta, curvatures.map(|curvature| (curvature + least_curvature).recip()));
        equations.factorise(matrix, &self.theta, self.row_regularization);

        let ([mut best, mut other], mut targets) =
            (std::mem::take(&mut self.directions), std::mem::take(&mut self.targets));
        refill(&mut targets, repeat_n([0.0; 2], self.slacks.len()));
        let predictor = &mut other;
        self.aim(matrix, equations, &targets, predictor);
        let gap_after: f64 = self.products(predictor, predictor.lengths).map(|[lower, upper]| lower + upper).sum();
        let gap = self.gap;
        let mu = ((gap_after / gap).min(1.0).powi(3) * gap).max(least_gap) / (2 * self.slacks.len()) as f64;
        for (target, (dx, dz)) in targets.iter_mut().zip(predictor.x.iter().zip(&predictor.duals)) {
            *target = [mu - dx * dz[0], mu + dx * dz[1]];
        }
        self.aim(matrix, equations, &targets, &mut best);
        for _ in 0..MOST_CORRECTORS {
            let length = best.lengths[0] + best.lengths[1];
            if length > 1.6 {
                break;
            }
            let products = self.products(&best, best.lengths.map(|length| (length + 0.3).min(1.0)));
            for (target, product) in targets.iter_mut().zip(products) {
                for side in 0..2 {
                    target[side] += (product[side].clamp(0.1 * mu, 10.0 * mu) - product[side]).max(-10.0 * mu);
                }
            }
            self.aim(matrix, equations, &targets, &mut other);
            if other.lengths[0] + other.lengths[1] < length + 0.02 {
                break;
            }
            std::mem::swap(&mut best, &mut other);
        }
        self.advance(&best);
        self.measure(matrix);
        let length = best.lengths[0];
        (self.directions, self.targets) = ([best, other], targets);
        length
    }

    /// Newton's direction towards feasibility, and towards a target for each slack times its dual.
    fn aim(&self, matrix: &Matrix, equations: &NormalEquations, targets: &[Sides], way: &mut Direction) {
        let count = self.slacks.len();
        let (reduced_costs, theta) = (&self.reduced_costs[..count], &self.theta[..count]);
        let (targets, by_slack, duals) = (&targets[..count], &self.inverse_slacks[..count], &self.duals[..count]);
        let pull = |j: usize| targets[j][0] * by_slack[j][0] - targets[j][1] * by_slack[j][1] - reduced_costs[j];
        refill(&mut way.x, (0..count).map(pull));
        refill(&mut way.pulls, way.x.iter().zip(theta).map(|(pull, theta)| -theta * pull));
        way.y.clone_from(&self.residual);
        matrix.add_product(&way.pulls, &mut way.y);
        equations.solve(&mut way.y);
        matrix.add_transposed_product(&way.y, &mut way.x);

        // The greatest share of a slack or a dual that the whole step would take away.
        let (mut primal, mut dual) = (STEP_SHARE, STEP_SHARE);
        way.duals.resize(count, [0.0; 2]);
        for (j, (dz, dx)) in way.duals.iter_mut().zip(&mut way.x).enumerate() {
            *dx *= theta[j];
            for (side, ds) in [(0, *dx), (1, -*dx)] {
                let (z, by_slack) = (duals[j][side], by_slack[j][side]);
                dz[side] = (targets[j][side] - z * ds) * by_slack - z;
                if -ds * by_slack > primal {
                    primal = -ds * by_slack;
                }
                if -dz[side] > dual * z {
                    dual = -dz[side] / z;
                }
            }
        }
        way.lengths = [STEP_SHARE / primal, STEP_SHARE / dual];
    }

    /// Each slack times its dual, after a step of these lengths.
    fn products(&self, way: &Direction, [primal, dual]: [f64; 2]) -> impl Iterator<Item = Sides> {
        let columns = self.slacks.iter().zip(&self.duals).zip(way.x.iter().zip(&way.duals));
        columns.map(move |((slack, z), (dx, dz))| {
            [(slack[0] + primal * dx) * (z[0] + dual * dz[0]), (slack[1] - primal * dx) * (z[1] + dual * dz[1])]
        })
    }

    fn advance(&mut self, way: &Direction) {
        let [primal, dual] = way.lengths;
        for (slack, dx) in self.slacks.iter_mut().zip(&way.x) {
            *slack = [slack[0] + primal * dx, slack[1] - primal * dx];
        }
        let duals = self.duals.as_flattened_mut().iter_mut().zip(way.duals.as_flattened());
        duals.for_each(|(z, dz)| *z += dual * dz);
        self.y.iter_mut().zip(&way.y).for_each(|(y, dy)| *y += dual * dy);
    }
}

fn refill<T>(vector: &mut Vec<T>, items: impl Iterator<Item = T>) {
    vector.clear();
    vector.extend(items);
}
