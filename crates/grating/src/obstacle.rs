//! What can keep a pattern from its tolerance, in words.

use crate::cell::{Cell, Sharpness};
use crate::system::Plan;
use oseen_fem::accuracy::is_critical_contrast;
use oseen_geometry::inclusion::Body;
use oseen_numerics::{Code, Error};

/// Complex multiply-adds in one factorisation, past which the order rises no further by itself.
const MOST_WORK: f64 = 5e11;

fn too_large(plan: &Plan, order: usize, fault: &str, remedy: &str) -> Error {
    let unknowns = plan.unknowns();
    let message = format!(
        "Order {order}, with {unknowns} unknowns, {fault}. Use a smaller period or a looser tolerance, or {remedy}."
    );
    Error::new(Code::TooLarge, message)
}

pub fn excess_memory(plan: &Plan, order: usize, limit: f64) -> Option<Error> {
    let fault = format!("needs {:.2} GB, but the limit is {:.2} GB", plan.bytes() / 1e9, limit / 1e9);
    (plan.bytes() > limit).then(|| too_large(plan, order, &fault, "raise memoryLimit with configure"))
}

pub fn excess_work(plan: &Plan, order: usize) -> Option<Error> {
    let fault = "would take minutes for each wavelength";
    (plan.work() > MOST_WORK).then(|| too_large(plan, order, fault, "ask for that order with method.order"))
}

/// A body at whose sharp edges eps or mu changes sign with a low contrast. The field there has detail on every scale.
pub fn critical_body<'a>(cell: &'a Cell, sample: usize) -> Option<&'a Body> {
    cell.bodies.iter().filter(|body| body.has_edges()).find(|body| {
        cell.contrasts(body, sample)
            .flatten()
            .flatten()
            .any(|ratio| is_critical_contrast(ratio) || is_critical_contrast(1.0 / ratio))
    })
}

/// Why the orders do not agree at a wavelength.
pub fn of_stalling(cell: &Cell, sample: usize) -> String {
    let touches = |body: &&Body| {
        let faces = [0, 1].map(|side| (body.depths[side] - cell.faces[body.layer + side]).abs() < 0.01 * body.radius());
        let media = cell.media_around(body);
        let is_ball = !body.has_edges() && cell.sharpness(body) == Sharpness::Metal;
        is_ball && (0..2).any(|side| faces[side] && media[1 + side] != media[0])
    };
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
    } else {
        "Higher orders no longer settle it, as at a very narrow resonance. Try a smaller method.meshSize, or a looser \
         tolerance."
            .into()
    }
}
