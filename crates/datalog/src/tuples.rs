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

    /// Orders the tuples by their first columns, as far as those fit into 64 bits beside a position.
    pub(crate) fn sort_by_first_columns(&mut self) {
        let Some(&highest) = self.values.iter().max() else { return };
        let (id_bits, position_bits) = ((highest | 1).ilog2() + 1, self.count.ilog2() + 1);
        let columns = ((u64::BITS - position_bits) / id_bits) as usize;
        let prefix = |tuple: &[u32]| {
            tuple.iter().take(columns).fold(0, |sum, &id| sum << id_bits | u64::from(id))
        };
        if self.iter().is_sorted_by_key(prefix) {
            return;
        }
        let entry = |(tuple, position): (_, u64)| prefix(tuple) << position_bits | position;
        let mut order = Vec::from_iter(self.iter().zip(0..).map(entry));
        order.sort_unstable();
        let mut sorted = Vec::with_capacity(self.values.len());
        for entry in order {
            let position = (entry % (1 << position_bits)) as usize;
            self.values[position * self.arity..][..self.arity]
                .iter()
                .for_each(|&id| sorted.push(id));
        }
        self.values = sorted;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        (0..self.count).map(|at| &self.values[at * self.arity..][..self.arity])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With wide ids, only some of the columns fit.
    #[test]
    fn sorting_keeps_the_tuples_and_orders_their_first_column() {
        cflreach_testing::check_seeds(60, |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut tuples, bound) = (Tuples::new(random.usize(..6)), 1 << random.u32(..32));
            for _ in 0..random.usize(..40) {
                tuples.push(&Vec::from_iter((0..tuples.arity).map(|_| random.u32(..bound))));
            }
            let mut sorted = tuples.clone();
            sorted.sort_by_first_columns();
            assert!(sorted.iter().is_sorted_by_key(<[_]>::first));
            let [mut before, mut after] = [&tuples, &sorted].map(|it| Vec::from_iter(it.iter()));
            before.sort_unstable();
            after.sort_unstable();
            assert_eq!(before, after);
        });
    }
}
