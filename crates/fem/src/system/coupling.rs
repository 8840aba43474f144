//! The matrix Q: the loads that the currents on every particle's surface put on the equations.
//!
//! M is the particle's surface, and F the outer surface of the shell of cells around it.
//!
//! A particle's own currents give the Robin data on its F. The field of all others, and of a dipole, arrives on its M:
//! `curl E . (n x v)` loads the mesh, and E is projected to give the trace. So a shell may overlap other bodies.

use super::particle::{ClusteredSurface, RobinData};
use super::{IndependentBody, ScatteringSystem};
use crate::boundary::radiate::{FIELD_PARTS, PointSources, radiate};
use crate::excitation::Field;
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatRef, product};
use oseen_numerics::parallel;
use std::collections::BTreeMap;

/// For the nodes of a receiving tree, the (body, node) whose sources reach them.
pub type Links = BTreeMap<usize, Vec<(usize, usize)>>;

/// The sources of one body at the nodes of its tree, with vectors along the scene's axes.
pub type ClusterSources = Vec<Mat<f64>>;

pub fn vector(values: &Mat<f64>, row: usize, first: usize) -> Vec3 {
    Vec3([values[(row, first)], values[(row, first + 1)], values[(row, first + 2)]])
}

/// Adds the vector of three columns of `from`, turned by a placement and scaled, to the same columns of `to`.
fn add_turned(to: &mut Mat<f64>, from: &Mat<f64>, first: usize, axes: &[Vec3; 3], factor: f64) {
    for (i, j) in (0..9).map(|entry| (entry / 3, entry % 3)).filter(|&(i, j)| axes[j][i] != 0.0) {
        let weight = factor * axes[j][i];
        to.col_as_slice_mut(first + i)
            .iter_mut()
            .zip(from.col_as_slice(first + j))
            .for_each(|(sum, x)| *sum += weight * x);
    }
}

impl ScatteringSystem<'_> {
    /// What reaches one surface of a member from some bodies.
    pub(super) fn links(
        &self,
        member: &IndependentBody,
        surface: &ClusteredSurface,
        bodies: impl Iterator<Item = usize>,
    ) -> Links {
        let mut links = Links::new();
        for body in bodies {
            let (image, own) = (&self.images[body], &self.scene.bodies[member.body].placement);
            for (node, source) in surface.tree.pairs_with(
                &member.patches,
                &self.operator_of(body).surface.tree,
                &own.view(&image.placement),
            ) {
                links.entry(node).or_default().push((body, source));
            }
        }
        links
    }

    /// The sources of a body, from the coefficients of every block.
    pub fn cluster_sources(&self, body: usize, currents: &[Mat<f64>]) -> ClusterSources {
        self.operator_of(body).surface.tree.gather(&self.patch_sources(body, currents))
    }

    /// The same at the quadrature points of each of its patches.
    pub fn patch_sources(&self, body: usize, currents: &[Mat<f64>]) -> Vec<Mat<f64>> {
        let (image, operator) = (&self.images[body], self.operator_of(body));
        let mut patches: Vec<Mat<f64>> = Vec::new();
        for block in self.members[image.member].blocks.clone() {
            let sector = &self.sectors[self.blocks[block].sector];
            let own = operator.surface.quadrature.sources(currents[block].as_ref(), &sector.finder.scalars);
            patches.resize(operator.patches.len(), Mat::zeros(own.nrows(), own.ncols()));
            for (patch, &planes) in patches.iter_mut().zip(&operator.patches) {
                let (placement, sign) = (image.placement.flipped(planes), image.sign * sector.parity.sign(planes));
                // p and its divergence are polar, m and its divergence axial.
                for (first, factor) in
                    (0..own.ncols()).step_by(4).zip([sign, sign * placement.handedness()].into_iter().cycle())
                {
                    add_turned(patch, &own, first, &placement.axes, factor);
                    let divergences = patch.col_as_slice_mut(first + 3).iter_mut().zip(own.col_as_slice(first + 3));
                    divergences.for_each(|(sum, x)| *sum += factor * x);
                }
            }
        }
        patches
    }

    /// The points and sources of one node of a body.
    pub fn point_sources<'a>(
        &self,
        body: usize,
        node: usize,
        cluster_sources: &'a [ClusterSources],
    ) -> PointSources<'a> {
        let (placement, points) =
            (&self.images[body].placement, &self.operator_of(body).surface.tree.nodes[node].points);
        PointSources {
            points: points.iter().map(|&point| placement.point_out(point)).collect(),
            values: cluster_sources[body][node].as_ref(),
        }
    }

    /// The fields on the patches of one surface of a member, along the scene's axes.
    fn received(
        &self,
        k: f64,
        member: &IndependentBody,
        surface: &ClusteredSurface,
        links: &Links,
        cluster_sources: &[ClusterSources],
        sets: usize,
    ) -> Vec<Mat<f64>> {
        let placement = &self.scene.bodies[member.body].placement;
        let mut fields = vec![None; surface.tree.nodes.len()];
        let at_nodes = parallel::map(links, |(&node, sources)| {
            let targets: Vec<Vec3> =
                surface.tree.nodes[node].points.iter().map(|&point| placement.point_out(point)).collect();
            let point_sources: Vec<_> =
                sources.iter().map(|&(body, node)| self.point_sources(body, node, cluster_sources)).collect();
            (node, radiate(k, &targets, &point_sources, sets, true))
        });
        at_nodes.into_iter().for_each(|(node, field)| fields[node] = Some(field));
        surface.tree.spread(fields, &member.patches, FIELD_PARTS * sets)
    }

    /// What the other bodies radiate to each of a member's [`Self::receiving_patches`], from a real and an imaginary set of sources.
    pub fn radiated_to(&self, k: f64, member: &IndependentBody, cluster_sources: &[ClusterSources]) -> Vec<Mat<f64>> {
        self.received(k, member, &self.operator_of(member.body).surface, &member.links, cluster_sources, 2)
    }

    /// The placement of each patch of a member on which fields are received, with its planes.
    pub fn receiving_patches(&self, member: &IndependentBody) -> Vec<(usize, Placement)> {
        let (placement, operator) = (&self.scene.bodies[member.body].placement, self.operator_of(member.body));
        member
            .patches
            .iter()
            .map(|&patch| (operator.patches[patch], placement.flipped(operator.patches[patch])))
            .collect()
    }

    /// Adds the field of one light's dipole, times each of the `amplitudes`, to those on a member's M.
    fn add_dipole(&self, k: f64, light: usize, member: &IndependentBody, amplitudes: &[f64], patches: &mut [Mat<f64>]) {
        if amplitudes.iter().all(|&amplitude| amplitude == 0.0) {
            return;
        }
        for ((_, placement), fields) in self.receiving_patches(member).iter().zip(patches) {
            for (row, point) in self.operator_of(member.body).surface.quadrature.points().enumerate() {
                let [(a, b), (c, d)]: Field = self.backgrounds[light].field(k, placement.point_out(point.position));
                for (set, amplitude) in amplitudes.iter().enumerate() {
                    for (part, value) in [a.0, b.0, c.0, d.0].as_flattened().iter().enumerate() {
                        fields[(row, FIELD_PARTS * set + part)] += value * amplitude / self.dipole_amplitude(k);
                    }
                }
            }
        }
    }

    /// The part of the received fields that belongs to a block, along the particle's own axes.
    fn part_of(&self, block: usize, patches: &[Mat<f64>]) -> Mat<f64> {
        let (member, sector) = (&self.members[self.blocks[block].member], &self.sectors[self.blocks[block].sector]);
        let mut part = Mat::zeros(patches[0].nrows(), patches[0].ncols());
        for ((planes, placement), fields) in self.receiving_patches(member).iter().zip(patches) {
            let (back, share) = (
                Placement::AXES.map(|axis| placement.turn_in(axis)),
                sector.parity.sign(*planes) / patches.len() as f64,
            );
            for (first, factor) in
                (0..part.ncols()).step_by(3).zip([share, share * placement.handedness()].into_iter().cycle())
            {
                add_turned(&mut part, fields, first, &back, factor);
            }
        }
        part
    }

    /// The rows of one block in [`Self::loads`], given what its F and its M receive.
    fn block_loads(
        &self,
        k: f64,
        block: usize,
        own: Option<Mat<f64>>,
        [outer, inner]: &[Option<Vec<Mat<f64>>>; 2],
    ) -> Vec<Mat<f64>> {
        let operator = &self.operators[self.sectors[self.blocks[block].sector].kind];
        let mut loads: Vec<Mat<f64>> = own.into_iter().collect();
        if let (RobinData::Sums(surface), Some(patches)) = (&operator.robin_data, outer) {
            let fields = self.part_of(block, patches);
            // jk E . v + curl E . (n x v)
            loads.push(surface.quadrature.moments(fields.ncols() / 6, |point, row, index| {
                let turned = vector(&fields, row, 6 * (index ^ 1)) * if index % 2 == 0 { -k } else { k };
                (turned + vector(&fields, row, 6 * index + 3).cross(point.normal), 0.0)
            }));
        }
        if let (Some([curl_weight, weight]), Some(patches)) = (operator.trace_weights, inner) {
            let (fields, quadrature) = (self.part_of(block, patches), &operator.surface.quadrature);
            let curl = |row: usize, index: usize| vector(&fields, row, 6 * index + 3);
            loads.push(
                quadrature.moments(fields.ncols() / 6, |point, row, index| (curl(row, index).cross(point.normal), 0.0)),
            );
            loads.push(quadrature.moments(fields.ncols() / 6, |point, row, index| {
                (vector(&fields, row, 6 * index) * weight, curl_weight * curl(row, index).dot(point.normal))
            }));
        }
        loads
    }

    /// Q of some real vectors, at the [`ScatteringSystem::boundary_rows`]. Each gives a real and an imaginary column.
    ///
    /// The vectors are given by the source coefficients of each block, and by their last entries, the dipoles'
    /// `amplitudes`. `matrices` holds for each sector the two parts of its Robin data at `k`, if it has any.
    pub fn loads(
        &self,
        k: f64,
        currents: &[Mat<f64>],
        amplitudes: MatRef<'_, f64>,
        matrices: &[&[Mat<f64>]],
    ) -> Mat<f64> {
        let sets = amplitudes.ncols();
        let cluster_sources = parallel::map(0..self.images.len(), |body| {
            if self.images[body].needs_point_sources { self.cluster_sources(body, currents) } else { Vec::new() }
        });
        let of_member = |member: &IndependentBody| {
            let operator = self.operator_of(member.body);
            let outer = match &operator.robin_data {
                RobinData::Sums(surface) => {
                    Some(self.received(k, member, surface, &member.own_links, &cluster_sources, sets))
                }
                RobinData::None | RobinData::Matrices(_) => None,
            };
            let inner = operator.trace_weights.map(|_| {
                let mut patches = self.received(k, member, &operator.surface, &member.links, &cluster_sources, sets);
                for (light, own) in amplitudes.row_iter().enumerate() {
                    self.add_dipole(k, light, member, &own.iter().copied().collect::<Vec<_>>(), &mut patches);
                }
                patches
            });
            let received = [outer, inner];
            let of_block = |block: usize| {
                let parts: Vec<_> = matrices[self.blocks[block].sector]
                    .iter()
                    .map(|part| product(part.transpose(), currents[block].as_ref()))
                    .collect();
                let own = parts
                    .first()
                    .map(|first| Mat::from_fn(first.nrows(), 2 * sets, |row, i| parts[i % 2][(row, i / 2)]));
                self.block_loads(k, block, own, &received)
            };
            parallel::map(member.blocks.clone(), of_block)
        };
        let parts: Vec<_> = parallel::map(&self.members, of_member).into_iter().flatten().flatten().collect();
        super::stacked(&parts, 2 * sets)
    }
}
