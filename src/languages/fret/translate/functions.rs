//! Functions that a component only declares.

use std::sync::Arc;

use super::Translator;
use super::builder::{declaration, hidden};
use super::formula::Source;
use crate::contract::Sort;
use crate::syntax::tree::{Call, ExprId, ExprKind, Item, ItemKind, Name, Namespace, Node, Tree};

/// A function of which nothing is known. Its first call gives it its types.
pub struct Function {
    name: Name,
    parameters: Vec<Sort>,
    result: Sort,
}

impl Function {
    pub fn item(&self) -> Item {
        let (mut tree, span) = (Tree::default(), self.name.span);
        let mut declare = |text: Arc<str>, sort| declaration(&mut tree, Name { text, span }, sort);
        let parameters = self.parameters.iter().enumerate();
        let node = Node {
            namespace: Namespace::Node,
            is_function: true,
            inputs: (parameters.map(|(at, &sort)| declare(hidden("argument", at), sort))).collect(),
            outputs: vec![declare("result".into(), self.result)],
            signature: span,
            contract: None,
            body: None,
        };
        Item {
            name: self.name.clone(),
            span,
            kind: ItemKind::Node(node),
            tree: tree.into(),
            faults: Vec::new(),
            ignores_case: false,
        }
    }
}

impl Translator<'_> {
    pub fn open_call(
        &mut self,
        source: &Source,
        name: &Name,
        arguments: &[ExprId],
        result: Sort,
    ) -> ExprId {
        let (count, span) = (self.functions.len(), source.place(name.span));
        let function =
            (self.functions.entry((name.text.clone(), arguments.len()))).or_insert_with(|| {
                Function {
                    name: Name {
                        text: hidden(&name.text, format_args!("{}.{count}", self.number)),
                        span,
                    },
                    parameters: arguments
                        .iter()
                        .map(|&id| source.shape(&[id]).alone())
                        .collect(),
                    result,
                }
            });
        let (text, sorts) = (function.name.text.clone(), function.parameters.clone());
        let operand = |(&id, sort)| self.formula(source, id, sort);
        let operands: Vec<ExprId> = arguments.iter().zip(sorts).map(operand).collect();
        let call = Call {
            node: Name { text, span },
            arguments: operands.len(),
            clocked: false,
            restarted: false,
        };
        self.build.add(ExprKind::Call(Box::new(call)), &operands)
    }
}
