//! One octant of a box or a cylinder, with its coatings and its shell.
//!
//! A layered ball sits at the corner of the skeleton. Its faces in the coordinate planes are drawn out along each axis in
//! turn, which gives the rounded edges, the flat sides and the inside. A cylinder is one such plane section, revolved.
//! Every block is a product of simplices, and is cut along the order of their corners, so that neighbours fit.

use super::grading::EdgedLayout;
use super::round::{core_cells, in_ball};
use crate::{Mesh, Vec3};

/// A vertex, in the coordinates in which all cells are straight.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Corner {
    /// An index into [`EdgedLayout::radii`].
    layer: usize,
    /// The place in the ball, as for a sphere.
    ball: [usize; 3],
    /// Indices into [`EdgedLayout::slices`].
    slices: [usize; 3],
    /// For a cylinder, the place in a quarter of the unit disc.
    disc: [usize; 2],
}

/// Its corners are in an order on which all that share a face agree.
type Simplex = Vec<Corner>;

/// The simplices that fill the product of two: every way from the first pair of corners to the last.
fn staircases<T: Copy>(base: &[Corner], other: &[T], pair: &impl Fn(Corner, T) -> Corner) -> Vec<Simplex> {
    let mut tails = Vec::new();
    if base.len() > 1 {
        tails.extend(staircases(&base[1..], other, pair));
    }
    if other.len() > 1 {
        tails.extend(staircases(base, &other[1..], pair));
    }
    if tails.is_empty() {
        tails.push(Vec::new());
    }
    tails.iter_mut().for_each(|tail| tail.insert(0, pair(base[0], other[0])));
    tails
}

fn product<T: Copy>(bases: &[Simplex], others: &[Vec<T>], pair: impl Fn(Corner, T) -> Corner) -> Vec<Simplex> {
    let pairs = bases.iter().flat_map(|base| others.iter().map(move |other| (base, other)));
    pairs.flat_map(|(base, other)| staircases(base, other, &pair)).collect()
}

/// The faces whose corners all lie on some part of the boundary.
fn faces<T: Copy>(cells: &[Vec<T>], is_on: impl Fn(&T) -> bool) -> Vec<Vec<T>> {
    let face = |cell: &Vec<T>| {
        let corners: Vec<T> = cell.iter().copied().filter(&is_on).collect();
        (corners.len() + 1 == cell.len()).then_some(corners)
    };
    cells.iter().filter_map(face).collect()
}

fn core(divisions: usize) -> Vec<Simplex> {
    let simplex = |mut corners: [(usize, [usize; 3]); 4]| {
        corners.sort_unstable_by_key(|(_, ball)| (ball.iter().sum::<usize>(), *ball));
        corners.map(|(_, ball)| Corner { ball, ..Corner::default() }).to_vec()
    };
    core_cells(divisions).into_iter().map(simplex).collect()
}

impl EdgedLayout {
    fn ball(&self) -> Vec<Simplex> {
        let (mut cells, mut is_outward) = (core(self.divisions), true);
        let mut layers = Vec::new();
        for outer in 1..self.regions.len() {
            // The cells on the two sides of a surface are mirror images, or eps near -1 would give false resonances.
            is_outward ^= self.regions[outer] != self.regions[outer - 1];
            layers.push(if is_outward { vec![outer - 1, outer] } else { vec![outer, outer - 1] });
        }
        let surface = faces(&cells, |corner| corner.ball.iter().sum::<usize>() == self.divisions);
        cells.extend(product(&surface, &layers, |corner, layer| Corner { layer, ..corner }));
        cells
    }

    fn draw_out(&self, cells: &mut Vec<Simplex>, axis: usize) {
        let steps: Vec<_> = (0..self.slices[axis].steps()).map(|step| vec![step, step + 1]).collect();
        cells.extend(product(&faces(cells, |corner| corner.ball[axis] == 0), &steps, |mut corner, step| {
            corner.slices[axis] = step;
            corner
        }));
    }

    fn simplices(&self) -> Vec<Simplex> {
        let mut cells = self.ball();
        let Some(sectors) = self.sectors else {
            (0..3).for_each(|axis| self.draw_out(&mut cells, axis));
            return cells;
        };
        let mut section = faces(&cells, |corner| corner.ball[1] == 0);
        [0, 2].into_iter().for_each(|axis| self.draw_out(&mut section, axis));
        let disc = faces(&core(sectors), |corner| corner.ball[2] == 0);
        let arcs = faces(&disc, |corner| corner.ball.iter().sum::<usize>() == sectors);
        let inner_side = faces(&section, |corner| corner.ball[0] == 0 && corner.slices[0] == self.slices[0].steps());
        let turn = |corner: Corner, Corner { ball: [u, v, _], .. }: Corner| Corner { disc: [u, v], ..corner };
        [product(&section, &arcs, turn), product(&inner_side, &disc, turn)].concat()
    }

    /// The image of the weighted mean of some corners.
    fn position(&self, corners: &[Corner], weights: &[usize]) -> Vec3 {
        let mean = |part: &dyn Fn(&Corner) -> usize| {
            let sum: usize = corners.iter().zip(weights).map(|(corner, weight)| part(corner) * weight).sum();
            sum as f64 / weights.iter().sum::<usize>() as f64
        };
        let ball = Vec3([0, 1, 2].map(|axis| mean(&|corner| corner.ball[axis]) / self.divisions as f64));
        let unit = in_ball(ball) * (1.0 + self.core_warp * (ball[0] + ball[1] + ball[2] - 1.0));
        let radius = self.radii.at(mean(&|corner| corner.layer));
        let slices = [0, 1, 2].map(|axis| mean(&|corner| corner.slices[axis]));
        let widths: f64 = (0..3).map(|axis| self.slices[axis].width_at(slices[axis])).sum();
        let radius = radius + (radius - self.coated).max(0.0) * self.swelling * widths;
        let [x, y, z] =
            [0, 1, 2].map(|axis| self.slices[axis].at(slices[axis]) + unit[axis] * (radius + self.bulges[axis]));
        let Some(sectors) = self.sectors else { return Vec3([x, y, z]) };
        let [u, v] = [0, 1].map(|axis| mean(&|corner| corner.disc[axis]) / sectors as f64);
        in_ball(Vec3([u, v, 0.0])) * x + Vec3([0.0, 0.0, z])
    }

    pub fn mesh(&self, degree: usize) -> Mesh {
        let tetrahedron = |simplex: Simplex| {
            let in_skeleton = simplex.iter().all(|corner| corner.ball == [0; 3]);
            let layer = simplex.iter().map(|corner| corner.layer).max().unwrap_or(0);
            ([0, 1, 2, 3].map(|corner| simplex[corner]), if in_skeleton { 0 } else { self.regions[layer] })
        };
        let tetrahedra = self.simplices().into_iter().map(tetrahedron).collect();
        Mesh::of_octant(tetrahedra, degree, |corners, weights| self.position(corners, weights))
    }

    pub fn cell_count(&self) -> f64 {
        let (divisions, layers) = (self.divisions as f64, self.radii.steps() as f64);
        // The ball's tetrahedra, its triangles in a plane, and its segments on an axis.
        let (solid, plane, line) = (
            divisions * divisions * (divisions + 3.0 * layers),
            divisions * (divisions + 2.0 * layers),
            divisions + layers,
        );
        let [x, y, z] = self.slices.each_ref().map(|slices| slices.steps() as f64);
        match self.sectors.map(|sectors| sectors as f64) {
            None => solid + 3.0 * plane * (x + y + z) + 6.0 * (line * (x * y + y * z + z * x) + x * y * z),
            Some(sectors) => 3.0 * sectors * (plane + 2.0 * (line * (x + z) + x * z) + sectors * (line + z)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Vec3;
    use crate::solid::{Layer, Layout, Sizing};
    use crate::testing::{assert_conforming, volumes};
    use oseen_geometry::Shape;
    use oseen_numerics::Complex64;
    use std::f64::consts::PI;

    const COATING: f64 = 3.0;
    const SHAPES: [Shape; 11] = [
        Shape::Box { size: [60.0; 3], rounding: 0.0 },
        Shape::Box { size: [60.0; 3], rounding: 0.1 },
        Shape::Box { size: [200.0, 20.0, 30.0], rounding: 4.0 },
        Shape::Box { size: [50.0, 20.0, 20.000_01], rounding: 10.0 },
        Shape::Box { size: [90.0; 3], rounding: 45.0 },
        Shape::Cylinder { radius: 30.0, height: 40.0, rounding: 0.0 },
        Shape::Cylinder { radius: 200.0, height: 10.0, rounding: 2.0 },
        Shape::Cylinder { radius: 40.0, height: 20.0, rounding: 10.0 },
        Shape::Cylinder { radius: 10.0, height: 150.0, rounding: 1.0 },
        Shape::Cylinder { radius: 10.0, height: 50.0, rounding: 9.99 },
        Shape::Cylinder { radius: 10.0, height: 50.0, rounding: 10.0 },
    ];

    fn coated_metal(shape: Shape, refinement: usize) -> Layout {
        let layer = |thickness: f64, wavenumber: Complex64| Layer {
            outer_radius: shape.inner_radius() + thickness,
            wavenumbers: vec![wavenumber],
        };
        let layers = [layer(0.0, Complex64::new(0.01, -0.15)), layer(COATING, 0.02.into())];
        Layout::new(shape, &layers, Sizing { wavenumber: 0.012, refinement, cell_size: None })
    }

    /// Steiner's formula for the volume within a distance of the skeleton.
    fn exact_volume(shape: Shape, coating: f64) -> f64 {
        let skeleton = shape.skeleton().unwrap();
        let ([a, b, c], r) = (skeleton.halves, skeleton.rounding + coating);
        let [volume, area, mean_curvature] = if skeleton.is_cylinder {
            [2.0 * PI * a * a * c, 2.0 * PI * a * (a + 2.0 * c), PI * (2.0 * c + PI * a)]
        } else {
            [8.0 * a * b * c, 8.0 * (a * b + b * c + c * a), 2.0 * PI * (a + b + c)]
        };
        volume + r * (area + r * (mean_curvature + r * 4.0 / 3.0 * PI))
    }

    #[test]
    fn cores_and_coatings_have_their_volumes_and_no_folded_cell() {
        for (index, shape) in SHAPES.into_iter().enumerate() {
            let [core, coating, _] = volumes(&coated_metal(shape, 0).mesh(10))[..] else {
                panic!("there are three regions")
            };
            for (got, wanted) in [(core, exact_volume(shape, 0.0)), (core + coating, exact_volume(shape, COATING))] {
                assert!((got / wanted - 1.0).abs() < 1e-6, "shape {index}: {got} for {wanted}");
            }
        }
    }

    #[test]
    fn cells_fit_and_lie_in_their_layers() {
        for (shape, refinement) in SHAPES.into_iter().flat_map(|shape| [(shape, 0), (shape, 1)]) {
            let layout = coated_metal(shape, refinement);
            let mesh = layout.mesh(2);
            assert_eq!(mesh.cells.len() as f64, layout.cell_count());
            let height = |point: Vec3| shape.radius_at(point) - shape.inner_radius();
            for cell in &mesh.cells {
                let [low, high] = [[f64::MIN, 0.0], [0.0, COATING], [COATING, f64::MAX]][cell.region];
                assert!(cell.nodes.iter().all(|&node| (low - 1e-5..high + 1e-5).contains(&height(node))));
            }
            assert_conforming(&mesh, |point| height(point) > COATING + 0.1);
        }
    }
}
