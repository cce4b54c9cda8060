//! From a problem and its answer to the clauses that a certificate has to derive.

use crate::read::{Model, Reader, Tree};
use crate::rules::Clause;
use crate::terms::Terms;
use crate::{Checked, Claim, Verdict, require};

impl Claim<'_> {
    /// The claim is true exactly if each of the clauses holds for all values of the constants.
    pub(crate) fn goals(&self, terms: &mut Terms) -> Checked<(Verdict, Vec<Clause>)> {
        let texts = [self.problem, self.answer].into_iter().chain(self.assumptions.iter().copied());
        terms.work.earn(texts.map(str::len).sum());
        let (problem, answer) = (Tree::parse("problem", self.problem)?, Tree::parse("answer", self.answer)?);
        let assumptions = self.assumptions.iter().map(|text| Tree::parse("assumption", text));
        let assumptions = assumptions.collect::<Checked<Vec<Tree>>>()?;

        let items = answer.root().items()?;
        let (verdict, model) = match items[..] {
            [word] if word.as_word() == Some("unsat") => (Verdict::Unsatisfiable, Model::new()),
            [word, model] if word.as_word() == Some("sat") => {
                (Verdict::Satisfied, Reader::new(terms).model(model)?)
            }
            [word] if word.as_word() == Some("sat") => return Err(word.blame("a model must follow")),
            _ => (Verdict::Equivalent, Model::new()),
        };
        let mut reader = Reader::new(terms);
        let problem = reader.script(&problem, model)?;
        if verdict != Verdict::Equivalent {
            let is_plain = self.eliminated.is_empty() && assumptions.is_empty();
            require(is_plain, "`sat` and `unsat` go with no eliminated constant and no assumption")?;
            return Ok((verdict, vec![vec![problem.negate_if(verdict == Verdict::Unsatisfiable)]]));
        }

        let eliminated = reader.constants_named(&self.eliminated);
        let answer = reader.only_formula(&answer)?;
        let assumptions = assumptions.iter().map(|tree| reader.only_formula(tree)).collect::<Checked<_>>()?;
        require(!terms.entries[answer.id].has_quantifier, "the answer has a quantifier")?;
        let (problem, assumed) = (terms.exists(&eliminated, problem)?, terms.and(assumptions)?);
        Ok((verdict, vec![vec![!assumed, !problem, answer], vec![!assumed, problem, !answer]]))
    }
}
