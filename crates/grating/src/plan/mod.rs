//! Curved triangles that tile the plane and follow the outlines of a pattern.
//!
//! The points and their copies in the neighbouring cells get a constrained Delaunay triangulation, so the mesh has no
//! border that an inclusion must avoid. Points are added until every triangle is small enough and in shape.

pub mod curve;
pub mod triangle;

use crate::cell::Cell;
use crate::obstacle::check_count;
use curve::{Arc, Curve};
use oseen_geometry::lattice::{Lattice, Shift};
use oseen_geometry::planar::Point;
use oseen_numerics::error::invalid;
use oseen_numerics::{Error, Result};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};
use std::collections::{BTreeMap, HashMap};
use triangle::{SIDES, Triangle, Vertex, key, opposite, shifted};

const MOST_POINTS: f64 = 1500.0;
const MOST_ROUNDS: usize = 60;
/// Cells on each side of the first whose points are triangulated too.
const COPIES: i32 = 2;
/// Of the shortest lattice vector. With shorter sides, the copies of a triangle cannot be divided in different ways.
const LONGEST_SIDE: f64 = 0.65;
/// The cosine of the widest angle that is let be, and the rounds in which wider ones are mended.
const WIDEST: f64 = -0.8;
const SHAPING_ROUNDS: usize = 14;

/// What a plan must follow.
#[derive(Default)]
pub struct Sketch {
    pub curves: Vec<Curve>,
    /// They become vertices. Each curve needs its ends among them, or three points if it is closed.
    pub points: Vec<Point>,
}

/// The part of a curve between two vertices that follow one another on it.
#[derive(Clone, Copy)]
struct CurveEdge {
    arc: Arc,
    ends: [Vertex; 2],
}

struct Plan<'a> {
    cell: &'a Cell<'a>,
    lattice: Lattice,
    /// The copy of each that is nearest the origin.
    points: Vec<Point>,
    pieces: Vec<CurveEdge>,
}

/// A piece to split at a share of its length, or a free point with the distance that it keeps from others.
enum Addition {
    Split(usize, f64),
    Free(Point, f64),
}

pub fn tangled() -> Error {
    let message = "The cell could not be meshed, because outlines of inclusions come very near one another without \
                   meeting, or meet at a glancing angle. Move them a little apart, or make them coincide.";
    invalid(message)
}

impl Plan<'_> {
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

    fn add_piece(&mut self, arc: Arc) {
        let ends = [0.0, 1.0].map(|share| self.vertex_at(arc.at(share)));
        let piece = if ends[0] < ends[1] {
            CurveEdge { arc, ends }
        } else {
            CurveEdge { arc: arc.reversed(), ends: [ends[1], ends[0]] }
        };
        if (arc.at(0.0) - arc.at(1.0)).norm() > LONGEST_SIDE * self.lattice.shortest() {
            return arc.split(0.5).into_iter().for_each(|half| self.add_piece(half));
        }
        let is_same = |other: &CurveEdge| {
            key(&other.ends) == key(&piece.ends)
                && (other.arc.bulge(0.5) - arc.bulge(0.5)).norm() <= self.lattice.margin()
        };
        if ends[0] != ends[1] && !self.pieces.iter().any(is_same) {
            self.pieces.push(piece);
        }
    }

    /// Cuts the curves at the points and where they cross.
    fn trace(&mut self, sketch: &Sketch) {
        let (lattice, margin) = (self.lattice, self.lattice.margin());
        let mut points = sketch.points.clone();
        for (index, curve) in sketch.curves.iter().enumerate() {
            for other in &sketch.curves[..=index] {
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
        for &curve in &sketch.curves {
            let (centre, radius) = curve.bounds();
            let copies = |&point: &Point| {
                lattice.shifts_near(centre - point, radius + margin).map(move |it| point + lattice.vector(it))
            };
            let mut places: Vec<f64> =
                points.iter().flat_map(copies).filter_map(|it| curve.place_of(it, margin)).collect();
            places.sort_by(f64::total_cmp);
            places.extend(places.first().filter(|_| curve.is_closed()).map(|first| first + 1.0));
            places.windows(2).for_each(|pair| self.add_piece(Arc { curve, span: [pair[0], pair[1]] }));
        }
    }

    /// One copy of each triangle that is to be meshed, or else the pieces whose chords are in the way of others.
    fn triangulate(&self) -> Result<std::result::Result<Vec<[Vertex; 3]>, Vec<usize>>> {
        let shifts: Vec<Shift> = (-COPIES..=COPIES).flat_map(|m| (-COPIES..=COPIES).map(move |n| [m, n])).collect();
        let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let (mut handles, mut vertices) = (HashMap::new(), Vec::new());
        for vertex in shifts.iter().flat_map(|&shift| (0..self.points.len()).map(move |number| (number, shift))) {
            // All copies of a point are nudged alike, so that four on a circle are divided alike in every cell.
            let nudge = Point::cis(2.4 * (vertex.0 * vertex.0) as f64 + 1.0) * 0.1 * self.lattice.margin();
            let point = self.position(vertex) + nudge;
            handles.insert(
                vertex,
                mesh.insert(spade::mitigate_underflow(Point2::new(point.re, point.im))).map_err(|_| tangled())?,
            );
            vertices.push(vertex);
        }
        let mut turns: Vec<usize> = (0..self.pieces.len()).collect();
        turns.sort_by(|&a, &b| self.pieces[a].arc.bulge(0.5).norm().total_cmp(&self.pieces[b].arc.bulge(0.5).norm()));
        turns.retain(|&piece| {
            let (ends, mut is_blocked) = (key(&self.pieces[piece].ends), false);
            for &shift in &shifts {
                let [Some(&from), Some(&to)] = [0, 1].map(|end| handles.get(&shifted(ends[end], shift))) else {
                    continue;
                };
                is_blocked |= !(mesh.can_add_constraint(from, to) && mesh.add_constraint(from, to));
            }
            is_blocked
        });
        if mesh.num_vertices() != vertices.len() {
            return Err(tangled());
        }
        let sorted = mesh.inner_faces().map(|face| {
            let mut corners = face.vertices().map(|corner| vertices[corner.fix().index()]);
            corners.sort_unstable();
            corners
        });
        Ok(if turns.is_empty() { Ok(sorted.filter(|corners| corners[0].1 == [0, 0]).collect()) } else { Err(turns) })
    }

    /// The copy of a triangle that lies in the first cell, unless a mirror image stands for it.
    fn triangle(&self, vertices: [Vertex; 3], pieces: &HashMap<Vec<Vertex>, usize>) -> Option<Triangle> {
        let centre = self.lattice.coordinates(vertices.iter().map(|&vertex| self.position(vertex) / 3.0).sum());
        let shift = centre.map(|value| value.round() as i32);
        let is_kept = |axis: usize| self.cell.mirrors >> axis & 1 == 0 || centre[axis] > f64::from(shift[axis]);
        let arc = |side: [usize; 2]| Some(self.pieces[*pieces.get(&key(&side.map(|end| vertices[end])))?].arc);
        let arcs = SIDES.map(|side| arc(side).filter(|arc| arc.curve.is_closed()));
        let vertices = vertices.map(|vertex| shifted(vertex, opposite(shift)));
        (is_kept(0) && is_kept(1)).then(|| Triangle { vertices, corners: vertices.map(|it| self.position(it)), arcs })
    }

    /// The side of a triangle that must be cut, and the share of its length at which.
    fn fault(&self, triangle: &Triangle, size: &impl Fn(Point) -> f64, is_shaping: bool) -> Option<(usize, f64)> {
        let most =
            |measure: &dyn Fn(usize) -> f64| (0..3).max_by(|&a, &b| measure(a).total_cmp(&measure(b))).unwrap_or(0);
        let longest = most(&|side| triangle.length(side));
        let ([from, to], apex) = (SIDES[longest].map(|end| triangle.corners[end]), triangle.corners[2 - longest]);
        let allowed =
            [from, to, triangle.centre()].map(size).into_iter().fold(LONGEST_SIDE * self.lattice.shortest(), f64::min);
        let angle = (from - apex) / (to - apex);
        if triangle.length(longest) > allowed * (1.0 + 1e-6) {
            Some((longest, 0.5))
        } else if !triangle.is_sound() {
            Some((most(&|side| triangle.arcs[side].map_or(0.0, |arc| arc.bulge(0.5).norm())), 0.5))
        } else {
            (is_shaping && angle.re < WIDEST * angle.norm()).then(|| (longest, ((apex - from) / (to - from)).re))
        }
    }

    fn add(&mut self, additions: Vec<Addition>) {
        let (mut splits, first) = (BTreeMap::new(), self.points.len());
        for addition in additions {
            match addition {
                Addition::Split(piece, share) => drop(splits.entry(piece).or_insert(share)),
                Addition::Free(point, room) => {
                    let crowds = |&other: &Point| self.lattice.shifts_near(point - other, room).next().is_some();
                    if !self.points[first..].iter().any(crowds) {
                        self.vertex_at(point);
                    }
                }
            }
        }
        for (piece, share) in splits.into_iter().rev() {
            self.pieces.remove(piece).arc.split(share).into_iter().for_each(|arc| self.add_piece(arc));
        }
    }
}

/// The triangles of the cell. `size` is the longest side that is allowed at a point.
pub fn triangles(cell: &Cell, sketch: &Sketch, size: impl Fn(Point) -> f64) -> Result<Vec<Triangle>> {
    let mut plan = Plan { cell, lattice: cell.lattice, points: Vec::new(), pieces: Vec::new() };
    plan.trace(sketch);
    for round in 0..MOST_ROUNDS {
        check_count(plan.points.len() as f64, "vertices in its plan", MOST_POINTS)?;
        let corners = match plan.triangulate()? {
            Ok(corners) => corners,
            Err(blocked) => {
                plan.add(blocked.into_iter().map(|piece| Addition::Split(piece, 0.5)).collect());
                continue;
            }
        };
        let pieces: HashMap<_, _> = plan.pieces.iter().enumerate().map(|(i, piece)| (key(&piece.ends), i)).collect();
        let triangles: Vec<Triangle> = corners.into_iter().filter_map(|it| plan.triangle(it, &pieces)).collect();
        let addition = |triangle: &Triangle| {
            let (side, share) = plan.fault(triangle, &size, round < SHAPING_ROUNDS)?;
            let [from, to] = SIDES[side].map(|end| triangle.corners[end]);
            let free = Addition::Free(from + (to - from) * share, 0.5 * share.min(1.0 - share) * (to - from).norm());
            let piece = pieces.get(&key(&SIDES[side].map(|end| triangle.vertices[end])));
            Some(piece.map_or(free, |&piece| Addition::Split(piece, share)))
        };
        let additions: Vec<Addition> = triangles.iter().filter_map(addition).collect();
        if additions.is_empty() {
            let area: f64 = triangles.iter().map(|triangle| triangle.area().abs()).sum();
            return if (area / cell.area() - 1.0).abs() < 1e-5 { Ok(triangles) } else { Err(tangled()) };
        }
        plan.add(additions);
    }
    Err(tangled())
}
