//! Image error, timing statistics, benchmark reports and driver checks.
//!
//! ```
//! use pellucid::measure::{Benchmark, Plan, Trial, Workload};
//! use pellucid::{Method, Renderer, Settings};
//! use std::ops::ControlFlow;
//!
//! let mut renderer = Renderer::new()?;
//! let (scene, methods) = (Workload::Panes.scene(1, 0.25), [Method::Auto, Method::Weighted]);
//! let trial = Trial::methods("panes", &scene, &Settings::new(64, 36), &methods);
//! let mut benchmark = Benchmark::new(renderer.device(), false, Plan::new().with_frames(5));
//! let outcome = benchmark.measure(&mut renderer, &trial, |_| ControlFlow::Continue(()));
//! assert!(outcome.fastest_exact().is_some());
//! benchmark.outcomes.push(outcome);
//! println!("{}", benchmark.to_json());
//! # Ok::<(), pellucid::Error>(())
//! ```

mod bench;
mod check;
mod difference;
mod display;
mod flip;
mod format;
mod picture_file;
mod source;
mod summary;
mod workload;

pub use bench::{
    Baseline, Benchmark, Change, Entry, Failure, Measurement, Outcome, PassTotal, Plan, Trial, Verdict,
};
pub use check::{Check, CheckGroup, CheckReport, CheckResult, CheckStatus};
pub use difference::{Comparison, Difference, ErrorLimit, Metric};
pub use picture_file::read_picture;
pub use source::FrameSource;
pub use summary::Summary;
pub use workload::Workload;
