//! Refusing cells that are flat or folded, and parts that overlap or do not fit.

use super::Kind;
use super::complex::{CUBE_ORDER, Complex, Side, Solid, ascending, from_lowest};
use crate::Vec3;
use crate::boxes::Boxes;
use crate::lagrange::Lagrange;
use crate::lagrange::{Sampler, cube_nodes, nodes};
use oseen_geometry::simplex::{holds, normal};
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};

/// The least Jacobian of a cell, over the cube of its extent. The matrix of a flatter one is singular in round-off.
const FLATTEST: f64 = 1e-8;
const REMESH: &str = "Mesh the body again, with smaller cells there.";
const FRAGMENT: &str = "Parts must share their surfaces: in Gmsh, apply BooleanFragments or Coherence before meshing.";

/// Samples the Jacobian determinants of a complex's tetrahedra or hexahedra, nearly up to their corners and amid
/// their faces.
pub struct Jacobians(Sampler);

impl Jacobians {
    pub fn new(complex: &Complex) -> Self {
        const STEPS: usize = 5;
        let inside = |step: usize, centre: f64| 0.98 * step as f64 / STEPS as f64 + 0.02 * centre;
        let degree = complex.degree();
        Self(if complex.cells[0].kind == Kind::Hexahedron {
            let point = |[x, y, z]: [usize; 3]| [0, x, y, z].map(|step| inside(step, 0.5));
            let amid =
                |face: usize| [0, 1, 2, 3].map(|axis| if axis == 1 + face / 2 { (face % 2) as f64 } else { 0.5 });
            let points = cube_nodes(STEPS).into_iter().map(point).chain((0..6).map(amid));
            Sampler::new(&Lagrange::on_hexahedron(degree), &points.collect::<Vec<_>>())
        } else {
            let point = |weights: [usize; 4]| weights.map(|step| inside(step, 0.25));
            let amid = |face: usize| [0, 1, 2, 3].map(|corner| f64::from(corner != face) / 3.0);
            let points = nodes(if degree == 1 { 1 } else { STEPS }).into_iter().map(point).chain((0..4).map(amid));
            Sampler::new(&Lagrange::on_tetrahedron(degree), &points.collect::<Vec<_>>())
        })
    }

    pub fn of(&self, complex: &Complex, solid: &Solid) -> Vec<f64> {
        let vertices = if solid.kind == Kind::Hexahedron { solid.pick(&CUBE_ORDER) } else { solid.corners.clone() };
        self.0.map(&complex.cell(vertices, solid.region).nodes).iter().map(|point| point.determinant()).collect()
    }
}

impl Complex {
    /// `origin` is the place in the file of this complex's own origin.
    pub fn fault(&self, solid: &Solid, origin: Vec3, fault: &str) -> Error {
        let Vec3([x, y, z]) = self.mean(&solid.corners) + origin;
        let message = format!("element {} of the mesh, near ({x:.2}, {y:.2}, {z:.2}) nm, {fault}", solid.tag);
        invalid(message)
    }

    pub fn check_corners(&self) -> Result<()> {
        let is_collapsed = |cell: &&Solid| ascending(cell.corners.iter().copied()).len() < cell.corners.len();
        let fault = format!("is degenerate: two of its corners coincide. {REMESH}");
        self.cells.iter().find(is_collapsed).map_or(Ok(()), |cell| Err(self.fault(cell, Vec3::default(), &fault)))
    }

    /// Makes every tetrahedron or hexahedron right-handed, and tells which were not.
    pub fn make_right_handed(&mut self, origin: Vec3) -> Result<Vec<bool>> {
        let jacobians = Jacobians::new(self);
        let is_left_handed = |cell: &Solid| {
            let (values, least) = (jacobians.of(self, cell), FLATTEST * self.extent(&cell.corners).powi(3));
            if values.iter().all(|value| value * values[0].signum() > least) {
                return Ok(values[0] < 0.0);
            }
            let fault = if values.iter().all(|value| value.abs() <= least) {
                format!("is degenerate: it has no volume, or nearly none. {REMESH}")
            } else {
                format!("is folded. {REMESH} At second order, Mesh.HighOrderOptimize = 2 also helps.")
            };
            Err(self.fault(cell, origin, &fault))
        };
        let turned = self.cells.iter().map(is_left_handed).collect::<Result<Vec<bool>>>()?;
        self.cells.iter_mut().zip(&turned).filter(|(_, turned)| **turned).for_each(|(cell, _)| cell.turn_over());
        Ok(turned)
    }

    /// Two right-handed cells go round their common face in opposite senses, unless they lie on one side of it.
    pub fn check_faces(&self, faces: &[Vec<Side>], turned: &[bool], origin: Vec3) -> Result<()> {
        let is_usually_turned = 2 * turned.iter().filter(|&&is| is).count() > turned.len();
        for sides in faces {
            let (culprit, fault) = match sides.as_slice() {
                [a, b] if from_lowest(a.corners.clone())[1] == from_lowest(b.corners.clone())[1] => {
                    let (culprit, other) = if turned[a.cell] == is_usually_turned { (b, a) } else { (a, b) };
                    (culprit, format!("is folded over element {}. {REMESH}", self.cells[other.cell].tag))
                }
                [a, b, c, ..] => {
                    let (first, second) = (self.cells[a.cell].tag, self.cells[b.cell].tag);
                    (c, format!("overlaps element {first} or {second}: the three have a face in common. {FRAGMENT}"))
                }
                _ => continue,
            };
            return Err(self.fault(&self.cells[culprit.cell], origin, &fault));
        }
        Ok(())
    }

    /// Just beyond a face that has no neighbour there must be no cell. Cells count as straight here.
    pub fn check_overlaps(&self, origin: Vec3) -> Result<()> {
        let split = self.split();
        let corners = |cell: &Solid| [0, 1, 2, 3].map(|corner| split.points[cell.corners[corner]]);
        let boxes = Boxes::new(split.cells.iter().map(corners));
        for sides in split.faces() {
            let [side] = sides.as_slice() else { continue };
            let (own, outward) = (&split.cells[side.cell], normal([0, 1, 2].map(|at| split.points[side.corners[at]])));
            let beyond = split.mean(&side.corners) + outward.unit() * (1e-5 * split.extent(&side.corners));
            // A much curved cell may reach over its neighbours once it is straightened.
            let is_apart = |other: &Solid| other.corners.iter().filter(|c| side.corners.contains(c)).count() < 2;
            let mut near = boxes.near(&[beyond], 0.0).into_iter().map(|cell| &split.cells[cell]);
            if let Some(other) = near.find(|other| is_apart(other) && holds(corners(other), beyond)) {
                let fault = format!("overlaps element {}, or touches it without a common face. {FRAGMENT}", other.tag);
                return Err(split.fault(own, origin, &fault));
            }
        }
        Ok(())
    }
}
