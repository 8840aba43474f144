//! The Robin data that a potential u and its normal derivative on the particle's surface M put on the shell's outer surface F.
//!
//! Outside M, `u = integral of (u dg/dn - g du/dn)` with `g = 1 / (4 pi R)`. The load on a function v is the integral
//! over F of `(du/dn + robin u) v`. M and F never meet, so Gauss rules serve, with more points where faces are near.

use oseen_elements::nodal::NodalSpace;
use oseen_elements::numbering::LocalNumbering;
use oseen_elements::space::Face;
use oseen_elements::surface::{FaceQuadrature, SurfacePoint};
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, Scalar, add_to_rows, product};
use oseen_numerics::simd::widest;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{abort, parallel};
use std::f64::consts::PI;

/// The points of each rule along a face, over those of the first.
const RULES: [f64; 4] = [1.0, 1.5, 2.2, 3.3];
/// The further points serve the kernel, not the functions, so from this order on their number stays the same.
const FULL_ORDER: usize = 4;
/// A face's width over the distance of the other face, up to which the first rule is enough.
const USUAL_WIDTH: f64 = 1.3;

/// A surface with each of the [`RULES`], and the scalar functions on it.
pub struct NestedQuadrature {
    rules: Vec<FaceQuadrature>,
    /// Of the sphere around each face.
    spheres: Vec<(Vec3, f64)>,
    pub functions: LocalNumbering,
}

impl NestedQuadrature {
    pub fn new(nodal: &NodalSpace, faces: &[Face], outward: f64) -> Self {
        let space = &nodal.space;
        let further = |factor: f64| ((factor - 1.0) * (space.order.min(FULL_ORDER) + 1) as f64).ceil() as usize;
        let count = |factor: f64| space.order + 1 + further(factor);
        let rules: Vec<_> =
            RULES.iter().map(|&factor| FaceQuadrature::new(space, faces, outward, count(factor))).collect();
        let sphere = |points: &Vec<SurfacePoint>| {
            let centre = points.iter().map(|point| point.position).sum::<Vec3>() * (1.0 / points.len() as f64);
            (centre, points.iter().map(|point| (point.position - centre).length()).fold(0.0, f64::max))
        };
        let functions: Vec<_> = faces.iter().map(|&face| nodal.unknowns(&nodal.face_blocks(face))).collect();
        Self {
            spheres: rules[RULES.len() - 1].points.iter().map(sphere).collect(),
            rules,
            functions: LocalNumbering::new(&functions),
        }
    }

    /// The unknowns on a face, and the integrals of the products of their functions.
    pub fn gram(&self, face: usize) -> (Vec<usize>, Mat<f64>) {
        let unknowns = self.functions.places[face].iter().map(|&place| self.functions.unknowns[place]).collect();
        (unknowns, self.rules[1].scalar_gram(face))
    }

    /// An index into [`RULES`].
    fn rule_for(&self, face: usize, distance: f64) -> usize {
        let needed = 2.0 * self.spheres[face].1 / distance / USUAL_WIDTH;
        RULES.iter().position(|&factor| factor >= needed).unwrap_or(RULES.len() - 1)
    }

    /// From one of its faces to the mirror image of another surface's face. It is a lower bound if they are far apart.
    fn distance(&self, face: usize, other: &Self, other_face: usize, planes: usize) -> f64 {
        let ((centre, radius), (other_centre, other_radius)) = (self.spheres[face], other.spheres[other_face]);
        let bound = (centre - other_centre.reflected(planes)).length() - radius - other_radius;
        if USUAL_WIDTH * bound >= 2.0 * radius.max(other_radius) {
            return bound;
        }
        let squares = self.rules[0].points[face].iter().flat_map(|own| {
            let position = own.position.reflected(planes);
            other.rules[0].points[other_face]
                .iter()
                .map(move |far| (far.position - position).dot(far.position - position))
        });
        squares.fold(f64::MAX, f64::min).sqrt()
    }
}

/// Adds the kernels of u and of du/dn, between each source and one receiver, to two columns.
#[inline(always)]
fn add_kernels(
    sources: &[Vec<f64>; 7],
    receiver: (Vec3, Vec3, f64),
    robin: f64,
    of_value: &mut [f64],
    of_flux: &mut [f64],
) {
    let (count, (position, normal, weight)) = (of_value.len(), receiver);
    let ([x, y, z, nx, ny, nz, area], of_flux) = (sources.each_ref().map(|part| &part[..count]), &mut of_flux[..count]);
    for at in 0..count {
        let (step, own_normal) = (position - Vec3([x[at], y[at], z[at]]), Vec3([nx[at], ny[at], nz[at]]));
        let inverse = 1.0 / step.length();
        let (square, g) = (inverse * inverse, inverse * weight * area[at]);
        let (toward, away) = (own_normal.dot(step), normal.dot(step) * square);
        of_value[at] += g * square * (own_normal.dot(normal) + toward * (robin - 3.0 * away));
        of_flux[at] += g * (away - robin);
    }
}

/// The matrices of u and of du/dn, each with a row per function on M and a column per function on F.
///
/// `images` are the mesh's reflections, each with the sign that the potential takes.
pub fn load_matrices([particle, outer]: [&NestedQuadrature; 2], images: &[(usize, f64)], robin: f64) -> [Mat<f64>; 2] {
    /// Faces of F that are integrated side by side. More would only hold more memory.
    const AT_ONCE: usize = 16;
    let rows = particle.functions.unknowns.len();
    let on_face = |face: usize| {
        let mut blocks = [0, 1].map(|_| Mat::zeros(rows, outer.functions.places[face].len()));
        for (source, places) in particle.functions.places.iter().enumerate() {
            abort::poll();
            let rules = |&(planes, _): &(usize, f64)| {
                let distance = outer.distance(face, particle, source, planes);
                [particle.rule_for(source, distance), outer.rule_for(face, distance)]
            };
            let mut by_rules: Vec<_> = images.iter().map(|image| (rules(image), *image)).collect();
            by_rules.stable_sort_by_key(|entry| entry.0);
            for group in by_rules.chunk_by(|a, b| a.0 == b.0) {
                let (near, far) = (&particle.rules[group[0].0[0]], &outer.rules[group[0].0[1]]);
                let part = |p: &SurfacePoint, i: usize| [p.position.0, p.normal.0, [p.area; 3]][i / 3][i % 3];
                let sources = [0, 1, 2, 3, 4, 5, 6].map(|i| near.points[source].iter().map(|p| part(p, i)).collect());
                let [mut of_value, mut of_flux] = [0, 1].map(|_| Mat::zeros(near.scalars.ncols(), far.scalars.ncols()));
                for (index, point) in far.points[face].iter().enumerate() {
                    let (of_value, of_flux) = (of_value.col_as_slice_mut(index), of_flux.col_as_slice_mut(index));
                    for &(_, (planes, sign)) in group {
                        // Reflecting the receiver has the effect of reflecting all sources.
                        let receiver = (
                            point.position.reflected(planes),
                            point.normal.reflected(planes),
                            sign * point.area / (4.0 * PI),
                        );
                        widest(
                            #[inline(always)]
                            || add_kernels(&sources, receiver, robin, of_value, of_flux),
                        );
                    }
                }
                for (block, kernel) in blocks.iter_mut().zip([of_value, of_flux]) {
                    let tested =
                        product(product(near.scalars.as_ref(), kernel.as_ref()).as_ref(), far.scalars.transpose());
                    add_to_rows(block.as_mut(), places, tested.as_ref());
                }
            }
        }
        (face, blocks)
    };
    let (mut matrices, faces) = ([0, 1].map(|_| Mat::zeros(rows, outer.functions.unknowns.len())), outer.spheres.len());
    for first in (0..faces).step_by(AT_ONCE) {
        for (face, blocks) in parallel::map(first..faces.min(first + AT_ONCE), on_face) {
            for (matrix, block) in matrices.iter_mut().zip(&blocks) {
                for (local, &place) in outer.functions.places[face].iter().enumerate() {
                    f64::add_scaled(matrix.col_as_slice_mut(place), 1.0, block.col_as_slice(local));
                }
            }
        }
    }
    matrices
}
