//! The record of a run, from which a derivation is printed.

use crate::logic::{Prop, Var};
use crate::number::Int;

/// One use of one rule.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// The rule's name, in a few lower-case words.
    pub rule: &'static str,
    /// The variables that went.
    pub vars: Vec<Var>,
    /// The bounds, equations or cases that the rule used.
    pub premises: Vec<Prop>,
    /// The period of the congruences, for the rules that have one.
    pub period: Option<Int>,
    pub result: Prop,
}

impl Step {
    /// A step that has no period.
    pub fn new(rule: &'static str, vars: &[Var], premises: &[Prop], result: Prop) -> Step {
        Step { rule, vars: vars.to_vec(), premises: premises.to_vec(), period: None, result }
    }
}

/// The default records nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    steps: Option<Vec<Step>>,
}

impl Trace {
    pub fn recording() -> Trace {
        Trace { steps: Some(Vec::new()) }
    }

    /// Calls `step` only if this trace is recording.
    pub fn record(&mut self, step: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            steps.push(step());
        }
    }

    pub fn is_recording(&self) -> bool {
        self.steps.is_some()
    }

    /// An empty trace for work that may be abandoned. `append` keeps it.
    pub fn fork(&self) -> Trace {
        Trace { steps: self.steps.as_ref().map(|_| Vec::new()) }
    }

    pub fn append(&mut self, fork: Trace) {
        if let (Some(steps), Some(more)) = (&mut self.steps, fork.steps) {
            steps.extend(more);
        }
    }

    pub fn steps(&self) -> &[Step] {
        self.steps.as_deref().unwrap_or_default()
    }
}
