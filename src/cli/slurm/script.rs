//! The job script: the user's own command line once more, as one task of the array.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::Path;

/// How the program was started.
#[derive(Clone, Debug)]
pub(crate) struct CommandLine {
    /// Without the program's name.
    pub(crate) arguments: Vec<OsString>,
    pub(crate) threads: Option<u16>,
}

/// A script that runs the shard which its task number names, and leaves its files in `folder`.
/// Every word of the user's is quoted, and none is in an `#SBATCH` line.
pub(super) fn job_script(
    line: &CommandLine,
    program: &Path,
    here: &Path,
    folder: &Path,
) -> io::Result<Vec<u8>> {
    // Only numbers and flags can stand before the command, and they mean the same after it.
    let mut arguments = line.arguments.clone();
    if let Some(command) = arguments.iter().position(|argument| argument == "atpg") {
        arguments.remove(command);
    }
    let mut script = b"#!/bin/sh\nfolder=".to_vec();
    script.extend(quoted(folder.as_os_str())?);
    script.extend(b"\nexec >\"$folder/$SLURM_ARRAY_TASK_ID.log\" 2>&1\ncd ");
    script.extend(quoted(here.as_os_str())?);
    script.extend(b" || exit\nexport RAYON_NUM_THREADS=\"${SLURM_CPUS_ON_NODE:-1}\"\nexec ");
    script.extend(quoted(program.as_os_str())?);
    script.extend(b" atpg --slurm-folder \"$folder\" --slurm-task \"$SLURM_ARRAY_TASK_ID\"");
    for argument in &arguments {
        script.push(b' ');
        script.extend(quoted(argument)?);
    }
    script.push(b'\n');
    Ok(script)
}

fn quoted(word: &OsStr) -> io::Result<Vec<u8>> {
    shlex::bytes::try_quote(word.as_encoded_bytes()).map(Into::into).map_err(io::Error::other)
}
