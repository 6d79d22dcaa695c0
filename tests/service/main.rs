//! The service as its users meet it: real processes, on loopback.

mod access;
mod after;
mod backlog;
mod bad_input;
mod client;
mod cluster;
mod codes;
mod connecting;
#[cfg(target_os = "linux")]
mod disk;
mod durability;
mod jobs;
mod labels;
mod limits;
mod memory;
mod node;
mod postgres;
mod preconditions;
mod requests;
mod stalls;
mod tls;
mod upgrade;
mod webhooks;
