//! The readers of closed surfaces: STL in text or binary, and Wavefront OBJ.

use super::gmsh::File;
use super::{Element, Imported, Kind};
use crate::Vec3;
use oseen_geometry::planar::{Point, ears};
use oseen_numerics::{Code, Error, Result, abort};

/// A binary STL file has a header, a count, and for each triangle a normal, three corners and two spare bytes.
const HEADER: usize = 84;
const RECORD: usize = 50;
/// Of one face of an OBJ file.
const MOST_CORNERS: usize = 1000;

/// The triangles so far, in the file's unit.
#[derive(Default)]
struct Triangles {
    nodes: Vec<Vec3>,
    cells: Vec<Element>,
    regions: Vec<String>,
    /// Of the solid, object or group that the next triangles belong to.
    name: String,
}

fn bad_file(line: usize, fault: &str) -> Error {
    Error::new(Code::BadFile, format!("Line {line} {fault}. The file is damaged: export it again."))
}

/// Some programs write a decimal comma.
fn point<'a>(mut words: impl Iterator<Item = &'a str>, line: usize) -> Result<Vec3> {
    let mut number = || words.next()?.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite());
    let mut all = || Some(Vec3([number()?, number()?, number()?]));
    all().ok_or_else(|| bad_file(line, "has a vertex without three finite numbers"))
}

impl Triangles {
    /// A flat polygon, which need not be convex.
    fn add(&mut self, corners: &[usize]) {
        abort::poll();
        let region = self.regions.iter().position(|known| *known == self.name).unwrap_or_else(|| {
            self.regions.push(self.name.clone());
            self.regions.len() - 1
        });
        let offsets: Vec<Vec3> = corners.iter().map(|&node| self.nodes[node] - self.nodes[corners[0]]).collect();
        let normal: Vec3 = offsets.windows(2).map(|pair| pair[0].cross(pair[1])).sum();
        let along = offsets.iter().copied().max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default().unit();
        let flat: Vec<Point> =
            offsets.iter().map(|it| Point::new(it.dot(along), it.dot(normal.unit().cross(along)))).collect();
        for triangle in if corners.len() == 3 { vec![[0, 1, 2]] } else { ears(&flat) } {
            let (tag, nodes) = (self.cells.len() as u64 + 1, triangle.map(|corner| corners[corner]).to_vec());
            self.cells.push(Element { tag, kind: Kind::Triangle, region, nodes });
        }
    }

    fn read_binary(&mut self, bytes: &[u8], count: usize) -> Result<()> {
        let (records, _) = bytes[HEADER..].as_chunks::<RECORD>();
        if records.len() < count {
            let fault = format!("The binary STL file announces {count} triangles, but holds {}.", records.len());
            return Err(Error::new(Code::BadFile, format!("{fault} It is cut off: export or copy it again.")));
        }
        for (index, record) in records[..count].iter().enumerate() {
            let (numbers, _) = record[12..48].as_chunks::<4>();
            let corners = numbers.chunks(3).map(|it| Vec3([0, 1, 2].map(|axis| f32::from_le_bytes(it[axis]).into())));
            self.nodes.extend(corners);
            if !self.nodes[3 * index..].iter().all(|corner| corner.length().is_finite()) {
                let message = format!(
                    "Triangle {} has a corner that is not finite. The file is damaged: export it again.",
                    index + 1
                );
                return Err(Error::new(Code::BadFile, message));
            }
            self.add(&[0, 1, 2].map(|corner| 3 * index + corner));
        }
        Ok(())
    }

    fn read_stl(&mut self, text: &str) -> Result<()> {
        let mut first = 0;
        for (line, content) in (1..).zip(text.lines()) {
            let mut words = content.split_whitespace();
            match words.next().unwrap_or("").to_ascii_lowercase().as_str() {
                "solid" => self.name = words.collect::<Vec<_>>().join(" "),
                "vertex" => self.nodes.push(point(words, line)?),
                "endloop" if (3..=MOST_CORNERS).contains(&(self.nodes.len() - first)) => {
                    self.add(&Vec::from_iter(first..self.nodes.len()));
                    first = self.nodes.len();
                }
                "endloop" => return Err(bad_file(line, "ends a facet that does not have three vertices")),
                _ => {}
            }
        }
        if first < self.nodes.len() {
            Err(bad_file(text.lines().count(), "ends the file within a facet"))
        } else {
            Ok(())
        }
    }

    fn read_obj(&mut self, text: &str) -> Result<()> {
        let mut joined = String::new();
        for (line, content) in (1..).zip(text.lines()) {
            let content = content.split('#').next().unwrap_or("").trim_end();
            // A backslash continues a statement on the next line.
            joined.extend([content.trim_end_matches('\\'), " "]);
            if content.ends_with('\\') {
                continue;
            }
            let statement = std::mem::take(&mut joined);
            let mut words = statement.split_whitespace();
            match words.next().unwrap_or("") {
                "o" | "g" => self.name = words.collect::<Vec<_>>().join(" "),
                "v" => self.nodes.push(point(words, line)?),
                "f" => {
                    // A negative number counts back from the latest vertex.
                    let node = |word: &str| match word.split('/').next()?.parse::<i64>().ok()? {
                        number @ 1.. => usize::try_from(number - 1).ok().filter(|&it| it < self.nodes.len()),
                        number => self
                            .nodes
                            .len()
                            .checked_sub(usize::try_from(number.unsigned_abs()).ok()?)
                            .filter(|_| number != 0),
                    };
                    let corners =
                        words.map(node).collect::<Option<Vec<_>>>().filter(|it| (3..=MOST_CORNERS).contains(&it.len()));
                    self.add(
                        &corners.ok_or_else(|| {
                            bad_file(line, "has a face that does not name 3 to 1000 earlier vertices")
                        })?,
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// The count of triangles, if the file is a binary STL. No text has two zero bytes in a row.
fn binary_count(bytes: &[u8]) -> Option<usize> {
    let count = u32::from_le_bytes(bytes.get(HEADER - 4..HEADER)?.try_into().ok()?) as usize;
    ((bytes.len() - HEADER) / RECORD == count || count < 1 << 16).then_some(count)
}

/// Reads a file whose coordinates are in units of `unit` nm, if it is of these kinds. Its solids or groups are its regions.
pub fn read(bytes: &[u8], unit: f64) -> Option<Result<File>> {
    let start = bytes[..bytes.len().min(1 << 16)].to_ascii_lowercase();
    if start.windows(11).any(|word| word == b"$meshformat") {
        return None;
    }
    let (text, mut all) = (|| String::from_utf8_lossy(bytes), Triangles::default());
    let has_statement = |word: &str| text().lines().any(|line| line.split_whitespace().next() == Some(word));
    let outcome = match binary_count(bytes) {
        Some(count) => all.read_binary(bytes, count),
        None if start.trim_ascii_start().starts_with(b"solid") => all.read_stl(&text()),
        None if has_statement("v") => all.read_obj(&text()),
        None => return None,
    };
    let empty =
        || Error::new(Code::BadFile, "The file has no faces. Export the body's surface, and not only its points.");
    Some(outcome.and_then(|()| if all.cells.is_empty() { Err(empty()) } else { Ok(()) }).map(|()| {
        let name =
            |name: &String| if name.is_empty() || all.regions.len() == 1 { "default".into() } else { name.clone() };
        let (regions, nodes) =
            (all.regions.iter().map(name).collect(), all.nodes.iter().map(|&it| it * unit).collect());
        File {
            groups: vec![Vec::new(); all.regions.len()],
            mesh: Imported { dimension: 3, nodes, cells: all.cells, regions },
        }
    }))
}
