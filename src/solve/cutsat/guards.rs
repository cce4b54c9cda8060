//! Gives more variables their guards, for only guarded ones get propagation and cutting planes.

use crate::logic::{Limited, Linear, Map, Store, Var};
use crate::number::Int;
use crate::solve::conjunction::{Conjunction, Inequality, Origins};
use crate::solve::simplex::Side;

/// Passes over the inequalities. A chain in the worst order gains one guard with each.
const PASSES: usize = 8;

/// For each variable, an inequality on it alone for either side.
pub(super) struct Guards(Map<Var, [Option<Inequality>; 2]>);

impl Guards {
    /// Adds to the conjunction the guards that follow from others, as `x ≤ 9` does from `x + y ≤ 9`
    /// and `0 ≤ y`. Making them tight is left to the search.
    pub fn derive(store: &Store, conjunction: &mut Conjunction) -> Limited<Guards> {
        let mut guards = Guards(conjunction.vars().into_iter().map(|var| (var, [None, None])).collect());
        for inequality in conjunction.inequalities.iter().filter(|it| it.term.terms().len() == 1) {
            guards.note(Inequality { term: inequality.term.clone().tightened(), ..inequality.clone() });
        }
        let given = conjunction.inequalities.len();
        for _ in 0..PASSES {
            let before = conjunction.inequalities.len();
            for at in 0..given {
                store.tick(conjunction.inequalities[at].weight())?;
                for guard in guards.implied_by(store, &conjunction.inequalities[at])? {
                    guards.note(guard.clone());
                    conjunction.inequalities.push(guard);
                }
            }
            if conjunction.inequalities.len() == before {
                break;
            }
        }
        Ok(guards)
    }

    fn note(&mut self, guard: Inequality) {
        let (var, sign) = guard.term.terms()[0].clone();
        let known = &mut self.0[&var][Side::Upper.times(&sign) as usize];
        if known.as_ref().is_none_or(|known| known.term.constant < guard.term.constant) {
            *known = Some(guard);
        }
    }

    /// The missing guards that `inequality` gives, with all its other summands at their least.
    fn implied_by(&self, store: &Store, inequality: &Inequality) -> Limited<Vec<Inequality>> {
        let guard =
            |side: Side, (var, factor): &(Var, Int)| self.0[var][side.times(factor) as usize].as_ref();
        let summands = inequality.term.terms();
        let unbounded: Vec<_> =
            summands.iter().filter(|summand| guard(Side::Lower, summand).is_none()).collect();
        let mut implied = Vec::new();
        for summand in summands.iter().filter(|summand| guard(Side::Upper, summand).is_none()) {
            if unbounded.iter().all(|other| other.0 == summand.0) {
                store.tick(2 * inequality.weight())?;
                let mut term =
                    Linear::monomial(summand.0, summand.1.clone()).plus(inequality.term.constant.clone());
                let mut origins = inequality.origins.clone();
                for other in summands.iter().filter(|other| other.0 != summand.0) {
                    let least = guard(Side::Lower, other).expect("only this summand may be unbounded");
                    term.constant += other.1.abs() * &least.term.constant;
                    origins |= &least.origins;
                }
                implied.push(Inequality { term: term.tightened(), origins });
            }
        }
        Ok(implied)
    }

    pub fn are_complete(&self) -> bool {
        self.0.values().flatten().all(Option::is_some)
    }

    /// The missing guards, made up: `reach` beyond the opposite one, or else beyond zero.
    pub fn artificial(&self, reach: &Int, origins: &Origins) -> Vec<Inequality> {
        let mut artificial = Vec::new();
        for (&var, sides) in &self.0 {
            for side in Side::BOTH.into_iter().filter(|&side| sides[side as usize].is_none()) {
                let start = sides[!side as usize].as_ref().map_or(Int::ZERO, |it| it.term.constant.clone());
                let term = Linear::monomial(var, side.outward().into()).plus(-(start + reach));
                artificial.push(Inequality { term, origins: origins.clone() });
            }
        }
        artificial
    }
}
