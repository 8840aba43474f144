//! The tetrahedra of a slab: its cross section drawn out between its levels, with each column filled along rays from its body.

use super::layout::{Column, SlabLayout, WAVES};
use super::tetrahedron::{Barycentric, Tetrahedron, unit};
use crate::cell::{Cell, Region};
use crate::cutting::{self, Simplex, VertexCounter, crossed_slope};
use oseen_geometry::curve::Curve;
use oseen_geometry::inclusion::{Body, RoundBody, Solid};
use oseen_geometry::planar::{Point, at_depth, length};
use oseen_geometry::simplex::FACES;
use oseen_mesh::planar::periodic::{Triangle, Vertex};
use oseen_mesh::{PRISM, Vec3};
use oseen_numerics::Result;
use std::collections::BTreeMap;

/// A triangle of the cross section. Under the wall of a cone its points move along the radius, until that is linear in
/// its coordinates. The wall is then flat in the coordinates of each tetrahedron, which can be cut along it.
#[derive(Clone)]
struct Footprint {
    triangle: Triangle,
    /// The cone's centre and two axes, and the radius of each corner in their terms.
    cone: Option<(Point, [Point; 2], [f64; 3])>,
}

fn radius_within([a, b]: [Point; 2], offset: Point) -> f64 {
    length(Point::new((offset / a).re, (offset / b).re))
}

impl Footprint {
    fn new(cell: &Cell, bodies: &[Body], triangle: Triangle) -> Result<Self> {
        let centre = triangle.centre();
        let cones = bodies.iter().filter(|body| matches!(body.solid, Solid::Elliptic { .. }) && !body.is_upright());
        let over = cones.flat_map(|body| cell.copies_near(body, centre, 0.0)).find(|it| it.1.is_under_wall(0, centre));
        let Some((Curve::Ellipse { centre, axes }, body)) = over.map(|(_, body)| (body.ellipse(1.0), body)) else {
            return Ok(Self { triangle, cone: None });
        };
        let radii = [0, 1, 2].map(|corner| radius_within(axes, triangle.at(cutting::unit(corner)) - centre));
        let footprint = Self { triangle, cone: Some((centre, axes, radii)) };
        let bends_outline = |apex: usize| {
            let middle = cutting::unit::<3>(apex).map(|weight| (1.0 - weight) / 2.0);
            let point = footprint.triangle.at(middle);
            let is_on =
                |other: &Body| other.depths.iter().any(|&depth| cell.surfaces_at(other, at_depth(point, depth)) > 1);
            length(footprint.at(middle) - point) > cell.lattice.margin() && bodies.iter().any(is_on)
        };
        if (0..3).any(bends_outline) { Err(crossed_slope(&body.path())) } else { Ok(footprint) }
    }

    fn at(&self, weights: [f64; 3]) -> Point {
        let point = self.triangle.at(weights);
        let Some((centre, axes, radii)) = self.cone else { return point };
        let (own, wanted) = (radius_within(axes, point - centre), (0..3).map(|i| weights[i] * radii[i]).sum::<f64>());
        if own < 1e-12 { point } else { centre + (point - centre) * (wanted / own) }
    }
}

/// The weights of a prism's three corners, from those of one of its tetrahedra.
fn foot(corners: &[(usize, usize); 4], weights: Barycentric) -> [f64; 3] {
    [0, 1, 2].map(|corner| (0..4).filter(|&i| corners[i].0 == corner).map(|i| weights[i]).sum())
}

/// `firsts` are the numbers of the cross section's first point at the two depths.
fn upright(footprint: &Footprint, depths: [f64; 2], firsts: [usize; 2], region: Region) -> [Tetrahedron; 3] {
    let triangle = &footprint.triangle;
    PRISM.map(|corners| {
        let vertices =
            corners.map(|(corner, end)| (firsts[end] + triangle.vertices[corner].0, triangle.vertices[corner].1));
        let footprint = footprint.clone();
        Tetrahedron::new(vertices, region, move |weights| {
            at_depth(footprint.at(foot(&corners, weights)), (0..4).map(|i| weights[i] * depths[corners[i].1]).sum())
        })
    })
}

/// A triangle on the surface of a column, and its shadow on the body.
#[derive(Clone)]
struct ColumnFacet {
    owner: Tetrahedron,
    corners: [usize; 3],
    body: RoundBody,
    region: Region,
}

impl ColumnFacet {
    /// The radial coordinate is 1 on the column, 0 on the body's surface and -1 at its core.
    fn at(&self, foot: [f64; 3], radial: f64) -> Vec3 {
        let outer = self.owner.at([0, 1, 2, 3].map(|i| (0..3).map(|j| foot[j] * unit(self.corners[j])[i]).sum()));
        let surface = self.body.surface_toward(outer);
        surface + if radial > 0.0 { outer - surface } else { surface - self.body.core() } * radial
    }

    fn corner(&self, corner: usize, radial: f64) -> Vec3 {
        self.at([0, 1, 2].map(|other| f64::from(other == corner)), radial)
    }

    /// Where the body touches the column, an edge of the prism has no length, and a tetrahedron drops out.
    fn prism(
        &self,
        radials: [f64; 2],
        vertices: [[Vertex; 3]; 2],
        region: Region,
    ) -> impl Iterator<Item = Tetrahedron> {
        let has_length = [0, 1, 2].map(|corner| vertices[0][corner] != vertices[1][corner]);
        let kept = PRISM.into_iter().zip([2, 1, 0]).filter(move |(_, doubled)| has_length[*doubled]);
        kept.map(move |(corners, _)| {
            let facet = self.clone();
            Tetrahedron::new(corners.map(|(corner, end)| vertices[end][corner]), region, move |weights| {
                let open = (0..4).filter(|&i| has_length[corners[i].0]);
                let (sum, total) = open
                    .fold((0.0, 0.0), |(sum, total), i| (sum + weights[i] * radials[corners[i].1], total + weights[i]));
                facet.at(foot(&corners, weights), if total > 0.0 { sum / total } else { 0.0 })
            })
        })
    }

    /// The curvature of its base fades as the square of the distance from the core, which keeps the map smooth there.
    fn cone(&self, radial: f64, [a, b, c]: [Vertex; 3], apex: Vertex) -> Tetrahedron {
        let (facet, corners) = (self.clone(), [0, 1, 2].map(|corner| self.corner(corner, radial)));
        Tetrahedron::new([a, b, c, apex], self.region, move |weights| {
            let (flat, share) = ((0..3).map(|i| corners[i] * weights[i]).sum::<Vec3>(), 1.0 - weights[3]);
            let bulge = if share > 0.0 {
                facet.at([0, 1, 2].map(|i| weights[i] / share), radial) * share - flat
            } else {
                Vec3::default()
            };
            flat + facet.body.core() * weights[3] + bulge * share
        })
    }
}

/// From the column inward. Under the surface they follow the wavelength, and the skin depth of an absorber.
fn radial_levels(cell: &Cell, column: &Column) -> Vec<f64> {
    let (body, host) = (&column.body, cell.host_at(column.round.core()[2]).material);
    let radius = body.radius().max((body.depths[1] - body.depths[0]) / 2.0);
    let outside = (radius / cell.cell_size(cell.wavenumber_in(host), WAVES)).ceil();
    let mut radials: Vec<f64> = (0..=outside as usize).map(|index| 1.0 - index as f64 / outside).collect();
    let decay = cell.samples().filter_map(|sample| cell.decay_rate(body.material, sample)).fold(0.0, f64::max);
    let longest = cell.cell_size(cell.wavenumber_in(body.material), 0.7 * WAVES) / radius;
    let (mut step, mut radial) = (longest.min(2.0 / (radius * decay)), 0.0);
    while radial - 1.4 * step > -1.0 {
        radial -= step;
        radials.push(radial);
        step = longest.min(2.0 * step);
    }
    radials
}

/// Replaces the upright tetrahedra of a column.
fn fill_column(
    cell: &Cell,
    column: &Column,
    uprights: &[Tetrahedron],
    numbers: &mut VertexCounter,
) -> Vec<Tetrahedron> {
    let mut facets = BTreeMap::new();
    for owner in uprights {
        for corners in FACES {
            let vertices = corners.map(|corner| owner.corners[corner].0);
            if cell.walls_through(&corners.map(|corner| owner.position(corner))) == 0
                && facets.remove(&vertices).is_none()
            {
                facets.insert(
                    vertices,
                    ColumnFacet { owner: owner.clone(), corners, body: column.round, region: Region::of(&column.body) },
                );
            }
        }
    }
    let (radials, host) = (radial_levels(cell, column), cell.host_at(column.round.core()[2]));
    let (mut inner, apex, mut all) = (BTreeMap::new(), (numbers.take(1), [0, 0]), Vec::new());
    for (outer, facet) in &facets {
        let mut vertex = |level: usize, corner: usize| {
            let touches =
                (facet.corner(corner, 1.0) - facet.corner(corner, 0.0)).length() <= 4.0 * cell.lattice.margin();
            if level == 0 || (touches && radials[level] >= 0.0) {
                return outer[corner];
            }
            *inner.entry((level, outer[corner])).or_insert_with(|| (numbers.take(1), [0, 0]))
        };
        let rings: Vec<[Vertex; 3]> =
            (0..radials.len()).map(|level| [0, 1, 2].map(|corner| vertex(level, corner))).collect();
        for (pair, rings) in radials.windows(2).zip(rings.windows(2)) {
            let region = if pair[0] > 0.0 { host } else { Region::of(&column.body) };
            all.extend(facet.prism([pair[0], pair[1]], [rings[0], rings[1]], region));
        }
        all.push(facet.cone(radials[radials.len() - 1], rings[rings.len() - 1], apex));
    }
    all
}

pub fn tetrahedra(cell: &Cell, layout: &SlabLayout, numbers: &mut VertexCounter) -> Result<Vec<Tetrahedron>> {
    let footprint = |triangle: Triangle| Footprint::new(cell, &layout.bodies, triangle);
    let footprints = layout.triangles.iter().cloned().map(footprint).collect::<Result<Vec<_>>>()?;
    let points = layout.triangles.iter().map(|triangle| triangle.vertices[2].0 + 1).max().unwrap_or(0);
    let first = numbers.take(points * layout.levels.len());
    let (mut all, mut hollow) = (Vec::new(), vec![Vec::new(); layout.columns.len()]);
    for (level, pair) in layout.levels.windows(2).enumerate() {
        let (depths, firsts) = ([pair[0], pair[1]], [level, level + 1].map(|level| first + points * level));
        let middle = (pair[0] + pair[1]) / 2.0;
        for own in &footprints {
            let centre = own.triangle.centre();
            let holder = layout.columns.iter().enumerate().find_map(|(index, Column { body, factor, depths, .. })| {
                let is_level = depths[0] < middle && middle < depths[1];
                let mut copies = cell.copies_near(body, centre, body.radius());
                Some((index, copies.find(|(_, copy)| is_level && copy.outline_factor(centre) < *factor)?.0))
            });
            let region = cell.region_at(at_depth(centre, middle));
            let Some((index, shift)) = holder else {
                all.extend(upright(own, depths, firsts, region));
                continue;
            };
            // A column is put together around the body itself, wherever its triangles lie.
            let moved = footprint(own.triangle.clone().moved_back(cell.lattice, shift))?;
            hollow[index].extend(upright(&moved, depths, firsts, region));
        }
    }
    for (column, uprights) in layout.columns.iter().zip(hollow) {
        all.extend(fill_column(cell, column, &uprights, numbers));
    }
    Ok(all)
}
