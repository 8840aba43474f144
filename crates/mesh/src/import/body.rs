//! From an imported solid to the mesh that the solvers take.

use super::complex::{Complex, SHELL, Side, Solid, ascending};
use super::{Imported, Kind, orient};
use crate::{Mesh, Vec3, bounds};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// How far from symmetric a mesh may be, over the particle's size. It allows for files of single precision.
const MIRROR_SLACK: f64 = 3e-7;

/// A particle within a shell that covers all of it.
pub struct Body {
    /// About `centre`. Its degree is 1 if all cells are straight, and 2 otherwise.
    pub mesh: Mesh,
    /// The middle of the box around the particle.
    pub centre: Vec3,
    /// The imported region of each of the mesh's regions below the shell.
    pub regions: Vec<usize>,
}

impl Imported {
    /// `is_medium` tells which regions have the medium's material. Mirror planes through the centre are sought among
    /// the bits of `mirrors_allowed`, and cut the mesh. A mesh of hexahedra alone keeps them, and any other
    /// becomes one of tetrahedra.
    pub fn body(&self, is_medium: &[bool], mirrors_allowed: usize) -> Result<Body> {
        self.prepare(is_medium, mirrors_allowed, self.cells.iter().all(|cell| cell.kind == Kind::Hexahedron))
    }

    /// [`Self::body`], with hexahedra split into tetrahedra too.
    pub fn tetrahedral_body(&self, is_medium: &[bool], mirrors_allowed: usize) -> Result<Body> {
        self.prepare(is_medium, mirrors_allowed, false)
    }

    fn prepare(&self, is_medium: &[bool], mirrors_allowed: usize, keeps_hexahedra: bool) -> Result<Body> {
        let refuse = |message: &str| Err(invalid(message));
        if self.dimension != 3 {
            return refuse("mesh has two dimensions, but a solid is needed here. Mesh a volume, with gmsh -3.");
        }
        if self.is_surface() {
            return refuse(
                "mesh is a closed surface, but solid cells are needed here. Save it as particle.stl, write a file fill.geo \
                 with the line `Merge \"particle.stl\"; Surface Loop(1) = Surface{:}; Volume(1) = {1};`, and run gmsh -3 fill.geo.",
            );
        }
        if is_medium.iter().all(|&is| is) {
            return refuse("regions gives every region the medium's material, so there is no particle. Change one.");
        }
        let particle = self.cells.iter().filter(|cell| !is_medium[cell.region]);
        let (low, high) = bounds(particle.flat_map(|cell| &cell.nodes).map(|&node| self.nodes[node]));
        let centre = (low + high) * 0.5;

        let mut complex = Complex::new(self);
        complex.check_corners()?;
        complex.points.iter_mut().for_each(|point| *point = *point - centre);
        let mirrors = complex.find_mirrors(is_medium, mirrors_allowed, MIRROR_SLACK * (high - low).length());
        if !keeps_hexahedra {
            complex = complex.split();
        }
        let faces = complex.checked_faces(centre)?;
        complex.mark_shell(&faces, is_medium);
        let surface: Vec<Side> = faces.into_iter().filter(|sides| sides.len() == 1).flatten().collect();
        complex.grow_shell(&surface, mirrors, centre)?;
        complex.cut(mirrors);
        complex.trim_shell();

        let ordered = |cell: &Solid| ascending(cell.corners.iter().copied());
        let vertices = match complex.cells[0].kind {
            Kind::Hexahedron => orient::aligned(&complex.cells),
            _ => Some(complex.cells.iter().map(ordered).collect()),
        };
        let Some(vertices) = vertices else { return self.tetrahedral_body(is_medium, mirrors_allowed) };
        let (mesh, regions) = complex.into_mesh(vertices, mirrors);
        Ok(Body { mesh, centre, regions })
    }
}

impl Complex {
    /// Makes the cells right-handed, and refuses those that fold or overlap. Messages add `centre` to each place.
    pub(super) fn checked_faces(&mut self, centre: Vec3) -> Result<Vec<Vec<Side>>> {
        let (turned, faces) = (self.make_right_handed(centre)?, self.faces());
        self.check_faces(&faces, &turned, centre)?;
        self.check_overlaps(centre)?;
        Ok(faces)
    }

    /// Numbers the points and regions that are left, in their order.
    fn into_mesh(self, vertices: Vec<Vec<usize>>, mirrors: usize) -> (Mesh, Vec<usize>) {
        let used = ascending(vertices.iter().flatten().copied());
        let regions = ascending(self.cells.iter().map(|cell| cell.region).filter(|&region| region != SHELL));
        let rank = |list: &[usize], item: usize| list.partition_point(|&other| other < item);
        let cell = |(vertices, solid): (Vec<usize>, &Solid)| {
            let mut cell = self.cell(vertices, rank(&regions, solid.region));
            cell.vertices.iter_mut().for_each(|vertex| *vertex = rank(&used, *vertex));
            cell
        };
        let mesh = Mesh {
            vertices: used.iter().map(|&point| self.points[point]).collect(),
            cells: vertices.into_iter().zip(&self.cells).map(cell).collect(),
            degree: self.degree(),
            shell: regions.len(),
            mirrors,
        };
        (mesh, regions)
    }
}
