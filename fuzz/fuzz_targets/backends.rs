//! All back ends on the same blobs. On sorted ones they must agree. On those that pass only the
//! shallow check the answers are unspecified, and they must stay in bounds and return.
#![no_main]

use intset::{Backend, IntSet, IntSetView, Query};
use intset_fuzz::{Values, Width, blob};

/// Every answer, as bytes.
fn answers(sets: &[&IntSetView], values: &[i64], limit: u64) -> Vec<u8> {
    let (first, last) = (sets[0], sets[sets.len() - 1]);
    let makers = [
        IntSet::intersection_of,
        IntSet::union_of,
        IntSet::difference_of,
        IntSet::symmetric_difference_of,
    ];
    let mut made = Vec::from(makers.map(|make| make(sets).unwrap()));
    let counters = [
        IntSet::intersection_len,
        IntSet::union_len,
        IntSet::difference_len,
        IntSet::symmetric_difference_len,
    ];
    let mut numbers = Vec::from(counters.map(|count| count(sets, limit).unwrap() as usize));
    numbers.extend([first.is_subset(last), first == last].map(usize::from));

    let mut found = vec![0_u8; values.len()];
    numbers.push(first.contains_many(values, &mut found));
    let mut copies = [(); 4].map(|()| first.to_owned());
    numbers
        .extend([copies[0].insert_many(values).unwrap(), copies[1].remove_many(values).unwrap()]);
    numbers.push(copies[2].pop(&mut { limit }, &mut values.to_vec()).unwrap());
    for pair in values.windows(2).take(4) {
        numbers.push(first.search(pair[0]).unwrap_or_else(|at| at));
        numbers.extend(
            [first.contains(pair[0]), copies[3].insert(pair[0]), copies[3].remove(pair[1])]
                .map(usize::from),
        );
        numbers.push(copies[2].remove_range(pair[0]..=pair[1]));
    }
    numbers.extend([copies[3].insert_set(last).unwrap(), copies[0].remove_set(last)]);
    let (all, none) = sets.split_at(sets.len().div_ceil(2));
    let (query, mut page) = (Query { all, none, descending: limit % 2 == 1 }, values.to_vec());
    numbers.push(query.select(-(limit as i64).., &mut page).unwrap());
    numbers.extend(page.iter().map(|&member| member as usize));
    let query =
        Query { all: &all[..limit as usize / 2 % 2], none: &none[none.len() / 2..], ..query };
    numbers.push(query.select_any(&[sets, all], -(limit as i64).., &mut page).unwrap());
    numbers.extend(page.iter().map(|&member| member as usize));
    numbers.push(query.count_any(&[all, none], .., limit).unwrap() as usize);
    copies[1].compact();
    made.extend(copies);
    made.push(IntSet::from_slice(values).unwrap());

    for set in &made {
        assert!(IntSetView::from_bytes_shallow(set.as_bytes()).is_ok());
        found.extend_from_slice(set.as_bytes());
    }
    found.extend(numbers.into_iter().flat_map(usize::to_le_bytes));
    found
}

libfuzzer_sys::fuzz_target!(|input: (u16, Values, Vec<(Width, bool, Values)>)| {
    let (limit, values, inputs) = input;
    let make = |(width, sort, members): &(Width, bool, Values)| {
        let spare_bits = 64 - 8 * *width as u32;
        let mut members =
            Vec::from_iter(members.get().iter().map(|m| m << spare_bits >> spare_bits));
        if *sort {
            members.sort_unstable();
            members.dedup();
        }
        blob(*width as usize, &members)
    };
    let blobs = Vec::from_iter(inputs.iter().take(10).map(make));
    let sets =
        Vec::from_iter(blobs.iter().map(|blob| IntSetView::from_bytes_shallow(blob).unwrap()));
    if sets.is_empty() {
        return;
    }
    let results = Vec::from_iter(Backend::supported().map(|backend| {
        assert!(backend.activate() && Backend::active() == backend);
        let sorted = blobs.iter().all(|blob| IntSetView::from_bytes(blob).is_ok());
        let answers = answers(&sets, &values.get(), limit.into());
        sorted.then_some(answers)
    }));
    assert!(results.iter().all(|result| *result == results[0]));
});
