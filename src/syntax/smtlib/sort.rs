//! Reads sorts.

use super::{Lexer, Symbols, Token};
use crate::logic::{Sort, deep};
use crate::syntax::failure::too_deep;
use crate::syntax::{Flaw, MOST_NESTING, Parsed, Span};

/// A sort as far as it matters here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WrittenSort {
    Int,
    Bool,
    /// Terms may have it, but no variable may.
    Real,
    /// By `declare-sort`, or as a datatype.
    Declared,
    /// One of another theory, or none at all.
    Unsupported,
    /// In the definition of a sort: its parameter at this place.
    Parameter(usize),
}

impl WrittenSort {
    pub fn of_variable(self, span: Span) -> Parsed<Sort> {
        const CAUSE: &str = "only the sorts Int and Bool are supported";
        match self {
            WrittenSort::Int => Ok(Sort::Int),
            WrittenSort::Bool => Ok(Sort::Bool),
            WrittenSort::Declared => Err(span.refuse_as(Flaw::Uninterpreted, CAUSE)),
            _ => Err(span.refuse(CAUSE)),
        }
    }
}

pub(super) struct SortDefinition {
    pub parameters: usize,
    pub body: WrittenSort,
}

impl Symbols {
    pub(super) fn sort(&self, lexer: &mut Lexer<'_>) -> Parsed<(WrittenSort, Span)> {
        self.sort_over(&[], lexer, 0)
    }

    /// A sort in which `parameters` may occur.
    pub(super) fn sort_over(
        &self,
        parameters: &[&str],
        lexer: &mut Lexer<'_>,
        depth: usize,
    ) -> Parsed<(WrittenSort, Span)> {
        let first = lexer.token()?;
        let start = lexer.span();
        let sort = match first {
            Token::Symbol(name) | Token::Quoted(name) => {
                match parameters.iter().rposition(|other| *other == name) {
                    Some(place) => WrittenSort::Parameter(place),
                    None => self.applied_sort(name, &[]),
                }
            }
            Token::Open if depth >= MOST_NESTING => return Err(too_deep(start, MOST_NESTING)),
            Token::Open => match lexer.symbol()? {
                name if self.sorts.get(name, usize::MAX).is_some() => {
                    let mut arguments = Vec::new();
                    while !lexer.closes()? {
                        arguments.push(deep(|| self.sort_over(parameters, lexer, depth + 1))?.0);
                    }
                    self.applied_sort(name, &arguments)
                }
                _ => lexer.skip_rest().map(|()| WrittenSort::Unsupported)?,
            },
            _ => return Err(lexer.expected("a sort")),
        };
        Ok((sort, start.to(lexer.span())))
    }

    pub(super) fn applied_sort(&self, name: &str, arguments: &[WrittenSort]) -> WrittenSort {
        match (self.sorts.get(name, usize::MAX), name) {
            (Some(SortDefinition { body: WrittenSort::Declared, .. }), _) => WrittenSort::Declared,
            (Some(definition), _) if definition.parameters != arguments.len() => WrittenSort::Unsupported,
            (Some(SortDefinition { body: WrittenSort::Parameter(place), .. }), _) => arguments[*place],
            (Some(definition), _) => definition.body,
            (None, "Int") => WrittenSort::Int,
            (None, "Bool") => WrittenSort::Bool,
            (None, "Real") => WrittenSort::Real,
            (None, _) => WrittenSort::Unsupported,
        }
    }
}
