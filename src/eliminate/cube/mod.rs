//! Projects a conjunction of literals.
//!
//! The literals become a [`System`] of linear constraints, in which every floor or congruence on an
//! unknown has an unknown of its own. Exact steps, which keep the projection one conjunction, go
//! first. Where none applies, a model picks one of finitely many cases.

mod choice;
mod guided;
mod lattice;
mod parametric;
mod path;
mod redundancy;
mod reshape;
mod shadow;
mod system;
mod tree;

use shadow::{Growth, PRUNE_ABOVE};
use system::System;
pub(super) use tree::{Cuts, DecisionTree, Program};

use super::block::Trace;
use crate::logic::{Evaluator, Limited, Linear, Prop, Scope, Store};

/// `∃ scope. literals` as one conjunction, if exact steps reach that. No `ite` term mentions the scope.
pub(super) fn project_exactly(
    store: &mut Store,
    literals: &[Prop],
    scope: &mut Scope,
    trace: &mut Trace,
) -> Limited<Option<Prop>> {
    debug_assert!(literals.iter().all(|&literal| store.is_literal(literal)));
    let mut system = System::new(store, literals, scope, None)?;
    let mut steps = trace.fork();
    if !system.take_exact_steps(store, &mut steps)? {
        return Ok(None);
    }
    trace.append(steps);
    Ok(Some(store.and(system.output)))
}

/// What is left of `∃ scope. literals` after the exact steps that add no rows, for decision trees that
/// are exact wherever `context` holds.
pub(super) fn program(
    store: &mut Store,
    literals: &[Prop],
    scope: &mut Scope,
    context: Prop,
) -> Limited<Program> {
    let mut system = System { growth: Growth::Refused, ..System::new(store, literals, scope, None)? };
    system.take_exact_steps(store, &mut Trace::default())?;
    Program::new(store, system, context)
}

/// Conjuncts that hold at `point` and imply `∃ scope. literals`. There are finitely many results,
/// since each step that looks at the point chooses among finitely many cases and removes an unknown
/// or a disequality.
pub(super) fn project_at(
    store: &mut Store,
    literals: &[Prop],
    scope: &mut Scope,
    point: &mut Evaluator,
) -> Limited<Vec<Prop>> {
    let mut system = System::new(store, literals, scope, Some(point))?;
    while !system.take_exact_steps(store, &mut Trace::default())? {
        system.take_guided_step(store, point)?;
    }
    debug_assert!(system.output.iter().all(|&p| point.holds(store, p) && !scope.occurs_in(store, p)));
    Ok(system.output)
}

/// A term without the scope for each variable of it, such that the literals hold at `point` with
/// these terms. There are finitely many results.
pub(super) fn witness_at(
    store: &mut Store,
    literals: &[Prop],
    scope: &mut Scope,
    point: &mut Evaluator,
) -> Limited<Vec<Linear>> {
    let mut system = System::new(store, literals, scope, Some(point))?;
    let known = |&var| if system.unknowns.contains_key(&var) { Linear::var(var) } else { Linear::default() };
    system.tracked = scope.vars().iter().map(known).collect();
    system.choose_terms(store, point)?;
    Ok(system.tracked.iter().map(|term| system.floor(store, term, &crate::number::Int::ONE)).collect())
}

impl System {
    /// True when no constraint on an unknown is left.
    fn take_exact_steps(&mut self, store: &mut Store, trace: &mut Trace) -> Limited<bool> {
        loop {
            let before = trace.is_recording().then(|| self.clone());
            let rule = if !self.equations.is_empty() {
                self.solve_equations(store)?;
                Some("solve the equations as a lattice")
            } else {
                self.normalise(store)?;
                if !self.equations.is_empty() {
                    continue;
                }
                if self.is_finished() {
                    if self.has_grown && self.output.len() > PRUNE_ABOVE {
                        self.drop_implied_output(store)?;
                    }
                    return Ok(true);
                }
                self.exact_step(store)?
            };
            let Some(rule) = rule else { return Ok(false) };
            if let Some(before) = before {
                let step = self.step_from(store, &before, rule);
                trace.record(|| step);
            }
        }
    }

    /// Cheapest first. Returns the name of the rule that applied.
    fn exact_step(&mut self, store: &mut Store) -> Limited<Option<&'static str>> {
        if let Some(rule) = self.plain_shadow(store, Growth::Refused)? {
            return Ok(Some(rule));
        }
        type Rule = fn(&mut System, &mut Store) -> Limited<bool>;
        let rules: [(&str, Rule); 9] = [
            ("merge unknowns that occur as one sum", System::merge_parallel_columns),
            ("drop implied bounds", System::prune),
            ("exact real shadow", |system, store| Ok(system.plain_shadow(store, system.growth)?.is_some())),
            ("floor shadow", System::floor_shadow),
            ("a quotient is determined", System::settle_quotient),
            ("change of basis", System::change_basis),
            ("unbounded direction", System::drop_receding),
            ("shadow of a monotone floor", System::monotone_shadow),
            ("optimise over the one parameter", System::optimise_parameter),
        ];
        for (name, rule) in rules {
            if rule(self, store)? {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }
}
