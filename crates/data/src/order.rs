//! Keeping and sorting items. Sorting goes through one copy of the algorithm. Each call of a slice's own `sort` compiles another, and this crate has dozens.

use std::cmp::Ordering;

/// Gives the positions below `count` in this order. Those that are equal keep theirs.
#[inline(never)]
pub(crate) fn positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Sorts the items. Those that are equal keep their order.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let sources = positions(items.len(), &|a, b| compare(&items[a], &items[b]));
    exchange(sources, &mut |a, b| items.swap(a, b));
}

pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

pub(crate) fn sort<T: Ord>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

/// Leaves the items that are to be kept, in their order.
pub(crate) fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}

/// Brings the item of each of the `sources` to that one's place, a cycle at a time.
#[inline(never)]
fn exchange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut at = start;
        while sources[at] != start {
            swap(at, sources[at]);
            at = std::mem::replace(&mut sources[at], at);
        }
        sources[at] = at;
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn it_sorts_as_a_slice_does(mut pairs: Vec<(u8, u8)>) {
        let mut expected = pairs.clone();
        expected.sort_by_key(|pair| pair.0 / 16);
        sort_by_key(&mut pairs, |pair| pair.0 / 16);
        assert_eq!(pairs, expected);
    }
}
