//! A set of harmonics, and their combinations of one parity under the mirrors of a cell.

use crate::cell::Cell;
use oseen_geometry::mirrors::{sign, subsets};
use oseen_numerics::Complex64;
use oseen_stack::network::{Network, PortWave};
use oseen_stack::section::Slab;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// A unit combination of a wave and its images, as their numbers and factors.
pub type Mode = Vec<(usize, Complex64)>;

pub struct PortExcitation {
    pub beam: usize,
    /// What it sends into each mode of each port.
    pub amplitudes: Vec<Complex64>,
}

pub struct Harmonics<'a> {
    cell: &'a Cell<'a>,
    /// Ascending.
    orders: Vec<[i32; 2]>,
    /// For each order, its images under no mirror, that in x, that in y, and both.
    images: Vec<[usize; 4]>,
}

fn reflected(vector: [f64; 2], mirrors: usize) -> [f64; 2] {
    [0, 1].map(|axis| vector[axis] * sign(mirrors, 1 << axis))
}

/// The order whose reciprocal vector is a rotation or a reflection of another's.
pub fn mapped_order(cell: &Cell, [m, n]: [i32; 2], map: impl Fn([f64; 2]) -> [f64; 2]) -> [i32; 2] {
    let [first, second] = cell.problem.reciprocal();
    let [x, y] = map([0, 1].map(|axis| f64::from(m) * first[axis] + f64::from(n) * second[axis]));
    [0, 1].map(|axis| cell.problem.lattice.get(axis).map_or(0, |a| ((x * a[0] + y * a[1]) / TAU).round() as i32))
}

impl<'a> Harmonics<'a> {
    /// Some orders with their mirror images.
    pub fn new(cell: &'a Cell, some: &[[i32; 2]]) -> Self {
        let image =
            |order: [i32; 2], mirrors: usize| mapped_order(cell, order, |it| reflected(it, mirrors & cell.mirrors));
        let mut orders: Vec<_> = some.iter().flat_map(|&order| (0..4).map(move |m| image(order, m))).collect();
        orders.sort_unstable();
        orders.dedup();
        let place = |order: [i32; 2]| orders.partition_point(|other| *other < order);
        let images = orders.iter().map(|&order| [0, 1, 2, 3].map(|mirrors| place(image(order, mirrors)))).collect();
        Self { cell, orders, images }
    }

    /// The same orders in a cell that differs a little.
    pub fn in_cell(&self, cell: &'a Cell) -> Self {
        Self { cell, orders: self.orders.clone(), images: self.images.clone() }
    }

    pub fn place_of(&self, order: [i32; 2]) -> Option<usize> {
        self.orders.binary_search(&order).ok()
    }

    pub fn network(&self, sample: usize, slabs: &[Slab]) -> Network<'a> {
        let problem = self.cell.problem;
        let harmonics = self.orders.iter().map(|&order| problem.harmonic(sample, order)).collect();
        Network::new(problem, sample, harmonics, slabs, self.cell.origin)
    }

    /// Those with `E(R x) = -R E(x)` for the mirrors R in `odd`, and `+R E(x)` for the others. With two mirrors they
    /// are real functions.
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

    /// The same in normal light, as real functions whatever the mirrors: each is combined with its complex conjugate.
    pub fn real_modes(&self, network: &Network, odd: usize) -> Vec<Mode> {
        let conjugate = |&(wave, factor): &(usize, Complex64)| {
            let [m, n] = self.orders[wave / 2];
            let opposite = 2 * self.place_of([-m, -n]).unwrap_or(wave / 2) + wave % 2;
            (opposite, if opposite == wave { factor.conj() } else { -factor.conj() })
        };
        let mut all = Vec::new();
        for mode in self.modes(network, odd) {
            let (other, (first, factor)): (Mode, _) = (mode.iter().map(conjugate).collect(), mode[0]);
            let scaled = |mode: &Mode, by: Complex64| mode.iter().map(|term| (term.0, term.1 * by)).collect::<Mode>();
            if let Some(same) = other.iter().find(|term| term.0 == first) {
                all.push(scaled(&mode, (same.1 / factor).sqrt()));
            } else if other.iter().all(|term| term.0 > first) {
                let turns = [Complex64::ONE, Complex64::I].map(|turn| turn * FRAC_1_SQRT_2);
                all.extend(turns.map(|turn| [scaled(&mode, turn), scaled(&other, turn.conj())].concat()));
            }
        }
        all
    }
}

/// Those of some feeds that have a part in these modes. `width` is the number of amplitudes of each port.
pub fn excitations(network: &Network, feeds: &[Vec<PortWave>], modes: &[Mode], width: usize) -> Vec<PortExcitation> {
    let mut of_wave = vec![Vec::new(); network.waves()];
    for (index, mode) in modes.iter().enumerate() {
        mode.iter().for_each(|&(wave, factor)| of_wave[wave].push((index, factor)));
    }
    let excitation = |(beam, signals): (usize, &Vec<PortWave>)| {
        let mut amplitudes = Vec::new();
        for signal in signals.iter().filter(|signal| signal.amplitude != Complex64::ZERO) {
            for &(mode, factor) in &of_wave[signal.wave] {
                amplitudes.resize(2 * (network.gaps.len() - 1) * width, Complex64::ZERO);
                amplitudes[signal.port * width + mode] += factor.conj() * signal.amplitude;
            }
        }
        (!amplitudes.is_empty()).then_some(PortExcitation { beam, amplitudes })
    };
    feeds.iter().enumerate().filter_map(excitation).collect()
}

/// Adds the amplitudes of some modes to those of the waves.
pub fn add_waves(modes: &[Mode], amplitudes: &[Complex64], waves: &mut [Complex64]) {
    for (mode, amplitude) in modes.iter().zip(amplitudes) {
        mode.iter().for_each(|&(wave, share)| waves[wave] += share * amplitude);
    }
}
