//! The labels of a table's rows, with all that helps to read them.

use std::collections::HashSet;

use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::stamp::Stamps;
use super::{Axis, Beginning, Dates, Label, Pick, TimeRole, Whereabouts, typical};
use crate::case::Start;
use crate::tables::file::Row;
use crate::tables::flaw::Flaw;
use crate::tables::layout::Layout;
use crate::tables::number::is_number;
use crate::tables::options::TableOptions;

pub struct Timeline<'a> {
    pub rows: &'a [&'a Row],
    pub labels: Vec<Label>,
    pub is_blank: Vec<bool>,
    pub role: TimeRole,
    pub has_only_dates: bool,
    pub has_instants: bool,
    /// That of the labels.
    pub zone: Option<TimeZone>,
    /// That of the days to pick, and of the start that is reported: the user's, or else the table's.
    pub local_zone: Option<TimeZone>,
    /// For labels without dates.
    pub first_day: Option<Date>,
    /// The day that a table without dates is for, by its title or by its months and days.
    stated_day: Option<Dates>,
    pub pick: Pick,
    pub options: &'a TableOptions,
    warnings: Vec<String>,
}

impl<'a> Timeline<'a> {
    /// None where the labels say nothing that can be used.
    pub fn new(
        layout: &Layout,
        rows: &'a [&'a Row],
        stamps: Stamps,
        given: &Whereabouts,
        options: &'a TableOptions,
    ) -> Option<Self> {
        let read: HashSet<_> = layout.series.iter().flat_map(|column| &column.members).collect();
        let has_value = |row: &Row| row.cells.iter().any(|(index, cell)| read.contains(index) && is_number(cell));
        let mut timeline = Self {
            rows,
            is_blank: rows.iter().map(|row| !layout.series.is_empty() && !has_value(row)).collect(),
            labels: stamps.labels,
            role: stamps.role,
            has_only_dates: stamps.has_only_dates,
            has_instants: layout.has_instants(),
            zone: stamps.zone.clone().or_else(|| given.zone.clone()),
            local_zone: given.zone.clone().or_else(|| stamps.zone.clone()),
            first_day: given.first_day,
            stated_day: layout.stated_day,
            pick: given.pick,
            options,
            warnings: Vec::new(),
        };
        let lacks_years = timeline.labels[0].dates.is_some_and(Dates::lacks_year);
        match (given.pick, typical::days_of_typical_year(&timeline.labels)) {
            (Pick::Days { first, .. }, Some(days)) => timeline.move_to_year_of(first, &days, stamps.zone.is_some()),
            (Pick::Survey, Some(_)) => return None,
            _ if lacks_years && stamps.has_only_dates => return None,
            _ if lacks_years => timeline.drop_dates(),
            _ => {}
        }
        timeline.take_stated_day();
        timeline.zone = timeline.zone.clone().filter(|_| timeline.has_dates());
        Some(timeline)
    }

    pub fn axis(self) -> Result<Axis, Flaw> {
        if !self.has_dates() && self.labels[0].ordinal.is_some() {
            self.check_counting()?;
            let step_minutes = self.ordinal_step().map(i32::unsigned_abs);
            return Ok(Axis { warnings: self.warnings, ..Axis::in_order(self.rows.len(), step_minutes) });
        }
        let (run, readings) = self.only_reading()?;
        let beginning = self.beginning(run.start);
        let whole_days = self.whole_days(&run).filter(|_| self.has_dates());
        let other_day = self.warning_of_other_day(beginning);
        let of_rows_read = |usual| if self.pick == Pick::Survey { usual } else { run.shortest_step_minutes };
        let step_minutes = readings.step_minutes.map(of_rows_read);
        let longer =
            step_minutes.zip(readings.step_minutes).and_then(|(own, usual)| self.warning_of_longer_steps(own, usual));
        Ok(Axis {
            indices: run.indices,
            spans: if readings.step_minutes.is_some() { run.spans } else { Vec::new() },
            step_minutes: step_minutes.map(i32::unsigned_abs),
            step_changes: run.step_changes,
            beginning: Some(beginning),
            has_own_dates: self.labels[0].dates.is_some(),
            whole_days,
            warnings: self.warnings.into_iter().chain(readings.warning).chain(longer).chain(other_day).collect(),
        })
    }

    /// A typical year knows no summer time, so it is in the zone's standard time unless its own zone is known.
    fn move_to_year_of(&mut self, first: Date, days: &[Date], has_own_zone: bool) {
        for (label, day) in self.labels.iter_mut().zip(days) {
            label.dates = Some(Dates::certain(typical::next_like(*day, first)));
        }
        self.warnings.push("the rows are a typical year: their months and days were matched, and no year.".to_owned());
        let zone = self.zone.as_ref().filter(|_| !has_own_zone && self.labels[0].offset.is_none());
        if let Some(standard) = zone.and_then(|zone| typical::standard_offset(zone, first.year())) {
            self.warnings.push(format!("a typical year has no summer time, so its times were taken as UTC{standard}."));
            self.zone = Some(standard.to_time_zone());
        }
    }

    fn drop_dates(&mut self) {
        self.stated_day = self.labels[0].dates;
        for label in &mut self.labels {
            label.dates = None;
        }
    }

    /// Days are picked by the title's date. Otherwise the user's word stands, and the title gets a warning.
    fn take_stated_day(&mut self) {
        let Some(stated) = self.stated_day.filter(|_| self.labels[0].dates.is_none()) else { return };
        if self.first_day.is_some_and(|day| stated.could_be(day)) {
            return;
        }
        let day = stated.likeliest();
        match self.pick {
            Pick::Days { .. } => self.first_day = Some(day),
            Pick::Survey => self.first_day = Some(day).filter(|_| stated.is_certain()),
            Pick::All if stated.lacks_year() && self.first_day.is_none() => {}
            Pick::All => {
                let shown = day.strftime(if stated.lacks_year() { "%-d %B" } else { "%-d %B %Y" });
                self.warnings
                    .push(format!("the table seems to begin on {shown}, which was not used. {}", self.how_to_pick()));
            }
        }
    }

    fn warning_of_other_day(&self, beginning: Beginning) -> Option<String> {
        let (own, given) = beginning.day().zip(self.first_day).filter(|(own, given)| own != given)?;
        (self.pick == Pick::All && self.labels[0].dates.is_some())
            .then(|| format!("the table begins on {own}, not on {given}, and was read whole. {}", self.how_to_pick()))
    }

    fn how_to_pick(&self) -> String {
        let (date, days) = (self.options.spelt("date", "YYYY-MM-DD"), self.options.spelt("days", "N"));
        format!("To pick days by their dates, give {date} and {days}.")
    }

    fn beginning(&self, start: Start) -> Beginning {
        let local = start.offset.to_datetime(start.instant);
        if !self.has_dates() {
            Beginning::Clock(local.time())
        } else if self.zone.is_none() && self.labels[0].offset.is_none() {
            Beginning::Local(local)
        } else {
            let offset = self.local_zone.as_ref().map_or(start.offset, |zone| zone.to_offset(start.instant));
            Beginning::Instant(Start { offset, ..start })
        }
    }

    pub fn has_dates(&self) -> bool {
        self.labels[0].dates.is_some() || self.first_day.is_some()
    }

    pub fn step_option(&self) -> Option<i32> {
        self.options.step_minutes.map(u32::cast_signed)
    }

    pub fn flaw(&self, index: usize, cause: impl Into<String>) -> Flaw {
        Flaw::at(self.rows[index].number, cause)
    }

    pub fn out_of_range(&self, index: usize) -> Flaw {
        self.flaw(index, "the time is past the year 9998.")
    }

    pub fn start_or_end(&self, index: usize, has: &str) -> Flaw {
        let way_out = self.options.spelt("time_marks", "start");
        self.flaw(index, format!("the table has {has}, so a time could start or end its step. Give {way_out} or end."))
    }

    /// A sentence with a space before it, where knowing the zone might mend a fault.
    pub fn clock_change_hint(&self) -> String {
        let (zone, date) = (self.options.spelt("zone", "NAME"), self.options.spelt("date", "YYYY-MM-DD"));
        match (&self.zone, self.has_dates()) {
            (Some(_), _) => String::new(),
            (None, true) => format!(" If the clocks change here, give {zone}."),
            (None, false) => format!(" If the clocks change here, give {zone} and {date}."),
        }
    }
}
