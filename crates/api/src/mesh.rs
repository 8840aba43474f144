//! The kernel of `readMesh`.

use crate::Result;
use oseen_mesh::import::{gmsh, triangles};
use serde::Deserialize;
use serde_bytes::ByteBuf;

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct MeshRequest {
    bytes: ByteBuf,
    /// The file's unit of length, in nm.
    unit: f64,
}

pub fn read(request: MeshRequest) -> Result<gmsh::File> {
    let MeshRequest { bytes, unit } = request;
    oseen_solids::surface_file::checked(triangles::read(&bytes, unit).unwrap_or_else(|| gmsh::read(&bytes, unit))?)
}
