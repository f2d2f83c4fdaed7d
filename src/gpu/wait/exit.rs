//! Lets a process exit while one of our threads is in a GPU's driver.
//!
//! On Unix, `exit` runs the drivers' destructors while other threads go on, and a thread that is
//! loading or compiling then crashes the process: <https://github.com/gfx-rs/wgpu/issues/8365>. So
//! `exit` must first wait for those threads. Windows stops all other threads itself.
//!
//! Exit handlers run newest first, and a driver adds its own as it works. Only the thread-local
//! destructors of the thread that exits run before them all. So the main thread gets one when the
//! program loads, and any other thread when it first uses a codec.
#![cfg_attr(unix, expect(unsafe_code, reason = "the standard library has no hook for `exit`"))]

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};

use crate::error::Result;
use crate::gpu::run::fault;

/// How many threads are in a driver, and above that their process, since a fork has none of them.
static INSIDE: AtomicU64 = AtomicU64::new(0);
static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// While this lives, `exit` waits.
pub(crate) struct InDriver(());

impl InDriver {
    /// It fails once the process has begun to exit.
    pub fn enter() -> Result<Self> {
        let process = u64::from(std::process::id()) << 32;
        _ = INSIDE.fetch_update(SeqCst, SeqCst, |state| Some(process + threads_inside(state) + 1));
        let entered = Self(());
        if is_exiting() { Err(fault::failed("the process is exiting")) } else { Ok(entered) }
    }

    /// The same before a long step, such as loading a driver or compiling.
    pub fn enter_for_long() -> Result<Self> {
        #[cfg(unix)]
        hooks::add_exit_handler();
        Self::enter()
    }
}

impl Drop for InDriver {
    fn drop(&mut self) {
        INSIDE.fetch_sub(1, SeqCst);
    }
}

pub(crate) fn is_exiting() -> bool {
    IS_EXITING.load(SeqCst)
}

/// Makes it safe for this thread to call `exit`. It does not delay the thread's own end.
pub(crate) extern "C" fn guard_this_thread() {
    #[cfg(unix)]
    hooks::GUARD.try_with(|_| ()).unwrap_or_default();
}

fn threads_inside(state: u64) -> u64 {
    if state >> 32 == u64::from(std::process::id()) { state & 0xffff_ffff } else { 0 }
}

#[cfg(unix)]
mod hooks {
    use std::time::{Duration, Instant};

    use super::*;

    /// A driver that takes longer than this is stuck, and waiting would only add a hang.
    const TIMEOUT: Duration = Duration::from_secs(30);

    // SAFETY: The loader calls each entry of this section as a C function, and C lets it ignore
    // its arguments. This one only registers a thread-local destructor with glibc, which is ready.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[used]
    #[unsafe(link_section = ".init_array")]
    static GUARD_MAIN_THREAD: extern "C" fn() = guard_this_thread;

    // SAFETY: This is the signature in the C standard, and any thread may call it. The C library
    // runs a handler before it unloads the code that has it.
    unsafe extern "C" {
        safe fn atexit(handler: extern "C" fn()) -> std::ffi::c_int;
    }

    pub struct Guard;

    thread_local! {
        pub static GUARD: Guard = const { Guard };
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            #[cfg(target_os = "linux")]
            if rustix::thread::gettid() == rustix::process::getpid() {
                return leave_drivers();
            }
            // Perhaps only this thread is ending. If the process is, the newest handler runs next.
            if threads_inside(INSIDE.load(SeqCst)) > 0 {
                add_exit_handler();
            }
        }
    }

    pub fn add_exit_handler() {
        atexit(leave_drivers);
    }

    extern "C" fn leave_drivers() {
        if !IS_EXITING.swap(true, SeqCst) {
            let start = Instant::now();
            while threads_inside(INSIDE.load(SeqCst)) > 0 && start.elapsed() < TIMEOUT {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }
}
