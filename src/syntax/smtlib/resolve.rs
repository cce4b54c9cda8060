//! What a name or a literal means where it stands: as a term, or as the function after a `(`.

use super::operand::Argument;
use super::term::Head;
use super::{Operand, Operator, Reader, Symbols, Token};
use crate::logic::{Linear, Prop, Store};
use crate::number::Int;
use crate::syntax::arithmetic::{numeral, power};
use crate::syntax::{Parsed, Ratio, Span};

impl<'t> Reader<'t> {
    #[inline]
    pub(super) fn constant(&self, store: &Store, symbols: &Symbols, name: &str) -> Parsed<Operand> {
        if let Some(value) = self.locals.get(name) {
            return Ok(value.clone());
        }
        match symbols.constants.get(name, self.horizon.constants) {
            Some(symbol) => Ok(symbol.known(self.lexer.span())?.value.clone()),
            None => self.undeclared(store, symbols, name),
        }
    }

    fn undeclared(&self, store: &Store, symbols: &Symbols, name: &str) -> Parsed<Operand> {
        let span = self.lexer.span();
        if let Some((_, value)) = self.named.iter().find(|(other, _)| *other == name) {
            return Ok(value.clone());
        }
        // z3 writes a function with no operands as its bare name.
        match name {
            "true" | "and" => return Ok(Operand::Bool(Prop::TRUE)),
            "false" | "or" | "xor" => return Ok(Operand::Bool(Prop::FALSE)),
            _ => {}
        }
        // The standard has no negative numbers, but z3 reads them and so people write them.
        match name
            .strip_prefix(['-', '−', '–'])
            .map(|digits| number(store, digits, span))
            .transpose()?
            .flatten()
        {
            Some(Operand::Int(term)) => Ok(Operand::Int(-term)),
            Some(Operand::Real(term)) => Ok((-*term).into()),
            _ if symbols.functions.get(name, self.horizon.functions).is_some() => {
                Err(span.refuse("this function needs arguments"))
            }
            _ => Err(span.refuse("this name is not declared")),
        }
    }

    /// The value of the last token, which is a constant but no numeral.
    pub(super) fn other_constant(&self, store: &Store) -> Parsed<Operand> {
        let span = self.lexer.span();
        number(store, self.lexer.slice(span), span)?
            .ok_or_else(|| span.refuse("only decimal numbers are supported"))
    }

    /// A script's own function comes before a built-in one, since it may be older than that extension.
    #[inline]
    pub(super) fn function(&self, symbols: &Symbols, name: &'t str) -> Parsed<Head<'t>> {
        let span = self.lexer.span();
        if let Some(symbol) = symbols.functions.get(name, self.horizon.functions) {
            return symbol.known(span).map(|_| Head::Call(name));
        }
        if let Some(operator) = Operator::named(name) {
            return Ok(Head::Operator(operator));
        }
        let is_constant = symbols.constants.get(name, self.horizon.constants).is_some();
        Err(span.refuse(match name {
            _ if is_constant || self.locals.get(name).is_some() => "this is not a function",
            "%" => "write `mod` for the remainder that is never negative, or z3's `rem`",
            "select" | "store" => "arrays are not supported",
            "_" => "only the sorts Int and Bool are supported",
            _ => "this function is neither defined nor part of linear integer arithmetic",
        }))
    }

    /// After `((`: a function with a sort, or with indices. The indices become its first arguments.
    pub(super) fn compound_function(&mut self, store: &mut Store, symbols: &Symbols) -> Parsed<Head<'t>> {
        let start = self.lexer.span();
        let operator = match (self.lexer.token()?, self.lexer.token()?) {
            (Token::Symbol("as"), Token::Symbol(name) | Token::Quoted(name)) => {
                let function = self.function(symbols, name)?;
                symbols.sort(&mut self.lexer)?;
                return self.lexer.close().map(|()| function);
            }
            (Token::Symbol("_"), Token::Symbol("is")) => {
                let constructor = self.lexer.symbol()?;
                self.function(symbols, constructor)?;
                None
            }
            (Token::Symbol("_"), Token::Symbol(name)) => Operator::indexed(name),
            _ => None,
        };
        let operator = operator.ok_or_else(|| {
            let cause = "expected a function, `(_ divisible n)` or a pseudo-Boolean constraint";
            start.to(self.lexer.span()).refuse(cause)
        })?;
        let mut count = 0;
        while !self.lexer.closes()? {
            let index = self.index(store, symbols)?;
            self.arguments.push(index);
            count += 1;
        }
        if count == 0 || count > 1 && !matches!(operator, Operator::Weighted(_)) {
            return Err(start.to(self.lexer.span()).refuse("this function has the wrong number of indices"));
        }
        Ok(Head::Operator(operator))
    }

    /// A number, with its sign in either spelling.
    fn index(&mut self, store: &mut Store, symbols: &Symbols) -> Parsed<Argument> {
        store.tick(2)?;
        let mut token = self.lexer.token()?;
        let is_negated = token == Token::Open && self.lexer.token()? == Token::Symbol("-");
        if is_negated {
            token = self.lexer.token()?;
        }
        let span = self.lexer.span();
        let value = match token {
            Token::Numeral(_) | Token::OtherConstant => self.other_constant(store)?,
            Token::Symbol(name) if name.starts_with('-') => self.undeclared(store, symbols, name)?,
            _ => return Err(self.lexer.expected("a number")),
        };
        let mut index = [Argument { value, span }];
        if is_negated {
            self.lexer.close()?;
            index[0].value = Operator::Minus.apply(store, &mut index, span)?;
        }
        let [index] = index;
        Ok(index)
    }
}

/// The value of a numeral or a decimal.
fn number(store: &Store, text: &str, span: Span) -> Parsed<Option<Operand>> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = [whole, fraction].concat();
    if whole.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    let numerator = Linear::constant(numeral(store, &digits, span)?);
    if whole.len() == text.len() {
        return Ok(Some(Operand::Int(numerator)));
    }
    let denominator = power(store, &Linear::constant(10), &Int::from(fraction.len() as i64), span)?;
    Ok(Some(Ratio::new(numerator, denominator.constant).into()))
}
