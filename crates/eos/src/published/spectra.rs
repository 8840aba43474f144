//! Running transforms, and from them the energy that is radiated and absorbed at each wavenumber.

use super::grid::{Field, halves, joined};
use super::interior::Interior;
use super::setup::Setup;
use crate::radiation::{Dipole, radiated};
use crate::source::{Emitter, polynomial};
use oseen_mesh::Vec3;
use oseen_numerics::{Complex64, Monitor, Result, parallel};

/// The real and the imaginary part of a list of transforms.
type Transforms = [Vec<Field>; 2];

pub struct Spectra<'a> {
    setup: &'a Setup<'a>,
    /// For each wavenumber: of the scattered field on the panels, and then of (E, J) in the cells if there is a current.
    sums: Vec<Transforms>,
}

impl<'a> Spectra<'a> {
    pub fn new(setup: &'a Setup<'a>) -> Self {
        let count = setup.grid.panels.len() + setup.medium.current.map_or(0, |_| setup.grid.cells.len());
        let zeros = |_| [(); 2].map(|()| vec![Field::default(); count]);
        Self { setup, sums: setup.problem.wavenumbers.iter().map(zeros).collect() }
    }

    pub fn add(&mut self, scattered: &[Field], interior: &Interior<'_>, time: f64) {
        let currents = interior.carriers.iter().flat_map(|carriers| &carriers.currents);
        let cells = interior.cells.iter().zip(currents).map(|(u, &current)| joined([halves(u)[0], Vec3(current)]));
        let values: Vec<Field> = scattered.iter().copied().chain(cells).collect();
        for (parts, &k) in self.sums.iter_mut().zip(&self.setup.problem.wavenumbers) {
            let phase = Complex64::from_polar(self.setup.step, k * time);
            for (sums, factor) in parts.iter_mut().zip([phase.re, phase.im]) {
                sums.as_flattened_mut().iter_mut().zip(values.as_flattened()).for_each(|(sum, u)| *sum += factor * u);
            }
        }
    }

    /// The source, if it is a dipole.
    fn emitter(&self, k: f64) -> Option<Dipole> {
        let Setup { problem, centre, step, .. } = *self.setup;
        let Emitter::Dipole { position, orientation } = problem.source.emitter else { return None };
        let [first, last] = problem.source.pulse.span().map(|time| (time / step).floor() as i64);
        let samples = (first..=last).map(|index| problem.source.pulse.at(index as f64 * step)[0]);
        let moment = polynomial(samples, k * step) * Complex64::from_polar(step, k * first as f64 * step);
        Some(Dipole::new(position - centre, orientation.0.map(|along| moment * along), [Complex64::ZERO; 3]))
    }

    /// The currents n×B and −n×E on the panels make the scattered field. A moment is i/k times its current.
    fn radiated(&self, [real, imaginary]: &Transforms, k: f64) -> f64 {
        let grid = &self.setup.grid;
        let panels = grid.panels.iter().zip(real.iter().zip(imaginary));
        let dipoles = panels.map(|(panel, (real, imaginary))| {
            let scaled_normal = panel.normal() * (grid.cell_volume() / grid.spacing[panel.axis] / k);
            let moment = |half: usize, sign: f64| -> [Vec3; 2] {
                [halves(imaginary)[half] * -sign, halves(real)[half] * sign].map(|field| scaled_normal.cross(field))
            };
            Dipole {
                position: grid.position(grid.panel_site(panel)),
                electric: moment(1, 1.0),
                magnetic: moment(0, -1.0),
            }
        });
        radiated(&dipoles.chain(self.emitter(k)).collect::<Vec<_>>(), k)
    }

    /// The integral of Re(J·E*).
    fn absorbed(&self, parts: &Transforms) -> f64 {
        let cells = parts.iter().flat_map(|sums| &sums[self.setup.grid.panels.len()..]).map(halves);
        cells.fold(0.0, |sum, [electric, current]| sum + electric.dot(current)) * self.setup.grid.cell_volume()
    }

    /// What is radiated and what is absorbed.
    pub fn finish(&self, monitor: &dyn Monitor) -> Result<(Vec<f64>, Vec<f64>)> {
        let both = |(parts, &k)| monitor.proceed().map(|()| (self.radiated(parts, k), self.absorbed(parts)));
        Ok(parallel::try_map(self.sums.iter().zip(&self.setup.problem.wavenumbers), both)?.into_iter().unzip())
    }
}
