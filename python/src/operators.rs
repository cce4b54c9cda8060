//! What Python's operators mean on terms and formulas, and the methods that the two classes share.

use presburger::{Factor, Integer, Sort, Term, Var};
use pyo3::exceptions::{PyTypeError, PyZeroDivisionError};
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;

use crate::call::input_error;
use crate::convert::{Expr, Name, expected};
use crate::formula::Formula;

/// A shift or a power may make a number of this many bits, about the 100,000 digits that a text may have.
const MOST_BITS: u64 = 330_000;
/// A product is multiplied out over this many branches of conditional terms.
const MOST_BRANCHES: usize = 256;

pub fn product(py: Python<'_>, left: Expr, right: Expr) -> PyResult<Term> {
    match (left, right) {
        (Expr::Number(number), other) | (other, Expr::Number(number)) => Ok(other.into_term() * number),
        (left, right) => {
            let (left, right) = (left.into_term(), right.into_term());
            let by_cases = |cases, other| times_cases(cases, other, &mut { MOST_BRANCHES });
            let product = by_cases(&left, &right).or_else(|| by_cases(&right, &left));
            product.ok_or_else(|| {
                input_error(py, "a product of two variables is not linear; one side must be a number")
            })
        }
    }
}

/// `cases·other`, if `cases` only chooses among numbers.
fn times_cases(cases: &Term, other: &Term, branches: &mut usize) -> Option<Term> {
    *branches = branches.checked_sub(1)?;
    let mut product = other * cases.constant();
    for (coefficient, factor) in cases.summands() {
        let Factor::Ite(condition, first, second) = factor else { return None };
        let first = times_cases(&first, other, branches)?;
        product += Term::ite(condition, first, times_cases(&second, other, branches)?) * coefficient;
    }
    Some(product)
}

fn number(py: Python<'_>, expr: &Expr, role: &str) -> PyResult<Integer> {
    expr.as_number()
        .ok_or_else(|| input_error(py, &format!("{role} must be a number, or the term is not linear")))
}

/// Python's `divmod`: the quotient rounds down, so the remainder has the sign of the divisor.
pub fn divide(py: Python<'_>, dividend: Expr, divisor: &Expr) -> PyResult<(Term, Term)> {
    let (dividend, divisor) = (dividend.into_term(), number(py, divisor, "a divisor")?);
    match divisor.cmp(&Integer::default()) {
        std::cmp::Ordering::Greater => Ok((dividend.div_euclid(&divisor), dividend.rem_euclid(divisor))),
        std::cmp::Ordering::Less => {
            Ok(((-&dividend).div_euclid(-&divisor), -(-dividend).rem_euclid(divisor)))
        }
        std::cmp::Ordering::Equal => Err(PyZeroDivisionError::new_err("division of a term by zero")),
    }
}

pub fn power(py: Python<'_>, base: Expr, exponent: &Expr) -> PyResult<Expr> {
    let exponent = u32::try_from(number(py, exponent, "an exponent or a shift")?);
    match (base.as_number().map(num_bigint::BigInt::from), exponent) {
        (_, Ok(0)) => Ok(Expr::Number(1.into())),
        (_, Ok(1)) => Ok(base),
        (Some(base), Ok(exponent)) if base.bits().saturating_sub(1) * u64::from(exponent) <= MOST_BITS => {
            Ok(Expr::Number(base.pow(exponent).into()))
        }
        (Some(_), _) => Err(input_error(py, "the exponent or shift is negative, or too large")),
        (None, _) => Err(input_error(py, "a power of a variable is not linear")),
    }
}

/// `NotImplemented` lets Python call a term unequal to `None` or a string. A float must not go that way,
/// or `x == 1.5` would pass for the formula `False`.
pub fn compare(left: Expr, right: &Bound<'_, PyAny>, relation: CompareOp) -> PyResult<Py<PyAny>> {
    let py = right.py();
    let Ok(right) = Expr::of(right) else {
        let is_numeric = right.hasattr("__float__")? || right.hasattr("__complex__")?;
        return if is_numeric { Err(expected("an integer", right)) } else { Ok(py.NotImplemented()) };
    };
    let [first, second] = [&left, &right].map(|side| side.clone().into_term());
    let equation = || match (&left, &right) {
        (Expr::Formula(first), Expr::Formula(second)) => first.iff(second),
        _ => first.equals(&second),
    };
    let formula = match relation {
        CompareOp::Lt => Formula::from(first.lt(second)),
        CompareOp::Le => Formula::from(first.le(second)),
        CompareOp::Gt => Formula::from(first.gt(second)),
        CompareOp::Ge => Formula::from(first.ge(second)),
        CompareOp::Eq => Formula { formula: equation(), compared: Some(Box::new(([left, right], true))) },
        CompareOp::Ne => Formula { formula: !equation(), compared: Some(Box::new(([left, right], false))) },
    };
    Ok(Py::new(py, formula)?.into_any())
}

/// Each variable's stand-in, and its image. Going through stand-ins makes the substitution simultaneous.
pub fn stand_ins(free: &[Var], images: Vec<(Name, Expr)>) -> PyResult<Vec<(String, String, Expr)>> {
    let longest = free.iter().map(|var| var.name().len()).max().unwrap_or(0);
    let stand_in = |(at, (Name(name), image)): (usize, (Name, Expr))| {
        let is_boolean = free.iter().any(|var| var.name() == name && var.sort() == Sort::Bool);
        let image = match image {
            Expr::Formula(_) if is_boolean => image,
            _ if is_boolean => {
                return Err(PyTypeError::new_err(format!("{name} is a Boolean, and needs a formula")));
            }
            _ => Expr::Term(image.into_term()),
        };
        Ok((name, format!("{}{at}", "\0".repeat(longest + 1)), image))
    };
    images.into_iter().enumerate().map(stand_in).collect()
}

/// The methods of a class: those that terms and formulas share, and its own. `$inner` is the field that
/// holds the engine's value, and `$variant` the `Expr` that holds such a value.
macro_rules! expression_methods {
    ($class:ident.$inner:tt as $variant:ident { $($own:tt)* }) => {
        impl $class {
            fn expr(&self) -> Expr {
                Expr::$variant(self.$inner.clone())
            }

            fn term(&self) -> presburger::Term {
                self.expr().into_term()
            }
        }

        #[pymethods]
        impl $class {
            $($own)*

            /// Makes NumPy's integers hand their operators over.
            #[classattr]
            fn __array_ufunc__() {}

            /// The name, if this is a variable.
            #[getter]
            fn name(&self) -> Option<String> {
                self.expr().as_var().map(|var| var.name().to_owned())
            }

            /// The variables that no quantifier binds, in the order of their names.
            fn free_vars(&self, py: Python<'_>) -> Vec<Expr> {
                py.detach(|| self.$inner.free_vars()).into_iter().map(Expr::from).collect()
            }

            /// How much there is to read: each variable, digit and operator, but for +, -, * and not.
            fn length(&self, py: Python<'_>) -> usize {
                py.detach(|| self.$inner.length())
            }

            /// Puts terms and formulas for free variables, all at once: `f.substitute({x: y + 1, "y": x})`.
            fn substitute(&self, py: Python<'_>, images: &Bound<'_, PyAny>) -> PyResult<$class> {
                let images = items(images)?;
                py.detach(|| {
                    let images = operators::stand_ins(&self.$inner.free_vars(), images)?;
                    let mut result = self.$inner.rename(images.iter().map(|(name, stand_in, _)| (name, stand_in)));
                    let mut terms = Vec::new();
                    for (_, stand_in, image) in images {
                        match image {
                            Expr::Formula(formula) => result = result.substitute_bool(stand_in, formula),
                            _ => terms.push((stand_in, image.into_term())),
                        }
                    }
                    Ok(result.substitute_all(terms).into())
                })
            }

            /// The text of one SMT-LIB term.
            fn to_smtlib(&self, py: Python<'_>) -> PyResult<String> {
                detached(py, || self.$inner.to_smtlib())
            }

            /// The same expression in z3, in its main context or in `ctx`. Needs z3-solver.
            #[pyo3(signature = (ctx=None))]
            fn to_z3<'py>(this: &Bound<'py, Self>, ctx: Option<Bound<'py, PyAny>>) -> PyResult<Bound<'py, PyAny>> {
                python_item(this.py(), "_z3", "to_z3")?.call1((this, ctx))
            }

            /// The same expression in sympy, which has no quantifiers: eliminate them first.
            fn to_sympy<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
                python_item(this.py(), "_sympy", "to_sympy")?.call1((this,))
            }

            fn _repr_latex_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
                python_item(this.py(), "_latex", "display")?.call1((this,))
            }

            fn __repr__(&self, py: Python<'_>) -> String {
                py.detach(|| self.$inner.to_string())
            }

            fn __hash__(&self, py: Python<'_>) -> u64 {
                py.detach(|| BuildHasherDefault::<DefaultHasher>::new().hash_one(&self.$inner))
            }

            fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
                python_item(this.py(), "_pickles", "reduce")?.call1((this,))
            }

            fn __copy__(this: Py<Self>) -> Py<Self> {
                this
            }

            fn __deepcopy__(this: Py<Self>, _memo: &Bound<'_, PyAny>) -> Py<Self> {
                this
            }

            fn __richcmp__(&self, other: &Bound<'_, PyAny>, relation: CompareOp) -> PyResult<Py<PyAny>> {
                operators::compare(self.expr(), other, relation)
            }

            fn __add__(&self, other: TermLike) -> Term {
                Term(self.term() + other.0)
            }

            fn __radd__(&self, other: TermLike) -> Term {
                Term(other.0 + self.term())
            }

            fn __sub__(&self, other: TermLike) -> Term {
                Term(self.term() - other.0)
            }

            fn __rsub__(&self, other: TermLike) -> Term {
                Term(other.0 - self.term())
            }

            fn __mul__(&self, py: Python<'_>, other: Expr) -> PyResult<Term> {
                operators::product(py, self.expr(), other).map(Term)
            }

            fn __rmul__(&self, py: Python<'_>, other: Expr) -> PyResult<Term> {
                operators::product(py, other, self.expr()).map(Term)
            }

            fn __neg__(&self) -> Term {
                Term(-self.term())
            }
        }
    };
}
pub(crate) use expression_methods;
