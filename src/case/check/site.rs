//! An object of the request, as the place of faults.

use crate::case::wire::Series;
use crate::case::wording::out_of_range;
use crate::case::{FaultCode, Faults, Range, figure, pointer_to};

pub const VOLUME_HM3: Range = Range::new(0.0, 1e6);
pub const FLOW_M3S: Range = Range::new(0.0, 1e7);
pub const POWER_MW: Range = Range::new(0.0, 1e7);
pub const HEAD_M: Range = Range::new(0.0, 1e4);
pub const LEVEL_M: Range = Range::new(-1e3, 1e4);
pub const ENERGY_MWH: Range = Range::new(0.0, 1e8);
pub const FRACTION: Range = Range::new(0.0, 1.0);

/// A result obeys its limits only within a tolerance, and must be accepted as the next start.
pub const SLACK: f64 = 0.01;
pub const SLACK_HM3: f64 = 0.001;

pub struct Site<'a> {
    /// The id of the member of the cascade that the object is about; empty for none.
    owner: &'a str,
    pub pointer: String,
}

impl<'a> Site<'a> {
    pub fn of(owner: &'a str, pointer: String) -> Self {
        Self { owner, pointer }
    }

    pub fn at(pointer: &str) -> Self {
        Self::of("", pointer.to_owned())
    }

    /// The entry for an id in the object at `parent`.
    pub fn entry(parent: &str, id: &'a str) -> Self {
        Self::of(id, pointer_to(parent, id))
    }

    /// `field` may go deeper, as `head_curve/2` does, or be empty for the object itself.
    pub fn fault(&self, code: FaultCode, field: &str, detail: &str, faults: &mut Faults) {
        faults.add(code, self.pointer_to(field), self.say(detail));
    }

    pub fn say(&self, sentence: &str) -> String {
        if self.owner.is_empty() { sentence.to_owned() } else { format!("{}: {sentence}", self.owner.escape_debug()) }
    }

    /// Whether these fields have no fault, so that a fault which follows from them is a new one.
    pub fn is_sound(&self, fields: &[&str], faults: &Faults) -> bool {
        faults.is_empty() || fields.iter().all(|field| faults.is_sound(&self.pointer_to(field)))
    }

    /// Lists the first value of a series that is out of range, and counts the others. `name` is what to call it.
    pub fn check_range(&self, field: &str, name: &str, series: &Series, allowed: Range, faults: &mut Faults) {
        let mut outside = series.values().iter().enumerate().filter(|&(_, &value)| allowed.clamp(value) != value);
        let Some((step, &value)) = outside.next() else { return };
        let predicate = out_of_range(name, value, allowed);
        let others = match outside.count() {
            0 => String::new(),
            count => format!(" The list has {count} more out of range."),
        };
        match series {
            Series::Constant(_) => self.fault(FaultCode::OutOfRange, field, &format!("{name} {predicate}"), faults),
            Series::List(_) => faults.add(
                FaultCode::OutOfRange,
                format!("{}/{step}", self.pointer_to(field)),
                self.say(&format!("{name}[{step}] {predicate}{others}")),
            ),
        }
    }

    /// Lists a minimum that is above its maximum. Each is a field, with its value if it is given.
    pub fn check_order(&self, low: (&str, Option<f64>), high: (&str, Option<f64>), faults: &mut Faults) {
        if let ((low_name, Some(low)), (high_name, Some(high))) = (low, high)
            && low > high
            && self.is_sound(&[high_name], faults)
        {
            self.fault(
                FaultCode::Conflict,
                low_name,
                &format!("{low_name} is {}, above {high_name} of {}.", figure(low), figure(high)),
                faults,
            );
        }
    }

    /// Lists each but the first of some fields that exclude each other. Each comes with whether it is given.
    pub fn check_at_most_one(&self, fields: &[(&str, bool)], faults: &mut Faults) {
        let mut given = fields.iter().filter(|(_, given)| *given).map(|(field, _)| field);
        let Some(first) = given.next() else { return };
        for field in given {
            self.fault(FaultCode::Conflict, field, &format!("give {first} or {field}, not both."), faults);
        }
    }

    /// An object within this one, about the same member.
    pub fn within(&self, field: &str) -> Self {
        Self::of(self.owner, self.pointer_to(field))
    }

    pub fn pointer_to(&self, field: &str) -> String {
        if field.is_empty() { self.pointer.clone() } else { format!("{}/{field}", self.pointer) }
    }
}
