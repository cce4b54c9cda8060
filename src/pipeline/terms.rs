//! What the options mean for terms.

use super::{Answered, Fault, Options};
use crate::logic::{Limited, Linear, Prop, Rewriter, Rule, Signature, Store};
use crate::simplify::term::simplify_term;
use crate::simplify::{Shape, simplify};

impl Options {
    /// A short term without quantifiers that equals `term` wherever `care` holds.
    pub fn shortened(&self, store: &mut Store, term: &Linear, care: Prop) -> Answered<Linear> {
        if self.approximation.is_some() {
            return Err(Fault::Unsuitable("a term cannot be approximated; only a formula can".to_owned()));
        }
        let ground_care = self.ground(store, care)?;
        let conditions = Conditions { options: self, care: ground_care };
        let ground = Rewriter::new(conditions, Signature::QUANTIFIER).term(store, term)?;
        let mut answer = simplify_term(store, &ground, ground_care, self.effort)?;
        if self.shape != Shape::Smallest {
            answer = Rewriter::new(conditions, Signature::ANYTHING).term(store, &answer)?;
        }
        if self.pure && store.term_signature(&answer).meets(Signature::FLOOR | Signature::ITE) {
            let why = "no pure form of this term was found: it keeps a `div`, a `mod` or a condition";
            return Err(Fault::Unsuitable(why.to_owned()));
        }
        if self.verify {
            let agree = store.equal(term, &answer);
            self.confirm_implies(store, care, agree)?;
        }
        Ok(answer)
    }
}

/// Frees the conditions of a term of quantifiers, and gives those that are more than a literal their shape.
#[derive(Clone, Copy)]
struct Conditions<'a> {
    options: &'a Options,
    care: Prop,
}

impl Rule for Conditions<'_> {
    fn formula(rewriter: &mut Rewriter<Self>, store: &mut Store, condition: Prop) -> Limited<Option<Prop>> {
        let Conditions { options, care } = rewriter.rule;
        if store.is_literal(condition) {
            return Ok(None);
        }
        let ground = options.ground(store, condition)?;
        simplify(store, ground, care, options.effort, options.shape).map(Some)
    }
}
