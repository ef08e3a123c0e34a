//! The order in which a sparse Jacobian is eliminated, and the entries that this touches.
//!
//! Each step takes a row, and each lane picks its own pivot among that row's entries. So the step counts all of their
//! columns as nonzero wherever one of them is, and one pattern serves every choice (George and Ng).

/// One row's elimination. Its lists hold columns, or the places at which rows begin.
pub struct Step {
    pub row: usize,
    /// The column that the pivot is swapped into.
    pub pivot: usize,
    /// The row's other entries, any of which may be the pivot.
    pub right: Vec<usize>,
    /// The earlier pivots that the row has entries under.
    pub left: Vec<usize>,
    /// The later rows that the step changes.
    pub below: Vec<usize>,
}

pub struct Pattern {
    pub steps: Vec<Step>,
    /// The places of the zeros that elimination overwrites.
    pub fill: Vec<usize>,
}

impl Pattern {
    pub fn dense(n: usize) -> Self {
        let step = |k: usize| Step {
            row: k,
            pivot: k,
            right: (k + 1..n).collect(),
            left: (0..k).collect(),
            below: (k + 1..n).map(|row| row * n).collect(),
        };
        Self { steps: (0..n).map(step).collect(), fill: Vec::new() }
    }

    /// `is_nonzero` has n rows of n entries. The row with the fewest always goes next.
    pub fn of(is_nonzero: &[bool], n: usize) -> Self {
        let mut filled = is_nonzero.to_vec();
        let mut counts: Vec<usize> =
            (0..n).map(|row| filled[row * n..][..n].iter().filter(|&&is| is).count()).collect();
        let (mut rows, mut columns) = (Vec::from_iter(0..n), Vec::from_iter(0..n));
        let mut steps: Vec<Step> = Vec::with_capacity(n);
        while let Some(place) = (0..rows.len()).min_by_key(|&place| counts[rows[place]]) {
            let row = rows.remove(place);
            let mut own: Vec<usize> = columns.iter().copied().filter(|&column| filled[row * n + column]).collect();
            // Without an entry the matrix is singular, which a pivot of zero will show.
            if own.is_empty() {
                own.push(columns[0]);
                filled[row * n + columns[0]] = true;
            }
            let mut below = Vec::new();
            for &other in &rows {
                let entries = &mut filled[other * n..][..n];
                let shared = own.iter().filter(|&&column| entries[column]).count();
                if shared > 0 {
                    own.iter().for_each(|&column| entries[column] = true);
                    counts[other] = counts[other] + own.len() - shared - 1;
                    below.push(other * n);
                }
            }
            let pivot = own.remove(own.iter().position(|&column| column == row).unwrap_or(0));
            columns.retain(|&column| column != pivot);
            let left = steps.iter().map(|step| step.pivot).filter(|&column| filled[row * n + column]).collect();
            steps.push(Step { row, pivot, right: own, left, below });
        }
        Self { steps, fill: (0..n * n).filter(|&place| filled[place] && !is_nonzero[place]).collect() }
    }
}
