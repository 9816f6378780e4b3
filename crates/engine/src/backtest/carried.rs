//! A row's outcome as plain numbers, the only form that a [`Runner`](crate::Runner) carries.

use std::slice::Iter;

pub(super) trait Carried: Sized {
    fn write(&self, output: &mut Vec<f64>);

    /// Takes what `write` has appended. `None` if the numbers run out.
    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self>;
}

/// Carries a struct field by field. It does not compile unless all are listed.
macro_rules! carried {
    ($name:ident { $($field:ident),+ $(,)? }) => {
        impl $crate::backtest::carried::Carried for $name {
            fn write(&self, output: &mut Vec<f64>) {
                $($crate::backtest::carried::Carried::write(&self.$field, output);)+
            }

            fn read(numbers: &mut std::slice::Iter<'_, f64>) -> Option<Self> {
                Some(Self {
                    $($field: $crate::backtest::carried::Carried::read(numbers)?,)+
                })
            }
        }
    };
}

pub(super) use carried;

impl Carried for f64 {
    fn write(&self, output: &mut Vec<f64>) {
        output.push(*self);
    }

    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self> {
        numbers.next().copied()
    }
}

/// Exact, since counts stay far below 2⁵³.
impl Carried for usize {
    fn write(&self, output: &mut Vec<f64>) {
        output.push(*self as f64);
    }

    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self> {
        Some(f64::read(numbers)? as usize)
    }
}

impl Carried for bool {
    fn write(&self, output: &mut Vec<f64>) {
        output.push(f64::from(*self));
    }

    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self> {
        Some(f64::read(numbers)? != 0.0)
    }
}

impl<T: Carried> Carried for Option<T> {
    fn write(&self, output: &mut Vec<f64>) {
        self.is_some().write(output);
        if let Some(value) = self {
            value.write(output);
        }
    }

    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self> {
        let is_some = bool::read(numbers)?;
        if is_some {
            T::read(numbers).map(Some)
        } else {
            Some(None)
        }
    }
}

impl<T: Carried> Carried for Vec<T> {
    fn write(&self, output: &mut Vec<f64>) {
        self.len().write(output);
        for item in self {
            item.write(output);
        }
    }

    fn read(numbers: &mut Iter<'_, f64>) -> Option<Self> {
        let length = usize::read(numbers)?;
        (0..length).map(|_| T::read(numbers)).collect()
    }
}
