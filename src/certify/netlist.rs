//! Formulas as the checker sees them: conjunctions, negations and `exists` over atoms `sum ≤ 0`.
//!
//! Invariant: two terms are one object here exactly if they are in the checker. So the normal forms
//! are those of the format, and not one more. A `div` or an `ite` term is a plain variable of the
//! store, whose meaning is known only here.

use std::ops::Not;

use crate::logic::{Linear, Memo, Seen, Set, Sort, Store, Var};
use crate::number::Int;

/// A cell's index, and in the lowest bit whether it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Wire(u32);

impl Wire {
    pub const TRUE: Wire = Wire(0);
    pub const FALSE: Wire = Wire(1);

    pub fn constant(value: bool) -> Wire {
        Wire::TRUE.negate_if(!value)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn positive(self) -> Wire {
        Wire(self.0 & !1)
    }

    pub fn negate_if(self, condition: bool) -> Wire {
        Wire(self.0 ^ u32::from(condition))
    }

    fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

impl Not for Wire {
    type Output = Wire;
    fn not(self) -> Wire {
        self.negate_if(true)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Input(Var),
    /// The coefficients are coprime, and the first is positive.
    AtMostZero(Linear),
    /// Sorted. Only `true` has fewer than two operands.
    And(Box<[Wire]>),
    Exists(Box<[Var]>, Wire),
}

/// What an integer that is not a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Denotation {
    Div(Linear, Int),
    Ite(Wire, Linear, Linear),
}

/// A term of either sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Signal {
    Int(Linear),
    Bool(Wire),
}

/// An element of the graph. Wires appear without their negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Element {
    Wire(Wire),
    Var(Var),
}

pub(super) struct Netlist {
    cells: Set<Cell>,
    meanings: Memo<Var, Denotation>,
    named: Memo<Denotation, Var>,
    /// What has a quantifier in it.
    quantified: Seen<Element>,
    /// The variables of the claim, in the checker's order.
    pub claimed: Vec<Var>,
}

impl Default for Netlist {
    fn default() -> Netlist {
        Netlist {
            cells: Set::from_iter([Cell::And(Box::default())]),
            meanings: Memo::default(),
            named: Memo::default(),
            quantified: Seen::default(),
            claimed: Vec::new(),
        }
    }
}

/// Bytes of a cell with its share of the tables, for the memory cap.
const CELL_BYTES: usize = 250;

impl Netlist {
    pub fn cell(&self, wire: Wire) -> &Cell {
        &self.cells[wire.index()]
    }

    pub fn meaning(&self, var: Var) -> Option<&Denotation> {
        self.meanings.get(&var)
    }

    pub fn is_quantified(&self, element: Element) -> bool {
        self.quantified.contains(&element)
    }

    pub fn is_block(&self, wire: Wire) -> bool {
        matches!(self.cell(wire), Cell::Exists(..))
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * CELL_BYTES
    }

    /// What lies directly below `element`.
    pub fn parts(&self, element: Element) -> Vec<Element> {
        let wire = |wire: &Wire| Element::Wire(wire.positive());
        match element {
            Element::Wire(above) => match self.cell(above) {
                Cell::Input(var) => vec![Element::Var(*var)],
                Cell::AtMostZero(sum) => sum.vars().map(Element::Var).collect(),
                Cell::And(operands) => operands.iter().map(wire).collect(),
                Cell::Exists(_, body) => vec![wire(body)],
            },
            Element::Var(var) => match self.meaning(var) {
                None => Vec::new(),
                Some(Denotation::Div(dividend, _)) => dividend.vars().map(Element::Var).collect(),
                Some(Denotation::Ite(condition, first, second)) => {
                    first.vars().chain(second.vars()).map(Element::Var).chain([wire(condition)]).collect()
                }
            },
        }
    }

    fn intern(&mut self, cell: Cell) -> Wire {
        let is_block = matches!(cell, Cell::Exists(..));
        let (index, is_new) = self.cells.insert_full(cell);
        let wire = Wire(u32::try_from(index << 1).expect("memory runs out long before indices do"));
        if is_block {
            self.quantified.insert(Element::Wire(wire));
        } else if is_new {
            self.inherit_quantifier(Element::Wire(wire));
        }
        wire
    }

    fn name(&mut self, store: &mut Store, meaning: Denotation) -> Linear {
        if let Some(&var) = self.named.get(&meaning) {
            return Linear::var(var);
        }
        let var = store.fresh_var(None, Sort::Int);
        self.named.insert(meaning.clone(), var);
        self.meanings.insert(var, meaning);
        self.inherit_quantifier(Element::Var(var));
        Linear::var(var)
    }

    fn inherit_quantifier(&mut self, element: Element) {
        if !self.quantified.is_empty() && self.parts(element).iter().any(|&part| self.is_quantified(part)) {
            self.quantified.insert(element);
        }
    }

    pub fn input(&mut self, var: Var) -> Wire {
        self.intern(Cell::Input(var))
    }

    pub fn variable(&mut self, store: &Store, var: Var) -> Signal {
        match store.sort(var) {
            Sort::Int => Signal::Int(Linear::var(var)),
            Sort::Bool => Signal::Bool(self.input(var)),
        }
    }

    /// SMT-LIB's `div`, for any divisor but zero.
    pub fn div(&mut self, store: &mut Store, dividend: &Linear, divisor: &Int) -> Linear {
        let floor = match dividend.as_constant() {
            Some(number) => Linear::constant(number.div_floor(&divisor.abs())),
            None if divisor.is_unit() => dividend.clone(),
            None => self.name(store, Denotation::Div(dividend.clone(), divisor.abs())),
        };
        if divisor.is_negative() { -floor } else { floor }
    }

    pub fn modulo(&mut self, store: &mut Store, dividend: &Linear, divisor: &Int) -> Linear {
        dividend.add_scaled(&-divisor, &self.div(store, dividend, divisor))
    }

    pub fn ite(&mut self, store: &mut Store, condition: Wire, first: Linear, second: Linear) -> Linear {
        if condition.is_negated() {
            self.ite(store, !condition, second, first)
        } else if condition == Wire::TRUE || first == second {
            first
        } else {
            self.name(store, Denotation::Ite(condition, first, second))
        }
    }

    pub fn at_most_zero(&mut self, sum: Linear) -> Wire {
        match sum.as_constant() {
            Some(number) => Wire::constant(!number.is_positive()),
            None if sum.leads_negative() => !self.at_most_zero((-sum).plus(1)),
            None => self.intern(Cell::AtMostZero(sum.tightened())),
        }
    }

    pub fn zero(&mut self, sum: Linear) -> Wire {
        let sides = [self.at_most_zero(-&sum), self.at_most_zero(sum)];
        self.and(sides)
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Wire>) -> Wire {
        let mut operands: Vec<Wire> = operands.into_iter().filter(|&wire| wire != Wire::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => Wire::TRUE,
            [only] => only,
            [Wire::FALSE, ..] => Wire::FALSE,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Wire::FALSE,
            _ => self.intern(Cell::And(operands.into())),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Wire>) -> Wire {
        !self.and(operands.into_iter().map(Wire::not))
    }

    /// The Boolean `ite`.
    pub fn branch(&mut self, condition: Wire, first: Wire, second: Wire) -> Wire {
        let cases = [self.or([!condition, first]), self.or([condition, second])];
        self.and(cases)
    }

    pub fn exists(&mut self, vars: &[Var], body: Wire) -> Wire {
        if vars.is_empty() || body.positive() == Wire::TRUE {
            body
        } else {
            self.intern(Cell::Exists(vars.into(), body))
        }
    }

    /// The formula that the rule `define` gives, unless `var` is a plain variable.
    pub fn definition(&mut self, var: Var) -> Option<Wire> {
        let itself = Linear::var(var);
        Some(match self.meaning(var)?.clone() {
            Denotation::Div(dividend, divisor) => {
                let remainder = dividend.add_scaled(&-&divisor, &itself);
                let bounds =
                    [self.at_most_zero(-&remainder), self.at_most_zero(remainder.plus(Int::ONE - divisor))];
                self.and(bounds)
            }
            Denotation::Ite(condition, first, second) => {
                let (first, second) = (self.zero(&itself - &first), self.zero(&itself - &second));
                self.branch(condition, first, second)
            }
        })
    }

    /// The sum that is at most zero exactly if `wire`, an atom or its negation, holds.
    pub fn inequality(&self, wire: Wire) -> Option<Linear> {
        let Cell::AtMostZero(sum) = self.cell(wire) else { return None };
        Some(if wire.is_negated() { (-sum).plus(1) } else { sum.clone() })
    }

    /// The operands of a conjunction that is not negated.
    pub fn operands(&self, wire: Wire) -> Option<&[Wire]> {
        match self.cell(wire) {
            Cell::And(operands) if !wire.is_negated() => Some(operands),
            _ => None,
        }
    }

    /// The leaves of nested conjunctions, each once.
    pub fn conjuncts(&self, formula: Wire) -> Vec<Wire> {
        let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![formula], Seen::default());
        while let Some(next) = pending.pop() {
            match self.operands(next) {
                _ if !seen.insert(next) => {}
                Some(operands) => pending.extend(operands.iter().rev()),
                None => leaves.push(next),
            }
        }
        leaves
    }

    /// The sum that is zero exactly if both wires hold, if they are the two sides of an equation.
    pub fn as_equation(&self, first: Wire, second: Wire) -> Option<Linear> {
        let (Cell::AtMostZero(one), Cell::AtMostZero(other)) = (self.cell(first), self.cell(second)) else {
            return None;
        };
        let (upper, lower) = if second.is_negated() { (one, other) } else { (other, one) };
        let meet = first.is_negated() != second.is_negated() && lower.constant == &upper.constant + 1;
        (meet && lower.terms() == upper.terms()).then(|| upper.clone())
    }

    /// The arguments of `branch`, if the two wires are the cases that it makes.
    pub fn as_branch(&self, first: Wire, second: Wire) -> Option<[Wire; 3]> {
        let (&[a, b], &[c, d]) = (self.operands(!first)?, self.operands(!second)?) else { return None };
        let pairings = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
        let [condition, then, _, otherwise] = pairings.into_iter().find(|wires| wires[0] == !wires[2])?;
        Some([condition, !then, !otherwise])
    }
}
