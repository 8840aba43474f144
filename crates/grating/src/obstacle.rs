//! What can keep a pattern from its tolerance, in words.

use crate::cell::{Cell, Sharpness};
use oseen_fem::accuracy::is_critical_contrast;
use oseen_geometry::inclusion::Body;
use oseen_numerics::{Code, Error};
use oseen_stack::powers::Answer;

/// Complex multiply-adds in one factorisation, past which the order rises no further by itself.
const MOST_WORK: f64 = 5e11;

fn too_large(unknowns: usize, order: usize, fault: &str, remedy: &str) -> Error {
    let message = format!(
        "Order {order}, with {unknowns} unknowns, {fault}. Use a smaller period or a looser tolerance, or {remedy}."
    );
    Error::new(Code::TooLarge, message)
}

pub fn excess_memory(unknowns: usize, bytes: f64, order: usize, limit: f64) -> Option<Error> {
    let fault = format!("needs {:.2} GB, but the limit is {:.2} GB", bytes / 1e9, limit / 1e9);
    (bytes > limit).then(|| too_large(unknowns, order, &fault, "raise memoryLimit with configure"))
}

pub fn excess_work(unknowns: usize, work: f64, order: usize) -> Option<Error> {
    let fault = "would take minutes for each wavelength";
    (work > MOST_WORK).then(|| too_large(unknowns, order, fault, "ask for that order with method.order"))
}

/// What kept the worst of some answers from the tolerance, if anything did.
pub fn of_answers(cell: &Cell, answers: &[Answer], too_large: Option<Error>) -> Option<String> {
    let estimate = |sample: &usize| answers[*sample].error_estimate;
    let worst = cell.samples().max_by(|a, b| estimate(a).total_cmp(&estimate(b)));
    let cause = |sample: usize| match cell.problem.method.order {
        Some(_) => "Raise method.order, or leave it out.".into(),
        None => of_stalling(cell, sample),
    };
    too_large.map(|error| error.message).or(worst.filter(|it| estimate(it) > cell.problem.tolerance).map(cause))
}

/// A body at whose sharp edges eps or mu changes sign with a low contrast. The field there has detail on every scale.
pub fn critical_body<'a>(cell: &'a Cell, sample: usize) -> Option<&'a Body<'a>> {
    cell.bodies.iter().filter(|body| body.has_edges()).find(|body| {
        cell.contrasts(body, sample)
            .flatten()
            .flatten()
            .any(|ratio| is_critical_contrast(ratio) || is_critical_contrast(1.0 / ratio))
    })
}

/// Why the orders do not agree at a wavelength.
fn of_stalling(cell: &Cell, sample: usize) -> String {
    let touches = |body: &&Body| {
        let faces = [0, 1].map(|side| (body.depths[side] - cell.faces[body.layer + side]).abs() < 0.01 * body.radius());
        let media = cell.media_around(body);
        let is_ball = !body.has_edges() && cell.sharpness(body) == Sharpness::Metal;
        is_ball && (0..2).any(|side| faces[side] && media[1 + side] != media[0])
    };
    let is_sloped_metal =
        |body: &&Body| !body.is_upright() && !body.is_round() && cell.sharpness(body) == Sharpness::Metal;
    if let Some(body) = critical_body(cell, sample) {
        format!(
            "There the eps or mu of {} is nearly the opposite of that beside its sharp edges, so the result depends on \
             their finest detail. Use a sphere or an ellipsoid, a medium of lower index beside it, or a looser tolerance.",
            body.path()
        )
    } else if let Some(body) = cell.bodies.iter().find(touches) {
        format!(
            "The field at the point where {} touches another medium has no smallest scale. Put a spacer of a few nm \
             between them, or use a hemisphere.",
            body.path()
        )
    } else if let Some(body) = cell.bodies.iter().find(is_sloped_metal) {
        format!(
            "The field at an acute edge of the metal of {}, or in a groove that closes, has no smallest scale. Give the \
             edge or the groove a flat of a few nm, or use a looser tolerance.",
            body.path()
        )
    } else if cell.problem.outputs.probes > 0 {
        "A probe may lie on a surface or near a sharp edge, where the field has no one value. Move it, or raise \
         fieldTolerance."
            .into()
    } else {
        "Higher orders no longer settle it, as at a very narrow resonance. Try a smaller method.meshSize, or a looser \
         tolerance."
            .into()
    }
}
