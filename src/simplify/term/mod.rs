//! A shorter integer term.
//!
//! The measure is the length of the printed term, and the input is the first candidate. The stages, each
//! dearer than the one before:
//!
//! 1. `fold` rewrites from the bottom up by what `ranges` knows. It needs no solver, and most terms end here.
//! 2. `hull` and `branches` replace one floor or `ite` at a time, where the term as a whole stays the same.
//! 3. `graph` collects the forms of every subterm in an e-graph, so that it can pass through longer ones.
//!
//! The last two guess, and ask the `oracle`: its points refute most guesses, and its solver proves the rest.

mod branches;
mod congruence;
mod fold;
mod graph;
mod hull;
mod oracle;
mod parts;
mod ranges;
#[cfg(test)]
mod tests;

pub(super) use congruence::rebuild;
use fold::Folder;
use oracle::Oracle;
use ranges::Ranges;

use super::Effort;
use crate::logic::{Limited, Linear, Prop, Signature, Store};
use crate::tuning::tuning;

/// The allowances at the greatest effort, in those of the normal one.
const MAX_EFFORT_FACTOR: u64 = 20;
/// How often the e-graph may be built. A second one starts from a shorter term, and so reaches further.
const SATURATIONS: usize = 2;

/// A term that equals `term` wherever `care` holds, and is no longer. Neither has a quantifier.
/// The result has no variable that `term` lacks.
pub(crate) fn simplify_term(store: &mut Store, term: &Linear, care: Prop, effort: Effort) -> Limited<Linear> {
    store.tick(1)?;
    if term.is_constant() || (care == Prop::TRUE && is_affine(store, term)) {
        return Ok(term.clone());
    }
    let care = relevant_part(store, care, term)?;
    let scale = if effort == Effort::Max { MAX_EFFORT_FACTOR } else { 1 };
    let mut shortening = Shortening {
        best: term.clone(),
        length: None,
        folder: Folder::new(Ranges::assuming(store, care)?),
        oracle: Oracle::new(care, term, scale * tuning().terms.proof_ticks),
        care,
    };
    let folded = shortening.folder.fold(store, term)?;
    shortening.offer(store, folded)?;
    if effort != Effort::Fast && !shortening.is_plain(store) {
        shortening.search(store, scale * tuning().terms.stage_ticks)?;
    }
    Ok(shortening.best)
}

fn is_affine(store: &Store, term: &Linear) -> bool {
    term.vars().all(|var| store.is_plain(var))
}

/// The conjuncts of `care` that a chain of shared variables may link to the term.
fn relevant_part(store: &mut Store, care: Prop, term: &Linear) -> Limited<Prop> {
    let conjuncts = store.conjuncts(care);
    let mut linked = store.term_signature(term).variables();
    // Each pass but the last sets a bit of the signature.
    loop {
        store.tick(1 + conjuncts.len() / 4)?;
        let signatures = conjuncts.iter().map(|&conjunct| store.signature(conjunct).variables());
        let grown = signatures.fold(linked, |all, own| if own.meets(all) { all | own } else { all });
        if std::mem::replace(&mut linked, grown) == grown {
            break;
        }
    }
    let kept: Vec<Prop> = conjuncts.into_iter().filter(|&own| store.signature(own).meets(linked)).collect();
    Ok(store.and(kept))
}

/// One call. Invariant: `best` equals the input wherever `care` holds, whenever a stage is cut off.
struct Shortening {
    best: Linear,
    /// That of `best`. A term that has no rival is never measured.
    length: Option<usize>,
    care: Prop,
    folder: Folder,
    oracle: Oracle,
}

impl Shortening {
    /// Whether the later stages have nothing to work on: the variables vary freely, and there is at most
    /// one floor, of a sum without coefficients.
    fn is_plain(&self, store: &Store) -> bool {
        let mut defined = self.best.vars().filter(|&var| !store.is_plain(var));
        let is_plain_floor = |var| {
            store.as_floor(var).is_some_and(|(dividend, _)| {
                is_affine(store, dividend) && dividend.terms().iter().all(|term| term.1.is_unit())
            })
        };
        self.best.is_constant()
            || (self.folder.ranges().is_box()
                && defined.next().is_none_or(is_plain_floor)
                && defined.next().is_none())
    }

    /// Replacements shrink the term, so they go before the e-graph, and again after it has changed something.
    fn search(&mut self, store: &mut Store, ticks: u64) -> Limited<()> {
        store.attempt(ticks, |store| self.replace_parts(store))?;
        for _ in 0..SATURATIONS {
            if !tuning().terms.saturation || is_affine(store, &self.best) || self.is_plain(store) {
                break;
            }
            let mut found = self.best.clone();
            let Shortening { folder, oracle, .. } = self;
            store.attempt(ticks, |store| graph::saturate(store, folder, oracle, &mut found))?;
            if !self.offer(store, found)? {
                break;
            }
            store.attempt(ticks, |store| self.replace_parts(store))?;
        }
        Ok(())
    }

    fn replace_parts(&mut self, store: &mut Store) -> Limited<()> {
        loop {
            let has_choices = store.term_signature(&self.best).meets(Signature::ITE);
            let improved = (tuning().terms.branches && has_choices && self.improve_a_choice(store)?)
                || (tuning().terms.hull && self.use_an_identity(store)?);
            if !improved || self.is_plain(store) {
                return Ok(());
            }
        }
    }

    /// The length of `candidate`, if it should take the place of the best term. Of two that are as long, the
    /// one with fewer floors and choices wins, or else the one with smaller divisors.
    fn gain(&mut self, store: &mut Store, candidate: &Linear) -> Limited<Option<usize>> {
        if *candidate == self.best {
            return Ok(None);
        }
        let known = match self.length {
            Some(length) => length,
            None => *self.length.insert(store.term_length(&self.best)?),
        };
        let length = store.term_length(candidate)?;
        let wins = length < known
            || (length == known
                && parts::intricacy(store, candidate)? < parts::intricacy(store, &self.best)?);
        Ok(wins.then_some(length))
    }

    /// Takes a term that is known to be equal, if it is better.
    fn offer(&mut self, store: &mut Store, candidate: Linear) -> Limited<bool> {
        let Some(length) = self.gain(store, &candidate)? else { return Ok(false) };
        self.best = candidate;
        self.length = Some(length);
        Ok(true)
    }

    /// Takes a guess if it is better and equal. The cheapest test goes first, and the proof last.
    fn offer_guess(&mut self, store: &mut Store, guess: &Linear) -> Limited<bool> {
        if !self.oracle.seem_equal(store, guess, &self.best)? {
            return Ok(false);
        }
        let guess = self.folder.fold(store, guess)?;
        let Some(length) = self.gain(store, &guess)? else { return Ok(false) };
        if !self.oracle.are_equal(store, &guess, &self.best)? {
            return Ok(false);
        }
        self.best = guess;
        self.length = Some(length);
        Ok(true)
    }
}
