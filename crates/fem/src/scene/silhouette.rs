//! The particles as an electron sees them, which flies along the user's z.

use super::Scene;
use oseen_geometry::mirrors::subsets;
use oseen_geometry::planar::{Point, in_plane, length};
use oseen_mesh::{Facet, Vec3};

/// Pieces of each edge of a curved face. On the coarsest mesh they lie within 0.3 % of the radius of the surface.
const PIECES: usize = 6;

/// A triangle of a body's surface in the user's coordinates, with a circle around its shadow.
struct Triangle {
    body: usize,
    corners: Facet,
    centre: Point,
    radius: f64,
}

pub struct Silhouette(Vec<Triangle>);

/// Where a line along z comes nearest to the particles.
#[derive(Clone, Copy)]
pub struct Approach {
    /// It is 0 if the line hits one.
    pub gap: f64,
    pub body: usize,
    /// On that body's surface, in the user's coordinates.
    pub point: Vec3,
}

impl Triangle {
    fn approach(&self, position: Point) -> Approach {
        let (mut nearest, mut sides) = (Approach { gap: f64::MAX, body: self.body, point: self.corners[0] }, [0; 2]);
        for (from, to) in (0..3).map(|i| (self.corners[i], self.corners[(i + 1) % 3])) {
            let along = (position - in_plane(from)) * in_plane(to - from).conj();
            let share = (along.re / in_plane(to - from).norm_sqr().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let point = from + (to - from) * share;
            let gap = length(in_plane(point) - position);
            nearest = if gap < nearest.gap { Approach { gap, point, ..nearest } } else { nearest };
            sides = [sides[0] + usize::from(along.im > 0.0), sides[1] + usize::from(along.im < 0.0)];
        }
        Approach { gap: if sides.contains(&3) { 0.0 } else { nearest.gap }, ..nearest }
    }
}

impl Silhouette {
    pub fn new(scene: &Scene) -> Self {
        let facets: Vec<_> = scene.objects.iter().map(|object| object.mesh(0, 4).facets(PIECES)).collect();
        let mut triangles = Vec::new();
        for (index, body) in scene.bodies.iter().enumerate() {
            for planes in subsets(scene.objects[body.kind].mirrors) {
                triangles.extend(facets[body.kind].iter().map(|facet| {
                    let corners = facet.map(|it| scene.frame.point_out(body.placement.point_out(it.reflected(planes))));
                    let centre = corners.map(in_plane).iter().sum::<Point>() / 3.0;
                    let radius = corners.map(|it| length(in_plane(it) - centre)).into_iter().fold(0.0, f64::max);
                    Triangle { body: index, corners, centre, radius }
                }));
            }
        }
        Self(triangles)
    }

    pub fn approach(&self, [x, y]: [f64; 2]) -> Approach {
        let position = Point::new(x, y);
        self.0.iter().fold(self.0[0].approach(position), |nearest, triangle| {
            let is_beyond = (triangle.centre - position).norm_sqr() >= (nearest.gap + triangle.radius).powi(2);
            let own = (!is_beyond).then(|| triangle.approach(position));
            own.filter(|it| it.gap < nearest.gap).unwrap_or(nearest)
        })
    }

    /// About so many points that are spread over the surfaces.
    pub fn points(&self, count: usize) -> impl Iterator<Item = Vec3> {
        // An odd step meets the mirror images of the mesh at different places.
        self.0.iter().step_by((self.0.len() / count) | 1).map(|triangle| triangle.corners[0])
    }
}
