//! What a cell by itself leaves open, and the other labels decide.

use std::collections::HashSet;

use super::{Label, MINUTES_A_DAY};

/// Afterwards every label without an ordinal has a clock.
pub fn settle_clocks(labels: &mut [Label]) {
    // In "2026-03-02 00:00-01:00", an interval's end moves on with its start, and an offset does not.
    let moves = || labels.windows(2).filter(|pair| pair[0].clock != pair[1].clock && pair[0].could_be_either);
    let same_lengths = moves().filter(|pair| pair[0].length == pair[1].length).count();
    let are_intervals = same_lengths > moves().filter(|pair| pair[0].offset == pair[1].offset).count();
    let (is_in_order, mut previous) = (is_in_order(labels), Label::default());
    for label in labels.iter_mut().filter(|label| label.ordinal.is_none()) {
        if label.could_be_either && are_intervals {
            label.offset = None;
        } else if label.could_be_either {
            label.length = None;
        }
        label.clock =
            Some(if is_in_order && ends_the_day(&previous, label) { MINUTES_A_DAY } else { label.clock.unwrap_or(0) });
        previous = *label;
    }
}

/// Numbers such as 0, 100, 200 or 0015, 0030 are times of day, since they do not count.
pub fn settle_clocks_without_colons(labels: &mut [Label]) {
    let is_clock = |number: i32| number <= 2400 && number % 100 < 60 && number % 5 == 0;
    let numbers = || labels.iter().map(|label| label.ordinal);
    if numbers().all(|number| number.is_some_and(is_clock)) && numbers().max() >= Some(Some(100)) {
        for label in labels {
            label.clock = label.ordinal.take().map(|number| 60 * (number / 100) + number % 100);
        }
    }
}

/// A day's last row may say 00:00 for 24:00.
fn ends_the_day(previous: &Label, label: &Label) -> bool {
    label.clock.unwrap_or(0) == 0
        && label.dates.is_some()
        && label.dates == previous.dates
        && previous.clock >= Some(22 * 60)
}

/// Whether each day's rows are together, and go back by no more than a change of the clocks.
fn is_in_order(labels: &[Label]) -> bool {
    let mut seen = HashSet::new();
    labels.chunk_by(|one, next| one.dates == next.dates).all(|day| {
        let but_last = &day[..day.len() - 1];
        seen.insert(day[0].dates)
            && but_last.windows(2).all(|pair| pair[1].clock.map(|clock| clock + 60) >= pair[0].clock)
    })
}
