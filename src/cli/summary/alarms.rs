//! What an operator must not miss: unserved load, a reserve that is short, and broken limits.

use super::text::{number, step_label};
use crate::cli::output::printable;
use crate::dispatch::Outcome;
use crate::physics::Violation;
use crate::report::DispatchResult;

const MOST_VIOLATIONS_SHOWN: usize = 20;
const MOST_PERIODS_SHOWN: usize = 5;
/// Less than this, in MW or MWh, is the solver's tolerance.
pub const NOTICEABLE: f64 = 0.001;

/// A line for each, or nothing.
pub fn alarms(result: &DispatchResult) -> String {
    let Some(total) = result.energy.as_ref().map(|energy| &energy.total) else { return String::new() };
    let unserved = periods_unserved(result).map(|periods| {
        let peak_mw = result.system.unserved_mw.iter().copied().fold(0.0, f64::max);
        format!("UNSERVED LOAD: {} MWh, up to {} MW, in {periods}", amount(total.unserved_mwh), amount(peak_mw))
    });
    let reserve = total.reserve_short_mwh.filter(|&mwh| mwh > NOTICEABLE);
    let reserve = reserve.map(|mwh| format!("RESERVE SHORT: {} MWh less is held than is required", amount(mwh)));
    let broken = (result.outcome == Outcome::BestEffort)
        .then(|| "LIMITS BROKEN: no schedule was found that keeps them all".to_owned());
    [unserved, reserve, broken].into_iter().flatten().map(|line| alarm(&line)).collect()
}

pub fn alarm(line: &str) -> String {
    format!("!! {}\n", printable(line))
}

/// Never rounded to nothing.
pub fn amount(value: f64) -> String {
    number(value, if value < 1.0 { 3 } else { 1 })
}

pub fn violations(violations: &[Violation], outcome: Outcome) -> String {
    if violations.is_empty() {
        return String::new();
    }
    let title =
        if outcome == Outcome::BestEffort { "What the schedule breaks" } else { "The least that would have to give" };
    let shown = violations.iter().take(MOST_VIOLATIONS_SHOWN).map(|violation| printable(&violation.detail));
    let others = violations.len().saturating_sub(MOST_VIOLATIONS_SHOWN);
    let lines: Vec<_> = shown.chain((others > 0).then(|| format!("and {others} more: see --json"))).collect();
    format!("{title}:\n  {}\n", lines.join("\n  "))
}

/// Such as "3 steps from 03-02 18:00; 1 step from 03-02 22:00".
fn periods_unserved(result: &DispatchResult) -> Option<String> {
    let unserved_mw = &result.system.unserved_mw;
    let short: Vec<_> = (0..unserved_mw.len()).filter(|&step| unserved_mw[step] > NOTICEABLE).collect();
    let mut periods = short.chunk_by(|step, next| step + 1 == *next);
    let period = |steps: &[usize]| {
        format!("{} step{} from {}", steps.len(), if steps.len() == 1 { "" } else { "s" }, step_label(result, steps[0]))
    };
    let mut shown: Vec<_> = periods.by_ref().take(MOST_PERIODS_SHOWN).map(period).collect();
    shown.extend(Some(periods.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")));
    (!shown.is_empty()).then(|| shown.join("; "))
}
