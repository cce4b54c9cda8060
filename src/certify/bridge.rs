//! Translates between a circuit and the store, which share their plain variables.
//!
//! The store normalises silently, so a round trip may give another formula. Nothing is taken from it
//! but proposals, and a mistake here could lose a proof but not make a wrong one.

use super::circuit::{Cell, Circuit, Meaning, Wire};
use crate::logic::{Limited, Linear, Memo, Node, Prop, Sort, Store, Var, VarKind, deep};

#[derive(Default)]
pub(super) struct Bridge {
    exported: Memo<Wire, Prop>,
    exported_terms: Memo<Var, Linear>,
    imported: Memo<Prop, Wire>,
    imported_terms: Memo<Var, Linear>,
}

impl Bridge {
    /// `wire` in the store. A block becomes a Boolean variable of its own.
    pub fn export(&mut self, store: &mut Store, circuit: &Circuit, wire: Wire) -> Limited<Prop> {
        let formula = match self.exported.get(&wire.positive()) {
            Some(&formula) => formula,
            None => {
                let formula = deep(|| self.export_cell(store, circuit, circuit.cell(wire)))?;
                self.exported.insert(wire.positive(), formula);
                formula
            }
        };
        Ok(formula.negate_if(wire.is_negated()))
    }

    fn export_cell(&mut self, store: &mut Store, circuit: &Circuit, cell: &Cell) -> Limited<Prop> {
        store.tick(8)?;
        Ok(match cell {
            Cell::Input(var) => store.boolean(*var),
            Cell::Exists(..) => {
                let stand_in = store.fresh_var(None, Sort::Bool);
                store.boolean(stand_in)
            }
            Cell::AtMostZero(sum) => {
                let sum = self.export_sum(store, circuit, sum)?;
                store.non_positive(sum)
            }
            // The engine finds definitions and cases in equations and `ite`s, not in their halves.
            Cell::And(operands) => match operands[..] {
                [first, second] if let Some(sum) = circuit.as_equation(first, second) => {
                    let sum = self.export_sum(store, circuit, &sum)?;
                    store.zero(sum)
                }
                [first, second] if let Some(parts) = circuit.as_branch(first, second) => {
                    let parts = self.export_all(store, circuit, &parts)?;
                    store.ite(parts[0], parts[1], parts[2])
                }
                _ => {
                    let operands = self.export_all(store, circuit, operands)?;
                    store.and(operands)
                }
            },
        })
    }

    pub fn export_all(&mut self, store: &mut Store, circuit: &Circuit, wires: &[Wire]) -> Limited<Vec<Prop>> {
        wires.iter().map(|&wire| self.export(store, circuit, wire)).collect()
    }

    fn export_sum(&mut self, store: &mut Store, circuit: &Circuit, sum: &Linear) -> Limited<Linear> {
        for var in sum.vars() {
            let image = match circuit.meaning(var).filter(|_| !self.exported_terms.contains_key(&var)) {
                None => continue,
                Some(Meaning::Div(dividend, divisor)) => {
                    let dividend = deep(|| self.export_sum(store, circuit, dividend))?;
                    store.floor(&dividend, divisor)
                }
                Some(Meaning::Ite(condition, first, second)) => deep(|| -> Limited<Linear> {
                    let condition = self.export(store, circuit, *condition)?;
                    let first = self.export_sum(store, circuit, first)?;
                    let second = self.export_sum(store, circuit, second)?;
                    Ok(store.ite_term(condition, first, second))
                })?,
            };
            self.exported_terms.insert(var, image);
        }
        translated(store, sum, &self.exported_terms)
    }

    /// A formula of the store, which has no quantifier and no stand-in for a block.
    pub fn import(&mut self, store: &mut Store, circuit: &mut Circuit, formula: Prop) -> Limited<Wire> {
        let wire = match self.imported.get(&formula.positive()) {
            Some(&wire) => wire,
            None => {
                let wire = deep(|| self.import_node(store, circuit, &store.node(formula).clone()))?;
                self.imported.insert(formula.positive(), wire);
                wire
            }
        };
        Ok(wire.negate_if(formula.is_negated()))
    }

    fn import_node(&mut self, store: &mut Store, circuit: &mut Circuit, node: &Node) -> Limited<Wire> {
        store.tick(8)?;
        let parts = node.operands().iter().map(|&operand| self.import(store, circuit, operand));
        let parts = parts.collect::<Limited<Vec<Wire>>>()?;
        let form = node.form().map(|form| store.form(form).clone()).unwrap_or_default();
        let sum = self.import_sum(store, circuit, &form)?;
        Ok(match node {
            Node::True => Wire::TRUE,
            Node::Bool(var) => circuit.input(*var),
            Node::AtMost(_, bound) => circuit.at_most_zero(sum.plus(-bound)),
            Node::Equals(_, value) => circuit.zero(sum.plus(-value)),
            Node::Congruent { modulus, residue, .. } => {
                let remainder = circuit.modulo(store, &sum, modulus);
                circuit.zero(remainder.plus(-residue))
            }
            Node::And(_) => circuit.and(parts),
            Node::Iff(_) => circuit.branch(parts[0], parts[1], !parts[1]),
            Node::Ite(_) => circuit.branch(parts[0], parts[1], parts[2]),
            Node::Exists(..) => unreachable!("the oracles propose nothing with a quantifier"),
        })
    }

    pub fn import_sum(&mut self, store: &mut Store, circuit: &mut Circuit, sum: &Linear) -> Limited<Linear> {
        for var in sum.vars() {
            if self.imported_terms.contains_key(&var) {
                continue;
            }
            let image = match store.kind(var).clone() {
                VarKind::Plain(_) => continue,
                VarKind::Floor(dividend, divisor) => {
                    let dividend = deep(|| self.import_sum(store, circuit, &dividend))?;
                    circuit.div(store, &dividend, &divisor)
                }
                VarKind::Ite(condition, first, second) => deep(|| -> Limited<Linear> {
                    let condition = self.import(store, circuit, condition)?;
                    let first = self.import_sum(store, circuit, &first)?;
                    let second = self.import_sum(store, circuit, &second)?;
                    Ok(circuit.ite(store, condition, first, second))
                })?,
            };
            self.imported_terms.insert(var, image);
        }
        translated(store, sum, &self.imported_terms)
    }
}

/// `sum`, with its image for each variable that has one.
pub(super) fn translated(store: &Store, sum: &Linear, images: &Memo<Var, Linear>) -> Limited<Linear> {
    let (mut terms, mut constant) = (Vec::new(), sum.constant.clone());
    for (var, factor) in sum.terms() {
        match images.get(var) {
            None => terms.push((*var, factor.clone())),
            Some(image) => {
                terms.extend(image.terms().iter().map(|(inner, coefficient)| (*inner, coefficient * factor)));
                constant += &image.constant * factor;
            }
        }
    }
    store.tick(terms.len())?;
    Ok(Linear::new(terms, constant))
}
