//! The velocity v with which a variation moves the cross section, at every depth alike.
//!
//! It is given on the walls, and is 0 at every other vertex of the ungraded mesh. So it is smooth across the small cells at
//! a wall, and most cells stay where they are.

use super::wedge::Wedge;
use crate::cell::Cell;
use oseen_geometry::curve::Curve;
use oseen_geometry::mirrors::{axes, reflected};
use oseen_geometry::planar::{Point, at_depth, dot, in_plane, length, unit};
use oseen_mesh::planar::periodic::Triangle;
use oseen_mesh::planar::{CellMap, Mapped};
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use oseen_stack::problem::Variation;
use std::collections::BTreeMap;

/// A vertex that misses a wall's normal velocity by this share of the largest cannot stay on all its walls.
const MISFIT: f64 = 2e-3;
/// Where no wall holds a vertex, it goes along with the walls. This is the weight of that beside a wall's normal.
const DRAG: f64 = 1e-8;

/// v at a point, and its derivatives by x and by y.
pub type Velocity = [Point; 3];

/// The outline of a body, before and after a variation.
#[derive(Clone, Copy)]
struct Wall {
    curves: [Curve; 2],
    step: f64,
    layer: usize,
}

impl Wall {
    fn velocity(&self, place: f64) -> Point {
        (self.curves[1].at(place) - self.curves[0].at(place)) / self.step
    }

    fn normal(&self, place: f64) -> Point {
        Point::I * unit(self.curves[0].at(place + 1e-4) - self.curves[0].at(place - 1e-4))
    }
}

/// The walls of all bodies of a cell.
pub struct Walls<'a> {
    cell: &'a Cell<'a>,
    variation: &'a Variation,
    all: Vec<Wall>,
    /// The largest speed, and the round-off in it.
    speed: f64,
    round_off: f64,
}

impl<'a> Walls<'a> {
    /// `None` if the variation gives a body other edges or a slope, or moves it off the wall of a body in another layer.
    pub fn new(cell: &'a Cell, variation: &'a Variation) -> Option<Self> {
        let ([before, after], mut all) = ([cell.problem, &variation.problem].map(|it| it.bodies()), Vec::new());
        let (length_along, step) = (cell.problem.ridge_length().min(1e3 * cell.lattice.shortest()), variation.step);
        for body in &cell.bodies {
            let index = before.iter().position(|it| (it.layer, it.inclusion) == (body.layer, body.inclusion))?;
            let varied = after.get(index).filter(|it| it.is_upright())?;
            let [own, other] =
                [*body, varied.moved(in_plane(body.centre - before[index].centre))].map(|it| it.edges(length_along));
            (own.len() == other.len()).then_some(())?;
            all.extend(own.into_iter().zip(other).map(|(own, other)| Wall {
                curves: [own, other],
                step,
                layer: body.layer,
            }));
        }
        let round_off = 1e-12 * cell.lattice.shortest() / step.abs();
        let speeds = all.iter().flat_map(|wall| [0.0, 0.25, 0.5, 1.0].map(|place| length(wall.velocity(place))));
        let walls = Self { cell, variation, speed: speeds.fold(0.0, f64::max), all, round_off };
        let slides = |wall: &Wall, point: Point| {
            walls.through(point).iter().any(|it| it.0.layer != wall.layer) && walls.at_vertex(point, None).is_err()
        };
        let is_sliding =
            walls.all.iter().any(|wall| [0.0, 0.41, 1.0].iter().any(|&it| slides(wall, wall.curves[0].at(it))));
        (!is_sliding).then_some(walls)
    }

    pub fn is_still(&self) -> bool {
        self.speed <= self.round_off
    }

    /// The walls through a point, as the copies that hold it, each with the place of the point on it.
    fn through(&self, point: Point) -> Vec<(Wall, f64)> {
        let (lattice, mut found) = (self.cell.lattice, Vec::new());
        for wall in &self.all {
            let (centre, radius) = wall.curves[0].bounds();
            let shifts: Vec<_> = match self.cell.is_grating() {
                true => vec![lattice.cell_of(point - centre)],
                false => lattice.shifts_near(point - centre, 1.001 * radius).collect(),
            };
            for by in shifts.into_iter().map(|shift| lattice.vector(shift)) {
                let copy = Wall { curves: wall.curves.map(|it| it.moved(by)), ..*wall };
                found.extend(copy.curves[0].place_of(point, 4.0 * lattice.margin()).map(|place| (copy, place)));
            }
        }
        found
    }

    /// Whether the motion is its own image in a mirror through the origin.
    fn is_kept_by(&self, reflect: impl Fn(Point) -> Point) -> bool {
        let is_kept = |wall: &Wall, place: f64| {
            let (image, normal) = (reflect(wall.curves[0].at(place)), reflect(wall.normal(place)));
            let speed = dot(wall.normal(place), wall.velocity(place));
            let is_alike = |(other, place): &(Wall, f64)| {
                (dot(normal, other.velocity(*place)) - speed).abs() <= 1e-4 * self.speed + self.round_off
            };
            self.through(image).iter().any(is_alike)
        };
        self.all.iter().all(|wall| [0.13, 0.41, 0.83].iter().all(|&it| is_kept(wall, it)))
    }

    /// Whether the motion has the cell's mirror planes.
    pub fn keeps_mirrors(&self) -> bool {
        let mirrors = if self.cell.is_grating() { 0 } else { self.cell.mirrors };
        axes(mirrors).all(|axis| self.is_kept_by(|point| reflected(point, axis)))
    }

    /// Whether the motion and the varied materials have the oblique mirror of a wedge too.
    pub fn keeps_wedge(&self, wedge: &Wedge) -> bool {
        self.variation.problem.has_rotation(wedge.fold) && self.is_kept_by(|point| wedge.reflected(point))
    }

    fn torn(&self, point: Point) -> Error {
        let [x, y] =
            [point.re + self.cell.origin.re, point.im + self.cell.origin.im].map(|it| (it * 1e3).round() / 1e3 + 0.0);
        let place = if self.cell.is_grating() { format!("x = {x}") } else { format!("[{x}, {y}]") };
        invalid(format!(
            "{}, but that number changes the topology: walls that meet at {place} would part or cross. There is no derivative \
             then. Leave it out, or start from a gap or an overlap.",
            self.variation.name
        ))
    }

    /// v at a vertex, by least squares. It stays on its walls and its mirror planes.
    fn at_vertex(&self, point: Point, wedge: Option<Wedge>) -> Result<Point> {
        let walls = self.through(point);
        let drift = walls.iter().map(|(wall, place)| wall.velocity(*place)).sum::<Point>() / walls.len().max(1) as f64;
        let mut held: Vec<_> = walls.iter().map(|(wall, place)| (wall.normal(*place), wall.velocity(*place))).collect();
        let mirrors = if self.cell.is_grating() { 0 } else { self.cell.walls_through(&[at_depth(point, 0.0)]) };
        held.extend(axes(mirrors).map(|axis| ([Point::ONE, Point::I][axis], Point::ZERO)));
        held.extend(wedge.filter(|it| it.is_on_hypotenuse(point)).map(|it| (Point::I * it.hypotenuse(), Point::ZERO)));
        let (mut rows, mut load) = ([Point::ONE * DRAG, Point::I * DRAG], Point::ZERO);
        for &(normal, velocity) in &held {
            rows = [rows[0] + normal * normal.re, rows[1] + normal * normal.im];
            load += normal * dot(normal, velocity - drift);
        }
        let determinant = rows[0].re * rows[1].im - rows[0].im * rows[1].re;
        let solved =
            Point::new(load.re * rows[1].im - load.im * rows[0].im, load.im * rows[0].re - load.re * rows[1].re);
        let found = drift + solved / determinant;
        let holds = |&(normal, velocity): &(Point, Point)| {
            dot(normal, found - velocity).abs() <= MISFIT * self.speed + self.round_off
        };
        if held.iter().all(holds) { Ok(found) } else { Err(self.torn(point)) }
    }

    /// Of a grating: the x of each side of a ridge over two periods, ascending, with its speed.
    pub fn along_grating(&self) -> Result<Vec<(f64, f64)>> {
        let (period, mut all) = (self.cell.lattice.shortest(), Vec::new());
        for x in self.all.iter().map(|wall| wall.curves[0].at(0.5).re) {
            let speed = self.at_vertex(x.into(), None)?.re;
            all.extend([-1.0, 0.0, 1.0].map(|copy| (x.rem_euclid(period) + copy * period, speed)));
        }
        all.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Ok(all)
    }

    /// Of a lattice: v on each triangle that moves, as a map like the triangle's own.
    pub fn on_triangles(&self, triangles: &[Triangle], wedge: Option<Wedge>) -> Result<Vec<Option<CellMap>>> {
        let mut known = BTreeMap::new();
        let of_triangle = |triangle: &Triangle| {
            let mut corners = [Point::ZERO; 3];
            for (corner, (velocity, (number, _))) in corners.iter_mut().zip(triangle.vertices).enumerate() {
                *velocity = match known.get(&number) {
                    Some(&velocity) => velocity,
                    None => *known.entry(number).or_insert(self.at_vertex(triangle.map().corners[corner], wedge)?),
                };
            }
            let mut is_moved = corners.iter().any(|&it| length(it) > self.round_off);
            let bends = [0, 1, 2].map(|side| {
                let at = |share: f64| triangle.map().along(side, share)[0];
                let is_along = |wall: &Wall| {
                    wall.curves[0].is_closed()
                        && wall.curves[0].place_of(at(0.25), 4.0 * self.cell.lattice.margin()).is_some()
                };
                let walls = if triangle.map().is_curved() { self.through(at(0.5)) } else { Vec::new() };
                walls
                    .into_iter()
                    .find(|it| is_along(&it.0))
                    .inspect(|it| is_moved |= length(it.0.velocity(it.1)) > self.round_off)
            });
            let on_side = |side: usize, share: f64| {
                let linear = corners[side] * (1.0 - share) + corners[(side + 1) % 3] * share;
                let Some((wall, _)) = bends[side].filter(|_| 0.0 < share && share < 1.0) else { return linear };
                let place = wall.curves[0].beside(triangle.map().along(side, share)[0]).0;
                linear + wall.normal(place) * dot(wall.normal(place), wall.velocity(place) - linear)
            };
            Ok(is_moved.then(|| CellMap::of_sides(3, on_side)))
        };
        triangles.iter().map(of_triangle).collect()
    }
}

/// From the maps of the place and of the velocity, at one point of the reference cell.
pub fn velocity_of(place: &Mapped, velocity: &Mapped) -> Velocity {
    let ([first, second], [along_first, along_second]) = (place.gradients(), velocity.tangents);
    [
        velocity.position,
        along_first * first.re + along_second * second.re,
        along_first * first.im + along_second * second.im,
    ]
}

/// v at the points of each cell of a cross section. A cell that stays has none.
pub type Motion = Vec<Vec<Velocity>>;

/// Between two sides of a grating's ridges v is linear.
pub fn on_interval(sides: &[(f64, f64)], period: f64, points: &[(Point, f64)]) -> Vec<Velocity> {
    let middle = points[points.len() / 2].0.re;
    let (offset, within) = (middle - middle.rem_euclid(period), middle.rem_euclid(period));
    let [(from, first), (to, last)] = [1, 0].map(|back| sides[sides.partition_point(|side| side.0 < within) - back]);
    let slope = (last - first) / (to - from);
    let at = |point: &(Point, f64)| [first + slope * (point.0.re - offset - from), slope, 0.0].map(Point::from);
    if first == 0.0 && last == 0.0 { Vec::new() } else { points.iter().map(at).collect() }
}
