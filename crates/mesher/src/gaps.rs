//! Thin gaps between a solid and a plane, such as the wedge under a rounded edge that rests on a substrate.
//!
//! The field hardly changes across such a gap. Flat cells can hold a field like that only if their top and their bottom match.
//! If they do not they are far too stiff, and beside a metal they resonate. So the solid's faces are copied onto the plane.

use crate::patches::Patches;
use crate::triangulation::{Triangulation, UNTAGGED};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::{distance, normal};

/// A face is copied if its distance from the plane is less than this share of its longest edge.
const THIN: f64 = 0.42;

/// A face of a solid and its copy, corner by corner, with the axis along which they lie apart.
pub struct MatchedFace {
    pub top: [usize; 3],
    pub bottom: [usize; 3],
    pub axis: usize,
}

/// The faces of the solids that look onto a plane across a thin gap, each with that plane. `outside` is the gap's region.
fn thin_faces(mesh: &Triangulation, patches: &Patches, outside: usize, slack: f64) -> Vec<([usize; 3], usize)> {
    let mut faces = Vec::new();
    for cell in mesh.live().map(|cell| &mesh.cells[cell]).filter(|cell| cell.region == outside) {
        for opposite in
            (0..4).filter(|&it| patches.sets[cell.tags[it]].first().is_some_and(|&it| it >= patches.planes.len()))
        {
            let corners = cell.face(opposite).map(|corner| mesh.points[corner]);
            let up = normal(corners).unit();
            let outward = up * up.dot(mesh.points[cell.corners[opposite]] - corners[0]).signum();
            let longest = (0..3).map(|it| (corners[it] - corners[(it + 1) % 3]).length()).fold(0.0, f64::max);
            let gap = |(plane, &(axis, offset)): (usize, &(usize, f64))| {
                let gaps = corners.map(|corner| (offset - corner[axis]) * outward[axis].signum());
                let is_thin =
                    outward[axis].abs() > 0.75 && gaps.iter().all(|gap| (-slack..THIN * longest).contains(gap));
                is_thin.then_some((gaps.iter().sum::<f64>(), plane))
            };
            let nearest = patches.planes.iter().enumerate().filter_map(gap).min_by(|a, b| a.0.total_cmp(&b.0));
            faces.extend(nearest.map(|(_, plane)| (cell.face(opposite), plane)));
        }
    }
    faces
}

/// Each face and each copy gets a tag of its own, so that later changes keep their edges.
pub fn match_faces(mesh: &mut Triangulation, patches: &mut Patches, outside: usize, slack: f64) -> Vec<MatchedFace> {
    let mut matched = Vec::new();
    for (top, plane) in thin_faces(mesh, patches, outside, slack) {
        let (axis, offset) = patches.planes[plane];
        let corners =
            top.map(|corner| Vec3([0, 1, 2].map(|it| if it == axis { offset } else { mesh.points[corner][it] })));
        let bottom = [0, 1, 2].map(|corner| {
            match mesh.support(mesh.locate(corners[corner], top[corner]), corners[corner], slack) {
                (simplex, _) if simplex.len() == 1 => simplex[0],
                (simplex, point) => mesh.split(&simplex, point),
            }
        });
        (0..3).for_each(|side| mesh.recover_segment([bottom[side], bottom[(side + 1) % 3]], slack));
        matched.push(MatchedFace { top, bottom, axis });
    }
    let triangles: Vec<_> =
        matched.iter().flat_map(|it| [it.top, it.bottom]).map(|it| it.map(|corner| mesh.points[corner])).collect();
    let (tree, mut tags) = (oseen_mesh::Boxes::new(triangles.iter().copied()), std::collections::BTreeMap::new());
    for (cell, opposite) in
        mesh.live().flat_map(|cell| (0..4).map(move |opposite| (cell, opposite))).collect::<Vec<_>>()
    {
        let (tag, corners) =
            (mesh.cells[cell].tags[opposite], mesh.cells[cell].face(opposite).map(|it| mesh.points[it]));
        let holds =
            |&triangle: &usize| corners.iter().all(|&corner| distance(corner, triangles[triangle]) <= 3.0 * slack);
        if let Some(triangle) =
            (tag != UNTAGGED).then(|| tree.near(&corners, 3.0 * slack).into_iter().filter(holds).min()).flatten()
        {
            mesh.cells[cell].tags[opposite] = *tags.entry((triangle, tag)).or_insert_with(|| patches.twin_of(tag));
        }
    }
    matched
}
