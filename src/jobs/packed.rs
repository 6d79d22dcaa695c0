//! JSON as it is stored.

use std::cell::RefCell;
use std::io;
use std::sync::Arc;

use serde::Serialize;
use zstd::bulk::{Compressor, Decompressor};

/// The quickest of the usual levels. It still shrinks a result about threefold.
const LEVEL: i32 = 1;

thread_local! {
    /// Setting one up costs more than packing a day's result.
    static COMPRESSOR: RefCell<Option<Compressor<'static>>> = const { RefCell::new(None) };
    static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default();
}

/// JSON in a zstd frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packed(pub(super) Arc<[u8]>);

impl Packed {
    pub fn of(value: &impl Serialize) -> io::Result<Self> {
        Self::of_text(&serde_json::to_vec(value)?)
    }

    pub fn of_text(json: &[u8]) -> io::Result<Self> {
        COMPRESSOR.with_borrow_mut(|kept| {
            let compressor = match kept {
                Some(compressor) => compressor,
                None => kept.insert(Compressor::new(LEVEL)?),
            };
            compressor.compress(json).map(Self::from_stored)
        })
    }

    pub(super) fn from_stored(frame: Vec<u8>) -> Self {
        Self(frame.into())
    }

    /// The JSON text.
    pub fn unpack(&self) -> io::Result<Vec<u8>> {
        DECOMPRESSOR.with_borrow_mut(|kept| kept.decompress(&self.0, self.unpacked_bytes()))
    }

    pub fn value(&self) -> io::Result<serde_json::Value> {
        Ok(serde_json::from_slice(&self.unpack()?)?)
    }

    pub fn unpacked_bytes(&self) -> usize {
        zstd::zstd_safe::get_frame_content_size(&self.0).ok().flatten().unwrap_or(0) as usize
    }
}
