//! Lets several routes to one answer take turns, until one arrives.
//!
//! Each runs on a thread of its own, but only one at a time (or two, given the cores): the others wait inside
//! [`Control::check`]. So no work is thrown away and begun again, and a route that goes badly
//! costs only its share of the time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::{Control, lock};
use crate::{Error, Result};

const FIRST_UNIT: Duration = Duration::from_micros(500);
/// The referee hears signals only between turns.
const LONGEST_CYCLE: Duration = Duration::from_millis(40);

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    Of(usize),
    /// One route is sure to arrive soon, and the others are to give up.
    ClaimedBy(usize),
    Over,
}

pub(super) struct Baton {
    turn: Mutex<Turn>,
    changed: Condvar,
    /// Whether the first runner has cores of its own, and so takes no turns.
    first_runs_free: bool,
    /// Whether the first runner has found that it is no favourite after all.
    is_even: AtomicBool,
}

impl Baton {
    pub(super) fn wait_for_turn(&self, runner: usize) -> Result<()> {
        let is_free = runner == 0 && self.first_runs_free;
        let is_others =
            |turn: &mut Turn| matches!(*turn, Turn::Of(other) if other != runner && !is_free);
        let turn = self
            .changed
            .wait_while(lock(&self.turn), is_others)
            .unwrap_or_else(PoisonError::into_inner);
        match *turn {
            Turn::Of(_) => Ok(()),
            Turn::ClaimedBy(claimant) if claimant == runner => Ok(()),
            _ => Err(Error::GaveUp),
        }
    }

    fn pass(&self, next: Turn) {
        let mut turn = lock(&self.turn);
        if next == Turn::Over || matches!(*turn, Turn::Of(_)) {
            *turn = next;
            self.changed.notify_all();
        }
    }
}

/// Ends the race however the referee leaves it.
struct Whistle<'a>(&'a Baton);

impl Drop for Whistle<'_> {
    fn drop(&mut self) {
        self.0.pass(Turn::Over);
    }
}

/// A route, and how many units of time it gets in each cycle.
pub(crate) type Runner<'r, T> = (u32, &'r (dyn Fn(&Control) -> Result<T> + Sync));

impl Control<'_> {
    /// Tells a race that this route will do, so that the others stop.
    pub(crate) fn claim(&self) {
        if let Some((baton, runner)) = &self.baton {
            baton.pass(Turn::ClaimedBy(*runner));
        }
    }

    /// Tells a race that this route, if it is the favourite, deserves no more time than the second.
    pub(crate) fn concede(&self) {
        if let Some((baton, 0)) = &self.baton {
            baton.is_even.store(true, Relaxed);
        }
    }

    /// The index and answer of the first route to arrive. It fails only if they all do.
    pub(crate) fn race<T: Send>(&self, runners: &[Runner<T>]) -> Result<(usize, T)> {
        // Without a favourite, two routes side by side use the cores better than one does.
        let (threads, total) =
            (self.threads_for(usize::MAX), runners.iter().map(|runner| runner.0).sum::<u32>());
        let first_runs_free = threads > 1 && 2 * runners[0].0 <= total;
        let threads = if first_runs_free { threads / 2 } else { threads };
        let baton = Arc::new(Baton {
            turn: Mutex::new(Turn::Of(0)),
            changed: Condvar::new(),
            first_runs_free,
            is_even: AtomicBool::new(false),
        });
        let entrant = |runner| {
            let settings = self.settings_for_part(threads);
            let control =
                Control { baton: Some((Arc::clone(&baton), runner)), ..Control::new(settings) };
            control.report(|progress| *progress = self.progress());
            control
        };
        let controls: Vec<_> = (0..runners.len()).map(entrant).collect();
        let (arrivals, finish) = std::sync::mpsc::channel();
        let (winner, answer) = thread::scope(|scope| {
            let _whistle = Whistle(&baton);
            let mut running: Vec<usize> = (0..runners.len()).collect();
            let (mut started, mut unit, mut failure) = (0, FIRST_UNIT, Error::GaveUp);
            for lap in 0.. {
                if let Turn::ClaimedBy(claimant) = *lock(&baton.turn) {
                    running.retain(|&runner| runner == claimant);
                }
                let Some(&runner) = running.get(lap % running.len().max(1)) else { break };
                baton.pass(Turn::Of(runner));
                while started <= runner {
                    let (index, control, arrivals) =
                        (started, &controls[started], arrivals.clone());
                    let run = move || {
                        let route = std::panic::AssertUnwindSafe(|| runners[index].1(control));
                        drop(arrivals.send((index, std::panic::catch_unwind(route))));
                    };
                    if thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, run).is_err()
                    {
                        baton.pass(Turn::Over);
                        return Ok((0, runners[0].1(self)?));
                    }
                    started += 1;
                }
                let takes_turn = runner > 0 || !first_runs_free || running.len() == 1;
                let peer = if baton.is_even.load(Relaxed) { runner.max(1) } else { runner };
                match finish.recv_timeout(unit * runners[peer].0 * u32::from(takes_turn)) {
                    Ok((index, Ok(Ok(answer)))) => return Ok((index, answer)),
                    Ok((index, Ok(Err(error)))) => {
                        running.retain(|&runner| runner != index);
                        failure = if error == Error::GaveUp { failure } else { error };
                    }
                    Ok((_, Err(panic))) => std::panic::resume_unwind(panic),
                    Err(_) => unit = (unit + unit / 16).min(LONGEST_CYCLE / total),
                }
                if running.first() == Some(&runner) {
                    self.report(|progress| *progress = controls[runner].progress());
                }
                self.check()?;
            }
            Err(failure)
        })?;
        self.stats().absorb(controls[winner].take_stats());
        Ok((winner, answer))
    }
}
