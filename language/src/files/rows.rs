//! The rows of a sweep, or points, from a CSV file as people save it.
//!
//! The whole file is checked before anything is solved. Its numbers are made only as their rows are needed.

use std::path::Path;

use csv::{ReaderBuilder, StringRecord};
use hsys_solver::algebra::Number;

use super::cell::{Cell, Marks};
use super::header::{Column, Header, real_parts};
use super::{FileError, read_regular};
use crate::diagnostic::shortened;
use crate::limits::MAX_STORED_BYTES;
use crate::wording::{counted, some_quoted};

/// In the order in which they are tried.
const DELIMITERS: &[u8] = b";\t,| ";

/// The header, or the first row, is among this many lines that are not empty.
const MOST_TITLE_LINES: usize = 100;

/// The labels of a last line that is no row.
const TOTALS: &[&str] = &["total", "totals", "grand total", "sum", "summe", "gesamt"];

/// What programs write for a number that they do not have.
const GAPS: &[&str] = &["na", "n/a", "nan", "inf", "infinity", "null", "none", "nil", "missing"];

pub struct Table {
    text: String,
    layout: Layout,
    pub n_rows: usize,
}

struct Layout {
    delimiter: u8,
    /// The offset of the header's line, or without one of the first row.
    start: usize,
    header: Option<Vec<String>>,
    columns: Vec<Column>,
    width: usize,
}

/// The cells of a line, without the space around them and without empty ones at the end.
struct Line {
    /// Where it starts and ends in the text.
    bounds: (usize, usize),
    cells: Vec<String>,
}

impl Table {
    pub fn read(path: &Path, parameters: &[String]) -> Result<Self, FileError> {
        Self::of(read_regular(path, MAX_STORED_BYTES)?, parameters, "parameter")
    }

    /// `noun` is what a message calls each of `parameters`.
    pub fn of(text: String, parameters: &[String], noun: &str) -> Result<Self, FileError> {
        let mut table = Self { layout: Layout::find(&text, parameters, noun)?, text, n_rows: 0 };
        table.n_rows = table.check(parameters, noun)?;
        Ok(table)
    }

    /// Each has a value for each parameter.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Number>> {
        // Most columns of a grid repeat the cell above.
        let mut above: Vec<(String, Number)> = vec![(String::new(), Number::zero()); self.layout.width];
        self.lines().map(move |mut line| {
            let mut value = |place: usize| {
                let text = std::mem::take(&mut line.cells[place]);
                if text != above[place].0 {
                    above[place] = (text.clone(), Cell::parse(&text).map_or(Number::zero(), |cell| cell.value()));
                }
                above[place].1.clone()
            };
            let complex = |column: &Column| {
                let re = value(column.re);
                column.im.iter().fold(re, |re, &im| re + value(im) * Number::i())
            };
            self.layout.columns.iter().map(complex).collect()
        })
    }

    /// Comments, the units below the header and repeats of the header are no rows.
    fn lines(&self) -> impl Iterator<Item = Line> {
        let Layout { delimiter, start, header, .. } = &self.layout;
        lines(&self.text, *start, *delimiter)
            .filter(move |line| !line.is_comment() && Some(&line.cells) != header.as_ref())
            .enumerate()
            .filter(move |(k, line)| *k > 0 || header.is_none() || !self.layout.are_units(line))
            .map(|(_, line)| line)
    }

    /// Gives the number of rows.
    fn check(&self, parameters: &[String], noun: &str) -> Result<usize, FileError> {
        let Layout { delimiter, columns, width, header, .. } = &self.layout;
        let (mut marks, mut doubtful, mut n_rows) = (Marks::default(), [None, None], 0);
        let mut above = Vec::new();
        for line in self.lines() {
            let raw = &self.text[line.bounds.0..line.bounds.1];
            if line.cells.iter().any(|cell| cell.contains('\n')) && raw.matches('"').count() % 2 == 1 {
                return Err(FileError::new(format!("row {}: a `\"` is never closed", line.number(&self.text))));
            }
            if line
                .cells
                .iter()
                .take(2)
                .any(|cell| TOTALS.iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word)))
                && self.text[line.bounds.1..].trim().is_empty()
            {
                let fault = FileError::new(format!("row {} seems to sum up the others", line.number(&self.text)));
                return Err(fault.hint("remove it, or give it another label"));
            }
            if line.cells.len() > *width {
                let (row, cells) = (line.number(&self.text), line.cells.len());
                let wanted = if header.is_some() {
                    format!("the header has {width}")
                } else {
                    format!("the system has {}", counted(*width, noun))
                };
                let fault = FileError::new(format!("row {row} has {cells} cells, but {wanted}"));
                return Err(if *delimiter == b',' {
                    fault.hint("with decimal commas, put `;` between the cells")
                } else {
                    fault
                });
            }
            for (name, place) in
                parameters.iter().zip(columns).flat_map(|(name, own)| own.places().map(move |place| (name, place)))
            {
                let text = line.cells.get(place).map_or("", String::as_str);
                if above.get(place).is_some_and(|above| above == text) {
                    continue;
                }
                let fault = |cause: &str| {
                    let shown = if text.is_empty() { "the cell".into() } else { format!("`{}`", shortened(text)) };
                    FileError::new(format!(
                        "row {}, column {} (`{name}`): {shown} {cause}",
                        line.number(&self.text),
                        place + 1
                    ))
                };
                let cell = Cell::parse(text).map_err(fault)?;
                marks = marks.or(cell.marks);
                for (first, has_doubt) in doubtful.iter_mut().zip([cell.doubts.point, cell.doubts.comma]) {
                    if has_doubt && first.is_none() {
                        *first = Some(fault("could be a decimal, or have its thousands set off"));
                    }
                }
            }
            (above, n_rows) = (line.cells, n_rows + 1);
        }
        // Where no cell settles it, semicolons go with decimal commas and everything else with points.
        let is_settled = marks.point || marks.comma;
        let decimal = if is_settled { marks } else { Marks { point: *delimiter != b';', comma: *delimiter == b';' } };
        let [point, comma] = doubtful;
        match point.filter(|_| decimal.comma).or(comma.filter(|_| decimal.point)) {
            Some(fault) => Err(fault.hint("leave the separator out, or add a zero to the decimal")),
            None if n_rows == 0 => Err(FileError::new("this file has no rows below its header")),
            None => Ok(n_rows),
        }
    }
}

impl Layout {
    fn find(text: &str, parameters: &[String], noun: &str) -> Result<Self, FileError> {
        let (header, n) = (Header::new(parameters), parameters.len());
        let beginning =
            |delimiter: u8| lines(text, 0, delimiter).take(MOST_TITLE_LINES).map(move |line| (delimiter, line));
        let mut candidates: Vec<(u8, Line)> = DELIMITERS.iter().copied().flat_map(beginning).collect();
        // A title splits into words at its spaces, and those may be names. So a space is the last resort.
        candidates.sort_by_key(|(delimiter, line)| (*delimiter == b' ', line.bounds.0));
        let mut headers = Vec::new();
        let mut nearest: Option<(usize, &Line, Vec<&String>)> = None;
        for (delimiter, line) in &candidates {
            let fault = |cause| FileError::new(format!("row {}: {cause}", line.number(text)));
            let (columns, width) = header.columns(&line.cells, *delimiter).map_err(fault)?;
            let missing: Vec<&String> =
                parameters.iter().zip(&columns).filter(|pair| pair.1.is_none()).map(|pair| pair.0).collect();
            if let Some(columns) = columns.into_iter().collect::<Option<Vec<Column>>>() {
                let header = Some(line.cells.clone());
                headers.push(Self { delimiter: *delimiter, start: line.bounds.0, header, columns, width });
            } else if *delimiter != b' ' && missing.len() < nearest.as_ref().map_or(n, |nearest| nearest.0) {
                nearest = Some((missing.len(), line, missing));
            }
        }
        // A title can name all parameters too, but no numbers follow it.
        if !headers.is_empty() {
            let best = headers.iter().position(|layout| layout.is_borne_out(text)).unwrap_or(0);
            return Ok(headers.swap_remove(best));
        }
        let lacks = |line: &Line, missing: Vec<&String>| {
            let names = some_quoted(missing.into_iter(), 6);
            FileError::new(format!("row {}: the header has no column for {names}", line.number(text)))
        };
        if let Some((_, line, missing)) = nearest {
            return Err(lacks(line, missing));
        }

        // Without a header, the first line with a number in it is the first row, split in the way that gives the most.
        let n_numbers = |line: &Line| line.cells.iter().filter(|cell| Cell::parse(cell).is_ok()).count();
        let is_row = |(delimiter, line): &&(u8, Line)| {
            !line.is_comment() && n_numbers(line) >= if *delimiter == b' ' { line.cells.len() } else { 1 }
        };
        let rank = |(delimiter, line): &&(u8, Line)| {
            (
                line.bounds.0,
                n_numbers(line) != line.cells.len(),
                line.cells.len() != n,
                usize::MAX - n_numbers(line),
                n == 1 && *delimiter != b',',
            )
        };
        let Some((delimiter, first)) = candidates.iter().filter(is_row).min_by_key(rank) else {
            return Err(FileError::new("this file has no rows of numbers"));
        };
        let is_header = |(own, line): &&(u8, Line)| {
            own == delimiter && line.bounds.0 < first.bounds.0 && line.cells.len() >= n && !line.is_comment()
        };
        if let Some((_, line)) = candidates.iter().rfind(is_header) {
            return Err(lacks(line, parameters.iter().collect())
                .hint(format!("name the columns after the {noun}s, or remove the header")));
        }
        // A lone `1,5` may as well be two cells.
        let delimiter = if n == 1 && first.cells[0].contains(',') { b',' } else { *delimiter };
        let columns = (0..n).map(|re| Column { re, im: None }).collect();
        Ok(Self { delimiter, start: first.bounds.0, header: None, columns, width: n })
    }

    /// Whether a line has only words such as `mm` or `[kg]` in the columns that are read.
    fn are_units(&self, line: &Line) -> bool {
        let is_unit = |cell: &&String| {
            let is_word = cell.starts_with(|letter: char| letter.is_alphabetic() || "[(%°".contains(letter));
            is_word
                && Cell::parse(cell.trim_matches(['(', ')'])).is_err()
                && !GAPS.iter().any(|gap| cell.eq_ignore_ascii_case(gap))
        };
        let mut cells = self
            .columns
            .iter()
            .filter_map(|column| line.cells.get(column.re))
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(|cell| is_unit(&cell))
    }

    /// Whether the line below the header has a number in one of its columns.
    fn is_borne_out(&self, text: &str) -> bool {
        let has_number = |line: Line| {
            self.columns.iter().any(|column| line.cells.get(column.re).is_some_and(|cell| Cell::parse(cell).is_ok()))
        };
        lines(text, self.start, self.delimiter).skip(1).find(|line| !line.is_comment()).is_some_and(has_number)
    }
}

impl Line {
    /// As an editor or a spreadsheet counts it.
    fn number(&self, text: &str) -> usize {
        text[..self.bounds.0].matches('\n').count() + 1
    }

    /// A spreadsheet's `#N/A` or `#DIV/0!` is none.
    fn is_comment(&self) -> bool {
        let is_fault = |rest: &str| {
            rest == "N/A"
                || rest.ends_with(['!', '?']) && !rest.contains(' ')
                || rest.starts_with('#') && self.cells.len() > 1
        };
        self.cells[0].starts_with("```")
            || self.cells[0]
                .strip_prefix('#')
                .is_some_and(|rest| !is_fault(rest) && !rest.starts_with(|letter: char| letter.is_ascii_digit()))
    }
}

/// The names `x` of the columns `re(x)`, in the first line that has any.
pub fn complex_columns(text: &str) -> Option<Vec<String>> {
    let names = |delimiter: u8| {
        lines(text, 0, delimiter)
            .take(MOST_TITLE_LINES)
            .map(move |line| real_parts(&line.cells, delimiter))
            .find(|names| !names.is_empty())
    };
    // Split at the wrong delimiter, a line has fewer.
    DELIMITERS
        .iter()
        .filter_map(|&delimiter| names(delimiter))
        .min_by_key(|names| (usize::MAX - names.len(), names.concat().len()))
}

/// The lines from an offset on that have anything in them.
fn lines(text: &str, start: usize, delimiter: u8) -> impl Iterator<Item = Line> {
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(&text.as_bytes()[start..]);
    let mut record = StringRecord::new();
    let next = move || {
        let from = start + reader.position().byte() as usize;
        // Text in memory that may have any number of cells gives no errors.
        reader.read_record(&mut record).ok().filter(|&has_read| has_read)?;
        let bounds =
            (text.len() - text[from..].trim_start_matches('\n').len(), start + reader.position().byte() as usize);
        let is_space = |letter: char| letter.is_whitespace() || matches!(letter, '\u{200B}' | '\u{FEFF}');
        let cells =
            record.iter().map(|cell| cell.trim_matches(is_space)).filter(|cell| delimiter != b' ' || !cell.is_empty());
        // After `, ` a quote does not open a cell.
        let unquoted =
            |cell: &str| cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).to_owned();
        let mut cells: Vec<String> = cells.map(unquoted).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Some(Line { bounds, cells })
    };
    std::iter::from_fn(next).filter(|line| !line.cells.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(names: &str, text: &str) -> String {
        let names: Vec<String> = names.split('|').map(String::from).collect();
        let row = |row: Vec<Number>| row.iter().map(Number::to_string).collect::<Vec<_>>().join(" ");
        Table::of(text.into(), &names, "parameter")
            .map_or_else(|fault| fault.to_string(), |table| table.rows().map(row).collect::<Vec<_>>().join("; "))
    }

    #[test]
    fn a_table_gives_the_same_rows_however_it_was_saved() {
        for text in [
            "a,b\n1.5,2\n-3,0.25\n",
            "b , a\n2, 1.5\n\n,\n0.25, -3",
            "Runs of a, b and 3 more\n\nb;a;\n2;1,5;\n;;\n0,25;-3;\n",
            "sep=;\nA;B\n1,5;2\n-3;0,25\n",
            "\"run\",\"a\",\"note\",\"b\"\n#1,\"1,5\",\"two\nlines\",2\nlast,-3,,\"0,25\"\n",
            "a (mm)\tb [kg]\n1.5\t2\na (mm)\tb [kg]\n-3\t1/4\n",
            "# a b\n 1.5e+00   2.0\n# half way\n-3.0   2.5e-01\n",
            ",re(a),im(a),b\n0,1.5,0,2\n1,-3,0.0,0.25\n",
            "Measured in 2024\n1.5,2\n-3,0.25\n",
            "1,5;2\n-3;0,25\n",
            "1.5 2\n-3 0.25\n",
            "```csv\na,b\nmm,[kg]\n1.5,2\n-3,0.25\n```\n",
        ] {
            assert_eq!(read("a|b", text), "3/2 2; -3 1/4", "{text}");
        }
        assert_eq!(read("t", "t\n1,5\n2\n"), "3/2; 2");
        assert_eq!(read("t", "t,note\n1,5\n2\n"), "1; 2");
        assert_eq!(read("a|A", "A,a\n1,2\n"), "2 1");
        for header in ["C[2,1],C[1,2]", "\"C[2, 1]\",\"C[1, 2]\"", "C_2_1,C_1_2", "C[2][1],C[1][2]", "c21,c12"] {
            assert_eq!(read("C[1, 2]|C[2, 1]", &format!("{header}\n1,2\n")), "2 1", "{header}");
        }
    }

    #[test]
    fn a_fault_is_named_with_its_place() {
        for (text, fault) in [
            ("Title\n\nb,a\n1,2\n\n3,x4\n", "row 6, column 2 (`a`): `x4` is not a number"),
            ("a,b\n1,2\n3\n", "row 3, column 2 (`b`): the cell is empty"),
            ("a,b\n#N/A,2\n", "row 2, column 1 (`a`): `#N/A` is not a number"),
            ("1,x\n", "row 1, column 2 (`b`): `x` is not a number"),
            ("a,b\n1,5,2,5\n", "row 2 has 4 cells, but the header has 2"),
            ("1,2,3\n", "row 1 has 3 cells, but the system has 2 parameters"),
            ("a,c\n1,2\n", "row 1: the header has no column for `b`"),
            ("p,q\n1,2\n", "row 1: the header has no column for `a` and `b`"),
            ("a,b,a\n1,2,3\n", "row 1: columns 1 and 3 are both for `a`"),
            ("a;b\n1.234;0,5\n", "row 2, column 1 (`a`): `1.234` could be a decimal"),
            ("a,b\n\"1,234\",5\n", "row 2, column 1 (`a`): `1,234` could be a decimal"),
            ("a,b,note\n1,2,\"open\n3,4,\n", "row 2: a `\"` is never closed"),
            ("a,b\nNaN,NaN\n1,2\n", "row 2, column 1 (`a`): `NaN` is not a number"),
            ("run,a,b\nfirst,1,2\nTotal,1,2\n", "row 3 seems to sum up"),
            ("a,b\n", "this file has no rows below"),
            ("", "this file has no rows of numbers"),
        ] {
            assert!(read("a|b", text).starts_with(fault), "{text}: {}", read("a|b", text));
        }
        assert!(read("t", "1,5\n").starts_with("row 1 has 2 cells"));
    }
}
