//! Cooper's test points, for a variable under floors.
//!
//! A sum of floors stays within a constant of a straight line. If that line has a slope in `x`, a literal
//! on the sum changes its truth only in a zone of constant width, around the point where the line crosses
//! zero. The least solution of a conjunction is a point at which some literal turns true. So
//! `∃a. ⌊a/3⌋ + ⌊a/5⌋ = b` needs only the few values of `a` from `⌈15b/8⌉` on.

use crate::logic::{Constraint, Item, Limited, Linear, Prop, Scope, Store, Substitution, Var};
use crate::number::Int;

/// Floors are looked into to this depth. It bounds the walk, which remembers nothing.
const DEEPEST: usize = 3;

/// What is known of a term as a function of `x`.
struct Trend {
    /// `scale·term` lies in `line + error`, and `line` has `x` in no floor.
    scale: Int,
    line: Linear,
    error: [Int; 2],
    /// The least and the greatest change when `x` goes up by one.
    step: [Int; 2],
}

impl Trend {
    fn of(store: &Store, term: &Linear, x: &mut Scope, depth: usize) -> Limited<Option<Trend>> {
        store.tick(10 + term.terms().len())?;
        let slope = term.coefficient(x.vars()[0]).cloned().unwrap_or_default();
        let mut shape = Trend {
            scale: Int::ONE,
            line: term.clone(),
            error: [Int::ZERO, Int::ZERO],
            step: [slope.clone(), slope],
        };
        for (var, factor) in term.terms() {
            if store.is_plain(*var) || !x.occurs_in_item(store, Item::Var(*var)) {
                continue;
            }
            let Some((dividend, divisor)) = store.as_floor(*var).filter(|_| depth > 0) else {
                return Ok(None);
            };
            let Some(inner) = Trend::of(store, dividend, x, depth - 1)? else { return Ok(None) };
            // With s the inner scale: s·d·⌊t/d⌋ = s·t - s·r, for a remainder 0 ≤ r < d.
            let [low, high] = inner.error;
            let error = [low - &inner.scale * (divisor - 1), high];
            let (scale, weight) = (&inner.scale * divisor, shape.line.remove(*var));
            shape.line = shape.line.scaled(&scale).add_scaled(&weight, &inner.line);
            shape.error = add_scaled(shape.error.map(|end| end * &scale), &weight, error);
            shape.scale *= scale;
            let step = [inner.step[0].div_floor(divisor), inner.step[1].div_ceil(divisor)];
            shape.step = add_scaled(shape.step, factor, step);
        }
        Ok(Some(shape))
    }
}

/// `sum + factor·other`, on intervals.
fn add_scaled([low, high]: [Int; 2], factor: &Int, other: [Int; 2]) -> [Int; 2] {
    let [first, second] = other.map(|end| end * factor);
    [low + first.clone().min(second.clone()), high + first.max(second)]
}

/// The points `⌈start/slope⌉ + k` for `0 ≤ k < count`.
struct Zone {
    start: Linear,
    slope: Int,
    count: Int,
}

/// Zones that hold the least solution in `x`, if there is one. `None` if a literal is periodic in `x`,
/// or none bounds it from below.
fn zones(store: &Store, literals: &[Prop], x: Var) -> Limited<Option<Vec<Zone>>> {
    let mut scope = Scope::new([x]);
    let (mut zones, mut is_bounded, mut is_periodic) = (Vec::new(), false, false);
    for &literal in literals {
        let Some(constraint) = store.constraint(literal).filter(|_| scope.occurs_in(store, literal)) else {
            continue;
        };
        let Some(mut shape) = Trend::of(store, constraint.term(), &mut scope, DEEPEST)? else {
            return Ok(None);
        };
        let slope = shape.line.remove(x);
        let [low, high] = shape.error;
        // The term can be zero only where -high ≤ slope·x + line ≤ -low.
        let start =
            if slope.is_positive() { -shape.line.plus(high.clone()) } else { shape.line.plus(low.clone()) };
        let width = high - low;
        let zone = |count| Zone { start, slope: slope.abs(), count };
        match constraint {
            Constraint::Divisible(..) | Constraint::Indivisible(..) => is_periodic = true,
            _ if slope.is_zero() => is_periodic = true,
            Constraint::Zero(_) => return Ok(Some(vec![zone(width.div_floor(&slope.abs()) + 1)])),
            Constraint::NonZero(_) => zones.push(zone(width.div_floor(&slope.abs()) + 2)),
            Constraint::NonPositive(_) if !shape.step[0].is_negative() => {}
            Constraint::NonPositive(_) => {
                is_bounded |= slope.is_negative();
                zones.push(zone(width.div_ceil(&slope.abs()) + 1));
            }
        }
    }
    Ok((is_bounded && !is_periodic).then_some(zones))
}

/// Formulas without one of `vars`, whose disjunction is `∃` of it in the conjunction `body`, unless every
/// variable needs more than `most` of them.
pub(crate) fn zone_cases(
    store: &mut Store,
    body: Prop,
    vars: &[Var],
    most: i64,
) -> Limited<Option<(Var, Vec<Prop>)>> {
    let mut choices = Vec::new();
    for &x in vars {
        let mut mirror = Substitution::default();
        mirror.set_int(x, -Linear::var(x));
        for side in [body, mirror.apply(store, body)?] {
            if let Some(zones) = zones(store, &store.conjuncts(side), x)? {
                choices.push((zones.iter().fold(Int::ZERO, |sum, zone| sum + &zone.count), x, side, zones));
            }
        }
    }
    let fewest =
        choices.into_iter().min_by(|a, b| a.0.cmp(&b.0)).filter(|choice| choice.0 <= Int::from(most));
    let Some((_, x, body, zones)) = fewest else { return Ok(None) };
    let mut cases = Vec::new();
    for Zone { start, slope, count } in zones {
        let first = -store.floor(&-start, &slope);
        for offset in (0_i64..).take_while(|&offset| Int::from(offset) < count) {
            let mut point = Substitution::default();
            point.set_int(x, first.clone().plus(offset));
            cases.push(point.apply(store, body)?);
        }
    }
    Ok(Some((x, cases)))
}
