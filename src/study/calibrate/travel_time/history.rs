//! What was recorded at a plant, and the flows and volumes that follow from it. A gap is NaN from here on.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::case::{Curve, Efficiency, FaultCode, Faults, HeadPoint, Range, Site, SizeLimits, figure};
use crate::physics::MW_PER_M_M3S;

/// Wide enough for any unit's real values; a meter at rest may read a little below zero.
const READING: Range = Range::new(-1e7, 1e7);

type Readings = Vec<Option<f64>>;

/// A plant's records: lists with one reading a step, and null for a gap. Give `discharge_m3s`, or `power_mw`,
/// `head_m` and `efficiency`.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = PlantHistory)]
pub struct History {
    /// The flow through the turbines, in m³/s.
    #[schema(value_type = Option<Vec<Option<f64>>>, example = json!([92.1, null, 104.7]))]
    discharge_m3s: Option<Readings>,
    /// The power, in MW, in place of the discharge.
    #[schema(value_type = Option<Vec<Option<f64>>>, example = json!([36.6, null, 40.0]))]
    power_mw: Option<Readings>,
    /// The head at the end of each step, in m.
    #[schema(value_type = Option<Vec<Option<f64>>>, example = json!([46.13, 46.13, 46.12]))]
    head_m: Option<Readings>,
    /// Turns power and head into discharge: a fraction, or a curve over head. Default 0.9.
    efficiency: Option<Efficiency>,
    /// The flow over the spillway, in m³/s. Default 0.
    #[schema(value_type = Option<Vec<Option<f64>>>, example = json!([0, 0, 0]))]
    spill_m3s: Option<Readings>,
    /// The volume at the end of each step, in hm³.
    #[schema(value_type = Option<Vec<Option<f64>>>, example = json!([118.0, 118.1, null]))]
    volume_hm3: Option<Readings>,
    /// Turns `head_m` into volume, in place of `volume_hm3`: rising volumes and rising heads.
    #[schema(min_items = 2, example = json!([{"volume_hm3": 0, "head_m": 61}, {"volume_hm3": 133, "head_m": 78}]))]
    head_curve: Option<Vec<HeadPoint>>,
}

impl History {
    fn lists(&self) -> impl Iterator<Item = (&'static str, &Readings)> {
        [
            ("discharge_m3s", &self.discharge_m3s),
            ("power_mw", &self.power_mw),
            ("head_m", &self.head_m),
            ("spill_m3s", &self.spill_m3s),
            ("volume_hm3", &self.volume_hm3),
        ]
        .into_iter()
        .filter_map(|(field, list)| Some((field, list.as_ref()?)))
    }

    pub fn steps(&self) -> Option<usize> {
        self.lists().map(|(_, list)| list.len()).find(|&steps| steps > 0)
    }

    pub fn check(&self, name: &str, steps: usize, limits: &SizeLimits, faults: &mut Faults) {
        let site = Site::of(name, format!("/{name}"));
        for (field, list) in self.lists() {
            if list.len() != steps {
                site.fault(
                    FaultCode::WrongLength,
                    field,
                    &format!("{field} has {} values, but the first list has {steps}.", list.len()),
                    faults,
                );
            }
            let mut readings = list.iter().enumerate().filter_map(|(step, value)| Some((step, (*value)?)));
            if let Some((step, value)) = readings.find(|&(_, value)| READING.clamp(value) != value) {
                let detail = format!("{field}[{step}] is {}, beyond ±{}.", figure(value), figure(READING.max));
                site.fault(FaultCode::OutOfRange, &format!("{field}/{step}"), &detail, faults);
            }
        }
        match (&self.discharge_m3s, &self.power_mw) {
            (Some(_), Some(_)) => {
                site.fault(FaultCode::Conflict, "power_mw", "give discharge_m3s or power_mw, not both.", faults);
            }
            (None, None) => {
                site.fault(FaultCode::MissingField, "", "give discharge_m3s, or power_mw and head_m.", faults);
            }
            _ => {}
        }
        let needs_head = self.power_mw.is_some() || (self.head_curve.is_some() && self.volume_hm3.is_none());
        if needs_head && self.head_m.is_none() {
            site.fault(
                FaultCode::MissingField,
                "head_m",
                "head_m is missing: power_mw and head_curve need it.",
                faults,
            );
        }
        self.check_curves(&site, limits, faults);
    }

    fn check_curves(&self, site: &Site, limits: &SizeLimits, faults: &mut Faults) {
        let efficiency = self.efficiency_points();
        if efficiency.is_empty() || efficiency.iter().any(|&(_, fraction)| fraction <= 0.0 || fraction > 1.0) {
            site.fault(
                FaultCode::OutOfRange,
                "efficiency",
                "efficiency should be a fraction above 0 and at most 1: 0.9 for 90%.",
                faults,
            );
        } else if matches!(&self.efficiency, Some(Efficiency::Curve(points))
            if points.iter().any(|point| point.head_m.is_none() || point.discharge_m3s.is_some()))
        {
            site.fault(
                FaultCode::InvalidCurve,
                "efficiency",
                "here, each point of efficiency gives head_m and no discharge_m3s.",
                faults,
            );
        } else if !efficiency.is_sorted_by(|a, b| a.0 < b.0) {
            site.fault(FaultCode::InvalidCurve, "efficiency", "the heads of efficiency should rise.", faults);
        }
        let points = self.head_curve.as_deref().unwrap_or_default();
        if !points.is_sorted_by(|a, b| a.volume_hm3 < b.volume_hm3 && a.head_m < b.head_m) {
            site.fault(
                FaultCode::InvalidCurve,
                "head_curve",
                "to give a volume for each head, head_curve should rise in both.",
                faults,
            );
        }
        for (field, count) in [("efficiency", efficiency.len()), ("head_curve", points.len())] {
            if count > limits.max_curve_points {
                let detail =
                    format!("{field} has {count} points: the limit max_curve_points is {}.", limits.max_curve_points);
                site.fault(FaultCode::OverLimit, field, &detail, faults);
            }
        }
    }

    fn efficiency_points(&self) -> Vec<(f64, f64)> {
        match self.efficiency.as_ref().unwrap_or(&Efficiency::Constant(0.9)) {
            Efficiency::Constant(fraction) => vec![(0.0, *fraction)],
            Efficiency::Curve(points) => {
                points.iter().map(|point| (point.head_m.unwrap_or(0.0), point.efficiency)).collect()
            }
        }
    }

    /// Discharge plus spill. From power, q = P / (η·ρ·g·head).
    pub fn release_m3s(&self) -> Vec<f64> {
        let efficiency = Curve::new(self.efficiency_points());
        let from_power = |(power_mw, head_m): (f64, f64)| {
            let discharge_m3s = power_mw / (MW_PER_M_M3S * efficiency.at(head_m) * head_m);
            if head_m > 0.0 && discharge_m3s.abs() <= READING.max { discharge_m3s } else { f64::NAN }
        };
        let from_powers = values(self.power_mw.as_ref()).zip(values(self.head_m.as_ref())).map(from_power);
        let spill_m3s = values(self.spill_m3s.as_ref()).chain(std::iter::repeat(0.0));
        values(self.discharge_m3s.as_ref())
            .chain(from_powers)
            .zip(spill_m3s)
            .map(|(turbined, spilt)| turbined + spilt)
            .collect()
    }

    pub fn volume_hm3(&self) -> Option<Vec<f64>> {
        if self.volume_hm3.is_some() {
            return Some(values(self.volume_hm3.as_ref()).collect());
        }
        let curve =
            Curve::new(self.head_curve.as_ref()?.iter().map(|point| (point.head_m, point.volume_hm3)).collect());
        Some(values(self.head_m.as_ref()).map(|head_m| curve.at(head_m)).collect())
    }
}

/// Nothing for no list.
fn values(list: Option<&Readings>) -> impl Iterator<Item = f64> {
    list.into_iter().flatten().map(|reading| reading.unwrap_or(f64::NAN))
}
