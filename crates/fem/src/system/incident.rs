//! The projection of incident waves on the elements of the particles.
//!
//! It is the best approximation in the norm `|curl E|^2 + k^2 |E|^2` of the first wavenumber. A conforming approximation
//! lets the scattered field cancel it exactly inside a good conductor.

use super::{ScatteringSystem, particle::ParticleOperator};
use crate::excitation::Excitation;
use crate::symmetry::Parity;
use oseen_elements::matrix::ElementMatrix;
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatMut, add_to_rows};
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Result, parallel};
use std::sync::Arc;

/// Projects real fields of one parity on one kind of particle.
struct Projector<'a> {
    operator: &'a ParticleOperator,
    /// The mass matrix of each of the particle's cells.
    cells: Vec<&'a ElementMatrix>,
    mass_weight: f64,
    factors: Factors<f64>,
    mask: Vec<f64>,
}

impl<'a> Projector<'a> {
    pub fn new(operator: &'a ParticleOperator, parity: Parity, k: f64) -> Result<Self> {
        let (space, mass_weight) = (&operator.space, k.powi(2));
        let regions = operator.affine_terms[..2 * space.mesh.shell].chunks(2);
        let (stiffnesses, cells): (Vec<_>, Vec<_>) =
            regions.flat_map(|pair| pair[0].matrix.elements.iter().zip(&pair[1].matrix.elements)).unzip();
        let free = parity.off_walls(space);
        let factors = Arc::new(space.cell_pattern(cells.iter().map(|mass: &&ElementMatrix| mass.cell), &free)).factor(
            |element, front| {
                let (stiffness, mass): (&ElementMatrix, &ElementMatrix) = (stiffnesses[element], cells[element]);
                front.add(&stiffness.unknowns, 1.0, stiffness.matrix.as_ref());
                front.add(&mass.unknowns, mass_weight, mass.matrix.as_ref());
            },
        )?;
        Ok(Self { operator, cells, mass_weight, factors, mask: space.mask(&free) })
    }

    /// One column for each pair (E, curl E) that `fields` gives at a point.
    pub fn project(&self, fields: impl Fn(Vec3) -> Vec<(Vec3, Vec3)> + Sync) -> Result<Mat<f64>> {
        let ParticleOperator { space, rule, .. } = self.operator;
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

impl ScatteringSystem<'_> {
    /// The background fields in every block: for each light, a real and an imaginary part at each knot.
    pub fn project_backgrounds(&self) -> Result<Mat<f64>> {
        let width = 2 * self.knots.points.len();
        let mut all = Mat::zeros(self.size, width * self.scene.excitations.len());
        for (index, sector) in self.sectors.iter().enumerate() {
            let projector = Projector::new(&self.operators[sector.kind], sector.parity, self.knots.points[0])?;
            for (light, excitation) in self.scene.excitations.iter().enumerate() {
                self.project_on_sector(index, &projector, excitation.as_ref(), all.subcols_mut(width * light, width))?;
            }
        }
        Ok(all)
    }

    /// Real fields in every block. `fields` gives (E, curl E) of each in the scene's coordinates, and all have its parity.
    pub fn project(&self, fields: &(dyn Fn(Vec3) -> Vec<(Vec3, Vec3)> + Sync)) -> Result<Mat<f64>> {
        let mut all = Mat::new();
        for (index, sector) in self.sectors.iter().enumerate() {
            let projector = Projector::new(&self.operators[sector.kind], sector.parity, self.band[0])?;
            for block in self.blocks.iter().filter(|block| block.sector == index) {
                let patches = self.receiving_patches(&self.members[block.member]);
                let projection = projector.project(|point| {
                    let mut sums = Vec::new();
                    for (planes, placement) in &patches {
                        let (own, share) =
                            (fields(placement.point_out(point)), sector.parity.sign(*planes) / patches.len() as f64);
                        let axial = share * placement.handedness();
                        sums.resize(own.len(), (Vec3::default(), Vec3::default()));
                        for (sum, (field, curl)) in sums.iter_mut().zip(own) {
                            *sum = (sum.0 + placement.turn_in(field) * share, sum.1 + placement.turn_in(curl) * axial);
                        }
                    }
                    sums
                })?;
                all.resize_with(self.size, projection.ncols(), |_, _| 0.0);
                all.as_mut().subrows_mut(block.offset, projection.nrows()).copy_from(projection);
            }
        }
        Ok(all)
    }

    /// Writes one light's part of [`Self::project_backgrounds`] in the blocks of one sector.
    fn project_on_sector(
        &self,
        sector: usize,
        projector: &Projector,
        excitation: &dyn Excitation,
        mut all: MatMut<'_, f64>,
    ) -> Result<()> {
        let (direction, knots) = (excitation.travel_direction(), &self.knots.points);
        // Particles that are turned alike see the same travelling wave but for its phase.
        let (mut frames, mut uses) = (Vec::<&Placement>::new(), Vec::new());
        for block in self.blocks.iter().filter(|block| block.sector == sector) {
            let placement = &self.scene.bodies[self.members[block.member].body].placement;
            let known = frames.iter().position(|frame| direction.is_some() && frame.axes == placement.axes);
            let path = direction.map_or(0.0, |direction| direction.dot(placement.centre));
            uses.push((block.offset, known.unwrap_or(frames.len()), path));
            frames.extend(known.is_none().then_some(placement));
        }
        let images = self.sectors[sector].parity.images(projector.operator.space.mesh.mirrors);
        let projections = parallel::try_map(frames, |frame| {
            let part = excitation.in_frame(frame, 0.0).with_parity(&images);
            projector.project(part.near_origin(knots, projector.operator.reach[0]))
        })?;
        for (offset, which, path) in uses {
            for (knot, k) in knots.iter().enumerate() {
                let (sine, cosine) = (k * path).sin_cos();
                let [re, im] = [0, 1].map(|part| projections[which].col_as_slice(2 * knot + part));
                for (row, (re, im)) in (offset..).zip(re.iter().zip(im)) {
                    (all[(row, 2 * knot)], all[(row, 2 * knot + 1)]) =
                        (cosine * re + sine * im, cosine * im - sine * re);
                }
            }
        }
        Ok(())
    }
}
