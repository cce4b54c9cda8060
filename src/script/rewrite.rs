//! The commands that answer with a formula: `get-qe`, `apply` and `display`.

use super::{Outcome, Refusal, Reply, Script};
use crate::logic::Prop;
use crate::syntax::Expr;
use crate::syntax::smtlib::Reader;

impl Script {
    pub(super) fn answer(&mut self, formula: Prop) -> Result<Prop, Refusal> {
        Ok(self.engine.options.answer(&mut self.assertions.store, formula, Prop::TRUE)?)
    }

    /// The answer is equivalent to the formula outright, whatever is asserted.
    pub(super) fn get_qe(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let formula = self.formula(reader)?;
        reader.lexer.close()?;
        self.limit_question(None);
        let answer = self.answer(formula)?;
        Reply::text(self.print(&Expr::Bool(answer))?)
    }

    /// The term as it was read: in canonical form, with its definitions expanded.
    pub(super) fn display(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let (term, _) = reader.term(&mut self.assertions.store, &self.symbols)?;
        reader.lexer.close()?;
        Reply::text(self.print(&term)?)
    }

    /// Every tactic gives the same one goal: the assertions, simplified and without quantifiers.
    pub(super) fn apply(&mut self, reader: &mut Reader<'_>) -> Outcome {
        let tactic = self.tactics.read(&mut reader.lexer)?;
        if let Some(span) = tactic.normal_form {
            return Err(span.refuse("this tactic is not supported").into());
        }
        reader.lexer.skip_rest()?;
        self.require_all_assertions()?;
        self.limit_question(tactic.timeout);
        let assertions = self.assertions.conjunction();
        let answer = self.answer(assertions)?;
        let mut goal = String::from("(goals\n(goal");
        for term in self.goal_terms(answer)? {
            goal.push_str("\n  ");
            goal.push_str(&term);
        }
        Reply::text(format!("{goal}\n  :precision precise :depth {})\n)", tactic.steps))
    }

    /// The conjuncts one by one, unless they may share something.
    fn goal_terms(&self, formula: Prop) -> Result<Vec<String>, Refusal> {
        let whole = self.print(&Expr::Bool(formula))?;
        if whole.starts_with("(let ") {
            return Ok(vec![whole]);
        }
        self.assertions
            .store
            .conjuncts(formula)
            .into_iter()
            .map(|conjunct| self.print(&Expr::Bool(conjunct)))
            .collect()
    }
}
