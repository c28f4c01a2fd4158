//! Times contestants side by side.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::sides::{Library, Sides};

const ROUNDS: usize = 9;

/// Bytes that are touched before each run of two builds. As after a rival's run, the input then
/// starts outside the nearer caches.
const SWEEP: usize = 4 << 20;

/// Returns a checksum of its answers, and how long it took.
pub type Run<'a> = Box<dyn FnMut() -> (u64, Duration) + 'a>;

fn timed<'a>(mut run: impl FnMut() -> u64 + 'a) -> Run<'a> {
    Box::new(move || {
        let start = Instant::now();
        (run(), start.elapsed())
    })
}

/// One row of results.
pub struct Race<'a> {
    label: String,
    units: usize,
    contestants: Vec<(&'static str, Run<'a>)>,
    /// Our build and the baseline, which have a race of their own.
    builds: Vec<(&'static str, Run<'a>)>,
}

impl<'a> Race<'a> {
    /// A contestant's run does `units` of work: calls, values or input members.
    pub fn new(work: &str, shape: &str, width: usize, size: usize, units: usize) -> Self {
        Self {
            label: format!("{work}\t{shape}\t{}\t{size}", 8 * width),
            units,
            contestants: vec![],
            builds: vec![],
        }
    }

    /// `run` returns a checksum of its answers.
    pub fn enter(&mut self, name: &'static str, run: impl FnMut() -> u64 + 'a) -> &mut Self {
        self.enter_timed(name, timed(run))
    }

    /// As `enter`, for a run that times itself.
    pub fn enter_timed(&mut self, name: &'static str, run: Run<'a>) -> &mut Self {
        self.contestants.push((name, run));
        self
    }

    /// Enters libintset, with the run that `prepare` makes for a build of it.
    pub fn enter_ours<F: FnMut() -> u64 + 'a>(
        &mut self,
        sides: &'a Sides,
        prepare: impl Fn(&'a Library) -> F,
    ) -> &mut Self {
        self.enter_ours_timed(sides, |library| timed(prepare(library)))
    }

    pub fn enter_ours_timed(
        &mut self,
        sides: &'a Sides,
        prepare: impl Fn(&'a Library) -> Run<'a>,
    ) -> &mut Self {
        // A build that followed the other in the main race would always find its input cached.
        if let Some(baseline) = &sides.baseline {
            self.builds.push(("ours beside baseline", prepare(&sides.ours)));
            self.builds.push(("baseline", prepare(baseline)));
        }
        self.enter_timed("ours", prepare(&sides.ours))
    }

    /// Runs the contestants in turn, with a different one first each round, and prints each one's
    /// median time a unit. Every run must give `checksum`. The first round only warms up.
    pub fn finish(&mut self, checksum: u64) {
        for (contestants, swept) in [(&mut self.contestants, 0), (&mut self.builds, SWEEP)] {
            let mut sweep = vec![0_u8; swept];
            let count = contestants.len();
            let mut times = vec![Vec::new(); count];
            for round in 0..=ROUNDS {
                for i in (0..count).map(|turn| (turn + round) % count) {
                    let (name, run) = &mut contestants[i];
                    black_box(&mut sweep).iter_mut().step_by(64).for_each(|byte| *byte ^= 1);
                    let (answer, time) = run();
                    times[i].push(time.as_secs_f64() * 1e9 / self.units as f64);
                    assert_eq!(answer, checksum, "{name} is wrong in {}", self.label);
                }
            }
            for ((name, _), times) in contestants.iter().zip(&mut times) {
                times[1..].sort_by(f64::total_cmp);
                println!("row\t{}\t{name}\t{:.5}", self.label, times[1 + ROUNDS / 2]);
            }
        }
    }
}
