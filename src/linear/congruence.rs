//! Congruences, and weak Cooper's resolvent of two bounds and a congruence. CUTSAT++ takes it lazily
//! and `eliminate` eagerly (Bromberger, Sturm and Weidenbach, "Linear Integer Arithmetic Revisited").

use super::{cancel, coefficient};
use crate::logic::{Linear, Var};
use crate::number::Int;

/// `modulus | term`, with a positive modulus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Congruence {
    pub modulus: Int,
    pub term: Linear,
}

/// `1 | 0`, which always holds.
impl Default for Congruence {
    fn default() -> Congruence {
        Congruence { modulus: Int::ONE, term: Linear::default() }
    }
}

impl Congruence {
    /// The same congruence in least numbers, or `None` if it has no solution.
    pub fn reduced(&self) -> Option<Congruence> {
        let term = self.term.map(|number| number.centred_modulo(&self.modulus));
        let common = term.content().gcd(&self.modulus);
        common.divides(&term.constant).then(|| Congruence {
            modulus: self.modulus.div_floor(&common),
            term: term.map(|number| number.div_floor(&common)),
        })
    }

    /// Two congruences that say what these two say, of which the second is free of `var`.
    ///
    /// Over a common modulus the terms are `a·x + p` and `b·x + q`. With `g = gcd(a, b) = u·a + v·b`,
    /// the matrix `(u v; b/g -a/g)` is unimodular, and leaves `g·x` in one row and no `x` in the other.
    pub fn merge(&self, other: &Congruence, var: Var) -> [Congruence; 2] {
        let modulus = self.modulus.lcm(&other.modulus);
        let [first, second] = [self, other].map(|it| it.term.scaled(&modulus.div_floor(&it.modulus)));
        let (a, b) = (coefficient(&first, var), coefficient(&second, var));
        let (g, u, v) = a.extended_gcd(&b);
        let merged = first.scaled(&u).add_scaled(&v, &second);
        let rest = first.scaled(&b.div_floor(&g)).add_scaled(&-a.div_floor(&g), &second);
        [merged, rest].map(|term| Congruence {
            term: term.map(|number| number.centred_modulo(&modulus)),
            modulus: modulus.clone(),
        })
    }

    /// `∃x. d | c·x + s`, which is `gcd(c, d) | s`.
    pub fn solvable(&self, var: Var) -> Congruence {
        let mut term = self.term.clone();
        Congruence { modulus: term.remove(var).gcd(&self.modulus), term }
    }

    /// `g·x + t` with `g = gcd(c, d)`. Where this congruence is solvable, it says that `d` divides that.
    pub fn solved(&self, var: Var) -> Linear {
        let mut rest = self.term.clone();
        let (gcd, factor, _) = rest.remove(var).extended_gcd(&self.modulus);
        &Linear::monomial(var, gcd) + &rest.map(|number| (number * &factor).centred_modulo(&self.modulus))
    }

    /// The distance between the values of `var` that fit.
    pub fn period(&self, var: Var) -> Int {
        self.modulus.div_floor(&coefficient(&self.term, var).gcd(&self.modulus))
    }
}

/// Two opposite bounds on a variable, each a term that is `≤ 0`, and its one congruence.
///
/// If any value fits all three, so does the one nearest to the anchor. There `anchor + k = 0`, for
/// an offset `k` between 0 and a constant.
pub(crate) struct Pair<'a> {
    var: Var,
    anchor: &'a Linear,
    opposite: &'a Linear,
    congruence: &'a Congruence,
}

/// What a [`Pair`] says about the other variables and the offset.
pub(crate) struct Resolvent {
    /// A term that is `≤ 0`.
    pub inequality: Linear,
    pub congruences: [Congruence; 2],
}

impl<'a> Pair<'a> {
    /// The bound with the smaller coefficient becomes the anchor, for it has the fewer offsets.
    pub fn new(var: Var, lower: &'a Linear, upper: &'a Linear, congruence: &'a Congruence) -> Pair<'a> {
        let from_below = -coefficient(lower, var) <= coefficient(upper, var);
        let (anchor, opposite) = if from_below { (lower, upper) } else { (upper, lower) };
        Pair { var, anchor, opposite, congruence }
    }

    fn scale(&self) -> Int {
        coefficient(self.anchor, self.var).abs()
    }

    /// The offset lies in `0..offsets`: one period of the variable, times its coefficient.
    pub fn offsets(&self) -> Int {
        self.scale() * self.congruence.period(self.var)
    }

    /// For `p ≤ a·x`, `b·x ≤ q` and `d | c·x + s`, at `a·x = p + k`:
    /// `b·p - a·q + b·k ≤ 0`, `a | p + k` and `a·d | c·p + a·s + c·k`.
    pub fn resolvent(&self, offset: &Linear) -> Resolvent {
        let equation = self.anchor + offset;
        let integral = Congruence { modulus: self.scale(), term: equation.clone() }.solvable(self.var);
        let fitting = Congruence {
            modulus: self.scale() * &self.congruence.modulus,
            term: cancel(&self.congruence.term, self.var, &equation),
        };
        Resolvent { inequality: cancel(self.opposite, self.var, &equation), congruences: [integral, fitting] }
    }

    /// The resolvent at the least offset that fits, as a term that is `≤ 0`. It is right where the
    /// congruence is solvable. `remainder` builds `term mod modulus`.
    ///
    /// With the congruence as `d | g·x + t` and the anchor as `a·x + p`, `a·d` divides
    /// `g·(p + k) - a·t`, so the least `g·k` is `(a·t - g·p) mod |a|·d`.
    pub fn at_least_offset(&self, remainder: impl FnOnce(&Linear, &Int) -> Linear) -> Linear {
        let solved = self.congruence.solved(self.var);
        let gcd = coefficient(&solved, self.var);
        let dividend = solved.scaled(&coefficient(self.anchor, self.var)).add_scaled(&-&gcd, self.anchor);
        let offset = remainder(&dividend, &(self.scale() * &self.congruence.modulus));
        let shadow = cancel(self.opposite, self.var, self.anchor);
        shadow.scaled(&gcd).add_scaled(&coefficient(self.opposite, self.var).abs(), &offset)
    }
}
