//! Turns the bytes of a file into text: decompression and encodings.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::gzip::{self, Members};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;

/// How much of a file is looked at to tell what it holds.
pub(super) const SAMPLE_BYTES: usize = 4096;
const OTHER_ARCHIVES: [(&[u8], &str); 4] =
    [(b"PK\x03\x04", "zip"), (b"BZh9", "bzip2"), (b"\xfd7zXZ", "xz"), (b"\x28\xb5\x2f\xfd", "zstd")];

pub(super) fn cannot_read(name: &str, cause: &io::Error) -> Diagnostic {
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        io::ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => cause.to_string(),
    };
    Diagnostic::new(Code::CannotRead, format!("cannot read `{name}`: {cause}"))
}

pub(super) fn damaged_gzip(name: &str, cause: &io::Error) -> Diagnostic {
    let state = if cause.kind() == io::ErrorKind::UnexpectedEof { "cut short" } else { "damaged" };
    Diagnostic::new(Code::NotText, format!("the gzip file `{name}` is {state}"))
        .help("download or compress it again")
}

/// Reads all of `input`, which is expected to hold about `size` bytes.
pub(super) fn read_text(name: &str, mut input: impl Read, size: usize) -> Result<String, Diagnostic> {
    let unreadable = |cause| cannot_read(name, &cause);
    let mut bytes = Vec::with_capacity(size.min(limits::TEXT_BYTES) + 1);
    input.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if !bytes.starts_with(gzip::MAGIC) {
        return read_rest(name, bytes, input, size, unreadable);
    }
    let damaged = |cause| damaged_gzip(name, &cause);
    let mut unpacked = Members::new(bytes.as_slice().chain(input));
    let mut sample = Vec::new();
    unpacked.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut sample).map_err(damaged)?;
    read_rest(name, sample, unpacked, 0, damaged)
}

/// Judges the sample in `bytes` first, so that a large binary file is refused unread.
fn read_rest(
    name: &str,
    mut bytes: Vec<u8>,
    rest: impl Read,
    size: usize,
    failed: impl Fn(io::Error) -> Diagnostic,
) -> Result<String, Diagnostic> {
    let wide = utf_16_kind(&bytes);
    if wide.is_none() && is_binary(&bytes) {
        return Err(not_text(name, &bytes));
    }
    if size <= limits::TEXT_BYTES {
        rest.take(limits::TEXT_BYTES as u64).read_to_end(&mut bytes).map_err(failed)?;
    }
    if size.max(bytes.len()) > limits::TEXT_BYTES {
        return Err(too_much_text(name));
    }
    match wide {
        Some(encoding) => checked(name, encoding.decode_with_bom_removal(&bytes).0.into_owned()),
        None => decode_narrow(name, bytes),
    }
}

/// Decodes anything but UTF-16.
pub(super) fn decode_narrow(name: &str, bytes: Vec<u8>) -> Result<String, Diagnostic> {
    checked(name, String::from_utf8(bytes).unwrap_or_else(|mixed| decode_mixed(mixed.as_bytes())))
}

fn checked(name: &str, text: String) -> Result<String, Diagnostic> {
    if text.contains('\0') { Err(not_text(name, text.as_bytes())) } else { Ok(text) }
}

pub(crate) fn too_much_text(name: &str) -> Diagnostic {
    let message = format!("`{name}` takes the input past the limit of {} GiB", limits::TEXT_BYTES >> 30);
    Diagnostic::new(Code::Limit, message)
}

/// Without a byte-order mark, UTF-16 shows as a zero beside nearly every character.
fn utf_16_kind(sample: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(sample) {
        return [UTF_16LE, UTF_16BE].into_iter().find(|wide| *wide == encoding);
    }
    let has_zero_at = |side: usize| {
        let pairs = sample.chunks_exact(2).filter(|pair| pair[side] == 0 && pair[1 - side] != 0);
        pairs.count() * 3 > sample.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| has_zero_at(*side)).map(|(_, wide)| wide)
}

fn is_binary(sample: &[u8]) -> bool {
    let controls = sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    sample.contains(&0) || controls.count() > 2 + sample.len() / 16
}

fn not_text(name: &str, bytes: &[u8]) -> Diagnostic {
    match OTHER_ARCHIVES.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, kind)) => Diagnostic::new(Code::NotText, format!("`{name}` is a {kind} file, not text"))
            .help("unpack it first; only gzip is read directly"),
        None => Diagnostic::new(Code::NotText, format!("`{name}` is a binary file, not text")),
    }
}

/// Keeps what is valid UTF-8 and reads every other byte as Windows-1252.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
