//! Why a text could not be read.

use std::borrow::Cow;

use crate::logic::Stop;

/// Byte offsets in the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The failure that blames this piece of text.
    #[cold]
    pub fn refuse(self, cause: impl Into<Cow<'static, str>>) -> Failure {
        self.refuse_as(Flaw::Malformed, cause)
    }

    #[cold]
    pub fn refuse_as(self, flaw: Flaw, cause: impl Into<Cow<'static, str>>) -> Failure {
        Failure::Input(Box::new(InputFault { span: self, flaw, cause: cause.into() }))
    }
}

/// What kind of thing is wrong with a text, where a caller may do better than give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Malformed,
    /// It might have been accepted with numbers in place of its variables.
    Nonlinear,
    /// It is good SMT-LIB, but uses a function or a sort that the script has declared.
    Uninterpreted,
}

#[derive(Clone, Debug)]
pub(crate) struct InputFault {
    pub span: Span,
    pub flaw: Flaw,
    pub cause: Cow<'static, str>,
}

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Input(Box<InputFault>),
    Stopped(Stop),
}

impl Failure {
    pub fn is(&self, flaw: Flaw) -> bool {
        matches!(self, Failure::Input(fault) if fault.flaw == flaw)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stopped(stop)
    }
}

pub(crate) type Parsed<T> = Result<T, Failure>;

pub(super) const NOT_UTF8: &str =
    "this is not UTF-8, and its code page cannot be told; save the file as UTF-8";

pub(super) fn too_deep(span: Span, most: usize) -> Failure {
    span.refuse(format!("nested more than {most} levels deep"))
}
