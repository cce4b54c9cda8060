//! Finds the blocks whose variables can simply be left free.

use crate::logic::{Item, Limited, Memo, Node, Prop, Seen, Signature, Store, Substitution, Var, deep};

/// The blocks that occur negated, in both signs, or anywhere inside such a block.
fn negative_blocks(store: &Store, formula: Prop) -> Limited<Seen<Prop>> {
    let (mut pending, mut seen, mut unsigned) = (vec![formula], Seen::default(), Vec::new());
    while let Some(next) = pending.pop() {
        store.tick(2)?;
        if !store.is_quantified(next) || !seen.insert(next) {
            continue;
        }
        let signed = |operand: &Prop| operand.negate_if(next.is_negated());
        match store.node(next) {
            Node::And(operands) => pending.extend(operands.iter().map(signed)),
            Node::Exists(_, body) if !next.is_negated() => pending.push(*body),
            _ => unsigned.push(next),
        }
    }
    let below = store.reachable(&unsigned, Signature::QUANTIFIER)?;
    Ok(below
        .into_iter()
        .filter_map(|item| if let Item::Formula(formula) = item { Some(formula) } else { None })
        .collect())
}

/// `(vars, body)` with `formula ⇔ ∃ vars. body`, where the variables are fresh and come from the
/// existential quantifiers that stand under conjunctions and disjunctions only.
pub(crate) fn open_existentials(store: &mut Store, formula: Prop) -> Limited<(Vec<Var>, Prop)> {
    let mut opener =
        Opener { negative: negative_blocks(store, formula)?, vars: Vec::new(), opened: Memo::default() };
    let body = opener.open(store, formula, Renaming::AtTheEnd)?;
    let mut renaming = Substitution::default();
    let vars = renaming.rename_apart(store, &opener.vars);
    Ok((vars, renaming.apply(store, body)?))
}

/// One renaming at the end is linear. But a block that also stays closed somewhere keeps its variables
/// there, so it and everything in it is renamed as it is opened.
#[derive(Clone, Copy, PartialEq)]
enum Renaming {
    AtTheEnd,
    AtOnce,
}

struct Opener {
    negative: Seen<Prop>,
    vars: Vec<Var>,
    opened: Memo<Prop, Prop>,
}

impl Opener {
    fn open(&mut self, store: &mut Store, formula: Prop, when: Renaming) -> Limited<Prop> {
        if !store.is_quantified(formula) {
            return Ok(formula);
        }
        if let Some(&known) = self.opened.get(&formula) {
            return Ok(known);
        }
        store.tick(4)?;
        let opened = match store.node(formula).clone() {
            Node::Exists(bound, body) if !formula.is_negated() => {
                if when == Renaming::AtTheEnd && !self.negative.contains(&formula) {
                    self.vars.extend(bound);
                    deep(|| self.open(store, body, when))?
                } else {
                    let mut renaming = Substitution::default();
                    self.vars.extend(renaming.rename_apart(store, &bound));
                    let body = renaming.apply(store, body)?;
                    deep(|| self.open(store, body, Renaming::AtOnce))?
                }
            }
            Node::And(operands) => {
                let signed = |operand: Prop| operand.negate_if(formula.is_negated());
                let open = |&operand: &Prop| deep(|| self.open(store, signed(operand), when)).map(signed);
                let operands = operands.iter().map(open).collect::<Limited<Vec<Prop>>>()?;
                signed(store.and(operands))
            }
            _ => formula,
        };
        self.opened.insert(formula, opened);
        Ok(opened)
    }
}
