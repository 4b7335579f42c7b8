//! Threads, deadline, cancellation, randomness and progress of one computation.

mod pool;
mod race;
mod stats;

use std::cmp::Ordering;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use fastrand::Rng;
pub(crate) use race::Runner;
pub use stats::{Progress, Round, Stats};

use crate::{Error, Result};

const REPORT_INTERVAL: Duration = Duration::from_millis(50);
/// Work is counted in rough nanoseconds. This much passes between two looks at the clock.
const WORK_PER_CHECK: usize = 50_000;
/// Less work than this does not repay waking a thread.
const WORK_PER_THREAD: usize = 100_000;
const MOST_THREADS: usize = 1024;

/// Sees the progress, on the thread that made the [`Control`], and returns whether to go on.
pub type Observer<'a> = &'a (dyn Fn(&Progress) -> bool + Sync);

#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    /// All usable cores by default.
    pub threads: Option<usize>,
    pub timeout: Option<Duration>,
    /// Drawn from the operating system by default.
    pub seed: Option<u64>,
    pub observer: Option<Observer<'a>>,
}

/// Shared by all threads of a computation. Times are nanoseconds since `start`.
pub struct Control<'a> {
    settings: Settings<'a>,
    threads: usize,
    start: Instant,
    deadline: u64,
    allowance: AtomicU64,
    next_report: AtomicU64,
    cancelled: AtomicBool,
    in_parallel: AtomicBool,
    owner: Thread,
    /// For a runner in a race: the baton, and its number.
    baton: Option<(Arc<race::Baton>, usize)>,
    lease: OnceLock<pool::Lease>,
    random: Mutex<Option<Rng>>,
    progress: Mutex<Progress>,
    stats: Mutex<Stats>,
}

fn nanoseconds(time: Duration) -> u64 {
    u64::try_from(time.as_nanos()).unwrap_or(u64::MAX)
}

/// A panic elsewhere is already on its way to the caller, so poison adds nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::new(Settings::default())
    }
}

impl<'a> Control<'a> {
    pub fn new(settings: Settings<'a>) -> Self {
        let threads = settings.threads.unwrap_or_else(pool::usable_cores);
        Self {
            settings,
            threads: threads.clamp(1, MOST_THREADS),
            start: Instant::now(),
            deadline: settings.timeout.map_or(u64::MAX, nanoseconds),
            allowance: AtomicU64::new(u64::MAX),
            next_report: AtomicU64::new(nanoseconds(REPORT_INTERVAL)),
            cancelled: AtomicBool::new(false),
            in_parallel: AtomicBool::new(false),
            owner: thread::current(),
            baton: None,
            lease: OnceLock::new(),
            random: Mutex::default(),
            progress: Mutex::default(),
            stats: Mutex::default(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Fails if the computation must stop, and reports to the observer when that is due.
    pub fn check(&self) -> Result<()> {
        if let Some((baton, runner)) = &self.baton {
            baton.wait_for_turn(*runner)?;
        }
        let now = nanoseconds(self.elapsed());
        if let Some(observer) = self.settings.observer
            && now >= self.next_report.load(Relaxed)
            && thread::current().id() == self.owner.id()
            && !self.cancelled.load(Relaxed)
        {
            if !observer(&self.progress()) {
                self.cancelled.store(true, Relaxed);
            }
            let next = self.elapsed() + REPORT_INTERVAL;
            self.next_report.store(nanoseconds(next), Relaxed);
        }
        if self.cancelled.load(Relaxed) {
            Err(Error::Cancelled)
        } else if now >= self.deadline {
            Err(Error::Timeout)
        } else if now >= self.allowance.load(Relaxed) {
            Err(Error::GaveUp)
        } else {
            Ok(())
        }
    }

    pub(crate) fn ticker(&self) -> Ticker<'_> {
        Ticker { control: self, work: 0 }
    }

    /// Runs a route for at most `time`; `None` if it did not finish.
    pub(crate) fn within<T>(
        &self,
        time: Duration,
        route: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        let end = nanoseconds(self.elapsed().saturating_add(time));
        let outer = self.allowance.fetch_min(end, Relaxed);
        let before = self.stats().clone();
        let outcome = route();
        self.allowance.store(outer, Relaxed);
        match outcome {
            Err(Error::GaveUp) => {
                *self.stats() = before;
                self.check().map(|()| None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// A new generator, independent of all those handed out before.
    pub(crate) fn random(&self) -> Rng {
        let seed = || {
            let from_system = || getrandom::u64().ok();
            let seed = self.settings.seed.or_else(from_system);
            Rng::with_seed(seed.unwrap_or_else(|| nanoseconds(self.elapsed())))
        };
        lock(&self.random).get_or_insert_with(seed).fork()
    }

    pub fn progress(&self) -> Progress {
        *lock(&self.progress)
    }

    pub(crate) fn report(&self, update: impl FnOnce(&mut Progress)) {
        update(&mut lock(&self.progress));
    }

    pub(crate) fn stats(&self) -> MutexGuard<'_, Stats> {
        lock(&self.stats)
    }

    /// Adds the time that `work` takes to a phase of the statistics.
    pub(crate) fn timed<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = work();
        self.stats().add_time(phase, start.elapsed());
        outcome
    }

    /// Counts all that `work` does as one phase, and none of it in the other statistics.
    pub(crate) fn aside<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        self.report(|progress| progress.phase = phase);
        let (before, start) = (std::mem::take(&mut *self.stats()), Instant::now());
        let outcome = work();
        let mut stats = self.stats();
        *stats = Stats { kernel: before.kernel.or(stats.kernel), ..before };
        stats.add_time(phase, start.elapsed());
        outcome
    }

    pub fn take_stats(&self) -> Stats {
        Stats { threads: self.threads, time: self.elapsed(), ..std::mem::take(&mut self.stats()) }
    }

    /// How many threads are free for, and worth giving to, this much work.
    pub(crate) fn threads_for(&self, work: usize) -> usize {
        if self.in_parallel.load(Relaxed) {
            1
        } else {
            self.threads.min(work / WORK_PER_THREAD).max(1)
        }
    }

    /// Runs `task` on up to `threads` threads, this one included. Nested calls get one thread.
    pub(crate) fn broadcast(
        &self,
        threads: usize,
        task: &(dyn Fn() -> Result<()> + Sync),
    ) -> Result<()> {
        let helpers = threads.min(self.threads_for(usize::MAX)).saturating_sub(1);
        let lease = || self.lease.get_or_init(|| pool::Lease::new(self.threads - 1));
        let Some(pool) = (helpers > 0).then(lease).and_then(pool::Lease::pool) else {
            return task();
        };
        let failure = Mutex::new(Ok(()));
        let run = || {
            if let Err(error) = task() {
                *lock(&failure) = Err(error);
            }
        };
        let (running, caller) = (AtomicUsize::new(helpers), thread::current());
        self.in_parallel.store(true, Relaxed);
        pool.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| {
                    let _departure = Departure(&running, &caller);
                    run();
                });
            }
            run();
            self.wait_until(|| running.load(Acquire) == 0);
        });
        self.in_parallel.store(false, Relaxed);
        lock(&failure).clone()
    }

    /// Waits without going deaf: only this thread can hear the observer.
    fn wait_until(&self, done: impl Fn() -> bool) {
        let start = Instant::now();
        while !done() {
            if start.elapsed() < Duration::from_micros(300) {
                thread::yield_now();
            } else {
                thread::park_timeout(REPORT_INTERVAL / 5);
                // The helpers meet the same error themselves.
                let _ = self.check();
            }
        }
    }

    /// Applies `task` to each item on up to `threads` threads, each with its own `state`.
    pub(crate) fn map_with<I: Send, S, T: Send>(
        &self,
        threads: usize,
        items: impl IntoIterator<Item = I, IntoIter: Send>,
        state: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let items = items.into_iter();
        let threads = threads.min(items.size_hint().1.unwrap_or(usize::MAX));
        if threads <= 1 {
            let mut state = state();
            return items.map(|item| task(&mut state, item)).collect();
        }
        let queue = Mutex::new(items.enumerate());
        let results = Mutex::new(Vec::new());
        let failed = AtomicBool::new(false);
        self.broadcast(threads, &|| {
            let mut state = state();
            let next = || lock(&queue).next().filter(|_| !failed.load(Relaxed));
            while let Some((index, item)) = next() {
                let result = task(&mut state, item).inspect_err(|_| failed.store(true, Relaxed))?;
                lock(&results).push((index, result));
            }
            Ok(())
        })?;
        let mut results = std::mem::take(&mut *lock(&results));
        results.sort_unstable_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    pub(crate) fn map<I: Send, T: Send>(
        &self,
        threads: usize,
        items: impl IntoIterator<Item = I, IntoIter: Send>,
        task: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.map_with(threads, items, || (), |(), item| task(item))
    }

    /// An unstable sort that can be stopped, and that shares long lists among the threads.
    pub(crate) fn sort<T: Send>(
        &self,
        items: &mut [T],
        compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    ) -> Result<()> {
        const AT_ONCE: usize = 1 << 17;
        let threads = self.threads_for(10 * items.len());
        if items.len() <= AT_ONCE && threads == 1 {
            items.sort_unstable_by(compare);
            return Ok(());
        }
        if items.is_sorted_by(|left, right| compare(left, right).is_le()) {
            return Ok(());
        }
        let (lower, _, upper) = items.select_nth_unstable_by(items.len() / 2, compare);
        let sort_half = |half| self.check().and_then(|()| self.sort(half, compare));
        self.map(threads, [lower, upper], sort_half).map(drop)
    }
}

/// Counts a helper out, even one that panics.
struct Departure<'a>(&'a AtomicUsize, &'a Thread);

impl Drop for Departure<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Release);
        self.1.unpark();
    }
}

/// Calls [`Control::check`] from a hot loop, as often as the work done warrants.
pub(crate) struct Ticker<'a> {
    control: &'a Control<'a>,
    work: usize,
}

impl Ticker<'_> {
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work < WORK_PER_CHECK {
            return Ok(());
        }
        self.work = 0;
        self.control.check()
    }
}
