//! The declarations of options. They are exported for Notch's own crates only.

/// Declares an options struct with its defaults, its setters, its serde form and its flags.
///
/// - A field's doc comment is its flag's help text.
/// - `use field: Type;` takes in another struct's flags.
/// - `field as "flag"` gives the flag another name than the field.
/// - `#[refers_to(Data)]` or `#[refers_to(Columns)]` after the doc comment marks a value that
///   belongs to one data set: see [`RefersTo`](crate::options::RefersTo).
/// - `pub struct Name for Reading` gives its own flags that [`Role`](crate::options::Role).
#[doc(hidden)]
#[macro_export]
macro_rules! options {
    (
        $(#[$meta:meta])*
        pub struct $name:ident $(for $role:ident)? {
            $(use $group:ident: $group_type:ty;)*
            $(
                $(#[doc = $help:literal])+
                $(#[refers_to($referent:ident)])?
                $field:ident $(as $flag:literal)?: $type:ty = $default:expr,
            )*
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct $name {
            $(
                #[doc = concat!("See [`", stringify!($group_type), "`]")]
                pub $group: $group_type,
            )*
            $(
                $(#[doc = $help])+
                #[doc = concat!("\n\nDefault: `", stringify!($default), "`")]
                pub $field: $type,
            )*
        }

        impl Default for $name {
            fn default() -> Self {
                Self {
                    $($group: Default::default(),)*
                    $($field: $default,)*
                }
            }
        }

        // The setters are named after their fields, and a private struct needs few of them.
        #[allow(dead_code, clippy::wrong_self_convention)]
        impl $name {
            $(
                #[doc = concat!("Sets the [`", stringify!($group_type), "`]")]
                #[must_use]
                pub fn $group(mut self, options: $group_type) -> Self {
                    self.$group = options;
                    self
                }
            )*
            $(
                $(#[doc = $help])+
                #[must_use]
                pub fn $field(mut self, value: impl $crate::options::IntoValue<$type>) -> Self {
                    self.$field = value.into_value();
                    self
                }
            )*
        }

        impl $crate::options::Options for $name {
            // Which of the assignments exist depends on the declaration.
            #[allow(unused_mut, clippy::vec_init_then_push)]
            fn flags() -> Vec<$crate::options::Flag> {
                let mut flags: Vec<$crate::options::Flag> = Vec::new();
                $(
                    let mut flag = $crate::options::Flag::new::<$type>(
                        $crate::flag_name!($field $($flag)?),
                        concat!($($help),+),
                        &$default,
                    );
                    $(flag.refers_to = $crate::options::RefersTo::$referent;)?
                    flags.push(flag);
                )*
                $(
                    for flag in &mut flags {
                        flag.role = $crate::options::Role::$role;
                    }
                )?
                $(flags.extend(<$group_type as $crate::options::Options>::flags());)*
                flags
            }

            fn set(&mut self, flag: &str, text: &str) -> $crate::Result<bool> {
                $(
                    if $crate::options::names_field(flag, $crate::flag_name!($field $($flag)?)) {
                        self.$field = $crate::options::parse_flag(flag, text)?;
                        return Ok(true);
                    }
                )*
                $(
                    if $crate::options::Options::set(&mut self.$group, flag, text)? {
                        return Ok(true);
                    }
                )*
                Ok(false)
            }
        }
    };
}

/// The name that a field of [`options!`](crate::options!) gives to its flag.
#[doc(hidden)]
#[macro_export]
macro_rules! flag_name {
    ($field:ident) => {
        stringify!($field)
    };
    ($field:ident $flag:literal) => {
        $flag
    };
}

/// Declares an enum whose variants are the words of a flag.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    (
        $(#[$meta:meta])*
        pub enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $(
                $(#[$variant_meta])*
                #[serde(rename = $word)]
                $variant,
            )+
        }

        impl $name {
            /// Every choice, in the order of their declaration.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word for this choice in flags and JSON.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl $crate::options::FlagValue for $name {
            const PLACEHOLDER: &'static str = "CHOICE";
            const CHOICES: &'static [&'static str] = &[$($word),+];

            fn parse(text: &str) -> ::std::result::Result<Self, String> {
                for &choice in Self::ALL {
                    if choice.name().eq_ignore_ascii_case(text) {
                        return Ok(choice);
                    }
                }
                Err(format!("one of {}", Self::CHOICES.join(", ")))
            }

            fn show(&self) -> String {
                self.name().to_owned()
            }
        }
    };
}
