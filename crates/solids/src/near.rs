//! The field at points of the mesh, and at the user's points.

use crate::background::{Background, image_sign};
use crate::loads::Load;
use crate::reduced::mixed_product;
use crate::scene::Scene;
use crate::scene::light::Source;
use crate::space::Space;
use crate::sweep::Swept;
use crate::topology::Topology;
use oseen_geometry::Vec3;
use oseen_geometry::mirrors::among;
use oseen_mesh::Locator;
use oseen_mesh::lagrange::Mapped;
use oseen_multipole::basis::combined;
use oseen_numerics::dense::{Mat, MatRef, paired, product};
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use oseen_revolution::scene::{Region, SpectralPoint};
use std::collections::BTreeMap;

/// A point of a cell: its barycentric coordinates, and the cell's map there.
pub type Site = ([f64; 4], Mapped);

/// The solutions of one parity.
pub struct ParityField<'a> {
    pub space: Space<'a>,
    pub background: &'a Background<'a>,
    pub loads: Vec<Load>,
    pub swept: Swept,
}

impl Space<'_> {
    /// E or, for the `kind` 1, curl E of some vectors at some sites of a cell. Each site has three rows.
    pub fn values(&self, cell: usize, sites: &[Site], kind: usize, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let (tables, count) = (self.tables(cell), vectors.ncols());
        let at_nodes = product(
            tables.at_nodes[kind].transpose(),
            self.gather(cell, tables.at_nodes[kind].nrows(), vectors).as_ref(),
        );
        let by_node =
            Mat::from_fn(at_nodes.nrows() / 3, 3 * count, |node, index| at_nodes[(3 * node + index % 3, index / 3)]);
        let mut weights = Mat::zeros(by_node.nrows(), sites.len());
        for (index, site) in sites.iter().enumerate() {
            let column = weights.col_as_slice_mut(index);
            tables.lagrange.for_each_function(site.0, |node, [value, ..]| column[node] = value);
        }
        let (components, mut values) =
            (product(weights.transpose(), by_node.as_ref()), Mat::zeros(3 * sites.len(), count));
        let piola = |(_, at): &Site| {
            if kind == 0 { at.gradients() } else { at.tangents.map(|it| it * at.determinant().recip()) }
        };
        let frames: Vec<[Vec3; 3]> = sites.iter().map(piola).collect();
        for index in 0..count {
            let [x, y, z] = [0, 1, 2].map(|part| components.col_as_slice(3 * index + part));
            for (site, (value, [a, b, c])) in values.col_as_slice_mut(index).chunks_mut(3).zip(&frames).enumerate() {
                value.copy_from_slice(&(*a * x[site] + *b * y[site] + *c * z[site]).0);
            }
        }
        values
    }
}

impl ParityField<'_> {
    /// The background's real fields and those of the solutions, at some sites of a cell within a grid. `weights` are the grid's.
    pub fn real_fields(&self, cell: usize, sites: &[Site], kind: usize, weights: &Mat<f64>) -> [Mat<f64>; 2] {
        let positions: Vec<Vec3> = sites.iter().map(|site| site.1.position).collect();
        let light = self.background.at(self.space.topology.regions[cell].layer, kind, &positions, weights);
        let light =
            Mat::from_fn(3 * sites.len(), light.ncols() / 3, |row, field| light[(row / 3, 3 * field + row % 3)]);
        [light, self.space.values(cell, sites, kind, self.swept.fields.as_ref())]
    }
}

/// The solutions of all the parities that the light has.
pub struct Solution<'a> {
    pub scene: &'a Scene<'a>,
    pub samples: &'a [SpectralPoint],
    pub topology: &'a Topology,
    pub parities: Vec<ParityField<'a>>,
}

/// One of the user's points in the scene, and where its mirror image lies in the mesh. In a perfect conductor it lies in no cell.
pub struct Located {
    point: Vec3,
    pub planes: usize,
    pub place: Option<(usize, Site)>,
}

/// A point on a surface lies just outside it, and one on a face just above it.
pub fn locate(scene: &Scene, topology: &Topology, points: &[Vec3]) -> Result<Vec<Located>> {
    let (mesh, locator) = (topology.mesh(), (!points.is_empty()).then(|| Locator::new(topology.mesh())));
    parallel::try_map(points, |&given| {
        let point = scene.symmetry.frame.point_in(given);
        let planes = among(mesh.mirrors, |axis| point[axis] < 0.0);
        let find = |nudge: f64| {
            let (locator, own) = (locator.as_ref()?, point.reflected(planes) + Vec3([0.03, 0.07, 1.0]) * nudge);
            let found = locator.locate(mesh, own, locator.region_at(mesh, own)?)?;
            let map = topology.maps[found.cell];
            let site = (map.backward(found.reference), map.compose(map.backward(found.reference), found.mapped));
            (topology.regions[found.cell].layer == scene.layer_at(point[2])).then_some((found.cell, site))
        };
        // Newton's method fails where a cell is pinched, so such a point is moved off that place.
        let place = [0.0, 1e-5, 1e-3, 1e-2, -1e-2, 0.1, -0.1, 0.5].into_iter().find_map(find);
        if place.is_none() && !scene.is_conductor(scene.layer_at(point[2])) {
            let place = oseen_mesher::boundary::spelled(given);
            return Err(Error::new(
                Code::NotConverged,
                format!("no cell was found at {place}. Move that point a little."),
            ));
        }
        Ok(Located { point, planes, place })
    })
}

impl Solution<'_> {
    /// E or curl E at some sites of a cell within a grid, for each of the mirror images of that cell.
    /// The three are the background, the solution and the corrected one, each with a column for each case.
    pub fn on_images(&self, cell: usize, sites: &[Site], kind: usize) -> Vec<[Mat<Complex64>; 3]> {
        let (layer, cases) = (self.topology.regions[cell].layer, self.samples.len() * self.scene.source.parts());
        let mut sums: Vec<_> =
            self.topology.mesh().reflections().map(|_| [0; 3].map(|_| Mat::zeros(3 * sites.len(), cases))).collect();
        let grid = self.parities.first().and_then(|it| it.background.grids[layer].as_ref());
        let weights = grid.map_or(Mat::new(), |grid| grid.weights(sites.iter().map(|site| site.1.position)));
        for parity in &self.parities {
            let [light, scattered] = parity.real_fields(cell, sites, kind, &weights);
            let light = mixed_product(light.as_ref(), parity.background.blend(layer, kind).as_ref());
            let [first, second] = [0, 1]
                .map(|stage| mixed_product(scattered.as_ref(), parity.swept.coordinates[stage].as_ref()) + &light);
            for (planes, sums) in self.topology.mesh().reflections().zip(&mut sums) {
                let signs = [0, 1, 2].map(|axis| image_sign(parity.space.parity, planes, kind, axis));
                for (sum, own) in sums.iter_mut().zip([&light, &first, &second]) {
                    for case in 0..cases {
                        let entries =
                            sum.col_as_slice_mut(case).iter_mut().zip(own.col_as_slice(case)).zip(signs.iter().cycle());
                        entries.for_each(|((sum, value), sign)| *sum += value * sign);
                    }
                }
            }
        }
        sums
    }

    /// The scattered E or its curl in some cases of a stage: three rows for each point, and a column for each case.
    fn scattered(&self, points: &[Located], kind: usize, stage: usize, cases: &[usize]) -> Mat<Complex64> {
        let (mut by_cell, mut sums) =
            (BTreeMap::<usize, (Vec<usize>, Vec<Site>)>::new(), Mat::zeros(3 * points.len(), cases.len()));
        for (index, (cell, site)) in points.iter().enumerate().filter_map(|(index, it)| Some((index, it.place?))) {
            let (indices, sites) = by_cell.entry(cell).or_default();
            indices.push(index);
            sites.push(site);
        }
        for parity in &self.parities {
            let Swept { fields, coordinates, .. } = &parity.swept;
            let own = Mat::from_fn(fields.ncols(), cases.len(), |row, index| coordinates[stage][(row, cases[index])]);
            // A map has many points and few cases, and a spectrum at probes the opposite.
            let combined = (2 * cases.len() < fields.ncols())
                .then(|| product(fields.as_ref(), paired(own.nrows(), cases.len(), |i, j| own[(i, j)]).as_ref()));
            let in_cell = |(&cell, (_, sites)): (&usize, &(Vec<usize>, Vec<Site>))| match &combined {
                Some(vectors) => {
                    oseen_numerics::dense::joined(&parity.space.values(cell, sites, kind, vectors.as_ref()))
                }
                None => mixed_product(parity.space.values(cell, sites, kind, fields.as_ref()).as_ref(), own.as_ref()),
            };
            for ((indices, _), values) in by_cell.values().zip(parallel::map(&by_cell, in_cell)) {
                for (row, case) in (0..cases.len()).flat_map(|case| (0..values.nrows()).map(move |row| (row, case))) {
                    let (point, axis) = (indices[row / 3], row % 3);
                    sums[(3 * point + axis, case)] +=
                        values[(row, case)] * image_sign(parity.space.parity, points[point].planes, kind, axis);
                }
            }
        }
        sums
    }

    /// For each of some wavelengths, the whole field along the user's axes: E and then any H, for each part of the light.
    /// H is times the impedance where the light starts.
    pub fn at(&self, points: &[Located], stage: usize, samples: &[usize]) -> Vec<Vec<Complex64>> {
        let (scene, parts, kinds) =
            (self.scene, self.scene.source.parts(), 1 + usize::from(self.scene.problem.magnetic));
        if points.is_empty() {
            return vec![Vec::new(); samples.len()];
        }
        let cases: Vec<usize> = samples.iter().flat_map(|sample| sample * parts..(sample + 1) * parts).collect();
        let scattered: Vec<_> = (0..kinds).map(|kind| self.scattered(points, kind, stage, &cases)).collect();
        let sites: Vec<_> = points.iter().map(|it| (it.point, scene.layer_at(it.point[2]))).collect();
        parallel::map(samples.iter().enumerate(), |(number, &sample)| {
            let (sample, mut all) = (&self.samples[sample], Vec::new());
            for (part, light) in scene.source.fields(scene, sample, &sites).into_iter().enumerate() {
                for (kind, (index, located)) in
                    (0..kinds).flat_map(|kind| points.iter().enumerate().map(move |it| (kind, it)))
                {
                    let region = located
                        .place
                        .map_or(Region { filling: None, layer: sites[index].1 }, |it| self.topology.regions[it.0]);
                    let unit = if kind == 0 {
                        Complex64::ONE
                    } else {
                        Complex64::I / (sample.k * scene.source.index(scene, sample) * sample.constants(region).mu)
                    };
                    let missing = if let Source::Dipole(ball) = &scene.source {
                        ball.missing_field(sample, located.point)[kind]
                    } else {
                        Default::default()
                    };
                    let sum = |axis: usize| {
                        light[index][3 * kind + axis]
                            + scattered[kind][(3 * index + axis, number * parts + part)]
                            + missing[axis]
                    };
                    let own = [0, 1, 2].map(|axis| sum(axis) * unit * f64::from(located.place.is_some()));
                    all.extend(combined(&own, &scene.symmetry.frame.axes));
                }
            }
            all
        })
    }
}
