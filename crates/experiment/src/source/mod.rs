//! Where the T-matrix of one kind of particle comes from. A further method is one more [`Source`] in [`of_kind`].

mod elements;
mod given;
mod meridian;
mod sphere;

pub(crate) use elements::{HIGHEST_DEGREE, first_level, schedule};
pub(crate) use sphere::Layered;

use crate::problem::Problem;
use crate::reply::Work;
use oseen_adapt::estimate::Convergence;
use oseen_fem::problem::Particle;
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::tmatrix::TMatrix;
use oseen_multipole::waves::electric_size;
use oseen_numerics::{Monitor, Result};

/// What a round of the route needs of a source.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    pub degree: usize,
    /// Indices of wavelengths. Later rounds have some of the earlier ones.
    pub samples: &'a [usize],
    /// The most that [`Graded::residual`] should be.
    pub tolerance: f64,
    /// The particle's radius over the distance from its centre to the nearest source of waves, or 0 in distant light.
    /// At the particle the waves of degree l are about its power l - 1.
    pub nearness: f64,
    pub memory_limit: f64,
}

impl Demand<'_> {
    /// The amplitude of the waves of degree l at a particle of that size k r, with which their residual counts. None is left
    /// without digits.
    fn weight(&self, l: usize, size: f64) -> f64 {
        self.nearness.powi(l as i32 - 1).max(1.5 * electric_size(l, size)).max(10.0 * self.tolerance)
    }
}

/// The answer at one wavelength, in the particle's own axes and about its centre.
pub struct Graded {
    /// The best first. Unless it is exact, those of the two orders below follow.
    pub matrices: Vec<TMatrix>,
    /// How far the changes between those can be trusted.
    pub convergence: Convergence,
    /// The relative error that they do not show, such as that of a sweep.
    pub residual: f64,
}

pub trait Source: Sync {
    fn highest_degree(&self) -> usize;

    /// Solves what is missing. The error `TooLarge` ends the refinement, and is a failure only in the first round.
    fn prepare(&mut self, demand: &Demand, monitor: &dyn Monitor) -> Result<Work>;

    /// At one of the last demand's wavelengths, and of its degree.
    fn graded(&self, sample: usize) -> Result<Graded>;

    /// Moves on to a finer discretisation, for an error of `excess` times the tolerance. It is false if there is none.
    fn refine(&mut self, excess: f64) -> bool;
}

/// The best source for the problem's kind of that index.
pub fn of_kind(problem: &Problem, kind: usize) -> Result<Box<dyn Source + '_>> {
    let own = &problem.kinds[kind];
    let alone =
        |solid| problem.unlit(vec![solid], vec![Particle { kind: 0, centre: Vec3::default(), axes: Placement::AXES }]);
    Ok(if !own.given.is_empty() {
        Box::new(given::Given::new(problem, own))
    } else if let Some(sphere) = Layered::new(problem, kind) {
        Box::new(sphere.checked()?)
    } else if let Some(solids) = own.group.clone().or_else(|| own.solid.clone().map(alone)) {
        Box::new(elements::Elements::new(solids)?)
    } else {
        Box::new(meridian::Meridian::new(problem, kind))
    })
}

/// That of the result, and the two that it is compared with. The lowest have too few below them.
fn compared_orders(order: usize) -> [usize; 3] {
    [0, 1, 2].map(|step| if order < 3 { order + step } else { order - step })
}
