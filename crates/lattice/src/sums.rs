//! The Green's function from its sums.

use crate::array::Array;
use crate::block::{Block, squared_length};
use crate::field::Field;
use crate::harmonics::Grazing;
use crate::spatial::Spatial;
use crate::spectral::{Spectral, Workspace};
use crate::tuning::Tuning;
use oseen_numerics::Result;
use oseen_numerics::simd::compiled_for;
use oseen_numerics::special::{ComplexLanes, Lanes};
use pulp::Simd;

pub struct Sums {
    pub array: Array,
    pub tuning: Tuning,
    pub spatial: Spatial,
    /// Absent in a direct sum.
    pub near: Option<Spectral>,
    pub far: Spectral,
}

impl Sums {
    pub fn new(array: Array, digits: u32, split: Option<f64>) -> Result<Self> {
        let tuning = Tuning::new(&array, digits, split)?;
        let far = Spectral::far(&array, &tuning)?;
        let spatial = Spatial::new(&array, &tuning)?;
        let near = tuning.split.map(|split| Spectral::near(&array, &tuning, split)).transpose()?;
        Ok(Self { array, tuning, spatial, near, far })
    }

    pub fn grazing(&self) -> &Grazing {
        &self.near.as_ref().unwrap_or(&self.far).disc.grazing
    }

    /// Sets `field` to `G`, or to `G - g` if `regular`. The block lies wholly on one side of the far height.
    #[inline(never)]
    pub fn evaluate<S: Simd>(&self, block: &Block<S>, regular: bool, work: &mut Workspace<S>, field: &mut Field<S>) {
        let simd = block.offset[2].simd;
        compiled_for(
            simd,
            #[inline(always)]
            || {
                let far = block.offset[2].lowest() >= self.tuning.far_height;
                match if far { Some(&self.far) } else { self.near.as_ref() } {
                    Some(spectral) => spectral.sum(&self.array, block, work, field),
                    None => field.clear(simd),
                }
                if !far {
                    self.spatial.add(block, regular, field);
                }
                if let Some(phase) = block.cell_phase(&self.array) {
                    field.multiply(phase);
                }
                if regular && far {
                    self.add_source(block.position(&self.array), Lanes::splat(simd, -1.0), field);
                } else if regular {
                    self.spatial.add_difference(&self.array, block, field);
                }
            },
        )
    }

    /// Adds `weight` times `g`. Where the weight is zero, the point may lie on the source.
    #[inline(always)]
    pub fn add_source<S: Simd>(&self, offset: [Lanes<S>; 3], weight: Lanes<S>, field: &mut Field<S>) {
        let square =
            weight.abs().if_below(0.5, weight.constant(self.array.cell.length().powi(2)), squared_length(offset));
        let radial = self.spatial.free_space.at(square, field.order);
        field.add_radial(&radial, ComplexLanes::real(weight), offset);
    }
}
