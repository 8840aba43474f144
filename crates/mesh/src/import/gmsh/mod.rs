//! The reader of Gmsh's formats 2.2 and 4.1, in text or binary.

mod cursor;
mod sections;

use super::{Element, Imported, Kind};
use crate::{Vec3, bounds};
use oseen_numerics::{Code, Error, Result, abort};
use sections::{Content, Owner, Record};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A physical group. One without a name is named by its tag.
#[oseen_numerics::wire]
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Group {
    pub tag: u64,
    pub name: String,
}

#[oseen_numerics::wire]
#[derive(Debug, Serialize)]
pub struct File {
    pub mesh: Imported,
    /// For each region, the groups to which all its cells belong. That is one, unless groups overlap or are absent.
    pub groups: Vec<Vec<Group>>,
}

fn bad_file(message: impl Into<String>) -> Error {
    Error::new(Code::BadFile, message)
}

/// Refuses one of the files that Gmsh writes with `Mesh.PartitionSplitMeshFiles`, which would pass for a smaller body.
fn check_whole(content: &Content) -> Result<()> {
    let partitions: BTreeSet<i64> = content.records.iter().filter_map(|record| record.partition).collect();
    let (Some(partition), 1) = (partitions.first(), partitions.len()) else { return Ok(()) };
    if content.partition_count == Some(1) {
        return Ok(());
    }
    let of_all = content.partition_count.map_or(String::new(), |count| format!(" of {count}"));
    Err(bad_file(format!(
        "The file holds only partition {partition}{of_all} of a partitioned mesh, and so only a part of the body. Save \
         the mesh as one file: without -part, or without -part_split and Mesh.PartitionSplitMeshFiles."
    )))
}

/// Each cell once, with its physical tags. Format 2 repeats a cell for each of its groups.
fn distinct_cells(content: &Content) -> Result<Vec<(&Record, BTreeSet<u64>)>> {
    let (mut cells, mut places) = (Vec::<(&Record, BTreeSet<u64>)>::new(), HashMap::new());
    for record in &content.records {
        abort::poll();
        let tags = match &record.owner {
            Owner::Group(tag) => std::slice::from_ref(tag),
            Owner::Entity(_) if content.entities.is_empty() => &[],
            Owner::Entity(entity) => content.entities.get(&(record.kind.dimension(), *entity)).ok_or_else(|| {
                let fault = format!("In $Elements, element {} belongs to entity {entity}", record.tag);
                bad_file(format!("{fault}, which $Entities lacks. The file is damaged: save the mesh again."))
            })?,
        };
        let mut corners = record.nodes[..record.kind.corners()].to_vec();
        corners.sort_unstable();
        let place = *places.entry(corners).or_insert_with(|| {
            cells.push((record, BTreeSet::new()));
            cells.len() - 1
        });
        cells[place].1.extend(tags.iter().filter(|&&tag| tag != 0));
    }
    Ok(cells)
}

/// Adds the nodes that a serendipity element lacks, where its own map puts them.
fn complete(kind: Kind, cell: &mut Vec<usize>, nodes: &mut Vec<Vec3>) {
    let (corners, middles) = (kind.corners(), kind.middles());
    for around in middles.iter().skip(cell.len() - corners) {
        let is_own_edge = |edge: &[usize]| edge.len() == 2 && edge.iter().all(|corner| around.contains(corner));
        let edges = (0..middles.len()).filter(|&index| is_own_edge(middles[index]));
        let on_edges: Vec3 = edges.map(|index| nodes[cell[corners + index]]).sum();
        let on_corners: Vec3 = around.iter().map(|&corner| nodes[cell[corner]]).sum();
        cell.push(nodes.len());
        nodes.push(on_edges * (2.0 / around.len() as f64) - on_corners * 0.25);
    }
}

/// Puts a mesh of triangles and quadrangles into the plane z = 0, if it is flat. One that is not is the surface of a solid.
fn flatten(nodes: &mut [Vec3]) -> bool {
    let (low, high) = bounds(nodes.iter().copied());
    let is_flat = high[2] - low[2] <= 1e-7 * (high - low).length();
    nodes.iter_mut().filter(|_| is_flat).for_each(|node| node.0[2] = 0.0);
    is_flat
}

/// Reads a file whose coordinates are in units of `unit` nm.
pub fn read(bytes: &[u8], unit: f64) -> Result<File> {
    let content = Content::read(bytes)?;
    let Some(dimension) = content.records.first().map(|record| record.kind.dimension()) else {
        return Err(bad_file(
            "The file has no surface or solid cells in an $Elements section. Check that it is whole, mesh with gmsh -2 \
             or -3 before saving and, if there are physical groups, put the surfaces or volumes in one too.",
        ));
    };
    check_whole(&content)?;
    let distinct = distinct_cells(&content)?;
    let mut regions: BTreeMap<&BTreeSet<u64>, usize> = distinct.iter().map(|cell| (&cell.1, 0)).collect();
    regions.values_mut().enumerate().for_each(|(index, region)| *region = index);

    let (mut nodes, mut numbers, mut cells) = (Vec::new(), HashMap::new(), Vec::new());
    for (Record { tag, kind, nodes: tags, .. }, groups) in &distinct {
        abort::poll();
        let number = |node: &u64| {
            let position = content.nodes.get(node).ok_or_else(|| {
                let fault = format!("In $Elements, element {tag} has node {node}, which $Nodes lacks.");
                bad_file(format!("{fault} The file is damaged: save the mesh again."))
            })?;
            Ok(*numbers.entry(*node).or_insert_with(|| {
                nodes.push(*position * unit);
                nodes.len() - 1
            }))
        };
        let mut own = tags.iter().map(number).collect::<Result<Vec<_>>>()?;
        if own.len() > kind.corners() {
            complete(*kind, &mut own, &mut nodes);
        }
        cells.push(Element { tag: *tag, kind: *kind, region: regions[groups], nodes: own });
    }
    let is_flat = dimension == 2 && flatten(&mut nodes);

    let group =
        |&tag: &u64| Group { tag, name: content.names.get(&(dimension, tag)).cloned().unwrap_or(tag.to_string()) };
    let groups: Vec<Vec<Group>> = regions.keys().map(|tags| tags.iter().map(group).collect()).collect();
    let name = |groups: &Vec<Group>| match groups.as_slice() {
        [] => "default".to_string(),
        _ => groups.iter().map(|group| group.name.as_str()).collect::<Vec<_>>().join(" & "),
    };
    Ok(File {
        mesh: Imported {
            dimension: if is_flat { 2 } else { 3 },
            nodes,
            cells,
            regions: groups.iter().map(name).collect(),
        },
        groups,
    })
}
