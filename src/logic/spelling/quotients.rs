//! Writes floors as quotients.
//!
//! `k·⌊t/d⌋ + r = k·⌊(t + d·w)/d⌋ + (r - k·w)` for any *lift* `w`, and `⌊t/d⌋ = -⌊(d - 1 - t)/d⌋`. So
//! `2a + ⌊a/2⌋` becomes `(5*a) div 2`, and `⌊(a + 3)/4⌋ - 1` becomes `(a - 1) div 4`.

use smallvec::SmallVec;

use super::score::{SYMBOL, Score, constant_score, number_score, own_score};
use super::unflatten::Division;
use super::{Draft, Role, Scribe, Spelling, SpeltFactor, plainest, ratio};
use crate::logic::{Limited, Linear, Signature, Var};
use crate::number::Int;

/// Which floor is written first decides which can take in the others. So many of the newest are tried.
const FIRST_CHOICES: usize = 3;
/// The common factors that are tried for nesting a quotient. Each costs a pass over the dividend.
const MOST_SPLITS: usize = 6;

/// `coefficient·division + rest`, up to multiples of the modulus.
struct SpeltQuotient<'a> {
    coefficient: Int,
    division: &'a Division,
    rest: Linear,
    modulus: &'a Int,
}

impl SpeltQuotient<'_> {
    /// The lift that moves `outside` into the dividend altogether.
    fn absorbing(&self, outside: &Int) -> Option<Int> {
        ratio(outside, &self.coefficient, self.modulus)
    }

    /// The lifts worth trying for one number inside and one outside: to make either of them least.
    fn lifts(&self, inside: &Int, outside: &Int) -> impl Iterator<Item = Int> + use<> {
        let least = -inside.div_floor(&self.division.divisor);
        [Some(least.clone()), Some(least - 1), self.absorbing(outside)].into_iter().flatten()
    }

    /// The two numbers after a lift.
    fn lifted(&self, inside: &Int, outside: &Int, lift: &Int) -> [Int; 2] {
        [
            inside + &self.division.divisor * lift,
            plainest(&(outside - &self.coefficient * lift), self.modulus),
        ]
    }

    /// The best lift of one variable, taken by itself.
    fn best_lift(&self, var: Var) -> Int {
        let [inside, outside] = [&self.division.dividend, &self.rest]
            .map(|sum| sum.coefficient(var).cloned().unwrap_or_default());
        let summand = |number: &Int| if number.is_zero() { 0 } else { SYMBOL + number_score(number) };
        let score = |lift: &Int| self.lifted(&inside, &outside, lift).iter().map(summand).sum::<Score>();
        self.lifts(&inside, &outside).min_by_key(score).unwrap_or_default()
    }
}

impl Scribe<'_> {
    /// Finishes a draft, one floor at a time.
    pub(super) fn write_quotients(
        &mut self,
        mut draft: Draft,
        divisions: &[Division],
        modulus: &Int,
    ) -> Limited<Spelling> {
        let mut done: SmallVec<[Var; 4]> = SmallVec::new();
        while !self.is_spent() {
            let floors: SmallVec<[Var; 4]> = self.floors(&draft.rest).rev().take(FIRST_CHOICES).collect();
            let mut best: Option<(Score, Var, Draft)> = None;
            for floor in floors {
                for next in self.ways_to_write(&draft, floor, divisions, modulus)? {
                    // No floor comes back, so the loop ends.
                    if next.rest.vars().any(|var| var == floor || done.contains(&var)) {
                        continue;
                    }
                    let estimate = self.as_stored(&next)?;
                    let score = self.score(&estimate)?;
                    if best.as_ref().is_none_or(|best| score < best.0) {
                        best = Some((score, floor, next));
                    }
                }
            }
            let Some((_, floor, next)) = best else { break };
            done.push(floor);
            draft = next;
        }
        self.as_stored(&draft)
    }

    fn ways_to_write(
        &mut self,
        draft: &Draft,
        floor: Var,
        divisions: &[Division],
        modulus: &Int,
    ) -> Limited<Vec<Draft>> {
        let mut own: Vec<&Division> = divisions.iter().filter(|known| known.floor == floor).collect();
        let stored = own.is_empty().then(|| self.stored_division(floor));
        own.extend(&stored);
        let mut ways = Vec::new();
        for division in own {
            let mut rest = draft.rest.clone();
            let quotient = SpeltQuotient { coefficient: rest.remove(floor), division, rest, modulus };
            for lift in self.lifts(&quotient)? {
                ways.push(self.write(&draft.written, &quotient, &lift)?);
            }
        }
        Ok(ways)
    }

    /// A lift for each variable by itself. But a remainder in the dividend needs a floor and its variables
    /// lifted together: as in the plainest residue of the dividend, or by taking in all that is related.
    fn lifts(&mut self, quotient: &SpeltQuotient<'_>) -> Limited<SmallVec<[Linear; 3]>> {
        let store = self.store;
        let Division { floor, dividend, divisor } = quotient.division;
        let mut vars: SmallVec<[Var; 8]> = dividend.vars().chain(quotient.rest.vars()).collect();
        vars.sort_unstable();
        vars.dedup();
        self.budget.tick(8 * vars.len())?;
        let is_floor = |var: Var| store.as_floor(var).is_some();
        let alone = vars.iter().filter(|&&var| !is_floor(var)).map(|&var| (var, quotient.best_lift(var)));
        let alone = Linear::new(alone, Int::ZERO);
        let own = store.var_signature(*floor).variables();
        let related = vars.iter().filter(|&&var| is_floor(var) && store.var_signature(var).meets(own));
        let tied = related.fold(Signature::default(), |all, &var| all | store.var_signature(var).variables());
        let mut lifts = SmallVec::from_iter([alone.clone()]);
        if tied == Signature::default() {
            return Ok(lifts);
        }
        let residue = self.spell(dividend, divisor)?;
        let to_residue = (&self.speller.value(&residue) - dividend).map(|number| number.div_floor(divisor));
        let taking_in = quotient.rest.map(|outside| quotient.absorbing(outside).unwrap_or_default());
        for joint in [to_residue, taking_in] {
            let is_tied = |term: &&(Var, Int)| store.var_signature(term.0).meets(tied);
            let terms =
                joint.terms().iter().filter(is_tied).chain(alone.terms().iter().filter(|t| !is_tied(t)));
            let lift = Linear::new(terms.cloned(), joint.constant.clone());
            if !lifts.contains(&lift) {
                lifts.push(lift);
            }
        }
        Ok(lifts)
    }

    /// Writes the quotient under a lift, with the sign and the constant that read best.
    fn write(&mut self, written: &Spelling, quotient: &SpeltQuotient<'_>, lift: &Linear) -> Limited<Draft> {
        let SpeltQuotient { coefficient, division, modulus, .. } = quotient;
        let divisor = &division.divisor;
        let upright = self.spell(&division.dividend.add_scaled(divisor, lift), &Int::ZERO)?;
        let mut rest = quotient.rest.add_scaled(&-coefficient, lift).map(|number| plainest(number, modulus));
        let mut best: Option<(Score, Spelling, Int, Int)> = None;
        for sign in [Int::ONE, Int::MINUS_ONE] {
            let mut dividend = upright.map(|number| number * &sign);
            let outer = plainest(&(coefficient * &sign), modulus);
            let is_negated = dividend.summands.iter().all(|summand| summand.1.is_negative());
            for shift in quotient.lifts(&upright.constant, &rest.constant) {
                let [inside, outside] = quotient.lifted(&upright.constant, &rest.constant, &shift);
                dividend.constant = if sign.is_one() { inside } else { divisor - 1 - inside };
                // A ceiling is `(n + 7) div 8` to a reader, although `-((-n) div 8)` is shorter.
                let hides_a_ceiling = is_negated
                    && (outer.is_negative()
                        || (self.place == Role::Atom && !dividend.constant.is_positive()));
                let score = own_score(&dividend) + number_score(&outer) + constant_score(&outside);
                let score = if hides_a_ceiling { Score::MAX } else { score };
                if best.as_ref().is_none_or(|best| score < best.0) {
                    best = Some((score, dividend.clone(), sign.clone(), shift));
                }
            }
        }
        let (_, dividend, sign, shift) = best.expect("there are two signs, and lifts for each");
        rest.constant = plainest(&(&rest.constant - coefficient * &shift), modulus);
        let factor = self.nested(dividend, divisor.clone());
        let value = || (lift + &Linear::var(division.floor)).plus(shift).scaled(&sign);
        let factor = self.speller.intern_as(factor, value);
        let mut written = written.clone();
        written.add(factor, plainest(&(coefficient * &sign), modulus));
        Ok(Draft { written, rest })
    }

    /// `(a + b·t) div (b·c)` as `(a div b + t) div c`, where that saves digits.
    fn nested(&mut self, dividend: Spelling, divisor: Int) -> SpeltFactor {
        let length = |sum: &Spelling, divisor: &Int| (own_score(sum) + constant_score(divisor)) / SYMBOL;
        let split = |common: Int| {
            let inner =
                dividend.map(|number| if common.divides(number) { Int::ZERO } else { number.clone() });
            let outer = dividend.map(|number| ratio(number, &common, &Int::ZERO).unwrap_or_default());
            let outer_divisor = divisor.div_floor(&common);
            (
                1 + length(&inner, &common) + length(&outer, &outer_divisor),
                inner,
                common,
                outer,
                outer_divisor,
            )
        };
        let commons = dividend.summands.iter().map(|summand| summand.1.gcd(&divisor));
        let splits = commons.filter(|common| !common.is_one() && *common != divisor).take(MOST_SPLITS);
        match splits.map(split).filter(|split| !split.1.summands.is_empty()).min_by_key(|split| split.0) {
            Some((shorter, inner, common, mut outer, outer_divisor))
                if shorter < length(&dividend, &divisor) =>
            {
                let inner = self.nested(inner, common);
                outer.add(self.speller.intern(inner), Int::ONE);
                self.nested(outer, outer_divisor)
            }
            _ => SpeltFactor::Div(dividend, divisor),
        }
    }
}
