//! The best curve through given knots: least squares with weights that may not be negative.
//!
//! head = c + Σ w[j]·f[j](volume), where with m[j] = min(volume, knot[j]) a rising curve has f[j] = m[j] − m[j−1], and
//! a concave one f[j] = m[j]. Volumes are scaled to lie from 0 to 1, and the last knot is 1.

use crate::case::{HeadPoint, Range};

/// Keeps the equations solvable when a segment holds no point. Relative to the number of points.
const RIDGE: f64 = 1e-15;

pub struct Survey {
    /// The scaled volumes, rising.
    pub volumes: Vec<f64>,
    /// Over the first n points, for every n: the sums of 1, v, v², h and v·h, where h is the head less its mean.
    running: Vec<[f64; 5]>,
    span_hm3: Range,
    mean_head_m: f64,
    /// Σ h²: the squared error of a level line.
    pub total_squares: f64,
    concave: bool,
}

impl Survey {
    pub fn new(points: &[HeadPoint], concave: bool) -> Self {
        let span_hm3 = Range::spanning(points.iter().map(|point| point.volume_hm3));
        let mean_head_m = points.iter().map(|point| point.head_m).sum::<f64>() / points.len() as f64;
        let scale =
            |point: &HeadPoint| ((point.volume_hm3 - span_hm3.min) / span_hm3.width(), point.head_m - mean_head_m);
        let mut scaled: Vec<_> = points.iter().map(scale).collect();
        scaled.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut running = vec![[0.0; 5]];
        for (&(v, h), before) in scaled.iter().zip(0..) {
            let terms = [1.0, v, v * v, h, v * h];
            running.push(std::array::from_fn(|term| running[before][term] + terms[term]));
        }
        let total_squares = scaled.iter().map(|(_, h)| h * h).sum();
        Self {
            volumes: scaled.iter().map(|point| point.0).collect(),
            running,
            span_hm3,
            mean_head_m,
            total_squares,
            concave,
        }
    }

    /// The sums over the points above `from` and up to `to`.
    fn sums(&self, from: f64, to: f64) -> [f64; 5] {
        let [low, high] = [from, to].map(|end| self.running[self.volumes.partition_point(|&v| v <= end)]);
        std::array::from_fn(|term| high[term] - low[term])
    }

    /// The intercept and slope of the best line through the points above `from` and up to `to` alone.
    pub fn line(&self, from: f64, to: f64) -> (f64, f64) {
        let [count, v, vv, h, vh] = self.sums(from, to);
        let slope = (count * vh - v * h) / (count * vv - v * v);
        ((h - slope * v) / count, slope)
    }

    /// The sum of squared errors of the best curve with these inner knots, which rise.
    pub fn squares(&self, knots: &[f64]) -> f64 {
        self.fit(knots).0
    }

    /// The best curve's corners in hm³ and m.
    pub fn corners(&self, knots: &[f64]) -> Vec<(f64, f64)> {
        let (_, mut head_m, weights) = self.fit(knots);
        let mut corners = vec![(self.span_hm3.min, head_m)];
        let mut from = 0.0;
        for (segment, &to) in knots.iter().chain(&[1.0]).enumerate() {
            let slope = if self.concave { weights[segment..].iter().sum() } else { weights[segment] };
            head_m += slope * (to - std::mem::replace(&mut from, to));
            let volume_hm3 = self.span_hm3.min + to * self.span_hm3.width();
            corners.push((if segment == knots.len() { self.span_hm3.max } else { volume_hm3 }, head_m));
        }
        corners
    }

    /// The sum of squared errors, the head at the lowest volume, and the weights.
    fn fit(&self, knots: &[f64]) -> (f64, f64, Vec<f64>) {
        let (count, size) = (self.volumes.len() as f64, knots.len() + 1);
        // Knot 0 stands for m = 0, so that differences need no special first one.
        let ends = std::iter::once(0.0).chain(knots.iter().copied()).chain([1.0]);
        let ends: Vec<(f64, [f64; 5])> = ends.map(|knot| (knot, self.sums(-1.0, knot))).collect();
        let of_m = |j: usize| ends[j].1[1] + ends[j].0 * (count - ends[j].1[0]);
        let of_m_and_head = |j: usize| ends[j].1[4] - ends[j].0 * ends[j].1[3];
        let of_two_m = |i: usize, j: usize| {
            let (low, high) = (i.min(j), i.max(j));
            ends[low].1[2] + ends[low].0 * (of_m(high) - ends[low].1[1]) - of_m(i) * of_m(j) / count
        };
        let of_f = |of_m: &dyn Fn(usize) -> f64, j: usize| of_m(j + 1) - if self.concave { 0.0 } else { of_m(j) };
        let entry = |i, j| of_f(&|i| of_f(&|j| of_two_m(i, j), j), i) + if i == j { RIDGE * count } else { 0.0 };
        let gram: Vec<Vec<f64>> = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
        let pull: Vec<f64> = (0..size).map(|j| of_f(&of_m_and_head, j)).collect();
        let weights = not_negative(&gram, &pull);
        let explained: f64 = (0..size).map(|i| weights[i] * (2.0 * pull[i] - dot(&gram[i], &weights))).sum();
        let mean_rise_m = (0..size).map(|j| weights[j] * of_f(&of_m, j)).sum::<f64>() / count;
        (self.total_squares - explained, self.mean_head_m - mean_rise_m, weights)
    }
}

/// Minimises ½·wᵀ·gram·w − pullᵀ·w over w ≥ 0. The first weight that is on the wrong side changes sides (Murty's rule).
fn not_negative(gram: &[Vec<f64>], pull: &[f64]) -> Vec<f64> {
    let mut is_free = vec![true; pull.len()];
    let mut weights = solve(gram, pull, &is_free);
    // The rule ends by itself in exact arithmetic.
    for _ in 0..4 * pull.len() {
        let is_wrong = |&j: &usize| if is_free[j] { weights[j] < 0.0 } else { pull[j] > dot(&gram[j], &weights) };
        let Some(wrong) = (0..pull.len()).find(is_wrong) else { break };
        is_free[wrong] = !is_free[wrong];
        weights = solve(gram, pull, &is_free);
    }
    weights.into_iter().map(|weight| weight.max(0.0)).collect()
}

/// Gaussian elimination on the free weights; the others are zero, as is one that the rest already explain.
fn solve(gram: &[Vec<f64>], pull: &[f64], is_free: &[bool]) -> Vec<f64> {
    let (mut rows, mut right, mut pivots) = (gram.to_vec(), pull.to_vec(), Vec::new());
    for pivot in (0..pull.len()).filter(|&j| is_free[j]) {
        let (above, below) = rows.split_at_mut(pivot + 1);
        let pivot_row = &above[pivot];
        if pivot_row[pivot] <= 1e-12 * gram[pivot][pivot].abs() {
            continue;
        }
        for (row, index) in below.iter_mut().zip(pivot + 1..) {
            let factor = row[pivot] / pivot_row[pivot];
            row.iter_mut().zip(pivot_row).skip(pivot).for_each(|(entry, of_pivot)| *entry -= factor * of_pivot);
            right[index] -= factor * right[pivot];
        }
        pivots.push(pivot);
    }
    let mut weights = vec![0.0; pull.len()];
    for &j in pivots.iter().rev() {
        weights[j] = (right[j] - dot(&rows[j], &weights)) / rows[j][j];
    }
    weights
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
