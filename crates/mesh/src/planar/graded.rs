//! Curved triangles that follow an [`Arrangement`] and a function of size, for elements of high order.
//!
//! Each round takes the constrained Delaunay triangulation, and splits what is too long or folded. No least angle is
//! asked for: only an angle near 180° does harm (Babuška and Aziz, SIAM J. Numer. Anal. 13, 1976). So a thin layer gets
//! long right triangles, between vertices that face each other.

use super::arrangement::Arrangement;
use super::delaunay::Delaunay;
use super::{Cell, Edge, Mesh};
use oseen_geometry::planar::{Point, cross, dot, length, segment_distance, unit};
use oseen_numerics::error::{beyond_limit, invalid};
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Error, Result, abort};
use std::collections::{BTreeMap, HashMap};

/// No mesh may have more.
const MOST_VERTICES: usize = 10_000;
/// An edge that follows no curve may be longer than the size by this, as the diagonal of a square is.
const DIAGONAL: f64 = 1.45;
/// The cosine of the largest angle that may face a curve.
const FLATTEST: f64 = -0.75;
/// The least Jacobian within a curved cell, over the largest.
const LEAST_JACOBIAN: f64 = 0.3;
/// The height of the triangles that line a curve, over the length of their edges on it.
const ROW_HEIGHT: f64 = 0.7;
const MOST_ROUNDS: usize = 200;

/// Where an edge that is too long is split: so that its parts get about equally many cells.
fn share_of(size: &impl Fn([Point; 2]) -> f64, [from, to]: [Point; 2]) -> f64 {
    let [first, last] = [from, to].map(|end| size([end, end]));
    let count = (length(to - from) / first.min(last)).ceil().max(2.0);
    match last / first {
        2.0.. => 1.0 / 3.0,
        ..0.5 => 2.0 / 3.0,
        _ => (count / 2.0).floor() / count,
    }
}

fn check_count(vertices: usize) -> Result<()> {
    abort::poll();
    if vertices <= MOST_VERTICES {
        return Ok(());
    }
    let needs = beyond_limit(vertices as f64, "vertices", MOST_VERTICES as f64);
    Err(Error::new(Code::TooLarge, format!("the mesh needs {needs}")))
}

fn key([a, b]: Edge) -> Edge {
    [a.min(b), a.max(b)]
}

/// Whether the Jacobian of a curved cell varies too much. In a cusp it must vanish, and need only stay positive.
fn is_folded(mesh: &Mesh<()>, cell: &Cell<()>) -> bool {
    let map = mesh.map(cell);
    if !map.is_curved() {
        return false;
    }
    let tangents = |corner: usize| [map.along(corner, 0.0)[1], -map.along((corner + 2) % 3, 1.0)[1]].map(unit);
    let has_cusp = (0..3).map(tangents).any(|[a, b]| dot(a, b) > 0.99 && (-1e-5..0.15).contains(&cross(a, b)));
    let grid = (0..=4).flat_map(|i| (0..=4 - i).map(move |j| Point::new(f64::from(i), f64::from(j))));
    let jacobians = grid.map(|steps| map.at((steps + Point::new(0.05, 0.05)) / 4.15).determinant());
    let (low, high) = jacobians.fold((f64::MAX, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
    low <= if has_cusp { 0.003 } else { LEAST_JACOBIAN } * high
}

/// What one round finds: the pieces to split with the share at which, and the points to add.
#[derive(Default)]
struct Flaws {
    splits: BTreeMap<usize, f64>,
    points: Vec<(Point, f64)>,
}

impl Flaws {
    fn of(border: &Arrangement, mesh: &Mesh<()>, size: &impl Fn([Point; 2]) -> f64) -> Self {
        let pieces: HashMap<Edge, usize> = border.pieces.iter().enumerate().map(|(i, it)| (key(it.ends), i)).collect();
        let mut flaws = Self::default();
        for cell in &mesh.cells {
            abort::poll();
            let (mut is_mended, own) = (false, [0, 1, 2].map(|side| pieces.get(&key(cell.edge(side))).copied()));
            for (side, piece) in own.into_iter().enumerate() {
                let (apex, edge) = (mesh.vertices[cell.corners[(side + 2) % 3]], cell.edge(side));
                let [from, to] = piece.map_or(mesh.ends(edge), |piece| border.chord(&border.pieces[piece]));
                if let Some(piece) = piece.filter(|_| dot(unit(from - apex), unit(to - apex)) < FLATTEST) {
                    flaws.splits.entry(piece).or_insert(facing(border, piece, apex));
                    is_mended = true;
                } else if piece.is_none() && edge[0] < edge[1] && length(to - from) > DIAGONAL * size([from, to]) {
                    let share = share_of(size, [from, to]);
                    flaws.points.push((from + (to - from) * share, 0.45 * share.min(1.0 - share) * length(to - from)));
                }
            }
            if !is_mended && is_folded(mesh, cell) {
                let curved =
                    own.into_iter().flatten().filter(|&it| !border.curves[border.pieces[it].curve].is_straight);
                let chord = |piece: &usize| mesh.chord_length(border.pieces[*piece].ends);
                if let Some(piece) = curved.max_by(|a, b| chord(a).total_cmp(&chord(b))) {
                    flaws.splits.entry(piece).or_insert(0.5);
                }
            }
        }
        flaws
    }
}

/// The share of a piece at which the perpendicular from a point meets it.
fn facing(border: &Arrangement, piece: usize, point: Point) -> f64 {
    let (piece, [from, to]) = (&border.pieces[piece], border.chord(&border.pieces[piece]));
    let mut share = dot(point - from, to - from) / (to - from).norm_sqr();
    for _ in 0..if border.curves[piece.curve].is_straight { 0 } else { 3 } {
        let step = dot(point - border.at(piece, share), border.tangent(piece, share)) / length(to - from);
        share = (share + step).clamp(1e-3, 1.0 - 1e-3);
    }
    share
}

/// The triangulation, or else the pieces whose chords cross others.
fn triangulate(border: &Arrangement) -> Result<std::result::Result<Mesh<()>, Vec<usize>>> {
    let mut delaunay = Delaunay::of(border.vertices.iter().copied()).ok_or_else(tangled)?;
    let failed: Vec<_> = border.pieces.iter().filter(|piece| delaunay.constrain(piece.ends) != 1).collect();
    if !failed.is_empty() {
        let meets = |[a, b]: [Point; 2], [c, d]: [Point; 2]| {
            cross(b - a, c - a) * cross(b - a, d - a) < 0.0 && cross(d - c, a - c) * cross(d - c, b - c) < 0.0
        };
        let is_at_fault = |&index: &usize| {
            let piece = &border.pieces[index];
            let clashes =
                failed.iter().any(|it| key(it.ends) == key(piece.ends) || meets(border.chord(it), border.chord(piece)));
            clashes && !border.curves[piece.curve].is_straight
        };
        return Ok(Err((0..border.pieces.len()).filter(is_at_fault).collect()));
    }
    let cells = delaunay.triangles().map(|corners| Cell { corners: corners.to_vec(), subdomain: () }).collect();
    let mut mesh = Mesh { vertices: border.vertices.clone(), cells, ..Mesh::default() };
    for piece in border.pieces.iter().filter(|piece| !border.curves[piece.curve].is_straight) {
        mesh.bend(piece.ends, |share| border.at(piece, share));
    }
    Ok(Ok(mesh))
}

/// A point on either side of each piece of a level set, with the room that it needs. The triangles on the two sides are
/// then mirror images, without which a surface where eps changes sign has false resonances.
fn row_apexes(border: &Arrangement) -> Result<Vec<(Point, f64)>> {
    let hull = Delaunay::of(border.vertices.iter().copied()).ok_or_else(tangled)?;
    let apexes = border.pieces.iter().filter(|piece| border.curves[piece.curve].level.is_some()).flat_map(|piece| {
        let ([from, to], normal) = (border.chord(piece), Point::I * border.tangent(piece, 0.5));
        let height = ROW_HEIGHT * length(to - from);
        [height, -height].map(|step| (border.at(piece, 0.5) + normal * step, 0.6 * height))
    });
    Ok(apexes.filter(|&(apex, _)| hull.contains(apex)).collect())
}

/// Adds those of some points that have their room from all vertices and pieces, the roomiest first.
fn insert_apart(border: &mut Arrangement, mut points: Vec<(Point, f64)>) -> Result<()> {
    points.stable_sort_by(|a, b| b.1.total_cmp(&a.1));
    for (point, room) in points {
        abort::poll();
        let is_clear = |chord: [Point; 2]| segment_distance(point, chord) > room.max(0.2 * length(chord[1] - chord[0]));
        if border.vertices.iter().all(|&other| (other - point).norm_sqr() > room * room)
            && border.pieces.iter().all(|piece| is_clear(border.chord(piece)))
        {
            border.vertices.push(point);
            check_count(border.vertices.len())?;
        }
    }
    Ok(())
}

/// The error for curves that no mesh can follow.
pub fn tangled() -> Error {
    invalid("two surfaces come so near each other that they cannot be meshed. Let them touch, or widen the gap")
}

/// Meshes the convex hull of the pieces, which some of them must follow. `size` is how long a segment may be.
///
/// The messages of its errors are clauses, to which the caller adds a remedy.
pub fn graded_mesh(mut border: Arrangement, size: impl Fn([Point; 2]) -> f64) -> Result<Mesh<()>> {
    let mut index = 0;
    while let Some(piece) = border.pieces.get(index) {
        let chord = border.chord(piece);
        if length(chord[1] - chord[0]) > size(chord) {
            border.split(index, share_of(&size, chord));
            check_count(border.vertices.len())?;
        } else {
            index += 1;
        }
    }
    let rows = row_apexes(&border)?;
    insert_apart(&mut border, rows)?;
    for _ in 0..MOST_ROUNDS {
        let (mesh, known) = (triangulate(&border)?, border.vertices.len());
        let Flaws { splits, points } = match &mesh {
            Ok(mesh) => Flaws::of(&border, mesh, &size),
            Err(crossing) => Flaws { splits: crossing.iter().map(|&piece| (piece, 0.5)).collect(), points: Vec::new() },
        };
        splits.into_iter().for_each(|(piece, share)| border.split(piece, share));
        insert_apart(&mut border, points)?;
        check_count(border.vertices.len())?;
        if border.vertices.len() == known {
            return mesh.map_err(|_| tangled());
        }
    }
    Err(tangled())
}

#[cfg(test)]
mod tests {
    use super::super::arrangement::{Curve, LevelSet};
    use super::*;
    use oseen_numerics::quadrature::SimplexRule;
    use std::f64::consts::PI;

    /// Circles, given as centre and radius, in a square of side 20 about the origin.
    fn mesh_of(circles: &[(Point, f64)]) -> Mesh<()> {
        let corner = |index: i32| Point::new(10.0, 10.0) * Point::I.powi(index);
        let side = |i: i32| Curve {
            at: Box::new(move |s| corner(i) + (corner(i + 1) - corner(i)) * s),
            is_straight: true,
            level: None,
        };
        let (mut curves, mut levels): (Vec<_>, _) = ((0..4).map(side).collect(), Vec::new());
        for &(centre, radius) in circles {
            let arc = |i: i32| move |s: f64| centre + Point::from_polar(radius, (f64::from(i) + s) * PI / 4.0);
            curves.extend((0..8).map(|i| Curve {
                at: Box::new(arc(i)),
                is_straight: false,
                level: Some(levels.len()),
            }));
            levels.push(LevelSet {
                at: Box::new(move |point| length(point - centre) - radius),
                bounds: [corner(2), corner(0)],
            });
        }
        graded_mesh(Arrangement::new(curves, &levels, &[], 1e-6), |_| 6.0).unwrap()
    }

    /// Of the cells within a circle. No cell may be folded.
    fn area_within(mesh: &Mesh<()>, (centre, radius): (Point, f64)) -> f64 {
        let rule = SimplexRule::new(2, 10);
        let of_cell = |cell: &Cell<()>| {
            let (map, points) = (mesh.map(cell), rule.points.iter().map(|it| Point::new(it[1], it[2])));
            let parts: Vec<f64> =
                points.zip(&rule.weights).map(|(it, weight)| weight * map.at(it).determinant()).collect();
            assert!(parts.iter().all(|&part| part > 0.0));
            f64::from(length(map.at(Point::new(1.0, 1.0) / 3.0).position - centre) < radius) * parts.iter().sum::<f64>()
        };
        mesh.cells.iter().map(of_cell).sum()
    }

    #[test]
    fn circles_that_cross_touch_or_nearly_touch_keep_their_areas() {
        for (distance, radius) in [(2.0, 3.0), (7.0, 3.0), (7.001, 3.0), (1.0, 3.0), (0.0, 3.999)] {
            let circles = [(Point::new(-3.0, 0.0), 4.0), (Point::from_polar(distance, 0.3) - 3.0, radius)];
            let mesh = mesh_of(&circles);
            for circle in circles {
                assert!((area_within(&mesh, circle) / (PI * circle.1 * circle.1) - 1.0).abs() < 1e-7, "at {distance}");
            }
            assert!((area_within(&mesh, (Point::ZERO, 99.0)) - 400.0).abs() < 1e-7);
        }
    }

    /// The straight diagonals must stay within the ring. Cells of a good shape would grow as the inverse itself.
    #[test]
    fn the_cells_of_a_thin_ring_grow_as_the_inverse_root_of_its_thickness() {
        let [thin, thick] =
            [4.001, 4.016].map(|radius| mesh_of(&[(Point::ZERO, 4.0), (Point::ZERO, radius)]).cells.len());
        assert!(thin <= 5 * thick, "{thin} against {thick}");
    }
}
