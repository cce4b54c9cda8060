//! Finds the term of a variable that the formula makes a function of the others.
//!
//! Elimination leaves `b = (w div 256) mod 256` as `0 ≤ b ≤ 255 ∧ (w - 256b) mod 65536 ≤ 255`. Such a
//! function is mostly affine in the other variables and one or two floors, whose dividends and divisors
//! occur in the question. So all those floors are evaluated at some scattered points, and Gaussian
//! elimination shows which one or two of them make up the variable.

use super::region::Region;
use crate::linear::AffineLattice;
use crate::logic::{Evaluator, Item, Limited, Linear, Map, Model, Node, Prop, Set, Signature, Store, Var};
use crate::number::Int;

/// Points beyond one for each variable. With fewer, too many pairs of floors fit by chance.
const SPARE_POINTS: usize = 9;
const MOST_DIVIDENDS: usize = 6;
const MOST_DIVISORS: usize = 12;
/// Equations that the solver may refute for one variable.
const MOST_FAILURES: usize = 3;

/// What is known about the formula's variables.
pub(crate) struct Survey<'a> {
    pub formula: Prop,
    /// Atoms whose sums and numbers may be what the floors are made of.
    pub atoms: &'a [Prop],
    /// All the variables, with their least and greatest values.
    pub bounds: &'a Map<Var, [Option<Int>; 2]>,
}

/// A new equation that follows from the formula in `care`, and gives a variable by floors. Later variables are
/// tried first, since a question names its arguments before its result.
pub(crate) fn function(store: &mut Store, survey: &Survey, care: &mut Region) -> Limited<Option<Prop>> {
    let (sums, divisors) = ingredients(store, survey)?;
    for &var in survey.bounds.keys().rev() {
        if !may_be_function(store, survey.formula, var, &divisors, care)? {
            continue;
        }
        let mut points = scattered_points(store, survey, var, &divisors, care)?;
        let others: Vec<Linear> =
            survey.bounds.keys().filter(|&&other| other != var).map(|&other| Linear::var(other)).collect();
        let divisors: Set<Int> =
            inverse_slope(var, &others, &points).into_iter().chain(divisors.iter().cloned()).collect();
        let floors = floors_without(store, var, &others, &sums, &divisors)?;
        for _ in 0..MOST_FAILURES {
            let Some(equation) = shortest_fit(store, var, &others, &floors, &points)? else { break };
            if !care.meets(store, &[survey.formula, !equation])? {
                if store.conjuncts(survey.formula).contains(&equation) {
                    break;
                }
                return Ok(Some(equation));
            }
            points.push(care.point().model().clone());
        }
    }
    Ok(None)
}

/// The sums of the atoms and of their floors; and their divisors, coefficients and moduli, the widths of
/// the variables' ranges, and the ratios of all these.
fn ingredients(store: &Store, survey: &Survey) -> Limited<(Set<Linear>, Vec<Int>)> {
    let mut sums = Set::default();
    let mut numbers = Set::default();
    for item in store.reachable(&[survey.atoms, &[survey.formula]].concat(), Signature::ANYTHING)? {
        let (sum, divisor) = match item {
            Item::Var(var) => store.as_floor(var).unzip(),
            Item::Formula(atom) => match store.node(atom) {
                Node::Congruent { form, modulus, .. } => (Some(store.form(*form)), Some(modulus)),
                node => (node.form().map(|form| store.form(form)), None),
            },
        };
        numbers.extend(divisor.cloned());
        numbers.extend(sum.iter().flat_map(|sum| sum.terms()).map(|term| term.1.abs()));
        sums.extend(sum.cloned());
    }
    numbers.extend(survey.bounds.values().filter_map(|[low, high]| Some(high.as_ref()? - low.as_ref()? + 1)));
    let found: Vec<Int> =
        numbers.into_iter().filter(|number| *number > Int::ONE).take(MOST_DIVISORS).collect();
    let ratios = found.iter().flat_map(|large| found.iter().map(move |small| large.div_nearest(small)));
    let all: Set<Int> = found.iter().cloned().chain(ratios.filter(|ratio| *ratio > Int::ONE)).collect();
    Ok((sums, all.into_iter().take(MOST_DIVISORS).collect()))
}

/// False if, at some point of the formula, the variable could have a neighbouring value too.
pub(crate) fn may_be_function(
    store: &mut Store,
    formula: Prop,
    var: Var,
    divisors: &[Int],
    care: &mut Region,
) -> Limited<bool> {
    let is_definition = |&conjunct: &Prop| match store.node(conjunct) {
        Node::Equals(form, _) => {
            !conjunct.is_negated()
                && !store.signature(conjunct).meets(Signature::FLOOR | Signature::ITE)
                && store.form(*form).coefficient(var).is_some()
        }
        _ => false,
    };
    if store.conjuncts(formula).iter().any(is_definition) {
        return Ok(false);
    }
    for slot in care.mask_of_all(store, &[formula]).slots().take(SPARE_POINTS) {
        let mut model = care.model_at(slot).clone();
        let value = model.get(var);
        for step in [Int::ONE].iter().chain(divisors).flat_map(|step| [step.clone(), -step]) {
            model.set(var, &value + step);
            let mut point = Evaluator::new(model.clone());
            let holds = point.holds(store, formula) && care.contains(store, &mut point);
            store.tick(8 + 2 * point.work())?;
            if holds {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The solver's own points crowd around zero, where all floors agree. So each of these is asked to
/// have the variables other than `target`, as far as it can, at values that are spread over their ranges.
fn scattered_points(
    store: &mut Store,
    survey: &Survey,
    target: Var,
    divisors: &[Int],
    care: &mut Region,
) -> Limited<Vec<Model>> {
    /// Multiples of the golden ratio modulo 1 are spread evenly, however many are taken.
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let reach = divisors.iter().max().map_or(Int::ONE, |largest| largest * 7 + 97);
    let mut ranges: Vec<(Var, Int, Int)> = Vec::new();
    for (&var, [low, high]) in survey.bounds.iter().filter(|entry| *entry.0 != target) {
        let low = low.clone().unwrap_or_else(|| high.clone().unwrap_or_default().min(Int::ZERO) - &reach);
        let high = high.clone().unwrap_or_else(|| low.clone().max(Int::ZERO) + &reach);
        ranges.push((var, high - &low + 1, low));
    }
    let known = care.mask_of_all(store, &[survey.formula]).slots().take(SPARE_POINTS);
    let mut points: Vec<Model> = known.map(|slot| care.model_at(slot).clone()).collect();
    let mut phase = 0_u64;
    for _ in 0..ranges.len() + SPARE_POINTS {
        let mut pins = vec![survey.formula];
        for (var, width, low) in &ranges {
            phase = phase.wrapping_add(GOLDEN);
            let scrambled = (phase ^ phase >> 29).wrapping_mul(GOLDEN) >> 1;
            pins.push(store.zero(Linear::var(*var).plus(-(low + Int::from(scrambled as i64).modulo(width)))));
        }
        while !care.meets(store, &pins)? && pins.len() > 1 {
            pins.pop();
        }
        if pins.len() > 1 {
            points.push(care.point().model().clone());
        }
    }
    Ok(points)
}

/// How many steps of the only other variable make one of `var`, between the two farthest points. That is
/// the divisor if the function is one floor, even where the question does not show it.
fn inverse_slope(var: Var, others: &[Linear], points: &[Model]) -> Option<Int> {
    let [other] = others else { return None };
    let argument = |point: &&Model| other.value(|each| point.get(each));
    let (first, last) = (points.iter().min_by_key(argument)?, points.iter().max_by_key(argument)?);
    let rise = Some((last.get(var) - first.get(var)).abs()).filter(Int::is_positive)?;
    Some((argument(&last) - argument(&first)).div_nearest(&rise)).filter(|divisor| *divisor > Int::ONE)
}

/// Each dividend rounded down, up, and down after a step of one, by each divisor.
fn floors_without(
    store: &Store,
    var: Var,
    others: &[Linear],
    sums: &Set<Linear>,
    divisors: &Set<Int>,
) -> Limited<Vec<(Linear, Int)>> {
    let is_other = |term: &&(Var, Int)| term.0 != var;
    let parts = sums.iter().map(|sum| Linear::new(sum.terms().iter().filter(is_other).cloned(), Int::ZERO));
    let parts = parts
        .filter(|part| !part.is_constant() && part.vars().all(|each| others.contains(&Linear::var(each))));
    let upright = parts.map(|part| if part.leads_negative() { -part } else { part }.tightened());
    let pairs = if let [first, second] = others { vec![second - first, first + second] } else { Vec::new() };
    let dividends: Set<Linear> = others.iter().cloned().chain(upright).chain(pairs).collect();
    let mut floors = Set::default();
    store.tick(sums.len() * 8)?;
    for dividend in dividends.iter().take(MOST_DIVIDENDS) {
        for divisor in divisors {
            floors.extend(
                [Int::ZERO, divisor - 1, Int::ONE]
                    .map(|shift| (dividend.clone().plus(shift), divisor.clone())),
            );
        }
    }
    Ok(floors.into_iter().collect())
}

/// The values of a term at the points, less those at the first.
type Column = Vec<Int>;

fn column(points: &[Model], value: impl Fn(&Model) -> Int) -> Column {
    let origin = value(&points[0]);
    points[1..].iter().map(|point| value(point) - &origin).collect()
}

/// Clears the entry of each column at which `pivot` first is not zero, and scales it to least numbers.
fn eliminate(pivot: &Column, columns: &mut [Column]) {
    let Some(row) = pivot.iter().position(|entry| !entry.is_zero()) else { return };
    for column in columns {
        let factor = column[row].clone();
        column.iter_mut().zip(pivot).for_each(|(own, entry)| *own = &*own * &pivot[row] - &factor * entry);
        let sign = column.iter().find(|entry| !entry.is_zero()).map_or(1, Int::signum);
        let content =
            column.iter().fold(Int::ZERO, |gcd, entry| if gcd.is_one() { gcd } else { gcd.gcd(entry) });
        let content = content.max(Int::ONE) * sign;
        if !content.is_one() {
            column.iter_mut().for_each(|entry| *entry = entry.div_floor(&content));
        }
    }
}

/// The shortest equation between `var`, the others and at most two floors that holds at the points.
fn shortest_fit(
    store: &mut Store,
    var: Var,
    others: &[Linear],
    floors: &[(Linear, Int)],
    points: &[Model],
) -> Limited<Option<Prop>> {
    /// Fits that are built and measured.
    const MOST_FITS: usize = 6;
    if points.len() < SPARE_POINTS {
        return Ok(None);
    }
    store.tick(floors.len() * points.len() * (2 + others.len()))?;
    let at = |term: &Linear, point: &Model| term.value(|each| point.get(each));
    let mut columns: Vec<Column> = floors
        .iter()
        .map(|(dividend, divisor)| column(points, |point| at(dividend, point).div_floor(divisor)))
        .collect();
    columns.push(column(points, |point| point.get(var)));
    columns.extend(others.iter().map(|other| column(points, |point| at(other, point))));
    let is_zero = |column: &Column| column.iter().all(Int::is_zero);
    for _ in others {
        let pivot = columns.pop().expect("each of the others has a column");
        eliminate(&pivot, &mut columns);
    }
    let target = columns.pop().expect("the variable has a column");
    if is_zero(&target) {
        return Ok(None);
    }
    let mut reduced = columns.clone();
    eliminate(&target, &mut reduced);
    // A floor that the variable has cleared makes it up alone. Two that it has made parallel do so together.
    let useful = || (0..floors.len()).filter(|&at| !is_zero(&columns[at]));
    let mut fits: Vec<Vec<usize>> = useful().filter(|&at| is_zero(&reduced[at])).map(|at| vec![at]).collect();
    if fits.is_empty() {
        let mut first_with: Map<&Column, usize> = Map::default();
        for at in useful() {
            let first = *first_with.entry(&reduced[at]).or_insert(at);
            fits.extend((columns[first] != columns[at]).then(|| vec![first, at]));
        }
    }
    let mut equations = Vec::new();
    for fit in fits.into_iter().take(MOST_FITS) {
        let mut coordinates = others.to_vec();
        coordinates.extend(fit.into_iter().map(|at| store.floor(&floors[at].0, &floors[at].1)));
        coordinates.push(Linear::var(var));
        if let Some(equation) = last_equation(store, &coordinates, points)? {
            equations.push((store.length(equation)?, equation));
        }
    }
    Ok(equations.into_iter().min().map(|entry| entry.1))
}

/// The equation that gives the last coordinate at the points.
fn last_equation(store: &mut Store, coordinates: &[Linear], points: &[Model]) -> Limited<Option<Prop>> {
    let position = |point: &Model| {
        let mut point = Evaluator::new(point.clone());
        coordinates.iter().map(|term| point.value(store, term)).collect::<Vec<Int>>()
    };
    let mut lattice = AffineLattice::at(position(&points[0]));
    for point in points {
        lattice.add(&position(point), store.budget())?;
    }
    Ok(lattice.constraints(coordinates).0.pop().map(|term| store.zero(term)))
}
