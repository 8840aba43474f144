//! The flat layers and the half-space beyond a port, at complex wavenumbers.
//!
//! A wave is `[E, h]` as in [`oseen_stack::transfer_matrix`], and its admittance is `h / E`. In a half-space its normal
//! wavenumber has a branch point where it grazes. A wave that propagates at the real k of the sheet is continued as one that
//! leaves, and any other as one that fades.

use oseen_adapt::poles::dispersion::Dispersion;
use oseen_numerics::Complex64;
use oseen_stack::problem::Problem;
use oseen_stack::section::parts_between;

/// The E of a wave of unit h on a perfect conductor. It stands for 0, and is reactive so as to lose nothing.
const ON_CONDUCTOR: Complex64 = Complex64::new(0.0, 1e-10);

pub struct Exterior<'a> {
    /// `None` is a perfect conductor.
    half_space: Option<&'a Dispersion>,
    /// From the half-space toward the port, each with its thickness.
    layers: Vec<(Option<&'a Dispersion>, f64)>,
}

/// One wave that leaves a port.
pub struct Outgoing {
    pub admittance: Complex64,
    /// Of its E at the port, for a unit wave in the half-space. The zeros of that are the poles of the admittance.
    pub logarithm: Complex64,
    /// For a real k: the power that reaches infinity, for a unit E at the port.
    pub escaping: f64,
}

impl<'a> Exterior<'a> {
    /// Above the first of two depths, or below the second.
    pub fn new(problem: &Problem, materials: &'a [Option<Dispersion>], depths: [f64; 2], is_below: bool) -> Self {
        let span = if is_below { depths[1]..f64::MAX } else { f64::MIN..depths[0] };
        let of = |(layer, thickness): (usize, f64)| (materials[problem.layers[layer].material].as_ref(), thickness);
        let mut layers: Vec<_> = parts_between(problem, &problem.faces(), span).into_iter().map(of).collect();
        if is_below {
            layers.reverse();
        }
        Self { half_space: materials[if is_below { problem.below } else { problem.above }].as_ref(), layers }
    }

    pub fn has_layers(&self) -> bool {
        !self.layers.is_empty()
    }

    /// `q` is the wavenumber along the layers.
    pub fn wave(&self, q: f64, is_s: bool, k: Complex64, sheet: f64) -> Outgoing {
        let normal_squared = |it: &Dispersion, k: Complex64| it.eps(k) * it.mu - (q / k).powu(2);
        let (mut field, mut flux, mut scale) = ([ON_CONDUCTOR, Complex64::ONE], 0.0, Complex64::ZERO);
        if let Some(it) = self.half_space {
            let (square, at_sheet) = (normal_squared(it, k) * k * k, normal_squared(it, sheet.into()));
            let normal = if at_sheet.re > 0.0 { square.sqrt() } else { -Complex64::I * (-square).sqrt() } / k;
            field = if is_s { [Complex64::ONE, normal / it.mu] } else { [normal / it.eps(k), Complex64::ONE] };
            flux = if at_sheet.im == 0.0 { (field[0] * field[1].conj()).re } else { 0.0 };
        }
        for &(material, thickness) in &self.layers {
            let Some(it) = material else {
                (field, flux, scale) = ([ON_CONDUCTOR, Complex64::ONE], 0.0, Complex64::ZERO);
                continue;
            };
            let (square, eps) = (normal_squared(it, k), it.eps(k));
            let [a, b] = if is_s { [it.mu, square / it.mu] } else { [square / eps, eps] };
            let phase = square.sqrt() * k * thickness;
            // The factor `exp(j phase)`, which may be huge, is kept apart.
            let phase = if phase.im > 0.0 { -phase } else { phase } + 1e-12;
            let x = (-Complex64::I * phase).exp();
            let sine = if phase.norm() < 1.0 { Complex64::I * x * phase.sin() } else { (1.0 - x * x) / 2.0 };
            let ([e, h], cosine, sine) = (field, (1.0 + x * x) / 2.0, sine / phase * k * thickness);
            (field, scale) = ([cosine * e + a * sine * h, b * sine * e + cosine * h], scale + Complex64::I * phase);
        }
        let logarithm = scale + field[0].ln();
        Outgoing { admittance: field[1] / field[0], logarithm, escaping: flux * (-2.0 * logarithm.re).exp() }
    }
}
