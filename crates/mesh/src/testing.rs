//! A sample mesh, and measures that the tests of several modules share.

use crate::solid::{Layer, Layout, Sizing};
use crate::{Mesh, Vec3};
use oseen_geometry::Shape;
use oseen_numerics::quadrature::SimplexRule;
use std::collections::BTreeMap;

/// An octant of a shape of glass, with its shell.
pub fn octant(shape: Shape, degree: usize) -> Mesh {
    let layers = [Layer { outer_radius: shape.inner_radius(), wavenumbers: vec![0.02.into()] }];
    Layout::new(shape, &layers, Sizing { wavenumber: 0.012, refinement: 0, cell_size: None }).mesh(degree)
}

/// [`volumes_by_rule`] with enough points for most meshes.
pub fn volumes(mesh: &Mesh) -> Vec<f64> {
    volumes_by_rule(mesh, 8)
}

/// Of each region, mirror images included, by a rule of `count^3` points. No cell may be folded.
pub fn volumes_by_rule(mesh: &Mesh, count: usize) -> Vec<f64> {
    let (rule, copies) = (SimplexRule::new(3, count), mesh.reflections().count() as f64);
    let (sampler, mut volumes) = (mesh.sampler(&rule.points), vec![0.0; mesh.shell + 1]);
    for cell in &mesh.cells {
        let determinants: Vec<f64> = sampler.map(&cell.nodes).iter().map(|point| point.determinant()).collect();
        assert!(determinants.iter().all(|value| value * determinants[0] > 0.0));
        volumes[cell.region] += determinants.iter().zip(&rule.weights).map(|(d, w)| copies * d.abs() * w).sum::<f64>();
    }
    volumes
}

/// How many cells each face has. Their vertices must ascend.
pub fn face_uses(mesh: &Mesh) -> BTreeMap<Vec<usize>, usize> {
    let mut uses = BTreeMap::<Vec<usize>, usize>::new();
    for cell in &mesh.cells {
        assert!(cell.vertices.is_sorted());
        for omitted in &cell.vertices {
            *uses.entry(cell.vertices.iter().copied().filter(|v| v != omitted).collect()).or_default() += 1;
        }
    }
    uses
}

/// Each face must have two cells, or else lie in a mirror plane or on the outer surface.
pub fn assert_conforming(mesh: &Mesh, is_outer: impl Fn(Vec3) -> bool) {
    for (face, count) in face_uses(mesh) {
        let is_mirror = face.iter().fold(!0, |all, &vertex| all & mesh.planes_through(vertex)) != 0;
        assert!(
            count == 2 || (count == 1 && (is_mirror || face.iter().all(|&vertex| is_outer(mesh.vertices[vertex]))))
        );
    }
}
