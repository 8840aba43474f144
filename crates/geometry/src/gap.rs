//! The gap between two convex bodies.
//!
//! By the separating hyperplane theorem it is the widest one between two parallel planes that touch them: the maximum over unit vectors n of
//! `n . (c2 - c1) - h1(n) - h2(-n)`, with the centres c and the support functions h. If they overlap, that is minus the
//! depth of the overlap.

use crate::inclusion::Body;
use crate::placement::Placement;
use crate::planar::{Point, at_depth, in_plane};
use crate::vector::Vec3;
use std::f64::consts::FRAC_PI_4;

/// The distance between two outlines, negative if they overlap, and its direction from the first to the second.
pub fn separation(first: &Body, second: &Body) -> (f64, Point) {
    let offset = in_plane(second.centre - first.centre);
    let along = |normal: Point| (offset * normal.conj()).re - first.reach(normal) - second.reach(-normal);
    let widest =
        |normals: &[Point]| normals.iter().copied().max_by(|&a, &b| along(a).total_cmp(&along(b))).unwrap_or_default();
    let sides = [first.axis, second.axis].map(|axis| (0..4).map(move |turns| axis * Point::I.powi(turns)));
    let mut normal = widest(&sides.into_iter().flatten().chain([Point::cis(offset.arg())]).collect::<Vec<_>>());
    for halvings in 0..60 {
        let turn = Point::cis(0.5 * 0.7f64.powi(halvings));
        let best = widest(&[normal * turn, normal / turn]);
        if along(best) > along(normal) + 1e-13 * first.radius() {
            normal = best;
        }
    }
    (along(normal), normal)
}

/// The distance between two bodies of one layer, negative if they overlap. A polygon or a ring counts as its convex hull.
pub fn in_layer(first: &Body, second: &Body) -> f64 {
    if !(first.is_round() && second.is_round()) {
        return separation(first, second).0;
    }
    let offset = second.centre - first.centre;
    let along = |n: Vec3| n.dot(offset) - first.reach_in_space(n) - second.reach_in_space(n * -1.0);
    let wider = |a: Vec3, b: Vec3| if along(b) > along(a) { b } else { a };
    let around = || (0..8).map(|eighths| Point::cis(f64::from(eighths) * FRAC_PI_4));
    let [x, _, z] = Placement::AXES;
    let sides = [first, second].into_iter().flat_map(|body| around().map(|turn| at_depth(body.axis * turn, 0.0)));
    // `wider` passes over the NaN of bodies with one centre.
    let (mut normal, mut step) = (sides.chain([z * -1.0, offset.unit()]).fold(z, wider), 0.5);
    while step > 1e-10 {
        let east = normal.cross(if normal[2].abs() < 0.9 { z } else { x }).unit();
        let moved = |turn: Point| (normal + (east * turn.re + normal.cross(east) * turn.im) * step).unit();
        let best = around().map(moved).fold(normal, wider);
        if along(best) > along(normal) + 1e-14 * along(normal).abs() { normal = best } else { step /= 2.0 }
    }
    along(normal)
}

/// The point of a convex body that is nearest to one outside it. One inside stays where it is.
pub fn project(distance: impl Fn(Vec3) -> f64, size: f64, point: Vec3) -> Vec3 {
    if distance(point) <= 0.0 {
        return point;
    }
    let step = 1e-6 * (size + distance(point));
    let slope = Vec3(Placement::AXES.map(|axis| distance(point + axis * step) - distance(point - axis * step)));
    point - slope.unit() * distance(point)
}

/// The distance between two bodies at any angle, or 0 if they overlap, from the projections on them.
///
/// Projecting on each in turn converges from above (Cheney and Goldstein, Proximity maps for convex sets). The
/// search over planes would stall at the kinks that edges put in a support function.
pub fn by_projection(on_first: impl Fn(Vec3) -> Vec3, on_second: impl Fn(Vec3) -> Vec3, mut point: Vec3) -> f64 {
    let mut gap = f64::INFINITY;
    for _ in 0..2000 {
        let near = on_first(point);
        point = on_second(near);
        let before = std::mem::replace(&mut gap, (point - near).length());
        if gap >= before * (1.0 - 1e-6) {
            break;
        }
    }
    gap
}
