//! The class `Formula`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use presburger::{Error, Model, Sort, Space, Syntax, Var, View};
use pyo3::exceptions::{PyNotImplementedError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::types::{PyDict, PyTuple};

use crate::call::{Keywords, detached, run};
use crate::convert::{Expr, FormulaLike, Names, Point, TermLike, items, python_item};
use crate::operators::{self, expression_methods};
use crate::term::Term;

const NO_TRUTH_VALUE: &str = "a formula has no truth value, so Python's `and`, `or`, `not`, `if` and chained \
    comparisons cannot take it. Write (0 <= x) & (x < n), a | b, ~a, If(c, a, b), Min(a, b) or Max(a, b). \
    To ask about a formula, use is_valid(f), satisfy(f), equivalent(f, g) or f.same(g)";

/// A formula of Presburger arithmetic: linear constraints under connectives and quantifiers.
///
/// Formulas come from comparing terms, and from &, |, ^ and ~. In arithmetic, a formula is 1 where it holds
/// and 0 elsewhere. It is immutable, and is kept in a canonical form, so it may not print as it was written.
#[pyclass(frozen, module = "presburger")]
pub struct Formula {
    pub formula: presburger::Formula,
    /// For the result of `==` or `!=`: the two sides, and its truth if they are the same.
    pub compared: Option<Box<([Expr; 2], bool)>>,
}

impl From<presburger::Formula> for Formula {
    fn from(formula: presburger::Formula) -> Formula {
        Formula { formula, compared: None }
    }
}

/// The formula which says that each of `vars` has its value at `point`.
pub fn at_point(vars: &[Var], point: &Model) -> Result<presburger::Formula, Error> {
    let pin = |var: &Var| match var.sort() {
        Sort::Int => Ok(var.equals(presburger::Term::from(var).evaluate(point)?)),
        Sort::Bool => {
            Ok(var ^ presburger::Formula::constant(!presburger::Formula::from(var).evaluate(point)?))
        }
    };
    vars.iter().map(pin).collect::<Result<Vec<_>, Error>>().map(presburger::Formula::all)
}

impl Formula {
    fn top(&self) -> PyResult<(&'static str, Vec<Expr>)> {
        let formulas = |formulas: Vec<presburger::Formula>| formulas.into_iter().map(Expr::Formula).collect();
        let binder =
            |vars: Vec<Var>, body| vars.into_iter().map(Expr::from).chain([Expr::Formula(body)]).collect();
        Ok(match self.formula.view() {
            View::Constant(truth) => (if truth { "true" } else { "false" }, Vec::new()),
            View::Var(_) => ("var", Vec::new()),
            View::NonPositive(term) => ("<=", vec![Expr::Term(term), Expr::Number(0.into())]),
            View::Zero(term) => ("==", vec![Expr::Term(term), Expr::Number(0.into())]),
            View::Divisible(modulus, term) => ("divides", vec![Expr::Number(modulus), Expr::Term(term)]),
            View::Not(operand) => ("not", formulas(vec![operand])),
            View::And(operands) => ("and", formulas(operands)),
            View::Or(operands) => ("or", formulas(operands)),
            View::Iff(left, right) => ("iff", formulas(vec![left, right])),
            View::Ite(condition, then, otherwise) => ("if", formulas(vec![condition, then, otherwise])),
            View::Exists(vars, body) => ("exists", binder(vars, body)),
            View::Forall(vars, body) => ("forall", binder(vars, body)),
            other => return Err(PyNotImplementedError::new_err(format!("{other:?}"))),
        })
    }
}

expression_methods!(Formula.formula as Formula {
    /// What is at the top: "true", "false", "var", "<=", "==", "divides", "not", "and", "or", "iff", "if",
    /// "exists" or "forall".
    #[getter]
    fn kind(&self, py: Python<'_>) -> PyResult<&'static str> {
        Ok(py.detach(|| self.top())?.0)
    }

    /// The operands of what is at the top. Those of a quantifier are its variables, and then its body.
    #[getter]
    fn args<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, py.detach(|| self.top())?.1)
    }

    /// Whether there is no quantifier anywhere in this formula.
    fn is_quantifier_free(&self, py: Python<'_>) -> bool {
        py.detach(|| self.formula.is_quantifier_free())
    }

    /// True or False if the formula is that constant as it stands, and None otherwise. Nothing is solved.
    fn as_bool(&self, py: Python<'_>) -> Option<bool> {
        py.detach(|| self.formula.as_bool())
    }

    /// Whether the two print the same. To ask whether they mean the same, use equivalent().
    fn same(&self, py: Python<'_>, other: FormulaLike) -> bool {
        py.detach(|| self.formula == other.0)
    }

    /// Whether the formula holds at a point: `f.evaluate({x: 3, "p": True})`. Quantifiers are decided.
    #[pyo3(signature = (point, **options))]
    fn evaluate(&self, py: Python<'_>, point: Point, options: Option<&Keywords<'_>>) -> PyResult<bool> {
        run(py, options, |engine| match self.formula.is_quantifier_free() {
            true => self.formula.evaluate(&point.0),
            false => Ok(engine.satisfy(&(at_point(&self.formula.free_vars(), &point.0)? & &self.formula))?.is_some()),
        })
    }

    /// An SMT-LIB script that declares the free variables and asserts this formula.
    fn to_smtlib_script(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.formula.to_smtlib_script())
    }

    /// The text in a syntax: "infix", "smtlib" or "isl".
    #[pyo3(signature = (syntax="infix", **options))]
    fn to_text(&self, py: Python<'_>, syntax: &str, options: Option<&Keywords<'_>>) -> PyResult<String> {
        run(py, options, |engine| engine.print(&self.formula, syntax.parse::<Syntax>()?))
    }

    /// An islpy Set with these dimensions, by default all the free variables; the others are parameters.
    /// With `outputs` it is a Map from the dimensions to those.
    #[pyo3(signature = (dims=None, outputs=None))]
    fn to_isl<'py>(
        this: &Bound<'py, Self>,
        dims: Option<Names>,
        outputs: Option<Names>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, formula) = (this.py(), &this.get().formula);
        let is_output = |name: &String| outputs.as_ref().is_some_and(|outputs| outputs.0.contains(name));
        let others = || formula.free_vars().iter().map(|var| var.name().to_owned()).filter(|name| !is_output(name)).collect();
        let dims: Vec<String> = dims.map_or_else(others, |dims| dims.0);
        let (space, class) = match outputs {
            Some(outputs) => (Space::map(dims, outputs.0), "Map"),
            None => (Space::set(dims), "Set"),
        };
        let text = run(py, None, |engine| engine.print_in(formula, &space))?;
        python_item(py, "_optional", "require")?.call1(("islpy", "isl"))?.call_method1(class, (text,))
    }

    /// Draws the solutions of a formula in one or two integers with matplotlib, and returns the axes.
    ///
    /// `window` gives each variable its least and greatest value, as in {x: (0, 9)}, and their order. By
    /// default it is the bounds of the solutions. Other keywords go to `Axes.scatter`.
    #[pyo3(signature = (window=None, ax=None, **style))]
    fn plot<'py>(
        this: &Bound<'py, Self>,
        window: Option<Bound<'py, PyAny>>,
        ax: Option<Bound<'py, PyAny>>,
        style: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        python_item(this.py(), "_plot", "plot")?.call((this, window, ax), style)
    }

    /// A dict or a set asks this of `a == b` when the two hash alike. If they are the same, the formula is
    /// valid, so the answer misreads nothing.
    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        match self.compared.as_deref() {
            Some(([left, right], truth)) if py.detach(|| left == right) => Ok(*truth),
            _ => Err(PyTypeError::new_err(NO_TRUTH_VALUE)),
        }
    }

    fn __invert__(&self) -> Formula {
        (!&self.formula).into()
    }

    fn __and__(&self, other: FormulaLike) -> Formula {
        (&self.formula & other.0).into()
    }

    fn __rand__(&self, other: FormulaLike) -> Formula {
        (other.0 & &self.formula).into()
    }

    fn __or__(&self, other: FormulaLike) -> Formula {
        (&self.formula | other.0).into()
    }

    fn __ror__(&self, other: FormulaLike) -> Formula {
        (other.0 | &self.formula).into()
    }

    fn __xor__(&self, other: FormulaLike) -> Formula {
        (&self.formula ^ other.0).into()
    }

    fn __rxor__(&self, other: FormulaLike) -> Formula {
        (other.0 ^ &self.formula).into()
    }
});
