//! The polyhedron of the needed atoms. Its integer points are models, the disequalities aside.

use super::circuit::Circuit;
use super::intervals::Cause;
use crate::logic::leader;
use crate::number::Int;
use crate::solve::boolean::Lit;
use crate::solve::lattice::{BoundedSum, Premise};
use crate::solve::simplex::{Bound, Side, Simplex, SimplexVar, sparse};

/// The tightest needed bounds on one unknown.
pub(super) struct NeededBounds {
    pub unknown: SimplexVar,
    pub bounds: [Option<Bound<Lit>>; 2],
}

impl NeededBounds {
    /// One for each unknown that a literal of `needed` bounds.
    pub fn of(circuit: &mut Circuit, needed: &[Lit]) -> Vec<NeededBounds> {
        let mut ranges: Vec<NeededBounds> = Vec::new();
        let mut places = vec![usize::MAX; circuit.arithmetic.simplex.len()];
        circuit.sat.work += needed.len();
        for &lit in needed {
            let Some((unknown, values, reason)) = circuit.bounds_of(lit) else { continue };
            if places[unknown.index()] == usize::MAX {
                places[unknown.index()] = ranges.len();
                ranges.push(NeededBounds { unknown, bounds: [None, None] });
            }
            let bounds = &mut ranges[places[unknown.index()]].bounds;
            for ((side, value), old) in Side::BOTH.into_iter().zip(values).zip(bounds) {
                if let Some(value) =
                    value.filter(|new| old.as_ref().is_none_or(|old| side.excludes(new, &old.value)))
                {
                    *old = Some(Bound { value, reason });
                }
            }
        }
        ranges
    }

    pub fn hold_at(&self, simplex: &Simplex<Cause>, point: &[Int]) -> bool {
        let value = value_at(simplex, self.unknown, point);
        Side::BOTH
            .into_iter()
            .zip(&self.bounds)
            .all(|(side, bound)| bound.as_ref().is_none_or(|bound| !side.excludes(&bound.value, &value)))
    }

    pub fn variables<'a>(&self, simplex: &'a Simplex<Cause>) -> impl Iterator<Item = SimplexVar> + use<'a> {
        let terms = simplex.definition(self.unknown);
        terms.iter().map(|term| term.0).chain(terms.is_empty().then_some(self.unknown))
    }
}

pub(super) fn value_at(simplex: &Simplex<Cause>, unknown: SimplexVar, point: &[Int]) -> Int {
    match simplex.definition(unknown) {
        [] => point[unknown.index()].clone(),
        terms => sparse::value_at(terms, point),
    }
}

/// Of the groups of ranges that share no variable, those with a range on one of `seeds`.
pub(super) fn parts_around<'a>(
    simplex: &Simplex<Cause>,
    seeds: &[SimplexVar],
    ranges: &'a [NeededBounds],
) -> Vec<Vec<&'a NeededBounds>> {
    let mut parents: Vec<usize> = (0..simplex.len()).collect();
    for range in ranges {
        for variable in range.variables(simplex) {
            let joined = leader(&mut parents, variable.index());
            parents[joined] = leader(&mut parents, range.unknown.index());
        }
    }
    let (mut parts, mut part_of) = (Vec::new(), vec![None; parents.len()]);
    for seed in seeds {
        part_of[leader(&mut parents, seed.index())].get_or_insert_with(|| {
            parts.push(Vec::new());
            parts.len() - 1
        });
    }
    for range in ranges {
        if let Some(part) = part_of[leader(&mut parents, range.unknown.index())] {
            parts[part].push(range);
        }
    }
    parts
}

/// The ranges for the lattice solver, and the literal behind each of its premises.
pub(super) fn constraints<'a>(
    simplex: &Simplex<Cause>,
    ranges: impl Iterator<Item = &'a NeededBounds>,
) -> (Vec<BoundedSum>, Vec<Lit>) {
    let mut reasons = Vec::new();
    let mut translate = |bound: &Bound<Lit>| {
        reasons.push(bound.reason);
        Bound { value: bound.value.clone(), reason: Premise::given(reasons.len() - 1) }
    };
    let constraints = ranges.map(|range| BoundedSum {
        terms: match simplex.definition(range.unknown) {
            [] => vec![(range.unknown, Int::ONE)],
            terms => terms.to_vec(),
        },
        bounds: range.bounds.each_ref().map(|bound| bound.as_ref().map(&mut translate)),
    });
    (constraints.collect(), reasons)
}
