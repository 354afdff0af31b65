//! Telling paths apart without walking them, as Karp and Rabin (1987) tell strings apart.

/// A path is a polynomial whose coefficients number its edges. It is evaluated modulo this prime.
const PRIME: u64 = (1 << 61) - 1;
/// Two arbitrary points. Two paths of n edges agree at both for at most (n / 2⁶¹)² of all such choices.
const POINTS: [u64; 2] = [0x0d1b_54a3_2d19_2ed1, 0x1aef_1757_2b4f_9c63];

#[derive(Clone, Copy)]
pub(super) struct Fingerprint {
    pub(super) values: [u64; 2],
    /// The points to the power of the path's length.
    powers: [u64; 2],
}

impl Fingerprint {
    pub(super) fn of_edge(number: u32) -> Self {
        Self { values: [u64::from(number) + 1; 2], powers: POINTS }
    }

    /// That of this path followed by `next`.
    pub(super) fn then(self, next: Self) -> Self {
        let shifted = |own: u64, at: usize, added: u64| {
            let whole = u128::from(own) * u128::from(next.powers[at]) + u128::from(added);
            (whole % u128::from(PRIME)) as u64
        };
        Self {
            values: [0, 1].map(|at| shifted(self.values[at], at, next.values[at])),
            powers: [0, 1].map(|at| shifted(self.powers[at], at, 0)),
        }
    }
}
