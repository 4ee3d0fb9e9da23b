//! The first lines of a file, from which each format says whether it is its own.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::table::{Table, is_markdown};
use super::{InputError, Result, TextFile, quoted};

pub(super) struct Head<'a> {
    pub file: &'a TextFile,
    text: Result<Cow<'a, str>>,
    table: OnceCell<Result<Table>>,
}

impl<'a> Head<'a> {
    pub(super) fn of(file: &'a TextFile) -> Self {
        Self {
            file,
            text: file.first_lines(),
            table: OnceCell::new(),
        }
    }

    /// Without the space before it, and empty if the file is not text.
    pub(super) fn text(&self) -> &str {
        self.text.as_deref().map_or("", str::trim_start)
    }

    pub(super) fn table(&self) -> Option<&Table> {
        self.split().as_ref().ok()
    }

    fn split(&self) -> &Result<Table> {
        self.table
            .get_or_init(|| Table::sample(self.text.as_ref().map_err(Clone::clone)?))
    }

    pub(super) fn is_json_object(&self) -> bool {
        self.text().starts_with('{') && !is_markdown(self.text())
    }

    /// The name of an XML document's root element, in lower case and without a prefix.
    pub(super) fn xml_root(&self) -> Option<String> {
        let mut rest = self.text();
        loop {
            let tag = rest.trim_start().strip_prefix('<')?;
            let end = if tag.starts_with("!--") { "-->" } else { ">" };
            if !tag.starts_with(['?', '!']) {
                let name = tag
                    .split(|c: char| c.is_whitespace() || matches!(c, '>' | '/'))
                    .next()?;
                return name.rsplit(':').next().map(str::to_lowercase);
            }
            // A DOCTYPE's declarations end in a bracket.
            rest = tag.split_once(end)?.1.trim_start().trim_start_matches("]>");
        }
    }

    /// The error for a file that none of `formats` recognises, or why it is not even text.
    pub(super) fn unrecognised(
        &self,
        what: &str,
        formats: impl Iterator<Item = &'static str>,
    ) -> InputError {
        if let Err(error) = self.split() {
            return error.clone();
        }
        let start = match self.xml_root() {
            Some(root) => format!("it is XML with the root {}", quoted(&root)),
            None => format!(
                "it begins {}",
                quoted(self.text().lines().next().unwrap_or_default())
            ),
        };
        InputError::new(
            format!("the file is not recognised as {what}; {start}"),
            format!(
                "what can be read: {}",
                formats.collect::<Vec<_>>().join("; ")
            ),
        )
    }
}
