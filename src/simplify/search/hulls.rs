//! Offers the formula rewritten under the plain facts that it implies.

use super::FormSearch;
use crate::logic::{Item, Limited, Linear, Map, Node, Prop, Signature, Sort, Store, Var};
use crate::number::Int;
use crate::simplify::algebra::reduce_by_equations;
use crate::simplify::context::in_context;
use crate::simplify::goal::Vocabulary;
use crate::simplify::sampled::hull::{bounding_literals, bounds, lattice_hull};
use crate::simplify::sampled::prune::prune_under;
use crate::simplify::sampled::regression::{Survey, function, may_be_function};
use crate::simplify::sampled::reword::reword;
use crate::simplify::sampled::values::from_values;
use crate::simplify::sharing::shared_parts;
use crate::tuning::tuning;

/// Equations cost a question for each variable, so a formula with more gets none.
const MOST_VARIABLES: usize = 8;
/// Bounds cost several questions for each, and with many variables they seldom say much. A formula
/// with cases may have one more.
const MOST_BOUNDED_VARIABLES: usize = 3;
/// So many floors may take part in the equations.
const MOST_FLOORS: usize = 3;
/// Nothing that is this short has a hull that is shorter.
const SHORT: usize = 7;
/// A condition and two values.
const SMALLEST_TABLE: usize = 3;

impl FormSearch {
    /// A bound can hide behind a floor or a congruence, and an equation behind cases or coefficients too.
    /// Without those, pruning has shown all there is.
    pub(super) fn try_hulls(&mut self, store: &mut Store) -> Limited<()> {
        let settings = &tuning().simplify;
        let formula = self.best;
        let all = store.free_vars(formula)?;
        let vars: Vec<Var> = all.iter().copied().filter(|&var| store.sort(var) == Sort::Int).collect();
        if !(1..=MOST_VARIABLES).contains(&vars.len()) || self.measure <= SHORT {
            return Ok(());
        }
        let conjuncts = store.conjuncts(formula);
        let has_terms = store.signature(formula).meets(Signature::FLOOR | Signature::ITE);
        let has_cases = conjuncts.iter().any(|&conjunct| !store.is_literal(conjunct));
        let is_strided = |&literal: &Prop| match store.node(literal) {
            Node::Congruent { form, .. } => store.form(*form).terms().len() > 1,
            Node::Equals(form, _) => {
                store.form(*form).terms().iter().filter(|term| !term.1.is_unit()).count() > 1
            }
            _ => false,
        };
        let has_strides = conjuncts.iter().any(is_strided);
        let is_plain_equation = |p: &&Prop| {
            matches!(store.node(**p), Node::Equals(..)) && !store.signature(**p).meets(Signature::FLOOR)
        };
        let has_scaled_equation = conjuncts.iter().filter(is_plain_equation).any(is_strided);
        let mut hull = Vec::new();
        let is_small = vars.len() <= MOST_BOUNDED_VARIABLES + usize::from(has_cases);
        if is_small
            && all.len() == vars.len()
            && (has_terms || has_strides || self.is_table(store, &vars, has_cases)?)
        {
            hull = self.bounded_hull(store, &vars)?;
        }
        if settings.hulls && (has_cases || has_scaled_equation || (is_small && (has_terms || has_strides))) {
            let is_floor = |item| match item {
                Item::Var(var) if store.as_floor(var).is_some() => Some(var),
                _ => None,
            };
            let mut terms: Vec<Linear> = vars.iter().map(|&var| Linear::var(var)).collect();
            let floors: Vec<Var> =
                store.reachable(&[formula], Signature::FLOOR)?.into_iter().filter_map(is_floor).collect();
            if (2..=MOST_FLOORS).contains(&floors.len()) && is_small {
                terms.extend(floors.into_iter().map(Linear::var));
            }
            hull.extend(lattice_hull(store, formula, &terms, &mut self.region)?);
        }
        self.offer_under(store, formula, &hull)
    }

    /// Whether the formula lists the values of one variable, or may give a function by cases or by a stride.
    fn is_table(&mut self, store: &mut Store, vars: &[Var], has_cases: bool) -> Limited<bool> {
        if store.size(self.best)? < SMALLEST_TABLE {
            return Ok(false);
        }
        let modulus = |literal| match store.node(literal) {
            Node::Congruent { modulus, .. } => Some(modulus.clone()),
            _ => None,
        };
        let moduli: Vec<Int> = store.conjuncts(self.best).into_iter().filter_map(modulus).collect();
        // A case of one literal leaves the other variables open.
        let is_open = store.disjuncts(self.best).iter().any(|&case| store.is_literal(case));
        if vars.len() == 1 || is_open || (!has_cases && moduli.is_empty()) {
            return Ok(vars.len() == 1);
        }
        for &var in vars {
            if may_be_function(store, self.best, var, &moduli, &mut self.region)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The bounds of each variable. What else they lead to is offered on the way.
    fn bounded_hull(&mut self, store: &mut Store, vars: &[Var]) -> Limited<Vec<Prop>> {
        let settings = &tuning().simplify;
        let formula = self.best;
        let mut ends = Map::default();
        let mut hull = Vec::new();
        for &var in vars {
            ends.insert(var, bounds(store, formula, var, &mut self.region)?);
            hull.extend(bounding_literals(store, var, &ends[&var]));
        }
        if let [var] = *vars {
            if settings.values
                && let Some(listed) = from_values(store, formula, var, &ends[&var], &mut self.region)?
                && self.is_allowed(store, listed)
            {
                self.offer_pruned(store, listed)?;
            }
        } else if settings.regression && self.goal.vocabulary != Vocabulary::Linear {
            let survey = Survey { formula, atoms: &self.source_atoms(store)?, bounds: &ends };
            let ticks = self.polishing_ticks() / 2;
            let found = store.attempt(ticks, |store| function(store, &survey, &mut self.region))?;
            if let Some(equation) = found.flatten() {
                self.offer_under(store, formula, &[&hull[..], &[equation]].concat())?;
            }
        }
        Ok(if settings.hulls { hull } else { Vec::new() })
    }

    /// Rewording comes before pruning, which would drop the facts again: they are implied.
    fn offer_under(&mut self, store: &mut Store, formula: Prop, facts: &[Prop]) -> Limited<()> {
        let conjuncts = store.conjuncts(formula);
        if facts.iter().all(|fact| conjuncts.contains(fact)) {
            return Ok(());
        }
        let ticks = self.polishing_ticks() / 4;
        let mut whole = store.and(facts.iter().copied().chain(conjuncts));
        self.forms.push(whole);
        whole = in_context(store, whole)?;
        whole = self.pruned_beside(store, whole, facts, ticks)?;
        if store.signature(whole).meets(Signature::FLOOR) {
            let known = self.source_terms(store)?;
            whole = reword(store, whole, &known, &mut self.region, ticks)?;
        } else {
            whole = reduce_by_equations(store, whole, ticks)?;
        }
        let (best, measure) = (self.best, self.measure);
        self.offer(store, whole)?;
        self.prune_and_offer(store, whole, ticks)?;
        // On a tie, the formula's own literals are those that the reader knows.
        if self.measure == measure {
            self.best = best;
        }
        Ok(())
    }

    /// `whole` with all but the `facts` pruned, however short they are.
    fn pruned_beside(&mut self, store: &mut Store, whole: Prop, facts: &[Prop], ticks: u64) -> Limited<Prop> {
        let (kept, rest): (Vec<Prop>, Vec<Prop>) =
            store.conjuncts(whole).into_iter().partition(|each| facts.contains(each));
        let rest = store.and(rest);
        let shared = shared_parts(store, &[rest], 0, Signature::ANYTHING)?;
        let rest = prune_under(store, rest, kept.clone(), &shared, None, &mut self.region, ticks)?;
        Ok(store.and(store.conjuncts(rest).into_iter().chain(kept)))
    }
}
