//! What a piece of text denotes: a formula or an integer term.

use crate::logic::{Item, Limited, Linear, Node, Prop, Seen, Sort, Store, Substitution, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Bool(Prop),
    Int(Linear),
}

impl Expr {
    pub fn var(store: &mut Store, var: Var) -> Expr {
        match store.sort(var) {
            Sort::Bool => Expr::Bool(store.boolean(var)),
            Sort::Int => Expr::Int(Linear::var(var)),
        }
    }

    /// For a value that is known to be a formula.
    pub fn into_formula(self) -> Prop {
        let Expr::Bool(formula) = self else { unreachable!("a term where the types allow only a formula") };
        formula
    }

    /// For a value that is known to be a term.
    pub fn into_term(self) -> Linear {
        let Expr::Int(term) = self else { unreachable!("a formula where the types allow only a term") };
        term
    }

    /// Where a walk over this starts.
    pub fn items(&self) -> Vec<Item> {
        match self {
            Expr::Bool(formula) => vec![Item::Formula(formula.positive())],
            Expr::Int(term) => term.vars().map(Item::Var).collect(),
        }
    }

    /// The plain variables that occur free, oldest first.
    pub fn free_vars(&self, store: &Store) -> Limited<Vec<Var>> {
        let (mut pending, mut seen, mut vars) = (self.items(), Seen::default(), Vec::new());
        while let Some(item) = pending.pop() {
            store.tick(2)?;
            if !seen.insert(item) {
                continue;
            }
            match item {
                Item::Var(var) if store.is_plain(var) => vars.push(var),
                Item::Var(_) => {}
                // A binder is met before its variables are.
                Item::Formula(formula) => {
                    if let Node::Exists(bound, _) = store.node(formula) {
                        seen.extend(bound.iter().copied().map(Item::Var));
                    }
                }
            }
            store.for_each_part(item, |part| pending.push(part));
        }
        vars.sort_unstable();
        Ok(vars)
    }

    /// Copies this from `source` into `target`, with `images` for some variables.
    pub fn import(&self, images: &mut Substitution, source: &Store, target: &mut Store) -> Limited<Expr> {
        match self {
            Expr::Bool(formula) => images.import(source, target, *formula).map(Expr::Bool),
            Expr::Int(term) => images.import_term(source, target, term).map(Expr::Int),
        }
    }
}

/// `if condition then first else second` as a disjunction, in which each part has one polarity.
pub(super) fn as_cases(store: &mut Store, [condition, first, second]: [Prop; 3]) -> Prop {
    let cases = [store.and([condition, first]), store.and([!condition, second])];
    store.or(cases)
}
