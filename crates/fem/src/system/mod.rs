//! The discrete equations of one job, as fixed real matrices with a complex weight for each wavelength.
//!
//! The unknown is the scattered field e, and `(A - Q) e = -(A - A0) i` (Chiarello's thesis, chapter 2), where
//!
//! - `A = sum over regions of (stiffness / mu - k^2 eps mass) + jk R`, and R is the tangential mass matrix on F;
//! - A0 is the same without the particles, and i is the background field, projected on the elements;
//! - Q gives the loads that the currents on M put on the equations through the Green's integral.
//!
//! M is the particle's surface, and F the outer surface of the shell of cells around it.
//!
//! A vector holds a block for each particle and each parity in that particle's own mirror planes. Blocks meet only in Q.
//! A particle that is the mirror image of another has none. With dipoles, the last entries are their amplitudes.

mod coupling;
mod incident;
pub mod layers;
pub mod particle;
pub mod sector;
pub mod terms;

pub use coupling::{ClusterSources, vector};

use crate::boundary::currents::Currents;
use crate::boundary::tree::Compression;
use crate::excitation::BackgroundField;
use crate::job::{CoarseBasis, Job};
use crate::scene::{Scene, SpectralPoint};
use crate::symmetry::Parity;
use coupling::Links;
use layers::Domain;
use oseen_adapt::control::Level;
use oseen_geometry::Placement;
use oseen_geometry::mirrors::subsets;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Mat, MatRef};
use oseen_numerics::{Complex64, Result, parallel};
use particle::{ParticleOperator, RobinData};
use sector::ParitySector;
use std::ops::Range;
use terms::AffineTerm;

/// Of the cells' maps. There the interpolation of a sphere is down to round-off.
const HIGHEST_DEGREE: usize = 16;
/// The relative error of the interpolation in k, and that of the skeletons at order 4, over the sweep's tolerance.
pub const INTERPOLATION_SHARE: f64 = 0.05;
const COMPRESSION_SHARE: f64 = 0.25;
/// The number of field values that repays compressing the sources, as timed on a sphere and a rounded box.
const MANY_FIELD_VALUES: usize = 2000;

/// A particle that has unknowns of its own. The others are its mirror images.
pub struct IndependentBody {
    pub body: usize,
    pub blocks: Range<usize>,
    /// Those of its operator on which it receives fields. The scene's mirror planes give the others.
    patches: Vec<usize>,
    /// To its M from the other bodies, and to its F from itself.
    links: Links,
    own_links: Links,
}

pub struct Block {
    pub member: usize,
    pub sector: usize,
    pub offset: usize,
}

/// A particle as a copy of one of [`ScatteringSystem::members`].
pub struct MirrorImage {
    pub member: usize,
    pub placement: Placement,
    /// Of its field.
    pub sign: f64,
    /// Whether its field reaches some surface as a sum over point sources, and not through a stored matrix alone.
    needs_point_sources: bool,
}

/// One affine term of a kind of particle, on all the blocks of that kind.
pub struct GlobalTerm {
    pub kind: usize,
    affine_term: usize,
    pub blocks: Vec<usize>,
    /// The rows that are not zero, block after block.
    pub rows: Vec<usize>,
}

pub struct ScatteringSystem<'a> {
    pub scene: &'a Scene<'a>,
    pub parity: Parity,
    /// The part of each of the scene's lights that has this parity.
    pub backgrounds: Vec<Box<dyn BackgroundField>>,
    /// One per kind.
    pub operators: Vec<ParticleOperator>,
    pub sectors: Vec<ParitySector>,
    pub members: Vec<IndependentBody>,
    pub blocks: Vec<Block>,
    /// One per particle.
    pub images: Vec<MirrorImage>,
    pub size: usize,
    pub terms: Vec<GlobalTerm>,
    /// Where Q puts its loads.
    pub boundary_rows: Vec<usize>,
    /// Where Q and the incident wave are evaluated.
    pub knots: Knots,
    /// The least and the largest wavenumber.
    pub band: [f64; 2],
}

pub fn band(scene: &Scene, samples: &[usize]) -> [f64; 2] {
    let wavenumbers = samples.iter().map(|&index| scene.problem.wavenumber(index));
    [wavenumbers.clone().fold(f64::MAX, f64::min), wavenumbers.fold(0.0, f64::max)]
}

/// The wavenumbers at which the integrals are taken, given the [`Domain::reach`] of each kind.
pub fn knots(scene: &Scene, reaches: &[[f64; 2]], samples: &[usize], tolerance: f64) -> Knots {
    let wavenumbers: Vec<f64> = samples.iter().map(|&index| scene.problem.wavenumber(index)).collect();
    let reach = reaches.iter().map(|[particle, shell]| particle + shell).fold(0.0, f64::max);
    let of_light = scene.excitations[0].extra_path(band(scene, samples)[0], reach / 2.0 + scene.spread());
    Knots::new(&wavenumbers, reach + 2.0 * scene.spread() + of_light, INTERPOLATION_SHARE * tolerance)
}

/// Matrices one below the other.
fn stacked(parts: &[Mat<f64>], columns: usize) -> Mat<f64> {
    let (mut all, mut first) = (Mat::zeros(parts.iter().map(Mat::nrows).sum(), columns), 0);
    for part in parts {
        all.as_mut().subrows_mut(first, part.nrows()).copy_from(part);
        first += part.nrows();
    }
    all
}

impl<'a> ScatteringSystem<'a> {
    /// `field_values` is the number of points at which the field is wanted, summed over the wavelengths.
    pub fn new(scene: &'a Scene<'a>, job: &Job, field_values: usize) -> Result<Self> {
        // Geometry, quadrature and skeletons improve with the order, so that a change of order shows their errors too.
        let (band, degree) = (band(scene, &job.samples), (job.order + 4).min(HIGHEST_DEGREE));
        let domain = |kind: usize| {
            Domain::new(scene, kind, Level { refinement: job.refinement, order: job.order }, degree, band)
        };
        let domains = parallel::try_map(0..scene.objects.len(), domain)?;
        let knots =
            knots(scene, &domains.iter().map(|domain| domain.reach).collect::<Vec<_>>(), &job.samples, job.tolerance);
        let share = COMPRESSION_SHARE * 0.7f64.powi(job.order as i32 - 4);
        let range = if field_values > MANY_FIELD_VALUES { f64::INFINITY } else { 2.0 * scene.spread() };
        let compression = Compression { band, tolerance: share * job.tolerance, range };
        let operator =
            |(kind, domain): (usize, Domain)| ParticleOperator::new(scene, kind, domain, job.order, compression);
        let mut system = Self {
            scene,
            parity: job.parity,
            backgrounds: scene.excitations.iter().map(|it| it.with_parity(&job.parity.images(scene.mirrors))).collect(),
            operators: parallel::try_map(domains.into_iter().enumerate(), operator)?,
            sectors: Vec::new(),
            members: Vec::new(),
            blocks: Vec::new(),
            images: Vec::new(),
            size: 0,
            terms: Vec::new(),
            boundary_rows: Vec::new(),
            knots,
            band,
        };
        system.sectors = parallel::try_map(system.number_blocks(), |(kind, parity)| {
            ParitySector::new(kind, parity, &scene.objects[kind], &system.operators[kind], &system.knots.points)
        })?;
        system.list_terms();
        system.link_members();
        Ok(system)
    }

    /// Returns the kind and parity of each sector.
    fn number_blocks(&mut self) -> Vec<(usize, Parity)> {
        let (scene, mut sectors) = (self.scene, Vec::new());
        for (index, (original, planes)) in scene.originals().into_iter().enumerate() {
            let body = &scene.bodies[original];
            let member = self.images.get(original).map_or(self.members.len(), |image| image.member);
            let (placement, sign) = (body.placement.reflected(planes), self.parity.sign(planes));
            self.images.push(MirrorImage { member, placement, sign, needs_point_sources: false });
            if index != original {
                continue;
            }
            let (operator, first) = (&self.operators[body.kind], self.blocks.len());
            for parity in scene.parities_of(body, self.parity) {
                let known = sectors.iter().position(|&sector| sector == (body.kind, parity));
                self.blocks.push(Block { member, sector: known.unwrap_or(sectors.len()), offset: self.size });
                sectors.extend(known.is_none().then_some((body.kind, parity)));
                self.boundary_rows.extend(operator.boundary_rows().iter().map(|row| self.size + row));
                self.size += operator.size();
            }
            let cut: usize = scene.cuts(body).iter().map(|cut| cut.1).sum();
            let patches = subsets(operator.space.mesh.mirrors).enumerate().filter(|(_, planes)| planes & cut == 0);
            let (blocks, patches) = (first..self.blocks.len(), patches.map(|patch| patch.0).collect());
            self.members.push(IndependentBody {
                body: index,
                blocks,
                patches,
                links: Links::new(),
                own_links: Links::new(),
            });
        }
        self.size += self.point_source_count();
        sectors
    }

    fn list_terms(&mut self) {
        for (kind, operator) in self.operators.iter().enumerate() {
            let blocks: Vec<usize> =
                (0..self.blocks.len()).filter(|&b| self.sectors[self.blocks[b].sector].kind == kind).collect();
            for (affine_term, AffineTerm { matrix, .. }) in operator.affine_terms.iter().enumerate() {
                let offsets = blocks.iter().map(|&block| self.blocks[block].offset);
                let rows =
                    offsets.flat_map(|offset| matrix.rows.unknowns.iter().map(move |row| offset + row)).collect();
                self.terms.push(GlobalTerm { kind, affine_term, blocks: blocks.clone(), rows });
            }
        }
    }

    fn link_members(&mut self) {
        let links = parallel::map(&self.members, |member| {
            let operator = self.operator_of(member.body);
            let own = match &operator.robin_data {
                RobinData::Sums(surface) => self.links(member, surface, [member.body].into_iter()),
                RobinData::None | RobinData::Matrices(_) => Links::new(),
            };
            (self.links(member, &operator.surface, (0..self.images.len()).filter(|&body| body != member.body)), own)
        });
        for (member, (links, own)) in self.members.iter_mut().zip(links) {
            links
                .values()
                .chain(own.values())
                .flatten()
                .for_each(|&(body, _)| self.images[body].needs_point_sources = true);
            (member.links, member.own_links) = (links, own);
        }
    }

    /// How many entries at the end of a vector are the amplitudes of point sources: one for each light, or none.
    pub fn point_source_count(&self) -> usize {
        self.scene.source_point().map_or(0, |_| self.backgrounds.len())
    }

    /// The largest distance of a particle's surface from its centre.
    pub fn reach(&self) -> f64 {
        self.operators.iter().map(|operator| operator.reach[0]).fold(0.0, f64::max)
    }

    pub fn operator_of(&self, body: usize) -> &ParticleOperator {
        &self.operators[self.scene.bodies[body].kind]
    }

    pub fn affine_term(&self, term: &GlobalTerm) -> &AffineTerm {
        &self.operators[term.kind].affine_terms[term.affine_term]
    }

    pub fn sector_and_operator(&self, block: &Block) -> (&ParitySector, &ParticleOperator) {
        (&self.sectors[block.sector], &self.operators[self.sectors[block.sector].kind])
    }

    /// The rows of some vectors that belong to a block.
    pub fn rows_of<'m>(&self, block: &Block, vectors: MatRef<'m, f64>) -> MatRef<'m, f64> {
        vectors.subrows(block.offset, self.sector_and_operator(block).1.size())
    }

    /// A value for every unknown, from those of each sector. Any that it leaves out are zero.
    pub fn per_unknown(&self, values: impl Fn(&ParitySector) -> &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.size];
        for block in &self.blocks {
            let own = values(&self.sectors[block.sector]);
            all[block.offset..][..own.len()].copy_from_slice(own);
        }
        all
    }

    /// The same fields in this system's space. There are none if they belong to another mesh, as with a matched layer.
    pub fn prolonged(&self, coarse: &CoarseBasis) -> Mat<f64> {
        let mut rows = Vec::new();
        for block in &self.blocks {
            let operator = self.sector_and_operator(block).1;
            let is_shared = operator.space.is_of_order(coarse.order).unwrap_or_default();
            let unknowns = (0..operator.space.size).chain(operator.traces().iter().copied());
            let shared = (block.offset..).zip(unknowns).filter(|&(_, unknown)| is_shared.get(unknown) == Some(&true));
            rows.extend(shared.map(|pair| pair.0));
        }
        rows.extend(self.size - self.point_source_count()..self.size);
        let fitting: Vec<_> = coarse.vectors.iter().filter(|vector| vector.len() == rows.len()).collect();
        let mut fields = Mat::zeros(self.size, fitting.len());
        for (index, vector) in fitting.into_iter().enumerate() {
            rows.iter().zip(vector).for_each(|(&row, &value)| fields[(row, index)] = value);
        }
        fields
    }

    /// The weight of each of [`Self::terms`].
    pub fn weights(&self, sample: &SpectralPoint) -> Vec<Complex64> {
        self.terms.iter().map(|term| self.affine_term(term).weight(sample.k, &sample.media[term.kind])).collect()
    }

    /// The weight of each of the real matrices or columns that are given at the knots.
    pub fn blend(&self, k: f64) -> Vec<Complex64> {
        self.knots.blend(k).into_iter().flat_map(|weight| [weight.into(), Complex64::new(0.0, weight)]).collect()
    }

    /// The amplitude that stands for a unit dipole. Its field over that is entire in k, like the rest of Q.
    pub fn dipole_amplitude(&self, k: f64) -> f64 {
        (self.band[0] / k).powi(3)
    }

    /// The rows of some vectors that hold the amplitudes of the dipoles.
    pub fn amplitudes<'m>(&self, vectors: MatRef<'m, f64>) -> MatRef<'m, f64> {
        vectors.get(self.size - self.point_source_count().., ..)
    }

    /// The product of a term with vectors, at its rows.
    pub fn apply(&self, term: &GlobalTerm, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let (operator, affine_term) = (&self.operators[term.kind], self.affine_term(term));
        let parts = parallel::map(&term.blocks, |&block| {
            let rows = self.rows_of(&self.blocks[block], vectors);
            let own = (affine_term.is_outside() && operator.trace_weights.is_some()).then(|| operator.own_field(rows));
            affine_term.matrix.apply(own.as_ref().map_or(rows, Mat::as_ref))
        });
        stacked(&parts, vectors.ncols())
    }

    /// The sources of each block.
    pub fn currents(&self, vectors: MatRef<'_, f64>) -> Vec<Currents> {
        parallel::map(&self.blocks, |block| {
            let (sector, operator) = self.sector_and_operator(block);
            sector.currents(operator, self.rows_of(block, vectors))
        })
    }
}
