//! Tests each back end's vectors against the one-lane vector. The other unit tests also use the
//! helpers here.

use std::io::{Write, stderr};
use std::sync::{Mutex, PoisonError};
use std::vec::Vec;
use std::{env, println};

use fastrand::Rng;

use super::{Backend, Cpu, Kernel, Mask, Vector, dispatch, first_lanes};
use crate::kernel::sort::network::{merge_four, merge_two, sort_lanes};
use crate::member::Member;

/// Runs `test` on every back end that the CPU has, or on the one that `EXPECT_BACKEND` names.
pub(in crate::kernel) fn each_backend(mut test: impl FnMut(&mut Rng)) {
    // The choice of back end is global to the process, so these tests must run one at a time.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let mut backends = Vec::from_iter(Backend::supported());
    if let Ok(name) = env::var("EXPECT_BACKEND") {
        backends.retain(|backend| backend.name().to_bytes() == name.as_bytes());
        assert!(!backends.is_empty(), "this CPU cannot run {name}");
    }
    for backend in backends {
        println!("back end: {backend}");
        assert!(backend.activate());
        test(&mut Rng::with_seed(7));
        assert_eq!(Backend::active(), backend, "another back end ran");
    }
}

/// Does the same as [`each_backend`], but if the CPU has `VP2INTERSECT`, runs the AVX-512 back end
/// both without and with that instruction.
pub(in crate::kernel) fn each_form(mut test: impl FnMut(&mut Rng)) {
    each_backend(|rng| match Backend::active() {
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512 => {
            super::vp2intersect::choose(Some(c"0"));
            assert!(!runs_vp2intersect());
            test(rng);
            super::vp2intersect::choose(Some(c"1"));
            assert_eq!(runs_vp2intersect(), std::is_x86_feature_detected!("avx512vp2intersect"));
            if runs_vp2intersect() {
                println!("with VP2INTERSECT");
                test(rng);
            }
        }
        _ => test(rng),
    });
}

/// Reports the code that cannot be tested on this CPU. It writes straight to stderr, because the
/// harness cannot skip a test at run time, and hides what `eprintln!` writes.
#[test]
fn code_that_this_cpu_cannot_run_is_reported() {
    let skipped = super::backend::ALL.iter().filter(|backend| !backend.runs_here());
    for backend in skipped {
        assert!(!backend.activate());
        writeln!(stderr(), "SKIPPED the {backend} back end: it cannot run here.").unwrap();
    }
    #[cfg(target_arch = "x86_64")]
    if !std::is_x86_feature_detected!("avx512vp2intersect") {
        writeln!(stderr(), "SKIPPED the code for VP2INTERSECT: it cannot run here.").unwrap();
    }
}

/// Returns whether the AVX-512 back end is using `VP2INTERSECT`. The probe searches a descending
/// vector: the instruction finds lanes in any order, but the binary search does not.
#[cfg(target_arch = "x86_64")]
fn runs_vp2intersect() -> bool {
    struct Probe;
    impl Kernel for Probe {
        type Output = bool;
        fn run<C: Cpu>(self) -> bool {
            let falling: C::Vector<4> = load(&Vec::from_iter((0..16).rev().map(Member::wrap)));
            falling.count_found_in(falling) == 16
        }
    }
    dispatch(Probe)
}

/// On a CPU without AVX-512, the flag must stay clear whatever the setting says.
#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn vp2intersect_follows_the_maker_and_the_setting() {
    let wanted = match env::var("INTSET_VP2INTERSECT").as_deref() {
        Ok("0") => false,
        Ok("1") => true,
        _ => std::fs::read_to_string("/proc/cpuinfo").unwrap().contains("AuthenticAMD"),
    };
    let expected = wanted && std::is_x86_feature_detected!("avx512vp2intersect");
    each_backend(|_| match Backend::active() {
        Backend::Avx512 => assert_eq!(runs_vp2intersect(), expected),
        _ => assert!(Backend::Avx512.runs_here() || !super::vp2intersect::is_in_use()),
    });
}

/// Returns random members that are often equal, and that may differ in any byte, including the
/// sign.
fn members<const W: usize>(rng: &mut Rng, len: usize) -> Vec<Member<W>> {
    let one = |rng: &mut Rng| match rng.u8(..8) {
        0 => Member::<W>::MIN + rng.i64(0..2),
        1 => Member::<W>::MAX - rng.i64(0..2),
        2 => rng.i64(..),
        3 => rng.i64(-2..2) << (8 * rng.usize(..W)),
        _ => rng.i64(-20..20),
    };
    (0..len).map(|_| Member::wrap(one(rng))).collect()
}

fn sorted<const W: usize>(members: &[Member<W>]) -> Vec<Member<W>> {
    let mut members = members.to_vec();
    members.sort();
    members
}

fn load<const W: usize, V: Vector<W>>(members: &[Member<W>]) -> V {
    // SAFETY: the slice fills a vector.
    unsafe { V::load(members[..V::LANES].as_ptr()) }
}

/// Calls `store` on a buffer, and returns the first `room` members. Asserts that `store` wrote
/// nothing after them.
fn stored<const W: usize>(room: usize, store: impl FnOnce(*mut Member<W>)) -> Vec<Member<W>> {
    let mut members = [Member::wrap(0x5a5a); 128];
    store(members.as_mut_ptr());
    assert!(members[room..].iter().all(|member| member.get() == 0x5a5a));
    members[..room].to_vec()
}

fn lanes<const W: usize, V: Vector<W>>(vectors: &[V]) -> Vec<Member<W>> {
    // SAFETY: there is room for a vector.
    let of = |v: &V| stored(V::LANES, |to| unsafe { v.store_selected(first_lanes(V::LANES), to) });
    vectors.iter().flat_map(of).collect()
}

/// This is inlined as a kernel is, so that it uses the same instructions as the library. Otherwise
/// `load_expanded` would use the form of `VPEXPANDW` that reads memory, which Bochs 2.7 gets wrong.
#[inline(always)]
fn check_lane_by_lane<const W: usize, V: Vector<W>>(rng: &mut Rng) {
    let (n, mask) = (V::LANES, rng.u32(..) & first_lanes(V::LANES));
    let (a, b) = (members::<W>(rng, n), members::<W>(rng, n));
    let (va, vb) = (load::<W, V>(&a), load::<W, V>(&b));
    let each = |lane: &dyn Fn(usize) -> Member<W>| Vec::from_iter((0..n).map(lane));
    let bits = |lane: &dyn Fn(usize) -> Mask| (0..n).map(|i| lane(i) << i).sum::<Mask>();

    assert_eq!(lanes(&[va]), a);
    assert_eq!(lanes(&[V::splat(a[0])]), each(&|_| a[0]));
    assert_eq!(va.equal(vb), bits(&|i| a[i].equal(b[i])));
    assert_eq!(va.less(vb), bits(&|i| a[i].less(b[i])));
    assert_eq!(va.count_less(vb), (0..n).map(|i| a[i].count_less(b[i])).sum());
    assert_eq!(V::count(mask), mask.count_ones() as usize);
    assert_eq!(lanes(&[va.min_max(vb).0]), each(&|i| a[i].min_max(b[i]).0));
    assert_eq!(lanes(&[va.min_max(vb).1]), each(&|i| a[i].min_max(b[i]).1));
    assert_eq!(lanes(&[va.blend(vb, V::fixed(mask))]), each(&|i| a[i].blend(b[i], mask >> i)));
    assert_eq!(lanes(&[va.shift_in(vb)]), each(&|i| if i == 0 { b[n - 1] } else { a[i - 1] }));
    let distance = rng.usize(..n);
    assert_eq!(lanes(&[va.exchange(distance)]), each(&|i| a[i ^ distance]));

    let within =
        |i: usize, others: &[Member<W>]| others.iter().fold(0, |any, &x| any | a[i].found_in(x));
    assert_eq!(va.found_in(load(&sorted(&b))), bits(&|i| within(i, &b)));
    assert_eq!(va.count_found_in(load(&sorted(&b))), (0..n).map(|i| within(i, &b) as usize).sum());
    let (two, c) = (sorted(&members::<W>(rng, 2 * n)), members::<W>(rng, n));
    assert_eq!(va.found_in_two([load(&two), load(&two[n..])]), bits(&|i| within(i, &two)));
    let four = sorted(&members::<W>(rng, 4 * n));
    let vectors = [0, 1, 2, 3].map(|i| load(&four[i * n..]));
    assert_eq!(va.found_in_four(vectors), bits(&|i| within(i, &four)));
    let mut above = each(&|i| a[i].min_max(Member::wrap(Member::<W>::MAX - 1)).0);
    let below = load::<W, V>(&above);
    above.iter_mut().for_each(|member| *member = Member::wrap(member.get() + 1));
    assert!(V::all_less(&[[below, load(&above)]; 2]));
    above[distance] = Member::wrap(above[distance].get() - 1);
    assert!(!V::all_less(&[
        [below, V::splat(Member::wrap(Member::<W>::MAX))],
        [below, load(&above)]
    ]));
    assert_eq!(
        lanes(&[va.if_less(vb, load(&c))]),
        each(&|i| if a[i] < b[i] { a[i] } else { c[i] })
    );
    let few = members::<W>(rng, 8);
    let ends = [few.first_chunk::<4>().unwrap(), few.last_chunk().unwrap()];
    assert_eq!(va.found_among(ends), bits(&|i| within(i, &few)));

    let selected = Vec::from_iter((0..n).filter(|i| mask >> i & 1 == 1).map(|i| a[i]));
    // SAFETY: there is room for a vector.
    assert!(stored(n, |to| unsafe { va.store_selected(mask, to) }).starts_with(&selected));
    // SAFETY: `a` fills a vector.
    let expanded = lanes(&[unsafe { V::load_expanded(a.as_ptr(), mask) }]);
    assert!(
        (0..n).filter(|i| mask >> i & 1 == 1).zip(&a).all(|(i, &member)| expanded[i] == member)
    );
    // SAFETY: there is room for a vector.
    assert_eq!(stored(n, |to| unsafe { va.store(to) }), a);
    let (word, first) =
        (rng.u64(..) & rng.u64(..) >> rng.u32(..64) | rng.u64(..) >> rng.u32(..64), a[0].get());
    let positions =
        (0..64).filter(|i| word >> i & 1 == 1).map(|i| Member::wrap(first.wrapping_add(i)));
    // SAFETY: there is room for 64 members.
    let written = stored(64, |to| unsafe { V::store_positions(word, a[0], to) });
    assert!(written.starts_with(&Vec::from_iter(positions)));
}

fn check_slices<const W: usize, V: Vector<W>>(rng: &mut Rng) {
    let (n, key) = (V::LANES, members::<W>(rng, 1)[0]);
    let block = members::<W>(rng, 4 * n);
    assert_eq!(V::block_holds(&block, key), Member::block_holds(&block, key));
    assert_eq!(V::block_rank(&block, key), Member::block_rank(&block, key));
    let indexed = members::<W>(rng, if W == 2 { 32 } else { 16 });
    assert_eq!(V::index_rank(&indexed, key), Member::block_rank(&indexed, key));
    assert_eq!(
        load::<W, V>(&block).either_holds(load(&block[n..]), key),
        block[..2 * n].contains(&key)
    );

    let mut rising = Vec::from_iter((0..3 * n as i64 + 1).map(|i| Member::<W>::wrap(i - 9)));
    rising[rng.usize(..=3 * n)] = key;
    let falls =
        (0..3 * n).fold(0, |falls, i| falls | (rising[i].less(rising[i + 1]) ^ 1) << (i % n));
    assert_eq!(V::rising(first_lanes(n), rising[0], &rising[1..]), first_lanes(n) & !falls);

    let short = &block[..rng.usize(..=n)];
    assert_eq!(V::short_holds(short, key), Member::short_holds(short, key));
    if short.len() < n {
        assert_eq!(V::short_rank(short, key), Member::short_rank(short, key));
    }
    let padded = Vec::from_iter((0..n).map(|i| *short.get(i).unwrap_or(&key)));
    assert_eq!(lanes(&[V::load_padded(short, key)]), padded);
    let longer = &block[..rng.usize(..=3 * n)];
    let padded = Vec::from_iter((0..2 * n).map(|i| *longer.get(i).unwrap_or(&key)));
    assert_eq!(lanes(&V::load_two_padded(longer, key)), padded);
    assert_eq!(lanes(&[V::load_padded(&block, key)]), block[..n]);
}

fn check_networks<const W: usize, V: Vector<W>>(rng: &mut Rng) {
    let (n, all) = (V::LANES, members::<W>(rng, 4 * V::LANES));
    let vectors = [0, 1, 2, 3].map(|i| sort_lanes(load::<W, V>(&all[i * n..])));
    assert_eq!(lanes(&vectors[..1]), sorted(&all[..n]));
    assert_eq!(lanes(&merge_two(vectors[0], vectors[1])), sorted(&all[..2 * n]));
    assert_eq!(lanes(&merge_four(vectors)), sorted(&all));
}

struct Suite<'a, const W: usize>(&'a mut Rng);

impl<const W: usize> Kernel for Suite<'_, W> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self) {
        let rng = self.0;
        for _ in 0..200 {
            check_lane_by_lane::<W, C::Vector<W>>(rng);
            check_lane_by_lane::<W, C::ShortVector<W>>(rng);
            check_slices::<W, C::Vector<W>>(rng);
            check_slices::<W, C::ShortVector<W>>(rng);
            check_networks::<W, C::Vector<W>>(rng);
            check_networks::<W, C::ShortVector<W>>(rng);
            let word = rng.u64(..);
            assert_eq!(C::marked(&core::array::from_fn(|i| (word >> i & 1) as u8)), word);
        }
    }
}

#[test]
fn vectors_act_as_their_lanes_do() {
    each_form(|rng| {
        dispatch(Suite::<2>(rng));
        dispatch(Suite::<4>(rng));
        dispatch(Suite::<8>(rng));
    });
}
