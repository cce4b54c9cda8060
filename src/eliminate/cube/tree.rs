//! Parametric integer programming (Feautrier), with all its branches.
//!
//! The dual simplex of `parametric` stands at a vertex whose coordinates are terms in the parameters.
//! Where a row holds at the vertex for some of their values and not for others, the tree branches.
//! A Gomory cut needs no branch, and brings in a floor. Cuts on cuts nest these floors as Euclid's
//! algorithm nests remainders, so no residues are listed. The solver sees only one path at a time.
//!
//! The size of the tree depends, by orders of magnitude, on which row the search starts from. No one can
//! tell which is best, so there is a tree for each, and they take turns.

use std::ops::Range;

use super::path::Path;
use super::system::System;
use crate::linear::lexicographic::{ParametricRow, ParametricTableau};
use crate::logic::{Limited, Linear, Prop, Set, Store};
use crate::number::Int;

/// Whether a vertex is made whole before its rows are looked at, or after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cuts {
    First,
    Last,
}

/// A system that has no equation and no unbounded direction, ready to grow trees from.
pub(crate) struct Program {
    /// The rows that define quotients come first. Starting from those keeps other terms out of floors.
    system: System,
    /// The sums of unknowns that the other rows bound, each once, those with few unknowns first.
    objectives: Set<Linear>,
    context: Prop,
}

impl Program {
    pub(super) fn new(store: &Store, mut system: System, context: Prop) -> Limited<Program> {
        let sides = |slab: super::system::Slab| [(-&slab.term).plus(-slab.width), slab.term];
        let paired: Set<Linear> = system.slabs().into_iter().flat_map(sides).collect();
        system.drop_uncrossed_bounds(store)?;
        let mut rows = std::mem::take(&mut system.rows);
        rows.sort_by_cached_key(|row| (!paired.contains(row), system.unknown_terms(row).count()));
        let unpaired = rows.iter().filter(|row| !paired.contains(*row));
        let mut objectives: Set<Linear> = unpaired.map(|row| system.direction(row)).collect();
        if objectives.len() < 2 {
            objectives.extend(rows.iter().map(|row| system.direction(row)));
        }
        system.rows = rows;
        Ok(Program { system, objectives, context })
    }

    /// How many different starts there are.
    pub fn starts(&self) -> usize {
        self.objectives.len().max(1)
    }

    pub fn unknowns(&self) -> usize {
        self.system.unknowns.len()
    }

    pub fn tree(&self, store: &mut Store, start: usize, cuts: Cuts) -> Limited<DecisionTree> {
        let mut system = self.system.clone();
        if let Some(objective) = self.objectives.get_index(start) {
            system.start_from(store, objective);
        }
        let columns = system.echelon(store, system.rows.clone())?;
        // An unknown that no row has can keep away from any finite number of planes.
        let mut disequalities = std::mem::take(&mut system.disequalities);
        disequalities.retain(|term| system.unknown_terms(term).all(|(x, _)| columns.contains(x)));
        system.disequalities = disequalities;
        let tableau = system.start_tableau(store, &columns, |_| Int::ZERO)?;
        let path = Path::new([&[self.context], &system.output[..]].concat());
        let open = vec![Branch { node: 0, tableau, path }];
        Ok(DecisionTree { system, columns: columns.len(), cuts, nodes: vec![Decision::SOLVED], open })
    }
}

impl System {
    /// The part of `row` in the unknowns, with coprime coefficients.
    fn direction(&self, row: &Linear) -> Linear {
        self.split(row).0.tightened()
    }

    /// Puts the rows in this direction first, as one: `u + p ≤ 0 ∧ u + q ≤ 0` is `u + max(p, q) ≤ 0`.
    /// A branch on which of them is the tightest would repeat the whole tree.
    fn start_from(&mut self, store: &mut Store, direction: &Linear) {
        let (mut parallel, others): (Vec<Linear>, Vec<Linear>) =
            std::mem::take(&mut self.rows).into_iter().partition(|row| self.direction(row) == *direction);
        if parallel.len() > 1 {
            let rest = |row: &Linear| &self.rounded(store, row) - direction;
            let rests: Vec<Linear> = parallel.iter().map(rest).collect();
            let greatest = rests.into_iter().reduce(|first, second| {
                let is_first = store.at_most(&second, &first);
                store.ite_term(is_first, first, second)
            });
            parallel = Vec::from_iter(greatest.map(|rest| direction + &rest));
        }
        self.rows = [parallel, others].concat();
    }
}

/// `if condition then node else any of the alternatives`, by index. Those come later in the list.
struct Decision {
    condition: Prop,
    /// `None` is `true`.
    then: Option<usize>,
    alternatives: Range<usize>,
}

impl Decision {
    const SOLVED: Decision = Decision { condition: Prop::TRUE, then: None, alternatives: 0..0 };
}

/// A node that has yet to be decided. The tableau's `unknowns` are the columns and then the disequalities.
struct Branch {
    node: usize,
    tableau: ParametricTableau,
    path: Path,
}

/// Where `condition` fails, the vertex is no solution, and the search goes on from each of `moves`.
struct Violation {
    /// `false` if it fails on the whole path.
    condition: Prop,
    moves: Vec<ParametricTableau>,
}

/// A tree in progress. After a `Stop`, it goes on where it was.
pub(crate) struct DecisionTree {
    system: System,
    columns: usize,
    cuts: Cuts,
    nodes: Vec<Decision>,
    open: Vec<Branch>,
}

impl DecisionTree {
    /// The projection, exact wherever the context holds.
    pub fn finish(&mut self, store: &mut Store) -> Limited<Prop> {
        while let Some(mut branch) = self.open.pop() {
            match self.violation(store, &mut branch) {
                Ok(None) => {}
                Ok(Some(violation)) => self.branch_on(store, branch, violation),
                Err(stop) => {
                    self.open.push(branch);
                    return Err(stop);
                }
            }
        }
        let mut formulas = vec![Prop::TRUE; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let otherwise = store.or(formulas[node.alternatives.clone()].iter().copied());
            let then = node.then.map_or(Prop::TRUE, |then| formulas[then]);
            formulas[index] = store.ite(node.condition, then, otherwise);
        }
        Ok(store.and(self.system.output.iter().copied().chain([formulas[0]])))
    }

    fn add(&mut self, tableau: ParametricTableau, path: Path) -> usize {
        self.open.push(Branch { node: self.nodes.len(), tableau, path });
        self.nodes.push(Decision::SOLVED);
        self.nodes.len() - 1
    }

    fn branch_on(&mut self, store: &Store, branch: Branch, violation: Violation) {
        let Branch { node, tableau, mut path } = branch;
        let Violation { condition, mut moves } = violation;
        let alternatives = self.nodes.len()..self.nodes.len() + moves.len();
        // One successor inherits the solver.
        let heir = if condition == Prop::FALSE { moves.pop() } else { None };
        for moved in moves {
            let mut copy = path.copy();
            copy.narrow(store, !condition);
            self.add(moved, copy);
        }
        let mut then = None;
        if let Some(moved) = heir {
            self.add(moved, path);
        } else if condition != Prop::FALSE {
            path.narrow(store, condition);
            then = Some(self.add(tableau, path));
        }
        self.nodes[node] = Decision { condition, then, alternatives };
    }

    /// What keeps the vertex from being a solution on the whole path, if anything does. A row that
    /// always fails comes first, since it needs no branch.
    fn violation(&self, store: &mut Store, branch: &mut Branch) -> Limited<Option<Violation>> {
        let Branch { tableau, path, .. } = branch;
        store.tick(20 * (1 + tableau.constraints.len()))?;
        if !path.meets(store, Prop::TRUE)? {
            return Ok(Some(Violation { condition: Prop::FALSE, moves: Vec::new() }));
        }
        let mut holds = |row: &ParametricRow| store.non_positive(-self.system.fraction(&row.constant).0);
        // The first unknown never falls, so a bound from below on it holds for good.
        let rows = std::mem::take(&mut tableau.constraints).into_iter().map(|row| (holds(&row), row));
        let is_settled = |(condition, row): &(Prop, ParametricRow)| {
            path.is_known_to_imply(*condition) && rises_with(row, tableau)
        };
        let (conditions, rows): (Vec<Prop>, Vec<ParametricRow>) =
            rows.filter(|entry| !is_settled(entry)).unzip();
        tableau.constraints = rows;
        let mut rows: Vec<(Prop, &ParametricRow)> =
            conditions.into_iter().zip(&tableau.constraints).collect();
        for &(condition, row) in &rows {
            if !path.meets(store, condition)? {
                return Ok(Some(Violation { condition: Prop::FALSE, moves: repaired(store, tableau, row)? }));
            }
        }
        if self.cuts == Cuts::First
            && let Some(violation) = self.fraction(store, tableau, path)?
        {
            return Ok(Some(violation));
        }
        // A row that nothing can raise is a plain conjunct, which then narrows all that follows.
        rows.sort_by_key(|(_, row)| can_rise(row));
        for (condition, row) in rows {
            if path.meets(store, !condition)? {
                return Ok(Some(Violation { condition, moves: repaired(store, tableau, row)? }));
            }
        }
        match self.fraction(store, tableau, path)? {
            None => self.excluded_plane(store, tableau, path),
            violation => Ok(violation),
        }
    }

    /// The cut on the first unknown that is not always whole. Its constant is never positive, so the
    /// pivot is sound on the whole path.
    fn fraction(
        &self,
        store: &mut Store,
        tableau: &ParametricTableau,
        path: &mut Path,
    ) -> Limited<Option<Violation>> {
        for row in tableau.unknowns[..self.columns].iter().filter(|row| !row.denominator.is_one()) {
            let (numerator, denominator) = self.system.fraction(&row.constant);
            let whole = store.divisible(&(denominator * &row.denominator), numerator);
            if path.meets(store, !whole)? {
                let cut = self.system.gomory_cut(store, row);
                let moves = repaired(store, tableau, &cut)?;
                let stays = moves.is_empty() && path.meets(store, whole)?;
                return Ok(Some(Violation { condition: if stays { whole } else { Prop::FALSE }, moves }));
            }
        }
        Ok(None)
    }

    /// Where the vertex lies on the plane of a disequality, the search goes on at either side of it.
    fn excluded_plane(
        &self,
        store: &mut Store,
        tableau: &ParametricTableau,
        path: &mut Path,
    ) -> Limited<Option<Violation>> {
        for (index, row) in tableau.unknowns.iter().enumerate().skip(self.columns) {
            let differs = !store.zero(self.system.fraction(&row.constant).0);
            if !path.meets(store, !differs)? {
                continue;
            }
            let side = |sign: Int| {
                let mut moved = copy(tableau);
                moved.unknowns.remove(index);
                moved.constraints.push(ParametricRow {
                    constant: row.constant.scaled(&sign).plus(-&row.denominator),
                    coefficients: row.coefficients.iter().map(|number| number * &sign).collect(),
                    denominator: row.denominator.clone(),
                });
                moved
            };
            let condition = if path.meets(store, differs)? { differs } else { Prop::FALSE };
            return Ok(Some(Violation { condition, moves: vec![side(Int::ONE), side(Int::MINUS_ONE)] }));
        }
        Ok(None)
    }
}

fn copy(tableau: &ParametricTableau) -> ParametricTableau {
    ParametricTableau { unknowns: tableau.unknowns.clone(), constraints: tableau.constraints.clone() }
}

fn can_rise(row: &ParametricRow) -> bool {
    row.coefficients.iter().any(Int::is_positive)
}

/// The tableau after the pivot that raises `row` to zero, if there is one.
fn repaired(
    store: &Store,
    tableau: &ParametricTableau,
    row: &ParametricRow,
) -> Limited<Vec<ParametricTableau>> {
    if !can_rise(row) {
        return Ok(Vec::new());
    }
    let mut moved = copy(tableau);
    moved.repair(store, row)?;
    Ok(vec![moved])
}

/// Whether `row` is a positive multiple of the first unknown, but for its constant.
fn rises_with(row: &ParametricRow, tableau: &ParametricTableau) -> bool {
    let pairs = || row.coefficients.iter().zip(&tableau.unknowns[0].coefficients);
    pairs()
        .find(|(_, first)| !first.is_zero())
        .is_some_and(|(own, first)| own.is_positive() && pairs().all(|(a, b)| a * first == b * own))
}
