//! w = h·x, a reservoir's head times a flow, within McCormick's envelope over the ranges of both.
//!
//! Each product is one column, whoever asks for it. So the turbines cannot take it for more than the reservoir's
//! balance of energy does.

use std::collections::HashMap;

use super::builder::Builder;
use super::keys::Name;
use super::variables::Variables;
use crate::case::Range;
use crate::lp::{Expr, RowStart, Slot};

/// A head that moves by less than this share is taken at the end of its range.
const STEADY_SHARE: f64 = 1e-3;

/// The side from which a product is held.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// What stands for the product can be as great as the product is, and not much greater.
    Most,
    Least,
}

/// By the plant whose head it is, the step, and the flow's column.
#[derive(Default)]
pub(super) struct Products(HashMap<(usize, usize), Vec<Product>>);

/// (h − least h)·(x − least x) ÷ the range of h, which is a flow again.
struct Product {
    flow: usize,
    column: Expr,
    flow_m3s: Range,
    is_held: [bool; 2],
}

impl Builder<'_> {
    /// In m·m³/s.
    pub fn head_times(&mut self, vars: &Variables, (plant, step): (usize, usize), flow_m3s: &Expr, side: Side) -> Expr {
        let head_m = &vars.plants[plant][step].head_m;
        let mut sum = head_m * flow_m3s.constant_term();
        for (number, column, factor) in flow_m3s.columns() {
            let side = if (factor > 0.0) == (side == Side::Most) { Side::Most } else { Side::Least };
            sum.add_scaled(&self.head_times_column(head_m, (plant, step), (number, &column), side), factor);
        }
        sum
    }

    /// As `head_times` at its most, but with no product that nothing has asked for yet. One with a flow of an earlier
    /// step gains next to nothing, and its rows across the steps make the interior-point method several times slower.
    pub fn head_times_as_known(&mut self, vars: &Variables, (plant, step): (usize, usize), flow_m3s: &Expr) -> Expr {
        let head_m = &vars.plants[plant][step].head_m;
        let mut sum = head_m * flow_m3s.constant_term();
        for (number, column, factor) in flow_m3s.columns() {
            let known = self.products.0.get(&(plant, step));
            sum += &if known.is_some_and(|known| known.iter().any(|product| product.flow == number)) {
                self.head_times(vars, (plant, step), &(column * factor), Side::Most)
            } else {
                self.at_the_end_of_the_heads(head_m, &(column * factor), Side::Most)
            };
        }
        sum
    }

    fn head_times_column(
        &mut self,
        head_m: &Expr,
        (plant, step): (usize, usize),
        (number, flow_m3s): (usize, &Expr),
        side: Side,
    ) -> Expr {
        let (range_m, slot) = (self.lp.range_of(head_m), Slot::of(plant, step));
        if range_m.width() <= STEADY_SHARE * range_m.max.abs() {
            return self.at_the_end_of_the_heads(head_m, flow_m3s, side);
        }
        let known = self.products.0.entry((plant, step)).or_default();
        let part = known.iter().position(|product| product.flow == number).unwrap_or_else(|| {
            let range_m3s = self.lp.range_of(flow_m3s);
            let column = self.lp.column(Name::Product.part(known.len(), slot), Range::new(0.0, range_m3s.width()));
            known.push(Product { flow: number, column, flow_m3s: range_m3s, is_held: [false; 2] });
            known.len() - 1
        });
        let Product { column, flow_m3s: range_m3s, is_held, .. } = &mut known[part];
        let (by_flow, by_head) =
            (flow_m3s - range_m3s.min, (head_m - range_m.min) * (range_m3s.width() / range_m.width()));
        if !std::mem::replace(&mut is_held[side as usize], true) {
            let mut not_above_zero = |row: usize, excess: Expr| {
                self.lp.require(
                    Name::Product.part(3 * part + row, slot),
                    RowStart::Loose,
                    &excess,
                    Range::at_most(0.0),
                );
            };
            if side == Side::Most {
                not_above_zero(0, &*column - &by_flow);
                not_above_zero(1, &*column - &by_head);
            } else {
                not_above_zero(2, &by_flow + by_head - range_m3s.width() - &*column);
            }
        }
        &*column * range_m.width() + by_flow * range_m.min + head_m * range_m3s.min
    }

    /// A plane on one side of the product, which takes no column.
    pub fn at_the_end_of_the_heads(&self, head_m: &Expr, flow_m3s: &Expr, side: Side) -> Expr {
        let (range_m, least_m3s) = (self.lp.range_of(head_m), self.lp.range_of(flow_m3s).min);
        (flow_m3s - least_m3s) * if side == Side::Most { range_m.max } else { range_m.min } + head_m * least_m3s
    }
}
