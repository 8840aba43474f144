//! Multiple scattering among particles whose circumscribing spheres lie apart.
//!
//! Particle i is excited by the light's coefficients `a_i` about its centre, and by the waves of the others:
//! `e_i = a_i + sum over j of A_ij p_j`, with `p_i = T_i e_i` and the matrices A of [`crate::addition`].

use crate::addition::{Addition, Shift};
use crate::basis::Basis;
use crate::bessel::hankel;
use crate::rotation::Rotation;
use crate::tmatrix::{TMatrix, WaveMatrix, identity};
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Lu, Mat, MatRef, product};
use std::ops::Range;

pub struct Member<'a> {
    /// In the particle's own axes.
    pub matrix: &'a TMatrix,
    pub placement: Placement,
    /// Of its circumscribing sphere.
    pub radius: f64,
}

/// A member with its rows in the system.
struct Placed<'a> {
    member: Member<'a>,
    rows: Range<usize>,
    /// Out of its own axes and into them, unless those are the cluster's.
    rotations: Option<[Rotation; 2]>,
}

impl Placed<'_> {
    /// The product with a matrix that is given in the particle's own axes.
    fn apply(&self, matrix: &WaveMatrix, fields: MatRef<'_, Complex64>) -> Mat<Complex64> {
        match &self.rotations {
            None => matrix.apply(fields),
            Some([out, into]) => out.apply(matrix.apply(into.apply(fields).as_ref()).as_ref()),
        }
    }
}

/// The coupling A, and the factors of `1 - T A` for the unknowns p over their `scales`.
struct System {
    coupling: Mat<Complex64>,
    factors: Lu<Complex64>,
    scales: Vec<f64>,
}

pub struct Cluster<'a> {
    k: f64,
    addition: &'a Addition,
    members: Vec<Placed<'a>>,
    /// One particle needs none.
    system: Option<System>,
}

/// The fields at one member, about its centre and in the cluster's axes. Each column belongs to one light.
pub struct Excited {
    pub centre: Vec3,
    pub basis: Basis,
    /// a, e and p
    pub incident: Mat<Complex64>,
    pub exciting: Mat<Complex64>,
    pub scattered: Mat<Complex64>,
    /// `Q e`, with the Q of [`TMatrix::absorption`].
    pub absorbed: Mat<Complex64>,
}

impl<'a> Cluster<'a> {
    /// `None` if the system is singular. `addition` must serve the degrees of any two members.
    pub fn new(k: f64, members: Vec<Member<'a>>, addition: &'a Addition) -> Option<Self> {
        let mut size = 0;
        let place = |member: Member<'a>| {
            let (first, axes) = (size, member.placement.axes);
            size += member.matrix.scattering.size();
            let rotation = (axes != Placement::AXES).then(|| Rotation::new(axes, member.matrix.degree()));
            let rotations = rotation.map(|out| (out.inverse(), out)).map(|(into, out)| [out, into]);
            Placed { member, rows: first..size, rotations }
        };
        let members: Vec<_> = members.into_iter().map(place).collect();
        let mut cluster = Self { k, addition, members, system: None };
        if cluster.members.len() > 1 {
            cluster.system = Some(cluster.factorised(size)?);
        }
        Some(cluster)
    }

    fn factorised(&self, size: usize) -> Option<System> {
        let (mut coupling, mut scales) = (Mat::zeros(size, size), Vec::new());
        for Placed { member: from, rows: columns, .. } in &self.members {
            let (degree, waves) = (from.matrix.degree(), identity(from.matrix.degree()));
            // Each unknown is about the size of its wave on the circumscribing sphere.
            let sizes = hankel(self.k * from.radius, degree);
            scales.extend(Basis::full(degree).modes().map(|mode| sizes[mode.l].norm().recip()));
            for Placed { member: to, rows, .. } in self.members.iter().filter(|other| other.rows != *columns) {
                let offset = (to.placement.centre - from.placement.centre) * self.k;
                let block = self.addition.apply(Shift::OutgoingToRegular, offset, waves.as_ref(), to.matrix.degree());
                coupling.get_mut(rows.clone(), columns.clone()).copy_from(block);
            }
        }
        let mut matrix = self.scattered(coupling.as_ref());
        for (column, scale) in scales.iter().enumerate() {
            matrix.col_as_slice_mut(column).iter_mut().zip(&scales).for_each(|(entry, own)| *entry *= -scale / own);
            matrix[(column, column)] += 1.0;
        }
        Some(System { coupling, factors: Lu::new(matrix)?, scales })
    }

    /// `T e` of all members.
    fn scattered(&self, exciting: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let mut all = Mat::zeros(exciting.nrows(), exciting.ncols());
        for placed in &self.members {
            let own = placed.apply(&placed.member.matrix.scattering, exciting.get(placed.rows.clone(), ..));
            all.get_mut(placed.rows.clone(), ..).copy_from(own);
        }
        all
    }

    /// The fields in some lights. `light` gives their coefficients as columns, about a point and up to a degree.
    pub fn solve(&self, light: &dyn Fn(Vec3, usize) -> Mat<Complex64>) -> Vec<Excited> {
        let about = |Placed { member, .. }: &Placed| light(member.placement.centre, member.matrix.degree());
        let incident: Vec<_> = self.members.iter().map(about).collect();
        let mut exciting = Mat::zeros(incident.iter().map(Mat::nrows).sum(), incident[0].ncols());
        for (placed, own) in self.members.iter().zip(&incident) {
            exciting.get_mut(placed.rows.clone(), ..).copy_from(own);
        }
        let mut scattered = self.scattered(exciting.as_ref());
        if let Some(System { coupling, factors, scales }) = &self.system {
            let (rows, columns) = scattered.shape();
            let mut scaled = Mat::from_fn(rows, columns, |i, j| scattered[(i, j)] / scales[i]);
            factors.solve(scaled.as_mut());
            scattered = Mat::from_fn(rows, columns, |i, j| scaled[(i, j)] * scales[i]);
            exciting += product(coupling.as_ref(), scattered.as_ref());
        }
        let excited = |(placed, incident): (&Placed, Mat<Complex64>)| {
            let (Placed { member, rows, .. }, own) = (placed, exciting.get(placed.rows.clone(), ..));
            Excited {
                centre: member.placement.centre,
                basis: Basis::full(member.matrix.degree()),
                incident,
                exciting: own.to_owned(),
                scattered: scattered.get(rows.clone(), ..).to_owned(),
                absorbed: placed.apply(&member.matrix.absorption, own),
            }
        };
        self.members.iter().zip(incident).map(excited).collect()
    }

    /// The fields in each regular wave about a point, up to a degree. [`gathered`] makes the cluster's T of them.
    pub fn solve_waves(&self, point: Vec3, degree: usize) -> Vec<Excited> {
        let waves = identity(degree);
        self.solve(&|centre, own| self.addition.apply(Shift::Alike, (centre - point) * self.k, waves.as_ref(), own))
    }
}

/// The scattered field of all members, as outgoing waves about one point up to a degree.
pub fn gathered(k: f64, members: &[Excited], addition: &Addition, point: Vec3, degree: usize) -> Mat<Complex64> {
    let mut sum = Mat::zeros(Basis::full(degree).size(), members[0].scattered.ncols());
    for member in members {
        let full = Basis::full(if member.centre == point { degree } else { member.basis.degree });
        let columns: Vec<_> =
            (0..sum.ncols()).map(|light| full.adopt(member.basis, member.scattered.col_as_slice(light))).collect();
        let own = Mat::from_fn(full.size(), columns.len(), |row, light| columns[light][row]);
        let offset = (point - member.centre) * k;
        sum += if member.centre == point { own } else { addition.apply(Shift::Alike, offset, own.as_ref(), degree) };
    }
    sum
}
