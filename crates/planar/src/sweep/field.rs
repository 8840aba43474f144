//! The total field at points.

use super::HelmholtzSystem;
use super::system::{Solution, Vectors};
use crate::exterior::green;
use oseen_geometry::planar::Point;
use oseen_numerics::{Complex64, parallel};

/// Points that one thread takes at a time.
const CHUNK: usize = 256;

impl HelmholtzSystem<'_> {
    /// Inside a particle it is that particle's own. Outside, each adds its shell's field or its Green's integral.
    pub fn fields(&self, Solution { fields, loads, .. }: &Solution, points: &[Point]) -> Vec<Complex64> {
        if points.is_empty() {
            return Vec::new();
        }
        let (model, k, sources) = (self.model, self.weights.k, self.sources(fields));
        let totals: Vectors = (0..fields.len()).map(|i| model.body(i).total(&fields[i], &loads[i])).collect();
        let at = |&point: &Point| {
            let mut sum = self.task.problem.source.field(k, point);
            for (index, field) in fields.iter().enumerate() {
                let (body, local) = (model.body(index), model.members[index].pose.inward(point));
                sum += match body.locate(local) {
                    Some(place) if body.mesh.cells[place.cell].subdomain.is_particle() => {
                        return body.interpolate(&totals[index], place);
                    }
                    Some(place) => body.interpolate(field, place),
                    None => green::field(k, local, &body.surface.points, &sources[index]),
                };
            }
            sum
        };
        let chunk = |points: &[Point]| points.iter().map(at).collect::<Vec<_>>();
        parallel::map(points.chunks(CHUNK), chunk).concat()
    }
}
