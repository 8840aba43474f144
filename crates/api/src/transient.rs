//! The kernels named `transient.*`.

use crate::packed::pack;
use crate::{Monitor, Result, serve, unknown_kernel};
use oseen_eos::problem::Problem;
use oseen_eos::published;
use oseen_eos::report::{Report, Traces, fade};
use oseen_eos::source::{Source, polynomial};
use oseen_numerics::parallel;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Solved {
    report: Report,
    energy: ByteBuf,
    probes: Vec<ByteBuf>,
    snapshots: Vec<ByteBuf>,
    /// For each probe, the magnitude of its field's transform at each wavenumber.
    probe_spectra: Vec<Vec<f64>>,
}

fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Solved> {
    let mut report = oseen_eos::transient(problem, monitor)?;
    let Traces { energy, probes, snapshots } = std::mem::take(&mut report.traces);
    let step = report.time_step;
    let magnitude = |trace: &[f64], k: f64| {
        let faded = || trace.chunks(3).zip((0..trace.len() / 3).rev().map(|left| fade(left, report.fading)));
        let component =
            |axis: usize| polynomial(faded().map(|(field, weight)| weight * field[axis]), k * step).norm_sqr();
        step * (0..3).map(component).sum::<f64>().sqrt()
    };
    let probe_spectra =
        parallel::map(&probes, |trace| problem.wavenumbers.iter().map(|&k| magnitude(trace, k)).collect());
    let [probes, snapshots] = [probes, snapshots].map(|lists| lists.into_iter().map(pack).collect());
    Ok(Solved { report, energy: pack(energy), probes, snapshots, probe_spectra })
}

#[derive(Deserialize)]
struct SourceRequest {
    source: Source,
    wavenumbers: Vec<f64>,
}

#[derive(Serialize)]
struct SourceReply {
    /// `Source::spectrum` at each wavenumber.
    spectrum: Vec<f64>,
    /// The pulse's transform at each wavenumber, over its peak.
    share: Vec<f64>,
    /// The least and the greatest wavenumber at which that share is a quarter.
    band: [f64; 2],
}

fn describe(SourceRequest { source, wavenumbers }: SourceRequest) -> Result<SourceReply> {
    let (peak, band) = source.pulse.survey();
    Ok(SourceReply {
        spectrum: wavenumbers.iter().map(|&k| source.spectrum(k)).collect(),
        share: wavenumbers.iter().map(|&k| source.pulse.transform(k) / peak).collect(),
        band,
    })
}

pub fn call(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
    match name {
        "transient.fit" => serve(request, |measurements| oseen_eos::fit::fit(&measurements)),
        "transient.integrals" => serve(request, |region| oseen_eos::integrals::cell_integrals(&region)),
        "transient.radius" => serve(request, |request| published::spectral_radius(&request, monitor)),
        "transient.threeMethods" => serve(request, |request| published::three_methods(&request, monitor)),
        "transient.artificialSources" => serve(request, |request| published::artificial_sources(&request, monitor)),
        "transient.run" => serve(request, |problem| solve(&problem, monitor)),
        "transient.source" => serve(request, describe),
        _ => unknown_kernel(name),
    }
}
