//! The state of reading isl's notation: the next token, and the names in scope.

use super::lexer::{Token, token};
use crate::logic::{Memo, Prop, Store, Var, deep};
use crate::syntax::failure::too_deep;
use crate::syntax::{Failure, MOST_NESTING, Parsed, Ratio, Span};

/// What a `(` starts is known only at its end, so one descent reads both formulas and terms.
pub(super) enum Reading {
    Formula(Prop),
    Affine(Ratio),
}

pub(super) struct Parser<'s, 't> {
    pub store: &'s mut Store,
    text: &'t str,
    /// The next token, and where it stands.
    pub token: Token<'t>,
    pub span: Span,
    previous: Span,
    depth: usize,
    visible: Memo<&'t str, Var>,
    /// The names in `visible`, oldest first, each with the variable that it hides.
    bound: Vec<(&'t str, Option<Var>)>,
    /// Whether a comma ends an element of a tuple here. Elsewhere it makes a list: `0 <= i, j < n`.
    pub is_in_element: bool,
    /// While a tuple is read: what its elements say of its variables.
    pub implied: Option<Vec<Prop>>,
}

impl<'s, 't> Parser<'s, 't> {
    pub fn new(store: &'s mut Store, text: &'t str) -> Parsed<Parser<'s, 't>> {
        let (token, span) = token(text, 0)?;
        let (visible, bound) = Default::default();
        Ok(Parser {
            store,
            text,
            token,
            span,
            previous: span,
            depth: 0,
            visible,
            bound,
            is_in_element: false,
            implied: None,
        })
    }

    pub fn advance(&mut self) -> Parsed<()> {
        self.store.tick(8)?;
        self.previous = self.span;
        (self.token, self.span) = token(self.text, self.span.end)?;
        Ok(())
    }

    /// The token after the next.
    pub fn peek(&self) -> Parsed<Token<'t>> {
        Ok(token(self.text, self.span.end)?.0)
    }

    pub fn is_at(&self, sign: &str) -> bool {
        matches!(self.token, Token::Sign(next) if next == sign)
    }

    pub fn accept(&mut self, sign: &str) -> Parsed<bool> {
        if self.is_at(sign) { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.accept(sign)? { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub fn expected(&self, wanted: &str) -> Failure {
        match self.token {
            Token::End => self.span.refuse(format!("expected {wanted}, but the text ends")),
            _ => self.span.refuse(format!("expected {wanted}")),
        }
    }

    pub fn name(&mut self) -> Parsed<&'t str> {
        let Token::Name(name) = self.token else { return Err(self.expected("a name")) };
        self.advance().map(|()| name)
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    /// Reads one more level of nesting.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        // A level here takes about ten frames.
        if self.depth >= MOST_NESTING / 10 {
            return Err(too_deep(self.span, MOST_NESTING / 10));
        }
        self.depth += 1;
        let result = deep(|| read(self));
        self.depth -= 1;
        result
    }

    /// Reads something that does not always count, such as a branch, and so must not restrict the tuple.
    pub fn plainly<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let implied = self.implied.take();
        let result = read(self);
        self.implied = implied;
        result
    }

    pub fn lookup(&self, name: &str) -> Option<Var> {
        self.visible.get(name).copied()
    }

    pub fn bind(&mut self, name: &'t str, var: Var) {
        self.bound.push((name, self.visible.insert(name, var)));
    }

    /// Runs `read`, and takes the names that it binds out of scope.
    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outside = self.bound.len();
        let result = read(self)?;
        for (name, hidden) in self.bound.drain(outside..).rev() {
            match hidden {
                Some(var) => self.visible.insert(name, var),
                None => self.visible.remove(name),
            };
        }
        Ok(result)
    }
}
