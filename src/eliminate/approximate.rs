//! Cheap sound bounds on a quantified formula, from the real shadow and the dark shadow.
//!
//! Only bounds from above are built: one from below is the negation of one from above on the
//! negation. So a quantifier gets its real shadow under an even number of negations and its dark
//! shadow under an odd number, and both where it stands under `iff` or in a condition.

use super::block::{Step, Trace, as_block};
use super::classical::{CubeWise, Technique, is_convex};
use crate::linear::Shadow;
use crate::logic::{
    Limited, Linear, Memo, Node, Prop, Scope, Signature, Sort, Store, Substitution, Var, deep,
};
use crate::simplify::in_context;

/// The work that the shadow of one block may take, about a tenth of a second. After it, a cruder
/// bound is taken: shadows can grow doubly exponentially, and an approximation has to be cheap.
const TICKS_PER_BLOCK: u64 = 5_000_000;

/// The side on which an approximate answer may err.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Approximation {
    /// The answer holds wherever the formula does, and perhaps elsewhere.
    Over,
    /// The answer holds only where the formula does, and perhaps not everywhere.
    Under,
}

/// A quantifier-free bound on `formula`.
pub(crate) fn approximate(
    store: &mut Store,
    formula: Prop,
    side: Approximation,
    trace: &mut Trace,
) -> Limited<Prop> {
    bound(store, formula, side, Shadows { ticks: TICKS_PER_BLOCK, trace })
}

/// A bound that takes one pass for each block, and no shadow.
pub(crate) fn crude_bound(store: &mut Store, formula: Prop, side: Approximation) -> Limited<Prop> {
    bound(store, formula, side, Shadows { ticks: 0, trace: &mut Trace::default() })
}

fn bound(store: &mut Store, formula: Prop, side: Approximation, shadows: Shadows) -> Limited<Prop> {
    let under = side == Approximation::Under;
    Ok(Weakening::new(shadows).above(store, formula.negate_if(under))?.negate_if(under))
}

/// What has to go from a formula, and what takes its place.
trait Obstacle: Sized {
    fn occurs_in(&mut self, store: &Store, formula: Prop) -> bool;
    /// A consequence of a literal or a quantifier.
    fn above(walk: &mut Weakening<Self>, store: &mut Store, formula: Prop) -> Limited<Prop>;
}

struct Weakening<O> {
    obstacle: O,
    consequences: Memo<Prop, Prop>,
}

impl<O: Obstacle> Weakening<O> {
    fn new(obstacle: O) -> Self {
        Weakening { obstacle, consequences: Memo::default() }
    }

    /// A consequence of `formula` that is free of the obstacle.
    fn above(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        if !self.obstacle.occurs_in(store, formula) {
            return Ok(formula);
        }
        if let Some(&known) = self.consequences.get(&formula) {
            return Ok(known);
        }
        store.tick(8)?;
        let signed = |operand: Prop| operand.negate_if(formula.is_negated());
        let consequence = deep(|| match store.node(formula).clone() {
            Node::And(operands) => {
                let operands = operands.iter().map(|&operand| self.above(store, signed(operand)).map(signed));
                let operands = operands.collect::<Limited<Vec<Prop>>>()?;
                Ok(signed(store.and(operands)))
            }
            Node::Iff([left, right]) => self.either(store, [left, signed(right), !left, !signed(right)]),
            Node::Ite([condition, then, otherwise]) => {
                self.either(store, [condition, signed(then), !condition, signed(otherwise)])
            }
            _ => O::above(self, store, formula),
        })?;
        self.consequences.insert(formula, consequence);
        Ok(consequence)
    }

    /// A consequence of `(a ∧ b) ∨ (c ∧ d)`.
    fn either(&mut self, store: &mut Store, mut parts: [Prop; 4]) -> Limited<Prop> {
        for part in &mut parts {
            *part = self.above(store, *part)?;
        }
        let cases = [store.and([parts[0], parts[1]]), store.and([parts[2], parts[3]])];
        Ok(store.or(cases))
    }
}

/// Drops every literal on these variables.
impl Obstacle for Scope {
    fn occurs_in(&mut self, store: &Store, formula: Prop) -> bool {
        Scope::occurs_in(self, store, formula)
    }

    fn above(_: &mut Weakening<Self>, _: &mut Store, _: Prop) -> Limited<Prop> {
        Ok(Prop::TRUE)
    }
}

struct Shadows<'a> {
    /// For each block.
    ticks: u64,
    trace: &'a mut Trace,
}

impl Obstacle for Shadows<'_> {
    fn occurs_in(&mut self, store: &Store, formula: Prop) -> bool {
        store.signature(formula).meets(Signature::QUANTIFIER)
    }

    fn above(walk: &mut Weakening<Self>, store: &mut Store, formula: Prop) -> Limited<Prop> {
        let Some((vars, body)) = as_block(store, formula.positive()) else {
            // A literal with a quantifier in the condition of an `ite` term.
            let lifted = store.attempt(walk.obstacle.ticks, |store| store.lift_ites(formula, None))?;
            return lifted.map_or(Ok(Prop::TRUE), |lifted| walk.above(store, lifted));
        };
        if formula.is_negated() {
            let body = !walk.above(store, !body)?;
            Ok(!walk.obstacle.dark(store, &vars, body)?)
        } else {
            let body = walk.above(store, body)?;
            walk.obstacle.real(store, &vars, body)
        }
    }
}

impl Shadows<'_> {
    fn attempt(
        &mut self,
        store: &mut Store,
        shadow: Shadow,
        vars: &[Var],
        body: Prop,
    ) -> Limited<Option<Prop>> {
        let mut steps = self.trace.fork();
        let result = store.attempt(self.ticks, |store| {
            let result = CubeWise::new(Technique::Shadow(shadow), &mut steps).block(store, vars, body)?;
            in_context(store, result)
        })?;
        if result.is_some() {
            self.trace.append(steps);
        }
        Ok(result)
    }

    /// A consequence of `∃ vars. body`.
    fn real(&mut self, store: &mut Store, vars: &[Var], body: Prop) -> Limited<Prop> {
        if let Some(shadow) = self.attempt(store, Shadow::Real, vars, body)? {
            return Ok(shadow);
        }
        let mut literals = store.conjuncts(body);
        literals.retain(|&conjunct| is_convex(store, conjunct));
        let cube = store.and(literals);
        let shadow = if cube == body { None } else { self.attempt(store, Shadow::Real, vars, cube)? };
        let rest = Weakening::new(Scope::new(vars.iter().copied())).above(store, body)?;
        let result = store.and(shadow.into_iter().chain([rest]));
        self.trace.record(|| Step::new("drop the literals on the variables", vars, &[], result));
        Ok(result)
    }

    /// A formula that implies `∃ vars. body`.
    fn dark(&mut self, store: &mut Store, vars: &[Var], body: Prop) -> Limited<Prop> {
        if let Some(shadow) = self.attempt(store, Shadow::Dark, vars, body)? {
            return Ok(shadow);
        }
        let mut origin = Substitution::default();
        for &var in vars {
            match store.sort(var) {
                Sort::Int => origin.set_int(var, Linear::default()),
                Sort::Bool => origin.set_bool(var, Prop::FALSE),
            }
        }
        let result = origin.apply(store, body)?;
        self.trace.record(|| Step::new("try zero alone", vars, &[], result));
        Ok(result)
    }
}
