//! What tests ask of every result, and could not see in its JSON or its tables.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_value::Value;

use super::Output;

/// Panics on a NaN or an infinity, which would pass for a missing value, and on a key that stands
/// twice, of which a reader would see one.
pub fn check(output: &Output<'_, impl Serialize, impl Serialize>) {
    let mut keys = BTreeSet::from([Value::String("warnings".to_owned())]);
    for part in [tree_of(output.result), tree_of(output.further_keys)] {
        assert_finite_at("", &part);
        for key in keys_of(part) {
            assert!(
                keys.insert(key.clone()),
                "the JSON has the key {key:?} twice"
            );
        }
    }
}

fn tree_of(part: &impl Serialize) -> Value {
    match serde_value::to_value(part) {
        Ok(tree) => tree,
        Err(error) => panic!("the result cannot be serialised: {error}"),
    }
}

fn keys_of(tree: Value) -> Vec<Value> {
    match tree {
        Value::Map(members) => members.into_keys().collect(),
        Value::Option(Some(inner)) => keys_of(*inner),
        _ => Vec::new(),
    }
}

fn assert_finite_at(path: &str, value: &Value) {
    match value {
        Value::F64(number) => assert!(number.is_finite(), "the result's {path} is {number}"),
        Value::Option(Some(inner)) | Value::Newtype(inner) => assert_finite_at(path, inner),
        Value::Seq(items) => {
            for item in items {
                assert_finite_at(path, item);
            }
        }
        Value::Map(members) => {
            for (key, member) in members {
                let key = serde_json::to_string(key).unwrap_or_default();
                assert_finite_at(&format!("{path}[{key}]"), member);
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    fn check(key: &str, values: &[Option<f64>]) {
        super::check(&super::Output {
            result: &BTreeMap::from([(key, values)]),
            warnings: &[],
            further_keys: &(),
        });
    }

    #[test]
    #[should_panic(expected = r#"["pd"] is NaN"#)]
    fn a_nan_is_found() {
        check("pd", &[Some(0.1), None, Some(f64::NAN)]);
    }

    #[test]
    #[should_panic(expected = "twice")]
    fn warnings_that_serde_does_not_skip_are_found() {
        check("warnings", &[]);
    }
}
