//! Gomory cuts: bounds that every integer solution meets, and the present solution does not.
//!
//! Let `yⱼ ≥ 0` be the distance of nonbasic unknown `j` from the bound it rests on. A row says that
//! `sum - Σ aⱼyⱼ` is a multiple of its scale `d`. With `f = sum mod d` and `fⱼ = aⱼ mod d`, that gives
//! `Σ min(fⱼ·(d - f), (d - fⱼ)·f)·yⱼ ≥ f·(d - f)`, which fails where every `yⱼ` is zero.

use super::{Side, Simplex, SimplexVar, Term, sparse};
use crate::number::Int;

/// `Σ terms ≥ bound`, over variables and with coprime coefficients.
pub(crate) struct Cut<R> {
    pub terms: Vec<Term>,
    pub bound: Int,
    pub reasons: Vec<R>,
}

impl<R: Copy> Simplex<R> {
    /// The cut from the row of a fractional unknown, if the unknowns that matter rest on bounds.
    pub fn cut(&mut self, basic: SimplexVar) -> Option<Cut<R>> {
        let row = self.row_of(basic)?;
        let excess = row.sum.modulo(&row.scale);
        let shortfall = &row.scale - &excess;
        let mut cut = Cut { terms: Vec::new(), bound: &excess * &shortfall, reasons: Vec::new() };
        let (mut spare, mut work) = (Vec::new(), 0);
        for (unknown, factor) in row.terms.iter().filter(|term| !row.scale.divides(&term.1)) {
            let side = Side::BOTH.into_iter().find(|&side| !self.can_move(*unknown, side))?;
            let bound = self.bound(*unknown, side)?;
            cut.reasons.push(bound.reason);
            if let Some(opposite) = self.bound(*unknown, !side).filter(|other| other.value == bound.value) {
                cut.reasons.push(opposite.reason);
                continue;
            }
            let residue = (factor * side.outward()).modulo(&row.scale);
            let weight = (&residue * &shortfall).min((&row.scale - &residue) * &excess) * -side.outward();
            cut.bound += &weight * &bound.value;
            let itself = [(*unknown, Int::ONE)];
            let terms = if self.is_variable(*unknown) { &itself } else { self.definition(*unknown) };
            work += sparse::combine((&Int::ONE, &mut cut.terms), (&weight, terms), &mut spare, |_, _| {});
        }
        self.tableau.work += work;
        let common = sparse::content(Int::ZERO, &cut.terms);
        if !common.is_zero() {
            cut.terms.iter_mut().for_each(|term| term.1 = term.1.div_floor(&common));
            cut.bound = cut.bound.div_ceil(&common);
        }
        Some(cut)
    }
}
