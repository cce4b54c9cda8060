//! The public calls for optima.

use crate::api::{Engine, Error, Formula, Integer, Model, Term};
use crate::logic::{Limited, Prop, Store};
use crate::pipeline::{Optima, Priority, Sense};
use crate::syntax::Expr;

/// The result of [`Engine::minimize`] or [`Engine::maximize`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Optimum {
    /// The formula has no solution.
    Infeasible,
    /// Every solution has a better one.
    Unbounded,
    /// The best value, and a solution that has it.
    Attained(Integer, Model),
}

impl Optimum {
    /// The best value, if there is one.
    pub fn value(&self) -> Option<&Integer> {
        if let Optimum::Attained(value, _) = self { Some(value) } else { None }
    }
}

/// A term to make small or large, for [`Engine::optimize`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Objective {
    sense: Sense,
    term: Term,
}

impl Objective {
    /// The less, the better.
    pub fn minimize(term: impl Into<Term>) -> Objective {
        Objective { sense: Sense::Least, term: term.into() }
    }

    /// The more, the better.
    pub fn maximize(term: impl Into<Term>) -> Objective {
        Objective { sense: Sense::Greatest, term: term.into() }
    }
}

/// The optimum of a single objective.
pub(crate) fn only(mut optima: Vec<Optimum>) -> Optimum {
    optima.pop().expect("each objective has an optimum")
}

/// Optima. The formulas may have quantifiers.
impl Engine {
    /// The greatest value of `objective` where `formula` holds.
    ///
    /// ```
    /// let unpayable = "forall a, b. a >= 0 and b >= 0 -> n != 7a + 11b".parse()?;
    /// let optimum = presburger::Engine::new().maximize(presburger::Var::int("n"), &unpayable)?;
    /// assert_eq!(optimum.value(), Some(&59.into()));
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn maximize(&self, objective: impl Into<Term>, formula: &Formula) -> Result<Optimum, Error> {
        self.optimize([Objective::maximize(objective)], formula).map(only)
    }

    /// The least value of `objective` where `formula` holds.
    ///
    /// ```
    /// use presburger::{Engine, Optimum, Var};
    ///
    /// let (engine, formula, x) = (Engine::new(), "x > 10 and 7 | x".parse()?, Var::int("x"));
    /// assert_eq!(engine.minimize(&x, &formula)?.value(), Some(&14.into()));
    /// assert_eq!(engine.minimize(-&x, &formula)?, Optimum::Unbounded);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn minimize(&self, objective: impl Into<Term>, formula: &Formula) -> Result<Optimum, Error> {
        self.optimize([Objective::minimize(objective)], formula).map(only)
    }

    /// The lexicographic optimum: for each objective in turn, its best value among the solutions that are
    /// best for the earlier ones. One that is unbounded constrains no later one. All share one model.
    ///
    /// ```
    /// use presburger::{Engine, Objective, Var};
    ///
    /// let formula = "x >= 0 and y >= 0 and 2x + 3y <= 13".parse()?;
    /// let objectives = [Objective::maximize(Var::int("x")), Objective::maximize(Var::int("y"))];
    /// let optima = Engine::new().optimize(objectives, &formula)?;
    /// assert_eq!([optima[0].value(), optima[1].value()], [Some(&6.into()), Some(&0.into())]);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn optimize(
        &self,
        objectives: impl IntoIterator<Item = Objective>,
        formula: &Formula,
    ) -> Result<Vec<Optimum>, Error> {
        self.call(formula, |store, formula| self.optimize_in(store, objectives, formula))
    }

    pub(crate) fn optimize_in(
        &self,
        store: &mut Store,
        objectives: impl IntoIterator<Item = Objective>,
        formula: Prop,
    ) -> Result<Vec<Optimum>, Error> {
        let load = |objective: Objective| Ok((objective.sense, objective.term.load(store)?));
        let objectives = objectives.into_iter().map(load).collect::<Limited<Vec<_>>>()?;
        let optima = self.options.optimise(store, formula, &objectives, Priority::Lexicographic)?;
        let Some(Optima { values, model }) = optima else {
            return Ok(vec![Optimum::Infeasible; objectives.len()]);
        };
        let mut vars = store.free_vars(formula)?;
        for (_, term) in objectives {
            vars.extend(Expr::Int(term).free_vars(store)?);
        }
        let model = Model::extract(store, vars, &model);
        let attained = |value| Optimum::Attained(Integer(value), model.clone());
        Ok(values.into_iter().map(|value| value.map_or(Optimum::Unbounded, attained)).collect())
    }
}
