//! The operators of SMT-LIB as netlists, by the table in `docs/certificates.md`.

use crate::certify::netlist::{Netlist, Signal, Wire};
use crate::logic::{Limited, Linear, Store};
use crate::number::Int;

pub(super) const NAMES: [&str; 18] = [
    "not", "and", "or", "=>", "xor", "=", "distinct", "ite", "<=", "<", ">=", ">", "+", "-", "*", "div",
    "mod", "abs",
];

/// `None` if the arguments do not suit the operator.
pub(super) fn apply(
    store: &mut Store,
    netlist: &mut Netlist,
    name: &str,
    arguments: &[Signal],
) -> Limited<Option<Signal>> {
    let (mut wires, mut sums) = (Vec::new(), Vec::new());
    for argument in arguments {
        match argument {
            Signal::Bool(wire) => wires.push(*wire),
            Signal::Int(sum) => sums.push(sum),
        }
    }
    let size: usize = sums.iter().map(|sum| sum.terms().len() + sum.constant.bits() as usize / 64).sum();
    store.tick((size + arguments.len()) * if name == "distinct" { arguments.len() } else { 1 })?;
    Ok(match (name, arguments) {
        ("ite", [Signal::Bool(condition), Signal::Int(first), Signal::Int(second)]) => {
            Some(Signal::Int(netlist.ite(store, *condition, first.clone(), second.clone())))
        }
        _ if sums.is_empty() => connective(netlist, name, &wires).map(Signal::Bool),
        _ if !wires.is_empty() => None,
        ("=" | "distinct" | "<=" | "<" | ">=" | ">", _) => {
            comparison(netlist, name, &sums, |netlist, left, right| relation(netlist, name, *left - *right))
                .map(Signal::Bool)
        }
        _ => arithmetic(store, netlist, name, &sums).map(Signal::Int),
    })
}

fn connective(netlist: &mut Netlist, name: &str, wires: &[Wire]) -> Option<Wire> {
    let same = |netlist: &mut Netlist, left: &Wire, right: &Wire| netlist.branch(*left, *right, !*right);
    Some(match (name, wires) {
        ("not", &[operand]) => !operand,
        ("and", _) => netlist.and(wires.iter().copied()),
        ("or", _) => netlist.or(wires.iter().copied()),
        ("=>", [premises @ .., conclusion]) if !premises.is_empty() => {
            netlist.or(premises.iter().map(|&premise| !premise).chain([*conclusion]))
        }
        ("xor", [first, rest @ ..]) => rest.iter().fold(*first, |odd, next| !same(netlist, &odd, next)),
        ("ite", &[condition, first, second]) => netlist.branch(condition, first, second),
        ("=" | "distinct", _) => comparison(netlist, name, wires, same)?,
        _ => return None,
    })
}

/// `related` holds of all neighbours; or, for `distinct`, of no pair.
fn comparison<T>(
    netlist: &mut Netlist,
    name: &str,
    items: &[T],
    related: impl Fn(&mut Netlist, &T, &T) -> Wire,
) -> Option<Wire> {
    let mut conjuncts = Vec::new();
    for (at, right) in items.iter().enumerate().skip(1) {
        if name == "distinct" {
            conjuncts.extend(items[..at].iter().map(|left| !related(netlist, left, right)));
        } else {
            conjuncts.push(related(netlist, &items[at - 1], right));
        }
    }
    (!conjuncts.is_empty()).then(|| netlist.and(conjuncts))
}

fn relation(netlist: &mut Netlist, name: &str, difference: Linear) -> Wire {
    match name {
        "<=" => netlist.at_most_zero(difference),
        "<" => netlist.at_most_zero(difference.plus(1)),
        ">=" => netlist.at_most_zero(-difference),
        ">" => !netlist.at_most_zero(difference),
        _ => netlist.zero(difference),
    }
}

fn arithmetic(store: &mut Store, netlist: &mut Netlist, name: &str, sums: &[&Linear]) -> Option<Linear> {
    let divisor = |sum: &Linear| sum.as_constant().filter(|number| !number.is_zero()).cloned();
    let total = |sums: &[&Linear]| {
        let constant = sums.iter().fold(Int::ZERO, |total, sum| total + &sum.constant);
        Linear::new(sums.iter().flat_map(|sum| sum.terms()).cloned(), constant)
    };
    match (name, sums) {
        ("+", _) => Some(total(sums)),
        ("-", &[only]) => Some(-only),
        ("-", [first, rest @ ..]) => Some(*first - &total(rest)),
        ("*", _) => sums.iter().try_fold(Linear::constant(1), |product, next| match product.as_constant() {
            Some(factor) => Some(next.scaled(factor)),
            None => Some(product.scaled(next.as_constant()?)),
        }),
        ("div", [first, rest @ ..]) if !rest.is_empty() => {
            rest.iter().try_fold((*first).clone(), |quotient, next| {
                Some(netlist.div(store, &quotient, &divisor(next)?))
            })
        }
        ("mod", [dividend, modulus]) => Some(netlist.modulo(store, dividend, &divisor(modulus)?)),
        ("abs", &[only]) => {
            let is_natural = netlist.at_most_zero(-only);
            Some(netlist.ite(store, is_natural, only.clone(), -only))
        }
        _ => None,
    }
}
