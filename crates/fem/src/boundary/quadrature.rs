//! The quadrature points of a surface, at which sources stand and fields are tested.

use super::radiate::SOURCE_PARTS;
use oseen_elements::numbering::LocalNumbering;
use oseen_elements::space::EdgeSpace;
use oseen_elements::surface::{FaceQuadrature, SurfacePoint};
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatRef, Update, multiply, product};
use std::collections::BTreeMap;

/// The faces that have one rule.
pub struct Group {
    pub surface: FaceQuadrature,
    /// Their indices among all faces.
    pub faces: Vec<usize>,
    /// The number of its first point.
    first: usize,
}

pub struct SurfaceQuadrature {
    pub groups: Vec<Group>,
    /// The numbering of the tangential functions, which is that of the surface that it was made from.
    pub traces: LocalNumbering,
}

impl SurfaceQuadrature {
    /// On the faces of `surface`, each with the square of its entry in `counts` as its number of points.
    pub fn new(space: &EdgeSpace, surface: &FaceQuadrature, outward: f64, counts: &[usize]) -> Self {
        let mut by_count = BTreeMap::<usize, Vec<usize>>::new();
        counts.iter().enumerate().for_each(|(face, &count)| by_count.entry(count).or_default().push(face));
        let mut next = 0;
        let group = |(count, faces): (usize, Vec<usize>)| {
            let own: Vec<_> = faces.iter().map(|&face| surface.faces[face]).collect();
            let (surface, first) = (FaceQuadrature::new(space, &own, outward, count), next);
            next += surface.points.iter().map(Vec::len).sum::<usize>();
            Group { surface, faces, first }
        };
        let traces =
            LocalNumbering { unknowns: surface.traces.unknowns.clone(), places: surface.traces.places.clone() };
        Self { groups: by_count.into_iter().map(group).collect(), traces }
    }

    pub fn points(&self) -> impl Iterator<Item = &SurfacePoint> {
        self.groups.iter().flat_map(|group| group.surface.points.iter().flatten())
    }

    pub fn positions(&self) -> Vec<Vec3> {
        self.points().map(|point| point.position).collect()
    }

    /// The sources at the points, from columns of coefficients as [`super::currents::Currents`] gives them.
    pub fn sources(&self, coefficients: MatRef<'_, f64>, scalars: &LocalNumbering) -> Mat<f64> {
        let (sets, count) = (coefficients.ncols(), self.traces.unknowns.len());
        let mut values = Mat::zeros(self.points().count(), SOURCE_PARTS * sets);
        for Group { surface, faces, first } in &self.groups {
            let of_faces = |subset: &LocalNumbering, offset: usize| {
                let entry =
                    |row: usize, i: usize| coefficients[(offset + subset.places[faces[i / sets]][row], i % sets)];
                Mat::from_fn(subset.places[0].len(), faces.len() * sets, entry)
            };
            let (electric, magnetic) = (of_faces(&self.traces, 0), of_faces(&self.traces, count));
            let at_points = |table: &Mat<f64>, weights: &Mat<f64>| product(table.transpose(), weights.as_ref());
            let (p, e) = (at_points(&surface.values, &electric), at_points(&surface.values, &magnetic));
            let curls = at_points(&surface.curls, &magnetic);
            let charges = at_points(&surface.scalars, &of_faces(scalars, 2 * count));
            for (face, points) in surface.points.iter().enumerate() {
                for (set, (index, point)) in (0..sets).flat_map(|set| points.iter().enumerate().map(move |p| (set, p)))
                {
                    let at = face * sets + set;
                    let vector = |parts: &Mat<f64>| {
                        point.gradients[0] * parts[(2 * index, at)] + point.gradients[1] * parts[(2 * index + 1, at)]
                    };
                    let (Vec3([px, py, pz]), Vec3([mx, my, mz])) = (vector(&p), point.normal.cross(vector(&e)));
                    // div (n x E) = -n . curl E
                    let parts = [px, py, pz, charges[(index, at)], mx, my, mz, -point.curl_factor * curls[(index, at)]];
                    for (part, value) in parts.into_iter().enumerate() {
                        values[(first + face * points.len() + index, SOURCE_PARTS * set + part)] = value * point.area;
                    }
                }
            }
        }
        values
    }

    /// The integrals of `a . v + b n . curl v` for each tangential function v.
    ///
    /// `density` gives (a, b) from a point, its number and the column.
    pub fn moments(&self, columns: usize, density: impl Fn(&SurfacePoint, usize, usize) -> (Vec3, f64)) -> Mat<f64> {
        let mut moments = Mat::zeros(self.traces.unknowns.len(), columns);
        for Group { surface, faces, first } in &self.groups {
            let count = surface.curls.ncols();
            let (mut along, mut curls) =
                (Mat::zeros(2 * count, faces.len() * columns), Mat::zeros(count, faces.len() * columns));
            for at in 0..along.ncols() {
                for (index, point) in surface.points[at / columns].iter().enumerate() {
                    let (a, b) = density(point, first + at / columns * count + index, at % columns);
                    (0..2).for_each(|axis| along[(2 * index + axis, at)] = a.dot(point.gradients[axis]) * point.area);
                    curls[(index, at)] = b * point.curl_factor * point.area;
                }
            }
            let mut tested = product(surface.values.as_ref(), along.as_ref());
            multiply(tested.as_mut(), Update::Add, surface.curls.as_ref(), curls.as_ref());
            for at in 0..tested.ncols() {
                let (sums, places) = (moments.col_as_slice_mut(at % columns), &self.traces.places[faces[at / columns]]);
                places.iter().zip(tested.col_as_slice(at)).for_each(|(&place, value)| sums[place] += value);
            }
        }
        moments
    }
}
