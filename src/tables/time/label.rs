//! What one cell of a time column says.

use jiff::civil::{Date, date};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::MINUTES_A_DAY;
use super::date::Dates;
use super::zone::offset_named;
use crate::tables::file::Cell;
use crate::tables::options::DateOrder;
use crate::tables::text::digits;

const SPREADSHEET_EPOCH: Date = date(1899, 12, 30);
/// A bare number in this range is a spreadsheet's date, from 1927 to 2173.
const SERIAL_DAYS: std::ops::Range<f64> = 10_000.0..100_000.0;
/// A bare number in this range is seconds since 1970, from 2001 to 2096.
const UNIX_SECONDS: std::ops::Range<f64> = 1e9..4e9;
/// What follows a time in the second pass of the hour that the clocks repeat. "A" may follow the first.
const REPEAT_MARKS: [&str; 3] = ["b", "x", "*"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub dates: Option<Dates>,
    /// Minutes from midnight: 24:00 is 1440.
    pub clock: Option<i32>,
    pub offset: Option<Offset>,
    /// The minutes that an interval lasts.
    pub length: Option<i32>,
    /// One text gives both `offset` and `length`, and only one is meant: "2026-03-02 00:00-01:00".
    pub could_be_either: bool,
    /// The number of an hour or a period.
    pub ordinal: Option<i32>,
    /// By a mark after it, or by a column of flags for the hour that the clocks repeat.
    pub is_flagged: bool,
}

impl Label {
    pub fn parse(cell: &Cell, order: Option<DateOrder>) -> Option<Self> {
        match cell {
            Cell::Days(days) => Self::of_days(*days),
            Cell::Number(number) => Self::of_number(*number, order),
            // As a number it would lose its zero.
            Cell::Text(text) if text.starts_with('0') && text.len() >= 6 && digits(text, 8).is_some() => {
                Dates::parse(text, order).map(Self::of_dates).or_else(|| Self::of_ordinal(text.parse().ok()?))
            }
            Cell::Text(text) => match text.replacen(',', ".", 1).parse() {
                Ok(number) => Self::of_number(number, order),
                Err(_) => Self::of_text(&text.to_ascii_lowercase(), order),
            },
        }
    }

    pub fn of_ordinal(number: f64) -> Option<Self> {
        let ordinal = (number.fract() == 0.0 && (0.0..1e7).contains(&number)).then_some(number as i32)?;
        Some(Self { ordinal: Some(ordinal), ..Self::default() })
    }

    /// Such as "2026-03-02 14:00".
    pub fn date_and_time(self) -> String {
        let day = self.dates.map(|dates| dates.likeliest().to_string());
        let time = self.clock.map(|minutes| format!("{:02}:{:02}", minutes / 60, minutes % 60));
        day.into_iter().chain(time).collect::<Vec<_>>().join(" ")
    }

    fn of_clock(minutes: i32) -> Self {
        Self { clock: Some(minutes), ..Self::default() }
    }

    fn of_dates(dates: Dates) -> Self {
        Self { dates: Some(dates), ..Self::default() }
    }

    fn of_days(days: f64) -> Option<Self> {
        let minutes =
            (0.0..SERIAL_DAYS.end).contains(&days).then(|| (days * f64::from(MINUTES_A_DAY)).round() as i32)?;
        if days < SERIAL_DAYS.start {
            return Some(Self::of_clock(minutes));
        }
        let elapsed = SignedDuration::from_hours(24 * i64::from(minutes / MINUTES_A_DAY));
        let dates = Dates::certain(SPREADSHEET_EPOCH.checked_add(elapsed).ok()?);
        Some(Self { dates: Some(dates), ..Self::of_clock(minutes % MINUTES_A_DAY) })
    }

    fn of_number(number: f64, order: Option<DateOrder>) -> Option<Self> {
        if SERIAL_DAYS.contains(&number) {
            return Self::of_days(number);
        }
        let text = number.to_string();
        let run_together = match (text.len(), text.split_at_checked(8)) {
            (6..=8, _) if digits(&text, 8).is_some() => Dates::parse(&text, order).map(Self::of_dates),
            (10, Some((day, hour))) if number >= 1.9e9 => Self::of_moment(&format!("{day} {hour}:00"), None),
            (12 | 14, Some((day, time))) => Self::of_moment(&format!("{day} {}:{}", &time[..2], &time[2..4]), None),
            _ => None,
        };
        let since_1970 = || [number, number / 1e3].into_iter().find(|seconds| UNIX_SECONDS.contains(seconds));
        run_together.or_else(|| Self::of_unix_time(since_1970()?)).or_else(|| Self::of_ordinal(number))
    }

    fn of_unix_time(seconds: f64) -> Option<Self> {
        let at = Offset::UTC.to_datetime(Timestamp::from_second(60 * (seconds / 60.0).round() as i64).ok()?);
        let clock = Self::of_clock(60 * i32::from(at.hour()) + i32::from(at.minute()));
        Some(Self { dates: Some(Dates::certain(at.date())), offset: Some(Offset::UTC), ..clock })
    }

    fn of_text(text: &str, order: Option<DateOrder>) -> Option<Self> {
        let moment = |text: &str| Self::of_moment(with_colons(text).as_deref().unwrap_or(text), order);
        let interval = || {
            let (from, to) = text.split_once(" - ").or_else(|| text.split_once(" to "))?;
            moment(from)?.until(moment(to)?)
        };
        let whole_hours = || {
            let (from, to) = text.split_once('-')?;
            let [from, to] = [from, to].map(|hour| digits(hour.trim(), 2).filter(|&hour| hour <= 24));
            Self::of_clock(60 * from?).until(Self::of_clock(60 * to?))
        };
        // Its minutes only say when the satellite passed: the row stands for the hour.
        let with_colon = || {
            let (day, hour) = split_at_colon_notation(text)?;
            Self::of_moment(&format!("{day} {hour}:00"), order)
        };
        interval().or_else(whole_hours).or_else(|| Self::of_numbered(text)).or_else(with_colon).or_else(|| moment(text))
    }

    /// "he 2", "hour 3b", "2*", or "h1q3" for the third quarter of the first hour.
    fn of_numbered(text: &str) -> Option<Self> {
        let number =
            ["hour", "he", "h", "period"].iter().find_map(|word| text.strip_prefix(word)).unwrap_or(text).trim();
        let (number, rest) = number.split_at(number.find(|c: char| !c.is_ascii_digit()).unwrap_or(number.len()));
        let (number, rest) = (digits(number, 3)?, rest.trim());
        if let Some(quarter) = rest.strip_prefix('q').and_then(|rest| digits(rest, 1)).filter(|q| (1..=4).contains(q)) {
            return Some(Self { length: Some(15), ..Self::of_ordinal((4 * (number - 1) + quarter).into())? });
        }
        Self::of_ordinal(number.into())?.with_repeat_mark(rest)
    }

    /// None if `rest` is neither empty nor such a mark.
    fn with_repeat_mark(self, rest: &str) -> Option<Self> {
        let is_flagged = REPEAT_MARKS.contains(&rest);
        (is_flagged || rest.is_empty() || rest == "a").then_some(Self { is_flagged, ..self })
    }

    /// A date, a time of day, or both.
    fn of_moment(text: &str, order: Option<DateOrder>) -> Option<Self> {
        let Some((day, minutes, rest)) = split_at_clock(text) else {
            return Dates::parse(text, order).map(Self::of_dates);
        };
        let day = day.trim_end_matches(['t', ',', ' ', '_', '-']);
        let dates = if day.is_empty() {
            None
        } else {
            Some(Dates::parse(day, order).or_else(|| Dates::parse_without_year(day))?)
        };
        let label = Self { dates, ..Self::of_clock(minutes) };
        // The name in "+01:00[Europe/Oslo]" adds nothing.
        let rest = rest.split('[').next().unwrap_or_default().trim();
        let end =
            rest.strip_prefix('-').and_then(split_at_clock).filter(|(day, _, rest)| day.is_empty() && rest.is_empty());
        let interval = end.and_then(|(_, minutes, _)| label.until(Self::of_clock(minutes)));
        match (interval, offset_named(rest)) {
            (Some(interval), _) if dates.is_none() => Some(interval),
            (None, None) => label.with_repeat_mark(rest),
            (interval, offset) => Some(Self {
                offset,
                could_be_either: interval.is_some() && offset.is_some(),
                ..interval.unwrap_or(label)
            }),
        }
    }

    fn until(self, end: Self) -> Option<Self> {
        let shift = self.offset.zip(end.offset).map_or(0, |(from, to)| (to.seconds() - from.seconds()) / 60);
        let later = end.clock.unwrap_or(0) - self.clock.unwrap_or(0) - shift;
        let is_a_day = later.abs() <= 60 && end.dates.is_some() && self.dates != end.dates;
        let length = if is_a_day { MINUTES_A_DAY + later } else { (later - 1).rem_euclid(MINUTES_A_DAY) + 1 };
        // "00:00 - 00:59" is an hour.
        let length = if length % 5 == 4 { length + 1 } else { length };
        Some(Self { length: Some(length), could_be_either: false, ..self })
            .filter(|_| self.clock.is_some() == end.clock.is_some())
    }
}

/// The day and the hour of "20260302:1410".
pub fn split_at_colon_notation(text: &str) -> Option<(&str, &str)> {
    let (day, time) = text.split_once(':').filter(|(day, time)| day.len() == 8 && time.len() == 4)?;
    digits(day, 8).and(digits(time, 4)).map(|_| (day, &time[..2]))
}

/// "20260302t1400z", "20260302 140000" or "2026-03-02t14", with the time of day as it is usually written.
fn with_colons(text: &str) -> Option<String> {
    let (day, time) = text.split_once(['t', ' ', '_']).filter(|(day, _)| day.len() >= 8)?;
    let (time, rest) = time.split_at(time.find(|c: char| !c.is_ascii_digit()).unwrap_or(time.len()));
    let is_whole = rest.is_empty() || offset_named(rest).is_some();
    match time.len() {
        2 if is_whole => Some(format!("{day} {time}:00{rest}")),
        4 if is_whole => Some(format!("{day} {}:{}{rest}", &time[..2], &time[2..])),
        6 if is_whole => Some(format!("{day} {}:{}:{}{rest}", &time[..2], &time[2..4], &time[4..])),
        _ => None,
    }
    .filter(|_| DateOrder::ALL.into_iter().any(|order| Dates::parse(day, Some(order)).is_some()))
}

/// What comes before a time of day, its minutes from midnight, and what comes after. Seconds are rounded away.
fn split_at_clock(text: &str) -> Option<(&str, i32, &str)> {
    let is_digit = |character: char| character.is_ascii_digit();
    let (left, right) =
        text.split_once(':').or_else(|| text.split_once('h').filter(|(left, _)| left.ends_with(is_digit)))?;
    let before = left.trim_end_matches(is_digit);
    let hour = digits(&left[before.len()..], 2)?;
    let (minute, rest) = if right.is_empty() { ("0", "") } else { right.split_at_checked(2)? };
    let (second, rest) = rest.strip_prefix(':').map_or(Some(("0", rest)), |rest| rest.split_at_checked(2))?;
    let rest = rest.strip_prefix(['.', ',']).map_or(rest, |rest| rest.trim_start_matches(is_digit)).trim_start();
    let (hour, rest) = match rest.split_at_checked(2) {
        Some((half @ ("am" | "pm"), rest)) if (1..=12).contains(&hour) => {
            (hour % 12 + 12 * i32::from(half == "pm"), rest)
        }
        _ => (hour, rest),
    };
    let (minute, second) = (digits(minute, 2).filter(|&m| m < 60)?, digits(second, 2).filter(|&s| s < 60)?);
    let minutes = 60 * hour + minute + i32::from(second >= 30);
    (minutes <= MINUTES_A_DAY).then_some((before, minutes, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn label(text: &str) -> Option<Label> {
        Label::parse(&Cell::Text(text.to_owned()), None)
    }

    #[test]
    fn one_moment_in_many_hands() {
        let expected = Label { dates: Some(Dates::certain(date(2026, 3, 2))), ..Label::of_clock(13 * 60 + 30) };
        for text in [
            "2026-03-02T13:30",
            "2026/3/2 13:30:00.000",
            "02.03.2026 13:30",
            "2.3.26, 13h30",
            "2-Mar-26 1:30 PM",
            "Monday, March 2, 2026 1:30pm",
            "2026-03-02 13:29:59",
            "202603021330",
            "20260302133000",
            "20260302T1330",
            "20260302_133000",
            "2026-03-02 1330",
            "02Mar2026 13:30",
            "46083,5625",
        ] {
            assert_eq!(label(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn intervals_give_their_start_and_length() {
        for text in ["23:00-24:00", "23:00 - 00:00", "23:00 - 23:59", "23-00", "23 - 24", "11:00 pm to 12:00 am"] {
            assert_eq!(label(text), Some(Label { length: Some(60), ..Label::of_clock(23 * 60) }), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_time() {
        for text in ["2026-02-30 00:00", "25:00", "12:60", "13:00 pm", "0.5", "2026-03-02 00:00 IST", "noon", "NaN"] {
            assert_eq!(label(text), None, "{text}");
        }
    }
}
