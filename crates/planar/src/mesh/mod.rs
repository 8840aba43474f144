//! The meshes of particles and of the medium around them, and what their cells are made of.

pub mod corners;
pub mod imported;
pub mod particle;
pub mod surround;

use oseen_geometry::planar::Point;
use oseen_mesh::planar::{self, Locator};
use oseen_numerics::sort::StableSort;

pub type Mesh = planar::Mesh<Subdomain>;
pub type Cell = planar::Cell<Subdomain>;
pub type Side = planar::Side<Subdomain>;

/// What a cell is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subdomain {
    Medium,
    /// The perfectly matched layer.
    Pml,
    /// It has no unknowns. Its cells only tell which points lie inside it.
    Conductor,
    Matter {
        material: usize,
        region: usize,
    },
}

impl Subdomain {
    pub fn of(material: Option<usize>, region: usize) -> Self {
        material.map_or(Self::Conductor, |material| Self::Matter { material, region })
    }

    pub fn is_particle(self) -> bool {
        matches!(self, Self::Conductor | Self::Matter { .. })
    }

    /// Only matter has one.
    pub fn material(self) -> Option<usize> {
        if let Self::Matter { material, .. } = self { Some(material) } else { None }
    }
}

/// Whether it is part of M, the particles' surface, seen from the medium.
pub fn is_surface(side: &Side) -> bool {
    side.inside == Subdomain::Medium && side.beyond.is_some_and(Subdomain::is_particle)
}

/// Whether it is part of F, where the mesh ends in the medium.
pub fn is_outer(side: &Side) -> bool {
    side.inside == Subdomain::Medium && side.beyond.is_none()
}

/// Points along the edges where matter ends.
pub fn matter_outline(mesh: &Mesh) -> impl Iterator<Item = Point> {
    let is_outline = |side: &Side| side.inside.is_particle() && !side.beyond.is_some_and(Subdomain::is_particle);
    mesh.sides().into_iter().filter(is_outline).flat_map(|side| {
        let map = mesh.map(&mesh.cells[side.cell]);
        (0..16).map(move |step| map.along(side.index, f64::from(step) / 16.0)[0])
    })
}

/// For the cells outside the PML. Conductors come last, so their surface is not in them.
pub fn locator(mesh: &Mesh) -> Locator {
    let mut cells: Vec<_> = (0..mesh.cells.len()).filter(|&i| mesh.cells[i].subdomain != Subdomain::Pml).collect();
    cells.stable_sort_by_key(|&i| mesh.cells[i].subdomain == Subdomain::Conductor);
    Locator::new(mesh, cells.into_iter())
}
