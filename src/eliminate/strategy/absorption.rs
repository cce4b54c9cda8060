//! Multiplies a formula of bounds out into cubes, none of which contains another by its bounds alone.
//!
//! A step backwards through a counter system gives a copy of the set for each rule, and nearly all cubes of
//! the copies lie in a cube of the original. Comparing bounds shows that far sooner than a solver.

use std::rc::Rc;

use crate::logic::{Form, Limited, Map, Memo, Node, Prop, Store, deep};
use crate::number::Int;

/// A disjunction with more cubes than this is given up.
const MOST_CUBES: usize = 10_000;

/// For each form and side, the literal and its bound: `form ≤ bound`, or for the lower side `-form ≤ bound`.
#[derive(Clone)]
struct BoundedCube {
    /// Sorted by form and side.
    entries: Vec<((Form, bool), Int, Prop)>,
    /// A bit for each form and side, folded.
    filter: u128,
}

impl BoundedCube {
    const EVERYTHING: BoundedCube = BoundedCube { entries: Vec::new(), filter: 0 };

    fn contains(&self, other: &BoundedCube) -> bool {
        let is_implied = |(key, bound, _): &((Form, bool), Int, Prop)| {
            other
                .entries
                .binary_search_by_key(key, |entry| entry.0)
                .is_ok_and(|at| other.entries[at].1 <= *bound)
        };
        self.filter & !other.filter == 0 && self.entries.iter().all(is_implied)
    }

    /// `None` if two bounds cross.
    fn meet(&self, other: &BoundedCube) -> Option<BoundedCube> {
        let mut entries = [&self.entries[..], &other.entries].concat();
        entries.sort_unstable();
        entries.dedup_by_key(|entry| entry.0);
        let cross = entries
            .windows(2)
            .any(|pair| pair[0].0.0 == pair[1].0.0 && (&pair[0].1 + &pair[1].1).is_negative());
        (!cross).then_some(BoundedCube { entries, filter: self.filter | other.filter })
    }
}

/// A disjunction that agrees with `formula` wherever `care` holds, unless it is too large or
/// `formula` has a literal that is no bound.
pub(crate) fn absorbed(store: &mut Store, formula: Prop, care: Prop) -> Limited<Option<Prop>> {
    let assumed = store.conjuncts(care).into_iter().filter_map(|literal| as_bound(store, literal)).collect();
    let Some(cubes) = Absorption { assumed, ..Absorption::default() }.cubes(store, formula)? else {
        return Ok(None);
    };
    let cubes: Vec<Prop> =
        cubes.iter().map(|cube| store.and(cube.entries.iter().map(|entry| entry.2))).collect();
    Ok(Some(store.or(cubes)))
}

/// The form and side of an inequality, and its bound.
fn as_bound(store: &Store, literal: Prop) -> Option<((Form, bool), Int)> {
    let Node::AtMost(form, bound) = store.node(literal) else { return None };
    Some(((*form, literal.is_negated()), if literal.is_negated() { -bound - 1 } else { bound.clone() }))
}

#[derive(Default)]
struct Absorption {
    assumed: Memo<(Form, bool), Int>,
    known: Memo<Prop, Rc<[BoundedCube]>>,
    /// Numbers the forms and sides for the filters.
    bits: Map<(Form, bool), u128>,
}

impl Absorption {
    fn cubes(&mut self, store: &Store, formula: Prop) -> Limited<Option<Rc<[BoundedCube]>>> {
        if let Some(known) = self.known.get(&formula) {
            return Ok(Some(known.clone()));
        }
        store.tick(10)?;
        let is_negated = formula.is_negated();
        let cubes = match store.node(formula) {
            Node::AtMost(..) => {
                let (key, bound) = as_bound(store, formula).expect("the literal is an inequality");
                let next = 1 << (self.bits.len() % 128);
                let filter = *self.bits.entry(key).or_insert(next);
                let is_assumed = self.assumed.get(&key).is_some_and(|assumed| *assumed <= bound);
                vec![if is_assumed {
                    BoundedCube::EVERYTHING
                } else {
                    BoundedCube { entries: vec![(key, bound, formula)], filter }
                }]
            }
            Node::True if is_negated => Vec::new(),
            Node::True => vec![BoundedCube::EVERYTHING],
            Node::And(operands) => {
                let mut all = if is_negated { Vec::new() } else { vec![BoundedCube::EVERYTHING] };
                for operand in operands {
                    let Some(own) = deep(|| self.cubes(store, operand.negate_if(is_negated)))? else {
                        return Ok(None);
                    };
                    if is_negated {
                        add_maximal(store, &mut all, own.iter().cloned())?;
                    } else if all.len() * own.len() <= MOST_CUBES {
                        store.tick(8 * all.len() * own.len())?;
                        all = all
                            .iter()
                            .flat_map(|first| own.iter().filter_map(|second| first.meet(second)))
                            .collect();
                    } else {
                        return Ok(None);
                    }
                    if all.len() > MOST_CUBES {
                        return Ok(None);
                    }
                }
                all
            }
            _ => return Ok(None),
        };
        let cubes: Rc<[BoundedCube]> = cubes.into();
        self.known.insert(formula, cubes.clone());
        Ok(Some(cubes))
    }
}

/// Adds the cubes that lie in no other, and drops those that lie in them.
fn add_maximal(
    store: &Store,
    all: &mut Vec<BoundedCube>,
    more: impl Iterator<Item = BoundedCube>,
) -> Limited<()> {
    // The cubes of a copy come in the order of their originals, so the search goes on where it last ended.
    let mut last = 0;
    for cube in more {
        let (before, after) = all.split_at(last.min(all.len()));
        let found = after.iter().chain(before).position(|other| other.contains(&cube));
        store.tick(4 + found.unwrap_or(2 * all.len()) / 8)?;
        match found {
            Some(distance) => last = (before.len() + distance) % all.len(),
            None => {
                all.retain(|other| !cube.contains(other));
                all.push(cube);
            }
        }
    }
    Ok(())
}
