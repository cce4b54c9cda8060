//! The operators of SMT-LIB's theories Core and Ints, in the few kinds of node that there are.

use num_bigint::BigInt;

use crate::Checked;
use crate::sum::Sum;
use crate::terms::{Literal, Term, Terms};

/// No script may give another meaning to these in the place of a function.
pub const OPERATORS: [&str; 18] = [
    "not", "and", "or", "=>", "xor", "=", "distinct", "ite", "<=", "<", ">=", ">", "+", "-", "*", "div",
    "mod", "abs",
];

pub fn apply(terms: &mut Terms, operator: &str, arguments: &[Term]) -> Checked<Term> {
    let literals = || arguments.iter().map(Term::bool).collect::<Checked<Vec<Literal>>>();
    Ok(Term::Bool(match (operator, arguments) {
        ("not", [operand]) => !operand.bool()?,
        ("and", _) => terms.and(literals()?)?,
        ("or", _) => terms.or(literals()?)?,
        // It groups to the right, so all but the last are premises.
        ("=>", [premises @ .., _]) if !premises.is_empty() => {
            let signed = |(at, literal): (usize, Literal)| literal.negate_if(at < premises.len());
            terms.or(literals()?.into_iter().enumerate().map(signed).collect())?
        }
        ("xor", [first, rest @ ..]) => rest.iter().try_fold(first.bool()?, |odd, next| {
            compare(terms, "=", &Term::Bool(odd), next).map(|same| !same)
        })?,
        ("=" | "<=" | "<" | ">=" | ">", [_, _, ..]) => {
            let links = arguments.windows(2).map(|pair| compare(terms, operator, &pair[0], &pair[1]));
            let links = links.collect::<Checked<_>>()?;
            terms.and(links)?
        }
        ("distinct", [_, _, ..]) => {
            let mut differences = Vec::new();
            for (at, left) in arguments.iter().enumerate() {
                for right in &arguments[at + 1..] {
                    differences.push(!compare(terms, "=", left, right)?);
                }
            }
            terms.and(differences)?
        }
        ("ite", [condition, Term::Bool(first), second]) => {
            terms.branch(condition.bool()?, *first, second.bool()?)?
        }
        ("ite", [condition, Term::Int(first), second]) => {
            return Ok(terms.ite(condition.bool()?, first, second.int()?)?.into());
        }
        ("+" | "-" | "*" | "div" | "mod" | "abs", _) => {
            let sums = arguments.iter().map(Term::int).collect::<Checked<Vec<&Sum>>>()?;
            return arithmetic(terms, operator, &sums).map(Term::from);
        }
        _ if OPERATORS.contains(&operator) => return Err(WRONG_COUNT.to_owned()),
        _ => return Err("the checker does not read this function".to_owned()),
    }))
}

const WRONG_COUNT: &str = "the number of arguments is wrong";

fn compare(terms: &mut Terms, relation: &str, left: &Term, right: &Term) -> Checked<Literal> {
    match (relation, left) {
        ("=", Term::Bool(left)) => terms.branch(*left, right.bool()?, !right.bool()?),
        ("=", _) => terms.equal(left.int()?, right.int()?),
        ("<=", _) => terms.at_most(left.int()?, 0, right.int()?),
        ("<", _) => terms.at_most(left.int()?, 1, right.int()?),
        (">=", _) => terms.at_most(right.int()?, 0, left.int()?),
        _ => terms.at_most(right.int()?, 1, left.int()?),
    }
}

fn arithmetic(terms: &mut Terms, operator: &str, arguments: &[&Sum]) -> Checked<Sum> {
    let divisor = |sum: &Sum| sum.as_number().cloned().ok_or("a divisor must be a number");
    match (operator, arguments) {
        ("-", [only]) => only.times(&terms.work, -1),
        ("+" | "-", [_, ..]) => {
            let sign = |at: usize| BigInt::from(if operator == "-" && at > 0 { -1 } else { 1 });
            Sum::combine(&terms.work, 0, arguments.iter().enumerate().map(|(at, &sum)| (sign(at), sum)))
        }
        ("*", [_, ..]) => arguments.iter().try_fold(Sum::number(1), |product, &next| {
            match (product.as_number(), next.as_number()) {
                (Some(factor), _) => next.times(&terms.work, factor.clone()),
                (_, Some(factor)) => product.times(&terms.work, factor.clone()),
                _ => Err("a product of variables is not linear".to_owned()),
            }
        }),
        ("div", [dividend, second, rest @ ..]) => {
            let first = terms.div(dividend, &divisor(second)?)?;
            rest.iter().try_fold(first, |quotient, next| terms.div(&quotient, &divisor(next)?))
        }
        ("mod", [dividend, modulus]) => terms.modulo(dividend, &divisor(modulus)?),
        ("abs", [only]) => {
            let (is_natural, negation) =
                (terms.at_most(&Sum::default(), 0, only)?, only.times(&terms.work, -1)?);
            terms.ite(is_natural, only, &negation)
        }
        _ => Err(WRONG_COUNT.to_owned()),
    }
}
