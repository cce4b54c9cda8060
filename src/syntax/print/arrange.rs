//! Turns a stored formula into phrases: negations pushed in, coefficients positive, operands in order.

use super::Style;
use super::names::natural_key;
use super::phrase::{Id, Junction, Phrase, Phrases, Rank, Relation};
use super::remainder::Remainders;
use crate::logic::{Budget, Item, Limited, Linear, Memo, Node, Prop, Seen, Sort, Store, Var, VarKind, deep};
use crate::number::Int;
use crate::syntax::{Expr, Syntax};

pub(super) struct Arranged {
    pub phrases: Phrases,
    pub root: Id,
    /// The plain variables that no quantifier binds.
    pub free: Vec<Var>,
}

pub(super) fn arrange(store: &Store, value: &Expr, style: Style, budget: &Budget) -> Limited<Arranged> {
    let (uses, remainders, phrases, formulas, vars) = Default::default();
    let mut arranger = Arranger { store, style, budget, uses, remainders, phrases, formulas, vars };
    let free = arranger.survey(value)?;
    let root = match value {
        Expr::Bool(formula) => arranger.formula(*formula)?,
        Expr::Int(term) => arranger.term(term)?,
    };
    Ok(Arranged { phrases: arranger.phrases, root, free })
}

struct Arranger<'a> {
    store: &'a Store,
    style: Style,
    budget: &'a Budget,
    uses: Memo<Item, u32>,
    remainders: Remainders,
    phrases: Phrases,
    formulas: Memo<Prop, Id>,
    vars: Memo<Var, Id>,
}

type Multiples = Vec<(Int, Id)>;

/// `positive - negative + constant`, with positive coefficients in both lists.
struct Sides {
    positive: Multiples,
    negative: Multiples,
    constant: Int,
}

impl Arranger<'_> {
    /// Counts uses, ranks the variables and chooses the remainders. Returns the free variables.
    fn survey(&mut self, value: &Expr) -> Limited<Vec<Var>> {
        let store = self.store;
        let (mut plain, mut floors, mut bound) = (Vec::new(), Vec::new(), Seen::default());
        let mut pending = value.items();
        if let Expr::Int(term) = value {
            self.remainders.note(store, term);
        }
        while let Some(item) = pending.pop() {
            self.budget.tick(4)?;
            let uses = self.uses.entry(item).or_default();
            *uses += 1;
            if *uses > 1 {
                continue;
            }
            store.for_each_part(item, |part| pending.push(part));
            match item {
                Item::Formula(formula) => match store.node(formula) {
                    Node::Exists(vars, _) => bound.extend(vars.iter().copied()),
                    node => {
                        node.form().into_iter().for_each(|form| self.remainders.note(store, store.form(form)))
                    }
                },
                Item::Var(var) => match store.kind(var) {
                    VarKind::Plain(_) => plain.push(var),
                    VarKind::Floor(dividend, _) => {
                        floors.push(var);
                        self.remainders.note(store, dividend);
                    }
                    VarKind::Ite(_, first, second) => {
                        [first, second].iter().for_each(|sum| self.remainders.note(store, sum))
                    }
                },
            }
        }
        self.remainders.choose(store, floors, self.budget)?;
        let keyed = |var| {
            Ok((self.budget.tick(4).map(|()| natural_key(store.name(var).map_or("", |name| name)))?, var))
        };
        let mut keyed = plain.into_iter().map(keyed).collect::<Limited<Vec<_>>>()?;
        sort_polling(&mut keyed, self.budget)?;
        let mut plain: Vec<Var> = keyed.into_iter().map(|entry| entry.1).collect();
        for (place, &var) in (1..).zip(&plain) {
            self.budget.tick(4)?;
            let rank = Rank { vars: [place, 0, 0], ..Rank::default() };
            self.vars.insert(var, self.phrases.add_ranked(Phrase::Var(var), rank));
        }
        plain.retain(|var| !bound.contains(var));
        Ok(plain)
    }

    fn is_shared(&self, formula: Prop) -> bool {
        self.uses[&Item::Formula(formula.positive())] > 1
    }

    fn formula(&mut self, formula: Prop) -> Limited<Id> {
        if let Some(&id) = self.formulas.get(&formula) {
            return Ok(id);
        }
        self.budget.tick(16)?;
        // A connective is written in one polarity only, or it would count twice.
        let id = match self.formulas.get(&!formula) {
            Some(&opposite) if !self.store.is_literal(formula) => self.phrases.add(Phrase::Not(opposite)),
            _ => deep(|| self.node(formula))?,
        };
        self.formulas.insert(formula, id);
        Ok(id)
    }

    fn node(&mut self, formula: Prop) -> Limited<Id> {
        let (store, negated) = (self.store, formula.is_negated());
        let phrase = match store.node(formula) {
            Node::True => Phrase::Truth(!negated),
            Node::Bool(var) if negated => Phrase::Not(self.vars[var]),
            Node::Bool(var) => return Ok(self.vars[var]),
            Node::AtMost(form, bound) => return self.inequality(store.form(*form), bound, negated),
            Node::Equals(form, value) => return self.equation(store.form(*form), value, negated),
            Node::Congruent { form, modulus, residue } => {
                return self.congruence(store.form(*form), modulus, residue, negated);
            }
            Node::And(_) => return self.junction(formula),
            &Node::Iff([left, right]) => {
                let right = right.negate_if(negated);
                let flip = self.negations(!left) + self.negations(!right)
                    < self.negations(left) + self.negations(right);
                let mut sides = [self.formula(left.negate_if(flip))?, self.formula(right.negate_if(flip))?];
                sides.sort_by_key(|&side| self.phrases.rank(side));
                Phrase::Iff(sides)
            }
            &Node::Ite([condition, then, otherwise]) => {
                let branches =
                    [self.formula(then.negate_if(negated))?, self.formula(otherwise.negate_if(negated))?];
                self.conditional(Sort::Bool, condition, branches)?
            }
            Node::Exists(vars, body) => Phrase::Quantified {
                universal: negated,
                vars: vars.clone(),
                body: self.formula(body.negate_if(negated))?,
            },
        };
        Ok(self.phrases.add(phrase))
    }

    /// How many `not`s would show at the top of `formula`. That of a variable weighs most.
    fn negations(&self, formula: Prop) -> usize {
        let shown = |literal: Prop| match self.store.node(literal) {
            Node::Bool(_) | Node::Equals(..) | Node::Congruent { .. } => usize::from(literal.is_negated()),
            _ => 0,
        };
        match self.store.node(formula) {
            Node::Bool(_) => 3 * shown(formula),
            _ if !self.store.is_literal(formula) && self.formulas.contains_key(&formula) => 0,
            _ if !self.store.is_literal(formula) && self.formulas.contains_key(&!formula) => 1,
            Node::And(operands) => {
                operands.iter().take(2).map(|operand| shown(operand.negate_if(formula.is_negated()))).sum()
            }
            _ => shown(formula),
        }
    }

    fn conditional(&mut self, sort: Sort, condition: Prop, [then, otherwise]: [Id; 2]) -> Limited<Phrase> {
        Ok(match self.negations(!condition) < self.negations(condition) {
            true => Phrase::Ite(sort, [self.formula(!condition)?, otherwise, then]),
            false => Phrase::Ite(sort, [self.formula(condition)?, then, otherwise]),
        })
    }

    /// Nested conjunctions are flattened, unless they are shared.
    fn junction(&mut self, formula: Prop) -> Limited<Id> {
        let (store, negated) = (self.store, formula.is_negated());
        let mut pending: Vec<Prop> = store.node(formula).operands().iter().rev().copied().collect();
        let mut operands = Vec::with_capacity(pending.len());
        while let Some(operand) = pending.pop() {
            if store.is_conjunction(operand) && !self.is_shared(operand) {
                pending.extend(store.node(operand).operands().iter().rev());
            } else {
                let id = self.formula(operand.negate_if(negated))?;
                operands.push((self.phrases.rank(id), id));
            }
        }
        sort_polling(&mut operands, self.budget)?;
        operands.dedup();
        let junction = if negated { Junction::Or } else { Junction::And };
        Ok(match operands[..] {
            [(_, only)] => only,
            _ => self
                .phrases
                .add(Phrase::Junction(junction, operands.iter().map(|operand| operand.1).collect())),
        })
    }

    /// `form ≤ bound` or its negation, with the constant on the side where it is positive.
    fn inequality(&mut self, form: &Linear, bound: &Int, negated: bool) -> Limited<Id> {
        let difference = self.remainders.written(form).clone().plus(-bound);
        let sides = self.sides(&if negated { (-difference).plus(1) } else { difference })?;
        let position = self.position(&sides, true);
        let Sides { positive, negative, constant } = sides;
        let (left, relation, right) = match () {
            _ if positive.is_empty() => (constant, Relation::AtMost, Int::ZERO),
            _ if constant.is_one() => (Int::ZERO, Relation::Less, Int::ZERO),
            _ if negative.is_empty() || constant.is_negative() => (Int::ZERO, Relation::AtMost, -constant),
            _ => (constant, Relation::AtMost, Int::ZERO),
        };
        let (left, right) = (self.sum(positive, left), self.sum(negative, right));
        Ok(self.phrases.add_at(Phrase::Compare(left, relation, right), position))
    }

    /// The simpler side goes on the left, and the constant on the right.
    fn equation(&mut self, form: &Linear, value: &Int, negated: bool) -> Limited<Id> {
        let sides = self.sides(&self.remainders.written(form).clone().plus(-value))?;
        let position = self.position(&sides, false);
        let cost = |side: &Multiples, constant: &Int| {
            let first = side.first().map(|(factor, id)| (factor, self.phrases.rank(*id)));
            let plain = first.map(|(factor, rank)| (rank.compound, !factor.is_one()));
            (side.is_empty(), side.len(), plain, constant.is_negative(), first.map(|first| first.1))
        };
        let (left, right, constant) =
            match cost(&sides.positive, &-&sides.constant) < cost(&sides.negative, &sides.constant) {
                true => (sides.positive, sides.negative, -sides.constant),
                false => (sides.negative, sides.positive, sides.constant),
            };
        let (left, right) = (self.sum(left, Int::ZERO), self.sum(right, constant));
        let relation = if negated { Relation::Unequal } else { Relation::Equal };
        Ok(self.phrases.add_at(Phrase::Compare(left, relation, right), position))
    }

    /// Where an atom lies along its first variable. A lower bound precedes, and an upper bound
    /// follows, an equation at the same point.
    fn position(&self, sides: &Sides, is_bound: bool) -> i64 {
        let first = |side: &Multiples| side.first().map(|multiple| self.phrases.rank(multiple.1));
        let rises = first(&sides.positive)
            .is_some_and(|rank| first(&sides.negative).is_none_or(|other| rank < other));
        let constant = sides.constant.to_i64().unwrap_or(sides.constant.signum() * i64::MAX);
        let falling = constant.saturating_mul(2).saturating_sub(is_bound.into());
        if rises { falling.saturating_neg() } else { falling }
    }

    fn congruence(&mut self, form: &Linear, modulus: &Int, residue: &Int, negated: bool) -> Limited<Id> {
        let odd = negated && *modulus == Int::from(2);
        let (residue, negated) = if odd { (&Int::ONE, false) } else { (residue, negated) };
        let position = i64::MAX - (modulus - residue).to_i64().unwrap_or(i64::MAX / 2);
        let written = self.remainders.written(form).clone();
        if self.style.syntax == Syntax::SmtLib && !self.style.zero_residues {
            let remainder = self
                .remainder(written, modulus, &Int::ZERO)
                .map(|term| Phrase::Mod(term, modulus.clone()))?;
            let (remainder, residue) = (self.phrases.add(remainder), self.sum(Vec::new(), residue.clone()));
            let relation = if negated { Relation::Unequal } else { Relation::Equal };
            return Ok(self.phrases.add_at(Phrase::Compare(remainder, relation, residue), position));
        }
        let term = self.remainder(written, modulus, residue)?;
        let atom = self.phrases.add_at(Phrase::Divides(modulus.clone(), term), position);
        Ok(if negated { self.phrases.add(Phrase::Not(atom)) } else { atom })
    }

    /// `written - shift`, where only its remainder matters: so with the smallest constant.
    fn remainder(&mut self, mut written: Linear, modulus: &Int, shift: &Int) -> Limited<Id> {
        written.constant = (&written.constant - shift).centred_modulo(modulus);
        self.written_term(&written)
    }

    fn term(&mut self, term: &Linear) -> Limited<Id> {
        self.written_term(&self.remainders.written(term).clone())
    }

    fn written_term(&mut self, term: &Linear) -> Limited<Id> {
        let Sides { mut positive, negative, constant } = self.sides(term)?;
        positive.extend(negative.into_iter().map(|(factor, id)| (-factor, id)));
        Ok(self.sum(positive, constant))
    }

    fn sides(&mut self, term: &Linear) -> Limited<Sides> {
        self.budget.tick(4 * term.terms().len())?;
        let (mut positive, mut negative) = (Vec::new(), Vec::new());
        for (var, coefficient) in term.terms() {
            let side = if coefficient.is_positive() { &mut positive } else { &mut negative };
            side.push((coefficient.abs(), self.var(*var)?));
        }
        for side in [&mut positive, &mut negative] {
            side.sort_by_key(|multiple| self.phrases.rank(multiple.1));
        }
        Ok(Sides { positive, negative, constant: term.constant.clone() })
    }

    fn sum(&mut self, multiples: Multiples, constant: Int) -> Id {
        match &multiples[..] {
            [] => self.phrases.add(Phrase::Number(constant)),
            [(factor, only)] if factor.is_one() && constant.is_zero() => *only,
            _ => self.phrases.add(Phrase::Sum(multiples.into(), constant)),
        }
    }

    fn var(&mut self, var: Var) -> Limited<Id> {
        if let Some(&id) = self.vars.get(&var) {
            return Ok(id);
        }
        let phrase = deep(|| match self.store.kind(var) {
            VarKind::Plain(_) => unreachable!("the survey met every plain variable"),
            VarKind::Floor(dividend, divisor) if self.remainders.contains(var) => {
                let written = self.remainders.written(dividend).clone();
                Ok(Phrase::Mod(self.remainder(written, divisor, &Int::ZERO)?, divisor.clone()))
            }
            VarKind::Floor(dividend, divisor) => Ok(Phrase::Div(self.term(dividend)?, divisor.clone())),
            VarKind::Ite(condition, first, second) => {
                let branches = [self.term(first)?, self.term(second)?];
                self.conditional(Sort::Int, *condition, branches)
            }
        })?;
        let id = self.phrases.add(phrase);
        self.vars.insert(var, id);
        Ok(id)
    }
}

/// A sort that the budget can stop. It splits around medians until the pieces are small.
fn sort_polling<T: Ord>(items: &mut [T], budget: &Budget) -> Limited<()> {
    /// A piece this long takes a few milliseconds.
    const PIECE: usize = 1 << 14;
    budget.tick(4 * items.len())?;
    if items.len() <= PIECE {
        items.sort_unstable();
        return Ok(());
    }
    let (before, _, after) = items.select_nth_unstable(items.len() / 2);
    sort_polling(before, budget)?;
    sort_polling(after, budget)
}
