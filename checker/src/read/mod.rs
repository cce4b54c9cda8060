//! Reads SMT-LIB over `Int` and `Bool`: scripts and models here, terms in `term`.
//!
//! What is not understood is refused, never passed over.

mod operator;
mod term;
mod tree;

use std::collections::HashMap;

use tree::Expression;
pub use tree::Tree;

use crate::terms::{Literal, Origin, Sort, Term, Terms};
use crate::{Checked, quote};

/// Commands that change neither the assertions nor the meaning of a name.
const WITHOUT_EFFECT: [&str; 15] = [
    "set-logic",
    "set-info",
    "set-option",
    "check-sat-using",
    "apply",
    "echo",
    "get-model",
    "get-value",
    "get-info",
    "get-option",
    "get-assertions",
    "get-assignment",
    "get-proof",
    "get-unsat-core",
    "get-unsat-assumptions",
];

/// Numbers and truth values, by name.
pub type Model<'t> = HashMap<&'t str, Term>;

struct Function<'t> {
    parameters: Vec<&'t str>,
    parameter_sorts: Vec<Sort>,
    sort: Sort,
    body: Expression<'t>,
}

pub struct Reader<'t, 'a> {
    terms: &'a mut Terms,
    /// Each declared constant as its variable, or as its value if the model has one.
    constants: HashMap<&'t str, Term>,
    /// Their names, in the order of the script.
    declared: Vec<&'t str>,
    functions: HashMap<&'t str, Function<'t>>,
    calls: HashMap<(&'t str, Vec<Term>), Term>,
    /// The meanings that binders have given to a name, the innermost last.
    locals: HashMap<&'t str, Vec<Term>>,
}

impl<'t, 'a> Reader<'t, 'a> {
    pub fn new(terms: &'a mut Terms) -> Reader<'t, 'a> {
        Reader {
            terms,
            constants: HashMap::new(),
            declared: Vec::new(),
            functions: HashMap::new(),
            calls: HashMap::new(),
            locals: HashMap::new(),
        }
    }

    /// A list of `(define-fun name () sort value)`. This reader knows no name, so a value has no variable.
    pub fn model(mut self, definitions: Expression<'t>) -> Checked<Model<'t>> {
        let mut model = Model::new();
        for definition in definitions.items()? {
            let (name, its_sort, value) = match definition.items()?[..] {
                [command, name, parameters, its_sort, value]
                    if command.as_word() == Some("define-fun") && parameters.items()?.is_empty() =>
                {
                    (name.symbol()?, sort(its_sort)?, self.term(value)?)
                }
                _ => return Err(definition.blame("expected `(define-fun name () sort value)`")),
            };
            if value.sort() != its_sort || !self.terms.variables.is_empty() {
                return Err(definition.blame("expected a plain value of this sort"));
            } else if model.insert(name, value).is_some() {
                return Err(definition.blame("this name has a value already"));
            }
        }
        Ok(model)
    }

    /// The conjunction of all the assertions up to `exit`, with the values of `model` for their constants.
    pub fn script(&mut self, script: &'t Tree<'t>, mut model: Model<'t>) -> Checked<Literal> {
        let mut assertions = Vec::new();
        for command in script.root().items()? {
            let items = command.items()?;
            match (items.first().and_then(|head| head.as_word()).unwrap_or_default(), &items[..]) {
                ("assert", &[_, formula]) => assertions.push(self.formula(formula)?),
                ("declare-const", &[_, name, its_sort]) => self.declare(name, its_sort, &mut model)?,
                ("declare-fun", &[_, name, parameters, its_sort]) if parameters.items()?.is_empty() => {
                    self.declare(name, its_sort, &mut model)?;
                }
                ("define-const", &[_, name, its_sort, body]) => {
                    self.define(name, Vec::new(), its_sort, body)?
                }
                ("define-fun", &[_, name, parameters, its_sort, body]) => {
                    self.define(name, parameters.bindings()?, its_sort, body)?;
                }
                ("check-sat", [_]) => {}
                ("exit", [_]) => break,
                (word, _) if WITHOUT_EFFECT.contains(&word) => {}
                _ => return Err(command.blame("the checker does not read this command")),
            }
        }
        match model.keys().min() {
            Some(name) => Err(format!("the model has {}, which the problem does not declare", quote(name))),
            None => self.terms.and(assertions),
        }
    }

    /// A text that is one formula.
    pub fn only_formula(&mut self, tree: &'t Tree<'t>) -> Checked<Literal> {
        match tree.root().items()?[..] {
            [formula] => self.formula(formula),
            _ => Err(tree.root().blame("expected one term")),
        }
    }

    /// In the order of their declarations. To quantify a name that is not declared changes nothing.
    pub fn constants_named(&self, names: &[&str]) -> Vec<Term> {
        self.declared
            .iter()
            .filter(|name| names.contains(name))
            .map(|name| self.constants[name].clone())
            .collect()
    }

    fn declare(
        &mut self,
        name: Expression<'t>,
        its_sort: Expression<'t>,
        model: &mut Model<'t>,
    ) -> Checked<()> {
        let (symbol, its_sort) = (self.unused_name(name)?, sort(its_sort)?);
        let variable = self.terms.new_variable(its_sort, Origin::Claim)?;
        let meaning = model.remove(symbol).unwrap_or(variable);
        if meaning.sort() != its_sort {
            return Err(name.blame("the model gives this another sort"));
        }
        self.constants.insert(symbol, meaning);
        self.declared.push(symbol);
        Ok(())
    }

    fn define(
        &mut self,
        name: Expression<'t>,
        parameters: Vec<(&'t str, Expression<'t>)>,
        its_sort: Expression<'t>,
        body: Expression<'t>,
    ) -> Checked<()> {
        let symbol = self.unused_name(name)?;
        if operator::OPERATORS.contains(&symbol) {
            return Err(name.blame("an operator cannot be defined"));
        }
        let parameter_sorts = parameters.iter().map(|parameter| sort(parameter.1)).collect::<Checked<_>>()?;
        let parameters = parameters.iter().map(|parameter| parameter.0).collect();
        self.functions.insert(symbol, Function { parameters, parameter_sorts, sort: sort(its_sort)?, body });
        Ok(())
    }

    /// A name keeps one meaning, so the problem, the answer and the bodies of functions agree on it.
    fn unused_name(&self, name: Expression<'t>) -> Checked<&'t str> {
        let symbol = name.symbol()?;
        let is_literal = matches!(symbol, "true" | "false")
            || symbol.strip_prefix('-').is_some_and(crate::work::is_numeral);
        if is_literal || self.constants.contains_key(symbol) || self.functions.contains_key(symbol) {
            return Err(name.blame("this name has a meaning already"));
        }
        Ok(symbol)
    }
}

fn sort(expression: Expression<'_>) -> Checked<Sort> {
    match expression.as_word() {
        Some("Int") => Ok(Sort::Int),
        Some("Bool") => Ok(Sort::Bool),
        _ => Err(expression.blame("the checker reads only the sorts Int and Bool")),
    }
}
