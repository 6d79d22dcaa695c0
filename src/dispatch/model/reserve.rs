//! Σ held ≥ required in each direction, where each plant and battery holds at most every one of its rooms, and all
//! together no more than the grid connection can carry.
//!
//! The rooms are those of `physics::reserve`, where a holder with a negative room holds nothing. That is not concave. A
//! holder whose rooms are open at the program's point holds the least of them, even if that turns negative. One with a
//! room that is shut there has a choice: to hold nothing, or to open it. Neither overstates the reserve.

use super::Choices;
use super::Priority;
use super::balance::export_mw;
use super::builder::Builder;
use super::keys::Name;
use super::power::{backwater_range_m, level_change_m};
use super::variables::{MachineStep, Variables};
use crate::case::Range;
use crate::lp::{Expr, Slot};
use crate::physics::{Conditions, Schedule, Way, is_running};

/// The label of the alternative in which a holder opens its room.
const OPEN: u16 = 1;

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
}

/// What bounds a holder's reserve.
struct Room {
    mw: Expr,
    /// In a physical schedule.
    may_be_negative: bool,
    /// At the program's point, for a room that may be negative.
    at_point_mw: Option<f64>,
}

impl Room {
    fn firm(mw: Expr) -> Self {
        Self { mw, at_point_mw: None, may_be_negative: false }
    }

    fn cut_off(mw: Expr, at_point_mw: Option<f64>) -> Self {
        Self { mw, at_point_mw, may_be_negative: true }
    }

    fn is_shut(&self) -> bool {
        self.at_point_mw.is_some_and(|mw| mw < -1e-6)
    }
}

/// Returns what falls short in each step.
pub(super) fn add_reserves(builder: &mut Builder, vars: &Variables) -> Vec<Expr> {
    let case = builder.case;
    let mut add_step = |step: usize| {
        let required = case.required_reserve(step);
        add_requirement(builder, vars, step, Direction::Up, required.up_mw)
            + add_requirement(builder, vars, step, Direction::Down, required.down_mw)
    };
    (0..case.steps).take_while(|_| case.has_reserves()).map(&mut add_step).collect()
}

fn add_requirement(
    builder: &mut Builder,
    vars: &Variables,
    step: usize,
    direction: Direction,
    required_mw: f64,
) -> Expr {
    if required_mw <= 0.0 {
        return Expr::default();
    }
    let (case, side) = (builder.case, direction as usize);
    let short_mw = builder.unwanted(
        Priority::Reserve,
        Name::ReserveTotal.part(side, Slot::shared(step)),
        Range::new(0.0, required_mw),
    );
    let mut total_mw = short_mw.clone();
    let first_pump = case.plants.len() + case.batteries.len();
    for holder in 0..first_pump {
        let rooms = match holder.checked_sub(case.plants.len()) {
            None => plant_rooms(builder, vars, (holder, step), direction),
            Some(battery) => battery_rooms(builder, vars, (battery, step), direction),
        };
        total_mw += &add_held(builder, rooms, (side, Slot::of(holder, step)), required_mw);
    }
    for plant in 0..case.plants.len() {
        if let Some(room) = pump_room(builder, vars, (plant, step), direction) {
            total_mw += &add_held(builder, vec![room], (side, Slot::of(first_pump + plant, step)), required_mw);
        }
    }
    builder.require(Name::ReserveTotal.part(side, Slot::shared(step)), &total_mw, Range::at_least(required_mw));
    add_connection(builder, vars, (step, direction), &short_mw * -1.0 + required_mw);
    short_mw
}

/// export + upward reserve ≤ the most export, and export − downward reserve ≥ −the most import.
fn add_connection(builder: &mut Builder, vars: &Variables, (step, direction): (usize, Direction), held_mw: Expr) {
    let case = builder.case;
    // The load says the same in fewer terms, unless the plants may give more than it.
    let export_mw = match case.load_mw.as_ref().filter(|_| !builder.is_open(Priority::Surplus)) {
        Some(load_mw) => &vars.unserved_mw[step] * -1.0 + load_mw[step],
        None => export_mw(case, vars, step),
    };
    let (called_mw, allowed_mw) = match direction {
        Direction::Up => (export_mw + held_mw, Range::at_most(case.max_export_mw)),
        Direction::Down => (export_mw - held_mw, Range::at_least(-case.max_import_mw)),
    };
    let place = (Name::ReserveConnection, direction as usize, Slot::shared(step));
    builder.limit(Priority::OperatingRules, place, &called_mw, allowed_mw);
}

/// A running pump may draw less or more, within its zone. None for a plant that does not pump in this program.
fn pump_room(builder: &Builder, vars: &Variables, (plant, step): (usize, usize), direction: Direction) -> Option<Room> {
    let pump = builder.case.plants[plant].pump.as_ref()?;
    let now = vars.plants[plant][step].pump().filter(|now| !now.zones.is_empty())?;
    let edge_mw = |end: fn(Range) -> f64| {
        now.zones.iter().map(|(zone, is_in)| is_in * end(pump.band_mw(step, zone.min))).sum::<Expr>()
    };
    Some(Room::firm(match direction {
        Direction::Up => &now.power_mw - edge_mw(|band| band.min),
        Direction::Down => edge_mw(|band| band.max) - &now.power_mw,
    }))
}

fn add_held(builder: &mut Builder, rooms: Vec<Room>, (side, slot): (usize, Slot), required_mw: f64) -> Expr {
    let possible_mw = |room: &Room| builder.lp.range_of(&room.mw);
    let cut_off = || rooms.iter().filter(|room| room.may_be_negative);
    let name = [Name::HoldsReserveUp, Name::HoldsReserveDown][side];
    let is_opened = builder.decision(name.at(slot)) == Some(OPEN);
    let most_to_open = usize::from(is_opened || !matches!(builder.spec.choices, Choices::Made(_)));
    if cut_off().filter(|room| room.is_shut()).count() > most_to_open || cut_off().any(|it| possible_mw(it).max <= 0.0)
    {
        return Expr::default();
    }
    let is_envelope = builder.spec.point().is_none();
    let is_relaxed = |room: &Room| is_envelope || room.is_shut();
    let least_mw = cut_off().filter(|room| !is_relaxed(room)).map(|room| possible_mw(room).min).fold(0.0, f64::min);
    let held_mw = builder.lp.column(Name::Reserve.part(side, slot), Range::new(least_mw, 2.0 * required_mw));
    for (number, room) in rooms.into_iter().enumerate() {
        if room.is_shut() {
            builder.either(name, slot, vec![held_mw.clone(), &held_mw - &room.mw], 0);
        }
        let possible_mw = builder.lp.range_of(&room.mw);
        let room_mw = if is_relaxed(&room) && room.may_be_negative && possible_mw.min < -1e-6 {
            // The chord of max(room, 0).
            (room.mw - possible_mw.min) * (possible_mw.max / possible_mw.width())
        } else {
            room.mw
        };
        let place = (Name::ReserveRoom, 2 * number + side, slot);
        builder.limit(Priority::Physics, place, &(&held_mw - room_mw), Range::at_most(0.0));
    }
    held_mw
}

fn plant_rooms(
    builder: &mut Builder,
    vars: &Variables,
    (plant, step): (usize, usize),
    direction: Direction,
) -> Vec<Room> {
    let case = builder.case;
    let (data, now, row) =
        (&case.plants[plant], &vars.plants[plant][step], builder.spec.point().map(|point| &point.plants[plant]));
    let limits = &data.limits[step];
    if direction == Direction::Up {
        let mw_per_hm3 = data.yield_mwh_per_hm3 / case.reserve_duration_h;
        let water_mw =
            (&now.stored - builder.stored(plant, limits.empty_volume_hm3)) * (case.hm3_per_m3s() * mw_per_hm3);
        let generates = now.pump().and_then(|pump| pump.on.as_ref()).map_or(Expr::constant(1.0), |on| on * -1.0 + 1.0);
        let mut rooms = vec![
            room_below_ceiling(builder, vars, plant, step),
            Room::firm(generates * limits.power_mw.max - &now.power_mw),
            Room::cut_off(water_mw, row.map(|row| (row.volume_hm3[step] - limits.empty_volume_hm3) * mw_per_hm3)),
        ];
        if limits.release_m3s.max.is_finite() {
            let room_mw = (&*now.flow_m3s(Way::Turbines) - limits.release_m3s.max) * -data.yield_mw_per_m3s();
            let at_point_mw =
                row.map(|row| (limits.release_m3s.max - row.discharge_m3s[step]) * data.yield_mw_per_m3s());
            let may_give = builder.is_open(Priority::OperatingRules);
            rooms.push(if may_give { Room::cut_off(room_mw, at_point_mw) } else { Room::firm(room_mw) });
        }
        rooms
    } else {
        let bottoms = now.machines().iter().flat_map(|machine| &machine.zones).map(|(zone, is_in)| is_in * zone.min);
        let floor_mw = data.reserve_floor_mw(step);
        vec![
            Room::firm(&now.power_mw - bottoms.sum::<Expr>()),
            Room::cut_off(&now.power_mw - floor_mw, row.map(|row| row.power_mw[step] - floor_mw)),
        ]
    }
}

/// The ceiling is Σ over the spinning machines of the top of its zone, or of its power at full discharge where that is
/// less. Where the plant's intake scales those discharges down, units that share it unevenly can be above the ceiling.
fn room_below_ceiling(builder: &mut Builder, vars: &Variables, plant: usize, step: usize) -> Room {
    let (case, now) = (builder.case, &vars.plants[plant][step]);
    let data = &case.plants[plant];
    let (mut ceiling_mw, mut at_point_mw) = (Expr::default(), Expr::default());
    for (number, machine) in data.machines.iter().enumerate() {
        let limits = &machine.limits[step];
        let whole = [(Range::new(0.0, limits.max_power_mw), Expr::constant(1.0))];
        let columns = now.machines().get(number);
        let zones = columns.map_or(&whole[..], |columns| &columns.zones);
        let top = |most_mw: f64| {
            let tops: Expr = zones.iter().map(|(zone, is_in)| is_in * zone.max.min(most_mw)).sum();
            // Without a minimum running power, it spins while it is off too.
            let idles = columns.and_then(|it| it.on.as_ref()).filter(|_| limits.min_running_mw == 0.0);
            tops + idles
                .map_or_else(Expr::default, |on| (on * -1.0 + 1.0) * machine.band_mw(step, 0.0).max.min(most_mw))
        };
        let Some(point) = builder.spec.point() else {
            let best = Conditions {
                head_m: builder.lp.range_of(&now.head_m).max,
                backwater_m: backwater_range_m(builder, vars, plant, step).min,
                spill_m3s: builder.lp.range_of(&now.spill_m3s).min,
            };
            ceiling_mw += &top(data.most_machine_power_mw(number, step, best));
            continue;
        };
        let (full_mw, change_mw) = at_full_discharge(builder, vars, point, (plant, number, step));
        at_point_mw += &top(full_mw);
        ceiling_mw += &match top(f64::INFINITY).as_constant() {
            Some(top_mw) if top_mw > 0.0 => {
                let key = Name::ReserveCeiling.at(builder.machine_slot(plant, number, step));
                let ceiling_mw = builder.lp.column(key, Range::new(-top_mw, top_mw));
                builder.require(key, &(&ceiling_mw - change_mw), Range::at_most(full_mw));
                ceiling_mw
            }
            _ => top(full_mw),
        };
    }
    let room_mw = ceiling_mw - &now.power_mw;
    let units_m3s: f64 = data.machines.iter().map(|machine| machine.limits[step].max_discharge_m3s).sum();
    let is_scaled = data.max_discharge_curve.is_some() || units_m3s > data.limits[step].discharge_m3s.max;
    match builder.spec.point().filter(|_| is_scaled && data.machines.len() > 1) {
        Some(point) => {
            Room::cut_off(room_mw, at_point_mw.as_constant().map(|mw| mw - point.plants[plant].power_mw[step]))
        }
        None => Room::firm(room_mw),
    }
}

/// A machine's power at the point when it and every spinning machine pass their most, and how that changes from there.
fn at_full_discharge(
    builder: &Builder,
    vars: &Variables,
    point: &Schedule,
    (plant, number, step): (usize, usize, usize),
) -> (f64, Expr) {
    let (case, row) = (builder.case, &point.plants[plant]);
    let data = &case.plants[plant];
    let runs = |other: usize| match (builder.spec.choices, vars.plants[plant][step].machines().get(other)) {
        (Choices::Made(_), Some(MachineStep { on: Some(on), .. })) => on.as_constant() == Some(1.0),
        _ => is_running(row.machine_power_mw(other)[step]),
    };
    let spins = |other: usize| other == number || runs(other) || data.machines[other].spins(step, 0.0);
    let full_m3s = data.full_discharges_m3s(step, row.volume_hm3[step], spins);
    let net_m = data.machine_net_heads_m(point.conditions(case, plant, step), &full_m3s)[number];
    let machine = &data.machines[number];
    let level_m = level_change_m(case, vars, point, (plant, step), full_m3s.iter().sum());
    (
        machine.power_mw(net_m, full_m3s[number]),
        level_m * machine.power_slopes(net_m, full_m3s[number]).mw_per_net_head_m,
    )
}

fn battery_rooms(
    builder: &Builder,
    vars: &Variables,
    (battery, step): (usize, usize),
    direction: Direction,
) -> Vec<Room> {
    let (data, now, duration_h) =
        (&builder.case.batteries[battery], &vars.batteries[battery][step], builder.case.reserve_duration_h);
    let (sign, end_mwh, mw_per_mwh) = match direction {
        Direction::Up => (1.0, data.reserve_energy_mwh(step).min, data.one_way_efficiency() / duration_h),
        Direction::Down => (-1.0, data.reserve_energy_mwh(step).max, -1.0 / data.one_way_efficiency() / duration_h),
    };
    let at_mwh = builder.spec.point().map(|point| point.batteries[battery].energy_mwh[step]);
    vec![
        Room::firm((&now.charge_mw - &now.discharge_mw) * sign + data.max_power_mw),
        Room::cut_off((&now.energy_mwh - end_mwh) * mw_per_mwh, at_mwh.map(|mwh| (mwh - end_mwh) * mw_per_mwh)),
    ]
}
