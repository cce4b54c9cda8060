//! One problem for each way in which a proof is found, and the edges of what can be claimed.

use presburger::{Claim, Engine, ErrorKind, Formula};
use presburger_check::Verdict;

use crate::certified::{assert_certified, assert_certified_texts};

/// Certifies the elimination and the verdict.
fn assert_all_certified(problem: &str) {
    let formula = Formula::from_smtlib(problem).unwrap();
    assert_certified_texts(problem, &presburger::eliminate_quantifiers(&formula).to_smtlib().unwrap());
    let verdict = presburger::satisfy(&formula).map(|model| format!("sat\n{}", model.to_smtlib().unwrap()));
    assert_certified_texts(problem, verdict.as_deref().unwrap_or("unsat"));
}

fn assert_infix_certified(problem: &str) {
    assert_all_certified(&problem.parse::<Formula>().unwrap().to_smtlib_script().unwrap());
}

#[test]
fn the_cost_of_a_number_is_its_digits() {
    assert_infix_certified("exists x. y = (5x + 3) mod 4294967296 and 0 <= x < 1000");
    assert_infix_certified(
        "0 <= 27300000000x - 24500000001y <= 99999999 and 1 <= 27300000001x - 24500000000y <= 100000000",
    );
    assert_infix_certified("6x + 10y + 15z = 1 and 4x = 6z + 2w + 1");
}

#[test]
fn a_frobenius_number_is_confirmed() {
    let payable = |sum: &str| format!("(exists a, b. a >= 0 and b >= 0 and 131a + 137b = {sum})");
    assert_infix_certified(&format!("not {} and forall r. r > n -> {}", payable("n"), payable("r")));
}

#[test]
fn blocks_alternate_and_stand_anywhere() {
    let round = |inner: String, at: usize| {
        let next = at + 1;
        format!(
            "forall d{at}. 1 <= d{at} <= 2 -> exists x{next}. 1 <= x{at} - d{at} - x{next} <= 2 and x{next} >= 0 and ({inner})"
        )
    };
    assert_infix_certified(&(0..6).rev().fold("x6 = 0".to_owned(), round));
    assert_infix_certified("(exists x. y = 2x) <-> (forall z. z > y -> z > w)");
    assert_all_certified(
        "(declare-const y Int) (assert (> (div (ite (exists ((x Int)) (= y (* 2 x))) y 7) 2) 3))",
    );
}

#[test]
fn independent_parts_and_wide_disjunctions_do_not_multiply() {
    let names = Vec::from_iter((0..24).map(|at| format!("x{at}"))).join(", ");
    let parts =
        Vec::from_iter((0..24).map(|at| format!("(x{at} >= a{at} and x{at} >= b{at} and x{at} <= c{at})")));
    assert_infix_certified(&format!("exists {names}. {}", parts.join(" and ")));
    assert_infix_certified(&format!("exists {names}. {}", parts.join(" or ")));
}

#[test]
fn a_long_search_restarts_and_forgets() {
    let names = Vec::from_iter((0..7).map(|at| format!("x{at}")));
    let pigeons: String =
        names.iter().map(|name| format!("(declare-const {name} Int) (assert (<= 1 {name} 6))")).collect();
    assert_certified_texts(&format!("{pigeons} (assert (distinct {}))", names.join(" ")), "unsat");
}

#[test]
fn both_readers_agree_on_every_construct() {
    assert_all_certified(
        "(set-logic LIA) (declare-fun |a b| () Int) (declare-const p Bool) (declare-const unused Int)
         (define-const k Int (- 3))
         (define-fun multiple ((t Int) (m Int)) Bool (exists ((q Int)) (= t (* m q))))
         (assert (! (xor p (multiple |a b| k) (multiple |a b| 2) (multiple |a b| k)) :named first))
         (assert (let ((a |a b|) (p (not p)))
           (=> p ((_ divisible 5) a) (forall ((a Int) (r Bool)) (or (distinct a (abs |a b|) -2) (= r p (< 0 a 9)) r)))))
         (assert (ite p (>= (div |a b| k 2) (mod |a b| k)) (distinct p true)))
         (check-sat) (exit)",
    );
    assert_all_certified("");
    assert_all_certified("(assert false)");
    assert_certified(&"x < x".parse().unwrap(), &Formula::constant(false));
}

#[test]
fn eliminated_constants_and_assumptions_are_part_of_the_claim() {
    let problem = "(declare-const x Int) (declare-const y Int) (assert (and (= y (* 2 x)) (> x 0)))";
    let (answer, assumption) = ("(> y 0)", "(exists ((h Int)) (= y (* 4 h)))");
    let claim = Claim::new(problem, answer).eliminating("x").assuming(assumption);
    let certificate = Engine::new().certify(&claim).unwrap();
    let bare = presburger_check::Claim::new(problem, answer);
    let check = |claim: presburger_check::Claim| claim.check(certificate.as_bytes()).ok();
    assert_eq!(check(bare.clone().eliminating("x").assuming(assumption)), Some(Verdict::Equivalent));
    assert_eq!(check(bare.clone().eliminating("x")), None);
    assert_eq!(check(bare.assuming(assumption)), None);
}

#[test]
fn there_is_a_reason_where_there_is_no_certificate() {
    let problem = "(declare-const y Int)\n(assert (exists ((x Int)) (= y (* 3 x))))";
    let error =
        |engine: Engine, problem: &str, answer| engine.certify(&Claim::new(problem, answer)).unwrap_err();
    assert_eq!(error(Engine::new(), problem, "(= (mod y 6) 0)").kind(), ErrorKind::Refuted);
    assert_eq!(error(Engine::new(), problem, "(<= (mod y 3) 1)").kind(), ErrorKind::Refuted);
    assert_eq!(error(Engine::new().work(50), problem, "(= (mod y 3) 0)").kind(), ErrorKind::Work);
    let unread = error(Engine::new(), &format!("{problem}\n(push 1)"), "true");
    assert_eq!(unread.to_string(), "line 3, column 2, at `push`: the checker does not read this command");
}

#[test]
fn a_certificate_of_version_1_stays_valid() {
    let read = |name| {
        std::fs::read_to_string(format!("{}/tests/fixtures/certificate/{name}", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    };
    let [problem, answer, certificate] = ["problem.smt2", "answer.smt2", "version-1.cert"].map(read);
    for step in "var sum div ite le and exists gate define farkas resolve instance choose replace".split(' ')
    {
        assert!(certificate.contains(&format!(" {step} ")), "the fixture has no `{step}`");
    }
    let verdict = presburger_check::Claim::new(&problem, &answer).check(certificate.as_bytes());
    assert_eq!(verdict, Ok(Verdict::Equivalent));
}

#[test]
fn booleans_that_a_case_defines_do_not_multiply() {
    let declarations: String = (0..24).map(|at| format!("(declare-const p{at} Bool)")).collect();
    let binder: String = (0..24).map(|at| format!("(q{at} Bool)")).collect();
    let copy =
        |shift: usize| (0..24).map(|at| format!("(= q{at} p{})", (at + shift) % 24)).collect::<String>();
    let some: String = (0..24).map(|at| format!("q{at} ")).collect();
    let body = format!("(and (ite (> n 0) (and {}) (and {})) (or {some}))", copy(0), copy(1));
    assert_all_certified(&format!(
        "(declare-const n Int) {declarations} (assert (exists ({binder}) {body}))"
    ));
}

#[test]
fn simple_witnesses_win_where_the_least_solution_has_many_floors() {
    assert_infix_certified(
        "exists x, u. 0 <= x < 128 and 0 <= x + 128u < 256 and m + x < 128u and 2x + n < (x + 128u) mod 256",
    );
}

#[test]
fn sums_that_wrap_around_are_not_taken_case_by_case() {
    let declare = |at| format!("(declare-const v{at} Int) (assert (<= 0 v{at} 255))");
    let add = |sum: String, at| format!("(let ((s (+ {sum} v{at}))) (ite (< s 256) s (- s 256)))");
    let total: String = (0..14).map(|at| format!(" v{at}")).collect();
    let wrapped = (1..14).fold("v0".to_owned(), add);
    let differ = format!("(assert (distinct (mod (+{total}) 256) (mod {wrapped} 256)))");
    assert_certified_texts(&((0..14).map(declare).collect::<String>() + &differ), "unsat");
}
