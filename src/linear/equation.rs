//! Removes a variable by an equation, and makes that possible by Euclid's algorithm on columns.

use crate::logic::{Linear, Var};
use crate::number::Int;

/// The coefficient of `var`, zero too.
pub(crate) fn coefficient(term: &Linear, var: Var) -> Int {
    term.coefficient(var).cloned().unwrap_or_default()
}

/// `|a|·term` where `equation`, in which `var` has the coefficient `a`, is zero. It is free of `var`.
pub(crate) fn cancel(term: &Linear, var: Var, equation: &Linear) -> Linear {
    let pivot = coefficient(equation, var);
    term.scaled(&pivot.abs()).add_scaled(&(coefficient(term, var) * -pivot.signum()), equation)
}

/// One round of Euclid's algorithm on the coefficients of a term.
///
/// Putting `pivot - shift` for `pivot` in every constraint maps integer points one to one, and leaves
/// each other movable variable of the term its least remainder by the pivot's coefficient. The new
/// pivot has the value of the old `pivot + shift`.
pub(crate) struct EuclidStep {
    /// The first movable variable of least coefficient.
    pub pivot: Var,
    /// Without a constant. Zero exactly if the pivot is the term's only movable variable.
    pub shift: Linear,
}

impl EuclidStep {
    /// `None` if the term has no movable variable.
    pub fn of(term: &Linear, is_movable: impl Fn(Var) -> bool) -> Option<EuclidStep> {
        let movable = || term.terms().iter().filter(|(var, _)| is_movable(*var));
        let (pivot, least) = movable().min_by_key(|(_, factor)| factor.abs())?;
        let others = movable().filter(|(var, _)| var != pivot);
        let ratios = others.map(|(var, factor)| (*var, factor.div_nearest(&least.abs()) * least.signum()));
        Some(EuclidStep { pivot: *pivot, shift: Linear::new(ratios, Int::ZERO) })
    }

    /// What to put for the pivot.
    pub fn replacement(&self) -> Linear {
        &Linear::var(self.pivot) - &self.shift
    }
}
