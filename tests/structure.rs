//! The shape of the source and of the build: layers depend one way, and a dependent crate gets no surprise.

#[expect(dead_code, reason = "only Cargo calls its `main`")]
#[path = "../build.rs"]
mod build;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. A layer may use those in earlier rows.
const LAYERS: [&[&str]; 12] = [
    &["number", "tuning"],
    &["logic"],
    &["linear", "syntax"],
    &["solve"],
    &["simplify"],
    &["eliminate"],
    &["analysis"],
    &["count"],
    &["certify"],
    &["pipeline"],
    &["api"],
    &["script"],
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.file_stem().is_some_and(|name| name != "tests"));
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// Each module of the library with each path that it names through `crate` or `super`, outside its tests.
fn imports() -> Vec<(Vec<String>, Vec<String>)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut imports = Vec::new();
    for path in LAYERS.concat().into_iter().flat_map(|layer| sources(&root.join(layer))) {
        let relative = path.strip_prefix(&root).unwrap().with_extension("");
        let module: Vec<String> = relative
            .iter()
            .map(|part| part.to_str().unwrap().to_owned())
            .filter(|part| part != "mod")
            .collect();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
        for word in lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c))) {
            let parts: Vec<String> = word.split("::").map(str::to_owned).collect();
            let ups = parts.iter().take_while(|part| *part == "super").count();
            if parts[0] == "crate" && parts.len() > 1 {
                imports.push((module.clone(), parts[1..].to_vec()));
            } else if ups > 0 && parts.len() > ups {
                imports.push((module.clone(), [&module[..module.len() - ups], &parts[ups..]].concat()));
            }
        }
    }
    assert!(imports.len() > 500, "the scan has missed the imports");
    imports
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let row = |layer: &str| LAYERS.iter().position(|row| row.contains(&layer));
    let mut upward = imports();
    upward.retain(|(from, to)| from[0] != to[0] && row(&to[0]) >= row(&from[0]));
    assert!(upward.is_empty(), "{upward:?}");
}

#[test]
fn no_two_folders_of_a_layer_use_each_other() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut edges = BTreeSet::new();
    for (from, to) in imports() {
        let common = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        if common < from.len().min(to.len()) {
            edges.insert([&from, &to].map(|path| path[..=common].join("/")));
        }
    }
    let is_circle = |[a, b]: &&[String; 2]| root.join(a).is_dir() && edges.contains(&[b.clone(), a.clone()]);
    let circles: Vec<_> = edges.iter().filter(is_circle).collect();
    assert!(circles.is_empty(), "{circles:?}");
}

/// The engine depends on `quanta` only to give egg a clock that needs no calibration. That does nothing
/// if egg's `quanta` is another.
#[test]
fn egg_reads_the_clock_that_it_is_given() {
    let lock = include_str!("../Cargo.lock").replace('\r', "");
    let package = |name: &str| -> Vec<&str> {
        lock.split("[[package]]\n")
            .filter(|entry| entry.starts_with(&format!("name = \"{name}\"\n")))
            .collect()
    };
    assert_eq!(package("quanta").len(), 1);
    assert!(package("egg")[0].contains("\"quanta\""));
}

#[test]
fn the_build_script_acts_only_for_this_package() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build-script");
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let settings = |is_primary: bool| {
        let folder = &folder;
        move |name: &str| match name {
            "CARGO_PRIMARY_PACKAGE" => is_primary.then(|| "1".to_owned()),
            "CARGO_FEATURE_CLI" => Some("1".to_owned()),
            "PROFILE" => Some("release".to_owned()),
            "TARGET" | "HOST" => Some("x86_64-unknown-linux-gnu".to_owned()),
            "OUT_DIR" => Some(folder.display().to_string()),
            "RUSTC" => Some("no-such-compiler".to_owned()),
            _ => None,
        }
    };
    assert!(build::link_arguments(settings(false)).is_empty());
    assert_eq!(folder.read_dir().unwrap().count(), 0);
    // Here it does try, and a trial that fails changes nothing.
    assert!(build::link_arguments(settings(true)).is_empty());
    assert!(folder.join("trial.rs").exists());
}
