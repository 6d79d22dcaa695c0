//! Forebay schedules a cascade of hydro plants together with solar.
#![allow(dead_code, unused_imports)]

mod case;
mod dispatch;
mod lp;
mod physics;
mod range;
mod report;
mod study;
