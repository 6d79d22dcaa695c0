//! The curves of a reservoir, its tailwater, its intakes and its gates, and what every curve must be.

use super::site::Site;
use crate::case::wire::{FlowPoint, PlantSpec, TailwaterPoint};
use crate::case::wording::cubic_metres_hint;
use crate::case::{Curve, FaultCode, Faults, Range, SizeLimits, figure};

/// Points closer than this would make a slope that no solver can take.
pub const LEAST_POINT_SPACING: f64 = 1e-6;

/// Real tables end just short of the volume limits. A head curve may, by this share of its range at each end.
const MOST_EXTENSION: f64 = 0.01;

/// A curve as the request gives it, with the names of its field and of its points' two fields.
pub struct NamedCurve<'a> {
    pub names: [&'a str; 3],
    pub points: Vec<(f64, f64)>,
    pub trend: Trend,
}

#[derive(Clone, Copy)]
pub enum Trend {
    Any,
    NeverFalls,
    NeverRises,
}

impl NamedCurve<'_> {
    /// An empty `field` is the site itself.
    pub fn check(&self, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
        let [field, x, y] = self.names;
        if !check_count(field, self.points.len(), site, size_limits, faults) {
            return;
        }
        for (index, pair) in (1..).zip(self.points.windows(2)) {
            let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
            let (name, before, after, rule) = match self.trend {
                _ if x1 - x0 < LEAST_POINT_SPACING => (x, x0, x1, "must rise from point to point"),
                Trend::NeverFalls if y1 < y0 => (y, y0, y1, "must never fall"),
                Trend::NeverRises if y1 > y0 => (y, y0, y1, "rises, which it must never do"),
                _ => continue,
            };
            let list = site.within(field);
            if list.is_sound(&[&format!("{}/{name}", index - 1)], faults) {
                let curve = if field.is_empty() { "the table" } else { field };
                let detail =
                    format!("in {curve}, {name} goes from {} to {}, and {rule}.", figure(before), figure(after));
                list.fault(FaultCode::InvalidCurve, &format!("{index}/{name}"), &detail, faults);
            }
        }
    }
}

/// Whether a list has some points, and not too many.
pub fn check_count(field: &str, count: usize, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) -> bool {
    let (curve, limit) = (if field.is_empty() { "the table" } else { field }, size_limits.max_curve_points);
    if count == 0 {
        site.fault(FaultCode::WrongLength, field, &format!("{curve} has no points."), faults);
    } else if count > limit {
        site.fault(
            FaultCode::OverLimit,
            field,
            &format!("{curve} has {count} points: the limit max_curve_points is {limit}."),
            faults,
        );
    }
    (1..=limit).contains(&count)
}

impl PlantSpec {
    fn named_head_curve(&self) -> NamedCurve<'static> {
        let (names, points) = if let Some(points) = &self.level_curve {
            (["level_curve", "volume_hm3", "level_m"], points.iter().map(|it| (it.volume_hm3, it.level_m)).collect())
        } else {
            let points = self.head_curve.iter().flatten();
            (["head_curve", "volume_hm3", "head_m"], points.map(|it| (it.volume_hm3, it.head_m)).collect())
        };
        NamedCurve { names, points, trend: Trend::NeverFalls }
    }

    pub(super) fn head_curve_field(&self) -> &'static str {
        if self.level_curve.is_some() { "level_curve" } else { "head_curve" }
    }

    pub(super) fn head_points(&self) -> Vec<(f64, f64)> {
        let mut points = self.named_head_curve().points;
        for point in points.iter_mut().filter(|_| self.level_curve.is_some()) {
            point.1 = self.head_at_level(point.1);
        }
        points
    }

    /// None if its points are faulty.
    pub(super) fn sound_head_curve(&self, site: &Site, faults: &Faults) -> Option<Curve> {
        site.is_sound(&["head_curve", "level_curve", "tailwater_level_m"], faults)
            .then(|| Curve::new(self.head_points()))
    }

    pub(super) fn tailwater_points(&self) -> Vec<(f64, f64)> {
        let Some(points) = &self.tailwater_curve else { return vec![(0.0, 0.0)] };
        let rise_m = |point: &TailwaterPoint| point.rise_m.or(point.level_m.map(|level_m| self.head_at_level(level_m)));
        points.iter().map(|point| (point.release_m3s, rise_m(point).unwrap_or(0.0))).collect()
    }

    /// Flow over volume.
    pub(super) fn flow_points(&self, points: &[FlowPoint], head_curve: &Curve) -> Vec<(f64, f64)> {
        let volume_hm3 = |point: &FlowPoint| self.volume_from(head_curve, point.volume_hm3, point.level_m);
        points.iter().map(|point| (volume_hm3(point).unwrap_or(0.0), point.flow_m3s)).collect()
    }
}

pub fn check(plant: &PlantSpec, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    let given = [("head_curve", plant.head_curve.is_some()), ("level_curve", plant.level_curve.is_some())];
    site.check_at_most_one(&given, faults);
    if given.iter().any(|(_, given)| *given) {
        plant.named_head_curve().check(site, size_limits, faults);
    } else if site.is_sound(&["level_curve"], faults) {
        site.fault(
            FaultCode::MissingField,
            "head_curve",
            "head_curve is missing: give a list, or level_curve in its place.",
            faults,
        );
    }
    if let Some(points) = &plant.tailwater_curve {
        check_tailwater(plant, points, site, size_limits, faults);
    }
    let Some(head_curve) = plant.sound_head_curve(site, faults) else { return };
    check_head_curve_fits_limits(plant, &head_curve, site, faults);
    for (field, points) in
        [("max_discharge_curve", &plant.max_discharge_curve), ("max_spill_curve", &plant.max_spill_curve)]
    {
        let Some(points) = points else { continue };
        for (index, point) in points.iter().enumerate() {
            let site = site.within(&format!("{field}/{index}"));
            check_one_of([("volume_hm3", point.volume_hm3), ("level_m", point.level_m)], &site, faults);
            if let Some(level_m) = point.level_m {
                plant.checked_volume_at(&head_curve, ("level_m", level_m), &site, faults);
            }
        }
        if site.is_sound(&[field], faults) {
            let (names, points) = ([field, "volume_hm3", "flow_m3s"], plant.flow_points(points, &head_curve));
            NamedCurve { names, points, trend: Trend::Any }.check(site, size_limits, faults);
        }
    }
}

fn check_tailwater(
    plant: &PlantSpec,
    points: &[TailwaterPoint],
    site: &Site,
    size_limits: &SizeLimits,
    faults: &mut Faults,
) {
    for (index, point) in
        points.iter().enumerate().filter(|(_, point)| point.rise_m.is_some() == point.level_m.is_some())
    {
        let fields = [("rise_m", point.rise_m), ("level_m", point.level_m)];
        check_one_of(fields, &site.within(&format!("tailwater_curve/{index}")), faults);
    }
    let curve = if points.iter().all(|point| point.level_m.is_some()) {
        let points = points.iter().map(|point| (point.release_m3s, point.level_m.unwrap_or(0.0))).collect();
        NamedCurve { names: ["tailwater_curve", "release_m3s", "level_m"], points, trend: Trend::NeverFalls }
    } else {
        let names = ["tailwater_curve", "release_m3s", "rise_m"];
        NamedCurve { names, points: plant.tailwater_points(), trend: Trend::NeverFalls }
    };
    if site.is_sound(&["tailwater_curve"], faults) {
        curve.check(site, size_limits, faults);
    }
}

fn check_one_of([(first, a), (second, b)]: [(&str, Option<f64>); 2], site: &Site, faults: &mut Faults) {
    site.check_at_most_one(&[(first, a.is_some()), (second, b.is_some())], faults);
    if a.is_none() && b.is_none() && site.is_sound(&[second], faults) {
        site.fault(
            FaultCode::MissingField,
            first,
            &format!("{first} is missing: give a number, or {second} in its place."),
            faults,
        );
    }
}

/// The volumes that a head curve covers, if it ends short of the volume limits.
pub fn short_of(head_curve: &Curve, volume_hm3: Range) -> Option<Range> {
    let points = head_curve.points();
    let covered = Range::new(points[0].0, points[points.len() - 1].0);
    (points.len() > 1 && (covered.min > volume_hm3.min + 1e-9 || covered.max < volume_hm3.max - 1e-9))
        .then_some(covered)
}

fn check_head_curve_fits_limits(plant: &PlantSpec, curve: &Curve, site: &Site, faults: &mut Faults) {
    if !site.is_sound(&["min_volume_hm3", "max_volume_hm3"], faults) {
        return;
    }
    let (volume, head, field) = (plant.volume_limits(), plant.head_limits(), plant.head_curve_field());
    if let Some(covered) = short_of(curve, volume)
        && (covered.min - volume.min).max(volume.max - covered.max) > MOST_EXTENSION * covered.width() + 1e-9
    {
        let [from, to, min, max] = [covered.min, covered.max, volume.min, volume.max].map(figure);
        let hint = cubic_metres_hint(volume.max, covered.max);
        let detail = format!("{field} covers {from} to {to} hm³, but the volume limits are {min} to {max} hm³.{hint}");
        return site.fault(FaultCode::InvalidCurve, field, &detail, faults);
    }
    let (lowest_m, highest_m, [min, max]) = (curve.at(volume.min), curve.at(volume.max), plant.head_limit_fields());
    if head.min > highest_m && site.is_sound(&[min.name], faults) {
        let (limit, full) = (min.figure(head.min), min.figure(highest_m));
        site.fault(
            FaultCode::Conflict,
            min.name,
            &format!("{} is {limit}, but a full reservoir has {full} m.", min.name),
            faults,
        );
    }
    if head.max < lowest_m && site.is_sound(&[max.name], faults) {
        let (limit, empty) = (max.figure(head.max), max.figure(lowest_m));
        site.fault(
            FaultCode::Conflict,
            max.name,
            &format!("{} is {limit}, but the least volume has {empty} m.", max.name),
            faults,
        );
    }
}
