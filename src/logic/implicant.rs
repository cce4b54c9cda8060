//! A conjunction that holds in a model and implies a formula.

use smallvec::SmallVec;

use super::{Evaluator, Item, Limited, Linear, Memo, Node, Prop, Rewriter, Rule, Scope, Seen, Set};
use super::{Signature, Store, Var, VarKind, deep};

/// Conjuncts that are true in `point` and together imply `formula`, which is true there too.
///
/// With a `scope`, a subformula that mentions none of its variables is kept whole, and is the
/// preferred way to satisfy a disjunction. Every other conjunct is a literal whose `ite` terms are
/// replaced by the branch that `point` takes. A formula has finitely many such conjunctions.
pub(crate) fn implicant(
    store: &mut Store,
    formula: Prop,
    point: &mut Evaluator,
    scope: Option<&mut Scope>,
) -> Limited<Vec<Prop>> {
    let search = Justification {
        point,
        scope,
        required: vec![formula],
        choices: Vec::new(),
        justified: Seen::default(),
        costs: Memo::default(),
    };
    let mut branches = Rewriter::new(search, Signature::ITE);
    let mut conjuncts = Set::default();
    // Forced conjuncts come first, so that a disjunction can reuse them.
    while let Some(next) = branches.rule.next(store) {
        let search = &mut branches.rule;
        store.tick(3 + store.node(next).operands().len())?;
        debug_assert!(search.point.holds(store, next));
        if next == Prop::TRUE || !search.justified.insert(next) {
            continue;
        }
        if !search.opens(store, Item::Formula(next.positive())) {
            conjuncts.insert(next);
        } else if store.is_literal(next) {
            conjuncts.insert(branches.formula(store, next)?);
        } else if next.is_negated() && matches!(store.node(next), Node::And(_)) {
            search.choices.push(next);
        } else {
            let parts = search.needed_parts(store, next);
            search.required.extend(parts);
        }
    }
    Ok(conjuncts.into_iter().filter(|&conjunct| conjunct != Prop::TRUE).collect())
}

struct Justification<'a> {
    point: &'a mut Evaluator,
    scope: Option<&'a mut Scope>,
    required: Vec<Prop>,
    /// Disjunctions that still need one of their operands.
    choices: Vec<Prop>,
    justified: Seen<Prop>,
    costs: Memo<Prop, u32>,
}

impl Justification<'_> {
    fn next(&mut self, store: &Store) -> Option<Prop> {
        self.required
            .pop()
            .or_else(|| self.choices.pop().map(|choice| self.cheapest_operand(store, choice).1))
    }

    fn opens(&mut self, store: &Store, item: Item) -> bool {
        self.scope.as_mut().is_none_or(|scope| scope.occurs_in_item(store, item))
    }

    /// The formula or its negation, whichever is true.
    fn as_it_holds(&mut self, store: &Store, formula: Prop) -> Prop {
        formula.negate_if(!self.point.holds(store, formula))
    }

    /// What makes a true conjunction, equivalence or `ite` true.
    fn needed_parts(&mut self, store: &Store, formula: Prop) -> SmallVec<[Prop; 8]> {
        match *store.node(formula) {
            Node::Iff(sides) => sides.iter().map(|&side| self.as_it_holds(store, side)).collect(),
            Node::Ite([condition, then, otherwise]) => {
                let taken = self.as_it_holds(store, condition);
                let branch = if taken == condition { then } else { otherwise };
                [taken, branch.negate_if(formula.is_negated())].into_iter().collect()
            }
            ref node => node.operands().into(),
        }
    }

    fn cheapest_operand(&mut self, store: &Store, disjunction: Prop) -> (u32, Prop) {
        let operands = store.node(disjunction).operands().iter().map(|&operand| !operand);
        if let Some(reused) = operands.clone().find(|operand| self.justified.contains(operand)) {
            return (0, reused);
        }
        let holding: SmallVec<[Prop; 8]> = operands.filter(|&p| self.point.holds(store, p)).collect();
        let priced = holding.into_iter().map(|p| (self.cost(store, p), p));
        priced.min().expect("a true disjunction has a true operand")
    }

    /// An estimate of the conjuncts that justifying `formula` adds.
    fn cost(&mut self, store: &Store, formula: Prop) -> u32 {
        if self.justified.contains(&formula) {
            return 0;
        }
        if store.is_literal(formula) || !self.opens(store, Item::Formula(formula.positive())) {
            // A Boolean variable of the scope is projected away at no cost.
            let is_own = |var: &Var| self.scope.as_ref().is_some_and(|scope| scope.contains(*var));
            return match store.node(formula) {
                Node::Bool(var) if is_own(var) => 0,
                Node::Equals(..) if !formula.is_negated() => 3,
                _ => 2,
            };
        }
        if let Some(&cost) = self.costs.get(&formula) {
            return cost;
        }
        let cost = deep(|| {
            if store.is_conjunction(!formula) {
                return self.cheapest_operand(store, formula).0;
            }
            let parts = self.needed_parts(store, formula);
            parts.into_iter().fold(0, |sum: u32, part| sum.saturating_add(self.cost(store, part)))
        });
        self.costs.insert(formula, cost);
        cost
    }
}

impl Rule for Justification<'_> {
    fn var(branches: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        let VarKind::Ite(condition, first, second) = store.kind(var) else { return Ok(None) };
        let taken = branches.rule.as_it_holds(store, *condition);
        let branch = if taken == *condition { first } else { second }.clone();
        branches.rule.required.push(taken);
        branches.term(store, &branch).map(Some)
    }
}
