//! CUTSAT++: a conflict-driven search for an integer solution that always ends.
//!
//! The calculus is that of Bromberger, Sturm and Weidenbach, "Linear Integer Arithmetic Revisited",
//! which builds on Jovanović and de Moura's CUTSAT. A variable is *guarded* if the input bounds it
//! by constants on both sides. Guarded variables come lowest in the order, then the slack variable,
//! then the other unguarded ones. A constraint belongs to its highest variable, its *top*.
//!
//! The strategy has two layers. [`guarded`] fixes the guarded variables under the guarded
//! constraints, by propagation and cutting planes. Only then does [`unguarded`] fix the others, from
//! the lowest up. Where one has no value, it adds a weak Cooper resolvent on lower variables.
//!
//! Why it ends: the first layer searches a finite box. A resolvent excludes its conflicting core for
//! good, so each core is resolved once. The highest variable has finitely many cores; hence the next
//! one gets finitely many constraints and has finitely many cores; and so on down.

mod guarded;
mod guards;
#[cfg(test)]
mod tests;
mod tight;
mod trail;
mod unguarded;

use super::conjunction::{Conjunction, Divisibility, Finding, Inequality, Origins};
use crate::logic::{Limited, Linear, Map, Sort, Stop, Store, Var};
use crate::number::Int;
use guarded::Guarded;
use guards::Guards;
use unguarded::UnguardedVariable;

/// The ticks of the first turn, where some variable is unguarded.
const FIRST_TURN: u64 = 100_000;
/// Each box is this many times as wide as the one before.
const BOX_GROWTH: i64 = 8;

/// The rules of the calculus. Resolve-Cooper appears once for each kind of conflicting core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CutsatRule {
    Decide,
    Propagate,
    PropagateDiv,
    Conflict,
    ConflictDiv,
    Resolve,
    SkipDecision,
    Backjump,
    Learn,
    Forget,
    SlackIntro,
    SolveDivLeft,
    SolveDivRight,
    IntervalCore,
    DivisibilityCore,
    DiophantineCore,
    Sat,
    Unsat,
    UnsatDiv,
}

/// The rules that a search has used.
#[derive(Clone, Copy, Debug, Default)]
struct Used(u32);

impl Used {
    fn note(&mut self, rule: CutsatRule) {
        self.0 |= 1 << rule as u32;
    }
}

/// Why a search ends without a solution.
enum NoSolution {
    Refuted(Origins),
    Stopped(Stop),
}

impl From<Stop> for NoSolution {
    fn from(stop: Stop) -> NoSolution {
        NoSolution::Stopped(stop)
    }
}

struct Cutsat {
    guarded: Guarded,
    /// The unguarded variables from the lowest up. The first is the slack variable.
    layers: Map<Var, UnguardedVariable>,
    /// How many of the layers have their value. It is zero while a guarded variable has none.
    fixed: usize,
    used: Used,
}

#[derive(Clone, Copy)]
enum SearchSpace {
    Everywhere,
    InBoxes,
}

/// The search over all integers takes turns with one in boxes that grow. There every variable is
/// guarded, which finds a small solution, or a conflict that rests on no wall, far sooner.
pub(super) fn decide(store: &mut Store, mut conjunction: Conjunction) -> Limited<Finding> {
    let order = order(&conjunction);
    let guards = Guards::derive(store, &mut conjunction)?;
    if guards.are_complete() {
        return Ok(decide_in_order(store, conjunction, &order)?.0);
    }
    let origins = conjunction.inequalities.iter().map(|it| &it.origins);
    let origins = origins.chain(conjunction.divisibilities.iter().map(|it| &it.origins));
    let wall = origins.map(Origins::end).max().unwrap_or(0);
    let mut reach = Int::from(BOX_GROWTH);
    let turns = [SearchSpace::Everywhere, SearchSpace::InBoxes].map(|extent| (extent, FIRST_TURN));
    let won = store.take_turns(turns, |store, extent| {
        loop {
            let mut posed = conjunction.clone();
            if let SearchSpace::InBoxes = extent {
                posed.inequalities.extend(guards.artificial(&reach, &Origins::single(wall)));
            }
            match decide_in_order(store, posed, &order)?.0 {
                Finding::Conflict(origins) if origins.contains(wall) => reach *= BOX_GROWTH,
                finding => return Ok(Some(finding)),
            }
        }
    })?;
    Ok(won.1)
}

/// The highest variable is eliminated first, so those with small and few coefficients go on top.
fn order(conjunction: &Conjunction) -> Vec<Var> {
    let mut costs: Map<Var, (u64, usize)> = conjunction.vars().into_iter().map(|var| (var, (1, 0))).collect();
    for (var, factor) in conjunction.inequalities.iter().flat_map(|inequality| inequality.term.terms()) {
        let (bits, occurrences) = &mut costs[var];
        (*bits, *occurrences) = (factor.bits().max(*bits), *occurrences + 1);
    }
    costs.sort_by(|_, left, _, right| right.cmp(left));
    costs.into_keys().collect()
}

/// `order` lists all variables from the lowest up. The guarded ones count as lower wherever they stand.
fn decide_in_order(store: &mut Store, conjunction: Conjunction, order: &[Var]) -> Limited<(Finding, Used)> {
    let mut sides: Map<Var, [bool; 2]> = order.iter().map(|&var| (var, [false; 2])).collect();
    for inequality in &conjunction.inequalities {
        if let [(var, factor)] = inequality.term.terms() {
            sides[var][usize::from(factor.is_positive())] = true;
        }
    }
    let layers = Map::from_iter([(store.fresh_var(None, Sort::Int), UnguardedVariable::default())]);
    let mut search = Cutsat { guarded: Guarded::default(), layers, fixed: 0, used: Used::default() };
    for (var, bounded) in sides {
        if bounded == [true; 2] {
            search.guarded.declare(var);
        } else {
            search.layers.insert(var, UnguardedVariable::default());
        }
    }
    let verdict = match search.run(store, conjunction) {
        Ok(()) => Finding::Solution(order.iter().map(|&var| (var, search.value(var))).collect()),
        Err(NoSolution::Refuted(origins)) => Finding::Conflict(origins),
        Err(NoSolution::Stopped(stop)) => return Err(stop),
    };
    Ok((verdict, search.used))
}

impl Cutsat {
    fn run(&mut self, store: &mut Store, conjunction: Conjunction) -> Result<(), NoSolution> {
        for inequality in conjunction.inequalities {
            self.add_inequality(store, inequality)?;
        }
        for divisibility in conjunction.divisibilities {
            self.add_divisibility(divisibility)?;
        }
        while self.fixed < self.layers.len() {
            if self.fixed == 0 {
                self.guarded.fix_all(store, &mut self.used)?;
            }
            self.fix_next_layer(store)?;
        }
        self.used.note(CutsatRule::Sat);
        Ok(())
    }

    /// The layer of the term's top, unless all its variables are guarded.
    fn top(&self, term: &Linear) -> Option<usize> {
        term.vars().filter_map(|var| self.layers.get_index_of(&var)).max()
    }

    /// Adds a constraint, and undoes the decisions from its top upward.
    fn add_inequality(&mut self, store: &Store, mut inequality: Inequality) -> Result<(), NoSolution> {
        store.tick(inequality.weight())?;
        inequality.term = inequality.term.tightened();
        match (inequality.term.as_constant(), self.top(&inequality.term)) {
            (Some(constant), _) if constant.is_positive() => {
                self.used.note(CutsatRule::Unsat);
                return Err(NoSolution::Refuted(inequality.origins));
            }
            (Some(_), _) => {}
            (None, Some(top)) => {
                self.fixed = self.fixed.min(top);
                self.layers[top].inequalities.push(inequality);
            }
            (None, None) => {
                self.fixed = 0;
                self.guarded.add_inequality(store, inequality, &mut self.used)?;
            }
        }
        Ok(())
    }

    /// Adds a constraint, and undoes the decisions from its top upward.
    fn add_divisibility(
        &mut self,
        Divisibility { congruence, origins }: Divisibility,
    ) -> Result<(), NoSolution> {
        let Some(congruence) = congruence.reduced() else {
            self.used.note(CutsatRule::UnsatDiv);
            return Err(NoSolution::Refuted(origins));
        };
        if let Some(top) = self.top(&congruence.term) {
            self.fixed = self.fixed.min(top);
            self.layers[top].divisibilities.push(Divisibility { congruence, origins });
        } else if !congruence.modulus.is_one() {
            self.fixed = 0;
            self.guarded.add_divisibility(Divisibility { congruence, origins });
        }
        Ok(())
    }
}
