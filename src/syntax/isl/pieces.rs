//! Reads the parameters, and the pieces between the braces with their tuples.
//!
//! Each piece names the places of the tuples as it likes, or gives them terms. So a place is a nameless
//! variable while the text is read, and in the end takes the first name that any piece gave it.

use super::lexer::Token;
use super::parser::{Parser, Reading};
use super::{Frame, Tuple};
use crate::logic::{Linear, Prop, Set, Sort, Store, Substitution, Var};
use crate::syntax::failure::too_deep;
use crate::syntax::{Parsed, Ratio};

/// Tuples are trees that are walked by plain recursion. Real ones are wrapped two or three times.
const MOST_WRAPPINGS: usize = 64;

/// The places of the tuples, from left to right.
#[derive(Default)]
struct Places<'t> {
    vars: Vec<Var>,
    names: Vec<Option<&'t str>>,
    /// How many of them the present piece has passed.
    passed: usize,
}

pub(crate) fn read(store: &mut Store, text: &str) -> Parsed<(Prop, Frame)> {
    let mut parser = Parser::new(store, text)?;
    let (params, given) = parser.parameters()?;
    parser.expect("{")?;
    let (mut places, mut pieces, mut shape) = (Places::default(), Vec::new(), None::<Vec<Tuple>>);
    while !parser.is_at("}") {
        pieces.push(parser.scoped(|parser| parser.piece(&mut places, &mut shape))?);
        if !parser.accept(";")? && !parser.is_at("}") {
            return Err(parser.expected("an operator, `;` or `}`"));
        }
    }
    parser.advance()?;
    parser.accept(";")?;
    if parser.token != Token::End {
        return Err(parser.expected("the end of the text"));
    }
    let mut frame = Frame { params, tuples: shape.unwrap_or_default() };
    let names = places.names(&frame);
    let mut naming = Substitution::default();
    for (&place, name) in places.vars.iter().zip(&names) {
        let var = store.named_var(name, Sort::Int);
        naming.set_var(store, place, var);
    }
    let mut names = names.into_iter();
    for tuple in &mut frame.tuples {
        tuple.change_vars(&mut |vars| vars.iter_mut().zip(&mut names).for_each(|(var, name)| *var = name));
    }
    let union = store.or(pieces);
    let formula = store.and([given, union]);
    Ok((naming.apply(store, formula)?, frame))
}

impl Places<'_> {
    /// A place that no piece names, or only by the name of an earlier one, is called as isl prints it: `i0`,
    /// or `o0` in the range of a map. If the range is as long as the domain, it is `x'` after its partner `x`.
    fn names(&self, frame: &Frame) -> Vec<String> {
        let mut taken: Set<String> = frame.params.iter().cloned().collect();
        let written =
            self.names.iter().map(|name| name.map(String::from).filter(|name| taken.insert(name.clone())));
        let written: Vec<Option<String>> = written.collect();
        let inputs = frame.tuples.first().map_or(0, |tuple| tuple.all_vars().len());
        let mut names: Vec<String> = Vec::new();
        for (at, name) in written.into_iter().enumerate() {
            let name = name.unwrap_or_else(|| {
                let stem = match at.checked_sub(inputs) {
                    None => format!("i{at}"),
                    Some(partner) if self.vars.len() == 2 * inputs => format!("{}'", names[partner]),
                    Some(at) => format!("o{at}"),
                };
                let mut candidates = std::iter::successors(Some(stem), |name| Some(format!("{name}'")));
                candidates.find(|name| taken.insert(name.clone())).expect("only finitely many are taken")
            });
            names.push(name);
        }
        names
    }
}

impl<'t> Parser<'_, 't> {
    /// Reads `[n, m] ->`, if that comes next. A parameter may have a definition, as an element may.
    fn parameters(&mut self) -> Parsed<(Vec<String>, Prop)> {
        let mut names = Vec::new();
        self.implied = Some(Vec::new());
        if self.accept("[")? {
            self.elements(|parser| {
                let (span, name) = (parser.span, parser.name()?);
                if parser.lookup(name).is_some() {
                    return Err(span.refuse("this parameter is already declared"));
                }
                let var = parser.store.named_var(name, Sort::Int);
                parser.bind(name, var);
                names.push(name.to_owned());
                if parser.accept("=")? { parser.definition(var) } else { Ok(()) }
            })?;
            self.expect("->")?;
        }
        Ok((names, self.store.and(self.implied.take().unwrap_or_default())))
    }

    /// `shape` is that of the tuples of the earlier pieces.
    fn piece(&mut self, places: &mut Places<'t>, shape: &mut Option<Vec<Tuple>>) -> Parsed<Prop> {
        let (start, mut tuples) = (self.span, Vec::new());
        if self.is_at("rat") {
            return Err(start.refuse("only sets of integers are supported"));
        }
        places.passed = 0;
        self.implied = Some(Vec::new());
        if !self.is_at(":") {
            tuples.push(self.tuple(places, 0)?);
            if self.accept("->")? {
                tuples.push(self.tuple(places, 0)?);
            }
        }
        if *shape.get_or_insert_with(|| tuples.clone()) != tuples {
            let cause = "this tuple differs from the first in name or size; one text can hold only one set or one map";
            return Err(if tuples.is_empty() { start } else { self.since(start) }.refuse(cause));
        }
        let mut conjuncts = self.implied.take().unwrap_or_default();
        if (self.accept(":")? || self.accept("|")?) && !self.is_at(";") && !self.is_at("}") {
            conjuncts.push(self.formula()?);
        }
        Ok(self.store.and(conjuncts))
    }

    /// A tuple with blanks for the names of its variables.
    fn tuple(&mut self, places: &mut Places<'t>, wrappings: usize) -> Parsed<Tuple> {
        let mut tuple = Tuple::of(Vec::new());
        if let Token::Name(_) = self.token {
            tuple.name = self.name()?.to_owned();
        }
        if !self.accept("[")? {
            return Err(self.expected("a tuple such as `[i, j]`, or `:` and constraints on the parameters"));
        }
        if self.is_at("[") || matches!(self.token, Token::Name(_)) && self.peek()? == Token::Sign("[") {
            if wrappings >= MOST_WRAPPINGS {
                return Err(too_deep(self.span, MOST_WRAPPINGS));
            }
            tuple.wrapped.push(self.tuple(places, wrappings + 1)?);
            self.expect("->")?;
            tuple.wrapped.push(self.tuple(places, wrappings + 1)?);
            return self.expect("]").map(|()| tuple);
        }
        // As in C, `A[i][j]` is `A[i, j]`.
        loop {
            self.elements(|parser| {
                tuple.vars.push(String::new());
                parser.element(places)
            })?;
            if !self.accept("[")? {
                return Ok(tuple);
            }
        }
    }

    /// Reads a list, and its `]`.
    fn elements(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.is_in_element = true;
        if !self.is_at("]") {
            element(self)?;
            while self.accept(",")? {
                element(self)?;
            }
        }
        self.is_in_element = false;
        if self.accept("]")? { Ok(()) } else { Err(self.expected("`,` or `]`")) }
    }

    /// A new name names the place. One that is in scope is a term, so `[i, i]` is a diagonal.
    fn element(&mut self, places: &mut Places<'t>) -> Parsed<()> {
        let at = places.passed;
        places.passed += 1;
        if at == places.vars.len() {
            places.vars.push(self.store.fresh_var(None, Sort::Int));
            places.names.push(None);
        }
        match self.token {
            Token::Sign("*") => self.advance(),
            Token::Name(name)
                if self.lookup(name).is_none() && matches!(self.peek()?, Token::Sign("," | "]" | "=")) =>
            {
                self.advance()?;
                self.bind(name, places.vars[at]);
                places.names[at].get_or_insert(name);
                if self.accept("=")? { self.definition(places.vars[at]) } else { Ok(()) }
            }
            _ => self.definition(places.vars[at]),
        }
    }

    /// A term that `var` equals, perhaps in pieces; or a range `low:high` in which either end may be missing.
    fn definition(&mut self, var: Var) -> Parsed<()> {
        let (start, var) = (self.span, Ratio::from(Linear::var(var)));
        let mut first = if self.is_at(":") { None } else { Some(self.conditional()?) };
        let mut is_range = self.accept(":")?;
        let mut last = None;
        if is_range && !self.is_at(",") && !self.is_at("]") {
            let after = self.span;
            match (self.plainly(Self::expression)?, &mut first) {
                (Reading::Formula(condition), Some(first)) => {
                    *first = self.piecewise(first.clone(), condition, start)?;
                    is_range = false;
                }
                (end, _) => last = Some(self.as_affine(end, after)?),
            }
        }
        for (end, relation) in [(first, if is_range { ">=" } else { "=" }), (last, "<=")] {
            if let Some(end) = end {
                let atom = self.compare(&var, relation, &end, start)?;
                self.implied.get_or_insert_default().push(atom);
            }
        }
        Ok(())
    }
}
