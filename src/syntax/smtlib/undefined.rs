//! Division by zero. The standard makes `(div t 0)` and `(mod t 0)` functions of `t`, and does not say which.
//!
//! While it is read, such a term is `ite(MARK, t, t + k)`, with `k` telling the two apart. No constructor
//! looks into an `ite`, so this is shared and substituted into just as a function of `t` would be. It
//! must not reach the engine: a [`Bracket`] takes it out.

use crate::logic::{
    Limited, Linear, Memo, Node, Prop, Rewriter, Rule, Scope, Signature, Sort, Store, Var, VarKind, deep,
};
use crate::syntax::Expr;
use crate::syntax::expr::as_cases;

pub(crate) const UNDEFINED: &str = "a division by zero matters here, and SMT-LIB leaves its value open";

/// No script can declare a name that starts with a bar.
const MARK: &str = "|undefined";

#[derive(Clone, Copy)]
pub(super) enum ByZero {
    Quotient = 1,
    Remainder = 2,
}

pub(super) fn by_zero(store: &mut Store, division: ByZero, dividend: &Linear) -> Linear {
    let mark = store.named_var(MARK, Sort::Bool);
    let mark = store.boolean(mark);
    store.ite_term(mark, dividend.clone(), dividend.clone().plus(division as i64))
}

pub(super) fn is_undefined(store: &Store, var: Var) -> bool {
    let VarKind::Ite(condition, ..) = store.kind(var) else { return false };
    matches!(store.node(*condition), Node::Bool(mark) if store.name(*mark).is_some_and(|name| &**name == MARK))
}

pub(super) fn mentions_undefined(store: &Store, value: &Expr) -> Limited<bool> {
    let has_ite = |item| store.item_signature(item).meets(Signature::ITE);
    let mark = value.items().into_iter().any(has_ite).then(|| store.find_var(MARK, Sort::Bool)).flatten();
    mark.map_or(Ok(false), |mark| Ok(value.free_vars(store)?.contains(&mark)))
}

/// What can be said of a formula whatever its divisions by zero give.
#[derive(Clone, Copy)]
pub(crate) struct Bracket {
    /// Implies the formula.
    pub sufficient: Prop,
    /// Follows from the formula, for some values of extra free variables. Each of those stands for one
    /// division, in every bracket of the store.
    pub necessary: Prop,
}

impl Bracket {
    /// `None` if the formula divides nothing by zero.
    pub fn of(store: &mut Store, formula: Prop) -> Limited<Option<Bracket>> {
        if !mentions_undefined(store, &Expr::Bool(formula))? {
            return Ok(None);
        }
        let mut weakening =
            Bracketing { mark: Scope::new(store.find_var(MARK, Sort::Bool)), known: Memo::default() };
        let mut necessary = Vec::new();
        for conjunct in store.conjuncts(formula) {
            necessary.push(match store.is_quantified(conjunct) {
                true => weakening.formula(store, conjunct)?,
                false => with_unknowns(store, conjunct)?.0,
            });
        }
        Ok(Some(Bracket {
            sufficient: !weakening.formula(store, !formula)?,
            necessary: store.and(necessary),
        }))
    }
}

/// A quantifier-free formula with a variable for each division by zero, and those variables.
fn with_unknowns(store: &mut Store, formula: Prop) -> Limited<(Prop, Vec<Var>)> {
    let mut rewriter = Rewriter::new(Unknowns(Vec::new()), Signature::ITE);
    Ok((rewriter.formula(store, formula)?, rewriter.rule.0))
}

struct Unknowns(Vec<Var>);

impl Rule for Unknowns {
    fn var(rewriter: &mut Rewriter<Self>, store: &mut Store, var: Var) -> Limited<Option<Linear>> {
        Ok(is_undefined(store, var).then(|| {
            let unknown = store.named_var(&format!("{MARK}{}", var.index()), Sort::Int);
            rewriter.rule.0.push(unknown);
            Linear::var(unknown)
        }))
    }
}

/// Finds a consequence without divisions by zero. A division may depend on bound variables, so its value is
/// chosen below all quantifiers: each quantifier-free part `F` that occurs positively becomes `∃ unknowns. F`.
struct Bracketing {
    mark: Scope,
    known: Memo<Prop, Prop>,
}

impl Bracketing {
    fn formula(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        if !self.mark.occurs_in(store, formula) {
            return Ok(formula);
        }
        if let Some(&known) = self.known.get(&formula) {
            return Ok(known);
        }
        let weaker = deep(|| self.node(store, formula))?;
        self.known.insert(formula, weaker);
        Ok(weaker)
    }

    fn node(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        store.tick(8)?;
        if !store.is_quantified(formula) {
            let (body, unknowns) = with_unknowns(store, formula)?;
            return store.quantify(&unknowns, body);
        }
        let negated = formula.is_negated();
        // The result is `!all(…)` for a negated formula, whose operands must then get stronger.
        let mut part = |store: &mut Store, part: Prop| {
            Ok(self.formula(store, part.negate_if(negated))?.negate_if(negated))
        };
        let positive = match store.node(formula).clone() {
            Node::And(operands) => {
                let operands =
                    operands.iter().map(|&operand| part(store, operand)).collect::<Limited<Vec<_>>>()?;
                store.and(operands)
            }
            Node::Exists(vars, body) => {
                let body = part(store, body)?;
                store.quantify(&vars, body)?
            }
            Node::Iff([left, right]) => {
                let cases = as_cases(store, [left, right, !right]);
                part(store, cases)?
            }
            Node::Ite(parts) => {
                let cases = as_cases(store, parts);
                part(store, cases)?
            }
            // An atom with a quantifier in the condition of a term.
            _ => return Ok(Prop::TRUE),
        };
        Ok(positive.negate_if(negated))
    }
}
