//! Covers a formula with few prime cubes. A cover of the negation is a conjunctive form.

pub(super) mod coalesce;
mod factor;
pub(super) mod progression;
pub(super) mod widen;

use crate::logic::{Limited, Memo, Prop, Store, implicant};
use crate::simplify::cost::literal_cost;
use crate::simplify::sampled::region::Region;
use factor::factor;
use widen::{as_bounds, widen, with_equations};

/// A conjunction of literals, equations as two bounds.
#[derive(Clone)]
pub(crate) struct Cube {
    pub literals: Vec<Prop>,
    pub formula: Prop,
}

impl Cube {
    pub fn new(store: &mut Store, literals: Vec<Prop>) -> Cube {
        let merged = with_equations(store, &literals);
        Cube { literals, formula: store.and(merged) }
    }
}

/// A cover in progress. `inside` is always the region of the formula and `outside` that of its
/// negation, both within the points that the caller cares about.
pub(crate) struct Cover {
    pub formula: Prop,
    pub cubes: Vec<Cube>,
    /// How many cubes have each literal. Reusing literals lets the cover factor.
    uses: Memo<Prop, usize>,
    pub is_complete: bool,
}

impl Cover {
    pub fn new(formula: Prop) -> Cover {
        Cover { formula, cubes: Vec::new(), uses: Memo::default(), is_complete: false }
    }

    pub fn literal_count(&self) -> usize {
        self.cubes.iter().map(|cube| cube.literals.len()).sum()
    }

    /// Adds one cube, or finds that the cover is complete.
    pub fn grow(&mut self, store: &mut Store, inside: &mut Region, outside: &mut Region) -> Limited<()> {
        let uncovered: Vec<Prop> = self.cubes.iter().map(|cube| !cube.formula).collect();
        if !inside.meets(store, &uncovered)? {
            self.is_complete = true;
            return Ok(());
        }
        let literals = implicant(store, self.formula, inside.point(), None)?;
        let mut literals = as_bounds(store, &literals);
        literals.sort_by_cached_key(|&p| {
            (literal_cost(store, p), std::cmp::Reverse(self.uses.get(&p).copied()), p)
        });
        literals.dedup();
        let literals = widen(store, literals, Some(inside.point().model()), outside)?;
        literals.iter().for_each(|&literal| *self.uses.entry(literal).or_default() += 1);
        self.cubes.push(Cube::new(store, literals));
        Ok(())
    }

    pub fn factored(&self, store: &mut Store) -> Limited<Prop> {
        factor(store, self.cubes.iter().map(|cube| store.conjuncts(cube.formula)).collect())
    }

    /// Drops the cubes that others cover, longest first.
    pub fn drop_covered(&mut self, store: &mut Store, inside: &mut Region) -> Limited<()> {
        self.cubes.sort_by_cached_key(|cube| {
            cube.literals.iter().map(|&p| 1 + literal_cost(store, p)).sum::<usize>()
        });
        for index in (0..self.cubes.len()).rev() {
            let mut alone: Vec<Prop> = self.cubes.iter().map(|cube| !cube.formula).collect();
            let own = !alone.remove(index);
            alone.push(own);
            if !inside.meets(store, &alone)? {
                self.cubes.remove(index);
            }
        }
        Ok(())
    }
}
