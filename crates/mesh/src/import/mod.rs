//! Meshes that were made elsewhere, and their preparation for the solvers.

mod body;
mod checks;
mod complex;
pub mod gmsh;
mod kind;
mod mirrors;
mod orient;
mod shell;
mod surfaces;
#[cfg(test)]
mod tests;
pub mod triangles;

pub use body::Body;
pub use kind::Kind;

use crate::Vec3;
use serde::{Deserialize, Serialize};

/// A cell as its file gives it. It may be of either handedness.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Element {
    /// Its number in the file, for messages.
    pub tag: u64,
    pub kind: Kind,
    /// An index into [`Imported::regions`].
    pub region: usize,
    /// Indices into [`Imported::nodes`], in Gmsh's order: the corners, and at second order then the middle of each of
    /// [`Kind::middles`]. Serendipity elements have been completed, so a quadrangle has 4 or 9 nodes.
    pub nodes: Vec<usize>,
}

/// The cells of a file's highest dimension.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Imported {
    /// 2 or 3. In two dimensions every z is 0. In three, triangles and quadrangles stand for the solids that they enclose.
    pub dimension: usize,
    /// In nm.
    pub nodes: Vec<Vec3>,
    pub cells: Vec<Element>,
    /// Their names. Each has cells.
    pub regions: Vec<String>,
}
