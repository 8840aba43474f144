//! The harmonics that the ports of a mesh keep.

use crate::cell::Cell;
use crate::parity::Harmonics;
use crate::slabs::Slab;
use oseen_numerics::{Code, Error, Result};
use oseen_stack::network::Network;
use oseen_stack::section;

const MOST_HARMONICS: f64 = 1500.0;

pub struct Ports<'a> {
    cell: &'a Cell<'a>,
    slabs: &'a [Slab],
    pub harmonics: Harmonics<'a>,
    /// The largest tangential wavenumber.
    pub highest: f64,
}

/// The material just inside a port.
fn material_at(cell: &Cell, slab: &Slab, side: usize) -> usize {
    cell.host_at(slab.depths()[side] + cell.lattice.margin() * if side == 0 { 1.0 } else { -1.0 }).material
}

impl<'a> Ports<'a> {
    pub fn new(cell: &'a Cell, slabs: &'a [Slab], nepers: f64) -> Result<Self> {
        let problem = cell.problem;
        let most = |of_sample: &dyn Fn(usize) -> f64| cell.samples().map(of_sample).fold(0.0, f64::max);
        let propagating = |material: usize| most(&|sample| cell.propagating(material, sample));
        let surviving = |slab: &Slab| {
            [0, 1].map(|side| propagating(material_at(cell, slab, side)).hypot(nepers / 2.0 / slab.margins[side]))
        };
        let outside = propagating(problem.above).max(propagating(problem.below));
        let incident = most(&|sample| problem.harmonic(sample, [0, 0]).length());
        let radius = incident + slabs.iter().flat_map(surviving).fold(outside, f64::max);
        let count = cell.harmonics_within(radius);
        if count > MOST_HARMONICS {
            let message = format!(
                "The pattern needs {count:.0} diffraction orders, but the limit is {MOST_HARMONICS}. Check that the period \
                 and the wavelengths are in nanometres, and that no very thin incoherent layer lies beside the pattern."
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        Ok(Self {
            cell,
            slabs,
            harmonics: Harmonics::new(cell, &problem.orders_within(radius)),
            highest: radius + incident,
        })
    }

    pub fn count(&self) -> usize {
        2 * self.slabs.len()
    }

    /// About that of the medium, so that a port reflects little of what reaches it.
    pub fn admittance(&self, port: usize, sample: usize) -> f64 {
        let medium = self.cell.problem.medium(material_at(self.cell, &self.slabs[port / 2], port % 2), sample);
        medium.map_or(1.0, |medium| (medium.eps / medium.mu).norm().sqrt().max(0.3))
    }

    pub fn network(&self, sample: usize) -> Network<'a> {
        let slab = |(index, slab): (usize, &Slab)| section::Slab {
            depths: slab.depths(),
            admittances: [0, 1].map(|side| self.admittance(2 * index + side, sample)),
        };
        self.harmonics.network(sample, &self.slabs.iter().enumerate().map(slab).collect::<Vec<_>>())
    }
}
