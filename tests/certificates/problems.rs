//! Random problems as trees of text, small changes to them, and their values by brute force.
//!
//! This shares nothing with the engine or the checker, so it can judge both.

use std::fmt;

use fastrand::Rng;

pub const DECLARATIONS: &str = "(declare-const x Int) (declare-const y Int) (declare-const p Bool)";
/// Every quantifier ranges over `-REACH..=REACH`, so brute force is exact.
const REACH: i64 = 3;

#[derive(Clone)]
pub enum Tree {
    Word(String),
    List(Vec<Tree>),
    /// `exists` or `forall`, its variable, and the body.
    Boxed(&'static str, String, Box<Tree>),
}

/// Values by name, the innermost last. A truth value is 0 or 1.
pub type Point = Vec<(String, i64)>;

/// The points at which a claim is tried.
pub fn points() -> impl Iterator<Item = Point> {
    let point = |at: i64| [("x", at % 11 - 5), ("y", at / 11 % 11 - 5), ("p", at / 121)];
    (0..242).map(move |at| point(at).into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

fn word(text: impl ToString) -> Tree {
    Tree::Word(text.to_string())
}

pub fn apply<const N: usize>(head: &str, arguments: [Tree; N]) -> Tree {
    Tree::List([word(head)].into_iter().chain(arguments).collect())
}

fn term(random: &mut Rng, names: &[&str], depth: usize) -> Tree {
    let below = |random: &mut Rng| term(random, names, depth - 1);
    match if depth == 0 { random.usize(..4) } else { random.usize(..11) } {
        0 => word(random.i64(0..5)),
        1 => word(names[names.len() - 1]),
        2 | 3 => word(names[random.usize(..names.len())]),
        4 | 5 => apply(["+", "-"][random.usize(..2)], [below(random), below(random)]),
        6 | 7 => apply("*", [word(random.i64(2..4)), below(random)]),
        8 | 9 => apply(["div", "mod"][random.usize(..2)], [below(random), word(random.i64(2..5))]),
        _ => apply("ite", [formula(random, names, 0), below(random), apply("abs", [below(random)])]),
    }
}

pub fn formula(random: &mut Rng, names: &[&str], depth: usize) -> Tree {
    let below = |random: &mut Rng| formula(random, names, depth - 1);
    match random.usize(..8) {
        0 if depth == 0 => word("p"),
        _ if depth == 0 => {
            let relation = ["<=", "<", "=", ">=", ">", "distinct"][random.usize(..6)];
            apply(relation, [term(random, names, 2), term(random, names, 1)])
        }
        0..4 if names.len() < 4 => {
            let name = ["u", "v"][names.len() - 2];
            let body = formula(random, &[names, &[name]].concat(), depth - 1);
            Tree::Boxed(["exists", "forall"][random.usize(..2)], name.to_owned(), Box::new(body))
        }
        _ => apply(["and", "and", "or", "=>", "xor", "="][random.usize(..6)], [below(random), below(random)]),
    }
}

impl Tree {
    /// A term without quantifiers, as the engine prints it.
    pub fn parse(text: &str) -> Tree {
        let mut open = vec![Vec::new()];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let item = match token {
                "(" => {
                    open.push(Vec::new());
                    continue;
                }
                ")" => Tree::List(open.pop().unwrap()),
                _ => word(token),
            };
            open.last_mut().unwrap().push(item);
        }
        open.remove(0).remove(0)
    }

    pub fn value(&self, point: &mut Point) -> i64 {
        let items = match self {
            Tree::Word(text) if text == "true" || text == "false" => return i64::from(text == "true"),
            Tree::Word(text) => {
                return text
                    .parse()
                    .unwrap_or_else(|_| point.iter().rfind(|pair| pair.0 == *text).unwrap().1);
            }
            Tree::Boxed(quantifier, name, body) => {
                let holds = |value| body.value_with(point, vec![(name.clone(), value)]) == 1;
                let mut range = -REACH..=REACH;
                return i64::from(if *quantifier == "exists" { range.any(holds) } else { range.all(holds) });
            }
            Tree::List(items) => items,
        };
        if let [_, Tree::List(bindings), body] = &items[..]
            && items[0].to_string() == "let"
        {
            let bind = |binding: &Tree| match binding {
                Tree::List(pair) => (pair[0].to_string(), pair[1].value(point)),
                _ => panic!("not a binding"),
            };
            let bound = bindings.iter().map(bind).collect();
            return body.value_with(point, bound);
        }
        let values: Vec<i64> = items[1..].iter().map(|item| item.value(point)).collect();
        let chain =
            |related: fn(&i64, &i64) -> bool| values.windows(2).all(|two| related(&two[0], &two[1])).into();
        match (items[0].to_string().as_str(), &values[..]) {
            ("not", [a]) => 1 - a,
            ("and", _) => values.iter().all(|&value| value == 1).into(),
            ("or", _) => values.contains(&1).into(),
            ("=>" | "<=", _) => chain(i64::le),
            ("xor" | "distinct", [a, b]) => (a != b).into(),
            ("=", _) => chain(i64::eq),
            ("<", _) => chain(i64::lt),
            (">=", _) => chain(i64::ge),
            (">", _) => chain(i64::gt),
            ("ite", [condition, a, b]) => *if *condition == 1 { a } else { b },
            ("+", _) => values.iter().sum(),
            ("-", [a]) => -a,
            ("-", [a, rest @ ..]) => a - rest.iter().sum::<i64>(),
            ("*", _) => values.iter().product(),
            ("div", [a, b]) => a.div_euclid(*b),
            ("mod", [a, b]) => a.rem_euclid(*b),
            ("abs", [a]) => a.abs(),
            _ => panic!("cannot evaluate {self}"),
        }
    }

    fn value_with(&self, point: &mut Point, bound: Point) -> i64 {
        let outer = point.len();
        point.extend(bound);
        let value = self.value(point);
        point.truncate(outer);
        value
    }

    /// Changes a number by one, a relation or a quantifier, or lets a binder capture another variable.
    pub fn change(&mut self, random: &mut Rng, binder: Option<&str>) {
        match self {
            Tree::Boxed(quantifier, ..) if random.usize(..6) == 0 => {
                *quantifier = if *quantifier == "exists" { "forall" } else { "exists" };
            }
            Tree::Boxed(_, name, body) => body.change(random, Some(name)),
            Tree::List(items) => random.choice(items.iter_mut()).unwrap().change(random, binder),
            Tree::Word(text) => {
                *text = match (text.as_str(), text.parse::<i64>()) {
                    (_, Ok(number)) => {
                        (number + if number < 2 || random.bool() { 1 } else { -1 }).to_string()
                    }
                    ("x", _) => binder.unwrap_or("y").to_owned(),
                    ("y", _) => binder.unwrap_or("x").to_owned(),
                    ("<=", _) => "<".to_owned(),
                    (">", _) => ">=".to_owned(),
                    ("and", _) => "or".to_owned(),
                    ("true", _) => "false".to_owned(),
                    _ => return,
                }
            }
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tree::Word(text) => out.write_str(text),
            Tree::List(items) => {
                write!(out, "({})", Vec::from_iter(items.iter().map(Tree::to_string)).join(" "))
            }
            Tree::Boxed(quantifier, name, body) => {
                let guard = if *quantifier == "exists" { "and" } else { "=>" };
                write!(out, "({quantifier} (({name} Int)) ({guard} (<= (- {REACH}) {name} {REACH}) {body}))")
            }
        }
    }
}
