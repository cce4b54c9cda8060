//! A function of the parameters that is a polynomial piece by piece, with its sums and products.

use super::Counter;
use super::fraction::Fraction;
use super::polynomial::{Polynomial, Product};
use crate::logic::{Limited, Linear, Map, Prop, Store};
use crate::simplify::in_context;
use crate::tuning::tuning;

/// A part that recurs would otherwise double its layers each time that it is added to itself.
const MOST_LAYERS: usize = 256;
/// For making some layers one.
const OVERLAY_TICKS: u64 = 1_000_000;

/// Values on disjoint regions, and zero elsewhere. No value is zero.
pub(super) type Layer = Vec<(Prop, Product)>;

/// The sum of some layers, except where it is infinite.
///
/// They are made one only when that is needed, and only if it does not multiply the pieces: `k` independent
/// conditions would make `2ᵏ`.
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

    /// The pieces of all layers, if there are several layers.
    pub fn summands(&self) -> Option<Vec<(Prop, Product)>> {
        (self.layers.len() > 1).then(|| self.layers.concat())
    }

    fn is_one_piece(&self) -> bool {
        matches!(&self.layers[..], [layer] if layer.len() == 1)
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
            store.tick(4 + sum.layers.len())?;
            let twin = sum
                .layers
                .iter()
                .position(|known| known.len() == 1 && layer.len() == 1 && known[0].0 == layer[0].0);
            let Some(twin) = twin else {
                sum.layers.push(layer);
                continue;
            };
            sum.layers[twin][0].1 = sum.layers[twin][0].1.plus(store, 1, &layer[0].1)?;
            if sum.layers[twin][0].1.is_zero() {
                sum.layers.remove(twin);
            }
        }
        if sum.layers.len() > MOST_LAYERS {
            sum = Tally { infinite: sum.infinite, ..Tally::of(self.flattened(store, sum)?) };
        }
        Ok(sum)
    }

    /// The same in one layer, unless that has too many pieces or is too much work. Few pieces can still
    /// have vast regions: "just `j` of `k` conditions hold" is one piece for each `j`.
    pub(super) fn overlaid(&mut self, store: &mut Store, tally: Tally) -> Limited<Tally> {
        let [first, others @ ..] = &tally.layers[..] else { return Ok(tally) };
        if others.is_empty() {
            return Ok(tally);
        }
        let sum = store.attempt(OVERLAY_TICKS, |store| {
            let mut sum = first.clone();
            for layer in others {
                let Some(overlaid) = self.overlay(store, &sum, layer)? else { return Ok(None) };
                sum = overlaid;
            }
            Ok(Some(sum))
        })?;
        Ok(sum.flatten().map_or(tally.clone(), |sum| Tally { infinite: tally.infinite, ..Tally::of(sum) }))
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
        let [first, second] = if second.is_one_piece() { [second, first] } else { [first, second] };
        if first.is_one_piece() {
            let (region, factor) = &first.layers[0][0];
            let mut product = Tally { infinite: Prop::FALSE, ..second };
            for piece in product.layers.iter_mut().flatten() {
                store.tick(10 + factor.factors().len() + piece.1.factors().len())?;
                *piece = (both(store, piece.0, *region), piece.1.times(factor));
            }
            return Ok(product);
        }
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
                if self.context.allows(store, &[*region, *other_region])? {
                    pieces.push((both(store, *region, *other_region), value.times(other_value)));
                }
            }
        }
        Ok(Tally::of(pieces))
    }

    /// The finite part, as one layer.
    pub(super) fn flattened(&mut self, store: &mut Store, tally: Tally) -> Limited<Layer> {
        let mut tally = self.overlaid(store, tally)?;
        match tally.layers.len() {
            0 | 1 => Ok(tally.layers.pop().unwrap_or_default()),
            _ => self.collapsed(store, tally.layers.concat()),
        }
    }

    /// The sum of the pieces as one piece. Each becomes `if region then value else 0` if its value is a
    /// term, and otherwise gets the factor `if region then 1 else 0`.
    pub(super) fn collapsed(&mut self, store: &mut Store, pieces: Vec<(Prop, Product)>) -> Limited<Layer> {
        let mut sum = Polynomial::default();
        for (region, mut value) in pieces {
            let mut inside = Linear::constant(1);
            if let [factor] = value.factors()
                && let Some(term) = self.symbols.as_term(factor)
            {
                inside = term;
                value = Product::constant(value.scalar);
            }
            let region = in_context(store, region)?;
            let guarded = store.ite_term(region, inside, Linear::default());
            let summand = self.symbols.polynomial(&guarded).times(store, &value.expanded(store)?)?;
            sum.add_scaled(store, &Fraction::ONE, &summand)?;
        }
        let value = Product::of(store, sum)?;
        Ok(Vec::from_iter((!value.is_zero()).then_some((Prop::TRUE, value))))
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
