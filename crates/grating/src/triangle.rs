//! The unknowns of a periodic triangle's edge functions and nodal functions.

use crate::model::{BlochFunctions, Orders, Topology};
use oseen_elements::numbering::DofMap;
use oseen_elements::triangle::{ENTITIES, function_counts};
use oseen_geometry::planar::Point;
use oseen_mesh::planar::periodic::{Vertex, key};

/// The two families of functions.
pub const EDGE: usize = 0;
pub const NODAL: usize = 1;

/// The blocks of a family, for each of [`ENTITIES`]. `vanishes` gets the corners of a new one.
pub fn number_blocks(
    (topology, numbering): (&mut Topology, &mut DofMap<(usize, Vec<Vertex>)>),
    family: usize,
    vertices: [Vertex; 3],
    orders: Orders,
    vanishes: impl Fn(&[usize]) -> [usize; 2],
) -> [usize; 7] {
    ENTITIES.map(|corners| {
        let own: Vec<Vertex> = corners.iter().map(|&corner| vertices[corner]).collect();
        let sizes = [orders.solved, orders.all].map(|order| function_counts(order, corners.len())[family]);
        topology.block_of(numbering, (family, key(&own)), sizes, || vanishes(corners))
    })
}

/// In the order of the reference triangle, and so with none counted as solved.
pub fn functions_of(topology: &Topology, blocks: &[usize; 7], vertices: [Vertex; 3]) -> BlochFunctions {
    let of_entity = |(&block, corners): (&usize, &'static [usize])| {
        topology.blocks[block].unknowns.clone().map(move |unknown| (unknown, vertices[corners[0]].1))
    };
    let (unknowns, shifts) = blocks.iter().zip(ENTITIES).flat_map(of_entity).unzip();
    BlochFunctions { unknowns, shifts, solved: 0 }
}

/// The barycentric coordinates of a point in a straight triangle.
pub fn coordinates([a, b, c]: [Point; 3], point: Point) -> [f64; 3] {
    let (first, second, own) = (b - a, c - a, point - a);
    let [u, v] = [(own / second).im / (first / second).im, (own / first).im / (second / first).im];
    [1.0 - u - v, u, v]
}

/// How far within its triangle a point with these coordinates is.
pub fn depth_within(weights: &[f64; 3]) -> f64 {
    weights[0].min(weights[1]).min(weights[2])
}
