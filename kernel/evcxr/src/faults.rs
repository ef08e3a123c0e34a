//! evcxr's errors as text that points into the cell.

use std::fmt::Write;

use evcxr::{CompilationError, Error};

pub fn describe(error: &Error, code: &str) -> String {
    match error {
        Error::CompilationErrors(errors) => {
            errors.iter().map(|error| compilation_error(error, code)).collect::<Vec<_>>().join("\n")
        }
        Error::SubprocessTerminated(reason) => {
            format!("{reason}\nThe variables of earlier Rust cells are lost. Their functions and types remain.")
        }
        other => other.to_string(),
    }
}

fn compilation_error(error: &CompilationError, code: &str) -> String {
    if !error.is_from_user_code() {
        return error.rendered();
    }
    let number = error.code().map(|code| format!("[{code}]")).unwrap_or_default();
    let mut text = format!("error{number}: {}\n", error.message());
    for message in error.spanned_messages().iter().chain(error.help_spanned()) {
        let place =
            message.span.as_ref().and_then(|span| Some((span, code.lines().nth(span.start_line.checked_sub(1)?)?)));
        let _ = match place {
            Some((span, line)) => {
                let end = if span.end_line == span.start_line { span.end_column } else { line.chars().count() + 1 };
                let indent = " ".repeat(span.start_column.saturating_sub(1));
                let marks = "^".repeat(end.saturating_sub(span.start_column).max(1));
                writeln!(text, "{:>4} | {line}\n     | {indent}{marks} {}", span.start_line, message.label)
            }
            None if message.label.is_empty() => Ok(()),
            None => writeln!(text, "     = {}", message.label),
        };
    }
    for help in error.help().iter().map(String::as_str).chain(error.evcxr_extra_hint()) {
        let _ = writeln!(text, "     = help: {help}");
    }
    text
}
