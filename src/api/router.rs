//! The list of routes.

use axum::Router;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{
    App, access, calibrate, cascades, evaluate, examples, health, jobs, layers, openapi, results, submit, tables,
    validate,
};
use crate::dashboard;

pub fn router(app: App) -> Router {
    let routes = if app.settings.api {
        Router::from(documented()).merge(openapi::router()).merge(dashboard::router())
    } else {
        operations().into()
    };
    layers::wrap(routes, &app).with_state(app)
}

/// Every route of the spec, in its order.
pub(super) fn documented() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(submit::dispatch))
        .routes(routes!(validate::validate))
        .routes(routes!(evaluate::evaluate))
        .routes(routes!(submit::simulate))
        .routes(routes!(submit::compare))
        .routes(routes!(submit::hosting_capacity))
        .routes(routes!(calibrate::travel_time))
        .routes(routes!(calibrate::head_curve))
        .routes(routes!(calibrate::power_surface))
        .routes(routes!(jobs::list_jobs))
        .routes(routes!(jobs::get_job, jobs::delete_job))
        .routes(routes!(results::get_result))
        .routes(routes!(results::get_request))
        .routes(routes!(jobs::cancel_job))
        .routes(routes!(validate::validate_cascade))
        .routes(routes!(cascades::list_cascades))
        .routes(routes!(cascades::put_cascade, cascades::get_cascade, cascades::delete_cascade))
        .routes(routes!(tables::read_table))
        .routes(routes!(tables::preview_table))
        .routes(routes!(examples::list_examples))
        .routes(routes!(examples::get_example))
        .routes(routes!(access::get_access))
        .merge(operations())
}

/// What a worker-only node serves too.
fn operations() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(health::healthz))
        .routes(routes!(health::readyz))
        .routes(routes!(health::metrics))
}
