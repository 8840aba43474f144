//! The cells of each solid must add up to its exact volume, and none may fold.

use oseen_geometry::outline::{Outline, OutlineArc};
use oseen_geometry::planar::Point;
use oseen_geometry::{Placement, Vec3};
use oseen_mesher::boundary::{Boundary, ClosedSurface, Prism, Resolution};
use oseen_mesher::{Domain, GradedMesh};
use oseen_numerics::quadrature::SimplexRule;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

const COARSE: Resolution = Resolution { turn: FRAC_PI_4, fineness: 1 };
const FINE: Resolution = Resolution { fineness: 2, ..COARSE };

fn at(centre: [f64; 3]) -> Placement {
    Placement { centre: Vec3(centre), axes: Placement::AXES }
}

fn tilted(centre: [f64; 3]) -> Placement {
    let axes = [[2.0, 2.0, -1.0], [-1.0, 2.0, 2.0], [2.0, -1.0, 2.0]].map(|axis| Vec3(axis) * (1.0 / 3.0));
    Placement { axes, ..at(centre) }
}

fn mesh(solids: &[Boundary], mirrors: usize) -> GradedMesh {
    let bounds = [Vec3([-220.0, -220.0, -150.0]), Vec3([220.0; 3])];
    let (largest, check_overlap) = (&|_, _| 300.0, &|_: &[usize]| Ok(()));
    Domain { solids, bounds, mirrors, faces: &[0.0], largest, seeds: &[], turn: COARSE.turn, degree: 6, check_overlap }
        .mesh()
        .unwrap()
}

/// Of each region, with all mirror images. A fold counts twice.
fn volumes(GradedMesh { mesh, .. }: &GradedMesh) -> Vec<f64> {
    let SimplexRule { points, weights } = SimplexRule::new(3, 8);
    let (sampler, mut sums) = (mesh.sampler(&points), vec![0.0; mesh.shell + 1]);
    for cell in &mesh.cells {
        let own: f64 =
            sampler.map(&cell.nodes).iter().zip(&weights).map(|(it, weight)| it.determinant().abs() * weight).sum();
        sums[cell.region] += own * mesh.reflections().count() as f64;
    }
    sums
}

fn check(solids: &[Boundary], mirrors: usize, exact: &[f64]) -> GradedMesh {
    let mesh = mesh(solids, mirrors);
    let found = volumes(&mesh);
    // A coat is the difference of two volumes, and has the errors of both.
    let enclosed: f64 = exact.iter().sum();
    for (found, exact) in found.iter().zip(exact) {
        assert!((found - exact).abs() < 1e-5 * enclosed, "{found} for {exact}");
    }
    assert!((found.iter().sum::<f64>() - 440.0 * 440.0 * 370.0).abs() < 1e-5 * exact[0]);
    mesh
}

fn ball(radius: f64, centre: [f64; 3], resolution: Resolution) -> Boundary {
    Boundary::ellipsoid([radius; 3], 0.0, &at(centre), resolution)
}

#[test]
fn a_sphere_rests_on_a_face_or_crosses_it() {
    let exact = [4.0 / 3.0 * PI * 40f64.powi(3)];
    assert!(check(&[ball(40.0, [0.0, 0.0, 40.0], COARSE)], 3, &exact).sharp.is_empty());
    assert!(!check(&[ball(40.0, [0.0, 0.0, 11.0], FINE)], 1, &exact).sharp.is_empty());
}

#[test]
fn a_coat_is_a_fortieth_of_the_radius() {
    let layers = [1.0, 0.0].map(|offset| Boundary::ellipsoid([40.0; 3], offset, &at([0.0, 0.0, 50.0]), COARSE));
    check(&layers, 3, &[4.0 / 3.0 * PI * (41f64.powi(3) - 40f64.powi(3)), 4.0 / 3.0 * PI * 40f64.powi(3)]);
}

#[test]
fn the_later_of_two_spheres_holds() {
    let (radius, apart) = (30.0, 37.0);
    let (whole, lens) = (
        4.0 / 3.0 * PI * radius * radius * radius,
        PI * (4.0 * radius + apart) * (2.0 * radius - apart) * (2.0 * radius - apart) / 12.0,
    );
    check(
        &[ball(radius, [0.0, 0.0, 50.0], FINE), ball(radius, [0.6 * apart, 0.0, 50.0 + 0.8 * apart], FINE)],
        2,
        &[whole - lens, whole],
    );
}

#[test]
fn a_tilted_ellipsoid() {
    let solid = Boundary::ellipsoid([50.0, 30.0, 20.0], 0.0, &tilted([0.0, 0.0, 60.0]), COARSE);
    check(&[solid], 0, &[4.0 / 3.0 * PI * 30000.0]);
}

#[test]
fn a_ring_rests_on_a_face() {
    let quarter = |i: u8| OutlineArc::Corner {
        center: 45.0.into(),
        normal: Point::cis(f64::from(i) * FRAC_PI_2),
        turn: FRAC_PI_2,
        rounding: 12.0,
    };
    let outline = Outline { arcs: (0..4).map(quarter).collect(), middle: Point::ZERO, radius: 57.0 };
    check(&[Boundary::revolved(&outline, 0.0, &at([0.0, 0.0, 12.0]), COARSE)], 3, &[2.0 * PI * PI * 45.0 * 144.0]);
}

/// Steiner's formula, for a convex prism within `radius` of one of that area, perimeter and height.
fn rounded_prism(area: f64, perimeter: f64, height: f64, radius: f64) -> f64 {
    area * height
        + radius * (2.0 * area + perimeter * height)
        + PI * radius * radius * (height + perimeter / 2.0)
        + 4.0 / 3.0 * PI * radius.powi(3)
}

#[test]
fn a_rounded_brick_rests_on_a_face_or_is_tilted() {
    let vertices = [(-40.0, -20.0), (40.0, -20.0), (40.0, 20.0), (-40.0, 20.0)].map(|(x, y)| Point::new(x, y));
    let prism = Prism { vertices: &vertices, height: 30.0, corner_radius: 5.0, roundings: [5.0; 2] };
    let exact = [rounded_prism(70.0 * 30.0, 200.0, 20.0, 5.0)];
    check(&[Boundary::prism(&prism, 0.0, &at([0.0, 0.0, 15.0]), COARSE, "").unwrap()], 3, &exact);
    check(&[Boundary::prism(&prism, 0.0, &tilted([0.0, 0.0, 9.0]), FINE, "").unwrap()], 0, &exact);
}

#[test]
fn a_sharp_prism_has_a_notch() {
    let vertices =
        [(0.0, 0.0), (70.0, 0.0), (70.0, 25.0), (25.0, 25.0), (25.0, 60.0), (0.0, 60.0)].map(|(x, y)| Point::new(x, y));
    let prism = Prism { vertices: &vertices, height: 20.0, corner_radius: 0.0, roundings: [0.0; 2] };
    let exact = [20.0 * 25.0 * 105.0];
    let mut mesh = check(&[Boundary::prism(&prism, 0.0, &at([0.0, 0.0, 10.0]), COARSE, "").unwrap()], 0, &exact);
    assert_eq!(mesh.sharp.iter().filter(|[from, to]| from == to).count(), 12);
    let before = mesh.mesh.cells.len();
    mesh.refine(&mesh.sharp_vertices(), &[0, 1]);
    assert!(mesh.mesh.cells.len() > before && (volumes(&mesh)[0] / exact[0] - 1.0).abs() < 1e-12);
}

#[test]
fn a_rounded_octahedron() {
    let vertices: Vec<Vec3> = Placement::AXES.into_iter().flat_map(|axis| [axis * 50.0, axis * -50.0]).collect();
    let (radius, edge) = (4.0, (50.0 - 4.0 * 3f64.sqrt()) * 2f64.sqrt());
    let exact = 2f64.sqrt() / 3.0 * edge.powi(3)
        + 2.0 * 3f64.sqrt() * edge * edge * radius
        + 6.0 * edge * (1.0f64 / 3.0).acos() * radius * radius
        + 4.0 / 3.0 * PI * radius.powi(3);
    check(&[Boundary::polyhedron(&vertices, [radius, 0.0], &at([0.0, 0.0, 60.0]), COARSE, "").unwrap()], 3, &[exact]);
}

#[test]
fn facets_are_kept_or_curved_through_their_normals() {
    let globe = Boundary::ellipsoid([30.0; 3], 0.0, &at([0.0; 3]), FINE);
    let triangles: Vec<[Vec3; 3]> =
        globe.facets.iter().map(|it| globe.corners(it).map(|it| tilted([0.0, 0.0, 50.0]).point_out(it))).collect();
    let surface = ClosedSurface::mended(&triangles, "").unwrap();
    check(&[Boundary::faceted(&surface, &at([0.0; 3]), None)], 0, &[globe.volume()]);
    let curved = volumes(&mesh(&[Boundary::faceted(&surface, &at([0.0; 3]), Some(COARSE))], 0))[0];
    assert!((curved / (36000.0 * PI) - 1.0).abs() < 1e-3, "{curved}");
}

#[test]
fn thin_layers_add_their_volume() {
    let mut mesh = mesh(&[ball(40.0, [0.0, 0.0, 40.0], COARSE)], 3);
    mesh.insert_layers(0.0, &[1.0, 4.0]);
    assert!((volumes(&mesh).iter().sum::<f64>() / (440.0 * 440.0 * 374.0) - 1.0).abs() < 1e-8);
    let on_box = |face: &[usize; 3]| {
        (0..3).any(|axis| {
            face.iter().all(|&it| {
                [0.0, 220.0, -154.0].contains(&mesh.mesh.vertices[it][axis])
                    && (axis < 2 || mesh.mesh.vertices[it][2] != 0.0)
            })
        })
    };
    assert!(mesh.faces().iter().all(|(face, sides)| sides.len() == 2 || on_box(face)));
}
