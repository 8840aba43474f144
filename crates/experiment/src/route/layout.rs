//! Where the particles' circumscribing spheres lie, and the degrees of spherical waves that follow from that.

use crate::light::{Form, Lighting};
use crate::measure::Enclosure;
use crate::problem::Problem;
use crate::sizes::degree_for;
use oseen_fem::light::Light;
use oseen_geometry::{Placement, Vec3, bounds};
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Error, Result};

/// Of the waves about one point that hold a whole cluster. It makes 3,360 waves.
const HIGHEST_ENCLOSURE: usize = 40;

pub struct Layout<'a> {
    pub problem: &'a Problem,
    pub lighting: Lighting<'a>,
    /// In the light's axes.
    pub placements: Vec<Placement>,
    /// By kind: the radius of its circumscribing sphere, and [`crate::source::Demand::nearness`].
    pub radii: Vec<f64>,
    pub nearness: Vec<f64>,
    /// Only where a result needs one. One particle is its own, unless its T-matrix about another point is wanted.
    pub enclosure: Option<Enclosure>,
}

/// The radius of one sphere over the distance from its centre to the point within another at which their images gather.
fn image_ratio(own: f64, other: f64, distance: f64) -> f64 {
    let plane = (distance * distance + own * own - other * other) / (2.0 * distance);
    own / (plane + (plane * plane - own * own).sqrt())
}

impl<'a> Layout<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let (lighting, particles) = (Lighting::new(problem), &problem.particles);
        let radii = Vec::from_iter(problem.kinds.iter().map(|kind| kind.radius));
        let mut nearness = vec![0.0f64; radii.len()];
        for (index, own) in particles.iter().enumerate() {
            let radius = radii[own.kind];
            if let Form::Electron(electron) = lighting.form {
                nearness[own.kind] = nearness[own.kind].max(radius / electron.distance(own.centre));
            }
            for (number, other) in particles.iter().enumerate().filter(|pair| pair.0 != index) {
                let (distance, reach) = ((own.centre - other.centre).length(), radius + radii[other.kind]);
                if distance <= reach * (1.0 + 1e-9) {
                    return Err(invalid(format!(
                        "the centres of particles[{index}] and particles[{number}] are {distance:.4} nm apart, but T-matrices \
                         need the spheres around them to be apart, which takes more than {reach:.4} nm. Move them apart, \
                         put all on one axis, or solve one orientation."
                    )));
                }
                nearness[own.kind] = nearness[own.kind].max(image_ratio(radius, radii[other.kind], distance));
            }
        }
        let placements = (0..particles.len()).map(|index| lighting.placement(index)).collect();
        let mut layout = Self { problem, lighting, placements, radii, nearness, enclosure: None };
        layout.enclosure = layout.enclose()?;
        Ok(layout)
    }

    pub fn is_random(&self) -> bool {
        matches!(self.problem.light, Light::Random)
    }

    /// The amplitude below which waves are left out. Powers are quadratic in it, but the entries of T are linear.
    fn negligible(&self, share: f64) -> f64 {
        let Problem { tolerance, wanted, .. } = self.problem;
        if wanted.matrix && wanted.degree.is_none() { 10.0 * share * tolerance } else { (share * tolerance).sqrt() }
    }

    fn enclose(&self) -> Result<Option<Enclosure>> {
        let Problem { wanted, particles, .. } = self.problem;
        let centres = self.placements.iter().map(|placement| placement.centre);
        let (low, high) = bounds(centres.clone());
        let centre = if wanted.matrix { Vec3::default() } else { (low + high) * 0.5 };
        if !(self.is_random() || wanted.measured.asymmetry) || centres.clone().all(|own| own == centre) {
            return Ok(None);
        }
        let reaches = centres.zip(particles).map(|(own, it)| (own - centre).length() + self.radii[it.kind]);
        let size = self.problem.largest_wavenumber() * reaches.fold(0.0, f64::max);
        // The first degree that is left out is the negligible one.
        let degree = (degree_for(size, self.negligible(1e-5)) - 1).max(wanted.degree.unwrap_or(2));
        if degree > HIGHEST_ENCLOSURE {
            let message = format!(
                "the particles reach k r = {size:.3e} from {}, which needs spherical waves beyond the degree \
                 {HIGHEST_ENCLOSURE}. Check that positions are in nanometres, or solve distant particles one by one.",
                if wanted.matrix { "the origin" } else { "their middle" }
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        Ok(Some(Enclosure { centre, degree }))
    }

    /// The degree with which a kind begins.
    pub fn first_degree(&self, kind: usize) -> usize {
        let Problem { wanted, tolerance, .. } = self.problem;
        // A power that is held to a hundredth of the largest needs more.
        let share = 0.1 / wanted.measured.amplification();
        let for_size = degree_for(self.problem.largest_wavenumber() * self.radii[kind], self.negligible(share));
        let for_neighbours = 1.0 + tolerance.ln() / (2.0 * self.nearness[kind].ln());
        let given = if self.enclosure.is_none() { wanted.degree.unwrap_or(0) } else { 0 };
        for_size.max(for_neighbours.ceil() as usize).max(given).max(3)
    }

    /// The least degree that follows the wave across a kind.
    pub fn least_degree(&self, kind: usize) -> usize {
        (self.problem.largest_wavenumber() * self.radii[kind]).ceil() as usize + 2
    }
}
