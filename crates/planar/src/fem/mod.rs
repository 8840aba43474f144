//! Nodal elements on one mesh: their element matrices, and the solvers of their sum.

mod body;
mod boundary;
mod integrals;
mod linear;
mod term;

pub use body::{Body, Load};
pub use boundary::points_per_edge;
pub use integrals::PML_STRETCH;
pub use linear::Inverse;
pub use oseen_elements::planar::node_count;
pub use term::{TermKind, TermWeights};
