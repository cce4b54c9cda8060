//! The public model: values of named variables, and evaluation at them.

use std::collections::BTreeMap;
use std::fmt;

use super::handle::{Handle, Stored};
use super::var::ByName;
use crate::api::{Error, Integer, Var, guarded};
use crate::eliminate::decide;
use crate::logic::{self, Evaluator, Limited, Linear, Signature, Sort, Store};
use crate::number::Int;
use crate::syntax::{Expr, Syntax, spell};

/// The value of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// An integer.
    Int(Integer),
    /// A truth value.
    Bool(bool),
}

impl Value {
    fn sort(&self) -> Sort {
        if let Value::Int(_) = self { Sort::Int } else { Sort::Bool }
    }

    /// The value in SMT-LIB, which has no negative numerals.
    pub(crate) fn to_smtlib(&self) -> String {
        match self {
            Value::Int(number) if number.0.is_negative() => format!("(- {})", -number),
            _ => self.to_string(),
        }
    }

    /// The value of `expr` at `point`, unless it has a quantifier.
    fn of_ground(store: &Store, expr: &Expr, point: &mut Evaluator) -> Option<Value> {
        match expr {
            Expr::Bool(formula) if !store.is_quantified(*formula) => {
                Some(point.holds(store, *formula).into())
            }
            Expr::Int(term) if !store.term_signature(term).meets(Signature::QUANTIFIER) => {
                Some(Integer(point.value(store, term)).into())
            }
            _ => None,
        }
    }

    /// The value of `expr` at `point`. Quantifiers in it are decided.
    pub(crate) fn of(store: &mut Store, expr: &Expr, point: &mut Evaluator) -> Limited<Value> {
        if let Some(value) = Value::of_ground(store, expr, point) {
            return Ok(value);
        }
        let mut values = point.model().substitution(store, expr.free_vars(store)?);
        match expr {
            Expr::Bool(formula) => {
                let sentence = values.apply(store, *formula)?;
                Ok(decide(store, sentence)?.is_some().into())
            }
            Expr::Int(term) => {
                let (term, result) = (values.apply_to_term(store, term)?, store.fresh_var(None, Sort::Int));
                let equation = store.equal(&Linear::var(result), &term);
                Ok(Integer(decide(store, equation)?.unwrap_or_default().get(result)).into())
            }
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Bool(truth)
    }
}

impl From<Integer> for Value {
    fn from(number: Integer) -> Value {
        Value::Int(number)
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Value {
        value.clone()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(number) => number.fmt(out),
            Value::Bool(truth) => truth.fmt(out),
        }
    }
}

/// Values of variables: a solution that was found, or a point to evaluate at.
///
/// ```
/// use presburger::{Formula, Model};
///
/// let formula: Formula = "3 | x and (p -> x > 10)".parse()?;
/// let mut point = Model::from_iter([("x", 6)]);
/// point.set("p", false);
/// assert!(formula.evaluate(&point)?);
/// assert_eq!(point.to_string(), "p = false, x = 6");
/// # Ok::<(), presburger::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Model(BTreeMap<ByName, Value>);

impl Model {
    /// A model with no values.
    pub fn new() -> Model {
        Model::default()
    }

    /// The values that `model` gives to some named variables of `store`.
    pub(crate) fn extract(
        store: &Store,
        vars: impl IntoIterator<Item = logic::Var>,
        model: &logic::Model,
    ) -> Model {
        let value = |var| match store.sort(var) {
            Sort::Int => Value::Int(Integer(model.get(var))),
            Sort::Bool => Value::Bool(!model.get(var).is_zero()),
        };
        Model(vars.into_iter().map(|var| (ByName(Var::of(store, var)), value(var))).collect())
    }

    /// The values of some named variables of `store`, all of which must have one.
    pub(crate) fn load(
        &self,
        store: &Store,
        vars: impl IntoIterator<Item = logic::Var>,
    ) -> Result<logic::Model, Error> {
        let value = |var: Var| match self.0.get(&ByName(var.clone())) {
            Some(Value::Int(number)) => Ok(number.0.clone()),
            Some(Value::Bool(truth)) => Ok(Int::from(i64::from(*truth))),
            None => Err(Error::input(format!("the model has no {} value for {var}", var.sort()))),
        };
        vars.into_iter().map(|var| Ok((var, value(Var::of(store, var))?))).collect()
    }

    /// Gives a value to the variable of this name and of the value's sort.
    pub fn set(&mut self, var: impl AsRef<str>, value: impl Into<Value>) {
        let value = value.into();
        self.0.insert(ByName(Var::new(var, value.sort())), value);
    }

    /// The value of a variable of either sort.
    pub fn get(&self, var: impl AsRef<str>) -> Option<&Value> {
        self.0.get(&ByName(Var::int(&var))).or_else(|| self.0.get(&ByName(Var::bool(&var))))
    }

    /// The value of an integer variable.
    pub fn int(&self, var: impl AsRef<str>) -> Option<&Integer> {
        if let Value::Int(number) = self.0.get(&ByName(Var::int(var)))? { Some(number) } else { None }
    }

    /// The value of a Boolean variable.
    pub fn bool(&self, var: impl AsRef<str>) -> Option<bool> {
        self.0.get(&ByName(Var::bool(var))).map(|value| *value == Value::Bool(true))
    }

    /// The variables and their values, in the order of the names.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Var, &Value)> {
        self.0.iter().map(|(var, value)| (&var.0, value))
    }

    /// How many variables have a value.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether no variable has a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes out the value that [`Model::get`] would give.
    pub fn remove(&mut self, var: impl AsRef<str>) -> Option<Value> {
        self.0.remove(&ByName(Var::int(&var))).or_else(|| self.0.remove(&ByName(Var::bool(&var))))
    }

    /// The list of definitions that SMT-LIB's `get-model` answers with.
    ///
    /// # Errors
    ///
    /// If SMT-LIB cannot hold one of the names.
    pub fn to_smtlib(&self) -> Result<String, Error> {
        self.0.keys().try_for_each(|var| var.0.check_fits(Syntax::SmtLib)).map(|()| self.definitions())
    }

    pub(crate) fn definitions(&self) -> String {
        let define = |(var, value): (&Var, &Value)| {
            format!(
                "  (define-fun {} () {} {})\n",
                spell(var.name(), Syntax::SmtLib),
                var.sort(),
                value.to_smtlib()
            )
        };
        format!("(\n{})", self.iter().map(define).collect::<String>())
    }
}

impl<N: AsRef<str>, V: Into<Value>> Extend<(N, V)> for Model {
    fn extend<I: IntoIterator<Item = (N, V)>>(&mut self, values: I) {
        values.into_iter().for_each(|(var, value)| self.set(var, value));
    }
}

impl<N: AsRef<str>, V: Into<Value>> FromIterator<(N, V)> for Model {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(values: I) -> Model {
        let mut model = Model::new();
        model.extend(values);
        model
    }
}

/// The variables and their values, in the order of the names.
impl IntoIterator for Model {
    type Item = (Var, Value);
    type IntoIter = std::vec::IntoIter<(Var, Value)>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.0.into_iter().map(|(var, value)| (var.0, value))).into_iter()
    }
}

impl<'m> IntoIterator for &'m Model {
    type Item = (&'m Var, &'m Value);
    type IntoIter = std::vec::IntoIter<(&'m Var, &'m Value)>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter()).into_iter()
    }
}

/// `p = true, x = 3`
impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (var, value)) in self.iter().enumerate() {
            write!(out, "{}{var} = {value}", if at == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

impl Handle {
    pub(crate) fn evaluate(&self, model: &Model) -> Result<Value, Error> {
        guarded(|| {
            let point =
                |store: &Store, value: &Expr| model.load(store, value.free_vars(store)?).map(Evaluator::new);
            let Stored { store, value, .. } = self.stored();
            if let Some(value) = Value::of_ground(store, value, &mut point(store, value)?) {
                return Ok(value);
            }
            let (mut store, value) = self.open(logic::Budget::default())?;
            let mut point = point(&store, &value)?;
            Ok(Value::of(&mut store, &value, &mut point)?)
        })
    }
}
