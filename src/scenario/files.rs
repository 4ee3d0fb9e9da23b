//! Data files, each read once however many runs use it.

use std::any::Any;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::input::{Notices, Result, TextFile, limits};

pub(super) struct Loaded<T> {
    pub value: T,
    pub notices: Notices,
    pub digest: [u8; 32],
}

#[derive(Default)]
pub(super) struct Files(Mutex<HashMap<(PathBuf, String), Arc<dyn Any + Send + Sync>>>);

impl Files {
    /// `manner` tells apart the ways of reading one path.
    pub(super) fn get<T: Send + Sync + 'static>(
        &self,
        path: &Path,
        manner: String,
        load: impl FnOnce() -> Result<Loaded<T>>,
    ) -> Result<Arc<Loaded<T>>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (path.to_owned(), manner);
        if let Some(loaded) = known
            .get(&key)
            .and_then(|loaded| Arc::clone(loaded).downcast().ok())
        {
            return Ok(loaded);
        }
        let loaded = Arc::new(load()?);
        known.insert(key, loaded.clone());
        Ok(loaded)
    }
}

impl<T> Loaded<T> {
    pub(super) fn from_file(
        path: &Path,
        read: impl FnOnce(&TextFile, &mut Notices) -> Result<T>,
    ) -> Result<Self> {
        let file = TextFile::read(path, limits::DATA_FILE_BYTES)?;
        let mut notices = Notices::new();
        Ok(Self {
            value: read(&file, &mut notices)?,
            notices,
            digest: file.digest(),
        })
    }
}
