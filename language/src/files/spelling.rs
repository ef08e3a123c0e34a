//! Respelling names for a language that does not allow them.

use std::collections::{HashMap, HashSet};

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The name in ASCII letters, digits and `_`, beginning with a letter: `θ[1,-2]` becomes `theta_1_m2`.
pub fn flattened(name: &str) -> String {
    let mut flat = String::new();
    for letter in name.chars() {
        match letter {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => flat.push(letter),
            '[' | ',' => flat.push('_'),
            '-' => flat.push('m'),
            '′' => flat.push('p'),
            '₀'..='₉' => flat.extend(char::from_digit(letter as u32 - '₀' as u32, 10)),
            'α'..='ω' => flat.push_str(GREEK[letter as usize - 'α' as usize]),
            'Α'..='Ω' => flat.push_str(&GREEK[letter as usize - 'Α' as usize].to_uppercase()),
            _ => {}
        }
    }
    if !flat.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        flat.insert(0, 'v');
    }
    flat
}

/// The names in use.
pub struct Taken {
    names: HashSet<String>,
    /// The last number tried for each wish, so that many equal wishes cost no more than different ones.
    attempts: HashMap<String, usize>,
}

impl Taken {
    pub fn new(names: impl IntoIterator<Item = String>) -> Self {
        Self { names: names.into_iter().collect(), attempts: HashMap::new() }
    }

    /// Takes the wished name, or else that name with a number.
    pub fn fresh(&mut self, wish: String) -> String {
        let mut name = wish.clone();
        while !self.names.insert(name.clone()) {
            let attempt = self.attempts.entry(wish.clone()).or_default();
            *attempt += 1;
            name = format!("{wish}_{attempt}");
        }
        name
    }
}
