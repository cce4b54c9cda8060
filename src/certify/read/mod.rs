//! Reads a claim into a netlist, to the very terms that the checker's reader makes of it.
//!
//! The engine's own reader cannot serve: it builds into the store, where the problem as written never
//! exists. What the checker does not read is refused here too.

mod operator;
mod term;

use super::netlist::{Element, Netlist, Signal, Wire};
use crate::logic::{Map, Memo, Sort, Store, Var};
use crate::syntax::smtlib::{Lexer, Token};
use crate::syntax::{Failure, Parsed, Span};

/// What the checker will be given, besides the certificate.
pub(crate) struct Texts<'t> {
    pub problem: &'t str,
    pub answer: &'t str,
    pub eliminated: &'t [String],
    pub assumptions: &'t [String],
}

/// A text that a certificate cannot speak of.
pub(crate) struct Unread<'t> {
    pub text: &'t str,
    pub failure: Failure,
}

/// Commands that change neither the assertions nor the meaning of a name.
const WITHOUT_EFFECT: &str = "set-logic set-info set-option check-sat-using apply echo get-model \
    get-value get-info get-option get-assertions get-assignment get-proof get-unsat-core get-unsat-assumptions";

/// Lists of formulas. The claim is true exactly if, of each list, not all can be true.
pub(super) fn claim<'t>(
    store: &mut Store,
    netlist: &mut Netlist,
    texts: &Texts<'t>,
) -> Result<Vec<Vec<Wire>>, Unread<'t>> {
    let mut reader = ClaimReader {
        store,
        netlist,
        text: texts.answer,
        lexer: Lexer::new(texts.answer, 0),
        constants: Map::default(),
        declared: Map::default(),
        functions: Memo::default(),
        calls: Memo::default(),
        locals: Memo::default(),
        depth: 0,
    };
    let verdict = reader.within(texts.answer, |reader| reader.verdict(texts))?;
    let is_satisfiable = verdict.as_ref().map(Option::is_some);
    let problem =
        reader.within(texts.problem, |reader| reader.script(verdict.flatten().unwrap_or_default()))?;
    if let Some(is_satisfiable) = is_satisfiable {
        return Ok(vec![vec![problem.negate_if(is_satisfiable)]]);
    }
    let answer = reader.within(texts.answer, |reader| {
        let answer = reader.only_formula()?;
        let is_quantified = reader.netlist.is_quantified(Element::Wire(answer.positive()));
        if is_quantified { Err(Span::default().refuse("the answer has a quantifier")) } else { Ok(answer) }
    })?;
    let assumptions = texts.assumptions.iter().map(|text| reader.within(text, ClaimReader::only_formula));
    let assumptions = assumptions.collect::<Result<Vec<Wire>, _>>()?;
    let declared =
        reader.declared.iter().filter(|(name, _)| texts.eliminated.iter().any(|other| other == *name));
    let eliminated: Vec<Var> = declared.map(|(_, &var)| var).collect();
    let (problem, assumed) = (netlist.exists(&eliminated, problem), netlist.and(assumptions));
    Ok(vec![vec![assumed, problem, !answer], vec![assumed, !problem, answer]])
}

/// The engine's lexer takes block comments, and blanks and symbols of any script. The checker does not.
fn refuse_extensions(text: &str) -> Parsed<()> {
    let (mut lexer, mut end) = (Lexer::new(text, 0), text.len() - text.trim_start_matches('\u{feff}').len());
    loop {
        let token = lexer.token()?;
        let gap = Span { start: end, end: lexer.span().start };
        let is_blank =
            |line: &str| matches!(line.trim_start_matches([' ', '\t']).chars().next(), None | Some(';'));
        if !lexer.slice(gap).split(['\n', '\r']).all(is_blank) {
            return Err(gap.refuse("the checker reads only ASCII blanks, and comments that start with `;`"));
        }
        match token {
            Token::End => return Ok(()),
            Token::Symbol(name) if !name.chars().all(|each| each.is_ascii() || each.is_alphanumeric()) => {
                return Err(lexer.span().refuse("the checker reads this name only between bars"));
            }
            _ => end = lexer.span().end,
        }
    }
}

/// The values that a model gives, by name.
type Bindings<'t> = Map<&'t str, Signal>;

#[derive(Clone)]
struct Macro<'t> {
    parameters: Vec<(&'t str, Sort)>,
    sort: Sort,
    text: &'t str,
    /// Stands just before the body.
    body: Lexer<'t>,
}

struct ClaimReader<'t, 'a> {
    store: &'a mut Store,
    netlist: &'a mut Netlist,
    /// What the lexer is in.
    text: &'t str,
    lexer: Lexer<'t>,
    /// Each constant as its variable, or as its value if the model has one.
    constants: Bindings<'t>,
    declared: Map<&'t str, Var>,
    functions: Memo<&'t str, Macro<'t>>,
    calls: Memo<(&'t str, Vec<Signal>), Signal>,
    /// The meanings that binders have given to a name, the innermost last.
    locals: Memo<&'t str, Vec<Signal>>,
    depth: usize,
}

impl<'t> ClaimReader<'t, '_> {
    fn within<T>(
        &mut self,
        text: &'t str,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Result<T, Unread<'t>> {
        (self.text, self.lexer) = (text, Lexer::new(text, 0));
        refuse_extensions(text)
            .and_then(|()| read(self))
            .map_err(|failure| Unread { text: self.text, failure })
    }

    fn refuse<T>(&self, cause: &'static str) -> Parsed<T> {
        Err(self.lexer.span().refuse(cause))
    }

    /// If the answer is `sat` or `unsat`: its model, if it has one.
    fn verdict(&mut self, texts: &Texts<'t>) -> Parsed<Option<Option<Bindings<'t>>>> {
        let Token::Symbol(word @ ("sat" | "unsat")) = self.lexer.token()? else { return Ok(None) };
        if !texts.eliminated.is_empty() || !texts.assumptions.is_empty() {
            return self.refuse("`sat` and `unsat` go with no eliminated constant and no assumption");
        }
        let model = if word == "sat" { Some(self.model()?) } else { None };
        self.end().map(|()| Some(model))
    }

    fn model(&mut self) -> Parsed<Bindings<'t>> {
        let mut model = Bindings::default();
        self.lexer.open()?;
        while self.lexer.opens_item()? {
            if self.lexer.token()? != Token::Symbol("define-fun") {
                return Err(self.lexer.expected("`define-fun`"));
            }
            let name = self.lexer.symbol()?;
            self.lexer.open()?;
            self.lexer.close()?;
            let (sort, value) = (self.sort()?, self.term()?);
            if term::sort_of(&value) != sort
                || !self.netlist.claimed.is_empty()
                || model.insert(name, value).is_some()
            {
                return self.refuse("a model gives each name one plain value of its sort");
            }
            self.lexer.close()?;
        }
        Ok(model)
    }

    fn script(&mut self, mut model: Bindings<'t>) -> Parsed<Wire> {
        let mut assertions = Vec::new();
        while self.lexer.peek()? != Token::End {
            self.lexer.open()?;
            match self.lexer.symbol()? {
                "assert" => assertions.push(self.formula()?),
                command @ ("declare-const" | "declare-fun") => self.declare(command, &mut model)?,
                command @ ("define-const" | "define-fun") => self.define(command)?,
                "check-sat" => {}
                "exit" => break,
                command if WITHOUT_EFFECT.split(' ').any(|other| other == command) => {
                    self.lexer.skip_rest()?;
                    continue;
                }
                _ => return self.refuse("the checker does not read this command"),
            }
            self.lexer.close()?;
        }
        match model.keys().next() {
            Some(name) => {
                Err(Span::default().refuse(format!("the model has `{name}`, which is not declared")))
            }
            None => Ok(self.netlist.and(assertions)),
        }
    }

    fn declare(&mut self, command: &str, model: &mut Bindings<'t>) -> Parsed<()> {
        let name = self.unused_name()?;
        if command == "declare-fun" {
            self.lexer.open()?;
            self.lexer.close()?;
        }
        let sort = self.sort()?;
        let var = self.new_variable(sort);
        let meaning = model.swap_remove(name).unwrap_or_else(|| self.netlist.variable(self.store, var));
        if term::sort_of(&meaning) != sort {
            return self.refuse("the model gives this constant another sort");
        }
        self.constants.insert(name, meaning);
        self.declared.insert(name, var);
        Ok(())
    }

    fn define(&mut self, command: &str) -> Parsed<()> {
        let name = self.unused_name()?;
        if operator::NAMES.contains(&name) {
            return self.refuse("the checker does not let an operator be defined");
        }
        let parameters = if command == "define-fun" { self.sorted_names()? } else { Vec::new() };
        let function = Macro { parameters, sort: self.sort()?, text: self.text, body: self.lexer.clone() };
        self.functions.insert(name, function);
        self.lexer.skip().map(drop)
    }

    fn unused_name(&mut self) -> Parsed<&'t str> {
        let name = self.lexer.symbol()?;
        let is_taken = self.constants.contains_key(name) || self.functions.contains_key(name);
        if is_taken || term::literal(name).is_some() {
            self.refuse("this name has a meaning already")
        } else {
            Ok(name)
        }
    }

    fn new_variable(&mut self, sort: Sort) -> Var {
        let var = self.store.fresh_var(None, sort);
        self.netlist.claimed.push(var);
        var
    }

    fn sort(&mut self) -> Parsed<Sort> {
        match self.lexer.token()? {
            Token::Symbol("Int") => Ok(Sort::Int),
            Token::Symbol("Bool") => Ok(Sort::Bool),
            _ => self.refuse("the checker reads only the sorts Int and Bool"),
        }
    }

    fn sorted_names(&mut self) -> Parsed<Vec<(&'t str, Sort)>> {
        let mut names = Vec::new();
        self.lexer.open()?;
        while self.lexer.opens_item()? {
            names.push((self.lexer.symbol()?, self.sort()?));
            self.lexer.close()?;
        }
        Ok(names)
    }

    fn only_formula(&mut self) -> Parsed<Wire> {
        let formula = self.formula()?;
        self.end().map(|()| formula)
    }

    fn end(&mut self) -> Parsed<()> {
        if self.lexer.token()? == Token::End {
            Ok(())
        } else {
            Err(self.lexer.expected("the end of the text"))
        }
    }
}
