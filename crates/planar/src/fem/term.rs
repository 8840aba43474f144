//! The matrix is a sum of fixed real matrices. These are their kinds, and their weights at one wavelength.
//!
//! M is a particle's outline, and F the outer boundary of its mesh.

use crate::problem::{Boundary, Coefficients, Problem};
use oseen_numerics::Complex64;

/// Holds `u = 0` on a conductor to round-off, with no change to the pattern.
const PENALTY: f64 = 1e30;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TermKind {
    /// `grad u . grad v` in a material, or in the medium.
    Stiffness(Option<usize>),
    /// `u v` there.
    Mass(Option<usize>),
    /// The imaginary parts of those two in the PML.
    StretchedStiffness,
    StretchedMass,
    /// `u v` along F.
    OuterMass,
    /// The same for the derivatives along F.
    OuterStiffness,
    /// The nodes of a conductor on which the field vanishes.
    Dirichlet,
}

impl TermKind {
    /// Whether it acts on the total field. The others act on the scattered one.
    pub fn is_inside(self) -> bool {
        matches!(self, Self::Stiffness(Some(_)) | Self::Mass(Some(_)) | Self::Dirichlet)
    }

    pub fn is_medium(self) -> bool {
        matches!(self, Self::Stiffness(None) | Self::Mass(None))
    }
}

pub struct TermWeights {
    pub k: f64,
    materials: Vec<Coefficients>,
    /// `[p, q]` of the condition `du/dn + p u - q d²u/ds² = U` on F.
    outer: [Complex64; 2],
}

impl TermWeights {
    /// `radius` is that of an absorbing boundary, which has Bayliss and Turkel's condition of second order.
    pub fn new(problem: &Problem, sample: usize, boundary: Boundary, radius: f64) -> Self {
        let k = problem.wavenumber(sample);
        let (jk, damped) = (Complex64::new(0.0, k), Complex64::new(1.0, k * radius));
        let outer = match boundary {
            Boundary::Absorbing => [jk + 0.5 / radius - 0.125 / (radius * damped), 0.5 * radius / damped],
            Boundary::Rbci | Boundary::Pml => [jk, Complex64::ZERO],
        };
        let materials = (0..problem.materials.len()).map(|material| problem.coefficients(material, sample)).collect();
        Self { k, materials, outer }
    }

    pub fn of(&self, term: TermKind) -> Complex64 {
        let inside = |material: Option<usize>| material.map_or(Coefficients::MEDIUM, |index| self.materials[index]);
        match term {
            TermKind::Stiffness(material) => inside(material).a,
            TermKind::Mass(material) => -self.k * self.k * inside(material).b,
            TermKind::StretchedStiffness => Complex64::I,
            TermKind::StretchedMass => -self.k * self.k * Complex64::I,
            TermKind::OuterMass => self.outer[0],
            TermKind::OuterStiffness => self.outer[1],
            TermKind::Dirichlet => PENALTY.into(),
        }
    }
}
