//! The methods of the façades' extension traits.

/// Writes a method for each entry `method = function<generics>(arguments) -> result { bounds }`. It passes the slice
/// and the arguments to that function of the calling crate.
#[doc(hidden)]
#[macro_export]
#[expect(clippy::crate_in_macro_def, reason = "the functions are those of the façade")]
macro_rules! forward {
    (&mut self: $(
        $(#[$attribute:meta])*
        $method:ident = $function:ident $(<$($generic:ident),*>)? ($($name:ident: $type:ty),*) $(-> $result:ty)?
        { $($bounds:tt)* }
    )*) => {$(
        #[doc = concat!("See [`", stringify!($function), "`](crate::", stringify!($function), ").")]
        #[inline]
        $(#[$attribute])*
        fn $method $(<$($generic),*>)? (&mut self, $($name: $type),*) $(-> $result)? where $($bounds)* {
            crate::$function(self.as_mut(), $($name),*)
        }
    )*};
    (&self: $(
        $(#[$attribute:meta])*
        $method:ident = $function:ident $(<$($life:lifetime,)? $($generic:ident),*>)? ($($name:ident: $type:ty),*)
        -> $result:ty { $($bounds:tt)* }
    )*) => {$(
        #[doc = concat!("See [`", stringify!($function), "`](crate::", stringify!($function), ").")]
        #[inline]
        $(#[$attribute])*
        fn $method $(<$($life,)? $($generic),*>)? (&$($($life)?)? self, $($name: $type),*) -> $result where $($bounds)* {
            crate::$function(self.as_ref(), $($name),*)
        }
    )*};
}
