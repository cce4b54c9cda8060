//! Closes paths that alternate, from below (after Bozga, Iosif and Konečný, and Frohn and Giesl).
//!
//! Invariant: every piece and every move is within `R⁺`, and the first moves contain `R`. Each piece is
//! followed by each move, and what is new becomes a piece. A run may start anywhere, so every cycle of paths
//! turns up as a piece that can follow itself; its closure becomes a move. When nothing is new, the pieces
//! contain the step and are closed under it. That need not happen: the caller sets an allowance.

use super::Acceleration;
use super::paths::{may_end_soon, path_at};
use super::space::StateSpace;
use crate::logic::{Limited, Prop, Scope, Store};
use crate::solve::Solver;

/// The search is given up at this many cycles that run on and have no closure. Other moves may cover one.
const MOST_STUBBORN_CYCLES: usize = 4;

struct Stretch {
    formula: Prop,
    /// How many of the moves have followed it.
    moves_done: usize,
    /// Whether it may be a cycle whose closure is not a move yet.
    is_new_cycle: bool,
}

struct Stretches {
    list: Vec<Stretch>,
    /// Knows that a pair is in no piece.
    outside: Solver,
    scope: Scope,
}

impl Stretches {
    fn add(&mut self, store: &mut Store, relation: Prop, is_new_cycle: bool) -> Limited<()> {
        while self.outside.check(store, &[relation])? {
            let formula = path_at(store, &mut self.scope, relation, self.outside.model())?;
            self.outside.assert(store, !formula)?;
            self.list.push(Stretch { formula, moves_done: 0, is_new_cycle });
        }
        Ok(())
    }

    /// Drops the piece if the others cover it.
    fn drop_if_covered(&mut self, store: &mut Store, solver: &mut Solver, at: usize) -> Limited<bool> {
        let signed = self.list.iter().enumerate().map(|(other, piece)| piece.formula.negate_if(other != at));
        let is_covered = !solver.check(store, &signed.collect::<Vec<Prop>>())?;
        if is_covered {
            self.list.remove(at);
        }
        Ok(is_covered)
    }
}

/// The exact closure of the union of `moves`, each of which is a path or its closure. It lies within `over`,
/// which is returned if the pieces fill it.
pub(super) fn saturate(
    store: &mut Store,
    space: &StateSpace,
    mut moves: Vec<Prop>,
    over: Prop,
    mut accelerate: impl FnMut(&mut Store, Prop) -> Limited<Acceleration>,
) -> Limited<Option<Prop>> {
    let mut pieces = Stretches { list: Vec::new(), outside: Solver::default(), scope: space.scope() };
    for &relation in &moves {
        pieces.add(store, relation, false)?;
    }
    let (mut solver, mut junction) = (Solver::default(), space.junction(store));
    let mut stubborn_cycles = 0;
    while let Some(at) = pieces.list.iter().position(|piece| piece.moves_done < moves.len()) {
        if pieces.drop_if_covered(store, &mut solver, at)? {
            continue;
        }
        if !pieces.outside.check(store, &[over])? {
            return Ok(Some(over));
        }
        let piece = pieces.list[at].formula;
        let arriving = junction.arriving(store, piece)?;
        let twice = [arriving, junction.departing(store, piece)?];
        if std::mem::take(&mut pieces.list[at].is_new_cycle) && pieces.outside.check(store, &twice)? {
            match accelerate(store, piece)? {
                Acceleration::Exact(closure) => {
                    moves.push(closure);
                    pieces.add(store, closure, false)?;
                    continue;
                }
                Acceleration::Nonlinear if !may_end_soon(store, space, piece)? => stubborn_cycles += 1,
                _ => {}
            }
            if stubborn_cycles == MOST_STUBBORN_CYCLES {
                return Ok(None);
            }
        }
        // Later moves go further, and often cover what the earlier ones would add.
        let done = std::mem::replace(&mut pieces.list[at].moves_done, moves.len());
        for &next in moves[done..].iter().rev() {
            let both = [arriving, junction.departing(store, next)?];
            if pieces.outside.check(store, &both)? {
                let longer = space.compose(store, piece, next)?;
                pieces.add(store, longer, true)?;
            }
        }
    }
    if !pieces.outside.check(store, &[over])? {
        return Ok(Some(over));
    }
    for at in (0..pieces.list.len()).rev() {
        pieces.drop_if_covered(store, &mut solver, at)?;
    }
    Ok(Some(store.or(pieces.list.iter().map(|piece| piece.formula))))
}
