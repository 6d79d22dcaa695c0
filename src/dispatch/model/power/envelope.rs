//! McCormick's envelope of P = a·h·q over the box of head and discharge: (19) to (22).
//!
//! ```text
//! P ≤ a·(q₀·h + h₁·q − h₁·q₀)    P ≥ a·(q₀·h + h₀·q − h₀·q₀)
//! P ≤ a·(q₁·h + h₀·q − h₀·q₁)    P ≥ a·(q₁·h + h₁·q − h₁·q₁)
//! ```
//!
//! With losses, a line that bounds them is taken from each plane. With an efficiency curve, a valid envelope takes the
//! power per m³/s as a·net plus a range that covers the curve.

use super::losses::{Line, LossLines};
use crate::case::{Plant, Range};
use crate::dispatch::model::PowerLaw;
use crate::dispatch::model::builder::Builder;
use crate::dispatch::model::keys::Name;
use crate::dispatch::model::variables::Variables;
use crate::lp::{RowStart, Slot};
use crate::physics::MW_PER_M_M3S;

/// Without `has_top`, the planes over the power are left to a closer hull.
pub fn add_envelope(builder: &mut Builder, vars: &Variables, (plant, step): (usize, usize), has_top: bool) {
    let (data, now, slot) = (&builder.case.plants[plant], &vars.plants[plant][step], Slot::of(plant, step));
    let [q, h, spill] = [&now.discharge_m3s, &now.head_m, &now.spill_m3s].map(|expr| builder.lp.range_of(expr));
    let further_m = data.further_loss_m(step, backwater_range_m(builder, vars, plant, step).max);
    let (a, extra_mw_per_m3s) = match builder.spec.power {
        PowerLaw::PaperEnvelope if data.efficiency_follows_head_alone() && further_m == 0.0 => {
            (at_initial_head(data), Range::point(0.0))
        }
        _ => line_through_efficiency(data, data.net_head_range_m(h, q, spill), further_m),
    };
    // P − a·(q'·h + h'·q − h'·q' − loss(q)) − extra·q, for a corner (q', h') of the box
    let above_plane = |corner_m3s: f64, corner_m: f64, loss: Line, extra: f64| {
        let mut above = &now.power_mw + a * (corner_m * corner_m3s + loss.intercept);
        above.add_scaled(&now.head_m, -a * corner_m3s);
        above.add_scaled(&now.discharge_m3s, -a * (corner_m - loss.slope) - extra);
        above
    };
    let below_backwater = data.backwater.map(|backwater| {
        // With the head over the reservoir below in the place of h, and no tailwater.
        let below_m = &vars.plants[backwater.below][step].head_m + backwater.offset_m;
        let (k, range_m) = (data.head_loss_s2_per_m5, builder.lp.range_of(&below_m));
        let friction = Line { slope: 3.0 * k * (0.9 * q.max).powi(2), intercept: -2.0 * k * (0.9 * q.max).powi(3) };
        [
            above_plane(q.min, h.max - range_m.min, Line::ZERO, extra_mw_per_m3s.max) + &below_m * (a * q.min),
            above_plane(q.max, h.min - range_m.max, friction, extra_mw_per_m3s.max) + &below_m * (a * q.max),
        ]
    });
    let losses = LossLines::over(data, q, spill);
    let mut require = |part: usize, start: RowStart, above, range: Range| {
        if has_top || range.min.is_finite() {
            builder.lp.require(Name::PowerLaw.part(part, slot), start, &above, range);
        }
    };
    let (below, above) = (Range::at_most(0.0), Range::at_least(0.0));
    let Range { min: least_extra, max: most_extra } = extra_mw_per_m3s;
    if (h.width() == 0.0 || q.width() == 0.0) && extra_mw_per_m3s.width() == 0.0 && !data.has_losses() {
        return require(0, RowStart::Tight, above_plane(q.min, h.max, Line::ZERO, most_extra), Range::point(0.0));
    }
    require(0, RowStart::Tight, above_plane(q.min, h.max, losses.under_middle, most_extra), below);
    // A program wants less power than the water gives only in a flood.
    require(1, RowStart::Lazy, above_plane(q.min, h.min, losses.over, least_extra), above);
    // At a constant head, the planes through the other two corners would repeat those through these.
    if h.width() > 0.0 {
        require(2, RowStart::Loose, above_plane(q.max, h.min, losses.under_top, most_extra), below);
        require(3, RowStart::Lazy, above_plane(q.max, h.max, losses.over, least_extra), above);
    }
    if data.has_losses() {
        require(4, RowStart::Loose, above_plane(q.min, h.max, losses.under_bottom, most_extra), below);
        require(5, RowStart::Loose, above_plane(q.min, h.max, losses.under_top, most_extra), below);
    }
    (6..)
        .zip(below_backwater.into_iter().flatten())
        .for_each(|(part, plane)| require(part, RowStart::Loose, plane, below));
}

pub fn backwater_range_m(builder: &Builder, vars: &Variables, plant: usize, step: usize) -> Range {
    builder.case.plants[plant].backwater.map_or(Range::point(0.0), |backwater| {
        builder.lp.range_of(&vars.plants[backwater.below][step].head_m).map(|head_m| backwater.rise_m(head_m))
    })
}

fn at_initial_head(plant: &Plant) -> f64 {
    MW_PER_M_M3S * plant.efficiency.at(plant.head_curve.at(plant.initial_volume_hm3))
}

/// A slope a, and the range of what a m³/s makes beyond a·net, if penstocks and backwater take up to `further_m` more.
fn line_through_efficiency(plant: &Plant, net_m: Range, further_m: f64) -> (f64, Range) {
    let rise = plant.mw_per_m3s(net_m.max) - plant.mw_per_m3s(net_m.min);
    let (slope, extra) = if plant.has_constant_efficiency() && net_m.min >= further_m {
        (at_initial_head(plant), Range::point(0.0))
    } else {
        let slope = if net_m.width() > 1e-9 { (rise / net_m.width()).max(0.0) } else { at_initial_head(plant) };
        (slope, plant.mw_per_m3s_above_line(slope, Range::new(net_m.min - further_m, net_m.max)))
    };
    (slope, Range::new(extra.min - slope * further_m, extra.max))
}
