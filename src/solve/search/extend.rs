//! Atoms and lemmas that a hard question gets beyond its own.
//!
//! Clause learning can only speak of the atoms that exist. Through a chain of case splits it then
//! learns a clause for each path, where a bound on each link would cover them all.

use super::circuit::Circuit;
use crate::logic::{Limited, Map, Memo, Store};
use crate::number::Int;
use crate::solve::boolean::{Conflict, Lit};
use crate::solve::simplex::{Side, SimplexVar};
use crate::tuning::tuning;

/// Literals that bound one sum from above, by ascending bound.
type BoundAtoms = Vec<(Int, Lit)>;

impl Circuit {
    /// Gives each variable of a short range an atom for every bound in it. A derived bound is then a
    /// literal that conflicts can name, as in the lazy clause generation of Ohrimenko, Stuckey and Codish.
    pub fn add_bound_atoms(&mut self, store: &Store) -> Limited<()> {
        for variable in self.arithmetic.simplex.unknowns() {
            self.pay(store, 1)?;
            let simplex = &self.arithmetic.simplex;
            if let [Some(lower), Some(upper)] = Side::BOTH.map(|side| simplex.bound(variable, side))
                && simplex.is_variable(variable)
                && let Some(width) = (&upper.value - &lower.value).to_i64()
                && width <= tuning().solve.widest_named_range
            {
                let least = lower.value.clone();
                for step in 0..width {
                    self.sat.work += 8;
                    self.at_most(variable, &least + step);
                }
            }
        }
        Ok(())
    }

    /// Adds `x - y ≤ a ∧ y - z ≤ b → x - z ≤ c`, for the least `c ≥ a + b` that has an atom. The simplex
    /// method would see this only as a conflict. Triangles of sums before `first_new` have had their turn.
    pub fn add_transitivity(&mut self, store: &Store, first_new: usize) -> Limited<Result<(), Conflict>> {
        // For each `x` and `y`, the atoms `x - y ≤ a` by ascending `a`, and the sum that they are on.
        let mut edges: Memo<[SimplexVar; 2], (SimplexVar, BoundAtoms)> = Memo::default();
        let mut neighbours: Map<SimplexVar, Vec<SimplexVar>> = Map::default();
        for sum in self.arithmetic.simplex.unknowns() {
            self.pay(store, 2)?;
            let [(x, Int::Small(1)), (y, Int::Small(-1))] = *self.arithmetic.simplex.definition(sum) else {
                continue;
            };
            let forward: BoundAtoms = self.arithmetic.upper_bound_atoms(sum).collect();
            let backward = forward.iter().rev().map(|(bound, lit)| (-bound - 1, !*lit)).collect();
            for (from, to, atoms) in [(x, y, forward), (y, x, backward)] {
                edges.insert([from, to], (sum, atoms));
                neighbours.entry(from).or_default().push(to);
            }
        }
        let mut room = tuning().solve.transitivity_lemmas_per_gate * self.gates.len();
        for (&y, around) in &neighbours {
            for (&x, &z) in around.iter().flat_map(|x| around.iter().map(move |z| (x, z))) {
                self.pay(store, 1)?;
                if room == 0 {
                    return Ok(Ok(()));
                }
                let Some((third, conclusions)) = edges.get(&[x, z]) else {
                    room -= 1;
                    continue;
                };
                let ((first, left), (second, right)) = (&edges[&[x, y]], &edges[&[y, z]]);
                if first.max(second).max(third).index() < first_new {
                    continue;
                }
                for ((a, one), (b, other)) in
                    left.iter().flat_map(|a| right.iter().map(move |b| (a, b))).take(room)
                {
                    room -= 1;
                    let least = conclusions.partition_point(|(c, _)| *c < a + b);
                    if let Some((_, conclusion)) = conclusions.get(least)
                        && let Err(conflict) = self.sat.add_clause(&[!*one, !*other, *conclusion])
                    {
                        return Ok(Err(conflict));
                    }
                }
            }
        }
        Ok(Ok(()))
    }
}
