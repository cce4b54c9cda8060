//! The rules for minima, maxima and other choices. Whatever is monotone may pass in or out of the branches.

use super::TermGraph;
use crate::logic::{Constraint, Limited, Linear, Prop, Signature, Sort, Store, Var, VarKind};
use crate::number::Int;
use crate::simplify::term::parts::{Choice, Test, lone, replace, vars_below};

/// A longer sum moves into a choice only as a whole.
const MOST_SUMMANDS: usize = 8;
/// Through how many floors a summand goes to reach a choice.
const FLOORS_PASSED: usize = 2;

impl TermGraph<'_> {
    pub(super) fn choice_rewrites(
        &mut self,
        store: &mut Store,
        var: Var,
        choice: &Choice,
    ) -> Limited<Vec<Linear>> {
        store.tick(100 + 20 * choice.branches.iter().map(|branch| branch.terms().len()).sum::<usize>())?;
        if let Some(pruned) = self.pruned(store, var, choice)? {
            return Ok(vec![pruned]);
        }
        let mut equals = common_summands(store, choice);
        equals.extend(common_factor(store, choice));
        equals.extend(common_divisor(store, choice));
        equals.extend(common_modulus(store, choice));
        equals.extend(regrouped(store, choice));
        equals.extend(common_branch(store, choice));
        equals.extend(self.by_division(store, var, choice)?);
        equals.extend(self.common_function(store, var, choice)?);
        Ok(equals)
    }

    /// `min(f(x), f(y)) = f(min(x, y))` or `f(max(x, y))`, if the solver proves it. `f` may be any term.
    fn common_function(&mut self, store: &mut Store, var: Var, choice: &Choice) -> Limited<Option<Linear>> {
        let [first, second] = &choice.branches;
        let own = [vars_below(store, first)?, vars_below(store, second)?];
        let only_in = |side: usize| {
            let is_integer = |var: Var| matches!(store.kind(var), VarKind::Plain(Sort::Int));
            own[side].iter().copied().find(|&var| is_integer(var) && !own[1 - side].contains(&var))
        };
        let Some((x, y)) = only_in(0).zip(only_in(1)).filter(|_| choice.test.is_extremum()) else {
            return Ok(None);
        };
        if replace(store, first, x, Linear::var(y))? != *second {
            return Ok(None);
        }
        for test in [Test::Min, Test::Max] {
            let argument = test.choose(store, [x, y].map(Linear::var));
            let guess = replace(store, first, x, argument)?;
            if self.oracle.are_equal(store, &guess, &Linear::var(var))? {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }

    /// Branches that differ by a constant, on one side of the condition at least, may be a rounding or a wrap.
    ///
    /// `(if 8 | n then 0 else 1) = 1 - ⌊n/8⌋ + ⌊(n - 1)/8⌋`, which makes a ceiling of `⌊n/8⌋` plus that. And
    /// `(if i = 7 then 0 else i + 1) = (i + 1) mod 8`, if the solver proves it.
    fn by_division(&mut self, store: &mut Store, var: Var, choice: &Choice) -> Limited<Vec<Linear>> {
        let mut equals = Vec::new();
        let Test::If(condition) = choice.test else { return Ok(equals) };
        let [first, second] = &choice.branches;
        let holds = indicator(store, condition);
        let fails = holds.clone().map(|holds| (-holds).plus(1));
        for (side, own, other, indicator) in
            [(condition, first, second, holds), (!condition, second, first, fails)]
        {
            let gap = self.folder.ranges().and(store, side)?.of(store, &(own - other))?;
            let Some(gap) = gap.value().filter(|gap| !gap.is_zero()) else { continue };
            equals.extend(indicator.map(|indicator| other.add_scaled(gap, &indicator)));
            let wrapped = store.modulo(other, gap);
            if self.oracle.are_equal(store, &wrapped, &Linear::var(var))? {
                equals.push(wrapped);
            }
        }
        Ok(equals)
    }

    /// One branch for this choice or for one just below, if the solver proves that the other never counts.
    fn pruned(&mut self, store: &mut Store, var: Var, choice: &Choice) -> Limited<Option<Linear>> {
        let whole = Linear::var(var);
        for part in std::iter::once(var).chain(choice.branches.iter().flat_map(Linear::vars)) {
            for branch in Choice::of(store, part).into_iter().flat_map(|inner| inner.branches) {
                let guess = replace(store, &whole, part, branch)?;
                if self.oracle.are_equal(store, &guess, &whole)? {
                    return Ok(Some(guess));
                }
            }
        }
        Ok(None)
    }
}

/// A term that is 1 where a condition on remainders holds, and else 0. Other conditions get none: a choice is
/// plainer than a division that was not there before.
fn indicator(store: &mut Store, condition: Prop) -> Option<Linear> {
    match store.constraint(condition)? {
        Constraint::Divisible(modulus, term) => {
            Some(&store.floor(&term, &modulus) - &store.floor(&term.plus(-1), &modulus))
        }
        Constraint::NonPositive(term) => {
            // With -d < term ≤ d, ⌊(term - 1)/d⌋ is -1 where the term is not positive, and else 0.
            let (low, high) = store.remainder_range(&term)?;
            let divisor = high.max(Int::ONE) - low.min(Int::ZERO) + 1;
            Some(-store.floor(&term.plus(-1), &divisor))
        }
        _ => None,
    }
}

/// `min(x, y - z) + z = min(x + z, y)`: each choice of a sum takes in the rest, its constant, or a summand that
/// it may cancel.
pub(super) fn taking_in(store: &mut Store, sum: &Linear) -> Limited<Vec<Linear>> {
    let mut equals = Vec::new();
    for (var, factor) in sum.terms() {
        let signature = store.var_signature(*var);
        if !signature.meets(Signature::ITE) {
            continue;
        }
        let mut rest = sum.clone();
        rest.remove(*var);
        let mut addends = vec![rest.clone(), Linear::constant(rest.constant.clone())];
        let related =
            rest.terms().iter().filter(|other| store.var_signature(other.0).variables().meets(signature));
        let related: Vec<(Var, Int)> = related.take(MOST_SUMMANDS).cloned().collect();
        addends
            .extend(related.iter().map(|(other, coefficient)| Linear::monomial(*other, coefficient.clone())));
        addends.push(Linear::new(related, Int::ZERO));
        addends.sort_unstable();
        addends.dedup();
        for addend in addends {
            store.tick(40 + 10 * sum.terms().len())?;
            let left = &rest - &addend;
            if let Some(choice) = Choice::of(store, *var) {
                equals.push(&left + &choice.taking_in(store, factor, &addend));
            }
            if factor.divides(&addend.content().gcd(&addend.constant)) {
                let share = addend.map(|number| number.div_floor(factor));
                let whole = plus_inside(store, *var, &share, FLOORS_PASSED);
                equals.extend(whole.map(|whole| left.add_scaled(factor, &whole)));
            }
        }
    }
    Ok(equals)
}

/// `var + addend`, with the addend in the branches of a choice: `⌊min(a, b)/4⌋ + x = ⌊min(a + 4x, b + 4x)/4⌋`.
fn plus_inside(store: &mut Store, var: Var, addend: &Linear, floors_left: usize) -> Option<Linear> {
    if let Some(choice) = Choice::of(store, var) {
        return Some(choice.taking_in(store, &Int::ONE, addend));
    }
    let (dividend, divisor) = store.as_floor(var).filter(|_| floors_left > 0)?;
    let mut dividend = dividend.clone();
    let divisor = divisor.clone();
    let (inner, sign) =
        dividend.terms().iter().rfind(|term| term.1.is_unit() && !store.is_plain(term.0))?.clone();
    let image = plus_inside(store, inner, &addend.scaled(&(&sign * &divisor)), floors_left - 1)?;
    dividend.replace(inner, &image);
    Some(store.floor(&dividend, &divisor))
}

/// `min(x + y, x + z) = x + min(y, z)`, with either constant or none.
fn common_summands(store: &mut Store, choice: &Choice) -> Vec<Linear> {
    let [first, second] = &choice.branches;
    let shared = first.terms().iter().filter(|(var, own)| second.coefficient(*var) == Some(own));
    let shared = Linear::new(shared.cloned(), Int::ZERO);
    let mut constants = vec![Int::ZERO];
    if !first.constant.is_zero() && !second.constant.is_zero() {
        constants.extend([first.constant.clone(), second.constant.clone()]);
    }
    let commons = constants.into_iter().map(|constant| shared.clone().plus(constant));
    let commons = commons.filter(|common| *common != Linear::default());
    commons.map(|common| &common + &choice.taking_in(store, &Int::ONE, &-common.clone())).collect()
}

/// `min(-4x, 8 - 4y) = -4·max(x, y - 2)`
fn common_factor(store: &mut Store, choice: &Choice) -> Option<Linear> {
    let [first, second] = &choice.branches;
    let factor = first.content().gcd(&second.content()).gcd(&(&first.constant - &second.constant));
    let coefficients = || first.terms().iter().chain(second.terms()).map(|term| term.1.signum());
    let factor =
        Some(if coefficients().sum::<i64>() < 0 { -factor } else { factor }).filter(|own| !own.is_one())?;
    let residue = first.constant.modulo(&factor);
    let branches =
        [first, second].map(|branch| branch.clone().plus(-&residue).map(|number| number.div_floor(&factor)));
    Some(choice.test.scaled(&factor).choose(store, branches).scaled(&factor).plus(residue))
}

/// `max(⌊x/4⌋ + 2, ⌊y/4⌋) = ⌊max(x + 8, y)/4⌋`
fn common_divisor(store: &mut Store, choice: &Choice) -> Option<Linear> {
    let floors =
        choice.branches.each_ref().map(|own| store.as_one_floor(own).unwrap_or((own.clone(), Int::ONE)));
    let divisor = Some(floors[0].1.lcm(&floors[1].1)).filter(|divisor| !divisor.is_one())?;
    let dividends = floors.map(|(dividend, own)| dividend.scaled(&divisor.div_floor(&own)));
    let dividend = choice.test.choose(store, dividends);
    Some(store.floor(&dividend, &divisor))
}

/// `(if c then x mod 8 else y mod 8) = (if c then x else y) mod 8`
fn common_modulus(store: &mut Store, choice: &Choice) -> Option<Linear> {
    let as_remainder = |branch: &Linear| {
        let (var, coefficient) = branch.terms().last()?;
        let (dividend, divisor) = store.as_floor(*var).filter(|floor| floor.1.divides(coefficient))?;
        let multiple = -coefficient.div_floor(divisor);
        let mut rest = branch.add_scaled(&-&multiple, dividend);
        rest.remove(*var);
        Some(((multiple, divisor.clone()), dividend.clone(), rest))
    };
    let (kind, first, first_rest) = as_remainder(&choice.branches[0])?;
    let (_, second, second_rest) = as_remainder(&choice.branches[1]).filter(|other| other.0 == kind)?;
    let test = Some(choice.test).filter(|test| !test.is_extremum())?;
    let dividend = test.choose(store, [first, second]);
    let remainder = store.modulo(&dividend, &kind.1);
    Some(test.choose(store, [first_rest, second_rest]).add_scaled(&kind.0, &remainder))
}

/// A choice below a choice. `min(min(a, b), c) = min(min(a, c), b)` brings any two together;
/// `min(max(a, b), c) = max(min(a, c), min(b, c))` turns a clamp inside out; and two conditions with a branch in
/// common become one.
fn regrouped(store: &mut Store, choice: &Choice) -> Vec<Linear> {
    let mut equals = Vec::new();
    for side in 0..2 {
        let Some(inner) = lone(&choice.branches[side]).and_then(|var| Choice::of(store, var)) else {
            continue;
        };
        let other = &choice.branches[1 - side];
        match (choice.test, inner.test) {
            (Test::If(outer), Test::If(condition)) => {
                let Some(same) = inner.branches.iter().position(|branch| branch == other) else { continue };
                let both = store.and([outer.negate_if(side == 1), condition.negate_if(same == 0)]);
                equals.push(Test::If(both).choose(store, [inner.branches[1 - same].clone(), other.clone()]));
            }
            (Test::If(_), _) => {}
            (test, _) => {
                let paired = inner.branches.clone().map(|branch| test.choose(store, [branch, other.clone()]));
                if test != inner.test {
                    equals.push(inner.test.choose(store, paired));
                    continue;
                }
                for (pair, left_over) in paired.into_iter().zip(inner.branches.into_iter().rev()) {
                    equals.push(test.choose(store, [pair, left_over]));
                }
            }
        }
    }
    equals
}

/// `max(min(a, b), min(a, c)) = min(a, max(b, c))`, and likewise under a condition.
fn common_branch(store: &mut Store, choice: &Choice) -> Option<Linear> {
    let [first, second] = choice.branches.each_ref().map(|branch| Choice::of(store, lone(branch)?));
    let (first, second) = first.zip(second).filter(|(first, second)| first.test == second.test)?;
    let (own, other) = [(0, 0), (1, 1), (0, 1), (1, 0)].into_iter().find(|&(own, other)| {
        first.branches[own] == second.branches[other] && (own == other || first.test.is_extremum())
    })?;
    let mut branches = first.branches.clone();
    branches[1 - own] =
        choice.test.choose(store, [first.branches[1 - own].clone(), second.branches[1 - other].clone()]);
    Some(first.test.choose(store, branches))
}
