//! Low-rank compression of the Green's integral: a tree of point sets, in which a few points stand for many.
//!
//! Seen from outside a sphere, g at all the points of a node follows by interpolation from g at its skeleton. The same
//! weights carry sources up the tree and fields down it. They are real, and hold for a whole band of wavenumbers.

use oseen_geometry::Placement;
use oseen_mesh::{Vec3, bounds};
use oseen_numerics::dense::{Interpolative, Mat, Update, add_to_rows, gather_rows, interpolative, multiply, product};
use oseen_numerics::sort::StableSort;
use std::f64::consts::TAU;
use std::sync::Arc;

/// The most points of a leaf.
const LEAF: usize = 40;
/// A node's skeleton holds from so many of its radii on.
const CLEARANCE: f64 = 2.0;

/// How well, and where, the skeletons must hold.
#[derive(Clone, Copy)]
pub struct Compression {
    /// The least and the largest wavenumber.
    pub band: [f64; 2],
    pub tolerance: f64,
    /// The distance of the farthest receivers. Ever smaller skeletons of the whole surface reach toward it.
    pub range: f64,
}

#[derive(Clone)]
enum Content {
    /// Indices among the points of a patch.
    Leaf(Vec<usize>),
    /// Children, and the weights of the skeleton for all their points in turn.
    Skeleton(Vec<usize>, Arc<Mat<f64>>),
    /// Children, for which nothing stands.
    Group(Vec<usize>),
}

#[derive(Clone)]
pub struct Node {
    centre: Vec3,
    radius: f64,
    /// The distance from the centre beyond which `points` stand for all below.
    clearance: f64,
    pub points: Vec<Vec3>,
    /// The mirror image of the meshed part in which it lies, if only in one.
    patch: Option<usize>,
    content: Content,
}

/// Children come before their parent.
pub struct ClusterTree {
    pub nodes: Vec<Node>,
    /// Of one patch.
    points: usize,
}

/// The centre of the points' bounding box, the radius about it, and the box's longest axis.
pub fn ball_around(points: &[Vec3]) -> (Vec3, f64, usize) {
    let (low, high) = bounds(points.iter().copied());
    let (centre, sides) = ((low + high) * 0.5, (high - low).0.map(|side| side as f32));
    let longest = (0..3).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0);
    (centre, points.iter().map(|&point| (point - centre).length()).fold(0.0, f64::max), longest)
}

impl Node {
    fn children(&self) -> &[usize] {
        match &self.content {
            Content::Leaf(_) => &[],
            Content::Skeleton(children, _) | Content::Group(children) => children,
        }
    }
}

impl ClusterTree {
    /// `patches` are the reflections of the points that make the whole surface. Without compression it is a plain list.
    pub fn new(points: &[Vec3], patches: &[usize], compression: Option<Compression>) -> Self {
        let mut first = Self { nodes: Vec::new(), points: points.len() };
        first.grow(points, (0..points.len()).collect(), compression);
        let (mut tree, mut roots) = (Self { nodes: Vec::new(), points: points.len() }, Vec::new());
        for (patch, &planes) in patches.iter().enumerate() {
            let shift = tree.nodes.len();
            for mut node in first.nodes.iter().cloned() {
                node.points.iter_mut().chain([&mut node.centre]).for_each(|point| *point = point.reflected(planes));
                if let Content::Skeleton(children, _) = &mut node.content {
                    children.iter_mut().for_each(|child| *child += shift);
                }
                tree.nodes.push(Node { patch: Some(patch), ..node });
            }
            roots.push(tree.root());
        }
        let whole: Vec<Vec3> =
            patches.iter().flat_map(|&planes| points.iter().map(move |p| p.reflected(planes))).collect();
        let (centre, radius, _) = ball_around(&whole);
        let content = Content::Group(roots.clone());
        let group = Node { centre, radius, clearance: f64::INFINITY, points: Vec::new(), patch: None, content };
        match compression.filter(|compression| compression.range > CLEARANCE * radius) {
            None => tree.nodes.push(group),
            Some(compression) => {
                for ratio in
                    [1.0, 2.0, 4.0, 8.0].into_iter().filter(|ratio| CLEARANCE * ratio * radius < compression.range)
                {
                    // A dipole's field is weaker than the kernel by the ratio, and that of the charges' sum cancels.
                    let tighter = Compression { tolerance: compression.tolerance / ratio, ..compression };
                    tree.join(roots, centre, radius, CLEARANCE * ratio * radius, tighter);
                    roots = vec![tree.root()];
                }
            }
        }
        tree
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    fn grow(&mut self, all: &[Vec3], mut members: Vec<usize>, compression: Option<Compression>) -> usize {
        let points: Vec<Vec3> = members.iter().map(|&member| all[member]).collect();
        let (centre, radius, axis) = ball_around(&points);
        match compression.filter(|_| members.len() > LEAF) {
            Some(compression) => {
                members.stable_sort_by(|&a, &b| (all[a][axis] as f32).total_cmp(&(all[b][axis] as f32)));
                let far = members.split_off(members.len() / 2);
                let children = [members, far].map(|half| self.grow(all, half, Some(compression))).to_vec();
                self.join(children, centre, radius, CLEARANCE * radius, compression);
            }
            None => {
                let content = Content::Leaf(members);
                self.nodes.push(Node { centre, radius, clearance: 0.0, points, patch: None, content });
            }
        }
        self.root()
    }

    /// Adds a node whose skeleton is chosen by how it looks from a spiral of points on the sphere of `clearance`.
    fn join(&mut self, children: Vec<usize>, centre: Vec3, radius: f64, clearance: f64, compression: Compression) {
        let candidates: Vec<Vec3> = children.iter().flat_map(|&child| self.nodes[child].points.clone()).collect();
        let (count, [low, high]) = (candidates.len() + 32, compression.band);
        // Each point looks with a wavenumber and a phase of its own, so that together they see all.
        let observer = |index: usize| {
            let [turn, phase, share] = [0.618_034, 0.754_878, 0.569_840].map(|step: f64| (step * index as f64).fract());
            let z = 1.0 - (2 * index + 1) as f64 / count as f64;
            let ((y, x), ring) = ((TAU * turn).sin_cos(), (1.0 - z * z).sqrt());
            (centre + Vec3([ring * x, ring * y, z]) * clearance, low + share * (high - low), TAU * phase)
        };
        let observers: Vec<_> = (0..count).map(observer).collect();
        // The sum of a small body's sources cancels, but for a part of k r. A heavy last row keeps that part accurate.
        let emphasis = (1.0 / (low * radius)).min(1e13 * compression.tolerance).max(1.0);
        let kernel = Mat::from_fn(count + 1, candidates.len(), |row, index| {
            let Some(&(position, k, phase)) = observers.get(row) else {
                return (emphasis - 1.0) * (count as f64 / 2.0).sqrt() / clearance;
            };
            let distance = (position - candidates[index]).length();
            (k * distance + phase).cos() / distance
        });
        let Interpolative { chosen, weights } = interpolative(kernel, compression.tolerance / emphasis);
        let points = chosen.iter().map(|&index| candidates[index]).collect();
        let content = Content::Skeleton(children, Arc::new(weights));
        self.nodes.push(Node { centre, radius, clearance, points, patch: None, content });
    }

    /// The sources at the points of every node, from those of each patch.
    pub fn gather(&self, patches: &[Mat<f64>]) -> Vec<Mat<f64>> {
        let mut all: Vec<Mat<f64>> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let mut values = Mat::zeros(node.points.len(), patches[0].ncols());
            match &node.content {
                Content::Leaf(members) => values = gather_rows(patches[node.patch.unwrap_or(0)].as_ref(), members),
                Content::Skeleton(children, weights) => {
                    let mut first = 0;
                    for child in children.iter().map(|&child| all[child].as_ref()) {
                        multiply(values.as_mut(), Update::Add, weights.subcols(first, child.nrows()), child);
                        first += child.nrows();
                    }
                }
                Content::Group(_) => {}
            }
            all.push(values);
        }
        all
    }

    /// The sum of the fields that some nodes have at their points, at all the points of the `wanted` patches.
    pub fn spread(&self, mut fields: Vec<Option<Mat<f64>>>, wanted: &[usize], columns: usize) -> Vec<Mat<f64>> {
        let mut patches = vec![Mat::zeros(self.points, columns); wanted.len()];
        for node in self.nodes.iter().rev() {
            let Some(field) = fields.pop().flatten() else { continue };
            match &node.content {
                Content::Leaf(members) => {
                    if let Some(place) = wanted.iter().position(|&patch| Some(patch) == node.patch) {
                        add_to_rows(patches[place].as_mut(), members, field.as_ref());
                    }
                }
                Content::Skeleton(children, weights) => {
                    let mut first = 0;
                    for &index in children {
                        let (child, count) = (&self.nodes[index], self.nodes[index].points.len());
                        let weights = weights.subcols(first, count).transpose();
                        match &mut fields[index] {
                            Some(known) => multiply(known.as_mut(), Update::Add, weights, field.as_ref()),
                            None if is_in(child, wanted) => fields[index] = Some(product(weights, field.as_ref())),
                            None => {}
                        }
                        first += count;
                    }
                }
                Content::Group(_) => {}
            }
        }
        patches
    }

    /// The highest nodes that stand for all points as seen from a ball, in the tree's coordinates.
    pub fn seen_from(&self, centre: Vec3, radius: f64) -> Vec<usize> {
        let (mut found, mut open) = (Vec::new(), vec![self.root()]);
        while let Some(index) = open.pop() {
            let node = &self.nodes[index];
            if ((node.centre - centre).length() - radius).max(0.0) >= node.clearance {
                found.push(index);
            } else {
                open.extend(node.children());
            }
        }
        found
    }

    /// The same from afar.
    pub fn top(&self) -> Vec<usize> {
        match &self.nodes[self.root()].content {
            Content::Group(children) => children.clone(),
            _ => vec![self.root()],
        }
    }

    /// Pairs (own node, node of `sources`) that cover each pair of points in the `wanted` patches once.
    ///
    /// `placement` is that of the sources, in this tree's coordinates.
    pub fn pairs_with(&self, wanted: &[usize], sources: &Self, placement: &Placement) -> Vec<(usize, usize)> {
        let (mut found, mut open) = (Vec::new(), vec![(self.root(), sources.root())]);
        while let Some((own, other)) = open.pop() {
            let (target, source) = (&self.nodes[own], &sources.nodes[other]);
            let distance = (target.centre - placement.point_out(source.centre)).length();
            let holds = |node: &Node, far: &Node| (distance - far.radius).max(0.0) >= node.clearance;
            match (holds(target, source), holds(source, target)) {
                _ if !is_in(target, wanted) => {}
                (true, true) => found.push((own, other)),
                (false, is_source_clear) if is_source_clear || target.clearance >= source.clearance => {
                    open.extend(target.children().iter().map(|&child| (child, other)));
                }
                _ => open.extend(source.children().iter().map(|&child| (own, child))),
            }
        }
        found
    }
}

fn is_in(node: &Node, patches: &[usize]) -> bool {
    node.patch.is_none_or(|patch| patches.contains(&patch))
}
