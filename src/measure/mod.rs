//! Image error, timing statistics, benchmark reports and driver checks.

mod workload;

pub use workload::Workload;
