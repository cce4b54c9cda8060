//! Parametric integer programming (Feautrier): the least point of a polyhedron, case by case.
//!
//! A lexicographic dual simplex runs on rows whose constants are terms in the parameters. Where the
//! context leaves the sign of one open, the search splits. A Gomory cut brings in a floor of the parameters.
//!
//! The unknowns are free, and the method needs lower bounds. So each is at least `-M`, for a parameter `M`
//! that is greater than any other term and divisible by every number. A value that still has `M` in it
//! is unbounded.

use super::{ParameterContext, Piece, Polyhedron};
use crate::linear::lexicographic::{ParametricRow, ParametricTableau};
use crate::logic::{Limited, Linear, Prop, Sort, Store, Var, deep};
use crate::number::Int;

/// Disjoint pieces that cover the part of the context in which the polyhedron has a point. The values
/// are those of all its unknowns.
pub(super) fn least_point(
    store: &mut Store,
    context: &mut ParameterContext,
    polyhedron: &Polyhedron,
) -> Limited<Vec<Piece>> {
    let big = store.fresh_var(None, Sort::Int);
    let shifted = |normal: &Linear, offset: &Linear| {
        let sum = normal.value(|_| Int::ONE);
        ParametricRow::over(&polyhedron.unknowns, normal, offset.add_scaled(&-sum, &Linear::var(big)))
    };
    let tableau = ParametricTableau {
        unknowns: polyhedron.unknowns.iter().map(|&x| shifted(&Linear::var(x), &Linear::default())).collect(),
        constraints: polyhedron.rows.iter().map(|row| shifted(&row.normal, &row.offset)).collect(),
    };
    let mut search = BranchSearch { big, depth: context.assumed().len(), pieces: Vec::new() };
    context.within(&[], |context| search.explore(store, context, tableau))?;
    Ok(search.pieces)
}

struct BranchSearch {
    big: Var,
    /// How many assumptions the context had at the start.
    depth: usize,
    pieces: Vec<Piece>,
}

/// What the context says about the constraints when all slacks are zero.
enum Standing {
    Met,
    Violated(usize),
    /// The row may or may not be met, and it is where this holds.
    Open(usize, Prop),
}

impl BranchSearch {
    fn explore(
        &mut self,
        store: &mut Store,
        context: &mut ParameterContext,
        mut tableau: ParametricTableau,
    ) -> Limited<()> {
        loop {
            let violated = match self.standing(store, context, &tableau)? {
                Standing::Violated(row) => tableau.constraints[row].clone(),
                Standing::Open(row, is_met) => {
                    let row = &tableau.constraints[row];
                    if row.can_rise() {
                        let mut other = tableau.clone();
                        other.repair(store, row)?;
                        context.within(&[!is_met], |context| deep(|| self.explore(store, context, other)))?;
                    }
                    context.assume(is_met);
                    continue;
                }
                Standing::Met => match self.cut(store, context, &tableau)? {
                    None => break,
                    // The constant of a cut is never positive, so a pivot is right whatever its sign.
                    Some(cut) => {
                        tableau.constraints.push(cut.clone());
                        store.budget().fits(tableau.bytes())?;
                        if !cut.can_rise() {
                            continue;
                        }
                        cut
                    }
                },
            };
            if !violated.can_rise() {
                return Ok(());
            }
            tableau.repair(store, &violated)?;
        }
        let bounded = tableau.unknowns.iter().take_while(|row| row.constant.coefficient(self.big).is_none());
        let values = bounded.map(|row| store.floor(&row.constant, &row.denominator)).collect();
        self.pieces
            .push(Piece { region: store.and(context.assumed()[self.depth..].iter().copied()), values });
        Ok(())
    }

    /// A row that is surely violated goes first. Of the open ones, a row that cannot rise does, since
    /// it only narrows the context.
    fn standing(
        &self,
        store: &mut Store,
        context: &mut ParameterContext,
        tableau: &ParametricTableau,
    ) -> Limited<Standing> {
        store.tick(2 * tableau.constraints.len())?;
        let evident =
            |row: &ParametricRow| row.constant.coefficient(self.big).or(row.constant.as_constant()).cloned();
        let is_violated = |row: &ParametricRow| evident(row).is_some_and(|number| number.is_negative());
        if let Some(row) = tableau.constraints.iter().position(is_violated) {
            return Ok(Standing::Violated(row));
        }
        let mut standing = Standing::Met;
        for (at, row) in tableau.constraints.iter().enumerate().filter(|(_, row)| evident(row).is_none()) {
            let is_met = store.non_positive(-&row.constant);
            if context.implies(store, is_met)? {
                continue;
            }
            if !context.allows(store, &[is_met])? {
                return Ok(Standing::Violated(at));
            }
            if !row.can_rise() {
                return Ok(Standing::Open(at, is_met));
            }
            if matches!(standing, Standing::Met) {
                standing = Standing::Open(at, is_met);
            }
        }
        Ok(standing)
    }

    /// The cut of the first unknown that may be fractional.
    fn cut(
        &self,
        store: &mut Store,
        context: &mut ParameterContext,
        tableau: &ParametricTableau,
    ) -> Limited<Option<ParametricRow>> {
        for row in tableau.unknowns.iter().filter(|row| !row.denominator.is_one()) {
            let mut row = row.clone();
            row.constant.remove(self.big);
            let is_whole = store.divisible(&row.denominator, row.constant.clone());
            if !context.implies(store, is_whole)? {
                let quotient = store.floor(&-&row.constant, &row.denominator);
                return Ok(Some(row.cut(&quotient)));
            }
        }
        Ok(None)
    }
}
