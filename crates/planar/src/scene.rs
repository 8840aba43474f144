//! The particles in their places, checked against one another and against the source.

use crate::problem::{Layer, Problem, Shape, Source};
use oseen_geometry::outline::Outline;
use oseen_geometry::planar::{Point, Pose, bounds, length};
use oseen_geometry::wording::spelled;
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use std::sync::Arc;

/// A gap below this share of the smaller particle's radius counts as contact.
const CONTACT: f64 = 1e-4;

pub struct PlacedParticle {
    /// The first particle with the same shape and layers.
    pub kind: usize,
    pub outline: Arc<Outline>,
    pub pose: Pose,
    pub layers: Vec<Layer>,
    /// The index of its core among the regions of all particles.
    pub first_region: usize,
}

impl PlacedParticle {
    pub fn coating(&self) -> f64 {
        self.layers[self.layers.len() - 1].offset
    }

    /// Of a circle about the pose's origin that holds the particle.
    pub fn radius(&self) -> f64 {
        self.outline.radius + self.coating()
    }

    /// From the outer surface to a point in the particle's own frame; negative inside.
    pub fn distance(&self, local: Point) -> f64 {
        self.outline.distance(local) - self.coating()
    }

    /// How far it extends from the pose's origin along a unit direction.
    pub fn support(&self, direction: Point) -> f64 {
        self.outline.support(direction * self.pose.turn.conj()) + self.coating()
    }

    /// The gap between the two bounding circles.
    pub fn least_gap(&self, other: &Self) -> f64 {
        length(self.pose.origin - other.pose.origin) - self.radius() - other.radius()
    }

    /// A point of this surface that touches or lies inside `other`. A stretch is clear if it is shorter than its distance.
    fn contact(&self, other: &Self) -> Option<Point> {
        let (pose, offset) = (self.pose.within(other.pose), self.coating());
        let least = CONTACT * self.radius().min(other.radius());
        let mut open: Vec<_> = self.outline.arcs.iter().map(|&arc| (arc, 0.5, 0.5)).collect();
        while let Some((arc, middle, half)) = open.pop() {
            let point = arc.at(middle, offset);
            let distance = other.distance(pose.outward(point));
            if distance <= least {
                return Some(self.pose.outward(point));
            }
            if distance - least / 2.0 < half * arc.speed(offset) {
                open.extend([-0.5, 0.5].map(|side| (arc, middle + side * half, half / 2.0)));
            }
        }
        None
    }
}

pub struct Scene {
    pub particles: Vec<PlacedParticle>,
}

impl Scene {
    pub fn new(problem: &Problem) -> Result<Self> {
        let mut particles: Vec<PlacedParticle> = Vec::new();
        let mut first_region = 0;
        for (index, particle) in problem.particles.iter().enumerate() {
            let mut earlier = problem.particles[..index].iter();
            let kind = earlier.position(|other| other.shape == particle.shape && other.layers == particle.layers);
            let coating = particle.layers[particle.layers.len() - 1].offset;
            let outline = match kind {
                Some(kind) => particles[kind].outline.clone(),
                None => Arc::new(Outline::new(&particle.shape, coating, &format!("particles[{index}]"))?),
            };
            let turn = Point::cis(particle.rotation);
            let pose = Pose { origin: particle.center + turn * outline.middle, turn };
            let layers = particle.layers.clone();
            particles.push(PlacedParticle { kind: kind.unwrap_or(index), outline, pose, layers, first_region });
            first_region += particle.layers.len();
        }
        let mut scene = Self { particles };
        scene.check(problem)?;
        scene.face_neighbours(problem);
        Ok(scene)
    }

    fn check(&self, problem: &Problem) -> Result<()> {
        for (index, particle) in self.particles.iter().enumerate() {
            for (earlier, other) in self.particles[..index].iter().enumerate() {
                if particle.least_gap(other) > CONTACT * particle.radius() {
                    continue;
                }
                if let Some(point) = particle.contact(other).or_else(|| other.contact(particle)) {
                    return Err(invalid(format!(
                        "particles[{earlier}] and particles[{index}] overlap or touch near {}, coatings included. Move \
                         them apart, or describe them as one polygon or mesh.",
                        spelled(point)
                    )));
                }
            }
            if let Source::Line { position, .. } = problem.source
                && particle.distance(particle.pose.inward(position)) <= CONTACT * particle.radius()
            {
                return Err(invalid(format!(
                    "light.position is {}, which is inside particles[{index}] or on its surface. Put the source in the medium.",
                    spelled(position)
                )));
            }
        }
        Ok(())
    }

    /// Turns each circle toward its nearest neighbour, so that circles with like surroundings get the same mesh.
    fn face_neighbours(&mut self, problem: &Problem) {
        for (index, particle) in problem.particles.iter().enumerate() {
            let own = &self.particles[index];
            let others = self.particles.iter().enumerate().filter(|&(other, _)| other != index);
            let nearest = others.map(|(_, other)| other).min_by(|a, b| own.least_gap(a).total_cmp(&own.least_gap(b)));
            if let (Shape::Ellipse { semi_axes: [a, b] }, Some(nearest)) = (&particle.shape, nearest)
                && a == b
            {
                self.particles[index].pose.turn = Point::cis((nearest.pose.origin - own.pose.origin).arg());
            }
        }
    }

    /// The box around all particles.
    pub fn bounds(&self) -> [Point; 2] {
        bounds(self.particles.iter().flat_map(|particle| {
            [Point::ONE, Point::I, -Point::ONE, -Point::I]
                .map(|axis| particle.pose.origin + axis * particle.support(axis))
        }))
    }
}
