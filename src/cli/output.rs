//! Writing to the terminal, to pipes and to files.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::{fs, process};

use super::Exit;

/// A reader that has seen enough, as `head` has, is no failure.
pub fn print(text: &str) -> Result<(), Exit> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Exit::failed(format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}

pub fn json_line(value: &impl serde::Serialize) -> Result<String, Exit> {
    Ok(serde_json::to_string(value).map_err(Exit::failed)? + "\n")
}

/// Writes "label: sentence" for each to standard error.
pub fn tell(label: &str, sentences: impl IntoIterator<Item = impl AsRef<str>>) {
    for sentence in sentences {
        // With standard error closed, there is nobody to tell.
        drop(writeln!(io::stderr(), "{label}: {}", printable(sentence.as_ref())));
    }
}

/// Users' text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

/// Whole or not at all: the next day's run starts from this file.
pub fn save(path: &Path, text: &str) -> Result<(), Exit> {
    let draft = path.with_extension(format!("{}.tmp", process::id()));
    let written = fs::File::create(&draft).and_then(|mut file| file.write_all(text.as_bytes()).and(file.sync_all()));
    written.and_then(|()| fs::rename(&draft, path)).map_err(|error| {
        drop(fs::remove_file(&draft));
        Exit::failed(format!("cannot write {}: {error}", path.display()))
    })
}
