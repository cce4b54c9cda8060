//! Merges neighbouring cubes into one convex piece, with bounds in directions that neither had.
//!
//! The hull of two cubes starts as the literals that hold on both. While it has a point outside the
//! formula, a sum or difference of two of their forms is sought that cuts the point off. isl's
//! `coalesce` finds such bounds by wrapping; here sample points propose them and the solver confirms.

use super::Cube;
use super::progression::interpolate;
use super::widen::{as_bounds, widen};
use crate::logic::{Evaluator, Form, Limited, Linear, Model, Node, Prop, Set, Store};
use crate::number::Int;
use crate::simplify::cost::literal_cost;
use crate::simplify::sampled::region::Region;

/// With more cubes, the pairs are too many.
const MOST_CUBES: usize = 40;
/// With more forms, their sums are too many.
const MOST_FORMS: usize = 10;
/// Samples that the newest one is joined to, for directions.
const RECENT_SAMPLES: usize = 3;
/// Solver rounds spent on one pair.
const MOST_ROUNDS: usize = 16;

/// The cubes cover `inside` before and after, even after a `Stop`.
pub(crate) fn coalesce(
    store: &mut Store,
    cubes: &mut Vec<Cube>,
    inside: &mut Region,
    outside: &mut Region,
) -> Limited<()> {
    merge_pairs(store, cubes, outside, |store, [first, second], _| {
        Ok(interpolate(store, first.formula, second.formula).map(|literals| as_bounds(store, &literals)))
    })?;
    if cubes.len() <= MOST_CUBES {
        merge_pairs(store, cubes, outside, |store, pair, outside| hull(store, pair, inside, outside))?;
    }
    Ok(())
}

/// `merge` gives literals that hold on both cubes and exclude the region.
fn merge_pairs(
    store: &mut Store,
    cubes: &mut Vec<Cube>,
    outside: &mut Region,
    mut merge: impl FnMut(&mut Store, [&Cube; 2], &mut Region) -> Limited<Option<Vec<Prop>>>,
) -> Limited<()> {
    let (mut first, mut second) = (0, 1);
    while second < cubes.len() {
        store.tick(5)?;
        let Some(literals) = merge(store, [&cubes[first], &cubes[second]], outside)? else {
            (first, second) = if first + 1 < second { (first + 1, second) } else { (0, second + 1) };
            continue;
        };
        let literals = widen(store, literals, None, outside)?;
        cubes[second] = Cube::new(store, literals);
        cubes.remove(first);
        (first, second) = (0, (second - 1).max(1));
    }
    Ok(())
}

fn hull(
    store: &mut Store,
    pair: [&Cube; 2],
    inside: &mut Region,
    outside: &mut Region,
) -> Limited<Option<Vec<Prop>>> {
    let is_bound = |literal: &Prop| {
        matches!(store.node(*literal), Node::AtMost(..)) && literal_cost(store, *literal) == 0
    };
    let [others, theirs] =
        pair.map(|cube| cube.literals.iter().copied().filter(|p| !is_bound(p)).collect::<Set<Prop>>());
    let bounds = pair.iter().flat_map(|cube| &cube.literals).copied().filter(is_bound);
    let forms: Set<Form> = bounds.filter_map(|bound| store.node(bound).form()).collect();
    if others != theirs || !(2..=MOST_FORMS).contains(&forms.len()) {
        return Ok(None);
    }
    let forms: Vec<Linear> = forms.into_iter().map(|form| store.form(form).clone()).collect();
    let mut samples: Vec<Model> = Vec::new();
    for cube in pair {
        if !inside.meets(store, &[cube.formula])? {
            return Ok(None);
        }
        samples.push(inside.point().model().clone());
    }
    if midpoint(&samples[0], &samples[1])
        .is_some_and(|point| outside.contains(store, &mut Evaluator::new(point)))
    {
        return Ok(None);
    }
    let union = store.or(pair.map(|cube| cube.formula));
    let mut hull: Vec<Prop> = others.into_iter().collect();
    for (own, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
        for &literal in &own.literals {
            if !hull.contains(&literal) && !inside.meets(store, &[other.formula, !literal])? {
                hull.push(literal);
            }
        }
    }
    let coordinates = |store: &Store, point: &mut Evaluator| {
        forms.iter().map(|form| point.value(store, form)).collect::<Vec<Int>>()
    };
    let mut samples: Vec<Vec<Int>> =
        samples.into_iter().map(|model| coordinates(store, &mut Evaluator::new(model))).collect();
    for _ in 0..MOST_ROUNDS {
        if !outside.meets(store, &hull)? {
            return Ok(Some(hull));
        }
        let stray = coordinates(store, outside.point());
        store.tick(forms.len() * forms.len() * samples.len())?;
        let Some((cut, reach)) = separate(&forms, &samples, &stray) else { break };
        let bound = store.non_positive(cut.plus(-reach));
        if inside.meets(store, &[union, !bound])? {
            samples.push(coordinates(store, inside.point()))
        } else {
            hull.push(bound)
        }
    }
    Ok(None)
}

/// The point halfway, if it is an integer one.
fn midpoint(left: &Model, right: &Model) -> Option<Model> {
    let (two, vars) = (Int::from(2), left.iter().chain(right.iter()).map(|(var, _)| var));
    vars.map(|var| {
        Some(left.get(var) + right.get(var))
            .filter(|sum| two.divides(sum))
            .map(|sum| (var, sum.div_floor(&two)))
    })
    .collect()
}

/// A combination of at most two forms that is greater at `stray` than at any sample, with its greatest
/// value on the samples. The one with the widest margin for its length wins.
fn separate(forms: &[Linear], samples: &[Vec<Int>], stray: &[Int]) -> Option<(Linear, Int)> {
    // Floats only rank the directions. The bound itself is exact, and the solver checks it.
    let offsets =
        |sample: &Vec<Int>| stray.iter().zip(sample).map(|(far, near)| (far - near).to_f64()).collect();
    let offsets: Vec<Vec<f64>> = samples.iter().map(offsets).collect();
    let (last, mut best) = (samples.len() - 1, (0.0, None));
    for (i, j) in (0..forms.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        // Besides the axes and diagonals: the normals of lines through two samples.
        let normal = |(p, q): (usize, usize)| (offsets[p][j] - offsets[q][j], offsets[q][i] - offsets[p][i]);
        let normals = (0..last).rev().take(RECENT_SAMPLES).map(|p| (p, last)).chain([(0, 1)]).map(normal);
        let usual = [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, -1.0)];
        for (a, b) in usual.into_iter().chain(normals).flat_map(|(a, b)| [(-a, -b), (a, b)]) {
            let gap =
                offsets.iter().map(|offset| a * offset[i] + b * offset[j]).fold(f64::INFINITY, f64::min);
            if gap > best.0 * (a.abs() + b.abs()) {
                best = (gap / (a.abs() + b.abs()), Some((i, j, Int::from(a as i64), Int::from(b as i64))));
            }
        }
    }
    let (i, j, a, b) = best.1?;
    let reach = samples.iter().map(|sample| &a * &sample[i] + &b * &sample[j]).max()?;
    Some((forms[i].scaled(&a).add_scaled(&b, &forms[j]), reach))
}
