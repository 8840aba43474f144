//! spade's constrained Delaunay triangulation, with vertices numbered in the order in which they are added.

use super::Edge;
use oseen_geometry::planar::Point;
use spade::handles::FixedVertexHandle;
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};

#[derive(Default)]
pub struct Delaunay(ConstrainedDelaunayTriangulation<Point2<f64>>);

impl Delaunay {
    /// `None` if two of the points coincide, or one is not finite.
    pub fn of(points: impl Iterator<Item = Point>) -> Option<Self> {
        let mut delaunay = Self::default();
        points.enumerate().all(|(index, point)| delaunay.insert(point) == Some(index)).then_some(delaunay)
    }

    pub fn insert(&mut self, point: Point) -> Option<usize> {
        Some(self.0.insert(spade::mitigate_underflow(Point2::new(point.re, point.im))).ok()?.index())
    }

    /// Returns how many edges become fixed: none if it would cross a fixed one, and several if it meets vertices.
    pub fn constrain(&mut self, edge: Edge) -> usize {
        let ([from, to], before) = (edge.map(FixedVertexHandle::from_index), self.0.num_constraints());
        self.0.try_add_constraint(from, to);
        self.0.num_constraints() - before
    }

    /// Whether a point lies within the convex hull.
    pub fn contains(&self, point: Point) -> bool {
        let place = self.0.locate(spade::mitigate_underflow(Point2::new(point.re, point.im)));
        !matches!(place, spade::PositionInTriangulation::OutsideOfConvexHull(_))
    }

    pub fn is_constrained(&self, edge: Edge) -> bool {
        let [from, to] = edge.map(FixedVertexHandle::from_index);
        self.0.exists_constraint(from, to)
    }

    /// Ruppert's refinement within the fixed edges, which stay whole. Returns whether `most_vertices` were enough.
    pub fn refine(&mut self, largest_area: f64, most_vertices: usize) -> bool {
        let parameters = RefinementParameters::new()
            .with_angle_limit(AngleLimit::from_deg(25.0))
            .with_max_allowed_area(largest_area)
            .with_max_additional_vertices(most_vertices)
            .keep_constraint_edges()
            .exclude_outer_faces(true);
        self.0.refine(parameters).refinement_complete
    }

    pub fn points(&self) -> Vec<Point> {
        self.0.vertices().map(|vertex| Point::new(vertex.position().x, vertex.position().y)).collect()
    }

    /// Each counterclockwise.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.0.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index()))
    }

    /// Those that can be reached from the left of `border` without crossing a fixed edge.
    pub fn triangles_within(&self, border: &[Edge]) -> Vec<[usize; 3]> {
        let ends = border.iter().map(|edge| edge.map(FixedVertexHandle::from_index));
        let mut open: Vec<_> = ends.filter_map(|[from, to]| self.0.get_edge_from_neighbors(from, to)).collect();
        let (mut is_seen, mut triangles) = (vec![false; self.0.num_all_faces()], Vec::new());
        while let Some(edge) = open.pop() {
            if let Some(face) = edge.face().as_inner()
                && !std::mem::replace(&mut is_seen[face.fix().index()], true)
            {
                triangles.push(face.vertices().map(|vertex| vertex.fix().index()));
                let free = face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                open.extend(free.map(|edge| edge.rev()));
            }
        }
        triangles
    }
}
