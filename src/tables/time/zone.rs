//! Time zones and offsets, as headers, cells and options name them.

use jiff::civil::{DateTime, date};
use jiff::tz::{Offset, TimeZone};

use super::label::split_at_colon_notation;
use crate::tables::file::Cell;
use crate::tables::text::digits;

/// Those that stand for one offset the world over, in hours. IST and CST, for example, do not.
const ABBREVIATIONS: [(&str, i8); 23] = [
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
    ("MEZ", 1),
    ("MESZ", 2),
    ("EST", -5),
    ("EDT", -4),
    ("MST", -7),
    ("MDT", -6),
    ("PDT", -7),
    ("AEST", 10),
    ("AEDT", 11),
    ("JST", 9),
];

/// A name of the zone database, a pair such as "CET/CEST", or an offset.
pub fn zone_named(name: &str) -> Option<TimeZone> {
    let name = match name.trim().to_ascii_uppercase().as_str() {
        "CET/CEST" | "CET" | "MEZ/MESZ" | "CENTRAL EUROPEAN TIME" => "Europe/Brussels",
        "EET/EEST" | "EET" => "Europe/Athens",
        "WET/WEST" | "WET" => "Europe/Lisbon",
        "EASTERN TIME" | "EASTERN PREVAILING TIME" | "EST/EDT" => "America/New_York",
        "CENTRAL TIME" | "CENTRAL PREVAILING TIME" | "CST/CDT" => "America/Chicago",
        "MOUNTAIN TIME" | "MOUNTAIN PREVAILING TIME" | "MST/MDT" => "America/Denver",
        "PACIFIC TIME" | "PACIFIC PREVAILING TIME" | "PST/PDT" => "America/Los_Angeles",
        "EASTERN STANDARD TIME" => "Etc/GMT+5",
        "CENTRAL STANDARD TIME" => "Etc/GMT+6",
        "MOUNTAIN STANDARD TIME" => "Etc/GMT+7",
        "PACIFIC STANDARD TIME" => "Etc/GMT+8",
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

/// Hours east of Greenwich, as Delft-FEWS and weather files give a zone.
pub fn zone_of_hours(hours: f64) -> Option<TimeZone> {
    let seconds = (hours.abs() <= 14.0 && (hours * 4.0).fract() == 0.0).then_some((hours * 3600.0) as i32)?;
    Offset::from_seconds(seconds).ok().map(Offset::to_time_zone)
}

/// "20260302:1410" is the notation of PVGIS, whose times are in UTC without its files saying so.
pub fn zone_of_notation(cell: &Cell) -> Option<TimeZone> {
    split_at_colon_notation(cell.text()?).map(|_| TimeZone::UTC)
}

/// What an abbreviation with several meanings, such as CST, means in this zone.
pub fn offset_abbreviated(text: &str, zone: &TimeZone) -> Option<Offset> {
    [1, 7].into_iter().find_map(|month| {
        let info = zone.to_offset_info(zone.to_timestamp(date(2020, month, 15).at(12, 0, 0, 0)).ok()?);
        info.abbreviation().eq_ignore_ascii_case(text).then(|| info.offset())
    })
}

/// The offset that turns a local time into an instant, also where the clocks skip or repeat it.
pub fn offset_at(zone: &TimeZone, local: DateTime) -> Option<Offset> {
    let ahead = local.duration_since(Offset::UTC.to_datetime(zone.to_timestamp(local).ok()?));
    Offset::from_seconds(ahead.as_secs() as i32).ok()
}
