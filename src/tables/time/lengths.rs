//! How long each row's step is. A market may change its step, and a forecast may have longer ones further ahead.

use std::collections::BTreeMap;

use jiff::SignedDuration;

use super::sequence::Mark;
use super::{MINUTES_A_DAY, Pick, Timeline};
use crate::tables::options::TimeMarks;

/// Fewer equal distances in a row than this are gaps, and no other step.
const FEWEST_STEPS_ALIKE: usize = 3;

impl Timeline<'_> {
    /// Of the intervals, or else between rows that are next to each other in time.
    pub(super) fn usual_step(&self, marks: &[Mark]) -> Option<i32> {
        let of_intervals = commonest(self.labels.iter().filter_map(|label| label.length).map(nominal));
        of_intervals.or_else(|| commonest(self.in_order(marks).1.into_iter().filter(|&minutes| minutes > 0)))
    }

    pub(super) fn has_intervals(&self) -> bool {
        self.labels.iter().any(|label| label.length.is_some())
    }

    /// Gives the marks their own lengths, as far as the rows show any.
    pub(super) fn give_lengths(&self, marks: &mut [Mark], marks_what: TimeMarks) {
        if self.step_option().is_some() {
            return;
        } else if self.has_intervals() {
            return self.give_lengths_of_intervals(marks);
        }
        let (order, distances) = self.in_order(marks);
        let length_of = |alike: &[i32]| Some(alike[0]).filter(|&m| alike.len() >= FEWEST_STEPS_ALIKE && is_a_step(m));
        let lengths = distances.chunk_by(i32::eq).flat_map(|alike| alike.iter().map(|_| length_of(alike)));
        // The first end, or the last start, has no distance of its own.
        let first = (marks_what == TimeMarks::End).then_some(None);
        let lengths: Vec<_> = first.into_iter().chain(lengths).chain([None]).collect();
        let mut latest = lengths.iter().copied().flatten().next();
        if lengths.iter().flatten().all(|&length| Some(length) == latest) {
            return;
        }
        for (at, length) in order.into_iter().zip(lengths) {
            latest = length.or(latest);
            marks[at].minutes = latest;
        }
    }

    /// Where the clocks change, an interval such as "01:00 - 03:00" is as long as the one before it.
    fn give_lengths_of_intervals(&self, marks: &mut [Mark]) {
        let mut latest = None;
        for mark in marks {
            let start = self.rough_instant(mark);
            let keeps_its_clock = |minutes: &i32| {
                let end = start.saturating_add(SignedDuration::from_mins((*minutes).into())).unwrap_or(start);
                self.zone.as_ref().is_none_or(|zone| zone.to_offset(start) == zone.to_offset(end))
            };
            mark.minutes = match self.labels[mark.index].length.filter(|&minutes| is_a_step(nominal(minutes))) {
                Some(minutes) if keeps_its_clock(&minutes) => Some(minutes),
                Some(_) => latest,
                None => None,
            };
            latest = mark.minutes.map(nominal);
        }
    }

    /// Rows that are further apart on the days picked than elsewhere may as well have gaps between them.
    pub(super) fn warning_of_longer_steps(&self, minutes: i32, usual: i32) -> Option<String> {
        (minutes > usual && self.pick != Pick::Survey && !self.has_intervals()).then(|| {
            format!("the rows that were read are steps of {minutes} minutes, and the table's others of {usual}.")
        })
    }

    /// The marks' places in the order of time, and the minutes from each to the next. A day is a day even when the
    /// clocks change.
    fn in_order(&self, marks: &[Mark]) -> (Vec<usize>, Vec<i32>) {
        let mut times: Vec<_> =
            marks.iter().enumerate().map(|(place, mark)| (self.rough_instant(mark), mark.at, place)).collect();
        times.sort_unstable();
        let distances = times.windows(2).map(|pair| match pair[1].1.duration_since(pair[0].1).as_mins() {
            1440 => MINUTES_A_DAY,
            _ => pair[1].0.duration_since(pair[0].0).as_mins().min(1_000_000_000) as i32,
        });
        (times.iter().map(|(.., place)| *place).collect(), distances.collect())
    }
}

pub fn is_a_step(minutes: i32) -> bool {
    (5..=MINUTES_A_DAY).contains(&minutes)
}

/// A day of 23 or 25 hours is a step of a day.
pub fn nominal(minutes: i32) -> i32 {
    if (minutes - MINUTES_A_DAY).abs() <= 60 { MINUTES_A_DAY } else { minutes }
}

/// Of those that are equally common, the least.
fn commonest(values: impl Iterator<Item = i32>) -> Option<i32> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0_usize) += 1;
    }
    counts.into_iter().rev().max_by_key(|(_, count)| *count).map(|(value, _)| value)
}
