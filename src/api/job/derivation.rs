//! The public record of an elimination, step by step.

use std::fmt;

use crate::api::value::names::FreshNames;
use crate::api::value::var::vars_named;
use crate::api::{Engine, Error, Formula, Integer, Var};
use crate::eliminate::Trace;
use crate::logic::{self, Limited, Memo, Prop, Store, Substitution};

/// How an answer came about, as recorded during the run that made it. It prints as numbered steps.
#[derive(Clone, Debug)]
pub struct Derivation {
    steps: Vec<Step>,
    answer: Formula,
}

/// One use of one rule, on one part of the formula.
///
/// Bound variables, and those that a rule makes up, appear as free ones, each under a name of its own.
#[derive(Clone, Debug)]
pub struct Step {
    rule: &'static str,
    vars: Vec<Var>,
    premises: Vec<Formula>,
    period: Option<Integer>,
    result: Formula,
}

/// Explanation.
impl Engine {
    /// Does what [`Engine::eliminate`] does, and keeps a record of it.
    ///
    /// ```
    /// use presburger::{Engine, Method};
    ///
    /// let formula = "a <= x <= b and 4 | x".parse()?;
    /// let derivation = Engine::new().method(Method::Cooper).explain(["x"], &formula)?;
    /// let step = &derivation.steps()[0];
    /// assert_eq!(step.vars()[0].name(), "x");
    /// assert_eq!(step.premises()[0].to_string(), "a <= x");
    /// assert_eq!(step.period(), Some(&4.into()));
    /// println!("{derivation}");
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn explain(
        &self,
        vars: impl IntoIterator<Item = impl AsRef<str>>,
        formula: &Formula,
    ) -> Result<Derivation, Error> {
        self.call(formula, |store, formula| {
            let (problem, mut trace) = (store.exists(&vars_named(store, vars), formula), Trace::recording());
            let answer = self.options.traced_answer(store, problem, Prop::TRUE, &mut trace)?;
            let mut naming = TraceNames {
                names: FreshNames::new(store, formula)?,
                known: Memo::default(),
                images: Substitution::default(),
            };
            naming.known.extend(store.free_vars(formula)?.into_iter().map(|var| (var, Var::of(store, var))));
            let mut steps = Vec::new();
            for step in trace.steps() {
                let vars = step.vars.iter().map(|&var| naming.var(store, var)).collect();
                let premises = step.premises.iter().map(|&premise| naming.formula(store, premise));
                let premises = premises.collect::<Limited<_>>()?;
                let (period, result) =
                    (step.period.clone().map(Integer), naming.formula(store, step.result)?);
                steps.push(Step { rule: step.rule, vars, premises, period, result });
            }
            Ok(Derivation { steps, answer: self.extract(store, answer)? })
        })
    }
}

/// Gives each variable of a trace one name throughout.
struct TraceNames {
    names: FreshNames,
    known: Memo<logic::Var, Var>,
    images: Substitution,
}

impl TraceNames {
    fn var(&mut self, store: &mut Store, var: logic::Var) -> Var {
        let named = self.known.entry(var).or_insert_with(|| {
            let named = self.names.unique(store, var);
            let image = named.load(store);
            self.images.set_var(store, var, image);
            named
        });
        named.clone()
    }

    fn formula(&mut self, store: &mut Store, formula: Prop) -> Limited<Formula> {
        for var in store.free_vars(formula)? {
            self.var(store, var);
        }
        let renamed = self.images.apply(store, formula)?;
        Formula::extract(store, renamed)
    }
}

impl Derivation {
    /// The steps in the order in which they were taken: inner quantifiers come first.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The results of the steps, put together and simplified.
    pub fn answer(&self) -> &Formula {
        &self.answer
    }
}

impl Step {
    /// The rule's name in a few words, meant for people. The wording may change between releases.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// The variables that went.
    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    /// The bounds, equations or cases that the rule used.
    pub fn premises(&self) -> &[Formula] {
        &self.premises
    }

    /// The period of the congruences on the variable, for the rules that have one.
    pub fn period(&self) -> Option<&Integer> {
        self.period.as_ref()
    }

    /// What came out.
    pub fn result(&self) -> &Formula {
        &self.result
    }
}

/// Writes an indented line with a label, and keeps a value of several lines in its column.
fn field(out: &mut fmt::Formatter<'_>, label: &str, value: &dyn fmt::Display) -> fmt::Result {
    write!(out, "\n   {label:<7}{}", value.to_string().replace('\n', "\n          "))
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.vars.is_empty() {
            write!(out, "eliminate {}: ", Vec::from_iter(self.vars.iter().map(Var::to_string)).join(", "))?;
        }
        out.write_str(self.rule)?;
        for (at, premise) in self.premises.iter().enumerate() {
            field(out, if at == 0 { "using" } else { "" }, premise)?;
        }
        self.period.iter().try_for_each(|period| field(out, "period", period))?;
        field(out, "gives", &self.result)
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, step) in self.steps.iter().enumerate() {
            writeln!(out, "{}. {step}", at + 1)?;
        }
        write!(out, "{}. put together and simplify", self.steps.len() + 1)?;
        field(out, "gives", &self.answer)
    }
}
