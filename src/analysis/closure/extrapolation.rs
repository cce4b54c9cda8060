//! Guesses the powers of a path from the first few, and proves the guess (Bozga, Iosif and Konečný).
//!
//! The powers of an octagon are conjunctions whose bounds, from some prefix on and with some period `c`, grow
//! linearly. If three powers `c` apart do that, the guess `A(k)` goes on so. It is right as long as
//! `A(k);Rᶜ = A(k + 1)`. Where that first fails, one bound has overtaken another, and the search goes on from
//! there: so a large constant costs nothing.

use super::Induction;
use super::space::{StateSpace, at_least, ground, project, with_value};
use crate::logic::{Constraint, Limited, Linear, Prop, Seen, Sort, Store, Var};
use crate::number::Int;
use crate::solve::{Optimum, Solver};

/// The most powers that are composed one by one.
const MOST_POWERS: usize = 48;
/// A guess goes through three powers, and has gained nothing unless it holds beyond them.
const SAMPLES: i64 = 3;

/// A conjunction, apart from its constants.
#[derive(PartialEq)]
struct Skeleton {
    /// Sorted. An equation gives two.
    sums: Vec<Linear>,
    other_conjuncts: Vec<Prop>,
}

struct Power {
    formula: Prop,
    skeleton: Skeleton,
    /// Each sum plus its constant is `≤ 0`.
    constants: Vec<Int>,
}

impl Power {
    fn of(store: &Store, formula: Prop) -> Power {
        let (mut bounds, mut other_conjuncts) = (Vec::new(), Vec::new());
        for conjunct in store.conjuncts(formula) {
            match store.constraint(conjunct) {
                Some(Constraint::NonPositive(term)) => bounds.push(term),
                Some(Constraint::Zero(term)) => bounds.extend([-&term, term]),
                _ => other_conjuncts.push(conjunct),
            }
        }
        bounds.sort_unstable();
        let constants = bounds.iter_mut().map(|bound| std::mem::take(&mut bound.constant)).collect();
        Power { formula, skeleton: Skeleton { sums: bounds, other_conjuncts }, constants }
    }
}

/// The conjunction that is these three at `count` = 1, 2 and 3, if they are in line.
fn line_through(store: &mut Store, [first, second, third]: [&Power; 3], count: Var) -> Option<Prop> {
    if first.skeleton != second.skeleton || first.skeleton != third.skeleton {
        return None;
    }
    let mut conjuncts = first.skeleton.other_conjuncts.clone();
    for (at, sum) in first.skeleton.sums.iter().enumerate() {
        let rate = &second.constants[at] - &first.constants[at];
        if &third.constants[at] - &second.constants[at] != rate {
            return None;
        }
        let growth = Linear::var(count).plus(-1);
        conjuncts.push(store.non_positive(sum.add_scaled(&rate, &growth).plus(first.constants[at].clone())));
    }
    Some(store.and(conjuncts))
}

/// The exact closure, if the powers end or come into line soon enough.
pub(super) fn close(
    store: &mut Store,
    space: &StateSpace,
    path: Prop,
    inductions: &mut Vec<Induction>,
) -> Limited<Option<Prop>> {
    let mut search = PeriodSearch {
        space,
        first_powers: vec![path],
        run: vec![Power::of(store, path)],
        cases: Vec::new(),
    };
    let (mut solver, mut sums, mut novelties) = (Solver::default(), Seen::default(), 0);
    for _ in 0..MOST_POWERS {
        let last = search.run[search.run.len() - 1].formula;
        let next = space.compose(store, last, path)?;
        if search.run.iter().any(|power| power.formula == next) || !solver.check(store, &[next])? {
            return Ok(Some(
                store.or(search.cases.into_iter().chain(search.run.iter().map(|it| it.formula))),
            ));
        }
        let power = Power::of(store, next);
        // A sum of two variables turns up within as many steps as there are variables. Sums that keep
        // coming have growing coefficients.
        let known = sums.len();
        sums.extend(power.skeleton.sums.iter().cloned());
        novelties += usize::from(sums.len() > known);
        if novelties > 2 * space.before.len() + 2 {
            break;
        }
        search.run.push(power);
        if search.leap(store, inductions)? == Leap::ToTheEnd {
            return Ok(Some(store.or(search.cases)));
        }
    }
    Ok(None)
}

struct PeriodSearch<'a> {
    space: &'a StateSpace,
    /// `R`, `R²`, …, as far as a period has needed them.
    first_powers: Vec<Prop>,
    /// Consecutive powers.
    run: Vec<Power>,
    /// All powers before the run.
    cases: Vec<Prop>,
}

#[derive(PartialEq)]
enum Leap {
    ToTheEnd,
    /// The run goes on, from where it was or from a later power.
    Unfinished,
}

impl PeriodSearch<'_> {
    /// Tries each period for which the last power of the run is in line with two earlier ones.
    fn leap(&mut self, store: &mut Store, inductions: &mut Vec<Induction>) -> Limited<Leap> {
        let (last, count) = (self.run.len() - 1, store.fresh_var(None, Sort::Int));
        for period in 1..=last / 2 {
            let mut start = last - 2 * period;
            let samples = [start, start + period, last].map(|at| &self.run[at]);
            let Some(mut guess) = line_through(store, samples, count) else { continue };
            let step = self.power(store, period)?;
            let mut horizon = self.horizon(store, guess, count, step)?;
            if horizon.as_ref().is_some_and(|horizon| *horizon <= Int::from(SAMPLES)) {
                continue;
            }
            // Earlier powers are often in line too, but spelt differently.
            while start >= period {
                let earlier = with_value(store, guess, count, Linear::default())?;
                let differs = !store.iff(earlier, self.run[start - period].formula);
                if Solver::default().check(store, &[differs])? {
                    break;
                }
                guess = with_value(store, guess, count, Linear::var(count).plus(-1))?;
                horizon = horizon.map(|horizon| horizon + 1);
                start -= period;
            }
            let mut counted = vec![guess, at_least(store, count, 1)];
            counted.extend(
                horizon
                    .iter()
                    .map(|horizon| store.less(&Linear::var(count), &Linear::constant(horizon.clone()))),
            );
            let counted = store.and(counted);
            let base = self.run[start].formula;
            inductions.push(Induction { space: self.space.clone(), count, counted, base, step });

            let whole_laps = project(store, &[count], counted)?;
            self.cases.extend(self.run[..start].iter().map(|power| power.formula).chain([whole_laps]));
            for &rest in &self.first_powers[..period - 1] {
                self.cases.push(self.space.compose(store, whole_laps, rest)?);
            }
            let Some(horizon) = horizon else { return Ok(Leap::ToTheEnd) };
            let furthest = with_value(store, guess, count, Linear::constant(horizon))?;
            self.run = vec![Power::of(store, furthest)];
            break;
        }
        Ok(Leap::Unfinished)
    }

    fn power(&mut self, store: &mut Store, steps: usize) -> Limited<Prop> {
        while self.first_powers.len() < steps {
            let last = self.first_powers[self.first_powers.len() - 1];
            self.first_powers.push(self.space.compose(store, last, self.first_powers[0])?);
        }
        Ok(self.first_powers[steps - 1])
    }

    /// The least `k ≥ 1` at which `guess(k);step` is not `guess(k + 1)`. The guess is right up to there.
    fn horizon(&self, store: &mut Store, guess: Prop, count: Var, step: Prop) -> Limited<Option<Int>> {
        let is_positive = at_least(store, count, 1);
        let counted = store.and([guess, is_positive]);
        let extended = self.space.chain(store, counted, step)?;
        let extended = ground(store, extended)?;
        let next = with_value(store, guess, count, Linear::var(count).plus(1))?;
        let differs = !store.iff(extended, next);
        Ok(match Solver::default().maximize(store, &-Linear::var(count), &[is_positive, differs])? {
            Optimum::Attained(value, _) => Some(-value),
            Optimum::Infeasible => None,
            Optimum::Unbounded => unreachable!("the count is positive"),
        })
    }
}
