//! What a program does with stored sets: paged queries, and loops over the members from C++.

use std::collections::BTreeSet;
use std::ptr::null_mut;

use croaring::{Bitmap, BitmapView, Frozen};
use fastrand::Rng;

use crate::data::{Input, WIDTHS, blob, distinct};
use crate::race::Race;
use crate::sides::{Query, Select, Set, Sides, make};

type GetMany = unsafe extern "C" fn(Set, u32, usize, *mut i64) -> usize;
type Loops = unsafe extern "C" fn(Set, *const i64, usize, bool) -> u64;

unsafe extern "C" {
    fn loops_at_o2(set: Set, members: *const i64, len: usize, hashes: bool) -> u64;
    fn loops_at_o3(set: Set, members: *const i64, len: usize, hashes: bool) -> u64;
}

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(14);
    for width in [4, 8] {
        pages(sides, rng, width, 1);
        pages(sides, rng, width, 8);
    }
    tags(sides, rng, "sparse IDs", 1 << 31);
    tags(sides, rng, "dense IDs", DOCUMENTS as u32);
    for width in WIDTHS {
        loops(sides, rng, width);
    }
}

/// Of their low 32 bits, so that no checksum overflows.
fn sum(values: &[i64]) -> u64 {
    values.iter().map(|&value| u64::from(value as u32)).sum()
}

/// The checksum of the first `wanted` members, largest first, in pages of up to `page.len()`.
unsafe fn select(
    select: Select,
    all: &[Set],
    none: &[Set],
    wanted: usize,
    page: &mut [i64],
) -> u64 {
    let query = Query::new(all, none, true);
    let (mut max, mut left, mut written, mut checksum) = (i64::MAX, wanted, 0, 0);
    loop {
        let room = page.len().min(left);
        assert!(select(&query, i64::MIN, max, room, page.as_mut_ptr(), &mut written) == 0);
        (checksum, left) = (checksum + sum(&page[..written]), left - written);
        if written < room || left == 0 {
            return checksum;
        }
        max = page[written - 1] - 1;
    }
}

/// Pairs of sets of 300,000 that share 30%. One pair stays in the cache, and eight do not.
unsafe fn pages(sides: &Sides, rng: &mut Rng, width: usize, count: usize) {
    const LEN: usize = 300_000;
    const SHARED: usize = 90_000;
    let (mut inputs, mut results) = (vec![], vec![]);
    for _ in 0..count {
        let values = distinct(rng, width, 2 * LEN - SHARED);
        inputs.push(
            [&values[..LEN], &values[LEN - SHARED..]].map(|v| Input::new(sides, width, v.to_vec())),
        );
        results.push(Input::new(sides, width, values[LEN - SHARED..LEN].to_vec()));
    }
    let pairs = &Vec::from_iter(inputs.iter().map(|[a, b]| [a.set, b.set]).cycle().take(8));
    let function = sides.ours.beyond(c"intsetSelect");
    let get_many: GetMany = sides.ours.beyond(c"intsetGetMany");
    for (shape, wanted) in [("the newest 50", 50), ("all, in pages of 4,096", SHARED)] {
        let (mut page, mut other_page) = (vec![0; 4096], vec![0; 4096]);
        let mut whole = |pair: &[Set; 2]| {
            let (result, mut checksum) = (make(sides.ours.beyond(c"intsetInter"), pair), 0);
            for end in (SHARED - wanted + 1..=SHARED).rev().step_by(4096) {
                let len = 4096.min(end - (SHARED - wanted));
                get_many(result, (end - len) as u32, len, other_page.as_mut_ptr());
                checksum += sum(&other_page[..len]);
            }
            (checksum, sides.consume(result)).0
        };
        Race::new(
            "select",
            &format!("{shape}, {}", if count == 1 { "one pair" } else { "eight pairs" }),
            width,
            LEN,
            pairs.len(),
        )
        .enter("ours", || {
            pairs.iter().map(|pair| select(function, pair, &[], wanted, &mut page)).sum()
        })
        .enter("intsetInter and intsetGetMany", || pairs.iter().map(&mut whole).sum())
        .finish(
            results
                .iter()
                .cycle()
                .take(8)
                .map(|result| sum(&result.members[SHARED - wanted..]))
                .sum(),
        );
    }
}

const DOCUMENTS: usize = 1_000_000;

/// 5,000 tags in one block of bytes, of which the k-th is on 300,000 / k documents. Each query is
/// "a and b but not c", and picks a tag as often as it is used. CRoaring reads its frozen format.
unsafe fn tags(sides: &Sides, rng: &mut Rng, shape: &str, range: u32) {
    let step = range / DOCUMENTS as u32;
    let ids = Vec::from_iter((0..DOCUMENTS as u32).map(|i| i * step + rng.u32(..step)));
    let (mut ours, mut theirs, mut starts) = (vec![], vec![], vec![]);
    for k in 1..=5000 {
        let members = BTreeSet::from_iter((0..300_000 / k).map(|_| ids[rng.usize(..DOCUMENTS)]));
        starts.push(ours.len());
        ours.extend(blob(4, &Vec::from_iter(members.iter().map(|&id| id.into()))));
        let mut bitmap = Bitmap::from_iter(members);
        bitmap.run_optimize();
        theirs.push(bitmap);
    }
    let sets = Vec::from_iter(starts.iter().map(|&start| ours.as_ptr().add(start) as Set));
    let mut frozen = vec![vec![]; theirs.len()];
    let (mut views, mut bytes) = (vec![], 0);
    for (bitmap, storage) in theirs.iter().zip(&mut frozen) {
        let stored = bitmap.serialize_into_vec::<Frozen>(storage);
        bytes += stored.len();
        views.push(BitmapView::deserialize::<Frozen>(stored));
    }
    for (name, bytes) in [("ours", ours.len()), ("croaring", bytes)] {
        println!("row\ttags\t{shape}, in MB and not ns\t32\t5000\t{name}\t{}", bytes as f64 / 1e6);
    }

    let function = sides.ours.beyond(c"intsetSelect");
    let queries =
        Vec::from_iter((0..300).map(|_| [(); 3].map(|()| 5000_f64.powf(rng.f64()) as usize - 1)));
    for (what, wanted) in [("the newest 50", 50), ("whole results", DOCUMENTS)] {
        let (mut page, mut unsigned) = (vec![0; wanted], vec![0; wanted]);
        let mut by_croaring = |&[a, b, c]: &[usize; 3]| {
            let mut result = views[a].and(&views[b]);
            result.andnot_inplace(&views[c]);
            let skipped = result.cardinality().saturating_sub(wanted as u64);
            let mut cursor = result.cursor();
            cursor.reset_at_or_after(result.select(skipped as u32).unwrap_or(0));
            let count = cursor.read_many(&mut unsigned);
            unsigned[..count].iter().map(|&id| u64::from(id)).sum::<u64>()
        };
        let checksum = queries.iter().map(&mut by_croaring).sum();
        let mut by_us = |&[a, b, c]: &[usize; 3]| {
            select(function, &[sets[a], sets[b]], &[sets[c]], wanted, &mut page)
        };
        Race::new("tags", &format!("{shape}, {what}"), 4, 5000, queries.len())
            .enter("ours", || queries.iter().map(&mut by_us).sum())
            .enter("croaring", || queries.iter().map(&mut by_croaring).sum())
            .finish(checksum);
    }
}

unsafe fn loops(sides: &Sides, rng: &mut Rng, width: usize) {
    let input = Input::random(sides, rng, width, 20_000);
    let (members, len) = (input.members.as_ptr(), input.members.len());
    for (level, function) in [("-O2", loops_at_o2 as Loops), ("-O3", loops_at_o3)] {
        for (body, hashes) in [("a sum", false), ("a hash", true)] {
            let run = |set| move || (0..50).fold(0, |_, _| function(set, members, len, hashes));
            Race::new("range-for", &format!("{body} at {level}"), width, len, 50 * len)
                .enter("ours", run(input.set))
                .enter("a plain array", run(null_mut()))
                .finish(function(null_mut(), members, len, hashes));
        }
    }
}
