//! Patterns whose powers are known: those that are flat layers in disguise, and faint ones.

use oseen_geometry::inclusion::Solid;
use oseen_geometry::planar::Point;
use oseen_numerics::Complex64;
use oseen_numerics::material::Material;
use oseen_numerics::monitor::Unwatched;
use oseen_stack::powers::Answer;
use oseen_stack::problem::{IncidentBeam, Inclusion, Layer, Light, Method, Outputs, Problem};
use std::f64::consts::{PI, TAU};

const WAVELENGTH: f64 = 600.0;
const HEIGHT: f64 = 200.0;

const S: IncidentBeam = IncidentBeam { s: Complex64::ONE, p: Complex64::ZERO, weight: 1.0 };

fn ridge(width: f64) -> Solid {
    Solid::Ridge { sides: [[-width / 2.0, width / 2.0]; 2] }
}

/// One inclusion in each cell of a layer of vacuum, with vacuum on both sides.
fn pattern(solid: Solid, eps: Complex64, lattice: &[[f64; 2]], theta: f64) -> Problem {
    let inclusion = Inclusion { solid, centre: [0.0, 0.0, HEIGHT / 2.0], rotation: 0.0, material: 1 };
    Problem {
        wavelengths: vec![WAVELENGTH],
        materials: [Complex64::ONE, eps].map(|eps| Some(Material { eps: vec![eps], mu: vec![Complex64::ONE] })).into(),
        above: 0,
        below: 0,
        layers: vec![Layer { thickness: HEIGHT, material: 0, coherent: true, inclusions: vec![inclusion] }],
        lattice: lattice.to_vec(),
        crystals: Vec::new(),
        light: Light { angles: vec![[theta, 0.0]], beams: vec![S], bloch: None },
        outputs: Outputs::default(),
        tolerance: 1e-3,
        method: Method::default(),
    }
}

fn solve(problem: &Problem) -> Answer {
    oseen_grating::solve(problem, 2e9, &Unwatched).unwrap().answers.remove(0)
}

/// The error of a pattern whose inclusions fill their layer, and its estimate.
fn error_of_filled(problem: &Problem) -> (f64, f64) {
    let layers = vec![Layer { thickness: HEIGHT, material: 1, coherent: true, inclusions: Vec::new() }];
    let flat = Problem { layers, lattice: Vec::new(), ..problem.clone() };
    let (exact, answer) = (oseen_stack::solve_flat(&flat).unwrap().answers.remove(0).powers, solve(problem));
    let errors = [
        answer.powers.reflectance - exact.reflectance,
        answer.powers.transmittance - exact.transmittance,
        answer.powers.inclusions[0][0] - exact.layers[0],
    ];
    (errors.into_iter().map(f64::abs).fold(0.0, f64::max), answer.error_estimate)
}

#[test]
fn inclusions_that_fill_their_layer_are_a_film_within_the_estimate() {
    let eps = Complex64::new(4.0, -0.6);
    let ridges = pattern(ridge(300.0), eps, &[[300.0, 0.0]], 30.0);
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| Point::new(100.0 * x, 125.0 * y));
    let boxes =
        pattern(Solid::Polygon { vertices: [corners.into(), corners.into()] }, eps, &[[200.0, 0.0], [0.0, 250.0]], 0.0);
    for problem in [ridges, boxes] {
        let (error, estimate) = error_of_filled(&problem);
        assert!(error <= estimate && estimate <= problem.tolerance, "{error} with the estimate {estimate}");
    }
}

#[test]
fn powers_converge_at_twice_the_order_of_the_elements() {
    for order in 1..=3 {
        let [coarse, fine] = [20.0, 10.0].map(|size| {
            let problem = pattern(ridge(100.0), Complex64::new(4.0, -0.6), &[[100.0, 0.0]], 0.0);
            let method = Method { order: Some(order), mesh_size: Some(size), ..Method::default() };
            error_of_filled(&Problem { method, ..problem }).0
        });
        let rate = (coarse / fine).log2();
        assert!((rate - 2.0 * order as f64).abs() < 0.5, "order {order} converges at the rate {rate}");
    }
}

#[test]
fn a_faint_grating_diffracts_as_in_borns_approximation() {
    let (period, width, contrast) = (900.0, 300.0, 1e-3);
    let problem = pattern(ridge(width), Complex64::from(1.0 + contrast), &[[period, 0.0]], 0.0);
    let problem = Problem { tolerance: 1e-6, ..problem };
    let (k, harmonic) = (TAU / WAVELENGTH, contrast * (PI * width / period).sin() / PI);
    let normal = (k * k - (TAU / period).powi(2)).sqrt();
    // The source is the first harmonic of the contrast, and `mismatch` its lag behind the order along the depth.
    let born =
        |mismatch: f64| (k * k * harmonic / normal * (mismatch * HEIGHT / 2.0).sin() / mismatch).powi(2) * normal / k;
    for route in [oseen_grating::solve, oseen_grating::modal::solve] {
        let powers = route(&problem, 2e9, &Unwatched).unwrap().answers.remove(0).powers;
        let first = powers.orders.iter().find(|order| order.order == [1, 0]).unwrap();
        assert!((first.transmittance / born(k - normal) - 1.0).abs() < 3.0 * contrast);
        assert!((first.reflectance / born(k + normal) - 1.0).abs() < 3.0 * contrast);
    }
}

#[test]
fn the_residual_in_the_next_order_gives_a_sharp_estimate() {
    let eps = Complex64::new(6.0, -0.3);
    let ridges = pattern(ridge(250.0), eps, &[[700.0, 0.0]], 0.0);
    // Conical light has Bloch phases, and so a matrix that is not symmetric.
    let beams = vec![IncidentBeam { s: S.p, p: S.s, ..S }];
    let ridges = Problem { light: Light { angles: vec![[25.0, 40.0]], beams, bloch: None }, ..ridges };
    let posts = Solid::Elliptic { semi_axes: [80.0; 2], scales: [1.0; 2], hole: 0.0 };
    for problem in [ridges, pattern(posts, eps, &[[300.0, 0.0], [0.0, 300.0]], 0.0)] {
        let [coarse, fine] = [3, 6].map(|order| {
            solve(&Problem { method: Method { order: Some(order), ..Method::default() }, ..problem.clone() })
        });
        let share = coarse.powers.distance(&fine.powers, &problem) / coarse.error_estimate;
        assert!((0.2..0.8).contains(&share), "the error is {share} of the estimate");
    }
}
