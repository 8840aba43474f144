//! Sparse factors that stay in memory, and solve synchronously.

use crate::request::read;
use crate::{Result, encode};
use oseen_numerics::csr::kernels::Kept;

/// A plan, or the reason why there is none.
pub struct SparsePlan(Result<Kept>);

impl SparsePlan {
    pub fn new(request: &[u8]) -> Self {
        Self(read(request).and_then(Kept::new))
    }

    /// The reply that gives the count of rows, or the plan's error.
    pub fn describe(&self) -> Vec<u8> {
        encode(self.0.as_ref().map(Kept::size).map_err(Clone::clone))
    }

    /// The reply for a right-hand side, which is given by its bytes.
    pub fn solve(&self, load: &[u8]) -> Vec<u8> {
        encode(self.0.as_ref().map_err(Clone::clone).and_then(|kept| kept.solve(load)))
    }
}
