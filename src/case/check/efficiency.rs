//! A machine's efficiencies: its turbine's curve or hill chart, and its generator's curve.

use super::curves::{LEAST_POINT_SPACING, NamedCurve, Trend, check_count};
use super::site::{FRACTION, Site};
use crate::case::wire::{Efficiency, EfficiencyPoint, GeneratorEfficiency, Series, UnitSpec};
use crate::case::{Curve, EfficiencyChart, FaultCode, Faults, Range, SizeLimits, figure};

/// Measured curves have level stretches, which the rounding of their efficiencies tilts by less than this share.
const MOST_FALL_OF_POWER: f64 = 0.005;

/// The points at one head, each with its place in the list.
type Row<'a> = [(usize, &'a EfficiencyPoint)];

impl Efficiency {
    pub(super) fn chart(&self) -> EfficiencyChart {
        match self {
            Self::Constant(efficiency) => EfficiencyChart::OverHead(Curve::constant(*efficiency)),
            Self::Curve(points) if points[0].discharge_m3s.is_none() => {
                EfficiencyChart::OverHead(Curve::new(over_head(points)))
            }
            Self::Curve(points) => {
                let curve =
                    |row: &Row| Curve::new(row.iter().map(|(_, it)| (discharge_m3s(it), it.efficiency)).collect());
                EfficiencyChart::OverDischarge(
                    rows(&by_head(points)).map(|row| (head_m(row[0].1), curve(row))).collect(),
                )
            }
        }
    }
}

impl GeneratorEfficiency {
    pub(super) fn points(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Constant(efficiency) => vec![(0.0, *efficiency)],
            Self::Curve(points) => points.iter().map(|point| (point.power_mw, point.efficiency)).collect(),
        }
    }
}

fn head_m(point: &EfficiencyPoint) -> f64 {
    point.head_m.unwrap_or(0.0) + 0.0
}

fn discharge_m3s(point: &EfficiencyPoint) -> f64 {
    point.discharge_m3s.unwrap_or(0.0)
}

fn over_head(points: &[EfficiencyPoint]) -> Vec<(f64, f64)> {
    points.iter().map(|point| (head_m(point), point.efficiency)).collect()
}

/// The points of each head stay in the order of the list.
fn by_head(points: &[EfficiencyPoint]) -> Vec<(usize, &EfficiencyPoint)> {
    let mut sorted: Vec<_> = points.iter().enumerate().collect();
    sorted.sort_by(|a, b| head_m(a.1).total_cmp(&head_m(b.1)));
    sorted
}

fn rows<'a, 'p>(sorted: &'a Row<'p>) -> impl Iterator<Item = &'a Row<'p>> {
    sorted.chunk_by(|a, b| head_m(b.1) - head_m(a.1) < LEAST_POINT_SPACING)
}

pub fn check(machine: &UnitSpec, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    let best = match &machine.efficiency {
        Efficiency::Constant(efficiency) => {
            site.check_range("efficiency", "efficiency", &Series::Constant(*efficiency), FRACTION, faults);
            *efficiency
        }
        Efficiency::Curve(points) => {
            if check_count("efficiency", points.len(), site, size_limits, faults) {
                check_points(points, machine, site, size_limits, faults);
            }
            points.iter().map(|point| point.efficiency).fold(0.0, f64::max)
        }
    };
    if best == 0.0 && machine.max_power_mw > 0.0 && site.is_sound(&["efficiency"], faults) {
        site.fault(FaultCode::OutOfRange, "efficiency", "efficiency is 0, so it could make no power.", faults);
    }
    if let Some(generator) = &machine.generator_efficiency {
        check_generator(generator, site, size_limits, faults);
    }
}

fn check_points(
    points: &[EfficiencyPoint],
    machine: &UnitSpec,
    site: &Site,
    size_limits: &SizeLimits,
    faults: &mut Faults,
) {
    let (has_heads, has_discharges) =
        (points.iter().any(|point| point.head_m.is_some()), points.iter().any(|point| point.discharge_m3s.is_some()));
    for (index, point) in points.iter().enumerate() {
        let (field, cause) = match (point.head_m, point.discharge_m3s) {
            (None, None) if !has_heads && !has_discharges => ("head_m", "give it, discharge_m3s or both"),
            (None, _) if has_heads => ("head_m", "other points give it"),
            (_, None) if has_discharges => ("discharge_m3s", "other points give it"),
            _ => continue,
        };
        let point = site.within(&format!("efficiency/{index}"));
        if point.is_sound(&["head_m", "discharge_m3s"], faults) {
            point.fault(
                FaultCode::MissingField,
                field,
                &format!("in efficiency, {field} is missing: {cause}."),
                faults,
            );
        }
    }
    if !site.is_sound(&["efficiency"], faults) {
        return;
    }
    if !has_discharges {
        let names = ["efficiency", "head_m", "efficiency"];
        return NamedCurve { names, points: over_head(points), trend: Trend::Any }.check(site, size_limits, faults);
    }
    for row in rows(&by_head(points)) {
        check_row(row, machine.max_discharge_m3s, site, faults);
    }
}

fn check_row(row: &Row, max_discharge_m3s: f64, site: &Site, faults: &mut Faults) {
    let place = row[0].1.head_m.map_or("in efficiency".to_owned(), |m| format!("in the hill chart at {} m", figure(m)));
    if let [(index, EfficiencyPoint { head_m: Some(_), .. })] = row {
        let detail = format!("{place}, there is only one point. Each head needs at least two discharges.");
        return site.fault(FaultCode::InvalidCurve, &format!("efficiency/{index}"), &detail, faults);
    }
    let power = |point: &EfficiencyPoint| point.efficiency * discharge_m3s(point);
    for pair in row.windows(2) {
        let ((_, before), (index, after)) = (pair[0], pair[1]);
        let (from, to) = (figure(discharge_m3s(before)), figure(discharge_m3s(after)));
        if discharge_m3s(after) - discharge_m3s(before) < LEAST_POINT_SPACING {
            let detail = format!("{place}, discharge_m3s goes from {from} to {to}, and must rise from point to point.");
            site.fault(FaultCode::InvalidCurve, &format!("efficiency/{index}/discharge_m3s"), &detail, faults);
        } else if power(after) < (1.0 - MOST_FALL_OF_POWER) * power(before) && discharge_m3s(before) < max_discharge_m3s
        {
            let (high, low) = (figure(before.efficiency), figure(after.efficiency));
            let detail = format!(
                "{place}, power falls as the discharge rises from {from} to {to} m³/s: the efficiency drops from {high} to {low}."
            );
            site.fault(FaultCode::InvalidCurve, &format!("efficiency/{index}/efficiency"), &detail, faults);
        }
    }
}

fn check_generator(generator: &GeneratorEfficiency, site: &Site, size_limits: &SizeLimits, faults: &mut Faults) {
    const FIELD: &str = "generator_efficiency";
    if let GeneratorEfficiency::Constant(efficiency) = generator {
        return site.check_range(FIELD, FIELD, &Series::Constant(*efficiency), Range::new(0.01, 1.0), faults);
    }
    let curve = NamedCurve { names: [FIELD, "power_mw", "efficiency"], points: generator.points(), trend: Trend::Any };
    curve.check(site, size_limits, faults);
    // The electric power is found by iteration, which needs |P·g′ ÷ g| below one.
    let is_too_steep = |pair: &[(f64, f64)]| {
        let slope = (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0);
        pair.iter().any(|&(power_mw, efficiency)| (power_mw * slope).abs() >= efficiency)
    };
    if let Some(index) = curve.points.windows(2).position(is_too_steep).filter(|_| site.is_sound(&[FIELD], faults)) {
        let (from, to) = (figure(curve.points[index].0), figure(curve.points[index + 1].0));
        let detail = format!("{FIELD} changes faster than the power from {from} to {to} MW, which no generator does.");
        site.fault(FaultCode::InvalidCurve, &format!("{FIELD}/{}/efficiency", index + 1), &detail, faults);
    }
}
