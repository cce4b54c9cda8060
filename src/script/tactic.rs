//! Reads z3's tactics. Which of them a script names changes nothing but the time allowed.

use std::time::Duration;

use super::{Outcome, Reply, Script};
use crate::logic::Memo;
use crate::syntax::smtlib::{Lexer, Reader, Token};
use crate::syntax::{Parsed, Span};

/// Tactics that eliminate, simplify or decide, or that leave a goal of integers as it is.
const SIMPLIFYING: &str = "ackermannize_bv aig auflia auflira aufnira bit-blast bv bv-canonical-sums bv-divrem-bounds \
    bv-slice bv1-blast bv_bound_chk bvarray2uf collect-statistics ctx-simplify ctx-solver-simplify default \
    degree-shift demodulator der diff-neq distribute-forall dom-simplify dt2bv elim-predicates elim-small-bv \
    elim-uncnstr elim-uncnstr2 elim-unused-vars euf-completion factor fix-dl-var fm fold-unfold fpa2bv horn \
    horn-simplify injectivity lia lira lra macro-finder max-bv-sharing nlqsat nlsat nra pb-preprocess pqffd \
    propagate-bv-bounds propagate-bv-bounds2 propagate-ineqs propagate-values propagate-values2 psat psmt qe \
    qe-light qe2 qe_rec qfaufbv qfauflia qfbv qfbv-sls qffd qffp qffpbv qffplra qfidl qflia qflra qfnia qfnra \
    qfnra-nlsat qfuf qfufbv qfufbv_ackr qsat quasi-macros reduce-args reduce-args2 reduce-bv-size sat \
    sat-preprocess simplify skip sls-smt smt smtfd solve-eqs solver-subsumption special-relations subpaving \
    symmetry-reduce ufbv ufbv-rewriter uflra ufnia unit-subsume-simplify";

/// Tactics that promise something of the goal. They make no difference to a check.
const RESHAPING: &str = "add-bounds blast-term-ite card2bv cofactor-term-ite elim-and elim-term-ite eq2bv fail \
    fail-if-undecided lia2card lia2pb nla2bv nnf normalize-bounds occf pb2bv purify-arith recover-01 snf \
    split-clause tseitin-cnf tseitin-cnf-core";

/// Combinators whose arguments are all tactics.
const LISTS: [&str; 6] = ["then", "and-then", "or-else", "par", "par-or", "par-then"];

/// Combinators that take a probe, and then tactics.
const CONDITIONALS: [&str; 4] = ["if", "cond", "when", "fail-if"];

/// Combinators that take one tactic, and then numbers or options.
const WRAPPERS: [&str; 6] = ["try-for", "repeat", "using-params", "with", "!", "fail-if-branching"];

#[derive(Clone, Copy, Default)]
pub(super) struct Tactic {
    /// How many basic tactics it names.
    pub steps: usize,
    /// That of a `try-for` around all of it. One around a part says nothing of the whole.
    pub timeout: Option<Duration>,
    /// Where it first names a tactic that promises something of the goal.
    pub normal_form: Option<Span>,
}

/// The tactics that a script has given names.
#[derive(Default)]
pub(super) struct Declared(Memo<String, Tactic>);

impl Declared {
    pub fn read(&self, lexer: &mut Lexer<'_>) -> Parsed<Tactic> {
        // Each combinator that is open, with its parts so far taken together.
        let mut open: Vec<(&str, Option<Tactic>)> = Vec::new();
        loop {
            let mut tactic = match lexer.token()? {
                Token::Symbol(name) | Token::Quoted(name) => self.named(name, lexer.span())?,
                Token::Open => match lexer.symbol()? {
                    name if LISTS.contains(&name) || WRAPPERS.contains(&name) => {
                        open.push((name, None));
                        continue;
                    }
                    name if CONDITIONALS.contains(&name) => {
                        lexer.skip()?;
                        if !lexer.closes()? {
                            open.push((name, Some(Tactic::default())));
                            continue;
                        }
                        Tactic::default()
                    }
                    _ => return Err(lexer.span().refuse("this combinator of tactics is not supported")),
                },
                _ => return Err(lexer.expected("a tactic")),
            };
            // A tactic is complete. Close the combinators that it completes in turn.
            loop {
                let Some((combinator, earlier)) = open.pop() else { return Ok(tactic) };
                if let Some(Tactic { steps, normal_form, .. }) = earlier {
                    let normal_form = normal_form.or(tactic.normal_form);
                    tactic = Tactic { steps: tactic.steps.saturating_add(steps), timeout: None, normal_form };
                }
                if combinator == "try-for" {
                    let Token::Numeral(digits) = lexer.token()? else {
                        return Err(lexer.expected("milliseconds"));
                    };
                    tactic.timeout = digits
                        .parse()
                        .ok()
                        .map(Duration::from_millis)
                        .into_iter()
                        .chain(tactic.timeout)
                        .min();
                }
                if WRAPPERS.contains(&combinator) {
                    lexer.skip_rest()?;
                } else if !lexer.closes()? {
                    open.push((combinator, Some(tactic)));
                    break;
                }
            }
        }
    }

    fn named(&self, name: &str, span: Span) -> Parsed<Tactic> {
        let is_in = |names: &str| names.split(' ').any(|known| known == name);
        match self.0.get(name) {
            Some(&declared) => Ok(Tactic { normal_form: declared.normal_form.and(Some(span)), ..declared }),
            None if is_in(SIMPLIFYING) => Ok(Tactic { steps: 1, ..Tactic::default() }),
            None if is_in(RESHAPING) => Ok(Tactic { steps: 1, timeout: None, normal_form: Some(span) }),
            None => Err(span.refuse("there is no such tactic")),
        }
    }
}

impl Script {
    pub(super) fn declare_tactic(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let name = reader.lexer.symbol()?;
        let tactic = self.tactics.read(&mut reader.lexer)?;
        reader.lexer.close()?;
        self.tactics.0.insert(name.to_owned(), tactic);
        Ok(Reply::Success)
    }
}
