//! The tableau of a lexicographic dual simplex whose constants are terms in parameters (Feautrier).

use crate::logic::{Limited, Linear, Set, Store, Var};
use crate::number::Int;

/// `(constant + Σ coefficients[j]·slack[j]) / denominator`, where every slack is a non-negative integer.
#[derive(Clone)]
pub(crate) struct ParametricRow {
    pub constant: Linear,
    pub coefficients: Vec<Int>,
    pub denominator: Int,
}

impl ParametricRow {
    /// `normal + offset`, where the slacks are the unknowns themselves.
    pub fn over(unknowns: &Set<Var>, normal: &Linear, offset: Linear) -> ParametricRow {
        let coefficients = unknowns.iter().map(|&x| normal.coefficient(x).cloned().unwrap_or_default());
        ParametricRow { constant: offset, coefficients: coefficients.collect(), denominator: Int::ONE }
    }

    /// Whether some slack makes the row greater.
    pub fn can_rise(&self) -> bool {
        self.coefficients.iter().any(Int::is_positive)
    }

    /// Gomory's cut for a row that must be whole, given `quotient = ⌊-constant / d⌋` for its denominator:
    /// `Σ (cⱼ mod d)·slackⱼ ≥ -constant mod d`, and the difference is a multiple of `d`.
    pub fn cut(&self, quotient: &Linear) -> ParametricRow {
        ParametricRow {
            constant: self.constant.add_scaled(&self.denominator, quotient),
            coefficients: self.coefficients.iter().map(|number| number.modulo(&self.denominator)).collect(),
            denominator: self.denominator.clone(),
        }
    }

    fn reduce(&mut self) {
        let numbers = self.coefficients.iter().chain(self.constant.terms().iter().map(|term| &term.1));
        let common =
            numbers.fold(self.denominator.gcd(&self.constant.constant), |gcd, number| gcd.gcd(number));
        let common = if self.denominator.is_negative() { -common } else { common };
        if !common.is_one() {
            self.constant = self.constant.map(|number| number.div_floor(&common));
            self.coefficients.iter_mut().for_each(|number| *number = number.div_floor(&common));
            self.denominator = self.denominator.div_floor(&common);
        }
    }
}

/// Zero slacks give a vertex, and each column an edge from it. If every column is lexicographically
/// positive, read down the `unknowns`, then that is the least point that meets the constraints behind the
/// slacks. [`ParametricTableau::repair`] keeps it so.
#[derive(Clone)]
pub(crate) struct ParametricTableau {
    pub unknowns: Vec<ParametricRow>,
    /// Each must be non-negative.
    pub constraints: Vec<ParametricRow>,
}

impl ParametricTableau {
    /// An estimate, for the memory cap.
    pub fn bytes(&self) -> usize {
        (self.unknowns.len() + self.constraints.len())
            * (size_of::<ParametricRow>() + self.unknowns.len() * size_of::<Int>())
    }

    /// Makes `pivot` the slack of `column`.
    pub fn exchange(&mut self, store: &Store, pivot: &ParametricRow, column: usize) -> Limited<()> {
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

    /// Pivots on the column that raises `violated` at the least lexicographic cost. The row can rise.
    pub fn repair(&mut self, store: &Store, violated: &ParametricRow) -> Limited<()> {
        let gain = &violated.coefficients;
        let cheaper = |&a: &usize, &b: &usize| {
            let cost = |row: &ParametricRow| {
                (&row.coefficients[a] * &gain[b]).cmp(&(&row.coefficients[b] * &gain[a]))
            };
            self.unknowns.iter().map(cost).find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        };
        let column = (0..gain.len()).filter(|&column| gain[column].is_positive()).min_by(cheaper);
        self.exchange(store, violated, column.expect("the row can rise"))
    }
}
