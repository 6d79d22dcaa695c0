//! Typical years: rows that stand for their month and day in any year.

use std::collections::HashMap;

use jiff::civil::Date;
use jiff::tz::{Offset, TimeZone};

use super::{Dates, Label};
use crate::tables::options::DateOrder;

/// The rows' days, if they have no year, or if each month is taken from a year of its own.
pub fn days_of_typical_year(labels: &[Label]) -> Option<Vec<Date>> {
    let lacks_years = labels[0].dates.is_some_and(Dates::lacks_year);
    let days_in = |order| labels.iter().map(|label| label.dates?.read_as(order)).collect::<Option<Vec<_>>>();
    DateOrder::ALL.into_iter().filter_map(days_in).find(|days| lacks_years || is_patched_from_years(days))
}

fn is_patched_from_years(days: &[Date]) -> bool {
    let is_seam = |pair: &[Date]| {
        let is_next_day = pair[0].day() >= 28 && pair[1].day() == 1 && pair[1].month() == pair[0].month() + 1;
        is_next_day && pair[0].year() != pair[1].year()
    };
    let mut years = HashMap::new();
    days.windows(2).any(is_seam) && days.iter().all(|day| *years.entry(day.month()).or_insert(day.year()) == day.year())
}

/// The same month and day within the year that starts on the eve of `first`, which a zone may reach back into.
pub fn next_like(day: Date, first: Date) -> Date {
    let eve = first.yesterday().unwrap_or(first);
    let year = eve.year() + i16::from((day.month(), day.day()) < (eve.month(), eve.day()));
    // A 29 February that this year lacks stays where it is, out of the way.
    Date::new(year, day.month(), day.day()).unwrap_or(day)
}

/// None for a zone without summer time.
pub fn standard_offset(zone: &TimeZone, year: i16) -> Option<Offset> {
    let offset_in =
        |month| Some(zone.to_offset(zone.to_timestamp(Date::new(year, month, 15).ok()?.at(12, 0, 0, 0)).ok()?));
    let (january, july) = (offset_in(1)?, offset_in(7)?);
    (january != july).then(|| january.min(july))
}
