//! The discrete equations of a cell, as fixed real matrices. Ridges and solids both give one.
//!
//! A model has the functions of the order that is solved, and may have the surplus that the next order adds to them.

use crate::cell::{Cell, Region};
use oseen_adapt::surplus::Functions;
use oseen_elements::numbering::DofMap;
use oseen_geometry::lattice::Shift;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::dense::Mat;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

/// The unknowns of one edge, face or interior, which its copies in other cells of the lattice share.
pub struct Block {
    pub unknowns: Range<usize>,
    /// How many of them, from the first, belong to the order that is solved.
    pub solved: usize,
    /// The mirrors, as bits, under which it vanishes if the field is even, and if it is odd.
    pub vanishes: [usize; 2],
    pub is_in_conductor: bool,
}

impl Block {
    /// Whether it lies in no electric wall and no conductor, when the field is odd under some of the mirrors.
    pub fn is_free(&self, mirrors: usize, odd: usize) -> bool {
        !self.is_in_conductor && (self.vanishes[0] & mirrors & !odd) | (self.vanishes[1] & odd) == 0
    }
}

/// Functions of an element. Each is that of an unknown, moved by a lattice vector and given its Bloch phase.
#[derive(Clone)]
pub struct BlochFunctions {
    pub unknowns: Vec<usize>,
    pub shifts: Vec<Shift>,
    /// How many of them, from the first, belong to the order that is solved.
    pub solved: usize,
}

impl BlochFunctions {
    /// The places of some of them.
    pub fn places(&self, which: Functions) -> Range<usize> {
        which.among(0..self.unknowns.len(), self.solved)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TermKind {
    /// The part of `curl u . curl v` that goes with that power of the wavenumber along a ridge.
    Curl(i32),
    Mass,
    /// `(a . u) (a . v)` for that axis a of an anisotropic material.
    Axis(usize),
    /// The imaginary part of the same, which the [`Model::phasor`] of a grating gives it.
    SkewAxis(usize),
    /// `u_t . v_t` on that port.
    Port(usize),
}

pub struct ElementTerm {
    pub kind: TermKind,
    pub functions: BlochFunctions,
    pub matrix: Mat<f64>,
    pub diagonal: Vec<f64>,
}

impl ElementTerm {
    pub fn new(kind: TermKind, functions: BlochFunctions, matrix: Mat<f64>) -> Self {
        Self { kind, functions, diagonal: (0..matrix.nrows()).map(|i| matrix[(i, i)]).collect(), matrix }
    }
}

/// A face on a port, with a quadrature rule that resolves the port's harmonics.
pub struct PortFace {
    pub port: usize,
    pub functions: BlochFunctions,
    pub points: Vec<[f64; 2]>,
    /// A row for each function. For each point, its x and y parts times the weight, over [`Model::phasor`].
    pub values: Mat<f64>,
}

pub struct Element {
    pub region: Region,
    pub terms: Vec<ElementTerm>,
    pub faces: Vec<PortFace>,
}

/// Which blocks each element couples: all that the cost of a solve depends on.
#[derive(Default)]
pub struct Topology {
    pub blocks: Vec<Block>,
    pub elements: Vec<oseen_numerics::sparse::Element>,
    /// For each element, the ports on which it has a face.
    pub ports: Vec<Vec<usize>>,
    /// Of the elements' matrices.
    pub entries: f64,
}

impl Topology {
    /// [`DofMap::block_of`], given its unknowns at both [`Orders`]. It also notes of a new block under
    /// which mirrors it `vanishes`.
    pub fn block_of<Key: Hash + Eq>(
        &mut self,
        numbering: &mut DofMap<Key>,
        entity: Key,
        [solved, count]: [usize; 2],
        vanishes: impl FnOnce() -> [usize; 2],
    ) -> usize {
        let block = numbering.block_of(entity, count);
        if block == self.blocks.len() {
            let unknowns = numbering.blocks[block].clone();
            self.blocks.push(Block { unknowns, solved, vanishes: vanishes(), is_in_conductor: false });
        }
        block
    }

    pub fn size(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.unknowns.end)
    }
}

pub struct Model {
    /// In the order of the topology's.
    pub elements: Vec<Element>,
    /// The factor of the functions' y parts.
    pub phasor: Complex64,
}

/// The order that is solved, and that of all the functions: the same, or the next. The mesh is graded for the latter.
#[derive(Clone, Copy)]
pub struct Orders {
    pub solved: usize,
    pub all: usize,
}

/// The functions of an element at a point, which lies in its copy a lattice vector away.
pub struct PointValues {
    pub functions: Arc<BlochFunctions>,
    pub shift: Shift,
    /// Their y parts are over [`Model::phasor`].
    pub values: Vec<Vec3>,
}

/// A mesh with the order of its elements.
pub trait Discretisation: Sync {
    fn skeleton(&self) -> &Topology;

    /// `highest` is the largest tangential wavenumber at the ports.
    fn model(&self, highest: f64) -> oseen_numerics::Result<Model>;

    /// For points of the slabs that [`Cell::image_of`] gave. A conductor has none.
    fn values_at(&self, cell: &Cell, points: &[Vec3]) -> Vec<Option<PointValues>>;
}

/// Gauss points along a face of that width, for a polynomial of that order times a wave.
pub fn face_points(order: usize, wavenumber: f64, width: f64) -> usize {
    order + 2 + (0.3 * wavenumber * width).ceil() as usize
}
