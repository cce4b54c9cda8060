//! Drops the inequalities that others imply. Without this, each shadow squares their number.
//!
//! `t ≤ 0` is implied if the others leave no rational point with `t ≥ 1`. One tableau serves all the
//! questions. Its bounds form a stack, so the list is halved: the one half is asserted while the other
//! is tested, and each bound is asserted only a logarithmic number of times.

use std::ops::Range;

use super::system::System;
use crate::logic::{Constraint, Limited, Linear, Memo, Prop, Store, Var};
use crate::solve::simplex::{Side, Simplex, SimplexVar};

impl System {
    /// Whether any row went.
    pub fn drop_implied_rows(&mut self, store: &Store) -> Limited<bool> {
        let premises = self.output.iter().flat_map(|&literal| inequalities(store, literal)).collect();
        let needed = needed(store, premises, &self.rows)?;
        let mut flags = needed.iter();
        self.rows.retain(|_| flags.next() == Some(&true));
        self.may_be_redundant = false;
        Ok(needed.contains(&false))
    }

    pub fn drop_implied_output(&mut self, store: &Store) -> Limited<()> {
        self.output.sort_unstable();
        self.output.dedup();
        let (mut premises, mut bounds, mut candidates) = (Vec::new(), Vec::new(), Vec::new());
        for literal in std::mem::take(&mut self.output) {
            if let Some(Constraint::NonPositive(term)) = store.constraint(literal) {
                bounds.push(literal);
                candidates.push(term);
            } else {
                premises.extend(inequalities(store, literal));
                self.output.push(literal);
            }
        }
        let needed = needed(store, premises, &candidates)?;
        self.output.extend(bounds.into_iter().zip(needed).filter_map(|(bound, keep)| keep.then_some(bound)));
        Ok(())
    }
}

fn inequalities(store: &Store, literal: Prop) -> Vec<Linear> {
    match store.constraint(literal) {
        Some(Constraint::NonPositive(term)) => vec![term],
        Some(Constraint::Zero(term)) => vec![-&term, term],
        _ => Vec::new(),
    }
}

/// Which `candidates` to keep, so that with the `premises` they imply the rest. Long ones go first.
fn needed(store: &Store, premises: Vec<Linear>, candidates: &[Linear]) -> Limited<Vec<bool>> {
    let mut order: Vec<usize> = (0..candidates.len()).rev().collect();
    order.sort_by_key(|&index| std::cmp::Reverse(candidates[index].terms().len()));
    let (mut simplex, mut columns) = (Simplex::default(), Memo::<Var, SimplexVar>::default());
    let mut rows = Vec::new();
    for term in order.iter().map(|&index| &candidates[index]).chain(&premises) {
        store.tick(10 + 2 * term.terms().len())?;
        let mut column = |var: Var| *columns.entry(var).or_insert_with(|| simplex.add_variable());
        let mut sum: Vec<_> =
            term.terms().iter().map(|(var, factor)| (column(*var), factor.clone())).collect();
        sum.sort_unstable_by_key(|summand| summand.0);
        rows.push((simplex.add_sum(&sum), term));
    }
    let mut sieve = Sieve { simplex, needed: vec![true; rows.len()], rows };
    sieve.assert(store, order.len()..sieve.rows.len())?;
    sieve.test(store, 0..order.len())?;
    let mut needed = vec![true; order.len()];
    order.into_iter().zip(sieve.needed).for_each(|(index, keep)| needed[index] = keep);
    Ok(needed)
}

struct Sieve<'a> {
    simplex: Simplex<()>,
    /// Each sum has an unknown of its own, so no two bounds ever cross.
    rows: Vec<(SimplexVar, &'a Linear)>,
    needed: Vec<bool>,
}

impl Sieve<'_> {
    fn assert(&mut self, store: &Store, range: Range<usize>) -> Limited<()> {
        for index in range.clone().filter(|&index| self.needed[index]) {
            let (sum, term) = self.rows[index];
            self.simplex.restrict(sum, Side::Upper, &-&term.constant, ());
        }
        store.tick(2 * range.len())
    }

    /// All rows outside `range` that are still needed have been asserted.
    fn test(&mut self, store: &Store, range: Range<usize>) -> Limited<()> {
        let mark = self.simplex.mark();
        if range.len() == 1 {
            let (sum, term) = self.rows[range.start];
            self.simplex.restrict(sum, Side::Lower, &(-&term.constant + 1), ());
            self.needed[range.start] = self.simplex.check(store.budget())?;
            self.simplex.undo(mark);
        } else if !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            let (first, second) = (range.start..middle, middle..range.end);
            for (tested, assumed) in [(first.clone(), second.clone()), (second, first)] {
                self.assert(store, assumed)?;
                self.test(store, tested)?;
                self.simplex.undo(mark);
            }
        }
        Ok(())
    }
}
