//! A complete search of a program's either-or rules, by HiGHS's mixed-integer solver with its presolve and its cuts.

use std::collections::BTreeMap;

use super::aside::aside;
use super::highs::{MixedInteger, Searched};
use super::session::compressed;
use super::{Expr, Halt, Session};
use crate::range::Range;

/// A solution keeps at least one of these at or below zero.
pub struct Disjunction<'a> {
    pub excesses: Vec<&'a Expr>,
    /// It holds exactly where all of its columns are whole numbers, and so needs no column of its own.
    pub is_by_indicators: bool,
}

/// Where a complete search ends.
#[derive(Clone, Copy)]
pub struct Extent {
    /// A gain smaller than this is not sought.
    pub gap: f64,
    pub work: f64,
}

impl Session<'_> {
    /// Minimises `cost` under every row and every priority that is held, whatever the present costs and restrictions.
    /// `known` is a solution to begin with.
    pub fn search_completely(
        &self,
        disjunctions: &[Disjunction],
        cost: &Expr,
        known: Option<&[f64]>,
        extent: Extent,
    ) -> Result<Searched, Halt> {
        let (lp, count) = (self.lp, self.lp.columns.len());
        let mut program = MixedInteger {
            columns: self.restrictions.ranges.clone(),
            rows: compressed(lp, &(0..lp.rows.len()).collect::<Vec<_>>()),
            costs: lp.dense(cost),
            whole: Vec::new(),
            known: known.map(<[f64]>::to_vec),
        };
        program.rows.append(&self.added_rows);
        for disjunction in disjunctions {
            if disjunction.is_by_indicators {
                program.whole.extend(disjunction.excesses.iter().flat_map(|it| &it.terms).map(|term| term.0));
            } else {
                self.add_indicators(&mut program, &disjunction.excesses);
            }
        }
        let mut searched = aside(self.interrupt, move |abandoned| program.search(extent, abandoned))??;
        searched.solution.iter_mut().for_each(|values| values.truncate(count));
        searched.least_cost += cost.constant;
        Ok(searched)
    }

    /// excess ≤ greatest·(1 − z) for each, and Σ z = 1.
    fn add_indicators(&self, program: &mut MixedInteger, excesses: &[&Expr]) {
        let first = program.columns.len();
        for excess in excesses {
            let (indicator, greatest) = (program.columns.len(), self.lp.range_of(excess).max);
            let mut terms = BTreeMap::from([(indicator, greatest)]);
            excess.terms.iter().for_each(|&(column, factor)| *terms.entry(column).or_insert(0.0) += factor);
            program.rows.push(terms, Range::at_most(greatest - excess.constant + self.lp.leeway));
            program.columns.push(Range::new(0.0, 1.0));
            program.costs.push(0.0);
            program.whole.push(indicator);
        }
        program.rows.push((first..program.columns.len()).map(|indicator| (indicator, 1.0)), Range::point(1.0));
        if let Some(known) = &mut program.known {
            let amounts: Vec<f64> = excesses.iter().map(|excess| excess.at(known)).collect();
            let kept = (0..amounts.len()).min_by(|&a, &b| amounts[a].total_cmp(&amounts[b]));
            known.extend((0..amounts.len()).map(|place| f64::from(Some(place) == kept)));
        }
    }
}
