//! The sections of formats 2.2 and 4.1, read as they stand.

use super::cursor::{Binary, Cursor, quoted};
use crate::Vec3;
use crate::import::Kind;
use oseen_numerics::{Code, Error, Result, abort};
use std::collections::HashMap;

/// Far more than any solver here could take.
const MOST_CELLS: usize = 1_000_000;

/// Where an element's physical groups are found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    /// Format 2 gives the group, or 0 for none.
    Group(u64),
    Entity(i64),
}

pub struct Record {
    pub tag: u64,
    pub kind: Kind,
    pub owner: Owner,
    /// Of a partitioned mesh, the partition that owns it.
    pub partition: Option<i64>,
    /// By their tags.
    pub nodes: Vec<u64>,
}

/// Names and entities go by dimension and tag.
#[derive(Default)]
pub struct Content {
    pub names: HashMap<(usize, u64), String>,
    pub entities: HashMap<(usize, i64), Vec<u64>>,
    /// The partition of each entity that is in only one. A ghost entity, a copy of a neighbour's cells, has none.
    partitions: HashMap<(usize, i64), i64>,
    /// How many partitions the whole mesh has, if the file says so.
    pub partition_count: Option<u64>,
    pub nodes: HashMap<u64, Vec3>,
    /// Those of the highest dimension so far.
    pub records: Vec<Record>,
}

/// The kind and the number of nodes of one of Gmsh's element types. Points and lines have no kind.
fn element_type(cursor: &mut Cursor) -> Result<(Option<Kind>, usize)> {
    use Kind::*;
    Ok(match cursor.int("an element type")? {
        15 => (None, 1),
        1 => (None, 2),
        8 => (None, 3),
        2 => (Some(Triangle), 3),
        9 => (Some(Triangle), 6),
        3 => (Some(Quadrangle), 4),
        16 => (Some(Quadrangle), 8),
        10 => (Some(Quadrangle), 9),
        4 => (Some(Tetrahedron), 4),
        11 => (Some(Tetrahedron), 10),
        5 => (Some(Hexahedron), 8),
        17 => (Some(Hexahedron), 20),
        12 => (Some(Hexahedron), 27),
        6 => (Some(Prism), 6),
        18 => (Some(Prism), 15),
        13 => (Some(Prism), 18),
        7 => (Some(Pyramid), 5),
        19 => (Some(Pyramid), 13),
        14 => (Some(Pyramid), 14),
        other @ 20..=140 => {
            return Err(cursor.error(&format!(
                "elements of type {other} are not of first or second order. Mesh with Mesh.ElementOrder = 2: \
                 the solver chooses the order of the field by itself."
            )));
        }
        other => return Err(cursor.damaged(&format!("there is no element type {other}"))),
    })
}

fn dimension(cursor: &mut Cursor) -> Result<i64> {
    let dimension = cursor.int("a dimension")?;
    if (0..=3).contains(&dimension) {
        Ok(dimension)
    } else {
        Err(cursor.damaged(&format!("a dimension is {dimension}")))
    }
}

/// A count, and then so many tags.
fn tag_list(cursor: &mut Cursor) -> Result<Vec<i64>> {
    (0..cursor.size("the length of a list")?).map(|_| cursor.int("a tag")).collect()
}

/// Reads `$MeshFormat`, and gives the major version.
fn read_format(cursor: &mut Cursor) -> Result<u8> {
    // Other programs write the version as any number, such as 2.000000.
    let version = cursor.word()?;
    let major = match String::from_utf8_lossy(version).parse::<f32>() {
        Ok(2.0 | 2.1 | 2.2) => 2,
        Ok(4.1) => 4,
        _ => {
            let fault = format!("the format is {}, but must be 2.2 or 4.1.", quoted(version));
            return Err(cursor.error(&format!("{fault} Convert it: gmsh FILE -save -format msh41 -o NEW.msh")));
        }
    };
    let (mode, bytes): (u8, usize) =
        (cursor.written("0 for text or 1 for binary")?, cursor.written("a size in bytes")?);
    cursor.rest_of_line();
    cursor.binary = None;
    if mode == 0 {
        return Ok(major);
    }
    if mode != 1 || !(bytes == 8 || (bytes, major) == (4, 4)) {
        return Err(cursor.damaged(&format!("the file type is {mode} with a data size of {bytes}")));
    }
    let size_bytes = if major == 2 { 4 } else { bytes };
    cursor.binary = Some(Binary { is_big_endian: false, size_bytes });
    match cursor.int("the number 1")? {
        1 => {}
        0x0100_0000 => cursor.binary = Some(Binary { is_big_endian: true, size_bytes }),
        _ => return Err(cursor.damaged("the binary number 1, which gives the byte order, is missing")),
    }
    Ok(major)
}

impl Content {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (mut content, mut cursor, mut major) = (Self::default(), Cursor::new(bytes), None);
        while let Some(word) = cursor.next_word() {
            let is_name = |name: &&[u8]| (1..64).contains(&name.len()) && name.iter().all(u8::is_ascii_graphic);
            let Some(name) = word.strip_prefix(b"$").filter(is_name) else {
                // Like Gmsh, pass over remarks between sections.
                cursor.rest_of_line();
                continue;
            };
            let (cursor, name) = (&mut cursor, String::from_utf8_lossy(name));
            let section = name.to_ascii_lowercase();
            if section.starts_with("end") {
                return Err(cursor.damaged(&format!("${name} ends a section that has not begun")));
            }
            cursor.section = name.into_owned();
            cursor.rest_of_line();
            match (section.as_str(), major) {
                ("meshformat", _) => major = Some(read_format(cursor)?),
                ("physicalnames", _) => content.read_names(cursor)?,
                ("entities", Some(4)) => content.read_entities(cursor, false)?,
                ("partitionedentities", Some(4)) => content.read_entities(cursor, true)?,
                ("nodes", Some(4)) => content.read_node_blocks(cursor)?,
                ("elements", Some(4)) => content.read_element_blocks(cursor)?,
                ("nodes", Some(2)) => content.read_node_list(cursor, false)?,
                ("parametricnodes", Some(2)) => content.read_node_list(cursor, true)?,
                ("elements", Some(2)) => content.read_element_list(cursor)?,
                ("nod" | "nodes" | "elements", _) => {
                    return Err(cursor.error("no $MeshFormat comes before it. Save the mesh in format 2.2 or 4.1."));
                }
                _ => cursor.skip_section()?,
            }
            cursor.close()?;
            cursor.section.clear();
        }
        if major.is_none() {
            let start = quoted(Cursor::new(bytes.trim_ascii_start()).rest_of_line());
            let message = format!(
                "The file is not a Gmsh mesh: it starts with {start} and has no $MeshFormat. Pass the content of a .msh, \
                 .stl or .obj file, not its path. From a .geo file, make one with: gmsh -3 FILE.geo"
            );
            return Err(Error::new(Code::BadFile, message));
        }
        Ok(content)
    }

    fn read_names(&mut self, cursor: &mut Cursor) -> Result<()> {
        for _ in 0..cursor.written::<u64>("the number of names")? {
            let (dimension, tag): (usize, i64) = (cursor.written("a dimension")?, cursor.written("a physical tag")?);
            let line = cursor.rest_of_line();
            // What is not UTF-8 is taken as Latin-1.
            let text =
                String::from_utf8(line.to_vec()).unwrap_or_else(|_| line.iter().copied().map(char::from).collect());
            let name = text.trim_matches(['"', '“', '”']).trim();
            if !name.is_empty() {
                self.names.insert((dimension, tag.unsigned_abs()), name.into());
            }
        }
        Ok(())
    }

    fn read_entities(&mut self, cursor: &mut Cursor, is_partitioned: bool) -> Result<()> {
        if is_partitioned {
            self.partition_count = Some(cursor.size("the number of partitions")?);
            for _ in 0..cursor.size("the number of ghost entities")? {
                cursor.int("a ghost entity")?;
                cursor.int("a partition")?;
            }
        }
        let counts: Vec<u64> = (0..4).map(|_| cursor.size("a number of entities")).collect::<Result<_>>()?;
        for (dimension, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let tag = cursor.int("an entity's tag")?;
                if is_partitioned {
                    cursor.int("a parent's dimension")?;
                    cursor.int("a parent's tag")?;
                    if let [partition] = tag_list(cursor)?[..] {
                        self.partitions.insert((dimension, tag), partition);
                    }
                }
                cursor.skip_reals(if dimension == 0 { 3 } else { 6 }, "a coordinate")?;
                // The sign of a physical tag is an orientation.
                self.entities.insert((dimension, tag), tag_list(cursor)?.into_iter().map(i64::unsigned_abs).collect());
                if dimension > 0 {
                    tag_list(cursor)?;
                }
            }
        }
        Ok(())
    }

    fn read_node(&mut self, cursor: &mut Cursor, tag: u64) -> Result<()> {
        abort::poll();
        let position = Vec3([cursor.real("a coordinate")?, cursor.real("a coordinate")?, cursor.real("a coordinate")?]);
        if let Some(value) = position.0.iter().find(|value| !value.is_finite()) {
            return Err(cursor.damaged(&format!("node {tag} has the coordinate {value}")));
        }
        match self.nodes.insert(tag, position) {
            Some(earlier) if earlier != position => Err(cursor.damaged(&format!("node {tag} is given two places"))),
            _ => Ok(()),
        }
    }

    fn read_node_list(&mut self, cursor: &mut Cursor, is_parametric: bool) -> Result<()> {
        let count: u64 = cursor.written("the number of nodes")?;
        cursor.rest_of_line();
        for _ in 0..count {
            let tag = cursor.size("a node's tag")?;
            self.read_node(cursor, tag)?;
            if is_parametric {
                let dimension = dimension(cursor)?;
                cursor.int("an entity's tag")?;
                cursor.skip_reals(dimension % 3, "a parameter")?;
            }
            cursor.end_record("node", tag)?;
        }
        Ok(())
    }

    fn read_node_blocks(&mut self, cursor: &mut Cursor) -> Result<()> {
        read_blocks(cursor, "nodes", |cursor, dimension, _| {
            let parameters = if cursor.int("0, or 1 for parametric nodes")? == 0 { 0 } else { dimension };
            let count = cursor.size("the number of nodes in a block")?;
            for tag in (0..count).map(|_| cursor.size("a node's tag")).collect::<Result<Vec<_>>>()? {
                self.read_node(cursor, tag)?;
                cursor.skip_reals(parameters, "a parameter")?;
                cursor.end_record("node", tag)?;
            }
            Ok(count)
        })
    }

    fn read_element(
        &mut self,
        cursor: &mut Cursor,
        tag: u64,
        form: (Option<Kind>, usize),
        owner: Owner,
        partition: Option<i64>,
    ) -> Result<()> {
        abort::poll();
        let nodes = (0..form.1).map(|_| cursor.size("a node of an element")).collect::<Result<_>>()?;
        cursor.end_record("element", tag)?;
        let highest = self.records.first().map_or(0, |record| record.kind.dimension());
        let Some(kind) = form.0.filter(|kind| kind.dimension() >= highest) else { return Ok(()) };
        if kind.dimension() > highest {
            self.records.clear();
        }
        if self.records.len() == MOST_CELLS {
            let message = format!(
                "The mesh has more than {MOST_CELLS} cells. Use far fewer, of second order: the solver raises the \
                 order of the field by itself."
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        self.records.push(Record { tag, kind, owner, partition, nodes });
        Ok(())
    }

    fn read_element_list(&mut self, cursor: &mut Cursor) -> Result<()> {
        let mut left: u64 = cursor.written("the number of elements")?;
        cursor.rest_of_line();
        while left > 0 {
            // In binary, one heading serves a run of elements. In text each has its own, after its tag.
            let written_tag = cursor.binary.is_none().then(|| cursor.size("an element's tag")).transpose()?;
            let form = element_type(cursor)?;
            let run = if written_tag.is_some() { 1 } else { cursor.size("the length of a run")? };
            left =
                left.checked_sub(run).ok_or_else(|| cursor.damaged("there are more elements than the count says"))?;
            let labels = cursor.size("a number of tags")?;
            for _ in 0..run {
                let tag = written_tag.map_or_else(|| cursor.size("an element's tag"), Ok)?;
                let labels = (0..labels).map(|_| cursor.int("a tag")).collect::<Result<Vec<_>>>()?;
                // They are the group, the entity, a count of partitions and then those, with the owner first.
                let group = Owner::Group(labels.first().map_or(0, |tag| tag.unsigned_abs()));
                let partition = labels.get(3).copied().filter(|&partition| labels[2] > 0 && partition > 0);
                self.read_element(cursor, tag, form, group, partition)?;
            }
        }
        Ok(())
    }

    fn read_element_blocks(&mut self, cursor: &mut Cursor) -> Result<()> {
        read_blocks(cursor, "elements", |cursor, dimension, entity| {
            let partition = self.partitions.get(&(dimension as usize, entity)).copied();
            let (form, count) = (element_type(cursor)?, cursor.size("the number of elements in a block")?);
            for _ in 0..count {
                let tag = cursor.size("an element's tag")?;
                self.read_element(cursor, tag, form, Owner::Entity(entity), partition)?;
            }
            Ok(count)
        })
    }
}

/// A section of format 4.1. `block` gets an entity's dimension and tag, reads its items and gives their number.
fn read_blocks(
    cursor: &mut Cursor,
    items: &str,
    mut block: impl FnMut(&mut Cursor, i64, i64) -> Result<u64>,
) -> Result<()> {
    let (blocks, promised) = (cursor.size("the number of blocks")?, cursor.size("the total count")?);
    cursor.size("the lowest tag")?;
    cursor.size("the highest tag")?;
    let mut found = 0;
    for _ in 0..blocks {
        let (dimension, entity) = (dimension(cursor)?, cursor.int("an entity's tag")?);
        found += block(cursor, dimension, entity)?;
    }
    if found == promised { Ok(()) } else { Err(cursor.damaged(&format!("there are {found} {items}, not {promised}"))) }
}
