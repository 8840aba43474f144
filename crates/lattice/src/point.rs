//! One point of a batch, checked and folded into the central cell.

use crate::array::{Array, Kind, LARGEST_PHASE};
use crate::cell::{Vector, dot};
use crate::field::TINY_SQUARE;
use oseen_numerics::Error;
use oseen_numerics::error::invalid;

#[derive(Clone, Copy)]
pub struct Folded {
    pub cell: Vector,
    pub offset: Vector,
    pub height: f64,
}

#[derive(Clone, Copy)]
pub enum Fault {
    NotFinite,
    TooFar,
    OnSource,
    Overflow,
}

impl Fault {
    /// The error for the point that the caller knows as `name`.
    #[cold]
    pub fn error(self, name: &str, point: [f64; 3]) -> Error {
        let reason = match self {
            Self::NotFinite => "is not finite. Every coordinate must be a number.",
            Self::TooFar => {
                "lies over 1e12 cells or radians of phase from the origin, where double precision cannot place it. \
                 Use the same length unit as for the lattice."
            }
            Self::OnSource => {
                "lies on a source, where the Green's function is infinite. Move the point, or for the source at the \
                 origin ask for the regular part."
            }
            Self::Overflow => {
                "is where the Green's function overflows: a complex Bloch vector makes it grow exponentially with \
                 distance. Move the point nearer to the origin."
            }
        };
        invalid(format!("{name}, {point:?}, {reason}"))
    }
}

pub struct Folder<'a> {
    array: &'a Array,
    regular: bool,
    farthest: f64,
}

impl<'a> Folder<'a> {
    /// If `regular`, a point may lie on the source at the origin.
    pub fn new(array: &'a Array, regular: bool) -> Self {
        let farthest = LARGEST_PHASE / array.wavenumber_bound().max(1.0 / array.cell.shortest());
        Self { array, regular, farthest }
    }

    #[inline(always)]
    pub fn fold(&self, point @ [x, y, z]: [f64; 3]) -> Result<Folded, Fault> {
        let (in_plane, height) = match self.array.kind {
            Kind::Lines => ([x, 0.0], z.abs()),
            Kind::Chain => ([x, 0.0], (y * y + z * z).sqrt()),
            Kind::Grid => ([x, y], z.abs()),
        };
        let in_range = in_plane[0].abs() + in_plane[1].abs() + height <= self.farthest && y.is_finite();
        if !in_range {
            return Err(if point.iter().all(|part| part.is_finite()) { Fault::TooFar } else { Fault::NotFinite });
        }
        let (cell, offset) = self.array.cell.fold(in_plane);
        // A point within its own rounding error of a source was meant to be on it.
        let blur = (4.0 * f64::EPSILON.powi(2) * dot(in_plane, in_plane)).max(TINY_SQUARE);
        if dot(offset, offset) + height * height <= blur && !(self.regular && cell == [0.0; 2]) {
            return Err(Fault::OnSource);
        }
        Ok(Folded { cell, offset, height })
    }
}
