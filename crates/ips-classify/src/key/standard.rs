//! The types of the standard library that order as another key does.

use super::borrowing::owned_parts;
use super::{KeyWidth, RadixKey, keys_as};
use alloc::{ffi::CString, string::String, vec::Vec};
use core::cmp::Ordering;
use core::ffi::CStr;
use core::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use core::num::{NonZero, Saturating, Wrapping};
use core::time::Duration;

keys_as! {
    for str as &[u8] = |text| text.as_bytes();
    for String as &[u8] = |text| text.as_bytes();
    for CStr as &[u8] = |text| text.to_bytes();
    for CString as &[u8] = |text| text.to_bytes();
    <K> for Vec<K> as &[K] = |keys| keys.as_slice();
    <K> for Wrapping<K> as &K = |number| &number.0;
    <K> for Saturating<K> as &K = |number| &number.0;
    for Ordering as i8 = |order| *order as i8;
    for Duration as (u64, u32) = |span| (span.as_secs(), span.subsec_nanos());
    for Ipv4Addr as u32 = |address| address.to_bits();
    for Ipv6Addr as u128 = |address| address.to_bits();
    for SocketAddrV4 as (Ipv4Addr, u16) = |socket| (*socket.ip(), socket.port());
    for SocketAddrV6 as (Ipv6Addr, u16, u32, u32) = |socket| (*socket.ip(), socket.port(), socket.flowinfo(), socket.scope_id());
    // Version 4 takes the leading bits, so that one word holds all of it.
    for IpAddr as (bool, u128) = |address| match address {
        IpAddr::V4(address) => (false, u128::from(address.word(0)) << 64),
        IpAddr::V6(address) => (true, address.to_bits()),
    };
    for SocketAddr as (bool, u128, u16, u32, u32) = |socket| match socket {
        SocketAddr::V4(socket) => (false, u128::from(socket.word(0)) << 64, 0, 0, 0),
        SocketAddr::V6(socket) => (true, socket.ip().to_bits(), socket.port(), socket.flowinfo(), socket.scope_id()),
    };
}
owned_parts!(
    String,
    CString,
    Ordering,
    Duration,
    Ipv4Addr,
    Ipv6Addr,
    IpAddr,
    SocketAddrV4,
    SocketAddrV6,
    SocketAddr
);
owned_parts!(@[K: RadixKey] Vec<K>);
owned_parts!(@[K: RadixKey] Wrapping<K>);
owned_parts!(@[K: RadixKey] Saturating<K>);

macro_rules! non_zero_keys {
    ($($integer:ty),*) => {
        keys_as!($(for NonZero<$integer> as $integer = |number| number.get();)*);
        owned_parts!($(NonZero<$integer>),*);
    };
}
non_zero_keys!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

/// It lets a type with a marker derive the trait.
impl<T: ?Sized> RadixKey for core::marker::PhantomData<T> {
    const WIDTH: KeyWidth = KeyWidth::Bits(0);

    fn word(&self, _: usize) -> u64 {
        0
    }
}

#[cfg(feature = "std")]
mod with_std {
    use super::*;
    use std::ffi::{OsStr, OsString};
    use std::path::{Path, PathBuf};
    use std::time::{SystemTime, UNIX_EPOCH};

    keys_as! {
        for OsStr as &[u8] = |text| text.as_encoded_bytes();
        for OsString as &[u8] = |text| text.as_encoded_bytes();
        for PathBuf as &Path = |path| path.as_path();
        for SystemTime as i128 = |time| match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos().cast_signed(),
            Err(before) => -before.duration().as_nanos().cast_signed(),
        }, by Ord;
    }
    owned_parts!(OsString, PathBuf, SystemTime);
}
