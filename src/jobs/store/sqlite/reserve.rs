//! A file that only takes up room, so that the database has some left when its disk is full.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const BLOCK_BYTES: usize = 64 << 10;

pub struct Reserve(pub PathBuf);

impl Reserve {
    pub fn bytes(&self) -> u64 {
        length_of(&self.0)
    }

    /// Comes as near to a size as the disk allows. False if it fell short.
    pub async fn resize(&self, bytes: u64) -> bool {
        let path = self.0.clone();
        tokio::task::spawn_blocking(move || resize(&path, bytes)).await.is_ok_and(|resized| resized.is_ok())
    }
}

/// 0 if there is no such file.
pub fn length_of(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

/// With random bytes, because a file system may store zeros in no room at all.
fn resize(path: &Path, bytes: u64) -> io::Result<()> {
    let mut file = File::options().create(true).write(true).truncate(false).open(path)?;
    let mut length = file.metadata()?.len().min(bytes);
    file.set_len(length)?;
    io::Seek::seek(&mut file, io::SeekFrom::End(0))?;
    let mut block = vec![0; BLOCK_BYTES];
    while length < bytes {
        fastrand::fill(&mut block);
        file.write_all(&block)?;
        length += BLOCK_BYTES as u64;
    }
    Ok(())
}
