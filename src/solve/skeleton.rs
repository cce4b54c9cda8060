//! Decides any quantifier-free formula with a procedure for conjunctions.
//!
//! Clause learning sees only the Boolean skeleton, with a Boolean variable for each atom. The atoms
//! that one of its models needs go to the procedure, whose conflict comes back as a clause. All
//! arithmetic is thus the procedure's own. Floors and `ite` terms are named here, and not by the code that
//! elimination uses, so that `--verify` has a judge that shares none of it.

use super::Solver;
use super::conjunction::{Conjunction, Divisibility, Finding, Inequality, Origins};
use crate::linear::{Congruence, floor_bounds, nonzero_remainder_bounds};
use crate::logic::{Constraint, Evaluator, Form, Limited, Linear, Map, Memo, Model, Node, Prop, Rewriter};
use crate::logic::{Rule, Signature, Sort, Store, Var, VarKind, implicant};
use crate::number::Int;

/// Values under which `formula` holds, with `decide` for its conjunctions.
pub(super) fn satisfy_with(
    store: &mut Store,
    formula: Prop,
    decide: fn(&mut Store, Conjunction) -> Limited<Finding>,
) -> Limited<Option<Model>> {
    let mut abstraction = Rewriter::new(AtomNames::default(), Signature::ANYTHING);
    let mut parts = vec![abstraction.formula(store, formula)?];
    while let Some(definition) = abstraction.rule.definitions.pop() {
        parts.push(abstraction.formula(store, definition)?);
    }
    let (skeleton, mut atoms) = (store.and(parts), abstraction.rule);
    let mut solver = Solver::default();
    solver.assert(store, skeleton)?;
    for lemma in atoms.ordering_lemmas(store) {
        solver.assert(store, lemma)?;
    }
    while solver.check(store, &[])? {
        let mut truths = Evaluator::new(solver.model());
        let mut chosen = implicant(store, skeleton, &mut truths, None)?;
        chosen.retain(|literal| atoms.meanings.contains_key(&literal.positive()));
        let conjunction = atoms.conjunction(store, &chosen)?;
        match decide(store, conjunction)? {
            Finding::Solution(numbers) => {
                let value =
                    |var| if store.sort(var) == Sort::Int { &numbers } else { truths.model() }.get(var);
                return Ok(Some(
                    store.free_vars(formula)?.into_iter().map(|var| (var, value(var))).collect(),
                ));
            }
            Finding::Conflict(origins) => {
                let core = chosen.iter().enumerate().filter(|(number, _)| origins.contains(*number));
                let clause = store.or(core.map(|(_, &literal)| !literal));
                solver.assert(store, clause)?;
            }
        }
    }
    Ok(None)
}

/// Puts Boolean variables for inequalities and congruences. An equation is two inequalities.
#[derive(Default)]
struct AtomNames {
    /// The atom that each Boolean variable stands for.
    meanings: Map<Prop, Prop>,
    /// What the variables that stand for floors and `ite` terms mean. These are not abstracted yet.
    definitions: Vec<Prop>,
    /// For a negated congruence, a variable for its remainder.
    remainders: Memo<Prop, Var>,
}

impl Rule for AtomNames {
    fn formula(walk: &mut Rewriter<Self>, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        let node = store.node(formula).clone();
        let Some(form) = node.form() else { return Ok(None) };
        if store.signature(formula).meets(Signature::FLOOR | Signature::ITE) {
            let plain = walk.parts(store, formula)?;
            return walk.formula(store, plain).map(Some);
        }
        if let Node::Equals(_, value) = &node {
            let sides = [store.form_at_most(form, value), store.form_at_least(form, value)];
            let sides = [walk.formula(store, sides[0])?, walk.formula(store, sides[1])?];
            return Ok(Some(store.and(sides)));
        }
        let name = store.fresh_var(None, Sort::Bool);
        let name = store.boolean(name);
        walk.rule.meanings.insert(name, formula);
        Ok(Some(name))
    }

    fn var(walk: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        if store.is_plain(var) {
            return Ok(None);
        }
        let name = Linear::var(store.fresh_var(None, Sort::Int));
        let definition = match store.kind(var).clone() {
            VarKind::Plain(_) => unreachable!("handled above"),
            VarKind::Floor(dividend, divisor) => {
                let dividend = walk.term(store, &dividend)?;
                let sides = floor_bounds(&dividend, &divisor, &name).map(|side| store.non_positive(side));
                store.and(sides)
            }
            VarKind::Ite(condition, first, second) => {
                let (first, second) = (walk.term(store, &first)?, walk.term(store, &second)?);
                let (then, otherwise) = (store.equal(&name, &first), store.equal(&name, &second));
                store.ite(condition, then, otherwise)
            }
        };
        walk.rule.definitions.push(definition);
        Ok(Some(name))
    }
}

impl AtomNames {
    /// `t ≤ 3` implies `t ≤ 5`. Without these, each such pair would cost a call of the procedure.
    fn ordering_lemmas(&self, store: &mut Store) -> Vec<Prop> {
        let mut bounds: Vec<(Form, Int, Prop)> = Vec::new();
        for (&name, &atom) in &self.meanings {
            if let Node::AtMost(form, bound) = store.node(atom) {
                bounds.push((*form, bound.clone(), name));
            }
        }
        bounds.sort_unstable();
        let neighbours = bounds.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        neighbours.map(|pair| store.implies(pair[0].2, pair[1].2)).collect()
    }

    /// What the literals of the skeleton say, each numbered by its place.
    fn conjunction(&mut self, store: &mut Store, chosen: &[Prop]) -> Limited<Conjunction> {
        store.tick(8 * chosen.len())?;
        let mut conjunction = Conjunction::default();
        for (number, &name) in chosen.iter().enumerate() {
            let literal = self.meanings[&name.positive()].negate_if(name.is_negated());
            let origins = Origins::single(number);
            let congruence = match store.constraint(literal) {
                Some(Constraint::NonPositive(term)) => {
                    conjunction.inequalities.push(Inequality { term, origins });
                    continue;
                }
                Some(Constraint::Divisible(modulus, term)) => Congruence { modulus, term },
                Some(Constraint::Indivisible(modulus, term)) => {
                    let remainder =
                        self.remainders.entry(literal).or_insert_with(|| store.fresh_var(None, Sort::Int));
                    let remainder = Linear::var(*remainder);
                    for term in nonzero_remainder_bounds(&remainder, &modulus) {
                        conjunction.inequalities.push(Inequality { term, origins: origins.clone() });
                    }
                    Congruence { modulus, term: &term - &remainder }
                }
                _ => unreachable!("only inequalities and congruences are named"),
            };
            conjunction.divisibilities.push(Divisibility { congruence, origins });
        }
        Ok(conjunction)
    }
}
