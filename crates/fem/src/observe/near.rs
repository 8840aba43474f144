//! The total field at given points: E, and if it is wanted `H = j curl E / (k mu)`, which is H times the medium's impedance.
//!
//! Inside a particle the elements give it. In the medium it is the background field plus what each particle scatters,
//! which comes from the elements within that particle's shell, and from the Stratton-Chu integral beyond it.

use super::{FieldSolution, Observable};
use crate::boundary::{radiate::radiate, tree::ball_around};
use crate::excitation::ComplexVector;
use crate::system::{ScatteringSystem, vector};
use oseen_geometry::mirrors::{ALL, sign};
use oseen_mesh::{Location, Vec3};
use oseen_numerics::dense::Mat;
use oseen_numerics::{Code, Complex64, Error, Result, abort, parallel};
use std::collections::{BTreeMap, HashMap};

/// Neighbouring points that share one walk down a tree of sources, and those that are one thread's task.
const CLUSTER: usize = 16;
const TILE: usize = 32 * CLUSTER;

pub struct NearField {
    /// The distinct points on the positive side of the scene's mirror planes, with neighbours near each other.
    points: Vec<Vec3>,
    /// For each given point, the one of which it is the image, and the planes of that reflection.
    originals: Vec<(usize, usize)>,
    /// 1 for E alone, and 2 with H.
    kinds: usize,
}

/// Halves the points across their longest extent, again and again, into runs of [`CLUSTER`].
fn sort_into_clusters(order: &mut [usize], points: &[Vec3]) {
    if order.len() <= CLUSTER {
        return;
    }
    abort::poll();
    let (_, _, axis) = ball_around(&order.iter().map(|&index| points[index]).collect::<Vec<_>>());
    let middle = (order.len() / 2).next_multiple_of(CLUSTER);
    order.select_nth_unstable_by(middle, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (first, second) = order.split_at_mut(middle);
    sort_into_clusters(first, points);
    sort_into_clusters(second, points);
}

impl NearField {
    /// `positions` are in the scene's coordinates.
    pub fn new(system: &ScatteringSystem, positions: impl Iterator<Item = Vec3>, is_magnetic: bool) -> Self {
        let (mut points, mut numbers) = (Vec::new(), HashMap::new());
        let fold = |position: Vec3| {
            abort::poll();
            let planes =
                (0..3).map(|axis| usize::from(position[axis] < 0.0) << axis).sum::<usize>() & system.scene.mirrors;
            let point = position.reflected(planes);
            // The two halves of a symmetric grid differ in their last bits.
            let number = *numbers.entry(point.0.map(|part| (part.to_bits() + 0x80) >> 8)).or_insert(points.len());
            points.extend((number == points.len()).then_some(point));
            (number, planes)
        };
        let mut originals: Vec<_> = positions.map(fold).collect();
        let (mut order, mut places): (Vec<_>, _) = ((0..points.len()).collect(), vec![0; points.len()]);
        sort_into_clusters(&mut order, &points);
        order.iter().enumerate().for_each(|(place, &number)| places[number] = place);
        originals.iter_mut().for_each(|(number, _)| *number = places[*number]);
        Self {
            points: order.iter().map(|&number| points[number]).collect(),
            originals,
            kinds: 1 + usize::from(is_magnetic),
        }
    }
}

impl Observable for NearField {
    /// E at each point, and then any H.
    type Value = Vec<ComplexVector>;

    fn read(&self, system: &ScatteringSystem, solutions: &[&FieldSolution]) -> Result<Vec<Self::Value>> {
        if solutions.is_empty() {
            return Ok(Vec::new());
        }
        let of_tile = |points| Ok(Tile::new(system, points)?.fields(solutions, self.kinds));
        let tiles = parallel::try_map(self.points.chunks(TILE), of_tile)?;
        let unfolded = |index: usize| {
            abort::poll();
            let field = |kind: usize, &(point, planes): &(usize, usize)| {
                // H is an axial vector.
                let sign = system.parity.sign(planes) * if kind == 1 { sign(ALL, planes) } else { 1.0 };
                tiles[point / TILE][index][point % TILE][kind].map(|part| part.reflected(planes) * sign)
            };
            (0..self.kinds).flat_map(|kind| self.originals.iter().map(move |it| field(kind, it))).collect()
        };
        Ok((0..solutions.len()).map(unfolded).collect())
    }
}

/// A cell of a body's mesh, or its image in some of the body's own mirror planes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CellImage {
    body: usize,
    cell: usize,
    planes: usize,
}

/// Some points, sorted by where their field comes from. Each list holds indices into `points`.
struct Tile<'a> {
    system: &'a ScatteringSystem<'a>,
    points: &'a [Vec3],
    in_cells: BTreeMap<CellImage, (Vec<usize>, Vec<Location>)>,
    /// Those outside the particles, and for each body those of them that are beyond its mesh.
    in_medium: Vec<usize>,
    beyond: Vec<Vec<usize>>,
}

impl<'a> Tile<'a> {
    fn new(system: &'a ScatteringSystem, points: &'a [Vec3]) -> Result<Self> {
        let (scene, bodies) = (system.scene, 0..system.images.len());
        let beyond = vec![Vec::new(); bodies.len()];
        let mut tile = Self { system, points, in_cells: BTreeMap::new(), in_medium: Vec::new(), beyond };
        for (index, &position) in points.iter().enumerate() {
            abort::poll();
            let local = |body: usize| system.images[body].placement.point_in(position);
            let is_near = |&body: &usize| local(body).length() < 1.05 * system.operator_of(body).reach[1];
            let region_in = |body: usize| Some((body, scene.objects[scene.bodies[body].kind].region_at(local(body))?));
            if let Some((body, region)) = bodies.clone().filter(is_near).find_map(region_in) {
                if tile.locate(index, body, region).is_none() {
                    let Vec3([x, y, z]) = scene.frame.point_out(position);
                    let message = format!(
                        "the point ({x:.4}, {y:.4}, {z:.4}) lies in a layer too thin for its cells. Choose a smaller method.meshSize."
                    );
                    return Err(Error::new(Code::NotConverged, message));
                }
                continue;
            }
            tile.in_medium.push(index);
            for body in bodies.clone() {
                if !is_near(&body) || tile.locate(index, body, system.operator_of(body).space.mesh.shell).is_none() {
                    tile.beyond[body].push(index);
                }
            }
        }
        Ok(tile)
    }

    /// Notes the cell of a body's region that holds a point, if there is one.
    fn locate(&mut self, point: usize, body: usize, region: usize) -> Option<()> {
        let (system, operator) = (self.system, self.system.operator_of(body));
        let local = system.images[body].placement.point_in(self.points[point]);
        let planes = system.scene.objects[system.scene.bodies[body].kind].folds(local);
        let location = operator.interpolator().locator.locate(&operator.space.mesh, local.reflected(planes), region)?;
        if location.cell >= operator.inner_cells {
            return None;
        }
        let (points, locations) = self.in_cells.entry(CellImage { body, cell: location.cell, planes }).or_default();
        points.push(point);
        locations.push(location);
        Some(())
    }

    /// A cell's coefficients, with a real and an imaginary column for each solution. In a particle they are those of
    /// the total field, and in a shell those of the field that its own particle scatters.
    fn coefficients(&self, CellImage { body, cell, planes }: CellImage, solutions: &[&FieldSolution]) -> Mat<f64> {
        let (system, image, operator) = (self.system, &self.system.images[body], self.system.operator_of(body));
        let (space, unknowns) = (&operator.space, operator.space.unknowns(&operator.space.cell_entities[cell]));
        let is_shell = space.mesh.cells[cell].region == space.mesh.shell;
        let mut sums = Mat::zeros(unknowns.len(), 2 * solutions.len());
        for block in &system.blocks[system.members[image.member].blocks.clone()] {
            let sign = image.sign * system.sectors[block.sector].parity.sign(planes);
            for (row, &unknown) in unknowns.iter().enumerate() {
                let trace = operator.traces().binary_search(&unknown).ok().filter(|_| is_shell);
                for column in 0..sums.ncols() {
                    let FieldSolution { total, scattered, .. } = solutions[column / 2];
                    let entry =
                        |row: usize| (if is_shell { scattered } else { total })[(block.offset + row, column % 2)];
                    sums[(row, column)] += sign * (entry(unknown) - trace.map_or(0.0, |at| entry(space.size + at)));
                }
            }
        }
        sums
    }

    /// Adds what a body radiates to some neighbouring points beyond its mesh.
    fn add_radiated(
        &self,
        body: usize,
        points: &[usize],
        solutions: &[&FieldSolution],
        fields: &mut [Vec<[ComplexVector; 2]>],
        kinds: usize,
    ) {
        let (system, targets) = (self.system, points.iter().map(|&point| self.points[point]).collect::<Vec<_>>());
        let (centre, radius, _) = ball_around(&targets);
        let nodes =
            system.operator_of(body).surface.tree.seen_from(system.images[body].placement.point_in(centre), radius);
        for (solution, fields) in solutions.iter().zip(fields) {
            abort::poll();
            let sources: Vec<_> =
                nodes.iter().map(|&node| system.point_sources(body, node, solution.sources(system))).collect();
            let radiated = radiate(solution.k, &targets, &sources, 2, kinds == 2);
            for (row, &point) in points.iter().enumerate() {
                for (kind, sum) in fields[point].iter_mut().enumerate().take(kinds) {
                    let [re, im] = joined_field(&radiated, row, kind);
                    *sum = [sum[0] + re, sum[1] + im];
                }
            }
        }
    }

    /// The factor that takes curl E to H at each point. A perfect conductor has no H.
    fn curl_to_magnetic(&self, solution: &FieldSolution) -> Vec<Complex64> {
        let (scene, unit) = (self.system.scene, Complex64::I / solution.k);
        let mut factors = vec![unit; self.points.len()];
        for (image, (points, _)) in &self.in_cells {
            let object = &scene.objects[scene.bodies[image.body].kind];
            let region = self.system.operator_of(image.body).space.mesh.cells[image.cell].region;
            if let Some(&(_, mu)) = object.media(solution.sample).get(region) {
                points.iter().for_each(|&point| factors[point] = unit * f64::from(!object.is_conductor(region)) / mu);
            }
        }
        factors
    }

    /// For each solution and point, E and with two `kinds` H.
    fn fields(&self, solutions: &[&FieldSolution], kinds: usize) -> Vec<Vec<[ComplexVector; 2]>> {
        let (system, zero) = (self.system, [ComplexVector::default(); 2]);
        let mut fields = vec![vec![zero; self.points.len()]; solutions.len()];
        for (solution, fields) in solutions.iter().zip(&mut fields) {
            for &point in &self.in_medium {
                abort::poll();
                let [re, im] = system.backgrounds[solution.light].field(solution.k, self.points[point]);
                fields[point] = [[re.0, im.0], [re.1, im.1]];
            }
        }
        for (&image, (points, locations)) in &self.in_cells {
            let (operator, placement) =
                (system.operator_of(image.body), system.images[image.body].placement.flipped(image.planes));
            let coefficients = self.coefficients(image, solutions);
            for (kind, sign) in [1.0, placement.handedness()].into_iter().enumerate().take(kinds) {
                let values =
                    operator.interpolator().values(&operator.space, locations, coefficients.as_ref(), kind == 1);
                for (&point, values) in points.iter().zip(values) {
                    for (column, value) in values.into_iter().enumerate() {
                        let sum = &mut fields[column / 2][point][kind][column % 2];
                        *sum = *sum + placement.turn_out(value) * sign;
                    }
                }
            }
        }
        for (body, points) in self.beyond.iter().enumerate() {
            for cluster in points.chunk_by(|a, b| a / CLUSTER == b / CLUSTER) {
                self.add_radiated(body, cluster, solutions, &mut fields, kinds);
            }
        }
        for (solution, fields) in solutions.iter().zip(&mut fields).filter(|_| kinds == 2) {
            for ([_, [re, im]], factor) in fields.iter_mut().zip(self.curl_to_magnetic(solution)) {
                (*re, *im) = (*re * factor.re - *im * factor.im, *re * factor.im + *im * factor.re);
            }
        }
        fields
    }
}

/// E (0) or curl E (1) in a row of the fields that a real and an imaginary set of sources radiate.
pub fn joined_field(radiated: &Mat<f64>, row: usize, kind: usize) -> ComplexVector {
    let [a, b, c, d] = [0, 6, 12, 18].map(|first| vector(radiated, row, first + 3 * kind));
    [a - d, b + c]
}
