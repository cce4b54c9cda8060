//! The public calls for interpolants.

use crate::api::{Engine, Error, Formula, guarded};
use crate::logic::{Limited, Prop};

/// Interpolants. The formulas may have quantifiers.
impl Engine {
    /// A quantifier-free formula, over the variables that the two share, that follows from `first`
    /// and contradicts `second`. `None` if the two can hold together.
    ///
    /// ```
    /// let (even, odd) = ("y = 2a".parse()?, "y = 2b + 1".parse()?);
    /// let interpolant = presburger::Engine::new().interpolant(&even, &odd)?;
    /// assert_eq!(interpolant.unwrap().to_string(), "2 | y");
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn interpolant(&self, first: &Formula, second: &Formula) -> Result<Option<Formula>, Error> {
        Ok(self.interpolants([first, second])?.and_then(|mut sequence| sequence.pop()))
    }

    /// One interpolant for each gap between the parts, or `None` if the parts can hold together.
    ///
    /// Each follows from the one before it and the part between them, and the last contradicts the
    /// last part. Each has only variables that occur on both sides of its gap.
    ///
    /// ```
    /// use presburger::{Engine, Formula};
    ///
    /// let path: [Formula; 3] = ["x0 = 0".parse()?, "x1 = x0 + 1".parse()?, "x1 < 0".parse()?];
    /// let sequence = Engine::new().interpolants(&path)?.unwrap();
    /// assert_eq!([sequence[0].to_string(), sequence[1].to_string()], ["x0 >= 0", "x1 >= 1"]);
    /// # Ok::<(), presburger::Error>(())
    /// ```
    pub fn interpolants<'f>(
        &self,
        parts: impl IntoIterator<Item = &'f Formula>,
    ) -> Result<Option<Vec<Formula>>, Error> {
        guarded(|| {
            let mut store = self.store();
            let parts =
                parts.into_iter().map(|part| part.load(&mut store)).collect::<Limited<Vec<Prop>>>()?;
            let Some(sequence) = self.options.interpolate(&mut store, &parts)? else { return Ok(None) };
            Ok(Some(
                sequence.into_iter().map(|formula| self.extract(&store, formula)).collect::<Limited<_>>()?,
            ))
        })
    }
}
