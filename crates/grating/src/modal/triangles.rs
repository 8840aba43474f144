//! The cross section of a lattice: curved triangles, in thin layers along the walls and toward their corners.
//!
//! On a face of a layer the field is singular all along each wall, and at a corner it is so at every depth.

use super::layers::Layers;
use super::motion::{Motion, Walls, velocity_of};
use super::section::{CrossSection, GradientEntry, SectionCell, SectionPoint, Zones};
use super::wedge::{ALONG_X, ALONG_Y, Wedge};
use crate::cell::{Folded, Sharpness};
use crate::cutting::{Corners, EdgeSplitter, Simplex, VertexCounter, whole};
use crate::model::{Orders, Topology};
use crate::outlines;
use crate::triangle::{EDGE, NODAL, coordinates, depth_within, functions_of, number_blocks};
use oseen_elements::numbering::DofMap;
use oseen_elements::triangle::{ENTITIES, TriangleQuadrature, TriangleShapes, function_counts, gradient_places};
use oseen_geometry::planar::{Point, at_depth, in_plane, length};
use oseen_mesh::planar::Mapped;
use oseen_mesh::planar::periodic::{Outlines, Triangle, tangled};
use oseen_mesh::{Limit, Vec3};
use oseen_numerics::dense::Scalar;
use oseen_numerics::{Complex64, Result, parallel, sparse};
use std::f64::consts::PI;
use std::iter::repeat_n;

const TRIANGLES: Limit = Limit { things: "triangles in its cross section", most: 2e4 };
/// The lines through a point of an outline that are followed to tell a corner. A gentler bend counts as none.
const DIRECTIONS: usize = 8;
/// The most wavelengths across a triangle.
const WAVES: f64 = 0.7;
/// The thickness of each layer of triangles over that of the one around it.
const RATIO: f64 = 0.15;

#[derive(Clone)]
struct Piece<'a> {
    corners: Corners<3>,
    whole: &'a Triangle,
}

impl Simplex<3> for Piece<'_> {
    fn corners(&self) -> &Corners<3> {
        &self.corners
    }

    fn corners_mut(&mut self) -> &mut Corners<3> {
        &mut self.corners
    }

    fn whole_at(&self, weights: [f64; 3]) -> Vec3 {
        at_depth(self.whole.at(weights), 0.0)
    }
}

impl Piece<'_> {
    /// Its corners in the reference triangle of the whole.
    fn reference(&self) -> [Point; 3] {
        self.corners.map(|(_, [_, u, v])| Point::new(u, v))
    }

    fn mapped(&self, weights: [f64; 3]) -> Mapped {
        let (Mapped { position, tangents: [first, second] }, own) =
            (self.whole.mapped(self.lifted(weights)), self.reference());
        Mapped { position, tangents: [own[1] - own[0], own[2] - own[0]].map(|step| first * step.re + second * step.im) }
    }

    /// The corners of the whole tell, since a layer of pieces can be thinner than the lattice's margin.
    fn is_on_hypotenuse(&self, wedge: &Wedge, corner: usize) -> bool {
        let mut ends = self.corners[corner].1.iter().zip(self.whole.map().corners.iter());
        ends.all(|(&weight, &end)| weight == 0.0 || wedge.is_on_hypotenuse(end))
    }

    /// The least of its heights.
    fn thickness(&self) -> f64 {
        let mapped @ Mapped { tangents: [a, b], .. } = self.mapped([1.0 / 3.0; 3]);
        mapped.determinant().abs() / length(a).max(length(b)).max(length(a - b))
    }
}

/// Whether the material of some layer changes at a point, and whether it does so at a corner.
fn wall_at(layers: &Layers, point: Vec3) -> [bool; 2] {
    let (cell, point) = (layers.cell, in_plane(point));
    let mut found = [false; 2];
    if cell.bodies.iter().any(|body| cell.surfaces_at(body, at_depth(point, body.depths[0])) > 1) {
        for depth in layers.middles() {
            let pair = |index: usize| {
                let step = Point::from_polar(50.0 * cell.lattice.margin(), 0.1 + PI * index as f64 / DIRECTIONS as f64);
                [point + step, point - step].map(|it| cell.region_at(at_depth(it, depth)).material)
            };
            let pairs: [_; DIRECTIONS] = std::array::from_fn(pair);
            let is_wall = pairs.as_flattened().iter().any(|&material| material != pairs[0][0]);
            let is_straight =
                pairs.iter().all(|&[a, b]| pairs[0] == [a, b] || pairs[0] == [b, a]) && pairs[0][0] != pairs[0][1];
            found = [found[0] || is_wall, found[1] || (is_wall && !is_straight)];
        }
    }
    found
}

/// The triangles before any grading.
pub fn coarse(layers: &Layers) -> Result<Vec<Triangle>> {
    let (cell, width, mut all) = (layers.cell, layers.cell_size(WAVES), Outlines::default());
    TRIANGLES.check(2.0 * cell.area() / width.min(cell.lattice.shortest()).powi(2))?;
    for index in 0..cell.bodies.len() {
        outlines::draw(cell, &cell.bodies, index, &mut all)?;
    }
    if let Some(wedge) = layers.wedge {
        all.add_segment(Point::ZERO, wedge.corner);
    }
    let mut triangles = outlines::triangulate(cell, &cell.bodies, all, width, |_, _| f64::MAX)?;
    triangles.retain(|triangle| layers.wedge.is_none_or(|wedge| wedge.holds(triangle.centre())));
    Ok(triangles)
}

fn graded<'a>(layers: &Layers, triangles: &'a [Triangle], order: usize) -> Result<Vec<Piece<'a>>> {
    let [walls, corners] = match layers.sharpness {
        Sharpness::Metal => [order - 2, (order - 2) / 2],
        Sharpness::Dielectric => [(order - 2) / 2, order.saturating_sub(3) / 2],
        Sharpness::None => [0, 0],
    };
    let mut numbers = VertexCounter(triangles.iter().map(|triangle| triangle.vertices[2].0 + 1).max().unwrap_or(0));
    let all = triangles.iter().map(|triangle| Piece { corners: whole(triangle.vertices), whole: triangle }).collect();
    let mut splitter = EdgeSplitter { all, numbers: &mut numbers };
    for (kind, count) in [(1, corners), (0, walls)].into_iter().filter(|it| it.1 > 0) {
        let is_marked = |point: Vec3| wall_at(layers, point)[kind];
        splitter.separate(&is_marked);
        for _ in 0..count {
            splitter.wrap(&is_marked, RATIO);
            TRIANGLES.check(splitter.all.len() as f64)?;
        }
    }
    Ok(splitter.all)
}

fn locate(layers: &Layers, pieces: &[Piece], order: usize, point: Vec3) -> Result<SectionPoint> {
    let cell = layers.cell;
    let mut image = layers.wedge.map_or_else(
        || cell.image_of(point),
        |wedge| {
            let within = wedge.image_of(cell, in_plane(point)).0;
            Folded { point: at_depth(within, point[2]), flips: 0, offset: Point::ZERO }
        },
    );
    let within = |own: &[Piece]| {
        let whole = own[0].whole;
        let centre = whole.centre();
        let reach = (0..3).map(|corner| length(whole.at(crate::cutting::unit(corner)) - centre)).fold(0.0, f64::max);
        let mut offsets =
            cell.lattice.shifts_near(in_plane(image.point) - centre, 1.2 * reach).map(|it| cell.lattice.vector(it));
        offsets.find_map(|offset| Some((offset, whole.locate(in_plane(image.point) - offset)?)))
    };
    let mut first = 0;
    for own in pieces.chunk_by(|a, b| std::ptr::eq(a.whole, b.whole)) {
        if let Some((offset, [_, u, v])) = within(own) {
            let all = own.iter().map(|piece| coordinates(piece.reference(), Point::new(u, v))).enumerate();
            let (index, weights) =
                all.max_by(|a, b| depth_within(&a.1).total_cmp(&depth_within(&b.1))).ok_or_else(tangled)?;
            // Between two outlines that touch, the map of a cell closes up at its corner.
            let weights = weights.map(|weight| weight + 1e-9 * (1.0 - 3.0 * weight));
            let shapes = TriangleShapes::at(order, weights);
            let edge = shapes.edge_values(&own[index].mapped(weights)).collect();
            image.offset += offset;
            return Ok(SectionPoint { image, cell: first + index, edge, nodal: shapes.nodal_values().collect() });
        }
        first += own.len();
    }
    Err(tangled())
}

/// How often each triangle is taken.
fn rows(layers: &Layers) -> usize {
    1 + usize::from(layers.wedge.is_some())
}

/// `check` gets the unknowns and the cells before any matrix is made.
pub fn section(
    layers: &Layers,
    triangles: &[Triangle],
    order: usize,
    check: impl FnOnce(usize, usize) -> Result<()>,
) -> Result<CrossSection> {
    let (cell, pieces, orders) =
        (layers.cell, graded(layers, triangles, order)?, Orders { solved: order - 1, all: order });
    let (mut topologies, mut numberings) = (<[Topology; 2]>::default(), [DofMap::default(), DofMap::default()]);
    let (mut zones, mut gradient, mut numbered) = (Zones::default(), Vec::new(), Vec::new());
    for (row, piece) in (0..rows(layers)).flat_map(|row| pieces.iter().map(move |piece| (row, piece))) {
        let (mut vertices, positions, centre) =
            (piece.vertices(), [0, 1, 2].map(|it| piece.position(it)), piece.centre());
        // Off the hypotenuse of a wedge, each row has vertices of its own. Their order is kept.
        let is_shared = [0, 1, 2].map(|corner| layers.wedge.is_some_and(|it| piece.is_on_hypotenuse(&it, corner)));
        for (vertex, is_shared) in vertices.iter_mut().zip(is_shared) {
            vertex.0 = rows(layers) * vertex.0 + if is_shared { 0 } else { row };
        }
        let joining = |corners: &[usize]| layers.wedge.filter(|_| corners.iter().all(|&corner| is_shared[corner]));
        let share = |corners: &[usize]| joining(corners).map_or(1.0, |wedge| wedge.hypotenuse().parts()[row]);
        let vanishes = |corners: &[usize]| {
            let mut points: Vec<Vec3> = corners.iter().map(|&corner| positions[corner]).collect();
            // An arc may begin and end in a mirror.
            points.push(piece.at([0, 1, 2].map(|it| f64::from(corners.contains(&it)) / corners.len() as f64)));
            let walls = cell.walls_through(&points);
            let parities = if joining(corners).is_some() { ALONG_X | ALONG_Y } else { [ALONG_X, ALONG_Y][row] };
            [0, layers.wedge.map_or(walls, |_| if walls & parities == 0 { 0 } else { ALONG_X })]
        };
        // For the dissection, the second row lies beyond the hypotenuse.
        let place =
            layers.wedge.filter(|_| row == 1).map_or(centre, |it| at_depth(it.reflected(in_plane(centre)), 0.0));
        let known = topologies[EDGE].blocks.len();
        let blocks = [EDGE, NODAL].map(|family| {
            let topology = &mut topologies[family];
            let own = number_blocks((topology, &mut numberings[family]), family, vertices, orders, vanishes);
            topology.elements.push(sparse::Element { blocks: own.to_vec(), centre: place.0 });
            own
        });
        let first = |family: usize, entity: usize| topologies[family].blocks[blocks[family][entity]].unknowns.start;
        for (entity, corners) in ENTITIES.into_iter().enumerate().skip(3).filter(|it| blocks[EDGE][it.0] >= known) {
            let edge = first(EDGE, entity);
            if let &[from, to] = corners {
                let shift = [0, 1].map(|axis| vertices[to].1[axis] - vertices[from].1[axis]);
                let [start, end] = [from, to].map(|corner| share(&[corner]) / share(corners));
                gradient.push(GradientEntry { edge, nodal: first(NODAL, from), factor: -start, shift: [0, 0] });
                gradient.push(GradientEntry { edge, nodal: first(NODAL, to), factor: end, shift });
            }
            for (nodal, place) in (first(NODAL, entity)..).zip(gradient_places(order, corners.len())) {
                gradient.push(GradientEntry { edge: edge + place, nodal, factor: 1.0, shift: [0, 0] });
            }
        }
        let functions = [EDGE, NODAL].map(|family| functions_of(&topologies[family], &blocks[family], vertices));
        let shares: [Vec<f64>; 2] = [EDGE, NODAL].map(|family| {
            ENTITIES.into_iter().flat_map(|it| repeat_n(share(it), function_counts(order, it.len())[family])).collect()
        });
        numbered.push((functions, shares));
    }
    check(topologies.iter().map(Topology::size).sum(), numbered.len())?;
    let (quadrature, is_anisotropic) = (TriangleQuadrature::new(order), !cell.problem.crystals.is_empty());
    let area = layers.wedge.map_or(cell.area(), |wedge| wedge.area());
    let own_zones: Vec<usize> = pieces.iter().map(|piece| zones.of(layers, in_plane(piece.centre()))).collect();
    let mut cells = parallel::map(pieces.iter().zip(own_zones).zip(&numbered), |((piece, zone), (functions, _))| {
        let tables = quadrature.tables(|weights| piece.mapped(weights), area.recip());
        SectionCell::new(zone, functions.clone(), tables, is_anisotropic)
    });
    let finest = (order * order) as f64 / pieces.iter().map(Piece::thickness).fold(f64::MAX, f64::min);
    let mut points = parallel::try_map(&cell.problem.outputs.points, |&point| locate(layers, &pieces, order, point))?;
    if layers.wedge.is_some() {
        let copies = [0, pieces.len()].into_iter().flat_map(|first| points.iter().map(move |it| (first + it.cell, it)));
        points = copies.map(|(copy, point)| point.in_copy(copy, &numbered[copy].1)).collect();
        cells = parallel::map(numbered.into_iter().enumerate(), |(copy, (functions, shares))| {
            cells[copy % pieces.len()].in_row(copy / pieces.len(), functions, &shares)
        });
    }
    Ok(CrossSection { topologies, cells, zones: zones.0, gradient, finest, phasor: Complex64::ONE, points })
}

/// That of each of some walls, on the cells of [`section`].
pub fn motions<'w>(
    layers: &Layers,
    triangles: &[Triangle],
    order: usize,
    all: impl Iterator<Item = &'w Walls<'w>>,
) -> Result<Vec<Motion>> {
    let (pieces, quadrature) = (graded(layers, triangles, order)?, TriangleQuadrature::new(order));
    let index_of = |piece: &Piece| triangles.iter().position(|it| std::ptr::eq(it, piece.whole));
    let wholes: Vec<usize> = pieces.iter().filter_map(index_of).collect();
    parallel::try_map(all, |walls| {
        let maps =
            if walls.is_still() { vec![None; triangles.len()] } else { walls.on_triangles(triangles, layers.wedge)? };
        let of_piece = |(piece, &whole): (&Piece, &usize)| {
            let Some(map) = &maps[whole] else { return Vec::new() };
            let at =
                |weights @ [_, x, y]: [f64; 3]| velocity_of(&piece.whole.mapped(weights), &map.at(Point::new(x, y)));
            quadrature.points().map(|weights| at(piece.lifted(weights))).collect()
        };
        Ok((0..rows(layers)).flat_map(|_| pieces.iter().zip(&wholes)).map(of_piece).collect())
    })
}
