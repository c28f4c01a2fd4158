//! Times contestants side by side.

use std::time::Instant;

use crate::sides::{Library, Sides};

const ROUNDS: usize = 9;

type Run<'a> = Box<dyn FnMut() -> u64 + 'a>;

/// One row of results.
pub struct Race<'a> {
    label: String,
    units: usize,
    contestants: Vec<(&'static str, Run<'a>)>,
}

impl<'a> Race<'a> {
    /// A contestant's run does `units` of work: calls, values or input members.
    pub fn new(work: &str, shape: &str, width: usize, size: usize, units: usize) -> Self {
        Self {
            label: format!("{work}\t{shape}\t{}\t{size}", 8 * width),
            units,
            contestants: vec![],
        }
    }

    /// `run` returns a checksum of its answers.
    pub fn enter(&mut self, name: &'static str, run: impl FnMut() -> u64 + 'a) -> &mut Self {
        self.contestants.push((name, Box::new(run)));
        self
    }

    /// Enters each build of libintset, with the run that `prepare` makes for it.
    pub fn enter_ours<F: FnMut() -> u64 + 'a>(
        &mut self,
        sides: &'a Sides,
        prepare: impl Fn(&'a Library) -> F,
    ) -> &mut Self {
        for library in &sides.libraries {
            self.enter(library.name, prepare(library));
        }
        self
    }

    /// Runs the contestants in turn, with a different one first each round, and prints each one's
    /// median time a unit. Every run must give `checksum`. The first round only warms up.
    pub fn finish(&mut self, checksum: u64) {
        let count = self.contestants.len();
        let mut times = vec![Vec::new(); count];
        for round in 0..=ROUNDS {
            for i in (0..count).map(|turn| (turn + round) % count) {
                let (name, run) = &mut self.contestants[i];
                let start = Instant::now();
                let answer = run();
                times[i].push(start.elapsed().as_secs_f64() * 1e9 / self.units as f64);
                assert_eq!(answer, checksum, "{name} is wrong in {}", self.label);
            }
        }
        for ((name, _), times) in self.contestants.iter().zip(&mut times) {
            times[1..].sort_by(f64::total_cmp);
            println!("row\t{}\t{name}\t{:.5}", self.label, times[1 + ROUNDS / 2]);
        }
    }
}
