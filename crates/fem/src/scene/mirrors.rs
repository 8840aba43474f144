//! The coordinates in which a scene has mirror planes, and which of them it has.

use super::{Body, ParticleGeometry, Scene};
use crate::excitation::Excitation;
use crate::problem::Problem;
use crate::symmetry::Parity;
use oseen_geometry::Placement;
use oseen_geometry::mirrors::{ALL, among, axes, subsets};
use oseen_mesh::Vec3;
use oseen_numerics::sort::StableSort;

/// Axes along a particle's own, or else along the first two independent directions that the scene singles out.
pub(super) fn choose_frame(
    problem: &Problem,
    excitation: &dyn Excitation,
    objects: &[ParticleGeometry],
    centres: &[Vec3],
) -> Placement {
    let centre = centres.iter().copied().sum::<Vec3>() * (1.0 / centres.len() as f64);
    if let Some(particle) = problem.particles.iter().find(|particle| !objects[particle.kind].is_sphere()) {
        return Placement { centre, axes: particle.axes };
    }
    let mut directions: Vec<Vec3> = centres[1..].iter().map(|&other| other - centres[0]).collect();
    directions.stable_sort_by(|a, b| (a.length() as f32).total_cmp(&(b.length() as f32)));
    let [place, polarization] = excitation.defining_vectors(centre);
    // Mie's series takes its wave along z, and polarised along x.
    let is_lone = centres.len() == 1 && excitation.source_point().is_none();
    directions.extend(if is_lone { [polarization, place] } else { [place, polarization] });
    directions.retain(|direction| direction.length() > 0.0);
    let x = directions[0].unit();
    let normals = directions.iter().chain(&Placement::AXES).map(|direction| direction.unit().cross(x));
    let y = normals.into_iter().find(|normal| normal.length() > 1e-6).map_or(Placement::AXES[1], Vec3::unit);
    let z = x.cross(y).unit();
    Placement { centre, axes: [x, z.cross(x), z] }
}

impl Scene<'_> {
    /// The planes of its own in which `body` must be reflected to stand at `placement`, if that is enough.
    fn flips(&self, body: &Body, placement: &Placement) -> Option<usize> {
        let object = &self.objects[body.kind];
        body.placement.flips_to(placement, object.mirrors, object.radius)
    }

    /// The body that is the image of `body` in some planes.
    fn image_of(&self, body: &Body, planes: usize) -> Option<usize> {
        let image = body.placement.reflected(planes);
        self.bodies.iter().position(|other| other.kind == body.kind && self.flips(other, &image).is_some())
    }

    /// The coordinate planes that are of use: the bodies are symmetric in them, and the light is too or they cut every
    /// body. Absorption in each body is then a sum over parities. Where one job must hold the whole field, all parts of the
    /// light must have the same parity in them.
    pub(super) fn find_mirrors(&self) -> usize {
        among(ALL, |axis| {
            let plane = 1 << axis;
            let images = || self.bodies.iter().map(|body| self.image_of(body, plane));
            let holds_source = self.source_point().is_none_or(|point| point.reflected(plane) == point);
            let is_allowed = self.problem.method.symmetry != Some(false) && holds_source;
            let signs = || self.excitations.iter().map(|excitation| excitation.sign_under(plane));
            let is_split = signs().any(|sign| sign.is_none() || sign != self.excitations[0].sign_under(plane));
            is_allowed
                && !(is_split && self.problem.needs_whole_field())
                && match signs().all(|sign| sign.is_some()) {
                    true => images().all(|image| image.is_some()),
                    false => images().enumerate().all(|(index, image)| image == Some(index)),
                }
        })
    }

    /// For each body, the first one of which it is an image, and the planes of that reflection.
    pub fn originals(&self) -> Vec<(usize, usize)> {
        let original = |(index, body): (usize, &Body)| {
            let images = subsets(self.mirrors).filter_map(|planes| Some((self.image_of(body, planes)?, planes)));
            images.min().unwrap_or((index, 0))
        };
        self.bodies.iter().enumerate().map(original).collect()
    }

    /// The mirror planes that cut a body, each beside the same plane among the body's own.
    pub fn cuts(&self, body: &Body) -> Vec<(usize, usize)> {
        let planes = axes(self.mirrors).map(|axis| 1 << axis);
        planes.filter_map(|plane| Some((plane, self.flips(body, &body.placement.reflected(plane))?))).collect()
    }

    /// The parities in a body's own mirror planes that make up a field of the given parity in the scene's.
    pub fn parities_of(&self, body: &Body, parity: Parity) -> Vec<Parity> {
        let cuts = self.cuts(body);
        let agrees = |own: &Parity| cuts.iter().all(|&(plane, own_plane)| own.sign(own_plane) == parity.sign(plane));
        Parity::all(self.objects[body.kind].mirrors).filter(agrees).collect()
    }
}
