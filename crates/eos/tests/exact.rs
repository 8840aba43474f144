//! The time-domain solver, its fit of materials and its singular integrals against exact values.

use oseen_eos::fit::{Measurements, fit};
use oseen_eos::integrals::{Region, cell_integrals};
use oseen_eos::problem::{End, Layer, Material, Particle, Problem, Response, Scheme, Snapshots, Units};
use oseen_eos::source::{Emitter, Pulse, Source};
use oseen_geometry::{Placement, Shape, Vec3};
use oseen_multipole::mie::Sphere;
use oseen_numerics::Complex64;
use oseen_numerics::monitor::Unwatched;
use std::f64::consts::PI;

/// The scattering cross section of a sphere of radius 1 at the wavenumber 1, from a pulse.
fn scattering(eps: f64, cell_size: f64) -> f64 {
    let axes = Placement::AXES;
    let [eps, mu] = [eps, 1.0].map(|infinity| Response { infinity, poles: Vec::new() });
    let material = Material { eps, mu, current: None, nonlinear: None, is_conductor: false };
    let layers = vec![Layer { name: String::new(), reach: 0.0, material }];
    let (shape, placement) = (Shape::Sphere { radius: 1.0 }, Placement { centre: Vec3::default(), axes });
    let problem = Problem {
        scheme: Scheme::Stable,
        particles: vec![Particle { shape, placement, layers }],
        source: Source {
            emitter: Emitter::Wave { direction: axes[2], polarization: axes[0], delay: 1.0 },
            pulse: Pulse::Gaussian { amplitude: 1.0, centre: 12.0, width: 2.0, frequency: 1.0, phase: PI / 2.0 },
        },
        cell_size,
        time_step: None,
        end: End::Decayed,
        decay: 1e-9,
        probes: Vec::new(),
        snapshots: Snapshots::default(),
        wavenumbers: vec![1.0],
        units: Units { speed: 1.0, time_name: String::new() },
        memory_limit: 2e9,
    };
    oseen_eos::transient(&problem, &Unwatched).unwrap().radiated[0] / problem.source.spectrum(1.0)
}

#[test]
fn a_sphere_nears_mies_scattering_at_about_second_order() {
    let [_, exact] = Sphere { k: 1.0, layers: vec![(1.0, Some((4.0.into(), Complex64::ONE)))] }.cross_sections();
    // The cells that the surface cuts make the error irregular, so the order is taken over two halvings.
    let [coarse, fine] = [0.3, 0.075].map(|size| (scattering(4.0, size) / exact - 1.0).abs());
    assert!(fine < 0.01 && (coarse / fine).log2() / 2.0 > 1.6, "the errors are {coarse} and {fine}");
}

#[test]
fn the_fit_of_a_drude_metal_is_passive_and_holds_between_its_samples() {
    let drude = |omega: f64| 3.7 - 81.0 / Complex64::new(omega * omega, 0.07 * omega);
    let frequencies: Vec<f64> = (0..30).map(|step| 1.5 + 0.05 * f64::from(step)).collect();
    let values = frequencies.iter().map(|&omega| drude(omega)).collect();
    let Response { infinity, poles } =
        fit(&Measurements { focus: None, line_width: None, frequencies, values, highest_frequency: 40.0 })
            .unwrap()
            .response;
    assert!(poles.iter().all(|pole| pole.strength > 0.0 && pole.damping >= 0.0));
    for omega in [1.512, 2.222, 2.941] {
        let terms = poles
            .iter()
            .map(|it| it.strength / Complex64::new(it.frequency.powi(2) - omega * omega, -it.damping * omega));
        assert!(((infinity + terms.sum::<Complex64>()) / drude(omega) - 1.0).norm() < 5e-3);
    }
}

#[test]
fn a_cube_and_its_face_have_their_closed_forms_at_the_centre() {
    let integrals = |size: [f64; 3]| cell_integrals(&Region { size, target: [0.5, 0.0, 0.0] }).unwrap().integrals;
    let potential = 3.0 * (2.0 + 3f64.sqrt()).ln() - PI / 2.0;
    assert!((integrals([1.0; 3]).first - potential).abs() < 1e-13);
    // A face takes up a sixth of the solid angle.
    assert!((integrals([0.0, 1.0, 1.0]).third[0] + 4.0 * PI / 6.0).abs() < 1e-13);
}
