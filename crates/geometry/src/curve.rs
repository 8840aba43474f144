//! Segments and ellipses in the plane: where they cross, and their arcs.

use crate::planar::Point;
use std::f64::consts::TAU;

/// Samples along a curve between which another may cross it once.
const SAMPLES: usize = 256;

/// A place along it goes from 0 to 1.
#[derive(Clone, Copy)]
pub enum Curve {
    Segment([Point; 2]),
    /// Its two axes are at right angles.
    Ellipse {
        centre: Point,
        axes: [Point; 2],
    },
}

impl Curve {
    pub fn at(&self, place: f64) -> Point {
        match *self {
            Self::Segment([from, to]) => from + (to - from) * place,
            Self::Ellipse { centre, axes: [a, b] } => centre + a * (TAU * place).cos() + b * (TAU * place).sin(),
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        match *self {
            Self::Segment(ends) => Self::Segment(ends.map(|end| end + by)),
            Self::Ellipse { centre, axes } => Self::Ellipse { centre: centre + by, axes },
        }
    }

    pub fn is_closed(&self) -> bool {
        matches!(self, Self::Ellipse { .. })
    }

    /// The centre and radius of a circle that holds it.
    pub fn bounds(&self) -> (Point, f64) {
        match *self {
            Self::Segment([from, to]) => ((from + to) / 2.0, (to - from).norm() / 2.0),
            Self::Ellipse { centre, axes: [a, b] } => (centre, a.norm().max(b.norm())),
        }
    }

    /// The place beside a point, and about how far to one side the point lies. A segment counts as endless here.
    pub fn beside(&self, point: Point) -> (f64, f64) {
        match *self {
            Self::Segment([from, to]) => {
                let own = (point - from) / (to - from);
                (own.re, own.im * (to - from).norm())
            }
            Self::Ellipse { centre, axes: [a, b] } => {
                let own = Point::new(((point - centre) / a).re, ((point - centre) / b).re);
                ((own.arg() / TAU).rem_euclid(1.0), (own.norm() - 1.0) * a.norm().min(b.norm()))
            }
        }
    }

    pub fn place_of(&self, point: Point, margin: f64) -> Option<f64> {
        let place = self.beside(point).0.clamp(0.0, 1.0);
        ((self.at(place) - point).norm() <= margin).then_some(place)
    }

    /// Where it passes from one side of `other` to the other. Touching and running along it do not count.
    pub fn crossings(&self, other: &Self, margin: f64) -> Vec<Point> {
        let side = |place: f64| other.beside(self.at(place)).1;
        let places = (0..SAMPLES + 2).map(|index| (index as f64 - 0.5) / SAMPLES as f64);
        let clear: Vec<f64> = places.filter(|&place| side(place).abs() > margin).collect();
        let root = |pair: &[f64]| {
            let (mut low, mut high) = (pair[0], pair[1]);
            for _ in 0..50 {
                let middle = (low + high) / 2.0;
                if side(middle) * side(pair[0]) > 0.0 { low = middle } else { high = middle }
            }
            self.at(low)
        };
        let roots = clear.windows(2).filter(|pair| side(pair[0]) * side(pair[1]) < 0.0).map(root);
        roots.filter(|&point| [self, other].iter().all(|curve| curve.place_of(point, margin).is_some())).collect()
    }
}

/// The part of a curve between two places.
#[derive(Clone, Copy)]
pub struct CurveArc {
    pub curve: Curve,
    pub span: [f64; 2],
}

impl CurveArc {
    pub fn at(&self, share: f64) -> Point {
        self.curve.at(self.span[0] + (self.span[1] - self.span[0]) * share)
    }

    /// From its chord to itself.
    pub fn bulge(&self, share: f64) -> Point {
        self.at(share) - self.at(0.0) * (1.0 - share) - self.at(1.0) * share
    }

    /// The distance of its middle from that of its chord.
    pub fn sagitta(&self) -> f64 {
        self.bulge(0.5).norm()
    }

    pub fn reversed(&self) -> Self {
        Self { span: [self.span[1], self.span[0]], ..*self }
    }

    pub fn split(&self, share: f64) -> [Self; 2] {
        let middle = self.span[0] + (self.span[1] - self.span[0]) * share;
        [[self.span[0], middle], [middle, self.span[1]]].map(|span| Self { span, ..*self })
    }
}
