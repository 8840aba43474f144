//! One kind of particle in its own coordinates: its regions, and its mesh.

use crate::light::Light;
use crate::problem::{Boundary, Geometry, Kind, Material, Problem};
use oseen_geometry::mirrors::{ALL, among};
use oseen_geometry::{Placement, Shape, simplex};
use oseen_mesh::import::Body;
use oseen_mesh::solid::{Layer, Layout, Sizing};
use oseen_mesh::{Facet, Locator, Mesh, Vec3, bounds};
use oseen_numerics::{Complex64, Result};

/// (eps, mu), relative to the medium.
pub type Medium = (Complex64, Complex64);
pub const SURROUNDINGS: Medium = (Complex64::ONE, Complex64::ONE);

pub enum Solid<'a> {
    Layered {
        shape: Shape,
        radii: &'a [f64],
    },
    /// `facets` follow the particle's surface.
    Meshed {
        mesh: Mesh,
        facets: Vec<Facet>,
        locator: Locator,
    },
}

pub struct ParticleGeometry<'a> {
    problem: &'a Problem,
    pub kind: &'a Kind,
    pub solid: Solid<'a>,
    /// For each region of its mesh but the shell, which of the kind's materials fills it.
    pub fillings: Vec<usize>,
    /// The radius of the largest sphere inside it, coatings included. For an imported mesh, half its least width.
    pub radius: f64,
    /// Of its own coordinates, from the particle's given centre.
    pub origin: Vec3,
    /// The mirror planes that cut its mesh.
    pub mirrors: usize,
}

impl<'a> ParticleGeometry<'a> {
    pub fn new(problem: &'a Problem, kind: &'a Kind) -> Result<Self> {
        let mirrors = if problem.method.symmetry == Some(false) { 0 } else { ALL };
        Ok(match &kind.geometry {
            Geometry::Layered { shape, radii } => Self {
                problem,
                kind,
                solid: Solid::Layered { shape: *shape, radii },
                fillings: (0..radii.len()).collect(),
                radius: radii[radii.len() - 1],
                origin: Vec3::default(),
                mirrors,
            },
            Geometry::Imported { mesh, is_medium } => {
                // Only tetrahedra can be halved toward a dipole or an electron, and extruded to a sphere.
                let is_distant =
                    matches!(problem.light, Light::Wave { .. } | Light::Random) && problem.paths.is_empty();
                let may_keep_hexahedra = is_distant && problem.method.boundary == Boundary::Rbci;
                let Body { mesh, centre, regions } = if may_keep_hexahedra {
                    mesh.body(is_medium, mirrors)?
                } else {
                    mesh.tetrahedral_body(is_medium, mirrors)?
                };
                let (facets, mirrors) = (mesh.facets(2), mesh.mirrors);
                let radius = bounds(facets.iter().flatten().copied()).1.0.into_iter().fold(f64::MAX, f64::min);
                let solid = Solid::Meshed { locator: Locator::new(&mesh), mesh, facets };
                Self { problem, kind, solid, fillings: regions, radius, origin: centre, mirrors }
            }
        })
    }

    pub fn is_sphere(&self) -> bool {
        matches!(self.solid, Solid::Layered { shape: Shape::Sphere { .. }, .. })
    }

    pub fn has_sharp_core(&self) -> bool {
        matches!(self.solid, Solid::Layered { shape, .. } if shape.has_sharp_edges())
    }

    /// The mesh that the user gave, which is never refined as a whole.
    pub fn imported(&self) -> Option<&Mesh> {
        match &self.solid {
            Solid::Layered { .. } => None,
            Solid::Meshed { mesh, .. } => Some(mesh),
        }
    }

    /// The mirror planes that take a point into the meshed part.
    pub fn folds(&self, point: Vec3) -> usize {
        among(self.mirrors, |axis| point[axis] < 0.0)
    }

    fn material(&self, region: usize) -> Option<&Material> {
        self.kind.materials[self.fillings[region]].as_ref()
    }

    pub fn is_conductor(&self, region: usize) -> bool {
        region < self.fillings.len() && self.material(region).is_none()
    }

    /// Of each region at one wavelength. A perfect conductor holds no field, and has the surroundings'.
    pub fn media(&self, index: usize) -> Vec<Medium> {
        let relative =
            |material: &Material| (material.eps[index] / self.problem.medium[index].powi(2), material.mu[index]);
        (0..self.fillings.len()).map(|region| self.material(region).map_or(SURROUNDINGS, relative)).collect()
    }

    /// The media on the two sides of each of its surfaces.
    pub fn interfaces(&self, index: usize) -> Vec<[Medium; 2]> {
        let media = [self.media(index), vec![SURROUNDINGS]].concat();
        let pairs = (0..media.len()).flat_map(|outer| (0..outer).map(move |inner| (inner, outer)));
        let may_touch = |&(inner, outer): &(usize, usize)| inner + 1 == outer || self.imported().is_some();
        pairs.filter(may_touch).map(|(inner, outer)| [media[inner], media[outer]]).collect()
    }

    /// The region that holds a point, if any. A point on a surface lies just outside it.
    pub fn region_at(&self, point: Vec3) -> Option<usize> {
        match self.solid {
            Solid::Meshed { ref mesh, ref locator, .. } => {
                locator.region_at(mesh, point.reflected(self.folds(point))).filter(|&region| region < mesh.shell)
            }
            Solid::Layered { shape, radii } => {
                let radius = shape.radius_at(point) * (1.0 + 1e-14);
                radii.iter().position(|&outer| outer > radius)
            }
        }
    }

    /// How far a point is outside its surface. Inside it is only a guide, and negative for a built-in shape.
    pub fn distance(&self, point: Vec3) -> f64 {
        match self.solid {
            Solid::Layered { shape, .. } => shape.radius_at(point) - self.radius,
            Solid::Meshed { ref facets, .. } => {
                let point = point.reflected(self.folds(point));
                facets.iter().map(|&facet| simplex::distance(point, facet)).fold(f64::MAX, f64::min)
            }
        }
    }

    /// The same for the object at a placement.
    pub fn distance_at(&self, placement: &Placement, point: Vec3) -> f64 {
        self.distance(placement.point_in(point))
    }

    fn layout(&self, shape: Shape, radii: &[f64], refinement: usize) -> Layout {
        let problem = self.problem;
        let samples: Vec<_> = (0..problem.wavelengths.len()).map(|i| (problem.wavenumber(i), self.media(i))).collect();
        let layer = |(region, &outer_radius): (usize, &f64)| {
            let inside = |(k, media): &(f64, Vec<Medium>)| k * (media[region].0 * media[region].1).sqrt();
            let wavenumbers = if self.is_conductor(region) { Vec::new() } else { samples.iter().map(inside).collect() };
            Layer { outer_radius, wavenumbers }
        };
        let wavenumber = samples.iter().map(|sample| sample.0).fold(0.0, f64::max);
        let layers: Vec<_> = radii.iter().enumerate().map(layer).collect();
        Layout::new(shape, &layers, Sizing { wavenumber, refinement, cell_size: problem.method.mesh_size })
    }

    /// Of a sphere about its origin that holds it.
    pub fn outer_radius(&self) -> f64 {
        match self.solid {
            Solid::Layered { shape, radii } => shape.outer_radius() + radii[radii.len() - 1] - radii[0],
            Solid::Meshed { ref mesh, .. } => mesh.reach(mesh.shell),
        }
    }

    /// How wide its largest cell is, if the user has fixed them. Otherwise they follow the wavelength.
    pub fn fixed_cell_size(&self) -> Option<f64> {
        let Some(Mesh { cells, vertices, .. }) = self.imported() else {
            return self.problem.method.mesh_size.map(|size| size.min(self.radius));
        };
        let from_first = |corners: &[usize]| {
            corners.iter().map(|&corner| (vertices[corner] - vertices[corners[0]]).length()).fold(0.0, f64::max)
        };
        cells.iter().map(|cell| from_first(&cell.vertices)).reduce(f64::max)
    }

    /// The size of [`Self::mesh`], found without making it.
    pub fn cell_count(&self, refinement: usize) -> f64 {
        match self.solid {
            Solid::Layered { shape, radii } => {
                self.layout(shape, radii, refinement).cell_count() * if self.mirrors == 0 { 8.0 } else { 1.0 }
            }
            Solid::Meshed { ref mesh, .. } => mesh.cells.len() as f64,
        }
    }

    /// Its mesh if it stood alone.
    pub fn mesh(&self, refinement: usize, degree: usize) -> Mesh {
        match self.solid {
            Solid::Layered { shape, radii } => {
                let octant = self.layout(shape, radii, refinement).mesh(degree);
                if self.mirrors == 0 { octant.unfolded() } else { octant }
            }
            Solid::Meshed { ref mesh, .. } => mesh.clone(),
        }
    }
}
