//! Quadrature on a set of faces, with the tangential traces of the basis.

use crate::matrix::{ElementMatrix, UnassembledMatrix};
use crate::numbering::LocalNumbering;
use crate::space::{EdgeSpace, Face};
use crate::tables::tabulate;
use crate::volume::gram_of_mapped;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, gram};
use std::collections::HashMap;

pub struct SurfacePoint {
    pub position: Vec3,
    /// Of unit length, pointing away from the particle.
    pub normal: Vec3,
    /// The quadrature weight, in nm².
    pub area: f64,
    /// A function's tangential part is the sum of its two reference components times these.
    pub gradients: [Vec3; 2],
    /// `normal . curl v` over the reference curl.
    pub curl_factor: f64,
}

pub struct FaceQuadrature {
    pub faces: Vec<Face>,
    /// Face by face.
    pub points: Vec<Vec<SurfacePoint>>,
    /// The unknowns whose functions are tangential here.
    pub traces: LocalNumbering,
    /// One row per function. `values` has two columns per point, the others one.
    pub values: Mat<f64>,
    pub curls: Mat<f64>,
    /// The functions of the vertices, then the bubbles.
    pub scalars: Mat<f64>,
}

impl FaceQuadrature {
    /// `count^2` points on each face. `outward` is 1 if the normal leaves the faces' cells, and -1 if it enters them.
    pub fn new(space: &EdgeSpace, faces: &[Face], outward: f64, count: usize) -> Self {
        let (reference, mut samplers) = (space.reference, HashMap::new());
        let (rule, weights) = reference.rule(2, count);
        // A point within both reference cells.
        let within = Vec3([0.25; 3]);
        let on_face = |&face: &Face| {
            let corners = space.face_corners(face);
            let origin = reference.vertex(corners[0]);
            let axes = [1, 2].map(|corner| reference.vertex(corners[corner]) - origin);
            let in_cell = |point: &[f64; 4]| {
                let Vec3([x, y, z]) = origin + axes[0] * point[1] + axes[1] * point[2];
                [1.0 - x - y - z, x, y, z]
            };
            let sampler = (samplers.entry(corners))
                .or_insert_with(|| space.mesh.sampler(&rule.iter().map(in_cell).collect::<Vec<_>>()));
            let mapped = sampler.map(&space.mesh.cells[face.cell].nodes);
            let points = mapped.iter().zip(&weights).map(|(point, weight)| {
                let in_space = |step: Vec3| (0..3).map(|axis| point.tangents[axis] * step[axis]).sum::<Vec3>();
                let [first, second] = axes.map(in_space);
                let (unit, stretch) = (first.cross(second).unit(), first.cross(second).length());
                let sign = -outward * unit.dot(in_space(within - origin)).signum();
                SurfacePoint {
                    position: point.position,
                    normal: unit * sign,
                    area: weight * stretch,
                    gradients: [second.cross(unit), unit.cross(first)].map(|dual| dual * (1.0 / stretch)),
                    curl_factor: sign / stretch,
                }
            });
            points.collect()
        };
        let shapes: Vec<_> =
            rule.iter().map(|&point| reference.shapes(space.order, reference.face_entities(), point)).collect();
        let values = tabulate(&shapes.iter().map(|shapes| shapes.values().collect()).collect::<Vec<_>>(), 2);
        let curl = |row: usize, point: usize| shapes[point].rotational.get(row).map_or(0.0, |shape| shape.1[2]);
        let corners = reference.entities()[reference.faces().start].len();
        let scalar = |row: usize, point: usize| {
            if row < corners {
                reference.hat(row, rule[point]).value()
            } else {
                shapes[point].bubbles[row - corners].value()
            }
        };
        Self {
            faces: faces.to_vec(),
            points: faces.iter().map(on_face).collect(),
            traces: LocalNumbering::new(
                &faces.iter().map(|&face| space.unknowns(&space.face_entities(face))).collect::<Vec<_>>(),
            ),
            curls: Mat::from_fn(values.nrows(), shapes.len(), curl),
            scalars: Mat::from_fn(corners + shapes[0].bubbles.len(), shapes.len(), scalar),
            values,
        }
    }

    /// The integrals of `u_t . v_t`.
    pub fn tangential_gram(&self) -> UnassembledMatrix {
        let part = |index: usize| ElementMatrix {
            cell: self.faces[index].cell,
            unknowns: self.traces.places[index].iter().map(|&place| self.traces.unknowns[place]).collect(),
            matrix: gram_of_mapped(
                &self.values,
                self.points[index].iter().map(|p| p.gradients.map(|g| g * p.area.sqrt())),
            ),
        };
        UnassembledMatrix::new((0..self.faces.len()).map(part).collect())
    }

    /// The integrals of the products of the scalar functions on one face.
    pub fn scalar_gram(&self, face: usize) -> Mat<f64> {
        let weighted = |row: usize, point: usize| self.scalars[(row, point)] * self.points[face][point].area.sqrt();
        gram(Mat::from_fn(self.scalars.nrows(), self.scalars.ncols(), weighted).as_ref())
    }
}
