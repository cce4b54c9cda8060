//! Counts and optima as functions of the other variables.

use num_bigint::BigInt;
use presburger::{Cardinality, LexOptimum, TermOptimum, Var};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::call::{Keywords, detached, run};
use crate::convert::{Expr, FormulaLike, Name, Point, TermLike, by_name, python_item, witness};
use crate::formula::Formula;
use crate::term::Term;

/// A variable that the formula lacks still counts, so here its sort matters. Such a name is an integer's.
fn unknowns(vars: &Bound<'_, PyAny>, formula: &presburger::Formula) -> PyResult<Vec<Var>> {
    let free = formula.free_vars();
    let unknown = |var: PyResult<Bound<'_, PyAny>>| {
        let var = var?;
        let Name(name) = var.extract()?;
        let given = Expr::of(&var).ok().and_then(|expr| expr.as_var());
        Ok(given
            .or_else(|| free.iter().find(|var| var.name() == name).cloned())
            .unwrap_or_else(|| Var::int(name)))
    };
    match vars.try_iter() {
        Ok(each) if !vars.is_instance_of::<PyString>() => each.map(unknown).collect(),
        _ => Ok(vec![unknown(Ok(vars.clone()))?]),
    }
}

/// How many values of the variables satisfy the formula, as a function of its other free variables.
#[pyfunction(signature = (vars, formula, **options))]
pub fn count(
    vars: &Bound<'_, PyAny>,
    formula: FormulaLike,
    options: Option<&Keywords<'_>>,
) -> PyResult<Count> {
    let unknowns = unknowns(vars, &formula.0)?;
    run(vars.py(), options, |engine| engine.count(unknowns, &formula.0)).map(Count)
}

/// A number of solutions: on each of some regions a polynomial in variables and quotients, or infinite.
#[pyclass(frozen, module = "presburger")]
pub struct Count(presburger::Count);

/// A coefficient, and terms with their exponents.
type Monomial = (BigInt, Vec<(Term, u32)>);

#[pymethods]
impl Count {
    /// The number at a point, or math.inf. A count without free variables needs no point.
    #[pyo3(signature = (point=None))]
    fn evaluate<'py>(&self, py: Python<'py>, point: Option<Point>) -> PyResult<Bound<'py, PyAny>> {
        match detached(py, || self.0.evaluate(&point.map(|point| point.0).unwrap_or_default()))? {
            Cardinality::Finite(number) => BigInt::from(number).into_bound_py_any(py),
            Cardinality::Infinite => f64::INFINITY.into_bound_py_any(py),
        }
    }

    /// The variables that the number depends on.
    fn free_vars(&self) -> Vec<Expr> {
        self.0.free_vars().into_iter().map(Expr::from).collect()
    }

    /// Where there are infinitely many solutions.
    #[getter]
    fn infinite(&self) -> Formula {
        self.0.infinite().into()
    }

    /// The regions on which the number is finite and not 0, each with its polynomial.
    fn pieces<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let monomial = |monomial: presburger::Monomial| -> Monomial {
            let factors = monomial.factors().map(|(term, exponent)| (Term(term.clone()), exponent));
            (monomial.coefficient().into(), factors.collect())
        };
        let piece = |(region, polynomial): (presburger::Formula, presburger::Polynomial)| {
            let monomials: Vec<Monomial> = polynomial.monomials().map(monomial).collect();
            let fields = (Formula::from(region), monomials, BigInt::from(polynomial.denominator()));
            python_item(py, "_results", "Piece")?.call1(fields)
        };
        self.0.pieces().map(piece).collect()
    }

    /// The text of one SMT-LIB term, with products, and `oo` for infinity.
    fn to_smtlib(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || self.0.to_smtlib())
    }

    /// The same function in sympy, as a Piecewise.
    fn to_sympy<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        python_item(this.py(), "_sympy", "count_to_sympy")?.call1((this,))
    }

    fn _repr_latex_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        python_item(this.py(), "_latex", "display")?.call1((this,))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_string())
    }
}

fn lexicographic(py: Python<'_>, optimum: LexOptimum) -> PyResult<Bound<'_, PyAny>> {
    let [domain, unbounded] =
        [optimum.domain(), optimum.unbounded()].map(|region| Formula::from(region.clone()));
    python_item(py, "_results", "LexOptimum")?.call1((
        by_name(py, optimum.iter().map(witness))?,
        domain,
        unbounded,
    ))
}

fn of_term(py: Python<'_>, optimum: TermOptimum) -> PyResult<Bound<'_, PyAny>> {
    let [domain, unbounded] =
        [optimum.domain(), optimum.unbounded()].map(|region| Formula::from(region.clone()));
    python_item(py, "_results", "TermOptimum")?.call1((Term(optimum.value().clone()), domain, unbounded))
}

/// The lexicographically least values of the variables that satisfy the formula, as terms in the others.
#[pyfunction(signature = (vars, formula, **options))]
pub fn lexmin<'py>(
    vars: &Bound<'py, PyAny>,
    formula: FormulaLike,
    options: Option<&Keywords<'_>>,
) -> PyResult<Bound<'py, PyAny>> {
    let unknowns = unknowns(vars, &formula.0)?;
    lexicographic(vars.py(), run(vars.py(), options, |engine| engine.lexmin(unknowns, &formula.0))?)
}

/// The lexicographically greatest values of the variables that satisfy the formula, as terms in the others.
#[pyfunction(signature = (vars, formula, **options))]
pub fn lexmax<'py>(
    vars: &Bound<'py, PyAny>,
    formula: FormulaLike,
    options: Option<&Keywords<'_>>,
) -> PyResult<Bound<'py, PyAny>> {
    let unknowns = unknowns(vars, &formula.0)?;
    lexicographic(vars.py(), run(vars.py(), options, |engine| engine.lexmax(unknowns, &formula.0))?)
}

/// The least value of the term over the values of the variables that satisfy the formula, as a term in the others.
#[pyfunction(signature = (vars, term, formula, **options))]
pub fn parametric_min<'py>(
    vars: &Bound<'py, PyAny>,
    term: TermLike,
    formula: FormulaLike,
    options: Option<&Keywords<'_>>,
) -> PyResult<Bound<'py, PyAny>> {
    let unknowns = unknowns(vars, &formula.0)?;
    of_term(vars.py(), run(vars.py(), options, |engine| engine.min(unknowns, &term.0, &formula.0))?)
}

/// As parametric_min(), for the greatest value.
#[pyfunction(signature = (vars, term, formula, **options))]
pub fn parametric_max<'py>(
    vars: &Bound<'py, PyAny>,
    term: TermLike,
    formula: FormulaLike,
    options: Option<&Keywords<'_>>,
) -> PyResult<Bound<'py, PyAny>> {
    let unknowns = unknowns(vars, &formula.0)?;
    of_term(vars.py(), run(vars.py(), options, |engine| engine.max(unknowns, &term.0, &formula.0))?)
}
