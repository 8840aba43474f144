//! The medium around a mesh: a thin shell, a disc, or a disc in a perfectly matched layer.

use super::{Mesh, Side, Subdomain, is_surface};
use oseen_geometry::planar::{Point, length, segment_distance};
use oseen_mesh::planar::{CELLS, Edge};
use oseen_numerics::Result;
use std::f64::consts::TAU;

/// The quadrature of the Green's integral needs F to be this far from each edge of M, over the edge's length.
const CLEARANCE: f64 = 0.6;

/// Whether matter comes too close to the border for the Green's integral to be accurate there.
pub fn lacks_shell(mesh: &Mesh) -> bool {
    let sides = mesh.sides();
    let border: Vec<&Side> = sides.iter().filter(|side| side.beyond.is_none()).collect();
    let is_near = |side: &Side| {
        let mut gaps = border.iter().map(|other| segment_distance(mesh.vertices[side.edge[0]], mesh.ends(other.edge)));
        gaps.any(|gap| gap < CLEARANCE * mesh.chord_length(side.edge))
    };
    border.iter().any(|side| side.inside.is_particle()) || sides.iter().any(|side| is_surface(side) && is_near(side))
}

/// Adds the triangles that come near the mesh, out of a triangulation of all the space around it and in its holes.
///
/// Their outer boundary is jagged. That does no harm, because its Robin data are those of the true field.
pub fn add_shell(mesh: &mut Mesh) -> Result<()> {
    let mut border = mesh.border();
    let sides = mesh.sides();
    let guarded = sides.iter().filter(|side| side.beyond.is_none() || is_surface(side));
    let guarded: Vec<[Point; 2]> = guarded.map(|side| mesh.ends(side.edge)).collect();
    let longest = border.iter().map(|&edge| mesh.chord_length(edge)).fold(0.0, f64::max);
    let radius = 2.0 * mesh.radius() + 3.0 * longest;
    border.extend(mesh.add_circle(radius, 24));
    let triangles = mesh.triangulate(&border, radius, true, Subdomain::Medium)?;
    let is_near = |point: Point| {
        guarded.iter().any(|&[from, to]| segment_distance(point, [from, to]) < CLEARANCE * length(to - from))
    };
    let mut known = vec![None; mesh.vertices.len()];
    for cell in triangles {
        if cell.corners.iter().any(|&corner| *known[corner].get_or_insert_with(|| is_near(mesh.vertices[corner]))) {
            mesh.cells.push(cell);
        }
    }
    Ok(())
}

/// Fills a disc about the origin with cells of the medium. Returns its circle.
pub fn add_disc(mesh: &mut Mesh, radius: f64, size: f64) -> Result<Vec<Edge>> {
    CELLS.check(10.0 * (radius / size).powi(2))?;
    let mut border = mesh.border();
    let circle = mesh.add_circle(radius, (TAU * radius / size).ceil().max(16.0) as usize);
    border.extend(&circle);
    let triangles = mesh.triangulate(&border, size, true, Subdomain::Medium)?;
    mesh.cells.extend(triangles);
    Ok(circle)
}

/// Adds rows of quadrangles around a circle, out to each of `radii`.
pub fn add_pml(mesh: &mut Mesh, mut inner: Vec<Edge>, radii: &[f64]) {
    for &radius in radii {
        let outer = mesh.add_circle(radius, inner.len());
        mesh.add_row(&inner, &outer, Subdomain::Pml);
        inner = outer;
    }
}
