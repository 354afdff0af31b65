//! Loops over slices of words, written once and compiled for each instruction set.
#![allow(unsafe_code)]

use crate::Backend;

/// Defines a method of `Backend` whose body is vectorised for the back end's instructions.
macro_rules! kernel {
    ($(#[$doc:meta])* $vis:vis fn $name:ident($($arg:ident: $ty:ty),*) -> $result:ty $body:block) => {
        $(#[$doc])*
        #[inline]
        $vis fn $name(self, $($arg: $ty),*) -> $result {
            #[inline(always)]
            fn portable($($arg: $ty),*) -> $result $body

            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
                fn avx2($($arg: $ty),*) -> $result {
                    portable($($arg),*)
                }
                #[target_feature(
                    enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq"
                )]
                fn avx512($($arg: $ty),*) -> $result {
                    portable($($arg),*)
                }
                match self.instruction_set() {
                    // SAFETY: a `Backend` exists only if the processor has its features.
                    crate::InstructionSet::Avx512 => return unsafe { avx512($($arg),*) },
                    // SAFETY: as above.
                    crate::InstructionSet::Avx2 => return unsafe { avx2($($arg),*) },
                    crate::InstructionSet::Portable => {}
                }
            }
            portable($($arg),*)
        }
    };
}

impl Backend {
    kernel! {
        /// ORs `source` into `target`, as far as the shorter one goes, and tells whether
        /// `target` changed.
        pub fn union(target: &mut [u64], source: &[u64]) -> bool {
            let mut gained = 0;
            for (word, &other) in target.iter_mut().zip(source) {
                gained |= other & !*word;
                *word |= other;
            }
            gained != 0
        }
    }

    kernel! {
        /// The number of set bits in `words`.
        pub fn count(words: &[u64]) -> u64 {
            words.iter().map(|word| u64::from(word.count_ones())).sum()
        }
    }

    kernel! {
        /// The number of words that are neither empty nor full.
        pub(crate) fn count_mixed(words: &[u64]) -> usize {
            words.iter().map(|word| usize::from(word.wrapping_add(1) > 1)).sum()
        }
    }

    kernel! {
        /// The first position at which `left` has a bit that `right` lacks, as far as the
        /// shorter one goes.
        pub fn first_difference(left: &[u64], right: &[u64]) -> Option<usize> {
            const BLOCK: usize = 16;
            let blocks = left.as_chunks::<BLOCK>().0.iter().zip(right.as_chunks::<BLOCK>().0);
            let mut skipped = 0;
            for (left, right) in blocks {
                if (0..BLOCK).fold(0, |extra, i| extra | left[i] & !right[i]) != 0 {
                    break;
                }
                skipped += BLOCK;
            }
            let mut rest = left[skipped..].iter().zip(&right[skipped..]);
            rest.position(|(left, right)| left & !right != 0).map(|at| skipped + at)
        }
    }

    kernel! {
        /// A hash of `words` for tables. It is the same on every back end.
        pub fn hash(words: &[u64]) -> u64 {
            const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
            let mut sum = 0u64;
            let mut salt = ODD;
            for &word in words {
                let mixed = (word ^ word >> 32).wrapping_add(salt).wrapping_mul(ODD);
                sum = sum.wrapping_add(mixed ^ mixed >> 29);
                salt = salt.wrapping_add(ODD);
            }
            sum
        }
    }
}
