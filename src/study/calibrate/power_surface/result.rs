//! The plane, the envelope and their errors, as they go over the wire.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::case::{Range, Warning};
use crate::report::round;

/// A plant's power beside its two linear stand-ins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PowerSurface {
    /// The least-squares plane over the whole box.
    pub plane: Plane,
    /// The McCormick envelope over the same box.
    pub envelope: EnvelopePlanes,
    /// How far the plane is from the true power: the paper's δ₁.
    pub plane_error: SurfaceError,
    /// How far the nearer side of the envelope is: the paper's δ₂.
    pub envelope_error: SurfaceError,
    /// How far the farther side is: the most by which an LP can be wrong.
    pub envelope_worst_error: SurfaceError,
    /// The part of the box in which the plane is nearer than both sides of the envelope, in percent.
    #[schema(example = 31.0)]
    pub plane_nearer_percent: f64,
    /// All three, for drawing.
    pub grid: Grid,
    /// Sentences about what the envelope leaves out.
    #[schema(example = json!([]))]
    pub warnings: Vec<String>,
    /// The same warnings in the same order, each with its code.
    #[serde(default)]
    pub coded_warnings: Vec<Warning>,
}

/// power = β₀ + β₁·head + β₂·discharge
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Plane {
    /// β₀, in MW.
    #[schema(example = -115.57)]
    pub intercept_mw: f64,
    /// β₁, in MW per m of head.
    #[schema(example = 0.853)]
    pub mw_per_m: f64,
    /// β₂, in MW per m³/s of discharge.
    #[schema(example = 1.223)]
    pub mw_per_m3s: f64,
}

/// The four planes of a McCormick envelope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct EnvelopePlanes {
    /// Power is at least each of these two.
    pub lower: Vec<Plane>,
    /// Power is at most each of these two.
    pub upper: Vec<Plane>,
}

/// An absolute error over the box.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SurfaceError {
    /// The mean, in MW.
    #[schema(example = 0.97)]
    pub mean_mw: f64,
    /// The largest, in MW.
    #[schema(example = 3.84)]
    pub max_mw: f64,
    /// The mean, in percent of `max_power_mw`.
    #[schema(example = 0.43)]
    pub mean_percent: f64,
    /// The largest, in percent of `max_power_mw`.
    #[schema(example = 1.71)]
    pub max_percent: f64,
}

/// Tables with a row for each head, and in it a number for each discharge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = PowerGrid)]
pub struct Grid {
    /// The heads of the rows, in m.
    #[schema(example = json!([131.0, 140.0]))]
    pub head_m: Vec<f64>,
    /// The discharges of the columns, in m³/s.
    #[schema(example = json!([0.0, 189.0]))]
    pub discharge_m3s: Vec<f64>,
    /// The true power without spill, in MW. It is not cut at `max_power_mw`.
    #[schema(example = json!([[0.0, 223.5], [0.0, 238.8]]))]
    pub power_mw: Vec<Vec<f64>>,
    /// The plane, in MW.
    #[schema(example = json!([[-3.8, 227.3], [3.8, 235.0]]))]
    pub plane_mw: Vec<Vec<f64>>,
    /// The least power that the envelope allows, in MW.
    #[schema(example = json!([[0.0, 223.5], [0.0, 238.8]]))]
    pub envelope_lower_mw: Vec<Vec<f64>>,
    /// The most power that it allows, in MW.
    #[schema(example = json!([[0.0, 223.5], [0.0, 238.8]]))]
    pub envelope_upper_mw: Vec<Vec<f64>>,
}

impl Plane {
    pub fn at(&self, head_m: f64, discharge_m3s: f64) -> f64 {
        self.intercept_mw + self.mw_per_m * head_m + self.mw_per_m3s * discharge_m3s
    }

    pub fn rounded(&self) -> Self {
        Self {
            intercept_mw: round(self.intercept_mw),
            mw_per_m: round(self.mw_per_m),
            mw_per_m3s: round(self.mw_per_m3s),
        }
    }
}

impl EnvelopePlanes {
    /// The powers that the envelope allows.
    pub fn at(&self, head_m: f64, discharge_m3s: f64) -> Range {
        let spread = |planes: &[Plane]| Range::spanning(planes.iter().map(|plane| plane.at(head_m, discharge_m3s)));
        Range::new(spread(&self.lower).max, spread(&self.upper).min)
    }

    pub fn rounded(&self) -> Self {
        let rounded = |planes: &[Plane]| planes.iter().map(Plane::rounded).collect();
        Self { lower: rounded(&self.lower), upper: rounded(&self.upper) }
    }
}

impl SurfaceError {
    pub fn of(errors_mw: impl ExactSizeIterator<Item = f64>, max_power_mw: f64) -> Self {
        let count = errors_mw.len() as f64;
        let (sum_mw, max_mw) = errors_mw.fold((0.0, 0.0), |(sum, most), mw| (sum + mw, mw.max(most)));
        let percent = |mw: f64| round(100.0 * mw / max_power_mw);
        let mean_mw = sum_mw / count;
        Self {
            mean_mw: round(mean_mw),
            max_mw: round(max_mw),
            mean_percent: percent(mean_mw),
            max_percent: percent(max_mw),
        }
    }
}
