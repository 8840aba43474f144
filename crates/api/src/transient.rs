//! The kernels named `transient.*`.

use crate::{Monitor, Result, serve, unknown_kernel};
use oseen_eos::problem::Problem;
use oseen_eos::published;
use oseen_eos::report::{Report, Traces};
use oseen_eos::source::Source;
use oseen_numerics::packed::pack;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Solved {
    report: Report,
    energy: ByteBuf,
    probes: Vec<ByteBuf>,
    snapshots: Vec<ByteBuf>,
}

fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Solved> {
    let mut report = oseen_eos::transient(problem, monitor)?;
    let Traces { energy, probes, snapshots } = std::mem::take(&mut report.traces);
    let [probes, snapshots] = [probes, snapshots].map(|lists| lists.into_iter().map(pack).collect());
    Ok(Solved { report, energy: pack(energy), probes, snapshots })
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
        "transient.radius" => serve(request, |request| published::spectral_radius(&request)),
        "transient.threeMethods" => serve(request, |request| published::three_methods(&request, monitor)),
        "transient.artificialSources" => serve(request, |request| published::artificial_sources(&request, monitor)),
        "transient.run" => serve(request, |problem| solve(&problem, monitor)),
        "transient.source" => serve(request, describe),
        _ => unknown_kernel(name),
    }
}
