//! Seeded formulas for tests, with a meaning that is computed without the store.

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Linear, Model, Prop, Sort, Store, Var};
use crate::number::Int;

/// Quantifiers range over `-BOX..=BOX`, so that brute force decides them.
pub(crate) const BOX: i64 = 3;

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Number(i64),
    Var(usize),
    Sum(Vec<(i64, Term)>),
    Div(Box<Term>, i64),
    Mod(Box<Term>, i64),
    Ite(Box<Tree>, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug)]
pub(crate) enum Tree {
    AtMost(Term, Term),
    Equal(Term, Term),
    Divides(i64, Term),
    Not(Box<Tree>),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    Iff(Box<Tree>, Box<Tree>),
    Ite(Box<Tree>, Box<Tree>, Box<Tree>),
    /// Binds the next variable, within the box.
    Exists(Box<Tree>),
}

pub(crate) struct Generator {
    pub rng: Rng,
    /// Whether some numbers lie near ±2^63.
    pub huge: bool,
    /// How many quantifiers may still be made.
    pub quantifiers: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator { rng: Rng::with_seed(seed), huge: false, quantifiers: 0 }
    }

    fn number(&mut self, reach: i64) -> i64 {
        match self.rng.u8(0..16) {
            0 if self.huge => i64::MAX - self.rng.i64(0..3),
            1 if self.huge => i64::MIN + self.rng.i64(0..3),
            _ => self.rng.i64(-reach..=reach),
        }
    }

    fn divisor(&mut self) -> i64 {
        Some(self.number(6)).filter(|&divisor| divisor != 0).unwrap_or(2)
    }

    pub fn term(&mut self, vars: usize, depth: u32) -> Term {
        match if depth == 0 { 0 } else { self.rng.u8(0..12) } {
            0..=3 => Term::Var(self.rng.usize(0..vars).max(self.rng.usize(0..vars))),
            4 => Term::Div(Box::new(self.term(vars, depth - 1)), self.divisor()),
            5 => Term::Mod(Box::new(self.term(vars, depth - 1)), self.divisor()),
            6 if self.rng.bool() => {
                let condition = Box::new(self.tree(vars, 0));
                Term::Ite(
                    condition,
                    Box::new(self.term(vars, depth - 1)),
                    Box::new(Term::Number(self.number(5))),
                )
            }
            _ => {
                let mut parts = vec![(1, Term::Number(self.number(6)))];
                parts.extend((0..self.rng.u8(1..3)).map(|_| (self.number(3), self.term(vars, depth - 1))));
                Term::Sum(parts)
            }
        }
    }

    pub fn tree(&mut self, vars: usize, depth: u32) -> Tree {
        if depth == 0 {
            let nesting = self.rng.u32(1..3);
            return match self.rng.u8(0..8) {
                0 => Tree::Divides(self.divisor(), self.term(vars, nesting)),
                1 | 2 => Tree::Equal(self.term(vars, nesting), self.term(vars, 0)),
                3 => Tree::AtMost(self.term(vars, 0), Term::Number(self.number(4))),
                _ => Tree::AtMost(self.term(vars, nesting), self.term(vars, 1)),
            };
        }
        if self.quantifiers > 0 && self.rng.bool() {
            self.quantifiers -= 1;
            let quantified = Tree::Exists(Box::new(self.tree(vars + 1, depth)));
            return if self.rng.bool() { Tree::Not(Box::new(quantified)) } else { quantified };
        }
        let (choice, width) = (self.rng.u8(0..10), self.rng.u8(2..4));
        let mut below = || {
            let depth = self.rng.u32(0..depth).max(self.rng.u32(0..depth));
            let tree = self.tree(vars, depth);
            if self.rng.u8(0..3) == 0 { Tree::Not(Box::new(tree)) } else { tree }
        };
        match choice {
            0 => Tree::Iff(Box::new(below()), Box::new(below())),
            1 => Tree::Ite(Box::new(below()), Box::new(below()), Box::new(below())),
            2..=4 => Tree::Or((0..width).map(|_| below()).collect()),
            _ => Tree::And((0..width).map(|_| below()).collect()),
        }
    }
}

impl Term {
    pub fn value(&self, point: &[i64]) -> BigInt {
        let remainder = |term: &Term, divisor: i64| term.value(point).mod_floor(&BigInt::from(divisor).abs());
        match self {
            Term::Number(n) => (*n).into(),
            Term::Var(index) => point[*index].into(),
            Term::Sum(parts) => parts.iter().map(|(factor, term)| term.value(point) * factor).sum(),
            Term::Div(term, divisor) => (term.value(point) - remainder(term, *divisor)) / divisor,
            Term::Mod(term, divisor) => remainder(term, *divisor),
            Term::Ite(condition, first, second) => {
                if condition.holds(point) { first } else { second }.value(point)
            }
        }
    }

    pub fn build(&self, store: &mut Store, vars: &[Var]) -> Linear {
        match self {
            Term::Number(n) => Linear::constant(*n),
            Term::Var(index) => Linear::var(vars[*index]),
            Term::Sum(parts) => parts.iter().fold(Linear::default(), |sum, (factor, term)| {
                sum.add_scaled(&Int::from(*factor), &term.build(store, vars))
            }),
            Term::Div(term, divisor) | Term::Mod(term, divisor) => {
                let operation = if matches!(self, Term::Div(..)) { Store::div } else { Store::modulo };
                let dividend = term.build(store, vars);
                operation(store, &dividend, &Int::from(*divisor))
            }
            Term::Ite(condition, first, second) => {
                let (first, second) = (first.build(store, vars), second.build(store, vars));
                let condition = condition.build(store, vars);
                store.ite_term(condition, first, second)
            }
        }
    }
}

impl Tree {
    pub fn holds(&self, point: &[i64]) -> bool {
        match self {
            Tree::AtMost(left, right) => left.value(point) <= right.value(point),
            Tree::Equal(left, right) => left.value(point) == right.value(point),
            Tree::Divides(modulus, term) => (term.value(point) % modulus).is_zero(),
            Tree::Not(tree) => !tree.holds(point),
            Tree::And(trees) => trees.iter().all(|tree| tree.holds(point)),
            Tree::Or(trees) => trees.iter().any(|tree| tree.holds(point)),
            Tree::Iff(left, right) => left.holds(point) == right.holds(point),
            Tree::Ite(condition, then, otherwise) => {
                if condition.holds(point) { then } else { otherwise }.holds(point)
            }
            Tree::Exists(body) => (-BOX..=BOX).any(|value| body.holds(&[point, &[value]].concat())),
        }
    }

    pub fn build(&self, store: &mut Store, vars: &[Var]) -> Prop {
        match self {
            Tree::AtMost(left, right) | Tree::Equal(left, right) => {
                let difference = &left.build(store, vars) - &right.build(store, vars);
                if matches!(self, Tree::Equal(..)) {
                    store.zero(difference)
                } else {
                    store.non_positive(difference)
                }
            }
            Tree::Divides(modulus, term) => {
                let term = term.build(store, vars);
                store.divisible(&Int::from(*modulus), term)
            }
            Tree::Not(tree) => !tree.build(store, vars),
            Tree::And(trees) | Tree::Or(trees) => {
                let operands: Vec<Prop> = trees.iter().map(|tree| tree.build(store, vars)).collect();
                if matches!(self, Tree::And(_)) { store.and(operands) } else { store.or(operands) }
            }
            Tree::Iff(left, right) => {
                let [left, right] = [left, right].map(|tree| tree.build(store, vars));
                store.iff(left, right)
            }
            Tree::Ite(condition, then, otherwise) => {
                let [condition, then, otherwise] =
                    [condition, then, otherwise].map(|tree| tree.build(store, vars));
                store.ite(condition, then, otherwise)
            }
            Tree::Exists(body) => {
                let var = store.fresh_var(None, Sort::Int);
                let parts = [within_box(store, &[var]), body.build(store, &[vars, &[var]].concat())];
                let body = store.and(parts);
                store.exists(&[var], body)
            }
        }
    }
}

/// The free variables `x0`, `x1`, ...
pub(crate) fn variables(store: &mut Store, count: usize) -> Vec<Var> {
    (0..count).map(|index| store.named_var(&format!("x{index}"), Sort::Int)).collect()
}

pub(crate) fn within_box(store: &mut Store, vars: &[Var]) -> Prop {
    let sides = vars.iter().flat_map(|&var| [Linear::var(var), -Linear::var(var)]);
    let bounds: Vec<Prop> = sides.map(|side| store.non_positive(side.plus(-BOX))).collect();
    store.and(bounds)
}

/// Every point with `count` coordinates in `-reach..=reach`.
pub(crate) fn points(count: usize, reach: i64) -> Vec<Vec<i64>> {
    (0..count).fold(vec![Vec::new()], |points, _| {
        points
            .iter()
            .flat_map(|point| (-reach..=reach).map(move |value| [point, &[value][..]].concat()))
            .collect()
    })
}

pub(crate) fn model_at(vars: &[Var], point: &[i64]) -> Model {
    vars.iter().zip(point).map(|(&var, &value)| (var, Int::from(value))).collect()
}

/// The seeds of a property test: many more in an optimised build.
pub(crate) fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..if cfg!(debug_assertions) { usual } else { 40 * usual }
}

thread_local!(static CUTTER: std::cell::RefCell<Option<fastrand::Rng>> = const { std::cell::RefCell::new(None) });

/// Runs `work` with every attempt of this thread cut short at a random tick.
pub(crate) fn with_random_cutoffs<T>(seed: u64, work: impl FnOnce() -> T) -> T {
    CUTTER.set(Some(fastrand::Rng::with_seed(seed)));
    let result = work();
    CUTTER.set(None);
    result
}

/// Every order of magnitude is as likely, so short and long stages are both hit. One attempt in four is
/// left whole, which lets turns end.
pub(super) fn cut_short(ticks: u64) -> u64 {
    CUTTER.with_borrow_mut(|cutter| match cutter {
        Some(rng) => match rng.u8(0..4) {
            0 => ticks,
            _ => (ticks as f64).powf(rng.f64()) as u64,
        },
        None => ticks,
    })
}
