//! The Omega test (Pugh) as a decision procedure for conjunctions.
//!
//! Equations go first, by unimodular changes of variables. Then one variable goes by
//! Fourier–Motzkin. Where that is not exact: no solution if the real shadow has none, a solution
//! if the dark shadow has one, and otherwise any solution lies on a splinter, a plane close to one
//! of the bounds. Each of these problems has one variable fewer, so the test ends.

use super::conjunction::{Conjunction, Finding, Inequality, Origins};
use crate::linear::{EuclidStep, Shadow, Splinters, Tightest, coefficient};
use crate::logic::{Limited, Linear, Map, Model, Sort, Store, Var, deep};
use crate::number::Int;

pub(super) fn decide(store: &mut Store, conjunction: Conjunction) -> Limited<Finding> {
    let mut problem = OmegaProblem { inequalities: conjunction.inequalities, equations: Vec::new() };
    for divisibility in conjunction.divisibilities {
        let multiple = Linear::monomial(store.fresh_var(None, Sort::Int), divisibility.congruence.modulus);
        let term = &divisibility.congruence.term - &multiple;
        problem.equations.push(Equation { term, origins: divisibility.origins });
    }
    problem.decide(store)
}

/// `term = 0`
#[derive(Clone)]
struct Equation {
    term: Linear,
    origins: Origins,
}

#[derive(Clone)]
struct OmegaProblem {
    inequalities: Vec<Inequality>,
    equations: Vec<Equation>,
}

/// How a variable that went gets its value from those that stayed.
enum Recovery {
    Defined(Var, Linear),
    Bounded(Var, Vec<Inequality>),
}

impl Recovery {
    fn extend(&self, model: &mut Model) {
        match self {
            Recovery::Defined(var, term) => model.set(*var, term.value(|other| model.get(other))),
            Recovery::Bounded(var, bounds) => {
                // The value nearest to zero: move there past each bound that excludes it.
                model.set(*var, Int::ZERO);
                for bound in bounds {
                    let (excess, factor) =
                        (bound.term.value(|v| model.get(v)), coefficient(&bound.term, *var));
                    if excess.is_positive() {
                        model.set(*var, model.get(*var) - excess.div_ceil(&factor.abs()) * factor.signum());
                    }
                }
            }
        }
    }
}

impl OmegaProblem {
    fn decide(mut self, store: &mut Store) -> Limited<Finding> {
        let mut recoveries = Vec::new();
        let mut verdict = loop {
            let weight = self.inequalities.iter().map(Inequality::weight).sum::<usize>();
            store.tick(4 * weight + 4 * self.equations.len())?;
            if let Some(equation) = self.equations.pop() {
                match self.solve(equation) {
                    Ok(recovery) => recoveries.extend(recovery),
                    Err(origins) => break Finding::Conflict(origins),
                }
                continue;
            }
            if let Err(origins) = self.tighten() {
                break Finding::Conflict(origins);
            }
            if !self.equations.is_empty() {
                continue;
            }
            let Some((var, exact)) = self.cheapest_var() else { break Finding::Solution(Model::default()) };
            if !exact {
                break deep(|| self.split(store, var))?;
            }
            let bounds = self.project(store, var, Shadow::Real)?;
            recoveries.push(Recovery::Bounded(var, bounds));
        };
        if let Finding::Solution(model) = &mut verdict {
            recoveries.iter().rev().for_each(|recovery| recovery.extend(model));
        }
        Ok(verdict)
    }

    /// Removes a variable of the equation, or else puts the equation back with smaller coefficients.
    fn solve(&mut self, mut equation: Equation) -> Result<Option<Recovery>, Origins> {
        let content = equation.term.content();
        if !content.divides(&equation.term.constant) {
            return Err(equation.origins);
        }
        if content.is_zero() {
            return Ok(None);
        }
        equation.term = equation.term.map(|number| number.div_floor(&content));
        let step = EuclidStep::of(&equation.term, |_| true).expect("the term is not constant");
        let (var, factor) = (step.pivot, coefficient(&equation.term, step.pivot));
        let (value, origins) = if factor.is_unit() {
            (Linear::var(var).add_scaled(&-factor, &equation.term), equation.origins)
        } else {
            // A mere change of variables, which depends on no constraint.
            self.equations.push(equation);
            (step.replacement(), Origins::default())
        };
        let inequalities = self.inequalities.iter_mut().map(|it| (&mut it.term, &mut it.origins));
        let equations = self.equations.iter_mut().map(|it| (&mut it.term, &mut it.origins));
        for (term, own_origins) in inequalities.chain(equations).filter(|it| it.0.coefficient(var).is_some())
        {
            term.replace(var, &value);
            *own_origins |= &origins;
        }
        Ok(Some(Recovery::Defined(var, value)))
    }

    /// Tightens, keeps the strongest of parallel inequalities, and finds opposite ones that meet.
    fn tighten(&mut self) -> Result<(), Origins> {
        let rows = self.inequalities.drain(..).map(|it| (it.term, it.origins));
        let tightest = Tightest::of(rows).map_err(|[first, second]| first.with(&second))?;
        let inequalities = tightest.inequalities.into_iter();
        self.inequalities.extend(inequalities.map(|(term, origins)| Inequality { term, origins }));
        for (term, [first, second]) in tightest.equations {
            self.equations.push(Equation { term, origins: first.with(&second) });
        }
        Ok(())
    }

    /// The variable with the fewest splinters, then the fewest new inequalities; and whether it has none.
    fn cheapest_var(&self) -> Option<(Var, bool)> {
        let mut sides: Map<Var, [Vec<&Linear>; 2]> = Map::default();
        for inequality in &self.inequalities {
            for (var, factor) in inequality.term.terms() {
                sides.entry(*var).or_default()[usize::from(factor.is_positive())].push(&inequality.term);
            }
        }
        let costs = sides.iter().map(|(&var, [lowers, uppers])| {
            let growth = (lowers.len() as i64 - 1) * (uppers.len() as i64 - 1);
            (Splinters::new(var, lowers, uppers).count(), growth, var)
        });
        costs.min().map(|(splinters, _, var)| (var, splinters.is_zero()))
    }

    /// Replaces the bounds on `var` by their shadow, and returns them.
    fn project(&mut self, store: &Store, var: Var, shadow: Shadow) -> Limited<Vec<Inequality>> {
        let bounds: Vec<_> =
            self.inequalities.extract_if(.., |it| it.term.coefficient(var).is_some()).collect();
        let (lowers, uppers): (Vec<_>, Vec<_>) =
            bounds.iter().partition(|bound| coefficient(&bound.term, var).is_negative());
        for lower in &lowers {
            store.budget().fits(2 * size_of_val(&self.inequalities[..]))?;
            for upper in &uppers {
                store.tick(2 * (lower.weight() + upper.weight()))?;
                let term = shadow.of(var, &lower.term, &upper.term);
                self.inequalities.push(Inequality { term, origins: lower.origins.with(&upper.origins) });
            }
        }
        Ok(bounds)
    }

    /// Decides a problem in which the two shadows of `var` differ.
    fn split(&self, store: &mut Store, var: Var) -> Limited<Finding> {
        let mut dark = self.clone();
        let bounds = dark.project(store, var, Shadow::Dark)?;
        let mut conflict = match dark.decide(store)? {
            Finding::Conflict(origins) => origins,
            Finding::Solution(mut model) => {
                Recovery::Bounded(var, bounds).extend(&mut model);
                return Ok(Finding::Solution(model));
            }
        };
        let mut real = self.clone();
        real.project(store, var, Shadow::Real)?;
        if let refuted @ Finding::Conflict(_) = real.decide(store)? {
            return Ok(refuted);
        }
        // That these cases are all there are follows from the bounds together.
        bounds.iter().for_each(|bound| conflict |= &bound.origins);
        let (lowers, uppers): (Vec<_>, Vec<_>) =
            bounds.iter().map(|bound| &bound.term).partition(|term| coefficient(term, var).is_negative());
        for term in Splinters::new(var, &lowers, &uppers).planes() {
            let mut splinter = self.clone();
            splinter.equations.push(Equation { term, origins: Origins::default() });
            match splinter.decide(store)? {
                Finding::Conflict(origins) => conflict |= &origins,
                solution => return Ok(solution),
            }
        }
        Ok(Finding::Conflict(conflict))
    }
}
