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
        let ground = Rewriter::new(Grounding(self), Signature::QUANTIFIER).term(store, term)?;
        let answer = simplify_term(store, &ground, ground_care, self.effort)?;
        // The printer negates a condition and swaps its branches wherever that reads better.
        if self.shape != Shape::Smallest && store.term_signature(&answer).meets(Signature::ITE) {
            return Err(Fault::Unsuitable(
                "the conditions of a term cannot be given a normal form".to_owned(),
            ));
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

/// Frees the conditions of a term of quantifiers.
struct Grounding<'a>(&'a Options);

impl Rule for Grounding<'_> {
    fn formula(rewriter: &mut Rewriter<Self>, store: &mut Store, condition: Prop) -> Limited<Option<Prop>> {
        let options = rewriter.rule.0;
        let ground = options.ground(store, condition)?;
        simplify(store, ground, Prop::TRUE, options.effort, Shape::Smallest).map(Some)
    }
}
