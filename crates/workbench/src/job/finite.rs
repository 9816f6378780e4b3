//! Looks at a result's own numbers. In its JSON and its tables, a NaN passes for a missing value.

use serde::Serialize;
use serde_value::Value;

pub fn assert_finite(result: &impl Serialize) {
    match serde_value::to_value(result) {
        Ok(value) => assert_finite_at("", &value),
        Err(error) => panic!("the result cannot be serialised: {error}"),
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

    #[test]
    #[should_panic(expected = r#"["pd"] is NaN"#)]
    fn a_nan_deep_in_a_result_is_found() {
        let row = BTreeMap::from([("pd", vec![Some(0.1), None, Some(f64::NAN)])]);
        super::assert_finite(&[row]);
    }
}
