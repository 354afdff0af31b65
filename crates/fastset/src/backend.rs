//! Which vector instructions the kernels may use.

use std::fmt;
use std::sync::OnceLock;

/// A family of vector instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Plain Rust, for every target.
    Portable,
    /// x86-64 with AVX2, BMI1, BMI2 and POPCNT.
    Avx2,
    /// All of `Avx2`, and AVX-512 F, BW, DQ, VL and VPOPCNTDQ.
    Avx512,
}

/// An [`InstructionSet`] that this processor has: holding a value is the proof.
///
/// ```
/// use cflreach_fastset::Backend;
///
/// assert!(Backend::available().any(|backend| backend == Backend::best()));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Backend(InstructionSet);

impl Backend {
    /// The back end that runs everywhere.
    pub const PORTABLE: Self = Self(InstructionSet::Portable);

    /// The back end for `set`, if this processor has it.
    pub fn new(set: InstructionSet) -> Option<Self> {
        is_supported(set).then_some(Self(set))
    }

    /// Every back end that this processor has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        use InstructionSet::{Avx2, Avx512, Portable};
        [Portable, Avx2, Avx512].into_iter().filter_map(Self::new)
    }

    /// The widest available back end, or the one that the environment variable
    /// `CFLREACH_BACKEND` names (`portable`, `avx2`, `avx512`) if that is available.
    /// The choice is made once per process.
    #[inline]
    pub fn best() -> Self {
        static BEST: OnceLock<Backend> = OnceLock::new();
        *BEST.get_or_init(|| {
            let wanted = std::env::var("CFLREACH_BACKEND").unwrap_or_default();
            Self::available()
                .find(|backend| backend.to_string() == wanted)
                .or_else(|| Self::available().last())
                .unwrap_or(Self::PORTABLE)
        })
    }

    /// The instructions that this back end may use.
    #[inline]
    pub fn instruction_set(self) -> InstructionSet {
        self.0
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::best()
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            InstructionSet::Portable => "portable",
            InstructionSet::Avx2 => "avx2",
            InstructionSet::Avx512 => "avx512",
        })
    }
}

#[cfg(target_arch = "x86_64")]
fn is_supported(set: InstructionSet) -> bool {
    use std::is_x86_feature_detected as has;
    match set {
        InstructionSet::Portable => true,
        InstructionSet::Avx2 => has!("avx2") && has!("bmi1") && has!("bmi2") && has!("popcnt"),
        InstructionSet::Avx512 => {
            is_supported(InstructionSet::Avx2)
                && has!("avx512f")
                && has!("avx512bw")
                && has!("avx512dq")
                && has!("avx512vl")
                && has!("avx512vpopcntdq")
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn is_supported(set: InstructionSet) -> bool {
    set == InstructionSet::Portable
}
