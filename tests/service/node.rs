//! A `forebay serve` process, which ends with its test.

use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::client::{Client, eventually};

pub type Settings<'a> = &'a [(&'a str, &'a str)];

pub struct Node {
    client: Client,
    process: Child,
    log: Arc<Mutex<String>>,
    folder: Option<TempDir>,
}

/// The URL of a new SQLite file, which lasts as long as the folder.
pub fn sqlite() -> (String, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (format!("sqlite://{}/forebay.db", folder.path().display()), folder)
}

/// Through a shell that ignores SIGXFSZ, so that a limit on file size fails writes as a full disk does.
pub fn command(verb: &str, database: &str, settings: Settings) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", "trap '' XFSZ; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_forebay"), verb]).env_clear();
    let defaults = [("listen", "127.0.0.1:0"), ("database", database), ("workers", "1")];
    command
        .envs(defaults.iter().chain(settings).map(|(name, value)| (format!("FOREBAY_{}", name.to_uppercase()), value)));
    command
}

/// What a node says as it refuses to start.
#[track_caller]
pub fn refusal(database: &str, settings: Settings) -> String {
    let mut process =
        command("serve", database, settings).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let stdout = BufReader::new(process.stdout.take().unwrap());
    let _ = stdout.lines().next().map(|_| process.kill());
    let output = process.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1), "the node started");
    String::from_utf8_lossy(&output.stderr).into_owned()
}

impl Node {
    /// On a database of its own.
    pub fn alone(settings: Settings) -> Self {
        let (database, folder) = sqlite();
        let mut node = Self::start(&database, settings);
        node.folder = Some(folder);
        node
    }

    pub fn start(database: &str, settings: Settings) -> Self {
        Self::run(&mut command("serve", database, settings))
    }

    pub fn run(command: &mut Command) -> Self {
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, log) = (BufReader::new(process.stderr.take().unwrap()), Arc::<Mutex<String>>::default());
        let written = Arc::clone(&log);
        let logger = std::thread::spawn(move || {
            for line in stderr.lines() {
                written.lock().unwrap().push_str(&(line.unwrap() + "\n"));
            }
        });
        let Some(Ok(greeting)) = BufReader::new(process.stdout.take().unwrap()).lines().next() else {
            logger.join().unwrap();
            panic!("the node ended with {:?}: {}", process.wait(), log.lock().unwrap());
        };
        Self { client: Client::new(greeting.rsplit(' ').next().unwrap()), process, log, folder: None }
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    #[track_caller]
    pub fn until_logged(&self, words: &str) {
        eventually(words, || self.log().contains(words));
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.process)
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    pub fn exit_status(&mut self) -> ExitStatus {
        eventually("the node exits", || self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }

    /// By SIGTERM.
    pub fn stop(mut self) {
        self.signal(Signal::TERM);
        assert!(self.exit_status().success());
    }

    /// `kill -9`. Returns the whole log.
    pub fn kill(mut self) -> String {
        self.signal(Signal::KILL);
        self.exit_status();
        eventually("the log ends", || Arc::strong_count(&self.log) == 1);
        self.log()
    }
}

impl Deref for Node {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
        if std::thread::panicking() {
            eprintln!("The log of {}:\n{}", self.client.url, self.log());
        }
    }
}
