//! Forebay schedules a cascade of hydro plants together with solar.
//!
//! Its interfaces are the HTTP API and the command line. [`solve_json`] gives the same results in process.

mod api;
mod case;
mod cli;
mod dashboard;
mod dispatch;
mod embed;
mod examples;
mod jobs;
mod lp;
mod metrics;
mod physics;
mod range;
mod report;
mod service;
mod settings;
mod study;
mod tables;

pub use cli::run_cli;
pub use embed::{Error, solve_json};
