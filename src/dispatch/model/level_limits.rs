//! q ≤ intake(V), s ≤ spillway(V), and h[t−1] − h[t] ≤ drawdown·Δt: the limits that follow the level.

use super::Priority::{OperatingRules, PhysicalLimits};
use super::builder::Builder;
use super::hull::{Point, slope, upper_hull};
use super::keys::Name;
use super::variables::Variables;
use crate::case::{Curve, Range};
use crate::lp::{Expr, Slot};
use crate::physics::Way;

/// How many corners on each side of the point a program sees of a curve.
const CORNERS_IN_SIGHT: usize = 3;

pub(super) fn add_level_limits(builder: &mut Builder, vars: &Variables) {
    let case = builder.case;
    for (plant, step) in case.plant_steps() {
        let (data, now, slot) = (&case.plants[plant], &vars.plants[plant][step], Slot::of(plant, step));
        let curves = [
            (Name::IntakeCurve, &data.max_discharge_curve, Way::Turbines),
            (Name::SpillwayCurve, &data.max_spill_curve, Way::Spillway),
        ];
        for (name, curve, way) in curves {
            let Some(curve) = curve else { continue };
            let volume_hm3 = &now.stored * case.hm3_per_m3s() + data.initial_volume_hm3;
            let at_hm3 = builder.spec.point().map(|point| point.plants[plant].volume_hm3[step]);
            for (part, (from, to)) in edges(curve, builder.lp.range_of(&volume_hm3), at_hm3).into_iter().enumerate() {
                let above_m3s = &*now.flow_m3s(way) - (&volume_hm3 - from.0) * slope(from, to);
                builder.limit_near(PhysicalLimits, (name, part, slot), &above_m3s, Range::at_most(from.1));
            }
        }
        if data.max_drawdown_m_per_h.is_finite() {
            let initial_m = Expr::constant(data.head_curve.at(data.initial_volume_hm3));
            let before_m = step.checked_sub(1).map_or(&initial_m, |before| &vars.plants[plant][before].head_m);
            // In mm, because a m³/s moves the level of a large lake by micrometres.
            let most_mm = Range::at_most(1e3 * data.max_drawdown_m_per_h * case.step_hours());
            builder.limit_near(OperatingRules, (Name::Drawdown, 0, slot), &((before_m - &now.head_m) * 1e3), most_mm);
        }
    }
}

/// The straight lines that stand for a curve over a range of volumes. Without a point, they are its concave hull. At a
/// point, they are the curve itself as far as it is concave around there.
fn edges(curve: &Curve, volume_hm3: Range, at_hm3: Option<f64>) -> Vec<(Point, Point)> {
    let mut corners: Vec<Point> = curve.between(volume_hm3.min, volume_hm3.max).collect();
    if corners.len() == 1 {
        return vec![(corners[0], corners[0])];
    }
    if let Some(at_hm3) = at_hm3 {
        let is_concave_at = |corner: &usize| {
            slope(corners[corner - 1], corners[*corner]) >= slope(corners[*corner], corners[corner + 1])
        };
        let above = corners.partition_point(|corner| corner.0 <= at_hm3).clamp(1, corners.len() - 1);
        let before = (1..above).rev().take_while(is_concave_at).take(CORNERS_IN_SIGHT).count();
        let after = (above..corners.len() - 1).take_while(is_concave_at).take(CORNERS_IN_SIGHT).count();
        corners = corners[above - 1 - before..=above + after].to_vec();
    }
    upper_hull(corners).windows(2).map(|pair| (pair[0], pair[1])).collect()
}
