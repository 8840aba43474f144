//! The particles or the user's mesh, checked.

use crate::mesh::{Mesh, Side, Subdomain, imported, locator, matter_outline};
use crate::problem::{Problem, Source};
use crate::scene::{PlacedParticle, Scene};
use oseen_geometry::planar::{Point, bounds, length, segment_distance};
use oseen_geometry::wording::spelled;
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// What is to be meshed.
pub enum Subject {
    Particles(Scene),
    /// About its middle, which is given too.
    Mesh(Mesh, Point),
}

impl Subject {
    pub fn new(problem: &Problem) -> Result<Self> {
        let Some(user) = &problem.mesh else { return Scene::new(problem).map(Self::Particles) };
        let (mesh, middle) = imported::convert(problem, user)?;
        if let Source::Line { position, .. } = problem.source {
            let cell = locator(&mesh).locate(position - middle).map(|at| mesh.cells[at.cell].subdomain);
            let is_on = |side: &Side| {
                segment_distance(position - middle, mesh.ends(side.edge)) < 1e-4 * mesh.chord_length(side.edge)
            };
            if cell.is_some_and(Subdomain::is_particle)
                || mesh.sides().iter().any(|side| side.inside.is_particle() && is_on(side))
            {
                return Err(invalid(format!(
                    "light.position is {}, which is inside the mesh's matter or on its surface. Put the source in the medium.",
                    spelled(position)
                )));
            }
        }
        Ok(Self::Mesh(mesh, middle))
    }

    /// The lowest and the highest corner of the box around all matter.
    pub fn bounds(&self) -> [Point; 2] {
        match self {
            Self::Particles(scene) => scene.bounds(),
            Self::Mesh(mesh, middle) => bounds(matter_outline(mesh)).map(|corner| corner + middle),
        }
    }

    /// The radius of the largest particle.
    pub fn size(&self) -> f64 {
        match self {
            Self::Particles(scene) => scene.particles.iter().map(PlacedParticle::radius).fold(0.0, f64::max),
            Self::Mesh(..) => length(self.bounds()[1] - self.bounds()[0]) / 2.0,
        }
    }
}
