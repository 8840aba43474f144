//! The energy that is radiated and absorbed at each wavenumber, from running transforms.
//!
//! A pulse leaves no static field in this scheme, so the transforms simply end with the run.

use super::grid::{Field, halves, joined};
use super::interior::Interior;
use super::setup::Setup;
use crate::radiation::{Dipole, radiated};
use crate::source::Emitter;
use crate::transform::{Transform, polynomial};
use oseen_geometry::Vec3;
use oseen_numerics::{Complex64, parallel};

const COMPONENTS: usize = size_of::<Field>() / size_of::<f64>();

pub struct Spectra<'a> {
    setup: &'a Setup<'a>,
    /// The panels, and the cells if there is a current.
    count: usize,
    /// Of the scattered field on the panels, and then of (E, J) in the cells.
    transform: Transform,
}

impl<'a> Spectra<'a> {
    pub fn new(setup: &'a Setup<'a>) -> Self {
        let (grid, wavenumbers) = (&setup.grid, setup.problem.wavenumbers.len());
        let count =
            if wavenumbers == 0 { 0 } else { grid.panels.len() + setup.medium.current.map_or(0, |_| grid.cells.len()) };
        Self { setup, count, transform: Transform::new(COMPONENTS * count, wavenumbers) }
    }

    pub fn add(&mut self, scattered: &[Field], interior: &Interior<'_>, time: f64) {
        if self.count == 0 {
            return;
        }
        let currents = interior.carriers.iter().flat_map(|carriers| &carriers.currents);
        let cells = interior.cells.iter().zip(currents).map(|(u, &current)| joined([halves(u)[0], Vec3(current)]));
        let values: Vec<Field> = scattered.iter().copied().chain(cells).collect();
        self.transform.add(&self.setup.problem.wavenumbers, (time, self.setup.step), values.as_flattened());
    }

    /// The real and the imaginary part of the transform on a panel or in a cell, for the wavenumber with this number.
    fn parts(&self, element: usize, number: usize) -> [Field; 2] {
        let values: [_; COMPONENTS] = std::array::from_fn(|i| self.transform.at(COMPONENTS * element + i, number));
        [values.map(|z| z.re), values.map(|z| z.im)]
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
    fn radiated(&self, number: usize) -> f64 {
        let (grid, k) = (&self.setup.grid, self.setup.problem.wavenumbers[number]);
        let dipoles = grid.panels.iter().enumerate().map(|(index, panel)| {
            let [real, imaginary] = &self.parts(index, number);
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
    fn absorbed(&self, number: usize) -> f64 {
        let cells = (self.setup.grid.panels.len()..self.count).flat_map(|cell| self.parts(cell, number));
        let products = cells.map(|part| halves(&part)).map(|[electric, current]| electric.dot(current));
        products.fold(0.0, |sum, product| sum + product) * self.setup.grid.cell_volume()
    }

    /// What is radiated and what is absorbed.
    pub fn finish(mut self) -> (Vec<f64>, Vec<f64>) {
        let wavenumbers = &self.setup.problem.wavenumbers;
        self.transform.flush(wavenumbers);
        let both = |number| (self.radiated(number), self.absorbed(number));
        parallel::map(0..wavenumbers.len(), both).into_iter().unzip()
    }
}
