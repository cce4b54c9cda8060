//! Visits each conjunction of a formula from the top, with what may be assumed there.
//!
//! A disjunction is a negated conjunction, and whatever stands at the top or under `↔` or `ite` is
//! one too, if need be of one operand.

use super::allowance::Allowance;
use super::sharing::shared_parts;
use crate::logic::{Limited, Memo, Node, Prop, Seen, Signature, Store, deep};

/// A conjunction, and its place in the formula.
pub(super) struct Site<'a> {
    /// Where one of these fails, the conjunction's truth does not matter.
    pub context: &'a [Prop],
    /// The subformulas with several users. They are visited once, without a context.
    pub shared: &'a Seen<Prop>,
    /// Whether the reader sees the negation, a disjunction.
    pub is_negated: bool,
    /// A step may be cut off, so each single change must keep their conjunction's meaning in the context.
    pub operands: &'a mut Vec<Prop>,
}

impl Site<'_> {
    /// All that may be assumed when the operand at `index` is looked at.
    pub fn around(&self, index: usize) -> Vec<Prop> {
        [self.context, &self.operands[..index], &self.operands[index + 1..]].concat()
    }
}

/// `formula` after `step` has changed each site. When its [`Allowance`] of `ticks` runs out, the rest stays as it is.
pub(super) fn rewrite_sites(
    store: &mut Store,
    formula: Prop,
    ticks: u64,
    step: impl FnMut(&mut Store, &mut Site) -> Limited<()>,
) -> Limited<Prop> {
    let shared = shared_parts(store, &[formula], 0, Signature::ANYTHING)?;
    let allowance = Allowance::new(store, ticks);
    Walk { step, allowance, shared, results: Memo::default(), context: Vec::new() }
        .whole(store, formula, false)
}

struct Walk<F> {
    step: F,
    allowance: Allowance,
    shared: Seen<Prop>,
    results: Memo<Prop, Prop>,
    context: Vec<Prop>,
}

impl<F: FnMut(&mut Store, &mut Site) -> Limited<()>> Walk<F> {
    /// For a formula that is no operand of a conjunction. `is_negated` says whether the reader sees its negation.
    fn whole(&mut self, store: &mut Store, formula: Prop, is_negated: bool) -> Limited<Prop> {
        let seen = formula.negate_if(is_negated);
        if store.is_conjunction(seen) {
            return self.visit(store, formula, is_negated);
        }
        Ok(self.conjunction(store, vec![seen], false)?.negate_if(is_negated))
    }

    fn visit(&mut self, store: &mut Store, formula: Prop, is_negated: bool) -> Limited<Prop> {
        store.tick(1)?;
        let key = formula.positive();
        let is_negated = is_negated != formula.is_negated();
        let result = if !self.shared.contains(&key) {
            deep(|| self.connective(store, key, is_negated))?
        } else if let Some(&known) = self.results.get(&key) {
            known
        } else {
            let context = std::mem::take(&mut self.context);
            let result = deep(|| self.connective(store, key, is_negated))?;
            self.context = context;
            self.results.insert(key, result);
            result
        };
        Ok(result.negate_if(formula.is_negated()))
    }

    fn connective(&mut self, store: &mut Store, formula: Prop, is_negated: bool) -> Limited<Prop> {
        match *store.node(formula) {
            Node::Iff([left, right]) => {
                let left = self.whole(store, left, false)?;
                let right = self.whole(store, right, is_negated)?;
                Ok(store.iff(left, right))
            }
            Node::Ite([condition, then, otherwise]) => {
                let condition = self.whole(store, condition, false)?;
                self.context.push(condition);
                let then = self.whole(store, then, is_negated)?;
                self.context.pop();
                self.context.push(!condition);
                let otherwise = self.whole(store, otherwise, is_negated)?;
                self.context.pop();
                Ok(store.ite(condition, then, otherwise))
            }
            ref node => self.conjunction(store, node.operands().to_vec(), is_negated),
        }
    }

    fn conjunction(&mut self, store: &mut Store, mut operands: Vec<Prop>, is_negated: bool) -> Limited<Prop> {
        let ticks = self.allowance.left(store);
        if ticks > 0 {
            let before = operands.clone();
            let mut site =
                Site { context: &self.context, shared: &self.shared, is_negated, operands: &mut operands };
            store.attempt(ticks, |store| (self.step)(store, &mut site))?;
            if operands != before {
                self.allowance.reward();
            }
        }
        let depth = self.context.len();
        self.context.extend(operands);
        for at in depth..self.context.len() {
            if !store.is_literal(self.context[at]) {
                let operand = std::mem::replace(&mut self.context[at], Prop::TRUE);
                self.context[at] = self.visit(store, operand, is_negated)?;
            }
        }
        Ok(store.and(self.context.drain(depth..)))
    }
}
