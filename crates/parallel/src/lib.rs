//! Sharing out work among the threads of the current rayon pool. Results come in the order of the items, on any number
//! of threads.
//!
//! Each use of one of rayon's iterators compiles the whole of its scheduler again, and that would be a fifth of the time
//! that pfgraph's crates take to build. These functions pass through one copy of it.
//!
//! ```
//! assert_eq!(pfgraph_parallel::map(["a", "bc"], str::len), [1, 2]);
//! assert_eq!(pfgraph_parallel::positions(7, &|at| at % 3 == 0), [0, 3, 6]);
//! ```

use std::{
    ops::Range,
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
};

use rayon::prelude::*;

/// The work is cut into so many pieces for each thread, so that they end together. It is cut into fewer if each piece
/// needs work space.
const PIECES: usize = 32;
const PIECES_WITH_SPACE: usize = 4;

/// Gives the number of threads.
pub fn threads() -> usize {
    rayon::current_num_threads()
}

/// Calls `work` on ranges that make up `0..count`, of which each thread has about so many `pieces`.
fn in_ranges(count: usize, pieces: usize, work: &(dyn Fn(Range<usize>) + Sync)) {
    let length = count.div_ceil(pieces * threads()).max(1);
    let piece = |at: usize| work(at * length..count.min((at + 1) * length));
    (0..count.div_ceil(length)).into_par_iter().with_max_len(1).for_each(piece);
}

/// A slot passes one value to a thread, or back from it.
struct Slot<T>(Mutex<Option<T>>);

impl<T> Slot<T> {
    fn value(&self) -> MutexGuard<'_, Option<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self) -> T {
        self.value().take().expect("each slot is filled, and then emptied once")
    }
}

fn map_in_pieces<I: Send, S, T: Send>(
    items: impl IntoIterator<Item = I>,
    pieces: usize,
    space: &(dyn Fn() -> S + Sync),
    work: &(dyn Fn(&mut S, I) -> T + Sync),
) -> Vec<T> {
    let mut slots = Vec::new();
    for item in items {
        slots.push((Slot(Mutex::new(Some(item))), Slot(Mutex::new(None))));
    }
    in_ranges(slots.len(), pieces, &|range| {
        let mut space = space();
        for (item, result) in &slots[range] {
            *result.value() = Some(work(&mut space, item.take()));
        }
    });
    let mut results = Vec::with_capacity(slots.len());
    for (_, result) in &slots {
        results.push(result.take());
    }
    results
}

/// Gives the result of the `work` on each item. An item should be worth a microsecond or more.
pub fn map<I: Send, T: Send>(items: impl IntoIterator<Item = I>, work: impl Fn(I) -> T + Sync) -> Vec<T> {
    map_in_pieces(items, PIECES, &|| (), &|(), item| work(item))
}

/// Works as [`map`] does, with work `space` that many items share. No result may depend on what is left in it.
pub fn map_with<I: Send, S, T: Send>(
    items: impl IntoIterator<Item = I>,
    space: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, I) -> T + Sync,
) -> Vec<T> {
    map_in_pieces(items, PIECES_WITH_SPACE, &space, &work)
}

/// Does the `work` on each item.
pub fn for_each<I: Send>(items: impl IntoIterator<Item = I>, work: impl Fn(I) + Sync) {
    map(items, work);
}

/// Gives a `cell`'s value, after filling it by some parallel `work` if it is empty. The work is done outside the cell, where a
/// thread that waited for it could take up a task that needs the cell. So two threads may both do it.
pub fn once<T>(cell: &OnceLock<T>, work: impl FnOnce() -> T) -> &T {
    if cell.get().is_none() {
        let _ = cell.set(work());
    }
    cell.wait()
}

/// Gives the positions below `count` that pass the `test`, which may be very quick.
pub fn positions(count: usize, test: &(dyn Fn(usize) -> bool + Sync)) -> Vec<usize> {
    let length = count.div_ceil(PIECES * threads()).max(1);
    let passing = |first: usize| Vec::from_iter((first..count.min(first + length)).filter(|&at| test(at)));
    map((0..count).step_by(length), passing).concat()
}

#[test]
fn results_keep_their_order_for_any_count_on_any_number_of_threads() {
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            for count in [0, 1, 95, 96, 97, 1000] {
                let mut all = Vec::from_iter(0..count);
                assert_eq!(map(0..count, |at| at), all);
                assert_eq!(map_with(0..count, || 0, |_, at| at), all);
                assert_eq!(positions(count, &|at| at % 2 == 0), Vec::from_iter((0..count).step_by(2)));
                for_each(&mut all, |at| *at += 1);
                assert_eq!(all, Vec::from_iter(1..=count));
            }
        });
    }
}
