//! Several lights in one solve, against a solve for each.

use oseen_fem::accuracy::{SpectralResult, Step, field_distance, plan};
use oseen_fem::problem::{Dipole, FurtherLight, Geometry, Kind, Light, Material, Method, Particle, PlaneWave, Problem};
use oseen_fem::{FieldRequest, run_job};
use oseen_geometry::{Placement, Shape};
use oseen_mesh::Vec3;
use oseen_numerics::monitor::Unwatched;
use oseen_numerics::{Complex64, Result};

/// Equal ellipsoids at one wavelength, which is listed once for each light.
fn problem(centres: &[[f64; 3]], lights: &[Light]) -> Problem {
    let (shape, count) = (Shape::Ellipsoid { semi_axes: [30.0, 25.0, 20.0] }, lights.len());
    let material = Material { eps: vec![Complex64::new(4.0, -0.5); count], mu: vec![Complex64::ONE; count] };
    let geometry = Geometry::Layered { shape, radii: vec![shape.inner_radius()] };
    let particle = |&centre: &[f64; 3]| Particle { kind: 0, centre: Vec3(centre), axes: Placement::AXES };
    Problem {
        wavelengths: vec![500.0; count],
        medium: vec![1.0; count],
        kinds: vec![Kind { geometry, materials: vec![Some(material)] }],
        particles: centres.iter().map(particle).collect(),
        light: lights[0],
        further_lights: (1..count).map(|index| FurtherLight { light: lights[index], samples: vec![index] }).collect(),
        probes: vec![Vec3([5.0, 70.0, 40.0])],
        tolerance: 1e-5,
        method: Method { order: Some(1), ..Method::default() },
    }
}

/// The result for each light, and the most factorisations of any job.
fn solve(problem: &Problem) -> Result<(Vec<SpectralResult>, usize)> {
    let mut solved = Vec::new();
    loop {
        match plan(problem, &solved, false, 2e9)? {
            Step::Jobs(jobs) => {
                for job in jobs {
                    solved.push(run_job(problem, job, None, &FieldRequest::default(), &Unwatched)?.solved);
                }
            }
            Step::Done { spectrum, .. } => {
                return Ok((spectrum.lines, solved.iter().map(|it| it.factorizations).max().unwrap_or(0)));
            }
        }
    }
}

fn assert_as_one_by_one(centres: &[[f64; 3]], lights: &[Light]) {
    let (together, factorizations) = solve(&problem(centres, lights)).unwrap();
    let alone: Vec<_> = lights.iter().map(|&light| solve(&problem(centres, &[light])).unwrap()).collect();
    for (line, (own, _)) in together.iter().zip(&alone) {
        assert!(line.cross_sections.distance(own[0].cross_sections) < 2e-5);
        assert!(field_distance(&line.field, &own[0].field) < 1e-4);
    }
    assert_eq!(Some(factorizations), alone.iter().map(|it| it.1).max());
}

fn wave(direction: [f64; 3], polarization: [f64; 3]) -> Light {
    Light::Wave(PlaneWave { direction: Vec3(direction), polarization: Vec3(polarization) })
}

fn dipole(orientation: [f64; 3]) -> Light {
    Light::Dipole(Dipole { position: Vec3([0.0, 0.0, 45.0]), orientation: Vec3(orientation) })
}

#[test]
fn plane_waves_share_their_factorisations() {
    let lights = [
        wave([0.0, 0.0, 1.0], [1.0, 0.0, 0.0]),
        wave([0.6, 0.0, 0.8], [0.8, 0.0, -0.6]),
        wave([0.0, -0.8, 0.6], [1.0, 0.0, 0.0]),
        wave([1.0, 0.0, 0.0], [0.0, 0.6, 0.8]),
    ];
    assert_as_one_by_one(&[[10.0, -20.0, 5.0]], &lights);
    assert_as_one_by_one(&[[-50.0, 0.0, 0.0], [50.0, 0.0, 0.0]], &lights[..2]);
}

#[test]
fn dipoles_at_one_point_share_their_factorisations() {
    assert_as_one_by_one(&[[0.0; 3]], &[[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.6, 0.0, 0.8]].map(dipole));
}

#[test]
fn a_wave_beside_a_dipole_is_refused() {
    assert!(solve(&problem(&[[0.0; 3]], &[wave([0.0, 0.0, 1.0], [1.0, 0.0, 0.0]), dipole([1.0, 0.0, 0.0])])).is_err());
}
