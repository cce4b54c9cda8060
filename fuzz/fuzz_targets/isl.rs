//! Any bytes are either refused or read; and what is read prints as a set or map with the same tuples and
//! the same points.
#![no_main]

use presburger::{Engine, Error, ErrorKind, Syntax};

fn round_trip(text: &str) -> Result<(), Error> {
    let engine = Engine::new().work(200_000).memory(100 << 20);
    let first = match engine.read(text, Syntax::Isl) {
        Err(error) if error.kind() == ErrorKind::Input => {
            assert!(error.location().unwrap().underline().ends_with('^'));
            return Ok(());
        }
        first => first?,
    };
    let printed = engine.print_in(first.formula(), first.space().unwrap())?;
    let second = engine.read(&printed, Syntax::Isl)?;
    assert_eq!(first.space(), second.space(), "{printed}");
    assert!(engine.equivalent(first.formula(), second.formula())?, "{printed}");
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = round_trip(&presburger::decode(bytes)) {
        let is_limit = matches!(error.kind(), ErrorKind::Work | ErrorKind::Memory);
        assert!(is_limit || error.to_string().contains("digits"), "{error}");
    }
});
