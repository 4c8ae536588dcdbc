//! The languages that Viable reads.

pub mod agree;
pub mod lustre;
