//! Special functions that work on several arguments at once, in vector registers.
//!
//! Libraries evaluate one argument at a time and branch on it, which is what makes lattice sums slow. Each
//! function here is tested against such a library. A lane's result never depends on the other lanes.

mod bessel;
mod complex_lanes;
mod elementary;
mod exponential_integral;
mod faddeeva;
mod half_plane;
mod lanes;

pub use bessel::BesselRay;
pub use complex_lanes::ComplexLanes;
pub use exponential_integral::{exponential_integral, exponential_integral_of_square};
pub use faddeeva::{erfcx, exp_times_erfc};
pub use lanes::Lanes;

/// The Euler-Mascheroni constant.
pub const EULER: f64 = 0.577_215_664_901_532_9;
