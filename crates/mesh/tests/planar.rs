//! Meshes of the plane, against the areas and outlines that they stand for.

use oseen_geometry::curve::Curve;
use oseen_geometry::lattice::Lattice;
use oseen_geometry::planar::Point;
use oseen_mesh::planar::periodic::{Outlines, triangulate};
use oseen_mesh::planar::{Locator, Mesh};
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::PI;

#[test]
fn a_refined_disc_keeps_its_area_and_finds_its_points() {
    let mut mesh = Mesh::default();
    let [inner, outer] = [1.0, 1.2].map(|radius| mesh.add_circle(radius, 8));
    mesh.cells = mesh.triangulate(&inner, 0.8, false, ()).unwrap();
    mesh.add_row(&inner, &outer, ());
    mesh.split_all();
    mesh.grade_toward(inner[0][0], 0.2, 3);
    assert_eq!((mesh.first_folded(0.0), mesh.border().len()), (None, 16));
    let (locator, reference, mut area) = (Locator::new(&mesh, 0..mesh.cells.len()), Point::new(0.2, 0.7), 0.0);
    for (index, cell) in mesh.cells.iter().enumerate() {
        let map = mesh.map(cell);
        let found = locator.locate(map.at(reference).position).unwrap();
        assert!(found.cell == index && (found.reference - reference).norm() < 1e-9);
        for (s, weight) in gauss_legendre(12) {
            let sides = (0..cell.corners.len()).map(|side| map.along(side, s));
            area += weight * sides.map(|[point, tangent]| point.re * tangent.im).sum::<f64>();
        }
    }
    assert!((area / (PI * 1.44) - 1.0).abs() < 1e-13, "{area}");
    assert!(locator.locate(Point::from_polar(1.201, 0.3)).is_none());
}

#[test]
fn periodic_triangles_follow_a_circle_across_the_border_of_the_cell() {
    let (lattice, centre) = (Lattice::reduced(Point::ONE, Point::cis(PI / 3.0)), Point::new(0.45, 0.1));
    let mut outlines = Outlines::default();
    outlines.add_ellipse(Curve::Ellipse { centre, axes: [0.4 * Point::ONE, 0.4 * Point::I] }, &[]);
    let is_on_circle = |point: Point| {
        let mut copies = lattice.shifts_near(point - centre, 0.5).map(|shift| centre + lattice.vector(shift));
        copies.any(|copy| ((point - copy).norm() - 0.4).abs() < 1e-13)
    };
    let triangles = triangulate(lattice, 0, &outlines, |_| 1.0).unwrap();
    let on_sides = [[0.3, 0.7, 0.0], [0.3, 0.0, 0.7], [0.0, 0.3, 0.7]];
    let points = triangles.iter().flat_map(|triangle| on_sides.map(|weights| triangle.at(weights)));
    // Each of its eight arcs is a side of two triangles.
    assert_eq!(points.filter(|&point| is_on_circle(point)).count(), 16);
}
