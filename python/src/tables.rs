//! The language's tables of commands and of fields.

use hsys_language::Type;
use hsys_language::commands::{Accepts, Command, GROUPS, Parameter};
use hsys_language::value::FIELDS;
use pyo3::prelude::*;

#[derive(IntoPyObject)]
pub struct CommandRow {
    name: &'static str,
    topic: &'static str,
    summary: &'static str,
    details: &'static str,
    returns: String,
    takes_parameters: bool,
    parameters: Vec<ParameterRow>,
}

#[derive(IntoPyObject)]
struct ParameterRow {
    name: &'static str,
    summary: &'static str,
    is_option: bool,
    /// The name of the variant of [`Accepts`].
    accepts: String,
    /// The types or the words that it lists.
    choices: Vec<String>,
}

#[pyfunction]
pub fn commands() -> Vec<CommandRow> {
    let row = |topic, command: &Command| {
        let Command { name, summary, details, takes_parameters, .. } = *command;
        let required = command.parameters.iter().map(|own| parameter(own, false));
        let parameters = required.chain(command.options.iter().map(|own| parameter(own, true))).collect();
        CommandRow { name, topic, summary, details, returns: kind(&command.returns), takes_parameters, parameters }
    };
    GROUPS.iter().flat_map(|&(topic, commands)| commands.iter().map(move |command| row(topic, command))).collect()
}

/// Each with the types that have it, and its summary.
#[pyfunction]
pub fn fields() -> Vec<(&'static str, Vec<String>, &'static str)> {
    FIELDS.iter().map(|field| (field.name, field.of.iter().map(kind).collect(), field.summary)).collect()
}

fn parameter(&Parameter { name, accepts, summary }: &Parameter, is_option: bool) -> ParameterRow {
    let choices = match accepts {
        Accepts::Types(types) => types.iter().map(kind).collect(),
        Accepts::Words(words) => words.iter().map(|&word| word.into()).collect(),
        _ => Vec::new(),
    };
    let accepts = format!("{accepts:?}").chars().take_while(char::is_ascii_alphabetic).collect();
    ParameterRow { name, summary, is_option, accepts, choices }
}

/// What Python calls a type.
pub fn kind(ty: &Type) -> String {
    format!("{ty:?}")
}
