//! Declares the requests and the replies in TypeScript, with a namespace for each crate.

use crate::{Error, Monitor, Result};
use oseen_numerics::typescript::{Config, TS, TypeVisitor, Wire};
use std::any::type_name;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Declarations {
    kernels: String,
    plans: String,
    parts: String,
    /// By namespace and name: the Rust type and its declaration.
    types: BTreeMap<String, BTreeMap<String, (&'static str, String)>>,
}

/// MessagePack's reader in JavaScript gives a number for any integer.
fn config() -> Config {
    Config::new().with_large_int("number")
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        T::visit_generics(self);
        // Only derived types have a path. The others, such as lists, are spelled out where they are used.
        if T::output_path().is_none() {
            return;
        }
        let (path, rust_type) = (T::ident(&config()), type_name::<T>());
        let (namespace, name) = path.split_once('.').expect("#[wire] puts the crate before the name");
        let text = format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&config()).replacen(&path, name, 1));
        match self.types.entry(namespace.into()).or_default().insert(name.into(), (rust_type, text)) {
            None => T::visit_dependencies(self),
            Some((other, _)) if other == rust_type => {}
            Some((other, _)) => panic!("{other} and {rust_type} are both {path}. Rename one, with #[wire(\"Name\")]."),
        }
    }
}

impl Declarations {
    fn entry<Request: Wire + 'static, Reply: Wire + 'static>(&mut self, part: &str, name: &str) -> String {
        self.parts += &format!("{name:?}: {part:?},\n");
        self.visit::<Request::Declared>();
        self.visit::<Reply::Declared>();
        let (request, reply) = (Request::Declared::name(&config()), Reply::Declared::name(&config()));
        format!("{name:?}: {{ request: {request}; reply: {reply} }};\n")
    }

    pub fn kernel<Request: Wire + 'static, Reply: Wire + 'static>(
        &mut self,
        part: &str,
        name: &str,
        _kernel: impl FnOnce(Request, &dyn Monitor) -> Result<Reply>,
    ) {
        let entry = self.entry::<Request, Reply>(part, name);
        self.kernels += &entry;
    }

    pub fn plan<Request: Wire + 'static, Plan, Reply: Wire + 'static>(
        &mut self,
        part: &str,
        name: &str,
        _make: fn(Request) -> Result<Plan>,
        _describe: fn(&Plan) -> Reply,
    ) {
        let entry = self.entry::<Request, Reply>(part, name);
        self.plans += &entry;
    }

    pub fn finish(mut self) -> String {
        self.visit::<Error>();
        let Self { kernels, plans, parts, types } = self;
        let mut file = format!(
            "// Generated from the Rust types by `npm run wire`. Do not edit.\n\n\
             /** The kernels of crates/api, by name. */\nexport interface KernelTable {{\n{kernels}}}\n\n\
             /** The plans that stay in the backend's memory. The reply describes the plan. */\n\
             export interface PlanTable {{\n{plans}}}\n\n\
             /** The WebAssembly module that holds each kernel and plan. */\nexport const PARTS = {{\n{parts}}} as const;\n"
        );
        for (namespace, types) in types {
            let declarations: String = types.into_values().map(|(_, text)| text).collect();
            file += &format!("\nexport declare namespace {namespace} {{\n{declarations}}}\n");
        }
        file
    }
}
