//! Sharing each batch among MPI ranks.
//!
//! Rank 0 keeps the books. Another rank asks it for its next paths as it starts on the last, and so seldom waits.
//! Near the end of a batch it asks only when it runs out, so as to hold no work that an idle rank could do. Once all
//! have said that they are done, rank 0 broadcasts the ends of the whole batch.
//!
//! MPI's blocking calls spin, which would take a core from the tracker, so every long wait here polls and sleeps.

use std::mem::ManuallyDrop;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use hsys_solver::{Batch, Dispatcher};
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Root, Source};
use mpi::{Rank, Tag, Threading};

use super::books::Books;
use super::records::{each_record, push_record, push_word, take_word};
use super::{Halt, lock};

/// To rank 0, with the key of the batch, the rank's appetite, and records. The answer is `PATHS` or `STOP`.
const WANT: Tag = 0;
/// To rank 0, with the same contents. The answer is `ENDS` or `STOP`.
const DONE: Tag = 1;
/// To rank 0: this rank has left the script.
const LEFT: Tag = 2;
/// The first and the number of some paths in a row, which is zero if the batch has no more. So short a message is sent
/// without waiting for its receiver.
const PATHS: Tag = 3;
/// The length of the records that are about to be broadcast.
const ENDS: Tag = 4;
const STOP: Tag = 5;

/// A wait sleeps for a tenth of the time so far, within these bounds. So a short one ends promptly, and a long one costs
/// nothing.
const NAPS: (Duration, Duration) = (Duration::from_micros(50), Duration::from_millis(4));

/// A rank does not sleep in the first part of a wait for its answer.
const WAKEFUL: Duration = Duration::from_micros(400);

/// How long ends may wait before they go to rank 0 and its checkpoint. Sending them takes both ranks' attention.
const DELIVERY_INTERVAL: Duration = Duration::from_millis(250);

/// A share is at most this many times what a rank tracks at once.
const LARGEST_SHARE: usize = 128;

/// MPI counts the bytes of a message in 31 bits.
const LONGEST_BROADCAST: usize = 1 << 28;

pub struct Ranks {
    /// Finalising waits for all ranks, so it must not happen while one of them unwinds from a panic.
    universe: Mutex<Option<ManuallyDrop<Universe>>>,
    rank: Rank,
    size: Rank,
    /// On rank 0, which ranks have left the script.
    has_left: Mutex<Vec<bool>>,
}

struct Message {
    from: Rank,
    tag: Tag,
    bytes: Vec<u8>,
}

impl Ranks {
    pub fn join() -> Result<Self, String> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Serialized).ok_or("MPI is in use")?;
        if threading < Threading::Serialized {
            return Err("this MPI library does not support threads (MPI_THREAD_SERIALIZED)".into());
        }
        let (rank, size) = (world().rank(), world().size());
        let has_left = Mutex::new(vec![false; size as usize]);
        Ok(Self { universe: Mutex::new(Some(ManuallyDrop::new(universe))), rank, size, has_left })
    }

    pub fn is_leader(&self) -> bool {
        self.rank == 0
    }

    pub fn is_alone(&self) -> bool {
        self.size == 1
    }

    /// Rank 0's part in a batch. Gives the records of all its paths.
    pub fn lead(&self, batch: Batch, books: Books, track: &dyn Fn(&dyn Dispatcher)) -> Result<Vec<u8>, Halt> {
        let mut service = Service { batch, books: &books, has_left: &self.has_left, done: Vec::new(), fault: None };
        let (is_tracking, mut answered) = (AtomicBool::new(true), Instant::now());
        thread::scope(|scope| {
            let server = scope.spawn(|| {
                while is_tracking.load(Ordering::Relaxed) {
                    match poll() {
                        Some(message) => {
                            service.answer(message);
                            answered = Instant::now();
                        }
                        None => thread::park_timeout(nap(answered)),
                    }
                }
            });
            // The scope waits for the server, so that has to end even if tracking panics.
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| track(&books)));
            is_tracking.store(false, Ordering::Relaxed);
            server.thread().unpark();
            outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        });
        // Paths are left only after a cancellation, and then nobody else should start on them.
        *lock(&books.unclaimed) = Vec::new().into_iter();
        while service.done.len() + 1 + self.n_left() < self.size as usize {
            service.answer(wait());
        }
        let Service { done, fault, .. } = service;
        let mut records = books.close();
        if fault.is_some() || each_record(&records).count() < batch.len {
            done.iter().for_each(|&rank| send(rank, STOP, &[]));
            return Err(fault.map_or(Halt::Quietly, Halt::Because));
        }
        done.iter().for_each(|&rank| send(rank, ENDS, &(records.len() as u64).to_le_bytes()));
        broadcast(&mut records);
        Ok(records)
    }

    /// Any other rank's part in a batch.
    pub fn follow(&self, batch: Batch, track: &dyn Fn(&dyn Dispatcher)) -> Result<Vec<u8>, Halt> {
        let share = Share { batch, paths: 0..0, records: Vec::new(), delivered: Instant::now(), next: Next::Unasked };
        let dispatcher = RemoteDispatcher(Mutex::new(share));
        track(&dispatcher);
        let mut share = lock(&dispatcher.0);
        if share.next == Next::Asked {
            wait();
        }
        share.ask(DONE);
        let answer = wait();
        let len = take_word(&mut answer.bytes.as_slice()).filter(|_| answer.tag == ENDS).ok_or(Halt::Quietly)?;
        let mut records = vec![0; len as usize];
        broadcast(&mut records);
        Ok(records)
    }

    /// Ends this rank's part in the run. Rank 0 stops those that have not left the script yet.
    pub fn leave(&self) {
        if !self.is_leader() {
            send(0, LEFT, &[]);
        }
        while self.is_leader() && self.n_left() + 1 < self.size as usize {
            match wait() {
                Message { from, tag: LEFT, .. } => lock(&self.has_left)[from as usize] = true,
                Message { from, .. } => send(from, STOP, &[]),
            }
        }
        drop(lock(&self.universe).take().map(ManuallyDrop::into_inner));
    }

    fn n_left(&self) -> usize {
        lock(&self.has_left).iter().filter(|&&has_left| has_left).count()
    }
}

/// Rank 0's answers during one batch.
struct Service<'a, 'b> {
    batch: Batch,
    books: &'a Books<'b>,
    has_left: &'a Mutex<Vec<bool>>,
    done: Vec<Rank>,
    fault: Option<String>,
}

impl Service<'_, '_> {
    fn answer(&mut self, Message { from, tag, bytes }: Message) {
        let mut rest = bytes.as_slice();
        let (key, appetite) = (take_word(&mut rest), take_word(&mut rest).unwrap_or(1) as usize);
        if key == Some(self.batch.key) {
            self.books.enter(|records| records.extend_from_slice(rest));
        } else {
            let fault = if tag == LEFT { "has left the script before rank 0" } else { "has other paths than rank 0" };
            self.fault = Some(format!("rank {from} {fault}; all ranks need the same hsys, script and files"));
            *lock(&self.books.unclaimed) = Vec::new().into_iter();
        }
        match tag {
            LEFT => lock(self.has_left)[from as usize] = true,
            DONE => self.done.push(from),
            _ => {
                // Shares shrink as the batch runs out, so that all ranks finish together.
                let mut unclaimed = lock(&self.books.unclaimed);
                let fair = unclaimed.len() / (3 * world().size() as usize);
                let share = unclaimed.as_slice().iter().take(fair.clamp(appetite, LARGEST_SHARE * appetite));
                let first = unclaimed.as_slice().first().copied().unwrap_or(0);
                let count = share.zip(first..).take_while(|&(&index, next)| index == next).count();
                unclaimed.by_ref().take(count).for_each(drop);
                let mut paths = Vec::new();
                [first, count].into_iter().for_each(|word| push_word(&mut paths, word as u64));
                drop(unclaimed);
                send(from, PATHS, &paths);
            }
        }
    }
}

/// The lock also keeps two threads from calling MPI at once.
struct RemoteDispatcher(Mutex<Share>);

struct Share {
    batch: Batch,
    paths: Range<usize>,
    /// The ends that rank 0 has not been sent yet.
    records: Vec<u8>,
    delivered: Instant,
    next: Next,
}

/// What has become of the share after this one.
#[derive(PartialEq)]
enum Next {
    Unasked,
    Asked,
    /// The batch has no more paths.
    None,
}

impl Share {
    fn ask(&mut self, tag: Tag) {
        let mut bytes = Vec::new();
        push_word(&mut bytes, self.batch.key);
        push_word(&mut bytes, self.batch.appetite as u64);
        if tag == DONE || self.delivered.elapsed() >= DELIVERY_INTERVAL {
            bytes.append(&mut self.records);
            self.delivered = Instant::now();
        }
        send(0, tag, &bytes);
    }
}

impl Dispatcher for RemoteDispatcher {
    fn claim(&self) -> Option<usize> {
        let mut share = lock(&self.0);
        if share.paths.is_empty() && share.next != Next::None {
            if share.next == Next::Unasked {
                share.ask(WANT);
            }
            let answer = wait();
            let mut rest = answer.bytes.as_slice();
            let [first, count] = [(); 2].map(|()| take_word(&mut rest).unwrap_or(0) as usize);
            share.paths = first..first + count;
            share.next = match count {
                0 => Next::None,
                _ if count <= share.batch.appetite => Next::Unasked,
                _ => {
                    share.ask(WANT);
                    Next::Asked
                }
            };
        }
        share.paths.next()
    }

    fn record(&self, index: usize, end: &[u8]) {
        push_record(&mut lock(&self.0).records, index, end);
    }
}

fn world() -> SimpleCommunicator {
    SimpleCommunicator::world()
}

fn send(to: Rank, tag: Tag, bytes: &[u8]) {
    world().process_at_rank(to).send_with_tag(bytes, tag);
}

fn broadcast(records: &mut [u8]) {
    records.chunks_mut(LONGEST_BROADCAST).for_each(|part| world().process_at_rank(0).broadcast_into(part));
}

fn poll() -> Option<Message> {
    // The first probe may only set the library to work on what has arrived.
    let probe = || world().any_process().immediate_matched_probe();
    let (bytes, status) = probe().or_else(probe)?.matched_receive_vec();
    Some(Message { from: status.source_rank(), tag: status.tag(), bytes })
}

fn wait() -> Message {
    let start = Instant::now();
    loop {
        match poll() {
            Some(message) => return message,
            None if start.elapsed() < WAKEFUL => thread::yield_now(),
            None => thread::sleep(nap(start)),
        }
    }
}

fn nap(start: Instant) -> Duration {
    (start.elapsed() / 10).clamp(NAPS.0, NAPS.1)
}
