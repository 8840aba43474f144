//! The figures in the plane: the boundary of a core, and the curves parallel to it that bound its coatings.

use crate::planar::{Point, bounds, cross, dot, length, segment_distance, unit};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use serde::Deserialize;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// Lengths below this share of a shape's size are round-off.
const NEGLIGIBLE: f64 = 1e-9;

/// The core of a particle, in its own frame.
#[oseen_numerics::wire("Outline")]
#[derive(Clone, PartialEq, Deserialize)]
#[serde(tag = "shape", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Shape {
    Ellipse { semi_axes: [f64; 2] },
    Polygon { vertices: Vec<Point>, rounding: f64 },
}

/// A smooth part of an outline. Outlines run counterclockwise.
#[derive(Clone, Copy)]
pub enum OutlineArc {
    Ellipse([f64; 2]),
    /// A side between two vertices, at which the outline turns left by `turns`.
    Side {
        ends: [Point; 2],
        turns: [f64; 2],
        rounding: f64,
    },
    /// The arc at a vertex. It has no length if the vertex is sharp. `normal` is the outward one where it starts.
    Corner {
        center: Point,
        normal: Point,
        turn: f64,
        rounding: f64,
    },
}

/// How much of a side a vertex takes away. At a concave one the parallel sides meet in a mitre.
fn trim(turn: f64, rounding: f64, offset: f64) -> f64 {
    (turn / 2.0).tan().abs() * if turn > 0.0 { rounding } else { rounding.max(offset) }
}

impl OutlineArc {
    /// The point at `s` between 0 and 1 on the parallel curve that lies `offset` outside the core.
    pub fn at(self, s: f64, offset: f64) -> Point {
        match self {
            Self::Ellipse([a, b]) => {
                let (sine, cosine) = (TAU * s).sin_cos();
                Point::new(a * cosine, b * sine) + offset * unit(Point::new(b * cosine, a * sine))
            }
            Self::Side { ends: [from, to], turns, rounding } => {
                let along = unit(to - from);
                let [first, last] = turns.map(|turn| along * trim(turn, rounding, offset));
                (from + first) * (1.0 - s) + (to - last) * s - Point::I * along * offset
            }
            Self::Corner { center, normal, turn, rounding } if turn < 0.0 && offset >= rounding => {
                center + normal * Point::cis(turn / 2.0) * ((offset - rounding) / (turn / 2.0).cos())
            }
            Self::Corner { center, normal, turn, rounding } => {
                center + normal * Point::cis(turn * s) * (offset + rounding * turn.signum())
            }
        }
    }

    /// The angle through which the normal turns between two parameters.
    pub fn turning(self, [from, to]: [f64; 2]) -> f64 {
        match self {
            Self::Ellipse([a, b]) => {
                let lead = |s: f64| (Point::new(b * (TAU * s).cos(), a * (TAU * s).sin()) * Point::cis(-TAU * s)).arg();
                TAU * (to - from) + lead(to) - lead(from)
            }
            Self::Side { .. } => 0.0,
            Self::Corner { turn, .. } => turn.abs() * (to - from),
        }
    }

    /// Whether the arc is a single point at that offset.
    pub fn is_point(self, offset: f64) -> bool {
        matches!(self, Self::Corner { turn, rounding, .. } if rounding + offset * turn.signum() <= 0.0)
    }

    /// A bound on the length per unit of the parameter.
    pub fn speed(self, offset: f64) -> f64 {
        match self {
            Self::Ellipse([a, b]) => TAU * (a.max(b) + offset * a.max(b) / a.min(b)),
            Self::Side { .. } => length(self.at(1.0, offset) - self.at(0.0, offset)),
            Self::Corner { turn, rounding, .. } => turn.abs() * (rounding + offset * turn.signum()).max(0.0),
        }
    }

    /// The signed distance from the core, if a perpendicular from `point` meets this arc.
    fn perpendicular(self, point: Point) -> Option<f64> {
        match self {
            Self::Ellipse([a, b]) if a == b => Some(length(point) - a),
            Self::Ellipse([a, b]) => {
                // The squared distance has one minimum in the point's own quadrant.
                let (x, y) = (point.re.abs(), point.im.abs());
                let (mut low, mut high) = (0.0, FRAC_PI_2);
                for _ in 0..40 {
                    let middle: f64 = (low + high) / 2.0;
                    let (sine, cosine) = middle.sin_cos();
                    let falls = (a * a - b * b) * sine * cosine - x * a * sine + y * b * cosine > 0.0;
                    (low, high) = if falls { (middle, high) } else { (low, middle) };
                }
                let (sine, cosine) = low.sin_cos();
                Some(dot(Point::new(x - a * cosine, y - b * sine), unit(Point::new(b * cosine, a * sine))))
            }
            Self::Side { ends, .. } => {
                let (from, along) = (self.at(0.0, 0.0), unit(ends[1] - ends[0]));
                let slack = 4.0 * NEGLIGIBLE * (length(point - from) + length(ends[1] - ends[0]));
                (-slack..=self.speed(0.0) + slack)
                    .contains(&dot(point - from, along))
                    .then(|| cross(point - from, along))
            }
            Self::Corner { center, normal, turn, rounding } => {
                let angle = ((point - center) * turn.signum() * (normal * Point::cis(turn / 2.0)).conj()).arg();
                (angle.abs() <= turn.abs() / 2.0 + NEGLIGIBLE)
                    .then(|| (length(point - center) - rounding) * turn.signum())
            }
        }
    }
}

pub struct Outline {
    pub arcs: Vec<OutlineArc>,
    /// Where the origin of the arcs lies in the particle's own frame.
    pub middle: Point,
    /// Of a circle about that origin which holds the core.
    pub radius: f64,
}

/// The first two segments of a closed chain that meet although they are no neighbours, by their first points.
fn first_crossing(points: &[Point], slack: f64) -> Option<[usize; 2]> {
    let count = points.len();
    let segment = |i: usize| [points[i], points[(i + 1) % count]];
    let straddles = |[a, b]: [Point; 2], [c, d]: [Point; 2]| {
        let [first, second] = [c, d].map(|end| cross(b - a, end - a));
        first * second < 0.0 && first.abs().min(second.abs()) > slack * length(b - a)
    };
    let touches = |one: [Point; 2], other: [Point; 2]| other.iter().any(|&end| segment_distance(end, one) <= slack);
    let pairs = (0..count).flat_map(|i| (i + 2..count - usize::from(i == 0)).map(move |j| [i, j]));
    pairs.into_iter().find(|&[i, j]| {
        let (one, other) = (segment(i), segment(j));
        (straddles(one, other) && straddles(other, one)) || touches(one, other) || touches(other, one)
    })
}

/// The angle by which a polygon turns left at a vertex.
pub fn turn_at(vertices: &[Point], index: usize) -> f64 {
    let [before, here, after] = [vertices.len() - 1, 0, 1].map(|step| vertices[(index + step) % vertices.len()]);
    ((after - here) * (here - before).conj()).arg()
}

/// Refuses a polygon that is not simple. Messages call it `key` of the particle at `path`.
pub fn check_polygon(vertices: &[Point], slack: f64, path: &str, key: &str) -> Result<()> {
    let count = vertices.len();
    if let Some(i) = (0..count).find(|&i| length(vertices[(i + 1) % count] - vertices[i]) <= slack) {
        let next = (i + 1) % count;
        return Err(invalid(format!("{path}.{key}[{i}] and {key}[{next}] are the same point. Remove one.")));
    }
    if let Some(i) = (0..count).find(|&i| turn_at(vertices, i).abs() > PI - 1e-6) {
        return Err(invalid(format!(
            "{path}.{key}[{i}] is the tip of a spike without width: the outline goes back along itself. Move or remove it."
        )));
    }
    first_crossing(vertices, slack).map_or(Ok(()), |[i, j]| {
        Err(invalid(format!(
            "{path} crosses or touches itself: the side from {key}[{i}] to {key}[{}] meets the side from \
             {key}[{j}] to {key}[{}]. List the vertices in their order along the outline.",
            i + 1,
            (j + 1) % count
        )))
    })
}

impl Outline {
    /// `coating` is the thickness of all coatings together. `path` names the particle in messages.
    pub fn new(shape: &Shape, coating: f64, path: &str) -> Result<Self> {
        match *shape {
            Shape::Ellipse { semi_axes: [a, b] } => {
                Ok(Self { arcs: vec![OutlineArc::Ellipse([a, b])], middle: Point::ZERO, radius: a.max(b) })
            }
            Shape::Polygon { ref vertices, rounding } => Self::polygon(vertices, rounding, coating, path),
        }
    }

    fn polygon(given: &[Point], rounding: f64, coating: f64, path: &str) -> Result<Self> {
        let [low, high] = bounds(given.iter().copied());
        let (middle, count) = ((low + high) / 2.0, given.len());
        let mut vertices: Vec<Point> = given.iter().map(|vertex| vertex - middle).collect();
        let radius = vertices.iter().map(|&vertex| length(vertex)).fold(0.0, f64::max);
        let slack = NEGLIGIBLE * radius;
        check_polygon(&vertices, slack, path, "vertices")?;
        let is_clockwise = (0..count).map(|i| turn_at(&vertices, i)).sum::<f64>() < 0.0;
        if is_clockwise {
            vertices.reverse();
        }
        let mut arcs = Vec::new();
        for (i, next) in (0..count).map(|i| (i, (i + 1) % count)) {
            let (ends, turns) = ([vertices[i], vertices[next]], [i, next].map(|i| turn_at(&vertices, i)));
            let span = length(ends[1] - ends[0]);
            let left = |offset: f64| span - trim(turns[0], rounding, offset) - trim(turns[1], rounding, offset);
            let [first, second] = [i, next].map(|i| if is_clockwise { count - 1 - i } else { i });
            if left(0.0) < -slack {
                let most = span / (trim(turns[0], 1.0, 0.0) + trim(turns[1], 1.0, 0.0));
                return Err(invalid(format!(
                    "{path}.rounding is {rounding}, but the side from vertices[{first}] to vertices[{second}] has room \
                     for at most {most:.4}. Use less."
                )));
            }
            if left(coating) <= slack && left(coating) < left(0.0) {
                return Err(invalid(format!(
                    "{path}.coatings are so thick that they bury the side from vertices[{first}] to vertices[{second}] \
                     in a notch. Use thinner coatings, or draw the layers in a mesh."
                )));
            }
            let side = OutlineArc::Side { ends, turns, rounding };
            if left(0.0) > slack {
                arcs.push(side);
            }
            if turns[1].abs() > NEGLIGIBLE {
                let (normal, turn) = (-Point::I * unit(ends[1] - ends[0]), turns[1]);
                let center = side.at(1.0, 0.0) - normal * rounding * turn.signum();
                arcs.push(OutlineArc::Corner { center, normal, turn, rounding });
            }
        }
        let outline = Self { arcs, middle, radius };
        if rounding > 0.0 && outline.crosses_itself(0.0) {
            return Err(invalid(format!("{path}.rounding makes the outline cross itself. Use less.")));
        }
        if coating > 0.0 && outline.crosses_itself(coating) {
            return Err(invalid(format!(
                "{path}.coatings are so thick that they meet across a notch. Use thinner ones, or draw the layers in a mesh."
            )));
        }
        Ok(outline)
    }

    fn crosses_itself(&self, offset: f64) -> bool {
        first_crossing(&self.polyline(offset, 0.1), 0.0).is_some()
    }

    /// Points along a parallel curve, about `step` radians of the parameter's turning apart.
    fn polyline(&self, offset: f64, step: f64) -> Vec<Point> {
        let points = |arc: &OutlineArc| {
            let (arc, count) = (*arc, (arc.turning([0.0, 1.0]) / step).ceil().max(1.0) as usize);
            (0..count).map(move |i| arc.at(i as f64 / count as f64, offset))
        };
        self.arcs.iter().filter(|arc| !arc.is_point(offset)).flat_map(points).collect()
    }

    /// From the core; negative inside it.
    pub fn distance(&self, point: Point) -> f64 {
        let candidates = self.arcs.iter().filter_map(|arc| arc.perpendicular(point));
        candidates.min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(f64::INFINITY)
    }

    /// How far the core extends along a unit direction.
    pub fn support(&self, direction: Point) -> f64 {
        let reach = |arc: &OutlineArc| match *arc {
            OutlineArc::Ellipse([a, b]) => (a * direction.re).hypot(b * direction.im),
            OutlineArc::Corner { center, normal, turn, rounding }
                if (direction * (normal * Point::cis(turn / 2.0)).conj()).arg().abs() <= turn / 2.0 =>
            {
                dot(center, direction) + rounding
            }
            _ => dot(arc.at(0.0, 0.0), direction),
        };
        self.arcs.iter().map(reach).fold(f64::MIN, f64::max)
    }
}
