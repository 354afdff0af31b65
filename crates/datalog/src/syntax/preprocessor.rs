//! The other files of a program: `.include`, and the system's C preprocessor.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::Error;

/// Each preprocessor with its options. Neither defines macros of the system, such as `linux`.
const PREPROCESSORS: [(&str, &[&str]); 2] =
    [("cpp", &["-x", "c", "-undef", "-nostdinc", "-w"]), ("mcpp", &["-e", "utf8", "-W0", "-N"])];

/// Where a program that may read other files finds them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    pub(crate) folders: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub(crate) macros: Vec<String>,
}

impl Files {
    /// The file that the file `from` means by `name`.
    pub(super) fn find(&self, from: &str, name: &str) -> Option<PathBuf> {
        let folders = [folder_of(from), Path::new("")].into_iter();
        let folders = folders.chain(self.folders.iter().map(PathBuf::as_path));
        folders.map(|folder| folder.join(name)).find(|path| path.is_file())
    }

    /// `text` after the preprocessor, with lines `# LINE "FILE"` that say where its parts are from.
    pub(super) fn preprocess(&self, name: &str, text: &str) -> Result<String, Error> {
        let quoted = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        let input = format!("#line 1 \"{quoted}\"\n{text}\n");
        for (program, options) in PREPROCESSORS {
            let mut command = Command::new(program);
            command.args(options).arg("-DRAM_DOMAIN_SIZE=32");
            for folder in [folder_of(name)].into_iter().chain(self.folders.iter().map(|it| &**it)) {
                command.arg("-I").arg(Path::new(".").join(folder));
            }
            command.args(self.macros.iter().map(|definition| format!("-D{definition}")));
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
            let failed = |cause| Error::new(name, format_args!("cannot run `{program}`: {cause}"));
            let mut child = match command.spawn() {
                Err(cause) if cause.kind() == ErrorKind::NotFound => continue,
                child => child.map_err(failed)?,
            };
            let (pipe, input) = (child.stdin.take(), input.as_bytes());
            let output = std::thread::scope(|scope| {
                // If it stops reading, its status says why.
                scope.spawn(move || pipe.map(|mut pipe| pipe.write_all(input)));
                child.wait_with_output().map_err(failed)
            })?;
            if !output.status.success() {
                let said = String::from_utf8_lossy(&output.stderr);
                let said = said.lines().find(|line| line.contains("error")).unwrap_or(&said);
                return Err(Error::new(name, format_args!("the preprocessor failed: {said}")));
            }
            return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
        }
        Err(Error::new(name, "this program needs a preprocessor; install `cpp` or `mcpp`"))
    }
}

fn folder_of(file: &str) -> &Path {
    Path::new(file).parent().unwrap_or(Path::new(""))
}
