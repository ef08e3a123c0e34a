//! The manual's entries, in Markdown.

use std::fmt::Write;

use super::{Command, GROUPS};
use crate::value::FIELDS;
use crate::wording;

impl Command {
    /// The entry without its signature: what the command does, its arguments, and an example.
    pub fn manual(&self) -> String {
        let mut entry = format!("{} {}", self.summary, self.details).trim_end().to_string() + "\n\n";
        let described = self.parameters.iter().chain(self.options).filter(|parameter| !parameter.summary.is_empty());
        for parameter in described.clone() {
            let _ =
                writeln!(entry, "- `{}` ({}): {}", parameter.name, parameter.accepts.described(), parameter.summary);
        }
        let gap = if described.count() > 0 { "\n" } else { "" };
        entry + &format!("{gap}```hsys\n{}\n```\n", self.example)
    }
}

/// The whole of `docs/commands.md`.
pub fn page() -> String {
    let mut page = String::from(
        "# Commands\n\n\
         <!-- Made from the table in language/src/commands. To renew it: UPDATE_EXPECT=1 cargo test --test cli -->\n\n\
         Arguments are given in order or by name. Options, shown as `name =`, are given by name or left out.\n\
         [The language](language.md) describes everything around the commands.\n\n| topic | commands |\n|---|---|\n",
    );
    let topics =
        GROUPS.chunk_by(|a, b| a.0 == b.0).map(|groups| (groups[0].0, groups.iter().flat_map(|group| group.1)));
    for (heading, commands) in topics.clone() {
        let links: Vec<String> = commands.map(|command| format!("[`{0}`](#{0})", command.name)).collect();
        let _ = writeln!(page, "| {heading} | {} |", links.join(" "));
    }
    for (heading, commands) in topics {
        let _ = write!(page, "\n## {heading}\n");
        for command in commands {
            let _ = write!(page, "\n### {}\n\n`{}`\n\n{}", command.name, command.signature(), command.manual());
        }
    }
    page += "\n## Fields\n\nA point's fields are its unknowns, as in `p.x` and `p.a[1, 2]`.\n\n";
    page += "| field | of | meaning |\n|---|---|---|\n";
    for field in FIELDS {
        let owners = wording::listed(field.of.iter().map(|ty| ty.described()), "or");
        let _ = writeln!(page, "| `{}` | {owners} | {} |", field.name, field.summary);
    }
    page
}
