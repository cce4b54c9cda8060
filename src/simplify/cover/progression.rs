//! Merges two cubes that differ only in their constants, as the steps of an unrolled loop do.
//!
//! `(i = 1 ∧ x ≠ 5) ∨ (i = 3 ∧ x ≠ 9)` is `1 ≤ i ≤ 3 ∧ 2 | i - 1 ∧ x ≠ 2i + 3`. Widening that cube then
//! takes in the other steps.

use crate::logic::{Constraint, Form, Linear, Node, Prop, Set, Store};
use crate::number::Int;

/// Literals whose conjunction equals `first ∨ second`, if both fix one sum and are otherwise parallel.
pub(crate) fn interpolate(store: &mut Store, first: Prop, second: Prop) -> Option<Vec<Prop>> {
    let (first, second) = (store.conjuncts(first), store.conjuncts(second));
    if first.len() != second.len() {
        return None;
    }
    let (mut merged, own): (Vec<Prop>, Vec<Prop>) =
        first.iter().partition(|literal| second.contains(literal));
    let mut theirs: Vec<Prop> = second.into_iter().filter(|literal| !first.contains(literal)).collect();
    // Each constraint of the first cube, and how much its constant grows in the second.
    let mut moving: Vec<(Constraint, Int)> = Vec::new();
    for literal in own {
        let node = store.node(literal);
        let is_parallel = |other: &Prop| {
            other.is_negated() == literal.is_negated()
                && std::mem::discriminant(store.node(*other)) == std::mem::discriminant(node)
                && store.node(*other).form() == node.form()
        };
        let partner = theirs.swap_remove(theirs.iter().position(is_parallel)?);
        let (from, to) = (store.constraint(literal)?, store.constraint(partner)?);
        if to.with_term(from.term().clone()) != from {
            return None;
        }
        let growth = &to.term().constant - &from.term().constant;
        moving.push((from, growth));
    }
    let equations =
        moving.iter().enumerate().filter(|(_, (constraint, _))| matches!(constraint, Constraint::Zero(_)));
    let (clock, _) =
        equations.min_by_key(|(_, (constraint, growth))| (growth.abs(), constraint.term().terms().len()))?;
    let (clock, growth) = moving.swap_remove(clock);
    // `elapsed` is 0 on the first cube and `period` on the second.
    let (elapsed, period): (Linear, Int) = (clock.term().scaled(&Int::from(-growth.signum())), growth.abs());
    for (constraint, growth) in moving {
        let term = constraint.term().scaled(&period).add_scaled(&growth, &elapsed);
        merged.push(store.literal(match constraint {
            Constraint::Divisible(modulus, _) => Constraint::Divisible(modulus * &period, term),
            Constraint::Indivisible(modulus, _) => Constraint::Indivisible(modulus * &period, term),
            _ => constraint.with_term(term),
        }));
    }
    merged.extend([
        store.non_positive(-&elapsed),
        store.non_positive(elapsed.clone().plus(-&period)),
        store.divisible(&period, elapsed),
    ]);
    merged.retain(|&literal| literal != Prop::TRUE);
    Some(merged)
}

/// Equations of the lines through the cubes: `y = 2x`, if one has `x = 0 ∧ y = 0` and another `x = 1 ∧ y = 2`.
pub(crate) fn lines_through(store: &mut Store, cubes: &[Prop]) -> Set<Prop> {
    /// Each equation is tried at every conjunction of the answer.
    const MOST_LINES: usize = 64;
    const MOST_CUBES: usize = 16;
    let as_value = |literal: Prop| match store.node(literal) {
        Node::Equals(form, value) if !literal.is_negated() => Some((*form, value.clone())),
        _ => None,
    };
    let values = |&cube: &Prop| store.conjuncts(cube).into_iter().filter_map(as_value).collect();
    let points: Vec<Vec<(Form, Int)>> = cubes.iter().take(MOST_CUBES).map(values).collect();
    let mut lines = Set::default();
    for (first, second) in (0..points.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let step = |(form, from): &(Form, Int)| {
            let (_, to) = points[second].iter().find(|(other, to)| other == form && to != from)?;
            Some((store.form(*form).clone().plus(-from), to - from))
        };
        let mut steps: Vec<(Linear, Int)> = points[first].iter().filter_map(step).collect();
        steps.sort_by_key(|(_, length)| length.abs());
        for pair in steps.windows(2).take(MOST_LINES.saturating_sub(lines.len())) {
            lines.insert(store.zero(pair[0].0.scaled(&pair[1].1).add_scaled(&-&pair[0].1, &pair[1].0)));
        }
    }
    lines
}
