//! Finds variables that depend on themselves within one step, and what each output reads.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::rules::may_hold;
use super::{Checker, Context, Interface, Meaning, Rule, Source};
use crate::syntax::tree::{Binary, Call, ExprId, ExprKind, Namespace, Part, Unary};
use crate::typing::error::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Vertex {
    Variable(usize),
    Value(Source),
}

#[derive(Clone, Copy, Default)]
enum Mark {
    #[default]
    New,
    Open,
    /// With a bit for each input that it reads.
    Done(u128),
}

struct Marks {
    variables: Vec<Mark>,
    exprs: Vec<Mark>,
    components: FxHashMap<Source, Mark>,
}

impl Marks {
    fn of(&mut self, vertex: Vertex) -> &mut Mark {
        match vertex {
            Vertex::Variable(index) => &mut self.variables[index],
            Vertex::Value(source) if source.component.is_some() => {
                self.components.entry(source).or_default()
            }
            Vertex::Value(source) => &mut self.exprs[source.expr.0 as usize],
        }
    }
}

/// A vertex on the search's path. Its successors that are still to do lie above `floor`.
struct Visit {
    vertex: Vertex,
    floor: usize,
    reads: u128,
}

const MOST_CYCLES: usize = 20;

impl Checker<'_, '_> {
    /// Returns the inputs that each of `outputs` reads.
    pub fn find_cycles(&mut self, outputs: Range<usize>) -> Vec<u128> {
        let mut marks = Marks {
            variables: vec![Mark::New; self.out.variables.len()],
            exprs: vec![Mark::New; self.tree.exprs.len()],
            components: FxHashMap::default(),
        };
        for input in 0..outputs.start.min(128) {
            marks.variables[input] = Mark::Done(1 << input);
        }
        let mut pending: Vec<Vertex> = (0..marks.variables.len())
            .rev()
            .map(Vertex::Variable)
            .collect();
        let (mut path, mut cycles): (Vec<Visit>, Vec<Vec<usize>>) = (Vec::new(), Vec::new());
        loop {
            let finished = path.pop_if(|visit| visit.floor == pending.len());
            let reads = if let Some(visit) = finished {
                *marks.of(visit.vertex) = Mark::Done(visit.reads);
                visit.reads
            } else if let Some(vertex) = pending.pop() {
                match *marks.of(vertex) {
                    Mark::Done(reads) => reads,
                    Mark::Open => {
                        cycles.extend((cycles.len() < MOST_CYCLES).then(|| cycle(&path, vertex)));
                        0
                    }
                    Mark::New => {
                        *marks.of(vertex) = Mark::Open;
                        let (floor, reads) = (pending.len(), 0);
                        path.push(Visit {
                            vertex,
                            floor,
                            reads,
                        });
                        self.successors(vertex, &mut pending);
                        0
                    }
                }
            } else {
                break;
            };
            path.last_mut()
                .into_iter()
                .for_each(|visit| visit.reads |= reads);
        }
        self.report_cycles(cycles);
        let reads = |mark: &Mark| {
            if let Mark::Done(reads) = mark {
                *reads
            } else {
                0
            }
        };
        marks.variables[outputs].iter().map(reads).collect()
    }

    fn successors(&self, vertex: Vertex, next: &mut Vec<Vertex>) {
        let source = match vertex {
            Vertex::Value(source) => source,
            Vertex::Variable(index) => {
                let variable = &self.out.variables[index];
                let initial = variable
                    .initial
                    .iter()
                    .filter(|_| variable.rule.iter().any(may_hold));
                return variable
                    .rule
                    .iter()
                    .chain(initial)
                    .for_each(|rule| rule_reads(rule, next));
            }
        };
        let (expr, component) = (&self.tree[source.expr], source.component);
        let whole = |&expr: &ExprId| Vertex::Value(expr.into());
        let same_part = |&expr: &ExprId| Vertex::Value(Source { expr, component });
        match (&expr.kind, self.out.meaning(source.expr), component) {
            (_, _, Some(usize::MAX)) => {}
            (_, Meaning::Variable(index), _) => next.push(Vertex::Variable(index)),
            (ExprKind::Unary(Unary::Pre) | ExprKind::Last | ExprKind::Error, ..) => {}
            (ExprKind::Unsupported(_), ..) => {}
            (_, Meaning::Reading(chosen), _) => next.push(same_part(&chosen)),
            (ExprKind::Either(_), ..) => next.push(whole(&expr.operands[0])),
            (ExprKind::Call(call), ..) => self.call_reads(call, &expr.operands, component, next),
            (ExprKind::Group, _, Some(at)) => {
                next.extend(self.out.component(&expr.operands, at).map(Vertex::Value));
            }
            (ExprKind::Binary(Binary::Arrow), ..) => {
                next.extend(expr.operands.iter().map(same_part))
            }
            (ExprKind::If { .. }, ..) => {
                next.push(whole(&expr.operands[0]));
                next.extend(expr.operands[1..].iter().map(same_part));
            }
            _ => next.extend(expr.operands.iter().map(whole)),
        }
    }

    fn call_reads(
        &self,
        call: &Call,
        operands: &[ExprId],
        output: Option<usize>,
        next: &mut Vec<Vertex>,
    ) {
        let Some(Interface::Node(signature)) = self.known(Namespace::Node, &call.node.text) else {
            return;
        };
        let split = call.split(operands);
        let wanted = |at: usize| output.is_none_or(|output| output == at);
        let reads = match output {
            Some(output) => signature.reads.get(output).copied().unwrap_or(0),
            None => signature.reads.iter().fold(0, |all, reads| all | reads),
        };
        let arguments = self.out.spread(split.arguments).take(128).enumerate();
        let arguments = arguments.filter(|(at, _)| reads >> at & 1 == 1);
        let defaults = self
            .out
            .spread(split.defaults)
            .enumerate()
            .filter(|(at, _)| wanted(*at));
        let conditions = split
            .clock
            .into_iter()
            .chain(split.restart)
            .map(Source::from);
        let sources = arguments.chain(defaults).map(|(_, source)| source);
        next.extend(sources.chain(conditions).map(Vertex::Value));
    }

    fn report_cycles(&mut self, mut cycles: Vec<Vec<usize>>) {
        cycles.sort_by_key(|cycle| cycle.first().copied());
        cycles.dedup_by_key(|cycle| cycle.first().copied());
        for cycle in cycles {
            let variables: Vec<_> = cycle
                .iter()
                .map(|&index| &self.out.variables[index])
                .collect();
            // One cell of an array may depend on another. The lowering follows each cell.
            if variables.is_empty() || variables.iter().any(|variable| variable.dimensions > 0) {
                continue;
            }
            let (first, others) = (variables[0], &variables[1..variables.len().min(9)]);
            let through = others
                .iter()
                .map(|v| (v.defined_at, v.name.text.clone()))
                .collect();
            let (span, name) = (first.defined_at, first.name.text.clone());
            let in_contract = first.part == Part::Contract;
            self.context = Context::new(if in_contract {
                Part::Contract
            } else {
                Part::Body
            });
            self.error(span, Error::Circular { name, through });
        }
    }
}

/// The variables on the path from `start` on.
fn cycle(path: &[Visit], start: Vertex) -> Vec<usize> {
    let variable = |visit: &Visit| match visit.vertex {
        Vertex::Variable(index) => Some(index),
        Vertex::Value(_) => None,
    };
    let from = path
        .iter()
        .rposition(|visit| visit.vertex == start)
        .unwrap_or(0);
    path[from..].iter().filter_map(variable).collect()
}

fn rule_reads(rule: &Rule, next: &mut Vec<Vertex>) {
    let whole = |&expr: &ExprId| Vertex::Value(expr.into());
    match rule {
        Rule::Equation { value, .. } => next.push(Vertex::Value(*value)),
        Rule::All(conditions) => next.extend(conditions.iter().map(whole)),
        Rule::Hold => {}
        Rule::Branch { conditions, arms } => {
            let needed = arms.last().map_or(0, |&(number, _)| number + 1);
            next.extend(conditions[..needed].iter().flatten().map(whole));
            arms.iter().for_each(|(_, rule)| rule_reads(rule, next));
        }
    }
}
