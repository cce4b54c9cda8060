//! Changes the variables of a bounded system so that the last ones take the fewest values.
//!
//! Measure a step by how much of each constraint's width it uses up. In that norm the polytope is
//! roughly a ball, and a reduced basis has its long steps last.

use super::system::{BoundedSum, SumSystem};
use crate::linear::reduce_basis;
use crate::logic::{Budget, Limited};
use crate::number::Int;
use crate::solve::simplex::SimplexVar;

/// The new variables, each as a step in the old ones.
pub(super) struct Basis {
    old_variables: usize,
    steps: Vec<Vec<Int>>,
}

impl Basis {
    pub fn old_point(&self, new_point: &[Int]) -> Vec<Int> {
        let coordinate = |at: usize| {
            self.steps.iter().zip(new_point).fold(Int::ZERO, |sum, (step, count)| sum + &step[at] * count)
        };
        (0..self.old_variables).map(coordinate).collect()
    }
}

/// An equivalent system, given how far each sum can range. Steps that change no sum are left out.
pub(super) fn reduce(system: &SumSystem, widths: &[Int], budget: &Budget) -> Limited<(SumSystem, Basis)> {
    let rows = system.constraints.len();
    budget.fits(system.variables * rows * size_of::<Int>())?;
    let mut columns = vec![vec![Int::ZERO; rows]; system.variables];
    for (row, constraint) in system.constraints.iter().enumerate() {
        constraint
            .terms
            .iter()
            .for_each(|(variable, factor)| columns[variable.index()][row] = factor.clone());
    }
    let units: Vec<Int> = widths.iter().map(|width| width + 1).collect();
    let mut vectors = reduce_basis(columns, &units, budget)?;
    vectors.retain(|vector| vector[..rows].iter().any(|number| !number.is_zero()));
    let constraints = system.constraints.iter().enumerate().map(|(row, constraint)| {
        let terms = vectors.iter().enumerate().map(|(at, vector)| (SimplexVar::at(at), vector[row].clone()));
        BoundedSum {
            terms: terms.filter(|term| !term.1.is_zero()).collect(),
            bounds: constraint.bounds.clone(),
        }
    });
    let reduced = SumSystem { variables: vectors.len(), constraints: constraints.collect() };
    let steps = vectors.into_iter().map(|mut vector| vector.split_off(rows)).collect();
    Ok((reduced, Basis { old_variables: system.variables, steps }))
}
