//! Carries messages between the editor and tower-lsp's service.
//!
//! tower-lsp's own loop cannot be used. It stops for good at the first message that it cannot decode, and editors do
//! send such messages: half an emoji is enough. It also outlives `exit`, and it lets four slow requests hold up edits.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::task::Poll;
use std::thread;
use std::time::Duration;

use futures::{SinkExt, StreamExt, TryFutureExt};
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use crate::channel::{Streams, is_running};

/// How often it is checked that the editor still runs.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

type Outbox = mpsc::UnboundedSender<Option<Vec<u8>>>;

/// Serves until `exit` or the end of the input or of the editor, and tells whether the client asked for a shutdown first.
pub async fn serve<S: LanguageServer>(
    mut service: LspService<S>,
    mut socket: ClientSocket,
    (input, mut output): Streams,
    editor: Option<u32>,
) -> bool {
    let (inbox_sender, mut inbox) = mpsc::channel(64);
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        while let Ok(Some(body)) = read_frame(&mut input)
            && inbox_sender.blocking_send(decode(&body)).is_ok()
        {}
    });
    let (outbox, mut outgoing): (Outbox, _) = mpsc::unbounded_channel();
    let writer = thread::spawn(move || {
        while let Some(Some(frame)) = outgoing.blocking_recv()
            && output.write_all(&frame).and_then(|()| output.flush()).is_ok()
        {}
    });

    // A number that names no process now is from another machine or container, and tells nothing.
    let mut editor = editor.filter(|&process| is_running(process));
    let (mut shut_down, mut watch) = (false, tokio::time::interval(WATCH_INTERVAL));
    loop {
        let message = tokio::select! {
            biased;
            Some(request) = socket.next() => {
                send(&outbox, &request);
                continue;
            }
            message = inbox.recv() => message,
            _ = watch.tick(), if editor.is_some() => match editor.is_some_and(is_running) {
                true => continue,
                // Nobody is left to read what has not been sent.
                false => return false,
            },
        };
        match message {
            None => break,
            Some(Message::Request(request)) if request.method() == "exit" => break,
            Some(Message::Request(request)) => {
                let process = request.params().and_then(|params| params["processId"].as_u64()?.try_into().ok());
                editor = editor.or(process.filter(|&process| is_running(process)));
                shut_down |= request.method() == "shutdown";
                dispatch(&mut service, request, &outbox).await;
            }
            Some(Message::Response(response)) => _ = socket.send(response).await,
            Some(Message::Invalid(id, error)) => send(&outbox, &Response::from_error(id, error)),
        }
    }
    _ = outbox.send(None);
    _ = writer.join();
    shut_down
}

/// Runs a handler up to its first wait before the next message is looked at. Edits therefore apply in the order sent,
/// and a request sees the text as it was when the client asked.
async fn dispatch<S: LanguageServer>(service: &mut LspService<S>, request: Request, outbox: &Outbox) {
    if std::future::poll_fn(|context| service.poll_ready(context)).await.is_err() {
        return;
    }
    let initializing = request.method() == "initialize";
    let (id, handler) = (request.id().cloned(), service.call(request));
    // tower-lsp keeps silent on an unknown method that begins with `$/`, which is right only for a notification.
    let unknown = move || id.map(|id| Response::from_error(id, Error::method_not_found()));
    let mut handler = handler.map_ok(|response| response.or_else(unknown));
    match futures::poll!(&mut handler) {
        Poll::Ready(Ok(Some(response))) if initializing => send(outbox, &with_notebook_sync(response)),
        Poll::Ready(Ok(Some(response))) => send(outbox, &response),
        Poll::Ready(_) => {}
        Poll::Pending => {
            let outbox = outbox.clone();
            tokio::spawn(async move {
                if let Ok(Some(response)) = handler.await {
                    send(&outbox, &response);
                }
            });
        }
    }
}

/// tower-lsp's capabilities have no field for notebooks, so it is added to the finished reply.
fn with_notebook_sync(response: Response) -> Response {
    let (id, mut result) = response.into_parts();
    if let Ok(result) = &mut result {
        result["capabilities"]["notebookDocumentSync"] =
            json!({ "notebookSelector": [{ "notebook": "*", "cells": [{ "language": "hsys" }] }] });
    }
    Response::from_parts(id, result)
}

fn send(outbox: &Outbox, message: &impl Serialize) {
    let body = serde_json::to_string(message).expect("a message is plain JSON");
    _ = outbox.send(Some(format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes()));
}

/// The next message's body, or `None` at the end of the input. Anything before a `Content-Length` is skipped.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length
            && line.trim().is_empty()
        {
            // The buffer grows with the bytes that arrive, so a wrong length reserves no memory.
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

enum Message {
    Request(Request),
    Response(Response),
    Invalid(Id, Error),
}

fn decode(body: &[u8]) -> Message {
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let Ok(mut value): Result<Value, _> = parsed else {
        return Message::Invalid(Id::Null, Error::parse_error());
    };
    // Some clients send `shutdown` with null or empty parameters, which tower-lsp would refuse.
    if value["method"] == "shutdown"
        && let Some(fields) = value.as_object_mut()
    {
        fields.remove("params");
    }
    // tower-lsp would refuse a client for one value that it does not know, as from a later version of the protocol.
    // So the capabilities pass through it unread, and the rest is not needed.
    if value["method"] == "initialize" {
        let params = value["params"].take();
        let process = params["processId"].as_u64().and_then(|process| u32::try_from(process).ok());
        value["params"] = json!({ "processId": process, "capabilities": { "experimental": params["capabilities"] } });
    }
    let id = serde_json::from_value(value["id"].clone()).unwrap_or(Id::Null);
    let message = match value.get("method") {
        Some(_) => serde_json::from_value(value).map(Message::Request),
        None => serde_json::from_value(value).map(Message::Response),
    };
    message.unwrap_or(Message::Invalid(id, Error::invalid_request()))
}

/// Replaces each escaped half of a surrogate pair by U+FFFD, which is just as wide, so that columns stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(start) = rest.find('\\') {
        let (before, escape) = rest.split_at(start);
        let (kept, length) = match unit(escape) {
            Some(0xD800..0xDC00) if matches!(unit(&escape[6..]), Some(0xDC00..0xE000)) => (&escape[..12], 12),
            Some(0xD800..0xE000) => ("\\ufffd", 6),
            _ if escape.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended.extend([before, kept]);
        rest = &escape[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let json = r#""\ud83d \ud83d\ude00 \ude00\ud83d\n \\ud83d \u03b1""#;
        let text: String = serde_json::from_str(&without_lone_surrogates(json)).unwrap();
        assert_eq!(text, "\u{fffd} 😀 \u{fffd}\u{fffd}\n \\ud83d α");
    }

    #[test]
    fn frames_are_found_after_noise() {
        let mut input = &b"noise\r\n\r\n}content-length: 2\r\nContent-Type: x\r\n\r\n{}Content-Length: 1\n\n7"[..];
        assert_eq!(read_frame(&mut input).unwrap().unwrap(), b"{}");
        assert_eq!(read_frame(&mut input).unwrap().unwrap(), b"7");
        assert_eq!(read_frame(&mut input).unwrap(), None);
    }
}
