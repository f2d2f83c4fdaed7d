//! No call from C is known to panic, so this tests the guard that every call goes through.

#[path = "../src/status.rs"]
#[expect(dead_code, reason = "only the guard is tested")]
mod status;

#[test]
fn a_panic_becomes_a_status_and_a_message() {
    assert_eq!(status::guard(|| panic!("index {} of 3", 7)), status::DXTC_ERROR_INTERNAL);
    // SAFETY: The message is a string, which lasts until another call fails on this thread.
    let message = unsafe { std::ffi::CStr::from_ptr(status::dxtc_error_message()) };
    assert_eq!(message.to_str(), Ok("a bug in dxtc: index 7 of 3"));
}
