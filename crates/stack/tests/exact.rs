//! Flat stacks against the closed forms in Born and Wolf, Principles of Optics, sections 1.5 and 1.6.

use oseen_numerics::Complex64;
use oseen_numerics::material::Material;
use oseen_stack::harmonic::Polarization::{self, P, S};
use oseen_stack::powers::Powers;
use oseen_stack::problem::{IncidentBeam, Layer, Light, Method, Outputs, Problem};
use std::f64::consts::TAU;

const WAVELENGTH: f64 = 600.0;

/// The powers of one layer between two half-spaces, given the three indices. Loss makes an index's imaginary part negative.
fn film(indices: [Complex64; 3], thickness: f64, coherent: bool, theta: f64, polarization: Polarization) -> Powers {
    let [s, p] = [S, P].map(|own| Complex64::from(f64::from(own == polarization)));
    let problem = Problem {
        wavelengths: vec![WAVELENGTH],
        materials: indices.map(|n| Some(Material { eps: vec![n * n], mu: vec![Complex64::ONE] })).into(),
        above: 0,
        below: 2,
        layers: vec![Layer { thickness, material: 1, coherent, inclusions: Vec::new() }],
        lattice: Vec::new(),
        crystals: Vec::new(),
        light: Light { angles: vec![[theta, 25.0]], beams: vec![IncidentBeam { s, p, weight: 1.0 }], bloch: None },
        outputs: Outputs::default(),
        tolerance: 1e-9,
        method: Method::default(),
    };
    oseen_stack::solve_flat(&problem).unwrap().answers.remove(0).powers
}

/// Airy's sum of the film's multiple reflections: its reflectance and transmittance.
fn airy(indices: [Complex64; 3], thickness: f64, theta: f64, polarization: Polarization) -> [f64; 2] {
    let tangential = indices[0].re * theta.to_radians().sin();
    let normal = indices.map(|n| (n * n - tangential * tangential).sqrt()).map(|q| if q.im > 0.0 { -q } else { q });
    let y = [0, 1, 2].map(|i| if polarization == S { normal[i] } else { normal[i] / indices[i].powi(2) });
    let [upper, lower] = [0, 1].map(|i| (y[i] - y[i + 1]) / (y[i] + y[i + 1]));
    let passage = (-Complex64::I * normal[1] * (TAU * thickness / WAVELENGTH)).exp();
    let echoes = 1.0 + upper * lower * passage * passage;
    let (r, t) = ((upper + lower * passage * passage) / echoes, (1.0 + upper) * (1.0 + lower) * passage / echoes);
    [r.norm_sqr(), t.norm_sqr() * y[2].re / y[0].re]
}

#[test]
fn a_film_has_airys_powers_and_absorbs_the_rest() {
    let (glass, air, metal) = (Complex64::from(1.5), Complex64::ONE, Complex64::new(0.2, -3.0));
    // The last has frustrated total reflection at the larger angles.
    for indices in [[air, Complex64::new(2.2, -0.05), glass], [glass, metal, air], [glass, air, glass]] {
        for (thickness, theta) in [(30.0, 0.0), (140.0, 35.0), (55.0, 60.0), (900.0, 89.0)] {
            for polarization in [S, P] {
                let powers = film(indices, thickness, true, theta, polarization);
                let [reflectance, transmittance] = airy(indices, thickness, theta, polarization);
                assert!((powers.reflectance - reflectance).abs() < 1e-12);
                assert!((powers.transmittance - transmittance).abs() < 1e-12);
                assert!((powers.layers[0] - (1.0 - reflectance - transmittance)).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn an_incoherent_pane_adds_the_powers_of_its_reflections() {
    let (indices, face) = ([1.0, 1.5, 1.0].map(Complex64::from), 0.04);
    let powers = film(indices, 1e6 + 37.0, false, 0.0, S);
    assert!((powers.reflectance - 2.0 * face / (1.0 + face)).abs() < 1e-13);
}

#[test]
fn a_pane_at_brewsters_angle_reflects_s_alone() {
    let at_brewster = |polarization| {
        film([1.0, 1.5, 1.0].map(Complex64::from), 1e6, false, 1.5f64.atan().to_degrees(), polarization).reflectance
    };
    let face = (1.25f64 / 3.25).powi(2);
    assert!(at_brewster(P) < 1e-25);
    assert!((at_brewster(S) - 2.0 * face / (1.0 + face)).abs() < 1e-13);
}
