//! Rebuilds a formula with its variables replaced, in the same store or in another.
//!
//! A `Rewriter` walks the same way, but stays in one store and keeps the binders, so it can hand back
//! a node that did not change. Here every node is built anew, and every binder renamed.

use smallvec::SmallVec;

use super::{Form, Limited, Linear, Memo, Node, Prop, Signature, Sort, Store, Var, VarKind, deep};

/// A simultaneous substitution for plain variables. It remembers its results, so applying it to
/// many formulas shares the work. A quantifier that changes gets fresh variables: nothing is captured.
#[derive(Clone, Debug, Default)]
pub(crate) struct Substitution {
    domain: Signature,
    terms: Memo<Var, Linear>,
    booleans: Memo<Var, Prop>,
    formulas: Memo<Prop, Prop>,
    forms: Memo<Form, Linear>,
}

impl Substitution {
    /// Precondition, as for `set_bool`: `var` occurs in nothing that this was applied to so far.
    pub fn set_int(&mut self, var: Var, value: Linear) {
        self.domain |= Signature::of(var);
        self.terms.insert(var, value);
    }

    pub fn set_bool(&mut self, var: Var, value: Prop) {
        self.domain |= Signature::of(var);
        self.booleans.insert(var, value);
    }

    /// Maps `var` to `image`, a plain variable of `store`.
    pub fn set_var(&mut self, store: &mut Store, var: Var, image: Var) {
        match store.sort(image) {
            Sort::Int => self.set_int(var, Linear::var(image)),
            Sort::Bool => self.set_bool(var, store.boolean(image)),
        }
    }

    /// Maps each variable to a fresh copy, and returns the copies.
    pub fn rename_apart(&mut self, store: &mut Store, vars: &[Var]) -> Vec<Var> {
        let copies: Vec<Var> = vars.iter().map(|&var| store.fresh_copy(var)).collect();
        vars.iter().zip(&copies).for_each(|(&var, &copy)| self.set_var(store, var, copy));
        copies
    }

    pub fn apply(&mut self, store: &mut Store, formula: Prop) -> Limited<Prop> {
        Rebuild { images: self, source: None, target: store }.formula(formula)
    }

    pub fn apply_to_term(&mut self, store: &mut Store, term: &Linear) -> Limited<Linear> {
        Rebuild { images: self, source: None, target: store }.term(term)
    }

    /// Copies a formula of `source` into `target`. A free variable that is not mapped becomes the
    /// variable of its name there.
    pub fn import(&mut self, source: &Store, target: &mut Store, formula: Prop) -> Limited<Prop> {
        Rebuild { images: self, source: Some(source), target }.formula(formula)
    }

    pub fn import_term(&mut self, source: &Store, target: &mut Store, term: &Linear) -> Limited<Linear> {
        Rebuild { images: self, source: Some(source), target }.term(term)
    }
}

struct Rebuild<'a> {
    images: &'a mut Substitution,
    /// `None` when the source is the target.
    source: Option<&'a Store>,
    target: &'a mut Store,
}

impl Rebuild<'_> {
    fn source(&self) -> &Store {
        self.source.unwrap_or(self.target)
    }

    fn keeps(&self, signature: Signature) -> bool {
        self.source.is_none() && !signature.meets(self.images.domain)
    }

    fn formula(&mut self, formula: Prop) -> Limited<Prop> {
        if self.keeps(self.source().signature(formula)) {
            return Ok(formula);
        }
        let atom = formula.positive();
        let image = match self.images.formulas.get(&atom) {
            Some(&image) => image,
            None => {
                let image = deep(|| self.node(atom))?;
                self.images.formulas.insert(atom, image);
                image
            }
        };
        Ok(image.negate_if(formula.is_negated()))
    }

    fn node(&mut self, formula: Prop) -> Limited<Prop> {
        let node = self.source().node(formula).clone();
        self.target.tick(4 + node.operands().len())?;
        if let Some(form) = node.form() {
            let term = self.form(form)?;
            return Ok(self.target.with_form(&node, term));
        }
        Ok(match &node {
            Node::True => Prop::TRUE,
            Node::Bool(var) => match self.images.booleans.get(var) {
                Some(&image) => image,
                None => {
                    let var = self.unmapped(*var);
                    self.target.boolean(var)
                }
            },
            Node::Exists(vars, body) => {
                let copies: Vec<Var> = vars.iter().map(|&var| self.bind(var)).collect();
                let body = self.formula(*body)?;
                self.target.exists(&copies, body)
            }
            _ => {
                let operands: Limited<SmallVec<[Prop; 8]>> =
                    node.operands().iter().map(|&p| self.formula(p)).collect();
                self.target.with_operands(&node, &operands?)
            }
        })
    }

    fn bind(&mut self, var: Var) -> Var {
        let copy = self.target.fresh_var(self.source().name(var).cloned(), self.source().sort(var));
        self.images.set_var(self.target, var, copy);
        copy
    }

    fn unmapped(&mut self, var: Var) -> Var {
        match self.source.map(|source| (source.name(var), source.sort(var))) {
            None => var,
            Some((Some(name), sort)) => self.target.named_var(name, sort),
            Some((None, _)) => self.bind(var),
        }
    }

    fn form(&mut self, form: Form) -> Limited<Linear> {
        if let Some(image) = self.images.forms.get(&form) {
            return Ok(image.clone());
        }
        let image = self.term(&self.source().form(form).clone())?;
        self.images.forms.insert(form, image.clone());
        Ok(image)
    }

    fn term(&mut self, term: &Linear) -> Limited<Linear> {
        let (mut terms, mut constant) = (SmallVec::<[_; 8]>::new(), term.constant.clone());
        for (var, coefficient) in term.terms() {
            if !self.keeps(self.source().var_signature(*var)) && !self.images.terms.contains_key(var) {
                deep(|| self.define(*var))?;
            }
            match self.images.terms.get(var) {
                Some(image) => {
                    terms.extend(image.terms().iter().map(|(inner, factor)| (*inner, factor * coefficient)));
                    constant += &image.constant * coefficient;
                }
                None => terms.push((*var, coefficient.clone())),
            }
        }
        self.target.tick(terms.len())?;
        Ok(Linear::new(terms, constant))
    }

    fn define(&mut self, var: Var) -> Limited<()> {
        let image = match self.source().kind(var).clone() {
            VarKind::Plain(_) if self.source.is_none() => return Ok(()),
            VarKind::Plain(_) => Linear::var(self.unmapped(var)),
            VarKind::Floor(dividend, divisor) => {
                let dividend = self.term(&dividend)?;
                self.target.floor(&dividend, &divisor)
            }
            VarKind::Ite(condition, first, second) => match self.formula(condition)? {
                Prop::TRUE => self.term(&first)?,
                Prop::FALSE => self.term(&second)?,
                condition => {
                    let (first, second) = (self.term(&first)?, self.term(&second)?);
                    self.target.ite_term(condition, first, second)
                }
            },
        };
        self.images.terms.insert(var, image);
        Ok(())
    }
}
