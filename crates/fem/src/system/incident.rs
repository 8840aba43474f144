//! The projection of incident waves on the elements of the particles.
//!
//! It is the best approximation in the norm `|curl E|^2 + k^2 |E|^2` of the first wavenumber. A conforming approximation
//! lets the scattered field cancel it exactly inside a good conductor.

use super::{System, form::Form};
use crate::elements::term::Part;
use crate::light::PlaneWave;
use crate::symmetry::Parity;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, add_to_rows};
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Result, parallel};
use std::sync::Arc;

/// Projects real fields of one parity on one kind of particle.
pub struct Projector<'a> {
    form: &'a Form,
    /// The mass matrix of each of the particle's cells.
    cells: Vec<&'a Part>,
    mass_weight: f64,
    factors: Factors<f64>,
    mask: Vec<f64>,
}

impl<'a> Projector<'a> {
    pub fn new(form: &'a Form, parity: Parity, k: f64) -> Result<Self> {
        let (space, mass_weight) = (&form.space, k.powi(2));
        let regions = form.pieces[..2 * space.mesh.shell].chunks(2);
        let (stiffnesses, cells): (Vec<_>, Vec<_>) =
            regions.flat_map(|pair| pair[0].term.parts.iter().zip(&pair[1].term.parts)).unzip();
        let free = parity.off_walls(space);
        let factors = Arc::new(space.cell_pattern(cells.iter().map(|mass: &&Part| mass.cell), &free)).factor(
            |element, front| {
                let (stiffness, mass): (&Part, &Part) = (stiffnesses[element], cells[element]);
                front.add(&stiffness.unknowns, 1.0, stiffness.matrix.as_ref());
                front.add(&mass.unknowns, mass_weight, mass.matrix.as_ref());
            },
        )?;
        Ok(Self { form, cells, mass_weight, factors, mask: space.mask(&free) })
    }

    /// One column for each pair (E, curl E) that `fields` gives at a point.
    pub fn project(&self, fields: impl Fn(Vec3) -> Vec<(Vec3, Vec3)> + Sync) -> Result<Mat<f64>> {
        let Form { space, rule, .. } = self.form;
        let weighted = |point: Vec3| fields(point).into_iter().map(|(e, curl)| (e * self.mass_weight, curl)).collect();
        let moments = parallel::try_map(&self.cells, |mass| rule.moments(space, mass.cell, weighted))?;
        let mut projection = Mat::zeros(space.size, moments[0].ncols());
        for (moments, mass) in moments.iter().zip(&self.cells) {
            add_to_rows(projection.as_mut(), &mass.unknowns, moments.as_ref());
        }
        for index in 0..projection.ncols() {
            let column = projection.col_as_slice_mut(index);
            column.iter_mut().zip(&self.mask).for_each(|(value, keep)| *value *= keep);
            self.factors.solve(column);
        }
        Ok(projection)
    }
}

/// For each wave's part of one parity, two columns per wavenumber: the real and imaginary parts.
fn project(waves: &[PlaneWave], form: &Form, parity: Parity, knots: &[f64]) -> Result<Vec<Mat<f64>>> {
    let projector = Projector::new(form, parity, knots[0])?;
    parallel::try_map(waves, |wave| {
        let part = wave.part(&parity.images(form.space.mesh.mirrors));
        projector.project(|point| knots.iter().flat_map(|&k| PlaneWave::field(&part, k, point)).collect())
    })
}

impl System<'_> {
    /// The wave in every block, at each knot as a real and an imaginary part.
    pub fn project(&self, wave: &PlaneWave) -> Result<Mat<f64>> {
        let mut all = Mat::zeros(self.size, 2 * self.knots.points.len());
        for (index, sector) in self.sectors.iter().enumerate() {
            // Particles that are turned alike see the same wave but for its phase.
            let (mut waves, mut uses) = (Vec::<PlaneWave>::new(), Vec::new());
            for block in self.blocks.iter().filter(|block| block.sector == index) {
                let placement = &self.scene.bodies[self.members[block.member].body].placement;
                let own = wave.seen_from(placement);
                let known =
                    waves.iter().position(|w| (w.direction, w.polarization) == (own.direction, own.polarization));
                uses.push((block.offset, known.unwrap_or(waves.len()), wave.direction.dot(placement.centre)));
                waves.extend(known.is_none().then_some(own));
            }
            let projections = project(&waves, &self.forms[sector.kind], sector.parity, &self.knots.points)?;
            for (offset, which, path) in uses {
                for (knot, k) in self.knots.points.iter().enumerate() {
                    let (sine, cosine) = (k * path).sin_cos();
                    let [re, im] = [0, 1].map(|part| projections[which].col_as_slice(2 * knot + part));
                    for (row, (re, im)) in (offset..).zip(re.iter().zip(im)) {
                        (all[(row, 2 * knot)], all[(row, 2 * knot + 1)]) =
                            (cosine * re + sine * im, cosine * im - sine * re);
                    }
                }
            }
        }
        Ok(all)
    }
}
