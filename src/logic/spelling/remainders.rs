//! Searches for the remainders to take out of a sum.
//!
//! A step takes out the multiple of some `t mod d` that cancels one variable or floor. In `7x - 41⌊x/6⌋`,
//! cancelling `x` takes out `7*(x mod 6)` and leaves `x div 6`. The first digit of a long number gains
//! nothing by itself, so the search keeps a beam of drafts, and does not stop at a step that loses.

use smallvec::SmallVec;

use super::score::{SYMBOL, Score};
use super::unflatten::Division;
use super::{Draft, FactorId, Scribe, Spelling, SpeltFactor, plainest, ratio};
use crate::logic::{Limited, Linear, Var};
use crate::number::Int;

/// The drafts that are taken further after each step.
const BEAM: usize = 3;
/// The drafts whose quotients are written: the sum itself, and those that score best as they stand.
const MOST_FINISHED: usize = 6;

/// `t mod d`, and its mirror image `(d - 1 - t) mod d`. The two add up to `top`, which is `d - 1`.
struct Remainder {
    floor: Var,
    value: Linear,
    factors: [FactorId; 2],
    /// Whether the mirror image is so short that it is worth trying before the constant of the sum is known.
    tries_mirror: bool,
    top: Int,
}

/// A draft, and the floors whose remainders it has taken out.
struct Attempt {
    score: Score,
    draft: Draft,
    taken: SmallVec<[Var; 4]>,
}

impl Scribe<'_> {
    pub(super) fn search(&mut self, sum: &Linear, modulus: &Int) -> Limited<Spelling> {
        let floors: SmallVec<[Var; 4]> = self.floors(sum).collect();
        let divisions = self.divisions(&floors)?;
        let remainders = divisions.iter().map(|division| self.remainder(division));
        let remainders = remainders.collect::<Limited<Vec<Remainder>>>()?;
        let draft = Draft { written: Spelling::default(), rest: sum.clone() };
        let start = Attempt { score: 0, draft, taken: SmallVec::new() };
        let greedy = self.greedy(sum)?;
        let mut best = (self.score(&greedy)?, greedy);
        let mut attempts = self.explore(start, &remainders, modulus)?;
        attempts.sort_by_key(|attempt| attempt.score);
        for Attempt { draft, .. } in attempts.into_iter().take(MOST_FINISHED) {
            // Each floor that is left needs a `div` and a divisor.
            let least = 2 * SYMBOL * self.floors(&draft.rest).count() as Score;
            if self.score(&draft.written)? + least >= best.0 {
                continue;
            }
            let finished = self.write_quotients(draft, &divisions, modulus)?;
            let finished = self.mirrored(finished, &remainders, modulus)?;
            if finished.0 < best.0 {
                best = finished;
            }
        }
        Ok(best.1)
    }

    /// All that was ever in the beam.
    fn explore(&mut self, start: Attempt, remainders: &[Remainder], modulus: &Int) -> Limited<Vec<Attempt>> {
        let mut attempts = vec![start];
        let mut beam = 0..1;
        while !beam.is_empty() && !self.is_spent() {
            let mut next = Vec::new();
            for attempt in &attempts[beam.clone()] {
                for remainder in remainders.iter().filter(|next| !attempt.taken.contains(&next.floor)) {
                    self.take_out(attempt, remainder, modulus, &mut next)?;
                }
            }
            next.sort_by_key(|attempt| attempt.score);
            for attempt in next {
                let is_same = |kept: &Attempt| kept.draft.rest.terms() == attempt.draft.rest.terms();
                if attempts.len() - beam.end < BEAM && !attempts[beam.end..].iter().any(is_same) {
                    attempts.push(attempt);
                }
            }
            beam = beam.end..attempts.len();
        }
        Ok(attempts)
    }

    fn remainder(&mut self, division: &Division) -> Limited<Remainder> {
        let Division { floor, dividend, divisor } = division;
        let upright = self.remainder_factor(dividend, divisor, *floor)?;
        let value = dividend.add_scaled(&-divisor, &Linear::var(*floor));
        let top = divisor - 1;
        let image = self.spell(&(-dividend.clone()).plus(-1), divisor)?;
        let image = SpeltFactor::Mod(image, divisor.clone());
        let mirror = self.speller.intern_as(image, || (-value.clone()).plus(top.clone()));
        let mut length = |factor| {
            let alone = Spelling { summands: SmallVec::from_iter([(factor, Int::ONE)]), constant: Int::ZERO };
            Ok(self.score(&alone)? / SYMBOL)
        };
        let tries_mirror = length(mirror)? <= length(upright)?;
        Ok(Remainder { floor: *floor, value, factors: [upright, mirror], tries_mirror, top })
    }

    /// Adds to `next` each way of taking a multiple of `remainder` out of the attempt.
    fn take_out(
        &mut self,
        attempt: &Attempt,
        remainder: &Remainder,
        modulus: &Int,
        next: &mut Vec<Attempt>,
    ) -> Limited<()> {
        let Draft { written, rest } = &attempt.draft;
        let cancelling = |(var, part): &(Var, Int)| ratio(rest.coefficient(*var)?, part, modulus);
        let mut multiples: SmallVec<[Int; 4]> =
            remainder.value.terms().iter().filter_map(cancelling).collect();
        multiples.sort_unstable();
        multiples.dedup();
        for multiple in multiples {
            let mut best: Option<(Score, Draft)> = None;
            let sides = remainder.factors.into_iter().zip([multiple.clone(), -multiple]);
            for (factor, multiple) in sides.take(1 + usize::from(remainder.tries_mirror)) {
                let mut written = written.clone();
                written.add(factor, plainest(&multiple, modulus));
                let rest = rest.add_scaled(&-multiple, &self.speller.values[&factor]);
                let draft = Draft { written, rest: rest.map(|number| plainest(number, modulus)) };
                let estimate = self.as_stored(&draft)?;
                let score = self.score(&estimate)?;
                if best.as_ref().is_none_or(|best| score < best.0) {
                    best = Some((score, draft));
                }
            }
            let mut taken = attempt.taken.clone();
            taken.push(remainder.floor);
            next.extend(best.map(|(score, draft)| Attempt { score, draft, taken }));
        }
        Ok(())
    }

    /// Puts its mirror image for each remainder where that reads better, now that the constant is known.
    fn mirrored(
        &mut self,
        spelling: Spelling,
        remainders: &[Remainder],
        modulus: &Int,
    ) -> Limited<(Score, Spelling)> {
        let mut best = (self.score(&spelling)?, spelling.clone());
        for (factor, coefficient) in &spelling.summands {
            let Some(remainder) = remainders.iter().find(|known| known.factors.contains(factor)) else {
                continue;
            };
            let mut changed = best.1.clone();
            changed.add(*factor, -coefficient);
            changed.add(remainder.factors[usize::from(remainder.factors[0] == *factor)], -coefficient);
            changed.constant += coefficient * &remainder.top;
            let changed = changed.map(|number| plainest(number, modulus));
            let score = self.score(&changed)?;
            if score < best.0 {
                best = (score, changed);
            }
        }
        Ok(best)
    }
}
