//! One variant: the fields that it replaces in the request.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::case::{DispatchRequest, Envelope, FaultCode, Faults, Method, ObjectiveSpec, Series, SizeLimits};
use crate::study::simulate::SimulateRequest;
use crate::study::solar::{SOLAR_SHAPE, solar_shape};

/// A name, and what differs from the request. A field that is left out stays as the request has it.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Variant {
    /// Names the variant's row. No two are the same.
    #[schema(example = "100 MW of solar", min_length = 1, max_length = 100)]
    pub name: String,
    /// Replaces the whole objective.
    objective: Option<ObjectiveSpec>,
    /// Replaces `options.method`.
    method: Option<Method>,
    /// Replaces `options.envelope`.
    envelope: Option<Envelope>,
    /// Installed solar, in MW. The request gives its shape: `solar_capacity_factor`, or `solar_mw` with a
    /// `solar_capacity_mw`.
    #[schema(example = 100, minimum = 0, maximum = 10_000_000)]
    solar_capacity_mw: Option<f64>,
    /// Multiplies the load in every step, without a unit. Default 1.
    #[schema(example = 1.19, minimum = 0, maximum = 1_000_000)]
    pub load_scale: Option<f64>,
}

impl Variant {
    pub fn applied_to(&self, base: &SimulateRequest) -> SimulateRequest {
        let mut varied = base.clone();
        let DispatchRequest { cascade, forecast, objective, options, .. } = &mut varied.dispatch;
        *objective = self.objective.clone().or(objective.take());
        let options = options.get_or_insert_default();
        options.method = self.method.or(options.method);
        options.envelope = self.envelope.or(options.envelope);
        if let (Some(load_mw), Some(scale)) = (&mut forecast.load_mw, self.load_scale) {
            multiply(load_mw, scale);
        }
        if let Some(capacity_mw) = self.solar_capacity_mw {
            let before_mw = cascade.solar_capacity_mw.replace(capacity_mw).filter(|&mw| mw > 0.0);
            if let Some(solar_mw) = &mut forecast.solar_mw {
                multiply(solar_mw, before_mw.map_or(0.0, |before_mw| capacity_mw / before_mw));
            }
        }
        varied
    }

    /// The faults have the pointers of the request that the variant makes.
    pub fn check_into(&self, base: &SimulateRequest, size: &SizeLimits, faults: &mut Faults) {
        let request = &base.dispatch;
        if self.solar_capacity_mw.is_some_and(|mw| mw > 0.0) && solar_shape(request).is_none() {
            faults.add(
                FaultCode::NotApplicable,
                "/cascade/solar_capacity_mw",
                format!("solar_capacity_mw has nothing to scale. {SOLAR_SHAPE}"),
            );
        }
        self.applied_to(base).check_into(size, faults);
        if self.load_scale.is_some() && request.forecast.load_mw.is_none() {
            faults.add(
                FaultCode::NotApplicable,
                "/forecast/load_mw/0",
                "load_scale has nothing to scale: the forecast has no load_mw.",
            );
        }
    }

    /// The pointer, within a variant, to the field that caused a fault in the request that it makes.
    pub fn cause_of(pointer: &str) -> &str {
        match pointer {
            _ if pointer.starts_with("/objective") => pointer,
            _ if pointer.contains("/solar_") => "/solar_capacity_mw",
            _ if pointer.starts_with("/forecast/load_mw/") => "/load_scale",
            "/forecast/price_per_mwh" => "/objective",
            _ => "",
        }
    }
}

fn multiply(series: &mut Series, factor: f64) {
    series.values_mut().iter_mut().for_each(|value| *value *= factor);
}
