//! Whether straight triangles and tetrahedra meet, and how far apart they are.

use crate::vector::Vec3;

/// Twice the area, along the normal.
pub fn normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

/// The face of a tetrahedron that is opposite each corner.
pub const FACES: [[usize; 3]; 4] = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]];

/// Whether a point lies in a tetrahedron or, within round-off, on it.
pub fn holds(corners: [Vec3; 4], point: Vec3) -> bool {
    FACES.iter().zip(corners).all(|(face, apex)| {
        let [a, b, c] = face.map(|corner| corners[corner]);
        normal([a, b, c]).dot(point - a) / normal([a, b, c]).dot(apex - a) > -1e-9
    })
}

/// Convex figures are apart if their shadows are on some axis: a face's normal, or one across an edge of each.
pub fn meet(tetrahedron: [Vec3; 4], triangle: [Vec3; 3]) -> bool {
    let parts = |axis: Vec3| {
        let shadow = |points: &[Vec3]| {
            let heights = points.iter().map(|&point| axis.dot(point - triangle[0]));
            heights.fold((f64::MAX, f64::MIN), |(low, high), height| (low.min(height), high.max(height)))
        };
        let (one, other) = (shadow(&tetrahedron), shadow(&triangle));
        one.0 > other.1 || other.0 > one.1
    };
    let normals = FACES.iter().map(|face| normal(face.map(|corner| tetrahedron[corner])));
    let edges = (1..4).flat_map(|to| (0..to).map(move |from| tetrahedron[to] - tetrahedron[from]));
    let across = edges.flat_map(|edge| (0..3).map(move |side| edge.cross(triangle[side] - triangle[(side + 1) % 3])));
    !normals.chain([normal(triangle)]).chain(across).any(parts)
}

/// From a point to a triangle.
pub fn distance(point: Vec3, triangle: [Vec3; 3]) -> f64 {
    let (sides, up) = ([0, 1, 2].map(|side| (triangle[side], triangle[(side + 1) % 3])), normal(triangle).unit());
    if sides.iter().all(|&(from, to)| normal([from, to, point]).dot(up) >= 0.0) {
        return up.dot(point - triangle[0]).abs();
    }
    let to_side = |(from, to): (Vec3, Vec3)| {
        let share = ((point - from).dot(to - from) / (to - from).dot(to - from)).clamp(0.0, 1.0);
        (point - from - (to - from) * share).length()
    };
    sides.map(to_side).into_iter().fold(f64::MAX, f64::min)
}
