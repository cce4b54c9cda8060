//! Translates formulas to gates and clauses, each once and for both polarities.
//!
//! Operands are translated before their gate is made, so a `Stop` leaves nothing half done.

use smallvec::SmallVec;

use super::arithmetic::Summands;
use super::circuit::{Circuit, Gate};
use crate::logic::{Limited, Linear, Memo, Node, Prop, Seen, Store, Var, VarKind, deep};
use crate::number::Int;
use crate::solve::boolean::Lit;
use crate::solve::simplex::{Side, SimplexVar};
use crate::tuning::tuning;

/// Seldom enough to cost nothing.
const GATES_PER_MEMORY_CHECK: usize = 64;

/// `variable = ⌊(terms + constant) / divisor⌋`
pub(super) struct NamedFloor {
    pub variable: SimplexVar,
    pub terms: Summands,
    pub constant: Int,
    pub divisor: Int,
}

/// What has been translated.
#[derive(Default)]
pub(super) struct Translation {
    pub formulas: Memo<Prop, Lit>,
    pub variables: Memo<Var, SimplexVar>,
    pub booleans: Vec<(Var, Lit)>,
    pub integers: Vec<(Var, SimplexVar)>,
    /// Inner ones first.
    pub quotients: Vec<NamedFloor>,
    /// The disjunctions that became part of a clause.
    spliced: Seen<Prop>,
    quotient_of: Memo<(Summands, Int, Int), SimplexVar>,
    /// The `ite` terms whose branches lie between constants.
    ranges: Memo<SimplexVar, [Int; 2]>,
}

impl Translation {
    pub fn encode(&mut self, circuit: &mut Circuit, store: &Store, formula: Prop) -> Limited<Lit> {
        let positive = formula.positive();
        let lit = match self.formulas.get(&positive) {
            Some(&lit) => lit,
            None => {
                let lit = deep(|| self.encode_node(circuit, store, store.node(positive)))?;
                self.formulas.insert(positive, lit);
                lit
            }
        };
        Ok(lit.negate_if(formula.is_negated()))
    }

    pub fn is_new_disjunction(&self, store: &Store, formula: Prop) -> bool {
        store.is_conjunction(!formula) && !self.formulas.contains_key(&!formula)
    }

    /// The literals of a disjunction. Nested ones are spliced in, each once, so sharing costs no more.
    pub fn clause(&mut self, circuit: &mut Circuit, store: &Store, disjunction: Prop) -> Limited<Vec<Lit>> {
        let cases = |formula: Prop| store.node(formula).operands().iter().rev().map(|&operand| !operand);
        let (mut clause, mut pending) = (Vec::new(), SmallVec::<[Prop; 8]>::from_iter(cases(disjunction)));
        while let Some(case) = pending.pop() {
            if self.is_new_disjunction(store, case) && self.spliced.insert(case) {
                circuit.pay(store, 2)?;
                pending.extend(cases(case));
            } else {
                clause.push(self.encode(circuit, store, case)?);
            }
        }
        Ok(clause)
    }

    fn encode_node(&mut self, circuit: &mut Circuit, store: &Store, node: &Node) -> Limited<Lit> {
        circuit.pay(store, 8)?;
        if circuit.gates.len().is_multiple_of(GATES_PER_MEMORY_CHECK) {
            circuit.check_memory(store)?;
        }
        Ok(match node {
            Node::True => Lit::TRUE,
            Node::Bool(var) => {
                let lit = circuit.add_gate(Gate::Input);
                self.booleans.push((*var, lit));
                lit
            }
            Node::AtMost(form, bound) => {
                let terms = self.terms(circuit, store, store.form(*form))?;
                circuit.sum_at_most(terms, bound)
            }
            Node::Equals(form, value) => {
                let terms = self.terms(circuit, store, store.form(*form))?;
                circuit.equals(terms, value)
            }
            Node::Congruent { form, modulus, residue } => {
                let mut terms = self.terms(circuit, store, store.form(*form))?;
                terms.push((self.quotient(circuit, &terms, &Int::ZERO, modulus), -modulus));
                circuit.equals(terms, residue)
            }
            Node::And(operands) => {
                let operands = operands.iter().map(|&operand| self.encode(circuit, store, operand));
                let operands = operands.collect::<Limited<_>>()?;
                circuit.conjunction(operands)
            }
            Node::Iff([left, right]) => {
                let (left, right) =
                    (self.encode(circuit, store, *left)?, self.encode(circuit, store, *right)?);
                circuit.choice([left, right, !right])
            }
            Node::Ite([condition, then, otherwise]) => {
                let condition = self.encode(circuit, store, *condition)?;
                let (then, otherwise) =
                    (self.encode(circuit, store, *then)?, self.encode(circuit, store, *otherwise)?);
                circuit.choice([condition, then, otherwise])
            }
            Node::Exists(..) => unreachable!("quantifiers are eliminated before solving"),
        })
    }

    /// The terms of `sum`, without its constant.
    fn terms(&mut self, circuit: &mut Circuit, store: &Store, sum: &Linear) -> Limited<Summands> {
        store.tick(2 * sum.terms().len())?;
        sum.terms()
            .iter()
            .map(|(var, factor)| Ok((self.variable(circuit, store, *var)?, factor.clone())))
            .collect()
    }

    fn variable(&mut self, circuit: &mut Circuit, store: &Store, var: Var) -> Limited<SimplexVar> {
        if let Some(&unknown) = self.variables.get(&var) {
            return Ok(unknown);
        }
        let unknown = match store.kind(var) {
            VarKind::Plain(_) => {
                let unknown = circuit.arithmetic.add_variable(None);
                self.integers.push((var, unknown));
                unknown
            }
            VarKind::Floor(dividend, divisor) => {
                let terms = deep(|| self.terms(circuit, store, dividend))?;
                self.quotient(circuit, &terms, &dividend.constant, divisor)
            }
            VarKind::Ite(condition, first, second) => {
                deep(|| self.selection(circuit, store, *condition, [first, second]))?
            }
        };
        self.variables.insert(var, unknown);
        Ok(unknown)
    }

    /// A variable `q` with the requirement `0 ≤ terms + constant - divisor·q < divisor`.
    fn quotient(
        &mut self,
        circuit: &mut Circuit,
        terms: &Summands,
        constant: &Int,
        divisor: &Int,
    ) -> SimplexVar {
        let key = (terms.clone(), constant.clone(), divisor.clone());
        if let Some(&variable) = self.quotient_of.get(&key) {
            return variable;
        }
        let requirement = circuit.add_gate(Gate::Input);
        let variable = circuit.arithmetic.add_variable(Some(requirement));
        let (remainder, side) =
            circuit.arithmetic.name(terms.iter().cloned().chain([(variable, -divisor)]).collect());
        let (low, high) = (-constant, divisor - constant - 1);
        let range = if side == Side::Upper { [low, high] } else { [-high, -low] };
        circuit.gates[requirement.var()] = Gate::Within(remainder, Box::new(range));
        let (terms, constant, divisor) = key.clone();
        self.quotients.push(NamedFloor { variable, terms, constant, divisor });
        self.quotient_of.insert(key, variable);
        variable
    }

    /// A variable `v` with the requirement `if condition then v = first else v = second`, and with
    /// the bounds that hold in both cases.
    fn selection(
        &mut self,
        circuit: &mut Circuit,
        store: &Store,
        condition: Prop,
        branches: [&Linear; 2],
    ) -> Limited<SimplexVar> {
        let condition = self.encode(circuit, store, condition)?;
        let (first, second) =
            (self.terms(circuit, store, branches[0])?, self.terms(circuit, store, branches[1])?);
        let ranges = [(&first, branches[0]), (&second, branches[1])]
            .map(|(terms, branch)| self.range(terms, &branch.constant));
        let requirement = circuit.add_gate(Gate::Input);
        let variable = circuit.arithmetic.add_variable(Some(requirement));
        let [then, otherwise] = [(first, branches[0]), (second, branches[1])].map(|(mut terms, branch)| {
            terms.push((variable, Int::MINUS_ONE));
            circuit.equals(terms, &-&branch.constant)
        });
        circuit.define(&[!condition, then]);
        circuit.define(&[condition, otherwise]);
        let choice = Gate::Ite([condition, then, otherwise]);
        let hull = match (ranges, &circuit.gates[then.var()], &circuit.gates[otherwise.var()]) {
            ([Some([low, high]), Some([other_low, other_high])], ..) => {
                let range = [low.min(other_low), high.max(other_high)];
                self.ranges.insert(variable, range.clone());
                Some(Gate::Within(variable, Box::new(range)))
            }
            (_, Gate::Equals(sum, one, _), Gate::Equals(same, other, _)) if sum == same => {
                Some(Gate::Within(*sum, Box::new([one.min(other).clone(), one.max(other).clone()])))
            }
            _ => None,
        };
        circuit.gates[requirement.var()] = match hull.filter(|_| tuning().solve.ite_ranges) {
            Some(hull) => Gate::And([choice, hull].into_iter().map(|part| circuit.add_gate(part)).collect()),
            None => choice,
        };
        Ok(variable)
    }

    /// Bounds on `terms + constant`, if its variables all have a range.
    fn range(&self, terms: &Summands, constant: &Int) -> Option<[Int; 2]> {
        let reach = |side: Side| {
            terms.iter().try_fold(constant.clone(), |sum, (variable, factor)| {
                Some(sum + factor * &self.ranges.get(variable)?[side.times(factor) as usize])
            })
        };
        Some([reach(Side::Lower)?, reach(Side::Upper)?])
    }
}
