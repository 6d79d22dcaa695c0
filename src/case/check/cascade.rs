//! The checks that a cascade needs by itself: ids, curves, and limits that agree.

use super::river::{self, OUTLET};
use super::site::{FRACTION, Site};
use super::{Member, Roster};
use crate::case::wire::{Cascade, Efficiency, PlantSpec, Series};
use crate::case::wording::cubic_metres_hint;
use crate::case::{Curve, Faults, Range, SizeLimits, figure, quoted};

/// Points closer than this would make a slope that no solver can take.
const LEAST_POINT_SPACING: f64 = 1e-6;

/// Whether the cascade is small enough to be checked further.
pub fn fits(cascade: &Cascade, root: &str, size_limits: &SizeLimits, faults: &mut Faults) -> bool {
    let (count, limit) =
        (cascade.plants.len() + cascade.batteries.as_ref().map_or(0, Vec::len), size_limits.max_plants);
    if count > limit {
        let detail = format!("The cascade has {count} plants and batteries: the limit max_plants is {limit}.");
        faults.add(format!("{root}/plants"), detail);
    }
    count <= limit
}

/// Returns the plants, each after those that send it water.
pub fn check(roster: &Roster, size_limits: &SizeLimits, faults: &mut Faults) -> Vec<usize> {
    for (id, member) in roster.members() {
        check_id(id, member, roster, faults);
    }
    for (index, plant) in roster.plants.iter().enumerate() {
        let site = roster.site(Member::Plant(index));
        check_curves(plant, &site, size_limits, faults);
        check_limits_agree(plant, &site, faults);
        check_curve_fits_limits(plant, &site, faults);
    }
    river::check(roster, size_limits, faults)
}

fn check_id(id: &str, member: Member, roster: &Roster, faults: &mut Faults) {
    let detail = if id == OUTLET {
        format!("The id {OUTLET:?} is reserved for water that leaves the system.")
    } else if id.chars().any(char::is_control) {
        format!("The id {} has a control character.", quoted(id))
    } else if roster.by_id[id] != member {
        format!("The id {} is taken by {}.", quoted(id), roster.site(roster.by_id[id]).pointer)
    } else {
        return;
    };
    faults.add(format!("{}/id", roster.site(member).pointer), detail);
}

/// A curve of a plant, with the names of its field and of its points' two fields.
struct NamedCurve {
    names: [&'static str; 3],
    points: Vec<(f64, f64)>,
    may_fall: bool,
}

impl PlantSpec {
    pub(super) fn head_points(&self) -> Vec<(f64, f64)> {
        self.head_curve.iter().map(|point| (point.volume_hm3, point.head_m)).collect()
    }

    pub(super) fn efficiency_points(&self) -> Vec<(f64, f64)> {
        match &self.efficiency {
            Efficiency::Constant(efficiency) => vec![(0.0, *efficiency)],
            Efficiency::Curve(points) => points.iter().map(|point| (point.head_m, point.efficiency)).collect(),
        }
    }

    pub(super) fn tailwater_points(&self) -> Vec<(f64, f64)> {
        let Some(points) = &self.tailwater_curve else { return vec![(0.0, 0.0)] };
        points.iter().map(|point| (point.release_m3s, point.rise_m)).collect()
    }

    /// None if its points are faulty.
    pub(super) fn sound_head_curve(&self, site: &Site, faults: &Faults) -> Option<Curve> {
        site.is_sound(&["head_curve"], faults).then(|| Curve::new(self.head_points()))
    }

    pub(super) fn volume_limits(&self) -> Range {
        Range::new(self.min_volume_hm3.unwrap_or(0.0), self.max_volume_hm3)
    }

    pub(super) fn head_limits(&self) -> Range {
        Range::new(self.min_head_m.unwrap_or(f64::NEG_INFINITY), self.max_head_m.unwrap_or(f64::INFINITY))
    }
}

fn check_curves(plant: &PlantSpec, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    let curves = [
        NamedCurve { names: ["head_curve", "volume_hm3", "head_m"], points: plant.head_points(), may_fall: false },
        NamedCurve { names: ["efficiency", "head_m", "efficiency"], points: plant.efficiency_points(), may_fall: true },
        NamedCurve {
            names: ["tailwater_curve", "release_m3s", "rise_m"],
            points: plant.tailwater_points(),
            may_fall: false,
        },
    ];
    for curve in &curves {
        check_curve(curve, site, size_limits, faults);
    }
    if let Efficiency::Constant(efficiency) = plant.efficiency {
        site.check_range("efficiency", "efficiency", &Series::Constant(efficiency), FRACTION, faults);
    }
    let makes_nothing = curves[1].points.iter().all(|point| point.1 == 0.0);
    if makes_nothing && plant.max_power_mw > 0.0 && site.is_sound(&["efficiency"], faults) {
        site.fault("efficiency", "efficiency is 0, so the plant could make no power.", faults);
    }
}

fn check_curve(curve: &NamedCurve, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    let ([field, x, y], count, limit) = (curve.names, curve.points.len(), size_limits.max_curve_points);
    if count == 0 {
        return site.fault(field, &format!("{field} has no points."), faults);
    } else if count > limit {
        return site.fault(
            field,
            &format!("{field} has {count} points: the limit max_curve_points is {limit}."),
            faults,
        );
    }
    for (index, pair) in (1..).zip(curve.points.windows(2)) {
        let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
        let (name, before, after, rule) = if x1 - x0 < LEAST_POINT_SPACING {
            (x, x0, x1, "must rise from point to point")
        } else if y1 < y0 && !curve.may_fall {
            (y, y0, y1, "must never fall")
        } else {
            continue;
        };
        let (previous, place) = (format!("{field}/{}/{name}", index - 1), format!("{field}/{index}/{name}"));
        if site.is_sound(&[&previous], faults) {
            let detail = format!("in {field}, {name} goes from {} to {}, and {rule}.", figure(before), figure(after));
            site.fault(&place, &detail, faults);
        }
    }
}

fn check_limits_agree(plant: &PlantSpec, site: &Site, faults: &mut Faults) {
    let pairs = [
        ("min_volume_hm3", plant.min_volume_hm3, "max_volume_hm3", Some(plant.max_volume_hm3)),
        ("min_head_m", plant.min_head_m, "max_head_m", plant.max_head_m),
        ("min_power_mw", plant.min_power_mw, "max_power_mw", Some(plant.max_power_mw)),
        ("min_running_mw", plant.min_running_mw, "max_power_mw", Some(plant.max_power_mw)),
        ("min_discharge_m3s", plant.min_discharge_m3s, "max_discharge_m3s", Some(plant.max_discharge_m3s)),
        ("min_discharge_m3s", plant.min_discharge_m3s, "max_release_m3s", plant.max_release_m3s),
        ("min_release_m3s", plant.min_release_m3s, "max_release_m3s", plant.max_release_m3s),
    ];
    for (low_name, low, high_name, high) in pairs {
        if let (Some(low), Some(high)) = (low, high)
            && low > high
            && site.is_sound(&[high_name], faults)
        {
            site.fault(
                low_name,
                &format!("{low_name} is {}, above {high_name} of {}.", figure(low), figure(high)),
                faults,
            );
        }
    }
}

fn check_curve_fits_limits(plant: &PlantSpec, site: &Site, faults: &mut Faults) {
    let Some(curve) = plant.sound_head_curve(site, faults) else { return };
    if !site.is_sound(&["min_volume_hm3", "max_volume_hm3"], faults) {
        return;
    }
    let (volume, head, points) = (plant.volume_limits(), plant.head_limits(), curve.points());
    let covered = Range::new(points[0].0, points[points.len() - 1].0);
    if points.len() > 1 && (covered.min > volume.min + 1e-9 || covered.max < volume.max - 1e-9) {
        let [from, to, min, max] = [covered.min, covered.max, volume.min, volume.max].map(figure);
        let hint = cubic_metres_hint(volume.max, covered.max);
        let detail =
            format!("head_curve covers {from} to {to} hm³, but the volume limits are {min} to {max} hm³.{hint}");
        return site.fault("head_curve", &detail, faults);
    }
    let (lowest_m, highest_m) = (curve.at(volume.min), curve.at(volume.max));
    if head.min > highest_m && site.is_sound(&["min_head_m"], faults) {
        let detail = format!("min_head_m is {}, but a full reservoir has {} m.", figure(head.min), figure(highest_m));
        site.fault("min_head_m", &detail, faults);
    }
    if head.max < lowest_m && site.is_sound(&["max_head_m"], faults) {
        let detail = format!("max_head_m is {}, but the least volume has {} m.", figure(head.max), figure(lowest_m));
        site.fault("max_head_m", &detail, faults);
    }
}
