//! Σ held ≥ required in each direction, where each plant and battery holds at most every one of its rooms.
//!
//! The rooms are those of `physics::reserve`. One that the physics cuts off at zero is linear on the side of the point.

use super::Choices;
use super::Priority;
use super::builder::Builder;
use super::keys::Name;
use super::power::level_change_m;
use super::variables::{MachineStep, Variables};
use crate::case::Range;
use crate::lp::Expr;
use crate::physics::{Schedule, is_running};

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
}

/// What bounds a holder's reserve.
struct Room {
    mw: Expr,
    /// At the program's point, for a room that can be negative there and then counts as zero.
    at_point_mw: Option<f64>,
    may_be_negative: bool,
}

impl Room {
    fn firm(mw: Expr) -> Self {
        Self { mw, at_point_mw: None, may_be_negative: false }
    }

    fn cut_off(mw: Expr, at_point_mw: Option<f64>) -> Self {
        Self { mw, at_point_mw, may_be_negative: true }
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
    let short_mw =
        builder.unwanted(Priority::Reserve, Name::ReserveTotal.part(side, step), Range::new(0.0, required_mw));
    let mut total_mw = short_mw.clone();
    for holder in 0..case.plants.len() + case.batteries.len() {
        let rooms = match holder.checked_sub(case.plants.len()) {
            None => plant_rooms(builder, vars, (holder, step), direction),
            Some(battery) => battery_rooms(builder, vars, (battery, step), direction),
        };
        let index = builder.index(holder, step);
        let held_mw = builder.lp.column(Name::Reserve.part(side, index), Range::new(0.0, 2.0 * required_mw));
        for (number, room) in rooms.into_iter().enumerate() {
            let room_mw = linear_room_mw(builder, room);
            builder.limit(
                Priority::Physics,
                (Name::ReserveRoom, 2 * number + side, index),
                &(&held_mw - room_mw),
                Range::at_most(0.0),
            );
        }
        total_mw += &held_mw;
    }
    builder.require(Name::ReserveTotal.part(side, step), &total_mw, Range::at_least(required_mw));
    short_mw
}

/// max(room, 0): its chord in an envelope, and the side that the point is on otherwise.
fn linear_room_mw(builder: &Builder, room: Room) -> Expr {
    let possible_mw = builder.lp.range_of(&room.mw);
    match room.at_point_mw {
        _ if !room.may_be_negative || possible_mw.min >= -1e-6 => room.mw,
        _ if possible_mw.max <= 0.0 => Expr::default(),
        Some(at_mw) => {
            if at_mw < -1e-6 {
                Expr::default()
            } else {
                room.mw
            }
        }
        None => (room.mw - possible_mw.min) * (possible_mw.max / possible_mw.width()),
    }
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
    let mut rooms = if direction == Direction::Up {
        let mw_per_hm3 = data.yield_mwh_per_hm3 / case.reserve_duration_h;
        let water_mw =
            (&now.stored - builder.stored(plant, limits.empty_volume_hm3)) * (case.hm3_per_m3s() * mw_per_hm3);
        vec![
            Room::firm(add_ceiling(builder, vars, plant, step) - &now.power_mw),
            Room::firm(&now.power_mw * -1.0 + limits.power_mw.max),
            Room::cut_off(water_mw, row.map(|row| (row.volume_hm3[step] - limits.empty_volume_hm3) * mw_per_hm3)),
        ]
    } else {
        let bottoms = now.machines().iter().flat_map(|machine| &machine.zones).map(|(zone, is_in)| is_in * zone.min);
        let floor_mw = data.reserve_floor_mw(step);
        vec![
            Room::firm(&now.power_mw - bottoms.sum::<Expr>()),
            Room::cut_off(&now.power_mw - floor_mw, row.map(|row| row.power_mw[step] - floor_mw)),
        ]
    };
    let pumps = now.pump().and_then(|pump| pump.on.as_ref());
    rooms.extend(pumps.map(|pumps| Room::firm((pumps * -1.0 + 1.0) * limits.power_mw.max)));
    rooms
}

/// Σ over the spinning machines of the top of its zone, or of its power at full discharge where that is less.
fn add_ceiling(builder: &mut Builder, vars: &Variables, plant: usize, step: usize) -> Expr {
    let (case, now) = (builder.case, &vars.plants[plant][step]);
    let data = &case.plants[plant];
    let mut ceiling_mw = Expr::default();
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
            ceiling_mw += &top(f64::INFINITY);
            continue;
        };
        let (full_mw, change_mw) = at_full_discharge(builder, vars, point, (plant, number, step));
        ceiling_mw += &match top(f64::INFINITY).as_constant() {
            Some(top_mw) if top_mw > 0.0 => {
                let key = Name::ReserveCeiling.at(builder.machine_index(plant, number, step));
                let ceiling_mw = builder.lp.column(key, Range::new(-top_mw, top_mw));
                builder.require(key, &(&ceiling_mw - change_mw), Range::at_most(full_mw));
                ceiling_mw
            }
            _ => top(full_mw),
        };
    }
    ceiling_mw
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
