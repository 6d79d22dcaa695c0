//! From files to the tables in them.

use jiff::civil::Date;
use jiff::tz::TimeZoneName;

use super::file::{self, Grid};
use super::flaw::{Flaw, report};
use super::layout::{Finder, Mappings, Plants};
use super::table::Table;
use super::time::{Whereabouts, zone_named};
use super::{TableForecast, TableOptions};
use crate::case::{Faults, SizeLimits, quoted, suggestion};

pub struct TableFile<'a> {
    /// What to call it in messages. Its kind is told by its bytes.
    pub name: &'a str,
    pub bytes: &'a [u8],
}

/// The forecast that these files make together. Each fault names its file, row and cause.
pub fn read_forecast(files: &[TableFile], options: &TableOptions, size: &SizeLimits) -> Result<TableForecast, Faults> {
    let plants = Plants::new(&options.plants);
    let (given, mappings) = check_options(options, &plants)?;
    let finder = Finder { options, plants, mappings };
    let (mut tables, mut faults) = (Vec::new(), Faults::default());
    for file in files {
        let grids = grids_with_tables(file, &finder, size).unwrap_or_else(|flaw| {
            report(file.name, flaw.into(), &mut faults);
            Vec::new()
        });
        for grid in grids {
            let sheet = grid.sheet.as_ref().map(|sheet| format!(", sheet {}", quoted(sheet))).unwrap_or_default();
            let source = format!("{}{sheet}", file.name);
            match Table::read(source.clone(), &grid, &finder, &given, size) {
                Ok(table) => tables.push(table),
                Err(flaws) => report(&source, flaws, &mut faults),
            }
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let headers: Vec<&str> = tables.iter().flat_map(|table| &table.headers).map(String::as_str).collect();
    finder.mappings.check_all_used(&headers).map_err(|detail| Faults::one("", detail))?;
    TableForecast::join(tables, options, size)
}

fn check_options(options: &TableOptions, plants: &Plants) -> Result<(Whereabouts, Mappings), Faults> {
    let zone = options.zone.as_deref().map(|name| {
        // A query string turns the plus of "+03:00" into a space.
        let zone = zone_named(name).or_else(|| zone_named(&name.replace(' ', "+")));
        zone.ok_or_else(|| {
            let names: Vec<_> = jiff::tz::db().available().collect();
            format!("There is no zone {}.{}", quoted(name), suggestion(name, names.iter().map(TimeZoneName::as_str)))
        })
    });
    let first_day = options.date.as_deref().map(|text| {
        let day = text.parse().ok().filter(|day: &Date| (1..=9998).contains(&day.year()));
        day.ok_or_else(|| format!("The date {} should be written like 2026-03-02.", quoted(text)))
    });
    let step = options.step_minutes.filter(|minutes| !(5..=1440).contains(minutes));
    let step = step.map(|minutes| format!("A step of {minutes} minutes is outside 5 to 1440."));
    let mappings = Mappings::parse(&options.columns, plants);
    match (zone.transpose(), first_day.transpose(), mappings, step) {
        (Ok(zone), Ok(first_day), Ok(mappings), None) => Ok((Whereabouts { zone, first_day }, mappings)),
        (zone, first_day, mappings, step) => {
            let mut faults = Faults::default();
            for detail in [zone.err(), first_day.err(), mappings.err(), step].into_iter().flatten() {
                faults.add("", detail);
            }
            Err(faults)
        }
    }
}

/// Where none has a table, the likeliest: reading it gives the fault.
fn grids_with_tables(file: &TableFile, finder: &Finder, size: &SizeLimits) -> Result<Vec<Grid>, Flaw> {
    let grids = file::grids(file.bytes, finder.options.sheet.as_deref(), size, |grid| finder.fit(grid))?;
    let (with_tables, others): (Vec<_>, Vec<_>) = grids.into_iter().partition(|grid| finder.has_table(grid));
    if !with_tables.is_empty() {
        return Ok(with_tables);
    }
    let likeliest = others.into_iter().rev().max_by_key(|grid| finder.fit(grid));
    Ok(vec![likeliest.ok_or_else(|| Flaw::of_file("the workbook has no visible sheet."))?])
}
