//! The drawn series as a table, before it has a format.

use jiff::tz::{AmbiguousOffset, Offset};
use jiff::{SignedDuration, Timestamp};

use super::{Beside, DAYS_IN_FILE, Drawn, Harm, Order, Times, UnitIn};

pub const ALL_TIMES: [Times; 12] = [
    Times::Local,
    Times::LocalMonthFirst,
    Times::WithOffset,
    Times::UtcByHeader,
    Times::UtcByNote,
    Times::UtcBySecondRow,
    Times::EndsInUtc,
    Times::OffsetColumn,
    Times::SummerTimeFlag,
    Times::RepeatFlag,
    Times::NumberedSteps,
    Times::UnixMilliseconds,
];

pub struct Table {
    pub notes: Vec<(&'static str, &'static str)>,
    /// Each cell with its header. The readings are last.
    pub rows: Vec<Vec<(String, String)>>,
}

pub fn of(drawn: &Drawn) -> Table {
    let mut random = fastrand::Rng::with_seed(drawn.seed);
    let harmed = random.choice(drawn.starts(drawn.day, 1)).unwrap();
    let mut rows = Vec::new();
    for start in drawn.starts(drawn.first_day, DAYS_IN_FILE) {
        let harm = if start == harmed { drawn.harm } else { Harm::None };
        let copies = if harm == Harm::LostRow { 0 } else { 1 + usize::from(harm == Harm::DoubledRow) };
        for _ in 0..copies {
            rows.extend(rows_at(drawn, start, harm == Harm::MissingCode));
        }
    }
    match drawn.order {
        Order::Oldest => {}
        Order::Newest => rows.reverse(),
        Order::Shuffled => random.shuffle(&mut rows),
    }
    let zone = (drawn.times == Times::UtcByNote).then_some(("timezone", "UTC"));
    let unit = (drawn.unit_in == UnitIn::Note).then_some(("unit", "kW"));
    Table { notes: [("source", "made up")].into_iter().chain(zone).chain(unit).collect(), rows }
}

fn rows_at(drawn: &Drawn, start: Timestamp, is_missing: bool) -> Vec<Vec<(String, String)>> {
    let load = drawn.load_kw(start);
    let first = |kw: f64| if is_missing { -9999.0 } else { kw };
    let row = |key: Option<(&str, &str)>, readings: &[f64]| {
        let unit = (drawn.unit_in == UnitIn::Column).then_some(("unit", "kW"));
        let texts = key.into_iter().chain(unit).map(|(header, text)| (header, text.to_owned()));
        let mut cells: Vec<_> =
            time_cells(drawn, start).into_iter().chain(texts).map(|(h, text)| (h.to_owned(), text)).collect();
        for (number, kw) in (1..).zip(readings) {
            let member = if readings.len() > 1 { format!("_member{number}") } else { String::new() };
            let unit = if drawn.unit_in == UnitIn::Header { " (kW)" } else { "" };
            cells.push((format!("reading{member}{unit}"), format!("{kw:.2}")));
        }
        cells
    };
    match drawn.beside {
        Beside::Nothing => vec![row(None, &[first(load)])],
        Beside::OtherSeries => {
            vec![row(Some(("area", "South")), &[load + 7.0]), row(Some(("area", "North")), &[first(load)])]
        }
        Beside::MembersAcross => vec![row(None, &[first(load - 30.0), load + 10.0, load + 20.0])],
        Beside::MembersBelow => {
            vec![row(Some(("member", "1")), &[first(load - 5.0)]), row(Some(("member", "2")), &[load + 5.0])]
        }
    }
}

fn time_cells(drawn: &Drawn, start: Timestamp) -> Vec<(&'static str, String)> {
    let (zone, step) = (drawn.zone(), SignedDuration::from_mins(drawn.step_minutes));
    let (local, offset) = (zone.to_datetime(start), zone.to_offset(start));
    let plain = local.strftime("%Y-%m-%d %H:%M").to_string();
    let utc = Offset::UTC.to_datetime(start).strftime("%Y-%m-%dT%H:%M").to_string();
    let with_offset = start.display_with_offset(offset).to_string();
    let is_repeat =
        matches!(zone.to_ambiguous_timestamp(local).offset(), AmbiguousOffset::Fold { after, .. } if after == offset);
    let number = start.duration_since(drawn.midnight(local.date())).as_mins() / drawn.step_minutes + 1;
    match drawn.times {
        Times::Local => vec![("time", plain)],
        Times::LocalMonthFirst => vec![("When", local.strftime("%m/%d/%Y %I:%M %p").to_string())],
        Times::WithOffset => vec![("issued", "2025-01-01T06:30Z".to_owned()), ("validFrom", with_offset)],
        Times::UtcByHeader => vec![("time_utc", utc)],
        Times::UtcByNote | Times::UtcBySecondRow => vec![("time", utc)],
        Times::EndsInUtc => vec![("intervalEndTime", (start + step).to_string())],
        Times::OffsetColumn => vec![("time", plain), ("tz", with_offset[19..].to_owned())],
        Times::SummerTimeFlag => {
            vec![("time", plain), ("is_dst", zone.to_offset_info(start).dst().is_dst().to_string())]
        }
        Times::RepeatFlag => vec![("time", plain), ("DSTFlag", if is_repeat { "Y" } else { "N" }.to_owned())],
        Times::NumberedSteps => vec![("date", local.date().to_string()), ("period", number.to_string())],
        Times::UnixMilliseconds => vec![("timestamp", start.as_millisecond().to_string())],
    }
}
