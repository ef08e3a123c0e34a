//! New varieties from known ones.

use std::sync::Arc;

use hsys_language::{Value, varieties};

use super::calls::Held;
use super::{Decomposition, Error, ErrorKind, Expr, Solver, System, source};

/// A basis of the polynomials up to a degree that vanish on a component.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equations {
    /// One equation for each.
    pub system: System,
    /// Every coefficient is clearly a small fraction, and is given as that. This is recognised, and not proved.
    pub is_recognised: bool,
}

impl Decomposition {
    /// One of the [components](Self::components), as a variety by itself.
    pub fn component(&self, index: usize) -> Option<Self> {
        let (run, components) = (self.0.run.clone(), vec![self.0.components.get(index)?.clone()]);
        Some(Self(Arc::new(hsys_solver::Decomposition { run, components, discarded: Vec::new() })))
    }
}

impl Solver {
    /// The components of the intersection. The unknowns of the two have the same names, and come in the first one's order.
    pub fn intersect(&self, first: &Decomposition, second: &Decomposition) -> Result<Decomposition, Error> {
        self.call("intersect").with("A", first.value()).with("B", second.value()).result()
    }

    /// The components of the closure of the image. Each of its unknowns is given as a name and an expression in those of
    /// the source, such as `("u", "x^2 + y")`. In the result's [system](Decomposition::system) the source's follow them.
    pub fn image(&self, source: &Decomposition, map: &[(&str, &str)]) -> Result<Decomposition, Error> {
        self.image_under(source, &map.iter().map(|&(name, entry)| (name, entry.into())).collect::<Vec<_>>())
    }

    /// The same for a map that is built without text.
    pub fn image_under(&self, source: &Decomposition, map: &[(&str, Expr)]) -> Result<Decomposition, Error> {
        let names = Value::list(map.iter().map(|&(name, _)| Value::text(name)));
        let entries = source::argument(&map.iter().map(|(_, entry)| entry).collect::<Vec<_>>(), true)?;
        self.call("image").with("f", source.value()).with_all([("map", entries)]).with("names", names).result()
    }

    /// The polynomials of at most this degree that vanish on a variety of one [component](Decomposition::component).
    pub fn equations(&self, variety: &Decomposition, degree: u32) -> Result<Equations, Error> {
        let [component] = &variety.0.components[..] else {
            return Err(Error::new(
                ErrorKind::Invalid,
                format!("`equations` takes one component, and this has {}", variety.0.components.len()),
            ));
        };
        let found =
            varieties::equations(&variety.0.run, &component.set, degree, &self.control()).map_err(Error::of_solver)?;
        Ok(Equations { system: System::new(Arc::new(found.system)), is_recognised: found.is_recognised })
    }
}
