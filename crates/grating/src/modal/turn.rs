//! Light along y from light along x, in a pattern that a quarter or a sixth of a turn leaves as it is.
//!
//! If R is such a rotation and E a solution, so is `R E(inverse(R) x)`. A quarter turn takes x to y, and the turns by
//! 60° and -60° take it to two vectors whose difference is `sqrt(3) y`.

use crate::cell::Cell;
use crate::parity::{Harmonics, mapped_order};
use oseen_geometry::planar::Point;
use oseen_numerics::Complex64;
use oseen_stack::network::{Network, PortWave, Response};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3};

/// The parities of light along x and along y, under both mirrors.
pub const ALONG_X: usize = 1;
pub const ALONG_Y: usize = 2;

/// Angles, each with the factor of its solution.
pub struct Turns(Vec<(f64, f64)>);

impl Turns {
    /// Light that returns from an incoherent layer has other parities too, and a field at points would have to be turned.
    pub fn of(cell: &Cell) -> Option<Self> {
        let (problem, share) = (cell.problem, 3f64.powf(-0.5));
        if cell.mirrors != 3 || !problem.is_coherent() || !problem.outputs.points.is_empty() {
            return None;
        }
        let quarter = problem.has_rotation(4).then(|| vec![(FRAC_PI_2, 1.0)]);
        quarter.or_else(|| problem.has_rotation(6).then(|| vec![(FRAC_PI_3, share), (-FRAC_PI_3, -share)])).map(Self)
    }

    /// The network's feeds, and then the part of each along y as if it were along x.
    pub fn feeds(network: &Network) -> Vec<Vec<PortWave>> {
        let own = network.feeds();
        let turned = |feed: &Vec<PortWave>| {
            feed.iter().filter(|it| it.wave % 2 == 0).map(|&it| PortWave { wave: it.wave + 1, ..it }).collect()
        };
        own.iter().cloned().chain(own.iter().map(turned)).collect()
    }

    /// Makes the response to light along x that to light along y.
    pub fn apply(&self, cell: &Cell, harmonics: &Harmonics, network: &Network, response: &mut Response) {
        let (waves, mut turned) = (network.waves(), vec![Complex64::ZERO; response.leaving.len()]);
        for (index, amplitude) in response.leaving.iter().enumerate() {
            let (first, order) = (index - index % waves, network.harmonics[index % waves / 2].order);
            if order == [0, 0] {
                turned[index - index % 2] += amplitude;
                continue;
            }
            for &(angle, share) in &self.0 {
                let turn =
                    |[x, y]: [f64; 2]| oseen_numerics::dense::Scalar::parts(Point::new(x, y) * Point::cis(angle));
                if let Some(place) = harmonics.place_of(mapped_order(cell, order, turn)) {
                    turned[first + 2 * place + index % 2] += amplitude * share;
                }
            }
        }
        response.leaving = turned;
    }
}
