//! Craig interpolants, by model-based projection and unsatisfiable cores.
//!
//! Project a model of `A` to the shared variables. The cube implies the projection of `A`, so it
//! contradicts `B`; keep only the literals that this needs. The disjunction of such cores, once it
//! covers `A`, is an interpolant, and usually a far simpler one than the projection itself.

use super::matrix;
use crate::eliminate::project_at;
use crate::logic::{Evaluator, Limited, Prop, Store};
use crate::simplify::{Effort, Shape, as_bounds, shortest_first, simplify};
use crate::solve::{Solver, without_redundant};

/// What the second simplification of an interpolant may take.
const SHORTENING_TICKS: u64 = 500_000;

/// For `A₁ … Aₙ`, the formulas `I₁ … Iₙ₋₁` with `Iₖ₋₁ ∧ Aₖ → Iₖ`, where `I₀` is true and `Iₙ` false,
/// each over the variables that occur both up to `Aₖ` and after it. `None` if the parts can hold together.
pub(crate) fn interpolants(
    store: &mut Store,
    parts: &[Prop],
    effort: Effort,
    shape: Shape,
) -> Limited<Option<Vec<Prop>>> {
    let parts = parts.iter().map(|&part| Ok(matrix(store, part)?.1)).collect::<Limited<Vec<Prop>>>()?;
    // One scope for each part, the first on top, so that popping leaves the rest of the sequence.
    let mut rest = Solver::default();
    for &part in parts.iter().rev() {
        rest.push();
        rest.assert(store, part)?;
    }
    if rest.check(store, &[])? {
        return Ok(None);
    }
    let mut sequence: Vec<Prop> = Vec::new();
    for cut in 1..parts.len() {
        rest.pop();
        let before = store.and(sequence.last().copied().into_iter().chain([parts[cut - 1]]));
        let after = store.and(parts[cut..].iter().copied());
        let interpolant = separate(store, before, after, &mut rest)?;
        sequence.push(shortened(store, interpolant, [before, after], effort, shape)?);
    }
    Ok(Some(sequence))
}

/// The two formulas contradict each other, and `opponent` holds the second.
fn separate(store: &mut Store, before: Prop, after: Prop, opponent: &mut Solver) -> Limited<Prop> {
    let (mut locals, later) = (store.free_vars(before)?, store.free_vars(after)?);
    locals.retain(|var| later.binary_search(var).is_err());
    let (mut uncovered, mut cores) = (Solver::default(), Vec::new());
    uncovered.assert(store, before)?;
    while uncovered.check(store, &[])? {
        let cube = project_at(store, &locals, before, &mut Evaluator::new(uncovered.model()))?;
        // Half of an equation often suffices, and says more about other states.
        let literals = as_bounds(store, &cube);
        let core = short_core(store, opponent, &literals)?;
        let core = store.and(core);
        uncovered.assert(store, !core)?;
        cores.push(core);
    }
    Ok(store.or(cores))
}

/// Some of the literals, which contradict the solver, such that none of them can go. The solver prefers
/// the first, and the last are dropped first, so the short ones are put in front.
fn short_core(store: &mut Store, solver: &mut Solver, literals: &[Prop]) -> Limited<Vec<Prop>> {
    let mut literals = shortest_first(store, literals)?;
    assert!(!solver.check(store, &literals)?, "a projection of one side contradicts the other");
    literals.retain(|literal| solver.core().contains(literal));
    without_redundant(literals, |rest| Ok(!solver.check(store, rest)?))
}

/// An interpolant may say anything where neither side holds. Using that takes a solver on both sides
/// whole, so it is done second, and within a budget. Simplification brings in no variable of theirs.
fn shortened(
    store: &mut Store,
    interpolant: Prop,
    sides: [Prop; 2],
    effort: Effort,
    shape: Shape,
) -> Limited<Prop> {
    let exact = simplify(store, interpolant, Prop::TRUE, effort, shape)?;
    if effort == Effort::Fast || store.size(exact)? == 1 {
        return Ok(exact);
    }
    let care = store.or(sides);
    let freer = store
        .attempt(SHORTENING_TICKS, |store| simplify(store, exact, care, effort, shape))?
        .unwrap_or(exact);
    Ok(if store.length(freer)? < store.length(exact)? { freer } else { exact })
}
