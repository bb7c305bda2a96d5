//! Running the `pfgraph` command. This program holds it, so no second build is needed.

use std::{
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};

/// When this is set, the program is `pfgraph`.
pub const SWITCH: &str = "XTASK_AS_PFGRAPH";

/// This is the program of another build of `pfgraph`, or none for this one.
pub type Build<'a> = Option<&'a Path>;

pub fn name_of(build: Build) -> &'static str {
    if build.is_some() { "other" } else { "this" }
}

/// `pfgraph`, to be run in `folder` with the words of `line`.
pub fn pfgraph(folder: &Path, line: &str) -> Result<Command> {
    of_build(None, folder, line)
}

/// Gives the same for any build.
pub fn of_build(build: Build, folder: &Path, line: &str) -> Result<Command> {
    let mut command = Command::new(build.map_or_else(std::env::current_exe, |program| Ok(program.into()))?);
    command.env(SWITCH, "1").current_dir(folder).args(line.split_whitespace());
    Ok(command)
}

/// Returns standard output. Standard error is shown only if the command fails.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stdin(Stdio::null())
        .output()
        .with_context(|| format!("cannot start {:?}", command.get_program()))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
