//! The convex paths through a loop's body, and the order in which they can be taken.

use super::space::{StateSpace, assignment, project, with_value};
use crate::analysis::abstraction::{Extent, extents, side_taken};
use crate::analysis::transition::unchanged;
use crate::logic::{
    Constraint, Evaluator, Limited, Linear, Model, Node, Prop, Scope, Set, Sort, Store, implicant,
};
use crate::number::Int;
use crate::simplify::in_context;
use crate::solve::{Solver, satisfy};

/// The order of the paths takes a question for each pair.
const MOST_PATHS: usize = 48;
/// A path is split on a term that has at most this many values.
const MOST_CASES: usize = 16;
/// A path that cannot be taken this often in a row is unrolled.
const FEW_STEPS: usize = 6;

/// A conjunction that holds in `model` and implies `formula`. What speaks of the loop's variables in it is a
/// literal, and no disequality.
pub(super) fn path_at(store: &mut Store, scope: &mut Scope, formula: Prop, model: Model) -> Limited<Prop> {
    let mut point = Evaluator::new(model);
    let mut conjuncts = implicant(store, formula, &mut point, Some(scope))?;
    for conjunct in &mut conjuncts {
        if scope.occurs_in(store, *conjunct) {
            *conjunct = side_taken(store, *conjunct, &mut point);
        }
    }
    let path = store.and(conjuncts);
    in_context(store, path)
}

/// Paths whose union is `step`, unless there are too many.
pub(super) fn split(store: &mut Store, space: &StateSpace, step: Prop) -> Limited<Option<Vec<Prop>>> {
    let (mut solver, mut scope, mut paths) = (Solver::default(), space.scope(), Vec::new());
    solver.assert(store, step)?;
    while solver.check(store, &[])? {
        if paths.len() == MOST_PATHS {
            return Ok(None);
        }
        let path = path_at(store, &mut scope, step, solver.model())?;
        paths.push(path);
        if path == step {
            break;
        }
        solver.assert(store, !path)?;
    }
    Ok(Some(paths))
}

/// A strongly connected set of paths, in the graph of which can follow which.
pub(super) struct Group {
    pub paths: Vec<Prop>,
    /// If not, this is one path that cannot follow itself.
    pub repeats: bool,
    /// The other groups that this one can follow directly. They come before it.
    pub after: Vec<usize>,
}

pub(super) fn groups(store: &mut Store, space: &StateSpace, paths: &[Prop]) -> Limited<Vec<Group>> {
    let (mut solver, mut junction) = (Solver::default(), space.junction(store));
    let mut follows = vec![vec![false; paths.len()]; paths.len()];
    for (second, row) in follows.iter_mut().enumerate() {
        for (first, entry) in row.iter_mut().enumerate() {
            let both = [junction.arriving(store, paths[first])?, junction.departing(store, paths[second])?];
            *entry = solver.check(store, &both)?;
        }
    }
    let all = || 0..paths.len();
    let mut comes_after = follows.clone();
    all().for_each(|path| comes_after[path][path] = true);
    for middle in all() {
        store.tick(paths.len() * paths.len() / 8)?;
        for (later, earlier) in all().flat_map(|later| all().map(move |earlier| (later, earlier))) {
            comes_after[later][earlier] |= comes_after[later][middle] && comes_after[middle][earlier];
        }
    }
    // A later group has more paths before it.
    let mut order: Vec<usize> = all().collect();
    order.sort_by_key(|&path| comes_after[path].iter().filter(|&&is_after| is_after).count());
    let together = |path: usize| all().filter(|&it| comes_after[path][it] && comes_after[it][path]).collect();
    let members: Set<Vec<usize>> = order.into_iter().map(together).collect();
    let is_after = |later: &[usize], earlier: &[usize]| {
        later.iter().any(|&second| earlier.iter().any(|&first| follows[second][first]))
    };
    let as_group = |(at, own): (usize, &Vec<usize>)| Group {
        paths: own.iter().map(|&path| paths[path]).collect(),
        repeats: is_after(own, own),
        after: (0..at).filter(|&earlier| is_after(own, &members[earlier])).collect(),
    };
    Ok(members.iter().enumerate().map(as_group).collect())
}

/// Several paths whose union is `path`, split on a parameter or an offset `x' - x` that has few values once
/// a `step` has been taken. That makes translations of `x' = x + d` for `-1 ≤ d ≤ 1`, and of `x' = (x + 1) mod 8`.
pub(super) fn few_cases(
    store: &mut Store,
    space: &StateSpace,
    step: Prop,
    path: Prop,
) -> Limited<Option<Vec<Prop>>> {
    let mut terms = parameters_of_updates(store, space, path)?;
    terms.extend(space.offsets());
    let mut arrival = assignment(&space.after, space.before.iter().map(|&var| Linear::var(var)));
    arrival.rename_apart(store, &space.before);
    let arrived = arrival.apply(store, step)?;
    let repeated = store.and([arrived, path]);
    let extents = extents(store, &terms, repeated)?.unwrap_or_default();
    for (term, _) in terms.iter().zip(extents).filter(|(_, extent)| extent.is_bounded()) {
        let Some(values) = few_values(store, term, repeated)? else { continue };
        let (mut cases, mut others) = (Vec::new(), vec![path]);
        for value in values {
            let has_value = store.zero(term.clone().plus(-&value));
            let case = match term.terms() {
                [(parameter, _)] => with_value(store, path, *parameter, Linear::constant(value))?,
                _ => path,
            };
            cases.push(store.and([case, has_value]));
            others.push(!has_value);
        }
        // With another value, the path can only start a run, so it need not be convex.
        let first_only = store.and(others);
        if Solver::default().check(store, &[first_only])? {
            cases.push(first_only);
        }
        if cases.len() > 1 {
            return Ok(Some(cases));
        }
    }
    Ok(None)
}

/// The integer parameters in the conjuncts that relate a value before to one after.
fn parameters_of_updates(store: &Store, space: &StateSpace, path: Prop) -> Limited<Vec<Linear>> {
    let [mut before, mut after] = [&space.before, &space.after].map(|vars| Scope::new(vars.iter().copied()));
    let mut parameters = Set::default();
    for conjunct in store.conjuncts(path) {
        if before.occurs_in(store, conjunct) && after.occurs_in(store, conjunct) {
            parameters.extend(store.free_vars(conjunct)?);
        }
    }
    parameters.retain(|&var| !before.contains(var) && !after.contains(var) && store.sort(var) == Sort::Int);
    Ok(parameters.into_iter().map(Linear::var).collect())
}

fn few_values(store: &mut Store, term: &Linear, formula: Prop) -> Limited<Option<Vec<Int>>> {
    let (mut solver, mut values) = (Solver::default(), Vec::new());
    solver.assert(store, formula)?;
    while solver.check(store, &[])? {
        if values.len() == MOST_CASES {
            return Ok(None);
        }
        let value = Evaluator::new(solver.model()).value(store, term);
        let has_value = store.zero(term.clone().plus(-&value));
        solver.assert(store, !has_value)?;
        values.push(value);
    }
    values.sort_unstable();
    Ok(Some(values))
}

/// Whether unrolling has a chance: the path cannot be repeated for long, or it confines a variable or a sum
/// of its guard that it changes.
pub(super) fn may_end_soon(store: &mut Store, space: &StateSpace, path: Prop) -> Limited<bool> {
    let (mut steps, mut last) = (Vec::new(), path);
    for _ in 1..FEW_STEPS {
        let mut junction = space.junction(store);
        steps.push(junction.arriving(store, last)?);
        last = junction.departing(store, path)?;
    }
    steps.push(last);
    let run = store.and(steps);
    if satisfy(store, run)?.is_none() {
        return Ok(true);
    }
    let conjuncts = store.conjuncts(path);
    let mut changing = space.changes().collect::<Vec<_>>();
    changing.retain(|&(before, after)| !conjuncts.contains(&unchanged(store, before, after)));
    let mut terms: Set<Linear> = changing.iter().map(|change| Linear::var(change.0)).collect();
    let mut inputs = Scope::new(changing.iter().map(|change| change.0));
    let mut outputs = Scope::new(space.after.iter().copied());
    for conjunct in conjuncts {
        if let Node::AtMost(form, _) = store.node(conjunct)
            && inputs.occurs_in(store, conjunct)
            && !outputs.occurs_in(store, conjunct)
        {
            terms.insert(store.form(*form).clone());
        }
    }
    let extents = extents(store, &Vec::from_iter(terms), path)?;
    Ok(extents.iter().flatten().any(Extent::is_bounded))
}

/// The step without the variables whose next value depends on their own other than by a constant offset, if
/// there are such variables and others.
pub(super) fn without_accumulators(
    store: &mut Store,
    space: &StateSpace,
    paths: &[Prop],
) -> Limited<Option<(StateSpace, Prop)>> {
    let conjuncts: Set<Prop> = paths.iter().flat_map(|&path| store.conjuncts(path)).collect();
    let (mut counters, mut accumulators) = (Vec::new(), Vec::new());
    for (before, after) in space.changes() {
        store.tick(conjuncts.len())?;
        let [mut reads, mut writes] = [before, after].map(|var| Scope::new([var]));
        let accumulates = |&conjunct: &Prop| {
            let is_offset = store.constraint(conjunct).is_some_and(|it| {
                it.term().terms().len() == 2
                    && it.term().terms().iter().all(|(var, factor)| factor.is_unit() && store.is_plain(*var))
            });
            !is_offset && reads.occurs_in(store, conjunct) && writes.occurs_in(store, conjunct)
        };
        if conjuncts.iter().any(accumulates) {
            accumulators.extend([before, after]);
        } else {
            counters.push((before, after));
        }
    }
    if counters.is_empty() || accumulators.is_empty() {
        return Ok(None);
    }
    let step = store.or(paths.iter().copied());
    Ok(Some((StateSpace::of(&counters), project(store, &accumulators, step)?)))
}

/// Whether some next value is in no equation of the path.
pub(super) fn is_loose(store: &Store, space: &StateSpace, path: Prop) -> bool {
    let constraints = store.conjuncts(path).into_iter().filter_map(|conjunct| store.constraint(conjunct));
    let equations: Vec<Constraint> = constraints.filter(|it| matches!(it, Constraint::Zero(_))).collect();
    space.after.iter().any(|&var| equations.iter().all(|equation| equation.term().coefficient(var).is_none()))
}
