//! Outages by date, as the steps that they touch.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;

use jiff::{SignedDuration, Timestamp};

use super::horizon::Horizon;
use super::times::parse_instant;
use super::{Check, Kind, Site};
use crate::case::{FaultCode, WarningCode, quoted};

/// By plant or unit: the steps of each outage, and the power that is left in MW. The earliest come first.
#[derive(Default)]
pub struct Outages<'a>(HashMap<&'a str, Vec<(Range<usize>, f64)>>);

impl Outages<'_> {
    /// The most power in each step, infinite outside the outages. Empty if there are none.
    pub fn max_power_mw(&self, id: &str, steps: usize) -> Vec<f64> {
        let Some(outages) = self.0.get(id) else { return Vec::new() };
        // Those that have begun, the least power on top. Powers are not negative, so their bits sort as they do.
        let (mut coming, mut begun) = (outages.iter().peekable(), BinaryHeap::new());
        let in_step = |step: usize| {
            while let Some((touched, left_mw)) = coming.next_if(|(touched, _)| touched.start <= step) {
                begun.push((Reverse(left_mw.abs().to_bits()), touched.end));
            }
            while begun.peek().is_some_and(|&(_, end)| end <= step) {
                begun.pop();
            }
            begun.peek().map_or(f64::INFINITY, |&(Reverse(bits), _)| f64::from_bits(bits))
        };
        (0..steps).map(in_step).collect()
    }
}

impl<'a> Check<'a> {
    pub(super) fn outages(&mut self, horizon: &Horizon) -> Outages<'a> {
        let (given, mut outages) = (self.request.outages.as_deref().unwrap_or_default(), Outages::default());
        if !given.is_empty() && self.request.start.is_none() {
            self.faults.add(FaultCode::MissingField, "/start", "start is missing, and the dates of outages need it.");
        }
        let mut outside = Vec::new();
        for (index, outage) in given.iter().enumerate() {
            let site = Site::of(&outage.id, format!("/outages/{index}"));
            self.roster.find(&outage.id, Kind::MACHINE, || site.pointer_to("id"), self.faults);
            let instants = (self.instant(&site, "from", &outage.from), self.instant(&site, "until", &outage.until));
            let (Some(from), Some(until)) = instants else { continue };
            if until <= from {
                let detail =
                    format!("until is {}, and should be after from, {}.", quoted(&outage.until), quoted(&outage.from));
                site.fault(FaultCode::Conflict, "until", &detail, self.faults);
            } else if let Some(touched) = steps_touched(horizon, from, until) {
                outages.0.entry(&outage.id).or_default().push((touched, outage.max_power_mw.unwrap_or(0.0)));
            } else {
                outside.push((until, outage));
            }
        }
        // One sentence, since a request may carry a whole calendar. It names the outage that is nearest in time.
        if let Some(start) = horizon.start.as_ref().map(|start| start.instant)
            && let Some((until, nearest)) = outside.iter().min_by_key(|(until, _)| until.duration_since(start).abs())
        {
            let (verb, time, side) = if *until <= start {
                ("ended", &nearest.until, "before this plan, in which it may run")
            } else {
                ("begins", &nearest.from, "after this plan")
            };
            let others = match outside.len() {
                1 => String::new(),
                count => format!(" In all, {count} outages lie outside it."),
            };
            let sentence = format!("its outage {verb} at {time}, {side}.{others}");
            self.warnings.push(WarningCode::NoEffect.says(Site::of(&nearest.id, String::new()).say(&sentence)));
        }
        for of_one in outages.0.values_mut() {
            of_one.sort_by_key(|(touched, _)| touched.start);
        }
        outages
    }

    fn instant(&mut self, site: &Site, field: &str, text: &str) -> Option<Timestamp> {
        let fault = |cause| {
            site.fault(FaultCode::InvalidValue, field, &format!("{field} is {}, {cause}", quoted(text)), self.faults);
        };
        Some(parse_instant(text, SignedDuration::ZERO).map_err(fault).ok()?.instant)
    }
}

/// None outside the horizon.
fn steps_touched(horizon: &Horizon, from: Timestamp, until: Timestamp) -> Option<Range<usize>> {
    let (start, step_ns) = (horizon.start?.instant, u128::from(horizon.step_minutes) * 60_000_000_000);
    let elapsed_ns = |instant: Timestamp| instant.duration_since(start).as_nanos().max(0) as u128;
    let touched =
        (elapsed_ns(from) / step_ns) as usize..horizon.steps.min(elapsed_ns(until).div_ceil(step_ns) as usize);
    (!touched.is_empty()).then_some(touched)
}
