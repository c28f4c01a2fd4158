//! Looks for cliffs among thousands of random shapes. Each question is timed against the same
//! question with no limit, and against the baseline. The worst are timed again, to drop the noise.

mod question;
mod shape;

use std::time::Instant;

use fastrand::Rng;

use crate::sides::Sides;
use question::{Functions, Question};
use shape::{CALLS, Call, Shape};

const SHAPES: u64 = 4000;

/// A shape has as many questions as it takes to reach this many members, up to `QUESTIONS`.
const MEMBERS: usize = 1 << 16;
const QUESTIONS: usize = 500;

/// For each rival, this many of the worst shapes are timed again, and this many are printed.
const SUSPECTS: usize = 50;
const PRINTED: usize = 10;

const RIVALS: [&str; 2] = ["no limit", "baseline"];

/// Our time and each rival's, in nanoseconds a question.
#[derive(Clone, Copy)]
struct Times {
    seed: u64,
    call: Call,
    ours: f64,
    rivals: [Option<f64>; 2],
}

pub unsafe fn run(sides: &Sides) {
    let all = Vec::from_iter((0..SHAPES).map(|seed| measure(sides, seed, 3)));
    for (n, rival) in RIVALS.into_iter().enumerate() {
        let print = |work: &str, shape: &str, ours: f64, theirs: f64| {
            let times = [("ours", ours), ("ours beside baseline", ours), (rival, theirs)];
            for (name, ns) in times {
                println!("row\tsweep, {work} against {rival}\t{shape}\t0\t0\t{name}\t{ns:.1}");
            }
        };
        let cells = Vec::from_iter(all.iter().filter(|times| times.rivals[n].is_some()).copied());
        for call in CALLS {
            let of_call = Vec::from_iter(cells.iter().filter(|times| times.call == call));
            let mean = |time: &dyn Fn(&Times) -> f64| {
                (of_call.iter().map(|times| time(times).ln()).sum::<f64>() / of_call.len() as f64)
                    .exp()
            };
            if !of_call.is_empty() {
                print(
                    "means",
                    &format!("{call:?}"),
                    mean(&|t| t.ours),
                    mean(&|t| t.rivals[n].unwrap()),
                );
            }
        }
        let worst = |mut cells: Vec<Times>, count: usize| {
            let speed = |times: &Times| times.rivals[n].unwrap() / times.ours;
            cells.sort_by(|a, b| speed(a).total_cmp(&speed(b)));
            cells.into_iter().take(count)
        };
        let again = worst(cells, SUSPECTS).map(|times| measure(sides, times.seed, 15)).collect();
        for times in worst(again, PRINTED) {
            let shape = Shape::draw(&mut Rng::with_seed(times.seed));
            print(
                "worst",
                &format!("seed {}, {shape}", times.seed),
                times.ours,
                times.rivals[n].unwrap(),
            );
        }
    }
}

/// Times the shape of `seed`. The contestants take turns, and each time is the median of `rounds`.
unsafe fn measure(sides: &Sides, seed: u64, rounds: usize) -> Times {
    let rng = &mut Rng::with_seed(seed);
    let shape = Shape::draw(rng);
    let (mut questions, mut members) = (vec![], 0);
    while members < MEMBERS && questions.len() < QUESTIONS {
        let question = Question::new(sides, &shape, shape.make(rng));
        members += question.members();
        questions.push(question);
    }
    let mut page =
        vec![0; 1 + questions.iter().map(|question| question.count as usize).max().unwrap()];
    let (call, ours) = (shape.call, Functions::of(&sides.ours));
    let baseline = sides.baseline.as_ref().map(|library| Functions::of(library));
    let has_groups = matches!(call, Call::SelectAny | Call::CountAny);
    let has_limit = !matches!(call, Call::Inter | Call::Diff | Call::Union | Call::SymDiff);
    let contestants = [
        Some(&ours),
        Some(&ours).filter(|_| has_limit),
        baseline.as_ref().filter(|with| !has_groups || with.select_any.is_some()),
    ];
    let mut times = [vec![], vec![], vec![]];
    for n in (0..rounds).flat_map(|round| (0..3).map(move |turn| (round + turn) % 3)) {
        let Some(with) = contestants[n] else { continue };
        let ask = if n == 1 { Question::ask_for_all } else { Question::ask };
        let mut pass = || questions.iter().for_each(|question| ask(question, with, &mut page));
        // An untimed pass gives every contestant the same cache. A quick pass is then repeated,
        // so that it takes far longer than reading the clock.
        pass();
        let (start, mut passes) = (Instant::now(), 0);
        while passes == 0 || start.elapsed().as_micros() < 20 {
            (0..=passes).for_each(|_| pass());
            passes = 2 * passes + 1;
        }
        times[n].push(start.elapsed().as_secs_f64() * 1e9 / (passes * questions.len()) as f64);
    }
    let [ours, whole, baseline] = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times.get(rounds / 2).copied()
    });
    Times { seed, call, ours: ours.unwrap(), rivals: [whole, baseline] }
}
