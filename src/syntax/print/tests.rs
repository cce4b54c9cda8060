//! `Store::length` against the printed text, which is counted here without the store.

use std::collections::{BTreeMap, HashMap, HashSet};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::print;
use crate::logic::random::{Generator, rounds, variables};
use crate::logic::{Budget, Signature, Store};
use crate::syntax::infix::{read_formula, read_term};
use crate::syntax::{Expr, Syntax};

/// An S-expression with its `let`s put in. A word has no operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Text(String, Vec<Text>);

fn parse<'a>(
    words: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>,
    names: &mut HashMap<&'a str, Text>,
) -> Text {
    let word = words.next().unwrap();
    if word != "(" {
        return names.get(word).cloned().unwrap_or(Text(word.into(), Vec::new()));
    }
    let head = words.next().unwrap();
    if head == "let" {
        words.next();
        while words.next() == Some("(") {
            let name = words.next().unwrap();
            let value = parse(words, names);
            names.insert(name, value);
            words.next();
        }
    }
    let mut operands = Vec::new();
    while words.next_if_eq(&")").is_none() {
        operands.push(parse(words, names));
    }
    if head == "let" { operands.remove(0) } else { Text(head.into(), operands) }
}

/// Coefficients by factor, and the constant at `None`.
type Sum = BTreeMap<Option<Text>, BigInt>;

fn sum_of(parts: &[(i64, &Text)]) -> Sum {
    fn add(sum: &mut Sum, scale: BigInt, text: &Text) {
        match (text.0.as_str(), &text.1[..]) {
            ("+", all) => all.iter().for_each(|each| add(sum, scale.clone(), each)),
            ("-", [only]) => add(sum, -scale, only),
            ("-", [first, rest @ ..]) => {
                add(sum, scale.clone(), first);
                rest.iter().for_each(|each| add(sum, -&scale, each));
            }
            ("*", [number, factor]) => add(sum, scale * number.0.parse::<BigInt>().unwrap(), factor),
            (word, _) => match word.parse::<BigInt>() {
                Ok(number) => *sum.entry(None).or_default() += scale * number,
                Err(_) => *sum.entry(Some(text.clone())).or_default() += scale,
            },
        }
    }
    let mut sum = Sum::from([(None, BigInt::zero())]);
    parts.iter().for_each(|(scale, text)| add(&mut sum, BigInt::from(*scale), text));
    sum
}

fn digits(number: &BigInt) -> usize {
    if number.is_zero() { 0 } else { number.abs().to_string().len() }
}

fn is_formula(text: &Text) -> bool {
    match text.0.as_str() {
        "ite" => is_formula(&text.1[1]),
        word => ["and", "or", "not", "=", "<", "<=", ">=", "true", "false", "p", "q"].contains(&word),
    }
}

#[derive(Default)]
struct Counter(HashSet<Text>);

impl Counter {
    fn count(&mut self, text: &Text) -> usize {
        match (text.0.as_str(), &text.1[..]) {
            ("not", [operand]) => self.count(operand),
            (_, operands) if operands.is_empty() || !self.0.insert(text.clone()) => 1,
            ("ite", [Text(relation, sides), then, otherwise]) if !is_formula(then) => {
                let is_extremum =
                    relation != "not" && relation != "=" && sides.contains(then) && sides.contains(otherwise);
                let head = if is_extremum { 1 } else { 2 + self.count(&text.1[0]) };
                head + self.term(then) + self.term(otherwise)
            }
            ("div" | "mod" | "abs", operands) => {
                1 + operands.iter().map(|each| self.term(each)).sum::<usize>()
            }
            (relation, [left, right]) if !is_formula(left) => {
                let side = sum_of(&[(1, left), (-1, right)]);
                let respelt = &side[&None]
                    + [("<=", -1), ("<", 1), (">=", 1)].iter().find(|r| r.0 == relation).map_or(0, |r| r.1);
                1 + self.summands(&side) + digits(&side[&None]).min(digits(&respelt))
            }
            (_, operands) => operands.iter().map(|each| 1 + self.count(each)).sum::<usize>() - 1,
        }
    }

    fn term(&mut self, text: &Text) -> usize {
        let sum = sum_of(&[(1, text)]);
        (self.summands(&sum) + digits(&sum[&None])).max(1)
    }

    fn summands(&mut self, sum: &Sum) -> usize {
        let coefficient = |number: &BigInt| if number.abs().is_one() { 0 } else { digits(number) };
        sum.iter()
            .filter_map(|(factor, number)| Some(self.count(factor.as_ref()?) + coefficient(number)))
            .sum()
    }
}

fn printed_length(store: &Store, value: &Expr) -> usize {
    let text = print(store, value, Syntax::SmtLib, &Budget::default())
        .unwrap()
        .replace('(', " ( ")
        .replace(')', " ) ");
    let text = parse(&mut text.split_whitespace().peekable(), &mut HashMap::new());
    if matches!(value, Expr::Int(_)) {
        Counter::default().term(&text)
    } else {
        Counter::default().count(&text)
    }
}

#[test]
fn lengths_are_those_of_the_text_that_was_meant() {
    for (text, length) in [
        ("a + b >= 16", 5),
        ("16a + 15b >= 241", 10),
        ("x >= 1 and x <= 99 and y >= 100", 12),
        ("a mod 8 <= 2", 5),
        ("r = (b div 3) mod 5", 7),
        ("x mod 6 = 1 or x mod 6 = 2", 9),
        ("4294967296 | x + 1", 14),
        ("11*((2n) mod 7) <= n", 8),
        ("r = min(x div 10, y)", 8),
        ("n div 7 + n div 11 + n div 13 >= b", 13),
        ("r = max(8x, 24)", 7),
        ("abs(x - y) <= 2", 5),
        ("(p and x + y < z) or (q <-> x + y < z)", 10),
    ] {
        let mut store = Store::default();
        let formula = read_formula(&mut store, text).unwrap();
        assert_eq!(store.length(formula), Ok(length), "{text}");
        assert_eq!(printed_length(&store, &Expr::Bool(formula)), length, "{text}");
    }
    for (text, length) in [("0", 1), ("(x - 1) div 2", 4), ("min(a, b, c)", 5), ("if p then x + 1 else 0", 6)]
    {
        let mut store = Store::default();
        let term = read_term(&mut store, text).unwrap();
        assert_eq!(store.term_length(&term), Ok(length), "{text}");
        assert_eq!(printed_length(&store, &Expr::Int(term)), length, "{text}");
    }
}

/// Which sign a shared part or a condition is written in is the printer's choice, and decides whether a
/// bound below it repeats another. So the measure is exact on literals, and may be off elsewhere.
#[test]
fn the_measure_follows_the_printer() {
    let (mut total, mut error) = (0, 0);
    for seed in rounds(300) {
        let mut store = Store::default();
        let vars = variables(&mut store, 3);
        let tree = Generator { huge: seed % 5 == 0, ..Generator::new(seed) }.tree(3, seed as u32 % 3);
        let formula = tree.build(&mut store, &vars);
        let (measured, printed) =
            (store.length(formula).unwrap(), printed_length(&store, &Expr::Bool(formula)));
        if store.is_literal(formula) && !store.signature(formula).meets(Signature::ITE) {
            assert_eq!(measured, printed, "seed {seed}");
        }
        total += printed;
        error += measured.abs_diff(printed);
    }
    assert!(100 * error < total, "{error} of {total}");
}
