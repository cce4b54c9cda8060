//! Translates between a netlist and the store, which share their plain variables.
//!
//! The store normalises silently, so a round trip may give another formula. Nothing is taken from it
//! but proposals, and a mistake here could lose a proof but not make a wrong one.

use super::netlist::{Cell, Denotation, Netlist, Wire};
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
    pub fn export(&mut self, store: &mut Store, netlist: &Netlist, wire: Wire) -> Limited<Prop> {
        let formula = match self.exported.get(&wire.positive()) {
            Some(&formula) => formula,
            None => {
                let formula = deep(|| self.export_cell(store, netlist, netlist.cell(wire)))?;
                self.exported.insert(wire.positive(), formula);
                formula
            }
        };
        Ok(formula.negate_if(wire.is_negated()))
    }

    fn export_cell(&mut self, store: &mut Store, netlist: &Netlist, cell: &Cell) -> Limited<Prop> {
        store.tick(8)?;
        Ok(match cell {
            Cell::Input(var) => store.boolean(*var),
            Cell::Exists(..) => {
                let stand_in = store.fresh_var(None, Sort::Bool);
                store.boolean(stand_in)
            }
            Cell::AtMostZero(sum) => {
                let sum = self.export_sum(store, netlist, sum)?;
                store.non_positive(sum)
            }
            // The engine finds definitions and cases in equations and `ite`s, not in their halves.
            Cell::And(operands) => match operands[..] {
                [first, second] if let Some(sum) = netlist.as_equation(first, second) => {
                    let sum = self.export_sum(store, netlist, &sum)?;
                    store.zero(sum)
                }
                [first, second] if let Some(parts) = netlist.as_branch(first, second) => {
                    let parts = self.export_all(store, netlist, &parts)?;
                    store.ite(parts[0], parts[1], parts[2])
                }
                _ => {
                    let operands = self.export_all(store, netlist, operands)?;
                    store.and(operands)
                }
            },
        })
    }

    pub fn export_all(&mut self, store: &mut Store, netlist: &Netlist, wires: &[Wire]) -> Limited<Vec<Prop>> {
        wires.iter().map(|&wire| self.export(store, netlist, wire)).collect()
    }

    fn export_sum(&mut self, store: &mut Store, netlist: &Netlist, sum: &Linear) -> Limited<Linear> {
        for var in sum.vars() {
            let image = match netlist.meaning(var).filter(|_| !self.exported_terms.contains_key(&var)) {
                None => continue,
                Some(Denotation::Div(dividend, divisor)) => {
                    let dividend = deep(|| self.export_sum(store, netlist, dividend))?;
                    store.floor(&dividend, divisor)
                }
                Some(Denotation::Ite(condition, first, second)) => deep(|| -> Limited<Linear> {
                    let condition = self.export(store, netlist, *condition)?;
                    let first = self.export_sum(store, netlist, first)?;
                    let second = self.export_sum(store, netlist, second)?;
                    Ok(store.ite_term(condition, first, second))
                })?,
            };
            self.exported_terms.insert(var, image);
        }
        translated(store, sum, &self.exported_terms)
    }

    /// A formula of the store, which has no quantifier and no stand-in for a block.
    pub fn import(&mut self, store: &mut Store, netlist: &mut Netlist, formula: Prop) -> Limited<Wire> {
        let wire = match self.imported.get(&formula.positive()) {
            Some(&wire) => wire,
            None => {
                let wire = deep(|| self.import_node(store, netlist, &store.node(formula).clone()))?;
                self.imported.insert(formula.positive(), wire);
                wire
            }
        };
        Ok(wire.negate_if(formula.is_negated()))
    }

    fn import_node(&mut self, store: &mut Store, netlist: &mut Netlist, node: &Node) -> Limited<Wire> {
        store.tick(8)?;
        let parts = node.operands().iter().map(|&operand| self.import(store, netlist, operand));
        let parts = parts.collect::<Limited<Vec<Wire>>>()?;
        let form = node.form().map(|form| store.form(form).clone()).unwrap_or_default();
        let sum = self.import_sum(store, netlist, &form)?;
        Ok(match node {
            Node::True => Wire::TRUE,
            Node::Bool(var) => netlist.input(*var),
            Node::AtMost(_, bound) => netlist.at_most_zero(sum.plus(-bound)),
            Node::Equals(_, value) => netlist.zero(sum.plus(-value)),
            Node::Congruent { modulus, residue, .. } => {
                let remainder = netlist.modulo(store, &sum, modulus);
                netlist.zero(remainder.plus(-residue))
            }
            Node::And(_) => netlist.and(parts),
            Node::Iff(_) => netlist.branch(parts[0], parts[1], !parts[1]),
            Node::Ite(_) => netlist.branch(parts[0], parts[1], parts[2]),
            Node::Exists(..) => unreachable!("the oracles propose nothing with a quantifier"),
        })
    }

    pub fn import_sum(&mut self, store: &mut Store, netlist: &mut Netlist, sum: &Linear) -> Limited<Linear> {
        for var in sum.vars() {
            if self.imported_terms.contains_key(&var) {
                continue;
            }
            let image = match store.kind(var).clone() {
                VarKind::Plain(_) => continue,
                VarKind::Floor(dividend, divisor) => {
                    let dividend = deep(|| self.import_sum(store, netlist, &dividend))?;
                    netlist.div(store, &dividend, &divisor)
                }
                VarKind::Ite(condition, first, second) => deep(|| -> Limited<Linear> {
                    let condition = self.import(store, netlist, condition)?;
                    let first = self.import_sum(store, netlist, &first)?;
                    let second = self.import_sum(store, netlist, &second)?;
                    Ok(netlist.ite(store, condition, first, second))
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
