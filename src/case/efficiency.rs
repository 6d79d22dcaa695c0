//! A turbine's efficiency over net head and discharge.

use std::sync::Arc;

use super::Curve;

/// Level beyond its ends, in both directions. Copies share the points.
#[derive(Clone, Debug, PartialEq)]
pub enum EfficiencyChart {
    /// The same at any discharge: a constant, or a curve over net head.
    OverHead(Curve),
    /// A curve over discharge at each of some rising net heads, and straight lines between them. With one head, it is
    /// the same at any head.
    OverDischarge(Arc<[(f64, Curve)]>),
}

impl EfficiencyChart {
    pub fn at(&self, net_head_m: f64, discharge_m3s: f64) -> f64 {
        match self {
            Self::OverHead(curve) => curve.at(net_head_m),
            Self::OverDischarge(rows) => across_heads(rows, net_head_m, |curve| curve.at(discharge_m3s)).0,
        }
    }

    /// The slopes just above the point: (for each m of net head, for each m³/s).
    pub fn slopes_at(&self, net_head_m: f64, discharge_m3s: f64) -> (f64, f64) {
        match self {
            Self::OverHead(curve) => (curve.slope_at(net_head_m), 0.0),
            Self::OverDischarge(rows) => (
                across_heads(rows, net_head_m, |curve| curve.at(discharge_m3s)).1,
                across_heads(rows, net_head_m, |curve| curve.slope_at(discharge_m3s)).0,
            ),
        }
    }

    /// The best at any discharge.
    pub fn best_at(&self, net_head_m: f64) -> f64 {
        let Self::OverDischarge(rows) = self else { return self.at(net_head_m, 0.0) };
        let corners = rows_around(rows, net_head_m).into_iter().flat_map(|(_, curve)| curve.points());
        corners.map(|&(discharge_m3s, _)| self.at(net_head_m, discharge_m3s)).fold(0.0, f64::max)
    }

    /// The net heads at which it may have a kink, rising.
    pub fn head_breakpoints_m(&self) -> Vec<f64> {
        match self {
            Self::OverHead(curve) => curve.points().iter().map(|point| point.0).collect(),
            Self::OverDischarge(rows) => rows.iter().map(|row| row.0).collect(),
        }
    }

    /// The discharges at which it may have a kink at any head, rising. None if it is the same at any discharge.
    pub fn discharge_breakpoints_m3s(&self) -> Vec<f64> {
        let Self::OverDischarge(rows) = self else { return Vec::new() };
        let mut all: Vec<f64> = rows.iter().flat_map(|(_, curve)| curve.points()).map(|point| point.0).collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        all
    }
}

/// The rows below and above a head. Beyond the ends, both are the nearest.
fn rows_around(rows: &[(f64, Curve)], net_head_m: f64) -> [&(f64, Curve); 2] {
    let above = rows.partition_point(|row| row.0 <= net_head_m);
    [&rows[above.saturating_sub(1)], &rows[above.min(rows.len() - 1)]]
}

/// A figure of the rows' curves at a head between them, and its slope over head.
fn across_heads(rows: &[(f64, Curve)], net_head_m: f64, figure: impl Fn(&Curve) -> f64) -> (f64, f64) {
    let [(low_m, low), (high_m, high)] = rows_around(rows, net_head_m);
    let below = figure(low);
    if low_m == high_m {
        return (below, 0.0);
    }
    let per_m = (figure(high) - below) / (high_m - low_m);
    (below + per_m * (net_head_m - low_m), per_m)
}
