//! The routes that fit a cascade's data to records and surveys.

use axum::extract::State;
use axum::response::Response;

use super::{App, Body, Problem};
use crate::study::calibrate::{
    self, HeadCurveFit, HeadCurveRequest, PowerSurface, PowerSurfaceRequest, TravelTime, TravelTimeRequest,
};

/// Find a travel time
///
/// Finds the delay between two plants from their histories, or says why they show none clearly.
#[utoipa::path(
    post, path = "/v1/calibrate/travel-time", tag = "studies", request_body = TravelTimeRequest,
    responses((status = 200, description = "The delay and the correlogram.", body = TravelTime))
)]
pub async fn travel_time(State(app): State<App>, Body(bytes): Body) -> Result<Response, Problem> {
    app.answer(bytes, |body, size| Ok(calibrate::travel_time(body, size)?)).await
}

/// Fit a head curve
///
/// Fits a few straight segments to a reservoir's survey, by least squares.
#[utoipa::path(
    post, path = "/v1/calibrate/head-curve", tag = "studies", request_body = HeadCurveRequest,
    responses((status = 200, description = "The curve and its errors.", body = HeadCurveFit))
)]
pub async fn head_curve(State(app): State<App>, Body(bytes): Body) -> Result<Response, Problem> {
    app.answer(bytes, |body, _| Ok(calibrate::head_curve(body)?)).await
}

/// Fit a plane to a plant's power
///
/// Sets the least-squares plane beside the McCormick envelope, over the plant's box of head and discharge.
#[utoipa::path(
    post, path = "/v1/calibrate/power-surface", tag = "studies", request_body = PowerSurfaceRequest,
    responses((status = 200, description = "The plane, the envelope and their errors.", body = PowerSurface))
)]
pub async fn power_surface(State(app): State<App>, Body(bytes): Body) -> Result<Response, Problem> {
    app.answer(bytes, |body, size| Ok(calibrate::power_surface(body, size)?)).await
}
