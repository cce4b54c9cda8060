//! Rewrites a formula into linear atoms and divisibility atoms alone.
//!
//! An `ite` term becomes an `ite` formula. A floor goes from an atom by cases on a remainder, unless
//! the floor itself takes fewer values than there are remainders.

use crate::linear::coefficient;
use crate::logic::{
    Constraint, Evaluator, Item, Limited, Linear, Prop, Rewriter, Rule, Signature, Store, Var,
};
use crate::number::Int;
use crate::solve::Solver;

/// Cases in all. An answer of this size is megabytes long, and takes about a second to build.
const MOST_CASES: i64 = 100_000;
/// About what one branch of one `ite` term costs to lift.
const TICKS_PER_BRANCH: u64 = 20;
/// Above this divisor it pays to ask the solver whether a quotient has few values.
const LARGE_DIVISOR: i64 = 16;
/// The work that this question may take, about a tenth of a second. It halves each time it runs out,
/// so that a refusal comes quickly however many floors there are.
const TICKS_PER_QUOTIENT: u64 = 5_000_000;

/// Why a formula has no pure form of any reasonable size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TooManyCases {
    /// The count passed the limit at a floor with this divisor.
    Remainders { divisor: Int, cases: Int, limit: i64 },
    /// The branches of the `ite` terms multiply out.
    Branches,
}

/// An equivalent of `formula` without floors and `ite` terms.
pub(crate) fn purify(store: &mut Store, formula: Prop) -> Limited<Result<Prop, TooManyCases>> {
    let ticks = TICKS_PER_BRANCH * (MOST_CASES as u64 + store.size(formula)? as u64);
    let Some(mut formula) = store.attempt(ticks, |store| store.lift_ites(formula, None))? else {
        return Ok(Err(TooManyCases::Branches));
    };
    if !store.is_quantified(formula) {
        formula = split_narrow_quotients(store, formula)?;
    }
    let mut walk = Rewriter::new(Remainders { cases: Int::ZERO, refusal: None }, Signature::FLOOR);
    let pure = walk.formula(store, formula)?;
    Ok(walk.rule.refusal.map_or(Ok(pure), Err))
}

/// Goes by cases on each floor with a large divisor that has few values where the formula holds, or
/// where it fails. Machine arithmetic is like that: `(x + y) mod 2^32` wraps at most once.
fn split_narrow_quotients(store: &mut Store, mut formula: Prop) -> Limited<Prop> {
    let (mut tried, mut ticks) = (Vec::new(), TICKS_PER_QUOTIENT);
    loop {
        let is_large =
            |var: &Var| store.as_floor(*var).is_some_and(|floor| *floor.1 > Int::from(LARGE_DIVISOR));
        let floors =
            store.reachable(&[formula], Signature::FLOOR)?.into_iter().filter_map(|item| match item {
                Item::Var(var) => Some(var),
                Item::Formula(_) => None,
            });
        let Some(floor) = floors.filter(|var| is_large(var) && !tried.contains(var)).min() else {
            return Ok(formula);
        };
        tried.push(floor);
        if store.size(formula)? > MOST_CASES as usize {
            return Ok(formula);
        }
        for negated in [false, true] {
            let split = store.attempt(ticks, |store| by_values(store, formula.negate_if(negated), floor))?;
            if split.is_none() {
                ticks /= 2;
            }
            if let Some(split) = split.flatten() {
                formula = split.negate_if(negated);
                break;
            }
        }
    }
}

/// `formula` as a disjunction over the values of `floor`, if it has few.
fn by_values(store: &mut Store, formula: Prop, floor: Var) -> Limited<Option<Prop>> {
    struct Fix(Var, Int);
    impl Rule for Fix {
        fn var(walk: &mut Rewriter<Self>, _: &mut Store, var: Var) -> Limited<Option<Linear>> {
            Ok((var == walk.rule.0).then(|| Linear::constant(walk.rule.1.clone())))
        }
    }
    let (mut solver, mut cases) = (Solver::default(), Vec::new());
    solver.assert(store, formula)?;
    while solver.check(store, &[])? {
        if cases.len() as i64 == LARGE_DIVISOR {
            return Ok(None);
        }
        let value = Evaluator::new(solver.model()).var_value(store, floor);
        let offset = Linear::var(floor).plus(-&value);
        let sides = [-&offset, offset].map(|side| store.non_positive(side));
        let here = store.and(sides);
        solver.assert(store, !here)?;
        let fixed = Rewriter::new(Fix(floor, value), Signature::FLOOR).formula(store, formula)?;
        cases.push(store.and([here, fixed]));
    }
    Ok(Some(store.or(cases)))
}

struct Remainders {
    cases: Int,
    refusal: Option<TooManyCases>,
}

impl Rule for Remainders {
    fn formula(walk: &mut Rewriter<Self>, store: &mut Store, atom: Prop) -> Limited<Option<Prop>> {
        if walk.rule.refusal.is_some() {
            return Ok(Some(atom));
        }
        let Some(constraint) = store.constraint(atom) else { return Ok(None) };
        // The newest floor is inside no other floor of the atom, so each round leaves older ones only.
        let floor =
            constraint.term().vars().rfind(|&var| !store.is_plain(var)).expect("the atom has a floor");
        let split = Split::new(store, constraint, floor);
        let rewritten = match split.without_cases(store) {
            Some(rewritten) => rewritten,
            None => walk.rule.by_cases(store, &split)?,
        };
        walk.formula(store, rewritten).map(Some)
    }
}

/// An atom on `factor·⌊dividend/divisor⌋ + rest`.
struct Split {
    constraint: Constraint,
    factor: Int,
    dividend: Linear,
    divisor: Int,
    rest: Linear,
}

impl Split {
    fn new(store: &Store, constraint: Constraint, floor: Var) -> Split {
        let (dividend, divisor) = store.as_floor(floor).expect("the `ite` terms are lifted");
        let (factor, mut rest) = (coefficient(constraint.term(), floor), constraint.term().clone());
        rest.remove(floor);
        Split { constraint, factor, dividend: dividend.clone(), divisor: divisor.clone(), rest }
    }

    /// `divisor` times the atom's term, where the dividend leaves this remainder.
    fn scaled_at(&self, remainder: &Int) -> Linear {
        self.rest.scaled(&self.divisor).add_scaled(&self.factor, &self.dividend.clone().plus(-remainder))
    }

    /// An equation names the quotient: it holds if `-rest/factor` is whole, and leaves a remainder in range.
    fn without_cases(&self, store: &mut Store) -> Option<Prop> {
        let Constraint::Zero(_) = self.constraint else { return None };
        let sign = Int::from(self.factor.signum());
        let from_zero = store.non_positive(self.scaled_at(&Int::ZERO).scaled(&-&sign));
        let to_last = store.non_positive(self.scaled_at(&(&self.divisor - 1)).scaled(&sign));
        let whole = store.divisible(&self.factor, self.rest.clone());
        Some(store.and([whole, from_zero, to_last]))
    }

    /// The atom, and that the dividend leaves this remainder.
    fn at_remainder(&self, store: &mut Store, remainder: &Int) -> Prop {
        let here = store.divisible(&self.divisor, self.dividend.clone().plus(-remainder));
        let atom = match &self.constraint {
            Constraint::Divisible(modulus, _) => {
                store.divisible(&(modulus * &self.divisor), self.scaled_at(remainder))
            }
            _ => store.non_positive(self.scaled_at(remainder)),
        };
        store.and([here, atom])
    }

    /// The inequality, and that `gap` rounds the rest up to a multiple of the factor. The inequality
    /// then has the floor with coefficient ±1, which multiplies out.
    fn at_gap(&self, store: &mut Store, gap: &Int) -> Prop {
        let rounded = self.rest.clone().plus(gap.clone());
        let here = store.divisible(&self.factor, rounded.clone());
        let remainder = if self.factor.is_positive() { &self.divisor - 1 } else { Int::ZERO };
        let atom = store.non_positive(self.scaled_at(&remainder).plus(gap * &self.divisor));
        store.and([here, atom])
    }
}

impl Remainders {
    fn by_cases(&mut self, store: &mut Store, split: &Split) -> Limited<Prop> {
        let (divisor, factor) = (&split.divisor, split.factor.abs());
        let is_inequality = matches!(split.constraint, Constraint::NonPositive(_));
        let at_zero = split.scaled_at(&Int::ZERO);
        if let (true, Some(constant)) = (is_inequality, at_zero.as_constant()) {
            // A bound on the remainder alone: list those below the threshold, or those from it on.
            let holds_below = split.factor.is_negative();
            let threshold =
                if holds_below { (-constant).div_floor(&factor) + 1 } else { constant.div_ceil(&factor) };
            let threshold = threshold.clamp(Int::ZERO, divisor.clone());
            let lists_below = &threshold * 2 <= *divisor;
            let range = if lists_below { [Int::ZERO, threshold] } else { [threshold, divisor.clone()] };
            let listed = self.any(store, divisor, range, |store, remainder| {
                store.divisible(divisor, split.dividend.clone().plus(-remainder))
            })?;
            return Ok(listed.negate_if(lists_below != holds_below));
        }
        if is_inequality && factor < *divisor {
            self.any(store, divisor, [Int::ZERO, factor], |store, gap| split.at_gap(store, gap))
        } else {
            self.any(store, divisor, [Int::ZERO, divisor.clone()], |store, remainder| {
                split.at_remainder(store, remainder)
            })
        }
    }

    /// The disjunction of the cases from `next` up to, but without, `end`; or anything, after a refusal.
    fn any(
        &mut self,
        store: &mut Store,
        divisor: &Int,
        [mut next, end]: [Int; 2],
        case: impl Fn(&mut Store, &Int) -> Prop,
    ) -> Limited<Prop> {
        self.cases += &end - &next;
        if self.cases > Int::from(MOST_CASES) {
            self.refusal = Some(TooManyCases::Remainders {
                divisor: divisor.clone(),
                cases: self.cases.clone(),
                limit: MOST_CASES,
            });
            return Ok(Prop::TRUE);
        }
        let mut cases = Vec::new();
        while next < end {
            store.tick(32)?;
            cases.push(case(store, &next));
            next += 1;
        }
        Ok(store.or(cases))
    }
}
