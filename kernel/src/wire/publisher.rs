//! An XPUB socket on which no subscriber can hold up another.
//!
//! The zeromq crate's XPUB writes to its subscribers in turn, and so waits for ever for one that is suspended. Its PUB has
//! a queue for each, but does not tell when one has subscribed. So this speaks the little that is needed of ZMTP 3.0
//! (<https://rfc.zeromq.org/spec/23/>): the greeting, the NULL mechanism, frames and subscriptions.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio::sync::{Notify, mpsc};
use zeromq::{Endpoint, SocketSend, ZmqMessage, ZmqResult};

/// A subscriber that is this many bytes behind loses its oldest messages. That is many times the output of a cell.
const MOST_QUEUED: usize = 256 << 20;

/// A subscriber sends only its name and topics.
const LONGEST_FRAME: u64 = 1 << 16;

/// The pause after a connection could not be accepted, as when no descriptor is free.
const RETRY: Duration = Duration::from_millis(100);

/// The flags of a frame.
const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

const READY: &[u8] = b"\x05READY\x0bSocket-Type\0\0\0\x04XPUB";

#[derive(Clone)]
pub struct Publisher {
    /// Each lives as long as its connection.
    subscribers: Arc<Mutex<Vec<Weak<Subscriber>>>>,
    subscriptions: mpsc::UnboundedSender<Vec<u8>>,
}

#[derive(Default)]
struct Subscriber {
    queue: Mutex<Queue>,
    has_news: Notify,
}

#[derive(Default)]
struct Queue {
    topics: Vec<Vec<u8>>,
    messages: VecDeque<Arc<[u8]>>,
    bytes: usize,
}

impl Publisher {
    /// Listens at an address such as `tcp://127.0.0.1:5555`. The receiver gets the topic of each new subscription.
    pub async fn bind(address: &str) -> io::Result<(Self, mpsc::UnboundedReceiver<Vec<u8>>)> {
        let (subscriptions, topics) = mpsc::unbounded_channel();
        let publisher = Self { subscribers: Arc::default(), subscriptions };
        match address.parse().map_err(io::Error::other)? {
            Endpoint::Tcp(host, port) => {
                let (listener, publisher) = (TcpListener::bind((host.to_string(), port)).await?, publisher.clone());
                tokio::spawn(async move {
                    loop {
                        let accepted = listener.accept().await;
                        publisher
                            .admit(accepted.and_then(|(stream, _)| stream.set_nodelay(true).map(|()| stream)))
                            .await;
                    }
                });
            }
            #[cfg(unix)]
            Endpoint::Ipc(Some(path)) => {
                let (listener, publisher) = (tokio::net::UnixListener::bind(path)?, publisher.clone());
                tokio::spawn(async move {
                    loop {
                        publisher.admit(listener.accept().await.map(|(stream, _)| stream)).await;
                    }
                });
            }
            _ => return Err(io::Error::other("this transport is not supported")),
        }
        Ok((publisher, topics))
    }

    async fn admit(&self, accepted: io::Result<impl AsyncRead + AsyncWrite + Send + 'static>) {
        let Ok(stream) = accepted else { return tokio::time::sleep(RETRY).await };
        let (subscriber, subscriptions) = (Arc::<Subscriber>::default(), self.subscriptions.clone());
        let mut subscribers = lock(&self.subscribers);
        subscribers.retain(|other| other.strong_count() > 0);
        subscribers.push(Arc::downgrade(&subscriber));
        tokio::spawn(async move {
            let (input, output) = tokio::io::split(stream);
            tokio::select! {
                _ = subscriber.listen(BufReader::new(input), subscriptions) => {}
                _ = subscriber.feed(output) => {}
            }
        });
    }
}

#[async_trait::async_trait]
impl SocketSend for Publisher {
    async fn send(&mut self, message: ZmqMessage) -> ZmqResult<()> {
        let (frames, mut bytes) = (message.into_vec(), Vec::new());
        for (number, frame) in (1..).zip(&frames) {
            push_frame(&mut bytes, if number < frames.len() { MORE } else { 0 }, frame);
        }
        let bytes: Arc<[u8]> = bytes.into();
        for subscriber in lock(&self.subscribers).iter().filter_map(Weak::upgrade) {
            let mut queue = lock(&subscriber.queue);
            if queue.topics.iter().any(|topic| frames.first().is_some_and(|first| first.starts_with(topic))) {
                queue.push(bytes.clone());
                subscriber.has_news.notify_one();
            }
        }
        Ok(())
    }
}

impl Subscriber {
    /// Ends when the subscriber leaves, or breaks the protocol.
    async fn listen(
        &self,
        mut input: impl AsyncRead + Unpin,
        subscriptions: mpsc::UnboundedSender<Vec<u8>>,
    ) -> io::Result<()> {
        let mut theirs = [0; 64];
        input.read_exact(&mut theirs).await?;
        if theirs[0] != 0xFF || theirs[10] < 3 || theirs[12..32] != greeting()[12..32] {
            return Ok(());
        }
        loop {
            let flags = input.read_u8().await?;
            let length = if flags & LONG == 0 { input.read_u8().await?.into() } else { input.read_u64().await? };
            if length > LONGEST_FRAME {
                return Ok(());
            }
            let mut frame = vec![0; length as usize];
            input.read_exact(&mut frame).await?;
            let topics = &mut lock(&self.queue).topics;
            match frame.split_first().filter(|_| flags & COMMAND == 0) {
                Some((1, topic)) => {
                    topics.push(topic.to_vec());
                    let _ = subscriptions.send(topic.to_vec());
                }
                Some((0, topic)) => drop(topics.iter().position(|own| own == topic).map(|place| topics.remove(place))),
                _ => {}
            }
        }
    }

    async fn feed(&self, mut output: impl AsyncWrite + Unpin) -> io::Result<()> {
        let mut handshake = greeting().to_vec();
        push_frame(&mut handshake, COMMAND, READY);
        output.write_all(&handshake).await?;
        loop {
            let next = lock(&self.queue).pop();
            match next {
                Some(message) => output.write_all(&message).await?,
                None => self.has_news.notified().await,
            }
        }
    }
}

impl Queue {
    fn push(&mut self, message: Arc<[u8]>) {
        while self.bytes > MOST_QUEUED {
            self.pop();
        }
        self.bytes += message.len();
        self.messages.push_back(message);
    }

    fn pop(&mut self) -> Option<Arc<[u8]>> {
        self.messages.pop_front().inspect(|message| self.bytes -= message.len())
    }
}

/// The signature, the version and the mechanism.
fn greeting() -> [u8; 64] {
    let mut greeting = [0; 64];
    greeting[..16].copy_from_slice(b"\xFF\0\0\0\0\0\0\0\0\x7F\x03\0NULL");
    greeting
}

fn push_frame(bytes: &mut Vec<u8>, flags: u8, body: &[u8]) {
    match u8::try_from(body.len()) {
        Ok(length) => bytes.extend([flags, length]),
        Err(_) => bytes.extend([flags | LONG].into_iter().chain((body.len() as u64).to_be_bytes())),
    }
    bytes.extend_from_slice(body);
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_keeps_its_newest_messages() {
        let (mut queue, large): (_, Arc<[u8]>) = (Queue::default(), vec![0; 1 << 20].into());
        queue.push(Arc::new(*b"first"));
        (0..1000).for_each(|_| queue.push(large.clone()));
        queue.push(Arc::new(*b"last"));
        assert_eq!(queue.bytes, MOST_QUEUED + 4);
        assert_eq!((queue.messages[0].len(), &*queue.messages[256]), (1 << 20, &b"last"[..]));
    }
}
