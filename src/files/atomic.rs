//! Writing a file so that its name always holds either the whole old file or the whole new one.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

/// Fails now, for the reasons that `replace` would fail after the work was done.
pub fn check_writable(path: &Path) -> Result<()> {
    temporary_beside(&identity(path)).map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// Lets `write` fill a temporary file, and renames that to `path` if all went well.
pub fn replace(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> Result<()>) -> Result<()> {
    let attempt = || {
        let path = identity(path);
        let temporary = temporary_beside(&path)?;
        let mut writer = BufWriter::with_capacity(1 << 18, temporary.as_file());
        write(&mut writer)?;
        writer.flush()?;
        drop(writer);
        if let Ok(old) = fs::metadata(&path) {
            temporary.as_file().set_permissions(old.permissions())?;
            // Otherwise a power cut just after the rename could lose both files.
            temporary.as_file().sync_all()?;
        }
        temporary.persist(&path).map_err(|failure| failure.error)?;
        anyhow::Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// One spelling for all the paths that lead to a file, whether or not it exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    fs::canonicalize(&path).unwrap_or_else(|_| match (path.parent(), path.components().next_back()) {
        (Some(folder), Some(std::path::Component::ParentDir)) => {
            let mut folder = identity(folder);
            folder.pop();
            folder
        }
        (Some(folder), Some(name)) => identity(folder).join(name),
        _ => path.clone(),
    })
}

fn temporary_beside(path: &Path) -> Result<NamedTempFile> {
    if let Ok(old) = fs::metadata(path) {
        ensure!(!old.is_dir(), "it is a folder");
        ensure!(old.is_file(), "it is not a regular file");
        ensure!(!old.permissions().readonly(), "it is read-only");
    }
    let folder = path.parent().context("it has no folder")?;
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    // `File::create_new` gives the usual permissions, where tempfile's own are private.
    Ok(tempfile::Builder::new().prefix(".hdr-tunnel-").make_in(folder, |name| File::create_new(name))?)
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    fs::write(&path, "old").unwrap();
    let result = replace(&path, |file| {
        file.write_all(&vec![0; 1 << 20])?;
        anyhow::bail!("the disk is full")
    });
    assert!(format!("{:#}", result.unwrap_err()).ends_with("picture.png: the disk is full"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
