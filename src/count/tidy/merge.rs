//! Joins a piece to another whose polynomial gives its values too.
//!
//! Sums and chambers leave many thin pieces, such as `n = 1` beside `n ≥ 2`, whose polynomials differ
//! though their values do not.

use crate::count::Counter;
use crate::count::polynomial::Product;
use crate::count::tally::Layer;
use crate::logic::{Item, Limited, Linear, Prop, Set, Signature, Sort, Store, Substitution, Var, deep};

/// For showing that two polynomials agree in a region.
const AGREEMENT_TICKS: u64 = 40_000;
/// A region is searched hyperplane by hyperplane along a sum that strays no further than this from a sample.
const NARROW: i64 = 3;

impl Counter {
    /// The layer is whole at every tick.
    pub(super) fn merge(&mut self, store: &mut Store, layer: &mut Layer) -> Limited<()> {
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
                Item::Var(var) => Some(Linear::var(var)).filter(|_| store.sort(var) == Sort::Int),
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
}

/// A substitution for each variable that `equation = 0` can be solved for.
pub(super) fn solutions(store: &Store, equation: &Linear) -> Vec<Substitution> {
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
