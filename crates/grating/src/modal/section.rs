//! The elements of the cross section that all patterned layers share. Integrals are means over the cell.

use super::layers::Layers;
use crate::cell::{Folded, Region};
use crate::model::{BlochFunctions, Topology};
use crate::triangle::{EDGE, NODAL};
use oseen_elements::triangle::TriangleTables;
use oseen_geometry::lattice::Shift;
use oseen_geometry::planar::{Point, at_depth};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, gram, product};

/// Pairs are for the edge functions and the nodal ones.
pub struct SectionCell {
    pub zone: usize,
    /// Of the representation, in a [`super::wedge`]. Otherwise it is 0.
    pub row: usize,
    pub functions: [BlochFunctions; 2],
    /// Of the curls, and of the gradients.
    pub stiffness: [Mat<f64>; 2],
    /// The edge functions' products, the nodal ones', and with anisotropy `ux vx` and `ux vy + uy vx`.
    pub mass: Vec<Mat<f64>>,
    /// As in [`TriangleTables`].
    pub points: Vec<(Point, f64)>,
    pub values: [Mat<f64>; 2],
    pub curls: Mat<f64>,
}

impl SectionCell {
    pub fn new(zone: usize, functions: [BlochFunctions; 2], tables: TriangleTables, is_anisotropic: bool) -> Self {
        let TriangleTables { points, edge, curls, nodal, gradients } = tables;
        let mut mass = vec![gram(edge.as_ref()), gram(nodal.as_ref())];
        if is_anisotropic {
            let (x, y) = edge.split_at_col(points.len());
            let mixed = product(x, y.transpose());
            mass.extend([gram(x), &mixed + mixed.transpose()]);
        }
        Self {
            zone,
            row: 0,
            functions,
            stiffness: [gram(curls.as_ref()), gram(gradients.as_ref())],
            mass,
            points,
            values: [edge, nodal],
            curls,
        }
    }

    /// Its copy in one row of a wedge, where each function is taken with a share.
    pub fn in_row(&self, row: usize, functions: [BlochFunctions; 2], shares: &[Vec<f64>; 2]) -> Self {
        let table =
            |own: &Mat<f64>, shares: &[f64]| Mat::from_fn(own.nrows(), own.ncols(), |i, j| own[(i, j)] * shares[i]);
        let matrix = |own: &Mat<f64>, shares: &[f64]| {
            Mat::from_fn(own.nrows(), own.ncols(), |i, j| own[(i, j)] * (shares[i] * shares[j]))
        };
        Self {
            zone: self.zone,
            row,
            functions,
            stiffness: [EDGE, NODAL].map(|family| matrix(&self.stiffness[family], &shares[family])),
            mass: self
                .mass
                .iter()
                .enumerate()
                .map(|(kind, own)| matrix(own, &shares[usize::from(kind == NODAL)]))
                .collect(),
            points: self.points.clone(),
            values: [EDGE, NODAL].map(|family| table(&self.values[family], &shares[family])),
            curls: table(&self.curls, &shares[EDGE]),
        }
    }
}

/// An entry of G, which also takes the Bloch phase of a lattice vector.
pub struct GradientEntry {
    pub edge: usize,
    pub nodal: usize,
    pub factor: f64,
    pub shift: Shift,
}

/// The functions of a cell at one of the problem's points.
pub struct SectionPoint {
    pub image: Folded,
    pub cell: usize,
    pub edge: Vec<Point>,
    pub nodal: Vec<f64>,
}

impl SectionPoint {
    /// The same in a copy of its cell, as [`SectionCell::in_row`] makes it.
    pub fn in_copy(&self, cell: usize, shares: &[Vec<f64>; 2]) -> Self {
        let edge = self.edge.iter().zip(&shares[EDGE]).map(|(value, share)| value * share).collect();
        let nodal = self.nodal.iter().zip(&shares[NODAL]).map(|(value, share)| value * share).collect();
        Self { image: self.image, cell, edge, nodal }
    }
}

/// What the cells of a zone are made of in each patterned layer.
#[derive(Default)]
pub struct Zones(pub Vec<Vec<Region>>);

impl Zones {
    pub fn of(&mut self, layers: &Layers, point: Point) -> usize {
        let regions: Vec<Region> =
            layers.middles().map(|depth| layers.cell.region_at(at_depth(point, depth))).collect();
        self.0.iter().position(|zone| *zone == regions).unwrap_or_else(|| {
            self.0.push(regions);
            self.0.len() - 1
        })
    }
}

pub struct CrossSection {
    /// The solved functions of their blocks are those of the order below.
    pub topologies: [Topology; 2],
    pub cells: Vec<SectionCell>,
    pub zones: Vec<Vec<Region>>,
    pub gradient: Vec<GradientEntry>,
    /// About the largest wavenumber of its functions.
    pub finest: f64,
    /// The factor of the edge functions' y parts.
    pub phasor: Complex64,
    /// Those of the problem, and in a wedge the same again for its second row.
    pub points: Vec<SectionPoint>,
}
