//! The last step: from a rational solution of the needed atoms to an integer one that also
//! respects the needed disequalities.
//!
//! Rounding and branching are cheap, and profit from clause learning, but need not end. The lattice
//! solver always ends. The two take turns, and the allowance of the second grows until it suffices.

use super::Progress;
use super::circuit::{Circuit, Gate};
use super::encode::NamedFloor;
use super::intervals::Cause;
use super::justify::Frontier;
use super::polyhedron::{NeededBounds, constraints, parts_around, value_at};
use crate::logic::{Limited, Store};
use crate::number::Int;
use crate::solve::boolean::Lit;
use crate::solve::lattice::{self, Solvability, Start};
use crate::solve::simplex::{Bound, Side, Simplex, SimplexVar, Term, sparse};
use crate::tuning::tuning;

/// A cut with a coefficient of more bits slows every later pivot by more than it helps.
const LONGEST_CUT_COEFFICIENT: u64 = 24;
/// A row with this many terms, and more bits than this in its scale, marks a dense tableau.
const DENSE_ROW: usize = 16;
const DENSE_BITS: u64 = 64;
/// Reducing a dense system costs up to this many times as much as solving its relaxation did.
const REDUCTION_PER_RELAXATION: u64 = 16;
/// The growth of the lattice solver's ticks after each call that runs out.
const ALLOWANCE_GROWTH: u64 = 4;
/// After a refutation, branching gets this fraction of its ticks. After a solution it gets none, so
/// that it has finitely many turns.
const SHARE_AFTER_REFUTATION: u64 = 4;

/// What one question has spent on integrality, and what it has found.
#[derive(Default)]
pub(super) struct Integrality {
    /// The budget's count when it began.
    start: u64,
    has_started_afresh: bool,
    branches: u64,
    /// Calls of the lattice solver that ran out.
    failures: u32,
    /// The budget's count at which the lattice solver has its next turn.
    next_turn: u64,
    /// Where the search for a broken disequality resumes.
    next_disequality: usize,
    /// Values by unknown, if the last model is not the solution of the simplex method.
    point: Option<Vec<Int>>,
}

impl Integrality {
    pub fn starting_at(start: u64) -> Integrality {
        Integrality { start, ..Integrality::default() }
    }

    /// Precondition: every needed gate is justified, and the simplex method has a solution.
    ///
    /// The cheapest way first: the solution as it is, then rounded, then a few branches. The lattice
    /// solver sees only the independent parts in which rounding breaks a bound.
    pub fn complete(
        &mut self,
        store: &mut Store,
        circuit: &mut Circuit,
        frontier: &mut Frontier,
        quotients: &[NamedFloor],
    ) -> Limited<Progress> {
        self.point = None;
        if let Some(disequality) = self.broken_disequality(circuit, frontier) {
            return Ok(frontier.split(circuit, disequality));
        }
        let simplex = &circuit.arithmetic.simplex;
        circuit.sat.work += simplex.len() / 8;
        if !simplex.unknowns().any(|unknown| simplex.is_variable(unknown) && simplex.is_fractional(unknown)) {
            return Ok(Progress::Satisfied);
        }
        let ranges = NeededBounds::of(circuit, &frontier.needed);
        let simplex = &mut circuit.arithmetic.simplex;
        let mut point = rounded_point(simplex, quotients);
        let broken: Vec<SimplexVar> = ranges
            .iter()
            .filter(|range| !range.hold_at(simplex, &point))
            .map(|range| range.unknown)
            .collect();
        circuit.sat.work += 2 * point.len() + 4 * ranges.len();
        let parts = if broken.is_empty() { Vec::new() } else { parts_around(simplex, &broken, &ranges) };
        if let Some(variable) = parts.first().and_then(|part| branching_variable(simplex, part)) {
            if !self.has_started_afresh && simplex.rests_on_stale_sum(variable) {
                self.has_started_afresh = true;
                simplex.start_afresh();
                return Ok(Progress::Continue);
            }
            if (self.branches < tuning().solve.free_branches && !is_dense(simplex, variable))
                || store.budget().spent() < self.next_turn
                || !tuning().solve.lattice
            {
                return Ok(self.cut(circuit, variable).unwrap_or_else(|| branch(circuit, variable)));
            }
        }
        for part in parts {
            if let Some(progress) = self.ask_lattice_solver(store, circuit, &part, &mut point)? {
                return Ok(progress);
            }
        }
        self.point = Some(point);
        let broken = self.broken_disequality(circuit, frontier);
        Ok(broken.map_or(Progress::Satisfied, |disequality| frontier.split(circuit, disequality)))
    }

    /// The value of an unknown in the model.
    pub fn value(&self, simplex: &Simplex<Cause>, unknown: SimplexVar) -> Int {
        match &self.point {
            Some(point) => value_at(simplex, unknown, point),
            None => simplex.value(unknown).floor(),
        }
    }

    fn broken_disequality(&mut self, circuit: &mut Circuit, frontier: &Frontier) -> Option<Lit> {
        let count = frontier.disequalities.len();
        let start = self.next_disequality.min(count);
        for at in (start..count).chain(0..start) {
            let lit = frontier.disequalities[at];
            let Gate::Equals(unknown, value, _) = &circuit.gates[lit.var()] else { continue };
            circuit.sat.work += 2;
            if frontier.is_unjustified(lit)
                && match &self.point {
                    Some(point) => value_at(&circuit.arithmetic.simplex, *unknown, point) == *value,
                    None => circuit.holds_now(lit) == Some(false),
                }
            {
                self.next_disequality = at;
                return Some(lit);
            }
        }
        None
    }

    /// Counts a branch, and now and then makes a Gomory cut in its place.
    fn cut(&mut self, circuit: &mut Circuit, variable: SimplexVar) -> Option<Progress> {
        self.branches += 1;
        if !self.branches.is_multiple_of(tuning().solve.branches_per_cut) {
            return None;
        }
        let cut = circuit.arithmetic.simplex.cut(variable)?;
        if cut.terms.iter().any(|term| term.1.bits() > LONGEST_CUT_COEFFICIENT) {
            return None;
        }
        let lit = if cut.terms.is_empty() {
            !Lit::TRUE
        } else {
            !circuit.sum_at_most(cut.terms.into(), &(cut.bound - 1))
        };
        circuit.sat.bump(lit);
        let implied = circuit.arithmetic.imply(&mut circuit.sat, lit, &cut.reasons);
        Some(implied.and_then(|()| circuit.impose(lit)).into())
    }

    /// Writes a solution of `part` into `point`, or says how the search goes on without one.
    fn ask_lattice_solver(
        &mut self,
        store: &mut Store,
        circuit: &mut Circuit,
        part: &[&NeededBounds],
        point: &mut [Int],
    ) -> Limited<Option<Progress>> {
        let simplex = &circuit.arithmetic.simplex;
        let (constraints, reasons) = constraints(simplex, part.iter().copied());
        let start = store.budget().spent();
        let (basis, extra) = match branching_variable(simplex, part) {
            Some(variable) if is_dense(simplex, variable) => {
                (Start::Reduced, REDUCTION_PER_RELAXATION * start.saturating_sub(self.start))
            }
            _ => (Start::AsGiven, 0),
        };
        let growth = ALLOWANCE_GROWTH.saturating_pow(self.failures);
        let allowance = (tuning().solve.first_lattice_turn + extra).saturating_mul(growth);
        let verdict = store
            .attempt(allowance, |store| lattice::solve(constraints, reasons.len(), basis, store.budget()))?;
        let now = store.budget().spent();
        Ok(match verdict {
            None => {
                self.failures += 1;
                self.next_turn = now + (now - start);
                Some(Progress::Continue)
            }
            Some(Solvability::Solution(values)) => {
                values.into_iter().for_each(|(variable, value)| point[variable.index()] = value);
                debug_assert!(part.iter().all(|range| range.hold_at(simplex, point)));
                None
            }
            Some(Solvability::Contradiction(premises)) => {
                self.next_turn = now + (now - start) / SHARE_AFTER_REFUTATION;
                let clause: Vec<Lit> = premises.into_iter().map(|at| !reasons[at]).collect();
                Some(circuit.sat.add_clause(&clause).into())
            }
        })
    }

    /// A bound on `objective` over the needed atoms, with each disequality on the side of the model.
    pub fn ceiling(
        &self,
        store: &Store,
        circuit: &mut Circuit,
        frontier: &Frontier,
        objective: Vec<Term>,
    ) -> Limited<Option<Int>> {
        let mut ranges = NeededBounds::of(circuit, &frontier.needed);
        let simplex = &circuit.arithmetic.simplex;
        for &lit in &frontier.disequalities {
            let Gate::Equals(unknown, excluded, _) = &circuit.gates[lit.var()] else { continue };
            let side = if self.value(simplex, *unknown) < *excluded { Side::Upper } else { Side::Lower };
            let mut bounds = [None, None];
            bounds[side as usize] = Some(Bound { value: excluded - side.outward(), reason: lit });
            ranges.push(NeededBounds { unknown: *unknown, bounds });
        }
        lattice::ceiling(constraints(simplex, ranges.iter()).0, objective, store.budget())
    }
}

/// The nearest integers, except that each quotient is computed from its dividend.
fn rounded_point(simplex: &Simplex<Cause>, quotients: &[NamedFloor]) -> Vec<Int> {
    let nearest =
        |unknown| if simplex.is_variable(unknown) { simplex.value(unknown).nearest() } else { Int::ZERO };
    let mut point: Vec<Int> = simplex.unknowns().map(nearest).collect();
    for quotient in quotients {
        let dividend = sparse::value_at(&quotient.terms, &point) + &quotient.constant;
        point[quotient.variable.index()] = dividend.div_floor(&quotient.divisor);
    }
    point
}

/// The fractional variable with the fewest values left, whose branches end soonest.
fn branching_variable(simplex: &Simplex<Cause>, part: &[&NeededBounds]) -> Option<SimplexVar> {
    let width = |&variable: &SimplexVar| match Side::BOTH.map(|side| simplex.bound(variable, side)) {
        [Some(lower), Some(upper)] => (0, &upper.value - &lower.value),
        _ => (1, Int::ZERO),
    };
    let variables = part.iter().flat_map(|range| range.variables(simplex));
    variables.filter(|&variable| simplex.is_fractional(variable)).min_by_key(width)
}

/// Takes the nearer side first.
fn branch(circuit: &mut Circuit, variable: SimplexVar) -> Progress {
    let value = circuit.arithmetic.simplex.value(variable);
    let below = circuit.at_most(variable, value.floor());
    circuit.sat.bump(below);
    match circuit.sat.value(below) {
        Some(truth) => circuit.impose(below.negate_if(!truth)).into(),
        None => Progress::Decide(below.negate_if(value.nearest() != value.floor())),
    }
}

fn is_dense(simplex: &Simplex<Cause>, variable: SimplexVar) -> bool {
    tuning().solve.dense_reduction
        && simplex
            .row_of(variable)
            .is_some_and(|row| row.terms.len() >= DENSE_ROW && row.scale.bits() > DENSE_BITS)
}
