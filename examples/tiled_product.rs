//! Dataflow and cache use of a tiled matrix product, for every size `n` at once.
//!
//! ```text
//! for ti, tj, tk { for i, j, k in tile (ti, tj, tk), below n { c[i][j] += a[i][k] * b[k][j] } }
//! ```
//!
//! The last write before a read is a lexicographic maximum, and the cache lines of a tile are a count.

use presburger::{Cardinality, Count, Engine, Error, Formula, Model};

const TILE: i64 = 32;
/// Elements in a cache line.
const LINE: i64 = 8;
/// Elements from one row of a matrix to the next: with each row at the start of a line, and without.
const ALIGNED: i64 = 1024;
const SKEWED: i64 = 1004;

/// The loop counters, outermost first.
const COUNTERS: [&str; 6] = ["ti", "tj", "tk", "i", "j", "k"];

/// That the counters, each followed by `mark`, are those of an iteration.
fn iteration(mark: &str) -> Result<Formula, Error> {
    let within_tile = |index: &str| {
        format!(
            "0 <= {index}{mark} < n and {TILE}*t{index}{mark} <= {index}{mark} < {TILE}*t{index}{mark} + {TILE}"
        )
    };
    ["i", "j", "k"].map(within_tile).join(" and ").parse()
}

/// That the primed iteration runs before the unprimed one.
fn is_earlier() -> Result<Formula, Error> {
    let compare = |inner: String, counter: &&str| {
        format!("{counter}' < {counter} or ({counter}' = {counter} and ({inner}))")
    };
    COUNTERS.iter().rev().fold("false".to_owned(), compare).parse()
}

fn main() -> Result<(), Error> {
    let engine = Engine::new();

    let same_element: Formula = "i' = i and j' = j".parse()?;
    let writes = Formula::all([iteration("")?, iteration("'")?, is_earlier()?, same_element]);
    let last = engine.lexmax(COUNTERS.map(|counter| format!("{counter}'")), &writes)?;
    println!("The read of c[i][j] sees the write of the iteration");
    last.iter().for_each(|(counter, value)| println!("    {counter} = {value}"));
    let reads = iteration("")?;
    let is_first = engine.simplify_assuming(&!last.domain(), &reads)?;
    println!("or the initial value if {is_first}.\n");
    assert!(engine.equivalent(&(&reads & &is_first), &(&reads & &"k = 0".parse::<Formula>()?))?);

    let work = engine.count(COUNTERS, &reads)?;
    println!("Multiplications:\n{work}\n");
    assert_eq!(work.evaluate(&Model::from_iter([("n", 1000)]))?, Cardinality::Finite(1_000_000_000.into()));

    // Where each row starts with a line, a line is a row and a place in it. Otherwise it takes the address.
    let aligned = touched(&engine, &["row", "line"], &format!("row = i and line = k div {LINE}"))?;
    let skewed =
        touched(&engine, &["line"], &format!("n <= {SKEWED} and line = ({SKEWED}*i + k) div {LINE}"))?;
    println!("Cache lines of `a` that the tile (ti, tk) touches, with rows {ALIGNED} apart:\n{aligned}\n");
    for (ti, tk) in [(0, 0), (3, 31), (31, 31)] {
        let point = Model::from_iter([("n", 1000), ("ti", ti), ("tk", tk)]);
        let found = [aligned.evaluate(&point)?, skewed.evaluate(&point)?];
        println!("    {point}: {}, or {} with rows {SKEWED} apart", found[0], found[1]);
        assert_eq!(
            found,
            [ALIGNED, SKEWED].map(|pitch| Cardinality::Finite(simulate(pitch, 1000, ti, tk).into()))
        );
    }
    Ok(())
}

/// How many values `place` takes in a tile, if `access` gives the place of `a[i][k]`.
fn touched(engine: &Engine, place: &[&str], access: &str) -> Result<Count, Error> {
    let accesses = iteration("")? & access.parse::<Formula>()?;
    engine.count(place, &Formula::exists(["tj", "i", "j", "k"], accesses))
}

/// The number of cache lines, by running one tile.
fn simulate(pitch: i64, n: i64, ti: i64, tk: i64) -> usize {
    let indices = |tile: i64| TILE * tile..n.min(TILE * tile + TILE);
    let lines = indices(ti).flat_map(|i| indices(tk).map(move |k| (pitch * i + k) / LINE));
    lines.collect::<std::collections::BTreeSet<_>>().len()
}
