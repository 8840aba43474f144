//! The Node addon. A call runs on a rayon pool, so it blocks neither the event loop nor libuv's file threads.

pub mod green;
pub mod poisson;
pub mod sparse;

use napi::Status;
use napi::bindgen_prelude::{Either, Uint8Array};
use napi::threadsafe_function::{ThreadsafeFunction, ThreadsafeFunctionCallMode};
use napi_derive::napi;
use oseen_api::abort::{Aborted, Signal};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// glibc returns freed matrices to the system at once, and faulting their pages in again took a fifth of a small solve.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A share of the work done, or at last the reply.
type Event = Either<f64, Uint8Array>;
type Listener = ThreadsafeFunction<Event, (), Event, Status, false>;

struct Watcher {
    listener: Listener,
    signal: Signal,
}

impl oseen_api::Monitor for Watcher {
    fn progress(&self, fraction: f64) {
        // The listener closes when the thread that began the call is terminated.
        if self.listener.call(Either::A(fraction), ThreadsafeFunctionCallMode::NonBlocking) == Status::Closing {
            self.signal.raise();
        }
    }
}

type Pools = Mutex<Option<Arc<ThreadPool>>>;
static SOLVER_POOLS: Pools = Mutex::new(None);
/// Apart from the solvers' pool, so that a plan's blocking call never waits for a solve to end.
static PLAN_POOLS: Pools = Mutex::new(None);

/// The pool of that size. Only the latest size is kept; an older pool ends when its work does.
fn pool(pools: &Pools, threads: u32) -> napi::Result<Arc<ThreadPool>> {
    let mut latest = pools.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(pool) = latest.as_ref().filter(|pool| pool.current_num_threads() == threads as usize) {
        return Ok(pool.clone());
    }
    // A panic is reported as an error, so it is not printed as well.
    std::panic::set_hook(Box::new(|_| {}));
    let built = ThreadPoolBuilder::new().num_threads(threads as usize).stack_size(16 << 20).build();
    let pool =
        built.map_err(|error| napi::Error::from_reason(format!("{threads} threads could not start: {error}")))?;
    Ok(latest.insert(Arc::new(pool)).clone())
}

/// Runs `work` on a thread of the pool that is not in the middle of another call.
///
/// A thread that waits for a piece of its own call takes any other work meanwhile, and its call would stand still until
/// that has ended. So such a thread hands the work back.
fn spawn_apart(pool: Arc<ThreadPool>, work: impl FnOnce() + Send + 'static) {
    pool.clone().spawn(move || {
        if Signal::watched().is_none() {
            return work();
        }
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_micros(200));
            spawn_apart(pool, work);
        });
    });
}

/// A running call.
#[napi]
pub struct Call {
    signal: Signal,
}

#[napi]
impl Call {
    /// Asks the kernel to stop. Its reply still comes.
    #[napi(catch_unwind)]
    pub fn abort(&self) {
        self.signal.raise();
    }
}

#[napi(catch_unwind)]
pub fn start(name: String, request: &[u8], threads: u32, listener: Listener) -> napi::Result<Call> {
    let (request, signal) = (request.to_vec(), Signal::default());
    let watcher = Watcher { listener, signal: signal.clone() };
    spawn_apart(pool(&SOLVER_POOLS, threads)?, move || {
        let work = || watcher.signal.watch(|| oseen_api::call(&name, &request, &watcher));
        let reply = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            // Nobody reads the reply to an aborted call. It only tells that the work has stopped.
            oseen_api::internal_failure(text.unwrap_or(if panic.is::<Aborted>() { "aborted" } else { "a panic" }))
        });
        watcher.listener.call(Either::B(Uint8Array::new(reply)), ThreadsafeFunctionCallMode::NonBlocking);
    });
    Ok(Call { signal })
}

/// Runs a brief kernel on the calling thread.
#[napi(catch_unwind)]
pub fn call(name: String, request: &[u8]) -> Uint8Array {
    Uint8Array::new(oseen_api::call(&name, request, &oseen_api::Unwatched))
}

#[napi(catch_unwind)]
pub fn simd() -> &'static str {
    oseen_api::instruction_set()
}
