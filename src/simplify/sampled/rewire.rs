//! Adds one redundant literal where that makes two or more others redundant.
//!
//! This is redundancy addition and removal, from circuit optimisation. It finds the common factors that
//! exist only up to arithmetic, or only in context. Sample points propose; the solver confirms or adds
//! a sample.

use super::mask::Mask;
use super::prune::prune_under;
use super::region::Region;
use crate::logic::{Limited, Node, Prop, Seen, Signature, Store, deep};
use crate::simplify::sharing::shared_parts;

/// Proposals that one conjunction may have refuted before the walk moves on.
const MOST_FAILURES: usize = 6;

/// A formula that agrees with `formula` on `care`. The new literals come from `atoms`.
pub(crate) fn rewire(
    store: &mut Store,
    formula: Prop,
    atoms: &[Prop],
    care: &mut Region,
    ticks: u64,
) -> Limited<Prop> {
    let end = store.budget().spent().saturating_add(ticks);
    let shared = shared_parts(store, &[formula], 0, Signature::ANYTHING)?;
    Rewirer { atoms, care, end, shared, context: Vec::new() }.visit(store, formula)
}

struct Rewirer<'a> {
    atoms: &'a [Prop],
    care: &'a mut Region,
    /// The tick at which to stop.
    end: u64,
    shared: Seen<Prop>,
    context: Vec<Prop>,
}

/// An operand of some conjunction in the tree, in a list that has parents before children.
struct Wire {
    /// The samples at which dropping it would change the result.
    critical: Mask,
    literals: usize,
    /// The index after its last descendant.
    next: usize,
}

impl Rewirer<'_> {
    fn ticks_left(&self, store: &Store) -> u64 {
        self.end.saturating_sub(store.budget().spent())
    }

    fn opens(&self, store: &Store, formula: Prop) -> bool {
        matches!(store.node(formula), Node::And(_)) && !self.shared.contains(&formula.positive())
    }

    fn visit(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        if !self.opens(store, formula) || self.ticks_left(store) == 0 {
            return Ok(formula);
        }
        let improved = self.improve(store, formula.positive())?;
        if !store.is_conjunction(improved) {
            return Ok(self.visit(store, improved)?.negate_if(formula.is_negated()));
        }
        let mut operands = store.node(improved).operands().to_vec();
        for index in 0..operands.len() {
            if self.opens(store, operands[index]) && self.ticks_left(store) > 0 {
                let (depth, operand) = (self.context.len(), operands.remove(index));
                self.context.extend(&operands);
                operands.insert(index, deep(|| self.visit(store, operand))?);
                self.context.truncate(depth);
            }
        }
        Ok(store.and(operands).negate_if(formula.is_negated()))
    }

    fn improve(&mut self, store: &mut Store, mut conjunction: Prop) -> Limited<Prop> {
        let mut failed = Vec::new();
        while failed.len() < MOST_FAILURES && store.is_conjunction(conjunction) {
            let Some(literal) = self.propose(store, conjunction, &failed)? else { break };
            let question = [&self.context[..], &[conjunction, !literal]].concat();
            if store.attempt(self.ticks_left(store), |store| self.care.meets(store, &question))?
                == Some(false)
            {
                let (given, ticks) = ([&self.context[..], &[literal]].concat(), self.ticks_left(store));
                let rest = prune_under(store, conjunction, given, &self.shared, self.care, ticks)?;
                let mut operands = if self.opens(store, rest) { store.conjuncts(rest) } else { vec![rest] };
                operands.push(literal);
                let candidate = store.and(operands);
                if store.size(candidate)? < store.size(conjunction)? {
                    conjunction = candidate;
                    continue;
                }
            }
            failed.push(literal);
        }
        Ok(conjunction)
    }

    /// The literal that, by the samples, holds throughout `conjunction` and lets the most be dropped.
    fn propose(&mut self, store: &Store, conjunction: Prop, failed: &[Prop]) -> Limited<Option<Prop>> {
        let (relevant, mut wires) = (self.care.mask_of_all(store, &self.context), Vec::new());
        if self.ticks_left(store) == 0 || self.list_wires(store, conjunction, relevant, &mut wires) < 2 {
            return Ok(None);
        }
        store.tick(2 * (self.atoms.len() + wires.len()))?;
        let (inside, mut best) = (relevant & self.care.mask(store, conjunction), (1, None));
        for &atom in self.atoms {
            let truth = self.care.mask(store, atom);
            for (literal, truth) in [(atom, truth), (!atom, !truth)] {
                if !(inside & !truth).is_empty() || failed.contains(&literal) {
                    continue;
                }
                let (mut dropped, mut at) = (0, 0);
                while let Some(wire) = wires.get(at) {
                    let goes = !wire.critical.is_empty() && (wire.critical & truth).is_empty();
                    (dropped, at) =
                        if goes { (dropped + wire.literals, wire.next) } else { (dropped, at + 1) };
                }
                if dropped > best.0 {
                    best = (dropped, Some(literal));
                }
            }
        }
        Ok(best.1)
    }

    /// Lists the wires below `conjunction`, which matters at `relevant`, and counts its literals.
    fn list_wires(
        &mut self,
        store: &Store,
        conjunction: Prop,
        relevant: Mask,
        wires: &mut Vec<Wire>,
    ) -> usize {
        let operands = store.node(conjunction).operands();
        let (mut once, mut twice) = (Mask::default(), Mask::default());
        for &operand in operands {
            let fails = !self.care.mask(store, operand);
            (once, twice) = (once | fails, twice | (once & fails));
        }
        let mut total = 0;
        for &operand in operands {
            let (at, critical) = (wires.len(), relevant & !twice & !self.care.mask(store, operand));
            wires.push(Wire { critical, literals: 1, next: at + 1 });
            if self.opens(store, operand) {
                wires[at].literals =
                    deep(|| self.list_wires(store, operand, critical | (relevant & !once), wires));
                wires[at].next = wires.len();
            }
            total += wires[at].literals;
        }
        total
    }
}
