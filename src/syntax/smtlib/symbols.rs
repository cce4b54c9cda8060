//! What a script has declared and defined. As in z3, constants, functions and sorts have a name space each.

use super::function::Function;
use super::sort::SortDefinition;
use super::table::Table;
use super::{Lexer, Operand, Reader};
use crate::logic::{Prop, Sort, Store, Var};
use crate::syntax::{Expr, Failure, Flaw, Parsed, Span};

/// What a name stands for.
pub(super) enum Symbol<T> {
    Known(T),
    /// A declared function, a constant of a declared sort, or something defined by means of those.
    Uninterpreted,
    /// A declaration of this name was refused, so no use of it can be trusted to mean what was meant.
    Refused,
}

impl<T> Symbol<T> {
    /// What the symbol means, for a use of it at `span`.
    #[inline]
    pub fn known(&self, span: Span) -> Parsed<&T> {
        match self {
            Symbol::Known(known) => Ok(known),
            Symbol::Uninterpreted => Err(span.refuse_as(
                Flaw::Uninterpreted,
                "declared functions and sorts are outside Presburger arithmetic",
            )),
            Symbol::Refused => Err(span.refuse("a declaration of this name was refused")),
        }
    }
}

pub(super) struct Constant {
    pub value: Operand,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Declared(Var),
    Defined,
    /// By a `:named` attribute.
    Labelled,
}

#[derive(Default)]
pub(crate) struct Symbols {
    pub(super) constants: Table<Symbol<Constant>>,
    pub(super) functions: Table<Symbol<Function>>,
    pub(super) sorts: Table<SortDefinition>,
}

/// A state of the symbols to go back to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SymbolsMark {
    pub(super) constants: usize,
    pub(super) functions: usize,
    sorts: usize,
}

impl SymbolsMark {
    pub(super) const ALL: SymbolsMark =
        SymbolsMark { constants: usize::MAX, functions: usize::MAX, sorts: usize::MAX };
}

pub(super) fn already_declared(span: Span) -> Failure {
    span.refuse("this name is already declared")
}

impl Symbols {
    pub fn mark(&self) -> SymbolsMark {
        SymbolsMark {
            constants: self.constants.len(),
            functions: self.functions.len(),
            sorts: self.sorts.len(),
        }
    }

    pub fn rewind(&mut self, mark: SymbolsMark) {
        self.constants.truncate(mark.constants);
        self.functions.truncate(mark.functions);
        self.sorts.truncate(mark.sorts);
    }

    /// After `reset-assertions` the standard drops the declarations and z3 keeps them. Both kinds of
    /// script work if they stay until their names are declared again.
    pub fn retire(&mut self) {
        self.constants.retire();
        self.functions.retire();
        self.sorts.retire();
    }

    /// The declared constants, oldest first.
    pub fn constants(&self) -> impl Iterator<Item = Var> {
        self.constants.visible().filter_map(|(_, symbol)| match symbol {
            Symbol::Known(Constant { origin: Origin::Declared(var), .. }) => Some(*var),
            _ => None,
        })
    }

    /// The declared constant of this name.
    pub fn constant(&self, name: &str) -> Option<Var> {
        match self.constants.get(name, usize::MAX)? {
            Symbol::Known(Constant { origin: Origin::Declared(var), .. }) => Some(*var),
            _ => None,
        }
    }

    pub fn has_constant(&self, name: &str) -> bool {
        self.constants.get(name, usize::MAX).is_some()
    }

    /// Whether a term that starts with this name could be a formula.
    pub fn may_be_formula(&self, name: &str) -> bool {
        let is_number = |symbol: &Symbol<Constant>| {
            matches!(symbol, Symbol::Known(Constant { value: Operand::Int(_) | Operand::Real(_), .. }))
        };
        matches!(name, "true" | "false")
            || self.functions.get(name, usize::MAX).is_some()
            || self.constants.get(name, usize::MAX).is_some_and(|symbol| !is_number(symbol))
    }

    /// The formulas that have a `:named` attribute, oldest first.
    pub fn labelled(&self) -> impl Iterator<Item = (&str, Prop)> {
        self.constants.visible().filter_map(|(name, symbol)| match symbol {
            Symbol::Known(Constant { origin: Origin::Labelled, value: Operand::Bool(formula) }) => {
                Some((name, *formula))
            }
            _ => None,
        })
    }

    pub fn declare(&mut self, store: &mut Store, name: &str, sort: Sort) -> Var {
        let var = store.named_var(name, sort);
        let name = store.name(var).map_or_else(|| name.into(), Clone::clone);
        let constant = Constant { value: Expr::var(store, var).into(), origin: Origin::Declared(var) };
        self.constants.push(name, Symbol::Known(constant));
        var
    }

    /// Defines what the terms of a finished command gave a `:named` attribute.
    pub fn adopt_names(&mut self, reader: &mut Reader<'_>) {
        for (name, value) in reader.named.drain(..) {
            self.constants.push(name, Symbol::Known(Constant { value, origin: Origin::Labelled }));
        }
    }

    /// Reads a name that no constant has.
    pub(super) fn new_constant<'t>(&self, lexer: &mut Lexer<'t>) -> Parsed<&'t str> {
        let name = lexer.symbol()?;
        self.check_new_constant(name, lexer.span()).map(|()| name)
    }

    pub(super) fn check_new_constant(&self, name: &str, span: Span) -> Parsed<()> {
        let is_taken = self.constants.current(name).any(|symbol| matches!(symbol, Symbol::Known(_)));
        if is_taken || matches!(name, "true" | "false") { Err(already_declared(span)) } else { Ok(()) }
    }
}
