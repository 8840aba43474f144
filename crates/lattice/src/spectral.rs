//! The sum over harmonics: Ewald's near the lattice, and the plain one far from it.
//!
//! The wave vector `q = kt + i b0 + j b1` is linear in the indices. So the phases are products of powers, each row
//! is summed on its own, and derivatives along the lattice follow from moments in `i` and `j`.

use crate::array::{Array, Kind};
use crate::block::{Block, bloch_phase};
use crate::cell::dot;
use crate::field::{Field, Radial, part};
use crate::fits::{Fit, fit_profiles};
use crate::free_space::CylindricalWave;
use crate::harmonics::Disc;
use crate::profiles::PlaneWave;
use crate::tuning::Tuning;
use oseen_numerics::chebyshev::{MOST_TERMS, polynomials};
use oseen_numerics::simd::compiled_for;
use oseen_numerics::special::{ComplexLanes, Lanes};
use oseen_numerics::{Complex64, Result};
use pulp::Simd;
use std::f64::consts::TAU;

pub struct Spectral {
    pub disc: Disc,
    profiles: Profiles,
    far_height: f64,
    cutoff: Cutoff,
}

enum Profiles {
    Fitted([Vec<Fit>; 3]),
    Plane(Vec<PlaneWave>),
    Cylindrical(Vec<CylindricalWave>),
}

/// Which harmonics of the plain sum still count at a height. It rests on `(Re gamma)^2 >= Re gamma^2`.
#[derive(Clone, Copy)]
struct Cutoff {
    /// `|Re q|^2 - Re gamma^2`
    offset: f64,
    /// At least the `Re gamma` of the harmonic that decays slowest.
    slowest: f64,
    decay: f64,
}

impl Cutoff {
    fn new(array: &Array, tuning: &Tuning) -> Self {
        let offset = (array.k * array.k).re + dot(array.bloch_imag, array.bloch_imag);
        // A Hessian gains a factor (gamma h)^2 at the cutoff, which these terms do not outrun as Gaussians do.
        Self { offset, slowest: array.leading_gamma().re.max(0.0), decay: tuning.decay + 3.0 }
    }
}

/// What the blocks of one batch share. Points at one height, or on one line along the second lattice vector,
/// reuse work and get the same result to the last bit.
pub struct Workspace<S: Simd> {
    powers: Vec<ComplexLanes<S>>,
    /// For each row `j`, the sums of `F`, `i F`, `DF`, `i^2 F`, `i DF` and `h^2 D^2 F`, times `exp(-2 pi j i u)`.
    rows: Vec<(i32, [ComplexLanes<S>; 6])>,
    /// The `u` and `h` to which `rows` belongs.
    rows_for: [Lanes<S>; 2],
    /// The profiles at the height `profiles_for`.
    profiles: Vec<[Complex64; 3]>,
    profiles_for: f64,
}

impl<S: Simd> Workspace<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let rows_for = [Lanes::splat(simd, -1.0); 2];
        Self { powers: Vec::new(), rows: Vec::new(), rows_for, profiles: Vec::new(), profiles_for: -1.0 }
    }

    /// Stores `exp(-2 pi j n fraction)` at `reach + n`, for `|n| <= reach`.
    #[inline(always)]
    fn fill_powers(&mut self, fraction: Lanes<S>, reach: usize) {
        let mut power = ComplexLanes::real(fraction.constant(1.0));
        if self.powers.len() <= 2 * reach {
            self.powers.resize(2 * reach + 1, power);
        }
        self.powers[reach] = power;
        if reach > 0 {
            let step = ComplexLanes::unit(fraction * -TAU);
            for n in 1..=reach {
                power = power * step;
                (self.powers[reach + n], self.powers[reach - n]) = (power, power.conj());
            }
        }
    }
}

impl Spectral {
    /// Ewald's sum, for heights below the far height.
    pub fn near(array: &Array, tuning: &Tuning, split: f64) -> Result<Self> {
        let cutoff = Cutoff::new(array, tuning);
        let disc = Disc::new(array, cutoff.offset.max(0.0) + 4.0 * split * split * tuning.decay)?;
        let profiles = Profiles::Fitted(fit_profiles(array, &disc.harmonics, tuning, split));
        Ok(Self { disc, profiles, far_height: tuning.far_height, cutoff })
    }

    /// The plain sum, for the far height and above.
    pub fn far(array: &Array, tuning: &Tuning) -> Result<Self> {
        let cutoff = Cutoff::new(array, tuning);
        let disc = Disc::new(array, cutoff.offset + (cutoff.slowest + cutoff.decay / tuning.far_height).powi(2))?;
        let gammas = disc.harmonics.iter().map(|harmonic| harmonic.gamma);
        let profiles = if array.kind == Kind::Chain {
            Profiles::Cylindrical(gammas.map(CylindricalWave::new).collect())
        } else {
            Profiles::Plane(gammas.map(PlaneWave::new).collect())
        };
        Ok(Self { disc, profiles, far_height: tuning.far_height, cutoff })
    }

    /// Sets `field` to the sum at the block's offsets.
    #[inline(never)]
    pub fn sum<S: Simd>(&self, array: &Array, block: &Block<S>, workspace: &mut Workspace<S>, field: &mut Field<S>) {
        compiled_for(
            block.offset[2].simd,
            #[inline(always)]
            || {
                let ([u, v], h) = (block.fraction, block.offset[2]);
                if ((u - workspace.rows_for[0]).abs() + (h - workspace.rows_for[1]).abs()).highest() != 0.0 {
                    match field.order {
                        0 => self.sum_rows::<S, 0>(array, u, h, workspace),
                        1 => self.sum_rows::<S, 1>(array, u, h, workspace),
                        _ => self.sum_rows::<S, 2>(array, u, h, workspace),
                    }
                    workspace.rows_for = [u, h];
                }
                add_up_rows(v, workspace, field);
                differentiate(array, field);
                field.multiply(bloch_phase(array, block.offset[0], block.offset[1]) * (1.0 / array.cell.size));
            },
        )
    }

    #[inline(always)]
    fn sum_rows<S: Simd, const ORDER: usize>(&self, array: &Array, u: Lanes<S>, h: Lanes<S>, work: &mut Workspace<S>) {
        let (simd, zero) = (h.simd, ComplexLanes::zero(h.simd));
        let mut basis = [h; MOST_TERMS];
        let mut squared_radii = h.constant(self.disc.squared_radius);
        let inverse_height = h.recip();
        if let Profiles::Fitted(_) = self.profiles {
            polynomials(h * h * (2.0 / self.far_height.powi(2)) - 1.0, &mut basis);
        } else {
            let gamma = inverse_height * self.cutoff.decay + self.cutoff.slowest;
            squared_radii = (gamma * gamma + self.cutoff.offset).at_least(0.0).at_most(self.disc.squared_radius);
        }
        let (squared_radius, shared_radius) = (squared_radii.highest(), squared_radii.lowest());

        // Profiles are kept from the second block in a row that lies at one height.
        let height = h.lowest();
        let level = height == h.highest();
        let recall = level && height == work.profiles_for;
        let record = level && !recall && work.rows_for[1].highest() == height;
        if record {
            work.profiles.resize(self.disc.harmonics.len(), [Complex64::ZERO; 3]);
            work.profiles_for = height;
        }

        let reach = Disc::reach(array, squared_radius)[0] as usize;
        work.fill_powers(u, reach);
        work.rows.clear();
        for row in &self.disc.rows {
            let columns = self.disc.columns(row, squared_radius);
            if columns.is_empty() {
                continue;
            }
            let mut sums = [zero; 6];
            for i in columns {
                let index = (row.origin + i as isize) as usize;
                let mut profile: Radial<S> = [zero; 3];
                if recall {
                    for (part, &value) in profile.iter_mut().zip(&work.profiles[index]) {
                        *part = ComplexLanes::splat(simd, value);
                    }
                } else if let Profiles::Fitted(fits) = &self.profiles {
                    for (part, fits) in profile.iter_mut().zip(fits).take(ORDER + 1) {
                        *part = fits[index].at(&basis);
                    }
                } else {
                    match &self.profiles {
                        Profiles::Plane(waves) => profile = waves[index].at(h, inverse_height),
                        Profiles::Cylindrical(waves) => profile = waves[index].at(h, ORDER),
                        Profiles::Fitted(_) => {}
                    }
                    // A point takes only the harmonics that it would take alone.
                    let squared_length = self.disc.harmonics[index].squared_length;
                    if squared_length > shared_radius {
                        for part in &mut profile {
                            *part = ComplexLanes::if_below(squared_radii, squared_length, zero, *part);
                        }
                    }
                }
                if record {
                    for (kept, part) in work.profiles[index].iter_mut().zip(profile).take(ORDER + 1) {
                        *kept = part.lane(0);
                    }
                }
                let power = work.powers[(reach as isize + i as isize) as usize];
                add_moments::<S, ORDER>(&mut sums, profile, power, h.constant(i.into()));
            }
            work.rows.push((row.j, sums));
        }
    }
}

#[inline(always)]
fn add_moments<S: Simd, const ORDER: usize>(
    sums: &mut [ComplexLanes<S>; 6],
    profile: Radial<S>,
    power: ComplexLanes<S>,
    i: Lanes<S>,
) {
    let (value, slope) = (profile[0] * power, profile[1] * power);
    sums[0] = sums[0] + value;
    if ORDER >= 1 {
        sums[1] = value.scale_add(i, sums[1]);
        sums[2] = sums[2] + slope;
    }
    if ORDER >= 2 {
        sums[3] = value.scale_add(i * i, sums[3]);
        sums[4] = slope.scale_add(i, sums[4]);
        sums[5] = profile[2].mul_add(power, sums[5]);
    }
}

/// Leaves moments in `field`: where a part has `X` or `Y`, its terms carry a factor `i` or `j`.
#[inline(always)]
fn add_up_rows<S: Simd>(v: Lanes<S>, work: &mut Workspace<S>, field: &mut Field<S>) {
    use part::*;
    let reach = work.rows.iter().map(|(j, _)| j.unsigned_abs()).max().unwrap_or(0) as usize;
    work.fill_powers(v, reach);
    field.clear(v.simd);
    let (order, parts) = (field.order, &mut field.parts);
    for (j, sums) in &work.rows {
        let power = work.powers[(reach as isize + *j as isize) as usize];
        let value = sums[0] * power;
        parts[VALUE] = parts[VALUE] + value;
        if order == 0 {
            continue;
        }
        let (j, first, slope) = (v.constant((*j).into()), sums[1] * power, sums[2] * power);
        parts[X] = parts[X] + first;
        parts[Y] = value.scale_add(j, parts[Y]);
        parts[D] = parts[D] + slope;
        if order == 2 {
            parts[XX] = sums[3].mul_add(power, parts[XX]);
            parts[XY] = first.scale_add(j, parts[XY]);
            parts[YY] = value.scale_add(j * j, parts[YY]);
            parts[XD] = sums[4].mul_add(power, parts[XD]);
            parts[YD] = slope.scale_add(j, parts[YD]);
            parts[DD] = sums[5].mul_add(power, parts[DD]);
        }
    }
}

/// Turns moments in `i` and `j` into derivatives in `x` and `y`, each of which multiplies a harmonic by `-jq`.
#[inline(always)]
fn differentiate<S: Simd>(array: &Array, field: &mut Field<S>) {
    use part::*;
    if field.order == 0 {
        return;
    }
    let m = field.parts;
    let parts = &mut field.parts;
    [parts[X], parts[Y]] = gradient(array, [m[VALUE], m[X], m[Y]]);
    if field.order == 2 {
        let (with_i, with_j) = (gradient(array, [m[X], m[XX], m[XY]]), gradient(array, [m[Y], m[XY], m[YY]]));
        [parts[XX], parts[XY]] = gradient(array, [parts[X], with_i[0], with_j[0]]);
        parts[YY] = gradient(array, [parts[Y], with_i[1], with_j[1]])[1];
        [parts[XD], parts[YD]] = gradient(array, [m[D], m[XD], m[YD]]);
    }
}

/// `-j sum q f` from the sums of `f`, `i f` and `j f`.
#[inline(always)]
fn gradient<S: Simd>(array: &Array, [plain, with_i, with_j]: [ComplexLanes<S>; 3]) -> [ComplexLanes<S>; 2] {
    let [b0, b1] = array.reciprocal();
    let mut gradient = [plain; 2];
    for (axis, part) in gradient.iter_mut().enumerate() {
        let bloch = Complex64::new(array.bloch[axis], array.bloch_imag[axis]);
        let sum = plain * bloch + with_i * b0[axis] + with_j * b1[axis];
        *part = ComplexLanes { re: sum.im, im: -sum.re };
    }
    gradient
}
