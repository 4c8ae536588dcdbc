//! Writes a listing as one file of C99.

mod expression;
mod numbers;
mod support;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{Expr, Kind, Listing};
use super::names::{Names, identifier};
use super::sight::{is_visible, scalars};
use crate::contract::{PortKind, Shape, Sort, Term, Terms};
use expression::{checked, laid_out};
use numbers::Numbers;
use support::is_keyword;
use types::{Types, structure};

struct Writer<'a> {
    listing: &'a Listing<'a>,
    numbers: &'a Numbers,
    types: Types<'a>,
    /// How each variable is read, and the field of each memory.
    variables: FxHashMap<Term, String>,
    memories: FxHashMap<Term, String>,
}

/// A scalar of a port.
struct Field {
    term: Term,
    /// Such as `cells[2].v`.
    path: String,
    kind: Kind,
    ty: String,
}

pub fn write(terms: &Terms, listing: &Listing) -> String {
    let own_names = FxHashSet::from_iter(support::own_names());
    let is_reserved = |name: &str| is_keyword(name) || own_names.contains(name);
    let mut names = Names::new(&is_reserved);
    let prefix = identifier(&listing.contract.name);
    let own = [
        "inputs",
        "outputs",
        "state",
        "init",
        "step",
        "H",
        "DECLARATIONS_ONLY",
    ];
    let [inputs, outputs, state, init, step, guard, declarations_only] =
        own.map(|name| names.keep(&format!("{prefix}_{name}")));
    let numbers = Numbers::new(terms, listing);
    let mut writer = Writer {
        types: Types::new(listing, &numbers, &prefix, &mut names),
        listing,
        numbers: &numbers,
        variables: FxHashMap::default(),
        memories: FxHashMap::default(),
    };
    let [(input_type, read), (output_type, written)] =
        [(&inputs, false), (&outputs, true)].map(|(name, out)| writer.ports(terms, name, out));
    let body = writer.body(&mut names, &read, &written);
    let memories = (listing.memories.iter()).map(|(term, memory)| {
        format!(
            "{} {};",
            writer.types.of_kind(memory.kind),
            writer.memories[term]
        )
    });
    let state_type = structure(&state, ["bool first;".into()].into_iter().chain(memories));
    let init_header = format!("void {init}({state} *state)");
    let step_header = format!("bool {step}({state} *state, const {inputs} *in, {outputs} *out)");
    let (helpers, types) = (
        support::needed_by(&body, numbers.limbs.is_some()),
        writer.types.declarations(),
    );
    let has_reals =
        [&input_type, &output_type, &types, &helpers, &body].map(|t| t.contains("double"));
    let assumed = writer.assumptions(has_reals.contains(&true));
    let limits = if helpers.contains("DBL_MAX") {
        "#include <float.h>\n\n"
    } else {
        ""
    };
    let wide = numbers.limbs.map_or(String::new(), |limbs| {
        format!(
            "typedef {} integer;\nenum {{ LIMBS = {limbs} }};\n\n",
            writer.types.integer
        )
    });
    format!(
        "/* Keeps the guarantees of {prefix} for as long as its assumptions hold.
 * Synthesised by Viable, from equations that it has checked.
 *
{assumed} *
 * To use this file as a header, define {declarations_only} before it is included.
 */
#ifndef {guard}
#define {guard}

#include <stdbool.h>
#include <stdint.h>

{types}{input_type}{output_type}{state_type}/* Call it before the first step, or to start again. */
{init_header};

/* Computes one step's outputs. On an overflow it returns false, and changes nothing. */
{step_header};

#endif

#ifndef {declarations_only}

{limits}{wide}{helpers}{init_header}
{{
    const {state} start = {{ .first = true }};
    *state = start;
}}

{step_header}
{{
    {state} next = *state;
{body}}}

#endif
"
    )
}

impl Writer<'_> {
    /// The struct of the inputs or of the outputs, and its scalars.
    fn ports(&self, terms: &Terms, name: &str, are_outputs: bool) -> (String, Vec<Field>) {
        let (mut names, mut declared, mut fields) =
            (Names::new(&is_keyword), Vec::new(), Vec::new());
        for port in self.listing.ports() {
            let remark = match port.kind {
                PortKind::Output if are_outputs => "",
                _ if are_outputs || !is_visible(port) => continue,
                PortKind::Input => "",
                _ => " /* It must be the same at every step. */",
            };
            let name = names.claim(&port.name);
            declared.extend(self.types.port_field(port, &name).map(|line| line + remark));
            let paths = (self.listing).paths(port.shape, name, &|s, at| self.types.step(s, at));
            for (term, (shape, path)) in scalars(self.listing.contract, port).into_iter().zip(paths)
            {
                let kind = match self.listing.shapes()[shape] {
                    Shape::Enum { .. } => Kind::Enum(shape),
                    _ => Kind::Plain(terms.sort(term)),
                };
                let ty = self.types.of_scalar(port, shape);
                fields.push(Field {
                    term,
                    path,
                    kind,
                    ty,
                });
            }
        }
        (structure(name, declared), fields)
    }

    fn body(&mut self, names: &mut Names, inputs: &[Field], outputs: &[Field]) -> String {
        let (listing, mut kinds) = (self.listing, FxHashMap::default());
        let mut read = FxHashSet::clone(&listing.read);
        for memory in listing.memories.values() {
            memory.stored.visit(&mut |part| {
                if let Expr::Variable(variable) = part {
                    read.insert(*variable);
                }
            });
        }
        for output in outputs {
            self.variables
                .insert(output.term, names.claim(&output.path));
            kinds.insert(output.term, output.kind);
        }
        let mut computed = Vec::new();
        for input in inputs.iter().filter(|input| read.contains(&input.term)) {
            let mut place = format!("in->{}", input.path);
            if let Some(value) = self.loaded(input, &place) {
                place = names.claim(&input.path);
                let ty = self.types.of_kind(input.kind);
                computed.push(format!("const {ty} {place} = {value};"));
            }
            self.variables.insert(input.term, place);
        }
        for (&term, local) in &listing.locals {
            let name = match local.is_own_name {
                true => names.claim(&local.name),
                false => names.numbered(&local.name),
            };
            self.variables.insert(term, name);
            kinds.insert(term, local.kind);
        }
        let mut fields = Names::new(&is_keyword);
        for (&term, memory) in &listing.memories {
            let name = match &memory.stored {
                Expr::Variable(stored) => {
                    let name = &self.variables[stored];
                    fields.claim(&format!(
                        "pre_{}",
                        name.strip_prefix("in->").unwrap_or(name)
                    ))
                }
                _ => fields.numbered("pre"),
            };
            self.memories.insert(term, name);
        }
        for (term, equation) in &listing.equations {
            let (ty, name) = (self.types.of_kind(kinds[term]), &self.variables[term]);
            computed.push(format!("const {ty} {name} = {};", self.text(equation).0));
        }
        let mut results = Vec::new();
        for output in outputs {
            let mut value = self.variables[&output.term].clone();
            if output.kind == Kind::INT && output.ty != self.types.integer {
                if self.numbers.limbs.is_some() {
                    let (ty, function) = match output.ty.starts_with('u') {
                        true => ("uint64_t", "to_unsigned"),
                        false => ("int64_t", "to_signed"),
                    };
                    let narrow = checked(function, &[&value]).0;
                    value = names.claim(&format!("narrow_{value}"));
                    computed.push(format!("const {ty} {value} = {narrow};"));
                }
                value = format!("({}){value}", output.ty);
            }
            results.push(format!("out->{} = {value};", output.path));
        }
        let stored = (listing.memories.iter()).map(|(term, memory)| {
            format!(
                "next.{} = {};",
                self.memories[term],
                self.text(&memory.stored).0
            )
        });
        let stored = ["next.first = false;".to_owned()].into_iter().chain(stored);
        assembled(computed, stored.collect(), results)
    }

    /// What makes an input fit for the computation, unless it is so already.
    fn loaded(&self, input: &Field, place: &str) -> Option<String> {
        match input.kind {
            Kind::Plain(Sort::Real) => Some(checked("checked_real", &[place]).0),
            Kind::INT if input.ty != self.types.integer => Some(match self.numbers.limbs {
                None => place.to_owned(),
                Some(_) if input.ty.starts_with('u') => format!("from_unsigned({place})"),
                Some(_) => format!("from_signed({place})"),
            }),
            _ => None,
        }
    }

    /// The lines of the first comment that say what the C types assume.
    fn assumptions(&self, has_reals: bool) -> String {
        let mut lines =
            vec!["Booleans, enums, subranges and machine integers are exact.".to_owned()];
        if self.numbers.has_unbounded {
            lines.push(match self.numbers.limbs {
                None => "Other integers are assumed to fit int64_t.".into(),
                Some(limbs) => format!(
                    "Other integers are assumed to fit their fields, and {} bits in between.",
                    32 * limbs
                ),
            });
            lines.push("One that does not is an overflow, never a wrong output.".into());
        }
        if has_reals {
            lines.extend([
                "Reals are doubles, and are assumed to need no rounding. Where they do, a guarantee".into(),
                "can be missed, and that is not reported. An infinity or NaN is an overflow.".into(),
            ]);
        }
        lines.iter().map(|line| format!(" * {line}\n")).collect()
    }
}

/// Nothing that the caller sees changes before all is computed.
fn assembled(computed: Vec<String>, mut stored: Vec<String>, mut results: Vec<String>) -> String {
    let mentions = |word| {
        computed
            .iter()
            .chain(&stored)
            .any(|line| line.contains(word))
    };
    let (may_overflow, reads_inputs) = (mentions("&overflow"), mentions("in->"));
    let mut opening = Vec::new();
    opening.extend(may_overflow.then(|| "bool overflow = false;".to_owned()));
    opening.extend((!reads_inputs).then(|| "(void)in;".to_owned()));
    opening.extend(results.is_empty().then(|| "(void)out;".to_owned()));
    if may_overflow {
        stored.extend(["if (overflow)".into(), "    return false;".into()]);
    }
    results.extend(["*state = next;".into(), "return true;".into()]);
    let paragraphs = [opening, computed, stored, results];
    let paragraphs = paragraphs.map(|lines| String::from_iter(lines.iter().map(|l| laid_out(l))));
    paragraphs.join("\n").replace("\n\n\n", "\n\n")
}
