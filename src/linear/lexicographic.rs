//! The tableau of a lexicographic dual simplex whose constants are terms in parameters (Feautrier).

use crate::logic::{Limited, Linear, Store};
use crate::number::Int;

/// `(constant + Σ coefficients[j]·slack[j]) / denominator`, where every slack is a non-negative integer.
#[derive(Clone)]
pub(crate) struct Row {
    pub constant: Linear,
    pub coefficients: Vec<Int>,
    pub denominator: Int,
}

impl Row {
    fn reduce(&mut self) {
        let numbers = self.coefficients.iter().chain(self.constant.terms().iter().map(|term| &term.1));
        let common =
            numbers.fold(self.denominator.gcd(&self.constant.constant), |gcd, number| gcd.gcd(number));
        if !common.is_one() {
            self.constant = self.constant.map(|number| number.div_floor(&common));
            self.coefficients.iter_mut().for_each(|number| *number = number.div_floor(&common));
            self.denominator = self.denominator.div_floor(&common);
        }
    }
}

/// Invariant: read down the `unknowns`, every column is lexicographically positive. So zero slacks give
/// the least point that meets the constraints behind the slacks.
pub(crate) struct Tableau {
    pub unknowns: Vec<Row>,
    /// Each must be non-negative.
    pub constraints: Vec<Row>,
}

impl Tableau {
    /// Makes `pivot` the slack of `column`.
    pub fn exchange(&mut self, store: &Store, pivot: &Row, column: usize) -> Limited<()> {
        let lead = &pivot.coefficients[column];
        for row in self.unknowns.iter_mut().chain(&mut self.constraints) {
            let factor = row.coefficients[column].clone();
            if factor.is_zero() {
                continue;
            }
            store.tick((10 + 3 * row.coefficients.len()) * (1 + lead.bits() as usize / 16))?;
            row.constant = row.constant.scaled(lead).add_scaled(&-&factor, &pivot.constant);
            for (own, theirs) in row.coefficients.iter_mut().zip(&pivot.coefficients) {
                *own = &*own * lead - &factor * theirs;
            }
            row.coefficients[column] = factor * &pivot.denominator;
            row.denominator *= lead;
            row.reduce();
        }
        Ok(())
    }

    /// Pivots on the column that raises `violated` at the least lexicographic cost.
    pub fn repair(&mut self, store: &Store, violated: &Row) -> Limited<()> {
        let gain = &violated.coefficients;
        let cheaper = |&a: &usize, &b: &usize| {
            let cost = |row: &Row| (&row.coefficients[a] * &gain[b]).cmp(&(&row.coefficients[b] * &gain[a]));
            self.unknowns.iter().map(cost).find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        };
        let column = (0..gain.len()).filter(|&column| gain[column].is_positive()).min_by(cheaper);
        self.exchange(store, violated, column.expect("the point shows that the rows have a solution"))
    }
}
