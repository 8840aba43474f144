//! Smooth surfaces, each by its signed distance. They go on beyond the part of them that bounds a solid.

use crate::smoothed::SmoothedFacets;
use oseen_geometry::planar::{Point, dot, length};
use oseen_geometry::{Placement, Vec3};
use std::sync::Arc;

/// A curve of the half plane `rho + j z`.
#[derive(Clone, Copy)]
pub enum Section {
    Line {
        point: Point,
        normal: Point,
    },
    /// The radius is negative if the normal points to the centre.
    Circle {
        centre: Point,
        radius: f64,
    },
}

impl Section {
    /// The signed distance of a point, and the normal there.
    pub fn distance(self, to: Point) -> (f64, Point) {
        match self {
            Self::Line { point, normal } => (dot(to - point, normal), normal),
            Self::Circle { centre, radius } => {
                let span = length(to - centre).max(f64::MIN_POSITIVE) * radius.signum();
                (span - radius, (to - centre) / span)
            }
        }
    }
}

/// Its normal points out of the solid.
#[derive(Clone)]
pub enum Surface {
    /// The points with `normal . x = offset`.
    Plane {
        normal: Vec3,
        offset: f64,
    },
    /// A cylinder, a cone, a sphere or a torus.
    Revolved {
        origin: Vec3,
        axis: Vec3,
        section: Section,
    },
    /// The surface that lies `offset` outside an ellipsoid.
    Ellipsoid {
        placement: Placement,
        semi_axes: [f64; 3],
        offset: f64,
    },
    Smoothed(Arc<SmoothedFacets>),
}

/// A point as `rho + j z` about an axis, and the direction of rho. On the axis that is zero.
pub fn about_axis(origin: Vec3, axis: Vec3, point: Vec3) -> (Point, Vec3) {
    let height = (point - origin).dot(axis);
    let across = point - origin - axis * height;
    let rho = across.length();
    (Point::new(rho, height), if rho > 1e-12 { across * rho.recip() } else { Vec3::default() })
}

/// The nearest point is `a^2 x / (a^2 + t)`, for the t that puts it on the ellipsoid. Newton's method finds that.
fn from_ellipsoid(semi_axes: [f64; 3], point: Vec3) -> (f64, Vec3) {
    let squares = semi_axes.map(|it| it * it);
    let (pole, mut t) = (-squares.into_iter().fold(f64::MAX, f64::min), 0.0);
    for _ in 0..60 {
        let terms = [0, 1, 2].map(|axis| squares[axis] * (point[axis] / (squares[axis] + t)).powi(2));
        let slope: f64 = (0..3).map(|axis| -2.0 * terms[axis] / (squares[axis] + t)).sum();
        let step = (1.0 - terms.iter().sum::<f64>()) / slope.min(-f64::MIN_POSITIVE);
        t = f64::max(t + step, (t + pole) / 2.0);
        if step.abs() <= -1e-14 * pole {
            break;
        }
    }
    let gradient = Vec3([0, 1, 2].map(|axis| point[axis] / (squares[axis] + t)));
    (t * gradient.length(), gradient.unit())
}

impl Surface {
    pub fn through(point: Vec3, normal: Vec3) -> Self {
        Self::Plane { normal, offset: normal.dot(point) }
    }

    /// A section that is turned about an axis. A line across the axis gives a plane.
    pub fn revolved(origin: Vec3, axis: Vec3, section: Section) -> Self {
        match section {
            Section::Line { point, normal } if normal.re.abs() < 1e-12 => {
                Self::through(origin + axis * point.im, axis * normal.im.signum())
            }
            _ => Self::Revolved { origin, axis, section },
        }
    }

    /// The points at some distance from a line.
    pub fn cylinder(origin: Vec3, axis: Vec3, radius: f64) -> Self {
        Self::Revolved { origin, axis, section: Section::Line { point: radius.into(), normal: Point::ONE } }
    }

    pub fn sphere(origin: Vec3, radius: f64) -> Self {
        Self::Revolved { origin, axis: Placement::AXES[2], section: Section::Circle { centre: Point::ZERO, radius } }
    }

    pub fn is_flat(&self) -> bool {
        matches!(self, Self::Plane { .. })
    }

    /// For a ring, two points as `rho + j z` with their directions from its axis. A sphere, and a point near the axis, have none.
    fn on_ring(&self, ends: [Vec3; 2]) -> Option<[(Point, Vec3); 2]> {
        let Self::Revolved { origin, axis, section } = *self else { return None };
        let [first, second] = ends.map(|end| about_axis(origin, axis, end));
        let is_sphere = matches!(section, Section::Circle { centre, .. } if centre.re < 1e-9);
        (!is_sphere && first.0.re.min(second.0.re) > 0.2 * first.0.re.max(second.0.re)).then_some([first, second])
    }

    /// The angle about a ring's axis between two points. Near the ring's top its normals do not show it.
    pub fn azimuth_between(&self, ends: [Vec3; 2]) -> f64 {
        self.on_ring(ends).map_or(0.0, |[first, second]| first.1.dot(second.1).clamp(-1.0, 1.0).acos())
    }

    /// The point halfway in azimuth and in the meridian plane of a ring. A chord may dip across the next parallel, and its
    /// middle would then be projected beyond the patch.
    pub fn halfway(&self, ends: [Vec3; 2]) -> Option<Vec3> {
        let (&Self::Revolved { origin, axis, .. }, [first, second]) = (self, self.on_ring(ends)?) else { return None };
        let middle = (first.0 + second.0) / 2.0;
        (first.1.dot(second.1) > -0.5).then(|| origin + axis * middle.im + (first.1 + second.1).unit() * middle.re)
    }

    /// The signed distance of a point near it, and the normal there.
    pub fn distance(&self, point: Vec3) -> (f64, Vec3) {
        match *self {
            Self::Plane { normal, offset } => (normal.dot(point) - offset, normal),
            Self::Revolved { origin, axis, section } => {
                let (own, outward) = about_axis(origin, axis, point);
                let (distance, normal) = section.distance(own);
                (distance, outward * normal.re + axis * normal.im)
            }
            Self::Ellipsoid { ref placement, semi_axes, offset } => {
                let (distance, normal) = from_ellipsoid(semi_axes, placement.point_in(point));
                (distance - offset, placement.turn_out(normal))
            }
            Self::Smoothed(ref facets) => facets.distance(point),
        }
    }
}

/// The point near `start` that lies on all of some surfaces, by Gauss and Newton. A surface that is tangent to those before
/// it adds no condition. `None` if there is no such point within `reach`.
pub fn common_point<'a>(surfaces: impl Iterator<Item = &'a Surface> + Clone, start: Vec3, reach: f64) -> Option<Vec3> {
    /// The sine of the least angle at which two surfaces still cross.
    const TANGENT: f64 = 0.02;
    let mut point = start;
    for _ in 0..20 {
        let (mut step, mut normals, mut count) = (Vec3::default(), [Vec3::default(); 3], 0);
        for (distance, normal) in surfaces.clone().map(|surface| surface.distance(point)) {
            let rest = normals[..count].iter().fold(normal, |rest, &earlier| rest - earlier * earlier.dot(rest));
            if count < 3 && rest.length() > TANGENT {
                step = step - rest * ((distance + normal.dot(step)) / rest.dot(rest));
                (normals[count], count) = (rest.unit(), count + 1);
            }
        }
        point = point + step;
        if step.length() <= 1e-9 * reach {
            break;
        }
    }
    ((point - start).length() <= reach).then_some(point)
}
