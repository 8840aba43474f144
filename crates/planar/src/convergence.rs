//! Each element's order of convergence, on rings with exact edges around a conductor, against the series.

use crate::layout::{Level, Subject, Task};
use crate::mesh::{Cell, Mesh, Subdomain};
use crate::problem::{Layer, Material, Method, Particle, Polarization, Problem, Shape, Source};
use crate::series;
use crate::sweep::{Model, Work};
use oseen_geometry::planar::Point;
use oseen_numerics::Complex64;
use oseen_numerics::monitor::Unwatched;

const RADII: [f64; 3] = [40.0, 70.0, 110.0];
const SECTORS: usize = 12;

fn coated_conductor(polarization: Polarization) -> Problem {
    let layers = vec![Layer { offset: 0.0, material: None }, Layer { offset: RADII[1] - RADII[0], material: Some(0) }];
    let shape = Shape::Ellipse { semi_axes: [RADII[0]; 2] };
    Problem {
        wavelengths: vec![400.0],
        medium: vec![1.0],
        materials: vec![Material { eps: vec![Complex64::new(4.0, -1.0)], mu: vec![Complex64::new(1.5, -0.2)] }],
        particles: vec![Particle { shape, center: Point::ZERO, rotation: 0.0, layers }],
        mesh: None,
        polarization,
        source: Source::Plane { direction: Point::cis(0.3) },
        probes: (0..200).map(|i| Point::from_polar(41.0 + 0.14 * f64::from(i), f64::from(i))).collect(),
        angles: Vec::new(),
        tolerance: 1e-8,
        method: Method::default(),
    }
}

/// The coating and the shell are all of cells with that many sides.
fn rings(sides: usize) -> Mesh {
    let mut mesh = Mesh::default();
    let vertex = |ring: usize, sector: usize| ring * SECTORS + sector % SECTORS;
    for radius in RADII {
        mesh.add_circle(radius, SECTORS);
    }
    let centre = mesh.add_vertex(Point::ZERO);
    for sector in 0..SECTORS {
        mesh.cells.push(Cell {
            corners: vec![centre, vertex(0, sector), vertex(0, sector + 1)],
            subdomain: Subdomain::Conductor,
        });
        for (ring, subdomain) in
            [Subdomain::Matter { material: 0, region: 1 }, Subdomain::Medium].into_iter().enumerate()
        {
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(out, on)| vertex(ring + out, sector + on));
            let cells = if sides == 4 { vec![vec![a, b, c, d]] } else { vec![vec![a, b, c], vec![a, c, d]] };
            mesh.cells.extend(cells.into_iter().map(|corners| Cell { corners, subdomain }));
        }
    }
    mesh
}

#[test]
fn powers_converge_at_twice_the_order_and_fields_at_one_more() {
    for (polarization, sides) in [Polarization::Ez, Polarization::Hz].into_iter().flat_map(|p| [(p, 3), (p, 4)]) {
        let (problem, subject) = (coated_conductor(polarization), Subject::Mesh(rings(sides), Point::ZERO));
        let exact = series::solve(&problem, &Unwatched).unwrap().lines.remove(0);
        let task = Task::new(&problem, &subject, &[0]);
        for (order, splits) in [(1, 2), (2, 2), (3, 2), (4, 1)] {
            let [coarse, fine] = [splits, splits + 1].map(|splits| {
                let model = Model::new(&task, task.layout(Level { order, refinement: splits }).unwrap());
                let result = model.unwrap().sweep(&task, &[0], &mut Work::default(), |_| {}).unwrap().remove(0);
                let squares: f64 = result.field.iter().zip(&exact.field).map(|(a, b)| (a - b).norm_sqr()).sum();
                [exact.distance(&result)[0], squares.sqrt()]
            });
            for (index, expected) in [2 * order, order + 1].into_iter().enumerate() {
                let rate = (coarse[index] / fine[index]).log2();
                assert!((rate - expected as f64).abs() < 0.5, "{sides} sides, order {order}: {rate} for {expected}");
            }
        }
    }
}
