//! What tells one plan's runs from another's: its fields, and the contents of its data files but not their names.

use sha2::{Digest, Sha256};

use super::Plan;
use crate::scenario::spec::Spec;
use crate::scenario::{CONDITIONS, fields, syntax};

/// A digest of each of the [`CONDITIONS`].
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Conditions([[u8; 32]; CONDITIONS.len()]);

impl Conditions {
    pub(crate) fn differences(&self, other: &Self) -> Vec<String> {
        (0..CONDITIONS.len())
            .filter(|&field| self.0[field] != other.0[field])
            .map(|field| CONDITIONS[field].to_owned())
            .collect()
    }
}

impl Plan {
    /// Everything but the seed that fixes the results.
    pub(crate) fn identity(&self, model_version: u32) -> [u8; 32] {
        let spec = Spec {
            seed: 0,
            ..self.anonymous_spec()
        };
        let mut hash =
            Sha256::new_with_prefix(format!("{model_version}\n{}", syntax::write(&spec)));
        self.file_digests
            .iter()
            .for_each(|(_, digest)| hash.update(digest));
        hash.finalize().into()
    }

    pub(crate) fn conditions(&self) -> Conditions {
        let text = syntax::write_every_field(&self.anonymous_spec().with_default_degrees());
        Conditions(CONDITIONS.map(|field| {
            let value = fields::find(&text, field).map_or("", |value| &text[value]);
            let mut hash = Sha256::new_with_prefix(value);
            let files = self
                .file_digests
                .iter()
                .filter(|(path, _)| path.starts_with(field));
            files.for_each(|(_, digest)| hash.update(digest));
            hash.finalize().into()
        }))
    }

    fn anonymous_spec(&self) -> Spec {
        let mut spec = Spec {
            sweep: None,
            ..self.spec.clone()
        };
        spec.files_mut().for_each(|file| *file = "file".into());
        spec
    }
}
