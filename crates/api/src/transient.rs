//! The kernels named `transient.*`.

use crate::{Monitor, Result};
use oseen_eos::problem::Problem;
use oseen_eos::report::{Report, Traces};
use oseen_eos::source::Source;
use oseen_numerics::packed::pack;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TransientReply {
    report: Report,
    energy: ByteBuf,
    probes: Vec<ByteBuf>,
    snapshots: Vec<ByteBuf>,
}

pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<TransientReply> {
    let mut report = oseen_eos::transient(problem, monitor)?;
    let Traces { energy, probes, snapshots } = std::mem::take(&mut report.traces);
    let [probes, snapshots] = [probes, snapshots].map(|lists| lists.into_iter().map(pack).collect());
    Ok(TransientReply { report, energy: pack(energy), probes, snapshots })
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct SourceRequest {
    source: Source,
    wavenumbers: Vec<f64>,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct SourceReply {
    /// `Source::spectrum` at each wavenumber.
    spectrum: Vec<f64>,
    /// The pulse's transform at each wavenumber, over its peak.
    share: Vec<f64>,
    /// The least and the greatest wavenumber at which that share is a quarter.
    band: [f64; 2],
}

pub fn describe(SourceRequest { source, wavenumbers }: SourceRequest) -> Result<SourceReply> {
    let (peak, band) = source.pulse.survey();
    Ok(SourceReply {
        spectrum: wavenumbers.iter().map(|&k| source.spectrum(k)).collect(),
        share: wavenumbers.iter().map(|&k| source.pulse.transform(k) / peak).collect(),
        band,
    })
}
