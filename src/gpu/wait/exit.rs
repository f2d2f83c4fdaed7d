//! Lets a process exit while one of our threads is in a GPU's driver.
//!
//! On Unix, `exit` runs the drivers' destructors while other threads go on, and a thread that is
//! loading or compiling then crashes the process: <https://github.com/gfx-rs/wgpu/issues/8365>. So
//! `exit` must first wait for those threads. Windows stops all other threads itself.
//!
//! Exit handlers run newest first, and a driver adds its own as it works. Only the thread-local
//! destructors of the thread that exits run before them all. So the main thread gets one when the
//! program loads, and any other thread when it first uses a codec. For the threads that never do, a
//! new handler is added every millisecond while a driver loads or compiles.
#![cfg_attr(unix, expect(unsafe_code, reason = "the standard library has no hook for `exit`"))]

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use crate::error::Result;
use crate::gpu::run::fault;

/// A driver that takes longer than this is stuck, and waiting would only add a hang.
const STUCK: Duration = Duration::from_secs(30);

/// How many threads are in a driver, and above that their process, since a fork has none of them.
static INSIDE: AtomicU64 = AtomicU64::new(0);
static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// While this lives, `exit` waits.
pub(crate) struct InDriver {
    /// Dropping it ends the thread that adds handlers.
    _renewal: Option<Sender<()>>,
}

impl InDriver {
    /// It fails once the process has begun to exit.
    pub fn enter() -> Result<Self> {
        let process = u64::from(std::process::id()) << 32;
        _ = INSIDE.fetch_update(SeqCst, SeqCst, |state| Some(process + threads_inside(state) + 1));
        let entered = Self { _renewal: None };
        if is_exiting() { Err(fault::failed("the process is exiting")) } else { Ok(entered) }
    }

    /// The same before a long step, such as loading a driver or compiling.
    pub fn enter_for_long() -> Result<Self> {
        add_exit_handler();
        let (mut entered, (renewal, ended)) = (Self::enter()?, mpsc::channel());
        let renew = move || {
            let tick = || ended.recv_timeout(Duration::from_millis(1));
            let goes_on = |_: &u128| tick() == Err(RecvTimeoutError::Timeout) && !is_exiting();
            (0..STUCK.as_millis()).take_while(goes_on).for_each(|_| add_exit_handler());
        };
        if cfg!(unix) && std::thread::Builder::new().name("dxtc-exit".into()).spawn(renew).is_ok() {
            entered._renewal = Some(renewal);
        }
        Ok(entered)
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
    thread_local!(static GUARD: Guard = const { Guard });
    _ = GUARD.try_with(|_| ());
}

fn threads_inside(state: u64) -> u64 {
    if state >> 32 == u64::from(std::process::id()) { state & 0xffff_ffff } else { 0 }
}

// SAFETY: The loader calls each entry of this section as a C function, and C lets it ignore its
// arguments. This one only registers a thread-local destructor with glibc, which is ready by then.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[used]
#[unsafe(link_section = ".init_array")]
static GUARD_MAIN_THREAD: extern "C" fn() = guard_this_thread;

// SAFETY: This is the signature in the C standard, and any thread may call it. The C library runs a
// handler before it unloads the code that has it.
#[cfg(unix)]
unsafe extern "C" {
    safe fn atexit(handler: extern "C" fn()) -> std::ffi::c_int;
}

fn add_exit_handler() {
    #[cfg(unix)]
    atexit(leave_drivers);
}

struct Guard;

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

#[cfg(unix)]
extern "C" fn leave_drivers() {
    let deadline = std::time::Instant::now() + STUCK;
    if !IS_EXITING.swap(true, SeqCst) {
        while threads_inside(INSIDE.load(SeqCst)) > 0 && std::time::Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
