//! The discrete equations of one job, as fixed real matrices with a complex weight for each wavelength.
//!
//! The unknown is the scattered field e. With `A = sum of (S / mu - k^2 eps M) + jk R`, A0 the same without the
//! particles, i the incident wave and Q the loads from the Green's integral, `(A - Q) e = -(A - A0) i`.
//!
//! A vector holds a block for each particle and each parity in that particle's own mirror planes. Blocks meet only in Q.
//! A particle that is the mirror image of another has none. With a dipole, the last entry is its amplitude.

mod coupling;
pub mod form;
mod incident;
pub mod layers;
pub mod pieces;
pub mod sector;

pub use coupling::Emitted;
pub use incident::Projector;

use crate::boundary::currents::Currents;
use crate::boundary::tree::Compression;
use crate::job::Job;
use crate::light::Dipole;
use crate::scene::{Placement, Sample, Scene};
use crate::symmetry::Parity;
use coupling::Links;
use form::{Closure, Form};
use layers::Domain;
use oseen_mesh::planes::subsets;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Mat, MatRef};
use oseen_numerics::{Complex64, Result, parallel};
use pieces::Piece;
use sector::Sector;
use std::ops::Range;

/// Of the cells' maps. There the interpolation of a sphere is down to round-off.
const HIGHEST_DEGREE: usize = 16;
/// The relative error of the interpolation in k, and that of the skeletons at order 4, over the sweep's tolerance.
pub const INTERPOLATION_SHARE: f64 = 0.05;
const COMPRESSION_SHARE: f64 = 0.25;

/// A particle that has unknowns.
pub struct Member {
    pub body: usize,
    pub blocks: Range<usize>,
    /// Those of its form on which it receives fields. The scene's mirror planes give the others.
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

/// A particle as a copy of a member.
pub struct Image {
    pub member: usize,
    pub placement: Placement,
    /// Of its field.
    pub sign: f64,
    /// Whether Q needs its sources as points.
    is_heard: bool,
}

/// One piece of a form, on all the blocks of that form.
pub struct Operator {
    pub kind: usize,
    piece: usize,
    pub blocks: Vec<usize>,
    /// The rows that are not zero, block after block.
    pub rows: Vec<usize>,
}

pub struct System<'a> {
    pub scene: &'a Scene<'a>,
    pub parity: Parity,
    /// The part of a dipole that has this parity.
    pub dipole: Option<Dipole>,
    /// One per kind.
    pub forms: Vec<Form>,
    pub sectors: Vec<Sector>,
    pub members: Vec<Member>,
    pub blocks: Vec<Block>,
    /// One per particle.
    pub images: Vec<Image>,
    pub size: usize,
    pub operators: Vec<Operator>,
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
    Knots::new(&wavenumbers, reach + 2.0 * scene.spread(), INTERPOLATION_SHARE * tolerance)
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

impl<'a> System<'a> {
    pub fn new(scene: &'a Scene<'a>, job: &Job) -> Result<Self> {
        // Geometry, quadrature and skeletons improve with the order, so that a change of order shows their errors too.
        let (band, degree) = (band(scene, &job.samples), (job.order + 4).min(HIGHEST_DEGREE));
        let domain = |kind: usize| Domain::new(scene, kind, (job.refinement, job.order), degree, band);
        let domains = parallel::try_map(0..scene.objects.len(), domain)?;
        let knots =
            knots(scene, &domains.iter().map(|domain| domain.reach).collect::<Vec<_>>(), &job.samples, job.tolerance);
        let share = COMPRESSION_SHARE * 0.7f64.powi(job.order as i32 - 4);
        let compression = Compression { band, tolerance: share * job.tolerance, range: 2.0 * scene.spread() };
        let form = |(kind, domain): (usize, Domain)| Form::new(scene, kind, (domain, job.order), compression);
        let mut system = Self {
            scene,
            parity: job.parity,
            dipole: scene.light.dipole().map(|dipole| dipole.part(&job.parity.images(scene.mirrors))),
            forms: parallel::try_map(domains.into_iter().enumerate(), form)?,
            sectors: Vec::new(),
            members: Vec::new(),
            blocks: Vec::new(),
            images: Vec::new(),
            size: 0,
            operators: Vec::new(),
            boundary_rows: Vec::new(),
            knots,
            band,
        };
        system.sectors = parallel::try_map(system.number_blocks(), |(kind, parity)| {
            Sector::new((kind, parity), (&scene.objects[kind], &system.forms[kind]), &system.knots.points)
        })?;
        system.list_operators();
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
            self.images.push(Image { member, placement, sign, is_heard: false });
            if index != original {
                continue;
            }
            let (form, first) = (&self.forms[body.kind], self.blocks.len());
            for parity in scene.parities_of(body, self.parity) {
                let known = sectors.iter().position(|&sector| sector == (body.kind, parity));
                self.blocks.push(Block { member, sector: known.unwrap_or(sectors.len()), offset: self.size });
                sectors.extend(known.is_none().then_some((body.kind, parity)));
                self.boundary_rows.extend(form.boundary_rows().iter().map(|row| self.size + row));
                self.size += form.size();
            }
            let cut: usize = scene.cuts(body).iter().map(|cut| cut.1).sum();
            let patches = subsets(form.space.mesh.mirrors).enumerate().filter(|(_, planes)| planes & cut == 0);
            let (blocks, patches) = (first..self.blocks.len(), patches.map(|patch| patch.0).collect());
            self.members.push(Member { body: index, blocks, patches, links: Links::new(), own_links: Links::new() });
        }
        self.size += usize::from(self.dipole.is_some());
        sectors
    }

    fn list_operators(&mut self) {
        for (kind, form) in self.forms.iter().enumerate() {
            let blocks: Vec<usize> =
                (0..self.blocks.len()).filter(|&b| self.sectors[self.blocks[b].sector].kind == kind).collect();
            for (piece, Piece { term, .. }) in form.pieces.iter().enumerate() {
                let offsets = blocks.iter().map(|&block| self.blocks[block].offset);
                let rows = offsets.flat_map(|offset| term.rows.unknowns.iter().map(move |row| offset + row)).collect();
                self.operators.push(Operator { kind, piece, blocks: blocks.clone(), rows });
            }
        }
    }

    fn link_members(&mut self) {
        let links = parallel::map(&self.members, |member| {
            let form = self.form_of(member.body);
            let own = match &form.closure {
                Closure::Sums(skin) => self.links(member, skin, [member.body].into_iter()),
                Closure::None | Closure::Matrices => Links::new(),
            };
            (self.links(member, &form.skin, (0..self.images.len()).filter(|&body| body != member.body)), own)
        });
        for (member, (links, own)) in self.members.iter_mut().zip(links) {
            links.values().chain(own.values()).flatten().for_each(|&(body, _)| self.images[body].is_heard = true);
            (member.links, member.own_links) = (links, own);
        }
    }

    pub fn form_of(&self, body: usize) -> &Form {
        &self.forms[self.scene.bodies[body].kind]
    }

    pub fn piece(&self, operator: &Operator) -> &Piece {
        &self.forms[operator.kind].pieces[operator.piece]
    }

    pub fn sector_and_form(&self, block: &Block) -> (&Sector, &Form) {
        (&self.sectors[block.sector], &self.forms[self.sectors[block.sector].kind])
    }

    /// The rows of some vectors that belong to a block.
    pub fn rows_of<'m>(&self, block: &Block, vectors: MatRef<'m, f64>) -> MatRef<'m, f64> {
        vectors.subrows(block.offset, self.sector_and_form(block).1.size())
    }

    /// A value for every unknown, from those of each sector. Any that it leaves out are zero.
    pub fn per_unknown(&self, values: impl Fn(&Sector) -> &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.size];
        for block in &self.blocks {
            let own = values(&self.sectors[block.sector]);
            all[block.offset..][..own.len()].copy_from_slice(own);
        }
        all
    }

    /// The weight of each of [`Self::operators`].
    pub fn weights(&self, sample: &Sample) -> Vec<Complex64> {
        self.operators
            .iter()
            .map(|operator| self.piece(operator).weight(sample.k, &sample.media[operator.kind]))
            .collect()
    }

    /// The weight of each of the real matrices or columns that are given at the knots.
    pub fn blend(&self, k: f64) -> Vec<Complex64> {
        self.knots.blend(k).into_iter().flat_map(|weight| [weight.into(), Complex64::new(0.0, weight)]).collect()
    }

    /// The last entry of a vector that stands for the unit dipole. Its field over that is entire in k, like the rest of Q.
    pub fn dipole_amplitude(&self, k: f64) -> f64 {
        (self.band[0] / k).powi(3)
    }

    /// The last entry of each vector, or zeros if there is no dipole.
    pub fn amplitudes(&self, vectors: MatRef<'_, f64>) -> Vec<f64> {
        (0..vectors.ncols()).map(|index| self.dipole.map_or(0.0, |_| vectors[(self.size - 1, index)])).collect()
    }

    /// The product of an operator with vectors, at its rows.
    pub fn apply(&self, operator: &Operator, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let (form, piece) = (&self.forms[operator.kind], self.piece(operator));
        let parts = parallel::map(&operator.blocks, |&block| {
            let rows = self.rows_of(&self.blocks[block], vectors);
            let own = (piece.is_outside() && form.trace_weights.is_some()).then(|| form.own_field(rows));
            piece.term.apply(own.as_ref().map_or(rows, Mat::as_ref))
        });
        stacked(&parts, vectors.ncols())
    }

    /// The sources of each block.
    pub fn currents(&self, vectors: MatRef<'_, f64>) -> Vec<Currents> {
        parallel::map(&self.blocks, |block| {
            let (sector, form) = self.sector_and_form(block);
            sector.currents(form, self.rows_of(block, vectors))
        })
    }
}
