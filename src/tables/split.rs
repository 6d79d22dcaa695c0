//! Longer steps split into shorter ones, over which each value is held.

use std::iter::repeat_n;

use super::TableOptions;
use super::table::Table;
use super::time::Span;
use crate::case::WarningCode;

impl Table {
    /// The error is a sentence about a step that is no whole number of the shorter ones.
    pub fn steps_once_split(&self, minutes: Option<u32>, options: &TableOptions) -> Result<usize, String> {
        let Some((own, minutes)) = self.step_minutes.zip(minutes) else { return Ok(self.steps) };
        let stays = own == minutes && !self.step_changes;
        let fits = |span: &&Span| {
            if stays { span.minutes_kept == span.minutes } else { span.minutes_kept.is_multiple_of(minutes) }
        };
        let (source, way_out) = (&self.source, options.spelt("split_minutes", "N"));
        match self.spans.iter().find(|span| !fits(span)) {
            None if stays => Ok(self.steps),
            None => Ok(self.spans.iter().map(|span| (span.minutes_kept / minutes) as usize).sum()),
            Some(Span { minutes: whole, minutes_kept }) if minutes_kept < whole => Err(format!(
                "{source}: the days begin or end within a step of {own} minutes, of which they have {minutes_kept}. \
                 Give {way_out} with a length that divides both."
            )),
            Some(Span { minutes: whole, .. }) => Err(format!(
                "{source}: a step of {whole} minutes is no whole number of steps of {minutes}. \
                 Give {way_out} with a length that divides every step."
            )),
        }
    }

    /// Once `steps_once_split` has found that they fit.
    pub fn split(&mut self, minutes: Option<u32>) {
        let Some((own, minutes)) =
            self.step_minutes.zip(minutes).filter(|(own, minutes)| own != minutes || self.step_changes)
        else {
            return;
        };
        for column in &mut self.columns {
            let held = column.values.iter().zip(&self.spans).flat_map(|(&value, span)| {
                // A day's energy is spread over the 23 or 25 hours that the day really has.
                let scale = if column.unit.is_energy { f64::from(own) / f64::from(span.minutes) } else { 1.0 };
                repeat_n(value * scale, (span.minutes_kept / minutes) as usize)
            });
            column.values = held.collect();
        }
        let step = if self.step_changes { "longer step".to_owned() } else { format!("step of {own} minutes") };
        self.warnings.push(
            WarningCode::TableTimes
                .says(format!("{}: each {step} is split into steps of {minutes}, and its value is held.", self.source)),
        );
    }
}
