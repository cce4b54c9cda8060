//! Serialisation. Formulas, terms and integers are their infix text, which every later release reads.

use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::api::{Formula, Integer, Model, Term, Value, Var};
use crate::logic::{Budget, Sort};
use crate::syntax::Syntax;

fn parsed<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(input: D) -> Result<T, D::Error> {
    String::deserialize(input)?.parse().map_err(de::Error::custom)
}

macro_rules! as_text {
    ($($type:ty: |$value:ident| $text:expr;)*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                let text: Result<String, crate::Error> = $text;
                out.serialize_str(&text.map_err(ser::Error::custom)?)
            }
        }
    )*};
}

as_text! {
    Formula: |formula| formula.0.print(Syntax::Infix.into(), &Budget::default());
    Term: |term| term.0.print(Syntax::Infix.into(), &Budget::default());
    Integer: |number| Ok(number.to_string());
    Value: |value| Ok(value.to_string());
    Sort: |sort| Ok(sort.to_string());
}

macro_rules! from_text {
    ($($type:ty),*) => {$(
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<$type, D::Error> {
                parsed(input)
            }
        }
    )*};
}

from_text!(Formula, Term, Integer);

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Value, D::Error> {
        let text = String::deserialize(input)?;
        text.parse().map(Value::Bool).or_else(|_| text.parse().map(Value::Int)).map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Sort {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Sort, D::Error> {
        match String::deserialize(input)?.as_str() {
            "Int" => Ok(Sort::Int),
            "Bool" => Ok(Sort::Bool),
            other => Err(de::Error::unknown_variant(other, &["Int", "Bool"])),
        }
    }
}

/// A pair of the name and the sort.
impl Serialize for Var {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        (self.name(), self.sort()).serialize(out)
    }
}

impl<'de> Deserialize<'de> for Var {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Var, D::Error> {
        <(String, Sort)>::deserialize(input).map(|(name, sort)| Var::new(name, sort))
    }
}

/// A list of pairs of a name and a value. It is no map, since a name may have a value of each sort.
impl Serialize for Model {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.iter().map(|(var, value)| (var.name(), value)))
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Model, D::Error> {
        Vec::<(String, Value)>::deserialize(input).map(Model::from_iter)
    }
}
