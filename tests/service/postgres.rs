//! A throwaway PostgreSQL server on loopback. The store's unit tests use this file too.

use std::net::TcpListener;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, geteuid, kill_process};
use tempfile::TempDir;

pub const PASSWORD: &str = "never-in-a-log-5f2c";
/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

pub struct Postgres {
    pub folder: TempDir,
    pub port: u16,
    server: Option<Child>,
}

impl Postgres {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("password"), PASSWORD).unwrap();
        if geteuid().is_root() {
            for path in [folder.path(), &folder.path().join("password")] {
                std::os::unix::fs::chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
            }
        }
        let mut postgres = Self { folder, port: free_port(), server: None };
        let options = "-D data -U forebay --pwfile password -A password -E UTF8 --no-locale --no-sync".split(' ');
        let created =
            postgres.command("initdb").args(options).output().expect("PostgreSQL's initdb should be installed");
        assert!(created.status.success(), "{}", String::from_utf8_lossy(&created.stderr));
        postgres.start();
        postgres
    }

    pub fn url(&self) -> String {
        format!("postgres://forebay:{PASSWORD}@127.0.0.1:{}/postgres", self.port)
    }

    pub fn start(&mut self) {
        let port = self.port.to_string();
        let options = ["-D", "data", "-h", "127.0.0.1", "-p", &port, "-k", "", "-c", "fsync=off"];
        self.server = Some(self.command("postgres").args(options).stderr(Stdio::null()).spawn().unwrap());
        let started = Instant::now();
        while !self.command("pg_isready").args(["-q", "-h", "127.0.0.1", "-p", &port]).status().unwrap().success() {
            assert!(started.elapsed() < Duration::from_mins(1), "PostgreSQL did not start");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    #[allow(dead_code, reason = "the store's unit tests do not need it")]
    pub fn run_sql(&self, url: &str, script: &str) {
        std::fs::write(self.folder.path().join("script.sql"), script).unwrap();
        let done =
            self.command("psql").args(["-X", "-v", "ON_ERROR_STOP=1", "-f", "script.sql", url]).output().unwrap();
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
    }

    /// As in a crash: the next start has to recover from the log.
    pub fn stop(&mut self) {
        if let Some(mut server) = self.server.take() {
            kill_process(Pid::from_child(&server), Signal::QUIT).unwrap();
            server.wait().unwrap();
        }
    }

    /// In the server's folder, and as its user.
    pub fn command(&self, program: &str) -> Command {
        let folders = debian_programs().into_iter().chain(["/usr/sbin".into()]);
        let found = folders.map(|folder| folder.join(program)).find(|path| path.exists());
        let mut command = Command::new(found.unwrap_or_else(|| program.into()));
        command.current_dir(self.folder.path());
        if geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Debian keeps the server's programs off the PATH.
fn debian_programs() -> Option<PathBuf> {
    let versions = std::fs::read_dir("/usr/lib/postgresql").ok()?;
    versions.flatten().map(|version| version.path().join("bin")).filter(|bin| bin.join("initdb").exists()).max()
}

/// Below the range that the system hands out, so that nothing takes it while the server is stopped.
pub fn free_port() -> u16 {
    std::iter::repeat_with(|| fastrand::u16(15_000..30_000))
        .find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok())
        .unwrap()
}
