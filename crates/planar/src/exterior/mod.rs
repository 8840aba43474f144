//! The unmeshed space: its Green's function and its cylindrical waves.

pub mod green;
pub mod waves;

pub use green::BoundaryPoint;
