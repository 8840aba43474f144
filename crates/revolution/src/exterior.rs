//! Where the mesh ends: on a sphere with an exact condition, or in a perfectly matched layer. A substrate needs the second.
//!
//! The constants were tuned on spheres, rods and the seeded random bodies of `npm run bench -- revolution-estimate`, for the
//! least time at which the estimate holds.

use crate::scene::{Scene, SpectralPoint};
use oseen_adapt::control::Level;
use oseen_geometry::planar::{Point, length};
use oseen_numerics::Complex64;

/// The factor on lengths across the matched layer.
pub const STRETCH: Complex64 = Complex64::new(1.0, -1.2);
/// Radians of the local wave along an edge.
pub const PHASE: f64 = 3.0;
/// The space between the bodies and the sphere is this share of their radius, or so many radians of the wave if that is less.
const GAP_SHARE: f64 = 0.3;
const GAP_PHASE: f64 = 1.5;
/// A sphere of more radians than this holds more cells than a matched layer around a slender body, or far from any.
const LARGEST_PHASE: f64 = 12.0;

/// The sphere on which a mesh without a substrate ends. [`crate::outgoing`] has the condition on it.
#[derive(Clone, Copy)]
pub struct Ball {
    pub centre: Point,
    pub radius: f64,
    /// Of the waves beyond it.
    pub degree: usize,
}

impl Ball {
    /// One around the bodies, any dipole and some `points`, if that is the better boundary.
    pub fn around(scene: &Scene, samples: &[SpectralPoint], order: usize, points: &[Point]) -> Option<Self> {
        let kappa = samples.iter().map(SpectralPoint::medium_wavenumber).fold(0.0, f64::max);
        let (centre, sources) = scene.circumsphere();
        let reach = points.iter().map(|point| length(point - centre)).fold(sources, f64::max);
        let radius = (sources + (GAP_SHARE * sources).min(GAP_PHASE / kappa)).max(1.1 * reach);
        // A wave that is left out comes back weakened by (sources reach / radius^2)^l. That falls tenfold with each order.
        // Powers feel it far less than the field at a point does.
        let digits = if points.is_empty() && !scene.problem.surface { order as f64 - 0.5 } else { order as f64 + 1.0 };
        let evanescent = digits / (radius * radius / (sources * reach)).log10();
        let degree = (kappa * radius + 2.0).hypot(evanescent).ceil() as usize;
        (scene.faces.is_empty() && kappa * radius <= LARGEST_PHASE).then_some(Self { centre, radius, degree })
    }
}

#[derive(Clone, Copy)]
pub enum Exterior {
    Ball(Ball),
    /// The box beyond which the matched layer begins.
    MatchedLayer([Point; 2]),
}

impl Exterior {
    pub fn ball(self) -> Option<Ball> {
        if let Exterior::Ball(ball) = self { Some(ball) } else { None }
    }

    /// The factors on eps along rho, phi and z that stand for the complex coordinates of the matched layer, if a cell with
    /// that centre lies in it (Teixeira and Chew, IEEE Microw. Guided Wave Lett. 7, 1997). Those on mu are the same.
    pub fn matched_factors(self, centre: Point) -> Option<impl Fn(Point) -> [Complex64; 3]> {
        self.stretched_factors(STRETCH, centre)
    }

    /// The same for another stretch.
    pub fn stretched_factors(self, by: Complex64, centre: Point) -> Option<impl Fn(Point) -> [Complex64; 3]> {
        let Exterior::MatchedLayer([low, high]) = self else { return None };
        let stretch = |is_beyond: bool| if is_beyond { by } else { Complex64::ONE };
        let (radial, axial) = (stretch(centre.re > high.re), stretch(!(low.im..high.im).contains(&centre.im)));
        (radial != Complex64::ONE || axial != Complex64::ONE).then_some(move |point: Point| {
            let around = 1.0 + (radial - 1.0) * (1.0 - high.re / point.re);
            [around * axial / radial, radial * axial / around, radial * around / axial]
        })
    }
}

/// How finely the space within a matched layer is meshed.
#[derive(Clone, Copy)]
pub struct Surroundings {
    /// Radians of the longest wave from the particles to the matched layer. The near field falls to the size of the
    /// radiated one there.
    pub margin: f64,
    /// Radians of the shortest wave along an edge, and across the first row of the matched layer.
    pub phase: f64,
    first_row: f64,
    /// How much each further row grows with its depth.
    growth: f64,
    /// The nepers that a wave loses on its way out, besides those that come with the order.
    attenuation: f64,
}

impl Surroundings {
    /// Where the scattered power is found from the far field, and where from the outflow into the matched layer.
    pub const FOR_FAR_FIELD: Self = Self { margin: 1.2, phase: PHASE, first_row: 2.2, growth: 1.5, attenuation: 0.7 };
    pub const FOR_OUTFLOW: Self = Self { margin: 2.0, phase: 2.4, first_row: 1.4, growth: 1.1, attenuation: 1.5 };

    /// A mode grows on its way out, and with it all that the mesh reflects. So the matched layer begins early.
    pub const FOR_MODES: Self = Self { margin: 0.5, phase: PHASE, first_row: 1.6, growth: 0.9, attenuation: 0.0 };

    /// What comes back from the end of the mesh falls tenfold with each order.
    pub fn nepers(self, level: Level) -> f64 {
        1.15 * (level.order + level.refinement) as f64 + self.attenuation
    }

    /// Where the rows of cells of a matched layer end. They grow as the wave fades.
    pub fn rows(self, from: f64, to: f64, wavenumber: f64) -> Vec<f64> {
        let (thickness, mut depths) = ((to - from).abs(), vec![0.0]);
        loop {
            let depth = depths[depths.len() - 1];
            let step = self.first_row / wavenumber + self.growth * depth;
            if depth + 1.3 * step >= thickness {
                return depths.iter().map(|depth| from + depth * (to - from).signum()).chain([to]).collect();
            }
            depths.push(depth + step);
        }
    }
}
