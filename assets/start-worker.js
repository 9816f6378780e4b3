import start from "./worker.js";

// A rejected promise would not reach the page, but a reported error does.
start().catch(reportError);
