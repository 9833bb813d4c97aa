//! The names that a draw has from its file, as a chain from the innermost outward.

use std::collections::HashMap;
use std::sync::Arc;

/// The names that effects give their draws. No pattern picks a part of a model by them.
pub(crate) const CAP_NAME: &str = "section cap";
pub(crate) const EDGES_NAME: &str = "edges";

named_enum! {
    /// What a part is in its file.
    pub enum PartKind {
        /// A whole file, named by its stem.
        File = "file",
        /// A glTF node.
        Node = "node",
        /// A glTF mesh.
        Mesh = "mesh",
        /// The triangles of a mesh or a group that have one material.
        Material = "material",
        /// An OBJ object.
        Object = "object",
        /// An OBJ group.
        Group = "group",
        /// An STL solid.
        Solid = "solid",
        /// A draw, or an entry of a scene file.
        Draw = "draw",
    }
}

/// Two parts are the same only if they are one allocation, as names need not be unique.
pub(crate) struct PartName {
    pub name: Arc<str>,
    pub kind: PartKind,
    pub parent: Option<Arc<Self>>,
}

#[cfg_attr(not(feature = "files"), allow(dead_code, reason = "only importers name parts"))]
impl PartName {
    pub fn new(name: &str, kind: PartKind, parent: Option<Arc<Self>>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), kind, parent })
    }

    /// Puts each of `parts` under `root`. Those that had an ancestor in common still have.
    pub fn nest<'a>(parts: impl IntoIterator<Item = &'a mut Option<Arc<Self>>>, root: &Arc<Self>) {
        // The original is kept with its copy, so that its address is not used again.
        let mut copies = HashMap::<*const Self, (Arc<Self>, Arc<Self>)>::new();
        for part in parts {
            let mut parent = root.clone();
            let mut uncopied = Vec::new();
            for original in std::iter::successors(part.clone(), |part| part.parent.clone()) {
                if let Some((_, copy)) = copies.get(&Arc::as_ptr(&original)) {
                    parent = copy.clone();
                    break;
                }
                uncopied.push(original);
            }
            for original in uncopied.into_iter().rev() {
                parent =
                    Arc::new(Self { name: original.name.clone(), kind: original.kind, parent: Some(parent) });
                copies.insert(Arc::as_ptr(&original), (original, parent.clone()));
            }
            *part = Some(parent);
        }
    }
}

/// One by one, as a file's nodes may be nested more deeply than the stack allows.
impl Drop for PartName {
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut parent) = next.and_then(Arc::into_inner) {
            next = parent.parent.take();
        }
    }
}

impl std::fmt::Debug for PartName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {:?}", self.kind, self.name)
    }
}
