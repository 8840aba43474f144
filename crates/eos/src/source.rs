//! Pulses, and the fields that they make in empty space.

use crate::spline::Spline;
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use serde::Deserialize;
use std::f64::consts::PI;

/// Widths from its centre at which a Gaussian is cut off. It is 2e-11 there.
const GAUSSIAN_REACH: f64 = 5.0;

/// A function of time that is zero outside its `span`.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Pulse {
    /// `amplitude exp(−s²/width²) cos(frequency s + phase)`, with s = t − centre.
    Gaussian {
        amplitude: f64,
        centre: f64,
        width: f64,
        frequency: f64,
        phase: f64,
    },
    Samples(Spline),
}

impl Pulse {
    /// The value, and its first and second derivatives.
    pub fn at(&self, time: f64) -> [f64; 3] {
        match self {
            Self::Samples(spline) => spline.at(time),
            &Self::Gaussian { amplitude, centre, width, frequency, phase } => {
                let s = (time - centre) / width;
                if s.abs() > GAUSSIAN_REACH {
                    return [0.0; 3];
                }
                let value = Complex64::from_polar(amplitude * (-s * s).exp(), frequency * (time - centre) + phase);
                let rate = Complex64::new(-2.0 * s / width, frequency);
                [value.re, (value * rate).re, (value * (rate * rate - 2.0 / (width * width))).re]
            }
        }
    }

    /// Its first and its last time.
    pub fn span(&self) -> [f64; 2] {
        match self {
            Self::Gaussian { centre, width, .. } => [centre - GAUSSIAN_REACH * width, centre + GAUSSIAN_REACH * width],
            Self::Samples(spline) => spline.span(),
        }
    }

    /// The time after which its square stays under `share` of the peak.
    pub fn quiet_after(&self, share: f64) -> f64 {
        match self {
            Self::Gaussian { centre, width, .. } => centre + width * (-share.ln() / 2.0).sqrt(),
            Self::Samples(_) => self.span()[1],
        }
    }

    /// The wavenumber above which its transform is under about 0.3 of the peak.
    pub fn reach(&self) -> f64 {
        match self {
            Self::Gaussian { width, frequency, .. } => frequency + 2.2 / width,
            Self::Samples(spline) => 1.5 * spline.mean_frequency(),
        }
    }

    /// A wavenumber above which nothing of it counts.
    pub fn cut_off(&self) -> f64 {
        match self {
            Self::Gaussian { width, frequency, .. } => frequency + 9.0 / width,
            Self::Samples(spline) => (4.0 * self.reach()).max(PI / spline.step),
        }
    }

    /// The magnitude of its transform.
    pub fn transform(&self, k: f64) -> f64 {
        match self {
            &Self::Gaussian { amplitude, width, frequency, phase, .. } => {
                let lobe = |sign: f64| {
                    Complex64::from_polar((-((k + sign * frequency) * width / 2.0).powi(2)).exp(), sign * phase)
                };
                (amplitude * width * PI.sqrt() / 2.0 * (lobe(1.0) + lobe(-1.0))).norm()
            }
            Self::Samples(spline) => spline.transform(k),
        }
    }

    /// The peak of its transform, and the least and the greatest wavenumber at which that is above a quarter of it.
    pub fn survey(&self) -> (f64, [f64; 2]) {
        const SAMPLES: u32 = 400;
        let [low, high] = match self {
            Self::Gaussian { width, frequency, .. } => [(frequency - 4.0 / width).max(0.0), frequency + 4.0 / width],
            Self::Samples(_) => [0.0, 2.0 * self.reach()],
        };
        let wavenumbers = (1..=SAMPLES).map(|i| low + (high - low) * f64::from(i) / f64::from(SAMPLES));
        let samples: Vec<(f64, f64)> = wavenumbers.map(|k| (k, self.transform(k))).collect();
        let peak = samples.iter().fold(0.0, |peak, sample| sample.1.max(peak));
        let strong = samples.iter().filter(|sample| sample.1 >= peak / 4.0);
        (peak, strong.fold([high, low], |[least, most], &(k, _)| [least.min(k), most.max(k)]))
    }
}

/// The directions are unit vectors.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Emitter {
    /// E = polarization · pulse(t − delay − direction·x).
    Wave { direction: Vec3, polarization: Vec3, delay: f64 },
    /// Its moment is orientation · pulse(t).
    Dipole { position: Vec3, orientation: Vec3 },
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Source {
    pub emitter: Emitter,
    pub pulse: Pulse,
}

/// E and H of an electric dipole, whose moment and its two derivatives were `moment` when the light left it.
/// `offset` goes from the dipole to the point.
#[inline(always)]
fn dipole_field(offset: Vec3, [moment, rate, curvature]: [Vec3; 3]) -> [Vec3; 2] {
    let inverse = 1.0 / offset.length();
    let (along, scale) = (offset * inverse, inverse / (4.0 * PI));
    let near = (moment * inverse + rate) * inverse;
    let electric = along * along.dot(near * 3.0 + curvature) - near - curvature;
    [electric * scale, (rate * inverse + curvature).cross(along) * scale]
}

impl Source {
    /// The time by which the pulse at `point` lags.
    pub fn lag(&self, point: Vec3) -> f64 {
        match self.emitter {
            Emitter::Wave { direction, delay, .. } => delay + direction.dot(point),
            Emitter::Dipole { position, .. } => (point - position).length(),
        }
    }

    /// E and H with no particle present. At a dipole itself they are given as zero.
    pub fn field(&self, point: Vec3, time: f64) -> [Vec3; 2] {
        let pulse = self.pulse.at(time - self.lag(point));
        match self.emitter {
            Emitter::Wave { direction, polarization, .. } => {
                [polarization * pulse[0], direction.cross(polarization) * pulse[0]]
            }
            Emitter::Dipole { position, .. } if position == point => [Vec3::default(); 2],
            Emitter::Dipole { position, orientation } => {
                dipole_field(point - position, pulse.map(|value| orientation * value))
            }
        }
    }

    /// The energy per unit of k, times π, that a wave carries through unit area or a lone dipole radiates.
    pub fn spectrum(&self, k: f64) -> f64 {
        let power = self.pulse.transform(k).powi(2);
        if matches!(self.emitter, Emitter::Wave { .. }) { power } else { k.powi(4) * power / (6.0 * PI) }
    }
}
