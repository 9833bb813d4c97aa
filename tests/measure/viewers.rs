//! The benchmark without the programs that view its output. `tests/outputs` has it with them.
#![cfg(target_os = "linux")]

use crate::common::assert_status;
use crate::program::bench;
use std::path::Path;

#[test]
fn capture_without_renderdoc_says_so_and_measures() {
    let output = bench(Path::new("."), "panes --method unsorted --capture");
    assert!(assert_status(&output, 0).contains("not running under RenderDoc"));
}
