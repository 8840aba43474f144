//! The solids that a profile sweeps out: about an axis, or along the outline of a prism.

use super::{Boundary, Resolution};
use crate::surface::{Section, Surface};
use oseen_geometry::outline::{Outline, OutlineArc, Shape, check_polygon};
use oseen_geometry::planar::{Point, at_depth, dot, ears, in_plane, length, unit};
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// How far a ring may bulge from its chords, over the length of the profile's shortest piece.
const BULGE: f64 = 0.3;

/// One arc of a profile, with points along it.
struct Run {
    section: Section,
    points: Vec<Point>,
    /// The length of a cell along it, if it is curved.
    cell: Option<f64>,
}

impl Run {
    fn cell_or_length(&self) -> f64 {
        self.cell.unwrap_or_else(|| length(self.points[1] - self.points[0]))
    }
}

/// Equal steps over a span. A `stop` within it takes the place of a step that is near, or else joins them.
fn steps([from, to]: [f64; 2], count: usize, stop: Option<f64>) -> Vec<f64> {
    let step = (to - from) / count as f64;
    let mut all: Vec<f64> = (0..=count).map(|i| from + step * i as f64).collect();
    if let Some(stop) = stop.filter(|stop| from + 1e-6 < *stop && *stop < to - 1e-6) {
        all.retain(|&it| (it - stop).abs() > 0.3 * step || it == from || it > to - step / 2.0);
        all.insert(all.partition_point(|&it| it < stop), stop);
    }
    all
}

/// The profile that lies `offset` outside some arcs. A corner that crosses the axis is cut there if `has_axis`.
fn runs(
    arcs: &[OutlineArc],
    offset: f64,
    has_axis: bool,
    resolution: Resolution,
    stop: impl Fn(OutlineArc) -> Option<f64>,
) -> Vec<Run> {
    let run = |&arc: &OutlineArc| match arc {
        OutlineArc::Corner { center, turn, rounding, .. } => {
            let radius = offset + rounding * turn.signum();
            let is_beyond = |place: f64| has_axis && arc.at(place, offset).re < -1e-6 * radius.abs();
            let span = [if is_beyond(0.0) { 0.5 } else { 0.0 }, if is_beyond(1.0) { 0.5 } else { 1.0 }];
            let angle = arc.turning(span);
            let places = steps(span, resolution.cells(angle) * resolution.fineness, stop(arc));
            Run {
                section: Section::Circle { centre: center, radius },
                points: places.into_iter().map(|place| arc.at(place, offset)).collect(),
                cell: Some(radius.abs() * angle / resolution.cells(angle) as f64),
            }
        }
        _ => {
            let ends = [0.0, 1.0].map(|place| arc.at(place, 0.0));
            // A side ends in a mitre where the corner beside it has shrunk to a point.
            let mitre = |end: Point| {
                let meets = |it: &&OutlineArc| [0.0, 1.0].iter().any(|&at| length(it.at(at, 0.0) - end) < 1e-7);
                arcs.iter().filter(|it| it.is_point(offset)).find(meets).map(|corner| corner.at(0.0, offset))
            };
            let points = [0, 1].map(|end| mitre(ends[end]).unwrap_or(arc.at(end as f64, offset)));
            let section = Section::Line { point: points[0], normal: -Point::I * unit(ends[1] - ends[0]) };
            Run { section, points: points.to_vec(), cell: None }
        }
    };
    arcs.iter().filter(|arc| !arc.is_point(offset)).map(run).collect()
}

/// The place along a corner at which its normal has some direction.
fn place_of_normal(arc: OutlineArc, direction: Point) -> Option<f64> {
    let OutlineArc::Corner { normal, turn, .. } = arc else { return None };
    Some(0.5 + (direction * (normal * Point::cis(turn / 2.0)).conj()).arg() / turn)
}

/// An outline that is drawn out along z, about its middle.
pub struct Prism<'a> {
    pub vertices: &'a [Point],
    pub height: f64,
    pub corner_radius: f64,
    /// Of the edges at the bottom and at the top.
    pub roundings: [f64; 2],
}

impl Prism<'_> {
    /// Its corners, counterclockwise about the outline's middle. `coating` is the thickness of all coatings together.
    fn corners(&self, coating: f64, path: &str) -> Result<(Vec<OutlineArc>, Point)> {
        let shape = Shape::Polygon { vertices: self.vertices.to_vec(), rounding: self.corner_radius };
        let renamed = |error: oseen_numerics::Error| invalid(error.message.replace(".rounding", ".cornerRadius"));
        let Outline { mut arcs, middle, radius } = Outline::new(&shape, coating, path).map_err(renamed)?;
        arcs.retain(|arc| matches!(arc, OutlineArc::Corner { .. }));
        let (inset, slack) = (-self.roundings[0].max(self.roundings[1]), 1e-7 * radius);
        let is_left = |(i, &corner): (usize, &OutlineArc)| {
            let OutlineArc::Corner { normal, turn, .. } = corner else { return true };
            let side = on_ring(arcs[(i + 1) % arcs.len()], 0.0, inset) - on_ring(corner, 1.0, inset);
            dot(side, Point::I * normal * Point::cis(turn)) >= -slack
        };
        let mut ring: Vec<Point> =
            arcs.iter().flat_map(|&it| [0.0, 0.5, 1.0].map(|at| on_ring(it, at, inset))).collect();
        ring.dedup_by(|a, b| length(*a - *b) <= slack);
        let is_simple = ring.len() <= 4 || inset == 0.0 || check_polygon(&ring, 0.0, path, "").is_ok();
        if arcs.iter().enumerate().all(is_left) && is_simple && self.roundings[0] + self.roundings[1] <= self.height {
            return Ok((arcs, middle));
        }
        Err(invalid(format!(
            "{path}.rounding is too large: the rounded edges would meet across the height or across the outline. Use less."
        )))
    }
}

/// The point at a place along a corner of an outline, on the parallel curve at a signed distance from it.
fn on_ring(corner: OutlineArc, place: f64, offset: f64) -> Point {
    let OutlineArc::Corner { center, normal, turn, rounding } = corner else { return corner.at(place, offset) };
    let radius = offset + rounding * turn.signum();
    match radius * turn.signum() > 0.0 {
        true => center + normal * Point::cis(turn * place) * radius,
        false => center + normal * Point::cis(turn / 2.0) * (radius / (turn / 2.0).cos()),
    }
}

impl Boundary {
    /// What lies `offset` outside a profile that is turned about its z. Its lowest point in space is a vertex.
    pub fn revolved(outline: &Outline, offset: f64, placement: &Placement, resolution: Resolution) -> Self {
        let (axis, mut boundary) = (placement.axes[2], Self::empty(outline.radius + offset));
        let across = |direction: Vec3| direction - axis * direction.dot(axis);
        let down = Placement::AXES[2] * -1.0;
        let first = across(if across(down).length() > 1e-9 { down } else { Placement::AXES[0] }).unit();
        let lowest = |arc| place_of_normal(arc, Point::new(first.dot(down), axis.dot(down)));
        // The rings of all coatings have their vertices at the same azimuths.
        let core = runs(&outline.arcs, 0.0, true, resolution, lowest);
        let widest = |run: &Run| run.points.iter().map(|point| point.re).fold(0.0, f64::max);
        let angle = |run: &Run| (8.0 * BULGE * run.cell_or_length() / widest(run)).sqrt();
        let turn = core.iter().map(angle).fold(resolution.turn, f64::min).max(resolution.turn / 8.0);
        let cells = 4 * Resolution { turn, ..resolution }.cells(FRAC_PI_2);
        let azimuths = steps([0.0, TAU], cells * resolution.fineness, None);
        for run in runs(&outline.arcs, offset, true, resolution, lowest) {
            boundary.patches.push(Surface::revolved(placement.centre, axis, run.section));
            let mut rows = Vec::new();
            for &point in &run.points {
                let (on_axis, is_on_axis) = (placement.centre + axis * point.im, point.re < 1e-9 * outline.radius);
                let is_tip = is_on_axis && run.section.distance(point).1.re.abs() > 1e-6;
                let size = match run.cell {
                    Some(cell) => cell.max(point.re * TAU / cells as f64),
                    None if is_tip => run.cell_or_length() / 2.0,
                    None if is_on_axis => f64::INFINITY,
                    None => (point.re * TAU / cells as f64).max(widest(&run) / 4.0),
                };
                boundary.tips.extend(is_tip.then_some(on_axis));
                let around = |angle: &f64| on_axis + (first * angle.cos() + axis.cross(first) * angle.sin()) * point.re;
                rows.push(azimuths.iter().map(|angle| boundary.add_vertex(around(angle), size)).collect());
            }
            boundary.add_rows(&rows);
        }
        boundary
    }

    /// What lies `offset` outside an ellipsoid. The normals at its vertices lie on a globe about the z of space.
    pub fn ellipsoid(semi_axes: [f64; 3], offset: f64, placement: &Placement, resolution: Resolution) -> Self {
        let [least, most] = [f64::min, f64::max].map(|pick| semi_axes.into_iter().fold(semi_axes[0], pick));
        let mut boundary = Self::empty(most + offset);
        boundary.patches.push(match least == most {
            true => Surface::sphere(placement.centre, most + offset),
            false => Surface::Ellipsoid { placement: *placement, semi_axes, offset },
        });
        let count = resolution.cells(FRAC_PI_2) * resolution.fineness * (most / least).sqrt().round().min(4.0) as usize;
        let mut vertex = |latitude: f64, longitude: f64| {
            let normal = Vec3([latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]);
            let own = placement.turn_in(normal);
            let reach = Vec3([0, 1, 2].map(|axis| semi_axes[axis] * own[axis])).length();
            let point = Vec3([0, 1, 2].map(|axis| semi_axes[axis].powi(2) * own[axis] / reach));
            // The geometric mean of the two radii of curvature.
            let radius = (semi_axes.iter().product::<f64>() / (reach * reach)).min(most) + offset;
            boundary.add_vertex(placement.point_out(point) + normal * offset, radius * resolution.turn)
        };
        let longitudes = steps([0.0, TAU], 4 * count, None);
        let rows: Vec<Vec<usize>> = (steps([-FRAC_PI_2, FRAC_PI_2], 2 * count, None).into_iter())
            .map(|latitude| longitudes.iter().map(|&longitude| vertex(latitude, longitude)).collect())
            .collect();
        boundary.add_rows(&rows);
        boundary
    }

    /// What lies `offset` outside a prism. `path` names it in messages.
    pub fn prism(
        prism: &Prism,
        offset: f64,
        placement: &Placement,
        resolution: Resolution,
        path: &str,
    ) -> Result<Self> {
        let ((corners, middle), [bottom, top], half) =
            (prism.corners(offset, path)?, prism.roundings, prism.height / 2.0);
        // The profile's rho is the signed distance from the outline.
        let (low, high) = (Point::new(0.0, bottom - half), Point::new(0.0, half - top));
        let edge = |at: Point, normal: Point, rounding: f64| OutlineArc::Corner {
            center: at - rounding,
            normal,
            turn: FRAC_PI_2,
            rounding,
        };
        let wall = OutlineArc::Side { ends: [low, high], turns: [0.0; 2], rounding: 0.0 };
        let arcs = [
            Some(edge(low, -Point::I, bottom)),
            (high.im - low.im > 1e-6 * half).then_some(wall),
            Some(edge(high, Point::ONE, top)),
        ];
        // A rounded corner shrinks to a point at that distance, and is a mitre beyond.
        let vanishing = |arc: OutlineArc| {
            let OutlineArc::Corner { center, normal, rounding, .. } = arc else { return None };
            let cosine = (-prism.corner_radius - center.re) / (rounding + offset);
            place_of_normal(arc, Point::cis(cosine.acos() * if normal.im < 0.0 { -1.0 } else { 1.0 }))
        };
        let profile = runs(&arcs.into_iter().flatten().collect::<Vec<_>>(), offset, false, resolution, vanishing);
        let size = prism.vertices.iter().map(|vertex| length(vertex - middle)).fold(half, f64::max);
        let (mut boundary, up) = (Self::empty(size), placement.axes[2]);
        let in_space = |point: Point, z: f64| placement.point_out(at_depth(point + middle, z));
        let mut rims = [Vec::new(), Vec::new()];
        for (number, run) in profile.iter().enumerate() {
            let mut columns: Vec<Vec<Vec<usize>>> = Vec::new();
            for (index, &corner) in corners.iter().enumerate() {
                let OutlineArc::Corner { center, turn, rounding, .. } = corner else { continue };
                let cells = resolution.cells(turn.abs().min(PI));
                let others = [corners.len() - 1, 1].map(|step| corners[(index + step) % corners.len()]);
                let apart = others.map(|other| length(other.at(0.5, 0.0) - corner.at(0.5, 0.0)));
                let around = (rounding + offset * turn.signum()).max(0.0) * turn.abs() / cells as f64;
                let size = match around.max(run.cell.unwrap_or(0.0)) {
                    0.0 => prism.height.min(apart[0]).min(apart[1]),
                    size => size,
                };
                let places = steps([0.0, 1.0], cells * resolution.fineness, None);
                let mut row = |point: &Point| -> Vec<usize> {
                    let at = |&place: &f64| in_space(on_ring(corner, place, point.re), point.im);
                    places.iter().map(|place| boundary.add_vertex(at(place), size)).collect()
                };
                let rows: Vec<Vec<usize>> = run.points.iter().map(&mut row).collect();
                let rho = |point: Point| Point::new(rounding + point.re * turn.signum(), point.im);
                let section = match run.section {
                    Section::Line { point, .. } => Section::Line { point: rho(point), normal: turn.signum().into() },
                    Section::Circle { centre, radius } => Section::Circle { centre: rho(centre), radius },
                };
                boundary.patches.push(Surface::revolved(in_space(center, 0.0), up, section));
                boundary.add_rows(&rows);
                rims[0].extend(rows[0].iter().filter(|_| number == 0));
                rims[1].extend(rows[rows.len() - 1].iter().filter(|_| number + 1 == profile.len()));
                columns.push(rows);
            }
            for (index, &corner) in corners.iter().enumerate() {
                let OutlineArc::Corner { center, normal, turn, rounding } = corner else { continue };
                let outward = normal * Point::cis(turn);
                let at = |point: Point| in_space(center + outward * (point.re + rounding * turn.signum()), point.im);
                let [normal, along] = [outward, outward * Point::I].map(|it| placement.turn_out(at_depth(it, 0.0)));
                boundary.patches.push(match run.section {
                    Section::Line { point, .. } => Surface::through(at(point), normal),
                    Section::Circle { centre, radius } => Surface::cylinder(at(centre), along, radius),
                });
                let pairs = columns[index].iter().zip(&columns[(index + 1) % columns.len()]);
                boundary.add_rows(&pairs.map(|(from, to)| vec![from[from.len() - 1], to[0]]).collect::<Vec<_>>());
            }
        }
        for (mut rim, sign) in rims.into_iter().zip([-1.0, 1.0]) {
            rim.dedup();
            rim.pop_if({
                let first = rim[0];
                move |last| *last == first
            });
            let own = |&vertex: &usize| in_plane(placement.point_in(boundary.vertices.points[vertex]));
            let triangles = ears(&rim.iter().map(own).collect::<Vec<_>>());
            boundary.patches.push(Surface::through(in_space(Point::ZERO, sign * (half + offset)), up * sign));
            for [a, b, c] in triangles.into_iter().map(|corners| corners.map(|corner| rim[corner])) {
                boundary.add_polygon(&if sign > 0.0 { [a, b, c] } else { [c, b, a] });
            }
        }
        Ok(boundary)
    }
}
