//! The discrete equations of a cell at one order, as fixed real matrices. Ridges and solids both give one.

use crate::cell::Region;
use oseen_elements::numbering::DofMap;
use oseen_geometry::lattice::Shift;
use oseen_numerics::Complex64;
use oseen_numerics::dense::Mat;
use std::hash::Hash;
use std::ops::Range;

/// The unknowns of one edge, face or interior, which its copies in other cells of the lattice share.
pub struct Block {
    pub unknowns: Range<usize>,
    /// The mirrors, as bits, under which it vanishes if the field is even, and if it is odd.
    pub vanishes: [usize; 2],
    pub is_in_conductor: bool,
}

/// Functions of an element. Each is that of an unknown, moved by a lattice vector and given its Bloch phase.
#[derive(Clone)]
pub struct BlochFunctions {
    pub unknowns: Vec<usize>,
    pub shifts: Vec<Shift>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TermKind {
    /// The part of `curl u . curl v` that goes with that power of the wavenumber along a ridge.
    Curl(i32),
    Mass,
    /// `u_t . v_t` on that port.
    Port(usize),
}

pub struct ElementTerm {
    pub kind: TermKind,
    pub functions: BlochFunctions,
    pub matrix: Mat<f64>,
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
    /// [`DofMap::block_of`], which also notes of a new block under which mirrors it `vanishes`.
    pub fn block_of<Key: Hash + Eq>(
        &mut self,
        numbering: &mut DofMap<Key>,
        entity: Key,
        count: usize,
        vanishes: impl FnOnce() -> [usize; 2],
    ) -> usize {
        let block = numbering.block_of(entity, count);
        if block == self.blocks.len() {
            let unknowns = numbering.blocks[block].clone();
            self.blocks.push(Block { unknowns, vanishes: vanishes(), is_in_conductor: false });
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

/// A mesh with the order of its elements.
pub trait Discretisation: Sync {
    fn skeleton(&self) -> &Topology;

    /// `highest` is the largest tangential wavenumber at the ports.
    fn model(&self, highest: f64) -> oseen_numerics::Result<Model>;
}

/// Gauss points along a face of that width, for a polynomial of that order times a wave.
pub fn face_points(order: usize, wavenumber: f64, width: f64) -> usize {
    order + 2 + (0.3 * wavenumber * width).ceil() as usize
}
