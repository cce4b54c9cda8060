//! The best bounds on given terms: intervals, octagons, and the caller's own templates.
//!
//! Optima are taken in one convex piece at a time, where they are cheap. The solver of the whole formula
//! is asked only whether any bound can still be exceeded, which settles all of them at once.

use super::pieces::Pieces;
use crate::analysis::matrix;
use crate::logic::{Limited, Linear, Prop, Sort, Store, Var};
use crate::number::Int;
use crate::solve::{Optimum, Solver, without_redundant};

/// A bound that this many pieces have raised is maximised over the whole formula. A sum of `n` conditional
/// terms has `2ⁿ` pieces, each of which might raise it a little.
const MOST_RISES: usize = 5;

/// The least and the greatest value of a term, where they exist.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Extent {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
}

impl Extent {
    pub fn is_bounded(&self) -> bool {
        self.lower.is_some() && self.upper.is_some()
    }

    /// Says that `term` lies in here: an equation, or up to two bounds.
    pub(super) fn literals(&self, store: &mut Store, term: &Linear) -> Vec<Prop> {
        if let Some(value) = self.lower.as_ref().filter(|_| self.lower == self.upper) {
            return vec![store.zero(term.clone().plus(-value))];
        }
        let lower = self.lower.iter().map(|lower| (-term).plus(lower.clone()));
        let upper = self.upper.iter().map(|upper| term.clone().plus(-upper));
        lower.chain(upper).map(|excess| store.non_positive(excess)).collect()
    }

    fn negated(&self) -> Extent {
        Extent {
            lower: self.upper.as_ref().map(|upper| -upper),
            upper: self.lower.as_ref().map(|lower| -lower),
        }
    }
}

/// The extent of each term under any formula, unless that has no solution.
pub(crate) fn extents(store: &mut Store, terms: &[Linear], formula: Prop) -> Limited<Option<Vec<Extent>>> {
    let (mut conjuncts, mut plain) = (vec![formula], terms.to_vec());
    for term in &mut plain {
        if !term.vars().all(|var| store.is_plain(var)) {
            let name = Linear::var(store.fresh_var(None, Sort::Int));
            conjuncts.push(store.equal(&name, term));
            *term = name;
        }
    }
    let problem = store.and(conjuncts);
    let body = matrix(store, problem)?.1;
    let shown: Vec<Var> = plain.iter().flat_map(Linear::vars).collect();
    let mut pieces = Pieces::new(store, &shown, body)?;
    plain_extents(store, &mut pieces, &plain)
}

fn plain_extents(store: &mut Store, pieces: &mut Pieces, terms: &[Linear]) -> Limited<Option<Vec<Extent>>> {
    let objectives: Vec<Linear> = terms.iter().flat_map(|term| [-term, term.clone()]).collect();
    let as_extent =
        |pair: &[Option<Int>]| Extent { lower: pair[0].as_ref().map(|it| -it), upper: pair[1].clone() };
    Ok(maxima(store, pieces, &objectives)?.map(|maxima| maxima.chunks(2).map(as_extent).collect()))
}

/// The greatest value of each objective, which is `None` if it is unbounded.
fn maxima(
    store: &mut Store,
    pieces: &mut Pieces,
    objectives: &[Linear],
) -> Limited<Option<Vec<Option<Int>>>> {
    if !pieces.solver.check(store, &[])? {
        return Ok(None);
    }
    let first = pieces.solver.model();
    let mut best: Vec<Option<Int>> =
        objectives.iter().map(|it| Some(it.value(|var| first.get(var)))).collect();
    let mut rises = vec![0; objectives.len()];
    let within = |store: &mut Store, best: &[Option<Int>], open: &[usize]| {
        let excesses = open.iter().filter_map(|&at| Some(objectives[at].clone().plus(-best[at].as_ref()?)));
        let bounds: Vec<Prop> = excesses.map(|excess| store.non_positive(excess)).collect();
        store.and(bounds)
    };
    loop {
        let mut open: Vec<usize> =
            (0..objectives.len()).filter(|&at| best[at].is_some() && rises[at] <= MOST_RISES).collect();
        let known = within(store, &best, &open);
        let Some(piece) = pieces.outside(store, known)? else { return Ok(Some(best)) };
        let mut local = Solver::default();
        local.assert(store, piece)?;
        loop {
            let known = within(store, &best, &open);
            if !local.check(store, &[!known])? {
                break;
            }
            let point = local.model();
            let is_exceeded = |at: &mut usize| Some(objectives[*at].value(|var| point.get(var))) > best[*at];
            for at in open.extract_if(.., is_exceeded).collect::<Vec<_>>() {
                rises[at] += 1;
                let solver = if rises[at] > MOST_RISES { &mut pieces.solver } else { &mut local };
                best[at] = match solver.maximize(store, &objectives[at], &[])? {
                    Optimum::Attained(value, _) => Some(value),
                    Optimum::Unbounded => None,
                    Optimum::Infeasible => unreachable!("the piece has a point"),
                };
            }
        }
    }
}

/// All the intervals, and of the best bounds on `x ± y` as few as imply the others.
pub(super) fn octagon(store: &mut Store, vars: &[Var], body: Prop) -> Limited<Prop> {
    let mut pieces = Pieces::new(store, vars, body)?;
    let singles: Vec<Linear> = vars.iter().map(|&var| Linear::var(var)).collect();
    let Some(extents) = plain_extents(store, &mut pieces, &singles)? else { return Ok(Prop::FALSE) };
    let signed =
        |at: usize| [(singles[at].clone(), extents[at].clone()), (-&singles[at], extents[at].negated())];
    // Each sum, with the upper bound that the intervals give it.
    let (mut sums, mut implied) = (Vec::new(), Vec::new());
    for (first, second) in (0..vars.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
        store.tick(20)?;
        for (left, left_extent) in signed(first) {
            for (right, right_extent) in signed(second) {
                if can_beat_intervals(&left_extent, &right_extent) {
                    sums.push(&left + &right);
                    implied.push(left_extent.upper.clone().zip(right_extent.upper).map(|(a, b)| a + b));
                }
            }
        }
        store.budget().fits(sums.len() * size_of::<Linear>())?;
    }
    let maxima = maxima(store, &mut pieces, &sums)?.expect("the formula has a solution");
    let mut relations = Vec::new();
    for ((sum, best), implied) in sums.into_iter().zip(maxima).zip(implied) {
        if best != implied {
            relations.extend(best.map(|best| sum.plus(-best)));
        }
    }
    let mut bounds: Vec<Prop> =
        singles.iter().zip(&extents).flat_map(|(var, extent)| extent.literals(store, var)).collect();
    let relations = super::equations::literals(store, relations);
    let mut solver = Solver::default();
    bounds.iter().try_for_each(|&bound| solver.assert(store, bound))?;
    // Equations come first, so they are the last to go.
    let all = store.and(relations.iter().copied());
    bounds.extend(without_redundant(relations, |rest| Ok(!solver.check(store, &[rest, &[!all]].concat())?))?);
    Ok(store.and(bounds))
}

/// Whether the greatest sum can be less than the sum of the greatest values. It cannot if one summand is
/// constant, or if one has no upper bound and the other has a lower bound.
fn can_beat_intervals(left: &Extent, right: &Extent) -> bool {
    let settles = |one: &Extent, other: &Extent| {
        one.lower.is_some() && (one.lower == one.upper || other.upper.is_none())
    };
    !settles(left, right) && !settles(right, left)
}
