//! The rewrites that look inside literals.

use egg::Id;

use super::graph::{Graph, ListKind};
use super::rules::{products, replacing};
use crate::logic::{Constraint, Form, Limited, Linear, Map, Node, Prop, Store};
use crate::number::Int;
use crate::simplify::range::Range;

/// Residue classes are listed only for periods up to this.
const LONGEST_PERIOD: i64 = 256;

/// Operands that are ranges of one form, as fewer: `x = 1 ∨ 2 ≤ x ≤ 5`, or `4 | x ∨ 4 | x + 2`.
pub(super) fn merge_ranges(
    graph: &mut Graph,
    store: &mut Store,
    gate: ListKind,
    operands: &[Id],
) -> Limited<Vec<Id>> {
    let negated = gate == ListKind::And;
    let mut groups: Map<Form, (Vec<usize>, Vec<Range>)> = Map::default();
    for (index, product) in products(graph, gate, operands).into_iter().enumerate() {
        let literals: Option<Vec<Prop>> =
            product.iter().map(|&id| Some(graph.leaf(id)?.negate_if(negated))).collect();
        let Some(literals) = literals else { continue };
        let Some(form) = store.node(literals[0]).form() else { continue };
        let mut range = Range::default();
        if literals.iter().all(|&p| store.node(p).form() == Some(form) && range.narrow(store, p))
            && !range.is_empty()
        {
            let (indices, ranges) = groups.entry(form).or_default();
            indices.push(index);
            ranges.push(range);
        }
    }
    let mut equals = Vec::new();
    for (form, (indices, ranges)) in groups.into_iter().filter(|(_, (indices, _))| indices.len() > 1) {
        store.tick(LONGEST_PERIOD as usize)?;
        if let Some(union) = union(store, form, ranges) {
            let merged = graph.import(store, union.negate_if(negated))?;
            equals.push(replacing(graph, gate, operands, &indices, &[merged]));
        }
    }
    Ok(equals)
}

/// The union as the hull without its holes, or else with neighbouring intervals joined.
fn union(store: &mut Store, form: Form, mut ranges: Vec<Range>) -> Option<Prop> {
    let hull = ranges.iter().fold(ranges[0].clone(), |hull, range| hull.join(range));
    let (step, residue) = hull.stride.clone().unwrap_or((Int::ONE, Int::ZERO));
    if ranges.iter().all(|range| range.low.is_none() && range.high.is_none()) {
        let period =
            ranges.iter().filter_map(|range| range.stride.as_ref()).fold(Int::ONE, |lcm, (m, _)| lcm.lcm(m));
        let count = period.div_floor(&step).to_i64().filter(|&count| count <= LONGEST_PERIOD)?;
        let is_hole = |value: &Int| {
            !ranges.iter().any(|range| range.stride.as_ref().is_none_or(|(m, r)| value.modulo(m) == *r))
        };
        let holes: Vec<Int> = (0..count).map(|k| &residue + &step * k).filter(is_hole).collect();
        let mut literals = hull.literals(store, form);
        literals
            .extend(holes.iter().map(|hole| !store.divisible(&period, store.form(form).clone().plus(-hole))));
        return (literals.len() < ranges.len()).then(|| store.and(literals));
    }
    if ranges.iter().any(|range| range.value().is_none() && range.stride != hull.stride) {
        return None;
    }
    ranges.sort_by(|a, b| a.low.cmp(&b.low));
    let (mut literals, mut reach) = (hull.literals(store, form), ranges[0].high.clone());
    for range in &ranges[1..] {
        let Some(end) = reach else { break };
        if let Some(start) = range.low.as_ref().filter(|start| **start > &end + &step) {
            let gap = Range { low: Some(&end + &step), high: Some(start - &step), stride: None }
                .literals(store, form);
            literals.push(!store.and(gap));
        }
        reach = range.high.clone().map(|high| high.max(end));
    }
    Some(store.and(literals))
}

/// Beside `d | t - r`, the floor `⌊t/d⌋` is the fraction `(t - r)/d`.
pub(super) fn divide_exactly(
    graph: &mut Graph,
    store: &mut Store,
    gate: ListKind,
    operands: &[Id],
) -> Limited<Vec<Id>> {
    let negated = gate == ListKind::Or;
    let read = |&id: &Id| store.constraint(graph.leaf(id)?.negate_if(negated));
    let constraints: Vec<Option<Constraint>> = operands.iter().map(read).collect();
    for known in constraints.iter().flatten() {
        let Constraint::Divisible(modulus, multiple) = known else { continue };
        for (index, constraint) in constraints.iter().enumerate() {
            let Some(
                constraint @ (Constraint::NonPositive(term)
                | Constraint::Zero(term)
                | Constraint::NonZero(term)),
            ) = constraint
            else {
                continue;
            };
            for var in term.vars() {
                let Some((dividend, divisor)) = store.as_floor(var).filter(|floor| floor.1.divides(modulus))
                else {
                    continue;
                };
                let Some(remainder) =
                    (dividend - multiple).map(|number| number.modulo(divisor)).as_constant().cloned()
                else {
                    continue;
                };
                let mut rest = term.clone();
                let coefficient = rest.remove(var);
                let scaled =
                    rest.scaled(divisor).add_scaled(&coefficient, &dividend.clone().plus(-remainder));
                let literal = store.literal(constraint.with_term(scaled));
                let exact = graph.import(store, literal.negate_if(negated))?;
                return Ok(vec![replacing(graph, gate, operands, &[index], &[exact])]);
            }
        }
    }
    Ok(Vec::new())
}

/// `0 ≤ x < 8 ∧ 8 | x - t` is `x = t mod 8`. A narrower range keeps its upper bound.
pub(super) fn name_remainders(
    graph: &mut Graph,
    store: &mut Store,
    gate: ListKind,
    operands: &[Id],
) -> Limited<Vec<Id>> {
    let negated = gate == ListKind::Or;
    let (mut congruences, mut bounded) = (Vec::new(), Map::<Form, (Range, [usize; 2])>::default());
    for (index, &id) in operands.iter().enumerate() {
        let Some(literal) = graph.leaf(id).map(|leaf| leaf.negate_if(negated)) else { continue };
        if let Node::AtMost(form, _) = store.node(literal) {
            let (range, ends) = bounded.entry(*form).or_default();
            let before = range.clone();
            if range.narrow(store, literal) && *range != before {
                ends[usize::from(!literal.is_negated())] = index;
            }
        } else if let Some(Constraint::Divisible(modulus, multiple)) = store.constraint(literal) {
            congruences.push((index, modulus, multiple));
        }
    }
    let sums: Vec<Linear> = bounded.keys().map(|&form| store.form(form).clone()).collect();
    let (mut replaced, mut equations) = (Vec::new(), Vec::new());
    for (index, modulus, multiple) in congruences {
        let fit = |(&form, (range, ends)): (&Form, &(Range, [usize; 2]))| {
            let (low, high) =
                range.low.as_ref().zip(range.high.as_ref()).filter(|_| !replaced.contains(&ends[0]))?;
            let (remainder, scale, dividend) =
                as_remainder(&store.form(form).clone().plus(-low), &modulus, &multiple, &sums)?;
            let span = (high - low + 1) * scale;
            let implied = if span == modulus { &ends[..] } else { &ends[..1] };
            (span <= modulus).then(|| (remainder, dividend, implied.to_vec()))
        };
        let fits = bounded.iter().filter_map(fit);
        let Some((remainder, dividend, implied)) =
            fits.max_by_key(|fit| (fit.2.len(), std::cmp::Reverse(fit.1.terms().len())))
        else {
            continue;
        };
        let value = store.modulo(&dividend, &modulus);
        let equation = store.equal(&remainder, &value);
        equations.push(graph.import(store, equation.negate_if(negated))?);
        replaced.extend(implied.into_iter().chain([index]));
    }
    Ok(if replaced.is_empty() {
        Vec::new()
    } else {
        vec![replacing(graph, gate, operands, &replaced, &equations)]
    })
}

/// `(c·offset, c, t)` such that `modulus | multiple` says `c·offset ≡ t`, and `c` divides the modulus.
///
/// Any offset would do, but a remainder means something to a reader only if `t` lacks a variable of the
/// offset, or is part of one of the `sums` that the formula bounds, as a tile's origin plus an offset is.
fn as_remainder(
    offset: &Linear,
    modulus: &Int,
    multiple: &Linear,
    sums: &[Linear],
) -> Option<(Linear, Int, Linear)> {
    let cancelled = offset.terms().iter().find_map(|(var, own)| {
        let ratio = multiple.coefficient(*var).filter(|theirs| own.divides(theirs))?.div_floor(own);
        let remainder = offset.scaled(&ratio.abs());
        let dividend = remainder.add_scaled(&Int::from(-ratio.signum()), multiple);
        ratio.divides(modulus).then(|| (remainder, ratio.abs(), dividend))
    });
    let is_part = |part: &Linear, sum: &Linear| {
        part.terms().iter().all(|(var, own)| sum.coefficient(*var) == Some(own))
    };
    let is_bounded = |part: &Linear| sums.iter().any(|sum| is_part(part, sum) || is_part(&-part, sum));
    cancelled.or_else(|| {
        Some((offset.clone(), Int::ONE, [offset + multiple, offset - multiple].into_iter().find(is_bounded)?))
    })
}
