//! Opens the input, and tells its syntax from its name or its first words.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use presburger::Syntax;

use crate::failure::Failure;
use crate::memory::Capped;

/// Beyond this the formula alone would take tens of gigabytes.
const MOST_BYTES: u64 = 1 << 30;
/// Enough for the first command of a script, with room for a page of blank lines before it.
const SNIFFED_BYTES: usize = 4096;

pub struct Input {
    /// For messages. Standard input has none.
    pub name: Option<String>,
    pub reader: Box<dyn Read>,
    has_smtlib_name: bool,
}

impl Input {
    pub fn open(path: Option<&Path>) -> Result<Input, Failure> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Input { name: None, reader: Box::new(io::stdin()), has_smtlib_name: false });
        };
        let name = Some(path.display().to_string());
        let file = File::open(path).map_err(|error| unreadable(name.as_deref(), &error))?;
        let has_smtlib_name = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("smt2"));
        Ok(Input { name, reader: Box::new(file), has_smtlib_name })
    }

    pub fn from_text(text: &str) -> Input {
        Input { name: None, reader: Box::new(Cursor::new(text.to_owned())), has_smtlib_name: false }
    }

    /// Makes reading fail once the process has grown by more than `cap` bytes.
    pub fn within(self, cap: Option<usize>) -> Input {
        match cap {
            Some(cap) => Input { reader: Box::new(Capped::new(self.reader, cap)), ..self },
            None => self,
        }
    }

    /// Reads no more than it must, since a client may be waiting for the answer to its first command.
    pub fn is_script(&mut self) -> Result<bool, Failure> {
        let (mut start, mut piece, mut is_script) = (Vec::new(), [0; SNIFFED_BYTES], self.has_smtlib_name);
        while !is_script && start.len() < SNIFFED_BYTES {
            match self.reader.read(&mut piece).map_err(|error| unreadable(self.name.as_deref(), &error))? {
                0 => break,
                count => start.extend_from_slice(&piece[..count]),
            }
            is_script = Syntax::detect(&presburger::decode(&start)) == Syntax::SmtLib;
        }
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        self.reader = Box::new(Cursor::new(start).chain(rest));
        Ok(is_script)
    }

    pub fn read_all(&mut self) -> Result<String, Failure> {
        let mut bytes = Vec::with_capacity(4 * SNIFFED_BYTES);
        let read = self.reader.by_ref().take(MOST_BYTES + 1).read_to_end(&mut bytes);
        match read.map_err(|error| unreadable(self.name.as_deref(), &error))? as u64 {
            0..=MOST_BYTES => Ok(match presburger::decode(&bytes) {
                Cow::Owned(text) => text,
                Cow::Borrowed(_) => String::from_utf8(bytes).expect("only clean UTF-8 is borrowed"),
            }),
            _ => Err(Failure::Input(format!("the input is longer than {MOST_BYTES} bytes"))),
        }
    }

    pub fn syntax(&self, text: &str) -> Syntax {
        if self.has_smtlib_name { Syntax::SmtLib } else { Syntax::detect(text) }
    }
}

pub fn unreadable(name: Option<&str>, error: &io::Error) -> Failure {
    if error.kind() == io::ErrorKind::OutOfMemory {
        return Failure::Memory;
    }
    Failure::Input(format!("cannot read {}: {error}", name.unwrap_or("standard input")))
}
