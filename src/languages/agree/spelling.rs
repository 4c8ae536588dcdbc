//! The unique names that items get, and the way back to what their author wrote.

use std::sync::Arc;

/// They enclose the start of a unique name, which users neither write nor see.
const HIDDEN: [char; 2] = ['⟦', '⟧'];
const IN_MODE: &str = " in mode";

/// Of something in the annex of `owner`. Each component has its own copy of what it inherits,
/// since `this` differs.
pub fn owned(owner: &str, name: &str) -> Arc<str> {
    let [open, close] = HIDDEN;
    format!("{open}{owner}{close}{name}").into()
}

/// `text` with its unique names as they are written inside their components.
pub fn as_written(text: &str) -> String {
    let mut pieces = text.split(HIDDEN[0]);
    let first = pieces.next().into_iter();
    let rest = pieces.map(|piece| piece.split_once(HIDDEN[1]).map_or(piece, |(_, name)| name));
    first.chain(rest).collect()
}

/// The name of a component's contract for these modes.
pub fn in_modes(component: &str, modes: &[Arc<str>]) -> Arc<str> {
    match modes {
        [] => component.into(),
        [only] => format!("{component}{IN_MODE} {only}").into(),
        _ => format!("{component}{IN_MODE}s {}", modes.join(", ")).into(),
    }
}

pub fn without_modes(contract: &str) -> &str {
    contract.split(IN_MODE).next().unwrap_or(contract)
}

/// `c` of `a::b::c`, or of `enum(a::b, c)`.
pub fn last_segment(name: &str) -> &str {
    let member = (name.strip_suffix(')')).and_then(|call| call.split_once(", "));
    member.map_or_else(
        || name.rsplit("::").next().unwrap_or(name),
        |(_, last)| last,
    )
}

/// `cells[1].v` for `cells[0].v`, since AGREE's arrays start at 1.
pub fn counted_from_one(name: &str) -> String {
    let renumber = |piece: &str| {
        let index = piece.split_once(']');
        let index = index.and_then(|(number, rest)| Some((number.parse::<u64>().ok()?, rest)));
        index.map_or(piece.to_owned(), |(number, rest)| {
            format!("{}]{rest}", number + 1)
        })
    };
    name.split('[').map(renumber).collect::<Vec<_>>().join("[")
}
