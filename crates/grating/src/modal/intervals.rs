//! The cross section of a grating: intervals along x, graded toward the sides of the ridges.
//!
//! The edge functions are Legendre's polynomials for Ex and the nodal functions for Ey. In conical light that has a
//! factor j, which keeps the curl `dEy/dx + j ky Ex` and the gradient real.

use super::layers::Layers;
use super::motion::{Motion, Walls, on_interval};
use super::section::{CrossSection, GradientEntry, SectionCell, SectionPoint, Zones};
use crate::cell::Sharpness;
use crate::model::{BlochFunctions, Topology};
use crate::ridges::grid::{CELLS, graded, sides};
use crate::slabs::subdivided;
use crate::triangle::{EDGE, NODAL};
use oseen_elements::interval::IntervalBasis;
use oseen_elements::numbering::DofMap;
use oseen_elements::triangle::TriangleTables;
use oseen_geometry::planar::Point;
use oseen_mesh::Vec3;
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::{Complex64, Result, sparse};

/// The most wavelengths across an interval.
const WAVES: f64 = 0.5;

/// The ends of the intervals, over one period.
pub fn places(layers: &Layers, order: usize) -> Result<Vec<f64>> {
    let (cell, bodies): (_, Vec<_>) = (layers.cell, layers.cell.bodies.iter().collect());
    let (sides, period) = (sides(cell, &bodies), cell.lattice.shortest());
    let width = layers.cell_size(WAVES).min(period / 2.0);
    CELLS.check(sides.len() as f64 + period / width)?;
    let levels = match layers.sharpness {
        Sharpness::Metal => order - 1,
        Sharpness::Dielectric => order / 2,
        Sharpness::None => order / 4,
    };
    Ok(graded(&subdivided(&sides, |_| width), &sides, levels, 100.0 * cell.lattice.margin()))
}

/// The edge functions, each with its curl, and the nodal ones, each with its gradient.
type Shapes = (Vec<(Point, f64)>, Vec<(f64, Point)>);

/// Those of an interval of that length, from [`IntervalBasis::values`].
fn shapes(order: usize, values: &[f64], length: f64, ky: f64) -> Shapes {
    let nodal = (0..=order).map(|i| (values[i], values[order + 1 + i] / length));
    let along_x = values[2 * order + 2..].iter().map(|value| (Point::from(value / length), ky * value / length));
    let edge = along_x.chain(nodal.clone().map(|(value, slope)| (Point::new(0.0, value), slope)));
    (edge.collect(), nodal.map(|(value, slope)| (value, Point::new(slope, -ky * value))).collect())
}

pub fn section(layers: &Layers, places: &[f64], order: usize, ky: f64) -> CrossSection {
    let (cell, count, period) = (layers.cell, places.len() - 1, layers.cell.lattice.shortest());
    let (mut topologies, mut numberings) = (<[Topology; 2]>::default(), [DofMap::default(), DofMap::default()]);
    let (mut zones, mut gradient, mut cells) = (Zones::default(), Vec::new(), Vec::new());
    let rule: Vec<_> =
        gauss_legendre(order + 3).into_iter().map(|(x, w)| (x, w, IntervalBasis::values(order, x))).collect();
    for (index, (start, length)) in places.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).enumerate() {
        // The number and the functions of its start, its end and its inside, and last those of Ex.
        let entities = [
            (2 * index, 1),
            (2 * (index + 1) % (2 * count), 1),
            (2 * index + 1, order - 1),
            (2 * count + index, order),
        ];
        let shift = |entity: usize| [i32::from(entity == 1 && index + 1 == count), 0];
        let functions = [(EDGE, &[3, 0, 1, 2][..]), (NODAL, &[0, 1, 2])].map(|(family, own)| {
            let (topology, mut blocks) = (&mut topologies[family], Vec::new());
            let mut functions = BlochFunctions { unknowns: Vec::new(), shifts: Vec::new(), solved: 0 };
            for &entity in own {
                let ((key, size), is_along_y) = (entities[entity], family == EDGE && entity < 3);
                let sizes = [size - usize::from(entity > 1), size];
                let block =
                    topology.block_of(&mut numberings[family], key, sizes, || if is_along_y { [2, 0] } else { [0, 2] });
                functions.unknowns.extend(topology.blocks[block].unknowns.clone());
                functions.shifts.extend(std::iter::repeat_n(shift(entity), size));
                blocks.push(block);
            }
            topology.elements.push(sparse::Element { blocks, centre: [index as f64, 0.0, 0.0] });
            functions
        });
        let [edge, nodal] = [&functions[EDGE].unknowns, &functions[NODAL].unknowns];
        for (i, &nodal) in nodal.iter().enumerate() {
            let (factor, shift) = (if i == 0 { -1.0 } else { 1.0 }, functions[NODAL].shifts[i]);
            gradient.push(GradientEntry { edge: edge[i.saturating_sub(1)], nodal, factor, shift });
            gradient.extend((i != 1 && ky != 0.0).then(|| GradientEntry {
                edge: edge[order + i],
                nodal,
                factor: -ky,
                shift,
            }));
        }
        let points: Vec<_> =
            rule.iter().map(|(x, w, _)| (Point::from(start + length * x), (w * length / period).sqrt())).collect();
        let (all, size): (Vec<_>, _) =
            (rule.iter().map(|point| shapes(order, &point.2, length, ky)).collect(), rule.len());
        let vectors = |rows: usize, value: &dyn Fn(usize, usize) -> Point| {
            Mat::from_fn(rows, 2 * size, |i, j| {
                [value(i, j % size).re, value(i, j % size).im][j / size] * points[j % size].1
            })
        };
        let tables = TriangleTables {
            edge: vectors(edge.len(), &|i, j| all[j].0[i].0),
            curls: Mat::from_fn(edge.len(), size, |i, j| all[j].0[i].1 * points[j].1),
            nodal: Mat::from_fn(nodal.len(), size, |i, j| all[j].1[i].0 * points[j].1),
            gradients: vectors(nodal.len(), &|i, j| all[j].1[i].1),
            points,
        };
        let zone = zones.of(layers, (start + length / 2.0).into());
        cells.push(SectionCell::new(zone, functions, tables, !cell.problem.crystals.is_empty()));
    }
    let locate = |&point: &Vec3| {
        let mut image = cell.image_of(point);
        let x = places[0] + (image.point[0] - places[0]).rem_euclid(period);
        let index = places.partition_point(|&place| place <= x).clamp(1, count) - 1;
        let length = places[index + 1] - places[index];
        let (edge, nodal) = shapes(order, &IntervalBasis::values(order, (x - places[index]) / length), length, ky);
        image.offset += image.point[0] - x;
        SectionPoint {
            image,
            cell: index,
            edge: edge.iter().map(|it| it.0).collect(),
            nodal: nodal.iter().map(|it| it.0).collect(),
        }
    };
    let points = cell.problem.outputs.points.iter().map(locate).collect();
    let finest = (order * order) as f64 / places.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
    let phasor = if ky == 0.0 { Complex64::ONE } else { Complex64::I };
    CrossSection { topologies, cells, zones: zones.0, gradient, finest, phasor, points }
}

/// That of some walls, on the cells of a [`section`].
pub fn motion(layers: &Layers, section: &CrossSection, walls: &Walls) -> Result<Motion> {
    if walls.is_still() {
        return Ok(vec![Vec::new(); section.cells.len()]);
    }
    let (sides, period) = (walls.along_grating()?, layers.cell.lattice.shortest());
    Ok(section.cells.iter().map(|cell| on_interval(&sides, period, &cell.points)).collect())
}
