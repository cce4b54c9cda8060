//! Why a question got no answer.

use crate::eliminate::TooManyCases;
use crate::logic::Stop;

/// The text of each says what happened, in a user's words.
#[derive(Debug)]
pub(crate) enum Fault {
    Stopped(Stop),
    /// The question does not suit the job, or the job cannot honour an option.
    Unsuitable(String),
    TooLarge(String),
    /// Verification found the answer to be wrong.
    Refuted(String),
}

pub(crate) type Answered<T> = Result<T, Fault>;

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        Fault::Stopped(stop)
    }
}

impl From<TooManyCases> for Fault {
    fn from(refusal: TooManyCases) -> Fault {
        let why = match refusal {
            TooManyCases::Remainders { divisor, cases, limit } => format!(
                "a division by {divisor} has to be split by remainders, which makes at least {cases} cases, \
                 and the limit is {limit}"
            ),
            TooManyCases::Branches => "the branches of its conditional terms multiply out".to_owned(),
        };
        Fault::TooLarge(format!("a pure answer is too large: {why}"))
    }
}
