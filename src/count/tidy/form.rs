//! The shortest way to write one polynomial, where only its values in one region matter.

use super::factor::factored;
use super::merge::solutions;
use crate::analysis::parametric::short_term;
use crate::count::Counter;
use crate::count::answer::{Quotient, Summand};
use crate::count::fraction::Fraction;
use crate::count::polynomial::{Indeterminate, Polynomial, Powers, Product};
use crate::logic::{Constraint, Limited, Linear, Map, Prop, Store};
use crate::number::Int;
use crate::simplify::Effort;
use crate::syntax::natural_key;

/// For one other form.
const FORM_TICKS: u64 = 100_000;
/// A polynomial with more monomials is beyond reading in any form.
const MOST_READABLE_MONOMIALS: usize = 80;
/// How many constants are tried in a numerator that is rounded down.
const MOST_ROUNDINGS: usize = 6;

impl Counter {
    pub(super) fn shortest_form(
        &mut self,
        store: &mut Store,
        value: &Product,
        region: Prop,
        effort: Effort,
    ) -> Limited<Quotient> {
        let monomials = value.factors().iter().map(|factor| factor.monomials().len()).max();
        if monomials.is_none_or(|monomials| monomials > MOST_READABLE_MONOMIALS) {
            return Ok(self.quotient(store, value));
        }
        let mut best = self.quotient(store, value);
        if best.sums.is_empty() {
            return with_short_factors(store, best, region, effort);
        }
        let mut value = self.symbols.rewrite(store, value, |store, term| match is_affine(store, term) {
            true => Ok(term.clone()),
            false => short_term(store, term.clone(), region, Effort::Fast),
        })?;
        best = self.written(store, &value)?;
        for conjunct in store.conjuncts(region) {
            let Some(Constraint::Zero(equation)) = store.constraint(conjunct) else { continue };
            for mut solution in solutions(store, &equation) {
                let other = store
                    .attempt(FORM_TICKS, |store| self.symbols.substitute(store, &value, &mut solution))?;
                if let Some(other) = other
                    && self.improves(store, &other, &mut best)?
                {
                    value = other;
                }
            }
        }
        if !value.symbols().iter().all(|&symbol| is_affine(store, self.symbols.term(symbol))) {
            let others = store.attempt(FORM_TICKS, |store| {
                let with_floors = self.symbols.multiplied_out(store, &value)?;
                Ok([vec![with_floors], self.roundings(store, &value)?].concat())
            })?;
            for other in others.into_iter().flatten().filter(|other| *other != value) {
                self.improves(store, &other, &mut best)?;
            }
        }
        with_short_factors(store, best, region, effort)
    }

    /// Makes `value` the best if it is shorter.
    fn improves(&mut self, store: &mut Store, value: &Product, best: &mut Quotient) -> Limited<bool> {
        let written = self.written(store, value)?;
        let is_shorter = written.length(store, &mut self.lengths)? < best.length(store, &mut self.lengths)?;
        if is_shorter {
            *best = written;
        }
        Ok(is_shorter)
    }

    /// Polynomials that give `value` when they are rounded down, as `n² div 4` gives `(n² - n mod 2)/4`.
    ///
    /// Let the whole number `value` be `g + e`, where `e` has only remainders. It is `⌊g + c⌋` for each `c`
    /// with `e ≤ c < e + 1` throughout. Only multiples of the least unit of `g` need be tried.
    fn roundings(&mut self, store: &mut Store, value: &Product) -> Limited<Vec<Product>> {
        let mut images = Vec::new();
        for symbol in value.symbols() {
            let term = self.symbols.term(symbol).clone();
            if store.remainder_range(&term).is_none() {
                images.push((symbol, self.symbols.with_remainders(store, &term)?));
            }
        }
        let whole = self.symbols.lower_powers(store, value.expanded(store)?.substitute(store, &images)?)?;
        let range = |symbol: Indeterminate| store.remainder_range(self.symbols.term(symbol));
        let part = |is_periodic: bool| {
            let is_in = |powers: &Powers| powers.iter().all(|&symbol| range(symbol).is_some()) == is_periodic;
            Polynomial::from_iter(
                whole.monomials().filter(|(powers, _)| is_in(powers)).map(|(a, b)| (a.clone(), b.clone())),
            )
        };
        let [growing, periodic] = [part(false), part(true)];
        let unit =
            growing.monomials().fold(Int::ONE, |unit, (_, coefficient)| unit.lcm(coefficient.denominator()));
        let ranges: Map<Indeterminate, (Int, Int)> =
            periodic.symbols().into_iter().filter_map(|s| Some((s, range(s)?))).collect();
        // The remainders are taken to be independent, and run through like the digits of a number.
        let mut digits: Map<Indeterminate, Int> =
            ranges.iter().map(|(&symbol, range)| (symbol, range.0.clone())).collect();
        let mut allowed: Option<[Int; 2]> = None;
        loop {
            let error =
                &periodic.value(store, |symbol| digits[&symbol].clone().into())? * &unit.clone().into();
            let least = error.numerator().div_floor(error.denominator());
            let most = error.numerator().div_ceil(error.denominator()) + &unit - 1;
            let [least, most] =
                allowed.map_or([least.clone(), most.clone()], |[low, high]| [low.max(least), high.min(most)]);
            if least > most {
                return Ok(Vec::new());
            }
            allowed = Some([least, most]);
            let Some(carry) = (0..digits.len()).find(|&at| digits[at] < ranges[at].1) else { break };
            digits[carry] += 1;
            (0..carry).for_each(|at| digits[at] = ranges[at].0.clone());
        }
        let [least, most] = allowed.expect("the loop has run");
        let first = Int::ZERO.clamp(least, most.clone());
        let constants = std::iter::successors(Some(first), |constant| Some(constant + 1))
            .take_while(|constant| *constant <= most);
        let rounding = |constant: Int| {
            let mut numerator = growing.clone();
            numerator.add_monomial(Powers::new(), Fraction::new(constant, unit.clone()));
            Product::of(store, numerator)
        };
        constants.take(MOST_ROUNDINGS).map(rounding).collect()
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
        Ok(if 2 * factors.length(store, &mut self.lengths)? <= 3 * plain.length(store, &mut self.lengths)? {
            factors
        } else {
            plain
        })
    }

    fn quotient(&self, store: &Store, value: &Product) -> Quotient {
        let mut leading = Summand { coefficient: value.scalar.numerator().clone(), powers: Vec::new() };
        let mut sums = Vec::new();
        for factor in value.factors() {
            match self.symbols.as_term(factor) {
                Some(term) => leading.multiply(term, 1),
                None => sums.push(self.summands(store, factor)),
            }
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

fn is_affine(store: &Store, term: &Linear) -> bool {
    term.vars().all(|var| store.is_plain(var))
}

/// Each linear factor is a term, and has all the forms of terms. So has the whole, if it has just one.
fn with_short_factors(
    store: &mut Store,
    mut value: Quotient,
    region: Prop,
    effort: Effort,
) -> Limited<Quotient> {
    if let ([(term, 1)], []) = (&value.leading.powers[..], &value.sums[..]) {
        let term = store.floor(&term.scaled(&value.leading.coefficient), &value.denominator);
        value = Quotient { leading: Summand::term(term), sums: Vec::new(), denominator: Int::ONE };
    }
    for (term, exponent) in std::mem::take(&mut value.leading.powers) {
        value.leading.multiply(short_term(store, term, region, effort)?, exponent);
    }
    if value.leading.powers.is_empty() && value.sums.is_empty() {
        value.leading.coefficient =
            value.leading.coefficient.div_floor(&std::mem::replace(&mut value.denominator, Int::ONE));
    }
    Ok(value)
}
