//! Limits other than those of a budget.

/// The error of a limit that a front end itself sets.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct LimitReached(pub cflreach::formats::advice::Advice);
