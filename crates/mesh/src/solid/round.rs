//! One octant of a particle and its shell, made by deforming a layered sphere.
//!
//! The core is a tetrahedron cut into `divisions^3` cells and blown up to a ball. Around it lie layers of prisms,
//! three cells each. Every cell is straight in the coordinates (a, b, c, r), where a + b + c = 1 on the core's
//! surface and beyond, so neighbours fit exactly and a thin layer cannot fold.

use super::deform::deform;
use super::sizing::RoundLayout;
use crate::prism::PRISM;
use crate::{Mesh, Vec3};
use std::f64::consts::FRAC_PI_2;

/// The index of a sphere in [`RoundLayout::spheres`], and (a, b, c) times the number of divisions.
pub type Corner = (usize, [usize; 3]);

/// The point (a, b, c) in the unit ball. The map is smooth at the centre, and gives equal arcs on the octant's edges.
pub fn in_ball(point: Vec3) -> Vec3 {
    let (bent, level) = (Vec3(point.0.map(|part| (FRAC_PI_2 * part).sin())), point[0] + point[1] + point[2]);
    bent * (1.0 / (bent.dot(bent) + 1.0 - level * level).sqrt())
}

/// Freudenthal's subdivision of a + b + c <= divisions: paths through the cubes of the coordinates (a+b+c, b+c, c).
pub fn core_cells(divisions: usize) -> Vec<[Corner; 4]> {
    let mut cells = Vec::new();
    for cube in 0..divisions.pow(3) {
        for axes in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
            let mut path = [[cube % divisions, cube / divisions % divisions, cube / divisions / divisions]; 4];
            for (step, axis) in axes.into_iter().enumerate() {
                path[step + 1..].iter_mut().for_each(|point| point[axis] += 1);
            }
            if path.iter().all(|&[x, y, z]| x >= y && y >= z) {
                cells.push(path.map(|[x, y, z]| (0, [x - y, y - z, z])));
            }
        }
    }
    cells
}

/// The faces of `core` on the surface of the ball, each with ascending corners.
fn surface_triangles(core: &[[Corner; 4]], divisions: usize) -> Vec<[[usize; 3]; 3]> {
    let on_surface = |cell: &[Corner; 4]| {
        let mut points: Vec<_> = cell.iter().map(|c| c.1).filter(|p| p.iter().sum::<usize>() == divisions).collect();
        points.sort_unstable();
        points.try_into().ok()
    };
    core.iter().filter_map(on_surface).collect()
}

impl RoundLayout {
    /// The mesh of the octant x, y, z >= 0, with cells of the given degree.
    pub fn mesh(&self, degree: usize) -> Mesh {
        let mut cells: Vec<([Corner; 4], usize)> = Vec::new();
        let core = core_cells(self.divisions);
        let triangles = surface_triangles(&core, self.divisions);
        cells.extend(core.into_iter().map(|corners| (corners, 0)));
        for (outer, &(_, region)) in self.spheres.iter().enumerate().skip(1) {
            // Successive layers are mirror images. Where eps is near -1, an unmatched pair has false resonances.
            let ends = if (self.spheres.len() - outer) % 2 == 1 { [outer - 1, outer] } else { [outer, outer - 1] };
            for triangle in &triangles {
                cells.extend(PRISM.map(|corners| (corners.map(|(corner, end)| (ends[end], triangle[corner])), region)));
            }
        }
        let round = Mesh::of_octant(cells, degree, |corners, weights| self.position(corners, weights));
        if self.slices == 0 { round } else { round.elongated(2, self.shape.straight(), self.slices) }
    }

    /// The image of the weighted mean of some corners.
    fn position(&self, corners: &[Corner], weights: &[usize]) -> Vec3 {
        let total = weights.iter().sum::<usize>() as f64;
        let (mut point, mut radius) = (Vec3::default(), 0.0);
        for (&(sphere, lattice), &weight) in corners.iter().zip(weights) {
            let share = weight as f64 / total;
            point = point + Vec3(lattice.map(|part| part as f64)) * (share / self.divisions as f64);
            radius += share * self.spheres[sphere].0;
        }
        deform(self.shape, in_ball(point), radius, self.coated)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{face_uses, volumes_by_rule};
    use crate::{Location, Locator};
    use oseen_geometry::Shape;
    use std::f64::consts::PI;

    const ROD: Shape = Shape::Rod { radius: 40.0, length: 160.0 };

    fn layout(divisions: usize) -> RoundLayout {
        shaped(Shape::Sphere { radius: 40.0 }, divisions, 0)
    }

    fn shaped(shape: Shape, divisions: usize, slices: usize) -> RoundLayout {
        RoundLayout {
            shape,
            divisions,
            slices,
            coated: 40.01,
            spheres: vec![(20.0, 0), (40.0, 0), (40.01, 1), (60.0, 2)],
        }
    }

    fn volumes(mesh: &Mesh) -> [f64; 3] {
        volumes_by_rule(mesh, mesh.degree + 3).try_into().unwrap()
    }

    #[test]
    fn volumes_converge_with_the_degree() {
        let exact = [40f64.powi(3), 40.01f64.powi(3) - 40f64.powi(3), 60f64.powi(3) - 40.01f64.powi(3)];
        for divisions in [2, 3] {
            let error = |degree: usize| {
                let octant = layout(divisions).mesh(degree);
                assert_eq!(octant.cells.len() as f64, layout(divisions).cell_count());
                let regions = volumes(&octant.unfolded()).into_iter().zip(exact);
                regions.map(|(volume, cube)| (volume / (4.0 / 3.0 * PI * cube) - 1.0).abs()).fold(0.0, f64::max)
            };
            let (coarse, fine) = (error(4), error(8));
            assert!(fine < 1e-6 && fine < coarse / 100.0, "{divisions} divisions: {coarse}, then {fine}");
        }
    }

    #[test]
    fn rods_and_ellipsoids_have_their_volumes_and_even_coatings() {
        let (ball, spheroid) = (4.0 / 3.0 * PI * 40f64.powi(3), Shape::Ellipsoid { semi_axes: [40.0, 80.0, 40.0] });
        let spheroid_area = 2.0 * PI * 1600.0 * (1.0 + 4.0 * PI / 27f64.sqrt());
        for (layout, volume, area) in
            [(shaped(ROD, 3, 2), 2.5 * ball, 8.0 * PI * 1600.0), (shaped(spheroid, 3, 0), 2.0 * ball, spheroid_area)]
        {
            let mesh = layout.mesh(8);
            assert_eq!(mesh.cells.len() as f64, layout.cell_count());
            let [core, coating, _] = volumes(&mesh.unfolded());
            assert!((core / volume - 1.0).abs() < 1e-7 && (coating / (0.01 * area) - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn points_are_found_in_their_cells() {
        let mesh = shaped(ROD, 2, 2).mesh(7);
        for (point, region) in
            [([0.0; 3], 0), ([24.0, 31.9, 17.0], 0), ([0.0, 0.0, 80.005], 1), ([30.0, 30.0, 60.0], 2)]
        {
            let Location { cell, mapped, .. } = Locator::new(&mesh).locate(&mesh, Vec3(point), region).unwrap();
            assert!(mesh.cells[cell].region == region && (mapped.position - Vec3(point)).length() < 1e-6);
        }
        assert!(Locator::new(&mesh).locate(&mesh, Vec3([45.0, 45.0, 1.0]), 2).is_none());
    }

    #[test]
    fn a_point_of_a_coating_has_that_coatings_radius() {
        let shape = Shape::Ellipsoid { semi_axes: [30.0, 10.0, 70.0] };
        for radius in [4.0, 10.0, 10.001, 25.0] {
            let point = deform(shape, Vec3([2.0, -3.0, 6.0]).unit(), radius, 25.0);
            assert!((shape.radius_at(point) - radius).abs() < 1e-12);
        }
        assert_eq!(ROD.radius_at(Vec3([3.0, 0.0, -44.0])), 5.0);
    }

    #[test]
    fn only_the_outer_surface_has_unpaired_faces() {
        for divisions in 1..5 {
            let mesh = shaped(ROD, divisions, divisions).mesh(1).unfolded();
            for (face, count) in face_uses(&mesh) {
                let is_outer = face.iter().all(|&vertex| {
                    let Vec3([x, y, z]) = mesh.vertices[vertex];
                    Vec3([x, y, (z.abs() - 40.0).max(0.0)]).length() > 59.9
                });
                assert_eq!(count, if is_outer { 1 } else { 2 });
            }
        }
    }
}
