//! The best bounds on given terms: intervals, the sums of an octagon, and the caller's own templates.
//!
//! Optima are taken in one convex piece at a time, where they are cheap. The solver of the whole formula
//! is asked only whether any bound can still be exceeded, which settles all of them at once.

use super::pieces::{Pieces, recession_cone};
use crate::analysis::matrix;
use crate::logic::{Limited, Linear, Model, Prop, Sort, Store, Var};
use crate::number::Int;
use crate::solve::{Optimum, Solver};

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

    pub(super) fn negated(&self) -> Extent {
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

pub(super) fn plain_extents(
    store: &mut Store,
    pieces: &mut Pieces,
    terms: &[Linear],
) -> Limited<Option<Vec<Extent>>> {
    let objectives: Vec<Linear> = terms.iter().flat_map(|term| [-term, term.clone()]).collect();
    let as_extent =
        |pair: &[Option<Int>]| Extent { lower: pair[0].as_ref().map(|it| -it), upper: pair[1].clone() };
    Ok(maxima(store, pieces, &objectives)?.map(|maxima| maxima.chunks(2).map(as_extent).collect()))
}

/// The greatest value of each objective, which is `None` if it is unbounded.
pub(super) fn maxima(
    store: &mut Store,
    pieces: &mut Pieces,
    objectives: &[Linear],
) -> Limited<Option<Vec<Option<Int>>>> {
    if !pieces.solver.check(store, &[])? {
        return Ok(None);
    }
    let first = pieces.solver.model();
    let start = |objective| Climb { objective, best: Some(objective.value(|var| first.get(var))), rises: 0 };
    let mut climbs: Vec<Climb> = objectives.iter().map(start).collect();
    loop {
        let mut open: Vec<&mut Climb> =
            climbs.iter_mut().filter(|it| it.best.is_some() && it.rises <= MOST_RISES).collect();
        let known = within(store, &open)?;
        let Some(piece) = pieces.outside(store, known)? else {
            return Ok(Some(climbs.into_iter().map(|climb| climb.best).collect()));
        };
        drop_unbounded(store, piece, &mut open)?;
        climb_piece(store, piece, open, &mut pieces.solver)?;
    }
}

/// The search for the greatest value of one objective.
struct Climb<'a> {
    objective: &'a Linear,
    /// The value at some solution, or `None` for no bound.
    best: Option<Int>,
    /// How many pieces it has been maximised in.
    rises: usize,
}

impl Climb<'_> {
    /// Says whether the point is better than all before it.
    fn raise_to(&mut self, point: &Model) -> bool {
        let value = Some(self.objective.value(|var| point.get(var)));
        let is_better = value > self.best;
        if is_better {
            self.best = value;
        }
        is_better
    }
}

/// Says that no objective exceeds its best value.
fn within(store: &mut Store, climbs: &[&mut Climb]) -> Limited<Prop> {
    store.tick(4 * climbs.len())?;
    let excesses = climbs.iter().filter_map(|it| Some(it.objective.clone().plus(-it.best.as_ref()?)));
    let bounds: Vec<Prop> = excesses.map(|excess| store.non_positive(excess)).collect();
    Ok(store.and(bounds))
}

/// One ray of the piece often settles many objectives.
fn drop_unbounded(store: &mut Store, piece: Prop, open: &mut Vec<&mut Climb>) -> Limited<()> {
    let mut rays = recession_cone(store, piece)?.0;
    let slope = |climb: &Climb| climb.objective.clone().plus(-&climb.objective.constant);
    loop {
        store.tick(4 * open.len())?;
        let levels: Vec<Prop> = open.iter().map(|climb| store.non_positive(slope(climb))).collect();
        let some_rises = !store.and(levels);
        if !rays.check(store, &[some_rises])? {
            return Ok(());
        }
        let ray = rays.model();
        open.extract_if(.., |climb| slope(climb).value(|var| ray.get(var)).is_positive())
            .for_each(|it| it.best = None);
    }
}

/// Raises each objective to its greatest value in the piece, where all are bounded.
fn climb_piece(store: &mut Store, piece: Prop, mut open: Vec<&mut Climb>, whole: &mut Solver) -> Limited<()> {
    let mut local = Solver::default();
    local.assert(store, piece)?;
    loop {
        let known = within(store, &open)?;
        if !local.check(store, &[!known])? {
            return Ok(());
        }
        let point = local.model();
        let mut exceeded: Vec<&mut Climb> = open.extract_if(.., |climb| climb.raise_to(&point)).collect();
        while let Some(climb) = exceeded.pop() {
            climb.rises += 1;
            let solver = if climb.rises > MOST_RISES { &mut *whole } else { &mut local };
            let Optimum::Attained(value, vertex) = solver.maximize(store, climb.objective, &[])? else {
                climb.best = None;
                continue;
            };
            climb.best = Some(value);
            // A vertex is the optimum of many objectives. Those that it raises wait for the next question.
            store.tick(open.len() + exceeded.len())?;
            open.iter_mut().for_each(|other| _ = other.raise_to(&vertex));
            open.extend(exceeded.extract_if(.., |other| other.raise_to(&vertex)));
        }
    }
}
