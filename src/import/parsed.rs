//! How parsers report a problem.

/// A parser's result. The caller adds the file's name to the problem.
pub(super) type Parsed<T> = Result<T, String>;

/// Returns this message as the error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
