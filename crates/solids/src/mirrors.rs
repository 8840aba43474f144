//! The search for the coordinates in which the solids and their materials have the most mirror planes.
//!
//! The light need not have them: it falls apart into one field of each parity.

use crate::bodies::{Geometry, Solid};
use crate::problem::Problem;
use oseen_geometry::mirrors::{ALL, UPRIGHT, axes};
use oseen_geometry::planar::{at_depth, in_plane};
use oseen_geometry::{Placement, Vec3, bounds};
use oseen_mesher::boundary::{Boundary, Resolution};
use oseen_numerics::Result;
use oseen_revolution::problem::Filling;
use oseen_revolution::profile::Profile;

pub struct Symmetry {
    /// The scene's coordinates among the user's. Their origin is the middle of the solids, or the substrate's top under it.
    pub frame: Placement,
    pub mirrors: usize,
    /// For each axis of a mirror, the solid that each one is reflected into.
    pub images: [Vec<usize>; 3],
}

fn has_same_constants(first: &Filling, second: &Filling) -> bool {
    let constants = |it: &'_ Filling| {
        let plain = it.material.as_ref().map(|material| (material.eps.clone(), material.mu.clone()));
        (plain, it.extraordinary.as_ref().map(|it| it.1.clone()), it.along_y.clone())
    };
    constants(first) == constants(second)
}

/// Whether a reflection makes one solid's material that of another.
fn material_has_image(first: &Solid, second: &Solid, frame: &Placement, planes: usize) -> bool {
    let is_image = |(own, other): ([Vec3; 3], [Vec3; 3])| {
        let mut fixed = if first.filling.along_y.is_some() { 0..3 } else { 2..3 };
        fixed.all(|axis| frame.turn_in(own[axis]).reflected(planes).cross(frame.turn_in(other[axis])).length() < 1e-9)
    };
    has_same_constants(first.filling, second.filling)
        && first.optical_axes().zip(second.optical_axes()).is_none_or(is_image)
}

pub fn boxes_overlap(first: &Boundary, second: &Boundary) -> bool {
    let ((low, high), (other_low, other_high)) = (first.bounds(), second.bounds());
    (0..3).all(|axis| low[axis].max(other_low[axis]) < high[axis].min(other_high[axis]) - 1e-6)
}

/// The image of each solid in a plane, if all have one. Those that may overlap must keep their order, or be alike.
fn images(solids: &[Solid], boundaries: &[Boundary], frame: &Placement, axis: usize) -> Option<Vec<usize>> {
    let image = |own: usize| {
        oseen_numerics::abort::poll();
        let (low, high) = boundaries[own].bounds();
        let middle = ((low + high) * 0.5).reflected(1 << axis);
        let is_image = |&other: &usize| {
            let (other_low, other_high) = boundaries[other].bounds();
            ((other_low + other_high) * 0.5 - middle).length() < 1e-2 * (high - low).length()
                && material_has_image(&solids[own], &solids[other], frame, 1 << axis)
                && boundaries[own].has_image(&boundaries[other], &boundaries[other].tree(), 1 << axis)
        };
        [own].into_iter().chain(0..solids.len()).find(is_image)
    };
    let images: Vec<usize> = (0..solids.len()).map(image).collect::<Option<_>>()?;
    let is_swapped = |first: usize, second: usize| {
        images[first] > images[second]
            && boxes_overlap(&boundaries[first], &boundaries[second])
            && !material_has_image(&solids[first], &solids[second], frame, 0)
    };
    let is_sound =
        |second: usize| images[images[second]] == second && !(0..second).any(|first| is_swapped(first, second));
    (0..solids.len()).all(is_sound).then_some(images)
}

/// The axes to try, the best first: those of the light, of the user, and of the first solid and its neighbour.
fn candidates(problem: &Problem, solids: &[Solid]) -> Vec<[Vec3; 3]> {
    let parts: Vec<_> =
        solids.iter().filter_map(|it| if let Geometry::Part(part) = it.geometry { Some(part) } else { None }).collect();
    let mut directions: Vec<Vec3> = problem.common.light.direction().into_iter().chain([Placement::AXES[0]]).collect();
    let mut free = Vec::new();
    if let (Some(first), Some(last)) = (parts.first(), parts.last()) {
        directions.extend([last.placement.centre - first.placement.centre].into_iter().chain(first.placement.axes));
        if let Profile::Prism { vertices, .. } = &first.shape {
            let middle = vertices.iter().sum::<oseen_numerics::Complex64>() / vertices.len() as f64;
            let toward = vertices
                .iter()
                .take(6)
                .chain([&(vertices[0] + vertices[1] - middle)])
                .map(|it| at_depth(it - middle, 0.0))
                .collect::<Vec<_>>();
            directions.extend(toward.into_iter().map(|it| first.placement.turn_out(it)));
        }
        free.extend(problem.common.substrate.is_none().then_some(first.placement.axes));
    }
    let upright =
        directions.into_iter().map(in_plane).filter(|it| it.norm() > 1e-9).map(|it| at_depth(it / it.norm(), 0.0));
    let mut all: Vec<[Vec3; 3]> = Vec::new();
    for axes in upright.map(|x| [x, Placement::AXES[2].cross(x), Placement::AXES[2]]).chain(free) {
        let is_same =
            |known: &[Vec3; 3]| axes.iter().all(|axis| known.iter().any(|it| it.cross(*axis).length() < 1e-9));
        all.extend((!all.iter().any(is_same)).then_some(axes));
    }
    all
}

impl Symmetry {
    pub fn of(problem: &Problem, solids: &[Solid], resolution: Resolution) -> Result<Self> {
        let allowed = if problem.common.substrate.is_some() { UPRIGHT } else { ALL };
        let (allowed, mut best) = (if problem.symmetry { allowed } else { 0 }, None::<Self>);
        for own in candidates(problem, solids) {
            let boundaries =
                |frame: &Placement| solids.iter().map(|it| it.boundary(frame, resolution)).collect::<Result<Vec<_>>>();
            let mut frame = Placement { centre: Vec3::default(), axes: own };
            let (low, high) = bounds(boundaries(&frame)?.iter().flat_map(|it| <[Vec3; 2]>::from(it.bounds())));
            frame.centre = frame.turn_out((low + high) * 0.5);
            frame.centre.0[2] *= f64::from(problem.common.substrate.is_none());
            let (boundaries, mut found) = (boundaries(&frame)?, Self { frame, mirrors: 0, images: Default::default() });
            for (axis, images) in
                axes(allowed).filter_map(|axis| Some((axis, images(solids, &boundaries, &frame, axis)?)))
            {
                (found.images[axis], found.mirrors) = (images, found.mirrors | 1 << axis);
            }
            let is_whole = found.mirrors == allowed;
            best = best.filter(|it| it.mirrors.count_ones() >= found.mirrors.count_ones()).or(Some(found));
            if is_whole {
                break;
            }
        }
        Ok(best.expect("the user's axes are always tried"))
    }

    /// The solid that reflections in some of the planes make of one.
    pub fn image(&self, solid: usize, planes: usize) -> usize {
        axes(planes).fold(solid, |solid, axis| self.images[axis][solid])
    }
}
