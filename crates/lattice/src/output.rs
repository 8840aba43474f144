//! The arrays that a caller receives, in Cartesian components and the caller's convention.

use crate::Convention;
use crate::array::{Array, Kind};
use crate::field::{Field, TINY_SQUARE, part};
use oseen_numerics::special::{ComplexLanes, Lanes};

use pulp::Simd;

/// Numbers for each point in the value, the gradient and the Hessian.
const WIDTHS: [usize; 3] = [2, 6, 18];

/// Room for the value, the gradient and the Hessian (by rows): complex numbers as `re, im`, point by point.
/// Derivatives that are not asked for are empty.
pub struct Output<'a>(pub [&'a mut [f64]; 3]);

impl<'a> Output<'a> {
    pub(crate) fn fits(&self, points: usize, order: usize) -> bool {
        (0..3).all(|n| self.0[n].len() == if n <= order { points * WIDTHS[n] } else { 0 })
    }

    /// The parts that belong to each run of `points` points.
    pub(crate) fn chunks(self, points: usize) -> impl Iterator<Item = Self> {
        let [values, gradients, hessians] = self.0;
        let mut gradients = gradients.chunks_mut(points * WIDTHS[1]);
        let mut hessians = hessians.chunks_mut(points * WIDTHS[2]);
        values
            .chunks_mut(points * WIDTHS[0])
            .map(move |value| Self([value, gradients.next().unwrap_or_default(), hessians.next().unwrap_or_default()]))
    }

    /// Writes the lanes of `field` to the places `indices` of `points`.
    #[inline(always)]
    pub(crate) fn write<S: Simd>(&mut self, array: &Array, points: &[[f64; 3]], indices: &[u32], field: &Field<S>) {
        use part::*;
        let (f, simd) = (&field.parts, field.parts[VALUE].re.simd);
        self.scatter(array.convention, 0, indices, &[f[VALUE]]);
        if field.order == 0 {
            return;
        }
        let point = |lane: usize| points[indices[lane.min(indices.len() - 1)] as usize];
        let (y, z) = (Lanes::from_fn(simd, |lane| point(lane)[1]), Lanes::from_fn(simd, |lane| point(lane)[2]));
        let zero = ComplexLanes::zero(simd);
        let along_y = match array.kind {
            Kind::Lines => zero,
            Kind::Chain => f[D] * y,
            Kind::Grid => f[Y],
        };
        self.scatter(array.convention, 1, indices, &[f[X], along_y, f[D] * z]);
        if field.order == 1 {
            return;
        }
        let [xy, yy, yz, zz] = match array.kind {
            Kind::Lines => [zero, zero, zero, f[D] + f[DD]],
            Kind::Chain => {
                let bend = f[DD] * (y * y + z * z).at_least(TINY_SQUARE).recip();
                [f[XD] * y, f[D] + bend * (y * y), bend * (y * z), f[D] + bend * (z * z)]
            }
            Kind::Grid => [f[XY], f[YY], f[YD] * z, f[D] + f[DD]],
        };
        let xz = f[XD] * z;
        self.scatter(array.convention, 2, indices, &[f[XX], xy, xz, xy, yy, yz, xz, yz, zz]);
    }

    #[inline(always)]
    pub(crate) fn scatter<S: Simd>(
        &mut self,
        convention: Convention,
        order: usize,
        indices: &[u32],
        components: &[ComplexLanes<S>],
    ) {
        let sign = if convention == Convention::Physics { -1.0 } else { 1.0 };
        for (lane, &index) in indices.iter().enumerate() {
            let numbers = &mut self.0[order][index as usize * WIDTHS[order]..][..WIDTHS[order]];
            for (pair, component) in numbers.as_chunks_mut().0.iter_mut().zip(components) {
                let value = component.lane(lane);
                *pair = [value.re, sign * value.im];
            }
        }
    }

    /// The first point with a number that is not finite.
    #[inline(always)]
    pub(crate) fn first_overflow(&self) -> Option<usize> {
        if self.0.iter().all(|numbers| numbers.iter().fold(true, |finite, number| finite & number.is_finite())) {
            return None;
        }
        let firsts = self.0.iter().zip(WIDTHS);
        firsts.filter_map(|(numbers, width)| Some(numbers.iter().position(|number| !number.is_finite())? / width)).min()
    }
}
