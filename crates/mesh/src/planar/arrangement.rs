//! The arrangement of some curves in the plane: the pieces into which they cut one another.
//!
//! Each curve lies in the zero set of a function that is about the signed distance from it. Crossings are then roots of
//! one curve's function along another, and gaps are minima of its size.

use oseen_geometry::planar::{Point, bounds, dot, length, unit};
use oseen_numerics::abort;
use oseen_numerics::sort::StableSort;

/// Along a curve, between which another may cross it once.
const SAMPLES: usize = 24;

/// Its parameter runs from 0 to 1.
pub struct Curve<'a> {
    pub at: Box<dyn Fn(f64) -> Point + 'a>,
    pub is_straight: bool,
    /// The index of the [`LevelSet`] that it lies in. Only curves that have one are searched for crossings.
    pub level: Option<usize>,
}

pub struct LevelSet<'a> {
    pub at: Box<dyn Fn(Point) -> f64 + 'a>,
    /// A box around its zeros.
    pub bounds: [Point; 2],
}

/// The part of a curve between two vertices.
#[derive(Clone, Copy)]
pub struct Piece {
    pub curve: usize,
    pub span: [f64; 2],
    pub ends: [usize; 2],
}

pub struct Arrangement<'a> {
    pub curves: Vec<Curve<'a>>,
    pub vertices: Vec<Point>,
    /// Where curves run along each other, that of the first.
    pub pieces: Vec<Piece>,
    /// The narrowest point of each gap, and the distance within which it widens to twice that.
    pub gaps: Vec<(Point, f64)>,
}

/// Where a predicate that holds at `from` stops holding, on the way to `to`.
fn bisect(mut from: f64, mut to: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..48 {
        let middle = (from + to) / 2.0;
        *(if holds(middle) { &mut from } else { &mut to }) = middle;
    }
    from
}

/// By golden sections, between the neighbours of the sample of that index.
fn minimum_near(sample: usize, function: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let (mut low, mut high) = (place(sample.saturating_sub(1)), place(SAMPLES.min(sample + 1)));
    let mut best = low + SHARE * (high - low);
    let mut least = function(best);
    for _ in 0..52 {
        let next = best + SHARE * if best - low > high - best { low - best } else { high - best };
        let value = function(next);
        let worse = if value < least { std::mem::replace(&mut best, next) } else { next };
        least = least.min(value);
        *(if worse < best { &mut low } else { &mut high }) = worse;
    }
    best
}

fn place(sample: usize) -> f64 {
    sample as f64 / SAMPLES as f64
}

fn is_near([low, high]: [Point; 2], [from, to]: [Point; 2], margin: f64) -> bool {
    low.re <= to.re + margin && from.re <= high.re + margin && low.im <= to.im + margin && from.im <= high.im + margin
}

impl<'a> Arrangement<'a> {
    /// `given` are vertices that the search need not find. Points within `slack` of each other are one, the first.
    pub fn new(curves: Vec<Curve<'a>>, levels: &[LevelSet], given: &[Point], slack: f64) -> Self {
        let samples: Vec<Vec<Point>> =
            curves.iter().map(|curve| (0..=SAMPLES).map(|sample| (curve.at)(place(sample))).collect()).collect();
        let mut all = Self { curves, vertices: Vec::new(), pieces: Vec::new(), gaps: Vec::new() };
        let mut points = given.to_vec();
        points.extend(samples.iter().flat_map(|samples| [samples[0], samples[SAMPLES]]));
        for (curve, samples) in samples.iter().enumerate() {
            let (Some(own), [low, high]) = (all.curves[curve].level, bounds(samples.iter().copied())) else { continue };
            for (index, level) in levels.iter().enumerate() {
                if is_near([low, high], level.bounds, length(high - low)) {
                    let places = all.meetings(curve, samples, level, index == own, slack);
                    points.extend(places.into_iter().map(&all.curves[curve].at));
                }
            }
        }
        for point in points {
            if all.vertices.iter().all(|&known| length(known - point) > slack) {
                all.vertices.push(point);
            }
        }
        samples.iter().enumerate().for_each(|(curve, samples)| all.cut(curve, samples, slack));
        all
    }

    /// Where a curve crosses or touches a level set, or leaves its own. It notes the gaps on the way.
    fn meetings(&mut self, curve: usize, samples: &[Point], level: &LevelSet, is_own: bool, slack: f64) -> Vec<f64> {
        abort::poll();
        let (at, mut places) = (&self.curves[curve].at, Vec::new());
        let (value, values) =
            (|s: f64| (level.at)(at(s)), samples.iter().map(|&it| (level.at)(it)).collect::<Vec<_>>());
        if is_own {
            // A curve that is parallel to a concave outline runs on beneath its neighbour.
            let is_buried = |value: f64| value < -1e-3 * slack;
            let changes = (0..SAMPLES).filter(|&i| is_buried(values[i]) != is_buried(values[i + 1]));
            return changes
                .map(|i| bisect(place(i), place(i + 1), |s| is_buried(value(s)) == is_buried(values[i])))
                .collect();
        }
        let clear: Vec<usize> = (0..=SAMPLES).filter(|&i| values[i].abs() > slack).collect();
        for pair in clear.windows(2).filter(|pair| values[pair[0]] * values[pair[1]] < 0.0) {
            places.push(bisect(place(pair[0]), place(pair[1]), |s| value(s) * values[pair[0]] > 0.0));
        }
        let span: f64 = samples.windows(2).map(|pair| length(pair[1] - pair[0])).sum();
        for (i, &here) in values.iter().enumerate().filter(|(_, here)| here.abs() > slack && here.abs() < span) {
            let around = [i.saturating_sub(1), SAMPLES.min(i + 1)];
            let rises = around.map(|other| (values[other] - here) * here.signum());
            if rises[0].min(rises[1]) < 0.0 || rises[0].max(rises[1]) < 1e-3 * slack {
                continue;
            }
            let nearest = minimum_near(i, |s| value(s) * here.signum());
            let gap = value(nearest) * here.signum();
            if gap < -slack {
                places.extend(around.map(|other| bisect(place(other), nearest, |s| value(s) * here > 0.0)));
            } else if gap <= slack {
                places.push(nearest);
            } else {
                let is_narrow = |s: f64| value(s).abs() < 2.0 * gap;
                let widths = [0.0, 1.0].into_iter().filter(|&end| !is_narrow(end));
                let widths = widths.map(|end| length(at(bisect(nearest, end, is_narrow)) - at(nearest)));
                self.gaps.extend(widths.reduce(f64::min).map(|width| (at(nearest), width.max(gap))));
            }
        }
        places
    }

    /// Adds the pieces of a curve between the vertices that lie on it.
    fn cut(&mut self, curve: usize, samples: &[Point], slack: f64) {
        let (Curve { at, is_straight, .. }, [from, to]) = (&self.curves[curve], [samples[0], samples[SAMPLES]]);
        let step = samples.windows(2).map(|pair| length(pair[1] - pair[0])).fold(0.0, f64::max);
        let mut stops = Vec::new();
        abort::poll();
        for (index, vertex) in self.vertices.iter_mut().enumerate() {
            let distances = samples.iter().map(|sample| (sample - *vertex).norm_sqr()).enumerate();
            let Some((sample, square)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            let nearest = match sample {
                _ if square > (step + slack).powi(2) => continue,
                _ if *is_straight => (dot(*vertex - from, to - from) / (to - from).norm_sqr()).clamp(0.0, 1.0),
                _ if square <= slack * slack => place(sample),
                _ => minimum_near(sample, |s| (at(s) - *vertex).norm_sqr()),
            };
            if length(at(nearest) - *vertex) <= slack {
                stops.push((nearest, index));
                // Vertices on the border of a box must be exactly in line.
                vertex.re = if *is_straight && from.re == to.re { from.re } else { vertex.re };
            }
        }
        stops.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        for pair in stops.windows(2) {
            let piece = Piece { curve, span: [pair[0].0, pair[1].0], ends: [pair[0].1, pair[1].1] };
            let is_same = |other: &Piece| {
                piece.ends.iter().all(|end| other.ends.contains(end))
                    && length(self.at(other, 0.5) - self.at(&piece, 0.5)) <= 3.0 * slack
            };
            if !self.pieces.iter().any(is_same) {
                self.pieces.push(piece);
            }
        }
    }

    /// The point at a share of a piece's span.
    pub fn at(&self, piece: &Piece, share: f64) -> Point {
        (self.curves[piece.curve].at)(piece.span[0] + share * (piece.span[1] - piece.span[0]))
    }

    /// The unit tangent there.
    pub fn tangent(&self, piece: &Piece, share: f64) -> Point {
        unit(self.at(piece, (share + 1e-4).min(1.0)) - self.at(piece, (share - 1e-4).max(0.0)))
    }

    pub fn chord(&self, piece: &Piece) -> [Point; 2] {
        piece.ends.map(|end| self.vertices[end])
    }

    /// Replaces a piece by its first part, and appends the second.
    pub fn split(&mut self, index: usize, share: f64) {
        let (piece, vertex) = (self.pieces[index], self.vertices.len());
        let (Piece { span: [from, to], ends, .. }, [start, end]) = (piece, self.chord(&piece));
        let (middle, is_straight) = (from + share * (to - from), self.curves[piece.curve].is_straight);
        self.vertices.push(if is_straight { start + (end - start) * share } else { self.at(&piece, share) });
        self.pieces[index] = Piece { span: [from, middle], ends: [ends[0], vertex], ..piece };
        self.pieces.push(Piece { span: [middle, to], ends: [vertex, ends[1]], ..piece });
    }

    /// Keeps some pieces, and the vertices that they use.
    pub fn retain(&mut self, mut is_kept: impl FnMut(&Self, &Piece) -> bool) {
        self.pieces = self.pieces.iter().copied().filter(|piece| is_kept(self, piece)).collect();
        let (mut numbers, mut vertices) = (vec![None; self.vertices.len()], Vec::new());
        for end in self.pieces.iter_mut().flat_map(|piece| &mut piece.ends) {
            *end = *numbers[*end].get_or_insert_with(|| {
                vertices.push(self.vertices[*end]);
                vertices.len() - 1
            });
        }
        self.vertices = vertices;
    }
}
