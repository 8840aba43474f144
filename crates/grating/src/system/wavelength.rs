//! All of a sector's equations that depends on the wavelength.

use super::{SectorSystem, Solution};
use crate::model::{BlochFunctions, PortFace, TermKind};
use crate::parity::{Mode, PortExcitation, add_waves, excitations};
use oseen_geometry::lattice::{Lattice, Shift};
use oseen_geometry::planar::Point;
use oseen_numerics::dense::{Lu, Mat, MatRef, Scalar, column, product};
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use oseen_stack::network::Network;
use oseen_stack::problem::{Medium, Problem};
use std::sync::Arc;

/// C, for each face of each element, with a row for each function and a column for each mode.
pub type Moments = Vec<Vec<Mat<Complex64>>>;

pub struct SystemAtWavelength<'a> {
    problem: &'a Problem,
    pub sample: usize,
    pub k: f64,
    /// The incident wave's tangential wave vector.
    pub bloch: Point,
    lattice: Lattice,
    area: f64,
    media: Vec<Option<Medium>>,
    admittances: Vec<f64>,
    network: Network<'a>,
    modes: Vec<Mode>,
    pub excitations: Vec<PortExcitation>,
    pub moments: Arc<Moments>,
    /// The energy of each function: the diagonal of A, with all its terms taken as positive.
    pub energies: Vec<f64>,
}

/// The amplitudes that enter the ports from outside, and a load f on the unknowns. Either may be empty.
#[derive(Clone, Copy)]
pub struct RightSide<'a> {
    pub entering: &'a [Complex64],
    pub load: &'a [Complex64],
}

pub fn right_sides(excitations: &[PortExcitation]) -> Vec<RightSide<'_>> {
    excitations.iter().map(|it| RightSide { entering: &it.amplitudes, load: &[] }).collect()
}

pub fn singular() -> Error {
    let message =
        "The equations of the cell are singular. Give a material a small loss, or change the wavelength a little.";
    Error::new(Code::NotConverged, message)
}

impl<'a> SectorSystem<'a> {
    pub(super) fn at_wavelength(&self, place: usize) -> SystemAtWavelength<'a> {
        let (cell, ports, sample) = (self.plan.cell, &self.plan.ports, self.plan.samples[place]);
        let (problem, network) = (cell.problem, ports.network(sample));
        let ([x, y], modes) = (problem.harmonic(sample, [0, 0]).q, ports.harmonics.modes(&network, self.sector.odd));
        let mut equations = SystemAtWavelength {
            problem,
            sample,
            k: problem.wavenumber(sample),
            bloch: Point::new(x, y),
            lattice: cell.lattice,
            area: cell.area(),
            media: (0..problem.materials.len()).map(|material| problem.medium(material, sample)).collect(),
            admittances: (0..ports.count()).map(|port| ports.admittance(port, sample)).collect(),
            excitations: excitations(&network, &network.feeds(), &modes, modes.len()),
            network,
            modes,
            moments: Arc::default(),
            energies: vec![0.0; self.plan.size],
        };
        for element in &self.model.elements {
            for term in &element.terms {
                let weight = equations.weight(term.kind, element.region.material).norm();
                for (&unknown, entry) in term.functions.unknowns.iter().zip(&term.diagonal) {
                    equations.energies[unknown] += weight * entry;
                }
            }
        }
        equations.moments =
            self.moments.get().filter(|_| equations.bloch == Point::ZERO).cloned().unwrap_or_else(|| {
                let of_face = |face: &PortFace| equations.moments_of(face, self.model.phasor);
                Arc::new(parallel::map(&self.model.elements, |element| element.faces.iter().map(of_face).collect()))
            });
        if equations.bloch == Point::ZERO {
            self.moments.get_or_init(|| equations.moments.clone());
        }
        equations
    }
}

impl SystemAtWavelength<'_> {
    /// `exp(-j q . R)` for a lattice vector R.
    pub fn phase(&self, shift: Shift) -> Complex64 {
        if shift == [0, 0] {
            Complex64::ONE
        } else {
            Complex64::cis(-(self.bloch.conj() * self.lattice.vector(shift)).re)
        }
    }

    pub fn phases(&self, functions: &BlochFunctions) -> Vec<Complex64> {
        let runs = functions.shifts.chunk_by(|a, b| a == b);
        runs.flat_map(|run| std::iter::repeat_n(self.phase(run[0]), run.len())).collect()
    }

    /// For each mode of a port: its wavenumber along the layers, and whether it is made of s waves.
    pub fn waves(&self) -> impl Iterator<Item = (f64, bool)> {
        self.modes.iter().map(|mode| (self.network.harmonics[mode[0].0 / 2].length(), mode[0].0 % 2 == 0))
    }

    /// Of a matrix in A.
    pub fn weight(&self, kind: TermKind, material: usize) -> Complex64 {
        let Some(Medium { eps, mu }) = self.media[material] else { return Complex64::ZERO };
        match kind {
            TermKind::Curl(power) => self.bloch.im.powi(power) / mu,
            TermKind::Mass => -self.k * self.k * eps,
            TermKind::Axis(axis) => {
                -self.k * self.k * (self.problem.eps(self.problem.axes(material)[axis].0, self.sample) - eps)
            }
            TermKind::SkewAxis(axis) => Complex64::I * self.weight(TermKind::Axis(axis), material),
            TermKind::Port(port) => Complex64::new(0.0, self.k * self.admittances[port]),
        }
    }

    /// What `conj(u) . A u` is for a unit of power.
    pub fn unit_power(&self) -> f64 {
        self.k * self.area
    }

    fn moments_of(&self, face: &PortFace, phasor: Complex64) -> Mat<Complex64> {
        let directions: Vec<_> = (0..self.network.waves()).map(|wave| self.network.direction(wave)).collect();
        let mut table = Mat::zeros(2 * self.modes.len(), 2 * face.points.len());
        for (index, [x, y]) in face.points.iter().enumerate() {
            let waves: Vec<_> =
                self.network.harmonics.iter().map(|h| Complex64::cis(-h.q[0] * x - h.q[1] * y)).collect();
            for (axis, factor) in [Complex64::ONE, phasor.conj()].into_iter().enumerate() {
                let term = |&(wave, share): &(usize, Complex64)| share * waves[wave / 2] * directions[wave][axis];
                for (pair, mode) in table.col_as_slice_mut(2 * index + axis).chunks_mut(2).zip(&self.modes) {
                    let value = factor * mode.iter().map(term).sum::<Complex64>();
                    pair.copy_from_slice(&[value.re, value.im]);
                }
            }
        }
        let (parts, phases) = (product(face.values.as_ref(), table.transpose()), self.phases(&face.functions));
        let entry = |i: usize, j: usize| Complex64::new(parts[(i, 2 * j)], parts[(i, 2 * j + 1)]) * phases[i].conj();
        Mat::from_fn(parts.nrows(), self.modes.len(), entry)
    }

    /// The amplitudes of the waves at each port, from those of the modes.
    pub fn in_waves(&self, amplitudes: &[Complex64]) -> Vec<Complex64> {
        let waves = self.network.waves();
        let mut all = vec![Complex64::ZERO; self.admittances.len() * waves];
        for (own, waves) in amplitudes.chunks(self.modes.len()).zip(all.chunks_mut(waves)) {
            add_waves(&self.modes, own, waves);
        }
        all
    }

    /// Closes the ports with the stack, given `W = adjoint(C) inverse(A) C`.
    pub(super) fn close(&self, w: MatRef<'_, Complex64>) -> Result<ClosedPorts> {
        let (size, modes) = (w.nrows(), self.modes.len());
        let drives: Vec<_> =
            (0..size).map(|i| Complex64::new(0.0, 2.0 * self.k * self.admittances[i / modes])).collect();
        let scattering = Mat::from_fn(size, size, |i, j| w[(i, j)] * drives[j] / self.area - f64::from(i == j));
        let echoes = |from: usize| {
            let signals = self.network.echoes(from / modes, self.modes[from % modes][0].0);
            signals.map(move |signal| (signal.port * modes + from % modes, from, signal.amplitude))
        };
        // A port within a perfect conductor has a mirror on each side, between which any wave would ring for ever.
        let is_open = |&(to, from, echo): &(usize, usize, Complex64)| {
            to != from || w[(to, to)].norm() > 0.0 || (echo + 1.0).norm() > 1e-12
        };
        let (echoes, mut matrix): (Vec<_>, _) =
            ((0..size).flat_map(echoes).filter(is_open).collect(), Mat::identity(size, size));
        for j in 0..size {
            let (target, source) = (matrix.col_as_slice_mut(j), column(scattering.as_ref(), j));
            echoes.iter().for_each(|&(to, from, echo)| target[to] -= echo * source[from]);
        }
        let factors = Lu::new(matrix).ok_or_else(singular)?;
        Ok(ClosedPorts { scattering, echoes, factors, drives, area: self.area })
    }
}

/// The equations `b = S a + t` of the mesh and `a = entering + E b` of the stack, where t comes from a load.
pub struct ClosedPorts {
    /// S, and the entries of E as (to, from, amplitude).
    scattering: Mat<Complex64>,
    echoes: Vec<(usize, usize, Complex64)>,
    /// Of `1 - E S`.
    factors: Lu<Complex64>,
    /// g over a, for each mode.
    drives: Vec<Complex64>,
    area: f64,
}

impl ClosedPorts {
    /// The number of modes at all ports together.
    pub fn size(&self) -> usize {
        self.drives.len()
    }

    /// Each load is given as `adjoint(C) inverse(A) f`. The solutions have no field yet.
    pub(super) fn solve(&self, sources: &[RightSide]) -> Vec<Solution> {
        let entry = |values: &[Complex64], index: usize| values.get(index).copied().unwrap_or_default();
        let mut entering = Mat::from_fn(self.size(), sources.len(), |i, j| entry(sources[j].entering, i));
        for (j, source) in sources.iter().enumerate() {
            self.echoes
                .iter()
                .for_each(|&(to, from, echo)| entering[(to, j)] += echo * entry(source.load, from) / self.area);
        }
        self.factors.solve(entering.as_mut());
        let scattered = product(self.scattering.as_ref(), entering.as_ref());
        let solution = |(j, source): (usize, &RightSide)| {
            let mut leaving = scattered.col_as_slice(j).to_vec();
            Complex64::add_scaled(&mut leaving[..source.load.len()], self.area.recip().into(), source.load);
            let drive = self.drives.iter().zip(entering.col_as_slice(j)).map(|(drive, a)| drive * a).collect();
            Solution { field: Vec::new(), drive, leaving }
        };
        sources.iter().enumerate().map(solution).collect()
    }
}
