//! Two linear stand-ins for a plant's power over its box of head and discharge: a fitted plane, and the McCormick
//! envelope of a·head·discharge.

mod result;
#[cfg(test)]
mod tests;

use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::case::{
    DispatchRequest, FaultCode, Faults, Plant, PlantSpec, Range, SizeLimits, Warning, WarningCode, read_checked,
};
use crate::physics::MW_PER_M_M3S;
use crate::report::round;
pub use result::PowerSurface;
use result::{EnvelopePlanes, Grid, Plane, SurfaceError};

/// The fit and the errors are over this many points each way, whatever grid is returned. Odd, so that the centre of
/// the box is one: the envelope is widest there.
const FINE_POINTS: usize = 201;

/// A plant, and how finely to return its power.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PowerSurfaceRequest {
    /// A plant as a cascade has it. The box is its discharge limits by the heads that its limits allow.
    plant: PlantSpec,
    /// The number of heads, and of discharges, in `grid`. Default 21.
    #[schema(example = 21, minimum = 2, maximum = 201)]
    grid_points: Option<usize>,
}

/// A plant and its box.
struct Surface {
    plant: Plant,
    head_m: Range,
    discharge_m3s: Range,
}

pub fn power_surface(body: &Value, size: &SizeLimits) -> Result<PowerSurface, Faults> {
    let (surface, grid_points) = read_checked(body, |request: PowerSurfaceRequest, faults| {
        Some((Surface::of(&request.plant, size, faults)?, request.grid_points.unwrap_or(21)))
    })?;
    let (plane, envelope) = (surface.fitted_plane(), surface.envelope());
    let errors_mw = surface.fine_points().map(|(head_m, discharge_m3s, power_mw)| {
        let band_mw = envelope.at(head_m, discharge_m3s);
        let [plane, low, high] =
            [plane.at(head_m, discharge_m3s), band_mw.min, band_mw.max].map(|mw| (mw - power_mw).abs());
        [plane, low.min(high), low.max(high)]
    });
    let errors_mw: Vec<[f64; 3]> = errors_mw.collect();
    let error = |which: usize| {
        SurfaceError::of(errors_mw.iter().map(|errors| errors[which]), surface.plant.rating.max_power_mw)
    };
    let plane_wins = errors_mw.iter().filter(|[plane, nearer, _]| round(*plane) < round(*nearer)).count();
    let is_bilinear = surface.plant.is_bilinear();
    let warning = "The envelope takes the efficiency at the middle head and leaves out tailwater and head loss, so the \
                   true power can lie outside it.";
    let warnings: Vec<Warning> = (!is_bilinear).then(|| WarningCode::Approximated.says(warning)).into_iter().collect();
    Ok(PowerSurface {
        plane: plane.rounded(),
        envelope: envelope.rounded(),
        plane_error: error(0),
        envelope_error: error(1),
        envelope_worst_error: error(2),
        plane_nearer_percent: round(100.0 * plane_wins as f64 / errors_mw.len() as f64),
        grid: surface.grid(grid_points, &plane, &envelope),
        warnings: Warning::sentences(&warnings),
        coded_warnings: warnings,
    })
}

impl Surface {
    /// The plant is checked as a request's would be: alone, full, and for one idle step.
    fn of(spec: &PlantSpec, size: &SizeLimits, faults: &mut Faults) -> Option<Self> {
        let mut alone = spec.clone();
        (alone.downstream, alone.spill_to, alone.travel_time_h, alone.spill_travel_time_h) = (None, None, None, None);
        (alone.min_head_m, alone.max_head_m, alone.min_level_m, alone.max_level_m) = (None, None, None, None);
        alone.backwater = None;
        let request = json!({
            "cascade": {"plants": [alone]},
            "steps": 1,
            "initial": {&spec.id: {"volume_hm3": spec.max_volume_hm3}},
            "forecast": {"load_mw": 0},
        });
        let plant = match DispatchRequest::read_case(&request, size) {
            Ok(mut case) => case.plants.pop()?,
            Err(found) => {
                for fault in found.into_vec() {
                    let within = fault.pointer.strip_prefix("/cascade/plants/0");
                    if within.is_some() || faults.is_empty() {
                        faults.add(fault.code, format!("/plant{}", within.unwrap_or_default()), fault.detail);
                    }
                }
                return None;
            }
        };
        let own_m = spec.head_limits();
        let head_m = plant.rating.volume_hm3.map(|hm3| plant.head_curve.at(hm3)).intersect(own_m);
        if !faults.is_empty() {
            return None;
        } else if head_m.width() < 0.0 {
            faults.add(
                FaultCode::Conflict,
                "/plant",
                "No volume within the plant's limits has a head within its limits.",
            );
        } else if !plant.has_turbines() {
            faults.add(
                FaultCode::NotApplicable,
                "/plant",
                "The plant has no turbines: its max_power_mw or max_discharge_m3s is zero.",
            );
        }
        Some(Self { head_m, discharge_m3s: plant.limits[0].discharge_m3s, plant })
    }

    /// (head, discharge, power)
    fn fine_points(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        evenly(self.head_m, FINE_POINTS).flat_map(move |head_m| {
            evenly(self.discharge_m3s, FINE_POINTS).map(move |m3s| (head_m, m3s, self.plant.power_mw(head_m, m3s, 0.0)))
        })
    }

    /// On a full grid head and discharge are uncorrelated, so least squares gives each slope by itself.
    fn fitted_plane(&self) -> Plane {
        let middle = |range: Range| range.min.midpoint(range.max);
        let (middle_m, middle_m3s) = (middle(self.head_m), middle(self.discharge_m3s));
        let slope = |offset: &dyn Fn(f64, f64) -> f64| {
            let offsets = self.fine_points().map(|(head_m, m3s, power_mw)| (offset(head_m, m3s), power_mw));
            let (product, square) = offsets.fold((0.0, 0.0), |sums, (x, mw)| (sums.0 + x * mw, sums.1 + x * x));
            if square > 1e-9 { product / square } else { 0.0 }
        };
        let (mw_per_m, mw_per_m3s) = (slope(&|head_m, _| head_m - middle_m), slope(&|_, m3s| m3s - middle_m3s));
        let mean_mw = self.fine_points().map(|point| point.2).sum::<f64>() / FINE_POINTS.pow(2) as f64;
        Plane { intercept_mw: mean_mw - mw_per_m * middle_m - mw_per_m3s * middle_m3s, mw_per_m, mw_per_m3s }
    }

    /// Each plane touches a·h·q along the two edges that meet at one corner of the box.
    fn envelope(&self) -> EnvelopePlanes {
        let (head, flow) = (self.head_m, self.discharge_m3s);
        let a = MW_PER_M_M3S * self.plant.efficiency.at(head.min.midpoint(head.max));
        let at_corner = |m: f64, m3s: f64| Plane { intercept_mw: -a * m * m3s, mw_per_m: a * m3s, mw_per_m3s: a * m };
        EnvelopePlanes {
            lower: vec![at_corner(head.min, flow.min), at_corner(head.max, flow.max)],
            upper: vec![at_corner(head.max, flow.min), at_corner(head.min, flow.max)],
        }
    }

    fn grid(&self, points: usize, plane: &Plane, envelope: &EnvelopePlanes) -> Grid {
        let table = |mw: &dyn Fn(f64, f64) -> f64| {
            let row = |head_m| evenly(self.discharge_m3s, points).map(|m3s| round(mw(head_m, m3s))).collect();
            evenly(self.head_m, points).map(row).collect()
        };
        Grid {
            head_m: evenly(self.head_m, points).map(round).collect(),
            discharge_m3s: evenly(self.discharge_m3s, points).map(round).collect(),
            power_mw: table(&|head_m, m3s| self.plant.power_mw(head_m, m3s, 0.0)),
            plane_mw: table(&|head_m, m3s| plane.at(head_m, m3s)),
            envelope_lower_mw: table(&|head_m, m3s| envelope.at(head_m, m3s).min),
            envelope_upper_mw: table(&|head_m, m3s| envelope.at(head_m, m3s).max),
        }
    }
}

fn evenly(range: Range, points: usize) -> impl Iterator<Item = f64> {
    (0..points).map(move |index| range.min + range.width() * index as f64 / (points - 1) as f64)
}
