//! The real binary, spoken to over its standard streams as an editor would.

mod aadl;
mod checking;
mod clients;
mod connection;
mod editor;
mod features;
mod fixes;
mod hard;
mod projects;
mod robustness;
mod synthesis;
mod spellings;
mod what_if;
