//! Abstractions: against enumeration, and against answers that are known.

use fastrand::Rng;
use presburger::{Domain, Engine, ErrorKind, Formula, Integer, Term, is_valid};

use crate::constraints::{Constraint, Test, Union, dot, holds_at, points, sum_text};
use crate::{assert_means, formula, seeds};

const NAMES: [&str; 3] = ["x", "y", "z"];
const REACH: i64 = 3;

/// A formula over the first names within the box, in which the last name is bound, and its solutions.
fn random_set(seed: u64, shown: usize) -> (Formula, Vec<Vec<i64>>) {
    let (mut rng, names) = (Rng::with_seed(seed), [&NAMES[..shown], &["k"]].concat());
    let constraint = |rng: &mut Rng| Constraint {
        coefficients: names.iter().map(|_| rng.i64(-3..=3)).collect(),
        constant: rng.i64(-4..=4),
        test: [
            Test::Zero,
            Test::Zero,
            Test::NonZero,
            Test::Divisible(4),
            Test::NonPositive,
            Test::NonPositive,
        ][rng.usize(0..6)],
    };
    let union =
        Union((0..rng.usize(1..=2)).map(|_| (0..3).map(|_| constraint(&mut rng)).collect()).collect());
    let within =
        Vec::from_iter(names.iter().map(|name| format!("-{REACH} <= {name} <= {REACH}"))).join(" and ");
    let mut solutions: Vec<Vec<i64>> = points(names.len(), REACH)
        .into_iter()
        .filter(|it| union.holds(it))
        .map(|it| it[..shown].to_vec())
        .collect();
    solutions.dedup();
    (formula(&format!("exists k. {within} and ({})", union.text(&names))), solutions)
}

fn greatest(direction: &[i64], solutions: &[Vec<i64>]) -> Option<i64> {
    solutions.iter().map(|point| dot(direction, point)).max()
}

/// The best bound in each direction.
fn bounds_text(directions: &[Vec<i64>], solutions: &[Vec<i64>]) -> String {
    let bound = |direction: &Vec<i64>| match greatest(direction, solutions) {
        Some(value) => format!("{} <= {value}", sum_text(direction, &NAMES)),
        None => "false".to_owned(),
    };
    Vec::from_iter(directions.iter().map(bound)).join(" and ")
}

#[test]
fn intervals_and_octagons_are_the_best_bounds_on_the_solutions() {
    for seed in seeds(20) {
        let (input, solutions) = random_set(seed, 3);
        for (domain, most_vars) in [(Domain::Intervals, 1), (Domain::Octagons, 2)] {
            let mut directions = points(3, 1);
            directions.retain(|direction| dot(direction, direction) <= most_vars);
            assert_means(
                &Engine::new().abstraction(domain, &input).unwrap(),
                &bounds_text(&directions, &solutions),
            );
        }
    }
}

/// The edges of a polygon in the box have normals within twice its reach.
#[test]
fn a_polygon_has_the_points_and_the_edges_of_the_convex_hull() {
    let gcd = |a: i64, b: i64| (1..=2 * REACH).rev().find(|divisor| a % divisor == 0 && b % divisor == 0);
    let mut normals = points(2, 2 * REACH);
    normals.retain(|normal| gcd(normal[0], normal[1]) == Some(1));
    for seed in seeds(30) {
        let (input, solutions) = random_set(seed, 2);
        let hull = Engine::new().abstraction(Domain::Polyhedra, &input).unwrap();
        for point in points(2, REACH + 1) {
            let is_inside =
                normals.iter().all(|normal| Some(dot(normal, &point)) <= greatest(normal, &solutions));
            assert_eq!(holds_at(&hull, &NAMES, &point), is_inside, "{input}\n{hull}\nat {point:?}");
        }
        let touching = |normal: &Vec<i64>| {
            let bound = greatest(normal, &solutions);
            solutions.iter().filter(|point| Some(dot(normal, point)) == bound).count()
        };
        if normals.iter().all(|normal| touching(normal) < solutions.len()) {
            assert_eq!(
                hull.size(),
                normals.iter().filter(|normal| touching(normal) > 1).count(),
                "{input}\n{hull}"
            );
        }
    }
}

#[test]
fn a_polytope_reaches_as_far_as_the_solutions_in_every_direction() {
    for seed in seeds(10) {
        let (input, solutions) = random_set(seed, 3);
        let hull = Engine::new().abstraction(Domain::Polyhedra, &input).unwrap();
        assert!(solutions.iter().all(|point| holds_at(&hull, &NAMES, point)), "{input}\n{hull}");
        assert!(is_valid(&hull.implies(formula(&bounds_text(&points(3, 2), &solutions)))), "{input}\n{hull}");
    }
}

/// The hull is the first solution plus every integer, or rational, combination of the differences.
#[test]
fn affine_and_congruence_hulls_are_spanned_by_the_solutions() {
    for seed in seeds(20) {
        let (input, solutions) = random_set(seed, 2);
        let [affine, lattice] =
            [Domain::Affine, Domain::Congruences].map(|it| Engine::new().abstraction(it, &input).unwrap());
        let Some(origin) = solutions.first() else {
            assert_eq!([affine.as_bool(), lattice.as_bool()], [Some(false); 2]);
            continue;
        };
        let from_origin = |point: &Vec<i64>| [point[0] - origin[0], point[1] - origin[1]];
        let moves: Vec<[i64; 2]> = solutions.iter().map(from_origin).collect();
        let mut reached = std::collections::BTreeSet::from([[0, 0]]);
        let mut pending = vec![[0, 0]];
        while let Some([x, y]) = pending.pop() {
            let neighbours = moves.iter().flat_map(|[a, b]| [[x + a, y + b], [x - a, y - b]]);
            pending.extend(
                neighbours.filter(|it| it[0].abs().max(it[1].abs()) <= 6 * REACH && reached.insert(*it)),
            );
        }
        let are_parallel = |[a, b]: [i64; 2], [c, d]: [i64; 2]| a * d == b * c;
        let line = moves.iter().copied().find(|it| *it != [0, 0]);
        for point in points(2, REACH + 1) {
            let offset = from_origin(&point);
            let is_spanned = line.map_or(offset == [0, 0], |line| {
                are_parallel(line, offset) || moves.iter().any(|&other| !are_parallel(line, other))
            });
            assert_eq!(holds_at(&affine, &NAMES, &point), is_spanned, "{input}\n{affine}");
            assert_eq!(holds_at(&lattice, &NAMES, &point), reached.contains(&offset), "{input}\n{lattice}");
        }
    }
}

/// The size tells a facet from an inequality that has the same integer points.
#[test]
fn an_unbounded_hull_is_closed_and_has_its_rays() {
    let sets = [
        ("(x = 0 and y = 1) or (x >= 0 and y = 0)", "x >= 0 and 0 <= y <= 1"),
        ("exists a, b. a >= 0 and b >= 0 and x = 1 + 3a + b and y = a + 4b", "x <= 3y + 1 and y <= 4x - 4"),
        ("y = x div 3", "3y <= x <= 3y + 2"),
        ("x >= 1 and 2y >= x and 5 | x", "x >= 5 and 2y >= x and 5y >= 2x + 5"),
        ("y = abs(x) and z != 0", "y >= x and y >= -x"),
        ("x < y or x > y + 1000", "true"),
        ("forall k. k > x -> 2k > y", "y <= 2x + 1"),
        ("p and x = 4", "x = 4"),
        ("2x = 2y + 1", "false"),
    ];
    for (text, expected) in sets {
        let hull = Engine::new().verify(true).abstraction(Domain::Polyhedra, &formula(text)).unwrap();
        assert_means(&hull, expected);
        assert_eq!(hull.size(), formula(expected).size(), "{hull}");
    }
}

#[test]
fn an_octagon_has_only_the_relations_that_the_rest_does_not_imply() {
    let best = |text| Engine::new().verify(true).abstraction(Domain::Octagons, &formula(text)).unwrap();
    assert_eq!(best("0 <= x <= 3 and 2 <= y <= 5").size(), 4);
    assert_eq!(best("a = b and b = c and c = d and d < e").size(), 4);
    assert_means(&best("x >= 0 and y = 2x"), "0 <= x <= y");
}

#[test]
fn many_variables_do_not_mean_many_vertices_or_many_optima() {
    let all = |count, part: fn(usize) -> String| Vec::from_iter((0..count).map(part)).join(" and ");
    let (engine, cube) = (Engine::new().work(3_000_000), all(30, |at| format!("0 <= x{at} <= 5")));
    assert_means(&engine.abstraction(Domain::Polyhedra, &formula(&cube)).unwrap(), &cube);
    let chain = all(12, |at| format!("0 <= x{at} < x{}", at + 1));
    let octagon = engine.abstraction(Domain::Octagons, &formula(&chain)).unwrap();
    assert_means(&octagon, &chain);
    assert_eq!(octagon.size(), 13 + 12);
}

/// Each of the 2²⁰ choices is a convex piece.
#[test]
fn a_sum_of_choices_is_not_climbed_piece_by_piece() {
    let summands = (0..20).map(|bit| format!("(if p{bit} then {} else 0)", 1 << bit));
    let input = formula(&format!("x = {}", Vec::from_iter(summands).join(" + ")));
    for domain in [Domain::Intervals, Domain::Polyhedra] {
        assert_means(
            &Engine::new().work(20_000_000).abstraction(domain, &input).unwrap(),
            "0 <= x < 1048576",
        );
    }
}

#[test]
fn templates_and_bounds_take_any_term() {
    let input = formula("exists k. 0 <= k <= 5 and x = 6k + 1 and y >= x");
    for engine in [Engine::new(), Engine::new().verify(true)] {
        let templates = ["x mod 4", "y - x", "min(x, y)", "w"].map(|text| text.parse::<Term>().unwrap());
        let best = engine.template_abstraction(templates.clone(), &input).unwrap();
        assert_means(&best, "x mod 4 >= 1 and y >= x and 1 <= min(x, y) <= 31");
        let expected = [[Some(1), Some(3)], [Some(0), None], [Some(1), Some(31)], [None, None]];
        for (term, expected) in templates.into_iter().zip(expected) {
            let bounds = engine.bounds(term.clone(), &input).unwrap().unwrap();
            assert_eq!(
                [bounds.lower().cloned(), bounds.upper().cloned()],
                expected.map(|it| it.map(Integer::from))
            );
            assert_eq!(engine.bounds(term, &formula("x < 0 and x > 0")).unwrap(), None);
        }
    }
}

#[test]
fn widening_keeps_what_is_stable_however_it_is_spelt() {
    let cases = [
        ("0 <= i <= 1", "0 <= i <= 2", "i >= 0"),
        ("x = 0 and y = 0", "0 <= y <= x <= 1", "0 <= y <= x"),
        ("x = 0 and 0 <= y <= 2", "0 <= x <= 1 and x <= y <= x + 2", "x >= 0 and x <= y <= x + 2"),
        // The redundant `x + y <= 10` must not let the newer bounds in.
        (
            "0 <= x <= 1 and 0 <= y <= 1 and x + y <= 10",
            "0 <= x <= 20 and 0 <= y <= 1",
            "x >= 0 and 0 <= y <= 1",
        ),
        ("p and q and i = 1", "p and 1 <= i <= 5 and i mod 4 = 1", "p and i >= 1 and i mod 4 = 1"),
        ("false", "0 <= i <= 2", "0 <= i <= 2"),
        ("0 <= i <= 2", "1 <= i <= 3", "i >= 0"),
    ];
    for (older, newer, expected) in cases {
        assert_means(
            &Engine::new().verify(true).widening(&formula(older), &formula(newer)).unwrap(),
            expected,
        );
    }
    let error = Engine::new().widening(&formula("x = 0"), &formula("x = 0 or x = 2")).unwrap_err();
    assert!(error.to_string().contains("newer"), "{error}");
}

/// The points `(k, k²)` bring a new facet each, for ever.
#[test]
fn a_sequence_of_widenings_becomes_stable() {
    let (engine, mut invariant, mut changes) = (Engine::new(), Formula::constant(false), 0);
    for k in 0..12 {
        let joined = &invariant | formula(&format!("x = {k} and y = {}", k * k));
        let widened =
            engine.widening(&invariant, &engine.abstraction(Domain::Polyhedra, &joined).unwrap()).unwrap();
        assert!(is_valid(&joined.implies(&widened)));
        changes += usize::from(!presburger::equivalent(&widened, &invariant));
        invariant = widened;
    }
    assert!(changes <= 4, "{changes} changes, to {invariant}");
}

/// The hull of the 2n points `±eᵢ` has 2ⁿ facets.
#[test]
fn a_hull_that_is_too_large_keeps_the_limits() {
    let corner = |at| {
        Vec::from_iter((0..24).map(|var| format!("abs(x{var}) = {}", u8::from(var == at)))).join(" and ")
    };
    let input = formula(&Vec::from_iter((0..24).map(corner)).join(" or "));
    assert_eq!(
        Engine::new().work(1_000_000).abstraction(Domain::Polyhedra, &input).unwrap_err().kind(),
        ErrorKind::Work
    );
}
