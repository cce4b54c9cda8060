//! The vertices of a parametric polytope, and the regions of the parameters in which they stay the same.
//!
//! Row `j` is relaxed by `εʲ⁺¹`, for an infinitesimal `ε`. That adds no integer point, and makes the
//! polytope simple: each vertex lies on just `d` rows, its basis, so no cone needs a triangulation.
//!
//! The solver names parameters at which the polytope has a point and that no chamber covers yet. Pivots
//! along the edges find all the vertices there, and the chamber is where these all stay feasible. So the
//! cost follows the vertices and chambers that exist, and not the number of bases.

use crate::analysis::parametric::{ParameterContext, Polyhedron};
use crate::linear::lexicographic::{ParametricRow, ParametricTableau};
use crate::logic::{Evaluator, Limited, Linear, Map, Prop, Set, Store};
use crate::number::Int;
use crate::simplify::in_context;

#[derive(Clone)]
pub(super) struct Vertex {
    /// The row whose slack each column is.
    pub basis: Vec<usize>,
    /// The magnitude of the determinant of those rows.
    pub index: Int,
    pub tableau: ParametricTableau,
}

pub(super) struct Chamber {
    pub region: Prop,
    /// The region with its boundary. The vertices give the right count there too.
    closure: Prop,
    sample: Evaluator,
    /// Positions in [`Decomposition::vertices`].
    pub vertices: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Decomposition {
    /// By their sorted bases.
    pub vertices: Map<Vec<usize>, Vertex>,
    /// Disjoint. In the rest of the context there is no integer point.
    pub chambers: Vec<Chamber>,
}

impl Decomposition {
    /// `None` if the polyhedron is unbounded.
    pub fn of(
        store: &mut Store,
        context: &mut ParameterContext,
        polyhedron: &Polyhedron,
    ) -> Limited<Option<Decomposition>> {
        let Some(mut start) = Vertex::any(store, polyhedron)? else { return Ok(None) };
        let mut found = Decomposition::default();
        let rows = polyhedron.formula(store);
        let mut uncovered = vec![rows];
        while let Some(sample) = context.sample(store, &uncovered)? {
            let mut sample = sample.clone();
            start.make_feasible(store, &mut sample)?;
            let Some(vertices) = found.walk(store, &start, &mut sample)? else { return Ok(None) };
            let [region, closure] = found.conditions(store, &vertices)?;
            uncovered.push(!region);
            found.chambers.push(Chamber { region, closure, sample, vertices });
        }
        context.within(&[rows], |context| found.absorb_boundaries(store, context))?;
        Ok(Some(found))
    }

    /// All vertices at `point`, or `None` if an edge never ends.
    fn walk(&mut self, store: &Store, start: &Vertex, point: &mut Evaluator) -> Limited<Option<Vec<usize>>> {
        let first = self.vertices.insert_full(sorted(start.basis.clone()), start.clone()).0;
        let mut reached = Set::from_iter([first]);
        let mut next = 0;
        while let Some(&at) = reached.get_index(next) {
            next += 1;
            let rows = &self.vertices[at].tableau.constraints;
            store.tick(rows.len() * (4 + 2 * start.basis.len()))?;
            let values: Vec<Int> = rows.iter().map(|row| point.value(store, &row.constant)).collect();
            for column in 0..start.basis.len() {
                let vertex = &self.vertices[at];
                let Some(row) = vertex.blocking_row(column, &values) else { return Ok(None) };
                let mut basis = vertex.basis.clone();
                basis[column] = row;
                let basis = sorted(basis);
                reached.insert(match self.vertices.get_index_of(&basis) {
                    Some(known) => known,
                    None => {
                        let mut neighbour = vertex.clone();
                        neighbour.exchange(store, row, column)?;
                        store.budget().fits(self.vertices.len() * neighbour.tableau.bytes())?;
                        self.vertices.insert_full(basis, neighbour).0
                    }
                });
            }
        }
        Ok(Some(reached.into_iter().collect()))
    }

    /// Where the vertices are feasible with the relaxation, and where they are without.
    fn conditions(&self, store: &mut Store, vertices: &[usize]) -> Limited<[Prop; 2]> {
        let mut walls = Set::default();
        for vertex in vertices.iter().map(|&at| &self.vertices[at]) {
            store.tick(4 * vertex.tableau.constraints.len())?;
            let rows =
                vertex.tableau.constraints.iter().enumerate().filter(|(_, row)| !row.constant.is_constant());
            walls.extend(rows.map(|(at, row)| (&row.constant, vertex.is_relaxed_below(at))));
        }
        let mut sides = [Vec::new(), Vec::new()];
        for (slack, is_strict) in walls {
            store.tick(30)?;
            sides[0].push(store.non_positive((-slack).plus(i64::from(is_strict))));
            sides[1].push(store.non_positive(-slack));
        }
        let [region, closure] = sides.map(|side| store.and(side));
        Ok([in_context(store, region)?, closure])
    }

    /// The relaxation makes slivers on the boundaries between chambers. Each joins a neighbour.
    fn absorb_boundaries(&mut self, store: &mut Store, context: &mut ParameterContext) -> Limited<()> {
        for at in (0..self.chambers.len()).rev() {
            let mut sliver = self.chambers.remove(at);
            store.tick(10 * self.chambers.len())?;
            let mut host = None;
            for other in &mut self.chambers {
                if sliver.sample.holds(store, other.closure)
                    && !context.allows(store, &[sliver.region, !other.closure])?
                {
                    host = Some(other);
                    break;
                }
            }
            match host {
                Some(host) => {
                    let joined = store.and([sliver.region, host.closure]);
                    host.region = store.or([host.region, joined]);
                }
                None => self.chambers.insert(at, sliver),
            }
        }
        Ok(())
    }
}

fn sorted(mut basis: Vec<usize>) -> Vec<usize> {
    basis.sort_unstable();
    basis
}

impl Vertex {
    /// Some basis, feasible or not. There is none if the polyhedron contains a line.
    fn any(store: &Store, polyhedron: &Polyhedron) -> Limited<Option<Vertex>> {
        let over = |normal: &Linear, offset: &Linear| {
            ParametricRow::over(&polyhedron.unknowns, normal, offset.clone())
        };
        let tableau = ParametricTableau {
            unknowns: polyhedron
                .unknowns
                .iter()
                .map(|&x| over(&Linear::var(x), &Linear::default()))
                .collect(),
            constraints: polyhedron.rows.iter().map(|row| over(&row.normal, &row.offset)).collect(),
        };
        let mut vertex = Vertex { basis: vec![0; polyhedron.unknowns.len()], index: Int::ONE, tableau };
        for column in 0..vertex.basis.len() {
            let has_column = |row: &ParametricRow| !row.coefficients[column].is_zero();
            let Some(row) = vertex.tableau.constraints.iter().position(has_column) else { return Ok(None) };
            vertex.exchange(store, row, column)?;
        }
        Ok(Some(vertex))
    }

    fn exchange(&mut self, store: &Store, row: usize, column: usize) -> Limited<()> {
        let pivot = self.tableau.constraints[row].clone();
        self.index = (&self.index * pivot.coefficients[column].abs()).div_floor(&pivot.denominator);
        self.basis[column] = row;
        self.tableau.exchange(store, &pivot, column)
    }

    /// The coefficient of the relaxation of row `by` in the numerator of the slack of `row`.
    fn relaxation(&self, row: usize, by: usize) -> Int {
        let slack = &self.tableau.constraints[row];
        let own = if row == by { slack.denominator.clone() } else { Int::ZERO };
        let column = self.basis.iter().position(|&basic| basic == by);
        column.map_or(own.clone(), |column| own - &slack.coefficients[column])
    }

    /// Whether the relaxation makes the slack of `row` less.
    fn is_relaxed_below(&self, row: usize) -> bool {
        let first = (0..=row).map(|by| self.relaxation(row, by)).find(|shift| !shift.is_zero());
        first.is_some_and(|shift| shift.is_negative())
    }

    /// The row that ends the edge along `column`, given the numerators of the slacks.
    fn blocking_row(&self, column: usize, values: &[Int]) -> Option<usize> {
        let fall = |row: usize| -&self.tableau.constraints[row].coefficients[column];
        (0..values.len()).filter(|&row| fall(row).is_positive()).min_by(|&a, &b| {
            let compare = |of_a: &Int, of_b: &Int| (of_a * fall(b)).cmp(&(of_b * fall(a)));
            compare(&values[a], &values[b]).then_with(|| {
                let mut orders =
                    (0..values.len()).map(|by| compare(&self.relaxation(a, by), &self.relaxation(b, by)));
                orders.find(|order| order.is_ne()).expect("the relaxation leaves no ties")
            })
        })
    }

    /// Pivots by Bland's rule of least indices, which cannot cycle.
    fn make_feasible(&mut self, store: &Store, point: &mut Evaluator) -> Limited<()> {
        loop {
            let rows = &self.tableau.constraints;
            let is_violated = |&row: &usize| match point.value(store, &rows[row].constant).signum() {
                0 => self.is_relaxed_below(row),
                sign => sign < 0,
            };
            let Some(row) = (0..rows.len()).find(is_violated) else { return Ok(()) };
            let rising = (0..self.basis.len()).filter(|&column| rows[row].coefficients[column].is_positive());
            let column = rising.min_by_key(|&column| self.basis[column]).expect("the polytope has a point");
            self.exchange(store, row, column)?;
        }
    }
}
