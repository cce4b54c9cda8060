//! Prints the steps that the goals rest on, and each term just before its first use.

use std::fmt::Write;

use super::netlist::{Cell, Denotation, Netlist, Signal, Wire};
use super::proof::{Fact, Inference, Proof};
use crate::logic::{Limited, Linear, Memo, Store, Var, deep};

const HEADER: &str = "presburger-certificate 1\n";

pub(super) fn certificate(
    store: &Store,
    netlist: &Netlist,
    proof: &Proof,
    goals: &[Fact],
) -> Limited<String> {
    let steps = proof.steps();
    let mut is_needed = vec![false; steps.len()];
    goals.iter().for_each(|goal| is_needed[goal.index()] = true);
    let mut choices = Memo::default();
    for (at, step) in steps.iter().enumerate().rev() {
        store.tick(1)?;
        // A replacement changes what later steps mean, though none of them names it.
        is_needed[at] |= matches!(step, Inference::Replace { .. });
        if is_needed[at] {
            step.premises().iter().for_each(|premise| is_needed[premise.index()] = true);
        }
        if let Inference::Choose { chosen, .. } = step {
            choices.extend(chosen.iter().map(|&var| (var, step)));
        }
    }
    let mut transcript = Transcript {
        store,
        netlist,
        text: HEADER.to_owned(),
        lines: 0,
        step_lines: vec![0; steps.len()],
        wire_lines: Memo::default(),
        var_lines: Memo::default(),
        positions: netlist.claimed.iter().copied().zip(1..).collect(),
        choices,
    };
    for (at, step) in steps.iter().enumerate().filter(|(at, _)| is_needed[*at]) {
        transcript.step_lines[at] = transcript.step(step)?;
    }
    let end = format!("end{}\n", transcript.facts(goals));
    Ok(transcript.text + &end)
}

struct Transcript<'a> {
    store: &'a Store,
    netlist: &'a Netlist,
    text: String,
    lines: i64,
    step_lines: Vec<i64>,
    wire_lines: Memo<Wire, i64>,
    var_lines: Memo<Var, i64>,
    /// The checker's number for each variable that it knows so far.
    positions: Memo<Var, usize>,
    /// The step that made each chosen variable.
    choices: Memo<Var, &'a Inference>,
}

impl Transcript<'_> {
    fn line(&mut self, body: &str) -> Limited<i64> {
        self.store.tick(4 + body.len() / 4)?;
        self.store.budget().fits(self.text.capacity())?;
        self.lines += 1;
        _ = writeln!(self.text, "{} {body}", self.lines);
        Ok(self.lines)
    }

    fn step(&mut self, step: &Inference) -> Limited<i64> {
        let body = match step {
            Inference::Gate(clause) => format!("gate{}", self.wires(clause)?),
            Inference::Define(var) => format!("define {}", self.var(*var)?),
            Inference::Farkas(weighted) => {
                let mut body = "farkas".to_owned();
                for (multiplier, wire) in weighted {
                    _ = write!(body, " {multiplier} {}", self.wire(*wire)?);
                }
                body
            }
            Inference::Resolve { clause, premises } => {
                format!("resolve{} by{}", self.wires(clause)?, self.facts(premises))
            }
            Inference::Instance { block, values } => {
                let mut body = format!("instance {}", self.wire(*block)?);
                for value in values {
                    let line = match value {
                        Signal::Int(sum) => self.sum(sum)?,
                        Signal::Bool(wire) => self.wire(*wire)?,
                    };
                    _ = write!(body, " {line}");
                }
                body
            }
            Inference::Choose { block, chosen } => {
                let body = format!("choose {}", self.wire(*block)?);
                for &var in chosen {
                    self.positions.insert(var, self.positions.len() + 1);
                }
                body
            }
            Inference::Replace { block, equivalent, both_ways } => {
                format!("replace{}{}", self.wires(&[*block, *equivalent])?, self.facts(both_ways))
            }
        };
        self.line(&body)
    }

    fn facts(&self, facts: &[Fact]) -> String {
        facts.iter().fold(String::new(), |mut list, fact| {
            _ = write!(list, " {}", self.step_lines[fact.index()]);
            list
        })
    }

    fn wires(&mut self, wires: &[Wire]) -> Limited<String> {
        let mut list = String::new();
        for &wire in wires {
            _ = write!(list, " {}", self.wire(wire)?);
        }
        Ok(list)
    }

    fn wire(&mut self, wire: Wire) -> Limited<i64> {
        let line = match self.wire_lines.get(&wire.positive()) {
            Some(&line) => line,
            None => {
                let line = deep(|| self.cell(self.netlist.cell(wire)))?;
                self.wire_lines.insert(wire.positive(), line);
                line
            }
        };
        Ok(if wire.is_negated() { -line } else { line })
    }

    fn cell(&mut self, cell: &Cell) -> Limited<i64> {
        let body = match cell {
            Cell::Input(var) => return self.var(*var),
            Cell::AtMostZero(sum) => format!("le {}", self.summands(sum)?),
            Cell::And(operands) => format!("and{}", self.wires(operands)?),
            Cell::Exists(vars, body) => {
                let mut text = format!("exists {}", self.wire(*body)?);
                for &var in vars {
                    _ = write!(text, " {}", self.var(var)?);
                }
                text
            }
        };
        self.line(&body)
    }

    fn summands(&mut self, sum: &Linear) -> Limited<String> {
        let mut list = sum.constant.to_string();
        for (var, factor) in sum.terms() {
            _ = write!(list, " {factor} {}", self.var(*var)?);
        }
        Ok(list)
    }

    fn sum(&mut self, sum: &Linear) -> Limited<i64> {
        match sum.terms() {
            [(var, factor)] if factor.is_one() && sum.constant.is_zero() => self.var(*var),
            _ => {
                let body = format!("sum {}", self.summands(sum)?);
                self.line(&body)
            }
        }
    }

    fn var(&mut self, var: Var) -> Limited<i64> {
        if let Some(&line) = self.var_lines.get(&var) {
            return Ok(line);
        }
        let body = deep(|| self.describe(var))?;
        let line = self.line(&body)?;
        self.var_lines.insert(var, line);
        Ok(line)
    }

    fn describe(&mut self, var: Var) -> Limited<String> {
        Ok(match self.netlist.meaning(var) {
            Some(Denotation::Div(dividend, divisor)) => format!("div {} {divisor}", self.sum(dividend)?),
            Some(Denotation::Ite(condition, first, second)) => {
                format!("ite {} {} {}", self.wire(*condition)?, self.sum(first)?, self.sum(second)?)
            }
            None => {
                // The clause of its choice may be unused, while the variable is not.
                if !self.positions.contains_key(&var) {
                    self.step(self.choices[&var])?;
                }
                format!("var {}", self.positions[&var])
            }
        })
    }
}
