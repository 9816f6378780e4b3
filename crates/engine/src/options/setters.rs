//! What a setter accepts.

/// What the setter of a field of type `T` accepts: a `T`, the bare value for an `Option`, `&str`
/// for a `String`, and an array for a `Vec`.
///
/// [`Into`] would not do, since it leaves the type of a literal such as `1000` open.
pub trait IntoValue<T> {
    /// The field's new value.
    fn into_value(self) -> T;
}

impl<T> IntoValue<T> for T {
    fn into_value(self) -> T {
        self
    }
}

impl<T> IntoValue<Option<T>> for T {
    fn into_value(self) -> Option<T> {
        Some(self)
    }
}

impl IntoValue<String> for &str {
    fn into_value(self) -> String {
        self.to_owned()
    }
}

impl IntoValue<Option<String>> for &str {
    fn into_value(self) -> Option<String> {
        Some(self.to_owned())
    }
}

impl<T, const N: usize> IntoValue<Vec<T>> for [T; N] {
    fn into_value(self) -> Vec<T> {
        self.into()
    }
}

impl<const N: usize> IntoValue<Vec<String>> for [&str; N] {
    fn into_value(self) -> Vec<String> {
        self.map(String::from).into()
    }
}
