//! For each command: read its files, call the engine, choose the report.

pub(crate) mod backtest;
pub(crate) mod cds;
pub(crate) mod data;
pub(crate) mod frailty;
pub(crate) mod kernel;
pub(crate) mod lessons;
pub(crate) mod matrices;
pub(crate) mod regression;
