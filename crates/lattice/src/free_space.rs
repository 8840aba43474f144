//! The field `g` of one source.

use crate::array::{Array, Kind};
use crate::field::Radial;
use oseen_numerics::Complex64;
use oseen_numerics::simd::compiled_for;
use oseen_numerics::special::{BesselRay, ComplexLanes, Lanes};
use pulp::Simd;
use std::f64::consts::{PI, TAU};

/// `K0(gamma R) / 2 pi`: the field of a line source if `gamma = jk`, or a harmonic of a chain.
#[derive(Clone, Copy, Debug)]
pub struct CylindricalWave {
    ray: BesselRay,
    gamma_squared: Complex64,
}

impl CylindricalWave {
    pub fn new(gamma: Complex64) -> Self {
        Self { ray: BesselRay::new(gamma), gamma_squared: gamma * gamma }
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, distance: Lanes<S>, order: usize) -> Radial<S> {
        let [k0, z_k1] = self.ray.at(distance, order > 0);
        let value = k0 * (1.0 / TAU);
        if order == 0 {
            return [value; 3];
        }
        let slope = z_k1 * (distance * distance * -TAU).recip();
        [value, slope, value * self.gamma_squared - slope * 2.0]
    }
}

#[derive(Clone, Copy, Debug)]
pub enum FreeSpace {
    /// `exp(-jkR) / 4 pi R`
    Point { jk: Complex64 },
    /// `H0^(2)(kR) / 4j`
    Line(CylindricalWave),
    /// `-ln(R) / 2 pi`, which takes the place of the Hankel function at `k = 0`.
    StaticLine,
}

impl FreeSpace {
    pub fn new(array: &Array) -> Self {
        let jk = Complex64::I * array.k;
        match array.kind {
            Kind::Lines if jk == Complex64::ZERO => Self::StaticLine,
            Kind::Lines => Self::Line(CylindricalWave::new(jk)),
            Kind::Chain | Kind::Grid => Self::Point { jk },
        }
    }

    #[inline(never)]
    pub fn at<S: Simd>(&self, squared_distance: Lanes<S>, order: usize) -> Radial<S> {
        compiled_for(
            squared_distance.simd,
            #[inline(always)]
            || match self {
                Self::Point { jk } => {
                    let distance = squared_distance.sqrt();
                    let (inverse, z) = (distance.recip(), distance * *jk);
                    let amplitude = if jk.re == 0.0 { inverse } else { inverse * (-z.re).exp() };
                    let value = ComplexLanes::unit(-z.im) * (amplitude * (0.25 / PI));
                    let scaled = value * (inverse * inverse);
                    [value, -(scaled * (z + 1.0)), scaled * (z * (z + 3.0) + 3.0)]
                }
                Self::Line(wave) => wave.at(squared_distance.sqrt(), order),
                Self::StaticLine => {
                    let slope = ComplexLanes::real((squared_distance * -TAU).recip());
                    [ComplexLanes::real(squared_distance.ln() * (-0.25 / PI)), slope, slope * -2.0]
                }
            },
        )
    }
}
