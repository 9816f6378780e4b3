//! The promises of the page's addresses. An address leaves out what is at its start, so the
//! starting settings are part of the format.

use std::collections::BTreeSet;

use notch_workbench::{Route, Sample, VIEWS, Workspace};

struct Format {
    version: u8,
    /// A query that marks an address as this version's, and changes nothing else.
    query: &'static str,
}

const FORMATS: &[Format] = &[
    Format {
        version: 1,
        query: "use.history=sample:bank-1",
    },
    Format {
        version: 2,
        query: "v=2",
    },
];

impl Format {
    fn open(&self, path: &str, settings: &str) -> Workspace {
        Workspace::from_fragment(&format!("#/{path}?{}&{settings}", self.query)).unwrap()
    }
}

pub fn add_starting_settings(promises: &mut BTreeSet<String>) {
    for format in FORMATS {
        let version = format!("format {}", format.version);
        let home = format.open("", "");
        promises.insert(format!("{version}: home is {}", home.route.path));
        for (kind, dataset) in &home.data {
            let sample = dataset.id().unwrap();
            promises.insert(format!("{version}: the {} is {sample}", kind.name()));
        }
        for (view, _) in VIEWS {
            let first_mode = format.open(view, "").route.path;
            promises.insert(format!("{version}: the view {view} opens #/{first_mode}"));
        }
        for route in Route::ALL {
            add_route(promises, format, route.path);
        }
    }
}

fn add_route(promises: &mut BTreeSet<String>, format: &Format, path: &str) {
    let workspace = format.open(path, "");
    let route = workspace.route;
    let subject = format!("format {}: #/{path}", format.version);
    promises.insert(format!("{subject} runs {}", route.command.name()));
    promises.insert(format!("{subject} keeps settings as {}", route.scope()));
    promises.insert(format!("{subject} starts with {}", start(&workspace)));
    for flag in route.ignores {
        promises.insert(format!("{subject} ignores {flag}"));
    }
    for kind in route.kinds.iter().chain(route.extras) {
        promises.insert(format!("{subject} reads {}", kind.name()));
    }
    for sample in Sample::ALL {
        if route.kinds.contains(&sample.kind) {
            let kind = sample.kind.name();
            let id = sample.id;
            let workspace = format.open(path, &format!("source={kind}&use.{kind}=sample:{id}"));
            promises.insert(format!(
                "{subject} on {id} starts with {}",
                start(&workspace)
            ));
        }
    }
}

/// All on one line, so that a further preset is a change and no addition.
fn start(workspace: &Workspace) -> String {
    match workspace.request() {
        Ok(request) => format!("{:?} on {:?}", request.settings, request.files),
        Err(kind) => format!("{:?} and asks for {}", workspace.presets(), kind.name()),
    }
}
