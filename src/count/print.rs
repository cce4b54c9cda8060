//! Writes a count as one term: conditions around products, whose linear parts the usual printer spells.
//!
//! The literals that all pieces share are said once, and those that an earlier `else` has settled not at all.

use super::answer::{Piecewise, Quotient, Summand};
use crate::logic::{Limited, Linear, Map, Prop, Store};
use crate::number::Int;
use crate::syntax::{self, Expr, Syntax, spell};

const WIDTH: usize = 100;
/// A term that occurs again gets a name if its text is longer than this.
const LONGEST_REPEATED: usize = 28;

/// A term, before it is broken into lines.
enum Text {
    /// Its words may go on different lines.
    Words(Vec<String>),
    /// Conditions with their values, and the value otherwise.
    Choice(Vec<(String, Text)>, Box<Text>),
}

struct Printer<'a> {
    store: &'a mut Store,
    is_infix: bool,
    /// Each term as a factor, or its name.
    factors: Map<&'a Linear, String>,
}

/// `syntax` is infix or SMT-LIB.
pub(crate) fn print(store: &mut Store, count: &Piecewise, syntax: Syntax, infinity: &str) -> Limited<String> {
    let mut printer = Printer { store, is_infix: syntax == Syntax::Infix, factors: Map::default() };
    let definitions = printer.name_terms(count)?;
    let mut cases = Vec::new();
    if count.infinite != Prop::FALSE {
        cases.push((count.infinite, Text::Words(vec![infinity.to_owned()])));
    }
    for (region, value) in &count.pieces {
        cases.push((*region, Text::Words(printer.quotient(value)?)));
    }
    let text = printer.choice(cases)?;
    let body = printer.lines(&text, 0);
    Ok(match (&definitions[..], printer.is_infix) {
        ([], _) => body,
        (_, true) => format!("{}\n{body}", definitions.join("\n")),
        (_, false) => format!("(let ({})\n{body})", definitions.join("\n      ")),
    })
}

impl<'a> Printer<'a> {
    fn syntax(&self) -> Syntax {
        if self.is_infix { Syntax::Infix } else { Syntax::SmtLib }
    }

    fn spell(&self, value: Expr) -> Limited<String> {
        syntax::print(self.store, &value, self.syntax(), self.store.budget())
    }

    /// Spells each term once, and gives the definitions of those that get a name.
    fn name_terms(&mut self, count: &'a Piecewise) -> Limited<Vec<String>> {
        let mut uses: Map<&Linear, u32> = Map::default();
        for (term, exponent) in
            count.pieces.iter().flat_map(|piece| piece.1.summands()).flat_map(|s| &s.powers)
        {
            self.store.tick(4)?;
            *uses.entry(term).or_default() += if self.is_infix { 1 } else { *exponent };
        }
        let mut definitions = Vec::new();
        let mut numbers = 1..;
        for (term, uses) in uses {
            let text = self.spell(Expr::Int(term.clone()))?;
            let is_variable =
                matches!(term.terms(), [(var, _)] if self.store.is_plain(*var) && *term == Linear::var(*var));
            let factor = if uses > 1 && text.len() > LONGEST_REPEATED && !is_variable {
                // The printer's own names start with `t` and `f`.
                let is_new = |name: &String| {
                    self.store.named_vars().all(|var| self.store.name(var).is_none_or(|own| **own != **name))
                };
                let name = numbers
                    .by_ref()
                    .map(|number| format!("q{number}"))
                    .find(is_new)
                    .expect("names never run out");
                let name = spell(&name, self.syntax()).into_owned();
                definitions.push(if self.is_infix {
                    format!("let {name} := {text} in")
                } else {
                    format!("({name} {text})")
                });
                name
            } else if !self.is_infix || is_variable || is_call(&text) {
                text
            } else {
                format!("({text})")
            };
            self.factors.insert(term, factor);
        }
        Ok(definitions)
    }

    /// The cases are disjoint, and the value elsewhere is 0.
    fn choice(&mut self, cases: Vec<(Prop, Text)>) -> Limited<Text> {
        let zero = || Box::new(Text::Words(vec!["0".to_owned()]));
        let conjuncts: Vec<Vec<Prop>> = cases.iter().map(|case| self.store.conjuncts(case.0)).collect();
        let mut common = conjuncts.first().cloned().unwrap_or_default();
        common.retain(|conjunct| conjuncts.iter().all(|own| own.contains(conjunct)));
        let mut settled = common.clone();
        let mut branches = Vec::new();
        let mut otherwise = zero();
        for (mut own, (_, value)) in conjuncts.into_iter().zip(cases) {
            own.retain(|conjunct| !settled.contains(conjunct));
            let condition = self.store.and(own);
            if condition == Prop::TRUE {
                otherwise = Box::new(value);
                break;
            }
            settled.extend(self.store.conjuncts(!condition));
            branches.push((self.spell(Expr::Bool(condition))?, value));
        }
        let inner = if branches.is_empty() { *otherwise } else { Text::Choice(branches, otherwise) };
        let common = self.store.and(common);
        Ok(match common {
            Prop::TRUE => inner,
            _ => Text::Choice(vec![(self.spell(Expr::Bool(common))?, inner)], zero()),
        })
    }

    fn quotient(&self, value: &Quotient) -> Limited<Vec<String>> {
        let Quotient { leading, sums, denominator } = value;
        let is_whole = denominator.is_one();
        if let ([(term, 1)], [], true) =
            (&leading.powers[..], &sums[..], is_whole && leading.coefficient.is_one())
        {
            let text = self.spell(Expr::Int(term.clone()))?;
            let is_loose = self.is_infix && (text.starts_with("if ") || text.starts_with("let "));
            return Ok(vec![if is_loose { format!("({text})") } else { text }]);
        }
        let mut factors = self.factors_of(leading, &leading.coefficient);
        if !sums.is_empty() && leading.powers.is_empty() && leading.coefficient.is_one() {
            factors.clear();
        }
        let mut factors: Vec<Vec<String>> = factors.into_iter().map(|factor| vec![factor]).collect();
        let is_alone = is_whole && factors.is_empty() && sums.len() == 1;
        for sum in sums {
            let words = self.sum(sum)?;
            factors.push(if self.is_infix && !is_alone { enclosed("(", words, ")") } else { words });
        }
        if !self.is_infix {
            let product =
                if factors.len() == 1 { factors.concat() } else { enclosed("(* ", factors.concat(), ")") };
            return Ok(if is_whole {
                product
            } else {
                enclosed("(div ", product, &format!(" {denominator})"))
            });
        }
        let mut words: Vec<String> = Vec::new();
        for mut factor in factors {
            if let Some(last) = words.pop() {
                factor[0] = format!("{last}*{}", factor[0]);
            }
            words.append(&mut factor);
        }
        words.extend((!is_whole).then(|| format!("div {denominator}")));
        Ok(words)
    }

    fn sum(&self, summands: &[Summand]) -> Limited<Vec<String>> {
        let mut words = Vec::new();
        // A positive summand goes first, if there is one.
        let first = summands.iter().position(|summand| summand.coefficient.is_positive()).unwrap_or(0);
        for summand in summands[first..=first].iter().chain(&summands[..first]).chain(&summands[first + 1..])
        {
            self.store.tick(20 + (summand.coefficient.bits() as usize / 64).pow(2))?;
            words.push(if self.is_infix {
                let sign = match (words.is_empty(), summand.coefficient.is_negative()) {
                    (true, false) => "",
                    (true, true) => "-",
                    (false, false) => "+ ",
                    (false, true) => "- ",
                };
                format!("{sign}{}", self.factors_of(summand, &summand.coefficient.abs()).join("*"))
            } else {
                match &self.factors_of(summand, &summand.coefficient)[..] {
                    [only] => only.clone(),
                    factors => format!("(* {})", factors.join(" ")),
                }
            });
        }
        Ok(if self.is_infix || words.len() == 1 { words } else { enclosed("(+ ", words, ")") })
    }

    /// At least one.
    fn factors_of(&self, summand: &Summand, coefficient: &Int) -> Vec<String> {
        let mut factors = Vec::new();
        if !coefficient.is_one() || summand.powers.is_empty() {
            let is_bare = self.is_infix || !coefficient.is_negative();
            factors.push(if is_bare { coefficient.to_string() } else { format!("(- {})", -coefficient) });
        }
        for (term, exponent) in &summand.powers {
            let factor = &self.factors[term];
            match self.is_infix && *exponent > 1 {
                true => factors.push(format!("{factor}^{exponent}")),
                false => factors.extend((0..*exponent).map(|_| factor.clone())),
            }
        }
        factors
    }

    /// On one line if it fits. Later lines start at column `indent`.
    fn lines(&self, text: &Text, indent: usize) -> String {
        let (branches, otherwise) = match text {
            Text::Words(words) => return filled(words, indent),
            Text::Choice(branches, otherwise) => (branches, otherwise),
        };
        let [open, then, next, last] =
            if self.is_infix { ["if ", "then ", "else ", "else "] } else { ["(ite ", "", "", ""] };
        let inner = indent + if self.is_infix { then.len() } else { open.len() };
        let mut parts = Vec::new();
        for (condition, value) in branches {
            let head = format!("{}{open}", if parts.is_empty() { "" } else { next });
            parts.push((indent, format!("{head}{}", indented(condition, indent + head.len()))));
            let is_nested = self.is_infix && matches!(value, Text::Choice(..));
            let value = self.lines(value, inner + usize::from(is_nested));
            parts.push((
                inner - then.len(),
                if is_nested { format!("{then}({value})") } else { format!("{then}{value}") },
            ));
        }
        let closing = if self.is_infix { String::new() } else { ")".repeat(branches.len()) };
        parts.push((inner - last.len(), format!("{last}{}{closing}", self.lines(otherwise, inner))));
        let fits = indent + parts.iter().map(|part| part.1.len() + 1).sum::<usize>() <= WIDTH
            && !parts.iter().any(|part| part.1.contains('\n'));
        let mut parts = parts.into_iter();
        let first = parts.next().map(|part| part.1).unwrap_or_default();
        parts.fold(first, |text, (column, part)| match fits {
            true => text + " " + &part,
            false => text + "\n" + &" ".repeat(column) + &part,
        })
    }
}

/// Whether the text is one call, such as `min(a, b)`.
fn is_call(text: &str) -> bool {
    let Some(arguments) = ["min(", "max(", "abs("].iter().find_map(|head| text.strip_prefix(head)) else {
        return false;
    };
    let mut depth = 1;
    let end = arguments.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    end == Some(arguments.len() - 1) && !text.contains('`')
}

fn enclosed(open: &str, mut words: Vec<String>, close: &str) -> Vec<String> {
    words[0].insert_str(0, open);
    words.last_mut().expect("there is a word").push_str(close);
    words
}

/// A name in SMT-LIB may hold a line break, which must stay as it is.
fn indented(text: &str, indent: usize) -> String {
    let has_quoted_break = text.split('|').skip(1).step_by(2).any(|quoted| quoted.contains('\n'));
    if has_quoted_break && text.starts_with(['(', '|']) {
        text.to_owned()
    } else {
        text.replace('\n', &format!("\n{}", " ".repeat(indent)))
    }
}

fn filled(words: &[String], indent: usize) -> String {
    let mut text = String::new();
    let mut column = indent;
    for word in words {
        if !text.is_empty() {
            let fits = column + 1 + word.len() <= WIDTH;
            column = if fits { column + 1 } else { indent + 2 };
            text.push_str(&if fits { " ".to_owned() } else { format!("\n{}", " ".repeat(column)) });
        }
        text.push_str(&indented(word, column));
        column += word.len();
    }
    text
}
