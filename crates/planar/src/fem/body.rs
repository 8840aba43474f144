//! One mesh with its matrices. Equal particles share it.
//!
//! The unknown is the field `w` that the body itself scatters, in the medium and on M, and the total field further in.
//! With `e` the field that comes from everything else, and `A` the terms of the wave equation,
//!
//! `A_inside(w + e, v) + A_medium(w, v) + jk ∮_F w v = ∮_M (de/dn) v + ∮_F U v`.
//!
//! So `e` is needed on M alone, and the shell may overlap other particles and the source.
//!
//! M is a particle's outline, and F the outer boundary of its mesh.

use super::boundary::BoundaryQuadrature;
use super::integrals::cell_matrices;
use super::{TermKind, TermWeights};
use crate::mesh::{Mesh, Side, Subdomain, is_outer, is_surface, locator};
use crate::problem::{Boundary, Polarization};
use oseen_elements::planar::LagrangeSpace;
use oseen_geometry::planar::Point;
use oseen_mesh::planar::{Location, Locator};
use oseen_numerics::dense::{Mat, Scalar};
use oseen_numerics::sparse::{Factors, Pattern};
use oseen_numerics::{Complex64, Result, parallel};
use std::sync::{Arc, OnceLock};

/// A symmetric matrix on some nodes of one cell.
pub struct ElementTerm {
    pub kind: TermKind,
    pub nodes: Vec<usize>,
    pub matrix: Mat<f64>,
}

impl ElementTerm {
    /// Adds the product with `vector`, times `weight`, to `image`.
    fn apply(&self, weight: Complex64, vector: &[Complex64], image: &mut [Complex64]) {
        let parts = |part: usize| self.nodes.iter().map(|&node| vector[node].parts()[part]).collect::<Vec<f64>>();
        let (re, im) = (parts(0), parts(1));
        for (index, &node) in self.nodes.iter().enumerate() {
            let column = self.matrix.col_as_slice(index);
            image[node] += weight * Complex64::new(f64::dot(column, &re), f64::dot(column, &im));
        }
    }
}

/// What drives a body, at the nodes of its curves.
#[derive(Clone)]
pub struct Load {
    /// `e` on M.
    pub value: Vec<Complex64>,
    /// The moments of `de/dn` on M.
    pub flux: Vec<Complex64>,
    /// The moments of `U` on F.
    pub robin: Vec<Complex64>,
}

impl Load {
    pub fn add(&mut self, factor: Complex64, other: &Self) {
        Complex64::add_scaled(&mut self.value, factor, &other.value);
        Complex64::add_scaled(&mut self.flux, factor, &other.flux);
        Complex64::add_scaled(&mut self.robin, factor, &other.robin);
    }
}

pub struct Body {
    pub mesh: Mesh,
    space: LagrangeSpace,
    pub(super) pattern: Arc<Pattern>,
    /// For each cell that has nodes: its index, and its matrices.
    pub(super) elements: Vec<(usize, Vec<ElementTerm>)>,
    /// The elements that touch M.
    at_surface: Vec<usize>,
    /// M, with the normal out of the particle.
    pub surface: BoundaryQuadrature,
    /// F, where it has Robin data.
    pub outer: BoundaryQuadrature,
    surface_mass: Factors<Complex64>,
    locator: OnceLock<Locator>,
}

impl Body {
    /// `radius` is where a PML begins.
    pub fn new(mesh: Mesh, order: usize, boundary: Boundary, radius: f64, polarization: Polarization) -> Result<Self> {
        let (space, pattern) = LagrangeSpace::new(&mesh, order, |subdomain| subdomain != Subdomain::Conductor);
        let mut terms = parallel::try_map(mesh.cells.iter().zip(&space.cells), |(cell, nodes)| {
            let matrices = if nodes.is_empty() {
                Vec::new()
            } else {
                cell_matrices(&mesh.map(cell), cell.subdomain, order, radius)
            };
            Ok(matrices
                .into_iter()
                .map(|(kind, matrix)| ElementTerm { kind, nodes: nodes.clone(), matrix })
                .collect::<Vec<_>>())
        })?;
        let sides = mesh.sides();
        let select = |is_wanted: &dyn Fn(&Side) -> bool| sides.iter().copied().filter(is_wanted).collect::<Vec<_>>();
        let mut add = |side: &Side, kind: TermKind, matrix: Mat<f64>| {
            terms[side.cell].push(ElementTerm { kind, nodes: space.side_nodes(&mesh, side), matrix });
        };
        let outer_sides = select(&is_outer);
        let mut outer = BoundaryQuadrature::new(&mesh, &space, &outer_sides, -Point::I);
        for (index, side) in outer_sides.iter().enumerate() {
            let [mass, stiffness] = outer.edge_matrices(index);
            add(side, TermKind::OuterMass, mass);
            if boundary == Boundary::Absorbing {
                add(side, TermKind::OuterStiffness, stiffness);
            }
        }
        if boundary != Boundary::Rbci {
            outer = BoundaryQuadrature::new(&mesh, &space, &[], Point::I);
        }
        // For Hz a conductor's condition is the natural one.
        if polarization == Polarization::Ez {
            for side in select(&|side| side.inside != Subdomain::Conductor && side.beyond == Some(Subdomain::Conductor))
            {
                add(&side, TermKind::Dirichlet, Mat::identity(order + 1, order + 1));
            }
        }
        let surface = BoundaryQuadrature::new(&mesh, &space, &select(&is_surface), Point::I);
        let mut is_on_surface = vec![false; space.size];
        surface.nodes.iter().for_each(|&node| is_on_surface[node] = true);
        let elements: Vec<_> = terms.into_iter().enumerate().filter(|(_, terms)| !terms.is_empty()).collect();
        let touches = |&index: &usize| space.cells[elements[index].0].iter().any(|&node| is_on_surface[node]);
        let at_surface = (0..elements.len()).filter(touches).collect();
        let (surface_mass, pattern) = (surface.mass_factors()?, Arc::new(pattern));
        Ok(Self { mesh, space, pattern, elements, at_surface, surface, outer, surface_mass, locator: OnceLock::new() })
    }

    pub fn size(&self) -> usize {
        self.space.size
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = &ElementTerm> {
        self.elements.iter().flat_map(|(_, terms)| terms)
    }

    pub fn kinds(&self) -> impl Iterator<Item = TermKind> {
        self.terms().map(|term| term.kind)
    }

    fn sum<'a>(
        &self,
        terms: impl Iterator<Item = &'a ElementTerm>,
        weight: impl Fn(TermKind) -> Option<Complex64>,
        vector: &[Complex64],
    ) -> Vec<Complex64> {
        let mut image = vec![Complex64::ZERO; self.size()];
        terms
            .filter_map(|term| Some((term, weight(term.kind)?)))
            .for_each(|(term, w)| term.apply(w, vector, &mut image));
        image
    }

    /// The product of `vector` with the terms that have a weight.
    pub fn apply(&self, weight: impl Fn(TermKind) -> Option<Complex64>, vector: &[Complex64]) -> Vec<Complex64> {
        self.sum(self.terms(), weight, vector)
    }

    fn at_surface(&self) -> impl Iterator<Item = &ElementTerm> {
        self.at_surface.iter().flat_map(|&index| &self.elements[index].1)
    }

    /// From `e` and then `de/dn` at the points of M, and `U` at those of F.
    pub fn load(&self, excitation: &[Complex64], robin: &[Complex64]) -> Load {
        let (values, slopes) = excitation.split_at(self.surface.points.len());
        let mut value = self.surface.moments(values);
        self.surface_mass.solve(&mut value);
        Load { value, flux: self.surface.moments(slopes), robin: self.outer.moments(robin) }
    }

    pub fn right_side(&self, weights: &TermWeights, load: &Load) -> Vec<Complex64> {
        let lifted = self.total(&vec![Complex64::ZERO; self.size()], load);
        let mut vector = self.sum(self.at_surface(), |kind| kind.is_inside().then(|| -weights.of(kind)), &lifted);
        self.surface.add_to(&mut vector, &load.flux);
        self.outer.add_to(&mut vector, &load.robin);
        vector
    }

    /// The total field at the nodes of the particle.
    pub fn total(&self, field: &[Complex64], load: &Load) -> Vec<Complex64> {
        let mut total = field.to_vec();
        self.surface.add_to(&mut total, &load.value);
        total
    }

    /// At the nodes of M: the moments of `-dw/dn`, and then `w`.
    ///
    /// The moments are the residual of the medium's cells, which converges twice as fast as a derivative would.
    pub fn traces(&self, weights: &TermWeights, field: &[Complex64]) -> Vec<Complex64> {
        let residual = self.sum(self.at_surface(), |kind| kind.is_medium().then(|| weights.of(kind)), field);
        [self.surface.gather(&residual), self.surface.gather(field)].concat()
    }

    /// The strengths at the points of M that radiate `w`: of the monopoles, and then of the normal dipoles.
    pub fn sources(&self, traces: &[Complex64]) -> Vec<Complex64> {
        let (moments, values) = traces.split_at(self.surface.nodes.len());
        let mut density = moments.to_vec();
        self.surface_mass.solve(&mut density);
        [self.surface.strengths(&density), self.surface.strengths(values)].concat()
    }

    /// Adds `Im ∫ (a |grad u|² - k² b |u|²) / k`, the absorbed width, to each region's entry.
    pub fn absorb(&self, weights: &TermWeights, total: &[Complex64], regions: &mut [f64]) {
        let mut image = vec![Complex64::ZERO; self.size()];
        for (cell, terms) in &self.elements {
            let Subdomain::Matter { region, .. } = self.mesh.cells[*cell].subdomain else { continue };
            for term in terms.iter().filter(|term| weights.of(term.kind).im != 0.0) {
                term.apply((weights.of(term.kind).im / weights.k).into(), total, &mut image);
                let power = |&node: &usize| (total[node].conj() * std::mem::take(&mut image[node])).re;
                regions[region] += term.nodes.iter().map(power).sum::<f64>();
            }
        }
    }

    /// Of a point of the body's frame.
    pub fn locate(&self, point: Point) -> Option<Location> {
        self.locator.get_or_init(|| locator(&self.mesh)).locate(point)
    }

    /// In a conductor it is zero.
    pub fn interpolate(&self, vector: &[Complex64], at: Location) -> Complex64 {
        self.space.interpolate(&self.mesh, vector, at)
    }
}
