//! Compression with a check and a declared size, so that damage and bombs show before anything is
//! inflated.
//!
//! ```text
//! check      6 bytes   the start of the SHA-256 of all that follows
//! size       4 bytes   of the contents, little-endian
//! contents   the rest  deflated
//! ```
//!
//! `what` names the thing in a message, such as "link". A `limit` is the most bytes of contents.

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use sha2::{Digest, Sha256};

use crate::{Failure, Result};

/// Enough to show an accident. The check is no defence against forgery.
const CHECK_LENGTH: usize = 6;
/// Larger contents are too long for a link anyway, so speed counts more than size.
const MOST_BYTES_FOR_BEST_COMPRESSION: usize = 4_000_000;
const BEST_COMPRESSION: u8 = 9;
const FASTEST_COMPRESSION: u8 = 1;
const BYTES_PER_MEGABYTE: usize = 1_000_000;

/// The refusal of bytes that do not follow the format.
pub fn damaged(what: &str) -> Failure {
    Failure::new(format!(
        "This {what} is cut short or damaged. \
         Ask for it again; a long link may not survive mail or chat."
    ))
}

/// The refusal of contents beyond a limit.
pub fn too_large(what: &str, limit: usize) -> Failure {
    let megabytes = limit / BYTES_PER_MEGABYTE;
    Failure::new(format!(
        "This {what} would unpack to more than the limit of {megabytes} MB."
    ))
}

/// Puts contents into an envelope.
///
/// # Errors
/// If they exceed the limit, since [`open`] would refuse them.
pub fn seal(contents: &[u8], limit: usize, what: &str) -> Result<Vec<u8>> {
    if contents.len() > limit {
        return Err(too_large(what, limit));
    }
    let level = if contents.len() > MOST_BYTES_FOR_BEST_COMPRESSION {
        FASTEST_COMPRESSION
    } else {
        BEST_COMPRESSION
    };
    let size = (contents.len() as u32).to_le_bytes();
    let body = [size.as_slice(), &compress_to_vec(contents, level)].concat();
    Ok([&Sha256::digest(&body)[..CHECK_LENGTH], &body].concat())
}

/// Takes the contents out of an envelope.
///
/// # Errors
/// If the check fails, the declared size exceeds the limit, or the contents have another size.
pub fn open(sealed: &[u8], limit: usize, what: &str) -> Result<Vec<u8>> {
    let Some((check, body)) = sealed.split_at_checked(CHECK_LENGTH) else {
        return Err(damaged(what));
    };
    if !Sha256::digest(body).starts_with(check) {
        return Err(damaged(what));
    }
    let Some((size, compressed)) = body.split_first_chunk() else {
        return Err(damaged(what));
    };
    let size = u32::from_le_bytes(*size) as usize;
    if size > limit {
        return Err(too_large(what, limit));
    }
    match decompress_to_vec_with_limit(compressed, size) {
        Ok(contents) if contents.len() == size => Ok(contents),
        _ => Err(damaged(what)),
    }
}
