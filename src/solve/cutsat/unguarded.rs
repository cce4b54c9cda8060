//! The second layer: fixes the unguarded variables from the lowest up, and resolves conflicting cores.
//!
//! No conflict analysis ever reaches these bounds, so they need no justification.

use super::{Cutsat, CutsatRule, NoSolution};
use crate::linear::{Congruence, Pair, coefficient};
use crate::logic::{Linear, Sort, Store, Var};
use crate::number::Int;
use crate::solve::conjunction::{Divisibility, Inequality, Origins};

/// An unguarded variable's value, and the constraints whose top it is.
#[derive(Default)]
pub(super) struct UnguardedVariable {
    value: Int,
    pub inequalities: Vec<Inequality>,
    pub divisibilities: Vec<Divisibility>,
}

/// The best bound on one side, and the place of its inequality in the layer.
type Best = Option<(Int, usize)>;

impl Cutsat {
    pub fn value(&self, var: Var) -> Int {
        self.layers.get(&var).map_or_else(|| self.guarded.value(var), |layer| &layer.value).clone()
    }

    /// The value of `term` without its part in `var`.
    fn rest(&self, term: &Linear, var: Var) -> Int {
        term.value(|other| if other == var { Int::ZERO } else { self.value(other) })
    }

    /// Fixes the lowest open variable, or adds constraints that get the search nearer to that.
    pub fn fix_next_layer(&mut self, store: &mut Store) -> Result<(), NoSolution> {
        let level = self.fixed;
        let (&var, layer) = self.layers.get_index(level).expect("a variable is open");
        store.tick(8 + 2 * layer.inequalities.iter().map(Inequality::weight).sum::<usize>())?;
        if let [.., _, _] = layer.divisibilities[..] {
            return self.solve_div(var);
        }
        let divisibility = layer.divisibilities.first();
        let congruence = divisibility.map(|it| it.congruence.clone()).unwrap_or_default();
        let origins = divisibility.map(|it| it.origins.clone()).unwrap_or_default();

        // The values that fit the congruence are `residue` modulo `period`.
        let solvable = congruence.solvable(var);
        if !solvable.modulus.divides(&self.rest(&solvable.term, var)) {
            self.used.note(CutsatRule::DiophantineCore);
            return self.add_divisibility(Divisibility { congruence: solvable, origins });
        }
        let residue = (-self.rest(&congruence.solved(var), var)).div_floor(&solvable.modulus);
        let period = congruence.period(var);

        let [lower, upper] = self.best_bounds(var, layer);
        let first = lower.as_ref().map(|(low, _)| low + (&residue - low).modulo(&period));
        let last = upper.as_ref().map(|(high, _)| high - (high - &residue).modulo(&period));
        if let (Some((low, below)), Some((high, above))) = (&lower, &upper)
            && first > last
        {
            let bounds = [*below, *above].map(|place| layer.inequalities[place].clone());
            return if low > high {
                self.used.note(CutsatRule::IntervalCore);
                self.resolve_cooper(store, var, &bounds, &Congruence::default(), Origins::default())
            } else {
                self.used.note(CutsatRule::DivisibilityCore);
                self.resolve_cooper(store, var, &bounds, &congruence, origins)
            };
        }
        match first.into_iter().chain(last).min_by_key(Int::abs) {
            Some(value) => {
                self.used.note(CutsatRule::Propagate);
                if lower.iter().chain(&upper).all(|(bound, _)| *bound != value) {
                    self.used.note(CutsatRule::PropagateDiv);
                }
                self.used.note(CutsatRule::Decide);
                self.layers[level].value = value;
            }
            // The slack variable is in no constraint before the first Slack-Intro.
            None if level == 0 => {}
            None => return self.introduce_slack(store, var),
        }
        self.fixed += 1;
        Ok(())
    }

    fn best_bounds(&self, var: Var, layer: &UnguardedVariable) -> [Best; 2] {
        let [mut lower, mut upper]: [Best; 2] = [None, None];
        for (place, inequality) in layer.inequalities.iter().enumerate() {
            let (factor, rest) = (coefficient(&inequality.term, var), self.rest(&inequality.term, var));
            if factor.is_negative() {
                let bound = rest.div_ceil(&-factor);
                if lower.as_ref().is_none_or(|best| bound > best.0) {
                    lower = Some((bound, place));
                }
            } else {
                let bound = (-rest).div_floor(&factor);
                if upper.as_ref().is_none_or(|best| bound < best.0) {
                    upper = Some((bound, place));
                }
            }
        }
        [lower, upper]
    }

    /// Replaces two congruences on `var` by one on it and one below it.
    fn solve_div(&mut self, var: Var) -> Result<(), NoSolution> {
        let divisibilities = &mut self.layers[&var].divisibilities;
        let pair = divisibilities.split_off(divisibilities.len() - 2);
        let origins = pair[0].origins.with(&pair[1].origins);
        let [merged, below] = pair[0].congruence.merge(&pair[1].congruence, var);
        let holds = below.modulus.divides(&self.rest(&below.term, var));
        self.used.note(if holds { CutsatRule::SolveDivLeft } else { CutsatRule::SolveDivRight });
        self.add_divisibility(Divisibility { congruence: merged, origins: origins.clone() })?;
        self.add_divisibility(Divisibility { congruence: below, origins })
    }

    /// Adds `0 ≤ w` and `-w ≤ var ≤ w`. Some `w` always fits, so these depend on no input.
    fn introduce_slack(&mut self, store: &Store, var: Var) -> Result<(), NoSolution> {
        self.used.note(CutsatRule::SlackIntro);
        let (&slack, layer) = self.layers.first().expect("the slack variable has the first layer");
        let (slack, var) = (Linear::var(slack), Linear::var(var));
        let not_negative = layer.inequalities.is_empty().then(|| -&slack);
        for term in not_negative.into_iter().chain([&var - &slack, -(&var + &slack)]) {
            self.add_inequality(store, Inequality { term, origins: Origins::default() })?;
        }
        Ok(())
    }

    /// Adds the resolvent of a core, over a new guarded variable for the offset if it needs one.
    fn resolve_cooper(
        &mut self,
        store: &mut Store,
        var: Var,
        [lower, upper]: &[Inequality; 2],
        congruence: &Congruence,
        origins: Origins,
    ) -> Result<(), NoSolution> {
        let origins = origins.with(&lower.origins).with(&upper.origins);
        let pair = Pair::new(var, &lower.term, &upper.term, congruence);
        let (mut offset, mut terms) = (Linear::default(), Vec::new());
        if !pair.offsets().is_one() {
            let fresh = store.fresh_var(None, Sort::Int);
            self.guarded.declare(fresh);
            offset = Linear::var(fresh);
            terms.extend([-&offset, offset.clone().plus(Int::ONE - pair.offsets())]);
        }
        let resolvent = pair.resolvent(&offset);
        for term in terms.into_iter().chain([resolvent.inequality]) {
            self.add_inequality(store, Inequality { term, origins: origins.clone() })?;
        }
        for congruence in resolvent.congruences {
            self.add_divisibility(Divisibility { congruence, origins: origins.clone() })?;
        }
        Ok(())
    }
}
