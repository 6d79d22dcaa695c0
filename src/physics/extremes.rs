//! The exact extremes of the power formula's parts over a range, from which valid relaxations are built.

use super::MW_PER_M_M3S;
use crate::case::{Plant, Range};

impl Plant {
    /// Tailwater never falls as the release grows, so the extremes are at the corners.
    pub fn net_head_range_m(&self, head_m: Range, discharge_m3s: Range, spill_m3s: Range) -> Range {
        Range::new(
            self.net_head_m(head_m.min, discharge_m3s.max, spill_m3s.max.min(f64::MAX)),
            self.net_head_m(head_m.max, discharge_m3s.min, spill_m3s.min),
        )
    }

    /// The range of `mw_per_m3s(net) − slope·net` over a range of net heads.
    pub fn mw_per_m3s_above_line(&self, slope: f64, net_m: Range) -> Range {
        // Between two points of the efficiency curve the function is a parabola, with one turning point.
        let corners = self.efficiency.between(net_m.min, net_m.max).flat_map(|(from_m, efficiency)| {
            let per_m = self.efficiency.slope_at(from_m);
            let turning_m = (slope / MW_PER_M_M3S - efficiency + per_m * from_m) / (2.0 * per_m);
            [from_m, if per_m == 0.0 { from_m } else { turning_m }]
        });
        Range::spanning(corners.chain([0.0]).map(|m| net_m.clamp(m)).map(|m| self.mw_per_m3s(m) - slope * m))
    }

    /// q·(tailwater rise + k·q²): what tailwater and friction take from q·head, in m·m³/s.
    pub fn loss(&self, discharge_m3s: f64, spill_m3s: f64) -> f64 {
        -discharge_m3s * self.net_head_m(0.0, discharge_m3s, spill_m3s)
    }

    /// The range of `loss(q, spill) − slope·q` over a range of discharges.
    pub fn loss_above_line(&self, slope: f64, discharge_m3s: Range, spill_m3s: f64) -> Range {
        let release_m3s = discharge_m3s.map(|m3s| m3s + spill_m3s);
        // Between two points of the tailwater curve the function is a cubic. Its derivative, 3k·q² + 2b·q + c with k and
        // b not negative, has at most one positive root.
        let corners = self.tailwater.between(release_m3s.min, release_m3s.max).flat_map(|(release, rise_m)| {
            let (from_m3s, b) = (release - spill_m3s, self.tailwater.slope_at(release));
            let c = rise_m - b * from_m3s - slope;
            let turning_m3s = -c / (b + (b * b - 3.0 * self.head_loss_s2_per_m5 * c).sqrt());
            [from_m3s, if turning_m3s.is_finite() { turning_m3s } else { from_m3s }]
        });
        Range::spanning(corners.map(|m3s| discharge_m3s.clamp(m3s)).map(|m3s| self.loss(m3s, spill_m3s) - slope * m3s))
    }

    pub fn has_losses(&self) -> bool {
        self.head_loss_s2_per_m5 > 0.0 || self.tailwater.points().iter().any(|point| point.1 != 0.0)
    }
}
