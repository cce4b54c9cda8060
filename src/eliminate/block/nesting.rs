//! Walks a formula and eliminates its blocks, innermost first.

use crate::logic::{Limited, Node, Prop, Rewriter, Rule, Scope, Signature, Store, Var};
use crate::simplify::{Effort, Shape, in_context_near, simplify};

/// A larger context would cost each block's solver more than it saves.
const LARGEST_CONTEXT: usize = 500;

/// The formula with its outer literals carried into its blocks, and conjuncts of it that have no
/// quantifier. A block needs to be eliminated only where those hold.
pub(crate) fn with_outer_context(store: &mut Store, formula: Prop) -> Limited<(Prop, Prop)> {
    let literals = store.conjuncts(formula).into_iter().filter(|&conjunct| store.is_literal(conjunct));
    let dirty =
        literals.fold(Signature::default(), |all, literal| all | store.signature(literal).variables());
    let formula =
        if dirty == Signature::default() { formula } else { in_context_near(store, formula, dirty)? };
    let mut given = store.conjuncts(formula);
    given.retain(|&conjunct| !store.is_quantified(conjunct));
    let given = store.and(given);
    Ok((formula, if store.size(given)? <= LARGEST_CONTEXT { given } else { Prop::TRUE }))
}

/// The formula with the literals of `given` carried in, and as much of `given` as a solver should hear.
pub(crate) fn under_assumption(store: &mut Store, formula: Prop, given: Prop) -> Limited<(Prop, Prop)> {
    if given == Prop::TRUE {
        return Ok((formula, given));
    }
    let formula = simplify(store, formula, given, Effort::Fast, Shape::Smallest)?;
    Ok((formula, if store.size(given)? <= LARGEST_CONTEXT { given } else { Prop::TRUE }))
}

/// Replaces each `∃ vars. body` by what `block` makes of it. The body that it gets has no quantifier.
pub(crate) fn innermost_first<F>(store: &mut Store, formula: Prop, block: F) -> Limited<Prop>
where
    F: FnMut(&mut Store, &[Var], Prop, Depth) -> Limited<Prop>,
{
    Rewriter::new(Blocks { block, depth: Depth::Outermost }, Signature::QUANTIFIER).formula(store, formula)
}

/// Whether a block's result goes on into another block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Outermost,
    Nested,
}

struct Blocks<F> {
    block: F,
    depth: Depth,
}

impl<F: FnMut(&mut Store, &[Var], Prop, Depth) -> Limited<Prop>> Rule for Blocks<F> {
    fn formula(walk: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        let Some((vars, body)) = as_block(store, formula) else { return Ok(None) };
        let depth = std::mem::replace(&mut walk.rule.depth, Depth::Nested);
        let body = walk.formula(store, body)?;
        walk.rule.depth = depth;
        let result = (walk.rule.block)(store, &vars, body, depth)?;
        debug_assert!(!Scope::new(vars).occurs_in(store, result), "a bound variable escaped");
        Ok(Some(result))
    }
}

/// The variables and the body of `∃x. ∃y. …`, taken as one block.
pub(crate) fn as_block(store: &Store, mut formula: Prop) -> Option<(Vec<Var>, Prop)> {
    let mut block = Vec::new();
    while let (Node::Exists(vars, body), false) = (store.node(formula), formula.is_negated()) {
        block.extend(vars);
        formula = *body;
    }
    (!block.is_empty()).then_some((block, formula))
}
