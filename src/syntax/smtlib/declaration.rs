//! The commands that declare and define.
//!
//! Functions and sorts may be declared, though no term that uses them can be read: many clients start
//! every script with a prelude of them, and a script that uses none is a problem of integers.

use super::function::{Function, Parameter};
use super::sort::{SortDefinition, WrittenSort};
use super::symbols::{Constant, Origin, Symbol, already_declared};
use super::{Lexer, Operator, Reader, Symbols, Token};
use crate::logic::{Sort, Store};
use crate::syntax::{Failure, Flaw, Parsed, Span};

/// A recursive definition is an assertion too, and may be a false one.
fn recursion(span: Span) -> Failure {
    span.refuse_as(Flaw::Uninterpreted, "recursive functions are outside Presburger arithmetic")
}

impl Symbols {
    /// Reads and carries out the rest of `command`, if it declares or defines something.
    pub fn introduce(
        &mut self,
        command: &str,
        reader: &mut Reader<'_>,
        store: &mut Store,
    ) -> Option<Parsed<()>> {
        let start = reader.lexer.clone();
        let done = match command {
            "declare-const" | "declare-fun" => {
                self.declare_function(command == "declare-fun", &mut reader.lexer, store)
            }
            "define-fun-rec" if is_recursive(start.clone()) => {
                return Some(self.define_recursively(&mut reader.lexer));
            }
            "define-const" | "define-fun" | "define-fun-rec" => {
                self.define(command != "define-const", reader, store)
            }
            "define-funs-rec" => return Some(self.define_mutually(&mut reader.lexer)),
            "define-sort" | "declare-sort" => {
                self.introduce_sort(command == "define-sort", &mut reader.lexer)
            }
            "declare-datatype" | "declare-datatypes" => self.declare_datatypes(&mut reader.lexer),
            _ => return None,
        };
        if done.is_err() {
            self.distrust(command, start, store);
        }
        Some(done)
    }

    /// After a refused declaration, its name must not fall back on an older meaning or a built-in one.
    fn distrust(&mut self, command: &str, mut lexer: Lexer<'_>, store: &Store) {
        let Ok(name) = lexer.symbol() else { return };
        if command.ends_with("-sort") {
            if self.applied_sort(name, &[]) != WrittenSort::Declared {
                self.sorts.push(name, SortDefinition { parameters: 0, body: WrittenSort::Unsupported });
            }
        } else if !self.is_harmless_repetition(command, name, lexer, store) {
            self.constants.push(name, Symbol::Refused);
            self.functions.push(name, Symbol::Refused);
        }
    }

    /// Whether a constant is declared again with its own sort; or an integer as a Boolean, where the sort
    /// check refuses what was written for the new one.
    fn is_harmless_repetition(&self, command: &str, name: &str, mut lexer: Lexer<'_>, store: &Store) -> bool {
        let is_constant = command == "declare-const"
            || command == "declare-fun" && lexer.open().and_then(|()| lexer.close()).is_ok();
        let sorts =
            (self.constant(name).map(|var| store.sort(var)), self.sort(&mut lexer).map(|sort| sort.0));
        is_constant
            && matches!(sorts, (Some(Sort::Int), Ok(WrittenSort::Int)) | (Some(_), Ok(WrittenSort::Bool)))
    }

    fn declare_function(
        &mut self,
        has_parameters: bool,
        lexer: &mut Lexer<'_>,
        store: &mut Store,
    ) -> Parsed<()> {
        let name = lexer.symbol()?;
        let name_span = lexer.span();
        let mut arity = 0;
        if has_parameters {
            lexer.open()?;
            while !lexer.closes()? {
                self.sort(lexer)?;
                arity += 1;
            }
        }
        if arity == 0 {
            self.check_new_constant(name, name_span)?;
        }
        let (sort, span) = self.sort(lexer)?;
        lexer.close()?;
        match (arity, sort) {
            (0, WrittenSort::Declared) => self.constants.push(name, Symbol::Uninterpreted),
            (0, _) => _ = self.declare(store, name, sort.of_variable(span)?),
            _ => self.functions.push(name, Symbol::Uninterpreted),
        }
        Ok(())
    }

    fn define(&mut self, has_parameters: bool, reader: &mut Reader<'_>, store: &mut Store) -> Parsed<()> {
        let name = reader.lexer.symbol()?;
        let name_span = reader.lexer.span();
        let parameters = if has_parameters { self.parameters(&mut reader.lexer)? } else { Vec::new() };
        match parameters.is_empty() {
            true => self.check_new_constant(name, name_span)?,
            false => self.check_new_function(name, &parameters, name_span)?,
        }
        let (is_constant, before) = (parameters.is_empty(), reader.lexer.clone());
        let function = match Function::read(&parameters, reader, self, store) {
            Err(failure) if failure.is(Flaw::Uninterpreted) => {
                reader.restart(before);
                reader.lexer.skip_rest()?;
                match is_constant {
                    true => self.constants.push(name, Symbol::Uninterpreted),
                    false => self.functions.push(name, Symbol::Uninterpreted),
                }
                return Ok(());
            }
            function => function?,
        };
        reader.lexer.close()?;
        if reader.named.iter().any(|(other, _)| *other == name) {
            return Err(already_declared(name_span));
        }
        self.adopt_names(reader);
        match function.as_constant() {
            Some(value) => {
                self.constants.push(name, Symbol::Known(Constant { value, origin: Origin::Defined }))
            }
            None => self.functions.push(name, Symbol::Known(function)),
        }
        Ok(())
    }

    /// Reads `((name sort) ...)`.
    fn parameters<'t>(&self, lexer: &mut Lexer<'t>) -> Parsed<Vec<Parameter<'t>>> {
        let mut parameters = Vec::new();
        lexer.open()?;
        while lexer.opens_item()? {
            let name = lexer.symbol()?;
            let (sort, span) = self.sort(lexer)?;
            parameters.push(Parameter { name, sort, span });
            lexer.close()?;
        }
        Ok(parameters)
    }

    /// As in z3, functions may share a name if their parameters differ in sort.
    fn check_new_function(&self, name: &str, parameters: &[Parameter<'_>], span: Span) -> Parsed<()> {
        if Operator::is_standard(name) {
            return Err(span.refuse("this function is built in"));
        }
        let clashes = |symbol: &Symbol<Function>| match symbol {
            Symbol::Known(other) => other.takes(parameters.iter().map(|parameter| parameter.sort)),
            Symbol::Uninterpreted => true,
            Symbol::Refused => false,
        };
        if self.functions.current(name).any(clashes) { Err(already_declared(span)) } else { Ok(()) }
    }

    fn define_recursively(&mut self, lexer: &mut Lexer<'_>) -> Parsed<()> {
        let span = lexer.span();
        self.declare_signature(lexer).and(Err(recursion(span)))
    }

    fn define_mutually(&mut self, lexer: &mut Lexer<'_>) -> Parsed<()> {
        let span = lexer.span();
        lexer.open()?;
        while lexer.opens_item()? {
            self.declare_signature(lexer)?;
        }
        lexer.skip_rest().and(Err(recursion(span)))
    }

    /// Reads a name, its parameters and the rest of their list, and leaves the name without a meaning.
    fn declare_signature(&mut self, lexer: &mut Lexer<'_>) -> Parsed<()> {
        let name = lexer.symbol()?;
        match self.parameters(lexer)?.is_empty() {
            true => self.constants.push(name, Symbol::Uninterpreted),
            false => self.functions.push(name, Symbol::Uninterpreted),
        }
        lexer.skip_rest()
    }

    fn introduce_sort(&mut self, has_body: bool, lexer: &mut Lexer<'_>) -> Parsed<()> {
        let name = lexer.symbol()?;
        if self.sorts.current(name).next().is_some() || matches!(name, "Int" | "Bool") {
            return Err(lexer.span().refuse("this sort is already defined"));
        }
        let mut definition = SortDefinition { parameters: 0, body: WrittenSort::Declared };
        if has_body {
            let mut parameters = Vec::new();
            lexer.open()?;
            while !lexer.closes()? {
                parameters.push(lexer.symbol()?);
            }
            definition = SortDefinition {
                parameters: parameters.len(),
                body: self.sort_over(&parameters, lexer, 0)?.0,
            };
        } else if let Token::Numeral(_) = lexer.peek()? {
            lexer.token()?;
        }
        lexer.close()?;
        self.sorts.push(name, definition);
        Ok(())
    }

    /// Datatypes come in three grammars. Whatever new name one mentions is a sort, a constructor or a
    /// selector, and since no use of any will be read, there is no need to tell which.
    fn declare_datatypes(&mut self, lexer: &mut Lexer<'_>) -> Parsed<()> {
        let mut words = lexer.clone();
        lexer.skip_rest()?;
        while words.span().end < lexer.span().end {
            let (Token::Symbol(name) | Token::Quoted(name)) = words.token()? else { continue };
            if self.applied_sort(name, &[]) != WrittenSort::Unsupported {
                continue;
            }
            if self.sorts.get(name, usize::MAX).is_none() {
                self.sorts.push(name, SortDefinition { parameters: 0, body: WrittenSort::Declared });
            }
            if self.check_new_constant(name, words.span()).is_ok() {
                self.constants.push(name, Symbol::Uninterpreted);
            }
            self.functions.push(name, Symbol::Uninterpreted);
        }
        Ok(())
    }
}

/// Whether the rest of a definition mentions the name that it starts with.
fn is_recursive(mut lexer: Lexer<'_>) -> bool {
    let Ok(name) = lexer.symbol() else { return false };
    let mut depth = 1usize;
    while depth > 0 {
        match lexer.token() {
            Ok(Token::Open) => depth += 1,
            Ok(Token::Close) => depth -= 1,
            Ok(Token::Symbol(word) | Token::Quoted(word)) if word == name => return true,
            Ok(Token::End) | Err(_) => break,
            Ok(_) => {}
        }
    }
    false
}
