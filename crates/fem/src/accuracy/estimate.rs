//! The error of a result, from the results of lower orders on the same mesh.

use super::{CrossSections, field_distance};
use crate::job::{Power, Response};
use crate::light::Light;
use crate::measured::{Enhancement, worse};
use crate::scene::{Medium, ParticleGeometry, Scene, Solid};
use oseen_adapt::estimate::{Convergence, is_erratic_contrast};
use oseen_geometry::Shape;
use oseen_numerics::Complex64;
use std::f64::consts::PI;
use std::ops::Add;

/// A shift of a resonance that turns the phase of `x . W x` by an angle changes the size by at most half of it.
const PHASE_WEIGHT: f64 = 0.6;
/// Up to this ratio of gross to net amplitude, the sweep's error stays well below its residual.
const USUAL_GROSS: f64 = 4.0;
/// The phase across a particle's radius, of the wave within it, from which [`Convergence::OSCILLATING`] holds.
const OSCILLATING_PHASE: f64 = 2.0;

impl Response {
    pub fn cross_sections(&self) -> CrossSections {
        CrossSections { absorption: self.absorption.0.max(0.0), scattering: self.scattering.0 }
    }

    /// The relative change to another order's response, in size or in phase.
    fn change_to(&self, other: &Self, scene: &Scene) -> f64 {
        let change = |a: Power, b: Power| (a.0 - b.0).abs().max(PHASE_WEIGHT * (a.1 - b.1).norm());
        let own = self.cross_sections();
        let of_powers =
            own.relative(change(self.absorption, other.absorption), change(self.scattering, other.scattering));
        let measured = self.measured.as_ref().zip(other.measured.as_ref());
        let of_measured = measured.map_or(0.0, |(a, b)| a.change_to(b, own.absorption + own.scattering));
        // In circular light the phasors of a symmetric particle vanish, so the forward amplitude shows the phase.
        let is_complex = matches!(&scene.problem.light, Light::Wave { polarizations, .. } if polarizations[0].iter().any(|it| it.im != 0.0));
        let turn = PHASE_WEIGHT * (self.forward - other.forward).norm() / self.forward.norm().max(f64::MIN_POSITIVE);
        worse(of_powers.max(if is_complex { turn } else { 0.0 }), of_measured)
    }

    /// The fields at the probes, and the values on the surface.
    fn near_fields(&self) -> Vec<Complex64> {
        self.field.iter().copied().chain(self.enhancement.into_iter().flat_map(Enhancement::as_fields)).collect()
    }

    /// How much the errors of the sweep grow because the waves of the particle's parts cancel, as in a cloak.
    pub fn cancellation(&self, k: f64) -> f64 {
        let scattering = self.scattering.0.max((self.absorption.0 + self.scattering.0) / 100.0);
        // The mean amplitude over all directions, in the units of `forward`.
        let net = (4.0 * PI * scattering).sqrt() / k;
        let excess = if net > 0.0 { (self.gross / (USUAL_GROSS * net)).max(1.0) } else { 1.0 };
        // Far beyond the usual, errors came close to that ratio times the residual. So it gets a margin of up to 3.
        excess * excess.min(3.0)
    }

    /// How far it is from the optical theorem, over the forward amplitude of `whole`. The error is at least about that.
    pub fn imbalance(&self, whole: &Self) -> f64 {
        (self.forward.re - self.absorption.0 - self.scattering.0).abs() / whole.forward.norm().max(f64::MIN_POSITIVE)
    }
}

fn has_false_resonances(scene: &Scene, index: usize) -> bool {
    let mut interfaces = scene.objects.iter().flat_map(|object| object.interfaces(index));
    interfaces.any(|[inner, outer]| [inner.0 / outer.0, inner.1 / outer.1].into_iter().any(is_erratic_contrast))
}

/// Whether the field at a right-angled edge or corner, with that ratio of inside to outside, has no limit without loss.
pub fn is_critical_contrast(ratio: Complex64) -> bool {
    (Shape::CORNER_CONTRAST..-1.0 / 3.0).contains(&ratio.re)
}

/// How the results at a wavelength converge with the order.
pub fn convergence(scene: &Scene, index: usize) -> Convergence {
    let changes_sign = |[inner, outer]: &[Medium; 2]| (inner.0 / outer.0).re < 0.0 || (inner.1 / outer.1).re < 0.0;
    let has_metal =
        |object: &ParticleGeometry| object.is_conductor(0) || object.interfaces(index).iter().any(changes_sign);
    let is_smooth = |object: &ParticleGeometry| {
        // A thin coat or a rounded edge does no harm to a dielectric.
        let has_rims = matches!(object.solid, Solid::Layered { shape: Shape::Box { .. } | Shape::Cylinder { .. }, .. });
        let has_fine_detail = has_rims || object.fillings.len() > 1;
        !(object.has_sharp_core() || has_fine_detail && has_metal(object))
    };
    let holds_waves = |object: &ParticleGeometry| {
        let phase = |(eps, mu): &Medium| (eps * mu).sqrt().re * scene.problem.wavenumber(index) * object.radius;
        object.media(index).iter().any(|medium| phase(medium) > OSCILLATING_PHASE)
    };
    if has_false_resonances(scene, index) {
        Convergence::ERRATIC
    } else if scene.imported().is_some() {
        Convergence::UNGRADED
    } else if scene.objects.iter().any(|object| object.has_sharp_core() && has_metal(object)) {
        Convergence::METAL_EDGE
    } else if scene.is_coupled() || scene.has_electron() || !scene.objects.iter().all(is_smooth) {
        Convergence::MIXED
    } else if scene.objects.iter().any(holds_waves) {
        Convergence::OSCILLATING
    } else {
        Convergence::SMOOTH
    }
}

/// Whether a built-in shape has a sharp edge across which eps or mu changes sign with a low contrast. The field there
/// has detail on every scale, so that higher orders gain little.
pub fn has_critical_edge(scene: &Scene, index: usize) -> bool {
    scene.objects.iter().filter(|object| object.has_sharp_core()).any(|object| {
        let [inner, outer] = object.interfaces(index)[0];
        is_critical_contrast(inner.0 / outer.0) || is_critical_contrast(inner.1 / outer.1)
    })
}

/// Bounds on the relative errors of the cross sections and of the field at the probes.
#[derive(Clone, Copy)]
pub struct Errors {
    pub cross_sections: f64,
    pub field: f64,
}

impl Add for Errors {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { cross_sections: self.cross_sections + other.cross_sections, field: self.field + other.field }
    }
}

impl Errors {
    /// Of the last of two or more responses of successive orders.
    pub fn of_changes(responses: &[Response], scene: &Scene, index: usize) -> Self {
        let mut changes = responses.windows(2).rev().map(|pair| pair[1].change_to(&pair[0], scene));
        let latest = changes.next().unwrap_or(1.0);
        let cross_sections =
            changes.next().map_or(latest, |earlier| convergence(scene, index).error_after(earlier, latest));
        // The change of the field falls only about fourfold per order.
        let changes =
            responses.windows(2).rev().map(|pair| field_distance(&pair[1].near_fields(), &pair[0].near_fields()));
        let field = changes.zip([2.0, 0.4]).map(|(change, weight)| change * weight).fold(0.0, f64::max);
        Self { cross_sections, field }
    }

    /// With what the last response shows by itself: its imbalance, and the residual of its sweep.
    pub fn with_residuals(self, last: &Response, scene: &Scene, index: usize) -> Self {
        let cancellation = last.cancellation(scene.problem.wavenumber(index)) * scene.problem.wanted.amplification();
        Self {
            cross_sections: self.cross_sections.max(last.imbalance(last)).hypot(cancellation * last.residual),
            field: if last.near_fields().is_empty() { 0.0 } else { self.field.hypot(4.0 * last.residual) },
        }
    }

    /// The larger of the two, in the measure of the tolerance. Values at points converge half as fast as cross
    /// sections, so they are allowed twenty times the error.
    pub fn worst(self) -> f64 {
        self.cross_sections.max(self.field / 20.0)
    }
}

/// The round-off at the size parameter k r. The mass matrix is (k r)^2 times the stiffness, and is added to it.
pub fn round_off(size: f64) -> f64 {
    1e-13 / (size * size)
}
