//! Curved triangles that tile the plane and follow the outlines of a pattern.
//!
//! The points and their copies in the neighbouring cells get a constrained Delaunay triangulation, so the mesh has no
//! border that an inclusion must avoid. Points are added until every triangle is small enough and in shape.

use super::delaunay::Delaunay;
use super::locate::invert;
use super::map::{CellMap, CurvedEdge, Mapped};
use crate::limit::Limit;
use oseen_geometry::curve::{Curve, CurveArc};
use oseen_geometry::lattice::{Lattice, Shift};
use oseen_geometry::planar::{Point, cross};
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Error, Result};
use std::collections::{BTreeMap, HashMap};

const VERTICES: Limit = Limit { things: "vertices in its cross section", most: 1500.0 };
const MOST_ROUNDS: usize = 60;
/// Cells on each side of the first whose points are triangulated too.
const COPIES: i32 = 2;
/// Of the shortest lattice vector. With shorter sides, the copies of a triangle cannot be divided in different ways.
const LONGEST_SIDE: f64 = 0.65;
/// The cosine of the widest angle that is let be, and the rounds in which wider ones are mended.
const WIDEST: f64 = -0.8;
const SHAPING_ROUNDS: usize = 14;
/// The corners at the ends of each side of a triangle.
const SIDES: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

/// A point and all its copies have one number. The shift says which copy is meant.
///
/// Moving two vertices by one lattice vector keeps their order, so all copies of an edge or a face point the same way.
pub type Vertex = (usize, Shift);

/// The vertex that lies a lattice vector back.
fn moved_back((number, [m, n]): Vertex, by: Shift) -> Vertex {
    (number, [m - by[0], n - by[1]])
}

/// What all copies of an edge, a face or a cell with these ascending vertices have in common.
pub fn key(vertices: &[Vertex]) -> Vec<Vertex> {
    vertices.iter().map(|&vertex| moved_back(vertex, vertices[0].1)).collect()
}

#[derive(Clone)]
pub struct Triangle {
    /// Ascending, and so in either sense.
    pub vertices: [Vertex; 3],
    map: CellMap,
}

impl Triangle {
    pub fn map(&self) -> &CellMap {
        &self.map
    }

    /// The point with these barycentric coordinates.
    pub fn at(&self, [_, x, y]: [f64; 3]) -> Point {
        self.map.at(Point::new(x, y)).position
    }

    /// The same with the derivatives toward the second and the third corner.
    pub fn mapped(&self, [_, x, y]: [f64; 3]) -> Mapped {
        self.map.at(Point::new(x, y))
    }

    /// The barycentric coordinates of a point that it holds.
    pub fn locate(&self, point: Point) -> Option<[f64; 3]> {
        invert(&self.map, point).map(|place| [1.0 - place.re - place.im, place.re, place.im])
    }

    pub fn centre(&self) -> Point {
        self.at([1.0 / 3.0; 3])
    }

    /// Its copy that lies a lattice vector back.
    pub fn moved_back(mut self, lattice: Lattice, by: Shift) -> Self {
        self.vertices = self.vertices.map(|vertex| moved_back(vertex, by));
        self.map.corners.iter_mut().for_each(|corner| *corner -= lattice.vector(by));
        self
    }

    /// Signed, and as if its sides were straight.
    fn area(&self) -> f64 {
        cross(self.map.corners[1] - self.map.corners[0], self.map.corners[2] - self.map.corners[0]) / 2.0
    }

    fn ends(&self, side: usize) -> [Point; 2] {
        SIDES[side].map(|end| self.map.corners[end])
    }

    fn length(&self, side: usize) -> f64 {
        (self.ends(side)[0] - self.ends(side)[1]).norm()
    }

    /// Whether its curved sides leave its map far from folding. At a corner it may close up, as between touching circles.
    fn is_unfolded(&self) -> bool {
        // Each with the least share of a straight triangle's Jacobian.
        let probes =
            [([0.98, 0.01, 0.01], 0.0), ([0.8, 0.19, 0.01], 0.08), ([0.8, 0.01, 0.19], 0.08), ([0.5, 0.49, 0.01], 0.2)];
        let is_open = |(weights, least): ([f64; 3], f64)| {
            let mut points = (0..3).map(|turn| Point::new(weights[turn], weights[(turn + 1) % 3]));
            points.all(|point| self.map.at(point).determinant() / (2.0 * self.area()) > least)
        };
        !self.map.is_curved() || probes.into_iter().all(is_open)
    }
}

/// What the triangles must follow.
#[derive(Default)]
pub struct Outlines {
    curves: Vec<Curve>,
    /// They become vertices. Each curve needs its ends among them, or three points if it is closed.
    pub points: Vec<Point>,
}

impl Outlines {
    pub fn add_segment(&mut self, from: Point, to: Point) {
        self.curves.push(Curve::Segment([from, to]));
        self.points.extend([from, to]);
    }

    /// It has a vertex at its centre, at each of `places`, and at the eighths of a turn that are not near one.
    pub fn add_ellipse(&mut self, curve: Curve, places: &[f64]) {
        let is_free = |place: &f64| places.iter().all(|other| (place - other - (place - other).round()).abs() > 0.05);
        let eighths = (0..8).map(|index| f64::from(index) / 8.0).filter(is_free);
        self.points.extend(eighths.chain(places.iter().copied()).map(|place| curve.at(place)));
        self.points.push(curve.bounds().0);
        self.curves.push(curve);
    }
}

/// The part of a curve between two vertices that follow one another on it.
#[derive(Clone, Copy)]
struct Constraint {
    arc: CurveArc,
    ends: [Vertex; 2],
}

struct Mesher {
    lattice: Lattice,
    mirrors: usize,
    /// The copy of each that is nearest the origin.
    points: Vec<Point>,
    constraints: Vec<Constraint>,
    /// The place in that list of each, by the [`key`] of its ends.
    numbers: HashMap<Vec<Vertex>, usize>,
}

/// A constraint to split at a share of its length, or a free point with the distance that it keeps from others.
enum Addition {
    Split(usize, f64),
    Free(Point, f64),
}

pub fn tangled() -> Error {
    let message = "The cell could not be meshed, because outlines of inclusions come very near one another without \
                   meeting, or meet at a glancing angle. Move them a little apart, or make them coincide.";
    invalid(message)
}

impl Mesher {
    fn position(&self, (number, shift): Vertex) -> Point {
        self.points[number] + self.lattice.vector(shift)
    }

    fn vertex_at(&mut self, point: Point) -> Vertex {
        let known = self.points.iter().enumerate().find_map(|(i, &it)| Some((i, self.lattice.shift_at(point - it)?)));
        known.unwrap_or_else(|| {
            let shift = self.lattice.cell_of(point);
            self.points.push(point - self.lattice.vector(shift));
            (self.points.len() - 1, shift)
        })
    }

    fn add_constraint(&mut self, arc: CurveArc) {
        let ends = [0.0, 1.0].map(|share| self.vertex_at(arc.at(share)));
        let constraint = if ends[0] < ends[1] {
            Constraint { arc, ends }
        } else {
            Constraint { arc: arc.reversed(), ends: [ends[1], ends[0]] }
        };
        if (arc.at(0.0) - arc.at(1.0)).norm() > LONGEST_SIDE * self.lattice.shortest() {
            return arc.split(0.5).into_iter().for_each(|half| self.add_constraint(half));
        }
        let is_same = |other: &Constraint| {
            key(&other.ends) == key(&constraint.ends)
                && (other.arc.bulge(0.5) - arc.bulge(0.5)).norm() <= self.lattice.margin()
        };
        if ends[0] != ends[1] && !self.constraints.iter().any(is_same) {
            self.constraints.push(constraint);
        }
    }

    /// Cuts the curves at the points and where they cross.
    fn trace(&mut self, outlines: &Outlines) {
        let (lattice, margin) = (self.lattice, self.lattice.margin());
        let mut points = outlines.points.clone();
        for (index, curve) in outlines.curves.iter().enumerate() {
            for other in &outlines.curves[..=index] {
                let ((centre, radius), (from, reach)) = (curve.bounds(), other.bounds());
                let copies =
                    lattice.shifts_near(centre - from, radius + reach).map(|it| other.moved(lattice.vector(it)));
                points.extend(copies.flat_map(|copy| curve.crossings(&copy, margin)));
            }
        }
        for point in points {
            self.vertex_at(point);
        }
        let points = self.points.clone();
        for &curve in &outlines.curves {
            let (centre, radius) = curve.bounds();
            let copies = |&point: &Point| {
                lattice.shifts_near(centre - point, radius + margin).map(move |it| point + lattice.vector(it))
            };
            let mut places: Vec<f64> =
                points.iter().flat_map(copies).filter_map(|it| curve.place_of(it, margin)).collect();
            places.stable_sort_by(f64::total_cmp);
            places.extend(places.first().filter(|_| curve.is_closed()).map(|first| first + 1.0));
            places.windows(2).for_each(|pair| self.add_constraint(CurveArc { curve, span: [pair[0], pair[1]] }));
        }
    }

    /// One copy of each triangle that is to be meshed, or else the constraints whose chords are in the way of others.
    fn triangulate(&self) -> Result<std::result::Result<Vec<[Vertex; 3]>, Vec<usize>>> {
        let shifts: Vec<Shift> = (-COPIES..=COPIES).flat_map(|m| (-COPIES..=COPIES).map(move |n| [m, n])).collect();
        let count = self.points.len();
        let vertices: Vec<Vertex> = shifts.iter().flat_map(|&shift| (0..count).map(move |i| (i, shift))).collect();
        let numbers: HashMap<Vertex, usize> = vertices.iter().copied().zip(0..).collect();
        // All copies of a point are nudged alike, so that four on a circle are divided alike in every cell.
        let nudge = |number: usize| Point::cis(2.4 * (number * number) as f64 + 1.0) * 0.1 * self.lattice.margin();
        let points = vertices.iter().map(|&vertex| self.position(vertex) + nudge(vertex.0));
        let mut delaunay = Delaunay::of(points).ok_or_else(tangled)?;
        // The straightest go first.
        let mut blocked: Vec<usize> = (0..self.constraints.len()).collect();
        blocked
            .stable_sort_by(|&a, &b| self.constraints[a].arc.sagitta().total_cmp(&self.constraints[b].arc.sagitta()));
        blocked.retain(|&constraint| {
            let ends = key(&self.constraints[constraint].ends);
            let number = |end: usize, [m, n]: Shift| numbers.get(&moved_back(ends[end], [-m, -n])).copied();
            let copies = shifts.iter().filter_map(|&shift| Some([number(0, shift)?, number(1, shift)?]));
            copies.filter(|&edge| delaunay.constrain(edge) == 0).count() > 0
        });
        let sorted = delaunay.triangles().map(|corners| {
            let mut corners = corners.map(|corner| vertices[corner]);
            corners.sort_unstable();
            corners
        });
        Ok(if blocked.is_empty() {
            Ok(sorted.filter(|corners| corners[0].1 == [0, 0]).collect())
        } else {
            Err(blocked)
        })
    }

    /// The constraint on a side of a triangle, if it has one.
    fn constraint_on(&self, vertices: [Vertex; 3], side: usize) -> Option<usize> {
        self.numbers.get(&key(&SIDES[side].map(|end| vertices[end]))).copied()
    }

    /// The arc of a side, if that is curved.
    fn arc_on(&self, vertices: [Vertex; 3], side: usize) -> Option<CurveArc> {
        Some(self.constraints[self.constraint_on(vertices, side)?].arc).filter(|arc| arc.curve.is_closed())
    }

    /// The copy of a triangle that lies in the first cell, unless a mirror image stands for it.
    fn triangle(&self, vertices: [Vertex; 3]) -> Option<Triangle> {
        let centre = self.lattice.coordinates(vertices.iter().map(|&vertex| self.position(vertex) / 3.0).sum());
        let shift = centre.map(|value| value.round() as i32);
        let is_kept = |axis: usize| self.mirrors >> axis & 1 == 0 || centre[axis] > f64::from(shift[axis]);
        let vertices = vertices.map(|vertex| moved_back(vertex, shift));
        let edge = |side: usize| self.arc_on(vertices, side).and_then(|arc| CurvedEdge::fit(|share| arc.at(share)));
        (is_kept(0) && is_kept(1)).then(|| {
            let edges = vec![edge(0), edge(2), edge(1).map(CurvedEdge::reversed)];
            Triangle { vertices, map: CellMap { corners: vertices.map(|it| self.position(it)).into(), edges } }
        })
    }

    /// The side of a triangle that must be cut, and the share of its length at which.
    fn side_to_cut(&self, triangle: &Triangle, size: &impl Fn(Point) -> f64, is_shaping: bool) -> Option<(usize, f64)> {
        let most =
            |measure: &dyn Fn(usize) -> f64| (0..3).max_by(|&a, &b| measure(a).total_cmp(&measure(b))).unwrap_or(0);
        let longest = most(&|side| triangle.length(side));
        let ([from, to], apex) = (triangle.ends(longest), triangle.map.corners[2 - longest]);
        let allowed =
            [from, to, triangle.centre()].map(size).into_iter().fold(LONGEST_SIDE * self.lattice.shortest(), f64::min);
        let angle = (from - apex) / (to - apex);
        if triangle.length(longest) > allowed * (1.0 + 1e-6) {
            Some((longest, 0.5))
        } else if !triangle.is_unfolded() {
            Some((most(&|side| self.arc_on(triangle.vertices, side).map_or(0.0, |arc| arc.sagitta())), 0.5))
        } else {
            (is_shaping && angle.re < WIDEST * angle.norm()).then(|| (longest, ((apex - from) / (to - from)).re))
        }
    }

    fn add(&mut self, additions: Vec<Addition>) {
        let (mut splits, first) = (BTreeMap::new(), self.points.len());
        for addition in additions {
            match addition {
                Addition::Split(constraint, share) => drop(splits.entry(constraint).or_insert(share)),
                Addition::Free(point, room) => {
                    let crowds = |&other: &Point| self.lattice.shifts_near(point - other, room).next().is_some();
                    if !self.points[first..].iter().any(crowds) {
                        self.vertex_at(point);
                    }
                }
            }
        }
        for (constraint, share) in splits.into_iter().rev() {
            self.constraints.remove(constraint).arc.split(share).into_iter().for_each(|arc| self.add_constraint(arc));
        }
    }
}

/// The triangles of one cell of a lattice. `size` is the longest side that is allowed at a point.
///
/// The bits of `mirrors` are the axes along which only the positive half is meshed. The outlines must hold its borders.
pub fn triangulate(
    lattice: Lattice,
    mirrors: usize,
    outlines: &Outlines,
    size: impl Fn(Point) -> f64,
) -> Result<Vec<Triangle>> {
    let mut mesher = Mesher { lattice, mirrors, points: Vec::new(), constraints: Vec::new(), numbers: HashMap::new() };
    mesher.trace(outlines);
    for round in 0..MOST_ROUNDS {
        VERTICES.check(mesher.points.len() as f64)?;
        let corners = match mesher.triangulate()? {
            Ok(corners) => corners,
            Err(blocked) => {
                mesher.add(blocked.into_iter().map(|constraint| Addition::Split(constraint, 0.5)).collect());
                continue;
            }
        };
        mesher.numbers =
            mesher.constraints.iter().enumerate().map(|(i, constraint)| (key(&constraint.ends), i)).collect();
        let triangles: Vec<Triangle> = corners.into_iter().filter_map(|it| mesher.triangle(it)).collect();
        let addition = |triangle: &Triangle| {
            let (side, share) = mesher.side_to_cut(triangle, &size, round < SHAPING_ROUNDS)?;
            let [from, to] = triangle.ends(side);
            let free = Addition::Free(from + (to - from) * share, 0.5 * share.min(1.0 - share) * (to - from).norm());
            let constraint = mesher.constraint_on(triangle.vertices, side);
            Some(constraint.map_or(free, |constraint| Addition::Split(constraint, share)))
        };
        let additions: Vec<Addition> = triangles.iter().filter_map(addition).collect();
        if additions.is_empty() {
            let area: f64 = triangles.iter().map(|triangle| triangle.area().abs()).sum();
            return if (area * f64::from(1 << mirrors.count_ones()) / lattice.area() - 1.0).abs() < 1e-5 {
                Ok(triangles)
            } else {
                Err(tangled())
            };
        }
        mesher.add(additions);
    }
    Err(tangled())
}
