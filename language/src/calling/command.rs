//! One call of a command, a family or a function.

use hsys_solver::Control;

use super::{Answer, caveats, fault, placed};
use crate::commands::{self, Stage};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::value::Value;
use crate::wording::some_quoted;

/// Remedies that speak of scripts, and what they are for a caller. Python and Rust have the same names for these.
const REMEDIES: &[(&str, &str)] = &[
    ("`hsys run --max-paths N`", "`max_paths`"),
    ("declare them in it, as in `params a, b`", "name them in `parameters`"),
    ("choose one, as in `D[1]`", "choose one"),
];

#[derive(Clone, Debug)]
pub enum Argument {
    Value(Value),
    /// An expression in the unknowns of another argument, with those of its names that have to be such.
    Expression {
        text: String,
        symbols: Vec<String>,
    },
}

/// Calls the command of this name, or else the `closure`. An argument without a name goes by its place.
pub fn call(name: &str, closure: Option<Value>, arguments: Vec<(&str, Argument)>, control: &Control) -> Answer {
    if let Some(stranger) = foreign_symbol(&arguments) {
        return Answer::of(Err(stranger.into()));
    }
    let does_work = closure.is_some() || commands::find(name).is_some_and(|command| command.stage == Stage::Run);
    let mut names: Vec<(String, Value)> = closure.map(|closure| (name.into(), closure)).into_iter().collect();
    let (mut text, mut expressions) = (format!("{name}("), Vec::new());
    for (place, (label, argument)) in arguments.into_iter().enumerate() {
        text.extend((place > 0).then_some(", "));
        text.extend((!label.is_empty()).then(|| format!("{label} = ")));
        match argument {
            Argument::Value(value) => {
                let own = format!("_argument{place}");
                text += &own;
                names.push((own, value));
            }
            Argument::Expression { text: expression, .. } => {
                // The line end closes any comment in it.
                let start = text.len() + 1;
                text += &format!("({expression}\n)");
                expressions.push((start, Source::new(format!("<{label}>"), expression)));
            }
        }
    }
    let locate = |mut diagnostic: Diagnostic| {
        let span = std::mem::take(&mut diagnostic.span);
        diagnostic.hint = diagnostic.hint.map(|hint| REMEDIES.iter().fold(hint, |hint, (a, b)| hint.replace(a, b)));
        match expressions.iter().find(|(start, own)| (*start..=start + own.text.len()).contains(&span.start())) {
            Some((start, own)) => {
                let span = Span::new(span.start() - start, (span.end() - start).min(own.text.len()));
                placed(Diagnostic { span, ..diagnostic }, own)
            }
            None => diagnostic,
        }
    };
    let mut answer = Answer::of_source(&Source::new("", text + ")"), names, control);
    // That there may be many paths is not worth saying once they have been tracked.
    answer.diagnostics = answer.diagnostics.into_iter().filter(|own| own.code != "many-paths").map(locate).collect();
    answer.diagnostics.extend(does_work.then(|| caveats(&answer.value)).into_iter().flatten());
    answer
}

/// The value of an expression with these names in it.
pub fn evaluate(text: &str, names: Vec<(String, Value)>, control: &Control) -> Answer {
    let mut answer = Answer::of_source(&Source::new("", text), names, control);
    answer.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.span = Span::default());
    answer
}

/// A symbol called `i` or `pi` that is no unknown would otherwise be taken for the constant.
fn foreign_symbol(arguments: &[(&str, Argument)]) -> Option<Diagnostic> {
    let system = arguments.iter().find_map(|(_, argument)| match argument {
        Argument::Value(value) => value.family().or(value.system()),
        Argument::Expression { .. } => None,
    });
    let known = || system.map_or(Vec::new(), |system| [system.declared_names(), system.parameters.clone()].concat());
    arguments.iter().find_map(|(label, argument)| {
        let Argument::Expression { symbols, .. } = argument else { return None };
        let known = known();
        let stranger = symbols.iter().find(|symbol| !known.contains(symbol))?;
        let fault = fault("unknown-name", format!("`{label}` has the symbol `{stranger}`, which is not an unknown"));
        Some(if known.is_empty() { fault } else { fault.hint(format!("there are {}", some_quoted(known.iter(), 8))) })
    })
}
