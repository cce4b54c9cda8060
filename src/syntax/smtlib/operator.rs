//! The built-in functions: their names, their arities, and the formulas that they build.

use smallvec::SmallVec;

use super::numeric::{self, align, unaligned};
use super::operand::{Argument, Operand};
use crate::logic::{Prop, Store};
use crate::syntax::arithmetic::divisor;
use crate::syntax::{Parsed, Ratio, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Not,
    And,
    Or,
    Xor,
    Implies,
    Compare(Comparison),
    Distinct,
    Ite,
    Plus,
    Minus,
    Times,
    Div,
    Mod,
    Rem,
    Abs,
    Power,
    /// `/`, which is exact.
    Over,
    ToReal,
    ToInt,
    IsInt,
    /// `(_ divisible n)`, with `n` as its first argument.
    Divisible,
    /// `(_ at-most k)` and `(_ at-least k)`, with `k` as the first argument.
    Cardinality(Comparison),
    /// `(_ pble k w…)` and its like, with `k` and the weights as the first arguments.
    Weighted(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    AtMost,
    Less,
    AtLeast,
    Greater,
}

type Props = SmallVec<[Prop; 16]>;

impl Operator {
    /// The functions of the theories `Core` and `Ints` in SMT-LIB 2.6.
    #[inline]
    fn standard(name: &str) -> Option<Operator> {
        Some(match name {
            "not" => Operator::Not,
            "and" => Operator::And,
            "or" => Operator::Or,
            "xor" => Operator::Xor,
            "=>" => Operator::Implies,
            "=" => Operator::Compare(Comparison::Equal),
            "distinct" => Operator::Distinct,
            "ite" => Operator::Ite,
            "<=" => Operator::Compare(Comparison::AtMost),
            "<" => Operator::Compare(Comparison::Less),
            ">=" => Operator::Compare(Comparison::AtLeast),
            ">" => Operator::Compare(Comparison::Greater),
            "+" => Operator::Plus,
            "-" => Operator::Minus,
            "*" => Operator::Times,
            "div" => Operator::Div,
            "mod" => Operator::Mod,
            "abs" => Operator::Abs,
            _ => return None,
        })
    }

    /// A script may define any other name for itself.
    pub(super) fn is_standard(name: &str) -> bool {
        Operator::standard(name).is_some()
    }

    /// Beyond the standard: z3's functions and spellings, and signs pasted from a paper.
    #[inline]
    pub fn named(name: &str) -> Option<Operator> {
        Operator::standard(name).or_else(|| {
            Some(match name {
                "&&" => Operator::And,
                "implies" => Operator::Implies,
                "iff" | "equiv" | "equals" => Operator::Compare(Comparison::Equal),
                "≠" => Operator::Distinct,
                "if" | "if_then_else" => Operator::Ite,
                "≤" => Operator::Compare(Comparison::AtMost),
                "≥" => Operator::Compare(Comparison::AtLeast),
                "~" | "−" | "–" => Operator::Minus,
                "·" | "⋅" | "×" => Operator::Times,
                "rem" => Operator::Rem,
                "^" | "**" => Operator::Power,
                "/" => Operator::Over,
                "to_real" => Operator::ToReal,
                "to_int" => Operator::ToInt,
                "is_int" => Operator::IsInt,
                _ => return None,
            })
        })
    }

    /// The function that is written `(_ name …)`.
    pub(super) fn indexed(name: &str) -> Option<Operator> {
        Some(match name {
            "divisible" => Operator::Divisible,
            "at-most" => Operator::Cardinality(Comparison::AtMost),
            "at-least" => Operator::Cardinality(Comparison::AtLeast),
            "pble" => Operator::Weighted(Comparison::AtMost),
            "pbge" => Operator::Weighted(Comparison::AtLeast),
            "pbeq" => Operator::Weighted(Comparison::Equal),
            _ => return None,
        })
    }

    /// Whether `(f a (f b c))` is `(f a b c)`.
    pub(super) fn is_associative(self) -> bool {
        matches!(self, Operator::And | Operator::Or | Operator::Plus)
    }

    fn check_arity(self, count: usize, span: Span) -> Parsed<()> {
        use Operator::*;
        let (fits, wanted) = match self {
            And | Or | Xor | Distinct | Plus | Times | Cardinality(_) => return Ok(()),
            Not | Abs | ToReal | ToInt | IsInt => (count == 1, "one argument"),
            Divisible => (count == 2, "one argument"),
            Mod | Rem | Power => (count == 2, "two arguments"),
            Ite => (count == 3, "three arguments"),
            Minus | Div | Over | Compare(_) | Implies => (count >= 1, "at least one argument"),
            Weighted(_) => (count % 2 == 1, "one argument for each weight"),
        };
        if fits { Ok(()) } else { Err(span.refuse(format!("this function takes {wanted}"))) }
    }

    pub(super) fn apply(self, store: &mut Store, arguments: &mut [Argument], span: Span) -> Parsed<Operand> {
        use Operator::*;
        self.check_arity(arguments.len(), span)?;
        let formulas = || arguments.iter().map(Argument::formula).collect::<Parsed<Props>>();
        Ok(Operand::Bool(match self {
            Not => !arguments[0].formula()?,
            And => store.and(formulas()?),
            Or => store.or(formulas()?),
            Xor => formulas()?.into_iter().fold(Prop::FALSE, |odd, next| !store.iff(odd, next)),
            Implies => {
                let last = arguments.len() - 1;
                store
                    .or(formulas()?.into_iter().enumerate().map(|(at, operand)| operand.negate_if(at < last)))
            }
            Compare(comparison) => comparison.chain(store, arguments, span)?,
            Distinct => distinct(store, arguments, span)?,
            Ite => return ite(store, arguments, span),
            Divisible => {
                let term = arguments[1].take_integer(store);
                store.divisible(divisor(arguments[0].term()?, arguments[0].span)?, term)
            }
            IsInt => {
                let term = arguments[0].value.to_ratio(store);
                store.divisible(term.denominator(), term.numerator().clone())
            }
            Cardinality(comparison) => comparison.weigh(store, &arguments[0], &[], &arguments[1..], span)?,
            Weighted(comparison) => {
                let (weights, operands) = arguments[1..].split_at(arguments.len() / 2);
                comparison.weigh(store, &arguments[0], weights, operands, span)?
            }
            _ => return numeric::apply(self, store, arguments, span),
        }))
    }
}

fn are_formulas(arguments: &[Argument]) -> bool {
    arguments.iter().all(|argument| matches!(argument.value, Operand::Bool(_)))
}

fn ite(store: &mut Store, arguments: &mut [Argument], span: Span) -> Parsed<Operand> {
    let condition = arguments[0].formula()?;
    let branches = &mut arguments[1..];
    if are_formulas(branches) {
        return Ok(Operand::Bool(store.ite(condition, branches[0].formula()?, branches[1].formula()?)));
    }
    let denominator = align(store, branches, span)?;
    let [then, otherwise] = [0, 1].map(|at| branches[at].take_integer(store));
    Ok(unaligned(store.ite_term(condition, then, otherwise), denominator))
}

fn distinct(store: &mut Store, arguments: &mut [Argument], span: Span) -> Parsed<Prop> {
    if !are_formulas(arguments) {
        align(store, arguments, span)?;
    }
    let mut pairs = Props::new();
    for (at, right) in arguments.iter().enumerate() {
        for left in &arguments[..at] {
            pairs.push(!Comparison::Equal.link(store, left, right)?);
        }
    }
    Ok(store.and(pairs))
}

impl Comparison {
    fn chain(self, store: &mut Store, arguments: &mut [Argument], span: Span) -> Parsed<Prop> {
        if self != Comparison::Equal || !are_formulas(arguments) {
            align(store, arguments, span)?;
        }
        if let [left, right] = arguments {
            return self.link(store, left, right);
        }
        let links = arguments.windows(2).map(|pair| self.link(store, &pair[0], &pair[1]));
        let links = links.collect::<Parsed<Props>>()?;
        Ok(store.and(links))
    }

    /// For two formulas or two integers.
    fn link(self, store: &mut Store, left: &Argument, right: &Argument) -> Parsed<Prop> {
        if let Operand::Bool(left) = left.value {
            store.tick(4)?;
            return Ok(store.iff(left, right.formula()?));
        }
        let (left, right) = (left.term()?, right.term()?);
        store.tick(8 + left.terms().len() + right.terms().len())?;
        Ok(match self {
            Comparison::Equal => store.equal(left, right),
            Comparison::AtMost => store.at_most(left, right),
            Comparison::Less => store.less(left, right),
            Comparison::AtLeast => store.at_most(right, left),
            Comparison::Greater => store.less(right, left),
        })
    }

    /// Compares the weights of the operands that hold with `bound`. With no weights, each has 1.
    fn weigh(
        self,
        store: &mut Store,
        bound: &Argument,
        weights: &[Argument],
        operands: &[Argument],
        span: Span,
    ) -> Parsed<Prop> {
        if weights.iter().any(|weight| matches!(weight.value, Operand::Bool(_))) {
            return Err(span.refuse("this function takes one argument for each weight"));
        }
        let mut summands = Vec::with_capacity(operands.len());
        for (at, operand) in operands.iter().enumerate() {
            let indicator = Operand::Bool(operand.formula()?).to_ratio(store);
            let weight = weights.get(at).map(|weight| weight.value.to_ratio(store));
            summands
                .push(weight.map_or(Ok(indicator.clone()), |weight| indicator.times(store, &weight, span))?);
        }
        let total = Ratio::sum(store, &summands, span)?.into();
        self.chain(store, &mut [total, bound.value.clone()].map(|value| Argument { value, span }), span)
    }
}
