//! Forebay schedules a cascade of hydro plants together with solar.
#![allow(dead_code, unused_imports)]

mod case;
mod dispatch;
mod physics;
mod report;
mod study;
