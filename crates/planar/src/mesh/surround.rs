//! The medium around a mesh: a thin shell, a disc, or a disc in a perfectly matched layer.

use super::{Cell, Edge, Fill, Mesh, Side, check_cells};
use oseen_geometry::planar::{Point, length, segment_distance};
use oseen_numerics::Result;
use std::f64::consts::TAU;

/// The quadrature of the Green's integral needs F to be this far from each edge of M, over the edge's length.
const CLEARANCE: f64 = 0.6;

impl Mesh {
    /// Adds a circle about the origin, counterclockwise.
    fn add_circle(&mut self, radius: f64, count: usize) -> Vec<Edge> {
        let first = self.vertices.len();
        let edge = |i: usize| {
            let point = |s: f64| Point::from_polar(radius, TAU * (i as f64 + s) / count as f64);
            let edge = [self.add_vertex(point(0.0)), first + (i + 1) % count];
            self.bend(edge, point);
            edge
        };
        (0..count).map(edge).collect()
    }

    /// Whether matter comes too close to the border for the Green's integral to be accurate there.
    pub fn lacks_shell(&self) -> bool {
        let sides = self.sides();
        let border: Vec<&Side> = sides.iter().filter(|side| side.beyond.is_none()).collect();
        let is_near = |side: &Side| {
            let mut rim = border.iter().map(|rim| segment_distance(self.vertices[side.edge[0]], self.ends(rim.edge)));
            rim.any(|distance| distance < CLEARANCE * self.span(side.edge))
        };
        border.iter().any(|side| side.inside.is_particle())
            || sides.iter().any(|side| side.is_surface() && is_near(side))
    }

    /// Adds the triangles that come near the mesh, out of a triangulation of all the space around it and in its holes.
    ///
    /// Their rim is jagged. That does no harm, because its Robin data are those of the true field.
    pub fn add_shell(&mut self) -> Result<()> {
        let mut border = self.border();
        let sides = self.sides();
        let guarded = sides.iter().filter(|side| side.beyond.is_none() || side.is_surface());
        let guarded: Vec<[Point; 2]> = guarded.map(|side| self.ends(side.edge)).collect();
        let longest = border.iter().map(|&edge| self.span(edge)).fold(0.0, f64::max);
        let radius = 2.0 * self.radius() + 3.0 * longest;
        border.extend(self.add_circle(radius, 24));
        let triangles = self.triangles(&border, radius, true, Fill::Medium)?;
        let is_near = |point: Point| {
            guarded.iter().any(|&[from, to]| segment_distance(point, [from, to]) < CLEARANCE * length(to - from))
        };
        let mut known = vec![None; self.vertices.len()];
        for cell in triangles {
            if cell.corners.iter().any(|&corner| *known[corner].get_or_insert_with(|| is_near(self.vertices[corner]))) {
                self.cells.push(cell);
            }
        }
        Ok(())
    }

    /// Fills a disc about the origin with cells of the medium. Returns its circle.
    pub fn add_disc(&mut self, radius: f64, size: f64) -> Result<Vec<Edge>> {
        check_cells(10.0 * (radius / size).powi(2))?;
        let mut border = self.border();
        let circle = self.add_circle(radius, (TAU * radius / size).ceil().max(16.0) as usize);
        border.extend(&circle);
        let triangles = self.triangles(&border, size, true, Fill::Medium)?;
        self.cells.extend(triangles);
        Ok(circle)
    }

    /// Adds rows of quadrangles around a circle, out to each of `radii`.
    pub fn add_absorber(&mut self, mut inner: Vec<Edge>, radii: &[f64]) {
        for &radius in radii {
            let outer = self.add_circle(radius, inner.len());
            for (below, above) in inner.iter().zip(&outer) {
                self.cells.push(Cell { corners: vec![below[1], below[0], above[0], above[1]], fill: Fill::Absorber });
            }
            inner = outer;
        }
    }
}
