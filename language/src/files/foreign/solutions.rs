//! PHCpack's lists of solutions, alone in a file, behind a system or in a report.
//!
//! ```text
//! list     = ["THE SOLUTIONS :"] solutions unknowns { solution }
//! solution = any-lines "the solution for t :" { name ":" real imaginary } "== err" …
//! ```

use hsys_solver::algebra::Number;

use super::points::complex;
use super::tokens::{Kind, Tokens};
use crate::files::FileError;
use crate::wording::counted;

pub struct SolutionList<'a> {
    pub names: Vec<&'a str>,
    pub points: Vec<Vec<Number>>,
    /// The line that it starts on, if the file has other lists before it.
    pub is_last_at: Option<usize>,
}

/// Whether the text has a list, or at least the start of one.
pub fn has_solutions(text: &str) -> bool {
    lines(text, 0).any(|(_, line)| is_heading(line) || starts_with(line, "the solution for t"))
}

/// The last list in the text. A report has the start solutions and the ends of paths before the refined solutions.
pub fn solutions(text: &str) -> Result<SolutionList<'_>, FileError> {
    let headings: Vec<_> = lines(text, 0).filter(|(_, line)| is_heading(line)).collect();
    let mut tokens = Tokens::of_phcpack(text);
    tokens.offset = headings.last().map_or(0, |(start, line)| start + line.len());
    let counts = [tokens.take(), tokens.take()];
    let [n_points, n_unknowns] = counts.map(|count| count.text.parse::<usize>().ok());
    let at_counts = |message: String| FileError::at(text, counts[0].start, message);
    let Some((n_points, n_unknowns)) = n_points.zip(n_unknowns).or(n_points.filter(|&n| n == 0).zip(Some(0))) else {
        return Err(at_counts("a list begins with the numbers of its solutions and of its unknowns".into()));
    };
    let is_last_at = at_counts(String::new()).place.filter(|_| headings.len() > 1).map(|(line, _)| line);

    let (mut names, mut points) = (Vec::new(), Vec::new());
    for (start, line) in lines(text, counts[0].end()).filter(|(_, line)| starts_with(line, "the solution for t")) {
        tokens.offset = start + line.len();
        let mut point = Vec::new();
        while !matches!(tokens.peek().kind, Kind::Equals | Kind::End) && point.len() < n_unknowns {
            let name = tokens.take();
            if name.kind != Kind::Name || tokens.take().kind != Kind::Colon {
                return Err(FileError::at(text, name.start, "expected an unknown's name, a `:` and two numbers"));
            }
            if points.is_empty() {
                names.push(name.text);
            } else if name.text != names[point.len()] {
                let message =
                    format!("the first solution has `{}` in the place of {}", names[point.len()], name.shown());
                return Err(FileError::at(text, name.start, message));
            }
            point.push(complex(&mut tokens)?);
        }
        // Without the line that ends it, the last number may have been cut short.
        if point.len() < n_unknowns || tokens.peek().kind != Kind::Equals {
            let message = format!("expected {} and then `== err`", counted(n_unknowns, "coordinate"));
            return Err(FileError::at(
                text,
                tokens.peek().start,
                format!("{message}, and found {}", tokens.peek().shown()),
            ));
        }
        points.push(point);
    }
    if points.len() != n_points {
        let announced = counted(n_points, "solution");
        return Err(at_counts(format!("this line announces {announced}, but the list has {}", points.len())));
    }
    Ok(SolutionList { names, points, is_last_at })
}

/// Each line from an offset on, with its own offset.
fn lines(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> {
    text[start..]
        .split_inclusive('\n')
        .scan(start, |next, line| Some((std::mem::replace(next, *next + line.len()), line)))
}

fn is_heading(line: &str) -> bool {
    ["the solutions", "start solutions"].iter().any(|words| starts_with(line, words))
        && line.split_whitespace().count() <= 3
}

/// Whether a line begins with these words, in any case and with any spaces.
fn starts_with(line: &str, words: &str) -> bool {
    let mut own = line.split(|letter: char| letter.is_whitespace() || letter == ':').filter(|word| !word.is_empty());
    words.split(' ').all(|word| own.next().is_some_and(|own| own.eq_ignore_ascii_case(word)))
}
