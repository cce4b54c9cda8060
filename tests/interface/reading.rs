//! What the parsers accept, and what they say about the rest.

use presburger::{Engine, Error, ErrorKind, Formula, Syntax, Var, decode, equivalent};

use crate::{assert_means, formula, snapshot};

const SCRIPT: &str = include_str!("../fixtures/format-1.smt2");
const SCRIPT_MEANS: &str = "`low bound` <= n <= 10 and (p -> 3 | n) and (n - 1) mod 4 >= 2";

#[test]
fn version_1_of_both_syntaxes_keeps_its_meaning() {
    let integers = ["x", "y", "z", "x'", "max", "a b", "größe"].map(Var::int);
    let vars = [&integers[..], &["p", "q", "r"].map(Var::bool)].concat();
    let entries = include_str!("../fixtures/format-1.txt").replace("\r\n", "\n");
    for entry in entries.split("\n\n").skip(1) {
        let (infix, smtlib) = entry.split_once("\nis ").unwrap();
        assert_means(&Formula::from_smtlib_term(smtlib, &vars).unwrap(), infix);
    }
    assert_means(&Formula::from_smtlib(SCRIPT).unwrap(), SCRIPT_MEANS);
}

/// The ways in which editors save a text that has `é` in a comment.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|latin| u8::try_from(latin).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace("- ", "− ").replace('*', "·").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn files_mean_the_same_however_they_are_saved() {
    let infix = "# café\nexists k. y = 2*k - 1\n  and k > 0\n";
    let smtlib =
        "; café\n(declare-const y Int)\n(assert (exists ((k Int)) (and (= y (- (* 2 k) 1)) (> k 0))))\n";
    for (text, syntax) in [(infix, Syntax::Infix), (smtlib, Syntax::SmtLib)] {
        for bytes in as_saved(text) {
            let text = decode(&bytes);
            assert_eq!(Syntax::detect(&text), syntax, "{text:?}");
            assert_means(&Engine::new().parse(&text, syntax).unwrap(), "y > 0 and not 2 | y");
        }
    }
    for bytes in as_saved(&format!("{smtlib}(assert (< y 3))\n(check-sat)\n(get-value (y))\n")) {
        let mut replies = Vec::new();
        presburger::Script::default().run(&bytes[..], &mut replies).unwrap();
        assert_eq!(String::from_utf8(replies).unwrap(), "sat\n((y 1))\n");
    }
}

#[test]
fn a_name_in_a_legacy_code_page_is_refused_and_not_guessed() {
    for bytes in [&b"gr\xf6\xdfe > 0"[..], b"`gr\xf6\xdfe` > 0", b"(declare-const gr\xf6\xdfe Int)"] {
        let text = decode(bytes);
        let error = Engine::new().parse(&text, Syntax::detect(&text)).unwrap_err();
        assert!(error.to_string().contains("UTF-8"), "{error}");
    }
}

#[test]
fn definitions_capture_nothing() {
    let script = "(declare-const x Int) (declare-const y Int)
        (define-fun even ((n Int)) Bool (exists ((x Int)) (= n (* 2 x))))
        (define-fun above ((n Int)) Bool (> n x))
        (assert (and (even x) (not (even y)) (let ((x 100)) (above y))))";
    assert!(equivalent(&Formula::from_smtlib(script).unwrap(), &formula("2 | x and 2 | y + 1 and y > x")));
}

fn report(text: &str, error: &Error) -> String {
    assert_eq!(error.kind(), ErrorKind::Input, "{text}");
    format!("{error}\n{}\n\n", error.location().unwrap().underline())
}

#[test]
fn infix_errors_name_the_place_and_the_cause() {
    let texts = [
        "",
        "x * y > 0",
        "x div y = 1",
        "x mod (2 - 2) = 1",
        "0 | x",
        "x / 2 = y",
        "x % 2 = 0",
        "y = x // 2",
        "x > 1.5",
        "x < 1e9",
        "x = 0xff",
        "x > 1,000",
        "x > 2\ny > 3",
        "x +",
        "(x > 0",
        "x > 0)",
        "x + 1",
        "p and p > 0",
        "p | q",
        "x > 0 | y > 0",
        "x != y != z",
        "f(x) = 1",
        "a[i] = 0",
        "x^2 = 4",
        "x < 2^-1",
        "x < 9^9^9",
        "floor(x/y) = 1",
        "floor(abs(x/2)) = 1",
        "ceil(x/2 mod 3) = 1",
        "exists x x > 0",
        "in > 0",
        "`x > 0",
        "x > 0 /* open",
        "if p then x > 0",
        "if p then a else b < z",
        "变量 * 长度 = 1",
        "let a := x in a and a > 0",
        "let a := if p then x * y else z in true",
    ];
    let reports = texts.map(|text| report(text, &text.parse::<Formula>().unwrap_err()));
    snapshot("infix_errors", &reports.concat());
}

#[test]
fn smtlib_errors_name_the_place_and_the_cause() {
    let commands = [
        "(assert (> (* x x) 0))",
        "(assert (= (div 6 x) 2))",
        "(assert (= (/ x 0) 2))",
        "(assert ((_ divisible 0) x))",
        "(declare-const r Real)",
        "(declare-const a (Array Int Int))",
        "(declare-fun f (Int) Int) (assert (> (f x) 0))",
        "(assert (> z 0))",
        "(assert (> x #xff))",
        "(assert (> (/ 2 x) 0))",
        "(assert (f x))",
        "(assert x)",
        "(assert (and p 0.5))",
        "(assert (not p p))",
        "(assert (> x 0)",
        "(assert (and p (> x",
        "(assert p))",
        "(declare-const x Bool)",
        "(assert ((_ pble 2 1 1) p))",
        "(assert (> (^ 2 x) 5))",
        "(assert (> (^ 7 1000000) x))",
        "#| (assert p)",
        "(assert (forall ((k Int)) (! (> k x) :named n)))",
        "(assert |p)",
        "(pop)",
        "(get-qe p)",
        "(define-fun f ((a Int)) Int (* a a)) (assert (> (f x) 0))",
        "(define-fun f ((a Int)) Int (+ (* a a) (f a))) (assert (> (f 2) 0))",
    ];
    let reports = commands.map(|command| {
        let script = format!("(declare-const x Int) (declare-const p Bool)\n{command}");
        report(command, &Formula::from_smtlib(&script).unwrap_err())
    });
    snapshot("smtlib_errors", &reports.concat());
}
