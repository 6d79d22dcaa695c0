//! Time zones and offsets, as headers, cells and options name them.

use jiff::tz::{Offset, TimeZone};

use crate::tables::text::digits;

/// Those that stand for one offset the world over, in hours. IST and CST, for example, do not.
const ABBREVIATIONS: [(&str, i8); 13] = [
    ("Z", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("WAT", 1),
    ("CAT", 2),
    ("SAST", 2),
    ("EAT", 3),
];

/// A name of the zone database, a pair such as "CET/CEST", or an offset.
pub fn zone_named(name: &str) -> Option<TimeZone> {
    let name = match name.trim().to_ascii_uppercase().as_str() {
        "CET/CEST" | "CET" => "Europe/Brussels",
        "EET/EEST" | "EET" => "Europe/Athens",
        "WET/WEST" | "WET" => "Europe/Lisbon",
        _ => name.trim(),
    };
    offset_named(name).map(Offset::to_time_zone).or_else(|| TimeZone::get(name).ok())
}

/// "+03:00", "-0500", "UTC+3", "Z" or "CEST".
pub fn offset_named(text: &str) -> Option<Offset> {
    let text = text.trim_matches(['(', ')', ' ']).to_ascii_uppercase();
    if let Some((_, hours)) = ABBREVIATIONS.iter().find(|(name, _)| *name == text) {
        return Offset::from_hours(*hours).ok();
    }
    let text = text.trim_start_matches("UTC").trim_start_matches("GMT").trim_start();
    let (sign, amount) =
        text.strip_prefix('+').map(|rest| (1, rest)).or(text.strip_prefix('-').map(|rest| (-1, rest)))?;
    let run_together = || amount.split_at_checked(2).filter(|_| amount.len() == 4);
    let (hours, minutes) = amount.split_once(':').or_else(run_together).unwrap_or((amount, "0"));
    let (hours, minutes) = (digits(hours, 2).filter(|&h| h <= 14)?, digits(minutes, 2).filter(|&m| m < 60)?);
    Offset::from_seconds(sign * (hours * 3600 + minutes * 60)).ok()
}
