//! What drives the scattered field: a background that fills the particles, or a source at one point.
//!
//! An excitation has some fields of each azimuthal order, which one factorisation serves. A case is one of them at one
//! wavelength. Cases go by wavelength.

use crate::background::PlaneWaves;
use crate::sampling::SampledRegion;
use crate::scene::{Direction, Grid, Scene, SpectralPoint};
use crate::space::azimuthal_weight;
use oseen_geometry::planar::Point;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, paired};
use std::f64::consts::PI;

/// The background of every case on a grid. Complex vectors are pairs of real columns.
pub struct Background {
    /// Its rows go by amplitude, and then by point.
    pub fields: Mat<f64>,
    /// The factors on those that make each case, unless they are the cases themselves.
    pub blend: Option<Mat<f64>>,
}

impl Background {
    pub fn of_cases(cases: &[Vec<Complex64>]) -> Self {
        Self { fields: paired(cases[0].len(), cases.len(), |row, case| cases[case][row]), blend: None }
    }
}

pub trait Excitation: Sync {
    /// Whether each of its fields of order m is odd.
    fn parities(&self, m: usize) -> Vec<bool>;

    /// The square of the size of the load of all azimuthal orders, against which a residual is measured.
    fn load_size(&self, sample: &SpectralPoint, regions: &[SampledRegion]) -> f64;

    /// Whether all that is read are products of its own fields with their sources. An error is then the residual times the load,
    /// so an azimuthal order with a weak load may leave a larger residual.
    fn is_tested_by_itself(&self) -> bool {
        false
    }

    /// The first so many of the six amplitudes.
    fn background(&self, _m: usize, _: &[SpectralPoint], _: &Grid, _components: usize) -> Option<Background> {
        None
    }

    /// The source at the scene's dipole, along rho, phi and z.
    fn point_source(&self, _m: usize, _: &SpectralPoint, _is_odd: bool) -> Option<[f64; 3]> {
        None
    }

    /// The radii and the heights that a grid in a box needs beyond those for a plane wave, to reach an accuracy.
    fn more_knots(&self, _: &[SpectralPoint], _bounds: [Point; 2], _accuracy: f64) -> [usize; 2] {
        [0, 0]
    }
}

pub struct PlaneWave<'a> {
    pub scene: &'a Scene<'a>,
    pub direction: Direction,
}

impl PlaneWave<'_> {
    fn at<'s>(&'s self, sample: &'s SpectralPoint) -> PlaneWaves<'s> {
        let Self { scene, direction } = *self;
        PlaneWaves { faces: &scene.faces, sample, direction, index: scene.source_index(sample) }
    }
}

impl Excitation for PlaneWave<'_> {
    fn parities(&self, _: usize) -> Vec<bool> {
        self.scene.parities.iter().map(|parity| parity.is_odd).collect()
    }

    fn load_size(&self, sample: &SpectralPoint, regions: &[SampledRegion]) -> f64 {
        let mut sum = 0.0;
        for (parity, region) in self.scene.parities.iter().flat_map(|it| regions.iter().map(move |region| (it, region)))
        {
            let profile = self.at(sample).profile(parity.is_odd, &region.grid.heights);
            let mean = |i: usize| profile.iter().map(|field| field[i].norm_sqr()).sum::<f64>() / profile.len() as f64;
            sum += parity.amplitude.norm_sqr() * region.load_size(sample, std::array::from_fn(mean));
        }
        sum
    }

    fn background(&self, m: usize, samples: &[SpectralPoint], grid: &Grid, components: usize) -> Option<Background> {
        let of = |sample| self.scene.parities.iter().map(move |&it| self.at(sample).on_grid(m, it, grid, components));
        Some(Background::of_cases(&samples.iter().flat_map(of).collect::<Vec<_>>()))
    }
}

/// Alone in the medium its field is `exp(-jkr) / kr` far broadside.
pub struct Dipole<'a> {
    pub scene: &'a Scene<'a>,
    /// Along rho, phi and z.
    pub moment: [f64; 3],
}

impl Excitation for Dipole<'_> {
    fn parities(&self, _: usize) -> Vec<bool> {
        self.scene.parities.iter().map(|parity| parity.is_odd).collect()
    }

    /// Its load has no limit, so the radiated part stands for it.
    fn load_size(&self, sample: &SpectralPoint, _: &[SampledRegion]) -> f64 {
        sample.k * self.scene.source_index(sample) / self.scene.power_unit(sample) / PI
    }

    fn point_source(&self, m: usize, sample: &SpectralPoint, is_odd: bool) -> Option<[f64; 3]> {
        let ([rho, phi, z], wavenumber) = (self.moment, sample.k * self.scene.source_index(sample));
        let strength = 4.0 * PI / (wavenumber * azimuthal_weight(m));
        Some(if is_odd { [0.0, phi, 0.0] } else { [rho, 0.0, z] }.map(|part| part * strength))
    }
}
