//! The fundamental wedge of a pattern with the symmetry C4v or C6v: an eighth or a twelfth of its cell.
//!
//! Normal light belongs to a representation with two rows, the light along x and that along y (E of C4v, E1 of C6v).
//! With their two fields as the columns of T, every rotation or reflection R of the group gives
//!
//! ```text
//! T(R x) = R T(x) transpose(R)
//! ```
//!
//! So both fields on the wedge make either on the whole cell, and one solve serves both polarisations. The wedge is a right
//! triangle, whose cells are taken once for each row. Its legs lie in mirrors x and y, where each row has its own parity. Its
//! hypotenuse is a mirror along a unit vector t. That is an electric wall for light across t, so there the rows share one
//! set of unknowns, of which they take the shares `t_x` and `t_y`.

use crate::cell::Cell;
use crate::parity::{Harmonics, Mode, mapped_order};
use oseen_geometry::planar::{Point, cross, dot, length, unit};
use oseen_numerics::Complex64;
use oseen_numerics::dense::Scalar;
use oseen_numerics::iteration::inner;
use oseen_stack::network::{Network, PortWave};
use std::f64::consts::TAU;

/// The parities of light along x and along y, under both mirrors. The unknowns of a wedge are solved under the first.
pub const ALONG_X: usize = 1;
pub const ALONG_Y: usize = 2;
/// Of a unit function, a share below this is round-off.
const ROUND_OFF: f64 = 1e-12;
/// What is new in the projection of a mode has a squared length of 0, or of at least 1/3.
const NEW: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Wedge {
    /// The order of the axis: 4 or 6.
    pub fold: u32,
    /// Its corners beside the origin: the middle of a side of the Wigner-Seitz cell, and an end of that side.
    middle: Point,
    pub corner: Point,
    margin: f64,
}

/// The image of a vector in the line along a unit vector.
fn reflected_along(vector: Point, line: Point) -> Point {
    line * line * vector.conj()
}

impl Wedge {
    /// There is none with an incoherent layer, since the light that it sends back has other representations too.
    pub fn of(cell: &Cell) -> Option<Self> {
        let (problem, [a, b], margin) = (cell.problem, cell.lattice.vectors, cell.lattice.margin());
        if cell.mirrors != 3 || !problem.is_coherent() {
            return None;
        }
        if (length(a) - length(b)).abs() <= margin {
            return problem.has_rotation(4).then(|| Self { fold: 4, middle: a / 2.0, corner: (a + b) / 2.0, margin });
        }
        let (middle, across) = if length(a) < length(b) { (a / 2.0, b) } else { (b / 2.0, a) };
        let corner = middle + unit(across) * length(middle) / 3f64.sqrt();
        problem.has_rotation(6).then_some(Self { fold: 6, middle, corner, margin })
    }

    /// Of both rows together.
    pub fn area(&self) -> f64 {
        cross(self.middle, self.corner).abs()
    }

    /// t.
    pub fn hypotenuse(&self) -> Point {
        unit(self.corner)
    }

    /// It allows more than the mesh does, which puts any vertex within the margin on it.
    pub fn is_on_hypotenuse(&self, point: Point) -> bool {
        cross(self.hypotenuse(), point).abs() <= 2.0 * self.margin
    }

    /// The image in the hypotenuse.
    pub fn reflected(&self, point: Point) -> Point {
        reflected_along(point, self.hypotenuse())
    }

    /// The ends of a side that has a point beyond it.
    fn side_before(&self, point: Point) -> Option<[Point; 2]> {
        let sense = cross(self.middle, self.corner);
        let sides = [[Point::ZERO, self.middle], [self.middle, self.corner], [self.corner, Point::ZERO]];
        sides.into_iter().find(|&[from, to]| cross(to - from, point - from) / sense < -ROUND_OFF)
    }

    pub fn holds(&self, point: Point) -> bool {
        self.side_before(point).is_none()
    }

    /// The point of the wedge that stands for one of the problem, and the columns of the R that leads back from it.
    pub fn image_of(&self, cell: &Cell, point: Point) -> (Point, [Point; 2]) {
        let (mut point, mut inverse) = (cell.lattice.folded(point - cell.origin), [Point::ONE, Point::I]);
        while let Some([from, to]) = self.side_before(point) {
            point = from + reflected_along(point - from, unit(to - from));
            inverse = inverse.map(|column| reflected_along(column, unit(to - from)));
        }
        let [first, second] = inverse;
        (point, [Point::new(first.re, second.re), Point::new(first.im, second.im)])
    }

    /// As complex factors.
    fn rotations(&self) -> impl Iterator<Item = Point> {
        (0..self.fold).map(|step| Point::cis(TAU * f64::from(step) / f64::from(self.fold)))
    }

    /// The images of an order under each rotation.
    pub fn star(&self, cell: &Cell, order: [i32; 2]) -> impl Iterator<Item = [i32; 2]> {
        self.rotations().map(move |turn| mapped_order(cell, order, |[x, y]| (Point::new(x, y) * turn).parts()))
    }

    /// The network's feeds, and then the part of each along y as if it were along x.
    pub fn feeds(network: &Network) -> Vec<Vec<PortWave>> {
        let own = network.feeds();
        let turned = |feed: &Vec<PortWave>| {
            feed.iter().filter(|it| it.wave % 2 == 0).map(|&it| PortWave { wave: it.wave + 1, ..it }).collect()
        };
        own.iter().cloned().chain(own.iter().map(turned)).collect()
    }

    /// Orthonormal modes of the first row from those of the parity [`ALONG_X`], and the partner of each in the second row.
    ///
    /// The sum of `2 / fold R_(row, x) R f` over the rotations R projects a mode f on a row.
    pub fn modes(&self, cell: &Cell, harmonics: &Harmonics, network: &Network, along_x: &[Mode]) -> [Vec<Mode>; 2] {
        let direction = |wave: usize| Point::new(network.direction(wave)[0], network.direction(wave)[1]);
        let projected = |mode: &Mode, row: usize| {
            let mut sum = vec![Complex64::ZERO; network.waves()];
            for &(wave, factor) in mode {
                let order = network.harmonics[wave / 2].order;
                for (turn, image) in self.rotations().zip(self.star(cell, order)) {
                    let first = 2 * harmonics.place_of(image).expect("the harmonics hold whole stars");
                    let share = factor * turn.parts()[row] * 2.0 / f64::from(self.fold);
                    // The s and p of any other order turn with it.
                    if order == [0, 0] {
                        (first..first + 2).for_each(|it| sum[it] += share * dot(direction(wave) * turn, direction(it)));
                    } else {
                        sum[first + wave % 2] += share;
                    }
                }
            }
            sum
        };
        let mut found = Vec::<Vec<Complex64>>::new();
        for mut own in along_x.iter().map(|mode| projected(mode, 0)) {
            for known in &found {
                let overlap = inner(known, &own);
                Complex64::add_scaled(&mut own, -overlap, known);
            }
            let square = inner(&own, &own).re;
            found.extend((square > NEW).then(|| own.iter().map(|it| it / square.sqrt()).collect()));
        }
        let terms = |all: Vec<Complex64>| all.into_iter().enumerate().filter(|it| it.1.l1_norm() > ROUND_OFF).collect();
        let modes: Vec<Mode> = found.into_iter().map(terms).collect();
        let partners = modes.iter().map(|mode| terms(projected(mode, 1))).collect();
        [modes, partners]
    }
}

/// One column of `R T transpose(R)`, from the columns of R and of T.
pub fn unfolded([first, second]: [Point; 2], fields: [[Complex64; 3]; 2], row: usize) -> [Complex64; 3] {
    let [x, y, z] = [0, 1, 2].map(|axis| fields[0][axis] * first.parts()[row] + fields[1][axis] * second.parts()[row]);
    [x * first.re + y * second.re, x * first.im + y * second.im, z]
}
