//! The simplification of integer terms, through the library, scripts and the command.

mod layouts;

use layouts::{Case, Index};
use presburger::{Approximation, Effort, Engine, ErrorKind, Formula, Model, Script, Shape, Term, Var};

fn simplified(term: &str, assumption: &str) -> String {
    presburger::simplify_term_assuming(&term.parse().unwrap(), &assumption.parse().unwrap()).to_string()
}

fn at(names_and_values: impl IntoIterator<Item = (String, i64)>) -> Model {
    names_and_values.into_iter().map(|(name, value)| (Var::int(name), value)).collect()
}

fn value(index: &Index, point: &[i64]) -> i64 {
    match index {
        Index::Var(at) => point[*at],
        Index::Sum(summands) => summands.iter().map(|(factor, own)| factor * value(own, point)).sum(),
        Index::Div(dividend, divisor) => value(dividend, point).div_euclid(*divisor),
        Index::Mod(dividend, divisor) => value(dividend, point).rem_euclid(*divisor),
    }
}

/// The names, operators and digits of a text, but for a factor of 1.
fn symbols(text: &str) -> usize {
    let words = text.split_inclusive(|letter: char| !letter.is_alphanumeric()).filter(|word| *word != "1*");
    let words = words.map(|word| word.trim_end_matches(|letter: char| !letter.is_alphanumeric()));
    words.map(|word| if word.starts_with(char::is_alphabetic) { 1 } else { word.len() }).sum()
}

#[test]
fn reshapes_tilings_and_transposes_come_out_plain() {
    let mut rng = fastrand::Rng::with_seed(0);
    for seed in 0..if cfg!(debug_assertions) { 120 } else { 2_000 } {
        let case = Case::new(seed);
        let text = simplified(&case.term.infix(), &case.assumption());
        let answer: Term = text.parse().unwrap();
        for _ in 0..20 {
            let point: Vec<i64> = case.extents.iter().map(|&extent| rng.i64(0..extent)).collect();
            let model = at(point.iter().enumerate().map(|(at, &own)| (format!("i{at}"), own)));
            assert_eq!(value(&case.plain, &point), value(&case.term, &point), "seed {seed}");
            assert_eq!(answer.evaluate(&model), Ok(value(&case.term, &point).into()), "seed {seed}: {text}");
        }
        let plain = case.plain.infix();
        assert!(symbols(&text) <= symbols(&plain), "seed {seed}: {text} for {plain}");
    }
}

#[test]
fn answers_read_as_a_person_would_write_them() {
    let mut unexpected = Vec::new();
    for (term, assumption, expected) in [
        ("(i mod 6) mod 4", "0 <= i < 4", "i"),
        ("(i mod 6) mod 4", "0 <= i < 12", "(i mod 6) mod 4"),
        ("(20*i + j) mod 60", "0 <= j < 20", "j + 20*(i mod 3)"),
        ("(32*t + i) div 32", "0 <= i < n <= 32", "t"),
        ("(i + j) div 8", "0 <= i and 0 <= j and i + j < 8", "0"),
        ("(n + 15) div 16", "n >= 1", "(n + 15) div 16"),
        ("(n + 15) div 16", "16 | n", "n div 16"),
        ("(x*205) div 2048", "0 <= x <= 255", "x div 10"),
        ("if s mod 8 = 0 then s else s + 8 - s mod 8", "true", "s + (-s) mod 8"),
        ("n div 16 + (if n mod 16 > 0 then 1 else 0)", "true", "(n + 15) div 16"),
        ("n div 10 + (if n mod 10 >= 5 then 1 else 0)", "true", "(n + 5) div 10"),
        ("if i = 7 then 0 else i + 1", "0 <= i < 8", "(i + 1) mod 8"),
        ("if i < 8 then i else i - 8", "0 <= i < 16", "i mod 8"),
        ("if i < 8 then i else i - 8", "0 <= i <= 16", "if i <= 7 then i else i - 8"),
        ("if x >= 0 then x div 4 else -((-x) div 4)", "x >= 0", "x div 4"),
        ("min(32*t + 32, n) - 32*t", "32*t + 32 <= n", "32"),
        ("max(0, min(max(0, min(x, 255)), 255))", "true", "max(min(x, 255), 0)"),
        ("min(a div 12, b div 12)", "true", "min(a, b) div 12"),
        ("max(i + k, j + k) - k", "true", "max(i, j)"),
        ("if x > y then x else y", "true", "max(x, y)"),
        ("(if p then 2 else 3) + (if p then 7 else 6)", "true", "9"),
        ("if (exists k. x = 2k) then x mod 2 else 0", "true", "0"),
        ("x mod 2", "exists k. x = 4k + 1", "1"),
        ("x + y - z", "y = z", "x"),
        ("x + y", "z = x + y", "x + y"),
        ("(x + 2^70) div 2^70", "0 <= x < 2^70", "1"),
    ] {
        let [term, assumption] =
            [term, assumption].map(|text| text.replace("2^70", "1180591620717411303424"));
        let answer = simplified(&term, &assumption);
        let differs = answer.parse::<Term>().unwrap().differs_from(term.parse::<Term>().unwrap());
        assert_eq!(presburger::satisfy(&(differs & assumption.parse::<Formula>().unwrap())), None, "{term}");
        unexpected.extend((answer != expected).then(|| format!("{term} gives {answer}")));
    }
    assert!(unexpected.is_empty(), "{unexpected:#?}");
}

#[test]
fn a_simple_term_takes_little_work() {
    let term = "(12*i + j) div 24 + 5*((12*i + j) mod 12)".parse().unwrap();
    let answer = Engine::new().work(3_000).simplify_term_assuming(&term, &"0 <= j < 12".parse().unwrap());
    assert_eq!(answer.unwrap().to_string(), "5*j + i div 2");
}

#[test]
fn towers_of_shared_parts_end_and_keep_their_values() {
    type Storey = (fn(&Term) -> Term, fn(i64) -> i64);
    let storeys: [Storey; 4] = [
        (|t| t.div_euclid(2) + t.rem_euclid(3), |t| t.div_euclid(2) + t.rem_euclid(3)),
        (
            |t| (3 * t + 1).rem_euclid(7) + 2 * t.div_euclid(5),
            |t| (3 * t + 1).rem_euclid(7) + 2 * t.div_euclid(5),
        ),
        (|t| Term::ite(t.gt(9), t - 7, t + 3), |t| if t > 9 { t - 7 } else { t + 3 }),
        (|t| Term::max(t.div_euclid(3), 20 - t), |t| t.div_euclid(3).max(20 - t)),
    ];
    let engine = Engine::new().work(200_000_000);
    for (kind, (build, step)) in storeys.into_iter().enumerate() {
        // Sums of floors grow with each level, so a debug build is slow on them.
        let height = if kind == 1 && cfg!(debug_assertions) { 40 } else { 200 };
        let tower = (0..height).fold(Term::from(Var::int("x")), |below, _| build(&below));
        let answer = engine.simplify_term_assuming(&tower, &"-50 <= x <= 1000".parse().unwrap()).unwrap();
        for x in [-50, 0, 17, 1000] {
            let expected = (0..height).fold(x, |below, _| step(below));
            assert_eq!(
                answer.evaluate(&at([("x".to_owned(), x)])),
                Ok(expected.into()),
                "tower {kind} at {x}"
            );
        }
    }
}

#[test]
fn every_option_is_honoured_or_refused() {
    let term: Term = "x div 2 + (x + 1) div 2 + (if p and (q or r) then y mod 3 else 5)".parse().unwrap();
    let answer = |engine: Engine| engine.simplify_term(&term).map(|answer| answer.to_string());
    let usual = "x + (if p and (q or r) then y mod 3 else 5)";
    assert_eq!(answer(Engine::new().verify(true)).unwrap(), usual);
    assert_eq!(answer(Engine::new().effort(Effort::Max)).unwrap(), usual);
    assert!(answer(Engine::new().effort(Effort::Fast)).unwrap().contains("div"));
    assert_eq!(answer(Engine::new().work(50)).unwrap_err().kind(), ErrorKind::Work);
    let refusal = |engine| answer(engine).unwrap_err().to_string();
    assert!(refusal(Engine::new().shape(Shape::Dnf)).contains("normal form"));
    assert!(refusal(Engine::new().pure(true)).contains("no pure form"));
    assert!(refusal(Engine::new().approximation(Approximation::Over)).contains("cannot be approximated"));
    let linear = Engine::new().pure(true).simplify_term(&"x div 2 + (x + 1) div 2".parse().unwrap());
    assert_eq!(linear.unwrap().to_string(), "x");
}

#[test]
fn only_the_command_in_context_uses_the_assertions() {
    let mut script = Script::new(Engine::new());
    script.execute("(declare-const x Int) (push) (assert (<= 0 x 3))");
    assert_eq!(script.execute("(simplify (mod x 4)) (simplify-in-context (mod x 4))"), "(mod x 4)\nx\n");
    assert_eq!(script.execute("(simplify-in-context (exists ((k Int)) (< x k 9)))"), "true\n");
    assert_eq!(script.execute("(simplify (ite (and (> x 0) (< x 0)) 1 2) :som true)"), "2\n");
    assert!(script.execute("(simplify-in-context x x)").starts_with("(error"));
    assert_eq!(script.execute("(pop) (simplify-in-context (mod x 4))"), "(mod x 4)\n");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_a_term() {
    let run = |arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_presburger"));
        let output = command.arg("simplify").args(arguments).output().unwrap();
        (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    };
    let tile = ["-e", "(8*i + j) div 16", "--assume", "j >= 0", "--assume", "j < 8", "--verify"];
    assert_eq!(run(&tile), (Some(0), "i div 2\n".to_owned()));
    assert_eq!(run(&[&tile[..], &["--to", "smtlib"]].concat()), (Some(0), "(div i 2)\n".to_owned()));
    let (code, message) = run(&["-e", "x div y"]);
    assert!(code == Some(1) && message.starts_with("error: "), "{message}");
}
