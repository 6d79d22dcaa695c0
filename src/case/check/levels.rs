//! Levels above the sea, in terms of heads and volumes: level = head + `tailwater_level_m`.

use super::river::OUTLET;
use super::site::{HEAD_M, Site};
use super::{Member, Roster};
use crate::case::wire::PlantSpec;
use crate::case::{Curve, FaultCode, Faults, Range, figure};

/// A level copied from a result may lie beyond the curve by the solver's tolerance.
const SLACK_M: f64 = 0.001;

/// A field that gives a head, or a level in its place.
#[derive(Clone, Copy)]
pub struct HeadField {
    pub name: &'static str,
    /// What a head of zero is in the field's terms.
    datum_m: f64,
}

impl HeadField {
    /// A head as the field would give it.
    pub fn figure(self, head_m: f64) -> String {
        figure(head_m + self.datum_m)
    }
}

impl PlantSpec {
    pub(super) fn head_at_level(&self, level_m: f64) -> f64 {
        level_m - self.tailwater_level_m.unwrap_or(0.0)
    }

    pub fn head_limits(&self) -> Range {
        let head = |head_m: Option<f64>, level_m: Option<f64>| head_m.or(level_m.map(|m| self.head_at_level(m)));
        Range::new(
            head(self.min_head_m, self.min_level_m).unwrap_or(f64::NEG_INFINITY),
            head(self.max_head_m, self.max_level_m).unwrap_or(f64::INFINITY),
        )
    }

    /// The fields of the plant's own least and greatest head.
    pub(super) fn head_limit_fields(&self) -> [HeadField; 2] {
        self.head_fields([self.min_level_m.is_some(), self.max_level_m.is_some()])
    }

    pub(super) fn head_fields(&self, as_level: [bool; 2]) -> [HeadField; 2] {
        let field = |as_level: bool, head: &'static str, level: &'static str| {
            let datum_m = self.tailwater_level_m.filter(|_| as_level).unwrap_or(0.0);
            HeadField { name: if as_level { level } else { head }, datum_m }
        };
        [field(as_level[0], "min_head_m", "min_level_m"), field(as_level[1], "max_head_m", "max_level_m")]
    }

    /// The one volume that has a level. The error ends the sentence "level_m is 1050, ".
    pub(super) fn volume_at_level(&self, head_curve: &Curve, level_m: f64) -> Result<f64, String> {
        let Some(tailwater_m) = self.tailwater_level_m else {
            return Err("but the plant has no tailwater_level_m, which levels need.".to_owned());
        };
        let points = head_curve.points();
        let (first, last) = (points[0], points[points.len() - 1]);
        let head_m = Range::new(first.1, last.1).clamp(level_m - tailwater_m);
        let volumes = [head_curve.first_reaching(head_m), head_curve.last_within(head_m)];
        let [least_hm3, most_hm3] = volumes.map(|hm3| Range::new(first.0, last.0).clamp(hm3));
        if points.len() == 1 {
            Err("but the plant's level is the same at every volume: give a volume.".to_owned())
        } else if (level_m - tailwater_m - head_m).abs() > SLACK_M {
            let (lowest, highest) = (figure(first.1 + tailwater_m), figure(last.1 + tailwater_m));
            Err(format!("outside the {lowest} to {highest} m that the plant's curve covers, so it fixes no volume."))
        } else if most_hm3 - least_hm3 > 1e-6 {
            let (from, to) = (figure(least_hm3), figure(most_hm3));
            Err(format!("and every volume from {from} to {to} hm³ has that level: give a volume."))
        } else {
            Ok(least_hm3)
        }
    }

    /// A volume that is given as such or as a level. None if neither fixes one.
    pub(super) fn volume_from(&self, head_curve: &Curve, volume_hm3: Option<f64>, level_m: Option<f64>) -> Option<f64> {
        volume_hm3.or_else(|| self.volume_at_level(head_curve, level_m?).ok())
    }

    /// The same as `volume_at_level`, with a fault at the field that gives the level.
    pub fn checked_volume_at(
        &self,
        head_curve: &Curve,
        (field, level_m): (&str, f64),
        site: &Site,
        faults: &mut Faults,
    ) -> Option<f64> {
        let fault = |cause| {
            site.fault(FaultCode::OutOfRange, field, &format!("{field} is {}, {cause}", figure(level_m)), faults);
        };
        self.volume_at_level(head_curve, level_m).map_err(fault).ok()
    }
}

pub fn check(plant: &PlantSpec, site: &Site, roster: &Roster, faults: &mut Faults) {
    site.check_at_most_one(
        &[("min_head_m", plant.min_head_m.is_some()), ("min_level_m", plant.min_level_m.is_some())],
        faults,
    );
    site.check_at_most_one(
        &[("max_head_m", plant.max_head_m.is_some()), ("max_level_m", plant.max_level_m.is_some())],
        faults,
    );
    if plant.backwater == Some(true) {
        check_backwater(plant, site, roster, faults);
    }
    if plant.tailwater_level_m.is_some() {
        return check_levels_are_above_the_tailwater(plant, site, faults);
    }
    let in_levels = [
        ("level_curve", plant.level_curve.is_some()),
        ("min_level_m", plant.min_level_m.is_some()),
        ("max_level_m", plant.max_level_m.is_some()),
        ("backwater", plant.backwater == Some(true)),
        ("tailwater_curve", plant.tailwater_curve.iter().flatten().any(|point| point.level_m.is_some())),
        ("max_discharge_curve", plant.max_discharge_curve.iter().flatten().any(|point| point.level_m.is_some())),
        ("max_spill_curve", plant.max_spill_curve.iter().flatten().any(|point| point.level_m.is_some())),
    ];
    if let Some((field, _)) = in_levels.iter().find(|(field, given)| *given && site.is_sound(&[field], faults)) {
        let detail = format!("tailwater_level_m is missing, and {field} needs it: level = head + tailwater_level_m.");
        site.fault(FaultCode::MissingField, "tailwater_level_m", &detail, faults);
    }
}

fn check_backwater(plant: &PlantSpec, site: &Site, roster: &Roster, faults: &mut Faults) {
    let Some(below) = plant.downstream.as_deref().filter(|&below| below != OUTLET) else {
        if site.is_sound(&["downstream"], faults) {
            site.fault(
                FaultCode::NotApplicable,
                "backwater",
                "backwater needs a downstream reservoir, and the plant has none.",
                faults,
            );
        }
        return;
    };
    if let Some(index) = roster.plant_index(below)
        && roster.plants[index].tailwater_level_m.is_none()
        && roster.site(Member::Plant(index)).is_sound(&["tailwater_level_m"], faults)
    {
        let detail =
            format!("backwater needs levels on both sides, but {} has no tailwater_level_m.", below.escape_debug());
        site.fault(FaultCode::MissingField, "backwater", &detail, faults);
    }
}

fn check_levels_are_above_the_tailwater(plant: &PlantSpec, site: &Site, faults: &mut Faults) {
    let mut levels_m = plant.level_curve.iter().flatten().map(|point| point.level_m).enumerate();
    let has_no_head = |level_m: f64| HEAD_M.clamp(plant.head_at_level(level_m)) != plant.head_at_level(level_m);
    if let Some((index, level_m)) = levels_m.find(|&(_, level_m)| has_no_head(level_m))
        && site.is_sound(&["tailwater_level_m"], faults)
    {
        let [level, tailwater, most] = [level_m, plant.tailwater_level_m.unwrap_or(0.0), HEAD_M.max].map(figure);
        let detail = format!(
            "in level_curve, level_m is {level}, and should be 0 to {most} m above tailwater_level_m of {tailwater}."
        );
        site.fault(FaultCode::OutOfRange, &format!("level_curve/{index}/level_m"), &detail, faults);
    }
}
