//! What a particle takes from the light, from the coefficients a of the waves that excite it and p of those it scatters.
//!
//! Far away the waves `a / 2` come in and `p + a / 2` go out. So the particle takes up a quantity with the Hermitian
//! matrix K at the rate `-(conj(p) . K p + Re conj(a) . K p) / k^2`. All results are over the intensity of a plane wave of
//! unit amplitude, and so are areas.

use crate::basis::Basis;
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::iteration::inner;

pub fn scattering(k: f64, scattered: &[Complex64]) -> f64 {
    inner(scattered, scattered).re / (k * k)
}

/// By the optical theorem.
pub fn extinction(k: f64, incident: &[Complex64], scattered: &[Complex64]) -> f64 {
    -inner(incident, scattered).re / (k * k)
}

/// The electric and the magnetic share of the scattering, for each l from 1 on.
pub fn multipole_shares(k: f64, basis: Basis, scattered: &[Complex64]) -> Vec<[f64; 2]> {
    let mut shares = vec![[0.0; 2]; basis.degree];
    for (mode, value) in basis.modes().zip(scattered) {
        shares[mode.l - 1][usize::from(mode.is_magnetic)] += value.norm_sqr() / (k * k);
    }
    shares
}

/// The matrices that are a vector's components.
#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    /// The direction of travel, which is the momentum of a photon over `hbar k`.
    Direction,
    /// The angular momentum of a photon over `hbar`.
    AngularMomentum,
}

impl Operator {
    /// Visits the row, the column and the x, y and z component of each entry.
    pub fn entries(self, basis: Basis, visit: &mut dyn FnMut(usize, usize, [Complex64; 3])) {
        // An entry of K_z, or of `K_x + i K_y` or `K_x - i K_y` where m rises or falls.
        let components = |step: isize, value: Complex64| match step {
            0 => [Complex64::ZERO, Complex64::ZERO, value],
            _ => [value / 2.0, -Complex64::I * value * (step as f64 / 2.0), Complex64::ZERO],
        };
        for ((l, m), step) in basis.pairs().flat_map(|pair| [-1, 0, 1].map(|step| (pair, step))) {
            let (column, n, ahead) = (2 * basis.pair(l, m), l as f64, (m * step) as f64);
            if basis.orders_of(l).contains(&(m + step)) {
                let spin = if step == 0 { m as f64 } else { ((n - ahead) * (n + ahead + 1.0)).sqrt() };
                // Within one degree the direction is the angular momentum times the helicity, which swaps the types.
                let (swap, value) = if self == Self::Direction { (1, spin / (n * (n + 1.0))) } else { (0, spin) };
                let row = 2 * basis.pair(l, m + step);
                (0..2).for_each(|kind| visit(row + (kind ^ swap), column + kind, components(step, value.into())));
            }
            if self == Self::Direction && l < basis.degree && basis.orders_of(l + 1).contains(&(m + step)) {
                let rise = match step {
                    0 => ((n + 1.0).powi(2) - (m * m) as f64).sqrt(),
                    _ => -(step as f64) * ((n + ahead + 1.0) * (n + ahead + 2.0)).sqrt(),
                };
                let size = rise * (n * (n + 2.0) / ((2.0 * n + 1.0) * (2.0 * n + 3.0))).sqrt() / (n + 1.0);
                let (row, entry) = (2 * basis.pair(l + 1, m + step), components(step, Complex64::I * size));
                for kind in 0..2 {
                    visit(row + kind, column + kind, entry);
                    visit(column + kind, row + kind, entry.map(|part| part.conj()));
                }
            }
        }
    }

    /// `Re conj(left) . K right`
    fn between(self, basis: Basis, left: &[Complex64], right: &[Complex64]) -> Vec3 {
        let mut sum = Vec3::default();
        self.entries(basis, &mut |row, column, entry| {
            let product = left[row].conj() * right[column];
            sum = sum + Vec3(entry.map(|part| (part * product).re));
        });
        sum
    }

    fn taken_up(self, k: f64, basis: Basis, exciting: &[Complex64], scattered: &[Complex64]) -> Vec3 {
        let total: Vec<_> = exciting.iter().zip(scattered).map(|(a, p)| a + p).collect();
        self.between(basis, &total, scattered) * (-1.0 / (k * k))
    }
}

/// The mean force times c, over the intensity and the medium's index.
///
/// It couples neighbouring degrees, so the basis should reach one degree beyond the scattered waves that count.
pub fn force(k: f64, basis: Basis, exciting: &[Complex64], scattered: &[Complex64]) -> Vec3 {
    Operator::Direction.taken_up(k, basis, exciting, scattered)
}

/// The mean torque about the centre of the waves times omega, over the intensity.
pub fn torque(k: f64, basis: Basis, exciting: &[Complex64], scattered: &[Complex64]) -> Vec3 {
    Operator::AngularMomentum.taken_up(k, basis, exciting, scattered)
}

/// The integral of the direction over the scattered power. Along the light it is the scattering times the asymmetry
/// parameter.
pub fn scattered_momentum(k: f64, basis: Basis, scattered: &[Complex64]) -> Vec3 {
    Operator::Direction.between(basis, scattered, scattered) * (1.0 / (k * k))
}
