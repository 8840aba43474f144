//! Mirror planes split a problem into independent ones, each on the part of the mesh that the planes bound.
//!
//! Planes are bits, as in [`oseen_geometry::mirrors`].

use crate::excitation::Excitation;
use oseen_elements::space::EdgeSpace;
use oseen_geometry::mirrors::{sign, subsets};
use serde::{Deserialize, Serialize};

/// The fields with `E(R x) = -R E(x)` for the reflections R in some planes, and `+R E(x)` in the other mirror planes.
///
/// The first are electric walls, where tangential E vanishes. The others are magnetic, and need no condition.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Parity {
    electric_walls: usize,
}

impl Parity {
    pub fn with_electric_walls(electric_walls: usize) -> Self {
        Self { electric_walls }
    }

    pub fn all(mirrors: usize) -> impl Iterator<Item = Self> {
        subsets(mirrors).map(|electric_walls| Self { electric_walls })
    }

    /// Those in which the light has a part.
    pub(crate) fn excited_by(light: &dyn Excitation, mirrors: usize) -> Vec<Self> {
        // A reflection that maps the light to plus or minus itself allows only that sign.
        let is_excited =
            |parity: &Self| subsets(mirrors).all(|planes| light.sign_under(planes) != Some(-parity.sign(planes)));
        Self::all(mirrors).filter(is_excited).collect()
    }

    /// The sign that the field takes under the reflection in `planes`.
    pub fn sign(self, planes: usize) -> f64 {
        sign(self.electric_walls, planes)
    }

    /// Each reflection in these mirrors with its sign.
    pub fn images(self, mirrors: usize) -> Vec<(usize, f64)> {
        subsets(mirrors).map(|planes| (planes, self.sign(planes))).collect()
    }

    /// Whether something that lies in these mirror planes may carry a tangential field.
    pub fn allows(self, planes: usize) -> bool {
        planes & self.electric_walls == 0
    }

    /// For each entity, whether it lies in no electric wall.
    pub fn off_walls(self, space: &EdgeSpace) -> Vec<bool> {
        space.entities.iter().map(|entity| self.allows(entity.planes)).collect()
    }
}
