//! Answers one question, by the procedure that the caller names.

use super::preprocess::{Preprocessed, preprocess, small_domains, with_diagrams};
use super::skeleton::satisfy_with;
use super::{Solver, cutsat, omega};
use crate::logic::{Limited, Model, Node, Prop, Signature, Store};
use crate::tuning::tuning;

/// CUTSAT++ starts afresh each turn, and gets this fraction of the ticks. With turns that double,
/// a problem that it does not suit costs at most half as much again.
const CUTSAT_SHARE: u64 = 2;

/// The procedure that decides integer constraints when satisfiability is checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Procedure {
    /// Branch and bound, which takes turns with a Boolean encoding where variables have few values,
    /// and with CUTSAT++ on a conjunction over 0-1 variables.
    #[default]
    Auto,
    /// Simplex, with branching and cutting planes.
    BranchAndBound,
    /// Pugh's Omega test.
    Omega,
    /// CUTSAT++, a conflict-driven search over the integers with no rational relaxation.
    Cutsat,
}

impl Procedure {
    /// Values under which `formula`, which is free of quantifiers, holds.
    pub(crate) fn satisfy(self, store: &mut Store, formula: Prop) -> Limited<Option<Model>> {
        Question::new(formula, self).answer(store)
    }
}

/// One quantifier-free question. After a `Stop`, `answer` goes on with what it has learnt.
pub(crate) struct Question {
    formula: Prop,
    procedure: Procedure,
    /// The search on the preprocessed formula.
    arithmetic: Option<Box<RewrittenSearch>>,
    /// The others that suit the question, once it has proved hard.
    rivals: Option<Rivals>,
}

struct Rivals {
    /// The search with decision diagrams in the place of sums.
    boolean: Option<Box<RewrittenSearch>>,
    has_cutsat: bool,
}

#[derive(Clone, Copy)]
enum Contestant {
    Arithmetic,
    Boolean,
    Cutsat,
}

/// A search on a rewritten formula.
struct RewrittenSearch {
    rewritten: Preprocessed,
    solver: Solver,
}

impl RewrittenSearch {
    fn new(rewritten: Preprocessed) -> Box<RewrittenSearch> {
        let solver = Solver { permanent: vec![rewritten.formula], ..Solver::default() };
        Box::new(RewrittenSearch { rewritten, solver })
    }

    fn run(&mut self, store: &mut Store) -> Limited<Option<Model>> {
        let holds = self.solver.check(store, &[])?;
        Ok(holds.then(|| self.rewritten.restore(store, self.solver.model())))
    }
}

impl Question {
    pub fn new(formula: Prop, procedure: Procedure) -> Question {
        Question { formula, procedure, arithmetic: None, rivals: None }
    }

    /// Values under which the formula holds. They have been evaluated against it, in every build.
    pub fn answer(&mut self, store: &mut Store) -> Limited<Option<Model>> {
        let model = match self.procedure {
            Procedure::Omega => satisfy_with(store, self.formula, omega::decide)?,
            Procedure::Cutsat => satisfy_with(store, self.formula, cutsat::decide)?,
            Procedure::Auto | Procedure::BranchAndBound => self.search(store)?,
        };
        let is_right = model.iter().all(|model| model.satisfies(store, self.formula));
        assert!(is_right, "the solver's model does not satisfy its formula");
        Ok(model)
    }

    /// Most questions end within the first turn of branch and bound, and never pay for a look at the
    /// rivals. With no rival it runs on undisturbed, for a turn's end would discard a lattice search.
    fn search(&mut self, store: &mut Store) -> Limited<Option<Model>> {
        let (formula, first_turn) = (self.formula, tuning().solve.first_turn);
        let arithmetic = match &mut self.arithmetic {
            Some(arithmetic) => arithmetic,
            none => none.insert(RewrittenSearch::new(preprocess(store, formula)?)),
        };
        if self.procedure == Procedure::BranchAndBound {
            return arithmetic.run(store);
        }
        let rivals = match &mut self.rivals {
            Some(rivals) => rivals,
            none => {
                if let Some(verdict) = store.attempt(first_turn, |store| arithmetic.run(store))? {
                    return Ok(verdict);
                }
                let boolean = with_diagrams(store, formula)?.map(RewrittenSearch::new);
                none.insert(Rivals {
                    boolean,
                    has_cutsat: tuning().solve.cutsat && is_pseudo_boolean(store, formula)?,
                })
            }
        };
        if rivals.boolean.is_none() && !rivals.has_cutsat {
            return arithmetic.run(store);
        }
        let turns = [
            (Contestant::Boolean, 2 * first_turn),
            (Contestant::Cutsat, 2 * first_turn / CUTSAT_SHARE),
            (Contestant::Arithmetic, 2 * first_turn),
        ];
        let won = store.take_turns(turns, |store, contestant| match contestant {
            Contestant::Arithmetic => arithmetic.run(store).map(Some),
            Contestant::Boolean => rivals.boolean.as_mut().map(|boolean| boolean.run(store)).transpose(),
            Contestant::Cutsat => {
                rivals.has_cutsat.then(|| satisfy_with(store, formula, cutsat::decide)).transpose()
            }
        })?;
        Ok(won.1)
    }
}

/// Whether this is a conjunction of linear constraints whose variables have two values at most.
/// Where such constraints are like clauses, the relaxation says nothing and propagation says much.
pub(crate) fn is_pseudo_boolean(store: &Store, formula: Prop) -> Limited<bool> {
    let is_linear = |&conjunct: &Prop| match store.node(conjunct) {
        Node::Equals(..) => !conjunct.is_negated(),
        node => matches!(node, Node::AtMost(..)),
    };
    if store.signature(formula).meets(Signature::FLOOR | Signature::ITE)
        || !store.conjuncts(formula).iter().all(is_linear)
    {
        return Ok(false);
    }
    let domains = small_domains(store, formula)?;
    Ok(store.free_vars(formula)?.iter().all(|var| domains.get(var).is_some_and(|values| values.len() <= 2)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Linear;
    use crate::logic::random::variables;
    use crate::solve::satisfy;

    #[test]
    fn clauses_written_as_inequalities_are_within_reach_of_the_default() {
        let (mut store, mut rng) = (Store::default(), fastrand::Rng::with_seed(1));
        let (vars, mut inequalities, mut clauses) = (variables(&mut store, 80), Vec::new(), Vec::new());
        for &var in &vars {
            inequalities
                .extend([-Linear::var(var), Linear::var(var).plus(-1)].map(|term| store.non_positive(term)));
        }
        for _ in 0..360 {
            let literals = [(); 3].map(|()| (Linear::var(vars[rng.usize(0..vars.len())]), rng.bool()));
            let values = literals.clone().map(|(var, negated)| if negated { (-var).plus(1) } else { var });
            inequalities
                .push(store.non_positive(values.iter().fold(Linear::constant(1), |sum, it| &sum - it)));
            let atoms = literals.map(|(var, negated)| store.non_positive(var).negate_if(!negated));
            clauses.push(store.or(atoms));
        }
        let (formula, clauses) = (store.and(inequalities), store.and(clauses));
        let expected = satisfy(&mut store, clauses).unwrap().is_some();
        let verdict = store.attempt(8_000_000, |store| Procedure::Auto.satisfy(store, formula));
        assert_eq!(verdict.unwrap().map(|model| model.is_some()), Some(expected));
    }
}
