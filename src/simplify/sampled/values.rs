//! Rebuilds a formula in one variable from its values, however it was written.
//!
//! A set is told from the points around it by listing its runs, or by its hull (two bounds and a
//! stride) and then, within the hull, by the same means for the holes. So the years 3, 7, … 399 without
//! 99, 199 and 299 are `3 ≤ y ≤ 399 ∧ y mod 4 = 3 ∧ ¬(y ≤ 299 ∧ y mod 100 = 99)`.

use super::hull::bounding_literals;
use super::region::Region;
use crate::logic::{
    Evaluator, Item, Limited, Linear, Model, Node, Prop, Signature, Store, Substitution, Var,
};
use crate::number::Int;

/// The longest range or period that is gone through point by point.
const MOST_POINTS: i64 = 2048;
/// More runs than this are no answer for a reader.
const MOST_RUNS: usize = 12;
/// How often a hull may have holes, and these holes.
const MOST_LEVELS: usize = 3;
/// Moduli up to this are tried for a set that lies in a few residue classes.
const LARGEST_MODULUS: i64 = 12;

/// An equivalent of `formula` on `care`, if the formula keeps `var`, its only variable, within `bounds`
/// that are near each other, or has a short period.
pub(crate) fn from_values(
    store: &mut Store,
    formula: Prop,
    var: Var,
    bounds: &[Option<Int>; 2],
    care: &mut Region,
) -> Limited<Option<Prop>> {
    let (start, count, subject) = match bounds {
        [Some(low), Some(high)] => (low.clone(), high - low + 1, Linear::var(var)),
        [None, None] => match period(store, formula, var, care)? {
            Some(period) => (Int::ZERO, period.clone(), store.modulo(&Linear::var(var), &period)),
            None => return Ok(None),
        },
        _ => return Ok(None),
    };
    let Some(count) = count.to_i64().filter(|&count| count <= MOST_POINTS) else { return Ok(None) };
    let mut points = Vec::new();
    for offset in 0..count {
        let mut point = Evaluator::new(Model::from_iter([(var, &start + offset)]));
        points.push((offset, point.holds(store, formula)));
        store.tick(5 + 4 * point.work())?;
    }
    let is_bounded = bounds[0].is_some();
    let subject = subject.plus(-start);
    let mut options = Vec::new();
    if let Some(within) = describe(store, &subject, &points, MOST_LEVELS)? {
        let mut conjuncts = bounding_literals(store, var, bounds);
        conjuncts.extend(store.conjuncts(within));
        options.push(store.and(conjuncts));
    }
    if is_bounded {
        // A plain list needs no bounds around it.
        let framed = [&[(-1, false)], &points[..], &[(count, false)]].concat();
        options.extend(runs(store, &subject, &framed, true));
    }
    shortest(store, options)
}

fn shortest(store: &Store, options: Vec<Prop>) -> Limited<Option<Prop>> {
    let measured = options.into_iter().map(|option| Ok((store.length(option)?, option)));
    Ok(measured.collect::<Limited<Vec<_>>>()?.into_iter().min_by_key(|entry| entry.0).map(|entry| entry.1))
}

/// The least common multiple of the formula's divisors and moduli, if it is a period.
fn period(store: &mut Store, formula: Prop, var: Var, care: &mut Region) -> Limited<Option<Int>> {
    let mut period = Int::ONE;
    for item in store.reachable(&[formula], Signature::ANYTHING)? {
        let divisor = match item {
            Item::Var(floor) => store.as_floor(floor).map(|floor| floor.1),
            Item::Formula(atom) => match store.node(atom) {
                Node::Congruent { modulus, .. } => Some(modulus),
                _ => None,
            },
        };
        period = period.lcm(divisor.unwrap_or(&Int::ONE));
        if period > Int::from(MOST_POINTS) {
            return Ok(None);
        }
    }
    let mut shift = Substitution::default();
    shift.set_int(var, Linear::var(var).plus(period.clone()));
    let shifted = shift.apply(store, formula)?;
    let differs = !store.iff(formula, shifted);
    // The formula must repeat on the whole line: its values are read where the caller may not care.
    let repeats = !care.meets(store, &[differs])? && !Region::new(&[]).meets(store, &[differs])?;
    Ok(repeats.then_some(period))
}

/// Values of the subject in rising order, each with the truth wanted there. Any other may have either.
type Points = [(i64, bool)];

/// The shortest of the descriptions of the set and of its complement.
fn describe(store: &mut Store, subject: &Linear, points: &Points, levels: usize) -> Limited<Option<Prop>> {
    store.tick(20 + points.len() / 2)?;
    if points.iter().all(|point| point.1 == points[0].1) {
        return Ok(Some(Prop::constant(points[0].1)));
    }
    let mut options = Vec::new();
    for truth in [true, false] {
        let mut found = vec![runs(store, subject, points, truth)];
        if levels > 0 {
            found.push(hull(store, subject, points, truth, levels - 1)?);
        }
        for option in found.into_iter().flatten() {
            options.push(option.negate_if(!truth));
        }
    }
    if levels == MOST_LEVELS {
        options.extend(by_residues(store, subject, points)?);
    }
    shortest(store, options)
}

/// The bounds of `first..=last` that exclude some of the points.
fn interval(store: &mut Store, subject: &Linear, points: &Points, first: i64, last: i64) -> Vec<Prop> {
    if first == last {
        return vec![store.zero(subject.clone().plus(-first))];
    }
    let lower = (points[0].0 < first).then(|| store.non_positive((-subject).plus(first)));
    let upper = (last < points[points.len() - 1].0).then(|| store.non_positive(subject.clone().plus(-last)));
    lower.into_iter().chain(upper).collect()
}

/// Holds at the points that have `truth`, as a disjunction of intervals.
fn runs(store: &mut Store, subject: &Linear, points: &Points, truth: bool) -> Option<Prop> {
    let mut intervals = Vec::new();
    for run in points.chunk_by(|left, right| left.1 == right.1).filter(|run| run[0].1 == truth) {
        if intervals.len() == MOST_RUNS {
            return None;
        }
        let bounds = interval(store, subject, points, run[0].0, run[run.len() - 1].0);
        intervals.push(store.and(bounds));
    }
    Some(store.or(intervals))
}

/// Holds at the points that have `truth`, as their hull without its holes.
fn hull(
    store: &mut Store,
    subject: &Linear,
    points: &Points,
    truth: bool,
    levels: usize,
) -> Limited<Option<Prop>> {
    let members: Vec<i64> = points.iter().filter(|point| point.1 == truth).map(|point| point.0).collect();
    let (first, last) = (members[0], members[members.len() - 1]);
    let stride = members.iter().fold(0, |stride, member| num_integer::gcd(stride, member - first)).max(1);
    let span = first..=last;
    let mut inside = points.to_vec();
    let mut conjuncts = Vec::new();
    if points.iter().any(|point| span.contains(&point.0) && (point.0 - first) % stride != 0) {
        conjuncts.push(store.divisible(&Int::from(stride), subject.clone().plus(-first)));
        inside.retain(|point| (point.0 - first) % stride == 0);
    }
    conjuncts.extend(interval(store, subject, &inside, first, last));
    inside.retain(|point| span.contains(&point.0));
    if conjuncts.is_empty() {
        return Ok(None);
    }
    let Some(rest) = describe(store, subject, &inside, levels)? else { return Ok(None) };
    conjuncts.extend(store.conjuncts(rest.negate_if(!truth)));
    Ok(Some(store.and(conjuncts)))
}

/// For each small modulus that leaves some classes empty: the other classes, and the set within them.
fn by_residues(store: &mut Store, subject: &Linear, points: &Points) -> Limited<Vec<Prop>> {
    let mut options = Vec::new();
    // With fewer than two points in a class, some class is empty by chance.
    for modulus in 3..=LARGEST_MODULUS.min(points.len() as i64 / 2) {
        store.tick(points.len() / 4)?;
        let mut classes: Vec<(i64, bool)> = (0..modulus).map(|residue| (residue, false)).collect();
        points.iter().for_each(|point| classes[(point.0 % modulus) as usize].1 |= point.1);
        if classes.iter().all(|class| class.1) {
            continue;
        }
        let inside: Vec<_> =
            points.iter().copied().filter(|point| classes[(point.0 % modulus) as usize].1).collect();
        // The remainder is that of the variable itself, not of its offset in the range.
        let shift = subject.constant.modulo(&Int::from(modulus)).to_i64().unwrap_or(0);
        let remainder = store.modulo(&subject.clone().plus(-shift), &Int::from(modulus));
        let residues: Vec<_> =
            (0..modulus).map(|at| (at, classes[((at + shift) % modulus) as usize].1)).collect();
        if let Some(class) = describe(store, &remainder, &residues, 1)?
            && let Some(rest) = describe(store, subject, &inside, 1)?
        {
            options.push(store.and([class, rest]));
        }
    }
    Ok(options)
}
