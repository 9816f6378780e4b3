//! How plain values are written in flags.

/// A type that a flag can hold.
pub trait FlagValue: Sized {
    /// How a value is written, for the help.
    const PLACEHOLDER: &'static str;
    /// All allowed values, if they can be listed.
    const CHOICES: &'static [&'static str] = &[];
    /// Whether the flag may be given several times.
    const REPEATS: bool = false;
    /// Whether the flag stands without a value on the command line.
    const IS_SWITCH: bool = false;

    /// On failure, says what was expected, to complete "must be ...".
    fn parse(text: &str) -> Result<Self, String>;

    /// The text that `parse` turns back into this value.
    fn show(&self) -> String;
}

impl FlagValue for f64 {
    const PLACEHOLDER: &'static str = "NUMBER";

    fn parse(text: &str) -> Result<Self, String> {
        let number = match text.strip_suffix('%') {
            // Shifting the exponent makes 1.1% the same double as 0.011.
            Some(percent) => format!("{}e-2", percent.trim()).parse(),
            None => text.parse::<f64>(),
        };
        match number {
            Ok(number) if number.is_finite() => Ok(number),
            _ => Err("a number".to_owned()),
        }
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

macro_rules! whole_number {
    ($type:ty) => {
        impl FlagValue for $type {
            const PLACEHOLDER: &'static str = "N";

            fn parse(text: &str) -> Result<Self, String> {
                text.parse()
                    .map_err(|_| "a whole number, not negative".to_owned())
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }
    };
}
whole_number!(usize);
whole_number!(u64);

impl FlagValue for bool {
    const PLACEHOLDER: &'static str = "";
    const IS_SWITCH: bool = true;

    fn parse(text: &str) -> Result<Self, String> {
        text.parse().map_err(|_| "true or false".to_owned())
    }

    fn show(&self) -> String {
        if *self { "true" } else { "" }.to_owned()
    }
}

impl FlagValue for String {
    const PLACEHOLDER: &'static str = "TEXT";

    fn parse(text: &str) -> Result<Self, String> {
        Ok(text.to_owned())
    }

    fn show(&self) -> String {
        self.clone()
    }
}

impl<T: FlagValue> FlagValue for Option<T> {
    const PLACEHOLDER: &'static str = T::PLACEHOLDER;
    const CHOICES: &'static [&'static str] = T::CHOICES;
    const IS_SWITCH: bool = T::IS_SWITCH;

    fn parse(text: &str) -> Result<Self, String> {
        T::parse(text).map(Some)
    }

    fn show(&self) -> String {
        self.as_ref().map(T::show).unwrap_or_default()
    }
}

impl<T: FlagValue> FlagValue for Vec<T> {
    const PLACEHOLDER: &'static str = "LIST";

    fn parse(text: &str) -> Result<Self, String> {
        let mut items = Vec::new();
        for item in text.split(',').map(str::trim) {
            if item.is_empty() {
                continue;
            }
            match T::parse(item) {
                Ok(item) => items.push(item),
                Err(expected) => return Err(format!("a list with commas, each item {expected}")),
            }
        }
        Ok(items)
    }

    fn show(&self) -> String {
        self.iter().map(T::show).collect::<Vec<_>>().join(",")
    }
}

impl FlagValue for [f64; 2] {
    const PLACEHOLDER: &'static str = "A,B";

    fn parse(text: &str) -> Result<Self, String> {
        match Vec::<f64>::parse(text).as_deref() {
            Ok(&[first, second]) => Ok([first, second]),
            _ => Err("two numbers with a comma between them".to_owned()),
        }
    }

    fn show(&self) -> String {
        self.to_vec().show()
    }
}
