//! What the water left is worth: Σ value(W) over the reservoirs, or the least over the cuts of constant + Σ slope·W.
//!
//! W is a reservoir's last volume with the water on its way there. Each value is concave, so a program that wants
//! value fills its segments in order.

use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use super::water::water_left_hm3;
use crate::case::{Range, WaterValue};
use crate::lp::{Expr, Slot};

pub(super) fn add_value_of_water(builder: &mut Builder, vars: &Variables) -> Expr {
    let case = builder.case;
    let left_hm3 = water_left_hm3(case, vars);
    let mut value = add_least_cut(builder, &left_hm3);
    for (plant, left_hm3) in left_hm3.iter().enumerate() {
        value += &add_table(builder, plant, &case.plants[plant].water_value, left_hm3);
    }
    value
}

/// The first slope on all the water, less each fall in slope on the water above its volume.
fn add_table(builder: &mut Builder, plant: usize, table: &WaterValue, left_hm3: &Expr) -> Expr {
    let (slopes, hm3_per_m3s) = (table.slopes(), builder.case.hm3_per_m3s());
    let mut value = left_hm3 * slopes[0].1;
    for (part, pair) in slopes.windows(2).enumerate() {
        let (key, beyond) =
            (Name::WaterLeft.part(part, Slot::at_the_end(plant)), (left_hm3 - pair[1].0) * hm3_per_m3s.recip());
        let possible = builder.lp.range_of(&beyond);
        let above = if possible.min >= 0.0 {
            beyond
        } else {
            let above = builder.lp.column(key, Range::new(0.0, 2.0 * possible.max.max(0.0)));
            builder.require(key, &(&above - beyond), Range::at_least(0.0));
            above
        };
        value.add_scaled(&above, (pair[1].1 - pair[0].1) * hm3_per_m3s);
    }
    value
}

fn add_least_cut(builder: &mut Builder, left_hm3: &[Expr]) -> Expr {
    let cuts = &builder.case.cuts;
    let heights: Vec<Expr> = cuts
        .iter()
        .map(|cut| cut.per_hm3.iter().map(|&(plant, slope)| &left_hm3[plant] * slope).sum::<Expr>() + cut.constant)
        .collect();
    let Some(least) = heights
        .iter()
        .map(|height| builder.lp.range_of(height))
        .reduce(|a, b| Range::new(a.min.min(b.min), a.max.min(b.max)))
    else {
        return Expr::default();
    };
    // In units of the dearest water, which keeps the rows near one.
    let steepest =
        cuts.iter().flat_map(|cut| &cut.per_hm3).fold(1e-9, |steepest: f64, slope| steepest.max(slope.1.abs()));
    let unit = steepest * builder.case.hm3_per_m3s();
    let value =
        builder.lp.column(Name::Cut.at(Slot::at_the_end(0)), Range::new(-1.0, 2.0 * least.width() / unit + 1.0)) * unit
            + least.min;
    for (number, height) in heights.iter().enumerate() {
        builder.require(
            Name::Cut.at(Slot::at_the_end(number)),
            &((&value - height) * unit.recip()),
            Range::at_most(0.0),
        );
    }
    value
}
