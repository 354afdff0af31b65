//! Loops that use rayon's current pool if the `rayon` feature is on, and are plain loops if not.
//!
//! Each takes the `work` that it is about to do, in nanoseconds as a rough guess, and stays on the
//! calling thread if that would not repay waking another.

use std::sync::{Mutex, PoisonError};

#[cfg(feature = "rayon")]
use rayon::prelude::*;

#[cfg(feature = "rayon")]
use super::awake::with_others_awake;

/// Handing work to a thread that is awake takes about 2 µs, and moving its data some more.
const SHARE_FROM: u64 = 10_000;

/// How many threads the loops may use.
pub fn count() -> usize {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "rayon"))]
    1
}

#[cfg(feature = "rayon")]
fn repays(work: u64) -> bool {
    work >= SHARE_FROM && count() > 1
}

/// Runs `task` on a thread of the pool. From outside, each parallel loop would have to wake a
/// thread and go to sleep itself, so put this around a series of short ones.
pub fn inside_pool<T: Send>(task: impl FnOnce() -> T + Send) -> T {
    #[cfg(feature = "rayon")]
    if count() > 1 {
        return rayon::scope(|_| task());
    }
    task()
}

/// The results of both tasks.
pub fn join<A: Send, B: Send>(
    work: u64,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "rayon")]
    if repays(work) {
        return with_others_awake(|| rayon::join(first, second));
    }
    let _ = work;
    (first(), second())
}

/// Cuts `items` into one stretch for each thread, of about equal `work`, and calls `visit` with each
/// stretch and the position of its first item. If the same items come again and again, a thread then
/// mostly gets those that it has in its cache.
pub fn for_each_stretch<T: Send>(
    mut items: &mut [T],
    work: impl Fn(usize) -> u64,
    visit: impl Fn(usize, &mut [T]) + Sync,
) {
    let total: u64 = (0..items.len()).map(&work).sum();
    let (mut stretches, mut end, mut done) = (Vec::new(), 0, 0);
    let threads = (total / SHARE_FROM + 1).min(count() as u64);
    for number in 1..threads {
        let first = end;
        while done < total * number / threads {
            done += work(end);
            end += 1;
        }
        stretches.push((first, items.split_off_mut(..end - first).unwrap_or_default()));
    }
    stretches.push((end, items));
    map(total, stretches, |(first, stretch)| visit(first, stretch));
}

/// The result of `make` for each of `items`, in their order.
pub fn map<T: Send, R: Send>(work: u64, items: Vec<T>, make: impl Fn(T) -> R + Sync) -> Vec<R> {
    map_with(work, items, || (), |(), item| make(item))
}

/// `make` of each number below `len`, which takes `work_of_each`. The threads also share the page faults.
pub fn from_fn<R: Send>(work_of_each: u64, len: usize, make: impl Fn(usize) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "rayon")]
    if repays(work_of_each * len as u64) {
        return (0..len).into_par_iter().map(&make).collect();
    }
    let _ = work_of_each;
    (0..len).map(make).collect()
}

/// Like [`map`], for a few items of very different cost. Each thread takes the next when it is free, so put the
/// costliest first.
pub fn map_in_turn<T: Send, R: Send>(
    work: u64,
    items: Vec<T>,
    make: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let takers = vec![(); count().min(items.len())];
    let waiting = Mutex::new(items.into_iter().enumerate());
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    let take_all = |()| Vec::from_iter(std::iter::from_fn(next).map(|(at, item)| (at, make(item))));
    let mut made = Vec::from_iter(map(work, takers, take_all).into_iter().flatten());
    made.sort_unstable_by_key(|&(at, _)| at);
    made.into_iter().map(|(_, result)| result).collect()
}

/// Like [`map`], with scratch space that `lend` gives once for each run of items on one thread.
pub fn map_with<T: Send, S, R: Send>(
    work: u64,
    items: Vec<T>,
    lend: impl Fn() -> S + Sync,
    make: impl Fn(&mut S, T) -> R + Sync,
) -> Vec<R> {
    #[cfg(feature = "rayon")]
    if items.len() > 1 && repays(work) {
        return with_others_awake(|| items.into_par_iter().map_init(&lend, &make).collect());
    }
    let (_, mut scratch) = (work, lend());
    items.into_iter().map(|item| make(&mut scratch, item)).collect()
}

/// Writes to `zeros` that are fresh from the system, before they are read. A page that is read first faults a second time
/// when it is written, and that interrupts all other threads.
pub fn claim(zeros: &mut [u32]) {
    std::hint::black_box(zeros).fill(0);
}
