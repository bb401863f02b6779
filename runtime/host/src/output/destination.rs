//! Where output goes, and how it gets there whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// The place for one input's tables. Files stay under temporary names until [`Self::publish`].
pub struct Destination {
    target: Target,
    parts: Vec<Part>,
    /// Whether text should be readable under its final name while it is written.
    pub(super) is_live: bool,
}

enum Target {
    Stdout,
    /// A pipe or a device, which is written in place.
    Special(PathBuf),
    /// One table goes to the path itself; several go beside it.
    File(PathBuf),
    DataSet {
        folder: PathBuf,
        recording: String,
        extension: &'static str,
    },
}

/// One file of one table.
struct Part {
    table: String,
    /// The table's name, made fit for a path and unique.
    stem: String,
    number: usize,
    temporary: Option<TempPath>,
    published: Option<PathBuf>,
}

/// An open part.
pub struct Output {
    /// Where its bytes go.
    pub writer: Box<dyn Write + Send>,
    /// What to call it in a message.
    pub name: String,
}

impl Output {
    /// Writes all of `bytes`, and empties it.
    pub fn drain(&mut self, bytes: &mut Vec<u8>) -> Result {
        let written = self.writer.write_all(bytes).and_then(|()| self.writer.flush());
        bytes.clear();
        written.map_err(|cause| Error::writing(&self.name, cause))
    }
}

impl Destination {
    /// A file, or standard output.
    pub fn file(path: Option<&Path>) -> Self {
        let target = match path {
            None => Target::Stdout,
            Some(path) if path == Path::new("/dev/stdout") => Target::Stdout,
            Some(path) if fs::metadata(path).is_ok_and(|found| !found.is_file()) => {
                Target::Special(path.to_owned())
            }
            // Replace the file that a symbolic link points to, and keep the link.
            Some(path) if path.is_symlink() => {
                Target::File(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()))
            }
            Some(path) => Target::File(path.to_owned()),
        };
        Self { target, parts: Vec::new(), is_live: false }
    }

    /// One recording's share of a folder that other processes may be writing to as well.
    pub(super) fn data_set(
        folder: &Path,
        recording: &str,
        extension: &'static str,
    ) -> Result<Self> {
        fs::create_dir_all(folder).map_err(|cause| Error::writing(folder.display(), cause))?;
        let target = Target::DataSet {
            folder: folder.to_owned(),
            recording: recording.to_owned(),
            extension,
        };
        Ok(Self { target, parts: Vec::new(), is_live: false })
    }

    /// Whether there can be only one part.
    pub(super) fn is_stream(&self) -> bool {
        matches!(self.target, Target::Stdout | Target::Special(_))
    }

    /// Opens the next part of `table`.
    pub fn create(&mut self, table: &str) -> Result<Output> {
        let name = match &self.target {
            Target::Stdout => "standard output".to_owned(),
            Target::Special(path) | Target::File(path) | Target::DataSet { folder: path, .. } => {
                path.display().to_string()
            }
        };
        if let Some(first) = self.parts.first().filter(|_| self.is_stream()) {
            return Err(Error::Failed(format!(
                "{name} takes one table, and `{}` is followed by `{table}`; write to a file with -o, or \
                 select one table's measurements with --measurement",
                first.table
            )));
        }
        let (writer, temporary) = self.open().map_err(|cause| Error::writing(&name, cause))?;
        self.add_part(table, temporary);
        Ok(Output { writer, name })
    }

    /// Names the next part of a table that stays in memory, as its file would be named.
    #[cfg(feature = "tables")]
    pub(super) fn name_part(&mut self, table: &str) -> String {
        let Part { stem, number, .. } = self.add_part(table, None);
        numbered(stem, *number)
    }

    fn add_part(&mut self, table: &str, temporary: Option<TempPath>) -> &Part {
        let (stem, number) = match self.parts.iter().rfind(|part| part.table == table) {
            Some(last) => (last.stem.clone(), last.number + 1),
            None => (self.unique_stem(table), 0),
        };
        self.parts.push(Part { table: table.to_owned(), stem, number, temporary, published: None });
        &self.parts[self.parts.len() - 1]
    }

    fn open(&self) -> io::Result<(Box<dyn Write + Send>, Option<TempPath>)> {
        let folder = match &self.target {
            Target::Stdout => return Ok((Box::new(io::stdout()), None)),
            Target::Special(path) => {
                return Ok((Box::new(File::options().write(true).open(path)?), None));
            }
            Target::File(path) => path.parent().unwrap_or(path),
            Target::DataSet { folder, .. } => folder,
        };
        // Readers of a data set ignore names that start with a dot.
        let created = tempfile::Builder::new()
            .prefix(".tmatsc-")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = created.into_parts();
        Ok((Box::new(file), Some(temporary)))
    }

    fn unique_stem(&self, table: &str) -> String {
        let mut stem = file_name(table);
        while self.parts.iter().any(|part| part.stem.to_lowercase() == stem.to_lowercase()) {
            stem.push('_');
        }
        stem
    }

    /// Called when the files are valid as far as they go.
    pub(super) fn publish_if_live(&mut self) -> Result {
        if self.is_live && self.parts.iter().any(|part| part.temporary.is_some()) {
            self.publish()?;
        }
        Ok(())
    }

    /// Gives each file its final name, and lists them all. An open file can still be written to.
    pub fn publish(&mut self) -> Result<Vec<PathBuf>> {
        let is_alone = self.parts.len() == 1;
        for part in &mut self.parts {
            if let Some(temporary) = part.temporary.take() {
                let path = self.target.path(&part.stem, part.number, is_alone);
                let placed =
                    self.target.remove_parts_after(part).and_then(|()| replace(&path, temporary));
                placed.map_err(|cause| Error::writing(path.display(), cause))?;
                part.published = Some(path);
            }
        }
        Ok(self.parts.iter().filter_map(|part| part.published.clone()).collect())
    }
}

impl Target {
    fn path(&self, stem: &str, number: usize, is_alone: bool) -> PathBuf {
        match self {
            Self::File(path) if !is_alone => {
                let mut name = path.file_stem().unwrap_or_default().to_owned();
                name.push(format!(".{}", numbered(stem, number)));
                if let Some(extension) = path.extension() {
                    name.push(".");
                    name.push(extension);
                }
                path.with_file_name(name)
            }
            Self::File(path) | Self::Special(path) => path.clone(),
            Self::DataSet { folder, recording, extension } => folder
                .join(stem)
                .join(format!("recording={recording}"))
                .join(format!("part-{number}.{extension}")),
            Self::Stdout => PathBuf::new(),
        }
    }

    /// In a data set, the further parts of an earlier run would be read as this one's.
    fn remove_parts_after(&self, part: &Part) -> io::Result<()> {
        if !matches!(self, Self::DataSet { .. }) || part.number > 0 {
            return Ok(());
        }
        let later = (1..).map(|number| self.path(&part.stem, number, false));
        later.take_while(|path| path.is_file()).try_for_each(fs::remove_file)
    }
}

fn numbered(stem: &str, number: usize) -> String {
    if number == 0 { stem.to_owned() } else { format!("{stem}.part-{number}") }
}

fn replace(path: &Path, temporary: TempPath) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    if let Ok(old) = fs::metadata(path) {
        fs::set_permissions(&temporary, old.permissions())?;
    }
    Ok(temporary.persist(path)?)
}

/// `name` as a part of a path that is safe on every system and that no reader takes for hidden.
pub(super) fn file_name(name: &str) -> String {
    let safe = name.chars().map(|c| if c.is_alphanumeric() || "-.".contains(c) { c } else { '_' });
    let safe: String = safe.skip_while(|c| !c.is_alphanumeric()).collect();
    match safe.len() {
        0 => "unnamed".to_owned(),
        // Keep both ends: a table's name ends in its rate.
        161.. => [
            &safe[..safe.floor_char_boundary(120)],
            &safe[safe.ceil_char_boundary(safe.len() - 40)..],
        ]
        .concat(),
        _ => safe,
    }
}
