//! How parsers report a problem.

/// A parser's result. The caller adds the file's name to the problem.
pub(super) type Parsed<T> = Result<T, String>;
