//! Triangles between closed chains of edges, by constrained Delaunay refinement. The edges are never split.

use super::delaunay::Delaunay;
use super::{CELLS, Cell, Edge, Mesh};
use oseen_geometry::planar::{Point, cross, length, segment_distance, unit};
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use std::collections::BTreeMap;

/// The height of the first row of triangles, over the length of their edges on the border.
const ROW_HEIGHT: f64 = 0.8;
/// In that row no edge is longer than this, in the same unit.
const LONGEST_IN_ROW: f64 = 1.5;

fn tangled() -> Error {
    invalid(
        "The border of the mesh crosses or touches itself. Cells overlap, or neighbours do not share their nodes: in \
         Gmsh, join the surfaces with BooleanFragments or Coherence.",
    )
}

/// A point to add, unless it comes within `room` of the border.
struct SteinerPoint {
    point: Point,
    room: f64,
}

/// Adds those that keep their distance from the border's `segments`, and do not crowd one another.
fn insert_apart(delaunay: &mut Delaunay, segments: &[[Point; 2]], wanted: Vec<SteinerPoint>) -> Result<()> {
    let mut added: Vec<SteinerPoint> = Vec::new();
    for SteinerPoint { point, room } in wanted {
        let is_clear = |&[from, to]: &[Point; 2]| {
            let (distance, half) = (length(point - (from + to) / 2.0), length(to - from) / 2.0);
            distance > half + room || (distance > half && segment_distance(point, [from, to]) > room)
        };
        let is_apart = |other: &SteinerPoint| length(point - other.point) > 0.7 * room.max(other.room);
        if segments.iter().all(is_clear) && added.iter().all(is_apart) {
            delaunay.insert(point).ok_or_else(tangled)?;
            added.push(SteinerPoint { point, room });
        }
    }
    Ok(())
}

/// Points that shorten the long edges which leave the border.
fn on_long_edges(delaunay: &Delaunay, border: &[Edge]) -> Vec<SteinerPoint> {
    let (points, mut sizes) = (delaunay.points(), BTreeMap::new());
    for ends in border {
        let half = length(points[ends[1]] - points[ends[0]]) / 2.0;
        ends.iter().for_each(|&end| *sizes.entry(end).or_insert(0.0) += half);
    }
    let shortening = |edge: Edge| {
        let (size, [from, to]) = (*sizes.get(&edge[0])?, edge.map(|end| points[end]));
        let is_long = length(to - from) > LONGEST_IN_ROW * size && !delaunay.is_constrained(edge);
        is_long.then(|| SteinerPoint { point: from + unit(to - from) * 0.9 * size, room: 0.4 * size })
    };
    let edges = delaunay.triangles_within(border).into_iter().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    edges.filter_map(shortening).collect()
}

impl<S: Copy> Mesh<S> {
    /// Triangles, about `size` across at most, that fill the area on the left of `border`. They are not yet cells.
    ///
    /// With `lined`, an even row of triangles follows the border.
    pub fn triangulate(&mut self, border: &[Edge], size: f64, lined: bool, subdomain: S) -> Result<Vec<Cell<S>>> {
        let segments: Vec<[Point; 2]> = border.iter().map(|&edge| self.ends(edge)).collect();
        let area: f64 = segments.iter().map(|&[from, to]| cross(from, to) / 2.0).sum();
        let largest = 0.5 * size * size;
        CELLS.check(1.6 * area / largest)?;
        let (mut vertices, mut numbers) = (Vec::new(), BTreeMap::new());
        let mut renumbered = |vertex: usize| {
            *numbers.entry(vertex).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() - 1
            })
        };
        let border: Vec<Edge> = border.iter().map(|edge| edge.map(&mut renumbered)).collect();
        let mut delaunay = Delaunay::of(vertices.iter().map(|&vertex| self.vertices[vertex])).ok_or_else(tangled)?;
        if border.iter().any(|&edge| delaunay.constrain(edge) != 1) {
            return Err(tangled());
        }
        if lined {
            let apex = |&[from, to]: &[Point; 2]| SteinerPoint {
                point: (from + to) / 2.0 + Point::I * (to - from) * ROW_HEIGHT,
                room: 0.7 * length(to - from),
            };
            insert_apart(&mut delaunay, &segments, segments.iter().map(apex).collect())?;
        }
        for _ in 0..if lined { 3 } else { 1 } {
            if !delaunay.refine(largest, CELLS.most as usize) {
                return Err(CELLS.refusal(delaunay.triangles().count() as f64));
            }
            if lined {
                let wanted = on_long_edges(&delaunay, &border);
                insert_apart(&mut delaunay, &segments, wanted)?;
            }
        }
        for point in delaunay.points().split_off(vertices.len()) {
            vertices.push(self.add_vertex(point));
        }
        let cell = |corners: [usize; 3]| Cell { corners: corners.map(|corner| vertices[corner]).to_vec(), subdomain };
        Ok(delaunay.triangles_within(&border).into_iter().map(cell).collect())
    }
}
