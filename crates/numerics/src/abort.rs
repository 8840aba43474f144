//! How a computation learns that its caller has given up.
//!
//! The addon runs each call inside [`Signal::watch`]. Once the signal is raised, the next [`poll`] on any thread that
//! works for that call unwinds the stack, which frees all that the call holds. [`crate::parallel`], the matrix products
//! and the iterative solvers poll by themselves. Any other loop that can run for a tenth of a second must do so too.
//!
//! In WebAssembly nothing is watched and a poll does nothing: there the worker is ended.

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Tells one call to stop. Its clones are the same signal.
#[derive(Clone, Default)]
pub struct Signal(Arc<AtomicBool>);

/// What an aborted computation unwinds with.
pub struct Aborted;

thread_local! {
    /// Of the call that this thread is working for.
    static WATCHED: RefCell<Option<Signal>> = const { RefCell::new(None) };
}

/// Makes its thread watch a signal until it is dropped. A thread that waits may take up another call's work meanwhile,
/// so the former signal is put back then.
pub(crate) struct Watch(Option<Signal>);

impl Watch {
    pub fn new(signal: Option<Signal>) -> Self {
        Self(WATCHED.replace(signal))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        WATCHED.set(self.0.take());
    }
}

impl Signal {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// The signal that this thread watches, to be handed to the threads that help it.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn watched() -> Option<Self> {
        WATCHED.with_borrow(Clone::clone)
    }

    /// Runs `work`, which unwinds with [`Aborted`] if this signal is raised before it ends.
    pub fn watch<R>(&self, work: impl FnOnce() -> R) -> R {
        let _watch = Watch::new(Some(self.clone()));
        poll();
        work()
    }
}

/// Leaves the computation if it has been aborted. It costs a few nanoseconds.
pub fn poll() {
    let is_raised = |signal: &Signal| signal.0.load(Ordering::Relaxed);
    if cfg!(not(target_arch = "wasm32")) && WATCHED.with_borrow(|watched| watched.as_ref().is_some_and(is_raised)) {
        resume_unwind(Box::new(Aborted));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel;
    use std::panic::catch_unwind;
    use std::sync::atomic::AtomicUsize;

    #[test]
    fn an_abort_reaches_every_thread_of_its_call_and_no_other() {
        let (signal, done) = (Signal::default(), AtomicUsize::new(0));
        let step = |_| {
            if done.fetch_add(1, Ordering::Relaxed) == 100 {
                signal.raise();
            }
        };
        let many = || parallel::map(0..1_000_000, step);
        let outcome = catch_unwind(|| signal.watch(|| parallel::join(many, many)));
        assert!(outcome.is_err_and(|payload| payload.is::<Aborted>()));
        assert!(done.into_inner() < 1_000_000);
        assert_eq!(parallel::map(0..1000, |item| item).len(), 1000);
    }
}
