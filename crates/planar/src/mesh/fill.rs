//! Triangles between closed chains of edges, by constrained Delaunay refinement. The edges are never split.

use super::{Cell, Edge, Fill, MOST_CELLS, Mesh, check_cells, too_many};
use oseen_geometry::planar::{Point, cross, length, segment_distance, unit};
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};
use std::collections::BTreeMap;

/// The height of the first row of triangles, over the length of their edges on the border.
const ROW_HEIGHT: f64 = 0.8;
/// In that row no edge is longer than this, in the same unit.
const LONGEST_SPOKE: f64 = 1.5;

fn tangled() -> Error {
    invalid(
        "The border of the mesh crosses or touches itself. Cells overlap, or neighbours do not share their nodes: in \
         Gmsh, join the surfaces with BooleanFragments or Coherence.",
    )
}

fn point(position: Point2<f64>) -> Point {
    Point::new(position.x, position.y)
}

struct Filler {
    triangulation: ConstrainedDelaunayTriangulation<Point2<f64>>,
    /// The area to fill lies on the left of each.
    border: Vec<[FixedVertexHandle; 2]>,
    segments: Vec<[Point; 2]>,
}

impl Filler {
    fn insert(&mut self, point: Point) -> Result<FixedVertexHandle> {
        self.triangulation.insert(spade::mitigate_underflow(Point2::new(point.re, point.im))).map_err(|_| tangled())
    }

    /// Adds those points that keep their given distance from the border, and do not crowd one another.
    fn sow(&mut self, seeds: Vec<(Point, f64)>) -> Result<()> {
        let mut sown: Vec<(Point, f64)> = Vec::new();
        for (seed, room) in seeds {
            let is_clear = |&[from, to]: &[Point; 2]| {
                let (distance, half) = (length(seed - (from + to) / 2.0), length(to - from) / 2.0);
                distance > half + room || (distance > half && segment_distance(seed, [from, to]) > room)
            };
            let is_apart = |&(other, own): &(Point, f64)| length(seed - other) > 0.7 * room.max(own);
            if self.segments.iter().all(is_clear) && sown.iter().all(is_apart) {
                self.insert(seed)?;
                sown.push((seed, room));
            }
        }
        Ok(())
    }

    /// Points that shorten the long edges which leave the border.
    fn spoke_seeds(&self) -> Vec<(Point, f64)> {
        let mut sizes = BTreeMap::new();
        for (ends, [from, to]) in self.border.iter().zip(&self.segments) {
            ends.iter().for_each(|end| *sizes.entry(end.index()).or_insert(0.0) += length(to - from) / 2.0);
        }
        let edges = self.faces().into_iter().flat_map(|face| self.triangulation.face(face).adjacent_edges());
        let seeds = edges.filter(|edge| !edge.is_constraint_edge()).filter_map(|edge| {
            let (size, [from, to]) = (*sizes.get(&edge.from().fix().index())?, edge.positions().map(point));
            (length(to - from) > LONGEST_SPOKE * size).then(|| (from + unit(to - from) * 0.9 * size, 0.4 * size))
        });
        seeds.collect()
    }

    /// The triangles that can be reached from the left of the border without crossing it.
    fn faces(&self) -> Vec<FixedFaceHandle<InnerTag>> {
        let triangulation = &self.triangulation;
        let mut open: Vec<_> =
            self.border.iter().filter_map(|&[from, to]| triangulation.get_edge_from_neighbors(from, to)).collect();
        let (mut is_seen, mut faces) = (vec![false; triangulation.num_all_faces()], Vec::new());
        while let Some(edge) = open.pop() {
            if let Some(face) = edge.face().as_inner()
                && !std::mem::replace(&mut is_seen[face.fix().index()], true)
            {
                faces.push(face.fix());
                open.extend(
                    face.adjacent_edges().iter().filter(|edge| !edge.is_constraint_edge()).map(|edge| edge.rev()),
                );
            }
        }
        faces
    }
}

impl Mesh {
    /// Triangles, about `size` across at most, that fill the area on the left of `border`. They are not yet cells.
    ///
    /// With `lined`, an even row of triangles follows the border.
    pub fn triangles(&mut self, border: &[Edge], size: f64, lined: bool, fill: Fill) -> Result<Vec<Cell>> {
        let segments: Vec<[Point; 2]> = border.iter().map(|&edge| self.ends(edge)).collect();
        let area: f64 = segments.iter().map(|&[from, to]| cross(from, to) / 2.0).sum();
        let largest = 0.5 * size * size;
        check_cells(1.6 * area / largest)?;
        let mut filler = Filler { triangulation: Default::default(), border: Vec::new(), segments };
        let (mut vertices, mut handles) = (Vec::new(), BTreeMap::new());
        for &vertex in border.iter().flatten() {
            if let std::collections::btree_map::Entry::Vacant(entry) = handles.entry(vertex) {
                if entry.insert(filler.insert(self.vertices[vertex])?).index() != vertices.len() {
                    return Err(tangled());
                }
                vertices.push(vertex);
            }
        }
        for edge in border {
            let [from, to] = edge.map(|vertex| handles[&vertex]);
            if filler.triangulation.try_add_constraint(from, to).len() != 1 {
                return Err(tangled());
            }
            filler.border.push([from, to]);
        }
        if lined {
            let seed = |&[from, to]: &[Point; 2]| {
                ((from + to) / 2.0 + Point::I * (to - from) * ROW_HEIGHT, 0.7 * length(to - from))
            };
            filler.sow(filler.segments.iter().map(seed).collect())?;
        }
        for _ in 0..if lined { 3 } else { 1 } {
            let parameters = RefinementParameters::new()
                .with_angle_limit(AngleLimit::from_deg(25.0))
                .with_max_allowed_area(largest)
                .with_max_additional_vertices(MOST_CELLS as usize)
                .keep_constraint_edges()
                .exclude_outer_faces(true);
            if !filler.triangulation.refine(parameters).refinement_complete {
                return Err(too_many(filler.triangulation.num_inner_faces() as f64, "cells", MOST_CELLS));
            }
            if lined {
                filler.sow(filler.spoke_seeds())?;
            }
        }
        for vertex in filler.triangulation.vertices().skip(vertices.len()) {
            vertices.push(self.add_vertex(point(vertex.position())));
        }
        let corners = |face| filler.triangulation.face(face).vertices().map(|vertex| vertices[vertex.fix().index()]);
        Ok(filler.faces().into_iter().map(|face| Cell { corners: corners(face).to_vec(), fill }).collect())
    }
}
