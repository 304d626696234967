//! TypeScript declarations for every command, generated from the Rust types.

use super::workflows::{WORKFLOWS, WorkflowNews, WorkflowStep};
use crate::numeric::milp::{Milp, MilpOptions, MilpSolution};
use crate::planning::solve::registry::METHODS;
use serde_json::{Map, Value, json};
use std::any::TypeId;
use std::collections::{BTreeMap, BTreeSet};
use ts_rs::{Config, TS, TypeVisitor};

/// Named types, gathered by walking from the commands.
pub(super) struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
    /// Unnamed types too, since a recursive type comes back through one, such as `Vec<Self>`.
    visited: BTreeSet<TypeId>,
}

impl Declarations {
    /// Declares a type and all it uses, and returns its name.
    pub fn add<T: TS + 'static>(&mut self) -> String {
        self.visit::<T>();
        T::name(&self.config)
    }
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if !self.visited.insert(TypeId::of::<T>()) {
            return;
        }
        if T::output_path().is_some() {
            let name = T::ident(&self.config);
            let text = format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
            if let Some(other) = self.by_name.insert(name, text.clone()) {
                assert_eq!(other, text, "two types would share one TypeScript name");
            }
        }
        T::visit_generics(self);
        T::visit_dependencies(self);
    }
}

/// A TypeScript module with every type, and `Commands` and `Workflows`, which map each name to its three types.
pub fn declarations() -> String {
    let mut types = Declarations {
        config: Config::new().with_large_int("number"),
        by_name: BTreeMap::new(),
        visited: BTreeSet::new(),
    };
    let mut member = |name: &str, declare: fn(&mut Declarations) -> [String; 3]| {
        let [request, response, progress] = declare(&mut types);
        format!("  {name}: {{ request: {request}; response: {response}; progress: {progress} }};\n")
    };
    let commands: String = super::commands().map(|command| member(command.name, command.declare)).collect();
    let workflows: String = WORKFLOWS.iter().map(|entry| member(entry.name, entry.declare)).collect();
    types.visit::<(WorkflowNews, WorkflowStep)>();
    types.visit::<(Milp, MilpOptions, MilpSolution)>();
    let types: Vec<String> = types.by_name.into_values().collect();
    format!(
        "// Generated from the Rust types.\n\n{}\nexport interface Commands {{\n{commands}}}\n\n\
         export interface Workflows {{\n{workflows}}}\n",
        types.join("\n")
    )
}

/// A TypeScript module with the registry of methods, by name.
pub fn methods() -> String {
    let by_name: Map<String, Value> =
        METHODS.iter().map(|entry| (entry.name.to_string(), json!(entry))).collect();
    format!(
        "// Generated from the engine's registry of methods by `npm run schema`.\n\nexport default {:#} as const;\n",
        Value::Object(by_name)
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_hosts_list_of_methods_is_current() {
        assert!(
            include_str!("../../../host/methods.generated.ts") == super::methods(),
            "run `npm run schema`"
        );
    }
}
