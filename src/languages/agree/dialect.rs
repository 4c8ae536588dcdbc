//! AGREE's rules. It is translated to JKind's Lustre, and so has most of JKind's.

use super::spelling::as_written;
use crate::contract::{AssumptionStyle, Notation, Quantifier, Signs};
use crate::lower::{Dialect, StartValues};
use crate::typing::Wording;

/// A longer description is harder to read than its formula.
const LONGEST_DESCRIPTION: usize = 80;

pub static AGREE: Dialect = Dialect {
    notation: Notation {
        has_bare_pre: false,
        has_floor: true,
        quantifier: Quantifier::OverIndices,
        signs: Signs::Words,
        assumption: AssumptionStyle {
            keyword: "assume",
            language: "aadl",
            statement: assumption,
            is_described: true,
        },
    },
    wording: Wording {
        name: as_written,
        scalar_types: Wording::PLAIN.scalar_types,
        array_type: |element, size| format!("{element}[{size}]"),
        first_index: 1,
    },
    start_values: StartValues::PerVariable,
    starts_within_type: true,
    equal_calls_are_one: true,
    defaults_ignore_outer_clock: true,
    minus_binds_loosely: false,
    ghost_types_are_guarantees: true,
    local_types_are_guarantees: false,
    allows_open_calls: false,
    properties_are_guarantees: true,
};

fn assumption(formula: &str, rules_out: &str) -> String {
    // `**}` would end the annex, even inside a string.
    let plain = |c: &char| !c.is_control() && !"`\"\\{}".contains(*c);
    let description: String = rules_out.chars().filter(plain).collect();
    let description = match description.len() {
        ..=LONGEST_DESCRIPTION => description.trim_end_matches('.'),
        _ => "Rules out inputs for which the guarantees conflict",
    };
    format!("assume \"{description}\" : {formula};")
}
