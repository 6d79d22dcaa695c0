//! The largest size that passes a trial, by bisection. A trial is a simulation that ends at its first failure.

use std::ops::Range;

use indexmap::IndexSet;

use super::result::Trial;
use crate::case::{Case, Warning, figure};
use crate::dispatch::{Outcome, SolveError, Stop, Termination};
use crate::physics::Schedule;
use crate::report::round;
use crate::study::Control;
use crate::study::simulate::{Period, Rolling};

/// What is scaled, and what makes it too large.
pub trait Question {
    /// No larger size can pass, and the sentence that says why.
    fn ceiling(&self, case: &Case) -> (f64, &'static str);

    fn resize(&self, case: &mut Case, mw: f64);

    /// Why a size fails, judged as each window is added: the end of the sentence "At 600 MW, …".
    fn failure(&mut self, case: &Case, schedule: &Schedule, new: Range<usize>) -> Option<String>;
}

pub struct Search<'a> {
    pub period: &'a Period,
    control: &'a Control,
    stop: Stop,
    tolerance_mw: f64,
    /// The questions answered, and all there are.
    questions: (usize, usize),
    pub outcome: Outcome,
    /// The worst of any trial.
    pub termination: Termination,
    pub warnings: IndexSet<Warning>,
    pub lp_count: usize,
}

pub struct Found {
    /// The largest trial that passed.
    pub best: Option<Trial>,
    pub limited_by: String,
    pub trials: Vec<Trial>,
}

enum Verdict {
    Passed {
        curtailed_share: Option<f64>,
        warnings: Vec<Warning>,
    },
    TooLarge(String),
    /// The plants must give more than the load takes.
    TooSmall(String),
    OutOfTime,
}

impl<'a> Search<'a> {
    pub fn new(period: &'a Period, control: &'a Control, tolerance_mw: f64, questions: usize) -> Self {
        let stop = control.stop.within(period.case.options.time_limit);
        let (outcome, termination, warnings) = (Outcome::Optimal, Termination::Converged, IndexSet::new());
        Self {
            period,
            control,
            stop,
            tolerance_mw,
            questions: (0, questions),
            outcome,
            termination,
            warnings,
            lp_count: 0,
        }
    }

    /// Tries the ceiling, which often passes, and then whole multiples of the tolerance below it, down to `least_mw`.
    pub fn largest(&mut self, question: &mut impl Question, least_mw: f64) -> Result<Found, SolveError> {
        let (ceiling_mw, why) = question.ceiling(&self.period.case);
        let mut found = Found { best: None, limited_by: why.to_owned(), trials: Vec::new() };
        // The multiples that are still open lie between these two.
        let (mut low, mut high) =
            ((least_mw / self.tolerance_mw).ceil() - 1.0, (ceiling_mw / self.tolerance_mw).ceil());
        let most_trials = (high - low).max(1.0).log2().ceil() + 1.0;
        let (mut period, mut best_warnings, mut multiple) = (self.period.clone(), Vec::new(), high);
        while multiple > low {
            let mw = round(multiple * self.tolerance_mw).min(ceiling_mw);
            question.resize(&mut period.case, mw);
            let trials_done = found.trials.len() as f64;
            let mut trial = Trial { mw: round(mw), passed: false, curtailed_share: None };
            let at_this_size = |cause: String| format!("At {} MW, {cause}.", figure(mw));
            match self.try_out(&period, question, |fraction| (trials_done + fraction) / most_trials)? {
                Verdict::Passed { curtailed_share, warnings } => {
                    trial = Trial { passed: true, curtailed_share, ..trial };
                    (low, found.best, best_warnings) = (multiple, Some(trial), warnings);
                }
                Verdict::TooSmall(cause) if found.best.is_none() => {
                    (low, found.limited_by) = (multiple, at_this_size(cause));
                }
                Verdict::TooLarge(cause) | Verdict::TooSmall(cause) => {
                    (high, found.limited_by) = (multiple, at_this_size(cause));
                }
                Verdict::OutOfTime => {
                    "The time limit ended the search.".clone_into(&mut found.limited_by);
                    break;
                }
            }
            found.trials.push(trial);
            multiple = low.midpoint(high).floor();
        }
        let outcome = match (found.best.is_some(), multiple > low) {
            (true, false) => Outcome::Optimal,
            (true, true) => Outcome::Feasible,
            (false, false) => Outcome::Infeasible,
            (false, true) => Outcome::Undetermined,
        };
        self.outcome = self.outcome.max(outcome);
        self.warnings.extend(best_warnings);
        self.questions.0 += 1;
        Ok(found)
    }

    /// `of_the_question` turns the fraction of this trial that is done into that of all the question's trials.
    fn try_out(
        &mut self,
        period: &Period,
        question: &mut impl Question,
        of_the_question: impl Fn(f64) -> f64,
    ) -> Result<Verdict, SolveError> {
        let (case, mut rolling, mut failure) = (&period.case, Rolling::new(period), None);
        while failure.is_none()
            && let Some(new) = rolling.advance(&self.stop)?
        {
            failure = question.failure(case, &rolling.schedule, new);
            let done = self.questions.0 as f64 + of_the_question(rolling.fraction_solved());
            (self.control.progress)(done / self.questions.1 as f64);
        }
        self.lp_count += rolling.lp_count();
        self.termination = self.termination.max(rolling.termination);
        Ok(match (failure, rolling.violations.first()) {
            // What a search that was cut short leaves wanting says nothing of the size.
            _ if rolling.termination == Termination::TimeLimit => Verdict::OutOfTime,
            (Some(failure), _) => Verdict::TooLarge(failure),
            _ if rolling.is_complete() => {
                let solar_mw: f64 = case.solar_mw.iter().sum();
                let share = rolling.schedule.curtailed_mw.iter().sum::<f64>() / solar_mw;
                Verdict::Passed {
                    curtailed_share: (solar_mw > 0.0).then(|| round(share)),
                    warnings: rolling.warnings_with_shortfalls(),
                }
            }
            // With shortfall allowed, only too small a load can stand in the way.
            (_, Some(first)) if first.constraint == "load_mw" => Verdict::TooSmall(first.detail.clone()),
            (_, Some(first)) => Verdict::TooLarge(first.detail.clone()),
            (_, None) => Verdict::TooLarge("no schedule was found".to_owned()),
        })
    }
}
