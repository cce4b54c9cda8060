//! Improves the choices of a term, each in its place.
//!
//! A guess is judged on the whole term, so it need only be right where it matters: in
//! `max(min(max(y, x), z), y)`, the inner maximum can be `x`. That takes the place of tracking the conditions
//! on the way down (Dillig, Dillig and Aiken), and also sees what a minimum or a floor above hides.

use super::Shortening;
use super::fold::Folder;
use super::parts::{Choice, Test, replace, vars_below};
use crate::logic::{Limited, Linear, Prop, Signature, Store, Var, VarKind};
use crate::simplify::{Effort, Shape, simplify};

/// Through how many nested conditions the branches are folded under their own.
const BRANCH_DEPTH: usize = 3;
/// The other conditions that are tried for one choice, and those that the whole term is split on.
const MOST_CONDITIONS: usize = 6;

impl Shortening {
    /// Guesses go first, from the outside in, since they remove most. The other steps may copy a part.
    pub(super) fn improve_a_choice(&mut self, store: &mut Store) -> Limited<bool> {
        let term = self.best.clone();
        let vars = vars_below(store, &term)?;
        let choices: Vec<(Var, Choice)> =
            vars.iter().rev().filter_map(|&var| Some((var, Choice::of(store, var)?))).collect();
        let conditions = innermost_conditions(store, &choices);
        for (var, choice) in &choices {
            for guess in rivals(store, choice, &conditions) {
                let guess = replace(store, &term, *var, guess)?;
                if guess != term && self.offer_guess(store, &guess)? {
                    return Ok(true);
                }
            }
        }
        if choices.iter().any(|(_, choice)| !choice.test.is_extremum()) {
            let folded =
                Folder::into_branches(self.folder.ranges().clone(), BRANCH_DEPTH).fold(store, &term)?;
            if self.offer(store, folded)? {
                return Ok(true);
            }
        }
        for &condition in conditions.iter().filter(|_| choices.len() > 1) {
            let split = self.split_on(store, &term, condition)?;
            if self.offer(store, split)? {
                return Ok(true);
            }
        }
        self.improve_a_condition(store, &choices)
    }

    /// `if condition then term else term`, with each branch folded under its side.
    fn split_on(&mut self, store: &mut Store, term: &Linear, condition: Prop) -> Limited<Linear> {
        let mut under = |side: Prop| Folder::new(self.folder.ranges().and(store, side)?).fold(store, term);
        let branches = [under(condition)?, under(!condition)?];
        Ok(Test::If(condition).choose(store, branches))
    }

    /// A condition only matters where its branches differ.
    fn improve_a_condition(&mut self, store: &mut Store, choices: &[(Var, Choice)]) -> Limited<bool> {
        for (var, Choice { test, branches }) in choices {
            let Test::If(condition) = *test else { continue };
            let has_terms = store.signature(condition).meets(Signature::FLOOR | Signature::ITE);
            if store.is_literal(condition) && !has_terms && self.folder.ranges().is_box() {
                continue;
            }
            let agree = store.equal(&branches[0], &branches[1]);
            let care = store.and([self.care, !agree]);
            let shorter = simplify(store, condition, care, Effort::Normal, Shape::Smallest)?;
            let known = store.free_vars(condition)?;
            if shorter == condition || store.free_vars(shorter)?.iter().any(|var| !known.contains(var)) {
                continue;
            }
            let image = Test::If(shorter).choose(store, branches.clone());
            let candidate = replace(store, &self.best, *var, image)?;
            if self.offer(store, candidate)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn innermost_conditions(store: &Store, choices: &[(Var, Choice)]) -> Vec<Prop> {
    let condition = |(var, _): &(Var, Choice)| match store.kind(*var) {
        VarKind::Ite(condition, ..) => Some(*condition),
        _ => None,
    };
    let mut conditions: Vec<Prop> = choices.iter().filter_map(condition).collect();
    conditions.sort_unstable();
    conditions.dedup();
    conditions.truncate(MOST_CONDITIONS);
    conditions
}

/// What might stand for a choice: one branch, the lesser or the greater, or the choice by an older condition.
fn rivals(store: &mut Store, choice: &Choice, conditions: &[Prop]) -> Vec<Linear> {
    let mut rivals = choice.branches.to_vec();
    if let Test::If(own) = choice.test {
        let older = conditions.iter().filter(|&&other| other < own);
        let tests =
            [Test::Min, Test::Max].into_iter().chain(older.flat_map(|&other| [other, !other].map(Test::If)));
        rivals.extend(tests.map(|test| test.choose(store, choice.branches.clone())));
    }
    rivals
}
