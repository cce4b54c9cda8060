//! The one place that picks a solver: for a single question, and for each of a series.
//!
//! Solving afresh can preprocess and try several procedures. The incremental solver can do neither, but
//! keeps what it has learnt. A question that is mostly new goes afresh, at a cost in proportion to what
//! was added. Any other goes to the incremental solver, and if it proves hard the two take turns.

use super::Options;
use crate::eliminate::{self, Method, open_existentials};
use crate::logic::{Limited, Memo, Model, Prop, Seen, Store};
use crate::solve::{Procedure, Question, Solver};
use crate::tuning::tuning;

/// The work, about 10 ms, spent on making a quantified formula fit for the incremental solver.
/// Beyond that, deciding it afresh with each check is likely to be cheaper than eliminating.
const GROUNDING_TICKS: u64 = 500_000;
/// The first turn of the incremental solver grows by a tick for so many bytes of assertions, which is
/// a few times what it takes to encode them.
const BYTES_PER_TICK: usize = 4;
/// Neither side of a series ever gets less than one part in two to this power.
const LARGEST_LEAD: i32 = 3;

impl Options {
    /// Values of the free variables under which `formula` holds. Unless the caller chose otherwise,
    /// quantifiers are eliminated only as far as the search needs.
    pub fn decide(&self, store: &mut Store, formula: Prop) -> Limited<Option<Model>> {
        if self.method == Method::Auto && self.uses_simplex() && store.is_quantified(formula) {
            return eliminate::decide(store, formula);
        }
        let body = open_existentials(store, formula)?.1;
        let ground = self.ground(store, body)?;
        self.procedure.satisfy(store, ground)
    }

    fn uses_simplex(&self) -> bool {
        matches!(self.procedure, Procedure::Auto | Procedure::BranchAndBound)
    }
}

pub(super) struct Assertion {
    pub formula: Prop,
    /// The number of levels that were open when it was made.
    pub depth: usize,
    /// What the store grew by for this assertion and all before it.
    pub bytes_so_far: usize,
}

/// What checks of one stack of assertions share. The solver hears of assertions only when it is asked.
#[derive(Default)]
pub(super) struct Series {
    solver: Solver,
    /// How many assertions the solver has.
    asserted: usize,
    /// For each push of the solver: the depth of its assertions, and the index of the first.
    scopes: Vec<(usize, usize)>,
    /// Quantifier-free equivalents, or `None` where finding one was too costly.
    grounded: Memo<Prop, Option<Prop>>,
    /// The assumptions of the last check, if it was the incremental solver that refuted them.
    refuted: Option<Vec<Prop>>,
    /// Hard checks that solving afresh has won, less those that it has lost. Each doubles its share.
    lead_of_afresh: i32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Approach {
    Incremental,
    Afresh,
}

impl Series {
    /// Values under which the assertions and the assumptions hold. The first `known` assertions were
    /// part of an earlier check.
    pub fn check(
        &mut self,
        options: &Options,
        store: &mut Store,
        assertions: &[Assertion],
        known: usize,
        assumptions: &[Prop],
    ) -> Limited<Option<Model>> {
        self.refuted = None;
        let bytes_of = |some: &[Assertion]| some.last().map_or(0, |last| last.bytes_so_far);
        let bytes = bytes_of(assertions);
        // Only the incremental solver finds a core along the way, so assumptions go there first.
        let is_mostly_new = assumptions.is_empty() && bytes > 2 * bytes_of(&assertions[..known]);
        if options.uses_simplex()
            && !is_mostly_new
            && self.catch_up(options, store, assertions)?
            && let Some(assumptions) = self.ground_all(options, store, assumptions)?
        {
            let first_turn = tuning().solve.first_incremental_turn + (bytes / BYTES_PER_TICK) as u64;
            return self.check_in_turns(options.procedure, store, assumptions, first_turn);
        }
        let formulas = assertions.iter().map(|assertion| assertion.formula);
        let all = store.and(formulas.chain(assumptions.iter().copied()));
        options.decide(store, all)
    }

    fn check_in_turns(
        &mut self,
        procedure: Procedure,
        store: &mut Store,
        assumptions: Vec<Prop>,
        first_turn: u64,
    ) -> Limited<Option<Model>> {
        let share = (first_turn << (LARGEST_LEAD + self.lead_of_afresh)) >> LARGEST_LEAD;
        let turns = [(Approach::Incremental, first_turn), (Approach::Afresh, share)];
        let mut question = None;
        let (winner, model) = store.take_turns(turns, |store, approach| {
            if approach == Approach::Incremental {
                let holds = self.solver.check(store, &assumptions)?;
                return Ok(Some(holds.then(|| self.solver.verified_model(store))));
            }
            let question = question.get_or_insert_with(|| {
                Question::new(
                    store.and(self.solver.assertions().chain(assumptions.iter().copied())),
                    procedure,
                )
            });
            question.answer(store).map(Some)
        })?;
        if question.is_some() {
            let change = if winner == Approach::Afresh { 1 } else { -1 };
            self.lead_of_afresh = (self.lead_of_afresh + change).clamp(-LARGEST_LEAD, LARGEST_LEAD);
        }
        self.refuted = (winner == Approach::Incremental && model.is_none()).then_some(assumptions);
        Ok(model)
    }

    /// Gives the solver the assertions that it lacks. False if one of them keeps its quantifiers.
    fn catch_up(&mut self, options: &Options, store: &mut Store, assertions: &[Assertion]) -> Limited<bool> {
        while let Some(assertion) = assertions.get(self.asserted) {
            let Some(formula) = self.ground(options, store, assertion.formula)? else { return Ok(false) };
            if assertion.depth > self.scopes.last().map_or(0, |scope| scope.0) {
                self.solver.push();
                self.scopes.push((assertion.depth, self.asserted));
            }
            self.solver.assert(store, formula)?;
            self.asserted += 1;
        }
        Ok(true)
    }

    fn ground_all(
        &mut self,
        options: &Options,
        store: &mut Store,
        formulas: &[Prop],
    ) -> Limited<Option<Vec<Prop>>> {
        formulas.iter().map(|&formula| self.ground(options, store, formula)).collect()
    }

    fn ground(&mut self, options: &Options, store: &mut Store, formula: Prop) -> Limited<Option<Prop>> {
        if !store.is_quantified(formula) {
            return Ok(Some(formula));
        }
        if let Some(&known) = self.grounded.get(&formula) {
            return Ok(known);
        }
        let ground = store.attempt(GROUNDING_TICKS, |store| options.ground(store, formula))?;
        self.grounded.insert(formula, ground);
        Ok(ground)
    }

    /// Forgets the assertions that were made with more than `depth` levels open.
    pub fn pop_to(&mut self, depth: usize) {
        self.forget_core();
        while let Some((_, first)) = self.scopes.pop_if(|scope| scope.0 > depth) {
            self.solver.pop();
            self.asserted = first;
        }
    }

    pub fn forget_core(&mut self) {
        self.refuted = None;
    }

    /// The places of the last check's core among its assumptions, each formula once, if it is known.
    pub fn core(&self) -> Option<Vec<usize>> {
        let assumptions = self.refuted.as_ref()?;
        let mut core: Seen<Prop> = self.solver.core().iter().copied().collect();
        Some((0..assumptions.len()).filter(|&at| core.remove(&assumptions[at])).collect())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::logic::Linear;
    use crate::logic::random::{Generator, variables, with_random_cutoffs};
    use crate::pipeline::{Assertions, CoreSize};
    use crate::solve::satisfy;

    /// The work of checking random clauses that are written as 0-1 inequalities, with something done
    /// `before` and `after` they are asserted.
    fn work_on_clauses(before: impl Fn(&mut Assertions), after: impl Fn(&mut Assertions)) -> u64 {
        let (mut stack, mut rng) = (Assertions::default(), Rng::with_seed(1));
        before(&mut stack);
        let vars = variables(&mut stack.store, 80);
        let mut terms: Vec<Linear> =
            vars.iter().flat_map(|&var| [-Linear::var(var), Linear::var(var).plus(-1)]).collect();
        for _ in 0..360 {
            let literals = [(); 3].map(|()| (Linear::var(vars[rng.usize(0..80)]), rng.bool()));
            let values = literals.map(|(var, negated)| if negated { (-var).plus(1) } else { var });
            terms.push(values.iter().fold(Linear::constant(1), |sum, value| &sum - value));
        }
        for term in terms {
            let inequality = stack.store.non_positive(term);
            stack.assert(inequality);
        }
        after(&mut stack);
        let start = stack.store.budget().spent();
        stack.check(&Options::default(), &[]).unwrap();
        stack.store.budget().spent() - start
    }

    #[test]
    fn an_earlier_check_costs_a_later_one_no_procedure() {
        let check = |stack: &mut Assertions| drop(stack.check(&Options::default(), &[]));
        let first = work_on_clauses(|_| {}, |_| {});
        assert!(10 * work_on_clauses(check, |_| {}) <= 13 * first);
        assert!(work_on_clauses(|_| {}, check) <= 5 * first);
    }

    #[test]
    fn verdicts_and_cores_are_right_whichever_side_wins() {
        let (options, mut cores) = (Options::default(), 0);
        for seed in 0..40 {
            let (mut generator, mut stack) = (Generator::new(seed), Assertions::default());
            let vars = variables(&mut stack.store, 3);
            for round in 0..8 {
                let [asserted, assumed @ ..] =
                    [(); 4].map(|()| generator.tree(3, 1).build(&mut stack.store, &vars));
                stack.push(1);
                stack.assert(asserted);
                let holds_with = |stack: &mut Assertions, assumed: &[Prop]| {
                    let all = stack.conjunction();
                    let all = stack.store.and(assumed.iter().copied().chain([all]));
                    satisfy(&mut stack.store, all).unwrap().is_some()
                };
                let expected = holds_with(&mut stack, &assumed);
                with_random_cutoffs(seed, || {
                    assert_eq!(stack.check(&options, &assumed).unwrap().is_some(), expected, "seed {seed}");
                    if !expected {
                        let core = stack.core(&options, &assumed, &[], CoreSize::Small).unwrap();
                        let core: Vec<Prop> = core.into_iter().map(|at| assumed[at]).collect();
                        assert!(!holds_with(&mut stack, &core), "seed {seed}");
                        cores += 1;
                    }
                });
                stack.pop(usize::from(!expected || round % 3 == 0));
            }
        }
        assert!(cores > 40, "{cores}");
    }
}
