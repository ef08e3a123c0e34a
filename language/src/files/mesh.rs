//! Meshes as binary STL and as Wavefront OBJ.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::value::Mesh;
use crate::vector::{cross, dot, minus, unit};

pub fn stl(meshes: &[Mesh]) -> Vec<u8> {
    let meshes: Vec<Mesh> = meshes.iter().map(solid).collect();
    // A header that began with "solid" would be taken for the text format.
    let mut bytes = format!("{:80}", "A mesh by hsys").into_bytes();
    bytes.extend((meshes.iter().map(|mesh| mesh.triangles.len()).sum::<usize>() as u32).to_le_bytes());
    for [a, b, c] in meshes.iter().flat_map(|mesh| mesh.triangles.iter().map(|own| own.map(|k| mesh.vertices[k]))) {
        let normal = unit(cross(minus(b, a), minus(c, a)));
        bytes.extend([normal, a, b, c].as_flattened().iter().flat_map(|&value| (value as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    bytes
}

pub fn obj(meshes: &[Mesh]) -> String {
    let (mut out, mut first) = (String::from("# A mesh by hsys\n"), 1);
    for Mesh { name, vertices, triangles } in meshes.iter().map(solid) {
        let words: Vec<&str> =
            name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let _ = writeln!(out, "o {}", words.join("_"));
        vertices.iter().for_each(|[x, y, z]| _ = writeln!(out, "v {x:?} {y:?} {z:?}"));
        triangles.iter().for_each(|[a, b, c]| _ = writeln!(out, "f {} {} {}", a + first, b + first, c + first));
        first += vertices.len();
    }
    out
}

/// The mesh as other programs want it: each vertex once, and neighbours facing the same way, outwards if they are closed.
fn solid(mesh: &Mesh) -> Mesh {
    let (mut vertices, mut places) = (Vec::new(), FxHashMap::default());
    let mut place = |corner: usize| {
        *places.entry(mesh.vertices[corner].map(f64::to_bits)).or_insert_with(|| {
            vertices.push(mesh.vertices[corner]);
            vertices.len() - 1
        })
    };
    let welded = mesh.triangles.iter().map(|triangle| triangle.map(&mut place));
    let triangles = welded.filter(|[a, b, c]| a != b && b != c && c != a).collect();
    let mut solid = Mesh { name: mesh.name.clone(), vertices, triangles };
    orient(&mut solid);
    solid
}

fn orient(Mesh { vertices, triangles, .. }: &mut Mesh) {
    let edges = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]];
    let mut sharing = FxHashMap::<[usize; 2], Vec<usize>>::default();
    for (index, &triangle) in triangles.iter().enumerate() {
        edges(triangle).into_iter().for_each(|[a, b]| sharing.entry([a.min(b), a.max(b)]).or_default().push(index));
    }
    let mut is_done = vec![false; triangles.len()];
    for first in 0..triangles.len() {
        if std::mem::replace(&mut is_done[first], true) {
            continue;
        }
        let (mut sheet, mut next) = (vec![first], 0);
        while let Some(&known) = sheet.get(next) {
            for [a, b] in edges(triangles[known]) {
                // Where more than two meet, nothing says which continues which.
                let &[one, other] = &sharing[&[a.min(b), a.max(b)]][..] else { continue };
                let neighbour = if one == known { other } else { one };
                if !std::mem::replace(&mut is_done[neighbour], true) {
                    if edges(triangles[neighbour]).contains(&[a, b]) {
                        triangles[neighbour].reverse();
                    }
                    sheet.push(neighbour);
                }
            }
            next += 1;
        }
        let apex = vertices[triangles[first][0]];
        let cones = sheet.iter().map(|&index| triangles[index].map(|corner| minus(vertices[corner], apex)));
        if cones.map(|[a, b, c]| dot(a, cross(b, c))).sum::<f64>() < 0.0 {
            sheet.iter().for_each(|&index| triangles[index].reverse());
        }
    }
}
