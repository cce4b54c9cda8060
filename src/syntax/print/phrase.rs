//! The graph of what will be written. Equal phrases are one, and parts come before their wholes.

use smallvec::SmallVec;

use crate::logic::{Set, Sort, Var};
use crate::number::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phrase {
    Truth(bool),
    Number(Int),
    Var(Var),
    /// Multiples in the order of writing, and a constant.
    Sum(Box<[(Int, Id)]>, Int),
    Div(Id, Int),
    Mod(Id, Int),
    Ite(Sort, [Id; 3]),
    /// SMT-LIB has only `abs`.
    Call(PrintedFunction, Box<[Id]>),
    Compare(Id, PrintedRelation, Id),
    Divides(Int, Id),
    Not(Id),
    Junction(Junction, Box<[Id]>),
    Iff([Id; 2]),
    Quantified {
        universal: bool,
        vars: Box<[Var]>,
        body: Id,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum PrintedRelation {
    AtMost,
    Less,
    Equal,
    Unequal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Junction {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum PrintedFunction {
    Abs,
    Min,
    Max,
}

impl PrintedFunction {
    pub fn name(self) -> &'static str {
        match self {
            PrintedFunction::Abs => "abs",
            PrintedFunction::Min => "min",
            PrintedFunction::Max => "max",
        }
    }
}

impl Phrase {
    pub fn parts(&self) -> SmallVec<[Id; 4]> {
        match self {
            Phrase::Truth(_) | Phrase::Number(_) | Phrase::Var(_) => SmallVec::new(),
            Phrase::Sum(multiples, _) => multiples.iter().map(|multiple| multiple.1).collect(),
            Phrase::Div(part, _) | Phrase::Mod(part, _) | Phrase::Divides(_, part) => {
                SmallVec::from_slice(&[*part])
            }
            Phrase::Not(part) | Phrase::Quantified { body: part, .. } => SmallVec::from_slice(&[*part]),
            Phrase::Compare(left, _, right) | Phrase::Iff([left, right]) => {
                SmallVec::from_slice(&[*left, *right])
            }
            Phrase::Ite(_, parts) => SmallVec::from_slice(parts),
            Phrase::Junction(_, parts) | Phrase::Call(_, parts) => SmallVec::from_slice(parts),
        }
    }

    pub fn is_term(&self) -> bool {
        matches!(
            self,
            Phrase::Sum(..)
                | Phrase::Div(..)
                | Phrase::Mod(..)
                | Phrase::Ite(Sort::Int, _)
                | Phrase::Call(..)
        )
    }

    /// Whether this joins formulas.
    pub fn is_connective(&self) -> bool {
        matches!(
            self,
            Phrase::Junction(..) | Phrase::Iff(_) | Phrase::Ite(Sort::Bool, _) | Phrase::Quantified { .. }
        )
    }
}

/// Where a phrase goes among its siblings: simple ones first, then by their variables, then from left
/// to right on the number line. A connective sorts as its first operand does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub compound: bool,
    /// The first few variables by their place in the order of names, counted from 1. Then zeros.
    pub vars: [u32; 3],
    pub position: i64,
}

#[derive(Default)]
pub(super) struct Phrases {
    phrases: Set<Phrase>,
    ranks: Vec<Rank>,
}

impl std::ops::Index<Id> for Phrases {
    type Output = Phrase;
    fn index(&self, id: Id) -> &Phrase {
        &self.phrases[id.index()]
    }
}

impl Phrases {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + ExactSizeIterator + use<> {
        (0..self.phrases.len() as u32).map(Id)
    }

    pub fn rank(&self, id: Id) -> Rank {
        self.ranks[id.index()]
    }

    pub fn add(&mut self, phrase: Phrase) -> Id {
        self.add_at(phrase, 0)
    }

    /// Adds an atom that lies at `position` on the number line.
    pub fn add_at(&mut self, phrase: Phrase, position: i64) -> Id {
        let parts = phrase.parts();
        let rank = match phrase {
            Phrase::Not(part) => self.rank(part),
            // A range goes among the atoms: `x < 0 or 2 <= x <= 4 or x = 9`.
            Phrase::Junction(Junction::And, _) if self.is_range(&parts) => self.rank(parts[0]),
            _ if phrase.is_connective() => Rank { compound: true, ..self.rank(parts[0]) },
            _ => Rank { compound: phrase.is_term(), vars: self.first_vars(&parts), position },
        };
        self.add_ranked(phrase, rank)
    }

    pub fn add_ranked(&mut self, phrase: Phrase, rank: Rank) -> Id {
        let (index, is_new) = self.phrases.insert_full(phrase);
        if is_new {
            self.ranks.push(rank);
        }
        Id(index as u32)
    }

    fn is_range(&self, operands: &[Id]) -> bool {
        let [low, high] = *operands else { return false };
        self.rank(low).vars == self.rank(high).vars && !self.rank(high).compound
    }

    fn first_vars(&self, parts: &[Id]) -> [u32; 3] {
        let all = parts.iter().flat_map(|&part| self.rank(part).vars).filter(|&var| var != 0);
        let mut vars: SmallVec<[u32; 12]> = all.collect();
        vars.sort_unstable();
        vars.dedup();
        std::array::from_fn(|at| vars.get(at).copied().unwrap_or(0))
    }
}
