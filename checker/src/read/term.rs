//! Reads a term: names, binders and applications.
//!
//! Each binder makes variables of its own, and a name stands for a finished term. So nothing that
//! is read can be captured.

use std::collections::HashSet;

use super::tree::Expression;
use super::{Reader, operator, sort};
use crate::Checked;
use crate::sum::Sum;
use crate::terms::{Literal, Origin, Term};
use crate::work::is_numeral;

impl<'t> Reader<'t, '_> {
    pub(super) fn formula(&mut self, expression: Expression<'t>) -> Checked<Literal> {
        self.term(expression)?.bool().map_err(|why| expression.blame(why))
    }

    pub(super) fn term(&mut self, expression: Expression<'t>) -> Checked<Term> {
        self.terms.work.descend().map_err(|why| expression.blame(why))?;
        let term = if expression.is_list() { self.compound(expression) } else { self.leaf(expression) };
        self.terms.work.ascend();
        term
    }

    fn leaf(&mut self, leaf: Expression<'t>) -> Checked<Term> {
        if !leaf.as_word().is_some_and(is_numeral) {
            let name = leaf.symbol()?;
            self.terms.work.spend(name.len() / 16)?;
            let local = self.locals.get(name).and_then(|meanings| meanings.last());
            if let Some(term) = local.or_else(|| self.constants.get(name)) {
                return Ok(term.clone());
            } else if self.functions.contains_key(name) {
                return self.call(leaf, name, Vec::new());
            } else if name == "true" || name == "false" {
                return Ok(Term::Bool(Literal::constant(name == "true")));
            }
        }
        // The standard makes `-5` a name. Where nothing has that name, solvers read a number.
        match leaf.as_word().filter(|word| is_numeral(word.strip_prefix('-').unwrap_or(word))) {
            Some(word) => {
                Ok(Sum::number(self.terms.work.number(word).map_err(|why| leaf.blame(why))?).into())
            }
            None => Err(leaf.blame("this name is not declared")),
        }
    }

    fn compound(&mut self, whole: Expression<'t>) -> Checked<Term> {
        let items = whole.items()?;
        self.terms.work.spend(items.len())?;
        let (&head, rest) = items.split_first().ok_or_else(|| whole.blame("expected a term"))?;
        match (head.as_word(), rest) {
            (Some("let"), &[bindings, body]) => {
                let (names, values): (Vec<_>, Vec<_>) = bindings.bindings()?.into_iter().unzip();
                let values = self.arguments(&values)?;
                self.under(&names, values, body)
            }
            (Some(word @ ("exists" | "forall")), &[binder, body]) => {
                self.quantified(word == "forall", binder, body)
            }
            (Some("!"), &[term, ..]) => self.term(term),
            _ => {
                let arguments = self.arguments(rest)?;
                self.application(whole, head, arguments)
            }
        }
    }

    fn arguments(&mut self, expressions: &[Expression<'t>]) -> Checked<Vec<Term>> {
        let mut terms = Vec::new();
        for &expression in expressions {
            terms.push(self.term(expression)?);
        }
        Ok(terms)
    }

    fn application(
        &mut self,
        whole: Expression<'t>,
        head: Expression<'t>,
        arguments: Vec<Term>,
    ) -> Checked<Term> {
        if head.is_list() {
            return self.divisible(head, &arguments).map_err(|why| whole.blame(why));
        }
        let name = head.symbol()?;
        self.terms.work.spend(name.len() / 16)?;
        if self.functions.contains_key(name) {
            return self.call(whole, name, arguments);
        }
        operator::apply(self.terms, name, &arguments).map_err(|why| whole.blame(why))
    }

    /// `((_ divisible n) t)`
    fn divisible(&mut self, head: Expression<'t>, arguments: &[Term]) -> Checked<Term> {
        let words: Vec<Option<&str>> = head.items()?.into_iter().map(Expression::as_word).collect();
        let ([Some("_"), Some("divisible"), Some(digits)], [dividend]) = (&words[..], arguments) else {
            return Err("the checker does not read this function".to_owned());
        };
        let remainder = self.terms.modulo(dividend.int()?, &self.terms.work.number(digits)?)?;
        self.terms.equal(&remainder, &Sum::default()).map(Term::Bool)
    }

    /// `∀x. φ` is `¬∃x. ¬φ`.
    fn quantified(
        &mut self,
        is_universal: bool,
        binder: Expression<'t>,
        body: Expression<'t>,
    ) -> Checked<Term> {
        let (mut names, mut variables) = (Vec::new(), Vec::new());
        for (name, its_sort) in binder.bindings()? {
            names.push(name);
            variables.push(self.terms.new_variable(sort(its_sort)?, Origin::Claim)?);
        }
        let formula = self.under(&names, variables.clone(), body)?.bool().map_err(|why| body.blame(why))?;
        let existential = self.terms.exists(&variables, formula.negate_if(is_universal))?;
        Ok(Term::Bool(existential.negate_if(is_universal)))
    }

    /// A defined function is its body, which sees the parameters and none of the caller's names.
    fn call(&mut self, place: Expression<'t>, name: &'t str, arguments: Vec<Term>) -> Checked<Term> {
        let weight = |term: &Term| term.int().map_or(1, Sum::weight);
        self.terms.work.spend(arguments.iter().map(weight).sum())?;
        let key = (name, arguments);
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        let function = &self.functions[name];
        if !key.1.iter().map(Term::sort).eq(function.parameter_sorts.iter().copied()) {
            return Err(place.blame("the arguments do not fit the definition"));
        }
        let (parameters, result_sort, body) = (function.parameters.clone(), function.sort, function.body);
        let callers = std::mem::take(&mut self.locals);
        let result = self.under(&parameters, key.1.clone(), body)?;
        self.locals = callers;
        if result.sort() != result_sort {
            return Err(body.blame("this has another sort than its definition says"));
        }
        self.terms.work.spend(CALL_WEIGHT)?;
        self.calls.insert(key, result.clone());
        Ok(result)
    }

    /// `body`, with each name standing for its value.
    fn under(&mut self, names: &[&'t str], values: Vec<Term>, body: Expression<'t>) -> Checked<Term> {
        self.terms.work.spend(names.iter().map(|name| 8 + name.len() / 4).sum())?;
        if names.iter().collect::<HashSet<_>>().len() < names.len() {
            return Err(body.blame("the binder of this has one name twice"));
        }
        for (name, value) in names.iter().zip(values) {
            self.locals.entry(name).or_default().push(value);
        }
        let term = self.term(body)?;
        for name in names {
            self.locals.entry(name).or_default().pop();
        }
        Ok(term)
    }
}

/// The units of work for remembering one call.
const CALL_WEIGHT: usize = 40;
