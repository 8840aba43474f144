//! What a map over an electron's positions needs of bodies whose axis is parallel to its path.
//!
//! Within the bodies, each azimuthal order of its field has one shape wherever it passes outside them, and another wherever it
//! passes through their hole. So one solve on each side gives the whole map, from the powers of each order.

use crate::problem::Problem;
use crate::regularity::Regularity;
use crate::scene::{Body, Scene};
use crate::series::{Effort, Series};
use crate::sweep::ERROR_PER_RESIDUAL;
use oseen_adapt::control::Level;
use oseen_adapt::estimate::Convergence;
use oseen_numerics::{Code, Error, Result};

/// The bodies as the electron sees them.
pub struct Annulus {
    /// x and y of their axis.
    pub centre: [f64; 2],
    /// The least and the largest distance of their surfaces from it.
    pub radii: [f64; 2],
    /// Half the width of the thinnest.
    pub least_radius: f64,
}

/// The problem's light is an electron. The inner error says why there is no axis along its path.
pub fn annulus(problem: &Problem) -> Result<Result<Annulus>> {
    Ok(Scene::new(problem)?.map(|scene| {
        let radii = scene.bodies.iter().flat_map(Body::segments).flatten().map(|point| point.re);
        Annulus {
            centre: [scene.frame.centre[0], scene.frame.centre[1]],
            radii: [radii.fold(f64::MAX, f64::min), scene.bounds()[1].re],
            least_radius: scene.bodies.iter().map(|body| body.outline.radius).fold(f64::MAX, f64::min),
        }
    }))
}

/// At one wavelength.
pub struct Orders {
    /// The absorption and the emission of each azimuthal order from 0 on.
    pub powers: Vec<[f64; 2]>,
    /// How far the changes between orders of the elements can be trusted, and the relative error that they do not show.
    pub convergence: Convergence,
    pub residual: f64,
}

/// For the problem's own electron, at the wavelengths of some ascending indices. They come with those indices.
pub fn orders(problem: &Problem, level: Level, samples: &[usize]) -> Result<(Vec<(usize, Orders)>, Effort)> {
    let (scene, mut all, mut effort) = (&Scene::new(problem)??, Vec::new(), Effort::default());
    for (band, open) in problem.bands_with(samples) {
        let series = Series::new(scene, &band, level, &[])?.narrowed(&open);
        if let Some(excess) = series.excess() {
            return Err(Error::new(Code::TooLarge, excess.obstacle(problem.memory_limit)));
        }
        let ((solutions, factorizations), regularity) = (series.solve(&|_| ())?, Regularity::of(&series.layout));
        for ((place, sample), solution) in open.into_iter().zip(&series.samples).zip(solutions) {
            let residual = ERROR_PER_RESIDUAL * solution.residual + solution.tail + scene.least_error();
            all.push((
                band[place],
                Orders { powers: solution.by_order, convergence: regularity.cautious_convergence(sample), residual },
            ));
        }
        effort = effort.and(series.effort(factorizations));
    }
    Ok((all, effort))
}
