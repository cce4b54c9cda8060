//! Judges spellings: by length, then by minus signs, then by the size of their numbers.

use super::{FactorId, Scribe, Speller, Spelling, SpeltFactor};
use crate::logic::{Limited, Signature, Store};
use crate::number::Int;

pub(super) type Score = u64;

/// A variable, a digit or an operator. No likely number of the lesser flaws outweighs one.
pub(super) const SYMBOL: Score = 1 << 12;
/// A choice that occurs again is written out again, unless it is long.
const REPEATED_CHOICE: Score = 2 * SYMBOL;
const MINUS: Score = 1 << 5;

/// Which factors the present walk has met: those whose mark is its number.
#[derive(Default)]
pub(super) struct Visits {
    marks: Vec<u64>,
    walk: u64,
    pending: Vec<FactorId>,
}

/// The score of a coefficient, of which 1 is not written.
pub(super) fn number_score(number: &Int) -> Score {
    if number.is_unit() { sign_score(number) } else { constant_score(number) }
}

pub(super) fn constant_score(number: &Int) -> Score {
    let digits = match number.to_i64() {
        Some(small) => small.unsigned_abs().checked_ilog10().map_or(0, |log| u64::from(log) + 1),
        // log₁₀ 2 ≈ 0.301
        None => number.bits() * 301 / 1000 + 1,
    };
    digits * SYMBOL + sign_score(number) + number.bits()
}

fn sign_score(number: &Int) -> Score {
    if number.is_negative() { MINUS } else { 0 }
}

/// The score of a sum if each factor were a variable. One that has to start with a minus reads worse.
pub(super) fn own_score(spelling: &Spelling) -> Score {
    let summands: Score = spelling.summands.iter().map(|summand| SYMBOL + number_score(&summand.1)).sum();
    let leads_negative = spelling.summands.iter().all(|summand| summand.1.is_negative());
    summands + constant_score(&spelling.constant) + if leads_negative { MINUS } else { 0 }
}

impl Speller {
    /// The score, with a factor that occurs again counted as a variable; and how many factors there are.
    fn score(&mut self, store: &Store, spelling: &Spelling) -> (Score, usize) {
        let mut visits = std::mem::take(&mut self.visits);
        visits.walk += 1;
        visits.marks.resize(self.factors.len(), 0);
        visits.pending.extend(spelling.summands.iter().map(|summand| summand.0));
        let mut score = own_score(spelling) + self.cancellations(spelling);
        let mut visited = 0;
        while let Some(id) = visits.pending.pop() {
            visited += 1;
            if std::mem::replace(&mut visits.marks[id.0 as usize], visits.walk) == visits.walk {
                let is_choice = matches!(self.factor(id), SpeltFactor::Var(var) if !store.is_plain(*var));
                score += if is_choice { REPEATED_CHOICE } else { 0 };
            } else if let SpeltFactor::Div(dividend, divisor) | SpeltFactor::Mod(dividend, divisor) =
                self.factor(id)
            {
                score += own_score(dividend) + self.cancellations(dividend) + constant_score(divisor);
                score += if self.divides_twice(id) { SYMBOL + MINUS } else { 0 };
                visits.pending.extend(dividend.summands.iter().map(|summand| summand.0));
            }
        }
        self.visits = visits;
        (score, visited)
    }

    /// `4*x - 7*(x div 2)` is shorter than `4*(x mod 2) + x div 2`, but hides what it does. So a large
    /// multiple of a quotient costs one more if it is set against its own variables.
    fn cancellations(&self, spelling: &Spelling) -> Score {
        let mut once = Signature::default();
        let mut twice = Signature::default();
        let signature = |id: FactorId| self.signatures[id.0 as usize];
        for (id, _) in
            spelling.summands.iter().filter(|(id, _)| !matches!(self.factor(*id), SpeltFactor::Mod(..)))
        {
            twice |= once & signature(*id);
            once |= signature(*id);
        }
        let cancels = |(id, coefficient): &&(FactorId, Int)| {
            signature(*id).meets(twice)
                && matches!(self.factor(*id), SpeltFactor::Div(_, divisor) if coefficient.abs() > *divisor)
        };
        SYMBOL * spelling.summands.iter().filter(cancels).count() as Score
    }

    /// `(x div 3) div 4` may be shorter than `x div 12` beside another `x div 3`, but is no plainer.
    fn divides_twice(&self, id: FactorId) -> bool {
        let SpeltFactor::Div(dividend, _) = self.factor(id) else { return false };
        matches!(dividend.summands[..], [(inner, _)] if matches!(self.factor(inner), SpeltFactor::Div(..)))
    }
}

impl Scribe<'_> {
    pub(super) fn score(&mut self, spelling: &Spelling) -> Limited<Score> {
        self.trials_left = self.trials_left.saturating_sub(1);
        let (score, visited) = self.speller.score(self.store, spelling);
        self.budget.tick(25 + 2 * visited)?;
        Ok(score)
    }
}
