//! Replaces case distinctions by the literals that hold in every case.
//!
//! A rule that fires `d` times asks `d > 0 → s ≥ 1 ∧ s - d ≥ 0`. Where `s ≥ 0` follows from the rest,
//! so does `s - d ≥ 0`, and that in turn implies the whole clause. Each such clause would have doubled
//! the number of cubes.

use crate::logic::{Evaluator, Limited, Node, Prop, Seen, Set, Store};
use crate::solve::Solver;

/// The search in progress. After a `Stop`, it goes on where it was.
pub(crate) struct Backbone {
    /// Knows the whole body.
    whole: Solver,
    /// Literals that hold in all models seen so far.
    candidates: Vec<Prop>,
    /// The body's own literals, and those that it was found to imply.
    literals: Vec<Prop>,
    /// Knows the `literals`, once all are found.
    convex: Option<Solver>,
    /// The other conjuncts, until they are found to be implied or needed.
    unchecked: Vec<Prop>,
    needed: Vec<Prop>,
    context: Prop,
}

impl Backbone {
    pub fn new(store: &mut Store, conjuncts: &[Prop], context: Prop) -> Limited<Backbone> {
        let (literals, unchecked): (Vec<Prop>, Vec<Prop>) =
            conjuncts.iter().partition(|&&p| store.is_literal(p));
        Ok(Backbone {
            whole: solver_of(store, conjuncts, context)?,
            candidates: inner_literals(store, &unchecked)?,
            literals,
            convex: None,
            unchecked,
            needed: Vec::new(),
            context,
        })
    }

    /// A conjunction that agrees with the body wherever the context holds.
    pub fn finish(&mut self, store: &mut Store) -> Limited<Prop> {
        while let Some(&candidate) = self.candidates.last() {
            if self.whole.check(store, &[!candidate])? {
                store.tick(3 * self.candidates.len())?;
                let mut point = Evaluator::new(self.whole.model());
                self.candidates.retain(|&other| point.holds(store, other));
            } else {
                self.whole.assert(store, candidate)?;
                self.literals.extend(self.candidates.pop());
            }
        }
        let convex = match &mut self.convex {
            Some(solver) => solver,
            empty => empty.insert(solver_of(store, &self.literals, self.context)?),
        };
        while let Some(&conjunct) = self.unchecked.last() {
            if convex.check(store, &[!conjunct])? {
                store.tick(10 * self.unchecked.len())?;
                let mut point = Evaluator::new(convex.model());
                self.needed.extend(self.unchecked.extract_if(.., |other| !point.holds(store, *other)));
            } else {
                self.unchecked.pop();
            }
        }
        Ok(store.and(self.literals.iter().chain(&self.needed).copied()))
    }
}

fn solver_of(store: &mut Store, conjuncts: &[Prop], context: Prop) -> Limited<Solver> {
    let mut solver = Solver::default();
    conjuncts.iter().chain([&context]).try_for_each(|&conjunct| solver.assert(store, conjunct))?;
    Ok(solver)
}

/// The literals of the negation normal form. The first comes last: in a chain of steps, those of one
/// step make the proofs for the next short.
fn inner_literals(store: &Store, formulas: &[Prop]) -> Limited<Vec<Prop>> {
    let (mut pending, mut seen) = (formulas.to_vec(), Seen::default());
    let mut literals = Set::default();
    while let Some(next) = pending.pop() {
        store.tick(2)?;
        match store.node(next) {
            _ if !seen.insert(next) => {}
            Node::And(operands) => pending.extend(operands.iter().map(|p| p.negate_if(next.is_negated()))),
            node if node.operands().is_empty() => drop(literals.insert(next)),
            node => pending.extend(node.operands().iter().flat_map(|&operand| [operand, !operand])),
        }
    }
    Ok(literals.into_iter().collect())
}
