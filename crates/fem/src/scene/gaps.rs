//! The gaps between particles and to a dipole or an electron: none may close, and the mesh is graded toward the narrow ones.

use super::{Body, ParticleGeometry, Scene};
use crate::excitation::ElectronPath;
use crate::light::Light;
use oseen_geometry::mirrors::subsets;
use oseen_geometry::{Placement, gap};
use oseen_mesh::{Mesh, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// The narrowest gap, over the smaller radius.
const NARROWEST: f64 = 1e-3;
/// A gap of more than so many radii needs no finer cells.
const WIDE: f64 = 1.5;
/// A cell's longest edge over the distance at which the field of a gap, and of a dipole, has its singularities.
const GAP_CELLS: f64 = 1.6;
const DIPOLE_CELLS: f64 = 1.3;
/// The same for an electron, whose loss is an integral along its path.
const PATH_CELLS: f64 = 4.0;
/// Grading stops after so many new cells, where the error estimate takes over.
const MOST_NEW_CELLS: usize = 20_000;

/// What lies near some particle of a kind, in that particle's coordinates.
pub enum Neighbour {
    Particle { kind: usize, placement: Placement },
    Dipole(Vec3),
    Electron(ElectronPath),
}

/// The radius of a sphere about a convex object.
fn bound(object: &ParticleGeometry) -> f64 {
    let far = 1e9 * object.radius;
    Vec3(Placement::AXES.map(|axis| far - object.distance(axis * far))).length()
}

impl Scene<'_> {
    fn gap(&self, first: &Body, second: &Body) -> f64 {
        let project = |body: &Body, point: Vec3| {
            let object = &self.objects[body.kind];
            gap::project(|point| object.distance_at(&body.placement, point), object.radius, point)
        };
        gap::by_projection(|point| project(first, point), |point| project(second, point), second.placement.centre)
    }

    fn check_gap(&self, pair: [usize; 2], gap: f64) -> Result<()> {
        let [first, second] = pair;
        let least =
            NARROWEST * pair.map(|i| self.objects[self.bodies[i].kind].radius).into_iter().fold(f64::MAX, f64::min);
        let fault = match gap / least {
            ..1e-3 => "overlap or touch".to_string(),
            ..1.0 => format!("are only {gap:.2e} nm apart"),
            _ => return Ok(()),
        };
        let message = format!(
            "particles[{first}] and particles[{second}] {fault}. Move them at least {least:.2e} nm apart, coatings \
             included, or mesh them as one body and use readMesh."
        );
        Err(invalid(message))
    }

    /// For each kind. It fails if two particles overlap, or one holds the dipole.
    pub(super) fn find_neighbours(&self) -> Result<Vec<Vec<Neighbour>>> {
        let mut neighbours: Vec<Vec<Neighbour>> = self.objects.iter().map(|_| Vec::new()).collect();
        let bounds: Vec<f64> = self.objects.iter().filter(|_| self.bodies.len() > 1).map(bound).collect();
        for (index, body) in self.bodies.iter().enumerate() {
            let object = &self.objects[body.kind];
            for (earlier, other) in self.bodies[..index].iter().enumerate() {
                let wide = WIDE * object.radius.max(self.objects[other.kind].radius);
                if (body.placement.centre - other.placement.centre).length()
                    > bounds[body.kind] + bounds[other.kind] + wide
                {
                    continue;
                }
                let gap = self.gap(other, body);
                self.check_gap([earlier, index], gap)?;
                for (own, far) in [(body, other), (other, body)].into_iter().filter(|_| gap < wide) {
                    let placement = own.placement.view(&far.placement);
                    neighbours[own.kind].push(Neighbour::Particle { kind: far.kind, placement });
                }
            }
            if let Some(source) = self.source_point() {
                let (point, least) = (body.placement.point_in(source), NARROWEST * object.radius);
                if object.region_at(point).is_some() || object.distance(point) < least {
                    let name = self.name_of(index);
                    let message = format!(
                        "light.position lies in {name} or on its surface. Put the dipole in the medium, at least {least:.2e} nm away."
                    );
                    return Err(invalid(message));
                }
                neighbours[body.kind].push(Neighbour::Dipole(point));
            }
            let own = if let Light::Electron { position, .. } = self.problem.light { Some(position) } else { None };
            let direction = body.placement.turn_in(self.frame.turn_in(Placement::AXES[2]));
            for &[x, y] in own.iter().chain(&self.problem.paths) {
                let origin = body.placement.point_in(self.frame.point_in(Vec3([x, y, 0.0])));
                neighbours[body.kind].push(Neighbour::Electron(ElectronPath { origin, direction }));
            }
        }
        Ok(neighbours)
    }

    /// The least of `measure` over a kind's neighbours and the mirror images of a point, given the distance.
    fn least(&self, kind: usize, point: Vec3, measure: impl Fn(&Neighbour, f64) -> f64) -> f64 {
        let images = subsets(self.objects[kind].mirrors).map(|planes| point.reflected(planes));
        let to = |neighbour: &Neighbour, point: Vec3| match neighbour {
            Neighbour::Particle { kind, placement } => self.objects[*kind].distance_at(placement, point).max(0.0),
            Neighbour::Dipole(position) => (point - *position).length(),
            Neighbour::Electron(path) => path.offset(point).length(),
        };
        let pairs = images.flat_map(|image| self.neighbours[kind].iter().map(move |neighbour| (neighbour, image)));
        pairs.map(|(neighbour, image)| measure(neighbour, to(neighbour, image))).fold(f64::INFINITY, f64::min)
    }

    /// How near another particle comes to a point on the surface of any particle of a kind.
    pub fn clearance(&self, kind: usize, point: Vec3) -> f64 {
        self.least(kind, point, |neighbour, distance| match neighbour {
            Neighbour::Particle { .. } => distance,
            Neighbour::Dipole(_) | Neighbour::Electron(_) => f64::INFINITY,
        })
    }

    /// The mesh that all particles of a kind share, graded toward the neighbours of each.
    pub fn mesh(&self, kind: usize, refinement: usize, degree: usize) -> Mesh {
        /// Of the mesh on which the edges to halve are chosen, so that every order has the same cells.
        const PLANNING_DEGREE: usize = 3;
        let object = &self.objects[kind];
        let mesh = object.mesh(refinement, degree);
        if self.neighbours[kind].is_empty() || mesh.is_hexahedral() {
            return mesh;
        }
        let size = |point: Vec3| {
            let depth = object.distance(point).abs();
            let least = self.least(kind, point, |neighbour, distance| match neighbour {
                // Across a gap d between surfaces of radius r, the image charges gather at a depth of sqrt(d r).
                Neighbour::Particle { kind, .. } => {
                    let (gap, radius) = (distance + depth, object.radius.min(self.objects[*kind].radius));
                    GAP_CELLS * gap.max((gap * radius).sqrt())
                }
                Neighbour::Dipole(_) => DIPOLE_CELLS * (distance + depth),
                Neighbour::Electron(_) => PATH_CELLS * (distance + depth),
            });
            least / 1.5f64.powi(refinement as i32)
        };
        mesh.bisected(&object.mesh(refinement, PLANNING_DEGREE).bisections(size, MOST_NEW_CELLS))
    }
}
