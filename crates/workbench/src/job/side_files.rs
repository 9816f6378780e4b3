//! The reader words its messages for a main file. This makes them speak of a further one.

use notch::advice::{Mention, Message, message, side_file};
use notch::options::{FlagValue, Options};
use notch_input::{Kind, TableOptions};

use crate::Failure;

/// The flag that names the file of this role.
pub fn file_flag(role: &str) -> Mention {
    side_file(role, noun_of(role))
}

fn noun_of(role: &str) -> &'static str {
    Kind::parse(role).map_or("file", Kind::title)
}

/// Advises `--macro-sheet` in place of `--sheet`, and so on.
pub fn with_side_flags(mut message: Message, role: &str) -> Message {
    let table_flags = TableOptions::flags();
    message.rename_flags(|name| {
        if table_flags.iter().any(|flag| flag.name == *name) {
            *name = format!("{role}-{name}");
        }
    });
    message
}

/// Makes a refusal name the side file, and advise its flags in place of the main file's.
pub fn about_side_file(mut failure: Failure, role: &str) -> Failure {
    let noun = noun_of(role);
    if let Some(question) = &mut failure.question {
        question.prompt = format!("In the {noun}: {}", question.prompt);
        for answer in &mut question.answers {
            answer.flag = format!("{role}-{}", answer.flag);
        }
    }
    let file = file_flag(role).called(format!("in the {noun}"));
    let cause = with_side_flags(failure.to_message(), role);
    let message = message!("{}: {}", file.clone().in_passing(), cause);
    failure.saying(message.with(file.button(format!("Open another {noun}"))))
}
