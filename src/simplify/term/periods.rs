//! Proves that a sum of floors is zero by trying one period of each variable.
//!
//! If moving `x` by `p` moves every dividend by a multiple of its divisor, then it moves the sum by a constant.
//! So a sum that is zero at `p + 1` neighbouring values of `x` is zero at all of them. Branch and bound is at
//! its worst on just these claims, where nothing is bounded and the rational relaxation says nothing.

use super::parts::vars_below;
use crate::logic::{Evaluator, Limited, Linear, Map, Model, Signature, Store, Var};
use crate::number::Int;
use crate::simplify::range::Range;

/// A longer period is taken for none.
const LONGEST_PERIOD: i64 = 1 << 16;

/// Points such that a term is zero on a whole box if it is zero on them.
pub(super) struct Grid {
    /// Each variable, its first value, and how many it takes.
    axes: Vec<(Var, Int, u64)>,
    ticks_per_point: usize,
}

impl Grid {
    /// `None` if the term has a choice, or a variable that is neither periodic nor bounded.
    pub fn of(store: &Store, term: &Linear, domain: &[(Var, Range)]) -> Limited<Option<Grid>> {
        if store.term_signature(term).meets(Signature::ITE) {
            return Ok(None);
        }
        let parts = vars_below(store, term)?;
        let mut axes = Vec::new();
        for &var in parts.iter().filter(|&&var| store.is_plain(var)) {
            let Ok(at) = domain.binary_search_by_key(&var, |entry| entry.0) else { return Ok(None) };
            let Range { low, high, .. } = &domain[at].1;
            let width = low.as_ref().zip(high.as_ref()).map(|(low, high)| high - low);
            let steps = width.into_iter().chain(period(store, &parts, var)?).min();
            let Some(Ok(steps)) = steps.and_then(|steps| steps.to_i64()).map(u64::try_from) else {
                return Ok(None);
            };
            axes.push((var, low.clone().unwrap_or_default(), steps + 1));
        }
        Ok(Some(Grid { axes, ticks_per_point: 8 + 4 * parts.len() }))
    }

    fn point_count(&self) -> u64 {
        self.axes.iter().fold(1, |count, axis| axis.2.saturating_mul(count))
    }

    /// What [`Grid::is_zero`] costs if the answer is yes.
    pub fn ticks(&self) -> u64 {
        self.point_count().saturating_mul(self.ticks_per_point as u64)
    }

    pub fn is_zero(&self, store: &Store, term: &Linear) -> Limited<bool> {
        for mut number in 0..self.point_count() {
            store.tick(self.ticks_per_point)?;
            let coordinate = |(var, first, count): &(Var, Int, u64)| {
                let step = number % count;
                number /= count;
                (*var, first + step as i64)
            };
            let point: Model = self.axes.iter().map(coordinate).collect();
            if !Evaluator::new(point).value(store, term).is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A step of `var` under which each of the parts, which are listed from the inside out, moves by a constant.
fn period(store: &Store, parts: &[Var], var: Var) -> Limited<Option<Int>> {
    // Invariant: `moves` has what each part so far moves by, and `var` moves by the period so far.
    let mut moves = Map::from_iter([(var, Int::ONE)]);
    for &part in parts {
        let Some((dividend, divisor)) = store.as_floor(part) else { continue };
        store.tick(dividend.terms().len() + moves.len())?;
        let own = dividend.value(|inner| moves.get(&inner).cloned().unwrap_or_default()) - &dividend.constant;
        let scale = divisor.div_floor(&divisor.gcd(&own));
        moves.values_mut().for_each(|step| *step *= &scale);
        moves.insert(part, (own * scale).div_floor(divisor));
        if moves[&var] > Int::from(LONGEST_PERIOD) {
            return Ok(None);
        }
    }
    Ok(moves.swap_remove(&var))
}
