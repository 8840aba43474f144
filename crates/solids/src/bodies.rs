//! The solids of a problem: each core, each coating, and each region of an imported mesh.

use crate::problem::{MeshedBody, Problem};
use oseen_geometry::planar::Point;
use oseen_geometry::{Placement, Shape, Vec3};
use oseen_mesher::boundary::{Boundary, ClosedSurface, Prism, Resolution};
use oseen_numerics::error::{beyond_limit, invalid};
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Error, Result};
use oseen_revolution::problem::{Filling, Part};
use oseen_revolution::profile::Profile;

/// With these facets a rounded body's lowest point is found to a ten thousandth of its rounding.
const FINEST: Resolution = Resolution { turn: 0.4, fineness: 8 };

/// Of the surfaces of an imported mesh. Each takes some ten cells before any is removed.
pub const MOST_FACETS: usize = 20_000;

pub enum Geometry<'a> {
    Part(&'a Part),
    Surface { surface: ClosedSurface, is_curved: bool },
}

/// All that lies within one closed surface. A later solid holds where two overlap, so a core follows its coatings.
pub struct Solid<'a> {
    pub geometry: Geometry<'a>,
    pub filling: &'a Filling,
    /// Its place in the result's list of absorbed powers.
    pub share: usize,
    pub particle: usize,
    /// What messages call it.
    pub path: String,
    /// How far it is moved up, to rest on the substrate.
    pub lift: f64,
}

impl Solid<'_> {
    /// In the coordinates of a frame.
    pub fn boundary(&self, frame: &Placement, resolution: Resolution) -> Result<Boundary> {
        let part = match self.geometry {
            Geometry::Part(part) => part,
            Geometry::Surface { ref surface, is_curved } => {
                return Ok(Boundary::faceted(surface, frame, is_curved.then_some(resolution)));
            }
        };
        let lifted = Placement { centre: part.placement.centre + Placement::AXES[2] * self.lift, ..part.placement };
        let (placement, offset, path) = (&frame.view(&lifted), self.filling.offset, &self.path);
        match part.shape {
            Profile::Solid(shape @ (Shape::Sphere { .. } | Shape::Ellipsoid { .. })) => {
                Ok(Boundary::ellipsoid(shape.half_sizes(), offset, placement, resolution))
            }
            Profile::Solid(Shape::Box { size: [x, y, height], rounding }) => {
                let vertices = &[(-x, -y), (x, -y), (x, y), (-x, y)].map(|(x, y)| Point::new(x, y) / 2.0);
                let prism = Prism { vertices, height, corner_radius: rounding, roundings: [rounding; 2] };
                Boundary::prism(&prism, offset, placement, resolution, path)
            }
            Profile::Prism { ref vertices, height, corner_radius, roundings } => Boundary::prism(
                &Prism { vertices, height, corner_radius, roundings },
                offset,
                placement,
                resolution,
                path,
            ),
            Profile::Polyhedron { ref vertices, rounding } => {
                Boundary::polyhedron(vertices, [rounding, offset], placement, resolution, path)
            }
            _ => Ok(Boundary::revolved(&part.shape.outline(path)?, offset, placement, resolution)),
        }
    }

    /// The principal axes of an anisotropic material, in the user's coordinates.
    pub fn optical_axes(&self) -> Option<[Vec3; 3]> {
        let own = match self.geometry {
            Geometry::Part(part) => part.placement,
            Geometry::Surface { .. } => Placement { centre: Vec3::default(), axes: Placement::AXES },
        };
        let axis = own.turn_out(self.filling.extraordinary.as_ref()?.0).unit();
        let across = own.axes[usize::from(own.axes[0].dot(axis).abs() > 0.7)];
        let second = axis.cross(across).unit();
        Some([second.cross(axis), second, axis])
    }
}

fn of_mesh(MeshedBody { mesh, fillings, is_curved }: &MeshedBody) -> Result<Vec<Solid<'_>>> {
    if mesh.dimension != 3 {
        return Err(invalid("mesh has two dimensions, but a solid is needed here. Mesh a volume, with gmsh -3."));
    }
    let ((surfaces, is_second_order), mut solids) = (mesh.surfaces()?, Vec::new());
    let count: usize = surfaces.iter().zip(fillings).filter(|it| it.1.is_some()).map(|it| it.0.len()).sum();
    if count > MOST_FACETS {
        let needs = beyond_limit(count as f64, "triangles", MOST_FACETS as f64);
        let message = format!(
            "the surface of this mesh has {needs}. Export it with fewer, and give curveFacets: true if it is smooth."
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    for (share, (triangles, filling)) in surfaces.iter().zip(fillings).enumerate() {
        let (Some(filling), path) = (filling, format!("the mesh's region {:?}", mesh.regions[share])) else { continue };
        let surface =
            if mesh.is_surface() { ClosedSurface::mended(triangles, &path)? } else { ClosedSurface::welded(triangles) };
        let geometry = Geometry::Surface { is_curved: *is_curved || is_second_order, surface };
        solids.push(Solid { geometry, filling, share, particle: 0, path, lift: 0.0 });
    }
    // A closed surface within another one holds.
    let size =
        |solid: &Solid| if let Geometry::Surface { surface, .. } = &solid.geometry { surface.size() } else { 0.0 };
    solids.stable_sort_by(|a, b| size(b).total_cmp(&size(a)));
    if solids.is_empty() {
        return Err(invalid("regions gives every region the medium's material, so there is no particle. Change one."));
    }
    Ok(solids)
}

fn of_particles(problem: &Problem) -> Result<Vec<Solid<'_>>> {
    let (mut solids, user) = (Vec::new(), Placement { centre: Vec3::default(), axes: Placement::AXES });
    for (particle, given) in problem.common.particles.iter().enumerate() {
        let first = solids.len();
        for part in &given.parts {
            let start = solids.len();
            for (layer, filling) in part.fillings.iter().enumerate().rev() {
                let (geometry, path) = (Geometry::Part(part), part.path.clone());
                solids.push(Solid { geometry, filling, share: start + layer, particle, path, lift: 0.0 });
            }
        }
        let mut lowest = f64::MAX;
        for solid in solids[first..].iter().filter(|_| given.rests) {
            lowest = lowest.min(solid.boundary(&user, FINEST)?.bounds().0[2]);
        }
        solids[first..].iter_mut().filter(|_| given.rests).for_each(|solid| solid.lift = -lowest);
    }
    Ok(solids)
}

pub fn solids(problem: &Problem) -> Result<Vec<Solid<'_>>> {
    let solids = problem.mesh.as_ref().map_or_else(|| of_particles(problem), of_mesh)?;
    match solids.iter().find(|solid| solid.filling.material.is_none()) {
        Some(Solid { path, .. }) => Err(invalid(format!(
            "{path} has a perfect conductor, which must be a body of revolution on an upright axis, or else a plain solid \
             with no substrate. Give it a real metal, such as \"Al\"."
        ))),
        None => Ok(solids),
    }
}
