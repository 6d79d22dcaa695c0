//! The command line as its users meet it: the real binary, in an empty folder.

mod earlier;
mod evaluate;
mod folder;
mod input;
mod local_days;
mod manual;
mod solving;
