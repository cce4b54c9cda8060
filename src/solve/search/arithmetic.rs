//! The arithmetic atoms of a search: which sum each one bounds, and which others a bound decides.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Included, Unbounded};

use smallvec::SmallVec;

use super::intervals::{Cause, Intervals};
use crate::logic::Memo;
use crate::number::Int;
use crate::solve::boolean::{Conflict, Lit, Sat};
use crate::solve::simplex::{Side, Simplex, SimplexVar, Term, sparse};

pub(super) type Summands = SmallVec<[Term; 3]>;

/// The atoms that compare one unknown with one number.
#[derive(Clone, Copy, Default)]
pub(super) struct Comparisons {
    pub at_most: Option<Lit>,
    pub equals: Option<Lit>,
}

#[derive(Default)]
struct UnknownAtoms {
    atoms: BTreeMap<Int, Comparisons>,
    /// The gates that define the floors and `ite` terms in this unknown.
    definitions: SmallVec<[Lit; 2]>,
}

#[derive(Default)]
pub(super) struct Theory {
    pub simplex: Simplex<Cause>,
    pub intervals: Intervals,
    /// Disequalities `u ≠ c` where `c` has become a bound of `u`.
    pub disequalities_at_bound: Vec<Lit>,
    entries: Vec<UnknownAtoms>,
    sums: Memo<Summands, SimplexVar>,
}

impl Theory {
    pub fn add_variable(&mut self, definition: Option<Lit>) -> SimplexVar {
        self.entries
            .push(UnknownAtoms { atoms: BTreeMap::new(), definitions: definition.into_iter().collect() });
        self.simplex.add_variable()
    }

    /// The unknown `u` and the side `s` such that an upper bound on `terms` bounds side `s` of `u`:
    /// the terms are `u` or `-u`. Their coefficients are coprime, and their variables distinct.
    pub fn name(&mut self, mut terms: Summands) -> (SimplexVar, Side) {
        terms.sort_unstable_by_key(|term| term.0);
        let sign = sparse::make_primitive(&mut terms);
        debug_assert!(sign.is_unit());
        if let [(variable, _)] = terms[..] {
            return (variable, Side::Upper.times(&sign));
        }
        let unknown = *self.sums.entry(terms).or_insert_with_key(|terms| {
            let definitions = terms.iter().flat_map(|term| &self.entries[term.0.index()].definitions);
            self.entries
                .push(UnknownAtoms { atoms: BTreeMap::new(), definitions: definitions.copied().collect() });
            self.simplex.add_sum(terms)
        });
        (unknown, Side::Upper.times(&sign))
    }

    /// The named sums are held twice, by the simplex method and as keys.
    pub fn bytes(&self) -> usize {
        self.simplex.bytes() + self.simplex.definition_bytes() + self.intervals.bytes()
    }

    pub fn comparisons(&mut self, unknown: SimplexVar, value: Int) -> &mut Comparisons {
        self.entries[unknown.index()].atoms.entry(value).or_default()
    }

    /// The atoms `unknown ≤ bound`, by ascending bound.
    pub fn upper_bound_atoms(&self, unknown: SimplexVar) -> impl Iterator<Item = (Int, Lit)> {
        let atoms = self.entries[unknown.index()].atoms.iter();
        atoms.filter_map(|(bound, comparisons)| Some((bound.clone(), comparisons.at_most?)))
    }

    pub fn definitions(&self, unknown: SimplexVar) -> &[Lit] {
        &self.entries[unknown.index()].definitions
    }

    /// The conflict that the simplex method has just explained.
    pub fn conflict(&mut self, sat: &mut Sat) -> Conflict {
        let lits = self.intervals.literals(self.simplex.explanation(), &mut sat.work);
        sat.refute(lits.iter().copied())
    }

    /// Assigns `lit`, which follows from `causes`.
    pub fn imply(&mut self, sat: &mut Sat, lit: Lit, causes: &[Cause]) -> Result<(), Conflict> {
        if sat.is_true(lit) {
            return Ok(());
        }
        let lits = self.intervals.literals(causes, &mut sat.work);
        sat.imply(lit, lits)
    }

    /// Adds a bound, and assigns the atoms on the same unknown that it decides.
    pub fn restrict(
        &mut self,
        sat: &mut Sat,
        bound: (SimplexVar, Side, &Int),
        cause: Cause,
    ) -> Result<(), Conflict> {
        let (unknown, side, value) = bound;
        let old = match self.simplex.bound(unknown, side) {
            Some(old) if !side.excludes(value, &old.value) => return Ok(()),
            old => old.map(|old| old.value.clone()),
        };
        let cause = self.as_literal(sat, bound, cause)?;
        if !self.simplex.restrict(unknown, side, value, cause) {
            return Err(self.conflict(sat));
        }
        self.intervals.note_change(unknown);
        self.decide_atoms(sat, bound, old.as_ref(), cause)
    }

    /// A derived bound that has an atom takes that for its cause, so that conflicts are learnt in its terms.
    fn as_literal(
        &mut self,
        sat: &mut Sat,
        (unknown, side, value): (SimplexVar, Side, &Int),
        cause: Cause,
    ) -> Result<Cause, Conflict> {
        if let Cause::Derived(_) = cause
            && let Some(comparisons) =
                self.entries[unknown.index()].atoms.get(&(value - i64::from(side == Side::Lower)))
            && let Some(at_most) = comparisons.at_most
        {
            let lit = at_most.negate_if(side == Side::Lower);
            self.imply(sat, lit, &[cause])?;
            return Ok(Cause::Literal(lit));
        }
        Ok(cause)
    }

    /// Assigns the atoms that a bound decides and that the weaker bound `old` did not.
    pub fn decide_atoms(
        &mut self,
        sat: &mut Sat,
        (unknown, side, value): (SimplexVar, Side, &Int),
        old: Option<&Int>,
        cause: Cause,
    ) -> Result<(), Conflict> {
        sat.work += 3;
        let atoms = &self.entries[unknown.index()].atoms;
        let old = old.map_or(Unbounded, Included);
        let passed = if side == Side::Upper { (Included(value), old) } else { (old, Excluded(value)) };
        let mut decided = SmallVec::<[Lit; 8]>::new();
        for (number, comparisons) in atoms.range::<Int, _>(passed) {
            sat.work += 1;
            let at_most = comparisons.at_most.map(|at_most| at_most.negate_if(side == Side::Lower));
            let differs = comparisons.equals.filter(|_| number != value).map(|equals| !equals);
            decided.extend(at_most.into_iter().chain(differs).filter(|&lit| !sat.is_true(lit)));
        }
        let equals = atoms.get(value).and_then(|comparisons| comparisons.equals);
        self.disequalities_at_bound
            .extend(equals.map(|equals| !equals).filter(|&differs| sat.is_true(differs)));
        if !decided.is_empty() {
            let lits = self.intervals.literals(&[cause], &mut sat.work);
            decided.into_iter().try_for_each(|lit| sat.imply(lit, lits))?;
        }
        if let Some(opposite) = self.simplex.bound(unknown, !side).filter(|bound| bound.value == *value)
            && let Some(equals) = equals
        {
            self.imply(sat, equals, &[cause, opposite.reason])?;
        }
        Ok(())
    }
}
