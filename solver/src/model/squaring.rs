//! Squaring up: more equations than are wanted become as many random combinations as are wanted.
//!
//! That keeps every solution. It adds others only in the dimension that the number of rows forces, and those are
//! nonsingular.

/// [`square_up`] with some of the equations `kept` as they are, in the first rows.
pub fn square_up_beside<T: Clone>(
    kept: &[usize],
    degrees: &[u32],
    count: usize,
    one: T,
    mut factor: impl FnMut(usize, usize) -> T,
) -> Vec<Vec<(usize, T)>> {
    let others: Vec<usize> = (0..degrees.len()).filter(|k| !kept.contains(k)).collect();
    let degrees: Vec<u32> = others.iter().map(|&k| degrees[k]).collect();
    let mut rows =
        square_up(&degrees, count - kept.len(), one.clone(), |own, other| factor(others[own], others[other]));
    rows.iter_mut().flatten().for_each(|(k, _)| *k = others[*k]);
    kept.iter().map(|&k| vec![(k, one.clone())]).chain(rows).collect()
}

/// Each of `count` rows as pairs of an equation and its factor: first its own equation with the factor `one`, and then
/// each surplus equation with `factor(own, surplus)`. Rows for which there is no equation are empty.
pub fn square_up<T: Clone>(
    degrees: &[u32],
    count: usize,
    one: T,
    mut factor: impl FnMut(usize, usize) -> T,
) -> Vec<Vec<(usize, T)>> {
    let mut order: Vec<usize> = (0..degrees.len()).collect();
    if degrees.len() > count {
        // With the highest degrees first, no row gains in degree.
        order.sort_by_key(|&k| std::cmp::Reverse(degrees[k]));
    }
    let row = |&own: &usize| {
        let surplus = order.iter().skip(count).map(|&other| (other, factor(own, other)));
        std::iter::once((own, one.clone())).chain(surplus).collect()
    };
    let mut rows: Vec<Vec<_>> = order.iter().take(count).map(row).collect();
    rows.resize(count, Vec::new());
    rows
}
