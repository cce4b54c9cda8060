//! The closed convex hull of a formula's integer points.
//!
//! A point `x` is the generator `(x, 1)` of a cone, and a ray `r` the generator `(r, 0)`. For each piece of
//! the formula that sticks out, its rays are joined first. They are those of its rational relaxation
//! (Meyer), and finitely many since only extreme ones are taken. Then each constraint that the piece
//! violates has an integer optimum there, which is joined too (Lassez and Lassez). That ends by Dickson's
//! lemma, as the piece is a finite set plus the sums of its rays.

use super::cone::GeneratedCone;
use super::equations::Equations;
use super::pieces::{Pieces, recession_cone};
use crate::logic::{Limited, Linear, Model, Prop, Store, Var};
use crate::number::Int;
use crate::solve::{Optimum, Solver};

/// After this many pieces, each brings an optimum over the whole formula too, lest the hull creep.
const FEW_PIECES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Generator {
    Point,
    Ray,
}

struct Hull<'a> {
    vars: &'a [Var],
    cone: GeneratedCone,
    /// The numbers of the generators that are points.
    points: Vec<usize>,
}

pub(super) fn hull(store: &mut Store, vars: &[Var], body: Prop) -> Limited<Prop> {
    let mut pieces = Pieces::new(store, vars, body)?;
    store.budget().fits(vars.len() * vars.len() * size_of::<Int>())?;
    let mut hull = Hull { vars, cone: GeneratedCone::new(vars.len() + 1), points: Vec::new() };
    for seen in 0.. {
        let known = hull.formula(store, Generator::Point)?;
        let Some(piece) = pieces.outside(store, known)? else { break };
        if seen >= FEW_PIECES {
            let direction = hull.violated_at(&pieces.solver.model(), Generator::Point);
            if let Optimum::Attained(_, furthest) = pieces.solver.maximize(store, &direction, &[])? {
                hull.add(store, &furthest, Generator::Point)?;
            }
        }
        hull.join_rays(store, piece)?;
        hull.join_points(store, piece)?;
    }
    hull.tidied(store)
}

impl Hull<'_> {
    fn add(&mut self, store: &Store, model: &Model, kind: Generator) -> Limited<()> {
        let last = if kind == Generator::Point { Int::ONE } else { Int::ZERO };
        let generator: Vec<Int> = self.vars.iter().map(|&var| model.get(var)).chain([last]).collect();
        let number = self.cone.add(&generator, store.budget())?;
        self.points.extend((kind == Generator::Point).then_some(number));
        Ok(())
    }

    /// A row of the cone as a term, for generators of this kind.
    fn term(&self, row: &[Int], kind: Generator) -> Linear {
        let constant = if kind == Generator::Point { row[self.vars.len()].clone() } else { Int::ZERO };
        Linear::new(self.vars.iter().copied().zip(row.iter().cloned()), constant)
    }

    /// Holds of the points, or of the rays, that the hull has.
    fn formula(&self, store: &mut Store, kind: Generator) -> Limited<Prop> {
        store.tick((self.cone.equations.len() + self.cone.facets.len()) * (4 + self.vars.len()))?;
        let mut literals: Vec<Prop> =
            self.cone.equations.iter().map(|row| store.zero(self.term(row, kind))).collect();
        literals
            .extend(self.cone.facets.iter().map(|facet| store.non_positive(self.term(&facet.normal, kind))));
        Ok(store.and(literals))
    }

    /// A term that is `≤ 0` on the hull and positive in `model`, which lies outside.
    fn violated_at(&self, model: &Model, kind: Generator) -> Linear {
        let equations = self.cone.equations.iter().map(|row| self.term(row, kind));
        let facets = self.cone.facets.iter().map(|facet| self.term(&facet.normal, kind));
        let mut terms = equations.flat_map(|term| [-&term, term]).chain(facets);
        terms.find(|term| term.value(|var| model.get(var)).is_positive()).expect("the model lies outside")
    }

    fn has_outside(
        &self,
        store: &mut Store,
        solver: &mut Solver,
        given: Prop,
        kind: Generator,
    ) -> Limited<bool> {
        let known = self.formula(store, kind)?;
        solver.check(store, &[given, !known])
    }

    fn join_rays(&mut self, store: &mut Store, piece: Prop) -> Limited<()> {
        let (mut solver, walls) = recession_cone(store, piece)?;
        let on_all_walls = store.and(walls.iter().copied());
        while self.has_outside(store, &mut solver, on_all_walls, Generator::Ray)? {
            let line = solver.model();
            self.add(store, &line, Generator::Ray)?;
            self.add(store, &self.vars.iter().map(|&var| (var, -line.get(var))).collect(), Generator::Ray)?;
        }
        while self.has_outside(store, &mut solver, Prop::TRUE, Generator::Ray)? {
            // On as many walls as it can be, a ray is extreme.
            let mut ray = solver.model();
            let mut conditions = vec![!store.non_positive(self.violated_at(&ray, Generator::Ray))];
            for &wall in &walls {
                conditions.push(wall);
                if ray.satisfies(store, wall) {
                    continue;
                }
                if solver.check(store, &conditions)? {
                    ray = solver.model();
                } else {
                    conditions.pop();
                }
            }
            self.add(store, &ray, Generator::Ray)?;
        }
        Ok(())
    }

    fn join_points(&mut self, store: &mut Store, piece: Prop) -> Limited<()> {
        let mut solver = Solver::default();
        solver.assert(store, piece)?;
        while self.has_outside(store, &mut solver, Prop::TRUE, Generator::Point)? {
            let direction = self.violated_at(&solver.model(), Generator::Point);
            let Optimum::Attained(_, furthest) = solver.maximize(store, &direction, &[])? else {
                unreachable!("the hull has every ray of the piece")
            };
            self.add(store, &furthest, Generator::Point)?;
        }
        Ok(())
    }

    fn tidied(&self, store: &mut Store) -> Limited<Prop> {
        if self.points.is_empty() {
            return Ok(Prop::FALSE);
        }
        let equations = self.cone.equations.iter().map(|row| self.term(row, Generator::Point)).collect();
        let equations = Equations::new(store, equations)?;
        let conjunction = equations.conjunction(store);
        let mut literals = store.conjuncts(conjunction);
        // The facet that only rays touch says `0 ≤ 1`.
        for facet in self.cone.facets.iter().filter(|it| self.points.iter().any(|&point| it.touches(point))) {
            let term = equations.shortened(store, self.term(&facet.normal, Generator::Point))?;
            literals.push(store.non_positive(term));
        }
        Ok(store.and(literals))
    }
}
