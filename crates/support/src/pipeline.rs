//! Two stages of one job, side by side where there is a thread for each.

/// Hands an item to the second stage. It fails soon after that stage has.
pub type Sender<'a, T, E> = &'a mut dyn FnMut(T) -> Result<(), E>;

/// Whether the stages would run side by side.
pub fn has_two_threads() -> bool {
    #[cfg(feature = "rayon")]
    return rayon::current_num_threads() > 1;
    #[cfg(not(feature = "rayon"))]
    false
}

/// Runs `produce`, and `consume` on each item that it sends, in their order. The first stage goes on only while
/// no more than `most_waiting` items wait, which bounds their memory.
pub fn pipeline<T: Send, R, E: Copy + Send>(
    most_waiting: usize,
    mut consume: impl FnMut(T) -> Result<(), E> + Send,
    produce: impl FnOnce(Sender<'_, T, E>) -> Result<R, E>,
) -> Result<R, E> {
    #[cfg(feature = "rayon")]
    if has_two_threads() {
        return threaded::pipeline(most_waiting, consume, produce);
    }
    let _ = most_waiting;
    produce(&mut consume)
}

#[cfg(feature = "rayon")]
mod threaded {
    use std::collections::VecDeque;
    use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
    use std::time::Duration;

    use super::Sender;

    /// About what the consumer takes for one item.
    const PAUSE: Duration = Duration::from_micros(200);

    struct Queue<T, E> {
        items: VecDeque<T>,
        /// Whether a task will take the items. No thread waits for one that has not begun, so a
        /// busy pool cannot deadlock.
        is_tended: bool,
        outcome: Result<(), E>,
    }

    pub(super) fn pipeline<T: Send, R, E: Copy + Send, C: FnMut(T) -> Result<(), E> + Send>(
        most_waiting: usize,
        consume: C,
        produce: impl FnOnce(Sender<'_, T, E>) -> Result<R, E>,
    ) -> Result<R, E> {
        let queue = Mutex::new(Queue { items: VecDeque::new(), is_tended: false, outcome: Ok(()) });
        let consume = Mutex::new(consume);
        // Items leave the queue under the consumer's lock, so they keep their order whoever takes them.
        let consume_next = |mut consume: MutexGuard<'_, C>| {
            let item = {
                let mut queue = lock(&queue);
                let is_sound = queue.outcome.is_ok();
                queue.items.pop_front().filter(|_| is_sound)?
            };
            Some(consume(item).inspect_err(|&error| lock(&queue).outcome = Err(error)))
        };
        let tend = || {
            loop {
                while consume_next(lock(&consume)).is_some() {}
                let mut queue = lock(&queue);
                if queue.items.is_empty() || queue.outcome.is_err() {
                    queue.is_tended = false;
                    return;
                }
            }
        };
        let produced = rayon::in_place_scope(|scope| {
            let shared = &queue;
            produce(&mut |item| {
                let mut queue = lock(shared);
                queue.outcome?;
                queue.items.push_back(item);
                if !std::mem::replace(&mut queue.is_tended, true) {
                    scope.spawn(|_| tend());
                }
                while queue.items.len() > most_waiting && queue.outcome.is_ok() {
                    drop(queue);
                    // The lock is not fair, so to wait for it would be to wait until the queue is empty.
                    match consume.try_lock() {
                        Ok(consume) => _ = consume_next(consume),
                        Err(TryLockError::Poisoned(consume)) => {
                            _ = consume_next(consume.into_inner())
                        }
                        Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
                    }
                    queue = lock(shared);
                }
                queue.outcome
            })
        });
        lock(&queue).outcome.and(produced)
    }

    /// A panic reaches the caller through the scope, so the poison need not.
    fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::pipeline;

    #[test]
    fn items_arrive_in_order_until_one_fails() {
        for (failing, outcome) in [(u32::MAX, Ok(())), (0, Err(0)), (9_999, Err(9_999))] {
            let mut seen = Vec::new();
            let consume = |item| {
                seen.push(item);
                if item == failing { Err(item) } else { Ok(()) }
            };
            assert_eq!(pipeline(8, consume, |send| (0..10_000).try_for_each(send)), outcome);
            assert!(seen.into_iter().eq(0..=failing.min(9_999)));
        }
    }
}
