//! Ridges on a mesh in x and z. The field is `(Ex, j u, Ez) exp(-j ky y)`, with edge elements for Ex and Ez and nodal
//! ones for u. Then `|curl E|^2 = |dEx/dz - dEz/dx|^2 + |grad u + ky (Ex, Ez)|^2` is real.

pub mod grid;
mod rectangles;
mod triangles;

use crate::cell::Cell;
use crate::model::{Discretisation, Orders};
use crate::slabs::Slab;
use oseen_numerics::Result;

/// Rectangles keep their digits however thin they are. Sloped walls and anisotropy, which mix Ex and Ez, take triangles.
pub fn discretise(cell: &Cell, slabs: &[Slab], orders: Orders) -> Result<Box<dyn Discretisation>> {
    Ok(if cell.problem.crystals.is_empty() && cell.bodies.iter().all(|body| body.is_upright()) {
        Box::new(rectangles::Rectangles::new(cell, slabs, orders)?)
    } else {
        Box::new(triangles::Triangles::new(cell, slabs, orders)?)
    })
}
