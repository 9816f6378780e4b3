//! Options are declared once, with [`options!`](crate::options!). The declaration gives the struct, its
//! defaults, its serde form and its flags, from which the command line, the page's forms and links are built.

mod checks;
mod values;

pub(crate) use checks::*;
#[doc(hidden)]
pub use values::FlagValue;

use crate::Result;

/// One option as text sees it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Flag {
    /// In kebab case, without dashes in front.
    pub name: String,
    pub help: &'static str,
    /// How the value is written, such as `NUMBER`. Empty for a switch, whose value is `true` or `false`.
    pub placeholder: &'static str,
    /// Empty if there is none.
    pub default: String,
    /// All allowed values, if they can be listed.
    pub choices: &'static [&'static str],
    /// Whether the flag may be given several times. Its values are then joined by line feeds.
    pub repeats: bool,
}

impl Flag {
    #[doc(hidden)]
    pub fn new<T: FlagValue>(name: &str, help: &'static str, default: &T) -> Self {
        Self {
            name: name.replace('_', "-"),
            help: help.trim(),
            placeholder: T::PLACEHOLDER,
            default: default.show(),
            choices: T::CHOICES,
            repeats: T::REPEATS,
        }
    }
}

/// A struct whose fields can be set from text.
pub trait Options: Default {
    fn flags() -> Vec<Flag>;

    /// Sets one flag, and says whether this struct has it.
    fn set(&mut self, flag: &str, text: &str) -> Result<bool>;

    /// The defaults, changed by the given flags. Flags of other structs are passed over.
    fn from_flags<'a>(flags: impl IntoIterator<Item = (&'a str, &'a str)>) -> Result<Self> {
        let mut options = Self::default();
        for (flag, text) in flags {
            options.set(flag, text)?;
        }
        Ok(options)
    }
}

#[doc(hidden)]
pub fn names_field(flag: &str, field: &str) -> bool {
    flag.bytes().eq(field
        .bytes()
        .map(|byte| if byte == b'_' { b'-' } else { byte }))
}

#[doc(hidden)]
pub fn parse_flag<T: FlagValue>(flag: &str, text: &str) -> Result<T> {
    T::parse(text.trim()).map_err(|expected| {
        crate::Error::Flag(format!("--{flag} must be {expected}, not \"{text}\""))
    })
}

/// Declares an options struct. `use field: Type;` takes in another struct's flags, and `field as "flag"` renames one.
#[doc(hidden)]
#[macro_export]
macro_rules! options {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $(use $group:ident: $group_type:ty;)*
            $($(#[doc = $help:literal])+ $field:ident $(as $flag:literal)?: $type:ty = $default:expr,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct $name {
            $(pub $group: $group_type,)*
            $($(#[doc = $help])+ pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($group: Default::default(),)* $($field: $default,)* }
            }
        }

        impl $crate::options::Options for $name {
            fn flags() -> Vec<$crate::options::Flag> {
                let own = vec![$($crate::options::Flag::new::<$type>(
                    [$($flag,)? stringify!($field)][0],
                    concat!($($help),+),
                    &$default,
                )),*];
                [own, $(<$group_type as $crate::options::Options>::flags()),*].concat()
            }

            fn set(&mut self, flag: &str, text: &str) -> $crate::Result<bool> {
                $(if $crate::options::names_field(flag, [$($flag,)? stringify!($field)][0]) {
                    self.$field = $crate::options::parse_flag(flag, text)?;
                    return Ok(true);
                })*
                $(if $crate::options::Options::set(&mut self.$group, flag, text)? {
                    return Ok(true);
                })*
                Ok(false)
            }
        }
    };
}

/// Declares an enum whose variants are the words of a flag.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* #[serde(rename = $word)] $variant,)+
        }

        impl $name {
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word for this choice in flags and JSON.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $word,)+ }
            }
        }

        impl $crate::options::FlagValue for $name {
            const PLACEHOLDER: &'static str = "CHOICE";
            const CHOICES: &'static [&'static str] = &[$($word),+];

            fn parse(text: &str) -> ::std::result::Result<Self, String> {
                let found = Self::ALL.iter().find(|choice| choice.name().eq_ignore_ascii_case(text));
                found.copied().ok_or_else(|| format!("one of {}", Self::CHOICES.join(", ")))
            }

            fn show(&self) -> String {
                self.name().to_owned()
            }
        }
    };
}
