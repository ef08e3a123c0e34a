//! The ends of paths as bytes, in the one form that messages and checkpoints share.
//!
//! A record is the index of a path and the length of its end, each in eight little-endian bytes, and then that end.

pub fn push_word(bytes: &mut Vec<u8>, word: u64) {
    bytes.extend_from_slice(&word.to_le_bytes());
}

pub fn take_word(bytes: &mut &[u8]) -> Option<u64> {
    let (word, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(u64::from_le_bytes(*word))
}

pub fn push_record(records: &mut Vec<u8>, index: usize, end: &[u8]) {
    push_word(records, index as u64);
    push_word(records, end.len() as u64);
    records.extend_from_slice(end);
}

pub fn each_record(mut records: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (index, len) = (take_word(&mut records)?, take_word(&mut records)?);
        Some((index as usize, records.split_off(..len as usize)?))
    })
}
