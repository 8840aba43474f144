//! A point dipole as a smooth ball of current, which the elements can follow.
//!
//! Outside it, a ball with the density `phi(r) = (1 - r^2 / a^2)^4` has the point's field times the form factor
//! `F = integral of phi sin(k r) / (k r)`. It feels any field from outside by the same factor. So with its strength over F it
//! stands for the point exactly.

use crate::scene::Scene;
use oseen_fem::BackgroundField;
use oseen_fem::light::Dipole;
use oseen_geometry::Vec3;
use oseen_multipole::basis::ComplexVector;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Complex64, Result};
use oseen_revolution::scene::SpectralPoint;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// In nm: how near a dipole may be to a surface.
const NEAREST: f64 = 0.05;
/// The ball's radius over that distance, and the most radians of the wave in it.
const SHARE: f64 = 0.85;
const PHASE: f64 = 1.0;

static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(14));

pub struct BallCurrent {
    pub position: Vec3,
    pub moment: Vec3,
    pub radius: f64,
    pub layer: usize,
}

impl BallCurrent {
    pub fn new(scene: &Scene, position: Vec3, moment: Vec3) -> Result<Self> {
        let (layer, mut radius) = (scene.layer_at(position[2]), f64::MAX);
        for (solid, boundary) in scene.solids.iter().zip(&scene.boundaries) {
            radius = radius.min(SHARE * boundary.distance(position));
            if boundary.holds(position) || radius < SHARE * NEAREST {
                return Err(invalid(format!(
                    "light.position lies in {}, or within {NEAREST} nm of it. Move it away.",
                    solid.path
                )));
            }
        }
        radius = scene.faces.iter().map(|face| SHARE * (position[2] - face).abs()).fold(radius, f64::min);
        if radius < SHARE * NEAREST {
            return Err(invalid(format!(
                "light.position lies within {NEAREST} nm of a face of the substrate. Move it away."
            )));
        }
        for sample in (0..scene.problem.wavelengths.len()).map(|index| scene.sample(index)) {
            let host = sample.layers[layer];
            if !host.is_lossless() || host.eps.re <= 0.0 || host.mu != Complex64::ONE {
                return Err(invalid(format!(
                    "light.position lies in a part of the substrate that is not transparent at {} nm, where a dipole's rate has no \
                     limit. Move it, or give that layer a real index.",
                    sample.wavelength
                )));
            }
            radius = radius.min(PHASE / (sample.k * host.index().re));
        }
        Ok(Self { position, moment, radius, layer })
    }

    /// At a distance from its centre. Its integral is 1.
    pub fn density(&self, distance: f64) -> f64 {
        (1.0 - (distance / self.radius).powi(2)).max(0.0).powi(4) * 3465.0 / (512.0 * PI * self.radius.powi(3))
    }

    /// The integral of `density(s) s term(s)` over the distances s from one on.
    fn integral(&self, from: f64, term: impl Fn(f64) -> f64) -> f64 {
        let at = |&(place, weight): &(f64, f64)| {
            let s = from + (self.radius - from) * place;
            weight * (self.radius - from) * self.density(s) * s * term(s)
        };
        RULE.iter().map(at).sum()
    }

    fn wavenumber(&self, sample: &SpectralPoint) -> f64 {
        sample.k * sample.layers[self.layer].index().re
    }

    /// Of the point. Alone in the medium its field is then `exp(-jkr) / kr` far broadside.
    pub fn strength(sample: &SpectralPoint) -> f64 {
        4.0 * PI / sample.medium_wavenumber()
    }

    /// The strength over the form factor.
    pub fn amplitude(&self, sample: &SpectralPoint) -> f64 {
        let k = self.wavenumber(sample);
        Self::strength(sample) / self.integral(0.0, |s| 4.0 * PI * (k * s).sin() / k)
    }

    /// E and curl E of the point less those of the ball, in an endless medium. They are zero outside the ball.
    ///
    /// The ball's field is `(1 + grad div / k^2) (moment psi)`, and its potential psi is the point's less `u / r`, where
    /// `u = integral from r to a of phi(s) s sin(k (s - r)) / k`. At the point itself its infinite field is left out.
    pub fn missing_field(&self, sample: &SpectralPoint, point: Vec3) -> [ComplexVector; 2] {
        let (k, offset) = (self.wavenumber(sample), point - self.position);
        let r = offset.length().max(1e-3 * self.radius);
        if r >= self.radius {
            return Default::default();
        }
        let ray = if offset.length() > 0.0 { offset.unit() } else { self.moment };
        let (u, slope) = (self.integral(r, |s| (k * (s - r)).sin() / k), -self.integral(r, |s| (k * (s - r)).cos()));
        let (psi, first) = (u / r, (slope - u / r) / r);
        let second = (self.density(r) * r - k * k * u - 2.0 * first) / r;
        let along = ray * ray.dot(self.moment);
        let field = self.moment * (psi + first / (r * k * k)) + along * ((second - first / r) / (k * k));
        let own = [field, ray.cross(self.moment) * first].map(|it| it * self.amplitude(sample));
        // Very near the point the difference is taken a little farther out, and the point's own field is moved back.
        let (dipole, share) =
            (Dipole { position: self.position, orientation: self.moment }, k / sample.medium_wavenumber());
        let [here, there] = [point, self.position + ray * r].map(|it| dipole.field(k, it));
        let moved = |part: usize, kind: usize| if kind == 0 { here[part].0 - there[part].0 } else { here[part].1 - there[part].1 } * share;
        [0, 1].map(|kind| {
            [0, 1, 2].map(|axis| Complex64::new(own[kind][axis] + moved(0, kind)[axis], moved(1, kind)[axis]))
        })
    }
}
