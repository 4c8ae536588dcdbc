//! The real binary, spoken to over its standard streams as an editor would.

mod aadl;
mod checking;
mod clients;
mod connection;
mod editor;
mod features;
mod fixes;
mod fret;
mod hard;
mod projects;
mod robustness;
mod spellings;
mod synthesis;
mod what_if;
