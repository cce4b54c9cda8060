//! Pairs of opposite bounds: found among parallel inequalities, or made to define a quotient.

use crate::logic::{Linear, Map};
use crate::number::Int;

/// Inequalities with coprime coefficients, at most one for each sum, in the order of first occurrence.
/// Each keeps the tag of the inequality that it came from.
pub(crate) struct Tightest<T> {
    /// Each is `≤ 0`.
    pub inequalities: Vec<(Linear, T)>,
    /// Each is `= 0`, and stands for two opposite inequalities that meet.
    pub equations: Vec<(Linear, [T; 2])>,
}

impl<T: Clone> Tightest<T> {
    /// Fails with the tags of two inequalities that cross, or twice that of one that is false.
    pub fn of(inequalities: impl IntoIterator<Item = (Linear, T)>) -> Result<Tightest<T>, [T; 2]> {
        let mut strongest: Map<Linear, (Int, T)> = Map::default();
        for (term, tag) in inequalities {
            let mut sum = term.tightened();
            let constant = std::mem::take(&mut sum.constant);
            if sum.is_constant() {
                if constant.is_positive() {
                    return Err([tag.clone(), tag]);
                }
            } else if strongest.get(&sum).is_none_or(|known| known.0 < constant) {
                strongest.insert(sum, (constant, tag));
            }
        }
        let mut tightest = Tightest { inequalities: Vec::new(), equations: Vec::new() };
        for (sum, (constant, tag)) in &strongest {
            let term = sum.clone().plus(constant.clone());
            match strongest.get(&-sum).map(|(other, other_tag)| ((constant + other).signum(), other_tag)) {
                Some((1, other)) => return Err([tag.clone(), other.clone()]),
                Some((0, _)) if sum.leads_negative() => {}
                Some((0, other)) => tightest.equations.push((term, [tag.clone(), other.clone()])),
                _ => tightest.inequalities.push((term, tag.clone())),
            }
        }
        Ok(tightest)
    }
}

/// `0 ≤ dividend - divisor·quotient < divisor`, which says that `quotient = ⌊dividend / divisor⌋`.
pub(crate) fn floor_bounds(dividend: &Linear, divisor: &Int, quotient: &Linear) -> [Linear; 2] {
    let remainder = dividend.add_scaled(&-divisor, quotient);
    [-&remainder, remainder.plus(Int::ONE - divisor)]
}

/// `0 < remainder < modulus`. Of a term congruent to `remainder`, it says that `modulus` does not divide it.
pub(crate) fn nonzero_remainder_bounds(remainder: &Linear, modulus: &Int) -> [Linear; 2] {
    [(-remainder).plus(1), remainder.clone().plus(Int::ONE - modulus)]
}
