//! Why a solver stopped.

use cflreach_fastset::Exhausted;

/// Why a solver stopped. `E` is the error of the analysis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error<E> {
    /// A method of the program or the analysis, or a flow, failed with this.
    #[error(transparent)]
    Callback(E),
    /// The budget ran out.
    #[error("the solver stopped")]
    Exhausted(#[from] Exhausted),
    /// The edge functions of an IDE problem had no star, or kept changing round a recursion.
    #[error("the edge functions do not settle")]
    Unsettled,
}
