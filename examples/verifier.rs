//! Proves or refutes the assertions of counter programs: those named on the command line, or else the ones in
//! `examples/verifier/`.
//!
//! A program has one statement a line: `x := TERM`, `assume F`, `assert F`, `while F {`, `if F {`, `} else {`
//! and `}`. Terms and formulas are infix, `*` stands for any value or either branch, and `#` starts a comment.
//!
//! The program is run twice on sets of states. A loop whose closure is exact is the same in both runs. Any other
//! gets an invariant by widening in the first, which proves assertions, and is unrolled in the second, which
//! refutes them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use presburger::{Domain, Engine, Formula, Model, Term, Transition, Var};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How often a loop without an exact closure is unrolled in the search for a failure.
const UNROLLINGS: usize = 8;
/// Joins before the first widening. They let the relations between the variables show.
const PLAIN_JOINS: usize = 2;

enum Statement {
    /// `None` is any value.
    Assign(Var, Option<Term>),
    Assume(Formula),
    Assert {
        line: usize,
        condition: Formula,
    },
    If(Condition, Vec<Statement>, Vec<Statement>),
    While {
        line: usize,
        condition: Condition,
        body: Vec<Statement>,
    },
}

/// Where a test can pass, and where it can fail.
struct Condition {
    passes: Formula,
    fails: Formula,
}

#[derive(PartialEq)]
enum Ending {
    Brace,
    Else,
    Text,
}

struct Parser<'t> {
    lines: std::str::Lines<'t>,
    line: usize,
    assigned: BTreeSet<String>,
}

impl Parser<'_> {
    fn block(&mut self) -> Result<(Vec<Statement>, Ending)> {
        let mut statements = Vec::new();
        while let Some(text) = self.lines.next() {
            self.line += 1;
            match text.split('#').next().unwrap_or_default().trim() {
                "" => {}
                "}" => return Ok((statements, Ending::Brace)),
                "} else {" => return Ok((statements, Ending::Else)),
                text => statements.push(self.statement(text)?),
            }
        }
        Ok((statements, Ending::Text))
    }

    fn block_until(&mut self, expected: Ending) -> Result<Vec<Statement>> {
        let (statements, ending) = self.block()?;
        if ending == expected { Ok(statements) } else { Err("the braces do not match".into()) }
    }

    fn statement(&mut self, text: &str) -> Result<Statement> {
        let line = self.line;
        if let Some((name, value)) = text.split_once(":=") {
            self.assigned.insert(name.trim().to_owned());
            let value = if value.trim() == "*" { None } else { Some(value.parse()?) };
            return Ok(Statement::Assign(Var::int(name.trim()), value));
        }
        Ok(match text.split_once(' ').unwrap_or((text, "")) {
            ("assume", rest) => Statement::Assume(rest.parse()?),
            ("assert", rest) => Statement::Assert { line, condition: rest.parse()? },
            ("while", rest) => {
                Statement::While { line, condition: test(rest)?, body: self.block_until(Ending::Brace)? }
            }
            ("if", rest) => match (test(rest)?, self.block()?) {
                (condition, (then, Ending::Brace)) => Statement::If(condition, then, Vec::new()),
                (condition, (then, Ending::Else)) => {
                    Statement::If(condition, then, self.block_until(Ending::Brace)?)
                }
                (_, (_, Ending::Text)) => return Err("the braces do not match".into()),
            },
            _ => return Err(format!("`{text}` is not a statement").into()),
        })
    }
}

fn test(text: &str) -> Result<Condition> {
    Ok(match text.strip_suffix('{').ok_or("expected `{` at the end of the line")?.trim() {
        "*" => Condition { passes: Formula::constant(true), fails: Formula::constant(true) },
        text => Condition { passes: text.parse()?, fails: !text.parse::<Formula>()? },
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// Every reachable state, and perhaps more.
    Over,
    /// Only reachable states.
    Under,
}

struct Run<'a> {
    engine: &'a Engine,
    side: Side,
    /// For the line of each loop, how its invariant was found, and the invariant.
    invariants: BTreeMap<usize, (&'static str, Formula)>,
    /// For the line of each assertion, a state that violates it.
    failures: BTreeMap<usize, Option<Model>>,
    vars: &'a BTreeSet<String>,
}

impl Run<'_> {
    /// The states after the block. A failed assertion does not stop the program.
    fn block(&mut self, block: &[Statement], mut states: Formula) -> Result<Formula> {
        for statement in block {
            states = match statement {
                Statement::Assert { line, condition } => {
                    self.failures.insert(*line, self.engine.satisfy(&(&states & !condition))?);
                    states
                }
                Statement::If(condition, then, otherwise) => {
                    self.block(then, &states & &condition.passes)?
                        | self.block(otherwise, &states & &condition.fails)?
                }
                Statement::While { line, condition, body } => {
                    let (source, invariant) =
                        self.invariant(&self.sequence(&condition.passes, body)?, &states)?;
                    _ = self.block(body, &invariant & &condition.passes)?;
                    self.invariants.insert(*line, (source, invariant.clone()));
                    invariant & &condition.fails
                }
                simple => self.engine.image(&self.summary(simple)?, &states)?,
            };
        }
        Ok(states)
    }

    fn invariant(&self, step: &Transition, entry: &Formula) -> Result<(&'static str, Formula)> {
        let closure = self.engine.reflexive_closure(step)?;
        if closure.is_exact() {
            return Ok(("closure", self.engine.image(closure.transition(), entry)?));
        }
        if self.side == Side::Under {
            return Ok(("unrolling", self.engine.image(&self.unrolled(step)?, entry)?));
        }
        let both = self.engine.image(closure.transition(), entry)? & self.widened(step, entry)?;
        Ok(("widening", self.engine.simplify(&both)?))
    }

    /// A conjunction that holds on entry and after every step from it.
    fn widened(&self, step: &Transition, entry: &Formula) -> Result<Formula> {
        // The polyhedron implies the intervals, but one of them may be stable where no facet is.
        let hull = |states: &Formula| -> Result<Formula> {
            let domains = [Domain::Polyhedra, Domain::Intervals, Domain::Congruences];
            let parts = domains.into_iter().map(|domain| Ok(self.engine.abstraction(domain, states)?));
            Ok(Formula::all(parts.collect::<Result<Vec<_>>>()?))
        };
        let mut invariant = hull(entry)?;
        for round in 0.. {
            let next = self.engine.image(step, &invariant)?;
            if self.engine.is_valid(&next.implies(&invariant))? {
                break;
            }
            let joined = hull(&(&invariant | next))?;
            invariant =
                if round < PLAIN_JOINS { joined } else { self.engine.widening(&invariant, &joined)? };
        }
        // One more step wins back the bounds that the loop's test gives.
        hull(&(entry | self.engine.image(step, &invariant)?))
    }

    /// A statement as one step.
    fn summary(&self, statement: &Statement) -> Result<Transition> {
        match statement {
            Statement::Assign(var, value) => {
                let update = value.iter().map(|value| next(var.name()).equals(value));
                self.step(Formula::all(update) & self.frame(Some(var.name())))
            }
            Statement::Assume(condition) => self.filter(condition),
            Statement::Assert { .. } => self.filter(&Formula::constant(true)),
            Statement::If(condition, then, otherwise) => {
                let (then, otherwise) =
                    (self.sequence(&condition.passes, then)?, self.sequence(&condition.fails, otherwise)?);
                self.step(then.relation() | otherwise.relation())
            }
            Statement::While { condition, body, .. } => {
                let step = self.sequence(&condition.passes, body)?;
                let closure = self.engine.reflexive_closure(&step)?;
                let suits = closure.is_exact() || self.side == Side::Over;
                let runs = if suits { closure.transition().clone() } else { self.unrolled(&step)? };
                Ok(self.engine.composition(&runs, &self.filter(&condition.fails)?)?)
            }
        }
    }

    fn sequence(&self, guard: &Formula, block: &[Statement]) -> Result<Transition> {
        let append = |steps, statement| Ok(self.engine.composition(&steps, &self.summary(statement)?)?);
        block.iter().try_fold(self.filter(guard)?, append)
    }

    /// At most `UNROLLINGS` steps.
    fn unrolled(&self, step: &Transition) -> Result<Transition> {
        let optional = self.step(step.relation() | self.frame(None))?;
        (1..UNROLLINGS)
            .try_fold(optional.clone(), |steps, _| Ok(self.engine.composition(&steps, &optional)?))
    }

    fn filter(&self, condition: &Formula) -> Result<Transition> {
        self.step(condition & self.frame(None))
    }

    /// Says that every variable but `changed` keeps its value.
    fn frame(&self, changed: Option<&str>) -> Formula {
        let kept = self.vars.iter().filter(|name| Some(name.as_str()) != changed);
        Formula::all(kept.map(|name| next(name).equals(Var::int(name))))
    }

    fn step(&self, relation: Formula) -> Result<Transition> {
        Ok(Transition::new(self.vars, relation)?)
    }
}

fn next(name: &str) -> Var {
    Var::int(format!("{name}'"))
}

/// Prints the invariants and the verdicts, and returns the verdicts in the order of their lines.
fn verify(engine: &Engine, name: &str, text: &str) -> Result<Vec<&'static str>> {
    let mut parser = Parser { lines: text.lines(), line: 0, assigned: BTreeSet::new() };
    let program =
        parser.block_until(Ending::Text).map_err(|error| format!("{name}:{}: {error}", parser.line))?;
    let run = |side| -> Result<Run<'_>> {
        let mut run = Run {
            engine,
            side,
            invariants: BTreeMap::new(),
            failures: BTreeMap::new(),
            vars: &parser.assigned,
        };
        _ = run.block(&program, Formula::constant(true))?;
        Ok(run)
    };
    let over = run(Side::Over)?;
    for (line, (source, invariant)) in &over.invariants {
        println!("{name}:{line}: invariant by {source}: {}", invariant.to_string().replace('\n', "\n    "));
    }
    let is_doubted = over.failures.values().any(Option::is_some);
    let real_failures = if is_doubted { run(Side::Under)?.failures } else { BTreeMap::new() };
    let mut verdicts = Vec::new();
    for (line, doubt) in &over.failures {
        let (verdict, state) = match (doubt, real_failures.get(line)) {
            (None, _) => ("proved", String::new()),
            (Some(_), Some(Some(state))) => ("refuted", format!(" at {state}")),
            (Some(_), _) => ("unknown", String::new()),
        };
        println!("{name}:{line}: {verdict}{state}");
        verdicts.push(verdict);
    }
    Ok(verdicts)
}

fn main() -> Result<()> {
    let engine = Engine::new().timeout(Duration::from_secs(60));
    let files: Vec<String> = std::env::args().skip(1).collect();
    for file in &files {
        verify(&engine, file, &std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?)?;
    }
    if files.is_empty() {
        assert_eq!(verify(&engine, "nested", include_str!("verifier/nested.txt"))?, ["proved", "proved"]);
        assert_eq!(verify(&engine, "phases", include_str!("verifier/phases.txt"))?, ["proved", "refuted"]);
        assert_eq!(verify(&engine, "readers", include_str!("verifier/readers.txt"))?, ["proved"]);
        let sums = verify(&engine, "sums", include_str!("verifier/sums.txt"))?;
        assert_eq!(sums, ["proved", "proved", "refuted", "unknown"]);
    }
    Ok(())
}
