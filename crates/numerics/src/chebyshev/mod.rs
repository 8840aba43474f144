//! Interpolation in Chebyshev points: by the barycentric formula, and as a series of Chebyshev polynomials.

mod knots;
mod series;

pub use knots::Knots;
pub use series::{Chebyshev, MOST_TERMS, polynomials};
