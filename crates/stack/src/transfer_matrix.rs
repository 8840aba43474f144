//! One plane wave in coherent flat layers between two ends.
//!
//! A field is `[E, h]`: the tangential E and the tangential H times the impedance of vacuum, signed so that
//! `Re(E conj(h))` is the downward flux. In a medium `dE/dz = -j k a h` and `dh/dz = -j k b E`.

use crate::harmonic::Polarization;
use crate::problem::Medium;
use oseen_numerics::Complex64;

pub type Field = [Complex64; 2];

/// The downward flux.
fn flux([e, h]: Field) -> f64 {
    (e * h.conj()).re
}

/// One polarisation of one harmonic.
#[derive(Clone, Copy)]
pub struct Wave {
    /// In vacuum.
    pub k: f64,
    /// The tangential wavenumber over k.
    pub tangential: f64,
    pub polarization: Polarization,
}

/// The field of a wave of unit amplitude that leaves through an end, with h signed outward.
#[derive(Clone, Copy)]
pub struct HalfSpace(pub Field);

impl HalfSpace {
    /// A half-space of that real admittance, whose amplitudes are those of E.
    pub fn port(admittance: f64) -> Self {
        Self([Complex64::ONE, admittance.into()])
    }

    /// What a wave of unit amplitude carries.
    pub fn power(self) -> f64 {
        flux(self.0)
    }
}

impl Wave {
    /// `(kz / k)^2`.
    pub fn normal_squared(self, medium: Medium) -> Complex64 {
        medium.eps * medium.mu - self.tangential * self.tangential
    }

    /// `kz / k` of the wave that decays, or carries power, downward. It is zero at a Wood anomaly.
    pub fn normal(self, medium: Medium) -> Complex64 {
        let root = self.normal_squared(medium).sqrt();
        if root.im > 0.0 || (root.im == 0.0 && medium.mu.re < 0.0) { -root } else { root }
    }

    /// `[a, b]` of the equations above.
    fn coefficients(self, medium: Medium) -> [Complex64; 2] {
        match self.polarization {
            Polarization::S => [medium.mu, self.normal_squared(medium) / medium.mu],
            Polarization::P => [self.normal_squared(medium) / medium.eps, medium.eps],
        }
    }

    /// A half-space, or a perfect conductor for `None`. Amplitudes are those of E for s, and of h for p.
    pub fn half_space(self, medium: Option<Medium>) -> HalfSpace {
        HalfSpace(match (medium, self.polarization) {
            (None, _) => [Complex64::ZERO, Complex64::ONE],
            (Some(medium), Polarization::S) => [Complex64::ONE, self.normal(medium) / medium.mu],
            (Some(medium), Polarization::P) => [self.normal(medium) / medium.eps, Complex64::ONE],
        })
    }

    /// A wave's amplitude in a half-space times this is its whole E times `sqrt(Re kz / k mu)`. Without loss, the
    /// square of that is its power.
    pub fn amplitude_scale(self, medium: Option<Medium>) -> Complex64 {
        let Some(medium) = medium else { return Complex64::ZERO };
        let root = (self.normal(medium) / medium.mu).re.max(0.0).sqrt();
        if self.polarization == Polarization::S { root.into() } else { (medium.mu / medium.eps).sqrt() * root }
    }

    /// The factor of a wave that has gone some way in a medium, along the depth.
    pub fn passage(self, medium: Option<Medium>, distance: f64) -> Complex64 {
        medium.map_or(Complex64::ZERO, |medium| (-Complex64::I * self.normal(medium) * self.k * distance).exp())
    }

    /// The tangential E and that along the depth.
    pub fn electric(self, medium: Medium, [e, h]: Field) -> [Complex64; 2] {
        [e, if self.polarization == Polarization::P { -self.tangential * h / medium.eps } else { Complex64::ZERO }]
    }

    /// The power that is lost in each nm of depth.
    pub fn loss_density(self, medium: Medium, [e, h]: Field) -> f64 {
        let [a, b] = self.coefficients(medium);
        -self.k * (a.im * h.norm_sqr() + b.im * e.norm_sqr())
    }

    /// The field at some depth within a layer, from those at its faces.
    fn within(self, medium: Medium, thickness: f64, [top, bottom]: [Field; 2], depth: f64) -> Field {
        let normal = self.normal(medium);
        if normal.norm() * self.k * thickness < 1.0 {
            let (field, x) = self.carry(Slice { medium: Some(medium), thickness: thickness - depth }, bottom);
            return field.map(|value| value / x);
        }
        let admittance = normal / self.coefficients(medium)[0];
        let down = (top[0] + top[1] / admittance) / 2.0 * self.passage(Some(medium), depth);
        let up = (bottom[0] - bottom[1] / admittance) / 2.0 * self.passage(Some(medium), thickness - depth);
        [down + up, (down - up) * admittance]
    }

    /// The field at a layer's near face times `x = exp(-j kz d)`, from that at its far face; and x. Nothing grows.
    fn carry(self, layer: Slice, [e, h]: Field) -> (Field, Complex64) {
        let Some(medium) = layer.medium else { return ([Complex64::ZERO, Complex64::ONE], Complex64::ZERO) };
        let (depth, [a, b]) = (self.k * layer.thickness, self.coefficients(medium));
        let phase = self.normal(medium) * depth;
        let x = (-Complex64::I * phase).exp();
        // j x sin(phase) / (kz / k), in a form that holds as kz vanishes.
        let sine = match phase.norm() {
            0.0 => Complex64::I * depth,
            ..1.0 => Complex64::I * x * phase.sin() / phase * depth,
            _ => (1.0 - x * x) / (2.0 * phase) * depth,
        };
        let cosine = (1.0 + x * x) / 2.0;
        ([cosine * e + a * sine * h, b * sine * e + cosine * h], x)
    }

    /// The integral of the loss, `-k (Im a |h|^2 + Im b |E|^2)`, over a layer with these fields at its faces.
    fn loss(self, layer: Slice, top: Field, bottom: Field) -> f64 {
        let Some(medium) = layer.medium.filter(|medium| !medium.is_lossless()) else { return 0.0 };
        let ([a, b], normal) = (self.coefficients(medium), self.normal(medium));
        let (admittance, depth) = (normal / a, self.k * layer.thickness);
        let (down, up) = ((top[0] + top[1] / admittance) / 2.0, (bottom[0] - bottom[1] / admittance) / 2.0);
        let (turn, decay) = (normal.re * depth, -normal.im * depth);
        let own = if decay == 0.0 { 1.0 } else { -(-2.0 * decay).exp_m1() / (2.0 * decay) };
        let shared = (-decay).exp() * if turn == 0.0 { 1.0 } else { turn.sin() / turn };
        let (own, shared) = ((down.norm_sqr() + up.norm_sqr()) * own, 2.0 * (down * up.conj()).re * shared);
        -depth * (b.im * (own + shared) + a.im * admittance.norm_sqr() * (own - shared))
    }
}

/// A layer, or a part of one.
#[derive(Clone, Copy)]
pub struct Slice {
    /// `None` is a perfect conductor.
    pub medium: Option<Medium>,
    pub thickness: f64,
}

/// The response to a wave of unit amplitude that arrives through one end.
struct UnitResponse {
    /// The amplitudes that leave through the top and the bottom.
    leaving: [Complex64; 2],
    /// At each face, from the top down.
    fields: Vec<Field>,
}

/// Lit from the first end, with h signed away from it.
fn unit_response(
    wave: Wave,
    [near, far]: [HalfSpace; 2],
    slices: impl DoubleEndedIterator<Item = Slice>,
) -> UnitResponse {
    let (mut fields, mut factors) = (vec![far.0], Vec::new());
    for slice in slices.rev() {
        let (field, x) = wave.carry(slice, fields[fields.len() - 1]);
        let size = field[0].l1_norm() + field[1].l1_norm();
        fields.push(field.map(|value| value / size));
        factors.push(x / size);
    }
    fields.reverse();
    let (forward, backward) = (fields[0][0] * near.0[1], fields[0][1] * near.0[0]);
    let mut amplitude = 2.0 * near.0[0] * near.0[1] / (forward + backward);
    let reflected = (forward - backward) / (forward + backward);
    for (field, factor) in fields.iter_mut().zip(factors.into_iter().rev().chain([Complex64::ONE])) {
        *field = field.map(|value| value * amplitude);
        amplitude *= factor;
    }
    UnitResponse { leaving: [reflected, amplitude], fields }
}

/// Sides are 0 for the top and 1 for the bottom. A wave that arrives has the E of [`HalfSpace`], and the opposite h.
pub struct CoherentStack {
    pub wave: Wave,
    pub ends: [HalfSpace; 2],
    slices: Vec<Slice>,
    responses: [UnitResponse; 2],
}

/// What becomes of the waves that arrive at a coherent stack.
pub struct StackResponse {
    /// Amplitudes.
    pub leaving: [Complex64; 2],
    /// The net power that enters through each end.
    pub entering: [f64; 2],
    /// In each slice.
    pub absorbed: Vec<f64>,
}

impl CoherentStack {
    pub fn new(wave: Wave, ends: [HalfSpace; 2], slices: Vec<Slice>) -> Self {
        let from_top = unit_response(wave, ends, slices.iter().copied());
        let mut from_bottom = unit_response(wave, [ends[1], ends[0]], slices.iter().rev().copied());
        from_bottom.leaving.reverse();
        from_bottom.fields.reverse();
        from_bottom.fields.iter_mut().for_each(|field| field[1] = -field[1]);
        Self { wave, ends, slices, responses: [from_top, from_bottom] }
    }

    /// The amplitude that leaves at side `to` when a unit one arrives at side `from`.
    ///
    /// Between two half-spaces it is infinite at a guided mode, and undefined if the wave grazes every medium.
    pub fn scattering(&self, from: usize, to: usize) -> Complex64 {
        self.responses[from].leaving[to]
    }

    /// The field at each face, from the top down, when a unit wave arrives at a side.
    pub fn fields(&self, from: usize) -> &[Field] {
        &self.responses[from].fields
    }

    /// A side at which nothing arrives plays no part, so it may be one where [`Self::scattering`] is not finite.
    fn superposed(&self, arriving: [Complex64; 2], value: impl Fn(&UnitResponse) -> Complex64) -> Complex64 {
        let lit = (0..2).filter(|&side| arriving[side] != Complex64::ZERO);
        lit.map(|side| arriving[side] * value(&self.responses[side])).sum()
    }

    fn at_face(&self, arriving: [Complex64; 2], face: usize) -> Field {
        [0, 1].map(|part| self.superposed(arriving, |unit| unit.fields[face][part]))
    }

    pub fn leaving(&self, arriving: [Complex64; 2], side: usize) -> Complex64 {
        self.superposed(arriving, |unit| unit.leaving[side])
    }

    /// The medium and the field at a depth below the top. There is none outside the slices, or in a conductor.
    pub fn field_at(&self, arriving: [Complex64; 2], mut depth: f64) -> Option<(Medium, Field)> {
        for (index, &Slice { medium, thickness }) in self.slices.iter().enumerate() {
            if depth < thickness * if index + 1 == self.slices.len() { 1.0 + 1e-9 } else { 1.0 } {
                let faces = [index, index + 1].map(|face| self.at_face(arriving, face));
                return medium.filter(|_| depth >= 0.0).map(|it| (it, self.wave.within(it, thickness, faces, depth)));
            }
            depth -= thickness;
        }
        None
    }

    pub fn pass(&self, arriving: [Complex64; 2]) -> StackResponse {
        let fields: Vec<Field> = (0..=self.slices.len()).map(|face| self.at_face(arriving, face)).collect();
        let loss = |(&slice, faces): (&Slice, &[Field])| self.wave.loss(slice, faces[0], faces[1]);
        StackResponse {
            leaving: [0, 1].map(|side| self.leaving(arriving, side)),
            entering: [flux(fields[0]), -flux(fields[self.slices.len()])],
            absorbed: self.slices.iter().zip(fields.windows(2)).map(loss).collect(),
        }
    }
}
