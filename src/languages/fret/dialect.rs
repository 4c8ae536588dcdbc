//! FRET's rules. It hands its contracts to Kind 2 unless told otherwise, and so has Kind 2's.

use super::translate::as_written;
use crate::contract::{AssumptionStyle, Notation, Quantifier, Signs};
use crate::lower::{Dialect, StartValues};
use crate::typing::Wording;

pub static FRET: Dialect = Dialect {
    notation: Notation {
        has_bare_pre: false,
        has_floor: false,
        quantifier: Quantifier::Absent,
        signs: Signs::Symbols,
        assumption: AssumptionStyle {
            keyword: "assumption",
            language: "fretish",
            statement: |sentence, _| sentence.to_owned(),
            is_described: false,
        },
    },
    wording: Wording {
        name: as_written,
        scalar_types: ["boolean", "integer", "double"],
        ..Wording::PLAIN
    },
    start_values: StartValues::PerOccurrence,
    starts_within_type: false,
    equal_calls_are_one: false,
    defaults_ignore_outer_clock: false,
    minus_binds_loosely: false,
    ghost_types_are_guarantees: false,
    local_types_are_guarantees: false,
    allows_open_calls: true,
    properties_are_guarantees: false,
};
