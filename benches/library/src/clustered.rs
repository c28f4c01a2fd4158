//! Sets that come in clusters, as real IDs do: from a generator, and from the folders in
//! `BENCH_FOLDERS`. Each set is paired with the next eight, and then all are united.

use std::collections::BTreeSet;
use std::ffi::CStr;
use std::path::Path;
use std::{env, fs};

use croaring::Bitmap;
use fastrand::Rng;

use crate::data::{Input, blob};
use crate::race::Race;
use crate::sides::{Set, Sides, bytes, count, header, make};

const NEIGHBOURS: usize = 8;

/// Input members in a run. A small folder is gone through several times to reach it.
const MEMBERS: usize = 1 << 21;

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(10);
    for (name, universe, largest, longest_run) in [
        ("generated: short runs", 1 << 21, 30_000, 12),
        ("generated: long runs", 1 << 23, 60_000, 600),
        ("generated: dense", 1 << 18, 100_000, 4),
    ] {
        let sets = (0..300).map(|_| generate(rng, universe, largest, longest_run));
        race_all(sides, name, sets.collect());
    }
    for (name, sets) in real_sets() {
        race_all(sides, &name, sets);
    }
}

/// The name and the sets of each folder.
pub fn real_sets() -> Vec<(String, Vec<Vec<u32>>)> {
    let read = |folder: &Path| {
        let sets = read_folder(folder).unwrap_or_else(|problem| {
            println!("{}: {problem}", folder.display());
            unsafe { libc::_exit(1) }
        });
        (folder.file_name().unwrap_or_default().to_string_lossy().into(), sets)
    };
    env::var("BENCH_FOLDERS").unwrap_or_default().lines().map(Path::new).map(read).collect()
}

/// Runs of consecutive values. Sizes are spread evenly in their logarithm, and half of the sets
/// keep to a part of the universe, as the IDs of one period do.
fn generate(rng: &mut Rng, universe: u32, largest: u32, longest_run: u32) -> Vec<u32> {
    let len = f64::from(largest).powf(rng.f64()) as u32;
    let span = if rng.bool() { universe } else { rng.u32((2 * len).min(universe)..=universe) };
    let (first, mut members) = (rng.u32(..=universe - span), BTreeSet::new());
    while members.len() < len as usize {
        let start = first + rng.u32(..span);
        members.extend(start..start + rng.u32(1..=longest_run));
    }
    members.into_iter().collect()
}

/// Each `.txt` or `.csv` file is a set: unsigned 32-bit decimals between commas or white space.
/// Files go in the order of their numbers, 9 before 10.
fn read_folder(folder: &Path) -> Result<Vec<Vec<u32>>, String> {
    let entries = fs::read_dir(folder).map_err(|error| error.to_string())?;
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.retain(|path| path.extension().is_some_and(|end| end == "txt" || end == "csv"));
    paths.sort_by_key(|path| (path.as_os_str().len(), path.clone()));
    if paths.len() < 2 {
        return Err("expected two or more .txt or .csv files, each a set".into());
    }
    let read = |path: &Path| -> Result<Vec<u32>, Box<dyn std::error::Error>> {
        let text = fs::read_to_string(path)?;
        let words = text.split(|c: char| c == ',' || c == '\u{feff}' || c.is_whitespace());
        let members = words.filter(|word| !word.is_empty()).map(str::parse);
        Ok(members.collect::<Result<BTreeSet<u32>, _>>()?.into_iter().collect())
    };
    paths.iter().map(|path| read(path).map_err(|e| format!("{}: {e}", path.display()))).collect()
}

type Make = fn(&Bitmap, &Bitmap) -> Bitmap;

unsafe fn race_all(sides: &Sides, name: &str, members: Vec<Vec<u32>>) {
    let input = |members: &Vec<u32>| {
        let last = members.last().copied().unwrap_or(0);
        let width = [2, 4, 8][usize::from(last >= 1 << 15) + usize::from(last >= 1 << 31)];
        Input::new(sides, width, members.iter().map(|&member| member.into()).collect())
    };
    let bitmap = |members: &Vec<u32>| {
        let mut bitmap = Bitmap::of(members);
        bitmap.run_optimize();
        bitmap.shrink_to_fit();
        bitmap
    };
    let inputs = Vec::from_iter(members.iter().map(input));
    let sets = &Vec::from_iter(inputs.iter().map(|input| input.set));
    let bitmaps = Vec::from_iter(members.iter().map(bitmap));
    let total = members.iter().map(Vec::len).sum::<usize>().max(1);
    let check = |function: &CStr, sets: &[Set], expected: Bitmap| {
        let result = make(sides.ours.beyond(function), sets);
        let expected = Vec::from_iter(expected.iter().map(i64::from));
        assert!(bytes(result) == blob(header(result)[0], &expected), "wrong {function:?}: {name}");
        sides.consume(result)
    };

    let once = Vec::from_iter(
        (0..sets.len()).flat_map(|i| (i + 1..sets.len()).take(NEIGHBOURS).map(move |j| (i, j))),
    );
    let passes = MEMBERS.div_ceil(2 * NEIGHBOURS * total).min(100);
    let pairs = &once.repeat(passes);
    let operations: [(&str, &CStr, Make); 3] = [
        ("intersection", c"intsetInter", Bitmap::and),
        ("union", c"intsetUnion", Bitmap::or),
        ("difference", c"intsetDiff", Bitmap::andnot),
    ];
    for (work, function, theirs) in operations {
        let verify = |&(i, j): &(usize, usize)| {
            check(function, &[sets[i], sets[j]], theirs(&bitmaps[i], &bitmaps[j]))
        };
        let checksum = once.iter().map(verify).sum::<u64>() * passes as u64;
        Race::new(&format!("clustered {work}"), name, 4, total, pairs.len())
            .enter_ours(sides, |library| {
                let function = library.beyond(function);
                move || {
                    pairs
                        .iter()
                        .map(|&(i, j)| sides.consume(make(function, &[sets[i], sets[j]])))
                        .sum()
                }
            })
            .enter("croaring", || {
                pairs.iter().map(|&(i, j)| theirs(&bitmaps[i], &bitmaps[j]).cardinality()).sum()
            })
            .finish(checksum);
        if work == "intersection" {
            Race::new("clustered count", name, 4, total, pairs.len())
                .enter_ours(sides, |library| {
                    let function = library.beyond(c"intsetInterCard");
                    move || pairs.iter().map(|&(i, j)| count(function, &[sets[i], sets[j]])).sum()
                })
                .enter("croaring", || {
                    pairs.iter().map(|&(i, j)| bitmaps[i].and_cardinality(&bitmaps[j])).sum()
                })
                .finish(checksum);
        }
    }

    let (all, passes) = (Vec::from_iter(&bitmaps), MEMBERS.div_ceil(total).min(10));
    let checksum = check(c"intsetUnion", sets, Bitmap::fast_or(&all)) * passes as u64;
    Race::new("clustered union of all", name, 4, total, passes)
        .enter_ours(sides, |library| {
            let function = library.beyond(c"intsetUnion");
            move || (0..passes).map(|_| sides.consume(make(function, sets))).sum()
        })
        .enter("croaring", || (0..passes).map(|_| Bitmap::fast_or(&all).cardinality()).sum())
        .finish(checksum);
}
