//! A group of options that knows whether any of them was given.

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, Error, FromArgMatches};

pub struct Given<T> {
    pub args: T,
    /// The long name of the first that is on the command line.
    pub first: Option<String>,
}

impl<T: Args> FromArgMatches for Given<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let group = T::augment_args(Command::new("group"));
        let first = group
            .get_arguments()
            .find(|option| matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine));
        Ok(Self {
            args: T::from_arg_matches(matches)?,
            first: first.and_then(|it| it.get_long()).map(Into::into),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl<T: Args> Args for Given<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
