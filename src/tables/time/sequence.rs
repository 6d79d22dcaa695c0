//! From what the clock on the wall said in each row to steps that follow each other without a gap.

use jiff::civil::{DateTime, Time};
use jiff::tz::{AmbiguousOffset, Offset};
use jiff::{SignedDuration, Timestamp};

use super::lengths::nominal;
use super::{MINUTES_A_DAY, Pick, Span, Timeline};
use crate::case::Start;
use crate::tables::flaw::Flaw;
use crate::tables::options::TimeMarks;

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// Among the data rows.
    pub index: usize,
    pub at: DateTime,
    pub offset: Option<Offset>,
    /// How long its step is, where that need not be the table's usual one.
    pub minutes: Option<i32>,
}

/// A row, placed in time. Instants are in UTC where neither the table nor the user names a zone.
#[derive(Clone, Copy)]
pub struct Step {
    pub mark: Mark,
    pub start: Timestamp,
    pub end: Timestamp,
    pub offset: Offset,
    /// A local day has 1440, however long it is.
    minutes: i32,
    /// It is in the hour that the clocks repeat, and only its place among the rows says in which pass.
    rests_on_order: bool,
}

/// One way to read the rows that holds up.
pub struct Run {
    /// Of the data rows that are steps, in the order of time.
    pub indices: Vec<usize>,
    pub spans: Vec<Span>,
    pub shortest_step_minutes: i32,
    pub step_changes: bool,
    pub start: Start,
    pub end: Start,
}

impl Timeline<'_> {
    /// Two runs where the first row is in the hour that the clocks go through twice, and otherwise one.
    pub(super) fn runs(&self, marks: &[Mark], step_minutes: i32, marks_what: TimeMarks) -> Vec<Result<Run, Flaw>> {
        let mut marks = marks.to_vec();
        let direction = |pair: &[Mark]| self.rough_instant(&pair[1]).cmp(&self.rough_instant(&pair[0])) as i64;
        if marks.windows(2).map(direction).sum::<i64>() < 0 {
            marks.reverse();
        }
        let starts_in_fold =
            marks.first().is_some_and(|mark| matches!(self.offsets(mark), AmbiguousOffset::Fold { .. }));
        let passes: &[bool] = if starts_in_fold { &[false, true] } else { &[false] };
        let run = |&second_pass| self.run(self.steps(&marks, step_minutes, marks_what, second_pass)?);
        passes.iter().map(run).collect()
    }

    /// To within a change of the clocks.
    pub(super) fn rough_instant(&self, mark: &Mark) -> Timestamp {
        let (AmbiguousOffset::Unambiguous { offset }
        | AmbiguousOffset::Gap { before: offset, .. }
        | AmbiguousOffset::Fold { before: offset, .. }) = self.offsets(mark);
        offset.to_timestamp(mark.at).unwrap_or(Timestamp::MAX)
    }

    fn offsets(&self, mark: &Mark) -> AmbiguousOffset {
        match (mark.offset, &self.zone) {
            (None, Some(zone)) => zone.to_ambiguous_timestamp(mark.at).offset(),
            (offset, _) => AmbiguousOffset::Unambiguous { offset: offset.unwrap_or(Offset::UTC) },
        }
    }

    fn steps(&self, marks: &[Mark], usual: i32, marks_what: TimeMarks, second_pass: bool) -> Result<Vec<Step>, Flaw> {
        let flag_of_second_pass = self.flag_of_second_pass(marks);
        let (mut steps, mut previous) = (Vec::with_capacity(marks.len()), None);
        for &mark in marks {
            let length = SignedDuration::from_mins(mark.minutes.unwrap_or(usual).into());
            let minutes = mark.minutes.map_or(usual, nominal);
            let out_of_range = |_| self.out_of_range(mark.index);
            let (offset, is_in_fold) = match self.offsets(&mark) {
                AmbiguousOffset::Unambiguous { offset } => (offset, false),
                // Exports keep an empty row for the hour that is skipped.
                AmbiguousOffset::Gap { .. } if self.is_blank[mark.index] => continue,
                // Even far from the days that are picked, this shows that the table is not in this zone.
                AmbiguousOffset::Gap { .. } => return Err(self.skipped_time(&mark)),
                AmbiguousOffset::Fold { before, after } => {
                    let first_pass = before.to_timestamp(mark.at).map_err(out_of_range)?;
                    let by_flag = flag_of_second_pass.map(|flag| self.labels[mark.index].is_flagged == flag);
                    let by_order = previous.map_or(second_pass, |instant| first_pass <= instant);
                    (if by_flag.unwrap_or(by_order) { after } else { before }, true)
                }
            };
            let instant = offset.to_timestamp(mark.at).map_err(out_of_range)?;
            previous = Some(instant);
            let start = if marks_what == TimeMarks::End { instant.checked_sub(length) } else { Ok(instant) };
            let start = start.map_err(out_of_range)?;
            let end =
                self.end_of_local_day(start, minutes).map_or(start.checked_add(length), Ok).map_err(out_of_range)?;
            let rests_on_order = is_in_fold && flag_of_second_pass.is_none();
            steps.push(Step { mark, start, end, offset, minutes, rests_on_order });
        }
        Ok(steps)
    }

    /// A flag that is set on ordinary rows too means summer time, which is the first pass.
    fn flag_of_second_pass(&self, marks: &[Mark]) -> Option<bool> {
        let mut flagged = marks.iter().filter(|mark| self.labels[mark.index].is_flagged).peekable();
        flagged.peek()?;
        Some(flagged.all(|mark| matches!(self.offsets(mark), AmbiguousOffset::Fold { .. })))
    }

    /// A day of 23 hours is still one step.
    fn end_of_local_day(&self, start: Timestamp, step_minutes: i32) -> Option<Timestamp> {
        let zone = self.local_zone.as_ref().filter(|_| step_minutes == MINUTES_A_DAY)?;
        let day = zone.to_datetime(start).date();
        let midnight = |day: jiff::civil::Date| zone.to_timestamp(day.to_datetime(Time::midnight())).ok();
        midnight(day.tomorrow().ok()?).filter(|_| midnight(day) == Some(start))
    }

    fn run(&self, mut steps: Vec<Step>) -> Result<Run, Flaw> {
        let picked = self.keep_picked(&mut steps)?;
        if self.labels[0].dates.is_some() && !steps.is_sorted_by_key(|step| step.start) {
            if let Some(step) = steps.iter().find(|step| step.rests_on_order && self.pick != Pick::Survey) {
                let cause = "comes twice, as the clocks go back, and the rows are out of order, so nothing says which is \
                             first. Sort the rows, or give times with an offset.";
                return Err(self.flaw(step.mark.index, format!("{} {cause}", self.shown(&step.mark))));
            }
            steps.sort_by_key(|step| step.start);
        }
        for index in (1..steps.len()).filter(|_| self.pick != Pick::Survey) {
            self.check_step(&steps[index - 1], &steps[index])?;
            steps[index - 1].end = steps[index].start;
        }
        let (first, last) =
            steps.first().zip(steps.last()).ok_or_else(|| self.flaw(0, "there is no row with values."))?;
        let change = steps.windows(2).find(|pair| pair[0].minutes != pair[1].minutes);
        let shortest_step_minutes = steps.iter().map(|step| step.minutes).fold(first.minutes, i32::min);
        if let (Some([earlier, later]), None, false) = (change, self.options.split_minutes, self.pick == Pick::Survey) {
            return Err(self.change_of_step(earlier, later, shortest_step_minutes));
        }
        let [from, until] = picked.unwrap_or([first.start, last.end]);
        let minutes = |from: Timestamp, until: Timestamp| until.duration_since(from).as_mins() as u32;
        let span = |step: &Step| Span {
            minutes: minutes(step.start, step.end),
            minutes_kept: minutes(step.start.max(from), step.end.min(until)),
        };
        Ok(Run {
            indices: steps.iter().map(|step| step.mark.index).collect(),
            spans: steps.iter().map(span).collect(),
            shortest_step_minutes,
            step_changes: change.is_some(),
            start: Start { instant: from, offset: first.offset },
            end: Start { instant: until, offset: last.offset },
        })
    }

    fn check_step(&self, earlier: &Step, later: &Step) -> Result<(), Flaw> {
        let (minutes, step) = (later.start.duration_since(earlier.start).as_mins(), i64::from(earlier.minutes));
        let is_next_day = earlier.minutes == MINUTES_A_DAY
            && later.mark.at.duration_since(earlier.mark.at).as_mins() == step
            && (minutes - step).abs() <= 60;
        if minutes == step || later.start == earlier.end || is_next_day {
            return Ok(());
        }
        let (this, last, row) =
            (self.shown(&later.mark), self.shown(&earlier.mark), self.rows[earlier.mark.index].number);
        let cause = match minutes {
            0 => format!("{this} is a duplicate of row {row}."),
            ..0 => format!("{this} follows {last} in row {row}: it is a duplicate, or out of order."),
            _ if minutes % step == 0 => {
                let missing = minutes / step - 1;
                format!(
                    "there is a gap between {last} and {this}. Steps of {step} minutes that are missing: {missing}."
                )
            }
            _ => format!("{this} is {minutes} minutes after {last}, and the other steps are {step} minutes."),
        };
        let is_an_hour_out = (minutes - step).abs() == 60 && later.mark.offset.is_none();
        Err(self.flaw(later.mark.index, cause + &if is_an_hour_out { self.clock_change_hint() } else { String::new() }))
    }

    fn change_of_step(&self, earlier: &Step, later: &Step, shortest: i32) -> Flaw {
        let (from, to, time) = (earlier.minutes, later.minutes, self.shown(&later.mark));
        let way_out = self.options.spelt("split_minutes", &shortest.to_string());
        let hint = if (from - to).abs() == 60 { self.clock_change_hint() } else { String::new() };
        let advice = format!("To hold each value over shorter steps, give {way_out}.{hint}");
        self.flaw(later.mark.index, format!("the step changes from {from} to {to} minutes at {time}. {advice}"))
    }

    fn skipped_time(&self, mark: &Mark) -> Flaw {
        let (time, way_out) = (self.shown(mark), self.options.spelt("column", "time (UTC+1)=HEADER"));
        let advice = format!("If the table keeps one offset all year, name it, as in {way_out}.");
        self.flaw(mark.index, format!("{time} does not exist in this zone: the clocks skip it. {advice}"))
    }

    fn shown(&self, mark: &Mark) -> String {
        mark.at.strftime(if self.has_dates() { "%Y-%m-%d %H:%M" } else { "%H:%M" }).to_string()
    }
}
