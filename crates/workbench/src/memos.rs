//! Values derived from files, kept from one request to the next.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;

/// The latest value of each purpose. Keeping one each bounds the memory.
#[derive(Default)]
pub(crate) struct Memos {
    by_purpose: HashMap<&'static str, Memo>,
}

struct Memo {
    inputs: Box<dyn Any>,
    value: Rc<dyn Any>,
}

impl Memos {
    /// The value last made for this purpose, if it was made from equal inputs. Any other is dropped
    /// at once, to make room for its successor.
    pub fn recall<I: PartialEq + 'static, T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: &I,
    ) -> Option<Rc<T>> {
        let memo = self.by_purpose.get(purpose)?;
        if memo.inputs.downcast_ref() == Some(inputs) {
            return memo.value.clone().downcast().ok();
        }
        self.by_purpose.remove(purpose);
        None
    }

    pub fn remember<I: 'static, T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: I,
        value: T,
    ) -> Rc<T> {
        let value = Rc::new(value);
        let memo = Memo {
            inputs: Box::new(inputs),
            value: value.clone(),
        };
        self.by_purpose.insert(purpose, memo);
        value
    }

    pub fn clear(&mut self) {
        self.by_purpose.clear();
    }
}

/// One remembered value as the input of another. It equals only itself.
pub(crate) struct Same<T>(pub Rc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}
