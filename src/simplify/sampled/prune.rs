//! Asks the solver, for each part of a formula, whether its surroundings make it needless.
//!
//! After Dillig, Dillig and Aiken: a part matters only where its siblings leave the result open.

use super::floors::without_floor;
use super::region::Region;
use crate::logic::{Constraint, Limited, Memo, Node, Prop, Seen, Signature, Store, deep};
use crate::simplify::cost::burden;
use crate::simplify::sharing::shared_parts;

/// One hard question may use this share of the ticks that are left, so that the others get their turn.
const QUESTION_SHARE: u64 = 8;

/// A formula that agrees with `formula` on `care`. When `ticks` run out, the rest stays as it is.
pub(crate) fn prune(store: &mut Store, formula: Prop, care: &mut Region, ticks: u64) -> Limited<Prop> {
    let shared = shared_parts(store, &[formula], 0, Signature::ANYTHING)?;
    Pruner::new(store, Vec::new(), &shared, Some(Memo::default()), care, ticks).visit(store, formula)
}

/// As [`prune`], for a part of a larger formula whose `shared` subformulas must stay as they are.
pub(crate) fn prune_under(
    store: &mut Store,
    formula: Prop,
    context: Vec<Prop>,
    shared: &Seen<Prop>,
    care: &mut Region,
    ticks: u64,
) -> Limited<Prop> {
    Pruner::new(store, context, shared, None, care, ticks).visit(store, formula)
}

struct Pruner<'a> {
    care: &'a mut Region,
    /// The tick at which to stop asking.
    end: u64,
    shared: &'a Seen<Prop>,
    /// For shared subformulas, without a context. `None` leaves them alone.
    results: Option<Memo<Prop, Prop>>,
    context: Vec<Prop>,
}

impl<'a> Pruner<'a> {
    fn new(
        store: &Store,
        context: Vec<Prop>,
        shared: &'a Seen<Prop>,
        results: Option<Memo<Prop, Prop>>,
        care: &'a mut Region,
        ticks: u64,
    ) -> Self {
        Pruner { care, end: store.budget().spent().saturating_add(ticks), shared, results, context }
    }

    fn known(&self, shared: Prop) -> Option<Prop> {
        self.results.as_ref().map_or(Some(shared), |results| results.get(&shared).copied())
    }

    fn ticks_left(&self, store: &Store) -> u64 {
        self.end.saturating_sub(store.budget().spent())
    }

    /// False only if `formula` is known to fail throughout the context.
    fn may_hold(&mut self, store: &mut Store, formula: Prop) -> Limited<bool> {
        self.context.push(formula);

        let answer = store
            .attempt(self.ticks_left(store) / QUESTION_SHARE, |store| self.care.meets(store, &self.context));
        self.context.pop();
        Ok(answer? != Some(false))
    }

    fn visit(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        if formula.is_constant() || self.ticks_left(store) == 0 {
            return Ok(self.known(formula.positive()).map_or(formula, |p| p.negate_if(formula.is_negated())));
        }
        let key = formula.positive();
        let is_leaf = store.is_literal(formula) || self.shared.contains(&key);
        if is_leaf && !self.may_hold(store, !formula)? {
            return Ok(Prop::TRUE);
        }
        if is_leaf && !self.may_hold(store, formula)? {
            return Ok(Prop::FALSE);
        }
        let result = if store.is_literal(formula) {
            self.literal(store, key)?
        } else if !is_leaf {
            deep(|| self.connective(store, key))?
        } else if let Some(known) = self.known(key) {
            known
        } else {
            let context = std::mem::take(&mut self.context);
            let result = deep(|| self.connective(store, key))?;
            self.context = context;
            self.results.get_or_insert_default().insert(key, result);
            result
        };
        Ok(result.negate_if(formula.is_negated()))
    }

    fn literal(&mut self, store: &mut Store, atom: Prop) -> Limited<Prop> {
        if !store.signature(atom).meets(Signature::FLOOR) {
            return Ok(atom);
        }
        let plain = store.attempt(self.ticks_left(store) / QUESTION_SHARE, |store| {
            without_floor(store, atom, &self.context, self.care)
        })?;
        Ok(plain.unwrap_or(atom))
    }

    fn under(&mut self, store: &mut Store, assumptions: &[Prop], formula: Prop) -> Limited<Prop> {
        let depth = self.context.len();
        self.context.extend(assumptions);
        let result = self.visit(store, formula);
        self.context.truncate(depth);
        result
    }

    fn connective(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        Ok(match *store.node(formula) {
            Node::Iff([left, right]) => {
                let (left, right) = (self.visit(store, left)?, self.visit(store, right)?);
                store.iff(left, right)
            }
            Node::Ite([condition, then, otherwise]) => {
                let condition = self.visit(store, condition)?;
                let (then, otherwise) =
                    (self.under(store, &[condition], then)?, self.under(store, &[!condition], otherwise)?);
                store.ite(condition, then, otherwise)
            }
            _ => self.conjunction(store, store.node(formula).operands().to_vec())?,
        })
    }

    fn conjunction(&mut self, store: &mut Store, mut conjuncts: Vec<Prop>) -> Limited<Prop> {
        // Those that cost most go first, from the end: consecutive questions then share a prefix.
        conjuncts.sort_by_key(|&p| {
            (!store.is_literal(p), burden(store, p), !matches!(store.node(p), Node::Equals(..)))
        });
        for index in (0..conjuncts.len()).rev() {
            if self.ticks_left(store) == 0 {
                break;
            }
            let conjunct = conjuncts.remove(index);
            match self.under(store, &conjuncts, conjunct)? {
                Prop::FALSE => return Ok(Prop::FALSE),
                Prop::TRUE => {}
                simpler => conjuncts.insert(index, simpler),
            }
        }
        Ok(store.and(conjuncts))
    }
}

/// A conjunction of literals with each bound that is always met as an equation.
pub(crate) fn show_equalities(store: &mut Store, cube: Prop, care: &mut Region) -> Limited<Prop> {
    let mut literals = store.conjuncts(cube);
    for index in 0..literals.len() {
        let Some(Constraint::NonPositive(term)) = store.constraint(literals[index]) else { continue };
        let mut strictly = literals.clone();
        strictly.push(store.non_positive(term.clone().plus(1)));
        if !care.meets(store, &strictly)? {
            literals[index] = store.zero(term);
        }
    }
    Ok(store.and(literals))
}
