//! A smaller equivalent formula.
//!
//! `context` is cheap and runs everywhere. `search` chooses among the other techniques, which use the solver or egg.

mod context;
mod cost;
mod cover;
mod range;
mod regroup;
mod sampled;
mod saturate;
mod search;
mod sharing;
pub(crate) mod term;
#[cfg(test)]
mod tests;

use context::peel;
pub(crate) use context::{in_context, in_context_near};
use cover::Cover;
use sampled::region::Region;
use search::Search;

use crate::logic::{Limited, Node, Prop, Signature, Store, deep};

/// How much time to spend on making an answer small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Cheap reasoning on bounds and congruences only.
    Fast,
    /// The solver and equality saturation too, within a budget that grows with the formula.
    #[default]
    Normal,
    /// The same steps, with much larger budgets.
    Max,
}

/// The Boolean shape of an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// Whichever of the factored, disjunctive and conjunctive forms is smallest.
    #[default]
    Smallest,
    /// A disjunction of conjunctions of literals.
    Dnf,
    /// A conjunction of disjunctions of literals.
    Cnf,
}

/// The allowance of each solver-based stage at normal effort: a fixed part, and a part for each literal.
const STAGE_TICKS: u64 = 1_000_000;
const STAGE_TICKS_PER_LITERAL: u64 = 3_000;
/// The solver-based stages are worse than linear, so on a larger formula more ticks would not finish them.
const MOST_PAID_LITERALS: usize = 3_000;
const MAX_EFFORT_FACTOR: u64 = 100;
/// Between blocks, a formula of at most this size is not worth a solver. Bloat is removed once it passes this.
const NEGLIGIBLE_SIZE: usize = 12;

impl Effort {
    fn ticks(self, size: usize) -> u64 {
        let normal = STAGE_TICKS + STAGE_TICKS_PER_LITERAL * size.min(MOST_PAID_LITERALS) as u64;
        if self == Effort::Max { MAX_EFFORT_FACTOR * normal } else { normal }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Answer,
    NextBlock,
}

#[derive(Clone, Copy)]
struct Goal {
    /// Where the result must agree with the input.
    care: Prop,
    effort: Effort,
    purpose: Purpose,
}

/// A small formula that agrees with `formula` wherever `care` holds. Both are free of quantifiers.
/// In the default shape it is never larger than `formula`.
pub(crate) fn simplify(
    store: &mut Store,
    formula: Prop,
    care: Prop,
    effort: Effort,
    shape: Shape,
) -> Limited<Prop> {
    let mut result = in_context(store, formula)?;
    if care != Prop::TRUE {
        result = context::assuming(store, result, care)?;
    }
    if effort != Effort::Fast {
        result = by_parts(store, result, Goal { care, effort, purpose: Purpose::Answer })?;
    }
    match shape {
        Shape::Smallest => Ok(if store.size(result)? <= store.size(formula)? { result } else { formula }),
        Shape::Dnf => disjunctive_form(store, result, care),
        Shape::Cnf => Ok(!disjunctive_form(store, !result, care)?),
    }
}

/// Keeps the result of an inner block small, since the next block's cost grows with it.
pub(crate) fn between_blocks(store: &mut Store, formula: Prop) -> Limited<Prop> {
    let formula = in_context(store, formula)?;
    // A floor is worth removing at any size: it becomes one more variable to eliminate.
    if store.size(formula)? <= NEGLIGIBLE_SIZE && !store.signature(formula).meets(Signature::FLOOR) {
        return Ok(formula);
    }
    by_parts(store, formula, Goal { care: Prop::TRUE, effort: Effort::Normal, purpose: Purpose::NextBlock })
}

/// Operands that share no variable cannot simplify each other, so each group is taken alone.
fn by_parts(store: &mut Store, formula: Prop, goal: Goal) -> Limited<Prop> {
    let has_terms = store.signature(formula).meets(Signature::FLOOR | Signature::ITE);
    if goal.care == Prop::TRUE && store.is_literal(formula) && !has_terms {
        return Ok(formula);
    }
    if goal.care != Prop::TRUE || !matches!(store.node(formula), Node::And(_)) {
        return Search::smallest(store, formula, goal);
    }
    let conjuncts = peel::unify(store, store.conjuncts(formula.positive()))?;
    let (mut results, rest) = peel::peel(store, &conjuncts)?;
    let (parts, _) = store.partition(&rest, None)?;
    let next = if results.is_empty() && parts.len() == 1 { Search::smallest } else { by_parts };
    for part in parts {
        let conjunction = store.and(part.formulas);
        let result = deep(|| next(store, conjunction, goal))?;
        if store.is_conjunction(result) {
            results.extend(store.node(result).operands())
        } else {
            results.push(result)
        }
    }
    Ok(store.and(results).negate_if(formula.is_negated()))
}

fn disjunctive_form(store: &mut Store, formula: Prop, care: Prop) -> Limited<Prop> {
    let [mut inside, mut outside] = [formula, !formula].map(|side| Region::new(&[care, side]));
    let mut cover = Cover::new(formula);
    while !cover.is_complete {
        cover.grow(store, &mut inside, &mut outside)?;
    }
    cover.drop_covered(store, &mut inside)?;
    Ok(store.or(cover.cubes.iter().map(|cube| cube.formula)))
}
