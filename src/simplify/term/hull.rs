//! Uses the linear identities among the variables, floors and choices of a term.
//!
//! They are the affine hull of their values under the assumption. `⌊x/2⌋ + ⌊(x + 1)/2⌋ = x` and
//! `min(x, y) + max(x, y) = x + y` are found so, without a rule for either. The hull of the oracle's points
//! is a guess; each counterexample raises its dimension, so a few proofs settle it.

use super::Shortening;
use super::parts::{replace, vars_below};
use crate::linear::cost;
use crate::logic::{Limited, Linear, Sort, Store, Var};

/// The hull costs the cube of this. Of a larger term the innermost parts are taken, and the rest as it shrinks.
const MOST_COLUMNS: usize = 32;

impl Shortening {
    pub(super) fn use_an_identity(&mut self, store: &mut Store) -> Limited<bool> {
        let identities = self.identities(store)?;
        let term = self.best.clone();
        // One identity may only pay together with others, so all the last columns go at once too.
        let mut reduced = term.clone();
        let mut candidates = Vec::new();
        for identity in identities.iter().rev() {
            for var in identity.vars().rev() {
                candidates.extend(without(store, &term, var, identity)?);
            }
            if let Some(last) = identity.vars().next_back()
                && let Some(fewer) = without(store, &reduced, last, identity)?
            {
                reduced = fewer;
            }
        }
        let mut improved = false;
        for candidate in std::iter::once(reduced).chain(candidates) {
            let candidate = self.folder.fold(store, &candidate)?;
            improved |= self.offer(store, candidate)?;
        }
        Ok(improved)
    }

    /// Terms that are proved to be zero. The last variable of each is in no other.
    fn identities(&mut self, store: &mut Store) -> Limited<Vec<Linear>> {
        let mut columns = vars_below(store, &self.best)?;
        columns.retain(|&var| store.sort(var) == Sort::Int);
        columns.truncate(MOST_COLUMNS);
        let mut guesses = Vec::new();
        for var in columns.into_iter().map(Linear::var) {
            guesses.extend(self.oracle.value(store, &var, 0)?.map(|value| var.clone().plus(-value)));
        }
        let mut at = 1;
        loop {
            while self.fit_point(store, &mut guesses, at)? {
                at += 1;
            }
            let mut proved = Vec::new();
            for guess in &guesses {
                if self.oracle.are_equal(store, guess, &Linear::default())? {
                    proved.push(guess.clone());
                } else if self.oracle.point_count() > at {
                    break;
                }
            }
            if guesses.is_empty() || self.oracle.point_count() <= at {
                return Ok(proved);
            }
        }
    }

    /// Keeps the combinations of the guesses that are zero at a point too. False if there is no such point, or
    /// no guess. The first guess that fails is given up, so later columns stay written in earlier ones.
    fn fit_point(&mut self, store: &mut Store, guesses: &mut Vec<Linear>, at: usize) -> Limited<bool> {
        let mut pivot = None;
        let mut kept = Vec::with_capacity(guesses.len());
        for guess in guesses.iter() {
            let Some(value) = self.oracle.value(store, guess, at)? else { return Ok(false) };
            match &pivot {
                _ if value.is_zero() => kept.push(guess.clone()),
                None => pivot = Some((value, guess)),
                Some((own, failed)) => {
                    store.tick(guess.terms().len() * (4 + 3 * cost(&value)))?;
                    let combined = guess.scaled(own).add_scaled(&-value, failed);
                    let common = combined.content().gcd(&combined.constant);
                    kept.push(combined.map(|number| number.div_floor(&common)));
                }
            }
        }
        *guesses = kept;
        Ok(!guesses.is_empty())
    }
}

/// The term with `var` taken out by an identity: everywhere if its coefficient is ±1, and else from the
/// outermost sum, which may then need a division.
fn without(store: &mut Store, term: &Linear, var: Var, identity: &Linear) -> Limited<Option<Linear>> {
    let own = identity.coefficient(var).expect("the variable is of the identity");
    if own.is_unit() {
        return replace(store, term, var, Linear::var(var).add_scaled(&-own, identity)).map(Some);
    }
    let Some(wanted) = term.coefficient(var) else { return Ok(None) };
    let scale = own.abs().div_floor(&own.gcd(wanted));
    let multiple = term.scaled(&scale).add_scaled(&-(wanted * &scale).div_floor(own), identity);
    Ok(Some(store.floor(&multiple, &scale)))
}
