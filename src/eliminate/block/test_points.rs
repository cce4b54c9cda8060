//! Cooper's substitution on the formula graph, for one variable.
//!
//! Let `δ` be the period of the congruences on `x`. If `F` has a solution, it has arbitrarily small
//! ones, or one within `δ` above a point where a literal turns true. So `∃x. F` is a disjunction over
//! these test points. Each bound `p ≤ a·x` is substituted by itself, as `x = (p + k)/a`, which avoids
//! scaling the formula to one coefficient. The upper bounds serve where they are fewer.

use super::Step;
use crate::logic::{
    Constraint, Limited, Linear, Prop, Rewriter, Rule, Set, Signature, Store, Substitution, Var,
};
use crate::number::Int;

/// The test points `scale·x = start + direction·k`, for `0 ≤ k < count`.
#[derive(PartialEq, Eq, Hash)]
struct Run {
    scale: Int,
    start: Linear,
    count: Int,
}

pub(crate) struct TestPoints {
    x: Var,
    /// 1 to count up from the lower bounds, -1 to count down from the upper ones.
    direction: Int,
    period: Int,
    runs: Set<Run>,
    /// The literals that gave the runs.
    sources: Vec<Prop>,
}

impl TestPoints {
    /// `literals` are all those of the negation normal form that mention `x`, which is in no floor or `ite` term.
    pub fn cheapest(store: &Store, x: Var, literals: &[Prop]) -> Limited<TestPoints> {
        store.tick_for_copies(literals)?;
        let [up, down] =
            [Int::ONE, Int::MINUS_ONE].map(|direction| TestPoints::new(store, x, literals, direction));
        Ok(if down.count() < up.count() { down } else { up })
    }

    fn new(store: &Store, x: Var, literals: &[Prop], direction: Int) -> TestPoints {
        let constraints =
            || literals.iter().filter_map(|&literal| Some((literal, store.constraint(literal)?)));
        let period = constraints().fold(Int::ONE, |period, (_, constraint)| match constraint {
            Constraint::Divisible(modulus, mut term) | Constraint::Indivisible(modulus, mut term) => {
                period.lcm(&modulus.div_floor(&modulus.gcd(&term.remove(x))))
            }
            _ => period,
        });
        let (mut runs, mut sources) = (Set::default(), Vec::new());
        for (literal, constraint) in constraints() {
            let mut rest = constraint.term().clone();
            let coefficient = rest.remove(x);
            let (scale, edge) = (coefficient.abs(), rest.scaled(&Int::from(-coefficient.signum())));
            let (start, count) = match constraint {
                Constraint::NonPositive(_) if coefficient.signum() != direction.signum() => {
                    (edge, &scale * &period)
                }
                Constraint::NonZero(_) => (edge.plus(direction.clone()), &scale * &period),
                Constraint::Zero(_) => (edge, Int::ONE),
                _ => continue,
            };
            if runs.insert(Run { scale, start, count }) {
                sources.push(literal);
            }
        }
        TestPoints { x, direction, period, runs, sources }
    }

    /// The number of copies of the formula that `cases` makes.
    pub fn count(&self) -> Int {
        self.runs.iter().fold(self.period.clone(), |sum, run| sum + &run.count)
    }

    /// Formulas without `x` whose disjunction is `∃x. formula`.
    pub fn cases(&self, store: &mut Store, formula: Prop) -> Limited<Vec<Prop>> {
        let limit = self.substitute(store, formula, TestPoint::Infinite)?;
        let residues = Run { scale: Int::ONE, start: Linear::default(), count: self.period.clone() };
        let mut cases = Set::default();
        for (run, body) in
            std::iter::once((&residues, limit)).chain(self.runs.iter().map(|run| (run, formula)))
        {
            let mut k = Int::ZERO;
            while k < run.count && body != Prop::FALSE {
                store.tick(8)?;
                store.budget().fits(0)?;
                let point = run.start.clone().plus(&self.direction * &k);
                let whole = store.divisible(&run.scale, point.clone());
                if whole != Prop::FALSE {
                    let instance = self.substitute(store, body, TestPoint::Fraction(&point, &run.scale))?;
                    cases.insert(store.and([whole, instance]));
                }
                if cases.contains(&Prop::TRUE) {
                    return Ok(vec![Prop::TRUE]);
                }
                k += 1;
            }
        }
        Ok(cases.into_iter().collect())
    }

    pub fn step(&self, result: Prop) -> Step {
        let rule = if self.direction.is_positive() {
            "Cooper, from the lower bounds"
        } else {
            "Cooper, from the upper bounds"
        };
        Step {
            rule,
            vars: vec![self.x],
            premises: self.sources.clone(),
            period: Some(self.period.clone()),
            result,
        }
    }

    fn substitute(&self, store: &mut Store, formula: Prop, value: TestPoint<'_>) -> Limited<Prop> {
        Rewriter::new(AtPoint { points: self, value }, Signature::of(self.x)).formula(store, formula)
    }
}

#[derive(Clone, Copy)]
enum TestPoint<'a> {
    /// Beyond every bound, against the direction. Congruences stay.
    Infinite,
    /// Numerator and denominator.
    Fraction(&'a Linear, &'a Int),
}

struct AtPoint<'a> {
    points: &'a TestPoints,
    value: TestPoint<'a>,
}

impl Rule for AtPoint<'_> {
    fn formula(at: &mut Rewriter<Self>, store: &mut Store, atom: Prop) -> Limited<Option<Prop>> {
        let Some(constraint) = store.constraint(atom) else { return Ok(None) };
        let mut rest = constraint.term().clone();
        let coefficient = rest.remove(at.rule.points.x);
        Ok(Some(match (at.rule.value, constraint) {
            _ if coefficient.is_zero() => atom,
            (TestPoint::Infinite, Constraint::Zero(_)) => Prop::FALSE,
            (TestPoint::Infinite, Constraint::NonPositive(_)) => {
                Prop::constant(coefficient.signum() == at.rule.points.direction.signum())
            }
            (TestPoint::Infinite, _) => atom,
            (TestPoint::Fraction(numerator, denominator), constraint) => {
                let scaled = rest.scaled(denominator).add_scaled(&coefficient, numerator);
                match constraint {
                    Constraint::Divisible(modulus, _) => store.divisible(&(modulus * denominator), scaled),
                    Constraint::Zero(_) => store.zero(scaled),
                    _ => store.non_positive(scaled),
                }
            }
        }))
    }
}

/// Shannon's expansion: `formula` with the Boolean `var` true, and with it false.
pub(crate) fn both_values(store: &mut Store, var: Var, formula: Prop) -> Limited<Vec<Prop>> {
    let instance = |value| {
        let mut substitution = Substitution::default();
        substitution.set_bool(var, value);
        substitution.apply(store, formula)
    };
    [Prop::TRUE, Prop::FALSE].into_iter().map(instance).collect()
}
