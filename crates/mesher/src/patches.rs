//! All the surfaces that a mesh conforms to, and the sets of them that its faces lie on.

use crate::boundary::Boundary;
use crate::surface::{Surface, common_point};
use crate::triangulation::Tag;
use oseen_geometry::{Placement, Vec3};
use std::collections::BTreeMap;

/// The first so many patches are the sides of the box.
pub const SIDES: usize = 6;

pub struct Patches {
    /// The box's sides and the layers' faces, each by its axis and its coordinate. They are the first patches.
    pub planes: Vec<(usize, f64)>,
    pub surfaces: Vec<Surface>,
    /// The first patch of each solid.
    pub starts: Vec<usize>,
    seams: BTreeMap<[usize; 2], Surface>,
    /// By tag, ascending.
    pub sets: Vec<Vec<usize>>,
    tags: BTreeMap<Vec<usize>, Tag>,
}

impl Patches {
    pub fn new([low, high]: [Vec3; 2], faces: &[f64], solids: &[Boundary]) -> Self {
        let sides = (0..3).flat_map(|axis| [(axis, low[axis]), (axis, high[axis])]);
        let planes: Vec<(usize, f64)> = sides.chain(faces.iter().map(|&height| (2, height))).collect();
        let mut surfaces: Vec<_> =
            planes.iter().map(|&(axis, offset)| Surface::Plane { normal: Placement::AXES[axis], offset }).collect();
        let (mut starts, mut seams) = (Vec::new(), BTreeMap::new());
        for solid in solids {
            let start = surfaces.len();
            starts.push(start);
            seams.extend(solid.seams().into_iter().map(|(pair, seam)| (pair.map(|patch| start + patch), seam)));
            surfaces.extend_from_slice(&solid.patches);
        }
        Self { planes, surfaces, starts, seams, sets: vec![Vec::new()], tags: BTreeMap::from([(Vec::new(), 0)]) }
    }

    pub fn tag_of(&mut self, set: Vec<usize>) -> Tag {
        *self.tags.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    /// A new tag for the same patches.
    pub fn twin_of(&mut self, tag: Tag) -> Tag {
        self.sets.push(self.sets[tag].clone());
        self.sets.len() - 1
    }

    pub fn is_twin(&self, tag: Tag) -> bool {
        tag >= self.tags.len()
    }

    /// The patches of some tags, ascending.
    pub fn union(&self, tags: impl Iterator<Item = Tag>) -> Vec<usize> {
        let mut all: Vec<usize> = tags.flat_map(|tag| self.sets[tag].iter().copied()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    pub fn solid_of(&self, patch: usize) -> Option<usize> {
        self.starts.partition_point(|&start| start <= patch).checked_sub(1)
    }

    pub fn are_flat(&self, patches: &[usize]) -> bool {
        patches.iter().all(|&patch| self.surfaces[patch].is_flat())
    }

    /// The middle of the curved edge between two points on some patches.
    pub fn middle(&self, patches: &[usize], ends @ [from, to]: [Vec3; 2]) -> Vec3 {
        let start = patches.iter().find_map(|&patch| self.surfaces[patch].halfway(ends)).unwrap_or((from + to) * 0.5);
        self.project(patches, start, (to - from).length())
    }

    /// The point near `point` that lies on all of some patches, or the point itself if there is none within `reach`.
    pub fn project(&self, patches: &[usize], point: Vec3, reach: f64) -> Vec3 {
        let (planes, others) = patches.split_at(patches.partition_point(|&patch| patch < self.planes.len()));
        let pairs =
            others.iter().enumerate().flat_map(|(i, &second)| others[..i].iter().map(move |&first| [first, second]));
        let surface = |&patch: &usize| &self.surfaces[patch];
        let all = planes
            .iter()
            .map(surface)
            .chain(pairs.filter_map(|pair| self.seams.get(&pair)))
            .chain(others.iter().map(surface));
        let mut projected = common_point(all, point, reach).unwrap_or(point);
        planes.iter().for_each(|&plane| projected.0[self.planes[plane].0] = self.planes[plane].1);
        projected
    }
}
