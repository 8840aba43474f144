//! A phased array of sources in a medium: the checked problem, in the engineering convention.

use crate::cell::{Cell, PreciseVector, Vector, combine_precisely, dot, narrow, norm, widen};
use crate::{Convention, Lattice, Problem};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result};
use qd::Quad;
use std::f64::consts::TAU;

/// The greatest phase, in radians, that double precision still resolves to four digits.
pub const LARGEST_PHASE: f64 = 1e12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lines,
    Chain,
    Grid,
}

#[derive(Clone, Debug)]
pub struct Array {
    pub kind: Kind,
    pub cell: Cell,
    pub k: Complex64,
    /// The real part of the Bloch vector, folded into the first zone.
    pub bloch: Vector,
    precise_bloch: PreciseVector,
    pub bloch_imag: Vector,
    /// The real part before folding.
    pub given_bloch: Vector,
    /// The caller's convention, to which results are converted.
    pub convention: Convention,
    pub memory_limit: f64,
}

impl Array {
    pub fn new(problem: &Problem) -> Result<Self> {
        let cell = Cell::new(problem.lattice)?;
        let kind = match problem.lattice {
            Lattice::LineSources { .. } => Kind::Lines,
            Lattice::PointChain { .. } => Kind::Chain,
            Lattice::PointGrid { .. } | Lattice::PointCrystal { .. } => Kind::Grid,
        };
        check_waves(problem, cell.radius(), cell.dimensions)?;
        let Problem { convention, memory_limit, bloch: given_bloch, .. } = *problem;
        let zone = cell.vectors.map(|vector| -(dot(given_bloch, vector) / TAU).round());
        let shift = combine_precisely(cell.reciprocal, zone);
        let precise_bloch = [0, 1].map(|axis| Quad::from_f64(given_bloch[axis]) + shift[axis]);
        let bloch_imag = problem.bloch_imag.map(|part| convention.convert(Complex64::new(0.0, part)).im);
        let (k, bloch) = (convention.convert(problem.k), narrow(precise_bloch));
        Ok(Self { kind, cell, k, bloch, precise_bloch, bloch_imag, given_bloch, convention, memory_limit })
    }

    /// The reciprocal basis.
    #[inline(always)]
    pub fn reciprocal(&self) -> [Vector; 2] {
        [narrow(self.cell.reciprocal[0]), narrow(self.cell.reciprocal[1])]
    }

    /// For the harmonic with these indices in the reduced basis, `Re q` and `gamma = sqrt(q.q - k^2)`.
    ///
    /// The branch is `-pi/4 <= arg gamma < 3 pi/4`. On it a wave decays or travels outwards, and it continues into
    /// the leaky waves of a complex Bloch vector. Near grazing the radicand cancels, so it is formed with 32 digits.
    pub fn harmonic(&self, index: Vector) -> (Vector, Complex64) {
        let shift = combine_precisely(self.cell.reciprocal, index);
        let q = [0, 1].map(|axis| self.precise_bloch[axis] + shift[axis]);
        let (leak, [k_re, k_im]) = (widen(self.bloch_imag), widen([self.k.re, self.k.im]));
        let dot = |a: PreciseVector, b: PreciseVector| a[0] * b[0] + a[1] * b[1];
        let [re, im] = narrow([dot(q, q) - dot(leak, leak) - k_re * k_re + k_im * k_im, dot(q, leak) - k_re * k_im]);
        let root = Complex64::new(re, 2.0 * im).sqrt();
        (narrow(q), if root.re + root.im < 0.0 { -root } else { root })
    }

    /// `gamma` of the harmonic in the first zone.
    pub fn leading_gamma(&self) -> Complex64 {
        self.harmonic([0.0; 2]).1
    }

    /// `exp(-j kt.offset)`
    pub fn phase(&self, offset: Vector) -> Complex64 {
        Complex64::new(dot(self.bloch_imag, offset), -dot(self.bloch, offset)).exp()
    }

    /// `|k| + |kt|`, which bounds how fast the phase of `G` turns.
    pub fn wavenumber_bound(&self) -> f64 {
        self.k.norm() + norm(self.given_bloch).hypot(norm(self.bloch_imag))
    }
}

/// For a cell of that radius, which repeats along so many axes.
pub fn check_waves(problem: &Problem, radius: f64, dimensions: usize) -> Result<()> {
    let (k, Complex64 { re, im }) = ([problem.k.re, problem.k.im], problem.bloch_z);
    let whole = |[x, y]: Vector, z: f64| if dimensions == 3 || z != 0.0 { vec![x, y, z] } else { vec![x, y] };
    let length = |vector: &[f64]| vector.iter().copied().fold(0.0, f64::hypot);
    let bloch_imag = whole(problem.bloch_imag, im);
    for (name, vector) in [("k", &k[..]), ("bloch", &whole(problem.bloch, re)), ("blochImag", &bloch_imag)] {
        let phase = length(vector) * radius;
        if !(phase == 0.0 || (1e-60..=LARGEST_PHASE).contains(&phase)) {
            return Err(invalid(format!(
                "{name} is {vector:?}, but its product with the cell's radius must be zero or lie between 1e-60 and \
                 {LARGEST_PHASE:e}. Wavenumbers are in radians per length unit of the lattice."
            )));
        }
        if vector.len() > dimensions.max(2) {
            return Err(invalid(format!(
                "{name} is {vector:?}, but this lattice does not repeat along z. Leave the third component out."
            )));
        }
        if name != "k" && dimensions == 1 && vector[1] != 0.0 {
            return Err(invalid(format!(
                "{name} is {vector:?}, but this lattice repeats along x alone. Set the second component to 0."
            )));
        }
    }
    if problem.k.re < 0.0 {
        return Err(invalid(format!(
            "k is {k:?}, but its real part must not be negative. Pass the other root of k^2."
        )));
    }
    if problem.convention.convert(problem.k).im > 0.0 {
        let (sign, other) = if problem.convention == Convention::Physics {
            ("positive", "engineering")
        } else {
            ("negative", "physics")
        };
        return Err(invalid(format!(
            "k is {k:?}, a medium with gain, in which the sum diverges. Loss is a {sign} imaginary part here: \
             change its sign, or set convention to \"{other}\"."
        )));
    }
    if length(&bloch_imag) * radius > 50.0 {
        return Err(invalid(format!(
            "blochImag is {bloch_imag:?}, so the sources grow by more than e^100 from one cell to the next. \
             It is in nepers per length unit of the lattice."
        )));
    }
    Ok(())
}
