//! Which column of a table holds which parameter, or which unknown.

use std::collections::HashMap;

use super::spelling::flattened;

/// The places of a parameter's cells, from 0.
#[derive(Clone, Copy)]
pub struct Column {
    pub re: usize,
    pub im: Option<usize>,
}

impl Column {
    pub fn places(self) -> impl Iterator<Item = usize> {
        [self.re].into_iter().chain(self.im)
    }
}

/// Ways to compare a heading with a name, each laxer than the one before.
const SPELLINGS: [fn(&str) -> String; 3] = [
    |name| name.replace("][", ",").replace(char::is_whitespace, ""),
    |name| name.to_lowercase().replace(char::is_whitespace, ""),
    // `θ[1, 2]` as `theta_1_2` or `theta12`. Signs and letters that this would lose must not make names alike.
    |name| match name.chars().all(|letter| {
        letter.is_ascii_alphanumeric()
            || "_[], ".contains(letter)
            || ('Α'..='ω').contains(&letter)
            || ('₀'..='₉').contains(&letter)
    }) {
        true if name.starts_with(char::is_alphabetic) => flattened(name).replace('_', "").to_lowercase(),
        _ => name.into(),
    },
];

pub struct Header<'a> {
    parameters: &'a [String],
    /// For each spelling, the parameter that is meant, or `None` if several could be.
    meanings: [HashMap<String, Option<usize>>; 3],
}

impl<'a> Header<'a> {
    pub fn new(parameters: &'a [String]) -> Self {
        let meanings = SPELLINGS.map(|spelt| {
            let mut meanings = HashMap::new();
            for (index, name) in parameters.iter().enumerate() {
                meanings.entry(spelt(name)).and_modify(|meant| *meant = None).or_insert(Some(index));
            }
            meanings
        });
        Self { parameters, meanings }
    }

    /// The column of each parameter if these cells are the headings, and how many those are.
    pub fn columns(&self, cells: &[String], delimiter: u8) -> Result<(Vec<Option<Column>>, usize), String> {
        let headings = headings(cells, delimiter);
        // For each part of each parameter, how lax its best match is, its place, and the place of one as good.
        let mut found = vec![[None::<(usize, usize, Option<usize>)>; 2]; self.parameters.len()];
        for (place, heading) in headings.iter().enumerate() {
            let Some((laxity, index, part)) = self.meaning(heading) else { continue };
            match &mut found[index][part] {
                Some((best, _, rival)) if *best == laxity => *rival = Some(place),
                Some((best, ..)) if *best < laxity => {}
                best => *best = Some((laxity, place, None)),
            }
        }
        let is_whole = found.iter().all(|parts| parts[0].is_some());
        for (name, parts) in self.parameters.iter().zip(&found).filter(|_| is_whole && delimiter != b' ') {
            if let Some((first, second)) = parts.iter().flatten().find_map(|&(_, first, rival)| Some((first, rival?))) {
                return Err(format!("columns {} and {} are both for `{name}`", first + 1, second + 1));
            }
        }
        let column = |[re, im]: &[Option<(usize, usize, _)>; 2]| Some(Column { re: (*re)?.1, im: im.map(|im| im.1) });
        Ok((found.iter().map(column).collect(), headings.len()))
    }

    /// How lax the match is, the parameter, and 1 for its imaginary part.
    fn meaning(&self, heading: &str) -> Option<(usize, usize, usize)> {
        let (name, part) =
            inside("im(", heading).map_or((inside("re(", heading).unwrap_or(heading), 0), |name| (name, 1));
        let without_unit = name.rsplit_once(['(', '[']).filter(|(_, unit)| {
            unit.ends_with([')', ']']) && !unit.starts_with(|letter: char| letter.is_ascii_digit())
                || unit.contains('/')
        });
        let names = [name].into_iter().chain(without_unit.map(|(name, _)| name.trim_end()));
        let tries = names.flat_map(|name| {
            SPELLINGS.iter().zip(&self.meanings).map(move |(spelt, meanings)| meanings.get(&spelt(name)))
        });
        tries.enumerate().find_map(|(laxity, meant)| Some((laxity, (*meant?)?, part)))
    }
}

/// The names `x` in the headings `re(x)`.
pub fn real_parts(cells: &[String], delimiter: u8) -> Vec<String> {
    headings(cells, delimiter).iter().filter_map(|heading| inside("re(", heading)).map(String::from).collect()
}

/// What stands between an opening such as `re(`, in any case, and the last bracket.
fn inside<'a>(opening: &str, heading: &'a str) -> Option<&'a str> {
    heading.get(..3).filter(|own| own.eq_ignore_ascii_case(opening)).and(heading.get(3..)?.strip_suffix(')'))
}

/// Drops the `#` that NumPy puts first, and joins what the comma in `A[1,2]` has split.
fn headings(cells: &[String], delimiter: u8) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for (place, cell) in cells.iter().enumerate() {
        let cell = if place == 0 { cell.trim_start_matches('#').trim_start() } else { cell };
        match headings.last_mut() {
            _ if cell.is_empty() && delimiter == b' ' => {}
            Some(open) if open.rfind('[') > open.rfind(']') && open.len() < 200 => {
                *open += &format!("{}{cell}", char::from(delimiter))
            }
            _ => headings.push(cell.into()),
        }
    }
    headings
}
