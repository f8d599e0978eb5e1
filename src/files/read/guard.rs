//! Keeps a damaged file from ending the program, by a panic or by a failed allocation.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use anyhow::{Result, anyhow, bail, ensure};

thread_local!(static DECODING: Cell<bool> = const { Cell::new(false) });

/// Other crates' decoders can panic on damaged data. In here, that is an error and prints nothing.
pub fn contained<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !DECODING.get() {
                report(info);
            }
        }));
    });
    let outer = DECODING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(outer);
    result.unwrap_or_else(|_| bail!("its data is damaged"))
}

/// Zeroed pages cost nothing until they are written, so a file that ends early never pays for them.
pub fn zeroed(bytes: usize) -> Result<Vec<u8>> {
    bytemuck::allocation::try_zeroed_vec(bytes)
        .map_err(|()| anyhow!("there is not enough memory for {} MiB", bytes >> 20))
}

/// Asks first for memory that another crate is about to take with no way to fail.
pub fn reserve(bytes: usize) -> Result<()> {
    zeroed(bytes).map(|memory| drop(std::hint::black_box(memory)))
}

/// Refuses a file shorter than the best compression could make it.
pub fn at_least(shortest: u64, length: u64) -> Result<()> {
    ensure!(
        length >= shortest,
        "the file is cut short: {length} bytes cannot hold a picture of the size that it claims"
    );
    Ok(())
}
