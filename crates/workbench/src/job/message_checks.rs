//! What tests ask of every warning and refusal that they meet.

use notch::advice::{Action, Message};
use notch_report::Block;

use super::Job;
use crate::{Command, Result};

impl Job<'_> {
    /// Checks the refusal, or else all that the report advises.
    pub(super) fn check_messages(&mut self, ending: &Result<()>) {
        let mut messages = self.outcome.report.messages.clone();
        for block in &self.outcome.report.blocks {
            match block {
                Block::Advice(message) => messages.push(message.clone()),
                Block::Remark(text) => messages.push(Message::plain(text)),
                _ => {}
            }
        }
        if let Err(failure) = ending {
            messages.push(failure.to_message());
        }
        for message in &messages {
            self.check_message(message);
        }
    }

    /// Panics if a message names a flag of the command but has no remedy, if a remedy concerns a
    /// flag that the command lacks, or if the page would show the syntax of a command line.
    fn check_message(&mut self, message: &Message) {
        let command = self.request.command;
        let fault = fault_in_remedies(command, message).or_else(|| self.fault_in_words(message));
        if let Some(fault) = fault {
            panic!("`{}` {fault}: {}", command.name(), message.sentence());
        }
    }

    /// A flag in plain text has been written past `message!`, unless it quotes the user.
    fn fault_in_words(&mut self, message: &Message) -> Option<String> {
        for name in all_flags(self.request.command) {
            let spelt = format!("--{name}");
            if message.in_words().contains(&spelt) && !self.has_user_written(&spelt) {
                return Some(format!("spells out {spelt}, which so has no remedy"));
            }
        }
        None
    }

    fn has_user_written(&mut self, text: &str) -> bool {
        let request = self.request;
        let is_in_file = |id: &String| match self.session.source(id) {
            Ok(source) => String::from_utf8_lossy(source.bytes()).contains(text),
            Err(_) => false,
        };
        let mut settings = request.settings.iter();
        settings.any(|(name, value)| name.contains(text) || value.contains(text))
            || request.files.values().any(is_in_file)
    }
}

fn all_flags(command: Command) -> Vec<String> {
    let mut names: Vec<String> = command.flags().into_iter().map(|flag| flag.name).collect();
    names.extend(side_files(command).map(str::to_owned));
    names
}

fn side_files(command: Command) -> impl Iterator<Item = &'static str> {
    let roles = command.files().iter().filter(|role| !role.is_main());
    roles.map(|role| role.name)
}

fn fault_in_remedies(command: Command, message: &Message) -> Option<String> {
    let known = all_flags(command);
    let mut named = message.flags();
    if message.remedies().is_empty()
        && let Some(name) = named.find(|name| known.iter().any(|known| known == name))
    {
        return Some(format!("names --{name} without a remedy"));
    }
    let mut remedies = message.remedies().iter();
    let unfit = remedies.find(|remedy| !suits(command, &remedy.action))?;
    Some(format!("cannot follow {:?}", unfit.action))
}

fn suits(command: Command, action: &Action) -> bool {
    let flags = command.flags();
    let find = |name: &str| flags.iter().find(|flag| flag.name == name);
    match action {
        Action::Change(changes) => changes.iter().all(|change| {
            // A change with a scope may remove what is no flag at all.
            let Some(flag) = find(&change.flag) else {
                return change.scope.is_some();
            };
            match &change.value {
                Some(value) if change.scope.is_none() && !flag.choices.is_empty() => {
                    flag.choices.contains(&value.as_str())
                }
                _ => true,
            }
        }),
        Action::Point(name) => find(name).is_some(),
        Action::SideFile(name) => side_files(command).any(|role| role == name),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use notch::advice::{advise, flag, message};

    use super::*;
    use crate::{Request, Session, Wanted};

    fn check(message: &Message) {
        let mut session = Session::default();
        let request = Request::new(Command::Matrix);
        Job::new(&mut session, &request, Wanted::Json, &notch::Serial).check_message(message);
    }

    #[test]
    #[should_panic(expected = "spells out --bootstrap")]
    fn a_flag_in_plain_text_is_found() {
        check(&Message::plain("Use --bootstrap."));
    }

    #[test]
    #[should_panic(expected = "names --bootstrap without a remedy")]
    fn a_flag_without_a_remedy_is_found() {
        check(&message!("Use {}.", flag("bootstrap").in_passing()));
    }

    #[test]
    #[should_panic(expected = "cannot follow")]
    fn a_flag_of_another_command_is_found() {
        check(&message!("Change {}.", flag("bandwidth")));
    }

    #[test]
    #[should_panic(expected = "cannot follow")]
    fn a_value_that_the_flag_refuses_is_found() {
        check(&message!("Use {}.", advise("method", "exact")));
    }
}
