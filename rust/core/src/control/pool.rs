//! Worker threads, kept between computations and safe across `fork`.

use std::sync::{Mutex, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Idle pools, each with the process that started its threads.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());
const MOST_IDLE: usize = 4;

pub fn usable_cores() -> usize {
    // Asking reads cgroup files, which takes longer than a small basis.
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// A pool that one computation has to itself, so that none waits behind another's long task.
pub struct Lease(Option<ThreadPool>);

impl Lease {
    /// The lease is empty if the system refuses to start threads.
    pub fn new(workers: usize) -> Self {
        let start = || {
            let builder = ThreadPoolBuilder::new().num_threads(workers);
            builder.thread_name(|_| "escalier".into()).build().ok()
        };
        Self(Self::reuse(workers).or_else(start))
    }

    fn reuse(workers: usize) -> Option<ThreadPool> {
        // Never wait: after a fork the lock may belong to a thread that no longer exists.
        let mut idle = IDLE.try_lock().ok()?;
        let process = std::process::id();
        // An inherited pool has no threads, and dropping it would signal them.
        idle.extract_if(.., |(owner, _)| *owner != process).for_each(std::mem::forget);
        let fits = |(_, pool): &(u32, ThreadPool)| pool.current_num_threads() == workers;
        let found = idle.iter().position(fits)?;
        Some(idle.remove(found).1)
    }

    pub fn pool(&self) -> Option<&ThreadPool> {
        self.0.as_ref()
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let (Some(pool), Ok(mut idle)) = (self.0.take(), IDLE.try_lock()) {
            if idle.len() == MOST_IDLE {
                idle.remove(0);
            }
            idle.push((std::process::id(), pool));
        }
    }
}
