//! The functions of the cross section on which the equations are projected.
//!
//! The edge functions are orthonormal. Each is the gradient of one of the nodal functions, or is orthogonal to every
//! gradient, so the projection has no spurious modes. The first ones stand for harmonics. The others, the remainder, are
//! turned into the modes that they have in a uniform medium, which cross the flat layers as plane waves do.

use super::preconditioner::Preconditioner;
use super::space::{Number, Space, append, overlaps, rows_of, times_real};
use crate::parity::Mode;
use crate::triangle::{EDGE, NODAL};
use oseen_numerics::dense::{Mat, MatRef, Update, hermitian_eigen, multiply, product};
use oseen_numerics::{Code, Complex64, Error, Result};
use oseen_stack::harmonic::Polarization;
use oseen_stack::network::Network;

/// Below this wavenumber times the period a harmonic is too flat to be the gradient of its potential without round-off.
const FLAT: f64 = 1e-3;
/// The squares of the shares of a candidate that must be new, at the first and the second pass of Gram and Schmidt.
const NEW: [f64; 2] = [1e-9, 0.1];

pub fn failed_eigenvalues() -> Error {
    Error::new(Code::NotConverged, "The modes of a layer were not found. Check its materials for extreme values.")
}

fn unresolved() -> Error {
    let message =
        "The elements cannot tell the diffraction orders apart. Raise method.order, or lower method.meshSize.";
    Error::new(Code::NotConverged, message)
}

pub fn complex<T: Number>(matrix: &Mat<T>) -> Mat<Complex64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].complex())
}

/// The loads whose solutions stand for the harmonics of one parity.
pub struct Seeds<T> {
    /// The modes that are edge functions, and those that are gradients.
    modes: [Vec<usize>; 2],
    /// The nodal ones end with the flat potential, if there is one.
    loads: [Mat<T>; 2],
    /// The mode that is its gradient, and the factor of that.
    flat: Option<(usize, f64)>,
}

impl<T: Number> Seeds<T> {
    /// `rows` has the modes for each row of the cells. A constant potential is even under every mirror.
    pub fn new(
        space: &Space,
        operators: &Preconditioner<T>,
        network: &Network,
        rows: &[Vec<Mode>; 2],
        period: f64,
        is_even: bool,
    ) -> Self {
        let modes = &rows[0];
        let length = |mode: usize| network.harmonics[modes[mode][0].0 / 2].length();
        let is_p = |mode: usize| modes[mode][0].0 % 2 == 1;
        let (nodal, edge): (Vec<usize>, Vec<usize>) =
            (0..modes.len()).partition(|&it| is_p(it) && length(it) * period >= FLAT);
        let flat = edge.iter().find(|&&it| is_p(it) && (is_even || length(it) > 0.0)).map(|&it| (it, length(it)));
        let potentials: Vec<usize> = nodal.iter().copied().chain(flat.map(|it| it.0)).collect();
        let mut loads = [space.zeros(EDGE, edge.len()), space.zeros(NODAL, potentials.len())];
        let directions: Vec<_> = (0..network.waves()).map(|wave| network.direction(wave)).collect();
        let (lengths, shift): (Vec<f64>, _) = ((0..modes.len()).map(length).collect(), operators.laplace.weights[0][1]);
        let (mut values, mut image) = ([Vec::new(), Vec::new()], Vec::new());
        for (index, cell) in space.section.cells.iter().enumerate() {
            let (count, modes) = (network.harmonics.len(), &rows[cell.row]);
            let at = |&(point, root): &(Complex64, f64)| {
                network.harmonics.iter().map(move |it| it.phase_at(point.re, point.im) * root)
            };
            let phases: Vec<Complex64> = cell.points.iter().flat_map(at).collect();
            let mass = operators.all[EDGE].weights[cell.zone][1];
            values.iter_mut().for_each(Vec::clear);
            for (axis, factor) in [Complex64::ONE, space.section.phasor.conj()].into_iter().enumerate() {
                for own in phases.chunks(count) {
                    let sum = |mode: usize| {
                        modes[mode].iter().map(|it| it.1 * own[it.0 / 2] * directions[it.0][axis]).sum::<Complex64>()
                    };
                    values[EDGE]
                        .extend(edge.iter().map(|&mode| T::of(sum(mode) * factor * (lengths[mode].powi(2) + mass))));
                }
            }
            for own in phases.chunks(count) {
                // The gradient of `j exp(-j q . x)` is the p wave times q.
                let potential = |&mode: &usize| {
                    let sum: Complex64 = modes[mode].iter().map(|it| it.1 * own[it.0 / 2]).sum();
                    T::of(
                        sum * (lengths[mode].powi(2) + shift)
                            * if lengths[mode] == 0.0 { Complex64::ONE } else { Complex64::I },
                    )
                };
                values[NODAL].extend(potentials.iter().map(potential));
            }
            for family in [EDGE, NODAL].into_iter().filter(|&family| !values[family].is_empty()) {
                times_real(&mut image, &values[family], loads[family].nrows(), cell.values[family].transpose());
                space.scatter(family, index, Complex64::ONE, &image, &mut loads[family]);
            }
        }
        Self { modes: [edge, nodal], loads, flat }
    }
}

pub struct Basis<T> {
    /// By family.
    pub functions: [Mat<T>; 2],
    /// For each nodal function, the edge function that is its gradient and the factor of that.
    pub gradients: Vec<(usize, f64)>,
    /// The nodal function that is nearly constant.
    pub flat: Option<usize>,
    /// The edge function of each harmonic mode.
    pub harmonics: Vec<usize>,
    /// The edge functions that are no gradients, and the nodal functions, beyond those of the harmonics.
    remainder: [Vec<usize>; 2],
    /// S, and for each zone the matrices of [`super::section::SectionCell::mass`].
    pub stiffness: Mat<Complex64>,
    pub masses: Vec<Vec<Mat<Complex64>>>,
    /// The modes of a uniform medium as columns: the harmonics, and then the remainder.
    pub modes: Mat<Complex64>,
    /// The tangential wavenumber and the polarisation of each in the remainder.
    pub waves: Vec<(f64, Polarization)>,
}

/// The combinations of some functions with this Gram matrix that are orthonormal. Either they are nearest to the
/// functions themselves (Löwdin), or those of a squared length below `least` are dropped.
fn orthonormalising<T: Number>(gram: &Mat<T>, least: f64, keeps_all: bool) -> Result<Mat<T>> {
    let (values, vectors) = hermitian_eigen(complex(gram).as_ref()).ok_or_else(failed_eigenvalues)?;
    let (size, first) = (values.len(), values.partition_point(|&value| value < least));
    let scaled =
        Mat::from_fn(size - first, size, |i, j| T::of(vectors[(j, first + i)].conj() / values[first + i].sqrt()));
    match keeps_all {
        true if first > 0 => Err(unresolved()),
        true => Ok(product(Mat::from_fn(size, size, |i, j| T::of(vectors[(i, j)])).as_ref(), scaled.as_ref())),
        false => Ok(scaled),
    }
}

impl<T: Number> Basis<T> {
    pub fn new(space: &Space, operators: &Preconditioner<T>, seeds: &Seeds<T>) -> Result<Self> {
        let matrices = space.section.cells[0].mass.len();
        let mut basis = Self {
            functions: [EDGE, NODAL].map(|family| space.zeros(family, 0)),
            gradients: Vec::new(),
            flat: None,
            harmonics: vec![0; seeds.modes[EDGE].len() + seeds.modes[NODAL].len()],
            remainder: Default::default(),
            stiffness: Mat::new(),
            masses: vec![vec![Mat::new(); matrices]; space.section.zones.len()],
            modes: Mat::new(),
            waves: Vec::new(),
        };
        let (potentials, count) = (operators.laplace.solve(seeds.loads[NODAL].clone()), seeds.modes[NODAL].len());
        basis.add(space, operators, NODAL, potentials.subrows(0, count).to_owned(), true)?;
        basis.add(space, operators, EDGE, operators.all[EDGE].solve(seeds.loads[EDGE].clone()), true)?;
        for (row, &mode) in seeds.modes[NODAL].iter().chain(&seeds.modes[EDGE]).enumerate() {
            basis.harmonics[mode] = row;
        }
        if let Some((mode, factor)) = seeds.flat {
            basis.flat = Some(count);
            basis.gradients.push((basis.harmonics[mode], factor));
            append(&mut basis.functions[NODAL], potentials.subrows(count, 1));
        }
        basis.remainder = Default::default();
        basis.project(space)?;
        Ok(basis)
    }

    pub fn size(&self) -> usize {
        self.functions[EDGE].nrows()
    }

    /// Of one family.
    pub fn remainder(&self, family: usize) -> Mat<T> {
        rows_of(&self.functions[family], &self.remainder[family])
    }

    /// Adds what is new in some edge functions and some nodal ones. Returns whether anything was.
    pub fn extend(&mut self, space: &Space, operators: &Preconditioner<T>, [edge, nodal]: [Mat<T>; 2]) -> Result<bool> {
        let before = self.size();
        self.add(space, operators, NODAL, nodal, false)?;
        self.add(space, operators, EDGE, edge, false)?;
        self.project(space)?;
        Ok(self.size() > before)
    }

    fn add(
        &mut self,
        space: &Space,
        operators: &Preconditioner<T>,
        family: usize,
        mut rows: Mat<T>,
        keeps_all: bool,
    ) -> Result<()> {
        let as_edge = |rows: &Mat<T>| if family == EDGE { rows.clone() } else { space.gradient(rows) };
        for (pass, least) in NEW.into_iter().enumerate() {
            if rows.nrows() == 0 {
                return Ok(());
            }
            if let Some(flat) = self.flat.filter(|_| family == NODAL) {
                let flat = self.functions[NODAL].subrows(flat, 1);
                let means = overlaps(&space.mass(NODAL, &rows), flat);
                multiply(rows.as_mut(), Update::Subtract, means.as_ref(), flat);
            }
            let edge = as_edge(&rows);
            let mut images = space.mass(EDGE, &edge);
            let own = (pass == 0).then(|| overlaps(&images, edge.as_ref()));
            let scale = |row: usize| {
                own.as_ref().map_or(1.0, |own| own[(row, row)].complex().re.max(f64::MIN_POSITIVE).sqrt().recip())
            };
            if family == EDGE {
                rows -= space.gradient(&operators.laplace.solve(space.divergence(&images)));
                images = space.mass(EDGE, &rows);
            }
            let mut known = overlaps(&images, self.functions[EDGE].as_ref());
            if family == NODAL {
                let entry = |i: usize, j: usize| {
                    if self.flat == Some(j) { T::from(0.0) } else { known[(i, self.gradients[j].0)] }
                };
                known = Mat::from_fn(rows.nrows(), self.gradients.len(), entry);
            }
            multiply(rows.as_mut(), Update::Subtract, known.as_ref(), self.functions[family].as_ref());
            // What was taken out is orthogonal to what is left, so the old images give the new products.
            let gram = overlaps(&images, as_edge(&rows).as_ref());
            let gram = Mat::from_fn(rows.nrows(), rows.nrows(), |i, j| gram[(i, j)] * (scale(i) * scale(j)));
            let mixing = orthonormalising(&gram, least, keeps_all)?;
            rows = product(
                Mat::from_fn(mixing.nrows(), mixing.ncols(), |i, j| mixing[(i, j)] * scale(j)).as_ref(),
                rows.as_ref(),
            );
        }
        let (first, count) = (self.functions[family].nrows(), rows.nrows());
        self.remainder[family].extend(first..first + count);
        if family == NODAL {
            self.gradients.extend((self.size()..).take(count).map(|row| (row, 1.0)));
            append(&mut self.functions[EDGE], space.gradient(&rows).as_ref());
        }
        append(&mut self.functions[family], rows.as_ref());
        Ok(())
    }

    /// Completes the projected matrices, and finds the modes of a uniform medium.
    fn project(&mut self, space: &Space) -> Result<()> {
        let (mut local, mut fresh, mut image) = (Vec::new(), Vec::new(), Vec::new());
        for family in [EDGE, NODAL] {
            let (size, known) = (self.functions[family].nrows(), self.masses[0][family].nrows());
            let kinds: Vec<usize> =
                (0..self.masses[0].len()).filter(|&kind| (kind == NODAL) == (family == NODAL)).collect();
            // The conjugates of the new columns, for each zone's masses and last for the stiffness.
            let mut sums = vec![Mat::<T>::zeros(size, size - known); self.masses.len() * kinds.len() + 1];
            for (index, cell) in space.section.cells.iter().enumerate().filter(|_| size > known) {
                space.gather(family, index, &self.functions[family], size, &mut local);
                fresh.clear();
                fresh.extend(local.chunks(size).flat_map(|values| &values[known..]).map(|value| value.conjugate()));
                let masses =
                    kinds.iter().enumerate().map(|(place, &kind)| (cell.zone * kinds.len() + place, &cell.mass[kind]));
                for (place, matrix) in masses.chain((family == EDGE).then_some((sums.len() - 1, &cell.stiffness[EDGE])))
                {
                    times_real(&mut image, &fresh, size - known, matrix.as_ref());
                    let right = MatRef::from_column_major_slice(&image, size - known, matrix.nrows()).transpose();
                    multiply(
                        sums[place].as_mut(),
                        Update::Add,
                        MatRef::from_column_major_slice(&local, size, matrix.nrows()),
                        right,
                    );
                }
            }
            let masses =
                self.masses.iter_mut().flat_map(|zone| zone.iter_mut().enumerate().filter(|it| kinds.contains(&it.0)));
            for (matrix, new) in masses.map(|it| it.1).chain((family == EDGE).then_some(&mut self.stiffness)).zip(&sums)
            {
                let entry = |i: usize, j: usize| {
                    if j >= known { new[(i, j - known)].complex().conj() } else { new[(j, i - known)].complex() }
                };
                matrix.resize_with(size, size, entry);
            }
        }
        self.clear_gradients();
        self.find_modes()
    }

    /// Round-off in the curl of a gradient would swamp the slow modes.
    fn clear_gradients(&mut self) {
        for (_, &(row, _)) in self.gradients.iter().enumerate().filter(|it| self.flat != Some(it.0)) {
            self.stiffness.row_mut(row).fill(Complex64::ZERO);
            self.stiffness.col_mut(row).fill(Complex64::ZERO);
        }
    }

    /// The same functions with other matrices, for which only the equations can be solved. `is_still` says that their sums
    /// over the zones are the same.
    pub fn with_matrices(
        &self,
        stiffness: Mat<Complex64>,
        masses: Vec<Vec<Mat<Complex64>>>,
        is_still: bool,
    ) -> Result<Self> {
        let mut other = Self {
            functions: [EDGE, NODAL].map(|family| Mat::zeros(self.functions[family].nrows(), 0)),
            gradients: self.gradients.clone(),
            flat: self.flat,
            harmonics: self.harmonics.clone(),
            remainder: self.remainder.clone(),
            stiffness,
            masses,
            modes: self.modes.clone(),
            waves: self.waves.clone(),
        };
        if !is_still {
            other.clear_gradients();
            other.find_modes()?;
        }
        Ok(other)
    }

    /// N.
    pub fn nodal_mass(&self) -> Mat<Complex64> {
        self.masses[1..].iter().fold(self.masses[0][NODAL].clone(), |sum, zone| sum + &zone[NODAL])
    }

    fn find_modes(&mut self) -> Result<()> {
        (self.modes, self.waves) = (Mat::zeros(self.size(), self.size()), Vec::new());
        self.harmonics.iter().enumerate().for_each(|(mode, &row)| self.modes[(row, mode)] = Complex64::ONE);
        for (family, matrix) in [(EDGE, &self.stiffness), (NODAL, &self.nodal_mass())] {
            let own = &self.remainder[family];
            let block = Mat::from_fn(own.len(), own.len(), |i, j| matrix[(own[i], own[j])]);
            let (values, vectors) = hermitian_eigen(block.as_ref()).ok_or_else(failed_eigenvalues)?;
            for (index, value) in values.iter().enumerate() {
                let column = self.harmonics.len() + self.waves.len();
                for (&function, &share) in own.iter().zip(vectors.col_as_slice(index)) {
                    self.modes[(if family == EDGE { function } else { self.gradients[function].0 }, column)] = share;
                }
                let root = value.max(f64::EPSILON * values[values.len() - 1]).sqrt();
                self.waves.push(if family == EDGE { (root, Polarization::S) } else { (root.recip(), Polarization::P) });
            }
        }
        Ok(())
    }

    /// The coefficients of the nodal functions whose gradients are some edge functions, but for the flat one.
    pub fn potentials(&self, edge: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let entry =
            |i: usize, j: usize| if self.flat == Some(i) { Complex64::ZERO } else { edge[(self.gradients[i].0, j)] };
        Mat::from_fn(self.gradients.len(), edge.ncols(), entry)
    }
}
