//! Handles on processes that were compiled at run time.
//!
//! A handle is `Copy`, so it can outlive any owner, and its [`Entry`] must stay for good. That holds no table and no
//! kernel, but only the request to make them again. All compiles of the same request share it.

use super::{Entry, Loaded, Origin, Process, Source, Summary};
use crate::error::{Result, invalid};
use amp_process::Request;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

/// Compiles a request, and [`register`]s each of its subprocesses.
pub type Recompile = fn(&Request, &Origin) -> Result<Vec<(Process, Arc<Loaded>)>>;

static ENTRIES: Mutex<BTreeMap<u64, &Entry>> = Mutex::new(BTreeMap::new());
/// Each text of declarations once, however many entries need it.
static DECLARATIONS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());

/// Where a handle finds its process.
pub struct Slot {
    /// What the owners hold, as long as there are any.
    shared: Mutex<Weak<Loaded>>,
    /// The channels of a total width have none: no handle on them leaves that computation.
    recipe: Option<Recipe>,
    /// What was compiled again for a handle without an owner. Nobody can tell when that is last used, so it stays.
    revived: OnceLock<Arc<Loaded>>,
}

/// How to compile a process again.
struct Recipe {
    declarations: &'static str,
    /// Without its declarations.
    request: Request,
    origin: Origin,
    recompile: Recompile,
}

impl Recipe {
    fn new(request: &Request, origin: &Origin, recompile: Recompile) -> Self {
        let mut request = request.clone();
        let text = std::mem::take(&mut request.declarations);
        let mut texts = locked(&DECLARATIONS);
        let known = texts.get(text.as_str()).copied();
        let declarations = known.unwrap_or_else(|| text.leak());
        texts.insert(declarations);
        Self {
            declarations,
            request,
            origin: origin.clone(),
            recompile,
        }
    }

    fn compile(&self) -> Result<Vec<(Process, Arc<Loaded>)>> {
        let request = Request {
            declarations: self.declarations.to_owned(),
            ..self.request.clone()
        };
        (self.recompile)(&request, &self.origin)
    }
}

impl Slot {
    pub fn load(&self, notation: &str) -> Result<Arc<Loaded>> {
        let alive = || locked(&self.shared).upgrade();
        if let Some(loaded) = alive() {
            return Ok(loaded);
        }
        let freed = |cause: &str| {
            let message = "its `OwnedProcess` was dropped, which freed its kernels";
            invalid(notation, format!("{message}, and {cause}"))
        };
        // The same request in the same model fills this very slot, and any other fills another.
        let _owners = (self.recipe.as_ref().map(Recipe::compile).transpose())
            .map_err(|error| freed(&format!("it no longer compiles: {error}")))?;
        let loaded = alive().ok_or_else(|| freed("its model has changed since"))?;
        Ok(self.revived.get_or_init(|| loaded).clone())
    }
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn new_entry(loaded: &Loaded) -> &'static Entry {
    let description = &loaded.description;
    let summary = Summary {
        name: description.source.name.clone().leak(),
        notation: description.source.notation.clone().leak(),
        pdg: description.pdg().leak(),
        diagrams: description.all_diagrams().count(),
        operations: description.operations,
    };
    let request = &description.source.request;
    let recipe = || Recipe::new(request, &loaded.origin, loaded.callbacks.recompile);
    let slot = Slot {
        shared: Mutex::default(),
        recipe: request.selection.is_none().then(recipe),
        revived: OnceLock::new(),
    };
    let source = Source::RunTime(Box::new(slot));
    Box::leak(Box::new(Entry { summary, source }))
}

/// The handle on a process that was compiled at run time, and what owns it.
pub fn register(loaded: Loaded) -> (Process, Arc<Loaded>) {
    let key = BuildHasherDefault::<DefaultHasher>::new().hash_one((
        &loaded.description.source.request,
        &loaded.description.source.notation,
        &loaded.description.model.text,
        loaded.description.custom_checksum(),
        &loaded.origin,
    ));
    let entry = *locked(&ENTRIES)
        .entry(key)
        .or_insert_with(|| new_entry(&loaded));
    let Source::RunTime(slot) = &entry.source else {
        unreachable!("only such entries are listed")
    };
    let mut shared = locked(&slot.shared);
    let alive = shared.upgrade().unwrap_or_else(|| Arc::new(loaded));
    *shared = Arc::downgrade(&alive);
    (Process(entry), alive)
}
