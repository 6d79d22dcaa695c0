//! Records that have a position in a period in place of a time, as in ENTSO-E's documents (IEC 62325).

use jiff::civil::Time;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::path::Paths;
use super::records::Record;
use super::search::Series;
use crate::case::quoted;
use crate::tables::TableOptions;
use crate::tables::file::{Budget, Cell};
use crate::tables::flaw::Flaw;
use crate::tables::time::zone_named;

/// Under this curve type a point holds until the next, or until the period ends.
const VARIABLE_BLOCKS: &str = "A03";
const A_DAY: SignedDuration = SignedDuration::from_hours(24);
/// A document gives its days in UTC, and does not name their zone. These are the clocks of Europe's markets.
const MARKET_ZONES: [&str; 4] = ["UTC", "CET/CEST", "EET/EEST", "WET/WEST"];

struct Period {
    start: Timestamp,
    step: SignedDuration,
    /// None where it has no end.
    steps: Option<i32>,
    /// Where a step is a calendar day, the zone of the calendar.
    zone: Option<TimeZone>,
}

/// Puts each point's interval in place of its position. A series of another kind stays as it is.
pub fn give_times(
    series: &mut Series,
    paths: &mut Paths,
    options: &TableOptions,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    let fact = |name: &str| Some(series.facts.iter().find(|fact| paths.last_name(fact.path) == name)?.value.written());
    let position = series.records[0].iter().map(|(path, _)| *path).find(|path| paths.last_name(*path) == "position");
    let (Some(position), Some(start), Some(resolution)) = (position, fact("start"), fact("resolution")) else {
        return Ok(());
    };
    let period = Period::new(&start, fact("end").as_deref(), &resolution, options)?;
    let holds = fact("curveType").is_some_and(|kind| kind == VARIABLE_BLOCKS);

    let numbered = |mut record: Record| {
        let cell = record.iter().position(|(path, _)| *path == position).map(|at| record.remove(at).1);
        let number = cell.and_then(|cell| cell.written().parse::<i32>().ok());
        let number = number.filter(|&number| (1..=period.steps.unwrap_or(i32::MAX - 1)).contains(&number));
        let outside =
            || Flaw::of_file(format!("a point of the period from {} has no position within it.", period.start));
        Ok((number.ok_or_else(outside)?, record))
    };
    let mut points = std::mem::take(&mut series.records).into_iter().map(numbered).collect::<Result<Vec<_>, Flaw>>()?;
    points.sort_by_key(|(number, _)| *number);

    let time = paths.child(series.path, "time");
    for (index, (first, values)) in points.iter().enumerate() {
        let before_next = points.get(index + 1).map(|(next, _)| next - 1).or(period.steps);
        for number in *first..=before_next.filter(|_| holds).unwrap_or(*first).max(*first) {
            let record: Record = [(time, period.interval(number)?)].into_iter().chain(values.iter().cloned()).collect();
            // A point's own values are counted already.
            record
                .iter()
                .take(if number == *first { 0 } else { usize::MAX })
                .try_for_each(|(_, cell)| budget.take(cell))?;
            series.records.push(record);
        }
    }
    Ok(())
}

impl Period {
    fn new(start: &str, end: Option<&str>, resolution: &str, options: &TableOptions) -> Result<Self, Flaw> {
        let instant = |text: &str| {
            let unreadable =
                |_| format!("a period's start or end is {}, and not like 2026-03-01T23:00Z.", quoted(text));
            text.parse::<Timestamp>().map_err(unreadable).map_err(Flaw::of_file)
        };
        let step = if resolution == "P1D" { Some(A_DAY) } else { resolution.parse().ok() };
        let step = step.filter(|step| (5..=1440).contains(&step.as_mins())).ok_or_else(|| {
            Flaw::of_file(format!("the resolution is {}, and a step is 5 to 1440 minutes.", quoted(resolution)))
        })?;
        let (start, end) = (instant(start)?, end.map(instant).transpose()?);
        // Rounded, since a day of 23 hours is a step too.
        let steps =
            end.map(|end| (end.duration_since(start).as_secs_f64() / step.as_secs_f64()).round().min(1e9) as i32);
        if resolution != "P1D" {
            return Ok(Self { start, step, steps, zone: None });
        }
        let has_these_days = |zone: &TimeZone| {
            [start].into_iter().chain(end).all(|edge| zone.to_datetime(edge).time() == Time::midnight())
        };
        let zone = options.zone.as_deref().into_iter().chain(MARKET_ZONES).filter_map(zone_named).find(has_these_days);
        if zone.is_none() && end.is_some_and(|end| end.duration_since(start).as_secs() % A_DAY.as_secs() != 0) {
            let way_out = options.spelt("zone", "NAME");
            return Err(Flaw::of_file(format!(
                "the clocks change within the days from {start}. Give {way_out} with the zone of those days."
            )));
        }
        Ok(Self { start, step, steps, zone })
    }

    fn edge(&self, steps: i32) -> Option<String> {
        let Some(zone) = &self.zone else {
            return Some(self.start.checked_add(self.step * steps).ok()?.strftime("%Y-%m-%dT%H:%MZ").to_string());
        };
        let midnight = zone.to_datetime(self.start).checked_add(A_DAY * steps).ok()?;
        let edge = zone.to_timestamp(midnight).ok()?;
        Some(edge.display_with_offset(zone.to_offset(edge)).to_string())
    }

    fn interval(&self, number: i32) -> Result<Cell, Flaw> {
        let edges = self.edge(number - 1).zip(self.edge(number));
        let (from, to) = edges.ok_or_else(|| Flaw::of_file("a point is past the year 9998."))?;
        Ok(Cell::Text(format!("{from} - {to}")))
    }
}
