//! Against a real Redis server, which `make test` finds and names in `INTSET_REDIS`.
#![cfg(feature = "harness")]

mod common;

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use common::*;
use intset::{Backend, IntSet};
use tempfile::TempDir;

/// A server on a Unix socket in `folder`, with no TCP port.
fn server_command(folder: &Path) -> Command {
    let mut command = Command::new(env::var_os("INTSET_REDIS").expect("INTSET_REDIS"));
    command.args(["--port", "0", "--save", "", "--unixsocket", "socket"]);
    command.current_dir(folder).stdout(Stdio::null());
    command
}

#[test]
#[cfg_attr(not(has_redis), ignore = "needs Redis: install it and run `make test`")]
fn call_by_call() {
    let folder = TempDir::new().unwrap();
    let module = folder.path().join("compare.so");
    let mut compile = Command::new(env!("HARNESS_CC"));
    compile.args(
        "-O2 -Wall -Wextra -Werror -shared -fPIC -Iinclude c-tests/redis/compare.c -ldl -o"
            .split(' '),
    );
    assert!(compile.arg(&module).status().unwrap().success());

    let build = PathBuf::from(env::var_os("INTSET_BUILD").expect("run this through `make test`"));
    for (backend, with_block_size) in Backend::supported().flat_map(|b| [(b, true), (b, false)]) {
        let mut server = server_command(folder.path());
        server.arg("--loadmodule").arg(&module);
        server.env("INTSET_LIBRARY", build.join("libintset.so"));
        server.env("INTSET_BACKEND", backend.to_string());
        server.envs(with_block_size.then_some(("WITH_BLOCK_SIZE", "1")));
        assert_eq!(server.status().unwrap().code(), Some(42), "{server:?}");
    }
}

struct Server {
    process: Child,
    connection: BufReader<UnixStream>,
}

impl Server {
    fn start(folder: &Path) -> Self {
        let settings =
            "--sanitize-dump-payload yes --rdbcompression no --set-max-intset-entries 9999";
        let mut process = server_command(folder).args(settings.split(' ')).spawn().unwrap();
        for _ in 0..500 {
            if let Ok(stream) = UnixStream::connect(folder.join("socket")) {
                return Self { process, connection: BufReader::new(stream) };
            }
            thread::sleep(Duration::from_millis(20));
        }
        process.kill().and_then(|()| process.wait()).unwrap();
        panic!("the server did not start");
    }

    /// A bulk reply's bytes, or any other reply's first line.
    fn call(&mut self, words: &[&[u8]]) -> Vec<u8> {
        let mut request = format!("*{}\r\n", words.len()).into_bytes();
        for word in words {
            request.extend([format!("${}\r\n", word.len()).as_bytes(), word, b"\r\n"].concat());
        }
        self.connection.get_mut().write_all(&request).unwrap();
        let mut line = String::new();
        self.connection.read_line(&mut line).unwrap();
        let Some(len) = line.strip_prefix('$') else { return line.trim_end().into() };
        let mut reply = vec![0; len.trim_end().parse::<usize>().unwrap() + 2];
        self.connection.read_exact(&mut reply).unwrap();
        reply[..reply.len() - 2].to_vec()
    }

    fn call_with_members(&mut self, command: &[u8], key: &[u8], members: &Model) -> Vec<u8> {
        let members: Vec<String> = members.iter().map(i64::to_string).collect();
        self.call(&Vec::from_iter(
            [command, key].into_iter().chain(members.iter().map(String::as_bytes)),
        ))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

/// The type and the length that come before an intset in a `DUMP` payload.
fn prefix(len: usize) -> Vec<u8> {
    match len {
        ..64 => vec![11, len as u8],
        64..16384 => vec![11, 0x40 | (len >> 8) as u8, len as u8],
        _ => [&[11, 0x80], &(len as u32).to_be_bytes()[..]].concat(),
    }
}

fn payload(blob: &[u8]) -> Vec<u8> {
    let body = [&prefix(blob.len()), blob, &9_u16.to_le_bytes()].concat();
    [&body[..], &crc::Crc::<u64>::new(&crc::CRC_64_REDIS).checksum(&body).to_le_bytes()].concat()
}

#[test]
#[cfg_attr(not(has_redis), ignore = "needs Redis: install it and run `make test`")]
fn dump_and_restore() {
    let folder = TempDir::new().unwrap();
    let mut server = Server::start(folder.path());
    each_backend(|rng| {
        for (width, len) in
            WIDTHS.into_iter().flat_map(|w| lengths().skip(1).map(move |len| (w, len)))
        {
            let model = model(rng, width, len);
            let (ours, count) = (IntSet::from_iter(model.clone()), format!(":{len}").into_bytes());
            assert_eq!(server.call_with_members(b"SADD", b"key", &model), count);
            let dump = server.call(&[b"DUMP", b"key"]);
            let theirs =
                dump[..dump.len() - 10].strip_prefix(&prefix(ours.as_bytes().len())[..]).unwrap();
            assert_eq!(IntSet::from_bytes(theirs).unwrap().as_bytes(), ours.as_bytes());

            let restore = [&b"RESTORE"[..], b"key", b"0", &payload(ours.as_bytes()), b"REPLACE"];
            assert_eq!(server.call(&restore), b"+OK");
            assert_eq!(server.call(&[b"OBJECT", b"ENCODING", b"key"]), b"intset");
            assert_eq!(server.call_with_members(b"SREM", b"key", &model), count);
            assert_eq!(server.call(&[b"EXISTS", b"key"]), b":0");
        }
    });
    // The server's check is really on.
    let refusal = server.call(&[b"RESTORE", b"key", b"0", &payload(&blob(2, [2, 1]))]);
    assert_eq!(refusal, b"-ERR Bad data format");
}
