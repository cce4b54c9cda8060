//! Makes a tally fit to read: few pieces, short regions, and each polynomial in its shortest form.
//!
//! None of it is needed for a right answer, so each step runs under an allowance.

use super::Counter;
use super::answer::{Piecewise, Quotient, Summand};
use super::factor::factored;
use super::polynomial::{Polynomial, Product};
use super::tally::{Layer, Tally, both, united};
use crate::analysis::parametric::shortened;
use crate::logic::{Constraint, Item, Limited, Linear, Prop, Set, Signature, Store, Substitution, Var, deep};
use crate::number::Int;
use crate::simplify::{Effort, Shape, simplify};
use crate::syntax::natural_key;

/// For showing that two polynomials agree in a region, and for all of that together.
const AGREEMENT_TICKS: u64 = 40_000;
const MERGING_TICKS: u64 = 2_000_000;
/// For one other form of a polynomial.
const FORM_TICKS: u64 = 100_000;
/// A region is searched hyperplane by hyperplane along a sum that strays no further than this from a sample.
const NARROW: i64 = 3;
/// A polynomial with more monomials is beyond reading in any form.
const MOST_READABLE_MONOMIALS: usize = 80;

impl Counter {
    pub(super) fn tidy(
        &mut self,
        store: &mut Store,
        tally: Tally,
        effort: Effort,
        shape: Shape,
    ) -> Limited<Piecewise> {
        let infinite = simplify(store, tally.infinite, Prop::TRUE, effort, shape)?;
        let mut layer = self.flattened(store, tally)?;
        layer.iter_mut().for_each(|piece| piece.0 = both(store, piece.0, !infinite));
        layer = united(store, layer);
        if layer.len() > 1 && effort != Effort::Fast {
            store.attempt(MERGING_TICKS, |store| self.merge(store, &mut layer))?;
        }
        let mut pieces = Vec::new();
        for (region, value) in layer {
            let region = simplify(store, region, Prop::TRUE, effort, shape)?;
            if region == Prop::FALSE {
                continue;
            }
            let value = self.shortest_form(store, value, region, effort)?;
            if !value.leading.coefficient.is_zero() {
                pieces.push((store.length(region)?, region, value));
            }
        }
        // In a chain of `else if`, the last region is the one most likely to go unsaid.
        pieces.sort_by_key(|piece| piece.0);
        Ok(Piecewise {
            infinite,
            pieces: pieces.into_iter().map(|(_, region, value)| (region, value)).collect(),
        })
    }

    /// A piece joins another whose polynomial gives its values too. The layer is whole at every tick.
    fn merge(&mut self, store: &mut Store, layer: &mut Layer) -> Limited<()> {
        for at in (0..layer.len()).rev() {
            let (region, value) = layer[at].clone();
            let Some(mut sample) = self.context.sample(store, &[region])?.cloned() else {
                layer.remove(at);
                continue;
            };
            let expected = self.symbols.value(store, &value, &mut sample)?;
            for host in (0..layer.len()).filter(|&host| host != at) {
                let agrees = |store: &mut Store| {
                    if self.symbols.value(store, &layer[host].1, &mut sample)? != expected {
                        return Ok(false);
                    }
                    self.vanishes(store, &value.plus(store, -1, &layer[host].1)?, region)
                };
                if store.attempt(AGREEMENT_TICKS, agrees)? == Some(true) {
                    layer[host].0 = store.or([layer[host].0, region]);
                    layer.remove(at);
                    break;
                }
            }
        }
        Ok(())
    }

    /// True only if `value` is zero all over `region`. Unless it is zero outright, that takes a region
    /// of a few hyperplanes, each of which is one variable less.
    fn vanishes(&mut self, store: &mut Store, value: &Product, mut region: Prop) -> Limited<bool> {
        if value.is_zero() {
            return Ok(true);
        }
        let mut sums = Set::default();
        for item in store.reachable(&[region], Signature::ANYTHING)? {
            sums.extend(match item {
                Item::Formula(atom) => store.node(atom).form().map(|form| store.form(form).clone()),
                Item::Var(var) => {
                    Some(Linear::var(var)).filter(|_| store.sort(var) == crate::logic::Sort::Int)
                }
            });
        }
        'samples: while let Some(mut sample) = self.context.sample(store, &[region])?.cloned() {
            if !self.symbols.value(store, value, &mut sample)?.is_zero() {
                return Ok(false);
            }
            for sum in &sums {
                let offset = sum.clone().plus(-sample.value(store, sum));
                let Some(mut solution) = solutions(store, &offset).pop() else { continue };
                let near = [&offset, &-&offset].map(|side| store.non_positive(side.clone().plus(-NARROW)));
                let is_near = store.and(near);
                if self.context.allows(store, &[region, !is_near])? {
                    continue;
                }
                let restricted = self.symbols.substitute(store, value, &mut solution)?;
                let slice = solution.apply(store, region)?;
                if !deep(|| self.vanishes(store, &restricted, slice))? {
                    return Ok(false);
                }
                let on_slice = store.zero(offset);
                region = store.and([region, !on_slice]);
                continue 'samples;
            }
            return Ok(false);
        }
        Ok(true)
    }

    fn shortest_form(
        &mut self,
        store: &mut Store,
        mut value: Product,
        region: Prop,
        effort: Effort,
    ) -> Limited<Quotient> {
        let monomials = |value: &Product| value.factors().iter().map(|factor| factor.monomials().len()).max();
        if monomials(&value).is_none_or(|monomials| monomials > MOST_READABLE_MONOMIALS) {
            return Ok(self.quotient(store, &value));
        }
        value = self.symbols.rewrite(store, &value, |store, term| {
            match term.vars().all(|var| store.is_plain(var)) {
                true => Ok(term.clone()),
                false => shortened(store, term.clone(), region, effort),
            }
        })?;
        let mut best = self.written(store, &value)?;
        let mut changes: Vec<Option<Substitution>> = Vec::new();
        for conjunct in store.conjuncts(region) {
            if let Some(Constraint::Zero(term)) = store.constraint(conjunct) {
                changes.extend(solutions(store, &term).into_iter().map(Some));
            }
        }
        // `None` writes floors for remainders.
        let has_sum = value.symbols().iter().any(|&symbol| self.symbols.term(symbol).terms().len() > 1);
        changes.extend(has_sum.then_some(None));
        for change in changes {
            let other = store.attempt(FORM_TICKS, |store| {
                let other = match change {
                    Some(mut solution) => self.symbols.substitute(store, &value, &mut solution)?,
                    None => self.symbols.multiplied_out(store, &value)?,
                };
                Ok((self.written(store, &other)?, other))
            })?;
            if let Some((written, other)) = other
                && written.length(store)? < best.length(store)?
            {
                (best, value) = (written, other);
            }
        }
        if let ([(term, 1)], []) = (&best.leading.powers[..], &best.sums[..]) {
            // A count that is a term needs no polynomial, and has all the forms of terms.
            let term = store.floor(&term.scaled(&best.leading.coefficient), &best.denominator);
            let term = shortened(store, term, region, effort)?;
            best = Quotient { leading: Summand::term(term), sums: Vec::new(), denominator: Int::ONE };
        }
        Ok(best)
    }

    /// With its linear factors, unless they make it longer.
    fn written(&mut self, store: &mut Store, value: &Product) -> Limited<Quotient> {
        let plain = self.quotient(store, value);
        if plain.sums.is_empty() {
            return Ok(plain);
        }
        let Some(factors) = store.attempt(FORM_TICKS, |store| factored(store, value))? else {
            return Ok(plain);
        };
        let factors = self.quotient(store, &factors);
        // Each factor costs a reader less than a monomial does, and shows where the count is zero.
        Ok(if 2 * factors.length(store)? <= 3 * plain.length(store)? { factors } else { plain })
    }

    fn quotient(&self, store: &Store, value: &Product) -> Quotient {
        let mut leading = Summand { coefficient: value.scalar.numerator().clone(), powers: Vec::new() };
        let mut sums = Vec::new();
        for factor in value.factors() {
            let mut summands = self.summands(store, factor);
            if factor.degree() > 1 {
                sums.push(summands);
                continue;
            }
            let one = Linear::constant(1);
            let term = summands.drain(..).fold(Linear::default(), |sum, summand| {
                sum.add_scaled(&summand.coefficient, summand.powers.first().map_or(&one, |power| &power.0))
            });
            leading.multiply(term, 1);
        }
        // `(n - m)·(m + 1)`, and not `-(m - n)·(m + 1)`.
        if leading.coefficient.is_negative() {
            let negatives =
                |term: &Linear| term.terms().iter().filter(|summand| summand.1.is_negative()).count();
            let odd = leading.powers.iter_mut().filter(|power| power.1 % 2 == 1);
            if let Some(power) = odd.max_by_key(|power| (negatives(&power.0), -&power.0.constant)) {
                power.0 = -&power.0;
                leading.coefficient = -leading.coefficient;
            } else if let Some(sum) = sums.last_mut() {
                sum.iter_mut().for_each(|summand| summand.coefficient = -&summand.coefficient);
                leading.coefficient = -leading.coefficient;
            }
        }
        leading
            .powers
            .sort_by(|left, right| reading_order(store, &left.0).cmp(&reading_order(store, &right.0)));
        Quotient { leading, sums, denominator: value.scalar.denominator().clone() }
    }

    /// By falling degree in the terms that grow, and then by name.
    fn summands(&self, store: &Store, polynomial: &Polynomial) -> Vec<Summand> {
        let mut summands = Vec::new();
        for (symbols, coefficient) in polynomial.monomials() {
            let mut summand = Summand { coefficient: coefficient.numerator().clone(), powers: Vec::new() };
            symbols.iter().for_each(|&symbol| summand.multiply(self.symbols.term(symbol).clone(), 1));
            summand
                .powers
                .sort_by(|left, right| reading_order(store, &left.0).cmp(&reading_order(store, &right.0)));
            summands.push(summand);
        }
        if summands.len() <= MOST_READABLE_MONOMIALS {
            summands.sort_by_cached_key(|summand| {
                let growing = summand.powers.iter().filter(|power| store.remainder_range(&power.0).is_none());
                let degree: u32 = growing.map(|power| power.1).sum();
                let names =
                    summand.powers.iter().map(|(term, exponent)| (reading_order(store, term), !exponent));
                (!degree, summand.powers.is_empty(), names.collect::<Vec<_>>())
            });
        }
        summands
    }
}

/// `m·n·(n - 1)·(n - 2)·(n div 2)`
fn reading_order<'a>(store: &'a Store, term: &Linear) -> impl Ord + use<'a> {
    let is_compound = !term.vars().all(|var| store.is_plain(var));
    let name = term.vars().filter_map(|var| store.name(var)).map(|name| natural_key(name)).min();
    let size = term.terms().iter().fold(Int::ZERO, |size, summand| size + summand.1.abs());
    (is_compound, term.terms().len(), name, size, term.constant.abs())
}

/// A substitution for each variable that `equation = 0` can be solved for.
fn solutions(store: &Store, equation: &Linear) -> Vec<Substitution> {
    let mut found = Vec::new();
    for (var, sign) in equation.terms().iter().filter(|(var, sign)| sign.is_unit() && store.is_plain(*var)) {
        let mut rest = equation.clone();
        rest.remove(*var);
        let is_inside =
            |other: Var| !store.is_plain(other) && store.var_signature(other).meets(Signature::of(*var));
        if !rest.vars().any(is_inside) {
            let mut solution = Substitution::default();
            solution.set_int(*var, rest.scaled(&-sign));
            found.push(solution);
        }
    }
    found
}
