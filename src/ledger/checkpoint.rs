//! The checkpoint file: the ends of the paths that a run has tracked, in the order of its batches.
//!
//! It starts with four lines of text that name the format, the build, the script and the seed. Frames follow. Each is
//! four little-endian words (a checksum of the rest, the length of the records, and the number and key of the batch)
//! and then records. The file only grows, so a kill can tear nothing but the last frame, which is then dropped.

use std::fs::{File, TryLockError};
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use hsys_language::files::sync_folder_of;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::records::{push_word, take_word};

const SIGNATURE: &str = "hsys checkpoint ";
const VERSION: u32 = 1;
const FRAME_HEADER: usize = 32;

/// A killed process loses nothing that it has written. Forcing that to the disk only guards against a crash of the
/// machine, and is slow.
const SYNC_INTERVAL: Duration = Duration::from_secs(10);

pub struct Checkpoint {
    path: PathBuf,
    file: File,
    /// The frames of earlier runs that have not been replayed yet.
    unread: std::ops::Range<u64>,
    last_sync: Instant,
    /// Set when a write has failed. The run then goes on without its checkpoint.
    is_broken: bool,
}

struct Frame {
    batch: u64,
    key: u64,
    records: Vec<u8>,
}

impl Checkpoint {
    /// Opens or creates the checkpoint of this script. `seed` is the one from the command line.
    pub fn open(path: &Path, script: &str, seed: Option<u64>) -> Result<Self, String> {
        let refusal = |reason: String| format!("cannot use the checkpoint {}: {reason}", path.display());
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(refusal("it is not a regular file".into()));
        }
        let header = header(script, seed).map_err(|error| refusal(format!("cannot read hsys itself: {error}")))?;
        // Windows does not shorten a file that is open for appending.
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        let file = file.map_err(|error| refusal(error.to_string()))?;
        // Some cluster file systems have no locks, which is no reason to refuse them.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(refusal("another run is using it".into()));
        }
        let mut found = Vec::new();
        (&file).take(header.len() as u64).read_to_end(&mut found).map_err(|error| refusal(error.to_string()))?;
        if !header.as_bytes().starts_with(&found) || (1..SIGNATURE.len()).contains(&found.len()) {
            return Err(refusal(difference(&header, &String::from_utf8_lossy(&found))));
        }
        let unread = prepare(&file, header.as_bytes(), found.len()).map_err(|error| refusal(error.to_string()))?;
        Ok(Self { path: path.into(), file, unread, last_sync: Instant::now(), is_broken: false })
    }

    /// The records that earlier runs left of this batch.
    pub fn replay(&mut self, batch: u64, key: u64) -> Result<Vec<u8>, String> {
        let refusal = |reason: String| format!("cannot use the checkpoint {}: {reason}", self.path.display());
        let mut records = Vec::new();
        while !self.unread.is_empty() {
            let frame = (&self.file).seek(io::SeekFrom::Start(self.unread.start)).and_then(|_| read_frame(&self.file));
            match frame.map_err(|error| refusal(error.to_string()))? {
                Some(frame) if frame.batch > batch => break,
                Some(frame) if (frame.batch, frame.key) == (batch, key) => {
                    self.unread.start += (FRAME_HEADER + frame.records.len()) as u64;
                    records.extend(frame.records);
                }
                _ => {
                    return Err(refusal(format!(
                        "it holds other paths; has a file that the script reads changed? {ADVICE}"
                    )));
                }
            }
        }
        Ok(records)
    }

    pub fn append(&mut self, batch: u64, key: u64, records: &[u8]) {
        // Frames stay in the order of their batches, so none can follow those of a later batch.
        if records.is_empty() || self.is_broken || !self.unread.is_empty() {
            return;
        }
        let mut frame = Vec::with_capacity(FRAME_HEADER + records.len());
        [0, records.len() as u64, batch, key].into_iter().for_each(|word| push_word(&mut frame, word));
        frame.extend_from_slice(records);
        let checksum = xxh3_64(&frame[8..]);
        frame[..8].copy_from_slice(&checksum.to_le_bytes());
        let written = self.file.seek(io::SeekFrom::End(0)).and_then(|_| self.file.write_all(&frame));
        if let Err(error) = written.and_then(|()| self.sync_if_due()) {
            self.is_broken = true;
            eprintln!("warning: the checkpoint {} ends here, but the run goes on: {error}", self.path.display());
        }
    }

    fn sync_if_due(&mut self) -> io::Result<()> {
        if self.last_sync.elapsed() >= SYNC_INTERVAL {
            self.file.sync_data()?;
            sync_folder_of(&self.path)?;
            self.last_sync = Instant::now();
        }
        Ok(())
    }
}

const ADVICE: &str = "Delete it or name another file to start afresh";

/// The build is told by the bytes of the program, since any change to the tracker changes the bits of its results.
fn header(script: &str, seed: Option<u64>) -> io::Result<String> {
    let (mut program, mut build) = (File::open(hsys_kernel::Program::current()?.code)?, Xxh3::new());
    io::copy(&mut program, &mut build)?;
    let (release, build, script) = (env!("CARGO_PKG_VERSION"), build.digest(), xxh3_64(script.as_bytes()));
    let seed = seed.map_or("from the script".into(), |seed| seed.to_string());
    Ok(format!("{SIGNATURE}{VERSION}\nbuild {release} {build:016x}\nscript {script:016x}\nseed {seed}\n"))
}

/// Why a file that starts with `found` is not the checkpoint that starts with `expected`.
fn difference(expected: &str, found: &str) -> String {
    if !found.starts_with(SIGNATURE) {
        return "the file is no checkpoint, and has been left as it is".into();
    }
    let reason = match expected.lines().zip(found.lines()).position(|(expected, found)| expected != found) {
        _ if found.contains("\r\n") => "its line ends have been converted, which damages it",
        Some(0) => "it has another version of the format",
        Some(1) => "it was written by another build of hsys",
        Some(2) => "it belongs to another script, or the script has been edited",
        _ => "it was written with another --seed",
    };
    format!("{reason}. {ADVICE}")
}

/// Completes the header, of which `n_present` bytes are there, cuts off a torn frame, and says where the frames are.
fn prepare(mut file: &File, header: &[u8], n_present: usize) -> io::Result<std::ops::Range<u64>> {
    file.write_all(&header[n_present..])?;
    let mut frames = header.len() as u64..header.len() as u64;
    let mut reader = BufReader::new(file);
    while let Some(frame) = read_frame(&mut reader)? {
        frames.end += (FRAME_HEADER + frame.records.len()) as u64;
    }
    file.set_len(frames.end)?;
    Ok(frames)
}

/// Gives `None` at the end of the file, and for a frame that is incomplete or damaged.
fn read_frame(mut reader: impl Read) -> io::Result<Option<Frame>> {
    let mut bytes = Vec::new();
    reader.by_ref().take(FRAME_HEADER as u64).read_to_end(&mut bytes)?;
    let mut header = bytes.as_slice();
    let [Some(checksum), Some(len), Some(batch), Some(key)] = [(); 4].map(|()| take_word(&mut header)) else {
        return Ok(None);
    };
    reader.take(len).read_to_end(&mut bytes)?;
    Ok((xxh3_64(&bytes[8..]) == checksum).then(|| Frame { batch, key, records: bytes.split_off(FRAME_HEADER) }))
}
