//! A set in one variable as runs of arithmetic progressions, however its formula is written.

use super::region::Region;
use crate::logic::{Limited, Linear, Prop, Store, Var};
use crate::number::Int;
use crate::solve::Optimum;

/// So many points cost no more as equations than as a run with a step of its own.
const FEW_POINTS: i64 = 4;

/// `inside` and `outside` partition the values of `x`. Gives `x ≡ r (mod m) ∧ (run ∨ run ∨ …)` for
/// `inside`, unless that takes more than `most_runs`.
pub(crate) fn as_runs(
    store: &mut Store,
    x: Var,
    inside: &mut Region,
    outside: &mut Region,
    most_runs: usize,
) -> Limited<Option<Prop>> {
    let x = Linear::var(x);
    if !inside.meets(store, &[])? {
        return Ok(Some(Prop::FALSE));
    }
    // The stride is the gcd of all differences. Each new point at least halves it.
    let (origin, mut stride) = (inside.value(store, &x), Int::ZERO);
    let on_stride = loop {
        let on_stride = store.divisible(&stride, x.clone().plus(-&origin));
        if !inside.meets(store, &[!on_stride])? {
            break on_stride;
        }
        stride = stride.gcd(&(inside.value(store, &x) - &origin));
    };
    if stride.is_zero() {
        return Ok(Some(on_stride));
    }
    let mut line = Line { x, inside, outside };
    let (mut runs, mut beyond) = (Vec::new(), Prop::TRUE);
    while beyond != Prop::FALSE {
        let Some((run, end)) =
            line.run(store, beyond, on_stride, &stride)?.filter(|_| runs.len() <= most_runs)
        else {
            return Ok(None);
        };
        runs.push(run);
        beyond = !end;
    }
    let runs = store.or(runs);
    Ok(Some(store.and([on_stride, runs])))
}

/// The least point of a set on the line.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Least {
    Unbounded,
    At(Int),
    Empty,
}

fn least(store: &mut Store, region: &mut Region, x: &Linear, formulas: &[Prop]) -> Limited<Least> {
    Ok(match region.maximize(store, &-x, formulas)? {
        Optimum::Unbounded => Least::Unbounded,
        Optimum::Attained(negated, _) => Least::At(-negated),
        Optimum::Infeasible => Least::Empty,
    })
}

struct Line<'a> {
    x: Linear,
    inside: &'a mut Region,
    outside: &'a mut Region,
}

impl Line<'_> {
    /// The first run where `beyond` holds, and its upper bound. `None` if the set has no first run.
    fn run(
        &mut self,
        store: &mut Store,
        beyond: Prop,
        on_stride: Prop,
        stride: &Int,
    ) -> Limited<Option<(Prop, Prop)>> {
        let x = self.x.clone();
        let (mut from, mut on_step, mut step, mut start) = (Prop::TRUE, on_stride, stride.clone(), Int::ZERO);
        match least(store, self.inside, &x, &[beyond])? {
            Least::Empty => return Ok(Some((Prop::FALSE, Prop::TRUE))),
            Least::Unbounded => {}
            Least::At(first) => {
                from = store.non_positive((-&x).plus(first.clone()));
                let later = !store.non_positive(x.clone().plus(-&first));
                if let Least::At(second) = least(store, self.inside, &x, &[later])? {
                    step = second - &first;
                    on_step = store.divisible(&step, x.clone().plus(-&first));
                }
                start = first;
            }
        }
        let missing = least(store, self.outside, &x, &[from, on_step])?;
        let to = match missing.min(least(store, self.inside, &x, &[from, !on_step])?) {
            Least::Unbounded => return Ok(None),
            Least::Empty => Prop::TRUE,
            // A step of its own is worth its congruence only over more than a few points.
            Least::At(end) if step != *stride && &end - &start <= &step * FEW_POINTS => {
                on_step = on_stride;
                store.non_positive(x.plus(-start))
            }
            Least::At(end) => store.non_positive(x.plus(Int::ONE - end)),
        };
        Ok(Some((store.and([from, to, on_step]), to)))
    }
}
