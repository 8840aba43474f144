//! What is measured besides the cross sections, in the form that every route in three dimensions gives it.

use oseen_geometry::Vec3;
use oseen_multipole::basis::{Angles, Basis};
use oseen_multipole::{far, observe};
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Code, Complex64, Error, Result};
use serde::{Deserialize, Serialize};
use std::f64::consts::{PI, TAU};

/// A power below this share of the largest has its error measured against that share.
pub const FLOOR: f64 = 0.01;
/// The largest k r from the origin of the multipoles to a source. The directions that resolve them grow as its square.
const WIDEST: f64 = 100.0;

/// Which of the [`Measurements`] a problem asks for.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Wanted {
    /// The last degree whose share of the scattering is given.
    pub multipoles: usize,
    /// And the torque.
    pub force: bool,
    pub asymmetry: bool,
    pub backscattering: bool,
}

/// Powers at one wavelength, in the unit of the cross sections. What is not wanted is 0 or empty.
#[oseen_numerics::wire]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Measurements {
    /// Electric and magnetic, from l = 1 on.
    pub multipoles: Vec<[f64; 2]>,
    /// By particle. The torque is about its centre.
    pub force: Vec<Vec3>,
    pub torque: Vec<Vec3>,
    /// The scattering times the asymmetry parameter.
    pub forward_scattering: f64,
    pub backscattering: f64,
}

/// The means of |E|^2 and of |E|^4 just outside the particles, and the largest |E|^2.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Enhancement {
    pub mean_square: f64,
    pub mean_fourth: f64,
    pub peak_square: f64,
}

impl Enhancement {
    /// Each as a vector of the size of the field, so that its error counts as a probe's does.
    pub fn as_fields(self) -> impl Iterator<Item = Complex64> {
        let sizes = [self.mean_square, self.mean_fourth.sqrt(), self.peak_square].map(f64::sqrt);
        sizes.into_iter().flat_map(|size| [size, 0.0, 0.0].map(Complex64::from))
    }
}

/// The theta and phi components of a far field with `exp(+j omega t)`, on a grid of angles in degrees with phi fastest.
/// Their squares are the power per steradian. The incoherent parts of the light come in turn.
pub type Pattern<'a> = &'a dyn Fn(&[f64], &[f64]) -> Vec<Complex64>;

/// The highest degree of the waves that sources within `size / k` of a point radiate (Wiscombe's count).
pub fn radiated_degree(size: f64) -> usize {
    (size + 4.0 * size.cbrt() + 3.0) as usize
}

/// A pattern in directions that integrate the product of two fields of some degree.
struct SampledPattern {
    /// Theta, and the solid angle of each direction there.
    rings: Vec<(f64, f64)>,
    phi: Vec<f64>,
    values: Vec<Complex64>,
}

impl SampledPattern {
    fn new(pattern: Pattern, degree: usize) -> Self {
        let count = 2 * degree + 2;
        let ring = |(place, weight): (f64, f64)| ((2.0 * place - 1.0).acos(), 2.0 * weight * TAU / count as f64);
        let rings: Vec<_> = gauss_legendre(degree + 1).into_iter().map(ring).collect();
        let phi: Vec<_> = (0..count).map(|step| TAU * step as f64 / count as f64).collect();
        let theta: Vec<_> = rings.iter().map(|ring| ring.0.to_degrees()).collect();
        let values = pattern(&theta, &phi.iter().map(|it| it.to_degrees()).collect::<Vec<_>>());
        Self { rings, phi, values }
    }

    fn parts(&self) -> impl Iterator<Item = &[Complex64]> {
        self.values.chunks(2 * self.rings.len() * self.phi.len())
    }
}

/// For each part of the light, the coefficients of [`oseen_multipole::basis`] in a pattern whose sources lie within
/// `size / k` of its origin.
pub fn outgoing_waves(k: f64, size: f64, basis: Basis, pattern: Pattern) -> Vec<Vec<Complex64>> {
    let sampled = SampledPattern::new(pattern, (radiated_degree(size) + basis.degree).div_ceil(2).max(basis.degree));
    let of = |part: &[Complex64]| {
        let field: Vec<_> = part.iter().map(Complex64::conj).collect();
        far::coefficients(k, basis, &sampled.rings, &sampled.phi, &field)
    };
    sampled.parts().map(of).collect()
}

/// How far the sources of a pattern reach, as k r.
#[derive(Clone, Copy)]
pub struct Extent {
    pub from_middle: f64,
    pub from_origin: f64,
}

impl Wanted {
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    /// The error of a power over the relative error of the amplitudes. These powers may be small through interference, and
    /// so take up the errors of larger ones.
    pub fn amplification(self) -> f64 {
        if self.is_empty() { 1.0 } else { 10.0 }
    }

    /// Refuses multipoles about an origin that is far from their sources.
    pub fn check(self, Extent { from_origin, .. }: Extent) -> Result<()> {
        if self.multipoles == 0 || from_origin <= WIDEST {
            return Ok(());
        }
        let message = format!(
            "multipoles are taken about the origin, but the particles reach k r = {from_origin:.3e} from it, and the limit is \
             {WIDEST}. Move them to the origin."
        );
        Err(Error::new(Code::TooLarge, message))
    }

    /// All that the far field tells, in light that travels `ahead`.
    pub fn of_pattern(self, k: f64, extent: Extent, ahead: Option<Vec3>, pattern: Pattern) -> Measurements {
        let mut all = Measurements { multipoles: vec![[0.0; 2]; self.multipoles], ..Measurements::default() };
        if self.multipoles > 0 {
            let basis = Basis::full(self.multipoles);
            for waves in outgoing_waves(k, extent.from_origin, basis, pattern) {
                let shares = observe::multipole_shares(k, basis, &waves);
                all.multipoles.iter_mut().flatten().zip(shares.iter().flatten()).for_each(|(sum, it)| *sum += it);
            }
        }
        if let Some(ahead) = ahead.filter(|_| self.asymmetry) {
            let sampled = SampledPattern::new(pattern, radiated_degree(extent.from_middle));
            let directions = sampled.rings.iter().flat_map(|ring| sampled.phi.iter().map(move |&phi| (ring, phi)));
            let weights = directions.map(|(&(theta, weight), phi)| weight * Angles { theta, phi }.axes()[0].dot(ahead));
            let powers = sampled.values.chunks(2).map(|it| it[0].norm_sqr() + it[1].norm_sqr());
            all.forward_scattering = powers.zip(weights.cycle()).map(|(power, weight)| power * weight).sum();
        }
        if let Some(Angles { theta, phi }) = ahead.filter(|_| self.backscattering).map(|it| Angles::of(it * -1.0)) {
            let field = pattern(&[theta.to_degrees()], &[phi.to_degrees()]);
            all.backscattering = 4.0 * PI * field.iter().map(Complex64::norm_sqr).sum::<f64>();
        }
        all
    }
}

impl Measurements {
    pub fn listed(&self) -> impl Iterator<Item = f64> + Clone {
        let vectors = self.force.iter().chain(&self.torque).flat_map(|vector| vector.0);
        [self.forward_scattering, self.backscattering].into_iter().chain(self.multipoles.concat()).chain(vectors)
    }

    /// The largest change of one, over itself or [`FLOOR`] times the largest of them and the `extinction`. It is NaN if any is.
    pub fn change_to(&self, other: &Self, extinction: f64) -> f64 {
        largest_change(self.listed(), other.listed(), extinction)
    }
}

/// The same for any two lists of powers.
pub fn largest_change(own: impl Iterator<Item = f64> + Clone, other: impl Iterator<Item = f64>, largest: f64) -> f64 {
    let floor = (FLOOR * own.clone().fold(largest, |most, value| most.max(value.abs()))).max(f64::MIN_POSITIVE);
    own.zip(other).map(|(a, b)| (a - b).abs() / a.abs().max(floor)).fold(0.0, worse)
}

/// The larger of two errors, or NaN if either is.
pub fn worse(first: f64, second: f64) -> f64 {
    if second > first || second.is_nan() { second } else { first }
}
