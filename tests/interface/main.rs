//! Tests of everything between the user and the engine, through the public interface alone.

mod additions;
mod building;
#[cfg(feature = "cli")]
mod clients;
#[cfg(feature = "cli")]
mod command;
mod limits;
#[cfg(all(feature = "cli", unix))]
mod manual;
mod printing;
mod reading;
#[path = "../common/round_trip.rs"]
mod round_trip;
mod scripts;
mod solver;
mod surface;

use presburger::Formula;

fn formula(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn assert_means(actual: &Formula, expected: &str) {
    assert!(presburger::equivalent(actual, &formula(expected)), "{actual}\nis not\n{expected}");
}

fn snapshot(name: &str, text: &str) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}
