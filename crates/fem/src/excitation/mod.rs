//! What lights the particles. An excitation gives the background field, which solves Maxwell's equations in the medium
//! alone. The solver knows no more of it than these two traits say.

mod beam;
mod dipole;
mod electron;
mod plane_wave;

pub use beam::Beam;
pub use dipole::Dipole;
pub use electron::{Electron, ElectronPath};
pub use plane_wave::{AllSides, PlaneWave};

use oseen_geometry::{Placement, cleaned};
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

/// The sign that a reflection gives to some vectors, if it leaves the `fixed` ones as they are.
fn common_sign(planes: usize, fixed: &[Vec3], signed: &[Vec3]) -> Option<f64> {
    let have = |vectors: &[Vec3], sign: f64| vectors.iter().all(|&it| it.reflected(planes) == it * sign);
    [1.0, -1.0].into_iter().find(|&sign| have(fixed, 1.0) && have(signed, sign))
}

/// A direction or a polarisation in other coordinates.
fn turned(frame: &Placement, vector: Vec3) -> Vec3 {
    cleaned(frame.turn_in(vector), 1.0)
}

/// A point in other coordinates. See [`Excitation::in_frame`].
fn moved(frame: &Placement, point: Vec3, scale: f64) -> Vec3 {
    let own = frame.point_in(point);
    cleaned(own, scale + own.length())
}

fn larger_part([re, im]: ComplexVector) -> Vec3 {
    if re.length() >= im.length() { re } else { im }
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

    /// Two directions that it singles out around a point: that which places it, and its polarisation.
    fn defining_vectors(&self, centre: Vec3) -> [Vec3; 2];

    /// A length L for which its field within `reach` of the origin varies with k no faster than `exp(-j k L)` times a
    /// plane wave does. `least` is the least wavenumber.
    fn extra_path(&self, _least: f64, _reach: f64) -> f64 {
        0.0
    }

    /// The same in other coordinates. One that travels has phase zero at their origin. A position within round-off of
    /// a coordinate plane, for lengths of about `scale`, is put on it.
    fn in_frame(&self, frame: &Placement, scale: f64) -> Box<dyn Excitation>;

    /// Its part of one parity: the mean of its mirror images, which are given as (planes, sign).
    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField>;

    /// The sign that the reflection in `planes` gives it, if that is all that changes.
    fn sign_under(&self, planes: usize) -> Option<f64>;
}

/// The parts of [`Field`] at a point, at each of some wavenumbers in turn.
pub type Fields<'a> = Box<dyn Fn(Vec3) -> Vec<(Vec3, Vec3)> + Sync + 'a>;

/// The field of an excitation without the particles, at the medium's wavenumber k.
pub trait BackgroundField: Send + Sync {
    fn field(&self, k: f64, point: Vec3) -> Field;

    /// The same for many points within `reach` of the origin.
    fn near_origin<'a>(&'a self, wavenumbers: &'a [f64], _reach: f64) -> Fields<'a> {
        Box::new(move |point| wavenumbers.iter().flat_map(|&k| self.field(k, point)).collect())
    }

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
    /// each forward direction, and the scattered field at the source point if there is one. Only a plane wave and a dipole have it.
    fn complex_extinction(
        &self,
        _k: f64,
        _forward: &[ComplexVector],
        _at_source: &[ComplexVector],
    ) -> Option<Complex64> {
        None
    }
}
