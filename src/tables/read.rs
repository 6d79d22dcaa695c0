//! From files to the tables in them.

use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::{TimeZone, TimeZoneName};

use super::file::{self, Grid};
use super::flaw::{Flaw, report};
use super::layout::{Filters, Finder, Mappings, Plants, without_member_number};
use super::missing::MissingCodes;
use super::time::{Pick, Whereabouts, zone_named};
use super::{TableForecast, TableOptions};
use crate::case::{FaultCode, Faults, SizeLimits, quoted, suggestion};

pub struct TableFile<'a> {
    /// What to call it in messages. Its kind is told by its bytes.
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// The user's options, checked.
pub struct Reader<'a> {
    pub finder: Finder<'a>,
    pub given: Whereabouts,
    pub missing: MissingCodes,
}

/// The forecast that these files make together. Each fault names its file, row and cause.
pub fn read_forecast(files: &[TableFile], options: &TableOptions, size: &SizeLimits) -> Result<TableForecast, Faults> {
    let reader = Reader::new(options, size)?;
    reader.forecast(
        files.iter().map(|file| (file.name, reader.grids(file.bytes).and_then(|all| reader.with_tables(all)))),
    )
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a TableOptions, size: &'a SizeLimits) -> Result<Self, Faults> {
        fn noted<T>(checked: Result<T, String>, faults: &mut Faults) -> Option<T> {
            checked.map_err(|detail| faults.add(FaultCode::InvalidTableOption, "", detail)).ok()
        }
        let (plants, mut faults) = (Plants::new(&options.plants), Faults::default());
        let zone = noted(options.zone.as_deref().map(checked_zone).transpose(), &mut faults);
        let days = noted(checked_days(options), &mut faults);
        let mappings = noted(Mappings::parse(&options.columns, &plants), &mut faults);
        let filters = noted(Filters::parse(&options.filters), &mut faults);
        let missing = noted(MissingCodes::parse(options.missing.as_deref()), &mut faults);
        for minutes in [options.step_minutes, options.split_minutes].into_iter().flatten() {
            if !(5..=1440).contains(&minutes) {
                faults.add(
                    FaultCode::InvalidTableOption,
                    "",
                    format!("A step of {minutes} minutes is outside 5 to 1440."),
                );
            }
        }
        match (zone, days, mappings, filters, missing) {
            (Some(zone), Some((first_day, pick)), Some(mappings), Some(filters), Some(missing))
                if faults.is_empty() =>
            {
                let finder = Finder { options, size, plants, mappings, filters };
                Ok(Self { finder, given: Whereabouts { zone, first_day, pick }, missing })
            }
            _ => Err(faults),
        }
    }

    /// Each with its times running down the rows.
    pub fn grids(&self, bytes: &[u8]) -> Result<Vec<Grid>, Flaw> {
        let finder = &self.finder;
        let grids = file::grids(bytes, finder.options, finder.size, |grid| finder.fit(grid))?;
        grids.into_iter().map(|grid| Ok(finder.turned(&grid)?.unwrap_or(grid))).collect()
    }

    /// Where none has a table, the likeliest: reading it gives the fault.
    pub fn with_tables(&self, mut grids: Vec<Grid>) -> Result<Vec<Grid>, Flaw> {
        let finder = &self.finder;
        // A document has summaries beside its series, and they may have a "price" too.
        if grids.iter().any(|grid| grid.document.is_some() && finder.has_mapped_series(grid)) {
            grids.retain(|grid| finder.has_mapped_series(grid));
        }
        let (with_tables, others): (Vec<_>, Vec<_>) = grids.into_iter().partition(|grid| finder.has_table(grid));
        if !with_tables.is_empty() {
            return Ok(with_tables);
        }
        // A document's lists come with the longest first.
        let likeliest = others.into_iter().rev().max_by_key(|grid| grid.document.is_none().then(|| finder.fit(grid)));
        Ok(vec![likeliest.ok_or_else(|| Flaw::of_file("the workbook has no visible sheet."))?])
    }

    /// From each file's name, and those of its grids that have tables.
    pub fn forecast<'n>(
        &self,
        files: impl Iterator<Item = (&'n str, Result<Vec<Grid>, Flaw>)>,
    ) -> Result<TableForecast, Faults> {
        let (mut tables, mut faults) = (Vec::new(), Faults::default());
        for (name, grids) in files {
            for grid in grids.map_err(|flaw| report(name, flaw.into(), &mut faults)).unwrap_or_default() {
                let sheet = grid.sheet.as_ref().map(|sheet| format!(", sheet {}", quoted(sheet))).unwrap_or_default();
                let source = format!("{name}{sheet}");
                match self.table(source.clone(), &grid) {
                    Ok(table) => tables.push(table),
                    Err(flaws) => report(&source, flaws, &mut faults),
                }
            }
        }
        if !faults.is_empty() {
            return Err(faults);
        }
        let Finder { options, size, mappings, filters, .. } = &self.finder;
        let headers = || tables.iter().flat_map(|table| &table.headers).map(String::as_str);
        let stems: Vec<_> = headers().filter(|_| options.members.is_some()).map(without_member_number).collect();
        let names: Vec<_> = headers().chain(stems.iter().map(String::as_str)).collect();
        mappings
            .check_all_used(&names)
            .and_then(|()| filters.check_all_used(&names))
            .map_err(|detail| Faults::one(FaultCode::InvalidTable, "", detail))?;
        TableForecast::join(tables, options, size)
    }
}

fn checked_zone(name: &str) -> Result<TimeZone, String> {
    // A query string turns the plus of "+03:00" into a space.
    zone_named(name).or_else(|| zone_named(&name.replace(' ', "+"))).ok_or_else(|| {
        let names: Vec<_> = jiff::tz::db().available().collect();
        format!("There is no zone {}.{}", quoted(name), suggestion(name, names.iter().map(TimeZoneName::as_str)))
    })
}

fn checked_days(options: &TableOptions) -> Result<(Option<Date>, Pick), String> {
    let is_in_range = |day: &Date| (1..=9998).contains(&day.year());
    let first = options.date.as_deref().map(|text| {
        let day = text.parse().ok().filter(is_in_range);
        day.ok_or_else(|| format!("The date {} should be written like 2026-03-02.", quoted(text)))
    });
    match (first.transpose()?, options.days) {
        (first, None) => Ok((first, Pick::All)),
        (None, Some(_)) => {
            Err(format!("Days are picked from a date on: give {}.", options.spelt("date", "YYYY-MM-DD")))
        }
        (Some(first), Some(days)) => {
            let after = (1..4_000_000).contains(&days).then(|| first.checked_add(i64::from(days).days()).ok());
            let after = after.flatten().filter(is_in_range);
            let after = after
                .ok_or_else(|| format!("{days} days cannot be picked: give 1 or more, ending before the year 9999."))?;
            Ok((Some(first), Pick::Days { first, after }))
        }
    }
}
