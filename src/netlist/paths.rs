//! The scopes of a design, and the second names of its nets.
//!
//! A deep hierarchy has far more of these than it has gates, and most runs never ask for one. So
//! each is kept as a scope and a name within it, and all are spelled out when first asked for.

use std::sync::OnceLock;

use crate::ids::id_type;
use crate::names::Names;

id_type!(
    /// A module instance. The default is the top module.
    ScopeId
);
id_type!(
    /// A name without its path, which the instances of a module share. They are numbered in the
    /// order in which they are added.
    LocalName
);

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    /// Instance names from the top, joined by dots. Empty for the top module.
    pub(crate) path: String,
    pub(crate) module: String,
}

/// A name within a scope.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScopedName {
    pub(crate) scope: ScopeId,
    pub(crate) name: LocalName,
}

#[derive(Debug)]
pub(crate) struct Paths {
    local_names: Names,
    /// Each scope's instance and module. A scope comes after the one that holds it.
    scopes: Vec<(ScopedName, LocalName)>,
    aliases: Vec<ScopedName>,
    spelled_scopes: OnceLock<Vec<Scope>>,
    spelled_aliases: OnceLock<Names>,
}

impl Paths {
    pub(super) fn new(top_module: &str) -> Self {
        let mut paths = Self {
            local_names: Names::default(),
            scopes: Vec::new(),
            aliases: Vec::new(),
            spelled_scopes: OnceLock::new(),
            spelled_aliases: OnceLock::new(),
        };
        let instance = paths.add_top_name("");
        let module = paths.add_local_name(top_module);
        paths.add_scope(instance, module);
        paths
    }

    pub(crate) fn add_local_name(&mut self, name: &str) -> LocalName {
        self.local_names.push(name);
        LocalName::new(self.local_names.len() - 1)
    }

    /// A name that holds its own path, if it has one.
    pub(super) fn add_top_name(&mut self, name: &str) -> ScopedName {
        ScopedName { scope: ScopeId::default(), name: self.add_local_name(name) }
    }

    pub(crate) fn local_name(&self, name: LocalName) -> &str {
        self.local_names.get(name.index())
    }

    pub(crate) fn add_scope(&mut self, instance: ScopedName, module: LocalName) -> ScopeId {
        self.spelled_scopes.take();
        self.scopes.push((instance, module));
        ScopeId::new(self.scopes.len() - 1)
    }

    pub(super) fn add_alias(&mut self, alias: ScopedName) {
        self.spelled_aliases.take();
        self.aliases.push(alias);
    }

    pub(super) fn top_module(&self) -> &str {
        self.local_name(self.scopes[0].1)
    }

    pub(super) fn scopes(&self) -> &[Scope] {
        self.spelled_scopes.get_or_init(|| {
            let mut spelled = Vec::with_capacity(self.scopes.len());
            for &(instance, module) in &self.scopes {
                spelled.push(Scope {
                    path: self.spell(instance, &spelled),
                    module: self.local_name(module).to_owned(),
                });
            }
            spelled
        })
    }

    pub(super) fn aliases(&self) -> &Names {
        self.spelled_aliases.get_or_init(|| {
            let mut spelled = Names::default();
            for &alias in &self.aliases {
                spelled.push(&self.spell(alias, self.scopes()));
            }
            spelled
        })
    }

    fn spell(&self, ScopedName { scope, name }: ScopedName, scopes: &[Scope]) -> String {
        match scope.index() {
            0 => self.local_name(name).to_owned(),
            index => [&scopes[index].path, ".", self.local_name(name)].concat(),
        }
    }
}
