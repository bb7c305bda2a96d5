//! The flags of the settings, which follow from their table.

use clap::{
    Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, builder::PossibleValuesParser,
    error::ErrorKind,
};

use super::terminal::flag;
use crate::settings::{Entry, Given, Section, Shape, offered};

/// `-h` shows these settings, which most tables need. `--help` shows them all.
const COMMON: [&str; 9] =
    ["fdr", "hidden", "columns", "exclude", "transform", "adjust_for", "unit", "compositional", "transpose"];

/// These were given.
pub struct Flags(pub Vec<Given>);

fn argument(entry: &'static Entry) -> Arg {
    let heading = match entry.section {
        Section::Method | Section::Sampler | Section::Baseline => Some("Model"),
        Section::Preparation => {
            Some("Preparation (applied in this order; prewhiten and rank-normal come last)")
        }
        Section::Reading => Some("Reading"),
        Section::Output => None,
    };
    let argument = Arg::new(entry.name).long(entry.name.replace('_', "-")).help(entry.describe(&flag));
    let argument = argument
        .help_heading(heading)
        .hide_short_help(!COMMON.contains(&entry.name))
        .conflicts_with_all(entry.rival);
    let argument = argument.aliases((entry.name == "no_matrices").then_some("no-dense"));
    let checked = move |word: &str| Given::new(entry, vec![word.into()]).map(|_| word.to_string());
    let valued = |argument: Arg| argument.value_name(entry.placeholder).value_parser(checked);
    match entry.shape() {
        Shape::Switch => argument.action(ArgAction::SetTrue),
        Shape::Number | Shape::Count | Shape::Text | Shape::Pairs => valued(argument),
        Shape::Counts => valued(argument).value_delimiter(','),
        Shape::Choice(words) => valued(argument).value_parser(PossibleValuesParser::new(words)),
        Shape::Words => {
            valued(argument).action(ArgAction::Append).value_delimiter(',').allow_hyphen_values(true)
        }
        Shape::Columns => valued(argument).action(ArgAction::Append),
    }
}

impl Args for Flags {
    fn augment_args(command: Command) -> Command {
        command.args(offered().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = offered().filter_map(|entry| match entry.shape() {
            Shape::Switch => matches.get_flag(entry.name).then(|| Given::new(entry, Vec::new())),
            _ => Some(Given::new(entry, matches.get_many(entry.name)?.cloned().collect())),
        });
        let invalid = |cause| clap::Error::raw(ErrorKind::InvalidValue, cause);
        given.collect::<Result<_, _>>().map(Self).map_err(invalid)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
