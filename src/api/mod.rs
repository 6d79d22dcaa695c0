//! The HTTP API. Each route has its OpenAPI attributes and its handler together, and `router` lists them.

mod access;
mod after;
mod app;
mod body;
mod calibrate;
mod cascades;
mod code;
mod evaluate;
mod examples;
mod health;
mod jobs;
mod layers;
mod linger;
mod metrics;
mod observe;
mod openapi;
mod params;
mod preconditions;
mod problem;
mod results;
mod router;
mod submit;
mod tables;
mod threads;
mod validate;

pub use app::App;
use body::Body;
use code::Code;
pub use openapi::openapi_json;
use params::Params;
use problem::Problem;
pub use router::router;
