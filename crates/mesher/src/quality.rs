//! How good the shape of a straight tetrahedron is.

use crate::triangulation::{EDGES, determinant};
use oseen_geometry::Vec3;

/// From 1 for the best to 0 for a flat one, and negative if it is turned inside out.
///
/// Interpolation needs three edges in independent directions, but not of equal lengths (Jamet, RAIRO Anal. Numér. 10,
/// 1976). So the measure is the determinant of the shortest edges that join all corners, each of unit length. Cells may
/// then be long or thin where the body is. The ratio of the lengths counts only by its fourth root.
pub fn shape(corners: [Vec3; 4]) -> f64 {
    let mut squares = EDGES.map(|[from, to]| (corners[to] - corners[from]).dot(corners[to] - corners[from]));
    let longest = squares.into_iter().fold(0.0, f64::max);
    let shortest =
        |squares: &[f64; 6]| (1..6).fold(0, |best, edge| if squares[edge] < squares[best] { edge } else { best });
    let (mut lengths, mut joined) = ([0.0; 3], 0usize);
    for length in &mut lengths {
        let edge = shortest(&squares);
        (*length, joined) = (squares[edge], joined | 1 << EDGES[edge][0] | 1 << EDGES[edge][1]);
        squares[edge] = f64::MAX;
        // The third side of a triangle would join nothing new.
        for (square, [from, to]) in squares.iter_mut().zip(EDGES).filter(|_| joined.count_ones() == 3) {
            *square = if joined >> from & joined >> to & 1 == 1 { f64::MAX } else { *square };
        }
    }
    let measure = determinant(corners) / (lengths[0] * lengths[1] * lengths[2]).sqrt()
        * (lengths[0] / longest).sqrt().sqrt().sqrt();
    if measure.is_nan() { -1.0 } else { measure }
}
