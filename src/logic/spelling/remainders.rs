//! Searches for the remainders to take out of a sum.
//!
//! A step takes out the multiple of some `t mod d` that cancels one variable or floor. In `7x - 41⌊x/6⌋`,
//! cancelling `x` takes out `7*(x mod 6)` and leaves `x div 6`. The first digit of a long number gains
//! nothing by itself, so the search keeps a beam of drafts, and does not stop at a step that loses.

use smallvec::SmallVec;

use super::score::Score;
use super::unflatten::Division;
use super::{Draft, Factor, FactorId, Scribe, Spelling, plainest, ratio};
use crate::logic::{Limited, Linear, Var};
use crate::number::Int;

/// The drafts that are finished, and taken further, after each step.
const BEAM: usize = 4;

/// `t mod d`, and its mirror image `(d - 1 - t) mod d`. The two add up to `top`, which is `d - 1`.
struct Remainder {
    floor: Var,
    value: Linear,
    factors: [FactorId; 2],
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
        let greedy = self.greedy(sum)?;
        let mut best = (self.score(&greedy)?, greedy);
        let mut beam = vec![Attempt { score: 0, draft, taken: SmallVec::new() }];
        while !beam.is_empty() && !self.is_spent() {
            let mut next = Vec::new();
            for attempt in &beam {
                let finished = self.write_quotients(attempt.draft.clone(), &divisions, modulus)?;
                let finished = self.mirrored(finished, &remainders, modulus)?;
                if finished.0 < best.0 {
                    best = finished;
                }
                for remainder in remainders.iter().filter(|next| !attempt.taken.contains(&next.floor)) {
                    self.take_out(attempt, remainder, modulus, &mut next)?;
                }
            }
            next.sort_by_key(|attempt: &Attempt| attempt.score);
            beam.clear();
            for attempt in next {
                if beam.len() < BEAM
                    && beam.iter().all(|kept| kept.draft.rest.terms() != attempt.draft.rest.terms())
                    && self.score(&attempt.draft.written)? < best.0
                {
                    beam.push(attempt);
                }
            }
        }
        Ok(best.1)
    }

    fn remainder(&mut self, division: &Division) -> Limited<Remainder> {
        let Division { floor, dividend, divisor } = division;
        let upright = self.remainder_factor(dividend, divisor, *floor)?;
        let value = dividend.add_scaled(&-divisor, &Linear::var(*floor));
        let top = divisor - 1;
        let Factor::Mod(inside, _) = self.speller.factor(upright) else { unreachable!("made above") };
        let mut image = inside.map(|number| plainest(&-number, divisor));
        image.constant = plainest(&(image.constant - 1), divisor);
        let image = Factor::Mod(image, divisor.clone());
        let mirror = self.speller.intern_as(image, || (-value.clone()).plus(top.clone()));
        Ok(Remainder { floor: *floor, value, factors: [upright, mirror], top })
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
            for (factor, multiple) in remainder.factors.into_iter().zip([multiple.clone(), -multiple]) {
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
