//! V = V₀ + Σ vₖ and head = head(V₀) + Σ slopeₖ·vₖ, with a column vₖ for each segment of the head curve: (24).
//!
//! Free to fill the segments in any order, a program holds the whole curve, whatever its curvature, so it is a valid
//! relaxation. A tangent program must instead be true near its point. There the slopes are made concave outwards from
//! the point, so that a program that wants head fills them in order, and never gets more than the curve gives.

use smallvec::SmallVec;

use super::PowerLaw;
use super::builder::Builder;
use super::keys::Name;
use crate::case::{Curve, Range};
use crate::lp::{Expr, Slot};

#[derive(Clone, Copy)]
struct Segment {
    /// Its place on the whole curve.
    number: usize,
    volume_hm3: Range,
    m_per_hm3: f64,
}

type Segments = SmallVec<[Segment; 6]>;

/// Returns the stored water and the head.
pub(super) fn add_segments(builder: &mut Builder, plant: usize, step: usize, volume_hm3: Range) -> (Expr, Expr) {
    let (case, slot) = (builder.case, Slot::of(plant, step));
    let curve = &case.plants[plant].head_curve;
    let at_point_hm3 = builder.spec.point().map(|point| point.plants[plant].volume_hm3[step]);
    let anchor_hm3 = volume_hm3.clamp(at_point_hm3.unwrap_or(case.plants[plant].initial_volume_hm3));
    let mut segments = segments_within(curve, volume_hm3);
    if let PowerLaw::Near(_, region) = builder.spec.power {
        segments = concave_around(segments, anchor_hm3, region.curve_radius_hm3(plant, step));
    }
    let home = home_of(&segments, anchor_hm3);
    let (mut stored, mut head_m) =
        (Expr::constant(builder.stored(plant, anchor_hm3)), Expr::constant(curve.at(anchor_hm3)));
    for (position, segment) in segments.iter().enumerate() {
        let origin_hm3 = segment.volume_hm3.clamp(anchor_hm3);
        let range = segment.volume_hm3.map(|hm3| (hm3 - origin_hm3) / case.hm3_per_m3s());
        let key = Name::Segment.part(segment.number, slot);
        let column = if position == home { builder.lp.basic_column(key, range) } else { builder.lp.column(key, range) };
        if at_point_hm3.is_some() {
            builder.lp.guess(&column, 0.0);
        }
        stored += &column;
        head_m.add_scaled(&column, segment.m_per_hm3 * case.hm3_per_m3s());
    }
    (stored, head_m)
}

fn segments_within(curve: &Curve, volume_hm3: Range) -> Segments {
    let first = curve.points().partition_point(|point| point.0 <= volume_hm3.min);
    let corners = || curve.between(volume_hm3.min, volume_hm3.max).map(|corner| corner.0);
    (corners().zip(corners().skip(1)).enumerate())
        .map(|(n, (from, to))| Segment {
            number: first + n,
            volume_hm3: Range::new(from, to),
            m_per_hm3: curve.slope_at(from),
        })
        .collect()
}

/// The position of the segment that holds a volume.
fn home_of(segments: &[Segment], volume_hm3: f64) -> usize {
    segments.partition_point(|segment| segment.volume_hm3.max <= volume_hm3).min(segments.len().saturating_sub(1))
}

/// Going outwards from the anchor, a segment that bends the wrong way or lies beyond the radius joins its neighbour.
fn concave_around(segments: Segments, anchor_hm3: f64, radius_hm3: f64) -> Segments {
    if segments.len() <= 1 {
        return segments;
    }
    let home = home_of(&segments, anchor_hm3);
    let mut kept = Segments::from_slice(&segments[home..=home]);
    for below in segments[..home].iter().rev() {
        if below.m_per_hm3 > kept[0].m_per_hm3 && anchor_hm3 - below.volume_hm3.max < radius_hm3 {
            kept.insert(0, *below);
        } else {
            kept[0].volume_hm3.min = below.volume_hm3.min;
        }
    }
    for above in &segments[home + 1..] {
        let last = kept.len() - 1;
        if above.m_per_hm3 < kept[last].m_per_hm3 && above.volume_hm3.min - anchor_hm3 < radius_hm3 {
            kept.push(*above);
        } else {
            kept[last].volume_hm3.max = above.volume_hm3.max;
        }
    }
    kept
}
