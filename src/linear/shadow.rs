//! What is left of `∃x` between opposite bounds: Pugh's two shadows, and the splinters between them.

use super::{cancel, coefficient};
use crate::logic::{Linear, Var};
use crate::number::Int;

/// Which shadow of two opposite bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shadow {
    /// A rational lies between them.
    Real,
    /// They are so far apart that an integer must.
    Dark,
}

impl Shadow {
    /// For `p ≤ a·x` and `b·x ≤ q`: `b·p - a·q`, plus `(a - 1)(b - 1)` in the dark. It is `≤ 0`.
    pub fn of(self, var: Var, lower: &Linear, upper: &Linear) -> Linear {
        let real = cancel(upper, var, lower);
        match self {
            Shadow::Real => real,
            Shadow::Dark => real.plus(gap(var, lower, upper)),
        }
    }

    /// The real shadow, tightened, if the dark one says the same. Then it is `∃var` of the two bounds.
    pub fn exact(var: Var, lower: &Linear, upper: &Linear) -> Option<Linear> {
        let real = Shadow::Real.of(var, lower, upper);
        let dark = real.clone().plus(gap(var, lower, upper)).tightened();
        let real = real.tightened();
        let same_truth = real.is_constant() && real.constant.is_positive() == dark.constant.is_positive();
        (same_truth || real == dark).then_some(real)
    }
}

/// `(a - 1)(b - 1)`
fn gap(var: Var, lower: &Linear, upper: &Linear) -> Int {
    (-coefficient(lower, var) - 1) * (coefficient(upper, var) - 1)
}

/// The planes `bound + i = 0`, for `0 ≤ i < count`, that hold all solutions outside the dark shadow.
pub(crate) struct Splinters<'a>(pub Vec<(&'a Linear, Int)>);

impl<'a> Splinters<'a> {
    /// Along the lower or the upper bounds, whichever gives fewer.
    pub fn new(var: Var, lowers: &[&'a Linear], uppers: &[&'a Linear]) -> Splinters<'a> {
        let along = |near: &[&'a Linear], far: &[&Linear]| {
            let m = far.iter().map(|bound| coefficient(bound, var).abs()).max().unwrap_or(Int::ONE);
            let count = |a: Int| (&m * &a - a - &m).div_floor(&m) + 1;
            Splinters(near.iter().map(|&bound| (bound, count(coefficient(bound, var).abs()))).collect())
        };
        std::cmp::min_by_key(along(lowers, uppers), along(uppers, lowers), Splinters::count)
    }

    /// Zero exactly if the two shadows are the same.
    pub fn count(&self) -> Int {
        self.0.iter().fold(Int::ZERO, |sum, (_, count)| sum + count)
    }

    /// Each plane, as a term that is zero on it.
    pub fn planes(&self) -> impl Iterator<Item = Linear> {
        self.0.iter().flat_map(|(bound, count)| {
            let offsets = (0_i64..).take_while(move |&offset| Int::from(offset) < *count);
            offsets.map(|offset| (*bound).clone().plus(offset))
        })
    }
}
