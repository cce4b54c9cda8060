//! Drops what the surrounding conjuncts or disjuncts decide, by bounds and congruences alone.
//!
//! Each conjunct is simplified under the others. A disjunction is a negated conjunction, so it needs
//! no code of its own. The cost is close to linear in the size of the graph.

mod facts;
mod fixed;
pub(super) mod peel;

use smallvec::SmallVec;

use crate::logic::{Form, Limited, Map, Memo, Node, Prop, Seen, Signature, Store, deep};
use crate::simplify::range::Range;
use crate::simplify::sharing::shared_parts;
use facts::{Assuming, Facts};
use fixed::with_fixed_values;

/// Shared subformulas of at most this many literals are simplified anew in each place.
const COPIED_LITERALS: usize = 8;
/// Passes over one conjunction. A chain of implications could ask for one pass a link.
const MOST_PASSES: usize = 6;

pub(crate) fn in_context(store: &mut Store, formula: Prop) -> Limited<Prop> {
    in_context_near(store, formula, Signature::ANYTHING)
}

/// As [`in_context`], for a formula that is simplified already, but for the variables of `focus`.
pub(crate) fn in_context_near(store: &mut Store, formula: Prop, mut focus: Signature) -> Limited<Prop> {
    if store.is_literal(formula) {
        return Ok(formula);
    }
    let negated = store.is_conjunction(!formula);
    let mut conjuncts = store.conjuncts(formula.negate_if(negated));
    for _ in 0..MOST_PASSES {
        focus = match Context::new(store, &conjuncts, focus)?.pass(store, &mut conjuncts, Nesting::Root)? {
            Pass::Contradiction => return Ok(Prop::constant(negated)),
            Pass::Learned(dirty) if dirty != Signature::default() => dirty,
            Pass::Learned(_) => break,
        };
    }
    Ok(store.and(conjuncts).negate_if(negated))
}

/// As [`in_context`], with the literals of `care` known too.
pub(crate) fn assuming(store: &mut Store, formula: Prop, care: Prop) -> Limited<Prop> {
    let mut context = Context::new(store, &[formula], Signature::ANYTHING)?;
    Ok(context.given(store, care, formula)?.unwrap_or(Prop::FALSE))
}

#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    Root,
    Below,
}

struct Context {
    facts: Facts,
    shared: Seen<Prop>,
    /// For shared subformulas, under the literals of the root alone.
    results: Memo<Prop, Prop>,
    /// Subformulas that do not meet this are left alone.
    focus: Signature,
}

impl Assuming for Context {
    fn facts(&mut self) -> &mut Facts {
        &mut self.facts
    }
}

impl Context {
    fn new(store: &Store, roots: &[Prop], focus: Signature) -> Limited<Context> {
        let shared = shared_parts(store, roots, COPIED_LITERALS, focus)?;
        Ok(Context { facts: Facts::default(), shared, results: Memo::default(), focus })
    }

    fn visit(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        if store.is_literal(formula) {
            return self.literal(store, formula);
        }
        match self.facts.truth(formula) {
            Some(truth) => Ok(Prop::constant(truth)),
            None => self.compound(store, formula),
        }
    }

    fn compound(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        if !store.signature(formula).meets(self.focus) {
            return Ok(formula);
        }
        let key = formula.positive();
        let result = if !self.shared.contains(&key) {
            deep(|| self.connective(store, key))?
        } else if let Some(&known) = self.results.get(&key) {
            known
        } else {
            let result = self.isolated(|context| deep(|| context.connective(store, key)))?;
            self.results.insert(key, result);
            self.shared.insert(result.positive());
            result
        };
        Ok(result.negate_if(formula.is_negated()))
    }

    fn connective(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        match *store.node(formula) {
            Node::And(_) => {
                let mut conjuncts = Vec::new();
                self.flatten(store, store.node(formula).operands(), &mut conjuncts)?;
                self.conjunction(store, conjuncts)
            }
            Node::Ite([condition, then, otherwise]) => {
                let condition = self.visit(store, condition)?;
                match (self.given(store, condition, then)?, self.given(store, !condition, otherwise)?) {
                    (Some(then), Some(otherwise)) => Ok(store.ite(condition, then, otherwise)),
                    (then, otherwise) => Ok(then.or(otherwise).unwrap_or(Prop::FALSE)),
                }
            }
            _ => {
                let node = store.node(formula).clone();
                let operands: Limited<SmallVec<[Prop; 2]>> =
                    node.operands().iter().map(|&p| self.visit(store, p)).collect();
                Ok(store.with_operands(&node, &operands?))
            }
        }
    }

    /// `formula` where `condition` holds, unless it never does.
    fn given(&mut self, store: &mut Store, condition: Prop, formula: Prop) -> Limited<Option<Prop>> {
        let mut conjuncts = Vec::new();
        self.flatten(store, &[condition], &mut conjuncts)?;
        self.scoped(|context| {
            context.facts.assume_true(condition);
            let possible = condition != Prop::FALSE
                && conjuncts
                    .into_iter()
                    .all(|p| !store.is_literal(p) || context.facts.assume_literal(store, p));
            possible.then(|| context.visit(store, formula)).transpose()
        })
    }

    /// Adds the conjuncts of `formulas`. A conjunction that is shared or known stays whole. Sharing is
    /// known only within the focus, so this walk remembers for itself.
    fn flatten(&self, store: &Store, formulas: &[Prop], conjuncts: &mut Vec<Prop>) -> Limited<()> {
        let mut pending: SmallVec<[Prop; 16]> = formulas.iter().rev().copied().collect();
        let mut opened = Seen::default();
        while let Some(next) = pending.pop() {
            if !store.is_conjunction(next) || self.shared.contains(&next) || self.facts.truth(next).is_some()
            {
                conjuncts.extend((next != Prop::TRUE).then_some(next));
            } else if formulas == [next] || opened.insert(next) {
                store.tick(1)?;
                pending.extend(store.node(next).operands().iter().rev().copied());
            }
        }
        Ok(())
    }

    fn conjunction(&mut self, store: &mut Store, mut conjuncts: Vec<Prop>) -> Limited<Prop> {
        let focus = self.focus;
        for _ in 0..MOST_PASSES {
            match self.scoped(|context| context.pass(store, &mut conjuncts, Nesting::Below))? {
                Pass::Contradiction => conjuncts = vec![Prop::FALSE],
                // Only ever narrower, since sharing is known within the focus alone.
                Pass::Learned(dirty) if dirty.meets(focus) && conjuncts.len() > 1 => {
                    self.focus = dirty & focus;
                    continue;
                }
                Pass::Learned(_) => {}
            }
            break;
        }
        self.focus = focus;
        Ok(store.and(conjuncts))
    }

    /// Simplifies each conjunct once, under the others: the literals first, since they are cheap and
    /// tell the most, then each compound with all but itself assumed.
    fn pass(&mut self, store: &mut Store, conjuncts: &mut Vec<Prop>, place: Nesting) -> Limited<Pass> {
        store.tick(4 + 2 * conjuncts.len())?;
        let mut ranked: SmallVec<[(Precedence, Prop); 16]> =
            conjuncts.drain(..).map(|p| (rank(store, p), p)).collect();
        ranked.sort_unstable();
        ranked.dedup();
        let (literals, compounds) =
            ranked.split_at(ranked.partition_point(|entry| entry.0 < Precedence::Compound));
        let Pass::Learned(mut dirty) =
            self.literals(store, literals.iter().map(|entry| entry.1), conjuncts)?
        else {
            return Ok(Pass::Contradiction);
        };
        let mut compounds: SmallVec<[Prop; 8]> = compounds.iter().map(|entry| entry.1).collect();
        if place == Nesting::Root {
            self.facts.publish();
        }
        for compound in &mut compounds {
            match self.facts.truth(*compound) {
                Some(true) => *compound = Prop::TRUE,
                Some(false) => return Ok(Pass::Contradiction),
                None => self.facts.assume_true(*compound),
            }
        }
        for compound in compounds.into_iter().filter(|&compound| compound != Prop::TRUE) {
            self.facts.retract(compound);
            let result = self.compound(store, compound)?;
            let start = conjuncts.len();
            self.flatten(store, &[result], conjuncts)?;
            for &part in &conjuncts[start..] {
                let known = if store.is_literal(part) {
                    self.facts.decide(store, part)
                } else {
                    self.facts.truth(part)
                };
                if known == Some(false) {
                    return Ok(Pass::Contradiction);
                } else if !store.is_literal(part) {
                    self.facts.assume_true(part);
                } else if self.facts.assume_literal(store, part) {
                    dirty |= store.signature(part).variables();
                } else {
                    return Ok(Pass::Contradiction);
                }
            }
        }
        Ok(Pass::Learned(dirty))
    }

    /// Assumes the literals, and adds to `kept` the fewest that say the same.
    fn literals(
        &mut self,
        store: &mut Store,
        literals: impl Iterator<Item = Prop>,
        kept: &mut Vec<Prop>,
    ) -> Limited<Pass> {
        // For each form, its range before these literals, and whether one of them was an equation.
        let mut touched: Map<Form, (Range, bool)> = Map::default();
        let (mut exclusions, mut dirty) = (Vec::new(), Signature::default());
        for written in literals {
            let literal = self.literal(store, written)?;
            match literal {
                Prop::TRUE => continue,
                Prop::FALSE => return Ok(Pass::Contradiction),
                _ if literal != written && touched.len() > 1 => dirty |= store.signature(literal).variables(),
                _ => {}
            }
            let node = store.node(literal);
            if let Some(form) = node.form() {
                let before = || (self.facts.stated_range(store, form).cloned().unwrap_or_default(), false);
                touched.entry(form).or_insert_with(before).1 |=
                    matches!(node, Node::Equals(..)) && !literal.is_negated();
                if literal.is_negated() && !matches!(node, Node::AtMost(..)) {
                    exclusions.push((form, literal));
                }
            } else {
                kept.push(literal);
            }
            if !self.facts.assume_literal(store, literal) {
                return Ok(Pass::Contradiction);
            }
        }
        for (form, exclusion) in exclusions {
            match self.facts.stated_range(store, form).and_then(|range| range.decides(store.node(exclusion)))
            {
                Some(true) => return Ok(Pass::Contradiction),
                Some(false) => {}
                None => kept.push(exclusion),
            }
        }
        for (form, (before, equated)) in touched {
            let after = self.facts.stated_range(store, form).cloned().unwrap_or_default();
            describe_narrowing(store, form, before, &after, equated, kept);
        }
        Ok(Pass::Learned(dirty))
    }

    fn literal(&mut self, store: &mut Store, literal: Prop) -> Limited<Prop> {
        store.tick(3)?;
        if let Some(truth) = self.facts.decide(store, literal) {
            return Ok(Prop::constant(truth));
        }
        let Some(form) = store.node(literal).form() else { return Ok(literal) };
        let sum = store.form(form);
        store.tick(sum.terms().len())?;
        let nested = store.signature(literal).meets(Signature::FLOOR | Signature::ITE);
        if !nested && !sum.vars().any(|var| self.facts.fixed_value(var).is_some()) {
            return Ok(literal);
        }
        let Some(term) = with_fixed_values(store, &self.facts, &sum.clone())? else { return Ok(literal) };
        let simpler = store.with_form(&store.node(literal).clone(), term).negate_if(literal.is_negated());
        deep(|| self.literal(store, simpler))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Contradiction,
    /// The variables of the literals that came up after conjuncts that might have used them.
    Learned(Signature),
}

/// The order of work: a literal on one plain variable simplifies those that follow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    OneVariable,
    Sum,
    Nested,
    Compound,
}

fn rank(store: &Store, conjunct: Prop) -> Precedence {
    let node = store.node(conjunct);
    match node.form() {
        Some(_) if store.signature(conjunct).meets(Signature::FLOOR | Signature::ITE) => Precedence::Nested,
        Some(form) if store.form(form).terms().len() > 1 => Precedence::Sum,
        _ if node.operands().is_empty() => Precedence::OneVariable,
        _ => Precedence::Compound,
    }
}

/// Adds literals that narrow the range of `form` from `before` to `after`.
fn describe_narrowing(
    store: &mut Store,
    form: Form,
    before: Range,
    after: &Range,
    equated: bool,
    out: &mut Vec<Prop>,
) {
    let mut strided = Range { stride: after.stride.clone(), ..before.clone() };
    strided.align();
    let low = after.low.as_ref().filter(|_| after.low != strided.low);
    let high = after.high.as_ref().filter(|_| after.high != strided.high);
    let stride = after.stride.as_ref().filter(|_| after.stride != before.stride);
    if let Some(value) = after.value()
        && (equated || stride.is_some() || (low.is_some() && high.is_some()))
    {
        return out.push(store.form_equals(form, value));
    }
    out.extend(
        Range { low: low.cloned(), high: high.cloned(), stride: stride.cloned() }.literals(store, form),
    );
}
