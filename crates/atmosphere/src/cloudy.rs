//! The storm among clouds: one Krylov space on the whole grid for each course of current.

use crate::axis::Axis;
use crate::plates::Plates;
use crate::problem::Waveform;
use crate::relaxation::{Drive, Goal, Relaxation};
use crate::sampling::{Evolution, Nodal};
use crate::storm::Storm;
use crate::volume::{Volume, WORK_ARRAYS, add_gathered, gathered, tabulate};
use oseen_numerics::Result;

/// A Krylov space is seldom smaller.
const FEWEST_VECTORS: usize = 12;

pub struct Cloudy<'a> {
    storm: &'a Storm<'a>,
    axes: &'a [Axis; 3],
    parts: Vec<(Waveform, Relaxation)>,
    plates: Plates,
    /// The currents into the plates of each basis vector, part after part.
    currents: Vec<[f64; 2]>,
}

impl<'a> Cloudy<'a> {
    pub fn new(storm: &'a Storm<'a>, axes: &'a [Axis; 3], tolerance: f64) -> Result<Self> {
        // Generators whose currents are proportional share a space. The fair weather is among the constant ones.
        let mut courses = vec![Waveform::constant(1.0)];
        for course in storm.problem.generators.iter().map(|generator| generator.current.normalised()) {
            if !courses.iter().any(|known| known.resembles(&course)) {
                courses.push(course);
            }
        }
        let nodes = axes.each_ref().map(|axis| axis.size() as f64);
        let array_bytes = 8.0 * nodes.iter().product::<f64>();
        let bytes = array_bytes * (WORK_ARRAYS + FEWEST_VECTORS * courses.len()) as f64;
        storm.check_memory(nodes, bytes, "Use fewer or wider generators and clouds, loosen tolerance")?;
        // A third of the memory is left for the coarser solution that this one is compared with.
        let room = (storm.problem.memory_limit / 1.5 / array_bytes) as usize;
        let mut most_vectors = room.saturating_sub(WORK_ARRAYS).max(FEWEST_VECTORS * courses.len());

        let volume = Volume::new(storm, axes)?;
        let mut parts = Vec::new();
        for course in courses {
            let mut load = if parts.is_empty() { volume.fair_weather_load() } else { tabulate(axes, |_, _| 0.0) };
            for generator in storm.problem.generators.iter().filter(|g| g.current.normalised().resembles(&course)) {
                let [x, y, z] = [0, 1, 2].map(|d| axes[d].load(|at| generator.bell(d, at)));
                let strength = generator.current.scale() * generator.density();
                let source = tabulate(axes, |[i, j, k], _| strength * x[i] * y[j] * z[k]);
                load.iter_mut().zip(source).for_each(|(sum, value)| *sum += value);
            }
            let relaxation = Relaxation::new(
                &volume,
                Drive::of(&course, load),
                Goal { span: storm.span(), tolerance, most_vectors },
            )?;
            most_vectors = most_vectors.saturating_sub(relaxation.basis.len());
            parts.push((course, relaxation));
        }
        let plates = Plates::new(storm, axes);
        let vectors = parts.iter().flat_map(|(_, relaxation)| &relaxation.basis);
        let currents = vectors.map(|vector| plates.currents(|nodes| gathered(axes, nodes, vector))).collect();
        Ok(Self { storm, axes, parts, plates, currents })
    }
}

impl Evolution for Cloudy<'_> {
    fn at(&self, time: f64) -> Nodal<'_> {
        let terms = self.parts.iter().flat_map(|(course, relaxation)| {
            relaxation.weights(|rate| course.response(rate, time)).into_iter().zip(&relaxation.basis)
        });
        let terms: Vec<(f64, &Vec<f64>)> = terms.collect();
        let currents =
            [0, 1].map(|side| terms.iter().zip(&self.currents).map(|(term, unit)| term.0 * unit[side]).sum());
        let gather = move |[xs, ys, zs]: [&[usize]; 3]| {
            let mut values = vec![0.0; xs.len() * ys.len() * zs.len()];
            for (i, plane) in xs.iter().zip(values.chunks_mut(ys.len() * zs.len())) {
                terms
                    .iter()
                    .for_each(|(weight, vector)| add_gathered(self.axes, [&[*i], ys, zs], *weight, vector, plane));
            }
            values
        };
        Nodal {
            storm: self.storm,
            axes: self.axes,
            plates: &self.plates,
            gather: Box::new(gather),
            currents: Some(currents),
        }
    }

    fn iterations(&self) -> usize {
        self.parts.iter().map(|(_, relaxation)| relaxation.iterations).sum()
    }
}
