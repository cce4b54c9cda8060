//! The e-graph's nodes, and its analysis: the range and the residue of each class.

use egg::{Analysis, DidMerge, EGraph, Id, Language};
use smallvec::SmallVec;

use crate::logic::Var;
use crate::number::Int;
use crate::simplify::range::Range;
use crate::simplify::term::parts::Test;
use crate::simplify::term::ranges::{choice, exactly, quotient, sum};

/// Around a cycle of classes, bounds may creep one unit at a time. After this many, ranges stay as they are.
const MOST_NARROWINGS: usize = 4_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Symbolic {
    Var(Var),
    /// A coefficient for each operand, and the constant.
    Sum(SmallVec<[Int; 2]>, Int),
    Floor(Int),
    Choice(Test),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Application {
    pub operator: Symbolic,
    pub operands: SmallVec<[Id; 4]>,
}

impl Language for Application {
    type Discriminant = std::mem::Discriminant<Symbolic>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(&self.operator)
    }

    fn matches(&self, other: &Application) -> bool {
        self.operator == other.operator
    }

    fn children(&self) -> &[Id] {
        &self.operands
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.operands
    }
}

/// What is known of a class.
#[derive(Clone, Debug)]
pub(super) struct Values {
    /// The meet of the ranges of its members: `x - min(x, y)` is not negative once it has met `max(0, x - y)`.
    pub range: Range,
    /// Its members as stored terms, by their places in the graph's list.
    pub members: SmallVec<[usize; 4]>,
}

#[derive(Default)]
pub(super) struct RangeAnalysis {
    narrowings: usize,
}

impl Analysis<Application> for RangeAnalysis {
    type Data = Values;

    fn make(egraph: &mut EGraph<Application, RangeAnalysis>, node: &Application, _: Id) -> Values {
        let operand = |at: usize| &egraph[node.operands[at]].data.range;
        let range = match &node.operator {
            Symbolic::Var(_) => Range::default(),
            Symbolic::Sum(coefficients, constant) => (coefficients.iter().enumerate())
                .fold(exactly(constant), |range, (at, coefficient)| sum(&range, coefficient, operand(at))),
            Symbolic::Floor(divisor) => quotient(operand(0), divisor),
            Symbolic::Choice(test) => choice(*test, operand(0), operand(1)),
        };
        Values { range, members: SmallVec::new() }
    }

    fn merge(&mut self, kept: &mut Values, other: Values) -> DidMerge {
        kept.members.extend(other.members);
        if self.narrowings >= MOST_NARROWINGS {
            return DidMerge(false, false);
        }
        let both = kept.range.meet(&other.range);
        let changed = DidMerge(both != kept.range, both != other.range);
        self.narrowings += usize::from(changed.0);
        kept.range = both;
        changed
    }
}
