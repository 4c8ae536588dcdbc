//! Writes a listing as one Lustre node, in what JKind and Kind 2 have in common.

mod expression;
mod machine;
mod types;

use rustc_hash::FxHashMap;

use super::host::Surroundings;
use super::listing::{Kind, Listing};
use super::names::{Names, identifier};
use super::sight::{is_visible, scalars};
use crate::contract::{Port, PortKind, Sort, Term};
use crate::languages::Language;
use crate::languages::lustre::Lustre;
use crate::source::FileId;
use crate::syntax::tree::{Machine, Namespace};
use types::Types;

/// What Kind 2 reserves besides the language's common keywords.
const KIND2_WORDS: &str = "any array assumption_vars at choose cond current default end fby from \
    history in initial invariant lsh map match opaque otherwise param provided reachable rsh set \
    sint transparent uint weakly with within";

pub struct Node {
    pub name: String,
    pub text: String,
    /// The name of each of the contract's ports.
    pub ports: Vec<String>,
    /// The [operand](operand_key) of each `pre`, with a register of the plan that stores it.
    pub stored: FxHashMap<String, Term>,
}

/// The same for an expression however it is laid out.
pub fn operand_key(text: &str) -> String {
    let text: String = text.split_whitespace().collect();
    text.trim_start_matches('(')
        .trim_end_matches(')')
        .to_owned()
}

fn is_keyword(name: &str) -> bool {
    !Lustre.is_name(name)
        || Machine::named(name).is_some()
        || KIND2_WORDS.split(' ').any(|word| word == name)
}

struct Writer<'a> {
    listing: &'a Listing<'a>,
    surroundings: &'a Surroundings<'a>,
    names: Names<'a>,
    types: Types<'a>,
    /// How each variable is read.
    variables: FxHashMap<Term, String>,
    /// For the scalars of ports that are machine integers, the cast to their type.
    casts: FxHashMap<Term, &'a str>,
    /// The compounds in the inputs, by their shapes and how their scalars are read.
    compounds: FxHashMap<(usize, Vec<String>), String>,
    /// Each with its type. A part of an output is one if it is read, as the whole would be a cycle.
    locals: Vec<(Term, String)>,
}

pub fn write(listing: &Listing, surroundings: &Surroundings) -> Node {
    let is_reserved = |name: &str| {
        let spaces = [Namespace::Value, Namespace::Type, Namespace::Node];
        is_keyword(name) || spaces.iter().any(|&one| surroundings.declares(one, name))
    };
    let mut names = Names::new(&is_reserved);
    let is_hosted = surroundings.host.is_some();
    let wish = format!("{}_impl", listing.contract.name);
    let name = match is_hosted && !is_reserved(&wish) {
        true => names.keep(&wish),
        false => names.claim(&wish),
    };
    let port_name = |port: &Port| match is_hosted {
        true => names.keep(&port.name),
        false => names.claim(&port.name),
    };
    let ports: Vec<String> = listing.ports().iter().map(port_name).collect();
    let mut writer = Writer {
        types: Types::new(listing, is_hosted, &mut names),
        listing,
        surroundings,
        names,
        variables: FxHashMap::default(),
        casts: FxHashMap::default(),
        compounds: FxHashMap::default(),
        locals: Vec::new(),
    };
    writer.name_variables(&ports);
    let stored = listing.memories.values().map(|memory| {
        let operand = writer.operand_of_pre(&memory.stored).0;
        (operand_key(&operand), memory.registers[0])
    });
    Node {
        text: laid_out(writer.node(&name, &ports)),
        stored: stored.collect(),
        name,
        ports,
    }
}

impl Writer<'_> {
    fn name_variables(&mut self, ports: &[String]) {
        let (listing, contract) = (self.listing, self.listing.contract);
        for (&term, local) in listing.locals.iter().filter(|one| one.1.is_own_name) {
            self.variables.insert(term, self.names.claim(&local.name));
        }
        for (port, name) in listing.ports().iter().zip(ports) {
            let step = |shape, at| self.types.step(shape, at);
            let paths = listing.paths(port.shape, name.clone(), &step);
            let signals = &contract.signals[port.signals.clone()];
            for (signal, (shape, mut path)) in signals.iter().zip(paths) {
                let is_part = path != *name && port.kind == PortKind::Output;
                if is_part && listing.read.contains(&signal.term) {
                    path = self.names.claim(&path);
                    self.locals.push((signal.term, self.types.name(shape)));
                }
                let cast = signal.cast.as_deref();
                let cast = cast.filter(|_| self.surroundings.host.is_some());
                self.casts.extend(cast.map(|cast| (signal.term, cast)));
                self.variables.insert(signal.term, path);
            }
            if is_visible(port) {
                self.note_compounds(port.shape, name.clone());
            }
        }
        for (&term, local) in &listing.locals {
            if !local.is_own_name {
                (self.variables).insert(term, self.names.numbered(&local.name));
            }
            let cast = (local.cast.as_deref()).filter(|_| self.surroundings.host.is_some());
            self.casts.extend(cast.map(|cast| (term, cast)));
            let ty = match local.kind {
                // `uint@<5>` is the cast to `uint<5>`.
                _ if let Some(cast) = cast => cast.replace('@', ""),
                Kind::Enum(shape) => self.types.name(shape),
                Kind::Plain(Sort::Bool) => "bool".into(),
                Kind::Plain(Sort::Int) => "int".into(),
                Kind::Plain(Sort::Real) => "real".into(),
            };
            self.locals.push((term, ty));
        }
    }

    fn note_compounds(&mut self, shape: usize, path: String) {
        let Some(parts) = self.listing.shapes()[shape].parts() else {
            return;
        };
        for (at, part) in parts.into_iter().enumerate() {
            self.note_compounds(part, path.clone() + &self.types.step(shape, at));
        }
        let step = |shape, at| self.types.step(shape, at);
        let read = self.listing.paths(shape, path.clone(), &step).into_iter();
        (self.compounds).insert((shape, read.map(|one| one.1).collect()), path);
    }

    fn node(&self, name: &str, ports: &[String]) -> String {
        let contract = identifier(&self.listing.contract.name);
        let mut text = format!(
            "-- Keeps the guarantees of {contract} for as long as its assumptions hold.\n\
             -- Synthesised and checked by Viable.\n{}",
            self.types.declarations()
        );
        let [inputs, outputs] = [false, true].map(|are_outputs| self.header(ports, are_outputs));
        text += &format!("node {name}({inputs}) returns ({outputs});\n");
        if !self.locals.is_empty() {
            let locals = self.locals.iter();
            let locals = locals.map(|(term, ty)| format!("  {}: {ty};\n", self.variables[term]));
            text += &format!("var\n{}", String::from_iter(locals));
        }
        text += "let\n";
        for (term, _) in self.locals_in_order() {
            text += &format!("  {} = {};\n", self.variables[term], self.value(*term));
        }
        if !self.locals.is_empty() {
            text += "\n";
        }
        for (port, name) in self.listing.ports().iter().zip(ports) {
            if port.kind == PortKind::Output && !port.signals.is_empty() {
                text += &format!("  {name} = {};\n", self.output(port));
            }
        }
        text + "tel\n"
    }

    fn locals_in_order(&self) -> Vec<&(Term, String)> {
        let mut locals = Vec::from_iter(&self.locals);
        locals.sort_by_key(|local| self.listing.equations.get_index_of(&local.0));
        locals
    }

    /// Neighbours of one type share it.
    fn header(&self, names: &[String], are_outputs: bool) -> String {
        let host = self.surroundings.host;
        let mut groups: Vec<(&str, Vec<&str>, String)> = Vec::new();
        for (at, port) in self.listing.ports().iter().enumerate() {
            let prefix = match (port.kind, host) {
                (kind, _) if (kind == PortKind::Output) != are_outputs => continue,
                (PortKind::LocalConstant, _) | (PortKind::FreeConstant, Some(_)) => continue,
                (_, None) if port.signals.is_empty() => continue,
                (PortKind::ConstantInput, Some(_)) => "const ",
                _ => "",
            };
            let written = host.and_then(|host| host.types.get(at)?.clone());
            let ty = written.unwrap_or_else(|| self.types.name(port.shape));
            match groups.last_mut() {
                Some(last) if (last.0, &last.2) == (prefix, &ty) => last.1.push(&names[at]),
                _ => groups.push((prefix, vec![&names[at]], ty)),
            }
        }
        let group = |(prefix, names, ty): (&str, Vec<&str>, String)| {
            format!("{prefix}{}: {ty}", names.join(", "))
        };
        Vec::from_iter(groups.into_iter().map(group)).join("; ")
    }

    fn output(&self, port: &Port) -> String {
        let is_compound = self.listing.shapes()[port.shape].parts().is_some();
        let part = |term| match is_compound && self.listing.read.contains(&term) {
            true => self.variables[&term].clone(),
            false => self.value(term),
        };
        let parts = scalars(self.listing.contract, port).into_iter().map(part);
        self.composed(port.shape, &Vec::from_iter(parts))
    }

    fn composed(&self, shape: usize, mut scalars: &[String]) -> String {
        let Some(parts) = self.listing.shapes()[shape].parts() else {
            return scalars[0].clone();
        };
        if let Some(input) = self.compounds.get(&(shape, scalars.to_vec())) {
            return input.clone();
        }
        let part = |part| {
            let own = scalars.split_off(..self.listing.contract.interface.width(part));
            self.composed(part, own.unwrap_or_default())
        };
        (self.types).literal(shape, parts.into_iter().map(part).collect())
    }
}

fn laid_out(text: String) -> String {
    let edits = Lustre.formatter().map(|edits| edits(FileId(0), &text));
    let (mut new, mut done) = (String::new(), 0);
    for edit in edits.unwrap_or_default() {
        new.extend([&text[done..edit.span.start as usize], &edit.text]);
        done = edit.span.end as usize;
    }
    new + &text[done..]
}
