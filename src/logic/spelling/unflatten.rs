//! The divisions that a stored floor may have come from.
//!
//! The store flattens `⌊(u + ⌊t/d⌋)/e⌋` to `⌊(d·u + t)/(d·e)⌋`, and cancels a common factor `λ`, which
//! leaves `⌊s/D⌋`. Given `⌊t/d⌋`, that can be undone: `λ·s ≡ t (mod d)` tells `λ`, and then `u` and `e`.

use smallvec::SmallVec;

use super::Scribe;
use crate::logic::{Limited, Linear, Var};
use crate::number::Int;

/// Each is tried in every step of the search.
const MOST_DIVISIONS: usize = 6;

/// `floor = ⌊dividend / divisor⌋`
#[derive(Clone, PartialEq)]
pub(super) struct Division {
    pub floor: Var,
    pub dividend: Linear,
    pub divisor: Int,
}

impl Scribe<'_> {
    pub(super) fn stored_division(&self, floor: Var) -> Division {
        let (dividend, divisor) = self.floor(floor);
        Division { floor, dividend: dividend.clone(), divisor: divisor.clone() }
    }

    /// For each floor its stored division, and those that have the other floors in their dividends.
    pub(super) fn divisions(&self, floors: &[Var]) -> Limited<Vec<Division>> {
        let mut all = Vec::new();
        for &floor in floors {
            let mut found: SmallVec<[Division; 2]> = SmallVec::from_iter([self.stored_division(floor)]);
            let mut next = 0;
            while next < found.len() {
                self.budget.tick(4 * floors.len())?;
                // The greatest divisor leaves the smallest one outside.
                for &inner in floors.iter().rev().filter(|&&inner| inner != floor) {
                    for sign in [Int::ONE, Int::MINUS_ONE] {
                        if found.len() < MOST_DIVISIONS
                            && let Some(division) = self.around(&found[next], inner, sign)
                            && !found.contains(&division)
                        {
                            found.push(division);
                        }
                    }
                }
                next += 1;
            }
            all.extend(found);
        }
        Ok(all)
    }

    /// The same floor as `⌊(u + sign·inner)/e⌋`.
    fn around(&self, outer: &Division, inner: Var, sign: Int) -> Option<Division> {
        let (t, d) = self.floor(inner);
        let s = &outer.dividend;
        if !d.divides(&outer.divisor)
            || s.coefficient(inner).is_some()
            || t.coefficient(outer.floor).is_some()
        {
            return None;
        }
        // -⌊t/d⌋ = ⌊(d - 1 - t)/d⌋
        let t = if sign.is_one() { t.clone() } else { (-t.clone()).plus(d - 1) };
        let solved = |(var, coefficient): &(Var, Int)| Some(s.coefficient(*var)?.inverse(d)? * coefficient);
        let scale = t.terms().iter().find_map(solved).map_or(Int::ONE, |scale| scale.modulo(d));
        // ⌊s/D⌋ = ⌊(λ·s + r)/(λ·D)⌋ for any 0 ≤ r < λ.
        let gap = s.scaled(&scale).add_scaled(&Int::MINUS_ONE, &t);
        let slack = (-&gap.constant).modulo(d);
        let divisor = outer.divisor.div_floor(d) * &scale;
        if slack >= scale || divisor.is_one() || !d.divides(&gap.content()) {
            return None;
        }
        let u = gap.map(|number| number.div_ceil(d));
        Some(Division { floor: outer.floor, dividend: u.add_scaled(&sign, &Linear::var(inner)), divisor })
    }
}
