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

use super::block::{Depth, Occurrences, Step, TestPoints, Trace};
use super::block::{as_block, both_values, innermost_first, occurrences, with_outer_context};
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
    if !store.is_quantified(formula) {
        return Ok(formula);
    }
    let Some((vars, body)) = as_block(store, formula.positive()) else {
        return remove_in_context(store, formula, Depth::Outermost, trace);
    };
    let body = remove_in_context(store, body, Depth::Nested, trace)?;
    Ok(exists(store, &vars, body, Prop::TRUE, trace)?.negate_if(formula.is_negated()))
}

/// The conjuncts of `formula` are the context of the blocks in it, whose own depth is `outer`.
fn remove_in_context(store: &mut Store, formula: Prop, outer: Depth, trace: &mut Trace) -> Limited<Prop> {
    if !store.is_quantified(formula) {
        return Ok(formula);
    }
    let (formula, given) = with_outer_context(store, formula)?;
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
    Block { scope, given, trace, results: Memo::default(), defined: DefinitionCounts::default() }.eliminate(
        store,
        body,
        Turn::Open,
    )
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

struct Block<'a> {
    scope: Scope,
    given: Prop,
    trace: &'a mut Trace,
    results: Memo<Prop, Prop>,
    defined: DefinitionCounts,
}

impl Block<'_> {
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
        if let Some(&known) = self.results.get(&formula) {
            return Ok(known);
        }
        let result = deep(|| self.push_inward(store, formula, dirty, turn))?;
        self.results.insert(formula, result);
        Ok(result)
    }

    /// Eliminates from `rest ∧ case` for each case. `rest` is simplified already.
    fn any_of(&mut self, store: &mut Store, cases: Vec<Prop>, rest: Prop, turn: Turn) -> Limited<Prop> {
        let mut results = Vec::new();
        for case in cases {
            let (formula, dirty) = (store.and([case, rest]), store.signature(case).variables());
            results.push(self.eliminate_near(store, formula, dirty, turn)?);
            if results.last() == Some(&Prop::TRUE) {
                break;
            }
        }
        Ok(store.or(results))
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
        for part in parts {
            let body = store.and(part.formulas.iter().copied());
            let result = match self.results.get(&body) {
                Some(&known) => known,
                None => self.eliminate_part(store, &part, body, context, turn)?,
            };
            if context == Prop::TRUE {
                self.results.insert(body, result);
            }
            if result == Prop::FALSE {
                return Ok(result);
            }
            results.push(result);
        }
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
            return match cube::project_exactly(store, &part.formulas, &mut self.scope, self.trace)? {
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
            lighter[index] = exists(store, &vars, lighter[index], Prop::TRUE, self.trace)?;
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
            Some((Contender::Projection, 2 * ticks)),
            (settings.plain_cooper && is_few)
                .then_some((Contender::Cooper, ticks / settings.cooper_handicap)),
        ];
        let turn = |store: &mut Store, contender| match (contender, found) {
            (Contender::Expansion, Some(found)) => self.expand(store, part, body, found).map(Some),
            (Contender::Expansion, None) => self.by_values(store, part, body),
            (Contender::Projection, _) => {
                let result = projection.finish(store, &mut self.scope)?;
                self.trace.record(|| projection.step(&part.vars, result));
                Ok(Some(result))
            }
            (Contender::Cooper, _) => {
                let mut steps = self.trace.fork();
                let result = plain_cooper(store, &part.vars, body, &mut steps)?;
                self.trace.append(steps);
                Ok(Some(result))
            }
        };
        Ok(store.take_turns(contenders.into_iter().flatten(), turn)?.1)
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
