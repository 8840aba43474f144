//! The kernel of `readMesh`.

use crate::Result;
use oseen_mesh::import::gmsh;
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
    gmsh::read(&request.bytes, request.unit)
}
