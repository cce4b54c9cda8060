//! Defined functions, and what their calls expand to.

use super::operand::Argument;
use super::sort::WrittenSort;
use super::symbols::Symbol;
use super::{Operand, Reader, Symbols, SymbolsMark};
use crate::logic::{Linear, Memo, Signature, Store, Substitution, Var, deep};
use crate::syntax::{Expr, Failure, Flaw, Parsed, Ratio, Span};

pub(super) struct Parameter<'t> {
    pub name: &'t str,
    pub sort: WrittenSort,
    /// That of the sort.
    pub span: Span,
}

pub(super) struct Function {
    parameters: Vec<(Box<str>, WrittenSort)>,
    result: WrittenSort,
    /// The symbols that are older. The body sees no others, so calls cannot go round in a circle.
    horizon: SymbolsMark,
    body: Body,
}

enum Body {
    /// Over a variable for each parameter, for which a call substitutes its arguments.
    Built(Vec<Var>, Operand),
    /// Each call reads it again with its own arguments. That is for a body
    /// - that is not linear in its parameters, as `(mod x m)` is;
    /// - with a Real parameter, for which no variable can stand;
    /// - that gets quantifiers from other functions. Substitution copies binders, so two functions that
    ///   call the same third would share nothing, and a tower of such would double at each level.
    Text(Box<str>),
}

/// The calls made so far in one command, by the index of the function and the arguments.
#[derive(Default)]
pub(super) struct Calls(Memo<(usize, Vec<Operand>), Operand>);

impl Function {
    /// Reads the sort of the result, and the body.
    pub fn read<'t>(
        parameters: &[Parameter<'t>],
        reader: &mut Reader<'t>,
        symbols: &Symbols,
        store: &mut Store,
    ) -> Parsed<Function> {
        let mut vars = Vec::new();
        for &Parameter { name, sort, span } in parameters {
            let is_real = sort == WrittenSort::Real;
            let sort = if is_real { WrittenSort::Int } else { sort };
            let var = store.fresh_var(Some(name.into()), sort.of_variable(span)?);
            let value =
                if is_real { Ratio::from(Linear::var(var)).into() } else { Expr::var(store, var).into() };
            reader.locals.bind(name, value);
            vars.push(var);
        }
        let (result, span) = symbols.sort(&mut reader.lexer)?;
        if result != WrittenSort::Real {
            result.of_variable(span)?;
        }
        let mut before = reader.lexer.clone();
        let built = match reader.body(store, symbols, result) {
            Ok(value) if parameters.is_empty() => Some(value),
            Ok(_) if parameters.iter().any(|parameter| parameter.sort == WrittenSort::Real) => None,
            Ok(value) => {
                Some(value).filter(|value| reader.calls.0.is_empty() || !is_quantified(store, value))
            }
            Err(failure) if !parameters.is_empty() && failure.is(Flaw::Nonlinear) => None,
            Err(failure) => return Err(failure),
        };
        let body = match built {
            Some(value) => Body::Built(vars, value),
            None => {
                let span = before.skip()?;
                reader.restart(before);
                Body::Text(reader.lexer.slice(span).into())
            }
        };
        reader.locals.truncate(0);
        let parameters = parameters.iter().map(|parameter| (parameter.name.into(), parameter.sort)).collect();
        Ok(Function { parameters, result, horizon: symbols.mark(), body })
    }

    /// The value, if there are no parameters.
    pub fn as_constant(&self) -> Option<Operand> {
        match &self.body {
            Body::Built(vars, value) if vars.is_empty() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn takes(&self, sorts: impl Iterator<Item = WrittenSort>) -> bool {
        self.parameters.iter().map(|parameter| parameter.1).eq(sorts)
    }
}

fn is_quantified(store: &Store, value: &Operand) -> bool {
    value.skeleton().items().into_iter().any(|item| store.item_signature(item).meets(Signature::QUANTIFIER))
}

impl Reader<'_> {
    fn body(&mut self, store: &mut Store, symbols: &Symbols, sort: WrittenSort) -> Parsed<Operand> {
        let mut body = self.argument(store, symbols)?;
        body.ascribe(sort).map(|()| body.value)
    }
}

impl Calls {
    /// Of several functions with this name, the one whose sorts fit exactly is meant, or else the newest.
    pub fn call(
        &mut self,
        store: &mut Store,
        symbols: &Symbols,
        name: &str,
        horizon: SymbolsMark,
        arguments: &mut [Argument],
        span: Span,
    ) -> Parsed<Operand> {
        let candidates = || {
            symbols.functions.all(name, horizon.functions).map_while(|(index, symbol)| match symbol {
                Symbol::Known(function) => Some((index, function)),
                _ => None,
            })
        };
        let exact =
            candidates().find(|other| other.1.takes(arguments.iter().map(|argument| argument.value.sort())));
        let (index, function) =
            exact.or_else(|| candidates().next()).expect("the name was resolved at its `(`");
        if arguments.len() != function.parameters.len() {
            return Err(span.refuse(format!("this function takes {} argument(s)", function.parameters.len())));
        }
        for (argument, (_, sort)) in arguments.iter_mut().zip(&function.parameters) {
            if let (Operand::Real(term), WrittenSort::Int) = (&argument.value, sort) {
                argument.value = Operand::Int(term.floor(store));
            }
            argument.ascribe(*sort)?;
        }
        let key = (index, arguments.iter().map(|argument| argument.value.clone()).collect::<Vec<_>>());
        store.tick(8 * arguments.len())?;
        if let Some(known) = self.0.get(&key) {
            return Ok(known.clone());
        }
        let value = match &function.body {
            Body::Built(vars, body) => instantiate(store, vars, body, &key.1)?,
            Body::Text(text) => deep(|| self.reread(store, symbols, function, text, &key.1)).map_err(
                |failure| match failure {
                    Failure::Input(fault) => span.refuse_as(fault.flaw, fault.cause),
                    stopped => stopped,
                },
            )?,
        };
        store.budget().fits(self.0.len() * (2 + arguments.len()) * size_of::<Operand>())?;
        self.0.insert(key, value.clone());
        Ok(value)
    }

    fn reread(
        &mut self,
        store: &mut Store,
        symbols: &Symbols,
        function: &Function,
        text: &str,
        arguments: &[Operand],
    ) -> Parsed<Operand> {
        let mut reader = Reader::new(text);
        reader.horizon = function.horizon;
        for ((name, _), argument) in function.parameters.iter().zip(arguments) {
            reader.locals.bind(name, argument.clone());
        }
        std::mem::swap(self, &mut reader.calls);
        let value = reader.body(store, symbols, function.result);
        std::mem::swap(self, &mut reader.calls);
        value
    }
}

fn instantiate(store: &mut Store, vars: &[Var], body: &Operand, arguments: &[Operand]) -> Parsed<Operand> {
    let mut substitution = Substitution::default();
    for (&var, argument) in vars.iter().zip(arguments) {
        match argument.skeleton() {
            Expr::Int(term) => substitution.set_int(var, term),
            Expr::Bool(formula) => substitution.set_bool(var, formula),
        }
    }
    Ok(match body {
        Operand::Bool(formula) => Operand::Bool(substitution.apply(store, *formula)?),
        Operand::Int(term) => Operand::Int(substitution.apply_to_term(store, term)?),
        Operand::Real(term) => {
            Ratio::new(substitution.apply_to_term(store, term.numerator())?, term.denominator().clone())
                .into()
        }
    })
}
