//! The steps that save length for a reader, and no time for the next block.

use super::{FormSearch, Framing};
use crate::logic::{Constraint, Item, Limited, Linear, Node, Prop, Set, Signature, Store, Var};
use crate::number::Int;
use crate::simplify::algebra::reduce_by_equations;
use crate::simplify::goal::{Effort, Vocabulary};
use crate::simplify::regroup::{flatten, share_common_operands};
use crate::simplify::sampled::candidates::compound_terms;
use crate::simplify::sampled::rewire::rewire;
use crate::simplify::sampled::reword::reword;
use crate::simplify::saturate::saturate;
use crate::simplify::sites::rewrite_sites;
use crate::simplify::term::simplify_term;
use crate::tuning::tuning;

/// Up to this size, an answer is also covered without keeping its outer bounds, which its pieces may imply.
const SMALL_ANSWER: usize = 8;
/// A question with more nodes is not searched for atoms and terms: each part of the answer would do it again.
const LARGEST_SOURCE: usize = 400;

/// The length of `x = 0`.
const SHORTEST_ATOM: usize = 2;

impl FormSearch {
    pub(super) fn polishing_ticks(&self) -> u64 {
        self.ticks / tuning().simplify.polish_share
    }

    /// What must come before covers, which take terms apart.
    pub(super) fn prepare(&mut self, store: &mut Store) -> Limited<()> {
        let has_cases = store.signature(self.best).meets(Signature::ITE);
        self.step(store, has_cases && tuning().simplify.terms, FormSearch::shorten_terms)
    }

    /// Hulls come early, since they may replace the whole formula. The steps of a round open chances for
    /// each other, so a short answer gets a second one; within it the cheap ones go first, and leave less to
    /// the dear ones. Regrouping is last, since it hides operands from all the others.
    pub(super) fn polish(&mut self, store: &mut Store) -> Limited<()> {
        let settings = &tuning().simplify;
        self.offer_flat(store, self.best)?;
        self.step(store, settings.covers, FormSearch::cover_whole)?;
        let before = self.measure;
        self.step(store, true, FormSearch::try_hulls)?;
        // One fitted variable may uncover the next.
        let has_fitted = self.measure < before && store.signature(self.best).meets(Signature::FLOOR);
        self.step(store, has_fitted, FormSearch::try_hulls)?;
        for round in 0..2 {
            let before = self.measure;
            self.step(store, settings.equations, FormSearch::use_equations)?;
            self.step(store, settings.terms && round == 0, FormSearch::shorten_terms)?;
            self.step(store, settings.rewording, FormSearch::reword)?;
            self.step(store, settings.rewiring, FormSearch::rewire)?;
            self.step(store, settings.saturation, FormSearch::saturate)?;
            if self.measure == before || self.measure > settings.short_answer {
                break;
            }
        }
        self.step(store, settings.regrouping, FormSearch::regroup)
    }

    /// A step changes `best` only by offering a whole formula, so it may be cut off anywhere. Its search
    /// has half of the allowance, and pruning and measuring what that finds has the rest.
    fn step(
        &mut self,
        store: &mut Store,
        is_on: bool,
        step: impl FnOnce(&mut FormSearch, &mut Store) -> Limited<()>,
    ) -> Limited<()> {
        if is_on && self.measure > SHORTEST_ATOM {
            store.attempt(2 * self.polishing_ticks(), |store| step(self, store))?;
        }
        Ok(())
    }

    fn cover_whole(&mut self, store: &mut Store) -> Limited<()> {
        let has_bound =
            store.node(self.best).operands().iter().any(|&p| matches!(store.node(p), Node::AtMost(..)));
        let is_small = (4..=SMALL_ANSWER).contains(&store.size(self.best)?);
        if !self.forms.is_empty() && ((is_small && has_bound) || self.goal.effort == Effort::Max) {
            self.try_covers(store, Framing { given: Prop::TRUE, rest: self.best, negated: false })?;
        }
        self.offer_flat(store, self.best)
    }

    fn regroup(&mut self, store: &mut Store) -> Limited<()> {
        let shared = share_common_operands(store, self.best)?;
        self.offer_flat(store, shared)
    }

    fn offer_flat(&mut self, store: &mut Store, formula: Prop) -> Limited<()> {
        let flat = flatten(store, formula)?;
        self.offer(store, flat)
    }

    /// For the result of a step, in which something may have become needless.
    fn offer_changed(&mut self, store: &mut Store, formula: Prop) -> Limited<()> {
        if formula != self.best {
            self.offer_pruned(store, formula)?;
            self.offer_flat(store, self.best)?;
        }
        Ok(())
    }

    fn use_equations(&mut self, store: &mut Store) -> Limited<()> {
        let reduced = reduce_by_equations(store, self.best, self.polishing_ticks())?;
        self.offer_changed(store, reduced)
    }

    fn reword(&mut self, store: &mut Store) -> Limited<()> {
        let known = self.source_terms(store)?;
        let ticks = self.polishing_ticks();
        let reworded = reword(store, self.best, &known, &mut self.region, ticks)?;
        self.offer_changed(store, reworded)
    }

    /// Without a cover, there are no cases to find a common factor of.
    fn rewire(&mut self, store: &mut Store) -> Limited<()> {
        if self.forms.is_empty() {
            return Ok(());
        }
        let atoms = self.atoms(store)?;
        let ticks = self.polishing_ticks();
        let rewired = rewire(store, self.best, &atoms, self.goal.vocabulary, &mut self.region, ticks)?;
        self.offer_changed(store, rewired)
    }

    fn saturate(&mut self, store: &mut Store) -> Limited<()> {
        let saturated = saturate(store, self.best, self.goal.vocabulary, self.polishing_ticks())?;
        if saturated != self.best && self.goal.measure(store, saturated)? < self.measure {
            self.offer_flat(store, saturated)?;
        }
        Ok(())
    }

    /// Hands each sum with floors or `ite` terms to the simplifier of terms, with its context. That
    /// simplifies conditions in turn, with a smaller vocabulary, and so never comes back here.
    fn shorten_terms(&mut self, store: &mut Store) -> Limited<()> {
        let has_terms =
            |store: &Store, formula| store.signature(formula).meets(Signature::FLOOR | Signature::ITE);
        let goal = self.goal;
        if goal.vocabulary != Vocabulary::Conditionals || !has_terms(store, self.best) {
            return Ok(());
        }
        let is_long = self.measure > tuning().simplify.short_answer;
        let effort = if is_long && goal.effort == Effort::Normal { Effort::Fast } else { goal.effort };
        let shortened = rewrite_sites(store, self.best, self.polishing_ticks(), |store, site| {
            for at in 0..site.operands.len() {
                let literal = site.operands[at];
                let Some(constraint) = store.constraint(literal).filter(|_| has_terms(store, literal)) else {
                    continue;
                };
                store.tick(site.context.len() + site.operands.len())?;
                let care = store.and(site.around(at).into_iter().chain([goal.care]));
                let shorter = with_shorter_term(store, &constraint, care, effort)?;
                if store.length(shorter)? < store.length(literal)? {
                    site.operands[at] = shorter;
                }
            }
            Ok(())
        })?;
        self.offer_changed(store, shortened)
    }

    pub(super) fn is_allowed(&self, store: &Store, formula: Prop) -> bool {
        self.goal.vocabulary != Vocabulary::Linear || !store.signature(formula).meets(Signature::FLOOR)
    }

    /// The atoms of the forms met so far, and those of the question that are over the same variables.
    fn atoms(&self, store: &mut Store) -> Limited<Vec<Prop>> {
        let mut atoms = Set::default();
        let roots = [&self.forms[..], &[self.best]].concat();
        let met = store.reachable(&roots, Signature::ANYTHING)?;
        for &item in &met {
            if let Item::Formula(atom) = item
                && store.is_literal(atom)
            {
                atoms.insert(atom);
            }
        }
        for atom in self.source_atoms(store)? {
            if !atoms.contains(&atom)
                && store.free_vars(atom)?.into_iter().all(|var| met.contains(&Item::Var(var)))
            {
                atoms.insert(atom);
            }
        }
        Ok(atoms.into_iter().filter(|&atom| !atom.is_constant() && self.is_allowed(store, atom)).collect())
    }

    pub(super) fn source_atoms(&self, store: &mut Store) -> Limited<Vec<Prop>> {
        if self.goal.vocabulary == Vocabulary::Linear {
            return Ok(Vec::new());
        }
        let items = store.attempt(2 * LARGEST_SOURCE as u64, |store| {
            store.reachable(&[self.goal.source], Signature::ANYTHING)
        })?;
        let as_atom = |item| match item {
            Item::Formula(atom) if store.is_literal(atom) && !store.is_quantified(atom) => Some(atom),
            _ => None,
        };
        Ok(items.into_iter().flatten().filter_map(as_atom).collect())
    }

    /// The floors, remainders and `ite` terms of the question, if the answer has any to put them for.
    pub(super) fn source_terms(&self, store: &mut Store) -> Limited<Vec<Linear>> {
        if !store.signature(self.best).meets(Signature::FLOOR | Signature::ITE) {
            return Ok(Vec::new());
        }
        let atoms = self.source_atoms(store)?;
        let mut terms = Set::default();
        for atom in atoms {
            terms.extend(compound_terms(store, atom)?);
        }
        Ok(terms.into_iter().collect())
    }
}

/// The literal of `constraint`, with its sum simplified under `care`.
fn with_shorter_term(
    store: &mut Store,
    constraint: &Constraint,
    care: Prop,
    effort: Effort,
) -> Limited<Prop> {
    let sum = constraint.term();
    let compounds =
        Linear::new(sum.terms().iter().filter(|term| !store.is_plain(term.0)).cloned(), Int::ZERO);
    let inside = store.term_signature(&compounds);
    // With one floor of plain variables, ranges show all that rewording would not.
    let is_simple =
        |var| store.as_floor(var).is_some_and(|floor| floor.0.vars().all(|inner| store.is_plain(inner)));
    let effort =
        if compounds.terms().len() == 1 && compounds.vars().all(is_simple) { Effort::Fast } else { effort };
    // The term is the value of a variable that stands alone, if there is one, and has the sign of that.
    let is_alone = |(var, factor): &&(Var, Int)| {
        factor.is_unit() && store.is_plain(*var) && !inside.meets(Signature::of(*var))
    };
    let (subject, sign) = match sum.terms().iter().rfind(is_alone) {
        Some((var, factor)) => (Linear::var(*var), -factor),
        None => (Linear::default(), if compounds.leads_negative() { Int::MINUS_ONE } else { Int::ONE }),
    };
    let value = simplify_term(store, &(&sum.scaled(&sign) + &subject), care, effort)?;
    Ok(store.literal(constraint.with_term((&value - &subject).scaled(&sign))))
}
