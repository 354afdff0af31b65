#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

#[cfg(feature = "bmm")]
pub use cflreach_bmm as bmm;
#[cfg(feature = "cfl")]
pub use cflreach_cfl as cfl;
#[cfg(feature = "circuit")]
pub use cflreach_circuit as circuit;
#[cfg(feature = "dataflow")]
pub use cflreach_dataflow as dataflow;
#[cfg(feature = "datalog")]
pub use cflreach_datalog as datalog;
pub use cflreach_fastset as fastset;
pub use cflreach_fastset::{Budget, Exhausted, Limit, Progress};
#[cfg(feature = "formats")]
pub use cflreach_formats as formats;
#[cfg(feature = "paths")]
pub use cflreach_paths as paths;
#[cfg(feature = "semiring")]
pub use cflreach_semiring as semiring;
#[cfg(feature = "summarize")]
pub use cflreach_summarize as summarize;
#[cfg(feature = "tc")]
pub use cflreach_tc as tc;
