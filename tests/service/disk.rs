//! SQLite on a disk that is really full, and on one that fails to write.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::backlog::assert_days_answered;
use crate::client::eventually;
use crate::node::{Node, Settings, command, sqlite};
use crate::requests::{numbered_day, tana_day};

const API_ONLY: Settings = &[("workers", "0")];

struct SmallDisk {
    database: String,
    folder: TempDir,
}

impl SmallDisk {
    /// None for a user who may not mount one.
    fn mount() -> Option<Self> {
        let (database, folder) = sqlite();
        let mounted = Command::new("mount").args(["-t", "tmpfs", "-o", "size=3m", "tmpfs"]).arg(folder.path()).output();
        if mounted.is_ok_and(|mounted| mounted.status.success()) {
            return Some(Self { database, folder });
        }
        // Not `eprintln!`, which the harness hides when a test passes.
        let _ = writeln!(std::io::stderr(), "SKIPPED: a test of a full disk must run as root, to mount a tmpfs.");
        None
    }

    /// As another program would, to the last byte.
    fn fill(&self) {
        let mut file =
            std::fs::File::options().create(true).append(true).open(self.folder.path().join("filler")).unwrap();
        while file.write_all(&[1; 4096]).is_ok() {}
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        let _ = Command::new("umount").arg("--lazy").arg(self.folder.path()).status();
    }
}

fn submit_until_refused(node: &Node) -> Vec<String> {
    let replies = (0..5000).map(|number| node.post("/v1/dispatch", &numbered_day(number)));
    let accepted = replies.take_while(|reply| reply.status == 202);
    let jobs = accepted.map(|reply| reply.header("location").to_owned()).collect();
    node.get("/readyz").problem(503, "disk is full").coded("database_unavailable");
    jobs
}

fn remove(node: &Node, jobs: &[String]) {
    for job in jobs {
        node.send("POST", &format!("{job}/cancel"), b"").expect(200);
        node.send("DELETE", job, b"").expect(204);
    }
}

#[test]
fn a_disk_that_the_jobs_have_filled_takes_new_ones_when_old_ones_are_removed() {
    let Some(disk) = SmallDisk::mount() else { return };
    let node = Node::start(&disk.database, API_ONLY);
    let jobs = submit_until_refused(&node);
    assert!(jobs.len() > 300, "most of the disk should hold jobs, and it took only {}", jobs.len());
    remove(&node, &jobs[10..20]);
    node.kill();

    let node = Node::start(&disk.database, API_ONLY);
    remove(&node, &jobs[20..]);
    node.get("/readyz").expect(200);
    let again = submit_until_refused(&node);
    assert!(again.len() > jobs.len() * 8 / 10, "{} jobs took the room of {}", again.len(), jobs.len());
    remove(&node, &again);
    node.stop();
    assert_days_answered(&Node::start(&disk.database, &[]), &jobs[..10]);
}

#[test]
fn on_a_disk_that_another_program_keeps_full_a_node_starts_reads_and_removes() {
    let Some(disk) = SmallDisk::mount() else { return };
    let mut node = Node::start(&disk.database, API_ONLY);
    let mut jobs: Vec<_> = (0..200).map(|number| node.submit("/v1/dispatch", &numbered_day(number))).collect();
    for is_killed in [true, false, true] {
        disk.fill();
        let mut extra = submit_until_refused(&node);
        if is_killed {
            node.kill();
        } else {
            node.stop();
        }
        disk.fill();
        node = Node::start(&disk.database, API_ONLY);
        assert_eq!(node.count("queued"), jobs.len() + extra.len());
        extra.extend(jobs.split_off(jobs.len() - 60));
        for job in extra {
            disk.fill();
            remove(&node, &[job]);
        }
        jobs.push(node.submit("/v1/dispatch", &numbered_day(jobs.len())));
    }
    node.stop();
    std::fs::remove_file(disk.folder.path().join("filler")).unwrap();
    assert_days_answered(&Node::start(&disk.database, &[]), &jobs);
}

#[test]
fn jobs_expire_on_a_full_disk() {
    let Some(disk) = SmallDisk::mount() else { return };
    let node = Node::start(&disk.database, API_ONLY);
    for job in submit_until_refused(&node) {
        node.send("POST", &format!("{job}/cancel"), b"").expect(200);
    }
    node.kill();
    disk.fill();
    let node = Node::start(&disk.database, &[("retention_days", "1e-5")]);
    eventually("they have expired", || node.count("cancelled") == 0);
    node.post("/v1/dispatch?wait=60", &tana_day()).expect(200);
}

fn on_a_lossy_disk(database: &str, broken: &Path) -> Node {
    let (source, library) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/tests/service/lossy_disk.c"), broken.with_extension("so"));
    assert!(Command::new("cc").args(["-shared", "-fPIC", source, "-o"]).arg(&library).status().unwrap().success());
    Node::run(command("serve", database, API_ONLY).env("LD_PRELOAD", library).env("BROKEN_DISK", broken))
}

#[test]
fn after_a_failed_flush_no_job_is_acknowledged_that_a_crash_would_lose() {
    let (database, folder) = sqlite();
    let broken = folder.path().join("broken");
    let node = on_a_lossy_disk(&database, &broken);
    let mut jobs = vec![node.submit("/v1/dispatch", &numbered_day(0))];

    std::fs::write(&broken, "").unwrap();
    let keyed = node.with("idempotency-key", "sent-again");
    for client in [&keyed, &keyed, &node] {
        client.post("/v1/dispatch", &numbered_day(1)).problem(503, "database");
    }
    node.get("/readyz").expect(503);
    node.get(&jobs[0]).expect(200);

    std::fs::remove_file(&broken).unwrap();
    jobs.push(keyed.submit("/v1/dispatch", &numbered_day(1)));
    jobs.push(node.submit("/v1/dispatch", &numbered_day(2)));
    node.get("/readyz").expect(200);
    node.kill();
    let node = Node::start(&database, &[]);
    assert_days_answered(&node, &jobs);
    assert_eq!(node.count("succeeded"), jobs.len());
}
