//! The Omega test (Pugh) as a decision procedure for conjunctions.
//!
//! Under `--verify` this judges the simplex, so it keeps its own containers and loops, and takes only
//! single steps from `linear`.
//!
//! Equations go first, by unimodular changes of variables. Then one variable goes by
//! Fourier–Motzkin. Where that is not exact: no solution if the real shadow has none, a solution
//! if the dark shadow has one, and otherwise any solution lies on a splinter, a plane close to one
//! of the bounds. Where two opposite inequalities are close, the planes between them serve instead.
//! Each of these problems has one variable fewer, so the test ends.

use super::conjunction::{Conjunction, Finding, Inequality, Origins};
use crate::linear::{EuclidStep, Shadow, Splinters, Tightest, coefficient};
use crate::logic::{Limited, Linear, Map, Memo, Model, Sort, Store, Var, deep};
use crate::number::Int;
use crate::tuning::tuning;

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
enum BackSubstitution {
    Defined(Var, Linear),
    Bounded(Var, Vec<Inequality>),
}

impl BackSubstitution {
    fn extend(&self, model: &mut Model) {
        match self {
            BackSubstitution::Defined(var, term) => model.set(*var, term.value(|other| model.get(other))),
            BackSubstitution::Bounded(var, bounds) => {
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
            let Some((splinters, growth, var)) = self.cheapest_var() else {
                break Finding::Solution(Model::default());
            };
            if !splinters.is_zero() {
                // Each splinter and both shadows are a problem to decide, and shadows make it larger.
                let problems = (splinters + 2) * growth.max(1);
                break deep(|| match self.thinnest_slab().filter(|slab| slab.0 < problems) {
                    Some((width, sides)) => self.slice(store, &width, sides),
                    None => self.split(store, var),
                })?;
            }
            if growth > tuning().solve.most_pairs_at_once {
                break deep(|| self.decide_shadow(store, var, Shadow::Real))?;
            }
            let bounds = self.take_bounds(var);
            self.add_shadow(store, var, Shadow::Real, &bounds)?;
            recoveries.push(BackSubstitution::Bounded(var, bounds));
        };
        if let Finding::Solution(model) = &mut verdict {
            recoveries.iter().rev().for_each(|recovery| recovery.extend(model));
        }
        Ok(verdict)
    }

    /// Removes a variable of the equation, or else puts the equation back with smaller coefficients.
    fn solve(&mut self, mut equation: Equation) -> Result<Option<BackSubstitution>, Origins> {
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
        Ok(Some(BackSubstitution::Defined(var, value)))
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

    /// The variable with the fewest splinters, then the fewest new inequalities, after those two numbers.
    fn cheapest_var(&self) -> Option<(Int, i64, Var)> {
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
        costs.min()
    }

    /// The two opposite inequalities that are closest to each other, after their distance.
    fn thinnest_slab(&self) -> Option<(Int, [&Inequality; 2])> {
        let by_sum: Memo<&[(Var, Int)], &Inequality> =
            self.inequalities.iter().map(|it| (it.term.terms(), it)).collect();
        let slabs = self.inequalities.iter().filter(|it| it.term.leads_negative()).filter_map(|lower| {
            let upper = *by_sum.get((-&lower.term).terms())?;
            Some((-(&lower.term.constant + &upper.term.constant), [lower, upper]))
        });
        slabs.min_by_key(|slab| slab.0.clone())
    }

    /// Tries each plane between two opposite inequalities, which needs no shadow.
    fn slice(&self, store: &mut Store, width: &Int, [lower, upper]: [&Inequality; 2]) -> Limited<Finding> {
        let planes = Splinters(vec![(&lower.term, width + 1)]);
        self.try_planes(store, &planes, lower.origins.with(&upper.origins))
    }

    fn take_bounds(&mut self, var: Var) -> Vec<Inequality> {
        self.inequalities.extract_if(.., |it| it.term.coefficient(var).is_some()).collect()
    }

    fn add_shadow(&mut self, store: &Store, var: Var, shadow: Shadow, bounds: &[Inequality]) -> Limited<()> {
        let (lowers, uppers) = by_side(bounds, var);
        for lower in &lowers {
            // Tightening holds a second copy, and the problems that this one came from a third.
            store.budget().fits(3 * self.inequalities.len() * lower.bytes())?;
            for upper in &uppers {
                store.tick(2 * (lower.weight() + upper.weight()))?;
                let term = shadow.of(var, &lower.term, &upper.term);
                self.inequalities.push(Inequality { term, origins: lower.origins.with(&upper.origins) });
            }
        }
        Ok(())
    }

    /// Decides a shadow of `var`. A solution has a value for `var` too, which fits if the shadow is dark or exact.
    fn decide_shadow(&self, store: &mut Store, var: Var, shadow: Shadow) -> Limited<Finding> {
        let mut projected = self.clone();
        let bounds = projected.take_bounds(var);
        let (lowers, uppers) = by_side(&bounds, var);
        let is_lazy = (lowers.len() * uppers.len()) as i64 > tuning().solve.most_pairs_at_once;
        if !is_lazy {
            projected.add_shadow(store, var, shadow, &bounds)?;
        }
        loop {
            let mut model = match projected.clone().decide(store)? {
                Finding::Solution(model) => model,
                conflict => return Ok(conflict),
            };
            // The shadow of two bounds has the same value as that of their values in all but `var`.
            let at_model = |bound: &Inequality| {
                let rest = bound.term.value(|other| if other == var { Int::ZERO } else { model.get(other) });
                Linear::monomial(var, coefficient(&bound.term, var)).plus(rest)
            };
            let upper_values: Vec<Linear> = uppers.iter().map(|upper| at_model(upper)).collect();
            let mut worst = None;
            for lower in lowers.iter().filter(|_| is_lazy) {
                store.tick(lower.weight() + 8 * uppers.len())?;
                let lower_value = at_model(lower);
                for (upper, upper_value) in uppers.iter().zip(&upper_values) {
                    let excess = shadow.of(var, &lower_value, upper_value).constant;
                    if excess > *worst.as_ref().map_or(&Int::ZERO, |(most, _)| most) {
                        worst = Some((excess, [*lower, *upper]));
                    }
                }
            }
            let Some((_, pair)) = worst else {
                BackSubstitution::Bounded(var, bounds).extend(&mut model);
                return Ok(Finding::Solution(model));
            };
            projected.add_shadow(store, var, shadow, &pair.map(Inequality::clone))?;
        }
    }

    /// Decides a problem in which the two shadows of `var` differ.
    fn split(&self, store: &mut Store, var: Var) -> Limited<Finding> {
        let mut conflict = match self.decide_shadow(store, var, Shadow::Dark)? {
            Finding::Conflict(origins) => origins,
            solution => return Ok(solution),
        };
        if let refuted @ Finding::Conflict(_) = self.decide_shadow(store, var, Shadow::Real)? {
            return Ok(refuted);
        }
        let bounds: Vec<_> =
            self.inequalities.iter().filter(|it| it.term.coefficient(var).is_some()).collect();
        // That these cases are all there are follows from the bounds together.
        bounds.iter().for_each(|bound| conflict |= &bound.origins);
        let (lowers, uppers): (Vec<_>, Vec<_>) =
            bounds.iter().map(|bound| &bound.term).partition(|term| coefficient(term, var).is_negative());
        self.try_planes(store, &Splinters::new(var, &lowers, &uppers), conflict)
    }

    /// Decides a problem whose solutions all lie on the planes, as follows from `conflict`.
    fn try_planes(&self, store: &mut Store, planes: &Splinters, mut conflict: Origins) -> Limited<Finding> {
        for term in planes.planes() {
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

/// The lower and the upper bounds.
fn by_side(bounds: &[Inequality], var: Var) -> (Vec<&Inequality>, Vec<&Inequality>) {
    bounds.iter().partition(|bound| coefficient(&bound.term, var).is_negative())
}
