//! Shares any list of tasks among threads, and through a [`Ledger`](crate::Ledger) among processes.

use std::sync::OnceLock;

use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use crate::{Batch, Control, Dispatcher, Point};

/// A result that can be passed to another process of the same build.
pub(crate) trait Portable: Sized {
    fn write(&self, bytes: &mut Vec<u8>);
    fn read(bytes: &mut &[u8]) -> Option<Self>;

    fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes);
        bytes
    }
}

impl Control {
    /// What a shared task works with.
    pub(crate) fn unshared(&self) -> Self {
        Self { ledger: None, ..self.clone() }
    }

    /// The result of each task, which must depend on its number alone and give no work to the ledger. One that a
    /// cancellation has stopped has none.
    pub(crate) fn share<T: Portable + Send + Sync>(
        &self,
        count: usize,
        task: impl Fn(usize) -> T + Sync,
    ) -> Vec<Option<T>> {
        self.share_about(0, count, task)
    }

    /// The same for tasks with input that no earlier batch bears witness to. Runs that differ in its `digest` do not mix.
    pub(crate) fn share_about<T: Portable + Send + Sync>(
        &self,
        digest: u64,
        count: usize,
        task: impl Fn(usize) -> T + Sync,
    ) -> Vec<Option<T>> {
        let task = |number: usize| (!self.is_cancelled()).then(|| task(number)).filter(|_| !self.is_cancelled());
        let Some(ledger) = self.ledger.as_ref().filter(|_| count > 1) else {
            return (0..count).into_par_iter().with_max_len(1).map(task).collect();
        };
        let results: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
        let appetite = rayon::current_num_threads().min(count);
        let work = |dispatcher: &dyn Dispatcher| {
            (0..appetite).into_par_iter().for_each(|_| {
                while let Some((number, result)) = dispatcher.claim().and_then(|number| Some((number, task(number)?))) {
                    dispatcher.record(number, &results[number].get_or_init(|| result).to_bytes());
                }
            });
        };
        ledger.run(Batch { len: count, key: digest ^ count as u64, appetite }, &work, &mut |number, mut bytes| {
            if let Some(place) = results.get(number).filter(|place| place.get().is_none()) {
                T::read(&mut bytes).into_iter().for_each(|result| drop(place.set(result)));
            }
        });
        results.into_iter().map(OnceLock::into_inner).collect()
    }

    /// The same for tasks that each give a result for every item of a chunk.
    pub(crate) fn share_chunks<I: Sync, T: Portable + Send + Sync>(
        &self,
        items: &[I],
        chunk: usize,
        task: impl Fn(&[I]) -> Vec<T> + Sync,
        missing: impl Fn() -> T,
    ) -> Vec<T> {
        let chunks: Vec<&[I]> = items.chunks(chunk).collect();
        let mut all = Vec::with_capacity(items.len());
        for (results, chunk) in self.share(chunks.len(), |number| task(chunks[number])).into_iter().zip(&chunks) {
            let end = all.len() + chunk.len();
            all.extend(results.into_iter().flatten());
            all.resize_with(end, &missing);
        }
        all
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Portable for $number {
            fn write(&self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }

            fn read(bytes: &mut &[u8]) -> Option<Self> {
                let (own, rest) = bytes.split_first_chunk()?;
                *bytes = rest;
                Some(Self::from_le_bytes(*own))
            }
        }
    )*};
}
numbers!(u8, u32, u64, u128, usize, f32, f64);

/// Makes a struct [`Portable`] by all its fields.
macro_rules! portable {
    ($name:ty { $($field:ident),* }) => {
        impl $crate::sharing::Portable for $name {
            fn write(&self, bytes: &mut Vec<u8>) {
                $($crate::sharing::Portable::write(&self.$field, bytes);)*
            }

            fn read(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::sharing::Portable::read(bytes)?),* })
            }
        }
    };
}
pub(crate) use portable;

portable!(Complex32 { re, im });
portable!(Complex64 { re, im });

/// Only points that have not been through `refine` are shared. Most of them have no tail.
impl Portable for Point {
    fn write(&self, bytes: &mut Vec<u8>) {
        let has_tail = self.tail.iter().any(|tail| tail.re.to_bits() | tail.im.to_bits() != 0);
        bytes.push(u8::from(self.singular) | u8::from(self.real) << 1 | u8::from(has_tail) << 2);
        self.multiplicity.write(bytes);
        self.x.write(bytes);
        self.error.write(bytes);
        if has_tail {
            self.tail.write(bytes);
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (flags, multiplicity) = (u8::read(bytes)?, usize::read(bytes)?);
        let (x, error): (Vec<Complex64>, _) = (Vec::read(bytes)?, Vec::read(bytes)?);
        let tail = if flags & 4 == 0 { vec![Complex64::ZERO; x.len()] } else { Vec::read(bytes)? };
        Some(Self { x, tail, error, multiplicity, singular: flags & 1 != 0, real: flags & 2 != 0, refined: None })
    }
}

impl<T: Portable> Portable for Vec<T> {
    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.reserve(size_of_val(&self[..]) + size_of::<usize>());
        self.len().write(bytes);
        self.iter().for_each(|item| item.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let len = usize::read(bytes).filter(|&len| len <= bytes.len())?;
        let mut items = Vec::with_capacity(len);
        for _ in 0..len {
            items.push(T::read(bytes)?);
        }
        Some(items)
    }
}

impl<T: Portable> Portable for Option<T> {
    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.push(self.is_some().into());
        self.iter().for_each(|item| item.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        if u8::read(bytes)? == 0 { Some(None) } else { T::read(bytes).map(Some) }
    }
}

impl<T: Portable> Portable for [T; 2] {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.iter().for_each(|item| item.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some([T::read(bytes)?, T::read(bytes)?])
    }
}
