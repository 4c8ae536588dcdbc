//! Solves a finite contract by listing every state and every move.

use std::collections::{BTreeMap, BTreeSet};

use crate::expression::{Expression, Memory, State, Values, parse};
use crate::generate::{Contract, Port};

pub struct Game {
    memory: Memory,
    timer: Option<Expression>,
    assumptions: Vec<Expression>,
    guarantees: Vec<Expression>,
    inputs: Vec<Values>,
    outputs: Vec<Values>,
    /// Outputs outside their types too, which are guarantees and so do not limit what is legal.
    any_outputs: Vec<Values>,
}

/// For each legal input, the replies with the states that they lead to.
type Moves = Vec<(Values, Vec<(Values, State)>)>;

impl Game {
    pub fn new(contract: &Contract, guarantees: &[usize]) -> Self {
        let mut memory = Memory::new();
        let mut read = |text: &String| parse(text, &mut memory);
        Self {
            timer: contract.timer.as_ref().map(&mut read),
            assumptions: contract.assumptions.iter().map(&mut read).collect(),
            guarantees: guarantees
                .iter()
                .map(|&at| read(&contract.guarantees[at]))
                .collect(),
            inputs: assignments(&contract.inputs, 0),
            outputs: assignments(&contract.outputs, 0),
            any_outputs: assignments(&contract.outputs, 8),
            memory,
        }
    }

    fn starts(&self) -> BTreeSet<State> {
        let mut memories = vec![Vec::new()];
        for &(_, is_read) in &self.memory {
            let extend = |memory: Vec<i64>| {
                (0..=i64::from(is_read)).map(move |v| [&memory[..], &[v]].concat())
            };
            memories = memories.into_iter().flat_map(extend).collect();
        }
        memories
            .into_iter()
            .map(|memory| State {
                first: true,
                memory,
            })
            .collect()
    }

    fn values(&self, state: &State, input: &Values, output: &Values) -> Values {
        let mut values: Values = input.clone().into_iter().chain(output.clone()).collect();
        if let Some(timer) = &self.timer {
            values.insert("t".into(), timer.value(state, &values));
        }
        values
    }

    fn moves(&self, state: &State) -> Moves {
        let hold = |clauses: &[Expression], values: &Values| {
            clauses.iter().all(|c| c.value(state, values) == 1)
        };
        let is_legal = |input: &&Values| {
            (self.any_outputs.iter())
                .any(|output| hold(&self.assumptions, &self.values(state, input, output)))
        };
        let reply = |values: Values| {
            let memory = self
                .memory
                .iter()
                .map(|(stored, _)| stored.value(state, &values))
                .collect();
            (
                values,
                State {
                    first: false,
                    memory,
                },
            )
        };
        (self.inputs.iter().filter(is_legal))
            .map(|input| {
                let all = self
                    .outputs
                    .iter()
                    .map(|output| self.values(state, input, output));
                let good = all.filter(|v| hold(&self.assumptions, v) && hold(&self.guarantees, v));
                (input.clone(), good.map(reply).collect())
            })
            .collect()
    }

    fn reachable(&self) -> BTreeMap<State, Moves> {
        let mut graph = BTreeMap::new();
        let mut pending = Vec::from_iter(self.starts());
        while let Some(state) = pending.pop() {
            graph.entry(state).or_insert_with_key(|state| {
                let moves = self.moves(state);
                pending.extend(
                    moves
                        .iter()
                        .flat_map(|(_, replies)| replies)
                        .map(|(_, next)| next.clone()),
                );
                moves
            });
        }
        graph
    }

    /// How many steps the best component lasts, the stuck one included. `None` is for ever.
    pub fn steps_to_stuck(&self) -> Option<usize> {
        let graph = self.reachable();
        let mut lost = BTreeSet::new();
        for steps in 1.. {
            let forces = |(_, replies): &(Values, Vec<(Values, State)>)| {
                replies.iter().all(|(_, next)| lost.contains(next))
            };
            let wider: BTreeSet<&State> = graph
                .iter()
                .filter(|(_, moves)| moves.iter().any(forces))
                .map(|(state, _)| state)
                .collect();
            if wider.iter().any(|state| state.first) {
                return Some(steps);
            } else if wider.len() == lost.len() {
                break;
            }
            lost = wider;
        }
        None
    }

    /// Whether some run that shows these values is legal, and stuck at its last step.
    pub fn replays(&self, trace: &[Values]) -> bool {
        self.ends(trace, |_| true)
    }

    /// Likewise, but only the outputs that the last step shows need be wrong.
    pub fn refuses(&self, trace: &[Values]) -> bool {
        self.ends(trace, |reply| fits(reply, trace.last().unwrap()))
    }

    /// Whether the run can leave no reply that `counts`.
    fn ends(&self, trace: &[Values], counts: impl Fn(&Values) -> bool) -> bool {
        let (last, earlier) = trace.split_last().unwrap();
        let mut states = self.starts();
        for shown in earlier {
            let replies = states
                .iter()
                .flat_map(|state| self.moves(state))
                .flat_map(|(_, replies)| replies);
            states = replies
                .filter(|(values, _)| fits(values, shown))
                .map(|(_, next)| next)
                .collect();
        }
        (states.iter().flat_map(|state| self.moves(state))).any(|(input, replies)| {
            fits(&input, last) && !replies.iter().any(|reply| counts(&reply.0))
        })
    }

    /// Whether the last assumption takes away the last legal input in a state that can be reached.
    pub fn last_assumption_blocks(mut self) -> bool {
        let blocked: Vec<State> = (self
            .reachable()
            .into_iter()
            .filter(|(_, moves)| moves.is_empty()))
        .map(|(state, _)| state)
        .collect();
        self.assumptions.pop();
        blocked.iter().any(|state| !self.moves(state).is_empty())
    }

    /// Whether the component can force a step that has no legal input.
    pub fn can_block(&self) -> bool {
        let graph = self.reachable();
        let mut blocking = BTreeSet::new();
        loop {
            let leads_there = |(_, replies): &(Values, Vec<(Values, State)>)| {
                replies.iter().any(|(_, next)| blocking.contains(next))
            };
            let wider: BTreeSet<&State> = graph
                .iter()
                .filter(|(_, moves)| moves.iter().all(leads_there))
                .map(|(state, _)| state)
                .collect();
            if wider.len() == blocking.len() {
                return self.starts().iter().all(|start| blocking.contains(start));
            }
            blocking = wider;
        }
    }
}

fn fits(values: &Values, shown: &Values) -> bool {
    (values.iter()).all(|(name, v)| shown.get(name).is_none_or(|s| s == v))
}

fn assignments(ports: &[Port], margin: i64) -> Vec<Values> {
    ports
        .iter()
        .fold(vec![Values::new()], |assignments, &(name, top)| {
            let range = if top == 1 {
                0..=1
            } else {
                -margin..=top + margin
            };
            let with = |values: Values| {
                range.clone().map(move |v| {
                    values
                        .clone()
                        .into_iter()
                        .chain([(name.into(), v)])
                        .collect()
                })
            };
            assignments.into_iter().flat_map(with).collect()
        })
}
