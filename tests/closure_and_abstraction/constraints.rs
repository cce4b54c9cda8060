//! Unions of conjunctions that a test can evaluate without the engine.

use presburger::{Formula, Model};

#[derive(Clone, Copy)]
pub enum Test {
    NonPositive,
    Zero,
    NonZero,
    Divisible(i64),
}

#[derive(Clone)]
pub struct Constraint {
    pub coefficients: Vec<i64>,
    pub constant: i64,
    pub test: Test,
}

impl Constraint {
    fn holds(&self, point: &[i64]) -> bool {
        let value = dot(&self.coefficients, point) + self.constant;
        match self.test {
            Test::NonPositive => value <= 0,
            Test::Zero => value == 0,
            Test::NonZero => value != 0,
            Test::Divisible(modulus) => value % modulus == 0,
        }
    }

    fn text(&self, names: &[&str]) -> String {
        let sum = format!("{} + ({})", sum_text(&self.coefficients, names), self.constant);
        match self.test {
            Test::NonPositive => format!("{sum} <= 0"),
            Test::Zero => format!("{sum} = 0"),
            Test::NonZero => format!("{sum} != 0"),
            Test::Divisible(modulus) => format!("({sum}) mod {modulus} = 0"),
        }
    }
}

pub struct Union(pub Vec<Vec<Constraint>>);

impl Union {
    pub fn holds(&self, point: &[i64]) -> bool {
        self.0.iter().any(|conjunction| conjunction.iter().all(|constraint| constraint.holds(point)))
    }

    pub fn text(&self, names: &[&str]) -> String {
        let conjunction =
            |all: &Vec<Constraint>| Vec::from_iter(all.iter().map(|it| it.text(names))).join(" and ");
        Vec::from_iter(self.0.iter().map(conjunction)).join(" or ")
    }
}

pub fn dot(left: &[i64], right: &[i64]) -> i64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub fn sum_text(coefficients: &[i64], names: &[&str]) -> String {
    Vec::from_iter(coefficients.iter().zip(names).map(|(factor, name)| format!("({factor})*{name}")))
        .join(" + ")
}

/// The points whose coordinates lie in `-reach..=reach`.
pub fn points(dimension: usize, reach: i64) -> Vec<Vec<i64>> {
    (0..dimension).fold(vec![Vec::new()], |points, _| {
        points
            .iter()
            .flat_map(|point| (-reach..=reach).map(move |last| [&point[..], &[last]].concat()))
            .collect()
    })
}

pub fn holds_at(formula: &Formula, names: &[&str], point: &[i64]) -> bool {
    formula.evaluate(&Model::from_iter(names.iter().copied().zip(point.iter().copied()))).unwrap()
}
