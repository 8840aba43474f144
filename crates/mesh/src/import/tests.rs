use super::complex::{CUBE_ORDER, Solid, ascending};
use super::{Body, Element, Imported, Kind};
use crate::lagrange::cube_nodes;
use crate::{Mesh, Vec3};
use oseen_numerics::quadrature::{SimplexRule, gauss_legendre};
use std::collections::{BTreeMap, HashMap};

/// Unit cubes as second-order hexahedra, each turned its own way. `region` is given a cube's place, and may omit it.
fn blocks(side: usize, region: impl Fn([usize; 3]) -> Option<usize>, map: impl Fn(Vec3) -> Vec3) -> Imported {
    let mut mesh = Imported { dimension: 3, nodes: Vec::new(), cells: Vec::new(), regions: vec![String::new(); 3] };
    for (index, place) in cube_nodes(side - 1).into_iter().enumerate() {
        let Some(region) = region(place) else { continue };
        let corners = CUBE_ORDER.map(|bits| {
            Vec3([0, 1, 2].map(|axis| (place[axis] + ((bits ^ (index * 5)) >> ((axis + index) % 3) & 1)) as f64))
        });
        let middle = |around: &&[usize]| around.iter().map(|&at| corners[at] * (1.0 / around.len() as f64)).sum();
        let nodes = (mesh.nodes.len()..mesh.nodes.len() + 27).collect();
        mesh.nodes.extend(corners.into_iter().chain(Kind::Hexahedron.middles().iter().map(middle)).map(&map));
        mesh.cells.push(Element { tag: 100 + index as u64, kind: Kind::Hexahedron, region, nodes });
    }
    mesh
}

fn both(mesh: &Imported, is_medium: &[bool], mirrors: usize) -> [Body; 2] {
    [mesh.body(is_medium, mirrors).unwrap(), mesh.tetrahedral_body(is_medium, mirrors).unwrap()]
}

/// The volume of each region of the whole body. No cell may be folded, and the particle may not touch the outside.
fn volumes(mesh: &Mesh) -> Vec<f64> {
    let (mesh, line) = (mesh.unfolded(), gauss_legendre(5));
    let mut rule = SimplexRule::new(3, 5);
    if mesh.is_hexahedral() {
        let point = |[x, y, z]: [usize; 3]| ([0.0, line[x].0, line[y].0, line[z].0], line[x].1 * line[y].1 * line[z].1);
        (rule.points, rule.weights) = cube_nodes(4).into_iter().map(point).unzip();
    }
    let (sampler, mut volumes) = (mesh.sampler(&rule.points), vec![0.0; mesh.shell + 1]);
    let (mut faces, mut edges) = (BTreeMap::<Vec<usize>, usize>::new(), HashMap::new());
    for cell in &mesh.cells {
        let determinants: Vec<f64> = sampler.map(&cell.nodes).iter().map(|point| point.determinant()).collect();
        assert!(determinants.iter().all(|value| value * determinants[0] > 0.0));
        volumes[cell.region] += determinants.iter().zip(&rule.weights).map(|(d, w)| d.abs() * w).sum::<f64>();
        let kind = if mesh.is_hexahedral() { Kind::Hexahedron } else { Kind::Tetrahedron };
        let local = |at: usize| if mesh.is_hexahedral() { CUBE_ORDER[at] } else { at };
        for face in kind.faces() {
            *faces.entry(ascending(face.iter().map(|&at| cell.vertices[local(at)]))).or_default() += 1;
        }
        for edge in kind.middles().iter().filter(|around| around.len() == 2) {
            let ends: Vec<usize> =
                ascending(edge.iter().map(|&at| local(at))).iter().map(|&at| cell.vertices[at]).collect();
            assert_eq!(*edges.entry(ascending(ends.clone())).or_insert(ends[0]), ends[0]);
        }
    }
    let particle = mesh.cells.iter().filter(|cell| cell.region < mesh.shell);
    let particle = ascending(particle.flat_map(|cell| cell.vertices.clone()));
    for (face, count) in faces {
        assert!(count == 2 || (count == 1 && face.iter().all(|vertex| !particle.contains(vertex))));
    }
    volumes
}

fn assert_near(got: f64, wanted: f64) {
    assert!((got / wanted - 1.0).abs() < 1e-9, "{got} for {wanted}");
}

#[test]
fn a_grown_shell_covers_hollow_and_separate_bodies_and_stays_out_of_them() {
    type Rule = fn([usize; 3]) -> bool;
    let (cup, pair): (Rule, Rule) = (|[x, y, z]| x != 1 || y != 1 || z == 0, |[x, _, _]| x != 1);
    let (step, hollow): (Rule, Rule) = (|[x, y, z]| x * y * z == 0, |place| place != [1; 3]);
    for is_solid in [cup, pair, step, hollow] {
        // The middle cubes are a fifth as wide as the others.
        let squeeze = |point: Vec3| Vec3([point[0] - 0.8 * (point[0] - 1.0).clamp(0.0, 1.0), point[1], point[2]]);
        let solid = cube_nodes(2).into_iter().filter(|&place| is_solid(place));
        let volume: f64 = solid.map(|[x, _, _]| if x == 1 { 0.2 } else { 1.0 }).sum();
        for Body { mesh, .. } in both(&blocks(3, |place| is_solid(place).then_some(0), squeeze), &[false], 0) {
            assert_near(volumes(&mesh)[0], volume);
            let outer = mesh.cells.iter().filter(|cell| cell.region == 1).flat_map(|cell| &cell.vertices);
            let inner = ascending(mesh.cells.iter().filter(|cell| cell.region == 0).flat_map(|c| c.vertices.clone()));
            let locator = crate::Locator::new(&mesh);
            assert!(
                outer.filter(|at| !inner.contains(at)).all(|&at| locator.locate(&mesh, mesh.vertices[at], 0).is_none())
            );
        }
    }
}

#[test]
fn curved_cells_keep_their_volume_and_their_mirror_planes() {
    // A shear that keeps volumes, and the planes x = 2 and y = 2.
    let bend = |Vec3([x, y, z]): Vec3| Vec3([x, y, z + 0.1 * (x - 2.0).powi(2)]);
    for (allowed, found) in [(7, 3), (6, 2), (0, 0)] {
        for Body { mesh, centre, .. } in both(&blocks(4, |_| Some(0), bend), &[false], allowed) {
            assert_eq!((mesh.mirrors, mesh.degree, centre[0]), (found, 2, 2.0));
            assert_near(volumes(&mesh)[0], 64.0);
        }
    }
    let halves = blocks(2, |[x, _, _]| Some(x), |point| point);
    assert_eq!(halves.body(&[false; 2], 7).unwrap().mesh.mirrors, 6);
}

#[test]
fn the_medium_outside_is_the_shell_and_a_bubble_is_not() {
    let depth = |place: [usize; 3]| place.map(|at| at.min(8 - at)).into_iter().min();
    let nested = blocks(9, |place| depth(place).map(|depth| [0, 0, 1, 2, 1][depth]), |point| point);
    for Body { mesh, regions, .. } in both(&nested, &[true, true, false], 7) {
        assert_eq!((regions, mesh.mirrors, mesh.degree), (vec![1, 2], 0, 1));
        let [bubble, particle, shell] = volumes(&mesh)[..] else { panic!("there are three regions") };
        assert_near(bubble, 1.0);
        assert_near(particle, 26.0);
        assert!(shell > 60.0 && shell < 200.0, "{shell} of 702 are left");
    }
    for Body { mesh, regions, .. } in both(&blocks(3, |[_, _, z]| Some(z.min(1)), |point| point), &[false, true], 7) {
        assert_eq!(regions, [0]);
        assert_near(volumes(&mesh)[0], 9.0);
    }
}

#[test]
fn faults_name_their_element() {
    let message = |mesh: &Imported| mesh.body(&[false], 7).err().expect("it is refused").message;
    let moved = |to: Vec3| blocks(2, |_| Some(0), |point| if point == Vec3([0.0; 3]) { to } else { point });
    assert!(message(&moved(Vec3([0.9; 3]))).starts_with("element 100 "));
    assert!(message(&moved(Vec3([1.0, 0.0, 0.0]))).contains("degenerate"));
    let shifted = |point: Vec3| point + Vec3([1.0, 0.3, 0.0]);
    let (mut apart, other) = (blocks(1, |_| Some(0), |point| point), blocks(1, |_| Some(0), shifted));
    apart.nodes.extend(other.nodes);
    apart.cells.push(Element { tag: 7, nodes: (27..54).collect(), ..other.cells[0] });
    assert!(message(&apart).contains("without a common face"));
    let pinched = blocks(2, |[x, y, z]| (x == y && y == z).then_some(0), |point| point);
    assert!(message(&pinched).contains("no room for a shell"));

    // The apex of the last tetrahedron has passed through its base.
    let nodes = [[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9], [9, 9, 9], [1, 1, 2]].map(|at| Vec3(at.map(f64::from)));
    let cell =
        |(tag, nodes): (u64, [usize; 4])| Element { tag, kind: Kind::Tetrahedron, region: 0, nodes: nodes.into() };
    let cells = [(1, [0, 1, 2, 3]), (2, [1, 2, 3, 4]), (3, [0, 2, 1, 5])].map(cell).into();
    let folded = message(&Imported { nodes: nodes.into(), cells, ..apart });
    assert!(folded.starts_with("element 3 ") && folded.contains("folded over element 1"), "{folded}");
}

#[test]
fn a_twisted_ring_of_hexahedra_has_no_alignment() {
    let ring = |twist: usize| {
        let section = |at: usize| (0..4).map(move |corner| 4 * (at % 3) + (corner + twist * (at / 3)) % 4);
        let corners = |at: usize| section(at).chain(section(at + 1)).collect();
        [0, 1, 2].map(|at| Solid { tag: 0, kind: Kind::Hexahedron, region: 0, corners: corners(at) })
    };
    assert!(super::orient::aligned(&ring(0)).is_some() && super::orient::aligned(&ring(2)).is_none());
}
