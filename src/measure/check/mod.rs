//! Small scenes that test a driver, against the CPU reference and against answers from the formulas.

mod blend;
mod case;
mod fog;
mod judge;
mod report;
mod scenes;
mod stencil;
mod transparency;

pub use case::{Check, CheckGroup};
pub use report::{CheckReport, CheckResult, CheckStatus};

impl Check {
    /// Every check, group by group.
    pub fn all() -> Vec<Self> {
        [blend::checks(), stencil::checks(), fog::checks(), transparency::checks()].concat()
    }
}
