//! The steps of a proof, in the order in which they were made. Most of them will not be needed.

use super::netlist::{Signal, Wire};
use crate::logic::Var;
use crate::number::Int;

/// The position of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Fact(u32);

impl Fact {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A rule of the format, with its arguments.
pub(super) enum Inference {
    Gate(Box<[Wire]>),
    Define(Var),
    Farkas(Box<[(Int, Wire)]>),
    Resolve { clause: Box<[Wire]>, premises: Box<[Fact]> },
    Instance { block: Wire, values: Box<[Signal]> },
    Choose { block: Wire, chosen: Box<[Var]> },
    Replace { block: Wire, equivalent: Wire, both_ways: [Fact; 2] },
}

impl Inference {
    pub fn premises(&self) -> &[Fact] {
        match self {
            Inference::Resolve { premises, .. } => premises,
            Inference::Replace { both_ways, .. } => both_ways,
            _ => &[],
        }
    }

    fn bytes(&self) -> usize {
        let listed = match self {
            Inference::Gate(clause) => size_of_val(&**clause),
            Inference::Farkas(weighted) => size_of_val(&**weighted),
            Inference::Resolve { clause, premises } => size_of_val(&**clause) + size_of_val(&**premises),
            Inference::Instance { values, .. } => size_of_val(&**values),
            _ => 0,
        };
        2 * size_of::<Inference>() + listed
    }
}

/// A derived clause.
#[derive(Clone)]
pub(super) struct Lemma {
    pub clause: Vec<Wire>,
    pub fact: Fact,
}

#[derive(Default)]
pub(super) struct Proof {
    steps: Vec<Inference>,
    bytes: usize,
}

impl Proof {
    pub fn add(&mut self, step: Inference) -> Fact {
        self.bytes += step.bytes();
        self.steps.push(step);
        Fact(u32::try_from(self.steps.len() - 1).expect("memory runs out long before indices do"))
    }

    pub fn resolve(&mut self, clause: Vec<Wire>, premises: Vec<Fact>) -> Lemma {
        let fact = self.add(Inference::Resolve { clause: clause[..].into(), premises: premises.into() });
        Lemma { clause, fact }
    }

    /// The negations of the literals, with these multipliers, add up to a contradiction.
    pub fn farkas(&mut self, weighted: Vec<(Int, Wire)>) -> Lemma {
        let clause = weighted.iter().map(|pair| pair.1).collect();
        Lemma { clause, fact: self.add(Inference::Farkas(weighted.into())) }
    }

    pub fn steps(&self) -> &[Inference] {
        &self.steps
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
