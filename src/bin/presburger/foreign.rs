//! Translates the start-up flags of z3 and cvc5, so that a client need only change the program's path.

use std::ffi::OsString;
use std::path::Path;

use clap::Subcommand;

use crate::arguments::Command;

/// Flags that say that SMT-LIB is to come.
const DIALOGUE: [&str; 8] =
    ["-in", "-smt2", "--smt2", "-i", "--incremental", "--interactive", "--no-interactive", "--lang"];

/// Flags that ask for what is always so.
const IGNORED: [&str; 9] = [
    "-q",
    "--quiet",
    "-nw",
    "--produce-models",
    "--produce-unsat-cores",
    "--produce-unsat-assumptions",
    "--produce-assertions",
    "--produce-interpolants",
    "--produce-assignments",
];

/// Flags with a number: their prefix, ours, and the number's factor. Zero means no limit.
const LIMITS: [(&str, &str, f64); 6] = [
    ("-T:", "--total-timeout", 1.0),
    ("-t:", "--timeout", 0.001),
    ("-memory:", "--memory", 1.0),
    ("memory_max_size=", "--memory", 1.0),
    ("--tlimit=", "--total-timeout", 0.001),
    ("--tlimit-per=", "--timeout", 0.001),
];

/// Flags that we have under another name.
const RENAMED: [(&str, &str); 4] = [
    ("-version", "--version"),
    ("-st", "--stats"),
    ("-model", "--set=dump_models=true"),
    ("--print-success", "--set=print-success=true"),
];

/// The arguments with the foreign flags replaced. Those of a subcommand stay as they are.
pub fn translate(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments = arguments.peekable();
    let mut translated = Vec::from_iter(arguments.next());
    if arguments.peek().and_then(|first| first.to_str()).is_some_and(Command::has_subcommand) {
        translated.extend(arguments);
        return translated;
    }
    let mut is_dialogue = false;
    while let Some(argument) = arguments.next() {
        let flag = argument.to_str().unwrap_or_default();
        if flag == "--lang" {
            arguments.next_if(|language| language.to_string_lossy().starts_with("smt"));
        }
        if DIALOGUE.contains(&flag) || flag == "--in" || flag.starts_with("--lang=smt") {
            is_dialogue = true;
        } else if let Some((_, ours)) = RENAMED.iter().find(|renamed| renamed.0 == flag) {
            translated.push(ours.into());
        } else if let Some(file) = flag.strip_prefix("-file:") {
            translated.push(file.into());
        } else if let Some((ours, amount)) = limit(flag) {
            translated.extend((amount > 0.0).then(|| format!("{ours}={amount}").into()));
        } else if is_parameter(flag) && translated.last().is_none_or(|last| last != "--set") {
            translated.push(format!("--set={flag}").into());
        } else if !IGNORED.contains(&flag) && !flag.starts_with("-v:") {
            translated.push(argument);
        }
    }
    if is_dialogue {
        translated.insert(1, "--in".into());
    }
    translated
}

/// z3's `smt.random_seed=42`, unless a file has that name.
fn is_parameter(word: &str) -> bool {
    let is_name = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|character| character.is_ascii_alphanumeric() || "._-".contains(character))
    };
    word.split_once('=').is_some_and(|(name, _)| is_name(name)) && !Path::new(word).exists()
}

fn limit(flag: &str) -> Option<(&'static str, f64)> {
    LIMITS.iter().find_map(|(prefix, ours, factor)| {
        Some((*ours, f64::from(flag.strip_prefix(prefix)?.parse::<u32>().ok()?) * factor))
    })
}
