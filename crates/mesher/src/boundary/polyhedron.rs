//! Convex polyhedra whose edges may be rounded: all the points within the rounding of a smaller polyhedron.

use super::{Boundary, Resolution};
use crate::surface::Surface;
use oseen_geometry::simplex::normal;
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

struct Face {
    normal: Vec3,
    /// Counterclockwise from outside.
    corners: Vec<usize>,
}

/// Sorts some things counterclockwise about an axis, by their directions.
fn sort_about(axis: Vec3, items: &mut [usize], direction: impl Fn(usize) -> Vec3) {
    let second = axis.cross(direction(items[0]));
    let angle = |item: usize| direction(item).dot(second).atan2(direction(item).dot(second.cross(axis)));
    items.sort_unstable_by(|&a, &b| angle(a).total_cmp(&angle(b)));
}

/// The faces of the convex hull of a few points around the origin.
fn hull(points: &[Vec3], slack: f64) -> Vec<Face> {
    let (count, mut faces) = (points.len(), Vec::<Face>::new());
    for triple in (0..count).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [i, j, k]))) {
        let across = normal(triple.map(|corner| points[corner])).unit();
        let normal = across * across.dot(points[triple[0]]).signum();
        let height = |point: usize| normal.dot(points[point] - points[triple[0]]);
        let is_new = !faces.iter().any(|face| triple.iter().all(|corner| face.corners.contains(corner)));
        if is_new && (0..count).all(|point| height(point) <= slack) {
            let mut corners: Vec<usize> = (0..count).filter(|&point| height(point) >= -slack).collect();
            let middle = corners.iter().map(|&it| points[it]).sum::<Vec3>() * (corners.len() as f64).recip();
            sort_about(normal, &mut corners, |corner| points[corner] - middle);
            faces.push(Face { normal, corners });
        }
    }
    faces
}

fn angle_between(from: Vec3, to: Vec3) -> f64 {
    from.cross(to).length().atan2(from.dot(to))
}

/// The directions that cut the arc between two into so many equal parts.
fn arc(from: Vec3, to: Vec3, count: usize) -> impl Iterator<Item = Vec3> {
    let angle = angle_between(from, to);
    let share = move |step: usize| (angle * step as f64 / count as f64).sin();
    (0..=count).map(move |step| (from * share(count - step) + to * share(step)).unit())
}

impl Boundary {
    /// What lies `offset` outside the hull of some `vertices`, whose faces all touch one sphere about the origin.
    pub fn polyhedron(
        vertices: &[Vec3],
        [rounding, offset]: [f64; 2],
        placement: &Placement,
        resolution: Resolution,
        path: &str,
    ) -> Result<Self> {
        let turned: Vec<Vec3> = vertices.iter().map(|&vertex| placement.turn_out(vertex)).collect();
        let reach = turned.iter().map(|vertex| vertex.length()).fold(0.0, f64::max);
        let (faces, mut boundary) = (hull(&turned, 1e-9 * reach), Self::empty(reach + offset));
        let inner_radius = faces[0].normal.dot(turned[faces[0].corners[0]]);
        if rounding > 0.99 * inner_radius {
            let most = 0.99 * inner_radius;
            return Err(invalid(format!(
                "{path}.rounding is {rounding}, but there is room for at most {most:.4}. Use less."
            )));
        }
        let inner: Vec<Vec3> =
            turned.iter().map(|&it| placement.centre + it * (1.0 - rounding / inner_radius)).collect();
        let radius = rounding + offset;
        let size = |corner: usize| match radius > 0.0 {
            true => radius * resolution.turn,
            false => (0..inner.len())
                .filter(|&it| it != corner)
                .map(|it| (inner[it] - inner[corner]).length())
                .fold(reach, f64::min),
        };
        let vertex = |boundary: &mut Self, corner: usize, direction: Vec3| {
            boundary.add_vertex(inner[corner] + direction * radius, size(corner))
        };
        let between =
            |from: Vec3, to: Vec3| arc(from, to, resolution.cells(angle_between(from, to)) * resolution.fineness);
        for (number, Face { normal, corners }) in faces.iter().enumerate() {
            boundary.patches.push(Surface::through(inner[corners[0]] + *normal * radius, *normal));
            let polygon: Vec<usize> = corners.iter().map(|&corner| vertex(&mut boundary, corner, *normal)).collect();
            boundary.add_polygon(&polygon);
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)).filter(|_| radius > 0.0) {
                let shares_edge = |face: &&Face| face.corners.contains(&from) && face.corners.contains(&to);
                let Some(other) = faces[..number].iter().find(shares_edge) else { continue };
                boundary.patches.push(Surface::cylinder(inner[from], (inner[to] - inner[from]).unit(), radius));
                let row = |direction: Vec3| [from, to].map(|corner| vertex(&mut boundary, corner, direction)).to_vec();
                let rows: Vec<_> = between(other.normal, *normal).map(row).collect();
                boundary.add_rows(&rows);
            }
        }
        for corner in (0..inner.len()).filter(|_| radius > 0.0) {
            let mut around: Vec<usize> = (0..faces.len()).filter(|&it| faces[it].corners.contains(&corner)).collect();
            let pole = around.iter().map(|&face| faces[face].normal).sum::<Vec3>().unit();
            sort_about(pole, &mut around, |face| faces[face].normal);
            let pairs = around.iter().zip(around.iter().cycle().skip(1));
            let rim: Vec<Vec3> = pairs.flat_map(|(&from, &to)| between(faces[from].normal, faces[to].normal)).collect();
            let count = resolution.cells(angle_between(rim[0], pole)) * resolution.fineness;
            let meridians: Vec<Vec<Vec3>> = rim.iter().map(|&from| arc(from, pole, count).collect()).collect();
            boundary.patches.push(Surface::sphere(inner[corner], radius));
            let row = |level: usize| meridians.iter().map(|it| vertex(&mut boundary, corner, it[level])).collect();
            let rows: Vec<Vec<usize>> = (0..=count).map(row).collect();
            boundary.add_rows(&rows);
        }
        Ok(boundary)
    }
}
