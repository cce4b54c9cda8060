//! Towers: each level uses the one below it twice, so the graph is small and the tree is exponential.
//!
//! A tower comes with its truth at a few points, which is worked out here without the engine.

use std::fmt::Write;

use fastrand::Rng;
use presburger::Model;

/// `x`, `y`, `p` and `q`.
type Point = (i128, i128, bool, bool);

pub const KINDS: u64 = 9;

pub struct Tower {
    /// Declares `x`, `y`, `p` and `q`, and defines the formula `top` and the term `peak`.
    pub definitions: String,
    points: Vec<Point>,
    /// The formula and the term of the highest level, at each point.
    values: Vec<(bool, i128)>,
}

impl Tower {
    /// The seed's remainder by `KINDS` picks the kind of level. The last kind mixes the others.
    pub fn new(seed: u64, height: usize) -> Tower {
        let mut rng = Rng::with_seed(seed);
        let points: Vec<Point> = (0..6)
            .map(|_| (rng.i128(-9..=9), rng.i128(-9..=9), rng.u8(0..4) > 0, rng.u8(0..4) > 0))
            .collect();
        let mut tower = Tower {
            definitions:
                "(declare-const x Int) (declare-const y Int) (declare-const p Bool) (declare-const q Bool)
                (define-fun f0 () Bool (< y 3)) (define-fun t0 () Int (+ x y))\n"
                    .to_owned(),
            values: points.iter().map(|&(x, y, ..)| (y < 3, x + y)).collect(),
            points,
        };
        for level in 1..=height {
            let kind = if seed % KINDS == KINDS - 1 { rng.u64(0..KINDS - 1) } else { seed % KINDS };
            tower.add_level(level, kind, rng.i128(2..=5));
        }
        let (f, t) = (format!("f{height}"), format!("t{height}"));
        writeln!(tower.definitions, "(define-fun top () Bool (and {f} (<= {t} 4)))").unwrap();
        writeln!(tower.definitions, "(define-fun peak () Int (ite {f} {t} (- {t})))").unwrap();
        tower.values.iter_mut().for_each(|(f, t)| (*f, *t) = (*f && *t <= 4, if *f { *t } else { -*t }));
        tower
    }

    fn add_level(&mut self, level: usize, kind: u64, c: i128) {
        type Step = fn(bool, i128, Point, i128) -> (bool, i128);
        let (formula, term, step): (&str, &str, Step) = match kind {
            0 => ("(and (and F p) (and F q))", "T", |f, t, (.., p, q), _| (f && p && q, t)),
            1 => ("(or (and F p) (and F (< x C)))", "T", |f, t, (x, _, p, _), c| (f && (p || x < c), t)),
            2 => ("F", "(+ (div T C) (mod T 7))", |f, t, _, c| (f, t.div_euclid(c) + t.rem_euclid(7))),
            3 => ("F", "(ite (< T C) (+ T 1) (- T y))", |f, t, (_, y, ..), c| {
                (f, if t < c { t + 1 } else { t - y })
            }),
            4 => ("(ite (< x C) (or F p) (xor F q))", "T", |f, t, (x, _, p, q), c| {
                (if x < c { f || p } else { f != q }, t)
            }),
            5 => ("(= (or F (< T C)) (or F q))", "(ite F T (+ T 1))", |f, t, (.., q), c| {
                ((f || t < c) == (f || q), t + i128::from(!f))
            }),
            6 => ("F", "(- (div (+ T x) C) (div (- y T) 3))", |f, t, (x, y, ..), c| {
                (f, (t + x).div_euclid(c) - (y - t).div_euclid(3))
            }),
            _ => (
                "(exists ((k Int)) (or (and F (= x (* C k))) (and F (< y k 0))))",
                "T",
                |f, t, (x, y, ..), c| (f && (x % c == 0 || y < -1), t),
            ),
        };
        let fill = |text: &str| {
            let below = level - 1;
            text.replace('F', &format!("f{below}"))
                .replace('T', &format!("t{below}"))
                .replace('C', &c.to_string())
        };
        let (formula, term) = (fill(formula), fill(term));
        writeln!(
            self.definitions,
            "(define-fun f{level} () Bool {formula}) (define-fun t{level} () Int {term})"
        )
        .unwrap();
        for (value, &point) in self.values.iter_mut().zip(&self.points) {
            *value = step(value.0, value.1, point, c);
        }
    }

    /// Each point, with the values of `top` and `peak` there.
    pub fn samples(&self) -> impl Iterator<Item = (Model, bool, i128)> {
        self.points.iter().zip(&self.values).map(|(&(x, y, p, q), &(top, peak))| {
            let mut model = Model::from_iter([("x", x), ("y", y)]);
            model.extend([("p", p), ("q", q)]);
            (model, top, peak)
        })
    }
}
