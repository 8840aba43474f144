//! A small real basis, and the images of its vectors under every matrix of a system.
//!
//! Q is the matrix of the Green's integral, which is known at the knots as a real and an imaginary part.

use crate::system::ScatteringSystem;
use oseen_adapt::basis::{extend, length, orthogonalise, weighted};
use oseen_numerics::dense::{
    Mat, MatRef, Update, append_columns, gather_rows, gram, join_parts, multiply, norm, paired, product, split_parts,
    symmetric_eigen,
};
use oseen_numerics::{Complex64, Result, parallel};

pub struct ReducedBasis<'a> {
    pub system: &'a ScatteringSystem<'a>,
    /// The metric in which the free vectors are orthonormal.
    metric: Vec<f64>,
    /// First a basis of the incident waves and, with conductors, minus its part in them; or else the dipoles alone.
    /// Then the free vectors.
    pub vectors: Mat<f64>,
    /// How many vectors precede the free ones.
    pub given: usize,
    /// Each of the scene's waves at each knot, as a real and an imaginary part, in its basis. Other waves have only its rows.
    pub incident: Mat<f64>,
    /// Under the system's terms, then under the parts of Q at the knots. Each has the rows of [`Self::rows`].
    pub images: Vec<Mat<f64>>,
    /// `transpose(vectors) * matrix * vectors` for each image.
    pub projections: Vec<Mat<f64>>,
    /// For each block, the source coefficients at k = 0 and at the largest k. They are linear in k^2.
    pub currents: Vec<[Mat<f64>; 2]>,
}

impl<'a> ReducedBasis<'a> {
    /// A basis with no free vectors yet, for the scene's own lights.
    pub fn new(system: &'a ScatteringSystem<'a>, metric: Vec<f64>) -> Result<Self> {
        if let count @ 1.. = system.point_source_count() {
            let dipoles = Mat::from_fn(system.size, count, |row, light| f64::from(row + count == system.size + light));
            return Ok(Self::spanning(system, metric, (dipoles, Mat::new())));
        }
        let (mut vectors, waves) = (Mat::zeros(system.size, 0), system.project_backgrounds()?);
        extend(&metric, &mut vectors, waves.as_ref(), 1e-11 * length(&metric, waves.as_ref()));
        let incident = product(vectors.transpose(), weighted(&metric, waves.as_ref()).as_ref());
        Ok(Self::spanning(system, metric, (vectors, incident)))
    }

    /// The same from the first of [`Self::vectors`], and [`Self::incident`].
    pub fn spanning(
        system: &'a ScatteringSystem<'a>,
        metric: Vec<f64>,
        (mut vectors, incident): (Mat<f64>, Mat<f64>),
    ) -> Self {
        let mask = system.per_unknown(|sector| &sector.conductors);
        if mask.contains(&1.0) {
            let lifting = Mat::from_fn(system.size, incident.nrows(), |row, index| -mask[row] * vectors[(row, index)]);
            append_columns(&mut vectors, lifting.as_ref());
        }
        let images = vec![Mat::new(); system.terms.len() + 2 * system.knots.points.len()];
        let (given, projections, currents) =
            (vectors.ncols(), images.clone(), vec![[Mat::new(), Mat::new()]; system.blocks.len()]);
        let mut basis = Self { system, metric, vectors, given, incident, images, projections, currents };
        basis.update_images();
        basis
    }

    pub fn free_count(&self) -> usize {
        self.vectors.ncols() - self.given
    }

    /// The rows of the image of that index.
    pub fn rows(&self, image: usize) -> &[usize] {
        self.system.terms.get(image).map_or(&self.system.boundary_rows, |term| &term.rows)
    }

    /// Adds the real and imaginary parts of fields. Returns what was new in each, with unit length.
    ///
    /// The images are out of date until [`Self::update_images`].
    pub fn add(&mut self, fields: &[Vec<Complex64>], least: f64) -> Vec<Vec<Complex64>> {
        let metric = &self.metric;
        let mut all = paired(self.system.size, fields.len(), |row, index| fields[index][row]);
        let wholes: Vec<f64> = fields.iter().map(|field| length(metric, split_parts(field).as_ref())).collect();
        orthogonalise(metric, self.vectors.get(.., self.given..), &mut all);
        let (mut added, mut news) = (Mat::zeros(self.system.size, 0), Vec::new());
        for (index, whole) in wholes.into_iter().enumerate() {
            let mut parts = all.subcols(2 * index, 2).to_owned();
            orthogonalise(metric, added.as_ref(), &mut parts);
            let (new, field) = (length(metric, parts.as_ref()), join_parts(parts.as_ref(), 0));
            if new <= 1e-12 * whole {
                news.push(vec![Complex64::ZERO; field.len()]);
                continue;
            }
            // With this phase the real part is as large as it can be, so that the imaginary one may be negligible.
            let square: Complex64 = field.iter().zip(metric).map(|(value, weight)| value * value * weight).sum();
            let turn = Complex64::from_polar(1.0 / new, -square.arg() / 2.0);
            let field: Vec<Complex64> = field.iter().map(|value| value * turn).collect();
            extend(metric, &mut added, split_parts(&field).as_ref(), least);
            news.push(field);
        }
        // A small remainder has magnified the round-off along the earlier vectors.
        orthogonalise(metric, self.vectors.get(.., self.given..), &mut added);
        append_columns(&mut self.vectors, added.as_ref());
        news
    }

    /// Adds real vectors to a basis with no free ones.
    pub fn start_from(&mut self, candidates: MatRef<'_, f64>) {
        let mut added = Mat::zeros(self.system.size, 0);
        extend(&self.metric, &mut added, candidates, 1e-6);
        append_columns(&mut self.vectors, added.as_ref());
        self.update_images();
    }

    /// The fewest vectors that span some fields to a relative `accuracy`: their proper orthogonal decomposition.
    ///
    /// A field is given by its coordinates on the free vectors, of which it may leave out the last.
    pub fn compressed(&self, fields: &[Vec<Complex64>], accuracy: f64) -> Result<Mat<f64>> {
        let sizes: Vec<f64> = fields.iter().map(|field| norm(field).max(f64::MIN_POSITIVE)).collect();
        let entry = |row: usize, index: usize| fields[index].get(row).map_or(Complex64::ZERO, |x| x / sizes[index]);
        let (squares, modes) = symmetric_eigen(gram(paired(self.free_count(), fields.len(), entry).as_ref()).as_ref())?;
        let least = accuracy.max(1e-7).powi(2) * fields.len() as f64;
        let dropped = squares.partition_point(|&square| square < least);
        Ok(product(self.vectors.get(.., self.given..), modes.get(.., dropped..)))
    }

    /// The images under the parts of Q of the vectors from `first` on, whose currents it stores.
    fn radiate(&mut self, first: usize) -> Vec<Mat<f64>> {
        // The incident wave is no source.
        let (system, silent) = (self.system, self.incident.nrows().saturating_sub(first));
        let new = self.vectors.get(.., first + silent..);
        let padded = |part: &Mat<f64>, step: usize, shift: usize| {
            Mat::from_fn(part.nrows(), silent + new.ncols(), |row, i| {
                if i < silent { 0.0 } else { part[(row, step * (i - silent) + shift)] }
            })
        };
        let (currents, amplitudes) = (system.currents(new), system.amplitudes(new));
        for (known, own) in self.currents.iter_mut().zip(&currents) {
            for (known, k) in known.iter_mut().zip([0.0, system.band[1]]) {
                append_columns(known, padded(&own.at(k), 1, 0).as_ref());
            }
        }
        let at_knots = parallel::map(system.knots.points.iter().enumerate(), |(knot, &k)| {
            let sources: Vec<_> = currents.iter().map(|own| own.at(k)).collect();
            let matrices: Vec<_> =
                system.sectors.iter().map(|sector| sector.loads.get(2 * knot..2 * knot + 2).unwrap_or(&[])).collect();
            let loads = if new.ncols() > 0 {
                system.loads(k, &sources, amplitudes, &matrices)
            } else {
                Mat::zeros(system.boundary_rows.len(), 0)
            };
            [0, 1].map(|part| padded(&loads, 2, part))
        });
        at_knots.into_iter().flatten().collect()
    }

    pub fn update_images(&mut self) {
        let (first, count) = (self.images[0].ncols(), self.vectors.ncols());
        let radiated = self.radiate(first);
        let applied = parallel::map(&self.system.terms, |term| self.system.apply(term, self.vectors.get(.., first..)));
        for (known, more) in self.images.iter_mut().zip(applied.into_iter().chain(radiated)) {
            append_columns(known, more.as_ref());
        }
        let (mut projections, on_boundary) =
            (std::mem::take(&mut self.projections), gather_rows(self.vectors.as_ref(), &self.system.boundary_rows));
        parallel::map(projections.iter_mut().zip(&self.images).enumerate(), |(index, (projection, image))| {
            let own = self.system.terms.get(index).map(|term| gather_rows(self.vectors.as_ref(), &term.rows));
            let tests = own.as_ref().unwrap_or(&on_boundary).transpose();
            projection.resize_with(count, count, |_, _| 0.0);
            multiply(projection.get_mut(.., first..), Update::Replace, tests, image.get(.., first..));
            multiply(
                projection.get_mut(first.., ..first),
                Update::Replace,
                tests.get(first.., ..),
                image.get(.., ..first),
            );
        });
        self.projections = projections;
    }

    /// Forgets the free vectors.
    pub fn restart(&mut self) {
        for matrix in self.images.iter_mut().chain(self.currents.iter_mut().flatten()).chain([&mut self.vectors]) {
            matrix.truncate(matrix.nrows(), self.given);
        }
        self.projections.iter_mut().for_each(|projection| projection.truncate(self.given, self.given));
    }
}
