//! A scattering problem in the user's coordinates, whose materials have been evaluated.

use oseen_mesh::import::Imported;
use oseen_revolution::problem::Filling;
use serde::Deserialize;

/// It stands where its nodes are. Only the surfaces of its regions are kept, and the cells are made anew.
#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct MeshedBody {
    pub mesh: Imported,
    /// By region. Those of the medium's own material have none.
    pub fillings: Vec<Option<Filling>>,
    /// Whether flat facets stand for a smooth surface.
    pub is_curved: bool,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Problem {
    /// What the route for bodies of revolution takes too. With a mesh it has no particles.
    pub common: oseen_revolution::problem::Problem,
    pub mesh: Option<MeshedBody>,
    /// Whether mirror planes are used.
    pub symmetry: bool,
}
