//! Arithmetic in three dimensions.

pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// `a + factor b`.
pub fn plus(a: Vector, factor: f64, b: Vector) -> Vector {
    [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]]
}

pub fn minus(a: Vector, b: Vector) -> Vector {
    plus(a, -1.0, b)
}

pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// Zero stays zero.
pub fn unit(a: Vector) -> Vector {
    plus([0.0; 3], 1.0 / length(a).max(f64::MIN_POSITIVE), a)
}
