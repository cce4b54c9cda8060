//! Derives tight justifications: inequalities with coefficient ±1 on the variable that they bound.
//!
//! Cancelling a variable with a tight inequality needs no rounding, so a conflict stays a conflict.

use super::trail::{GuardedConstraint, Trail};
use crate::linear::coefficient;
use crate::logic::{Limited, Linear, Store, Var, deep};
use crate::number::Int;
use crate::solve::conjunction::{Divisibility, Inequality};
use crate::solve::simplex::Side;

impl Trail {
    /// An implied tight inequality that propagates this entry, which is no decision, at its time.
    pub fn justification(&self, store: &Store, index: usize) -> Limited<&Inequality> {
        let entry = self.entry(index);
        if let Some(known) = entry.tight.get() {
            return Ok(known);
        }
        let tight = deep(|| {
            let mut rest = match entry.reason.as_ref().expect("a decision has no justification") {
                GuardedConstraint::Inequality(inequality) => Inequality::clone(inequality),
                GuardedConstraint::Divisibility(it) => {
                    self.next_multiple(store, it, entry.var, entry.side, index)?
                }
            };
            let factor = rest.term.remove(entry.var);
            let mut tight = self.divide(store, rest, &factor.abs(), entry.var, index)?;
            tight.term = &tight.term + &Linear::monomial(entry.var, factor.signum().into());
            Limited::Ok(tight)
        })?;
        Ok(entry.tight.get_or_init(|| tight))
    }

    /// An implied inequality that moves one bound of `var` as far as Propagate-Div does at `time`.
    ///
    /// Write the congruence as `t = d·z`, with the sign of `t` such that this bound makes `t` least.
    /// Tightening `t - d·z ≤ 0` for `z` gives `r ≤ z`, and so `d·r - t ≤ 0`.
    pub fn next_multiple(
        &self,
        store: &Store,
        Divisibility { congruence, origins }: &Divisibility,
        var: Var,
        side: Side,
        time: usize,
    ) -> Limited<Inequality> {
        let as_written = Side::Lower.times(&coefficient(&congruence.term, var)) == side;
        let term = if as_written { congruence.term.clone() } else { -&congruence.term };
        let start = Inequality { term: term.clone(), origins: origins.clone() };
        let quotient = self.divide(store, start, &congruence.modulus, var, time)?;
        Ok(Inequality { term: &quotient.term.scaled(&congruence.modulus) - &term, ..quotient })
    }

    /// A term `r` without `excluded`, such that `divisor·u + rest ≤ 0` implies `u + r ≤ 0` for any
    /// integer `u`. At `time` its least value is no less than that of `⌈rest / divisor⌉`.
    /// The excluded variable is not decided at that time.
    fn divide(
        &self,
        store: &Store,
        mut rest: Inequality,
        divisor: &Int,
        excluded: Var,
        mut time: usize,
    ) -> Limited<Inequality> {
        let mut quotient = Linear::default();
        loop {
            store.tick(4 * rest.weight())?;
            let whole =
                rest.term.terms().iter().filter(|term| term.0 != excluded && divisor.divides(&term.1));
            let whole = Linear::new(whole.map(|(var, factor)| (*var, factor.div_floor(divisor))), Int::ZERO);
            rest.term = rest.term.add_scaled(&-divisor, &whole);
            quotient = &quotient + &whole;
            let Some(index) = self.newest_support(&rest.term, time) else {
                return Ok(Inequality { term: quotient.plus(rest.term.constant.div_ceil(divisor)), ..rest });
            };
            time = index;
            let entry = self.entry(index);
            let factor = coefficient(&rest.term, entry.var).abs();
            if entry.reason.is_some() {
                rest.add(&factor, self.justification(store, index)?);
            } else {
                // A decided variable sits on its other bound, whose justification therefore has no
                // slack: a multiple of it rounds the coefficient up and loses nothing.
                let other = self.index_at(entry.var, !entry.side, index);
                rest.add(&(-factor).modulo(divisor), self.justification(store, other)?);
                let whole = Linear::monomial(entry.var, rest.term.remove(entry.var).div_floor(divisor));
                quotient = &quotient + &whole;
            }
        }
    }
}
