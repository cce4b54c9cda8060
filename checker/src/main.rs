//! The `presburger-check` command: one line and exit code 0, or the reason and exit code 1.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use presburger_check::{Claim, Verdict};

const USAGE: &str = "\
Usage: presburger-check PROBLEM ANSWER CERT [--var X]... [--assume TERM]...

Checks that ANSWER, a term or the output of `presburger check`, is right for the SMT-LIB script PROBLEM.

  --var X        The answer is for the problem with the constant X quantified existentially
  --assume TERM  The answer needs to be right only where this SMT-LIB term holds

Exit codes: 0 proved, 1 not proved, 2 bad usage.";

/// The length of a problem or an answer. A certificate is read as a stream, and may be longer.
const MOST_BYTES: u64 = 1 << 28;

#[derive(Default)]
struct Arguments {
    files: Vec<PathBuf>,
    eliminated: Vec<String>,
    assumptions: Vec<String>,
}

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    let outcome = match &words[..] {
        [word] if word == "--help" || word == "-h" => Ok(USAGE.to_owned()),
        [word] if word == "--version" || word == "-V" => {
            Ok(format!("presburger-check {}", env!("CARGO_PKG_VERSION")))
        }
        _ => match Arguments::read(words) {
            Some(arguments) => arguments.check().map_err(|why| (format!("refused: {why}"), 1)),
            None => Err((USAGE.to_owned(), 2)),
        },
    };
    // The exit code says it all, so a closed stream is no reason to change it.
    match outcome {
        Ok(line) => {
            _ = writeln!(io::stdout(), "{line}");
            ExitCode::SUCCESS
        }
        Err((line, code)) => {
            _ = writeln!(io::stderr(), "{line}");
            ExitCode::from(code)
        }
    }
}

impl Arguments {
    fn read(words: Vec<OsString>) -> Option<Arguments> {
        let (mut arguments, mut words) = (Arguments::default(), words.into_iter());
        while let Some(word) = words.next() {
            let Some(option) = word.to_str().filter(|word| word.starts_with("--")) else {
                arguments.files.push(word.into());
                continue;
            };
            let (flag, value) = match option.split_once('=') {
                Some((flag, value)) => (flag, value.to_owned()),
                None => (option, words.next()?.into_string().ok()?),
            };
            match flag {
                "--var" => arguments.eliminated.push(value),
                "--assume" => arguments.assumptions.push(value),
                _ => return None,
            }
        }
        (arguments.files.len() == 3).then_some(arguments)
    }

    fn check(&self) -> Result<String, String> {
        let (problem, answer) = (read(&self.files[0])?, read(&self.files[1])?);
        let certificate = File::open(&self.files[2]).map_err(|error| unreadable(&self.files[2], error))?;
        let claim = Claim::new(&problem, &answer);
        let claim = self.eliminated.iter().fold(claim, |claim, name| claim.eliminating(name));
        let claim = self.assumptions.iter().fold(claim, |claim, term| claim.assuming(term));
        let verdict = claim.check(BufReader::new(certificate)).map_err(|refusal| refusal.to_string())?;
        Ok(self.describe(verdict))
    }

    fn describe(&self, verdict: Verdict) -> String {
        let mut line = format!("proved: {verdict}");
        if !self.eliminated.is_empty() {
            line += &format!(", with {} eliminated", self.eliminated.join(", "));
        }
        if !self.assumptions.is_empty() {
            line += ", where the assumptions hold";
        }
        line
    }
}

fn read(path: &Path) -> Result<String, String> {
    let mut text = String::new();
    let length = File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_string(&mut text));
    match length.map_err(|error| unreadable(path, error))? as u64 {
        MOST_BYTES => Err(unreadable(path, "it is too long")),
        _ => Ok(text),
    }
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> String {
    format!("cannot read {}: {why}", path.display())
}
