//! The patterns that value types and their checks share.

/// An enum whose variants have lower-case names, as scene files and reports spell them.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        pub enum $type:ident { $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$variant_meta])* $variant,)+ }

        impl $type {
            /// Every value, in the order of declaration.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name in scene files, reports and on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// The value whose name is exactly `name`.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name)
            }
        }

        shown_by_name!($type);
    };
}

/// `Display` and `Serialize` for a type that has a `name` method.
macro_rules! shown_by_name {
    ($type:ident) => {
        #[cfg(feature = "files")]
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }
    };
}

/// Chainable `with_*` methods. Public structs are non-exhaustive, so these replace struct literals.
/// Those after `exactly` take their type without conversion, so that number literals infer.
macro_rules! setters {
    (exactly $($setter:ident => $($field:ident).+: $value:ty,)+) => {
        $(
            #[doc = concat!("Sets `", stringify!($($field).+), "`.")]
            #[must_use]
            pub fn $setter(mut self, value: $value) -> Self {
                self.$($field).+ = value;
                self
            }
        )+
    };
    ($($setter:ident => $($field:ident).+: $value:ty,)+) => {
        $(
            #[doc = concat!("Sets `", stringify!($($field).+), "`.")]
            #[must_use]
            pub fn $setter(mut self, value: impl Into<$value>) -> Self {
                self.$($field).+ = value.into();
                self
            }
        )+
    };
}

/// Returns this message as the error unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)+));
        }
    };
}
