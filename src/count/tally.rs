//! A function of the parameters that is a polynomial piece by piece, with its sums and products.

use super::Counter;
use super::fraction::Fraction;
use super::polynomial::{Polynomial, Product};
use crate::logic::{Limited, Linear, Map, Prop, Store};
use crate::tuning::tuning;

/// Values on disjoint regions, and zero elsewhere. No value is zero.
pub(super) type Layer = Vec<(Prop, Product)>;

/// The sum of some layers, except where it is infinite.
///
/// A sum is made one layer, unless that multiplies the pieces: `k` independent conditions would make `2ᵏ`.
#[derive(Clone, Debug)]
pub(super) struct Tally {
    layers: Vec<Layer>,
    pub infinite: Prop,
}

impl Tally {
    pub const ZERO: Tally = Tally { layers: Vec::new(), infinite: Prop::FALSE };

    pub fn of(mut layer: Layer) -> Tally {
        layer.retain(|(region, value)| *region != Prop::FALSE && !value.is_zero());
        Tally { layers: Vec::from_iter((!layer.is_empty()).then_some(layer)), infinite: Prop::FALSE }
    }

    pub fn everywhere(value: Product) -> Tally {
        Tally::of(vec![(Prop::TRUE, value)])
    }

    pub fn infinite(region: Prop) -> Tally {
        Tally { layers: Vec::new(), infinite: region }
    }

    pub fn is_zero(&self) -> bool {
        self.layers.is_empty() && self.infinite == Prop::FALSE
    }

    /// Zero wherever one of the conditions fails.
    pub fn restricted(mut self, store: &mut Store, conditions: &[Prop]) -> Tally {
        for region in self.layers.iter_mut().flatten().map(|piece| &mut piece.0).chain([&mut self.infinite]) {
            *region = store.and(store.conjuncts(*region).into_iter().chain(conditions.iter().copied()));
        }
        self
    }
}

impl Counter {
    pub(super) fn add(&mut self, store: &mut Store, mut sum: Tally, other: Tally) -> Limited<Tally> {
        sum.infinite = store.or([sum.infinite, other.infinite]);
        for layer in other.layers {
            let overlaid = match sum.layers.last() {
                Some(last) => self.overlay(store, last, &layer)?,
                None => None,
            };
            sum.layers.truncate(sum.layers.len() - usize::from(overlaid.is_some()));
            sum.layers.push(overlaid.unwrap_or(layer));
        }
        Ok(sum)
    }

    /// The sum as one layer, unless that has too many pieces.
    fn overlay(&mut self, store: &mut Store, first: &Layer, second: &Layer) -> Limited<Option<Layer>> {
        let most = tuning().count.most_pieces.max(first.len().max(second.len()) + 1);
        let mut pieces = Vec::new();
        let mut overlaps = [vec![Vec::new(); first.len()], vec![Vec::new(); second.len()]];
        for (i, (region, value)) in first.iter().enumerate() {
            for (j, (other_region, other_value)) in second.iter().enumerate() {
                if self.context.allows(store, &[*region, *other_region])? {
                    overlaps[0][i].push(*other_region);
                    overlaps[1][j].push(*region);
                    pieces.push((both(store, *region, *other_region), value.plus(store, 1, other_value)?));
                }
            }
            if pieces.len() > 4 * most {
                return Ok(None);
            }
        }
        for ((region, value), overlaps) in first.iter().chain(second).zip(overlaps.into_iter().flatten()) {
            let alone = !store.or(overlaps);
            if self.context.allows(store, &[*region, alone])? {
                pieces.push((both(store, *region, alone), value.clone()));
            }
        }
        let pieces = united(store, pieces);
        Ok((pieces.len() <= most).then_some(pieces))
    }

    /// The product of the finite parts.
    pub(super) fn multiply(&mut self, store: &mut Store, first: Tally, second: Tally) -> Limited<Tally> {
        let mut layers = [self.flattened(store, first)?, self.flattened(store, second)?];
        layers.sort_by_key(Vec::len);
        let [mut short, long] = layers;
        if short.len() > 1 && short.len() * long.len() > tuning().count.most_pieces {
            short = self.collapsed(store, short)?;
        }
        let mut pieces = Vec::new();
        for (region, value) in &long {
            for (other_region, other_value) in &short {
                store.tick(20)?;
                if long.len() == 1 || self.context.allows(store, &[*region, *other_region])? {
                    pieces.push((both(store, *region, *other_region), value.times(other_value)));
                }
            }
        }
        Ok(Tally::of(pieces))
    }

    /// The finite part, as one layer.
    pub(super) fn flattened(&mut self, store: &mut Store, mut tally: Tally) -> Limited<Layer> {
        match tally.layers.len() {
            0 | 1 => Ok(tally.layers.pop().unwrap_or_default()),
            _ => self.collapsed(store, tally.layers.concat()),
        }
    }

    /// The sum of the pieces as one piece, in which `if region then 1 else 0` is a factor of each.
    fn collapsed(&mut self, store: &mut Store, pieces: Vec<(Prop, Product)>) -> Limited<Layer> {
        let mut sum = Polynomial::default();
        for (region, value) in &pieces {
            let indicator = store.ite_term(*region, Linear::constant(1), Linear::default());
            let summand = self.symbols.polynomial(&indicator).times(store, &value.expanded(store)?)?;
            sum.add_scaled(store, &Fraction::ONE, &summand)?;
        }
        let support = store.or(pieces.iter().map(|piece| piece.0));
        let value = Product::of(store, sum)?;
        Ok(Vec::from_iter((!value.is_zero()).then_some((support, value))))
    }
}

/// A flat conjunction, in which equal literals meet.
pub(super) fn both(store: &mut Store, first: Prop, second: Prop) -> Prop {
    store.and([store.conjuncts(first), store.conjuncts(second)].concat())
}

/// One piece for each value but zero.
pub(super) fn united(store: &mut Store, pieces: Vec<(Prop, Product)>) -> Layer {
    let mut regions: Map<Product, Vec<Prop>> = Map::default();
    for (region, value) in pieces.into_iter().filter(|piece| !piece.1.is_zero()) {
        regions.entry(value).or_default().push(region);
    }
    regions.into_iter().map(|(value, regions)| (store.or(regions), value)).collect()
}
