//! Certificates for claims that brute force has found false. None may be accepted.
//!
//! An honest certificate, offered for another claim, fails at its last line whatever the rules do. So
//! most forgeries here start from a proof of the false claim itself, under an assumption that excludes
//! its counterexamples. With the assumption struck out, only some step in the middle is wrong. The forger
//! then alters steps at random, and keeps each change that gets the checker no less far.

use std::collections::BTreeMap;

use fastrand::Rng;
use presburger::{Claim, Engine, ErrorKind, Formula};

use crate::problems::{DECLARATIONS, Tree, apply, formula, points};

/// Changes tried on the certificate of one false claim.
const CHANGES: usize = 12;
const RULES: [&str; 9] =
    ["gate", "define", "farkas", "resolve", "instance", "choose", "replace", "le", "and"];

struct Forger {
    random: Rng,
    engine: Engine,
    /// How many forgeries were refused at each rule.
    refusals: BTreeMap<String, usize>,
    false_claims: usize,
}

fn script(problem: &Tree) -> String {
    format!("{DECLARATIONS} (assert {problem})")
}

fn differ(problem: &Tree, answer: &Tree) -> bool {
    points().any(|mut point| problem.value(&mut point) != answer.value(&mut point))
}

impl Forger {
    /// The line at which the checker refuses.
    fn offer(&mut self, problem: &str, answer: &str, certificate: &str) -> usize {
        let refusal = match presburger_check::Claim::new(problem, answer).check(certificate.as_bytes()) {
            Ok(_) => panic!("a forgery is accepted:\n{problem}\n{answer}\n{certificate}"),
            Err(refusal) => refusal.to_string(),
        };
        let place: Vec<&str> = refusal.split(':').next().unwrap().split([' ', ',', '`']).collect();
        assert!(matches!(place[0], "step" | "end"), "the claim itself must be readable: {refusal}");
        *self.refusals.entry((*place.get(4).unwrap_or(&place[0])).to_owned()).or_default() += 1;
        place.get(1).map_or(certificate.lines().count() - 1, |number| number.parse().unwrap())
    }

    fn honest(&self, problem: &str, answer: &str) -> String {
        let certificate = self.engine.certify(&Claim::new(problem, answer)).unwrap();
        let verdict = presburger_check::Claim::new(problem, answer).check(certificate.as_bytes());
        assert!(verdict.is_ok(), "{verdict:?}\n{problem}\n{answer}");
        certificate
    }

    fn forge_around(&mut self, problem: &Tree) {
        let (text, parsed) = (script(problem), Formula::from_smtlib(&script(problem)).unwrap());
        let answer = self.engine.eliminate_quantifiers(&parsed).unwrap().to_smtlib().unwrap();
        let (certificate, answer) = (self.honest(&text, &answer), Tree::parse(&answer));
        assert!(!differ(problem, &answer), "{problem}");
        for kind in 0..5 {
            let (mut other_problem, mut other_answer) = (problem.clone(), answer.clone());
            match kind {
                0 => other_answer = apply("not", [other_answer]),
                1 | 2 => other_answer.change(&mut self.random, None),
                _ => other_problem.change(&mut self.random, None),
            }
            if differ(&other_problem, &other_answer) {
                self.false_claims += 1;
                self.offer(&script(&other_problem), &other_answer.to_string(), &certificate);
                self.forge_proof(&other_problem, &other_answer.to_string());
            }
        }
        self.forge_verdicts(problem, &parsed);
    }

    fn forge_verdicts(&mut self, problem: &Tree, parsed: &Formula) {
        let model = |values: [String; 3]| {
            let [x, y, p] = values;
            format!("sat ((define-fun x () Int {x}) (define-fun y () Int {y}) (define-fun p () Bool {p}))")
        };
        let verdict = match self.engine.satisfy(parsed).unwrap() {
            Some(found) => format!("sat {}", found.to_smtlib().unwrap()),
            None => "unsat".to_owned(),
        };
        let (text, mut lies) = (script(problem), Vec::new());
        let certificate = self.honest(&text, &verdict);
        if points().any(|mut point| problem.value(&mut point) == 1) {
            lies.push("unsat".to_owned());
        }
        if let Some(point) = points().find(|point| problem.value(&mut point.clone()) == 0) {
            lies.push(model([point[0].1.to_string(), point[1].1.to_string(), (point[2].1 == 1).to_string()]));
        }
        for lie in lies {
            self.false_claims += 1;
            assert_eq!(self.engine.certify(&Claim::new(&text, &lie)).unwrap_err().kind(), ErrorKind::Refuted);
            self.offer(&text, &lie, &certificate);
        }
    }

    fn forge_proof(&mut self, problem: &Tree, answer: &str) {
        let text = script(problem);
        let right = self.engine.eliminate_quantifiers(&Formula::from_smtlib(&text).unwrap()).unwrap();
        // `(or … (and …))` is a node of its own, which nothing else in the claim shares.
        let agreement = format!("(or (= {} {answer}) (and (> x 99) (< x 99)))", right.to_smtlib().unwrap());
        let certificate = self.engine.certify(&Claim::new(&text, answer).assuming(agreement)).unwrap();
        let mut lines: Vec<Vec<String>> =
            certificate.lines().map(|line| line.split(' ').map(str::to_owned).collect()).collect();
        let goals = lines[lines.len() - 1][1..].iter().map(|goal| &lines[goal.parse::<usize>().unwrap()]);
        let goals: Vec<Vec<String>> =
            goals.map(|goal| goal[2..].split(|word| word == "by").next().unwrap().into()).collect();
        // The negated assumption is the one literal that both goals have. It becomes `false`.
        let Some(literal) = goals[0].iter().find(|literal| goals[1].contains(literal)) else { return };
        let number = literal.trim_start_matches('-');
        let constant = if literal.starts_with('-') { "0" } else { "1" };
        lines[number.parse::<usize>().unwrap()] = [number, "le", constant].map(str::to_owned).into();

        let print =
            |lines: &[Vec<String>]| lines.iter().map(|line| line.join(" ") + "\n").collect::<String>();
        let mut reached = self.offer(&text, answer, &print(&lines));
        for _ in 0..CHANGES {
            let mut changed = lines.clone();
            let at = if self.random.bool() { reached } else { self.random.usize(1..=reached) };
            self.alter(&mut changed, at);
            let now = self.offer(&text, answer, &print(&changed));
            if now >= reached {
                (lines, reached) = (changed, now);
            }
        }
    }

    fn alter(&mut self, lines: &mut Vec<Vec<String>>, at: usize) {
        let random = &mut self.random;
        let earlier = random.usize(1..=at);
        let (other, line) = (lines[earlier].clone(), &mut lines[at]);
        let place = random.usize(1..line.len());
        match random.usize(..9) {
            0 if line[0] != "end" => drop(lines.remove(at)),
            // The step is dropped, and a copy of an earlier one keeps the numbers right.
            1 if line[0] != "end" => drop(line.splice(1.., other[1..].to_vec())),
            2 => line[1] = RULES[random.usize(..RULES.len())].to_owned(),
            3 if place > 1 => drop(line.remove(place)),
            4 => line.insert(place + 1, format!("{}{earlier}", ["", "-"][random.usize(..2)])),
            // On a `var` step, these turn one variable into another, which may be bound or chosen.
            kind => {
                if let Ok(number) = line[place].parse::<i64>() {
                    line[place] = [-number, number + 1, number - 1, earlier as i64][kind % 4].to_string();
                }
            }
        }
    }
}

fn forge(at_least: usize) {
    let engine = Engine::new().work(100_000_000);
    let mut forger = Forger { random: Rng::with_seed(1), engine, refusals: BTreeMap::new(), false_claims: 0 };
    while forger.refusals.values().sum::<usize>() < at_least {
        let problem = formula(&mut forger.random, &["x", "y"], 3);
        forger.forge_around(&problem);
    }
    let total: usize = forger.refusals.values().sum();
    println!("{total} forgeries of {} false claims, refused at {:?}", forger.false_claims, forger.refusals);
    for rule in ["gate", "farkas", "resolve", "end"] {
        assert!(forger.refusals.contains_key(rule), "no forgery came to fail at `{rule}`");
    }
}

#[test]
fn no_forgery_is_accepted() {
    forge(400);
}

#[test]
#[ignore = "the long run"]
fn no_forgery_of_very_many_is_accepted() {
    forge(30_000);
}
