//! The scheme of Lin and Jakobsen for one box: Lax-Wendroff inside, and retarded identities for its boundary values.

mod boundary;
mod carriers;
mod comparison;
mod conduction;
mod cube;
mod edges;
mod exact;
mod filter;
mod grid;
mod growth;
mod history;
mod interior;
mod kernel;
mod memory;
mod observers;
mod radius;
mod retarded;
mod run;
mod scheme;
mod setup;
mod slopes;
mod spectra;
mod stencil;
mod weights;

pub use comparison::{artificial_sources, three_methods};
pub use radius::spectral_radius;
pub use run::transient;
