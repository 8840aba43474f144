//! The field of an electron on a straight path (García de Abajo, Rev. Mod. Phys. 82, 2010).
//!
//! With the unit vector u of the path, the distance s along it and R from it, the field is
//! `exp(-j k_z s) (grad psi / q - j psi u / gamma)` with `psi = K_0(q R)`, `k_z = omega / v` and `q = k_z / gamma`. Here it is
//! multiplied by k, which takes away its pole at k = 0. The electron radiates nothing by itself, so it loses what the
//! particles absorb and scatter.

use super::{BackgroundField, Excitation, Field, common_sign, moved, turned};
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_multipole::bessel::modified_pair;
use oseen_multipole::incident::{electron_speed, lorentz_factor, probability_unit};
use oseen_numerics::Complex64;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct ElectronPath {
    /// Where the phase is zero.
    pub origin: Vec3,
    pub direction: Vec3,
}

impl ElectronPath {
    /// From the nearest point of the path.
    pub fn offset(self, point: Vec3) -> Vec3 {
        point - self.origin - self.direction * self.direction.dot(point - self.origin)
    }

    pub fn reflected(self, planes: usize) -> Self {
        Self { origin: self.origin.reflected(planes), direction: self.direction.reflected(planes) }
    }

    /// `speed` is over that of light in the medium.
    pub fn field(self, k: f64, speed: f64, point: Vec3) -> Field {
        let (gamma, offset) = (lorentz_factor(speed), self.offset(point));
        let (q, outward) = (k / (speed * gamma), offset.unit());
        let [k0, k1] = modified_pair(q * offset.length()).map(|value| k * value);
        let Complex64 { re: cosine, im: sine } = Complex64::cis(-k / speed * self.direction.dot(point - self.origin));
        let (across, along) = (outward * -k1, self.direction * (k0 / gamma));
        let curl = self.direction.cross(outward) * (k1 * q * (gamma - gamma.recip()));
        [(across * cosine + along * sine, curl * -sine), (across * sine - along * cosine, curl * cosine)]
    }

    /// The factor that makes a probability per eV of a cross section in [`Self::field`].
    pub fn power_unit(k: f64, speed: f64) -> f64 {
        probability_unit(k, speed) / (k * k)
    }

    /// See [`Excitation::extra_path`]. The second term stands for the logarithm that the field has at k = 0.
    pub fn extra_path(self, least: f64, speed: f64, reach: f64) -> f64 {
        (self.origin.length() + reach) / speed + 3.0 / least
    }
}

#[derive(Clone)]
pub struct Electron {
    /// Its path and, in a part of one parity, the mirror images of that. Each has an amplitude.
    paths: Vec<(ElectronPath, f64)>,
    /// By ascending k, its speed over that of light in the medium. Without dispersion there is one.
    speeds: Arc<Vec<[f64; 2]>>,
}

impl Electron {
    /// Along z. `samples` has the wavenumber and the index of the medium at each wavelength.
    pub fn new(energy: f64, [x, y]: [f64; 2], samples: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut speeds: Vec<_> = samples.map(|(k, index)| [k, index * electron_speed(energy)]).collect();
        speeds.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        speeds.dedup_by_key(|it| it[1]);
        let path = ElectronPath { origin: Vec3([x, y, 0.0]), direction: Placement::AXES[2] };
        Self { paths: vec![(path, 1.0)], speeds: Arc::new(speeds) }
    }

    fn speed(&self, k: f64) -> f64 {
        self.speeds[self.speeds.partition_point(|it| it[0] <= k).saturating_sub(1)][1]
    }
}

impl Excitation for Electron {
    fn defining_vectors(&self, centre: Vec3) -> [Vec3; 2] {
        [self.paths[0].0.direction, self.paths[0].0.offset(centre)]
    }

    /// In a medium with dispersion the field is known only at the wavelengths themselves.
    fn extra_path(&self, least: f64, reach: f64) -> f64 {
        if self.speeds.len() > 1 { f64::INFINITY } else { self.paths[0].0.extra_path(least, self.speed(least), reach) }
    }

    fn in_frame(&self, frame: &Placement, scale: f64) -> Box<dyn Excitation> {
        let ElectronPath { origin, direction } = self.paths[0].0;
        let path = ElectronPath { origin: moved(frame, origin, scale), direction: turned(frame, direction) };
        Box::new(Self { paths: vec![(path, 1.0)], ..self.clone() })
    }

    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField> {
        let image = |&(planes, sign): &(usize, f64)| (self.paths[0].0.reflected(planes), sign / images.len() as f64);
        Box::new(Self { paths: images.iter().map(image).collect(), ..self.clone() })
    }

    fn sign_under(&self, planes: usize) -> Option<f64> {
        common_sign(planes, &[self.paths[0].0.origin, self.paths[0].0.direction], &[])
    }
}

impl BackgroundField for Electron {
    fn field(&self, k: f64, point: Vec3) -> Field {
        self.paths.iter().fold(Field::default(), |sums, &(path, amplitude)| {
            let own = path.field(k, self.speed(k), point);
            [0, 1].map(|part| (sums[part].0 + own[part].0 * amplitude, sums[part].1 + own[part].1 * amplitude))
        })
    }

    fn power_unit(&self, k: f64) -> f64 {
        ElectronPath::power_unit(k, self.speed(k))
    }
}
