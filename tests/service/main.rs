//! The service as its users meet it: real processes, on loopback.

mod access;
mod backlog;
mod bad_input;
mod client;
mod cluster;
mod durability;
mod jobs;
mod limits;
mod node;
mod postgres;
mod requests;
