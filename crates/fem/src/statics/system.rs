//! The discrete equations of one mesh and order.
//!
//! M is the particle's surface, and F the outer surface of its shell.
//! With S the stiffness of a region, R the Robin term on F and Q its data, `A = sum of eps S + R - Q`. The unknown t is
//! the total potential in the particle and on M, and the scattered one beyond. If i is the applied potential in the
//! particle, `A t = A0 i`, where A0 has eps = 1 everywhere. So the load is the same for all materials.

use super::exterior::{self, NestedQuadrature};
use super::sweep::MOST_VECTORS;
use oseen_elements::matrix::{ElementMatrix, UnassembledMatrix};
use oseen_elements::nodal::{NodalQuadrature, NodalSpace};
use oseen_geometry::mirrors::sign;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatRef, add_to_rows, gather_rows, product};
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Result, parallel};
use std::sync::Arc;

pub struct PotentialSystem {
    pub nodal: NodalSpace,
    rule: NodalQuadrature,
    /// The stiffness of each region, the shell's last, and then R.
    pub terms: Vec<UnassembledMatrix>,
    particle: NestedQuadrature,
    outer: NestedQuadrature,
    /// The particle's largest distance from the origin.
    reach: f64,
}

/// An estimate of the peak memory of a solve.
pub fn bytes(nodal: &NodalSpace) -> f64 {
    let (space, order) = (&nodal.space, nodal.space.order as f64);
    let (cells, functions) = (space.mesh.cells.len(), nodal.unknowns(&nodal.cell_blocks(0)).len() as f64);
    let [inner, outer] = [&space.particle_faces, &space.outer_faces].map(|faces| faces.len() as f64);
    let on = |faces: f64| faces * order * order / 2.0 + 2.0 * order * faces.sqrt();
    let points = 19.0 * (order + 1.0).powi(2);
    let elements = cells as f64 * (functions * functions + (order + 6.0).powi(3) / 2.0);
    let surfaces =
        2.0 * on(inner) * (on(outer) + 8.0 * order * order) + points * (12.0 * (inner + outer) + 8.0 * order * order);
    let factors = nodal.pattern((0..cells).map(|cell| (cell, nodal.cell_blocks(cell))), 0).peak_entries();
    8.0 * (elements + surfaces + factors + 2.0 * (MOST_VECTORS * nodal.size) as f64)
}

impl PotentialSystem {
    pub fn new(nodal: NodalSpace) -> Result<Self> {
        let (space, rule) = (&nodal.space, NodalQuadrature::new(&nodal));
        let (mesh, mut terms) = (&space.mesh, Vec::new());
        for region in 0..=mesh.shell {
            let cells = (0..mesh.cells.len()).filter(|&cell| mesh.cells[cell].region == region);
            let stiffness = |cell: usize| rule.stiffness(&nodal, cell);
            terms.push(UnassembledMatrix::new(parallel::try_map(cells, stiffness)?));
        }
        let reach = mesh.reach(mesh.shell);
        let (particle, outer) = (
            NestedQuadrature::new(&nodal, &space.particle_faces, -1.0),
            NestedQuadrature::new(&nodal, &space.outer_faces, 1.0),
        );
        let robin = |face: usize| {
            let (unknowns, gram) = outer.gram(face);
            ElementMatrix { cell: space.outer_faces[face].cell, unknowns, matrix: gram * Self::robin(reach) }
        };
        terms.push(UnassembledMatrix::new((0..space.outer_faces.len()).map(robin).collect()));
        Ok(Self { nodal, rule, terms, particle, outer, reach })
    }

    /// A dipole's potential has `du/dr + 2 u / r = 0`.
    fn robin(reach: f64) -> f64 {
        2.0 / reach
    }

    /// How many leading terms belong to the particle.
    pub fn regions(&self) -> usize {
        self.nodal.space.mesh.shell
    }

    /// The unknowns whose functions vanish in the shell.
    pub fn interior(&self) -> impl Iterator<Item = usize> {
        let mut is_interior = vec![true; self.nodal.size];
        self.terms[self.regions()].rows.unknowns.iter().for_each(|&row| is_interior[row] = false);
        (0..self.nodal.size).filter(move |&row| is_interior[row])
    }

    /// The factors of the sum of the terms with real weights, for potentials that are odd in the mirror planes `odd`.
    pub fn factorise(&self, weights: &[f64], odd: usize) -> Result<Factors<f64>> {
        let mut by_cell = vec![Vec::new(); self.nodal.space.mesh.cells.len()];
        for (term, &weight) in self.terms.iter().zip(weights) {
            term.elements.iter().for_each(|part| by_cell[part.cell].push((weight, part)));
        }
        let cells = (0..by_cell.len()).map(|cell| (cell, self.nodal.cell_blocks(cell)));
        Arc::new(self.nodal.pattern(cells, odd)).factor(|cell, front| {
            by_cell[cell].iter().for_each(|(weight, part)| front.add(&part.unknowns, *weight, part.matrix.as_ref()))
        })
    }

    /// The best approximation in the particle of the coordinate along each of `axes`, one column each.
    pub fn applied(&self, axes: &[usize], odd: usize) -> Result<Mat<f64>> {
        let (nodal, mass_weight) = (&self.nodal, self.reach.powi(-2));
        let parts: Vec<&ElementMatrix> = self.terms[..self.regions()].iter().flat_map(|term| &term.elements).collect();
        let along =
            |point: Vec3, axis: usize| (point[axis] * mass_weight, Vec3([0, 1, 2].map(|i| f64::from(i == axis))));
        let fields = |point: Vec3| axes.iter().map(|&axis| along(point, axis)).collect();
        let mut applied = Mat::zeros(nodal.size, axes.len());
        for part in &parts {
            add_to_rows(applied.as_mut(), &part.unknowns, self.rule.moments(nodal, part.cell, fields)?.as_ref());
        }
        let factors = Arc::new(nodal.pattern(parts.iter().map(|part| (part.cell, nodal.cell_blocks(part.cell))), odd))
            .factor(|at, front| {
                let mass = self.rule.mass(nodal, parts[at].cell).expect("its stiffness had the same points");
                front.add(&parts[at].unknowns, 1.0, (mass * mass_weight + &parts[at].matrix).as_ref());
            })?;
        solve_columns(&factors, &nodal.unknowns_in(odd), &mut applied);
        Ok(applied)
    }
}

/// Replaces each column by its solution, which is zero at the unknowns `walls`.
pub fn solve_columns(factors: &Factors<f64>, walls: &[usize], columns: &mut Mat<f64>) {
    for index in 0..columns.ncols() {
        let column = columns.col_as_slice_mut(index);
        walls.iter().for_each(|&row| column[row] = 0.0);
        factors.solve(column);
    }
}

/// Q, for the potentials that are odd in some mirror planes and even in the others.
pub struct Coupling<'a> {
    system: &'a PotentialSystem,
    /// The unknowns in the odd planes, where the potential is zero.
    pub walls: Vec<usize>,
    gram: Factors<f64>,
    loads: [Mat<f64>; 2],
}

impl<'a> Coupling<'a> {
    pub fn new(system: &'a PotentialSystem, odd: usize) -> Result<Self> {
        let PotentialSystem { nodal, particle, outer, .. } = system;
        let faces = nodal.space.particle_faces.iter().map(|&face| (face.cell, nodal.face_blocks(face)));
        let gram = Arc::new(nodal.pattern(faces, odd)).factor(|face, front| {
            let (unknowns, gram) = particle.gram(face);
            front.add(&unknowns, 1.0, gram.as_ref());
        })?;
        let image = |planes: usize| (planes, sign(odd, planes));
        let images: Vec<_> = nodal.space.mesh.reflections().map(image).collect();
        let loads = exterior::load_matrices([particle, outer], &images, PotentialSystem::robin(system.reach));
        Ok(Self { system, walls: nodal.unknowns_in(odd), gram, loads })
    }

    /// The unknowns on F, which are the rows of [`Self::apply`].
    pub fn rows(&self) -> &[usize] {
        &self.system.outer.functions.unknowns
    }

    pub fn apply(&self, potentials: MatRef<'_, f64>) -> Mat<f64> {
        // The shell's weak residual is minus the integral of v du/dn, which converges faster than a derivative would.
        let mut fluxes = self.system.terms[self.system.regions()].times(potentials);
        solve_columns(&self.gram, &self.walls, &mut fluxes);
        let on_surface = |all: MatRef<'_, f64>| gather_rows(all, &self.system.particle.functions.unknowns);
        product(self.loads[0].transpose(), on_surface(potentials).as_ref())
            - product(self.loads[1].transpose(), on_surface(fluxes.as_ref()).as_ref())
    }
}
