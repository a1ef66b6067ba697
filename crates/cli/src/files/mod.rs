//! Reading and writing files so that no failure loses data.
//!
//! An output goes through these steps, and a failure or a signal at any of them undoes it:
//!
//! 1. [`staged`] makes a temporary file beside the destination, and the data is written there.
//! 2. [`attributes`] gives it the input's owner, permissions and times.
//! 3. It is synced and closed, which brings out the errors that a file system reports late.
//! 4. [`signals`] checks that nobody has asked us to stop.
//! 5. It is renamed to the destination.
//!
//! Only then may the input be removed, by a [`Remover`].

mod attributes;
mod input;
mod links;
mod output;
mod positioned;
pub(crate) mod signals;
mod staged;
mod system;

pub(crate) use input::{BUFFER_LEN, Input, Remover, named_file};
pub(crate) use output::{NO_BINARY_ON_TERMINALS, Output, Target, print, standard_output_path};
pub(crate) use positioned::Positioned;
pub(crate) use system::{address_space_limit, open_files_limit, other_links};
