//! Chooses among the techniques for one existential block.
//!
//! Steps with no case split come first: pushing the block inward, definitions, one-sided variables,
//! exact projection of a conjunction. What is left goes to two contenders, each exponentially better
//! than the other somewhere: expansion into cases, which keeps the Boolean structure, and model-based
//! projection, which makes only satisfiable cases. They take turns under growing allowances, and both
//! keep their progress. With few variables, plain Cooper gets a turn too: on floors by small numbers it
//! lists the residues sooner than projection can cover them.

mod definitions;
mod ite_terms;
mod local_vars;
mod one_sided;
mod split;

pub(crate) use definitions::solve_definitions;
use definitions::substitute_definitions;
use ite_terms::open_literals;
use local_vars::local_vars;
use one_sided::drop_one_sided;
use split::DefinitionCounts;

use super::block::{Depth, Derived, Occurrences, Step, TestPoints, Trace};
use super::block::{
    as_block, both_values, innermost_first, occurrences, under_assumption, with_outer_context,
};
use super::classical::plain_cooper;
use super::cube;
use super::projection::Projection;
use crate::logic::{Limited, Map, Memo, Part, Prop, Scope, Signature, Sort, Store, Var, deep};
use crate::number::Int;
use crate::simplify::{between_blocks, in_context_near};
use crate::tuning::tuning;

/// With more parts than this, giving each solver the whole context would cost more than it saves.
const MOST_PARTS_WITH_CONTEXT: usize = 4;

/// A quantifier-free equivalent, by whichever techniques suit each block. The caller simplifies it.
pub(crate) fn remove_quantifiers(store: &mut Store, formula: Prop, trace: &mut Trace) -> Limited<Prop> {
    remove_quantifiers_given(store, formula, Prop::TRUE, trace)
}

/// A quantifier-free formula that agrees with `formula` wherever `given`, which has no quantifier, holds.
pub(crate) fn remove_quantifiers_given(
    store: &mut Store,
    formula: Prop,
    given: Prop,
    trace: &mut Trace,
) -> Limited<Prop> {
    debug_assert!(!store.is_quantified(given));
    let Some((vars, body)) = as_block(store, formula.positive()) else {
        return remove_in_context(store, formula, given, Depth::Outermost, trace);
    };
    let body = remove_in_context(store, body, given, Depth::Nested, trace)?;
    let (body, given) = under_assumption(store, body, given)?;
    Ok(exists(store, &vars, body, given, trace)?.negate_if(formula.is_negated()))
}

/// The conjuncts of `formula` join `given` as the context of the blocks in it, whose own depth is `outer`.
fn remove_in_context(
    store: &mut Store,
    formula: Prop,
    given: Prop,
    outer: Depth,
    trace: &mut Trace,
) -> Limited<Prop> {
    if !store.is_quantified(formula) {
        return Ok(formula);
    }
    let (formula, given) = under_assumption(store, formula, given)?;
    let (formula, context) = with_outer_context(store, formula)?;
    let given = store.and([given, context]);
    innermost_first(store, formula, |store, vars, body, depth| {
        let result = exists(store, vars, body, given, trace)?;
        if [outer, depth].contains(&Depth::Nested) { between_blocks(store, result) } else { Ok(result) }
    })
}

/// `∃ vars. body` for a quantifier-free body, exact wherever `given` holds.
pub(super) fn exists(
    store: &mut Store,
    vars: &[Var],
    body: Prop,
    given: Prop,
    trace: &mut Trace,
) -> Limited<Prop> {
    let scope = Scope::new(vars.iter().copied());
    let mut block = Block {
        scope,
        given,
        trace: trace.fork(),
        results: Memo::default(),
        defined: DefinitionCounts::default(),
    };
    let result = block.eliminate(store, body, Turn::Open)?;
    trace.append(block.trace);
    Ok(result)
}

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    /// No contender has been chosen.
    Open,
    Expansion,
}

#[derive(Clone, Copy)]
enum Contender {
    Expansion,
    Projection,
    Cooper,
}

struct Block {
    scope: Scope,
    given: Prop,
    /// The steps of the innermost call of `derive`.
    trace: Trace,
    results: Memo<Prop, Derived>,
    defined: DefinitionCounts,
}

impl Block {
    /// Runs `work` with a trace of its own, which is lost if it is cut off.
    fn derive(&mut self, work: impl FnOnce(&mut Block) -> Limited<Prop>) -> Limited<Derived> {
        let fork = self.trace.fork();
        let outer = std::mem::replace(&mut self.trace, fork);
        let result = work(self);
        let steps = std::mem::replace(&mut self.trace, outer);
        Ok(Derived { formula: result?, steps })
    }

    /// Makes the steps part of the derivation.
    fn adopt(&mut self, derived: Derived) -> Prop {
        self.trace.append(derived.steps);
        derived.formula
    }

    fn eliminate(&mut self, store: &mut Store, formula: Prop, turn: Turn) -> Limited<Prop> {
        self.eliminate_near(store, formula, Signature::ANYTHING, turn)
    }

    /// `formula` is simplified already, but for what mentions the `dirty` variables.
    fn eliminate_near(
        &mut self,
        store: &mut Store,
        formula: Prop,
        dirty: Signature,
        turn: Turn,
    ) -> Limited<Prop> {
        if !self.scope.occurs_in(store, formula) {
            return Ok(formula);
        }
        if let Some(known) = self.results.get(&formula).cloned() {
            return Ok(self.adopt(known));
        }
        let derived = self.derive(|block| deep(|| block.push_inward(store, formula, dirty, turn)))?;
        self.results.insert(formula, derived.clone());
        Ok(self.adopt(derived))
    }

    /// Eliminates from `rest ∧ case` for each case. `rest` is simplified already.
    fn any_of(&mut self, store: &mut Store, cases: Vec<Prop>, rest: Prop, turn: Turn) -> Limited<Prop> {
        let mut results = Vec::new();
        for case in cases {
            let (formula, dirty) = (store.and([case, rest]), store.signature(case).variables());
            let derived = self.derive(|block| block.eliminate_near(store, formula, dirty, turn))?;
            if derived.formula == Prop::TRUE {
                return Ok(self.adopt(derived));
            }
            results.push(derived);
        }
        Ok(store.or(results.into_iter().map(|derived| self.adopt(derived))))
    }

    /// Distributes the block over a disjunction. In a conjunction, substitutes definitions and simplifies
    /// until neither helps the other, and then takes apart what shares no bound variable.
    fn push_inward(
        &mut self,
        store: &mut Store,
        mut formula: Prop,
        dirty: Signature,
        turn: Turn,
    ) -> Limited<Prop> {
        let mut dirty = Some(dirty);
        let conjuncts = loop {
            if store.is_conjunction(!formula) {
                return self.any_of(store, store.disjuncts(formula), Prop::TRUE, turn);
            }
            let conjuncts = store.conjuncts(formula);
            if let Some(solved) = substitute_definitions(store, &conjuncts, &self.scope)? {
                (formula, dirty) = (solved.rest, Some(Signature::ANYTHING));
                self.record("substitute definitions", &solved.vars, &solved.equations, formula);
                if !self.scope.occurs_in(store, formula) {
                    return Ok(formula);
                }
            } else if let Some(dirty) = dirty.take() {
                formula = in_context_near(store, formula, dirty)?;
            } else {
                break conjuncts;
            }
        };
        let (parts, mut results) = store.partition(&conjuncts, Some(&mut self.scope))?;
        let wants_context = turn == Turn::Open && parts.len() <= MOST_PARTS_WITH_CONTEXT;
        let context = if wants_context { store.and(results.iter().copied()) } else { Prop::TRUE };
        let mut projections = Vec::new();
        for part in parts {
            let body = store.and(part.formulas.iter().copied());
            let derived = match self.results.get(&body) {
                Some(known) => known.clone(),
                None => self.derive(|block| block.eliminate_part(store, &part, body, context, turn))?,
            };
            if context == Prop::TRUE {
                self.results.insert(body, derived.clone());
            }
            if derived.formula == Prop::FALSE {
                return Ok(self.adopt(derived));
            }
            projections.push(derived);
        }
        results.extend(projections.into_iter().map(|derived| self.adopt(derived)));
        Ok(store.and(results))
    }

    /// The result is exact wherever `context` holds.
    fn eliminate_part(
        &mut self,
        store: &mut Store,
        part: &Part,
        body: Prop,
        context: Prop,
        turn: Turn,
    ) -> Limited<Prop> {
        let has_ite = store.signature(body).meets(Signature::ITE);
        let lifted = if has_ite { open_literals(store, &part.formulas, &mut self.scope)? } else { body };
        if lifted != body {
            return self.eliminate(store, lifted, turn);
        }
        if part.formulas.iter().all(|&conjunct| store.is_literal(conjunct)) {
            return match cube::project_exactly(store, &part.formulas, &mut self.scope, &mut self.trace)? {
                Some(result) => Ok(result),
                None if turn == Turn::Expansion
                    && let Some(result) = self.by_values(store, part, body)? =>
                {
                    Ok(result)
                }
                None => self.take_turns(store, part, body, context, None),
            };
        }
        if let [only] = part.formulas[..] {
            let cases = split::cases(store, only, &mut self.scope);
            return self.any_of(store, cases, Prop::TRUE, turn);
        }
        let found = occurrences(store, body, &mut self.scope)?;
        if let Some((rest, vars)) = drop_one_sided(store, body, &found)? {
            self.record("bounded on one side", &vars, &[], rest);
            return self.eliminate(store, rest, turn);
        }
        if turn == Turn::Expansion {
            return self.expand(store, part, body, &found);
        }
        let mut lighter = part.formulas.clone();
        for (index, vars) in local_vars(store, &part.formulas, &self.scope)? {
            lighter[index] = exists(store, &vars, lighter[index], Prop::TRUE, &mut self.trace)?;
        }
        match store.and(lighter) {
            lighter if lighter != body => self.eliminate(store, lighter, turn),
            _ => self.take_turns(store, part, body, context, Some(&found)),
        }
    }

    /// `found` is absent for a conjunction of literals, whose only cases are the values of a variable.
    fn take_turns(
        &mut self,
        store: &mut Store,
        part: &Part,
        body: Prop,
        context: Prop,
        found: Option<&Map<Var, Occurrences>>,
    ) -> Limited<Prop> {
        let mut projection = Projection::new(body, &[context, self.given]);
        let settings = &tuning().eliminate;
        let ticks = settings.first_turn + settings.first_turn_per_literal * store.size(body)? as u64;
        // Expansion does well where cases define variables, or where there are few variables to split on.
        let is_few = part.vars.len() <= settings.few_variables;
        let mut compounds = part.formulas.iter().filter(|&&conjunct| !store.is_literal(conjunct));
        let is_favoured = is_few || compounds.any(|&p| self.defined.of(store, p, &mut self.scope) > 1);
        let handicap = if is_favoured { 1 } else { settings.expansion_handicap };
        let contenders = [
            settings.expansion.then_some((Contender::Expansion, ticks / handicap)),
            (settings.projection || !settings.expansion || found.is_none())
                .then_some((Contender::Projection, 2 * ticks)),
            (settings.plain_cooper && is_few)
                .then_some((Contender::Cooper, ticks / settings.cooper_handicap)),
        ];
        let turn = |store: &mut Store, contender| {
            let mut applies = true;
            let derived = self.derive(|block| match (contender, found) {
                (Contender::Expansion, Some(found)) => block.expand(store, part, body, found),
                (Contender::Expansion, None) => {
                    let result = block.by_values(store, part, body)?;
                    applies = result.is_some();
                    Ok(result.unwrap_or(body))
                }
                (Contender::Projection, _) => {
                    let result = projection.finish(store, &mut block.scope)?;
                    block.trace.record(|| projection.step(&part.vars, result));
                    Ok(result)
                }
                (Contender::Cooper, _) => plain_cooper(store, &part.vars, body, &mut block.trace),
            })?;
            Ok(applies.then_some(derived))
        };
        let (_, derived) = store.take_turns(contenders.into_iter().flatten(), turn)?;
        Ok(self.adopt(derived))
    }

    /// Splits on a variable with few values, if there is one.
    fn by_values(&mut self, store: &mut Store, part: &Part, body: Prop) -> Limited<Option<Prop>> {
        let Some((var, cases)) = split::each_value(store, &part.formulas, body, &self.scope)? else {
            return Ok(None);
        };
        let result = store.or(cases.iter().copied());
        self.record("try each value", &[var], &[], result);
        self.any_of(store, cases, Prop::TRUE, Turn::Expansion).map(Some)
    }

    /// One case split, then everything again on each case.
    fn expand(
        &mut self,
        store: &mut Store,
        part: &Part,
        body: Prop,
        found: &Map<Var, Occurrences>,
    ) -> Limited<Prop> {
        // Under a floor, a variable has no test points, and each case may need a change of basis.
        if store.signature(body).meets(Signature::FLOOR)
            && let Some(result) = self.by_values(store, part, body)?
        {
            return Ok(result);
        }
        let compounds = part.formulas.iter().copied().filter(|&conjunct| !store.is_literal(conjunct));
        let rated: Vec<(u32, Prop)> =
            compounds.map(|p| (self.defined.of(store, p, &mut self.scope), p)).collect();
        let width = |conjunct: Prop| std::cmp::Reverse(store.node(conjunct).operands().len());
        let &(defined, pivot) =
            rated.iter().max_by_key(|&&(defined, p)| (defined, width(p))).expect("not a cube");
        let (cases, rest) =
            if let Some(guard) = split::common_guard(store, pivot, &part.formulas, &self.scope) {
                (vec![guard, !guard], body)
            } else if defined <= 1
                && rated.len() > 1
                && let Some(cases) = self.split_variable(store, body, found)?
            {
                return self.any_of(store, cases, Prop::TRUE, Turn::Expansion);
            } else {
                let others = store.and(part.formulas.iter().copied().filter(|&conjunct| conjunct != pivot));
                (split::cases(store, pivot, &mut self.scope), others)
            };
        self.record("split into cases", &[], &cases, body);
        self.any_of(store, cases, rest, Turn::Expansion)
    }

    /// Removes the variable that makes the fewest cases, unless each would make too many.
    fn split_variable(
        &mut self,
        store: &mut Store,
        body: Prop,
        found: &Map<Var, Occurrences>,
    ) -> Limited<Option<Vec<Prop>>> {
        let booleans = found.iter().filter(|(var, _)| store.sort(**var) == Sort::Bool);
        if let Some((&var, _)) = booleans.max_by_key(|(_, found)| (found.nested, found.literals.len())) {
            let cases = both_values(store, var, body)?;
            let result = store.or(cases.iter().copied());
            self.record("try both values", &[var], &[], result);
            return Ok(Some(cases));
        }
        let plain = found.iter().filter(|(_, found)| !found.nested);
        let points = plain
            .map(|(&x, found)| TestPoints::cheapest(store, x, &found.literals))
            .min_by_key(TestPoints::count);
        let Some(points) =
            points.filter(|points| points.count() <= Int::from(tuning().eliminate.most_test_points))
        else {
            return Ok(None);
        };
        let cases = points.cases(store, body)?;
        self.trace.record(|| points.step(store.or(cases.iter().copied())));
        Ok(Some(cases))
    }

    fn record(&mut self, rule: &'static str, vars: &[Var], premises: &[Prop], result: Prop) {
        self.trace.record(|| Step::new(rule, vars, premises, result));
    }
}
