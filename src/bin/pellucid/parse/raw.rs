//! Options as they were typed, so that they can be changed, parsed again and printed.

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use std::ffi::{OsStr, OsString};

/// Long names, each with its value unless it is a switch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options(Vec<(String, Option<OsString>)>);

impl Options {
    pub fn get(&self, name: &str) -> Option<&OsStr> {
        self.0.iter().find(|option| option.0 == name)?.1.as_deref()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|option| option.0 == name)
    }

    pub fn first_name(&self) -> Option<&str> {
        Some(&self.0.first()?.0)
    }

    pub fn push(&mut self, name: &str, value: impl ToString) {
        self.0.push((name.into(), Some(value.to_string().into())));
    }

    pub fn push_switch(&mut self, name: &str) {
        self.0.push((name.into(), None));
    }

    pub fn append(&mut self, others: Self) {
        self.0.extend(others.0);
    }

    pub fn only(&self, names: &[&str]) -> Self {
        Self(self.0.iter().filter(|option| names.contains(&option.0.as_str())).cloned().collect())
    }

    pub fn without(&self, names: &[&str]) -> Self {
        Self(self.0.iter().filter(|option| !names.contains(&option.0.as_str())).cloned().collect())
    }

    /// As words of a command line.
    pub fn words(&self) -> impl Iterator<Item = OsString> {
        self.0
            .iter()
            .flat_map(|(name, value)| {
                let mut name = OsString::from(format!("--{name}"));
                match value {
                    Some(value) if value.as_encoded_bytes().starts_with(b"-") => {
                        name.extend([OsStr::new("="), value]);
                        [Some(name), None]
                    }
                    _ => [Some(name), value.clone()],
                }
            })
            .flatten()
    }

    pub fn parse<T: Args>(&self) -> Result<T> {
        let command = T::augment_args(Command::new("options").no_binary_name(true));
        Ok(T::from_arg_matches(&command.try_get_matches_from(self.words())?)?)
    }
}

/// A group of options, and those of them that are on the command line.
pub struct WithRaw<T> {
    pub args: T,
    pub options: Options,
}

impl<T: Args> FromArgMatches for WithRaw<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = Vec::new();
        for option in T::augment_args(Command::new("group")).get_arguments() {
            let id = option.get_id().as_str();
            if let Some(name) = option.get_long()
                && matches.value_source(id) == Some(ValueSource::CommandLine)
            {
                let values = matches.get_raw(id).into_iter().flatten();
                let has_value = option.get_action().takes_values();
                options.extend(values.map(|value| (name.into(), has_value.then(|| value.into()))));
            }
        }
        Ok(Self { args: T::from_arg_matches(matches)?, options: Options(options) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl<T: Args> Args for WithRaw<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
