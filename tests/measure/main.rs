//! `bench`, `compare` and `check`, and the library behind them.

#[path = "../common/mod.rs"]
mod common;

mod baseline;
mod bench;
mod checks;
mod compare;
mod custom;
mod fake;
mod program;
mod viewers;
