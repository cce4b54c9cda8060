//! The record of a run, from which a derivation is printed.

use std::sync::Arc;

use crate::logic::{Prop, Set, Var};
use crate::number::Int;

/// One use of one rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

/// Steps in order, each once. The default records nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    steps: Option<Box<Set<Arc<Step>>>>,
}

impl Trace {
    pub fn recording() -> Trace {
        Trace { steps: Some(Box::default()) }
    }

    /// Calls `step` only if this trace is recording.
    pub fn record(&mut self, step: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            steps.insert(Arc::new(step()));
        }
    }

    pub fn is_recording(&self) -> bool {
        self.steps.is_some()
    }

    /// An empty trace for work that may be abandoned. `append` keeps it.
    pub fn fork(&self) -> Trace {
        Trace { steps: self.steps.as_ref().map(|_| Box::default()) }
    }

    pub fn append(&mut self, fork: Trace) {
        if let (Some(steps), Some(more)) = (&mut self.steps, fork.steps) {
            steps.extend(*more);
        }
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().flat_map(|steps| steps.iter().map(Arc::as_ref))
    }
}

/// A result with the steps that it came from. A memo keeps both: the turn that first had the result
/// may be abandoned, and a later one use it.
#[derive(Clone)]
pub(crate) struct Derived {
    pub formula: Prop,
    pub steps: Trace,
}
