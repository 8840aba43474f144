//! What lights the particles. An excitation gives the background field, which solves Maxwell's equations in the medium
//! alone. The solver knows no more of it than these two traits say.

mod dipole;
mod plane_wave;

pub use dipole::Dipole;
pub use plane_wave::PlaneWave;

use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;

/// The real and the imaginary part of (E, curl E) at a point.
pub type Field = [(Vec3, Vec3); 2];

/// The real and the imaginary part of a vector.
pub type ComplexVector = [Vec3; 2];

/// `vector . field`.
pub fn component(vector: Vec3, [re, im]: ComplexVector) -> Complex64 {
    Complex64::new(vector.dot(re), vector.dot(im))
}

/// A source of light with its place and its symmetry.
pub trait Excitation: Send + Sync {
    /// The point at which its field is singular, if there is one.
    ///
    /// The mesh is graded toward that point, and the field reaches a particle through its surface, as that of another
    /// particle does. A field with no such point is projected on the elements inside the particles.
    fn source_point(&self) -> Option<Vec3> {
        None
    }

    /// The direction in which it travels, if moving it changes nothing but its phase.
    fn travel_direction(&self) -> Option<Vec3> {
        None
    }

    /// The point or direction that places it, and its polarisation. A reflection acts on it as it does on these two.
    fn defining_vectors(&self) -> [Vec3; 2];

    /// The same in other coordinates. One that travels has phase zero at their origin. A position within round-off of
    /// a coordinate plane, for lengths of about `scale`, is put on it.
    fn in_frame(&self, frame: &Placement, scale: f64) -> Box<dyn Excitation>;

    /// Its part of one parity: the mean of its mirror images, which are given as (planes, sign).
    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField>;

    /// The sign that the reflection in `planes` gives it, if that is all that changes.
    fn sign_under(&self, planes: usize) -> Option<f64> {
        let [place, polarization] = self.defining_vectors();
        let fits =
            |&sign: &f64| place.reflected(planes) == place && polarization.reflected(planes) == polarization * sign;
        [1.0, -1.0].into_iter().find(fits)
    }
}

/// The field of an excitation without the particles, at the medium's wavenumber k.
pub trait BackgroundField: Send + Sync {
    fn field(&self, k: f64, point: Vec3) -> Field;

    /// Its own amplitude f in a direction, where `E -> f exp(-jkr) / r`. The part along that direction does not count.
    fn far_field(&self, _k: f64, _direction: Vec3) -> ComplexVector {
        ComplexVector::default()
    }

    /// The factor that takes a power over the intensity of a unit wave to the unit of the results.
    fn power_unit(&self, _k: f64) -> f64 {
        1.0
    }

    /// The directions in which [`Self::complex_extinction`] needs the far field.
    fn forward_directions(&self) -> Vec<Vec3> {
        Vec::new()
    }

    /// By the optical theorem its real part is the power that is taken from the source. It is given the far field in
    /// each forward direction, and the scattered field at the source point if there is one.
    fn complex_extinction(&self, k: f64, forward: &[ComplexVector], at_source: &[ComplexVector]) -> Complex64;
}
