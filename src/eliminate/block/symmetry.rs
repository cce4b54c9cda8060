//! Puts interchangeable variables in order.
//!
//! If swapping two variables leaves a formula as it is, then each solution has a sorted one beside it.
//! So under `∃` the order may be required, and `n` variables lose all but one of their `n!` orderings.

use crate::logic::{Item, Limited, Linear, Map, Prop, Signature, Store, Substitution, Var};

/// Up to this many variables, every pair gets a bound, which decides every comparison in the formula
/// without a solver. More get a chain.
const MOST_PAIRED: usize = 24;

/// Bounds that may join `formula` under `∃ vars`: they order each class of `least` or more of the
/// variables, which are sorted.
pub(crate) fn symmetry_breaking(
    store: &mut Store,
    formula: Prop,
    vars: &[Var],
    least: usize,
) -> Limited<Vec<Prop>> {
    let conjuncts = store.conjuncts(formula);
    let mut bounds = Vec::new();
    for mut alike in lookalikes(store, formula, vars)? {
        // Only the first is compared with all others, which keeps the number of comparisons linear.
        while alike.len() >= least.max(2) {
            let (mut class, mut others) = (vec![alike[0]], Vec::new());
            for &var in &alike[1..] {
                if can_swap(store, &conjuncts, class[0], var)? { &mut class } else { &mut others }.push(var);
            }
            if class.len() < least.max(2) {
                break;
            }
            let reach = if class.len() <= MOST_PAIRED { class.len() } else { 1 };
            for (index, &low) in class.iter().enumerate() {
                for &high in class[index + 1..].iter().take(reach) {
                    bounds.push(store.at_most(&Linear::var(low), &Linear::var(high)));
                }
            }
            alike = others;
        }
    }
    Ok(bounds)
}

/// The integer variables, in groups that occur equally often and in sums of equal lengths.
fn lookalikes(store: &Store, formula: Prop, vars: &[Var]) -> Limited<Vec<Vec<Var>>> {
    let filter = vars.iter().fold(Signature::default(), |all, &var| all | Signature::of(var));
    let mut profiles: Map<Var, (usize, usize)> = Map::default();
    for item in store.reachable(&[formula], filter)? {
        let Item::Formula(atom) = item else { continue };
        let Some(form) = store.node(atom).form() else { continue };
        for var in store.form(form).vars().filter(|var| vars.binary_search(var).is_ok()) {
            let (atoms, summands) = profiles.entry(var).or_default();
            *atoms += 1;
            *summands += store.form(form).terms().len();
        }
    }
    profiles.sort_unstable_keys();
    let mut groups: Map<(usize, usize), Vec<Var>> = Map::default();
    for (var, profile) in profiles {
        groups.entry(profile).or_default().push(var);
    }
    Ok(groups.into_values().collect())
}

/// Whether the swap maps the sorted `conjuncts` to themselves.
fn can_swap(store: &mut Store, conjuncts: &[Prop], first: Var, second: Var) -> Limited<bool> {
    let mut swap = Substitution::default();
    swap.set_int(first, Linear::var(second));
    swap.set_int(second, Linear::var(first));
    store.tick(conjuncts.len() / 4)?;
    for &conjunct in conjuncts {
        if conjuncts.binary_search(&swap.apply(store, conjunct)?).is_err() {
            return Ok(false);
        }
    }
    Ok(true)
}
