//! What is known before any solving: whether the problem is sound, how large it is, and how its work divides.

use crate::layout::{Subject, Task};
use crate::mesh::matter_outline;
use crate::problem::{Problem, Source, Sweep};
use oseen_geometry::planar::{Point, dot};
use oseen_numerics::error::invalid;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Result, abort};
use serde::Serialize;

/// Of the largest particle. The round-off there is 1e-4.
const LEAST_SIZE: f64 = 1e-5;
/// The most that wavenumbers on one mesh differ by.
const WIDEST_BAND: f64 = 2.5;

/// Wavelengths that are solved together.
#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Group {
    pub samples: Vec<usize>,
    /// The least memory that gives a result.
    pub bytes: f64,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Extent {
    /// The lowest and the highest corner of the box around all matter.
    pub bounds: [Point; 2],
    /// The sum of the widths of the particles' shadows. It is 0 for a line source.
    pub width: f64,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Survey {
    pub extent: Extent,
    pub groups: Vec<Group>,
}

impl Extent {
    pub(crate) fn new(problem: &Problem, subject: &Subject) -> Self {
        let shadow = |across: Point| match subject {
            Subject::Particles(scene) => {
                scene.particles.iter().map(|one| one.support(across) + one.support(-across)).sum()
            }
            Subject::Mesh(mesh, _) => {
                let heights = matter_outline(mesh).map(|point| dot(point, across));
                let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), y| (low.min(y), high.max(y)));
                high - low
            }
        };
        let width = if let Source::Plane { direction } = problem.source { shadow(direction * Point::I) } else { 0.0 };
        Self { bounds: subject.bounds(), width }
    }
}

/// Runs of neighbouring wavelengths. They depend on the problem alone, so the results do too.
fn divide(problem: &Problem) -> Vec<Vec<usize>> {
    let mut samples: Vec<usize> = (0..problem.wavelengths.len()).collect();
    samples.stable_sort_by(|&a, &b| problem.wavenumber(a).total_cmp(&problem.wavenumber(b)));
    let most = if problem.method.sweep == Sweep::Reduced { 64 } else { 16 };
    let (mut groups, mut rest) = (Vec::new(), &samples[..]);
    while let Some(&first) = rest.first() {
        let count =
            rest.partition_point(|&sample| problem.wavenumber(sample) <= WIDEST_BAND * problem.wavenumber(first));
        groups.extend(rest[..count].chunks(count.div_ceil(count.div_ceil(most))).map(<[usize]>::to_vec));
        rest = &rest[count..];
    }
    groups
}

pub fn survey(problem: &Problem, memory_limit: f64) -> Result<Survey> {
    let (subject, groups) = (Subject::new(problem)?, divide(problem));
    let longest = groups[0][0];
    let size = problem.wavenumber(longest) * subject.size();
    if size < LEAST_SIZE {
        return Err(invalid(format!(
            "At {} nm the particles have k r = {size:.1e}, but below {LEAST_SIZE:e} round-off hides what they scatter. \
             Check that sizes and wavelengths are both in nanometres.",
            problem.wavelengths[longest]
        )));
    }
    // The shortest waves come first, since they are the likeliest to be refused.
    let group = |samples: Vec<usize>| {
        abort::poll();
        Ok(Group { bytes: Task::new(problem, &subject, &samples).least_bytes(memory_limit)?, samples })
    };
    Ok(Survey {
        extent: Extent::new(problem, &subject),
        groups: groups.into_iter().rev().map(group).collect::<Result<_>>()?,
    })
}
