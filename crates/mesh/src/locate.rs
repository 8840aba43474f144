//! Finding the curved cell that holds a point, by Newton's method on the maps of the cells near it.

use crate::boxes::Boxes;
use crate::lagrange::{Lagrange, Mapped};
use crate::{Mesh, Vec3, bounds};

/// How far outside a cell, in reference coordinates, a point may lie. Cells only approximate their region's surface.
const MARGIN: f64 = 0.02;
/// A point that is no farther outside lies on the cell's border, but for round-off.
const ON_BORDER: f64 = 5e-7;
/// It keeps a step below `1 / (2 sqrt(DAMPING))`.
const DAMPING: f64 = 4.0;

/// A point within a cell.
#[derive(Clone, Copy)]
pub struct Location {
    pub cell: usize,
    /// As for [`Mesh::sampler`].
    pub reference: [f64; 4],
    pub mapped: Mapped,
    /// How far within the reference cell it lies. Outside it is negative.
    depth: f64,
}

/// A search tree over the cells of one mesh.
pub struct Locator {
    boxes: Boxes,
    lagrange: Lagrange,
}

/// A step in reference coordinates toward `point`: Newton's, with Levenberg and Marquardt's damping.
///
/// The damping goes as the square of the distance that is left. In a thin, curved cell the long directions then settle
/// first, and the thin one does not overshoot meanwhile.
fn damped_step(Mapped { position, tangents }: &Mapped, point: Vec3) -> Vec3 {
    let miss = point - *position;
    let damping = DAMPING * miss.dot(miss);
    let row = |i: usize| Vec3([0, 1, 2].map(|j| tangents[i].dot(tangents[j]) + if i == j { damping } else { 0.0 }));
    let normal_equations = Mapped { position: Vec3::default(), tangents: [0, 1, 2].map(row) };
    let load = Vec3(tangents.map(|tangent| tangent.dot(miss)));
    Vec3(normal_equations.gradients().map(|inverse| inverse.dot(load)))
}

impl Locator {
    pub fn new(mesh: &Mesh) -> Self {
        // A curved cell bulges a little beyond its nodes.
        let boxes = mesh.cells.iter().map(|cell| {
            let (low, high) = bounds(cell.nodes.iter().copied());
            [low - (high - low) * 0.1, high + (high - low) * 0.1]
        });
        Self { boxes: Boxes::new(boxes), lagrange: mesh.lagrange(mesh.degree) }
    }

    /// Inverts a cell's map. It starts near one of the cell's nodes, or else in its middle.
    fn invert(&self, mesh: &Mesh, cell: usize, node: Option<usize>, point: Vec3) -> Option<Location> {
        let is_hexahedral = mesh.is_hexahedral();
        // The map may be nearly singular at a node on a sharp edge, so the start lies a little inside.
        let (middle, pull) = (if is_hexahedral { 0.5 } else { 0.25 }, 0.3 / mesh.degree as f64);
        let near = |node: usize| self.lagrange.point(node).map(|part| part + pull * (middle - part));
        let mut reference = node.map_or([middle; 4], near);
        for _ in 0..40 {
            let mapped = self.lagrange.map(&mesh.cells[cell].nodes, reference);
            let Vec3([x, y, z]) = damped_step(&mapped, point);
            if mapped.gradients().iter().all(|gradient| gradient.dot(point - mapped.position).abs() < 1e-8) {
                let distances = |part: &f64| if is_hexahedral { part.min(1.0 - part) } else { *part };
                let depth = reference[usize::from(is_hexahedral)..].iter().map(distances).fold(1.0, f64::min);
                return (depth > -MARGIN).then_some(Location { cell, reference, mapped, depth });
            }
            // The polynomial map is wild outside its cell, so the iterate stays near it.
            let moved = [reference[0] - x - y - z, reference[1] + x, reference[2] + y, reference[3] + z];
            let kept = moved.map(|part| part.max(-2.0 * MARGIN));
            let next = if is_hexahedral {
                kept.map(|part| part.min(1.0 + 2.0 * MARGIN))
            } else {
                kept.map(|part| part / kept.iter().sum::<f64>())
            };
            // It has come to rest against that limit, short of the point.
            if Vec3([1, 2, 3].map(|i| next[i] - reference[i])).length() < 0.01 * Vec3([x, y, z]).length() {
                return None;
            }
            reference = next;
        }
        None
    }

    /// The cell of a region that holds `point`, or else the one that comes nearest to that within a small margin.
    pub fn locate(&self, mesh: &Mesh, point: Vec3, region: usize) -> Option<Location> {
        let nearest_node = |cell: usize| {
            let (mut least, mut nearest) = (f64::MAX, 0);
            for (index, &node) in mesh.cells[cell].nodes.iter().enumerate() {
                let square = (node - point).dot(node - point);
                if square < least {
                    (least, nearest) = (square, index);
                }
            }
            // Rounded, so that round-off does not choose between the two cells of a face.
            ((least as f32).to_bits(), cell, nearest)
        };
        let cells = self.boxes.near(&[point], 0.0).into_iter().filter(|&cell| mesh.cells[cell].region == region);
        let mut candidates: Vec<_> = cells.map(nearest_node).collect();
        candidates.sort_unstable();
        let mut best: Option<Location> = None;
        // Rarely the nearest node is a bad start. Points beyond the mesh are common, so a shell gets no second try.
        let retries = candidates.iter().filter(|_| region != mesh.shell).map(|&(_, cell, _)| (cell, None));
        let starts = candidates.iter().map(|&(_, cell, node)| (cell, Some(node))).chain(retries);
        for found in starts.filter_map(|(cell, node)| self.invert(mesh, cell, node, point)) {
            if found.depth > -ON_BORDER {
                return Some(found);
            }
            best = best.filter(|best| best.depth > found.depth - ON_BORDER).or(Some(found));
        }
        best
    }

    /// The region that holds a point of the meshed part. On the particle's surface it is the shell.
    pub fn region_at(&self, mesh: &Mesh, point: Vec3) -> Option<usize> {
        let depth_in = |region: usize| Some(((self.locate(mesh, point, region)?.depth * 1e6).round() as i64, region));
        (0..=mesh.shell).filter_map(depth_in).max().map(|found| found.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solid::{Layer, Layout, Sizing};
    use oseen_geometry::Shape;

    #[test]
    fn every_point_of_every_cell_is_found_in_it() {
        let shapes = [
            Shape::Sphere { radius: 30.0 },
            Shape::Ellipsoid { semi_axes: [90.0, 30.0, 10.0] },
            Shape::Rod { radius: 10.0, length: 90.0 },
            Shape::Box { size: [80.0, 50.0, 10.0], rounding: 0.0 },
            Shape::Box { size: [80.0, 50.0, 30.0], rounding: 1.0 },
            Shape::Cylinder { radius: 50.0, height: 20.0, rounding: 0.0 },
        ];
        let places = [[0.25; 4], [0.997, 0.001, 0.001, 0.001], [0.001, 0.6, 0.398, 0.001], [0.3, 0.001, 0.2, 0.499]];
        let places: Vec<_> = (0..4).flat_map(|turn| places.map(|p| [0, 1, 2, 3].map(|i| p[(i + turn) % 4]))).collect();
        for shape in shapes {
            let layer = |coating: f64| Layer { outer_radius: shape.inner_radius() + coating, wavenumbers: Vec::new() };
            let sizing = Sizing { wavenumber: 0.015, refinement: 0, cell_size: None };
            let mesh = Layout::new(shape, &[layer(0.0), layer(0.5)], sizing).mesh(7);
            let (locator, sampler) = (Locator::new(&mesh), mesh.sampler(&places));
            for (index, cell) in mesh.cells.iter().enumerate() {
                for (place, mapped) in places.iter().zip(sampler.map(&cell.nodes)) {
                    let found = locator.locate(&mesh, mapped.position, cell.region).unwrap();
                    assert_eq!(found.cell, index);
                    assert!((1..4).all(|i| (found.reference[i] - place[i]).abs() < 1e-7));
                }
            }
        }
    }
}
