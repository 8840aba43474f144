//! The refusal of a mesh that would be too large, before it is made.

use oseen_numerics::error::beyond_limit;
use oseen_numerics::{Code, Error, Result, abort};

/// The most of something that a mesh may have.
pub struct Limit {
    /// As a message names them.
    pub things: &'static str,
    pub most: f64,
}

impl Limit {
    pub fn check(&self, count: f64) -> Result<()> {
        abort::poll();
        if count > self.most { Err(self.refusal(count)) } else { Ok(()) }
    }

    pub(crate) fn refusal(&self, count: f64) -> Error {
        let message = format!(
            "The mesh would need {}. Check that sizes and wavelengths are in nanometres, widen the narrowest gap, use \
             \"pec\" for a very good conductor, or choose a larger method.meshSize.",
            beyond_limit(count, self.things, self.most)
        );
        Error::new(Code::TooLarge, message)
    }
}
