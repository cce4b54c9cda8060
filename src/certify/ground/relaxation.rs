//! The engine's simplex method on the atoms of a netlist, with Farkas multipliers for each failure.

use crate::certify::netlist::{Cell, Netlist, Wire};
use crate::logic::{Budget, Limited, Linear, Map, Memo};
use crate::number::{Int, Rational};
use crate::solve::simplex::{Side, Simplex, SimplexVar, Term};

/// Literals that cannot all be false, each with its multiplier.
pub(super) type Farkas = Vec<(Int, Wire)>;

#[derive(Default)]
pub(super) struct Rationals {
    /// The reason for a bound is the literal that states it.
    pub simplex: Simplex<Wire>,
    /// Variables and sums, in the shape that they have in an atom.
    pub forms: Map<Linear, SimplexVar>,
    /// For each atom, the unknown that it bounds from above, and the bound.
    atoms: Memo<Wire, (SimplexVar, Int)>,
}

impl Rationals {
    /// Precondition: the form has no constant, coprime coefficients, and a positive first one.
    pub fn unknown(&mut self, form: &Linear) -> SimplexVar {
        if let Some(&unknown) = self.forms.get(form) {
            return unknown;
        }
        let unknown = if form.terms().len() == 1 {
            self.simplex.add_variable()
        } else {
            let named =
                form.terms().iter().map(|(var, factor)| (self.unknown(&Linear::var(*var)), factor.clone()));
            let mut terms: Vec<Term> = named.collect();
            terms.sort_unstable_by_key(|term| term.0);
            self.simplex.add_sum(&terms)
        };
        self.forms.insert(form.clone(), unknown);
        unknown
    }

    /// The unknown that `atom` bounds from above, and the bound.
    pub fn upper_bound(&mut self, netlist: &Netlist, atom: Wire) -> (SimplexVar, Int) {
        if let Some(known) = self.atoms.get(&atom.positive()) {
            return known.clone();
        }
        let Cell::AtMostZero(sum) = netlist.cell(atom) else { unreachable!("not an atom") };
        let bound = (self.unknown(&sum.clone().plus(-&sum.constant)), -&sum.constant);
        self.atoms.insert(atom.positive(), bound.clone());
        bound
    }

    /// Whether the present solution satisfies an atom that has been seen.
    pub fn satisfies(&self, atom: Wire) -> bool {
        let (unknown, bound) = &self.atoms[&atom.positive()];
        self.simplex.value(*unknown).compare_to_integer(bound).is_le() != atom.is_negated()
    }

    /// The value of any sum of variables that have been seen.
    pub fn value(&self, form: &Linear) -> Rational {
        let mut value = Rational::from(Int::ZERO);
        for (var, factor) in form.terms() {
            value.add_scaled(factor, &self.simplex.value(self.forms[&Linear::var(*var)]));
        }
        value
    }

    /// Adds the bound that `literal` states. Fails if it crosses the opposite one.
    pub fn assume(&mut self, netlist: &Netlist, literal: Wire) -> Result<(), Farkas> {
        let (unknown, bound) = self.upper_bound(netlist, literal);
        let (side, bound) =
            if literal.is_negated() { (Side::Lower, bound + 1) } else { (Side::Upper, bound) };
        if self.simplex.restrict(unknown, side, &bound, literal) {
            return Ok(());
        }
        Err(self.simplex.explanation().iter().map(|&reason| (Int::ONE, !reason)).collect())
    }

    /// A broken row `scale·basic = Σ factor·unknown` is itself the combination that fails.
    pub fn check(&mut self, budget: &Budget) -> Limited<Result<(), Farkas>> {
        if self.simplex.check(budget)? {
            return Ok(Ok(()));
        }
        let reasons = self.simplex.explanation();
        let basic = self.atoms[&reasons[reasons.len() - 1].positive()].0;
        let row = self.simplex.row_of(basic).expect("the last reason is the broken bound of a row");
        debug_assert_eq!(row.terms.len() + 1, reasons.len());
        let multipliers = row.terms.iter().map(|term| term.1.abs()).chain([row.scale.clone()]);
        Ok(Err(multipliers.zip(reasons.iter().map(|&reason| !reason)).collect()))
    }
}
