//! Any bytes are either refused or read, as one formula and as a dialogue; and what is read prints as
//! text that reads back.
#![no_main]

use std::time::Duration;

use presburger::{Engine, ErrorKind, Script, Syntax};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let engine = Engine::new().timeout(Duration::from_millis(50));
    if let Ok(formula) = engine.parse(&presburger::decode(bytes), Syntax::SmtLib)
        && let Ok(printed) = formula.to_smtlib_script()
        && let Err(error) = engine.parse(&printed, Syntax::SmtLib)
    {
        assert_eq!(error.kind(), ErrorKind::Timeout, "{error}\n{printed}");
    }
    let mut script = Script::new(engine.clone());
    script.run(bytes, std::io::sink()).unwrap();
    for error in script
        .first_error()
        .into_iter()
        .chain(&engine.parse(&presburger::decode(bytes), Syntax::SmtLib).err())
    {
        assert_ne!(error.kind(), ErrorKind::Internal, "{error}");
    }
});
