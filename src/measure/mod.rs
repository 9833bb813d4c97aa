//! Image error, timing statistics, benchmark reports and driver checks.
