//! The fallback for inputs on which the quicksort keeps choosing bad pivots. It takes n log n
//! steps, and no extra memory.
#![forbid(unsafe_code)]

use crate::member::Member;

#[cold]
#[inline(never)]
pub(super) fn heapsort<const W: usize>(members: &mut [Member<W>]) {
    for parent in (0..members.len() / 2).rev() {
        sift_down(members, parent);
    }
    for end in (1..members.len()).rev() {
        members.swap(0, end);
        sift_down(&mut members[..end], 0);
    }
}

/// Moves a member down until neither of its children is larger.
fn sift_down<const W: usize>(heap: &mut [Member<W>], mut parent: usize) {
    while 2 * parent + 1 < heap.len() {
        let mut child = 2 * parent + 1;
        child += usize::from(heap.get(child + 1) > heap.get(child));
        if heap[parent] >= heap[child] {
            return;
        }
        heap.swap(parent, child);
        parent = child;
    }
}
