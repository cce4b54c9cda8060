//! Reads a term of a claim: names, binders and applications.

use num_bigint::BigInt;

use super::{ClaimReader, operator};
use crate::certify::netlist::{Signal, Wire};
use crate::logic::{Linear, Seen, Sort, Var, deep};
use crate::syntax::smtlib::Token;
use crate::syntax::{Parsed, Span};

/// The checker goes no deeper.
const MOST_DEPTH: usize = 100_000;

pub(super) fn sort_of(signal: &Signal) -> Sort {
    if let Signal::Int(_) = signal { Sort::Int } else { Sort::Bool }
}

/// A truth value, or digits with or without a minus sign.
pub(super) fn literal(word: &str) -> Option<Signal> {
    let is_number = word.strip_prefix('-').unwrap_or(word).bytes().all(|byte| byte.is_ascii_digit());
    match word {
        "true" | "false" => Some(Signal::Bool(Wire::constant(word == "true"))),
        _ if is_number => word.parse::<BigInt>().ok().map(|number| Signal::Int(Linear::constant(number))),
        _ => None,
    }
}

impl<'t> ClaimReader<'t, '_> {
    pub(super) fn formula(&mut self) -> Parsed<Wire> {
        match self.term()? {
            Signal::Bool(wire) => Ok(wire),
            Signal::Int(_) => self.refuse("expected a Bool, not an Int"),
        }
    }

    pub(super) fn term(&mut self) -> Parsed<Signal> {
        self.store.tick(8)?;
        match self.lexer.token()? {
            Token::Numeral(digits) if let Some(number) = literal(digits) => Ok(number),
            Token::Symbol(name) | Token::Quoted(name) => self.name(name),
            Token::Open if self.depth + 1 >= MOST_DEPTH => {
                self.refuse("this is nested too deeply for the checker")
            }
            Token::Open => {
                self.depth += 1;
                let term = deep(|| self.compound())?;
                self.depth -= 1;
                Ok(term)
            }
            _ => Err(self.lexer.expected("a term over Int and Bool")),
        }
    }

    fn name(&mut self, name: &'t str) -> Parsed<Signal> {
        let local = self.locals.get(name).and_then(|meanings| meanings.last());
        match local.or_else(|| self.constants.get(name)) {
            Some(meaning) => Ok(meaning.clone()),
            None if self.functions.contains_key(name) => self.call(self.lexer.span(), name, Vec::new()),
            None => literal(name).map_or_else(|| self.refuse("the checker does not know this name"), Ok),
        }
    }

    /// From after its `(` to its `)`.
    fn compound(&mut self) -> Parsed<Signal> {
        let (head, place) = (self.lexer.token()?, self.lexer.span());
        let term = match head {
            Token::Symbol("let") => {
                let mut bindings = Vec::new();
                self.lexer.open()?;
                while self.lexer.opens_item()? {
                    bindings.push((self.lexer.symbol()?, self.term()?));
                    self.lexer.close()?;
                }
                self.under(bindings, Self::term)?
            }
            Token::Symbol(word @ ("exists" | "forall")) => Signal::Bool(self.quantified(word == "forall")?),
            Token::Symbol("!") => {
                let term = self.term()?;
                return self.lexer.skip_rest().map(|()| term);
            }
            Token::Open => Signal::Bool(self.divisible()?),
            Token::Symbol(name) | Token::Quoted(name) => return self.application(place, name),
            _ => return Err(self.lexer.expected("a function")),
        };
        self.lexer.close().map(|()| term)
    }

    fn application(&mut self, place: Span, name: &'t str) -> Parsed<Signal> {
        if !self.functions.contains_key(name) && !operator::NAMES.contains(&name) {
            return Err(place.refuse("the checker does not read this function"));
        }
        let mut arguments = Vec::new();
        while !self.lexer.closes()? {
            arguments.push(self.term()?);
        }
        if self.functions.contains_key(name) {
            return self.call(place, name, arguments);
        }
        let result = operator::apply(self.store, self.netlist, name, &arguments)?;
        result.ok_or_else(|| place.refuse("the checker does not read this function with these arguments"))
    }

    /// `_ divisible n) t`
    fn divisible(&mut self) -> Parsed<Wire> {
        let (Token::Symbol("_"), Token::Symbol("divisible")) = (self.lexer.token()?, self.lexer.token()?)
        else {
            return self.refuse("the checker does not read this function");
        };
        let Token::Numeral(digits) = self.lexer.token()? else {
            return Err(self.lexer.expected("a numeral"));
        };
        self.lexer.close()?;
        let arguments = Vec::from_iter([self.term()?].into_iter().chain(literal(digits)));
        match operator::apply(self.store, self.netlist, "mod", &arguments)? {
            Some(Signal::Int(remainder)) => Ok(self.netlist.zero(remainder)),
            _ => self.refuse("only an integer can be divisible, and not by 0"),
        }
    }

    fn quantified(&mut self, is_universal: bool) -> Parsed<Wire> {
        let names = self.sorted_names()?;
        let vars: Vec<Var> = names.iter().map(|name| self.new_variable(name.1)).collect();
        let bindings =
            names.iter().zip(&vars).map(|(name, &var)| (name.0, self.netlist.variable(self.store, var)));
        let bindings = bindings.collect();
        let body = self.under(bindings, Self::formula)?;
        Ok(self.netlist.exists(&vars, body.negate_if(is_universal)).negate_if(is_universal))
    }

    /// The body is read again for each new list of arguments, so its binders make new variables.
    fn call(&mut self, place: Span, name: &'t str, arguments: Vec<Signal>) -> Parsed<Signal> {
        let key = (name, arguments);
        if let Some(known) = self.calls.get(&key) {
            return Ok(known.clone());
        }
        let function = self.functions[name].clone();
        if !key.1.iter().map(sort_of).eq(function.parameters.iter().map(|parameter| parameter.1)) {
            return Err(place.refuse("the arguments do not fit the definition"));
        } else if self.depth + 1 >= MOST_DEPTH {
            return Err(place.refuse("this is nested too deeply for the checker"));
        }
        let bindings = function.parameters.iter().map(|parameter| parameter.0).zip(key.1.clone()).collect();
        let text = std::mem::replace(&mut self.text, function.text);
        let lexer = std::mem::replace(&mut self.lexer, function.body);
        let locals = std::mem::take(&mut self.locals);
        self.depth += 1;
        let result = deep(|| self.under(bindings, Self::term))?;
        self.depth -= 1;
        if sort_of(&result) != function.sort {
            return self.refuse("this has another sort than its definition says");
        }
        (self.text, self.lexer, self.locals) = (text, lexer, locals);
        self.calls.insert(key, result.clone());
        Ok(result)
    }

    fn under<T>(&mut self, bindings: Vec<(&'t str, Signal)>, read: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let names: Vec<&str> = bindings.iter().map(|binding| binding.0).collect();
        if Seen::from_iter(&names).len() < names.len() {
            return self.refuse("the checker does not read a binder that has one name twice");
        }
        for (name, meaning) in bindings {
            self.locals.entry(name).or_default().push(meaning);
        }
        let body = read(self)?;
        for name in names {
            self.locals.entry(name).or_default().pop();
        }
        Ok(body)
    }
}
