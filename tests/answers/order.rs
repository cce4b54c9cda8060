//! Neither threads nor the way a problem is written down change the outcome.

use std::thread;

use presburger::{Formula, eliminate_quantifiers, equivalent};

use crate::problems::problems;

#[test]
fn every_thread_prints_the_same_bytes() {
    let formulas: Vec<Formula> = problems("reported")
        .iter()
        .step_by(4)
        .map(|(_, script)| Formula::from_smtlib(script).unwrap())
        .collect();
    let print_all =
        || formulas.iter().map(|formula| eliminate_quantifiers(formula).to_string()).collect::<Vec<_>>();
    let alone = print_all();
    thread::scope(|scope| {
        for worker in [(); 3].map(|()| scope.spawn(print_all)) {
            assert_eq!(worker.join().unwrap(), alone);
        }
    });
}

#[test]
fn shuffling_variables_and_conjuncts_changes_neither_meaning_nor_length() {
    let cases = [
        (
            "a, b, c",
            "0 <= a; 0 <= b; 0 <= c <= 1; n = 139a + 149b + 20711c",
            "n >= 0 and 149*((14*n) mod 139) <= n",
        ),
        ("u, v", "v = (u + 9) mod 4294967296; d = (v - u) mod 4294967296; 0 <= u < 4294967296", "d = 9"),
        ("t, i, j", "0 <= i < n; 32t <= i < 32t + 32; j = i - 32t; j = k", "0 <= k <= 31 and k < n"),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for (vars, conjuncts, expected) in cases {
        let expected: Formula = expected.parse().unwrap();
        let (mut vars, mut conjuncts): (Vec<_>, Vec<_>) =
            (vars.split(", ").collect(), conjuncts.split("; ").collect());
        for _ in 0..6 {
            rng.shuffle(&mut vars);
            rng.shuffle(&mut conjuncts);
            let text = format!("exists {}. {}", vars.join(", "), conjuncts.join(" and "));
            let answer = eliminate_quantifiers(&text.parse().unwrap());
            assert!(
                equivalent(&answer, &expected) && answer.length() <= expected.length(),
                "{text}: {answer}"
            );
        }
    }
}
