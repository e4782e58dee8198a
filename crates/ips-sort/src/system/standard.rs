//! The standard streams as files, with an error for one that is closed.
//!
//! Before `main`, Rust opens `/dev/null` in the place of a closed standard stream. A closed input would then count as
//! empty, and empty the output file. A closed output would swallow the result. So we look at them even earlier.

use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Each has the number of its descriptor.
#[derive(Clone, Copy)]
pub enum Standard {
    Input = 0,
    Output = 1,
}

static IS_CLOSED: [AtomicBool; 2] = [const { AtomicBool::new(false) }; 2];

#[cfg(unix)]
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = note_closed_streams;

/// A folder takes the place of a closed stream. It can be neither read nor written, also through `/dev/stdin`.
#[cfg(unix)]
extern "C" fn note_closed_streams() {
    for (descriptor, is_closed) in (0..).zip(&IS_CLOSED) {
        // SAFETY: it takes only numbers, and changes nothing.
        if unsafe { libc::fcntl(descriptor, libc::F_GETFD) } == -1 {
            is_closed.store(true, Relaxed);
            // SAFETY: the path is a C string. It gets the least free number, which is this one.
            unsafe { libc::open(c"/".as_ptr(), libc::O_RDONLY) };
        }
    }
}

impl Standard {
    /// A descriptor of our own for the stream, which has no buffer and hides no error.
    pub fn open(self) -> io::Result<File> {
        if IS_CLOSED[self as usize].load(Relaxed) {
            return Err(io::Error::other(match self {
                Self::Input => "standard input is closed",
                Self::Output => "standard output is closed",
            }));
        }
        match self {
            Self::Input => duplicate(io::stdin()),
            Self::Output => duplicate(io::stdout()),
        }
    }

    /// How many more files this process can open, counted up to `enough`.
    pub fn free_descriptors(enough: usize) -> usize {
        let opened: Vec<_> = (0..enough).map_while(|_| duplicate(io::stderr()).ok()).collect();
        opened.len()
    }
}

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}
