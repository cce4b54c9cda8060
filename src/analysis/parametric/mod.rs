//! The lexicographically least solution of a formula, as terms in its other variables, the parameters.
//!
//! Parts that share no unknown are solved apart. In each, the solver names a solution that is less than
//! all the candidates so far, and `cube` solves a conjunction around it for all parameters. That conjunction
//! never comes back, and a formula has finitely many. The least candidate is the answer, and `assemble`
//! writes it as one term for each unknown.

mod assemble;
mod context;
mod cube;
mod polyhedron;
#[cfg(test)]
pub(crate) mod sets;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use context::Context;
pub(crate) use polyhedron::{Inequality, Polyhedron};

use crate::eliminate::{Trace, remove_quantifiers};
use crate::logic::{Constraint, Evaluator, Limited, Linear, Prop, Scope, Signature, Store, Substitution};
use crate::logic::{Var, implicant};
use crate::simplify::term::simplify_term;
use crate::simplify::{Effort, Shape, simplify};
use crate::solve::Solver;
use assemble::assemble;
use cube::CubeSearch;

/// What elimination may spend, beyond what the search for the least point did, on a shorter domain.
const SHADOW_TICKS: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Least,
    Greatest,
}

#[derive(Clone, Debug)]
pub(crate) struct Extremum {
    /// Where there is a least solution.
    pub domain: Prop,
    /// Where there are solutions, and none is least.
    pub unbounded: Prop,
    /// For each ordered unknown. They mean nothing outside the domain.
    pub values: Vec<Linear>,
}

/// The least point in some region of the parameters.
#[derive(Clone, Debug)]
struct Piece {
    region: Prop,
    /// If they stop short, the next unknown has no lower bound.
    values: Vec<Linear>,
}

/// The answer for a part that shares no unknown with the others.
struct PartExtremum {
    ordered: Vec<Var>,
    has_solution: Prop,
    unbounded: Prop,
    /// Disjoint, and each with all its values.
    pieces: Vec<Piece>,
}

/// The first values of `ordered`, in that order of significance, for which some values of `hidden` make
/// `body` true. The variables are distinct integers, and the body has no quantifier.
pub(crate) fn extremum(
    store: &mut Store,
    direction: Direction,
    [ordered, hidden]: [&[Var]; 2],
    mut body: Prop,
    effort: Effort,
    shape: Shape,
) -> Limited<Extremum> {
    if direction == Direction::Greatest {
        let mut mirror = Substitution::default();
        ordered.iter().for_each(|&unknown| mirror.set_int(unknown, -Linear::var(unknown)));
        body = mirror.apply(store, body)?;
    }
    let mut scope = Scope::new(ordered.iter().chain(hidden).copied());
    let (parts, mut has_solution) = store.partition(&store.conjuncts(body), Some(&mut scope))?;
    let mut context = Context::default();
    has_solution.iter().for_each(|&condition| context.assume(condition));
    let mut solved = Vec::new();
    for part in parts {
        let own = |vars: &[Var]| {
            Vec::from_iter(vars.iter().copied().filter(|x| part.vars.binary_search(x).is_ok()))
        };
        solved.push(solve_part(store, &mut context, direction, own(ordered), &own(hidden), &part.formulas)?);
    }

    // A product of sets has a least point if each of them has.
    has_solution.extend(solved.iter().flat_map(|part| store.conjuncts(part.has_solution)));
    let has_solution = store.and(has_solution);
    let is_free = solved.iter().map(|part| part.ordered.len()).sum::<usize>() < ordered.len();
    let is_unbounded = store.or(solved.iter().map(|part| part.unbounded).chain([Prop::constant(is_free)]));
    let [domain, unbounded] = [!is_unbounded, is_unbounded].map(|side| {
        let region = store.and([has_solution, side]);
        simplify(store, region, Prop::TRUE, effort, shape)
    });
    let mut extremum =
        Extremum { domain: domain?, unbounded: unbounded?, values: vec![Linear::default(); ordered.len()] };
    if extremum.domain == Prop::FALSE {
        return Ok(extremum);
    }

    context.assume(extremum.domain);
    for PartExtremum { ordered: own, mut pieces, .. } in solved {
        if pieces.len() > 1 {
            pieces = inhabited(store, &mut context, pieces)?;
        }
        for (at, unknown) in own.iter().enumerate() {
            let signed = |value: &Linear| if direction == Direction::Least { value.clone() } else { -value };
            let branches = pieces.iter().map(|piece| (piece.region, signed(&piece.values[at])));
            let value = assemble(store, &mut context, branches, effort)?;
            let position = ordered.iter().position(|other| other == unknown).expect("it is one of them");
            extremum.values[position] = shortened(store, value, extremum.domain, effort)?;
        }
    }
    Ok(extremum)
}

/// A plain sum can only get shorter by an equation.
pub(crate) fn shortened(store: &mut Store, term: Linear, care: Prop, effort: Effort) -> Limited<Linear> {
    let is_equation = |&conjunct: &Prop| matches!(store.constraint(conjunct), Some(Constraint::Zero(_)));
    let is_plain = !store.term_signature(&term).meets(Signature::FLOOR | Signature::ITE);
    if is_plain && (store.term_length(&term)? == 1 || !store.conjuncts(care).iter().any(is_equation)) {
        return Ok(term);
    }
    simplify_term(store, &term, care, effort)
}

fn inhabited(store: &mut Store, context: &mut Context, pieces: Vec<Piece>) -> Limited<Vec<Piece>> {
    let mut kept = Vec::new();
    for piece in pieces {
        if context.allows(store, &[piece.region])? {
            kept.push(piece);
        }
    }
    Ok(kept)
}

fn solve_part(
    store: &mut Store,
    context: &mut Context,
    direction: Direction,
    ordered: Vec<Var>,
    hidden: &[Var],
    conjuncts: &[Prop],
) -> Limited<PartExtremum> {
    let started = store.budget().spent();
    let mut search = CubeSearch { ordered: &ordered, direction, found: Vec::new(), has_split: false };
    find_candidates(store, context, &mut search, hidden, conjuncts)?;
    let mut has_solution = store.or(search.found.iter().flatten().map(|piece| piece.region));
    if search.has_split {
        let body = store.and(conjuncts.iter().copied());
        let shadow = store.quantify(&[&ordered, hidden].concat(), body)?;
        let ticks = SHADOW_TICKS + store.budget().spent() - started;
        if let Some(shadow) =
            store.attempt(ticks, |store| remove_quantifiers(store, shadow, &mut Trace::default()))?
            && store.length(shadow)? <= store.length(has_solution)?
        {
            has_solution = shadow;
        }
    }
    let (pieces, endless): (Vec<Piece>, Vec<Piece>) = least_candidates(store, &search.found)?
        .into_iter()
        .partition(|piece| piece.values.len() == ordered.len());
    let unbounded =
        if pieces.is_empty() { Prop::TRUE } else { store.or(endless.iter().map(|piece| piece.region)) };
    Ok(PartExtremum { ordered, has_solution, unbounded, pieces })
}

/// Solves conjunctions that imply the conjuncts, until no solution is less than all the candidates.
fn find_candidates(
    store: &mut Store,
    context: &mut Context,
    search: &mut CubeSearch<'_>,
    hidden: &[Var],
    conjuncts: &[Prop],
) -> Limited<()> {
    let mut scope = Scope::new(search.ordered.iter().chain(hidden).copied());
    let mut is_cube = true;
    for &conjunct in conjuncts {
        is_cube = is_cube && Polyhedron::accepts(store, conjunct, &mut scope)?;
    }
    if is_cube {
        let polyhedron = Polyhedron::new(store, conjuncts, search.ordered, hidden)?;
        return search.solve(store, context, polyhedron);
    }
    let point: Vec<Linear> = search.ordered.iter().map(|&unknown| Linear::var(unknown)).collect();
    let body = store.and(conjuncts.iter().copied());
    let mut solver = Solver::default();
    for &formula in context.assumed().iter().chain([&body]) {
        solver.assert(store, formula)?;
    }
    while solver.check(store, &[])? {
        let mut model = Evaluator::new(solver.model());
        let mut literals = implicant(store, body, &mut model, Some(&mut scope))?;
        for literal in &mut literals {
            if let Some(Constraint::NonZero(term)) = store.constraint(*literal)
                && scope.occurs_in(store, *literal)
            {
                let negative = if model.value(store, &term).is_negative() { term } else { -term };
                *literal = store.non_positive(negative.plus(1));
            }
        }
        let known = search.found.len();
        let polyhedron = Polyhedron::new(store, &literals, search.ordered, hidden)?;
        search.solve(store, context, polyhedron)?;
        for piece in search.found[known..].iter().flatten() {
            let is_less = precedes(store, &point, &piece.values, false);
            let is_news = store.implies(piece.region, is_less);
            solver.assert(store, is_news)?;
        }
    }
    Ok(())
}

/// Each candidate, cut down to where no other is less. Of equal ones the first stays.
fn least_candidates(store: &mut Store, found: &[Vec<Piece>]) -> Limited<Vec<Piece>> {
    let mut winners = Vec::new();
    for (list, pieces) in found.iter().enumerate() {
        for piece in pieces {
            let mut conjuncts = vec![piece.region];
            for (other_list, rivals) in found.iter().enumerate().filter(|other| other.0 != list) {
                for rival in rivals {
                    store.tick(10 + 10 * rival.values.len())?;
                    let wins_ties = (rival.values.len(), other_list) < (piece.values.len(), list);
                    let is_less = precedes(store, &rival.values, &piece.values, wins_ties);
                    conjuncts.push(!store.and([rival.region, is_less]));
                }
            }
            winners.push(Piece { region: store.and(conjuncts), values: piece.values.clone() });
        }
    }
    winners.retain(|piece| piece.region != Prop::FALSE);
    Ok(winners)
}

/// Whether `left` is lexicographically less than `right`, as far as both go. If they agree, it is `if_equal`.
pub(crate) fn precedes(store: &mut Store, left: &[Linear], right: &[Linear], if_equal: bool) -> Prop {
    left.iter().zip(right).rev().fold(Prop::constant(if_equal), |later, (left, right)| {
        let [is_less, is_at_most] = [store.less(left, right), store.at_most(left, right)];
        if later == Prop::TRUE {
            return is_at_most;
        }
        let by_later = store.and([is_at_most, later]);
        store.or([is_less, by_later])
    })
}
