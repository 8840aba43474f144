//! The complex waves against closed forms, and against the plain series of a sphere.

use oseen_geometry::{Placement, Vec3};
use oseen_multipole::addition::{Addition, Shift};
use oseen_multipole::basis::{Angles, Basis, Mode, along};
use oseen_multipole::cluster::{Cluster, Member, gathered};
use oseen_multipole::incident::{Beam, Electron, Jones, plane_wave};
use oseen_multipole::mie::Sphere;
use oseen_multipole::rotation::Rotation;
use oseen_multipole::tmatrix::{Block, TMatrix, WaveMatrix};
use oseen_multipole::waves::SphericalWave;
use oseen_multipole::{average, far, near, observe};
use oseen_numerics::Complex64;
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

const K: f64 = 0.02;
const ORIGIN: Vec3 = Vec3([0.0; 3]);
const ALONG_X: Jones = [Complex64::ONE, Complex64::ZERO];
const LEFT: Jones = [Complex64::new(FRAC_1_SQRT_2, 0.0), Complex64::new(0.0, FRAC_1_SQRT_2)];

fn sphere(radius: f64, eps: Complex64) -> Sphere {
    Sphere { k: K, layers: vec![(K * radius, Some((eps, Complex64::ONE)))] }
}

fn column(values: &[Complex64]) -> Mat<Complex64> {
    Mat::from_fn(values.len(), 1, |row, _| values[row])
}

fn assert_near(found: &[Complex64], exact: &[Complex64], tolerance: f64) {
    let size = exact.iter().map(|value| value.norm()).fold(0.0, f64::max);
    let error = found.iter().zip(exact).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
    assert!(error <= tolerance * size, "{error} of {size}");
}

fn assert_close(found: f64, exact: f64) {
    assert!((found / exact - 1.0).abs() < 1e-9, "{found} for {exact}");
}

fn tilted() -> [Vec3; 3] {
    let [outward, south, east] = Angles { theta: 0.9, phi: 2.3 }.axes();
    [south * 0.6 + east * 0.8, east * 0.6 - south * 0.8, outward]
}

/// Directions and weights that integrate harmonics up to the degree 23 over the sphere.
fn directions() -> Vec<(Vec3, f64)> {
    let ring = |(t, weight): (f64, f64)| {
        let angles = move |i: i32| Angles { theta: (2.0 * t - 1.0).acos(), phi: TAU * f64::from(i) / 24.0 };
        (0..24).map(move |i| (angles(i).axes()[0], weight * PI / 6.0))
    };
    gauss_legendre(12).into_iter().flat_map(ring).collect()
}

#[test]
fn a_plane_wave_turned_and_shifted_has_its_field() {
    let (axes, point) = (tilted(), Vec3([40.0, -25.0, 31.0]));
    let own = column(&plane_wave(K, LEFT, ORIGIN, Basis::full(16)));
    let turned = Rotation::new(axes, 16).apply(own.as_ref());
    let shifted = Addition::new(16, 1).apply(Shift::Alike, point * K, turned.as_ref(), 1);
    let [e, h] = near::at_centre(shifted.col_as_slice(0));
    let exact =
        [0, 1, 2].map(|i| (LEFT[0] * axes[0][i] + LEFT[1] * axes[1][i]) * Complex64::cis(K * axes[2].dot(point)));
    assert_near(&e, &exact, 1e-12);
    assert_near(&h, &exact.map(|part| -Complex64::I * part), 1e-12);
}

#[test]
fn a_sphere_has_the_fields_and_powers_of_its_series() {
    let mut ball = sphere(60.0, Complex64::new(-4.0, 1.0));
    ball.layers.push((K * 80.0, Some((Complex64::new(2.0, 0.1), Complex64::new(1.3, 0.0)))));
    let basis = Basis::full(ball.degree());
    let (a, matrix) = (plane_wave(K, ALONG_X, ORIGIN, basis), ball.t_matrix(basis.degree));
    let p = matrix.scattering.apply(column(&a).as_ref());
    let ([absorption, scattering], p) = (ball.cross_sections(), p.col_as_slice(0));
    assert_close(observe::scattering(K, p), scattering);
    assert_close(observe::extinction(K, &a, p), absorption + scattering);
    assert_close(average::cross_sections(K, &matrix)[0].unpolarized, absorption);
    assert_close(
        average::cross_sections(K, &TMatrix::from_balance(matrix.scattering.clone()))[0].unpolarized,
        absorption,
    );
    let forward = observe::scattered_momentum(K, basis, p)[2];
    assert_close(observe::force(K, basis, &a, p)[2], absorption + scattering - forward);
    assert_close(average::forward_scattering(K, basis, &matrix.scattering.to_dense()), forward);
    for point in [Vec3([20.0, 11.0, -30.0]), Vec3([-40.0, 50.0, 25.0]), Vec3([90.0, 20.0, 50.0])] {
        let [mut e, _] = near::fields(basis, &a, &ball.radial(point.length(), basis.degree), Angles::of(point));
        e[0] += Complex64::cis(K * point[2]) * f64::from(ball.is_outside(point.length()));
        assert_near(&e, &ball.field(point).map(|part| part.conj()), 1e-12);
    }
}

#[test]
fn circular_light_gives_a_sphere_the_spin_that_it_absorbs() {
    let (ball, basis) = (sphere(50.0, Complex64::new(3.0, 1.0)), Basis::full(12));
    let a = Rotation::new(tilted(), 12).apply(column(&plane_wave(K, LEFT, ORIGIN, basis)).as_ref());
    let p = ball.t_matrix(12).scattering.apply(a.as_ref());
    let torque = observe::torque(K, basis, a.col_as_slice(0), p.col_as_slice(0));
    (0..3).for_each(|axis| assert_close(torque[axis], ball.cross_sections()[0] * tilted()[2][axis]));
}

#[test]
fn the_scattered_momentum_is_that_of_the_far_field() {
    let basis = Basis::full(5);
    let p: Vec<_> = (0..basis.size()).map(|i| Complex64::cis((i * i) as f64)).collect();
    let flux = |(u, weight): (Vec3, f64)| {
        u * (weight * far::amplitudes(K, basis, &[&p], ORIGIN, u)[0].iter().map(Complex64::norm_sqr).sum::<f64>())
    };
    let exact: Vec3 = directions().into_iter().map(flux).sum();
    (0..3).for_each(|axis| assert_close(observe::scattered_momentum(K, basis, &p)[axis], exact[axis]));
}

#[test]
fn a_small_sphere_has_rayleighs_matrices() {
    let (ball, basis, angles) = (sphere(0.01, 4.0.into()), Basis::full(2), Angles { theta: 1.1, phi: 0.7 });
    let far = [ALONG_X, [Complex64::ZERO, Complex64::ONE]].map(|light| {
        let p = ball.t_matrix(2).scattering.apply(column(&plane_wave(K, light, ORIGIN, basis)).as_ref());
        far::amplitudes(K, basis, &[p.col_as_slice(0)], ORIGIN, angles.axes()[0])[0]
    });
    let (s, s1, c) = (far::amplitude_matrix(K, far, angles), -Complex64::I * (K * 0.01).powi(3) / 2.0, 1.1f64.cos());
    assert_near(&s, &[s1, s1 * c, Complex64::ZERO, Complex64::ZERO], 1e-6);
    let (sum, difference) = ((c * c + 1.0) / 2.0, (c * c - 1.0) / 2.0);
    let exact = [sum, difference, 0., 0., difference, sum, 0., 0., 0., 0., c, 0., 0., 0., 0., c];
    assert_near(&far::mueller_matrix(s).map(Complex64::from), &exact.map(|x| (x * s1.norm_sqr()).into()), 1e-6);
    // S34 is Im S2 conj(S1).
    assert_close(far::mueller_matrix([Complex64::ONE, Complex64::I, Complex64::ZERO, Complex64::ZERO])[11], 1.0);
}

#[test]
fn a_beam_is_one_field_about_any_point() {
    let (beam, point) = (Beam { waist: 120.0, focus: Vec3([30.0, 10.0, -50.0]) }, Vec3([-35.0, 20.0, 15.0]));
    let about_origin = column(&beam.coefficients(K, LEFT, ORIGIN, Basis::full(18)));
    let shifted = Addition::new(18, 3).apply(Shift::Alike, point * K, about_origin.as_ref(), 3);
    assert_near(shifted.col_as_slice(0), &beam.coefficients(K, LEFT, point, Basis::full(3)), 1e-11);
    let [e, _] = near::at_centre(&beam.coefficients(K, LEFT, beam.focus, Basis::full(1)));
    assert_near(&e, &[LEFT[0], LEFT[1], Complex64::ZERO], 1e-13);
    let wide = Beam { waist: 1e6, focus: ORIGIN };
    let [e, _] = near::at_centre(&wide.coefficients(K, ALONG_X, Vec3([0.0, 1e6, 0.0]), Basis::full(1)));
    assert_near(&e[..1], &[(-1f64).exp().into()], 1e-7);
}

#[test]
fn an_electron_has_one_field_about_any_point() {
    let (electron, point) = (Electron { energy: 80.0, position: [70.0, -40.0] }, Vec3([6.0, 9.0, -12.0]));
    let about_origin = column(&electron.coefficients(K, 1.2, ORIGIN, Basis::full(24)));
    let shifted = Addition::new(24, 1).apply(Shift::Alike, point * K, about_origin.as_ref(), 1);
    assert_near(shifted.col_as_slice(0), &electron.coefficients(K, 1.2, point, Basis::full(1)), 1e-8);
    // H circles the path.
    let [_, h] = near::at_centre(shifted.col_as_slice(0));
    assert!(h[2].norm() + along(h, Vec3([64.0, -49.0, 0.0]).unit()).norm() < 1e-7 * h[0].norm());
}

#[test]
fn a_cluster_without_loss_is_unitary_and_reciprocal() {
    let (matrix, addition, basis) = (sphere(25.0, 6.0.into()).t_matrix(5), Addition::new(12, 5), Basis::full(12));
    let centres = [Vec3([40.0, 0.0, -20.0]), Vec3([0.0, 40.0, 0.0]), Vec3([-35.0, -5.0, 30.0])];
    let member = |centre| Member { matrix: &matrix, placement: Placement { centre, axes: tilted() }, radius: 25.0 };
    let fields = Cluster::new(K, centres.map(member).into(), &addition).unwrap().solve_waves(ORIGIN, 12);
    let t = gathered(K, &fields, &addition, ORIGIN, 12);
    assert!(TMatrix::from_balance(WaveMatrix::dense(t.clone())).absorption.to_dense().norm_max() < 1e-11);
    let opposite = |mode: Mode| basis.index(Mode { m: -mode.m, ..mode }).unwrap();
    for (row, a) in basis.modes().enumerate() {
        for (column, b) in basis.modes().enumerate() {
            let sign = if (a.m + b.m) % 2 == 0 { 1.0 } else { -1.0 };
            assert!((t[(row, column)] - sign * t[(opposite(b), opposite(a))]).norm() < 1e-12);
        }
    }
    let by_order = |m: isize| {
        let places: Vec<_> = basis.modes().enumerate().filter(|it| it.1.m == m).map(|it| it.0).collect();
        move |t: &Mat<Complex64>| Mat::from_fn(places.len(), places.len(), |a, b| t[(places[a], places[b])])
    };
    let stacked = [-30.0, 45.0].map(|z| member(Vec3([0.0, 0.0, z])));
    let fields = Cluster::new(K, stacked.into(), &addition).unwrap().solve_waves(ORIGIN, 12);
    let t = gathered(K, &fields, &addition, ORIGIN, 12);
    let blocks: Vec<_> = (0..=12).map(|m| by_order(m)(&t)).collect();
    assert!((WaveMatrix::of_revolution(12, &blocks).to_dense() - &t).norm_max() < 1e-13);
}

#[test]
fn real_waves_give_the_matrix_of_a_dipole_along_any_axis() {
    // The real electric dipoles of m = 0, and of the cosine and the sine of m = 1, lie along z, x and y.
    let waves =
        [(1, false), (1, true), (0, false)].map(|(m, is_sine)| SphericalWave { l: 1, m, is_sine, is_magnetic: false });
    let of_axis = |axis: Vec3| {
        let block = Block::of_real_waves(&waves, &|a, b| (axis[a] * axis[b]).into());
        WaveMatrix { degree: 1, blocks: vec![block] }.to_dense()
    };
    let rotation = Rotation::new(tilted(), 1);
    let half = rotation.apply(of_axis(Placement::AXES[2]).as_ref()).adjoint().to_owned();
    assert!((rotation.apply(half.as_ref()) - of_axis(tilted()[2])).norm_max() < 1e-14);
}
