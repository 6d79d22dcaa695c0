//! Requests with known faults, and what the checks make of sound ones.
