//! One parity of a cell without light, for a search of its modes. All the functions of the model are solved.

use super::wavelength::{SystemAtWavelength, singular};
use super::{Plan, SectorSystem};
use crate::model::{ElementTerm, Model, PortFace, TermKind, Topology};
use crate::probes::Probes;
use oseen_adapt::poles::operator::Inverse;
use oseen_adapt::surplus::Functions;
use oseen_geometry::planar::Point;
use oseen_numerics::dense::{Lu, Mat, Scalar};
use oseen_numerics::iteration::inner;
use oseen_numerics::{Complex64, Result};

impl Plan<'_> {
    /// The same with one sample and with other sectors, each of which is given by the mirrors under which it is odd.
    pub fn unlit(mut self, topology: &Topology, parities: &[usize], sample: usize) -> Self {
        self.samples = vec![sample];
        let sectors = parities.iter().map(|&odd| self.sector(topology, odd, vec![0], Functions::All)).collect();
        Self { sectors, ..self }
    }
}

pub struct UnlitSector<'a> {
    system: SectorSystem<'a>,
    /// At the plan's first sample. Its phases and moments hold for every k, since the Bloch vector is fixed.
    equations: SystemAtWavelength<'a>,
    /// The energy of each function that is free, and 0 for the others.
    pub metric: Vec<f64>,
    /// For each column of C: its port, its wavenumber along the layers, and whether it is an s wave.
    pub waves: Vec<(usize, f64, bool)>,
}

impl<'a> UnlitSector<'a> {
    pub fn new(plan: &'a Plan, index: usize, model: &'a Model, probes: &'a Probes) -> Self {
        let system = SectorSystem { plan, sector: &plan.sectors[index], model, probes, moments: Default::default() };
        let equations = system.at_wavelength(0);
        let metric =
            equations.energies.iter().zip(&system.sector.is_free).map(|(it, &is_free)| it * f64::from(is_free));
        let of_port = |&port: &usize| equations.waves().map(move |(q, is_s)| (port, q, is_s));
        let (metric, waves) = (metric.collect(), plan.meshed.iter().flat_map(of_port).collect());
        Self { system, equations, metric, waves }
    }

    pub fn model(&self) -> &'a Model {
        self.system.model
    }

    pub fn odd(&self) -> usize {
        self.system.sector.odd
    }

    pub fn bloch(&self) -> Point {
        self.equations.bloch
    }

    /// The free unknowns of the highest order.
    pub fn highest_functions(&self) -> &[usize] {
        &self.system.sector.surplus
    }

    pub fn phases(&self, term: &ElementTerm) -> Vec<Complex64> {
        self.equations.phases(&term.functions)
    }

    /// Each face on a port with its part of C, and the first of that port's columns.
    fn faces(&self) -> impl Iterator<Item = (&PortFace, &Mat<Complex64>, usize)> {
        let first = |face: &PortFace| self.waves.partition_point(|wave| wave.0 < face.port);
        self.system.faces(&self.equations).map(move |(face, moments)| (face, moments, first(face)))
    }

    /// `adjoint(C) x`.
    pub fn traces(&self, x: &[Complex64]) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; self.waves.len()];
        for (face, moments, first) in self.faces() {
            let own: Vec<_> = face.functions.unknowns.iter().map(|&row| x[row]).collect();
            (0..moments.ncols()).for_each(|mode| sums[first + mode] += inner(moments.col_as_slice(mode), &own));
        }
        sums
    }

    /// `sum += C amplitudes`.
    pub fn add_waves(&self, amplitudes: &[Complex64], sum: &mut [Complex64]) {
        for (face, moments, first) in self.faces().filter(|_| !amplitudes.is_empty()) {
            let mut own = vec![Complex64::ZERO; moments.nrows()];
            (0..moments.ncols())
                .for_each(|j| Complex64::add_scaled(&mut own, amplitudes[first + j], moments.col_as_slice(j)));
            face.functions.unknowns.iter().zip(own).for_each(|(&row, value)| sum[row] += value);
        }
    }

    /// Of `A + C G adjoint(C)`, for the weights of A's terms and the diagonal of G.
    ///
    /// With the Schur complement S of the border, `g = G adjoint(C) u` solves `(1 - G S) g = G adjoint(C) inverse(A) f`.
    pub fn inverse(
        &self,
        weight: &(dyn Fn(TermKind, usize) -> Complex64 + Sync),
        admittances: Vec<Complex64>,
    ) -> Result<Inverse<'_>> {
        let (Plan { size, meshed, .. }, modes) = (self.system.plan, self.system.sector.modes);
        let (factors, schur) = self.system.factor_weighted(&self.equations, weight, &self.system.sector.pattern)?;
        let count = admittances.len();
        let closed = Lu::new(Mat::from_fn(count, count, |i, j| f64::from(i == j) - admittances[i] * schur[(i, j)]));
        let (closed, place) =
            (closed.ok_or_else(singular)?, move |wave: usize| size + meshed[wave / modes] * modes + wave % modes);
        Ok(Box::new(move |load| {
            let mut vector = load.to_vec();
            vector.resize(size + 2 * modes, Complex64::ZERO);
            factors.forward(&mut vector);
            let mut border = Mat::from_fn(count, 1, |wave, _| -admittances[wave] * vector[place(wave)]);
            closed.solve(border.as_mut());
            (0..count).for_each(|wave| vector[place(wave)] = border[(wave, 0)]);
            factors.backward(&mut vector);
            load.copy_from_slice(&vector[..*size]);
        }))
    }
}
