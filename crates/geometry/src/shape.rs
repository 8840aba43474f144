//! The solids, each about the origin and in its own axes. All are convex.
//!
//! The support function `h(n) = max x . n` over the points x of a solid tells how far it reaches along a unit vector n.
//! A coating or a rounding of thickness t adds t to it, and by Steiner's formula turns a shadow of area A and perimeter
//! P into one of area `A + t P + pi t²`.

use crate::vector::Vec3;
use serde::Deserialize;
use std::f64::consts::PI;

/// The core of a particle, or an inclusion in a layer.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "shape", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Shape {
    Sphere {
        radius: f64,
    },
    Ellipsoid {
        semi_axes: [f64; 3],
    },
    /// A cylinder along z with a hemisphere at each end. The length is from tip to tip.
    Rod {
        radius: f64,
        length: f64,
    },
    /// The sides along x, y and z. Edges and corners are rounded within them, to the radius `rounding`.
    Box {
        size: [f64; 3],
        #[serde(default)]
        rounding: f64,
    },
    /// Along z. Its two rims are rounded within its size.
    Cylinder {
        radius: f64,
        height: f64,
        #[serde(default)]
        rounding: f64,
    },
    /// Its centre is that of its flat face. `dome` is 1 if it points along z, and -1 if against it. Only layers hold it.
    Hemisphere {
        radius: f64,
        dome: f64,
    },
}

/// A sharp box or cylinder. The shape is all that lies within `rounding` of it.
#[derive(Clone, Copy)]
pub struct Skeleton {
    /// Half its extent along each axis, which may be zero.
    pub halves: [f64; 3],
    pub is_cylinder: bool,
    pub rounding: f64,
}

impl Skeleton {
    /// Negative inside.
    fn distance(&self, Vec3([x, y, z]): Vec3) -> f64 {
        let [a, b, c] = self.halves;
        let across = if self.is_cylinder { [x.hypot(y) - a, f64::MIN] } else { [x.abs() - a, y.abs() - b] };
        let beyond = [across[0], across[1], z.abs() - c];
        Vec3(beyond.map(|part| part.max(0.0))).length() + beyond.into_iter().fold(f64::MIN, f64::max).min(0.0)
    }
}

/// By the trapezoidal rule, which converges geometrically on it.
fn ellipse_perimeter(major: f64, minor: f64) -> f64 {
    const STEPS: u32 = 2048;
    let angles = (0..STEPS).map(|step| PI * f64::from(step) / f64::from(STEPS));
    let speeds = angles.map(|angle| (major * angle.sin()).hypot(minor * angle.cos()));
    if minor <= 1e-4 * major { 4.0 * major } else { speeds.sum::<f64>() * 2.0 * PI / f64::from(STEPS) }
}

impl Shape {
    /// As the user spells it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Sphere { .. } => "sphere",
            Self::Ellipsoid { .. } => "ellipsoid",
            Self::Rod { .. } => "rod",
            Self::Box { .. } => "box",
            Self::Cylinder { .. } => "cylinder",

            Self::Hemisphere { .. } => "hemisphere",
        }
    }

    /// The farthest that it gets from its centre along each axis.
    pub fn half_sizes(&self) -> [f64; 3] {
        match *self {
            Self::Sphere { radius } | Self::Hemisphere { radius, .. } => [radius; 3],
            Self::Ellipsoid { semi_axes } => semi_axes,
            Self::Rod { radius, length } => [radius, radius, length / 2.0],
            Self::Box { size, .. } => size.map(|side| side / 2.0),
            Self::Cylinder { radius, height, .. } => [radius, radius, height / 2.0],
        }
    }

    /// The least half size. For a particle it is the radius of the largest sphere inside, about which layers lie.
    pub fn inner_radius(&self) -> f64 {
        self.half_sizes().into_iter().fold(f64::MAX, f64::min)
    }

    /// Of the sphere about its centre that holds a particle.
    pub fn outer_radius(&self) -> f64 {
        match self.skeleton() {
            Some(inner) if inner.is_cylinder => inner.rounding + inner.halves[0].hypot(inner.halves[2]),
            Some(inner) => inner.rounding + Vec3(inner.halves).length(),
            None => self.half_sizes().into_iter().fold(0.0, f64::max),
        }
    }

    /// Those of a sphere or an ellipsoid.
    pub fn semi_axes(&self) -> Option<[f64; 3]> {
        matches!(self, Self::Sphere { .. } | Self::Ellipsoid { .. }).then(|| self.half_sizes())
    }

    /// Half the length of a rod's straight part.
    pub fn straight(&self) -> f64 {
        if let Self::Rod { radius, length } = *self { length / 2.0 - radius } else { 0.0 }
    }

    pub fn skeleton(&self) -> Option<Skeleton> {
        let (is_cylinder, rounding) = match *self {
            Self::Box { rounding, .. } => (false, rounding),
            Self::Cylinder { rounding, .. } => (true, rounding),

            _ => return None,
        };
        Some(Skeleton { halves: self.half_sizes().map(|half| (half - rounding).max(0.0)), is_cylinder, rounding })
    }

    pub fn has_sharp_edges(&self) -> bool {
        self.lowest_critical_contrast().is_some()
    }

    /// With a ratio of eps inside to eps outside between this and -1/3, the field at its sharp edges has no finite
    /// energy without loss. A right-angled wedge has -3, and the corners of a box extend that.
    pub fn lowest_critical_contrast(&self) -> Option<f64> {
        match *self {
            Self::Box { rounding: 0.0, .. } => Some(Self::CORNER_CONTRAST),
            Self::Cylinder { rounding: 0.0, .. } | Self::Hemisphere { .. } => Some(-3.0),
            _ => None,
        }
    }

    /// [`Self::lowest_critical_contrast`] of a sharp box, which is the lowest of all.
    pub const CORNER_CONTRAST: f64 = -5.6;

    /// The support function.
    pub fn reach(&self, Vec3([x, y, z]): Vec3) -> f64 {
        let ([a, b, c], rounding) = self.skeleton().map_or((self.half_sizes(), 0.0), |it| (it.halves, it.rounding));
        match *self {
            Self::Sphere { .. } | Self::Ellipsoid { .. } => (a * x).hypot(b * y).hypot(c * z),
            Self::Rod { radius, .. } => radius + (self.straight() * z).abs(),
            Self::Box { .. } => rounding + (a * x).abs() + (b * y).abs() + (c * z).abs(),
            Self::Cylinder { .. } => rounding + (a * x).hypot(b * y) + (c * z).abs(),
            Self::Hemisphere { dome, .. } => (a * x).hypot(b * y).hypot((c * z * dome).max(0.0)),
        }
    }

    /// The geometric cross section along a unit vector, under a coating of that thickness.
    pub fn shadow(&self, Vec3([x, y, z]): Vec3, coating: f64) -> f64 {
        let ([a, b, c], rounding) = self.skeleton().map_or((self.half_sizes(), 0.0), |it| (it.halves, it.rounding));
        // The shadow of the bare shape is all that lies within `margin` of a figure with this area and perimeter.
        let (area, perimeter, margin) = match *self {
            Self::Sphere { radius } | Self::Rod { radius, .. } => (0.0, 4.0 * self.straight() * x.hypot(y), radius),
            Self::Ellipsoid { .. } => {
                // An ellipse, with this product of its semi-axes and this sum of their squares.
                let product = Vec3([b * c * x, a * c * y, a * b * z]).length();
                let squares = a * a * (1.0 - x * x) + b * b * (1.0 - y * y) + c * c * (1.0 - z * z);
                let major = ((squares + 2.0 * product).sqrt() + (squares - 2.0 * product).max(0.0).sqrt()) / 2.0;
                (PI * product, ellipse_perimeter(major, product / major), 0.0)
            }
            // A hexagon: three faces are in view, and each direction of edges appears twice on its border.
            Self::Box { .. } => (
                4.0 * (b * c * x.abs() + a * c * y.abs() + a * b * z.abs()),
                4.0 * (a * y.hypot(z) + b * x.hypot(z) + c * x.hypot(y)),
                rounding,
            ),
            // The ellipse of one end, swept along the shadow of the axis.
            Self::Cylinder { .. } => {
                let (minor, sweep) = (a * z.abs(), 2.0 * c * x.hypot(y));
                (a * (PI * minor + 2.0 * sweep), ellipse_perimeter(a, minor) + 2.0 * sweep, rounding)
            }

            // Half a circle and half an ellipse.
            Self::Hemisphere { .. } => {
                (PI * a * a * (1.0 + z.abs()) / 2.0, PI * a + ellipse_perimeter(a, a * z.abs()) / 2.0, 0.0)
            }
        };
        area + (margin + coating) * (perimeter + PI * (margin + coating))
    }

    /// The radius of the layer through a point: the inner radius plus its distance from the core, or less within it.
    pub fn radius_at(&self, point @ Vec3([x, y, z]): Vec3) -> f64 {
        if let Some(skeleton) = self.skeleton() {
            return self.inner_radius() + (skeleton.distance(point) - skeleton.rounding);
        }
        let semi_axes = match *self {
            Self::Ellipsoid { semi_axes } => semi_axes,
            Self::Hemisphere { radius, dome } if z * dome < 0.0 => {
                return radius + (x.hypot(y) - radius).max(0.0).hypot(z);
            }
            Self::Hemisphere { radius, .. } => return point.length().max(radius - z.abs()),
            _ => return Vec3([x, y, (z.abs() - self.straight()).max(0.0)]).length(),
        };
        // The nearest point of the surface is a^2 x / (a^2 + t), for the t at which `level` is 1.
        let along =
            |factor: &dyn Fn(f64) -> f64| Vec3([0, 1, 2].map(|axis| point[axis] * factor(semi_axes[axis]))).length();
        let level = |t: f64| along(&|a| a / (a * a + t));
        if level(0.0) <= 1.0 {
            return self.inner_radius() * level(0.0);
        }
        let (mut low, mut high) = (0.0, semi_axes.into_iter().fold(0.0, f64::max) * point.length());
        for _ in 0..100 {
            let middle = (low + high) / 2.0;
            *(if level(middle) > 1.0 { &mut low } else { &mut high }) = middle;
        }
        self.inner_radius() + along(&|a| low / (a * a + low))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOUNDED: [Shape; 6] = [
        Shape::Sphere { radius: 2.0 },
        Shape::Ellipsoid { semi_axes: [1.0, 2.0, 3.0] },
        Shape::Rod { radius: 1.0, length: 5.0 },
        Shape::Box { size: [2.0, 3.0, 4.0], rounding: 0.5 },
        Shape::Cylinder { radius: 2.0, height: 3.0, rounding: 0.25 },
        Shape::Hemisphere { radius: 2.0, dome: -1.0 },
    ];
    const VIEW: [Vec3; 3] = [Vec3([0.36, 0.48, 0.8]), Vec3([0.8, -0.6, 0.0]), Vec3([0.48, 0.64, -0.6])];

    #[test]
    fn from_afar_the_distance_tells_the_reach() {
        for (shape, direction) in BOUNDED.iter().flat_map(|shape| VIEW.map(|direction| (shape, direction))) {
            let distance = shape.radius_at(direction * 1e7) - shape.inner_radius();
            assert!((1e7 - distance - shape.reach(direction)).abs() < 1e-5, "{}", shape.name());
        }
    }

    #[test]
    fn a_shadow_has_the_area_that_its_support_function_gives() {
        // It is half the integral of h² - h'² around the view.
        const STEP: f64 = PI / 1e4;
        for shape in BOUNDED {
            let h = |i: f64| shape.reach(VIEW[1] * (i * STEP).cos() + VIEW[2] * (i * STEP).sin()) + 0.3;
            let term = |i: f64| h(i).powi(2) - ((h(i + 0.5) - h(i - 0.5)) / STEP).powi(2);
            let area = (0..20_000).map(|i| term(f64::from(i))).sum::<f64>() * STEP / 2.0;
            assert!((shape.shadow(VIEW[0], 0.3) / area - 1.0).abs() < 1e-3, "{}", shape.name());
        }
    }
}
