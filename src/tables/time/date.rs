//! Dates as people write them.

use jiff::civil::Date;

use crate::tables::options::DateOrder;
use crate::tables::text::{digits, words};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// Stands in where there is no year. It is a leap year, and none that can be written.
const NO_YEAR: i16 = 0;

/// What a date is in each order of day, month and year. At least one order fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dates([Option<Date>; 3]);

impl Dates {
    pub fn certain(date: Date) -> Self {
        Self([Some(date); 3])
    }

    pub fn read_as(self, order: DateOrder) -> Option<Date> {
        self.0[order as usize]
    }

    pub fn is_certain(self) -> bool {
        self.0.into_iter().flatten().all(|date| date == self.likeliest())
    }

    pub fn likeliest(self) -> Date {
        self.0.into_iter().flatten().next().unwrap_or_default()
    }

    pub fn could_be(self, day: Date) -> bool {
        let is_alike = |own: Date| (own.month(), own.day()) == (day.month(), day.day());
        self.0.into_iter().flatten().any(|own| own == day || (self.lacks_year() && is_alike(own)))
    }

    pub fn lacks_year(self) -> bool {
        self.likeliest().year() == NO_YEAR
    }

    pub fn without_year(month: &str, day: &str) -> Option<Self> {
        let in_leap_year = date("2000", month, day)?;
        Date::new(NO_YEAR, in_leap_year.month(), in_leap_year.day()).ok().map(Self::certain)
    }

    /// "Jan 5" or "5 January".
    pub fn parse_without_year(text: &str) -> Option<Self> {
        match words(text).as_slice() {
            [day, month] | [month, day] if position_in(&MONTHS, month).is_some() => Self::without_year(month, day),
            _ => None,
        }
    }

    pub fn parse(text: &str, given: Option<DateOrder>) -> Option<Self> {
        let mut parts = words(&text.replace(['年', '月', '日'], "-"));
        parts.retain(|part| position_in(&WEEKDAYS, part).is_none());
        match parts.as_slice() {
            [run_together] if digits(run_together, 8).is_some() => Self::of_digits(run_together, given),
            // "16sep2025"
            [run_together] => {
                let month = run_together.trim_matches(|character: char| character.is_ascii_digit());
                let (day, year) = run_together.split_once(month).filter(|_| position_in(&MONTHS, month).is_some())?;
                date(year, month, day).filter(|_| year.len() == 4).map(Self::certain)
            }
            [year, month, day] if year.len() == 4 && digits(year, 4).is_some() => {
                date(year, month, day).map(Self::certain)
            }
            [day, month, year] | [month, day, year] if position_in(&MONTHS, month).is_some() => {
                date(year, month, day).map(Self::certain)
            }
            [first, second, third] => {
                let year_first = date(first, second, third).filter(|_| third.len() <= 2);
                let all = Self([date(third, second, first), date(third, first, second), year_first]);
                // Where points part a date, the day comes first.
                match given.or(text.contains('.').then_some(DateOrder::Dmy)) {
                    Some(order) => all.read_as(order).map(Self::certain),
                    None => Some(all).filter(|all| all.0.iter().any(Option::is_some)),
                }
            }
            _ => None,
        }
    }

    /// "20260302", "02032026" or "260302". No year of ours is a month and a day too, so the first two cannot be mistaken.
    fn of_digits(text: &str, given: Option<DateOrder>) -> Option<Self> {
        let in_any_order = || Self::parse(&format!("{}/{}/{}", &text[..2], &text[2..4], &text[4..]), given);
        match text.len() {
            8 if matches!(&text[4..6], "19" | "20") => in_any_order(),
            8 => date(&text[..4], &text[4..6], &text[6..]).map(Self::certain),
            // A spreadsheet drops the zero in front.
            7 if given.is_some() => Self::of_digits(&format!("0{text}"), given),
            6 => in_any_order(),
            _ => None,
        }
    }
}

/// The first day of "2026-03", "03/2026", "March 2026" or "202603".
pub fn first_of_month(text: &str) -> Option<Date> {
    match words(text).as_slice() {
        [both] if both.len() == 6 && digits(both, 6).is_some() => date(&both[..4], &both[4..], "1"),
        [year, month] | [month, year] if year.len() == 4 && digits(year, 4).is_some() => date(year, month, "1"),
        _ => None,
    }
}

/// A year of two digits is in this century.
pub fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = match (year.len(), digits(year, 4)?) {
        (2, year) => 2000 + year,
        (4, year @ 1..=9998) => year,
        _ => return None,
    };
    let month = digits(month, 2).or_else(|| Some(position_in(&MONTHS, &month.to_lowercase())? as i32 + 1))?;
    Date::new(year as i16, month as i8, digits(day, 2)? as i8).ok()
}

/// By at least its first three letters.
fn position_in(names: &[&str], word: &str) -> Option<usize> {
    names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
}
