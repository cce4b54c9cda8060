//! Finds the variables of a block whose values some conjuncts dictate.

use super::netlist::{Cell, Element, Netlist, Signal, Wire};
use crate::logic::{Limited, Linear, Memo, Seen, Set, Store, Var};

/// Adds the values that the conjuncts force on variables of `scope`, as far as no cycle arises, and
/// says whether there were any.
pub(super) fn find_definitions(
    store: &Store,
    netlist: &Netlist,
    conjuncts: &[Wire],
    scope: &Set<Var>,
    defined: &mut Memo<Var, Signal>,
) -> Limited<bool> {
    let before = defined.len();
    let bound_input = |wire: Wire| match netlist.cell(wire) {
        Cell::Input(var) if scope.contains(var) => Some(*var),
        _ => None,
    };
    let (mut inequalities, mut exclusions) = (Seen::default(), Seen::default());
    for &conjunct in conjuncts {
        store.tick(6)?;
        let mut candidates = Vec::new();
        if let Some(var) = bound_input(conjunct) {
            candidates.push((var, Signal::Bool(Wire::constant(!conjunct.is_negated()))));
        } else if let Some(sum) = netlist.inequality(conjunct) {
            if inequalities.contains(&-&sum) {
                for (var, sign) in
                    sum.terms().iter().filter(|term| term.1.is_unit() && scope.contains(&term.0))
                {
                    candidates.push((*var, Signal::Int(Linear::var(*var).add_scaled(&-sign, &sum))));
                }
            }
            inequalities.insert(sum);
        } else if let Some(&[first, second]) = netlist.operands(!conjunct) {
            // Not both and not neither: each is the negation of the other.
            if exclusions.contains(&[!first, !second]) {
                for (one, other) in [(first, second), (second, first)] {
                    let value = Signal::Bool(other.negate_if(!one.is_negated()));
                    candidates.extend(bound_input(one).map(|var| (var, value)));
                }
            }
            exclusions.insert([first, second]);
        }
        for (var, value) in candidates {
            if !defined.contains_key(&var) && !depends_on(store, netlist, defined, &value, var)? {
                defined.insert(var, value);
                break;
            }
        }
    }
    Ok(defined.len() > before)
}

/// Whether `var` occurs in `value` once the defined variables are put in.
fn depends_on(
    store: &Store,
    netlist: &Netlist,
    defined: &Memo<Var, Signal>,
    value: &Signal,
    var: Var,
) -> Limited<bool> {
    let elements = |signal: &Signal| match signal {
        Signal::Int(sum) => sum.vars().map(Element::Var).collect(),
        Signal::Bool(wire) => vec![Element::Wire(wire.positive())],
    };
    let (mut pending, mut seen) = (elements(value), Seen::default());
    while let Some(element) = pending.pop() {
        store.tick(2)?;
        match element {
            _ if !seen.insert(element) => {}
            Element::Var(other) if other == var => return Ok(true),
            Element::Var(other) if let Some(value) = defined.get(&other) => pending.extend(elements(value)),
            _ => pending.extend(netlist.parts(element)),
        }
    }
    Ok(false)
}
