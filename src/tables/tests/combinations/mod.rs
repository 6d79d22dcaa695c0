//! A known series is written in a drawn combination of layouts. One day of it comes back, or a refusal: never other
//! numbers, and no refusal without a reason.

mod saving;
mod table;

use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ToSpan};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{options, read_all};
use crate::case::SizeLimits;
use crate::tables::{TableFile, preview};

/// Each with a day on which its clocks go forward, and one on which they go back, where they do.
const PLACES: [(&str, [Date; 2]); 5] = [
    ("Europe/Oslo", [date(2026, 3, 29), date(2026, 10, 25)]),
    ("America/Chicago", [date(2026, 3, 8), date(2026, 11, 1)]),
    ("America/Santiago", [date(2026, 9, 6), date(2026, 4, 4)]),
    ("Australia/Adelaide", [date(2026, 10, 4), date(2026, 4, 5)]),
    ("Africa/Nairobi", [date(2025, 12, 31), date(2026, 2, 3)]),
];
const DAYS_IN_FILE: i32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Times {
    Local,
    LocalMonthFirst,
    WithOffset,
    UtcByHeader,
    UtcByNote,
    UtcBySecondRow,
    EndsInUtc,
    OffsetColumn,
    SummerTimeFlag,
    RepeatFlag,
    NumberedSteps,
    UnixMilliseconds,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum UnitIn {
    Header,
    Note,
    SecondRow,
    Column,
    Mapping,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Beside {
    Nothing,
    OtherSeries,
    MembersAcross,
    MembersBelow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Order {
    Oldest,
    Newest,
    Shuffled,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Csv,
    Semicolons,
    HoursAcross,
    JsonRecords,
    JsonLists,
    XmlRecords,
    /// ENTSO-E's, with repeated values left out.
    XmlPoints,
}

/// To one step of the day that is asked for, or to the user's flags.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Harm {
    None,
    LostRow,
    DoubledRow,
    MissingCode,
    NoChoice,
    OtherDay,
}

#[derive(Clone, Debug)]
struct Drawn {
    zone: &'static str,
    first_day: Date,
    day: Date,
    step_minutes: i64,
    times: Times,
    unit_in: UnitIn,
    beside: Beside,
    order: Order,
    format: Format,
    harm: Harm,
    seed: u64,
}

prop_compose! {
    fn drawn()(
        (place, change, days_before, picked) in (select(&PLACES[..]), 0..2_usize, 0..DAYS_IN_FILE, 0..DAYS_IN_FILE),
        step_minutes in select(&[15_i64, 30, 60][..]),
        times in select(&table::ALL_TIMES[..]),
        unit_in in select(&[UnitIn::Header, UnitIn::Note, UnitIn::SecondRow, UnitIn::Column, UnitIn::Mapping][..]),
        beside in select(&[Beside::Nothing, Beside::OtherSeries, Beside::MembersAcross, Beside::MembersBelow][..]),
        order in select(&[Order::Oldest, Order::Newest, Order::Shuffled][..]),
        format in select(&saving::ALL_FORMATS[..]),
        harm in prop_oneof![
            2 => Just(Harm::None),
            1 => select(&[Harm::LostRow, Harm::DoubledRow, Harm::MissingCode, Harm::NoChoice, Harm::OtherDay][..]),
        ],
        seed: u64,
    ) -> Drawn {
        let first_day = place.1[change] - days_before.days();
        let day = first_day + picked.days();
        Drawn { zone: place.0, first_day, day, step_minutes, times, unit_in, beside, order, format, harm, seed }.possible()
    }
}

impl Drawn {
    /// Without what its format has no room for.
    fn possible(mut self) -> Self {
        if !matches!(self.format, Format::Csv | Format::Semicolons) {
            self.times = if self.times == Times::UtcBySecondRow { Times::UtcByNote } else { self.times };
            self.unit_in = if self.unit_in == UnitIn::SecondRow { UnitIn::Note } else { self.unit_in };
        }
        if matches!(self.format, Format::HoursAcross | Format::XmlPoints) {
            self.beside = if self.beside == Beside::Nothing { Beside::Nothing } else { Beside::OtherSeries };
            self.times = if self.format == Format::HoursAcross { Times::NumberedSteps } else { Times::UtcByHeader };
            self.order = Order::Oldest;
            self.harm =
                if matches!(self.harm, Harm::LostRow | Harm::DoubledRow) { Harm::MissingCode } else { self.harm };
        }
        if matches!(self.format, Format::XmlRecords | Format::XmlPoints) && self.unit_in == UnitIn::Header {
            self.unit_in = UnitIn::Note;
        }
        if self.harm == Harm::NoChoice && self.beside == Beside::Nothing {
            self.harm = Harm::None;
        }
        self
    }

    fn zone(&self) -> TimeZone {
        TimeZone::get(self.zone).unwrap()
    }

    fn midnight(&self, day: Date) -> Timestamp {
        self.zone().to_timestamp(day.at(0, 0, 0, 0)).unwrap()
    }

    fn starts(&self, first: Date, days: i32) -> Vec<Timestamp> {
        let all = (0..).map(|step| self.midnight(first) + SignedDuration::from_mins(step * self.step_minutes));
        all.take_while(|&start| start < self.midnight(first + days.days())).collect()
    }

    /// In quarters, so that it is exact. It stays the same for two steps now and then.
    fn load_kw(&self, start: Timestamp) -> f64 {
        let step = start.as_second() / 60 / self.step_minutes;
        let step = (step - i64::from(step % 5 == 0)) as u64;
        f64::from(fastrand::Rng::with_seed(self.seed ^ step).u32(4_000..400_000)) / 4.0
    }

    fn flags(&self) -> String {
        let day = if self.harm == Harm::OtherDay { self.first_day + DAYS_IN_FILE.days() } else { self.day };
        let unit = if self.unit_in == UnitIn::Mapping { "load [kW]" } else { "load_mw" };
        let choice = match self.beside {
            _ if self.harm == Harm::NoChoice => "",
            Beside::Nothing => "",
            Beside::OtherSeries => "--where=area=North",
            Beside::MembersAcross | Beside::MembersBelow => "--members=mean",
        };
        format!("--zone={}  --date={day}  --days=1  --column={unit}=reading  {choice}", self.zone)
    }

    /// Shuffled local times do not say which pass of a repeated hour is the first.
    fn is_ambiguous(&self) -> bool {
        let is_long_day = self.starts(self.day, 1).len() as i64 * self.step_minutes > 1440;
        self.order == Order::Shuffled && matches!(self.times, Times::Local | Times::LocalMonthFirst) && is_long_day
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_combination_gives_the_day_back_or_is_refused_for_a_reason(drawn in drawn()) {
        let file = saving::saved(&drawn, &table::of(&drawn));
        let shown = &file[..file.floor_char_boundary(700)];
        match read_all(&[file.as_bytes()], &options(&drawn.flags()), &SizeLimits::default()) {
            Ok(read) => {
                prop_assert_eq!(drawn.harm, Harm::None, "{}", shown);
                let loads: Vec<_> = drawn.starts(drawn.day, 1).into_iter().map(|start| drawn.load_kw(start) / 1e3).collect();
                let read_loads = read.forecast.load_mw.unwrap();
                prop_assert_eq!(read_loads.values().len(), loads.len(), "{}", shown);
                prop_assert!(read_loads.values().iter().zip(&loads).all(|(a, b)| (a - b).abs() < 1e-9), "{}", shown);
                prop_assert_eq!(read.start.unwrap().parse::<Timestamp>().unwrap(), drawn.midnight(drawn.day));
                prop_assert_eq!(read.step_minutes.map(i64::from), Some(drawn.step_minutes));
            }
            Err(faults) => prop_assert!(drawn.harm != Harm::None || drawn.is_ambiguous(), "{}\n{}", faults, shown),
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_previewed_as_it_is_read(drawn in drawn(), damage in prop::collection::vec((any::<Index>(), select(&b"09,;:-\"<>{}[]\n x"[..])), 1..4)) {
        let mut bytes = saving::saved(&drawn, &table::of(&drawn)).into_bytes();
        for (at, byte) in damage {
            // Near the top, where the layout is.
            *at.get_mut(&mut bytes[..400]) = byte;
        }
        let (options, size) = (options(&drawn.flags()), SizeLimits::default());
        let shown = preview(&TableFile { name: "a.csv", bytes: &bytes }, &options, &size).ok();
        prop_assert!(shown.iter().all(|shown| shown.rows.iter().all(|row| row.len() == shown.columns.len())));
        let read = read_all(&[&bytes], &options, &size).ok();
        prop_assert_eq!(shown.and_then(|shown| shown.reading).map(|read| read.forecast), read.map(|read| read.forecast));
    }
}
