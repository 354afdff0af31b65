//! A plain list of tuples.

/// It may have a tuple twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuples {
    pub(crate) arity: usize,
    /// The values of one tuple after the other.
    pub(crate) values: Vec<u32>,
    pub(crate) count: usize,
}

impl Tuples {
    pub(crate) fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    pub(crate) fn push(&mut self, tuple: &[u32]) {
        self.values.extend_from_slice(tuple);
        self.count += 1;
    }

    /// Orders the tuples by their first two columns.
    pub(crate) fn sort_by_first_columns(&mut self) {
        let columns = self.arity.min(2);
        if self.iter().is_sorted_by_key(|tuple| &tuple[..columns]) {
            return;
        }
        let mut sorted = vec![0; self.values.len()];
        for column in (0..columns).rev() {
            let bits = self.iter().fold(1, |all, tuple| all | tuple[column]).ilog2() + 1;
            // Counting takes a pass over the possible digits, so there may be about one for each tuple.
            let width = bits.div_ceil(bits.div_ceil(self.count.ilog2() + 2));
            for shift in (0..bits).step_by(width as usize) {
                let digit =
                    |tuple: &[u32]| (u64::from(tuple[column] >> shift) % (1 << width)) as usize;
                let mut starts = vec![0; (1 << width) + 1];
                self.iter().for_each(|tuple| starts[digit(tuple) + 1] += self.arity);
                (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
                for tuple in self.iter() {
                    let start = &mut starts[digit(tuple)];
                    (*start..).zip(tuple).for_each(|(at, &id)| sorted[at] = id);
                    *start += self.arity;
                }
                std::mem::swap(&mut self.values, &mut sorted);
            }
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        (0..self.count).map(|at| &self.values[at * self.arity..][..self.arity])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wide ids take several passes.
    #[test]
    fn sorting_keeps_the_tuples_and_orders_their_first_columns() {
        cflreach_testing::check_seeds(60, |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut tuples, bound) = (Tuples::new(random.usize(..6)), 1 << random.u32(..32));
            for _ in 0..random.usize(..40) {
                tuples.push(&Vec::from_iter((0..tuples.arity).map(|_| random.u32(..bound))));
            }
            let mut sorted = tuples.clone();
            sorted.sort_by_first_columns();
            assert!(sorted.iter().is_sorted_by_key(|tuple| (tuple.first(), tuple.get(1))));
            let [mut before, mut after] = [&tuples, &sorted].map(|it| Vec::from_iter(it.iter()));
            before.sort_unstable();
            after.sort_unstable();
            assert_eq!(before, after);
        });
    }
}
