//! How the time of one call grows with its input, on 32-bit sets of up to ten million members.

use std::ffi::c_int;
use std::ptr::null_mut;

use fastrand::Rng;

use crate::data::{Input, distinct};
use crate::race::Race;
use crate::sides::{Algebra, EditMany, Set, Sides, bytes};

type Sample = unsafe extern "C" fn(Set, usize, *mut u64, *mut i64, *mut usize) -> c_int;

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(8);
    for len in [10_000, 100_000, 1_000_000, 10_000_000] {
        let values = distinct(rng, 4, len + len / 2);
        let set = |values: &[i64]| Input::new(sides, 4, values.to_vec());
        let (a, b) = (set(&values[..len]), set(&values[len / 2..]));
        let time = |shape: &str, units: usize, checksum: usize, run: &mut dyn FnMut() -> u64| {
            Race::new("scaling", shape, 4, len, units).enter("ours", run).finish(checksum as u64);
        };
        let algebra = |name, sets: &[Set]| {
            let mut out = null_mut();
            assert!(sides.beyond::<Algebra>(name)(sets.as_ptr(), sets.len(), &mut out) == 0);
            sides.consume(out)
        };
        let pair = [a.set, b.set];
        time("intersection, a member", 2 * len, len / 2, &mut || algebra(c"intsetInter", &pair));
        time("union, a member", 2 * len, values.len(), &mut || algebra(c"intsetUnion", &pair));

        let parts: Vec<_> = values[..len].chunks(len / 100).map(set).collect();
        let parts: Vec<Set> = parts.iter().map(|part| part.set).collect();
        time("union of 100 sets, a member", len, len, &mut || algebra(c"intsetUnion", &parts));
        let with_parts = [&[b.set], &parts[..]].concat();
        time("difference of 101 sets, a member", 2 * len, len / 2, &mut || {
            algebra(c"intsetDiff", &with_parts)
        });

        let shorts: Vec<_> = values[..10_000].chunks(100).map(set).collect();
        time("intersection with 100 members, each of those", 10_000, 10_000, &mut || {
            shorts.iter().map(|short| algebra(c"intsetInter", &[a.set, short.set])).sum()
        });

        for (shape, name, left) in [
            ("add many, a value", c"intsetAddMany", values.len()),
            ("remove many, a value", c"intsetRemoveMany", len / 2),
        ] {
            time(shape, len, left, &mut || {
                let mut copy = sides.copy(bytes(a.set));
                sides.beyond::<EditMany>(name)(
                    &mut copy,
                    values[len / 2..].as_ptr(),
                    len,
                    null_mut(),
                );
                sides.consume(copy)
            });
        }

        let (sample, mut seed, mut out): (Sample, _, _) =
            (sides.beyond(c"intsetSample"), 1, [0; 100]);
        time("sample of 100, a draw", 100_000, 100_000, &mut || {
            let mut written = 0;
            let draw = |_| {
                sample(a.set, out.len(), &mut seed, out.as_mut_ptr(), &mut written);
                written as u64
            };
            (0..1000).map(draw).sum()
        });
    }
}
