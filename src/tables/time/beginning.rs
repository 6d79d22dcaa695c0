//! As much as a table says of its first step's start.

use std::fmt;

use jiff::civil::{Date, DateTime, Time};

use crate::case::Start;

#[derive(Clone, Copy, Debug)]
pub enum Beginning {
    Instant(Start),
    /// In a zone that is not known.
    Local(DateTime),
    /// On a day that is not known.
    Clock(Time),
}

impl Beginning {
    pub fn clock(self) -> Time {
        match self {
            Self::Instant(start) => start.offset.to_datetime(start.instant).time(),
            Self::Local(local) => local.time(),
            Self::Clock(clock) => clock,
        }
    }

    pub fn day(self) -> Option<Date> {
        match self {
            Self::Instant(start) => Some(start.offset.to_datetime(start.instant).date()),
            Self::Local(local) => Some(local.date()),
            Self::Clock(_) => None,
        }
    }

    /// None where only a zone could tell.
    pub fn agrees_with(self, other: Self) -> Option<bool> {
        match (self, other) {
            (Self::Instant(one), Self::Instant(other)) => Some(one.instant == other.instant),
            (Self::Local(one), Self::Local(other)) => Some(one == other),
            (Self::Clock(clock), other) | (other, Self::Clock(clock)) => Some(clock == other.clock()),
            _ => None,
        }
    }
}

/// An instant is RFC 3339.
impl fmt::Display for Beginning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Instant(start) => start.instant.display_with_offset(start.offset).fmt(out),
            Self::Local(local) => local.strftime("%Y-%m-%d %H:%M").fmt(out),
            Self::Clock(clock) => clock.strftime("%H:%M").fmt(out),
        }
    }
}
