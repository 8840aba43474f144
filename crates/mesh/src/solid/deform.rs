//! The map from a layered sphere to a sphere, an ellipsoid or a rod with its coatings and its shell.

use oseen_geometry::{Shape, Vec3};

/// The largest radius of the part that is a deformed sphere.
pub fn outer_radius(shape: Shape) -> f64 {
    shape.semi_axes().map_or(shape.inner_radius(), |[a, b, c]| a.max(b).max(c))
}

/// Whether the straight part gets cells. One too short for that is a bulge of the sphere, exact to 1e-10.
pub fn is_sliced(shape: Shape) -> bool {
    shape.straight() > 1e-5 * shape.inner_radius()
}

/// Where the point `unit * radius` of the layered sphere goes, before any straight part is put in.
///
/// `coated` is the radius of the outermost coating. `unit` has length 1, except within the core.
pub fn deform(shape: Shape, unit: Vec3, radius: f64, coated: f64) -> Vec3 {
    let (Shape::Ellipsoid { semi_axes }, core) = (shape, shape.inner_radius()) else {
        let bulge =
            if is_sliced(shape) { 0.0 } else { shape.straight() * unit[2] * (radius / shape.inner_radius()).min(1.0) };
        return unit * (radius + bulge);
    };
    let scaled = |factor: &dyn Fn(f64) -> f64| Vec3([0, 1, 2].map(|axis| unit[axis] * factor(semi_axes[axis])));
    if radius <= core {
        return scaled(&|semi_axis| semi_axis * radius / core);
    }
    // Coatings have an even thickness. The shell follows confocal ellipsoids, on which static fields are simplest.
    let (thickness, spread) = (radius.min(coated) - core, radius.max(coated).powi(2) - coated * coated);
    let confocal = |semi_axis: f64| ((semi_axis + thickness).powi(2) + spread).sqrt() - thickness;
    scaled(&confocal) + scaled(&f64::recip).unit() * thickness
}
