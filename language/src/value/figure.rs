//! What `plot` gives.

use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Figure {
    pub svg: String,
    /// What it shows, for where there are no pictures.
    pub description: String,
    /// The sentences printed under the picture.
    pub remarks: Vec<String>,
    /// Where it was written.
    pub file: Option<PathBuf>,
    pub spatial: Option<Spatial>,
}

/// What a picture in three unknowns has besides its still image.
#[derive(Clone, Debug)]
pub struct Spatial {
    /// A piece of a page, in which the picture can be turned.
    pub html: String,
    pub meshes: Vec<Mesh>,
}

#[derive(Clone, Debug)]
pub struct Mesh {
    pub name: String,
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[usize; 3]>,
}
