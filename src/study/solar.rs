//! What a request says of solar plants of other sizes.

use crate::case::{DispatchRequest, Series};

/// What to tell a request that has no [`solar_shape`].
pub const SOLAR_SHAPE: &str = "Give solar_capacity_factor, or solar_mw and a solar_capacity_mw above zero.";

/// A series of solar power, and the capacity in MW that gives it.
pub fn solar_shape(request: &DispatchRequest) -> Option<(&Series, f64)> {
    let of_one_mw = request.forecast.solar_capacity_factor.as_ref().map(|factor| (factor, 1.0));
    of_one_mw.or(request.forecast.solar_mw.as_ref().zip(request.cascade.solar_capacity_mw.filter(|&mw| mw > 0.0)))
}
