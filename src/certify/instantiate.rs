//! Substitution in a netlist, with the very result that the checker's has.

use super::bridge::translated;
use super::netlist::{Cell, Denotation, Netlist, Signal, Wire};
use crate::logic::{Limited, Linear, Memo, Store, Var, deep};

/// Blocks, each with a formula without quantifiers that has been proved equivalent.
pub(super) type Replacements = Memo<Wire, Wire>;

/// Puts values for variables, and their equivalents for replaced blocks. A value may mention other
/// variables that have values, if no cycle arises: those are put in too.
pub(super) struct Instantiation<'a> {
    store: &'a mut Store,
    netlist: &'a mut Netlist,
    replacements: &'a Replacements,
    values: &'a Memo<Var, Signal>,
    wires: Memo<Wire, Wire>,
    integers: Memo<Var, Linear>,
}

impl<'a> Instantiation<'a> {
    pub fn new(
        store: &'a mut Store,
        netlist: &'a mut Netlist,
        replacements: &'a Replacements,
        values: &'a Memo<Var, Signal>,
    ) -> Instantiation<'a> {
        Instantiation {
            store,
            netlist,
            replacements,
            values,
            wires: Memo::default(),
            integers: Memo::default(),
        }
    }

    pub fn variable(&mut self, var: Var) -> Limited<Signal> {
        Ok(match self.netlist.variable(self.store, var) {
            Signal::Int(sum) => Signal::Int(self.sum(&sum)?),
            Signal::Bool(wire) => Signal::Bool(self.wire(wire)?),
        })
    }

    pub fn wire(&mut self, wire: Wire) -> Limited<Wire> {
        let image = match self.wires.get(&wire.positive()) {
            Some(&image) => image,
            None => {
                let image = deep(|| self.cell(wire.positive()))?;
                self.wires.insert(wire.positive(), image);
                image
            }
        };
        Ok(image.negate_if(wire.is_negated()))
    }

    fn cell(&mut self, wire: Wire) -> Limited<Wire> {
        self.store.tick(8)?;
        Ok(match self.netlist.cell(wire).clone() {
            Cell::Input(var) => match self.values.get(&var) {
                Some(Signal::Bool(value)) => self.wire(*value)?,
                _ => wire,
            },
            Cell::AtMostZero(sum) => {
                let sum = self.sum(&sum)?;
                self.netlist.at_most_zero(sum)
            }
            Cell::And(operands) => {
                let mut images = Vec::with_capacity(operands.len());
                for operand in operands {
                    match self.wire(operand)? {
                        Wire::FALSE => return Ok(Wire::FALSE),
                        image => images.push(image),
                    }
                }
                self.netlist.and(images)
            }
            Cell::Exists(vars, body) => match self.replacements.get(&wire) {
                Some(&equivalent) => self.wire(equivalent)?,
                None => {
                    let body = self.wire(body)?;
                    self.netlist.exists(&vars, body)
                }
            },
        })
    }

    fn sum(&mut self, sum: &Linear) -> Limited<Linear> {
        for var in sum.vars() {
            if !self.integers.contains_key(&var) {
                let image = deep(|| self.integer(var))?;
                self.integers.insert(var, image);
            }
        }
        translated(self.store, sum, &self.integers)
    }

    fn integer(&mut self, var: Var) -> Limited<Linear> {
        Ok(match (self.values.get(&var), self.netlist.meaning(var).cloned()) {
            (Some(Signal::Int(value)), _) => self.sum(value)?,
            (_, None) => Linear::var(var),
            (_, Some(Denotation::Div(dividend, divisor))) => {
                let dividend = self.sum(&dividend)?;
                self.netlist.div(self.store, &dividend, &divisor)
            }
            (_, Some(Denotation::Ite(condition, first, second))) => match self.wire(condition)? {
                Wire::TRUE => self.sum(&first)?,
                Wire::FALSE => self.sum(&second)?,
                condition => {
                    let (first, second) = (self.sum(&first)?, self.sum(&second)?);
                    self.netlist.ite(self.store, condition, first, second)
                }
            },
        })
    }
}
