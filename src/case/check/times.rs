//! When the horizon lies: its start, its zone and its local days.

use jiff::fmt::temporal::Pieces;
use jiff::tz::{TimeZone, TimeZoneName};
use jiff::{SignedDuration, Timestamp};

use super::Check;
use crate::case::{Calendar, FaultCode, Start, WarningCode, quoted, suggestion};

impl Check<'_> {
    pub(super) fn start(&mut self, steps: usize) -> Option<Start> {
        let text = self.request.start.as_deref()?;
        let length = SignedDuration::from_mins(steps as i64 * i64::from(self.request.step_minutes_or_default()));
        parse_instant(text, length)
            .map_err(|cause| {
                self.faults.add(FaultCode::InvalidValue, "/start", format!("start is {}, {cause}", quoted(text)));
            })
            .ok()
    }

    pub(super) fn zone(&mut self) -> Option<TimeZone> {
        let name = self.request.zone.as_deref()?;
        if self.request.start.is_none() {
            self.warnings.push(WarningCode::NoEffect.says("Without start there are no times, so zone has no effect."));
        }
        let zone = TimeZone::get(name).ok().filter(|zone| !zone.is_unknown());
        if zone.is_none() {
            let names: Vec<_> = jiff::tz::db().available().collect();
            let hint = suggestion(name, names.iter().map(TimeZoneName::as_str));
            let detail =
                format!("zone is {}, and should be an IANA name, such as \"Europe/Oslo\".{hint}", quoted(name));
            self.faults.add(FaultCode::InvalidValue, "/zone", detail);
        }
        zone
    }

    /// The steps that `days` stands for. None without `days`, and after a fault.
    pub(super) fn steps_of_days(&mut self, zone: Option<&TimeZone>) -> Option<usize> {
        let request = self.request;
        let days = request.days.filter(|_| self.faults.is_sound("/days"))?;
        if request.steps.is_some() {
            self.faults.add(FaultCode::Conflict, "/days", "Give steps or days, not both.");
            return None;
        }
        for (field, given) in [("start", &request.start), ("zone", &request.zone)] {
            if given.is_none() {
                let detail = format!("{field} is missing, and days needs it to tell when a day ends.");
                self.faults.add(FaultCode::MissingField, format!("/{field}"), detail);
            }
        }
        let start = parse_instant(request.start.as_deref()?, SignedDuration::ZERO).ok()?.instant;
        let step_minutes = Some(request.step_minutes_or_default()).filter(|_| self.faults.is_sound("/step_minutes"))?;
        let calendar = Calendar { start, step_minutes, zone: zone? };
        let Some((steps, midnight)) = calendar.step_after_days(0, days).zip(calendar.end_of_days(0, days)) else {
            self.faults.add(FaultCode::OutOfRange, "/days", format!("days is {days}, which ends after the year 9998."));
            return None;
        };
        let over_minutes = calendar.start_of(steps)?.duration_since(midnight).as_mins();
        if over_minutes > 0 {
            self.warnings.push(WarningCode::StepPastMidnight.says(format!(
                "Steps of {step_minutes} minutes do not end with the last day, so the last step runs {over_minutes} \
                 minutes into the next."
            )));
        }
        Some(steps)
    }
}

/// An instant, after which `length` must still be a date. The error ends the sentence "start is …, ".
pub fn parse_instant(text: &str, length: SignedDuration) -> Result<Start, &'static str> {
    const MALFORMED: &str = "and should be a time with an offset, such as \"2026-03-02T00:00:00+03:00\".";
    const TOO_FAR: &str = "and the horizon should lie between the years 1 and 9998.";
    let pieces = Pieces::parse(text).map_err(|_| MALFORMED)?;
    let time = pieces.time().ok_or(MALFORMED)?;
    let offset =
        pieces.to_numeric_offset().ok_or("which has no offset: end it with one, such as +03:00, or with Z.")?;
    if offset.seconds() % 60 != 0 || offset.seconds().abs() >= 24 * 3600 {
        return Err(MALFORMED);
    }
    let instant = offset.to_timestamp(pieces.date().to_datetime(time)).map_err(|_| TOO_FAR)?;
    let end: Timestamp = instant.checked_add(length).map_err(|_| TOO_FAR)?;
    if pieces.date().year() < 1 || offset.to_datetime(end).year() > 9998 {
        return Err(TOO_FAR);
    }
    Ok(Start { instant, offset })
}
