//! Seeded index terms as a compiler makes them: chains of reshapes, tilings and transposes, unsimplified.
//!
//! An element's position is a list of *digits*, each with a size. An axis is a run of digits. A reshape
//! regroups them, a transpose reorders the groups, and a tiling does both. Since the generator knows which digit
//! of which input lands where, it knows the plain form of each resulting index.

use std::rc::Rc;

use fastrand::Rng;

const SIZES: [i64; 12] = [2, 2, 3, 3, 4, 4, 5, 6, 7, 8, 16, 32];

#[derive(Debug)]
pub enum Index {
    Var(usize),
    Sum(Vec<(i64, Rc<Index>)>),
    Div(Rc<Index>, i64),
    Mod(Rc<Index>, i64),
}

impl Index {
    pub fn infix(&self) -> String {
        match self {
            Index::Var(at) => format!("i{at}"),
            Index::Sum(summands) => {
                let texts: Vec<String> =
                    summands.iter().map(|(by, own)| format!("{by}*{}", own.infix())).collect();
                format!("({})", texts.join(" + "))
            }
            Index::Div(dividend, divisor) => format!("({} div {divisor})", dividend.infix()),
            Index::Mod(dividend, divisor) => format!("({} mod {divisor})", dividend.infix()),
        }
    }
}

/// A term in the variables `i0`, `i1`, ..., which range from 0 to below their extents.
pub struct Case {
    pub extents: Vec<i64>,
    pub term: Rc<Index>,
    /// An equal term as a person would write it.
    pub plain: Rc<Index>,
}

impl Case {
    pub fn assumption(&self) -> String {
        let bounds = self.extents.iter().enumerate().map(|(at, extent)| format!("0 <= i{at} < {extent}"));
        bounds.collect::<Vec<_>>().join(" and ")
    }

    /// Three in four keep the digits whole. The others reshape across them, and their plain form is the term.
    pub fn new(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let sizes: Vec<i64> = (0..rng.usize(2..=5)).map(|_| SIZES[rng.usize(..SIZES.len())]).collect();
        let mut digits = Vec::new();
        let mut axes = Vec::new();
        for (var, run) in runs(rng, sizes.len()).into_iter().enumerate() {
            let below = |at: usize| sizes[at + 1..run.end].iter().product();
            digits.extend(run.clone().map(|at| Digit { var, below: below(at), size: sizes[at] }));
            axes.push(Axis { digits: digits[run].to_vec(), index: Rc::new(Index::Var(var)) });
        }
        let extents: Vec<i64> = axes.iter().map(Axis::extent).collect();
        let is_aligned = seed % 4 != 3;
        for step in 0..rng.usize(1..=3) {
            if step > 0 || rng.bool() {
                rng.shuffle(&mut axes);
            }
            let whole = flattened(&axes);
            let mut digits = whole.digits.clone();
            if !is_aligned {
                rng.shuffle(&mut digits);
            }
            axes = runs(rng, digits.len()).into_iter().map(|run| slice(&whole.index, &digits, run)).collect();
        }
        rng.shuffle(&mut axes);
        let result = if rng.u8(..3) == 0 { flattened(&axes) } else { axes.swap_remove(0) };
        let plain = if is_aligned { plain_form(&result.digits, &extents) } else { Rc::clone(&result.index) };
        Case { extents, term: result.index, plain }
    }
}

/// `(i<var> div below) mod size`
#[derive(Clone, Copy)]
struct Digit {
    var: usize,
    below: i64,
    size: i64,
}

struct Axis {
    /// The most significant first.
    digits: Vec<Digit>,
    index: Rc<Index>,
}

impl Axis {
    fn extent(&self) -> i64 {
        extent(&self.digits)
    }
}

fn extent(digits: &[Digit]) -> i64 {
    digits.iter().map(|digit| digit.size).product()
}

/// Cuts `0..count` into runs.
fn runs(rng: &mut Rng, count: usize) -> Vec<std::ops::Range<usize>> {
    let cuts: Vec<usize> = (0..=count).filter(|&at| at == 0 || at == count || rng.bool()).collect();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The offset in row-major order.
fn flattened(axes: &[Axis]) -> Axis {
    let stride = |at: usize| axes[at + 1..].iter().map(Axis::extent).product();
    let summands = axes.iter().enumerate().map(|(at, axis)| (stride(at), Rc::clone(&axis.index)));
    Axis {
        digits: axes.iter().flat_map(|axis| axis.digits.clone()).collect(),
        index: Rc::new(Index::Sum(summands.collect())),
    }
}

fn slice(offset: &Rc<Index>, digits: &[Digit], run: std::ops::Range<usize>) -> Axis {
    let index =
        field(Rc::clone(offset), extent(&digits[run.end..]), extent(&digits[run.clone()]), extent(digits));
    Axis { digits: digits[run].to_vec(), index }
}

/// `(index div below) mod size` for an index below `limit`, without a step that does nothing.
fn field(index: Rc<Index>, below: i64, size: i64, limit: i64) -> Rc<Index> {
    let quotient = if below == 1 { index } else { Rc::new(Index::Div(index, below)) };
    if below * size == limit { quotient } else { Rc::new(Index::Mod(quotient, size)) }
}

/// One field for each run of digits that are neighbours in their variable too.
fn plain_form(digits: &[Digit], extents: &[i64]) -> Rc<Index> {
    let mut stride = extent(digits);
    let neighbours = digits.chunk_by(|high, low| high.var == low.var && high.below == low.below * low.size);
    let summands = neighbours.map(|run| {
        let Digit { var, below, .. } = run[run.len() - 1];
        stride /= extent(run);
        (stride, field(Rc::new(Index::Var(var)), below, extent(run), extents[var]))
    });
    Rc::new(Index::Sum(summands.collect()))
}
