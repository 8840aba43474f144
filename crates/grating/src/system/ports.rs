//! The harmonics that the ports keep, and their combinations of one parity.

use crate::cell::Cell;
use crate::slabs::Slab;
use oseen_geometry::mirrors::{sign, subsets};
use oseen_numerics::{Code, Complex64, Error, Result};
use oseen_stack::network::{self, Network};

const MOST_HARMONICS: f64 = 1500.0;

/// A unit combination of a wave and its mirror images, as their numbers and factors.
pub type Mode = Vec<(usize, Complex64)>;

pub struct PortExcitation {
    pub beam: usize,
    /// What it sends into each mode of each port.
    pub amplitudes: Vec<Complex64>,
}

pub struct Ports<'a> {
    cell: &'a Cell<'a>,
    slabs: &'a [Slab],
    orders: Vec<[i32; 2]>,
    /// For each order, its images under no mirror, that in x, that in y, and both.
    images: Vec<[usize; 4]>,
    /// The largest tangential wavenumber.
    pub highest: f64,
}

fn reflected(vector: [f64; 2], mirrors: usize) -> [f64; 2] {
    [0, 1].map(|axis| if mirrors >> axis & 1 == 1 { -vector[axis] } else { vector[axis] })
}

/// The material just inside a port.
fn material_at(cell: &Cell, slab: &Slab, side: usize) -> usize {
    cell.host_at(slab.depths()[side] + cell.lattice.margin() * if side == 0 { 1.0 } else { -1.0 }).material
}

impl<'a> Ports<'a> {
    pub fn new(cell: &'a Cell, slabs: &'a [Slab], nepers: f64) -> Result<Self> {
        let problem = cell.problem;
        let propagating = |material: usize| {
            let at = |sample: usize| {
                let square = problem.medium(material, sample).map_or(0.0, |medium| (medium.eps * medium.mu).re);
                problem.wavenumber(sample) * square.max(0.0).sqrt()
            };
            cell.samples().map(at).fold(0.0, f64::max)
        };
        let surviving = |slab: &Slab| {
            [0, 1].map(|side| propagating(material_at(cell, slab, side)).hypot(nepers / 2.0 / slab.margins[side]))
        };
        let outside = propagating(problem.above).max(propagating(problem.below));
        let incident = propagating(problem.above) * problem.tilt()[0].hypot(problem.tilt()[1]);
        let radius = incident + slabs.iter().flat_map(surviving).fold(outside, f64::max);
        let [first, second] = problem.reciprocal();
        let count = match cell.is_grating() {
            true => 2.0 * radius / first[0],
            false => std::f64::consts::PI * radius * radius / (first[0] * second[1] - first[1] * second[0]).abs(),
        };
        if count > MOST_HARMONICS {
            let message = format!(
                "The pattern needs {count:.0} diffraction orders, but the limit is {MOST_HARMONICS}. Check that the period \
                 and the wavelengths are in nanometres, and that no very thin incoherent layer lies beside the pattern."
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        let vector = |[m, n]: [i32; 2]| [0, 1].map(|axis| f64::from(m) * first[axis] + f64::from(n) * second[axis]);
        let image = |order: [i32; 2], mirrors: usize| {
            let [x, y] = reflected(vector(order), mirrors & cell.mirrors);
            let along = |a: &[f64; 2]| ((x * a[0] + y * a[1]) / std::f64::consts::TAU).round() as i32;
            [0, 1].map(|axis| problem.lattice.get(axis).map_or(0, along))
        };
        let within = problem.orders_within(radius);
        let mut orders: Vec<_> = within.iter().flat_map(|&order| (0..4).map(move |m| image(order, m))).collect();
        orders.sort_unstable();
        orders.dedup();
        let place = |order: [i32; 2]| orders.partition_point(|other| *other < order);
        let images = orders.iter().map(|&order| [0, 1, 2, 3].map(|mirrors| place(image(order, mirrors)))).collect();
        Ok(Self { cell, slabs, orders, images, highest: radius + incident })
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
        let problem = self.cell.problem;
        let slab = |(index, slab): (usize, &Slab)| network::Slab {
            depths: slab.depths(),
            admittances: [0, 1].map(|side| self.admittance(2 * index + side, sample)),
        };
        let harmonics = self.orders.iter().map(|&order| problem.harmonic(sample, order)).collect();
        Network::new(problem, sample, harmonics, &self.slabs.iter().enumerate().map(slab).collect::<Vec<_>>())
    }

    /// With two mirrors they are real functions.
    pub fn modes(&self, network: &Network, odd: usize) -> Vec<Mode> {
        let factor = if self.cell.mirrors == 3 && odd.count_ones() != 1 { Complex64::I } else { Complex64::ONE };
        let mode = |wave: usize| {
            let mut terms: Mode = Vec::new();
            for mirrors in subsets(self.cell.mirrors) {
                let image = 2 * self.images[wave / 2][mirrors] + wave % 2;
                let ([x, y], [u, v]) = (reflected(network.direction(wave), mirrors), network.direction(image));
                let share = (x * u + y * v).round() * sign(odd, mirrors);
                match terms.iter_mut().find(|term| term.0 == image) {
                    Some(term) => term.1 += share,
                    None => terms.push((image, share.into())),
                }
            }
            let size = terms.iter().map(|term| term.1.norm_sqr()).sum::<f64>().sqrt();
            terms.iter_mut().for_each(|term| term.1 *= factor / size);
            (size > 0.0 && terms.iter().all(|term| term.0 >= wave)).then_some(terms)
        };
        (0..network.waves()).filter_map(mode).collect()
    }

    /// Those of the beams that have a part in these modes.
    pub fn excitations(&self, network: &Network, modes: &[Mode]) -> Vec<PortExcitation> {
        let mut of_wave = vec![None; network.waves()];
        for (index, mode) in modes.iter().enumerate() {
            mode.iter().for_each(|&(wave, factor)| of_wave[wave] = Some((index, factor)));
        }
        let excitation = |(beam, signals): (usize, Vec<network::PortWave>)| {
            let mut amplitudes = Vec::new();
            for signal in signals.iter().filter(|signal| signal.amplitude != Complex64::ZERO) {
                let Some((mode, factor)) = of_wave[signal.wave] else { continue };
                amplitudes.resize(self.count() * modes.len(), Complex64::ZERO);
                amplitudes[signal.port * modes.len() + mode] += factor.conj() * signal.amplitude;
            }
            (!amplitudes.is_empty()).then_some(PortExcitation { beam, amplitudes })
        };
        network.feeds().into_iter().enumerate().filter_map(excitation).collect()
    }
}
