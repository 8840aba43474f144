//! A prism over a triangle, as three tetrahedra.

use crate::{Cell, Vec3, lagrange};

/// The three cells of a prism, as (corner of the triangle, 0 for the near end or 1 for the far one).
///
/// Prisms whose triangles have ascending corners then agree on the faces that they share.
pub const PRISM: [[(usize, usize); 4]; 3] =
    [[(0, 0), (1, 0), (2, 0), (2, 1)], [(0, 0), (1, 0), (1, 1), (2, 1)], [(0, 0), (0, 1), (1, 1), (2, 1)]];

/// For each node of one of those cells on a `face` of `base`: the node beneath it, and its height from 0 to 1.
pub fn feet(base: &Cell, face: [usize; 3], corners: [(usize, usize); 4], degree: usize) -> Vec<(Vec3, f64)> {
    let nodes = lagrange::nodes(degree);
    let foot = |weights: &[usize; 4]| {
        let (mut below, mut height) = ([0; 4], 0);
        for (&(corner, end), weight) in corners.iter().zip(weights) {
            below[face[corner]] += weight;
            height += end * weight;
        }
        // The nodes ascend by their last coordinate first.
        let index = nodes.partition_point(|node| node.iter().rev().lt(below.iter().rev()));
        (base.nodes[index], height as f64 / degree as f64)
    };
    nodes.iter().map(foot).collect()
}
