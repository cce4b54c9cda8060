//! The flag `--certificate`: after the answer is printed, a proof of it is written to a file.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use presburger::{Claim, ErrorKind, Formula, Syntax};

use crate::failure::{Failure, tell};
use crate::job::Job;

#[derive(Args, Debug, Default)]
pub struct Certify {
    /// Write a proof of the answer to this file, for presburger-check
    #[arg(long, value_name = "CERT")]
    certificate: Option<PathBuf>,
}

impl Certify {
    /// Refuses what no certificate could be made for, before any work is done.
    pub fn request(
        &self,
        job: &mut Job,
        eliminated: &[String],
        assumptions: &[String],
    ) -> Result<(), Failure> {
        let Some(path) = self.certificate.clone() else { return Ok(()) };
        let vars = job.formula.free_vars();
        let is_term =
            |text: &String| job.from == Syntax::SmtLib && Formula::from_smtlib_term(text, &vars).is_ok();
        let obstacle = if job.term.is_some() {
            Some("is for formulas, and the input is an integer term")
        } else if job.to != Syntax::SmtLib {
            Some("needs the answer in SMT-LIB, which the checker reads; add --to smtlib")
        } else if !assumptions.iter().all(is_term) {
            Some("needs an SMT-LIB input for --assume, and each assumption as an SMT-LIB term")
        } else {
            None
        };
        if let Some(obstacle) = obstacle {
            return Err(Failure::Input(format!("--certificate {obstacle}")));
        }
        let (eliminated, assumptions) = (eliminated.to_vec(), assumptions.to_vec());
        job.epilogue = Some(Box::new(move |job, answer| {
            // An earlier certificate must not pass for that of this answer.
            write(&path, "")?;
            if job.answer.is_some() && matches!(answer, "sat" | "unsat") {
                return Err(Failure::Uncertified(format!(
                    "the checker would take the constant `{answer}` for a verdict"
                )));
            }
            let claim = Claim::new(problem(job, &path)?, answer);
            let claim = eliminated.iter().fold(claim, Claim::eliminating);
            match job.engine.certify(&assumptions.iter().fold(claim, Claim::assuming)) {
                Ok(certificate) => write(&path, &certificate),
                Err(error) if matches!(error.kind(), ErrorKind::Refuted | ErrorKind::Internal) => {
                    Err(error.into())
                }
                Err(error) => Err(Failure::Uncertified(error.to_string())),
            }
        }));
        Ok(())
    }
}

/// The SMT-LIB script that the certificate is for. Any other input is translated into a file beside it.
fn problem(job: &Job, certificate: &Path) -> Result<String, Failure> {
    if job.from == Syntax::SmtLib {
        return Ok(job.text.clone());
    }
    let (script, path) = (job.formula.to_smtlib_script()?, certificate.with_added_extension("smt2"));
    write(&path, &script)?;
    tell(format_args!("note: the certificate is for {}, a translation that is not checked", path.display()));
    Ok(script)
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    fs::write(path, text)
        .map_err(|error| Failure::Uncertified(format!("cannot write {}: {error}", path.display())))
}
