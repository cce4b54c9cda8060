//! Adds one redundant operand to a conjunction where that makes longer parts of it redundant.
//!
//! This is redundancy addition and removal, from circuit optimisation. It finds the common factors that
//! exist only up to arithmetic, or only in context. Sample points propose; the solver confirms or adds
//! a sample.

use super::definitions::{boolean_definitions, integer_definitions};
use super::mask::Mask;
use super::prune::prune_under;
use super::region::Region;
use crate::logic::{Limited, Node, Prop, Seen, Store, deep};
use crate::simplify::goal::Vocabulary;
use crate::simplify::sites::{Site, rewrite_sites};
use crate::tuning::tuning;

/// A conjunction up to this length is pruned all over beside a new operand. In a longer one only the parts
/// that the samples point at are asked about.
const SHORT_CONJUNCTION: usize = 50;

/// A formula that agrees with `formula` on `care`. The new operands are `atoms`, their negations, or
/// definitions of a variable.
pub(crate) fn rewire(
    store: &mut Store,
    formula: Prop,
    atoms: &[Prop],
    vocabulary: Vocabulary,
    care: &mut Region,
    ticks: u64,
) -> Limited<Prop> {
    let lengths = atoms.iter().map(|&atom| store.length(atom)).collect::<Limited<_>>()?;
    let mut rewirer = Rewirer { atoms, lengths, vocabulary, care, ticks };
    rewrite_sites(store, formula, ticks, |store, site| rewirer.improve(store, site))
}

struct Rewirer<'a> {
    atoms: &'a [Prop],
    lengths: Vec<usize>,
    vocabulary: Vocabulary,
    care: &'a mut Region,
    ticks: u64,
}

/// An operand of some conjunction in the tree, in a list that has parents before children.
struct Connection {
    operand: Prop,
    /// The samples at which dropping it would change the result.
    critical: Mask,
    /// What dropping it saves, with its connective.
    length: usize,
    /// The index after its last descendant.
    next: usize,
}

impl Rewirer<'_> {
    fn improve(&mut self, store: &mut Store, site: &mut Site) -> Limited<()> {
        let mut failed = Vec::new();
        while failed.len() < tuning().simplify.rewiring_failures {
            let conjunction = store.and(site.operands.iter().copied());
            let Some((addition, suspects)) = self.propose(store, site, conjunction, &failed)? else { break };
            if !self.care.meets(store, &[site.context, &[conjunction, !addition]].concat())? {
                let given = [site.context, &[addition]].concat();
                let length = store.length(conjunction)?;
                let suspects = (length > SHORT_CONJUNCTION).then_some(&suspects);
                let rest =
                    prune_under(store, conjunction, given, site.shared, suspects, self.care, self.ticks)?;
                let is_open = store.is_conjunction(rest) && !site.shared.contains(&rest);
                let mut operands = if is_open { store.node(rest).operands().to_vec() } else { vec![rest] };
                operands.push(addition);
                operands.retain(|&operand| operand != Prop::TRUE);
                let candidate = store.and(operands.iter().copied());
                if store.length(candidate)? < length {
                    *site.operands = operands;
                    continue;
                }
            }
            failed.push(addition);
        }
        Ok(())
    }

    /// The formula that, by the samples, holds throughout `conjunction` and saves the most, with the
    /// parts that it lets go.
    fn propose(
        &mut self,
        store: &mut Store,
        site: &Site,
        conjunction: Prop,
        failed: &[Prop],
    ) -> Limited<Option<(Prop, Seen<Prop>)>> {
        let relevant = self.care.mask_of_all(store, site.context);
        let mut wires = Vec::new();
        self.list_wires(store, site, site.operands, relevant, &mut wires)?;
        store.tick(self.atoms.len() + site.context.len() / 2)?;
        let inside = relevant & self.care.mask(store, conjunction);
        let mut additions = Vec::new();
        for (&atom, &length) in self.atoms.iter().zip(&self.lengths) {
            let truth = self.care.mask(store, atom);
            additions.extend((inside & !truth).is_empty().then_some((atom, length)));
            additions.extend((inside & truth).is_empty().then_some((!atom, length)));
        }
        if tuning().simplify.definitions && wires.len() > site.operands.len() {
            let mut definitions = boolean_definitions(store, self.atoms, inside, self.care)?;
            if self.vocabulary == Vocabulary::Conditionals {
                definitions.extend(integer_definitions(store, conjunction, inside, self.care)?);
            }
            for definition in definitions {
                if (inside & !self.care.mask(store, definition)).is_empty() {
                    additions.push((definition, store.length(definition)?));
                }
            }
        }
        let (mut best_gain, mut best) = (0, None);
        for (addition, length) in additions {
            if !failed.contains(&addition) && !site.operands.contains(&addition) {
                store.tick(1 + wires.len() / 4)?;
                let saved: usize =
                    needless(&wires, self.care.mask(store, addition)).map(|wire| wire.length).sum();
                let gain = saved.saturating_sub(length + 1);
                if gain > best_gain {
                    (best_gain, best) = (gain, Some(addition));
                }
            }
        }
        let parts = |addition| {
            needless(&wires, self.care.mask(store, addition)).map(|wire| wire.operand.positive()).collect()
        };
        Ok(best.zip(best.map(parts)))
    }

    /// Lists the wires of a conjunction of `operands`, which matters at `relevant`, and gives their length.
    fn list_wires(
        &mut self,
        store: &Store,
        site: &Site,
        operands: &[Prop],
        relevant: Mask,
        wires: &mut Vec<Connection>,
    ) -> Limited<usize> {
        store.tick(2 * operands.len())?;
        // Where at least one operand fails, and where at least two do.
        let (mut once, mut twice) = (Mask::default(), Mask::default());
        for &operand in operands {
            let fails = !self.care.mask(store, operand);
            (once, twice) = (once | fails, twice | (once & fails));
        }
        let mut total = 0;
        for &operand in operands {
            let at = wires.len();
            let critical = relevant & !twice & !self.care.mask(store, operand);
            wires.push(Connection { operand, critical, length: 0, next: 0 });
            let length =
                deep(|| self.list_below(store, site, operand, critical | (relevant & !once), wires))?;
            wires[at] = Connection { operand, critical, length, next: wires.len() };
            total += length;
        }
        Ok(total)
    }

    fn list_below(
        &mut self,
        store: &Store,
        site: &Site,
        formula: Prop,
        relevant: Mask,
        wires: &mut Vec<Connection>,
    ) -> Limited<usize> {
        let is_negated = formula.is_negated();
        Ok(match *store.node(formula) {
            _ if site.shared.contains(&formula.positive()) => 2,
            Node::And(ref operands) => self.list_wires(store, site, operands, relevant, wires)?,
            Node::Ite([condition, then, otherwise]) => {
                let truth = self.care.mask(store, condition);
                self.list_below(store, site, condition, Mask::default(), wires)?
                    + self.list_wires(store, site, &[then.negate_if(is_negated)], relevant & truth, wires)?
                    + self.list_wires(
                        store,
                        site,
                        &[otherwise.negate_if(is_negated)],
                        relevant & !truth,
                        wires,
                    )?
            }
            _ => 1 + store.length(formula)?,
        })
    }
}

/// The outermost wires that matter only outside `truth`.
fn needless(wires: &[Connection], truth: Mask) -> impl Iterator<Item = &Connection> {
    let mut at = 0;
    std::iter::from_fn(move || {
        while let Some(wire) = wires.get(at) {
            if !wire.critical.is_empty() && (wire.critical & truth).is_empty() {
                at = wire.next;
                return Some(wire);
            }
            at += 1;
        }
        None
    })
}
