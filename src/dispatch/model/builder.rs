//! The program that the families add to, and the ways in which a limit may give.

use super::keys::Name;
use super::power::Kink;
use super::products::Products;
use super::{Choice, Goal, PowerLaw, Priority, Spec, has_machine_choices};
use crate::case::{Case, Plant, Range};
use crate::lp::{Alternatives, Expr, Key, Lp, RowStart, Slot};
use crate::physics::TOLERANCE;

pub(super) struct Builder<'a> {
    pub case: &'a Case,
    pub spec: Spec<'a>,
    pub lp: Lp,
    pub choices: Vec<Choice>,
    pub kinks: Vec<Kink>,
    pub has_dropped_a_zone: bool,
    pub products: Products,
    pub modes: Vec<Alternatives>,
    is_open: [bool; Priority::ALL.len()],
    /// By plant, the number of its first machine among all. Its pump comes after its machines.
    first_machines: Vec<usize>,
}

impl<'a> Builder<'a> {
    pub fn new(case: &'a Case, spec: Spec<'a>, first_open: Priority) -> Self {
        let mut lp = Lp::default();
        lp.leeway = if spec.goal == Goal::AnyAllowed { TOLERANCE } else { 0.0 };
        lp.priorities.resize(Priority::Value as usize, Expr::default());
        let opens = |priority| spec.allows(case, priority) && (priority >= first_open || !spec.ranks(case, priority));
        let counts = case.plants.iter().map(Plant::machines_with_pump);
        let first_machines = counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect();
        Self {
            case,
            spec,
            lp,
            choices: Vec::new(),
            kinks: Vec::new(),
            has_dropped_a_zone: false,
            products: Products::default(),
            modes: Vec::new(),
            is_open: Priority::ALL.map(opens),
            first_machines,
        }
    }

    /// Of a machine, or of the pump that follows a plant's last machine.
    pub fn machine_slot(&self, plant: usize, machine: usize, step: usize) -> Slot {
        Slot::of(self.first_machines[plant] + machine, step)
    }

    /// Holds `expr` within `range`, by a row that is not expected to bind.
    pub fn require(&mut self, key: Key, expr: &Expr, range: Range) {
        self.lp.require(key, RowStart::Loose, expr, range);
    }

    pub fn is_open(&self, priority: Priority) -> bool {
        self.is_open[priority as usize]
    }

    /// A quantity that counts against a priority. While that priority is closed it stays at the least of its range.
    pub fn unwanted(&mut self, priority: Priority, key: Key, range: Range) -> Expr {
        if !self.is_open(priority) {
            return Expr::constant(range.min);
        }
        let column = self.lp.column(key, range);
        if self.spec.ranks(self.case, priority) {
            self.lp.priorities[priority as usize] += &column;
        }
        column
    }

    /// What may be added to `expr` to bring it within `range`, at the expense of a priority.
    pub fn leeway(&mut self, priority: Priority, (name, part, slot): Place, expr: &Expr, range: Range) -> Expr {
        if !self.is_open(priority) {
            return Expr::default();
        }
        let possible = self.lp.range_of(expr);
        // Twice what can be needed, so that this bound is never the one that binds.
        let up_to = |excess: f64| Range::new(0.0, 2.0 * excess.max(0.0));
        self.unwanted(priority, name.part(2 * part + 1, slot), up_to(range.min - possible.min))
            - self.unwanted(priority, name.part(2 * part + 2, slot), up_to(possible.max - range.max))
    }

    /// Holds `expr` within `range`, unless the priority lets it give.
    pub fn limit(&mut self, priority: Priority, place: Place, expr: &Expr, range: Range) {
        let key = place.0.part(place.1, place.2);
        if self.is_open(priority) {
            let eased = self.leeway(priority, place, expr, range) + expr;
            // Limits that contradict each other meet half way, and the replay reports both.
            let range = if range.width() < 0.0 { Range::point(f64::midpoint(range.min, range.max)) } else { range };
            self.require(key, &eased, range);
        } else {
            self.require(key, expr, range);
        }
    }

    /// As `limit`, for a row that is true only near the program's point, and so may give while the search is far off.
    pub fn limit_near(&mut self, priority: Priority, place: Place, expr: &Expr, range: Range) {
        self.limit(if self.is_open(priority) { priority } else { Priority::Physics }, place, expr, range);
    }

    /// `expr` = 0, as a law of physics that is true only near the program's point.
    pub fn equate_near(&mut self, place: Place, expr: &Expr) {
        let eased = self.leeway(Priority::Physics, place, expr, Range::point(0.0)) + expr;
        self.lp.require(place.0.part(place.1, place.2), RowStart::Tight, &eased, Range::point(0.0));
    }

    /// Whether it is the valid envelope of a cascade with units or pumps, which the paper's planes hold too loosely.
    pub fn holds_closely(&self) -> bool {
        matches!(self.spec.power, PowerLaw::ValidEnvelope) && has_machine_choices(self.case)
    }

    /// A range of `PlantStep::stored`, as volumes.
    pub fn volumes_hm3(&self, plant: usize, stored: Range) -> Range {
        stored.map(|stored| self.case.plants[plant].initial_volume_hm3 + stored * self.case.hm3_per_m3s())
    }

    /// A volume in the unit of `PlantStep::stored`.
    pub fn stored(&self, plant: usize, volume_hm3: f64) -> f64 {
        (volume_hm3 - self.case.plants[plant].initial_volume_hm3) / self.case.hm3_per_m3s()
    }
}

/// The name, part and slot of a row that may give.
pub(super) type Place = (Name, usize, Slot);
