//! From a tolerance to a list of modes.
//!
//! Each sector of the problem's symmetry is searched at rising orders of the elements. A true mode settles as the order rises,
//! and its changes give its error. One that belongs to the mesh or to a matched layer moves, and is not listed.

use super::endless::Hole;
use super::modes::{HIGHEST_Q, Mode, Modes, Omission, Values, quality};
use super::resonator::{Candidate, Job, MARGIN, Properties, Reading, Resonator, Search, Spectrum, Work};
use super::tile::Tile;
use oseen_numerics::error::beyond_limit;
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result};
use std::f64::consts::TAU;

const MOST_MODES: usize = 1000;
const MOST_FIELD_POINTS: usize = 2_000_000;
/// Once there are estimates, a higher order searches only around the poles that need it: at least so far, and for a mere
/// suspect at most.
const NEIGHBOURHOOD: [f64; 2] = [5e-4, 1e-2];
/// The most that a mode may move from one order to the next, and the largest error of one that is listed.
const LARGEST_CHANGE: f64 = 0.05;
/// From this order on, a sector without any pole is searched no further.
const SCREENING_ORDER: usize = 3;
/// Modes that are closer than this share of the tolerance are one entry, whatever their errors.
const DEGENERATE: f64 = 0.01;
/// A pole whose doubt is less than this may be a true mode that is not yet resolved. That is likely if the doubt also falls by
/// the second number from one order to the next.
const SUSPECT: f64 = 4.0;
const FALL_OF_DOUBT: f64 = 3.0;
/// The orders after the first estimates that are solved for a likely mode that has not settled, for a suspect, and for modes
/// that may be degenerate.
const PATIENCE: [usize; 3] = [4, 2, 1];

/// A pole of a sector's latest order that may be a true mode.
#[derive(Clone, Copy)]
struct Track {
    sector: usize,
    order: usize,
    k: Complex64,
    /// Of k, and of its imaginary part, both over its size. They are infinite unless it was found at three orders.
    errors: [f64; 2],
    /// How far it moved with the latest order, relatively.
    step: f64,
    /// If not, it is only a suspect, of which the result says nothing.
    is_likely: bool,
    properties: Properties,
}

/// For each of the `later` poles the nearest of the `earlier`, if it is near. None serves twice, and the closest pairs go first.
fn pair_up(later: &Spectrum, earlier: &Spectrum) -> Vec<Option<usize>> {
    let (later, earlier) = (&later.candidates, &earlier.candidates);
    let distance = |&(i, j): &(usize, usize)| (later[i].k - earlier[j].k).norm() / later[i].k.re;
    let mut pairs: Vec<_> = (0..later.len()).flat_map(|i| (0..earlier.len()).map(move |j| (i, j))).collect();
    pairs.retain(|pair| distance(pair) < LARGEST_CHANGE);
    // Plausible poles choose before the others, which may lie densely among them.
    let rank = |pair: &(usize, usize)| distance(pair) + f64::from(!later[pair.0].is_plausible());
    pairs.stable_sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    let mut partners = vec![None; later.len()];
    for (i, j) in pairs {
        if partners[i].is_none() && !partners.contains(&Some(j)) {
            partners[i] = Some(j);
        }
    }
    partners
}

struct Tracker<'a> {
    resonator: &'a dyn Resonator,
    search: &'a Search,
    holes: Vec<Hole>,
    tiles: Vec<Tile>,
    /// For each sector, its spectra from the first order on.
    histories: Vec<Vec<Spectrum>>,
    /// Those that the latest orders no longer searched for.
    closed: Vec<Track>,
    work: Work,
}

impl Tracker<'_> {
    fn solve(&mut self, order: usize, jobs: &[Job], reading: Reading) -> Result<Vec<Spectrum>> {
        let spectra = self.resonator.solve(order, jobs, reading)?;
        for Spectrum { work, .. } in &spectra {
            let factorizations = self.work.factorizations + work.factorizations;
            self.work = Work { factorizations, ..if work.unknowns > self.work.unknowns { *work } else { self.work } };
        }
        Ok(spectra)
    }

    fn is_wanted(&self, k: Complex64) -> bool {
        self.search.wanted().contains(k) && !self.holes.iter().any(|hole| hole.unlisted.contains(k))
    }

    /// Whether a track is wanted, or would be if it moved by its error.
    fn matters(&self, track: &Track) -> bool {
        let reach = if track.errors[0].is_finite() { track.errors[0].min(0.2 * MARGIN) } else { 0.0 };
        Tile::around(track.k, reach * track.k.re).corners().into_iter().any(|k| self.is_wanted(k))
    }

    /// Those of a sector's latest order.
    fn tracks(&self, sector: usize) -> Vec<Track> {
        let [.., first, second, last] = &self.histories[sector][..] else { return Vec::new() };
        let (near, far, mut all) = (pair_up(last, second), pair_up(second, first), Vec::new());
        for (own @ &Candidate { k, doubt, properties, .. }, near) in last.candidates.iter().zip(near) {
            let before = near.map(|it| &second.candidates[it]);
            let earliest = near.and_then(|it| far[it]).map(|it| &first.candidates[it]);
            let step = before.map_or(LARGEST_CHANGE, |it| (it.k - k).norm() / k.re);
            // A true mode also looks false for one order if a mode of the mesh comes close.
            let is_emerging = |it: &Candidate| it.is_plausible() || doubt < SUSPECT && it.doubt > FALL_OF_DOUBT * doubt;
            let is_likely = own.is_plausible() || before.is_some_and(is_emerging);
            let mut track =
                Track { sector, order: last.work.order, k, errors: [f64::INFINITY; 2], step, is_likely, properties };
            if let Some((before, earliest)) = before.zip(earliest).filter(|_| own.is_plausible()) {
                let error = |size: fn(Complex64) -> f64| {
                    self.resonator.convergence(k).error_after(size(before.k - earliest.k), size(k - before.k))
                        / k.norm()
                };
                track.errors = [error(|it| it.norm()) + self.search.accuracy(), error(|it| it.im.abs())];
            }
            all.extend((is_likely || doubt < SUSPECT).then_some(track));
        }
        all
    }

    /// By sector.
    fn all_tracks(&self) -> Vec<Track> {
        let mut all: Vec<Track> = (0..self.histories.len()).flat_map(|sector| self.tracks(sector)).collect();
        all.extend(&self.closed);
        all.stable_sort_by_key(|it| it.sector);
        all
    }

    fn searched_within(&self, areas: &[Tile]) -> Vec<Tile> {
        areas.iter().flat_map(|&area| self.tiles.iter().filter_map(move |tile| tile.intersection(area))).collect()
    }

    /// Whether two tracks are within their errors of each other, and whether they are so close that this needs no more proof.
    fn closeness(&self, a: &Track, b: &Track) -> [bool; 2] {
        let distance = (a.k - b.k).norm() / a.k.norm();
        let errors: f64 = [a, b].map(|it| it.errors[0].min(2.0 * it.step).min(self.search.tolerance)).iter().sum();
        // Two modes of high Q may differ by less than their errors in k, and yet by far in their losses.
        let has_same_loss =
            (a.k.im - b.k.im).abs() < (3.0 * (a.errors[1] + b.errors[1]) + 1e-11) * a.k.re + 0.1 * a.k.im;
        [errors, DEGENERATE * self.search.tolerance].map(|limit| has_same_loss && distance < limit)
    }

    /// Where a sector needs another order, so many orders after the first estimates: for an error, for a pole that has not
    /// settled, or to tell whether two modes are degenerate. Its other tracks come second.
    fn next_job(&self, sector: usize, further: usize, all: &[Track]) -> Option<(Job, Vec<Track>)> {
        let is_open = |own: &Track| match own.errors[0] {
            _ if !self.matters(own) => false,
            error if error >= LARGEST_CHANGE => further < PATIENCE[usize::from(!own.is_likely)],
            error if error > self.search.tolerance => true,
            _ => further < PATIENCE[2] && all.iter().any(|other| self.closeness(own, other) == [true, false]),
        };
        let around = |it: &Track| {
            let most = if it.is_likely { LARGEST_CHANGE } else { NEIGHBOURHOOD[1] };
            Tile::around(it.k, (3.0 * it.step).clamp(NEIGHBOURHOOD[0], most) * it.k.re)
        };
        let (open, mut others): (Vec<Track>, _) = self.tracks(sector).into_iter().partition(is_open);
        let mut areas: Vec<Tile> = Vec::new();
        for mut area in open.iter().map(around) {
            // An area takes in all that it touches, so that no pole can cross its border.
            loop {
                let touches = |other: Tile| other.intersection(area).is_some();
                area = match (
                    areas.iter().position(|&it| touches(it)),
                    others.iter().position(|it| touches(around(it))),
                ) {
                    (Some(index), _) => area.hull(areas.remove(index)),
                    (_, Some(index)) => area.hull(around(&others.remove(index))),
                    _ => break,
                };
            }
            areas.push(area);
        }
        (!areas.is_empty()).then(|| ((sector, self.searched_within(&areas)), others))
    }

    /// Solves the first order, in more sectors as long as the last has a mode.
    fn screen(&mut self, order: usize) -> Result<()> {
        let [mut count, most] = self.resonator.sectors();
        while self.histories.len() < count {
            let jobs: Vec<Job> = (self.histories.len()..count).map(|sector| (sector, self.tiles.clone())).collect();
            let spectra = self.solve(order, &jobs, Reading::Nothing)?;
            let last = &spectra[spectra.len() - 1];
            if last.candidates.iter().any(|it| it.is_plausible() && self.is_wanted(it.k)) {
                count = (count + 1).min(most);
            }
            self.histories.extend(spectra.into_iter().map(|spectrum| vec![spectrum]));
        }
        let count: usize = self.histories.iter().map(|it| it[0].candidates.len()).sum();
        if count > MOST_MODES {
            let holds = beyond_limit(count as f64, "modes", MOST_MODES as f64);
            return Err(Error::new(Code::TooLarge, format!("band holds {holds}. Narrow it, or raise minQ.")));
        }
        Ok(())
    }

    /// Raises the order, and returns the error that ended that, if one did.
    fn refine(&mut self, monitor: &dyn Monitor) -> Result<Option<Error>> {
        let [first, highest] = self.resonator.orders();
        self.screen(first)?;
        let mut jobs: Vec<Job> = (0..self.histories.len()).map(|sector| (sector, self.tiles.clone())).collect();
        for order in first + 1..=highest {
            let mut closed: Vec<Vec<Track>> = Vec::new();
            if order > SCREENING_ORDER {
                jobs.retain(|job| self.histories[job.0].last().is_some_and(|it| !it.candidates.is_empty()));
            }
            if order > first + 2 {
                let all = self.all_tracks();
                (jobs, closed) = jobs.iter().filter_map(|job| self.next_job(job.0, order - first - 3, &all)).unzip();
            }
            if jobs.is_empty() {
                break;
            }
            monitor.progress(1.0 - 0.7f64.powi((order - first) as i32));
            let followed: Vec<Track> =
                jobs.iter().flat_map(|job| self.tracks(job.0)).filter(|it| it.is_likely).collect();
            match self.solve(order, &jobs, if order < first + 2 { Reading::Nothing } else { Reading::Properties }) {
                Err(error) if error.code == Code::TooLarge && order > first + 2 => return Ok(Some(error)),
                spectra => jobs.iter().zip(spectra?).for_each(|(job, own)| self.histories[job.0].push(own)),
            }
            self.closed.extend(closed.concat());
            // A likely mode that has left its neighbourhood must not vanish unremarked.
            let all = self.all_tracks();
            let is_lost = |own: &Track| {
                let known = all.iter().filter(|it| it.sector == own.sector).map(|it| it.k);
                let latest = self.histories[own.sector].last().into_iter().flat_map(|it| &it.candidates).map(|it| it.k);
                known.chain(latest).all(|k| (k - own.k).norm() > LARGEST_CHANGE * k.re)
            };
            let lost: Vec<Track> = followed.into_iter().filter(is_lost).collect();
            self.closed.extend(lost.into_iter().map(|it| Track { errors: [f64::INFINITY; 2], ..it }));
        }
        Ok(None)
    }

    /// The fields of some degenerate tracks. Points may need a larger mesh, so each sector is solved once more near them.
    fn fields(&mut self, members: &[Track]) -> Result<Vec<Values>> {
        let mut all = Vec::new();
        for own in members.chunk_by(|a, b| a.sector == b.sector) {
            let (Track { sector, order, k, errors, .. }, search) = (own[0], self.search);
            let count = if all.is_empty() { search.points.len() } else { search.probes };
            if count == 0 {
                continue;
            }
            let tiles = self.searched_within(&[Tile::around(k, (4.0 * errors[0]).max(3e-3) * k.re)]);
            let mut found = self.solve(order, &[(sector, tiles)], Reading::Fields(count))?.remove(0).candidates;
            found.retain(|it| !it.fields.is_empty());
            found.stable_sort_by(|a, b| (a.k - k).norm().total_cmp(&(b.k - k).norm()));
            if found.len() < own.len() {
                let message = format!(
                    "the mode at {:.1} nm is lost on a mesh that holds the probes and planes. Keep them nearer to the structure.",
                    TAU / k.re
                );
                return Err(Error::new(Code::NotConverged, message));
            }
            all.extend(found.into_iter().take(own.len()).flat_map(|it| it.fields).map(Values));
        }
        Ok(all)
    }

    fn mode(&mut self, members: &[Track]) -> Result<Mode> {
        let best = members.iter().fold(&members[0], |best, it| if it.errors[0] < best.errors[0] { it } else { best });
        let q = quality(best.k);
        let radiated = if q < HIGHEST_Q { members[0].properties.radiated } else { 0.0 };
        Ok(Mode {
            wavelength: TAU / best.k.re,
            q,
            multiplicity: members.iter().map(|it| self.resonator.copies(it.sector)).sum(),
            error_estimate: members.iter().map(|it| it.errors[0]).fold(0.0, f64::max),
            q_error_estimate: best.errors[0] + 2.0 * q * (best.errors[1] + 0.5 / HIGHEST_Q),
            sectors: members.iter().map(|it| it.sector).collect(),
            properties: Properties { radiated, ..members[0].properties },
            fields: self.fields(members)?,
        })
    }

    fn omitted(&self) -> Vec<Omission> {
        let crowded = self.histories.iter().flatten().flat_map(|it| &it.crowded).copied().reduce(Tile::hull);
        let crowded = crowded.map(|tile| (tile, "they lie too close together to be told apart".to_string()));
        let omission = |(tile, cause): (Tile, String)| {
            let Tile { real: [low, high], slope } = tile.intersection(self.search.wanted())?;
            let q = [slope[1], slope[0]].map(|it| quality(Complex64::new(1.0, it)));
            Some(Omission { band: [TAU / high, TAU / low], q, cause })
        };
        self.holes.iter().map(|hole| (hole.unlisted, hole.cause.clone())).chain(crowded).filter_map(omission).collect()
    }
}

/// Every mode of a resonator in a band.
pub fn find_modes(resonator: &dyn Resonator, search: &Search, monitor: &dyn Monitor) -> Result<Modes> {
    let (holes, mut tiles) = (resonator.holes(), vec![search.window()]);
    let cuts =
        resonator.cuts().into_iter().map(|x| Tile { real: [x * (1.0 - 1e-9), x * (1.0 + 1e-9)], slope: [-9.0, 9.0] });
    for gap in cuts.chain(holes.iter().map(|hole| hole.unsearched)) {
        tiles = tiles.into_iter().flat_map(|tile| tile.without(gap)).collect();
    }
    // What lies wholly in the margin holds nothing that is wanted.
    let real_modes = Tile { slope: [-1e-9, search.wanted().slope[1]], ..search.wanted() };
    tiles.retain(|tile| tile.intersection(real_modes).is_some());
    let mut tracker =
        Tracker { resonator, search, holes, tiles, histories: Vec::new(), closed: Vec::new(), work: Work::default() };
    let too_large = tracker.refine(monitor)?.map(|error| error.message);
    let (settled, unsettled): (Vec<Track>, _) =
        tracker.all_tracks().into_iter().partition(|it| it.errors[0] < LARGEST_CHANGE);
    let mut groups: Vec<Vec<Track>> = Vec::new();
    for track in settled {
        let is_close = |group: &&mut Vec<Track>| group.iter().any(|it| tracker.closeness(it, &track).contains(&true));
        match groups.iter_mut().find(is_close) {
            Some(group) => group.push(track),
            None => groups.push(vec![track]),
        }
    }
    groups.retain(|group| group.iter().any(|it| tracker.is_wanted(it.k)));
    groups.stable_sort_by(|a, b| b[0].k.re.total_cmp(&a[0].k.re));
    if groups.len() * search.points.len() > MOST_FIELD_POINTS {
        let count = beyond_limit((groups.len() * search.points.len()) as f64, "values", MOST_FIELD_POINTS as f64);
        let message =
            format!("the fields of {} modes have {count}. Narrow the band, or use fewer points.", groups.len());
        return Err(Error::new(Code::TooLarge, message));
    }
    let modes = groups.iter().map(|group| tracker.mode(group)).collect::<Result<_>>()?;
    let unsettled = unsettled
        .iter()
        .filter(|it| it.is_likely && tracker.is_wanted(it.k))
        .map(|it| [TAU / it.k.re, quality(it.k)])
        .collect();
    Ok(Modes { modes, omitted: tracker.omitted(), unsettled, too_large, work: tracker.work })
}
