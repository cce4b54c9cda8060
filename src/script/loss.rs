//! What a refused command means for later verdicts.
//!
//! The command changes nothing, so the problem may no longer be the one that was meant. If it would have
//! constrained the problem, `unsat` still holds but `sat` may not. If it would have pushed or popped,
//! neither does.

use super::check::Verdict;
use super::{Refusal, Reply, Script, command_name, is_limit};
use crate::api::{Error, ErrorKind, Position};
use crate::syntax::smtlib::{Lexer, Operator, Token, UNDEFINED};

const LEVEL_COMMANDS: [&str; 4] = ["push", "pop", "reset", "reset-assertions"];

/// How the names of commands start that constrain, here or in other solvers.
const CONSTRAINING: [&str; 6] =
    ["assert", "assume", "block-", "include", "define-fun-rec", "define-funs-rec"];

/// How the names of commands start that only ask or tune, whatever their arguments.
const ASKING: [&str; 8] = ["get-", "set-", "check-", "display", "help", "dbg-", "mbp", "qe"];

/// What a command would have done, had it gone through.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stake {
    Nothing,
    Constraint,
    Levels,
}

struct Loss {
    depth: usize,
    cause: Error,
    /// Whether the client got the cause as a reply, or the caller as an error.
    was_told: bool,
}

#[derive(Default)]
pub(super) struct Losses {
    /// The outermost constraint that is missing.
    constraint: Option<Loss>,
    /// Why the levels are not those that were meant. Only a reset mends that.
    levels: Option<Error>,
}

impl Losses {
    pub fn pop_to(&mut self, depth: usize) {
        self.constraint.take_if(|loss| loss.depth > depth);
    }

    /// Why the assertions are not those that the script meant, if they are not.
    pub fn cause(&self) -> Option<&Error> {
        self.levels.as_ref().or(self.constraint.as_ref().map(|loss| &loss.cause))
    }

    pub fn verdict_of_any_check(&self) -> Option<Verdict> {
        self.levels.as_ref().map(Verdict::stopped_by)
    }
}

impl Script {
    /// Notes what is lost with the command in `text`, and gives its reply.
    ///
    /// A limit is no fault of an assertion, and neither is a declared function. Those get no error, which
    /// would end most clients, and show in the `unknown` of a check.
    pub(super) fn recover(&mut self, refusal: Refusal, text: &str, origin: Position) -> Result<Reply, Error> {
        let stake = self.stake(text, &refusal);
        let is_uninterpreted = refusal.is_uninterpreted();
        let error = refusal.locate(text, origin);
        match stake {
            Stake::Levels => {
                self.stack.losses.levels.get_or_insert(error.clone());
                self.forget_verdict();
            }
            Stake::Constraint => {
                self.lose_constraint(error.clone(), !is_uninterpreted);
                if is_uninterpreted {
                    return Ok(Reply::Success);
                }
                if is_limit(&error) {
                    self.note_error(error);
                    return Ok(Reply::Success);
                }
            }
            Stake::Nothing => {
                let name = command_name(&mut Lexer::new(text, 0)).ok().flatten();
                if is_uninterpreted && name.is_some_and(|name| name.starts_with("check-sat")) {
                    self.verdict = self.unknown_because(&error.to_string());
                    return Ok(Reply::Text("unknown".to_owned()));
                }
            }
        }
        Err(error)
    }

    pub(super) fn lose_constraint(&mut self, cause: Error, was_told: bool) {
        self.stack.losses.constraint.get_or_insert(Loss { depth: self.assertions.depth(), cause, was_told });
        self.forget_verdict();
    }

    pub(super) fn verdict_in_place_of_sat(&mut self) -> Option<Verdict> {
        let Loss { cause, was_told, .. } = self.stack.losses.constraint.as_ref()?;
        Some(if *was_told { Verdict::stopped_by(cause) } else { self.unknown_because(&cause.to_string()) })
    }

    /// For the commands whose answer depends on every assertion.
    pub(super) fn require_all_assertions(&self) -> Result<(), Refusal> {
        match self.stack.losses.cause() {
            None if self.stack.partial.is_empty() => Ok(()),
            None => Err(Error::input(UNDEFINED).into()),
            Some(cause) => {
                let kind = if is_limit(cause) { cause.kind() } else { ErrorKind::Input };
                Err(Error::new(
                    kind,
                    format!("a command was refused, so the problem is not complete: {cause}"),
                )
                .into())
            }
        }
    }

    /// Of text that is no known command, the worst is assumed unless it could not hold a formula.
    fn stake(&self, text: &str, refusal: &Refusal) -> Stake {
        let mut lexer = Lexer::new(text, 0);
        let is_list = matches!(lexer.peek(), Ok(Token::Open));
        if is_list {
            _ = lexer.token();
        }
        let name = match lexer.token() {
            Ok(Token::Symbol(name) | Token::Quoted(name)) => name.to_ascii_lowercase(),
            _ if is_list => return Stake::Constraint,
            _ => return Stake::Nothing,
        };
        let starts_as = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let is_unknown = !is_list
            || matches!(refusal, Refusal::NoSuchCommand(_))
            || text[..lexer.span().end].ends_with('|');
        // To pop too much is a mistake with a meaning: here and in z3, nothing is popped.
        let is_excess = is_list && name == "pop" && !is_unknown && lexer.clone().levels().is_ok();
        if LEVEL_COMMANDS.iter().any(|command| is_slip_for(&name, command)) && !is_excess {
            Stake::Levels
        } else if starts_as(&CONSTRAINING)
            || is_slip_for(&name, "assert")
            || swallows_assertion(lexer.clone())
        {
            Stake::Constraint
        } else if !is_unknown || starts_as(&ASKING) {
            Stake::Nothing
        } else if is_list && Operator::named(&name).is_some() || self.may_hold_formula(text, is_list) {
            Stake::Constraint
        } else {
            Stake::Nothing
        }
    }

    /// Whether there is a list, a string or a Boolean name among the words of `text`, or a function at its head.
    fn may_hold_formula(&self, text: &str, is_list: bool) -> bool {
        let mut lexer = Lexer::new(text, 0);
        let mut tokens = std::iter::from_fn(|| Some(lexer.token())).skip(usize::from(is_list));
        let suspect = tokens.find(|token| match token {
            Ok(Token::Symbol(name) | Token::Quoted(name)) => self.symbols.may_be_formula(name),
            Ok(Token::Numeral(_) | Token::Keyword(_) | Token::OtherConstant | Token::Close) => false,
            _ => true,
        });
        !matches!(suspect, Some(Ok(Token::End)))
    }
}

/// Whether a command lacks its `)`, and so has taken in an `(assert` that follows it.
fn swallows_assertion(mut lexer: Lexer<'_>) -> bool {
    let mut previous = Token::End;
    while let Some(token) = lexer.token().ok().filter(|token| *token != Token::End) {
        if (previous, token) == (Token::Open, Token::Symbol("assert")) {
            return true;
        }
        previous = token;
    }
    false
}

/// Whether `typed` is `meant`, but for at most one letter added, dropped, changed or swapped with the next.
fn is_slip_for(typed: &str, meant: &str) -> bool {
    let same = typed.bytes().zip(meant.bytes()).take_while(|(a, b)| a == b).count();
    let (typed, meant) = (&typed.as_bytes()[same..], &meant.as_bytes()[same..]);
    let same = typed.iter().rev().zip(meant.iter().rev()).take_while(|(a, b)| a == b).count();
    match (&typed[..typed.len() - same], &meant[..meant.len() - same]) {
        ([a, b], [c, d]) => (a, b) == (d, c),
        (typed, meant) => typed.len() <= 1 && meant.len() <= 1,
    }
}
