//! The mesh of one particle: triangles in the core, and rows of quadrangles in the coatings, however thin.

use super::{Mesh, Subdomain};
use crate::scene::PlacedParticle;
use oseen_geometry::outline::OutlineArc;
use oseen_geometry::planar::{Point, Pose, length, segment_distance};
use oseen_mesh::Limit;
use oseen_mesh::planar::{CELLS, Edge};
use oseen_numerics::Result;
use std::f64::consts::PI;

/// The most that the normal turns along one edge.
const MOST_TURNING: f64 = PI / 6.0 + 1e-9;
/// The most that an edge exceeds its neighbour in length, and its distance from other parts of its own outline.
const GROWTH: f64 = 2.5;
const EDGES: Limit = Limit { things: "edges around one particle", most: 8000.0 };

/// The longest edges that the waves in a material allow.
#[derive(Clone, Copy)]
pub struct EdgeLengths {
    pub surface: f64,
    /// Larger than `surface` where the field dies away within a wavelength.
    pub bulk: f64,
}

pub struct Sizing<'a> {
    /// Per layer.
    pub layers: Vec<EdgeLengths>,
    pub medium: f64,
    /// The longest edge that neighbours and the source allow at a point of the particle's frame.
    pub crowding: &'a dyn Fn(Point) -> f64,
    /// A factor up to 1 on what curvature and narrow parts allow.
    pub caution: f64,
}

/// The part of an arc that becomes one edge of the core, and of each curve parallel to it.
#[derive(Clone, Copy)]
struct OutlineEdge {
    arc: OutlineArc,
    range: [f64; 2],
}

impl OutlineEdge {
    fn at(self, s: f64, offset: f64) -> Point {
        self.arc.at(self.range[0] * (1.0 - s) + self.range[1] * s, offset)
    }

    fn chord(self, offset: f64) -> [Point; 2] {
        [self.at(0.0, offset), self.at(1.0, offset)]
    }

    fn length(self, offset: f64) -> f64 {
        length(self.at(1.0, offset) - self.at(0.0, offset))
    }

    fn split(self, count: usize) -> impl Iterator<Item = Self> {
        let [from, to] = self.range;
        let at = move |i: usize| from + (to - from) * i as f64 / count as f64;
        (0..count).map(move |i| Self { arc: self.arc, range: [at(i), at(i + 1)] })
    }
}

/// Marks the edges that are too long for their own outline at one offset.
fn mark_uneven(edges: &[OutlineEdge], offset: f64, particle: &PlacedParticle, caution: f64, marks: &mut [bool]) {
    let present: Vec<usize> = (0..edges.len()).filter(|&i| !edges[i].arc.is_point(offset)).collect();
    let chords: Vec<[Point; 2]> = present.iter().map(|&i| edges[i].chord(offset)).collect();
    let count = chords.len();
    // An arc's length differs between the offsets. Only the shorter counts, or the two would split each other for ever.
    let shortest = |i: usize| {
        let offsets = [0.0, particle.coating()].into_iter().filter(|&offset| !edges[present[i]].arc.is_point(offset));
        offsets.map(|offset| edges[present[i]].length(offset)).fold(f64::INFINITY, f64::min)
    };
    for (i, &[from, to]) in chords.iter().enumerate() {
        let (own, middle) = (length(to - from), edges[present[i]].at(0.5, offset));
        let neighbours = [(i + 1) % count, (i + count - 1) % count];
        // Toward the tip of a thin wedge the sides come ever closer, so the splitting must end somewhere.
        let room = own / (GROWTH * caution);
        let is_narrow = own > 1e-3 * particle.radius()
            && chords.iter().enumerate().any(|(j, &chord)| {
                j != i && !neighbours.contains(&j) && segment_distance(middle, chord) < room.min(0.499 * own)
            });
        marks[present[i]] |= is_narrow || neighbours.iter().any(|&j| shortest(i) > GROWTH * shortest(j));
    }
}

/// Splits the outline until every edge is short enough on the core and on the outer surface.
fn partition(particle: &PlacedParticle, sizing: &Sizing) -> Result<Vec<OutlineEdge>> {
    let (coating, radius) = (particle.coating(), particle.radius());
    let longest = sizing.layers.iter().map(|size| size.surface).fold(sizing.medium, f64::min);
    let (longest, turning) = (longest.min(0.7 * radius * sizing.caution), MOST_TURNING * sizing.caution);
    let mut edges = Vec::new();
    for &arc in &particle.outline.arcs {
        let whole = OutlineEdge { arc, range: [0.0, 1.0] };
        let extent = |offset: f64| whole.split(16).map(|part| part.length(offset)).sum::<f64>();
        let by_angle =
            if arc.is_point(0.0) && arc.is_point(coating) { 1.0 } else { arc.turning(whole.range) / turning };
        let count = (extent(0.0).max(extent(coating)) / longest).max(by_angle).ceil().max(1.0);
        EDGES.check(edges.len() as f64 + count)?;
        edges.extend(whole.split(count as usize));
    }
    // Beside a sharp vertex the field varies over the thickness of the first coating.
    let at_vertex = particle.layers.get(1).map_or(f64::INFINITY, |layer| 4.0 * layer.offset);
    loop {
        let count = edges.len();
        let is_too_long = |i: usize| {
            let edge = edges[i];
            let (inner, outer) = (edge.length(0.0), edge.length(coating));
            let is_beside_vertex = [i + 1, i + count - 1].iter().any(|&j| edges[j % count].arc.is_point(0.0));
            !(edge.arc.is_point(0.0) && edge.arc.is_point(coating))
                && (edge.arc.turning(edge.range) > 1.2 * turning
                    || inner.max(outer) > 1.3 * longest
                    || (is_beside_vertex && inner > at_vertex)
                    || [0.0, 0.5, 1.0].iter().any(|&s| outer > (sizing.crowding)(edge.at(s, coating))))
        };
        let mut marks: Vec<bool> = (0..count).map(is_too_long).collect();
        if !marks.contains(&true) {
            mark_uneven(&edges, 0.0, particle, sizing.caution, &mut marks);
            if coating > 0.0 {
                mark_uneven(&edges, coating, particle, sizing.caution, &mut marks);
            }
        }
        edges = edges.iter().zip(&marks).flat_map(|(edge, &mark)| edge.split(1 + usize::from(mark))).collect();
        if edges.len() == count {
            return Ok(edges);
        }
        EDGES.check(edges.len() as f64)?;
    }
}

/// The outer offset of each row of quadrangles, with the layer that it belongs to.
fn rows(particle: &PlacedParticle, edges: &[OutlineEdge], sizing: &Sizing) -> Result<Vec<(f64, usize)>> {
    let coating = particle.coating();
    let shortest = |offset: f64| {
        let present = edges.iter().filter(|edge| !edge.arc.is_point(offset));
        present.map(|edge| edge.length(offset)).fold(f64::INFINITY, f64::min)
    };
    let (on_core, on_surface) = (shortest(0.0), shortest(coating));
    // A concave arc shrinks to a point at this offset.
    let collapse = edges.iter().find_map(|edge| match edge.arc {
        OutlineArc::Corner { turn, rounding, .. } if turn < 0.0 => Some(rounding),
        _ => None,
    });
    let mut rows = Vec::new();
    for layer in 1..particle.layers.len() {
        let [start, end] = [layer - 1, layer].map(|layer| particle.layers[layer].offset);
        let mut open = match collapse.filter(|&offset| offset > start && offset < end) {
            Some(offset) => vec![[offset, end], [start, offset]],
            None => vec![[start, end]],
        };
        while let Some([low, high]) = open.pop() {
            let size = sizing.layers[layer];
            let by_wave = size.bulk.min(size.surface + (low - start).min(end - high));
            if high - low > by_wave.min(2.0 * on_core + 1.5 * low).min(4.0 * on_surface + 2.0 * (coating - high)) {
                open.extend([[(low + high) / 2.0, high], [low, (low + high) / 2.0]]);
            } else {
                rows.push((high, layer));
            }
            CELLS.check((rows.len() * edges.len()) as f64)?;
        }
    }
    Ok(rows)
}

/// Adds a parallel curve. Returns the two vertices of each edge, which are the same where it has no length.
fn add_ring(mesh: &mut Mesh, edges: &[OutlineEdge], offset: f64, pose: Pose) -> Vec<Edge> {
    let present: Vec<_> = edges.iter().filter(|edge| !edge.arc.is_point(offset)).collect();
    let (added, mut next) = (mesh.add_loop(present.len(), |i, s| pose.outward(present[i].at(s, offset))), 0);
    let numbered = |edge: &OutlineEdge| {
        let [from, to] = added[next % added.len()];
        if edge.arc.is_point(offset) {
            return [from, from];
        }
        next += 1;
        [from, to]
    };
    edges.iter().map(numbered).collect()
}

/// Meshes a particle at `pose`. Its core becomes the region `first_region`.
pub fn add_particle(
    mesh: &mut Mesh,
    particle: &PlacedParticle,
    pose: Pose,
    first_region: usize,
    sizing: &Sizing,
) -> Result<()> {
    let subdomain = |layer: usize| Subdomain::of(particle.layers[layer].material, first_region + layer);
    let edges = partition(particle, sizing)?;
    let mut inner = add_ring(mesh, &edges, 0.0, pose);
    let border: Vec<Edge> = inner.iter().copied().filter(|[from, to]| from != to).collect();
    let core = mesh.triangulate(&border, sizing.layers[0].bulk, border.len() > 16, subdomain(0))?;
    mesh.cells.extend(core);
    for (offset, layer) in rows(particle, &edges, sizing)? {
        let outer = add_ring(mesh, &edges, offset, pose);
        mesh.add_row(&inner, &outer, subdomain(layer));
        inner = outer;
    }
    CELLS.check(mesh.cells.len() as f64)
}
