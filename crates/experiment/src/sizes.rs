//! The sizes of a built-in shape under a coating, and the degrees of spherical waves that go with a size.

use oseen_fem::problem::{Geometry, Kind};
use oseen_geometry::Shape;
use oseen_multipole::basis::Angles;
use oseen_multipole::waves::electric_size;
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::{FRAC_PI_2, PI};

/// A convex shape, and all that lies within `coating` of it.
#[derive(Clone, Copy)]
pub struct Solid {
    pub shape: Shape,
    pub coating: f64,
}

impl Solid {
    /// The outside of a kind of particle.
    pub fn of(kind: &Kind) -> Result<Self> {
        match &kind.geometry {
            Geometry::Layered { shape, radii } => {
                Ok(Self { shape: *shape, coating: radii[radii.len() - 1] - radii[0] })
            }
            Geometry::Imported { .. } => Err(invalid("an imported mesh has no sizes of a built-in shape.")),
        }
    }

    /// Of its circumscribing sphere.
    pub fn radius(self) -> f64 {
        self.coating + self.shape.outer_radius()
    }

    /// Of its surface, which by Cauchy's formula is four times its mean shadow. One octant stands for all.
    pub fn area(self) -> f64 {
        let (nodes, mut sum) = (gauss_legendre(32), 0.0);
        for ((s, first), (t, second)) in nodes.iter().flat_map(|a| nodes.iter().map(move |b| (a, b))) {
            let angles = Angles { theta: FRAC_PI_2 * s, phi: FRAC_PI_2 * t };
            sum += first * second * angles.theta.sin() * self.shape.shadow(angles.axes()[0], self.coating);
        }
        2.0 * PI * sum
    }

    /// That of its sharp core, plus the integral of the area over the offset. The area is quadratic in that.
    pub fn volume(self) -> f64 {
        let (core, rounding) = match (self.shape, self.shape.skeleton()) {
            (_, Some(inner)) => {
                (inner.halves.iter().product::<f64>() * if inner.is_cylinder { 2.0 * PI } else { 8.0 }, inner.rounding)
            }
            (Shape::Ellipsoid { semi_axes }, _) => (semi_axes.iter().product::<f64>() * 4.0 * PI / 3.0, 0.0),
            (shape, _) => (0.0, shape.inner_radius()),
        };
        let depth = rounding + self.coating;
        let area = |share: f64| Self { coating: share * depth - rounding, ..self }.area();
        core + depth * (area(0.0) + 4.0 * area(0.5) + area(1.0)) / 6.0
    }
}

/// The first degree whose regular waves have less than `amplitude` within the size parameter k r.
pub fn degree_for(size: f64, amplitude: f64) -> usize {
    const MOST: usize = 300;
    (2..MOST).find(|&l| l as f64 > size && electric_size(l, size) < amplitude).unwrap_or(MOST)
}

/// The last degree, up to `most`, whose T-matrix at the size parameter k r does not underflow.
pub fn degree_in_range(size: f64, most: usize) -> usize {
    (3..most).find(|&l| electric_size(l + 1, size) * size < 1e-125).unwrap_or(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn areas_and_volumes_are_those_of_the_formulas() {
        let eccentricity = 0.75f64.sqrt();
        let cases = [
            (Shape::Rod { radius: 2.0, length: 10.0 }, 1.0, 72.0 * PI, 90.0 * PI),
            (Shape::Cylinder { radius: 2.0, height: 3.0, rounding: 0.0 }, 0.0, 20.0 * PI, 12.0 * PI),
            (Shape::Box { size: [4.0; 3], rounding: 1.0 }, 0.0, 24.0 + 16.0 * PI, 32.0 + 22.0 * PI / 3.0),
            (
                Shape::Ellipsoid { semi_axes: [1.0, 1.0, 2.0] },
                0.0,
                2.0 * PI * (1.0 + 2.0 * eccentricity.asin() / eccentricity),
                8.0 * PI / 3.0,
            ),
        ];
        for (shape, coating, area, volume) in cases {
            let solid = Solid { shape, coating };
            assert!(
                (solid.area() / area - 1.0).abs() + (solid.volume() / volume - 1.0).abs() < 1e-6,
                "{}",
                shape.name()
            );
        }
    }
}
