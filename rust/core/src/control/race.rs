//! Lets several routes to one answer take turns, until one arrives.
//!
//! Each runs on a thread of its own, but only one at a time: the others wait inside
//! [`Control::check`]. So no work is thrown away and begun again, and a route that goes badly
//! costs only its share of the time.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::{Control, Settings, lock};
use crate::{Error, Result};

const FIRST_TURN: Duration = Duration::from_micros(500);
const LONGEST_TURN: Duration = Duration::from_millis(10);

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
}

impl Baton {
    pub(super) fn wait_for_turn(&self, runner: usize) -> Result<()> {
        let is_others = |turn: &mut Turn| matches!(*turn, Turn::Of(other) if other != runner);
        let turn = self.changed.wait_while(lock(&self.turn), is_others).unwrap_or_else(PoisonError::into_inner);
        match *turn {
            Turn::Of(own) | Turn::ClaimedBy(own) if own == runner => Ok(()),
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

    /// The index and answer of the first route to arrive. It fails only if they all do.
    pub(crate) fn race<T: Send>(&self, runners: &[Runner<T>]) -> Result<(usize, T)> {
        let baton = Arc::new(Baton { turn: Mutex::new(Turn::Of(0)), changed: Condvar::new() });
        let entrant = |runner| {
            let settings = Settings { threads: Some(self.threads_for(usize::MAX)), seed: Some(self.random().u64(..)), ..Settings::default() };
            let control = Control { baton: Some((Arc::clone(&baton), runner)), ..Control::new(settings) };
            control.report(|progress| *progress = self.progress());
            control
        };
        let controls: Vec<_> = (0..runners.len()).map(entrant).collect();
        let (arrivals, finish) = std::sync::mpsc::channel();
        let (winner, answer) = thread::scope(|scope| {
            let _whistle = Whistle(&baton);
            let mut running: Vec<usize> = (0..runners.len()).collect();
            let (mut started, mut unit, mut failure) = (0, FIRST_TURN, Error::GaveUp);
            for lap in 0.. {
                if let Turn::ClaimedBy(claimant) = *lock(&baton.turn) {
                    running.retain(|&runner| runner == claimant);
                }
                let Some(&runner) = running.get(lap % running.len().max(1)) else { break };
                baton.pass(Turn::Of(runner));
                while started <= runner {
                    let (index, control, arrivals) = (started, &controls[started], arrivals.clone());
                    let run = move || {
                        let route = std::panic::AssertUnwindSafe(|| runners[index].1(control));
                        drop(arrivals.send((index, std::panic::catch_unwind(route))));
                    };
                    if thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, run).is_err() {
                        baton.pass(Turn::Over);
                        return Ok((0, runners[0].1(self)?));
                    }
                    started += 1;
                }
                match finish.recv_timeout((unit * runners[runner].0).min(5 * LONGEST_TURN)) {
                    Ok((index, Ok(Ok(answer)))) => return Ok((index, answer)),
                    Ok((index, Ok(Err(error)))) => {
                        running.retain(|&runner| runner != index);
                        failure = if error == Error::GaveUp { failure } else { error };
                    }
                    Ok((_, Err(panic))) => std::panic::resume_unwind(panic),
                    Err(_) => unit = (unit + unit / 16).min(LONGEST_TURN / 2),
                }
                if lap == 0 || runner == running.first().copied().unwrap_or(0) {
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
