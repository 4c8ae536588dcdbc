//! The front end by itself. Verdicts are tested through the binary.

mod editing;
mod index;
mod messages;
mod random;

const WHOLE_MODEL: &str = include_str!("../../../../tests/aadl/whole_model.aadl");
