//! The vectorised special functions against scalar libraries and exact values.

use complex_bessel::besselk;
use errorfunctions::ComplexErrorFunctions;
use oseen_numerics::Complex64;
use oseen_numerics::simd::dispatch;
use oseen_numerics::special::{
    BesselRay, ComplexLanes, Lanes, exp_times_erfc, exponential_integral, exponential_integral_of_square,
};
use pulp::{Scalar, Simd, WithSimd};
use std::f64::consts::PI;

#[derive(Clone, Copy)]
enum Function {
    Exp,
    Ln,
    Unit,
    Faddeeva,
    E1,
    Bessel(Complex64, usize),
}

/// `w(z) = exp(-z^2) erfc(-jz)`.
#[inline(always)]
fn faddeeva<S: Simd>(z: ComplexLanes<S>) -> ComplexLanes<S> {
    exp_times_erfc(-(z * z), ComplexLanes { re: z.im, im: -z.re }, ComplexLanes::real(z.re.constant(1.0)))
}

struct Apply<'a>(Function, &'a [Complex64]);

impl WithSimd for Apply<'_> {
    type Output = Vec<Complex64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Complex64> {
        let mut values = Vec::new();
        for block in self.1.chunks(Lanes::<S>::COUNT) {
            let re = Lanes::from_fn(simd, |i| block[i % block.len()].re);
            let im = Lanes::from_fn(simd, |i| block[i % block.len()].im);
            let value = match self.0 {
                Function::Exp => ComplexLanes::real(re.exp()),
                Function::Ln => ComplexLanes::real(re.ln()),
                Function::Unit => ComplexLanes::unit(re),
                Function::Faddeeva => faddeeva(ComplexLanes { re, im }),
                Function::E1 => ComplexLanes::real(exponential_integral(re, (-re).exp())),
                Function::Bessel(slope, order) => BesselRay::new(slope).at(re, true)[order],
            };
            values.extend((0..block.len()).map(|i| value.lane(i)));
        }
        values
    }
}

/// Checks the relative error with this machine's vector instructions and without any.
fn check(
    function: Function,
    arguments: &[Complex64],
    exact: impl Fn(Complex64) -> Complex64,
    limit: impl Fn(Complex64) -> f64,
) {
    for values in [dispatch(Apply(function, arguments)), Apply(function, arguments).with_simd(Scalar)] {
        for (&z, value) in arguments.iter().zip(values) {
            let error = (value - exact(z)).norm() / exact(z).norm();
            assert!(error < limit(z), "error {error:e} at {z}");
        }
    }
}

fn geometric(from: f64, to: f64) -> Vec<Complex64> {
    (0..=500).map(|i| (from.ln() + (to.ln() - from.ln()) * f64::from(i) / 500.0).exp().into()).collect()
}

#[test]
fn elementary_functions_match_the_standard_library() {
    let both_signs = |to| geometric(1e-6, to).into_iter().flat_map(|x| [x, -x]).collect::<Vec<_>>();
    check(Function::Exp, &both_signs(700.0), |x| x.re.exp().into(), |_| 5e-16);
    check(Function::Ln, &geometric(1e-300, 1e299), |x| x.re.ln().into(), |_| 5e-16);
    check(Function::Ln, &geometric(0.3, 3.0), |x| x.re.ln().into(), |_| 7e-16);
    check(Function::Unit, &both_signs(1e7), |x| Complex64::cis(x.re), |_| 6e-16);
    let extremes = dispatch(Apply(Function::Exp, &[(-1e9).into(), 1e9.into()]));
    assert_eq!([extremes[0].re, extremes[1].re], [0.0, f64::INFINITY]);
}

#[test]
fn faddeeva_matches_the_library_in_both_half_planes() {
    for i in 0..=24 {
        let direction = Complex64::cis(PI * f64::from(i) / 24.0);
        let upper: Vec<_> = geometric(1e-6, 1e6).iter().map(|r| r * direction).collect();
        // The library itself is good to about 1e-13 near the real axis.
        check(Function::Faddeeva, &upper, |z| z.w(), |_| 1e-13);
        let lower: Vec<_> = geometric(1e-3, 5.0).iter().map(|r| r * direction.conj()).collect();
        check(Function::Faddeeva, &lower, |z| z.w(), |_| 2e-13);
    }
}

#[test]
fn faddeeva_is_accurate_to_rounding() {
    // From mpmath at 30 digits.
    let table = [
        [0.0, 0.0, 1.0, 0.0],
        [0.125, 0.0, 0.9844964370054085, 0.13958729410036877],
        [1.0, 0.0, 0.36787944117144233, 0.6071577058413937],
        [2.0, 0.25, 0.0682634892706679, 0.31570766271099415],
        [3.5, 0.0, 4.785117392129009e-06, 0.1688298885799677],
        [5.25, 0.0625, 0.0013560259379682147, 0.10951418735681276],
        [6.5, 0.0, 4.4777324417183015e-19, 0.08786442473104566],
        [0.0, 1.0, 0.427583576155807, 0.0],
        [0.0, 7.0, 0.07980005432915294, 0.0],
        [-2.0, 3.0, 0.13075746966984858, -0.08111265047745665],
        [20.0, 0.5, 0.0007074522198847296, 0.028227120903787737],
    ];
    for [x, y, re, im] in table {
        check(Function::Faddeeva, &[Complex64::new(x, y)], |_| Complex64::new(re, im), |_| 1.5e-15);
    }
}

#[test]
fn bessel_functions_match_the_library_on_every_ray() {
    for i in -9..=9 {
        let slope = Complex64::from_polar(1.7, PI * f64::from(i) / 12.0);
        for order in 0..2 {
            let exact = |t: Complex64| besselk(order as f64, slope * t.re).unwrap() * (slope * t.re).powi(order as i32);
            check(Function::Bessel(slope, order), &geometric(1e-9, 300.0), exact, |_| 1e-14);
        }
    }
}

#[test]
fn exponential_integrals_match_exact_values() {
    // The root, and E1 of its square, from mpmath at 30 digits.
    let table = [
        [0.001, 0.0, 13.23829589306249, 0.0],
        [0.875, 0.0, 0.33067638972782, 0.0],
        [1.0, 0.0, 0.21938393439552029, 0.0],
        [2.5, 0.0, 0.0002704758872637179, 0.0],
        [6.0, 0.0, 6.273339009762241e-18, 0.0],
        [0.0, 0.5, 0.5425432646619137, -PI],
        [0.0, 2.0, -19.63087447005622, -PI],
        [0.0, 18.0, -1.5929927644146503e+138, -PI],
        [0.5, -0.5, 0.1777840788066129, 1.07768890875183],
        [1.0, 2.0, 4.15409165164269, 1.1528259664345641],
        [-0.5, 2.0, -3.3867506018201587, -17.88296784137898],
        [-1.25, 1.5, 0.263552981215909, -6.712071890528171],
        [3.0, -2.0, 0.0004282834259736185, 0.0002597538205724419],
    ];
    for [x, y, re, im] in table {
        let exact = Complex64::new(re, im);
        let error = (exponential_integral_of_square(Complex64::new(x, y)) - exact).norm() / exact.norm();
        assert!(error < 4e-15, "error {error:e} at {x}, {y}");
    }
    // Squaring the root again moves the argument by a rounding error.
    let scalar = |x: Complex64| exponential_integral_of_square(x.sqrt());
    check(Function::E1, &geometric(1e-12, 100.0), scalar, |x| 3e-15 + 3e-16 * x.re);
}
