//! Solving from Rust: `cargo run --example library`.

use hsys::{Error, Solver, System};

fn main() -> Result<(), Error> {
    // A sphere, a twisted cubic, and the point (1/2, 1/2, 1/2).
    let f: System = "system f {
        vars x, y, z
        let sphere = x^2 + y^2 + z^2 - 1
        sphere*(y - x^2)*(x - 1/2) = 0
        sphere*(z - x^3)*(y - 1/2) = 0
        sphere*(y - x^2)*(z - x^3)*(z - 1/2) = 0
    }"
    .parse()?;
    let solver = Solver::new().seed(7);

    let whole = solver.decompose(&f)?;
    assert!(whole.is_complete());
    let shapes: Vec<_> = whole.components().iter().map(|component| (component.dim, component.points.len())).collect();
    // The factors also share three lines.
    assert_eq!(shapes, [(2, 2), (1, 3), (1, 1), (1, 1), (1, 1), (0, 1)]);
    println!("{whole}\n");

    for point in solver.solve(&f)?.points() {
        for (name, value) in f.variables().iter().zip(&point.x) {
            println!("{name} = {:.6}", value.re);
        }
    }
    Ok(())
}
