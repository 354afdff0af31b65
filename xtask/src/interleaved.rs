//! The graphs with two kinds of bracket, and the published bounds on their pairs.

use std::str::FromStr;

use anyhow::{Context, Error, Result, ensure};
use xtask::corpus::{self, BRACKETS, Published};

use crate::checker::Checker;

/// What `intersect --count` prints.
struct Counts {
    yes: u64,
    left: u64,
}

impl FromStr for Counts {
    type Err = Error;

    fn from_str(printed: &str) -> Result<Self> {
        let (yes, left) = printed.trim().split_once('\t').context("expected two numbers")?;
        Ok(Self { yes: yes.parse()?, left: left.parse()? })
    }
}

/// Quick effort must be as tight as the cheapest published method, and contradict no published bound.
pub(crate) fn check(checker: &mut Checker) -> Result<()> {
    for Published { graph, lower, parity, best, .. } in corpus::interleaved()? {
        checker.expect("intersect", &[&corpus::file(&graph)], BRACKETS, |printed| {
            let Counts { yes, left } = printed.parse()?;
            ensure!(
                lower <= yes && yes <= left,
                "{yes} of {left} are certain, and {lower} should be"
            );
            ensure!(
                best.is_none_or(|best| yes <= best),
                "{yes} are certain, but only {best:?} possible"
            );
            ensure!(parity.is_none_or(|parity| left <= parity), "{left} are left, not {parity:?}");
            Ok(())
        });
    }
    Ok(())
}
