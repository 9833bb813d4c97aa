//! TOML values with their line numbers, and tables that report every key that is not read.

use super::spelling::{list, suggestion};
use crate::error::{Error, Result};
use crate::scene::{ColorSpace, Draw};
use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The file that is being read.
pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    /// What `"#rrggbb"` and images mean. An 8-bit target has no sRGB curve, in or out.
    pub color_space: Cell<ColorSpace>,
    pub warnings: RefCell<Vec<String>>,
    pub inert_keys: RefCell<Vec<InertKey>>,
}

/// A key that affects none of its draws so far. The keys of an enclosing group may still change that.
pub(super) struct InertKey {
    pub warning: String,
    pub matters: fn(&Draw) -> bool,
}

impl Source<'_> {
    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    fn located(&self, offset: usize, problem: impl Display) -> String {
        format!("line {}: {problem}", self.line_at(offset))
    }

    pub fn error(&self, offset: usize, problem: impl Display) -> Error {
        Error::Format { path: self.path.into(), problem: self.located(offset, problem) }
    }
}

/// A value, under the key that it was found at.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub source: &'a Source<'a>,
    pub key: &'a str,
    pub value: &'a Spanned<DeValue<'a>>,
}

/// What a value can be read as.
pub(super) trait FromNode<'a>: Sized {
    fn from_node(node: Node<'a>) -> Result<Self>;
}

impl<'a> Node<'a> {
    pub fn read<T: FromNode<'a>>(self) -> Result<T> {
        T::from_node(self)
    }

    pub fn error(self, problem: impl Display) -> Error {
        self.source.error(self.value.span().start, problem)
    }

    pub fn warning(self, problem: impl Display) -> String {
        format!("{}: {}", self.source.path.display(), self.source.located(self.value.span().start, problem))
    }

    pub fn warn(self, problem: impl Display) {
        self.source.warnings.borrow_mut().push(self.warning(problem));
    }

    /// The error for a value that is not `wanted`.
    pub fn expected(self, wanted: impl Display) -> Error {
        let written = self.source.text.get(self.value.span()).unwrap_or_default();
        let is_short = !written.is_empty() && written.len() <= 40 && !written.contains('\n');
        let found = match self.value.get_ref() {
            DeValue::Table(_) => "a table".into(),
            DeValue::Array(_)
                if written.starts_with("[[") && self.items().iter().all(|item| item.is_table()) =>
            {
                "a list of tables".into()
            }
            _ if is_short => written.into(),
            other => format!("this {}", other.type_str()),
        };
        self.error(format!("`{}` must be {wanted}, not {found}", self.key))
    }

    /// Adds this value's line to an error. An error about another file keeps its own location too.
    pub fn locate<T>(self, result: Result<T, impl Display>) -> Result<T> {
        result.map_err(|problem| self.error(problem))
    }

    pub fn as_str(self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn is_array(self) -> bool {
        self.value.get_ref().is_array()
    }

    /// An array's items, or else the value itself as the only one.
    pub fn items(self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(array) => array.iter().map(|value| Self { value, ..self }).collect(),
            None => vec![self],
        }
    }

    /// A table's values in the order written, whatever their keys.
    pub fn entries(self) -> Result<Vec<Self>> {
        let table: &DeTable = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        Ok(entries.into_iter().map(|(key, value)| Self { key: key.get_ref(), value, ..self }).collect())
    }

    /// Reads a table whose keys are among `keys`, in any letter case. A key that `read` does not ask for is an error too.
    pub fn table<T>(self, keys: &[&[&'static str]], read: impl FnOnce(&Table<'a>) -> Result<T>) -> Result<T> {
        let mut entries = self.entries()?;
        let keys = keys.concat();
        for at in 0..entries.len() {
            let written = entries[at].key;
            entries[at].key =
                keys.iter().copied().find(|key| key.eq_ignore_ascii_case(written)).unwrap_or(written);
            if entries[..at].iter().any(|earlier| earlier.key == entries[at].key) {
                return Err(
                    entries[at].error(format!("`{written}` is given twice, in different letter case"))
                );
            }
        }
        if let Some(entry) = entries.iter().find(|entry| !keys.contains(&entry.key)) {
            let key = entry.key;
            let place = self.key;
            let hint = suggestion(entry.key, &keys);
            return Err(
                entry.error(format!("unknown key `{key}` in `{place}`.{hint} The keys are {}", list(&keys)))
            );
        }
        let table = Table { node: self, unread: RefCell::new(entries.clone()), entries };
        let value = read(&table)?;
        table.finish("with the keys beside it")?;
        Ok(value)
    }
}

pub(super) struct Table<'a> {
    pub node: Node<'a>,
    entries: Vec<Node<'a>>,
    unread: RefCell<Vec<Node<'a>>>,
}

impl<'a> Table<'a> {
    /// For a value that is short for a table of defaults.
    pub fn empty(node: Node<'a>) -> Self {
        Self { node, entries: Vec::new(), unread: RefCell::default() }
    }

    /// The value at `key`, which still counts as unread.
    pub fn peek(&self, key: &str) -> Option<Node<'a>> {
        self.entries.iter().copied().find(|entry| entry.key == key)
    }

    pub fn node(&self, key: &str) -> Option<Node<'a>> {
        self.unread.borrow_mut().retain(|entry| entry.key != key);
        self.peek(key)
    }

    pub fn get<T: FromNode<'a>>(&self, key: &str) -> Result<Option<T>> {
        self.node(key).map(Node::read).transpose()
    }

    pub fn or<T: FromNode<'a>>(&self, key: &str, default: T) -> Result<T> {
        Ok(self.get(key)?.unwrap_or(default))
    }

    pub fn require<T: FromNode<'a>>(&self, key: &str) -> Result<T> {
        self.get(key)?.ok_or_else(|| self.node.error(format!("`{}` needs the key `{key}`", self.node.key)))
    }

    /// Overwrites `place` if `key` is there.
    pub fn set<T: FromNode<'a>>(&self, key: &str, place: &mut T) -> Result<()> {
        if let Some(value) = self.get(key)? {
            *place = value;
        }
        Ok(())
    }

    /// The one of `keys` that is there, if any. Two are an error.
    pub fn one_of(&self, keys: &[&str]) -> Result<Option<Node<'a>>> {
        let mut given = self.entries.iter().filter(|entry| keys.contains(&entry.key));
        match (given.next(), given.next()) {
            (Some(first), Some(second)) => {
                Err(second.error(format!("`{}` and `{}` exclude each other", first.key, second.key)))
            }
            (first, _) => Ok(first.and_then(|first| self.node(first.key))),
        }
    }

    /// Refuses any key that has not been read, because it has no effect in this `situation`.
    pub fn finish(&self, situation: impl Display) -> Result<()> {
        match self.unread.borrow().first() {
            Some(entry) => Err(entry.error(format!("`{}` has no effect {situation}", entry.key))),
            None => Ok(()),
        }
    }

    /// The error for `problem`, on the line of the first key that it names, or else of the table.
    pub fn error_at_key(&self, problem: impl Display) -> Error {
        let problem = problem.to_string();
        let mut words = problem.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.find_map(|word| self.peek(word)).unwrap_or(self.node).error(&problem)
    }
}
