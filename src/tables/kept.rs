//! Which of the tables' steps a request keeps, and which it only looks ahead with.

use serde_json::{Map, Value};

use super::{TableForecast, TableOptions};
use crate::case::{Calendar, Extent, MINUTES_A_DAY, WarningCode};
use crate::study::Kind;

impl TableForecast {
    /// Whether the request's own `days` or `steps` stand. If so, the tables end with its lookahead.
    pub(super) fn keep_own_length(
        &mut self,
        kind: Kind,
        request: &mut Map<String, Value>,
        options: &TableOptions,
        step_has_changed: bool,
    ) -> bool {
        let own = Extent::of(request);
        let ahead = if kind == Kind::Dispatch { own.lookahead_steps } else { 0 };
        if own.days.is_some() {
            if let Some((kept, calendar)) = own.kept_steps().zip(own.calendar()) {
                self.end_after(kept + ahead, calendar);
            }
            return true;
        }
        let Some(steps) = own.steps.filter(|_| ahead > 0 && !step_has_changed) else { return false };
        let Some(kept) = self
            .as_local_days(steps, &own, options)
            .or(Some(steps).filter(|&steps| (steps..=steps + ahead).contains(&self.steps)))
        else {
            return false;
        };
        request.insert("steps".to_owned(), kept.into());
        self.steps = self.steps.min(kept + ahead);
        true
    }

    /// Steps that make whole days of 24 hours, from a midnight on, mean so many local days. None unless the tables have
    /// those days, and by the wall clock end within the lookahead.
    fn as_local_days(&self, steps: usize, own: &Extent, options: &TableOptions) -> Option<usize> {
        let (step_minutes, day_minutes) = (u64::from(own.step_minutes), u64::from(MINUTES_A_DAY));
        let minutes = steps as u64 * step_minutes;
        let days = u32::try_from(minutes / day_minutes).ok().filter(|_| minutes.is_multiple_of(day_minutes))?;
        if options.days == Some(days) {
            return Some(self.steps);
        }
        let calendar = own.calendar().filter(|calendar| calendar.end_of_days(0, 0) == Some(calendar.start))?;
        let midnight = calendar.zone.to_datetime(calendar.start).start_of_day();
        let by_the_clock = calendar.zone.to_datetime(calendar.start_of(self.steps)?).duration_since(midnight);
        let ends_within = by_the_clock.as_mins() as u64 <= minutes + own.lookahead_steps as u64 * step_minutes;
        calendar.step_after_days(0, days).filter(|&kept| kept <= self.steps && ends_within)
    }

    /// The rest of the day in which the plan ends is left out without a word, since tables come in whole days.
    fn end_after(&mut self, steps: usize, calendar: Calendar) {
        if calendar.step_after_days(steps - 1, 1).is_some_and(|next_day| next_day < self.steps) {
            self.warn(WarningCode::TableTimes.says(format!(
                "The tables have {} steps. The request's days, with any lookahead, take only the first {steps}.",
                self.steps
            )));
        }
        self.steps = self.steps.min(steps);
    }
}

pub(super) fn shorten_lists(series: &mut Value, steps: usize) {
    match series {
        Value::Array(list) => list.truncate(steps),
        Value::Object(fields) => fields.values_mut().for_each(|series| shorten_lists(series, steps)),
        _ => {}
    }
}
