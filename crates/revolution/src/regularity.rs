//! How smooth the field is at the surfaces and corners of a mesh, and so how evenly its error falls with the order.

use crate::layout::{Corner, Layout};
use crate::scene::{Region, SpectralPoint};
use oseen_adapt::estimate::{Convergence, is_erratic_contrast};
use oseen_numerics::Complex64;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

/// Where each order has another mesh, the error falls less evenly than the shared rule assumes. On random bodies that rule
/// fell short by up to 1.5 times.
const REMESHING_MARGIN: f64 = 1.6;

/// The ratios of eps and of mu across a surface.
fn contrasts(sample: &SpectralPoint, [left, right]: [Region; 2]) -> [Complex64; 2] {
    let [left, right] = [left, right].map(|region| sample.constants(region));
    [left.eps[0] / right.eps[0], left.mu / right.mu]
}

/// For eps and for mu, if its sign changes around a corner: the ratios across its surfaces at which it does, and the larger
/// of the angles of the two signs over the smaller.
fn sign_changes(corner: &Corner, sample: &SpectralPoint) -> Vec<(Vec<f64>, f64)> {
    let of = |which: usize| {
        let value = |region: Region| [sample.constants(region).eps[0], sample.constants(region).mu][which];
        let negative: f64 = corner.sectors.iter().filter(|it| value(it.0).re < 0.0).map(|it| it.1).sum();
        let pairs = corner.sectors.iter().zip(corner.sectors.iter().cycle().skip(1));
        let ratios = pairs.map(|(a, b)| [value(a.0), value(b.0)]).filter(|[a, b]| a.re * b.re < 0.0);
        let ratios: Vec<f64> = ratios.map(|[a, b]| if a.re < 0.0 { (a / b).re } else { (b / a).re }).collect();
        let share = (negative / TAU).clamp(1e-3, 1.0 - 1e-3);
        (!ratios.is_empty()).then_some((ratios, (1.0 / share - 1.0).max(share / (1.0 - share))))
    };
    (0..2).filter_map(of).collect()
}

/// If the field at a corner has detail on every scale, the lowest contrast at which it does: -3 at a right angle.
///
/// The contrast then lies between minus the ratio of the two angles and its inverse (Bonnet-Ben Dhia, Chesnel and Ciarlet,
/// ESAIM M2AN 46, 2012). Without loss the field has no limit.
pub fn critical_contrast(corner: &Corner, sample: &SpectralPoint) -> Option<f64> {
    let is_critical =
        |(ratios, angles): &(Vec<f64>, f64)| ratios.iter().any(|it| (-angles..=-1.0 / angles.min(3.0)).contains(it));
    sign_changes(corner, sample).into_iter().find(is_critical).map(|(_, angles)| -(angles - 1e-2).ceil().max(3.0))
}

pub struct Regularity {
    pub corners: Vec<Corner>,
    /// The pairs of regions that meet.
    surfaces: BTreeSet<[Region; 2]>,
    /// The factor on what [`Self::convergence`] gives.
    pub margin: f64,
}

impl Regularity {
    pub fn of(layout: &Layout) -> Self {
        let sides = layout.mesh.sides().into_iter().filter_map(|side| Some([side.inside, side.beyond?]));
        let surfaces: BTreeSet<_> = sides.filter(|[inside, beyond]| inside < beyond).collect();
        let margin = if layout.corners.is_empty() && layout.exterior.ball().is_some() { 1.0 } else { REMESHING_MARGIN };
        Self { corners: layout.corners.clone(), surfaces, margin }
    }

    pub fn has_critical_edge(&self, sample: &SpectralPoint) -> bool {
        self.corners.iter().any(|corner| critical_contrast(corner, sample).is_some())
    }

    pub fn convergence(&self, sample: &SpectralPoint) -> Convergence {
        let ratios = || self.surfaces.iter().flat_map(|&sides| contrasts(sample, sides));
        if self.has_critical_edge(sample) || ratios().any(is_erratic_contrast) {
            Convergence::ERRATIC
        } else if self.margin > 1.0 && ratios().any(|ratio| ratio.re < 0.0) {
            Convergence::METAL_EDGE
        } else {
            Convergence::MIXED
        }
    }

    /// The same with its margin.
    pub fn cautious_convergence(&self, sample: &SpectralPoint) -> Convergence {
        let (Convergence { margin, of_latest, of_earlier }, more) = (self.convergence(sample), self.margin);
        Convergence { margin: more * margin, of_latest: more * of_latest, of_earlier: more * of_earlier }
    }
}
