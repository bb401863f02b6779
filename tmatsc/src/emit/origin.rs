//! Where a generated package gets the tmatsc packages that it depends on.

use std::path::PathBuf;

use serde_json::json;

#[derive(Debug, PartialEq)]
pub enum Origin {
    /// A checkout's `runtime/`, as an absolute path.
    Checkout { runtime: PathBuf },
    /// One commit of a repository.
    Git { url: String, revision: String },
    /// The default registry, at this version.
    Registry,
}

impl Origin {
    /// The keys of a dependency on the package that a checkout has in `folder`.
    pub(super) fn dependency(&self, folder: &str) -> String {
        // A JSON string is a TOML string too.
        match self {
            Self::Checkout { runtime } => {
                let path = match folder.strip_prefix("runtime") {
                    Some("") => runtime.clone(),
                    Some(inner) => runtime.join(inner.trim_start_matches('/')),
                    None => runtime.with_file_name(folder),
                };
                format!("path = {}", json!(path.to_string_lossy()))
            }
            Self::Git { url, revision } => {
                format!("git = {}, rev = {}", json!(url), json!(revision))
            }
            Self::Registry => format!("version = \"={}\"", env!("CARGO_PKG_VERSION")),
        }
    }
}
