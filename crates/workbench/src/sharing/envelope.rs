//! Compression with a check and a declared size, so that damage and bombs show before anything is inflated.

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use sha2::{Digest, Sha256};

use crate::{Failure, Result};

pub fn damaged(what: &str) -> Failure {
    Failure::new(format!(
        "This {what} is cut short or damaged. Ask for it again; a long link may not survive mail or chat."
    ))
}

pub fn too_large(what: &str, limit: usize) -> Failure {
    Failure::new(format!(
        "This {what} would unpack to more than the limit of {} MB.",
        limit / 1_000_000
    ))
}

pub fn seal(contents: &[u8], limit: usize, what: &str) -> Result<Vec<u8>> {
    if contents.len() > limit {
        return Err(too_large(what, limit));
    }
    let effort = if contents.len() > 4_000_000 { 1 } else { 9 };
    let body = [
        &(contents.len() as u32).to_le_bytes()[..],
        &compress_to_vec(contents, effort),
    ]
    .concat();
    Ok([&Sha256::digest(&body)[..6], &body].concat())
}

pub fn open(sealed: &[u8], limit: usize, what: &str) -> Result<Vec<u8>> {
    let body = sealed
        .split_at_checked(6)
        .filter(|(check, body)| Sha256::digest(body)[..6] == **check);
    let (size, compressed) = body
        .and_then(|(_, body)| body.split_first_chunk::<4>())
        .ok_or_else(|| damaged(what))?;
    let size = u32::from_le_bytes(*size) as usize;
    if size > limit {
        return Err(too_large(what, limit));
    }
    decompress_to_vec_with_limit(compressed, size)
        .ok()
        .filter(|contents| contents.len() == size)
        .ok_or_else(|| damaged(what))
}
