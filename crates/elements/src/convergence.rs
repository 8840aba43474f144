//! Each element's order of convergence, on distorted meshes of a cube whose cells are turned every way.
//!
//! The solution of `(S + M) u = f` is the best approximation in that norm, so its squared error is `|exact|^2 - f . u`.

use crate::interpolation::FieldInterpolator;
use crate::nodal::{NodalQuadrature, NodalSpace};
use crate::space::EdgeSpace;
use crate::surface::FaceQuadrature;
use crate::volume::VolumeQuadrature;
use oseen_mesh::import::{Element, Imported, Kind};
use oseen_mesh::lagrange::cube_nodes;
use oseen_mesh::{Mesh, Vec3};
use oseen_numerics::dense::{Mat, add_to_rows, gather_rows};
use std::sync::Arc;

const WAVE: Vec3 = Vec3([1.5, -1.0, 2.0]);
const POLARISATION: Vec3 = Vec3([0.6, 1.0, 0.4]);

/// `side^3` hexahedra in region 0, or their tetrahedra, with a shell. The inside of the unit cube is bent smoothly.
fn cube(side: usize, is_hexahedral: bool) -> Mesh {
    let bend = |point: Vec3| point + Vec3([0.3, -0.2, 0.25]) * point.0.map(|x| 2.5 * x * (1.0 - x)).iter().product();
    // Scrambled numbers give the faces both orders of their axes.
    let number = |[x, y, z]: [usize; 3]| 11 * (x + (side + 1) * (y + (side + 1) * z)) % (side + 1).pow(3);
    let mut nodes = vec![Vec3::default(); (side + 1).pow(3)];
    cube_nodes(side).into_iter().for_each(|at| nodes[number(at)] = bend(Vec3(at.map(|i| i as f64 / side as f64))));
    let cell = |(index, place): (usize, [usize; 3])| {
        let corner =
            |bits: usize| [0, 1, 2].map(|axis| place[axis] + ((bits ^ (index * 5)) >> ((axis + index) % 3) & 1));
        let nodes = [0, 1, 3, 2, 4, 5, 7, 6].map(|bits| number(corner(bits))).to_vec();
        Element { tag: index as u64, kind: Kind::Hexahedron, region: 0, nodes }
    };
    let cells = cube_nodes(side - 1).into_iter().enumerate().map(cell).collect();
    let imported = Imported { dimension: 3, nodes, cells, regions: vec![String::new()] };
    let body = if is_hexahedral { imported.body(&[false], 0) } else { imported.tetrahedral_body(&[false], 0) };
    let mesh = body.unwrap().mesh;
    assert_eq!(mesh.is_hexahedral(), is_hexahedral);
    mesh
}

fn inner_cells(mesh: &Mesh) -> impl Iterator<Item = usize> + Clone {
    (0..mesh.cells.len()).filter(|&cell| mesh.cells[cell].region == 0)
}

/// The cosine and the sine of a plane wave, each with its curl.
fn vector_waves(point: Vec3) -> Vec<(Vec3, Vec3)> {
    let ((sine, cosine), curl) = (WAVE.dot(point).sin_cos(), WAVE.cross(POLARISATION));
    vec![(POLARISATION * cosine, curl * -sine), (POLARISATION * sine, curl * cosine)]
}

/// Replaces the loads by the solutions, and gives `f . u`.
fn solve(loads: &mut Mat<f64>, solver: impl Fn(&mut [f64])) -> f64 {
    let energy = |index: usize| {
        let load = loads.col_as_slice(index).to_vec();
        solver(loads.col_as_slice_mut(index));
        load.iter().zip(loads.col_as_slice(index)).map(|(f, u)| f * u).sum::<f64>()
    };
    (0..2).map(energy).sum()
}

/// The best approximation of [`vector_waves`], and its error.
fn edge_solution(space: &EdgeSpace) -> (Mat<f64>, f64) {
    let rule = VolumeQuadrature::new(space);
    let terms = rule.stiffness_and_mass(space, 0).unwrap();
    let mut fields = Mat::zeros(space.size, 2);
    for part in &terms[1].elements {
        add_to_rows(fields.as_mut(), &part.unknowns, rule.moments(space, part.cell, vector_waves).unwrap().as_ref());
    }
    let pattern = Arc::new(space.cell_pattern(inner_cells(&space.mesh), &vec![true; space.entities.len()]));
    let factors = pattern.factor::<f64>(|at, front| {
        terms.iter().for_each(|term| front.add(&term.elements[at].unknowns, 1.0, term.elements[at].matrix.as_ref()))
    });
    let (factors, exact) = (factors.unwrap(), vector_waves(Vec3::default()));
    let captured = solve(&mut fields, |load| factors.solve(load));
    (fields, (exact.iter().map(|(a, b)| a.dot(*a) + b.dot(*b)).sum::<f64>() - captured).sqrt())
}

fn nodal_error(space: EdgeSpace) -> f64 {
    let nodal = NodalSpace::new(space);
    let (rule, mut fields) = (NodalQuadrature::new(&nodal), Mat::zeros(nodal.size, 2));
    let waves = |point: Vec3| {
        let (sine, cosine) = WAVE.dot(point).sin_cos();
        vec![(cosine, WAVE * -sine), (sine, WAVE * cosine)]
    };
    let cells: Vec<usize> = inner_cells(&nodal.space.mesh).collect();
    for &cell in &cells {
        let unknowns = nodal.unknowns(&nodal.cell_blocks(cell));
        add_to_rows(fields.as_mut(), &unknowns, rule.moments(&nodal, cell, waves).unwrap().as_ref());
    }
    let factors = Arc::new(nodal.pattern(cells.iter().map(|&cell| (cell, nodal.cell_blocks(cell))), 0)).factor::<f64>(
        |at, front| {
            let part = rule.stiffness(&nodal, cells[at]).unwrap();
            front.add(&part.unknowns, 1.0, (part.matrix + rule.mass(&nodal, cells[at]).unwrap()).as_ref());
        },
    );
    let factors = factors.unwrap();
    (1.0 + WAVE.dot(WAVE) - solve(&mut fields, |load| factors.solve(load))).sqrt()
}

fn assert_orders(is_hexahedral: bool, error: impl Fn(EdgeSpace) -> f64) {
    for order in 1..=4 {
        let [coarse, fine] = [3, 5].map(|side| error(EdgeSpace::new(cube(side, is_hexahedral), order)));
        let rate = (coarse / fine).ln() / (5f64 / 3.0).ln();
        assert!((rate - order as f64).abs() < 0.3, "order {order} converges at the rate {rate}: {coarse}, then {fine}");
    }
}

#[test]
fn edge_tetrahedra_converge_at_their_order() {
    assert_orders(false, |space| edge_solution(&space).1);
}

#[test]
fn edge_hexahedra_converge_at_their_order() {
    assert_orders(true, |space| edge_solution(&space).1);
}

#[test]
fn nodal_tetrahedra_converge_at_their_order() {
    assert_orders(false, nodal_error);
}

#[test]
fn traces_and_values_at_points_are_those_of_the_field() {
    for is_hexahedral in [false, true] {
        let space = EdgeSpace::new(cube(2, is_hexahedral), 6);
        let (fields, surface) = (edge_solution(&space).0, FaceQuadrature::new(&space, &space.particle_faces, -1.0, 2));
        let interpolator = FieldInterpolator::new(&space);
        for (points, places) in surface.points.iter().zip(&surface.traces.places) {
            let sum = |table: &Mat<f64>, column: usize| -> f64 {
                let term =
                    |(row, &place): (usize, &usize)| table[(row, column)] * fields[(surface.traces.unknowns[place], 0)];
                places.iter().enumerate().map(term).sum()
            };
            for (index, point) in points.iter().enumerate() {
                let (field, curl) = vector_waves(point.position)[0];
                let trace: Vec3 =
                    (0..2).map(|axis| point.gradients[axis] * sum(&surface.values, 2 * index + axis)).sum();
                assert!((point.normal.dot(point.position) - 0.5).abs() < 1e-12);
                assert!((trace - field).cross(point.normal).length() < 1e-3);
                assert!((sum(&surface.curls, index) * point.curl_factor - curl.dot(point.normal)).abs() < 1e-3);
                let inside = point.position * 0.9;
                let location = interpolator.locator.locate(&space.mesh, inside, 0).unwrap();
                let coefficients = gather_rows(fields.as_ref(), &space.unknowns(&space.cell_entities[location.cell]));
                let value = interpolator.values(&space, &[location], coefficients.as_ref(), false)[0][0];
                assert!((value - vector_waves(inside)[0].0).length() < 1e-3);
            }
        }
    }
}
